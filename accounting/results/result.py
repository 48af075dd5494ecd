"""One source's hours under one version of the plan, and what each of them rests on.

The statement, live figures, pages, exports and documents all read this, so they cannot disagree.
"""

from dataclasses import dataclass
from enum import IntFlag, auto
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from accounting.formulas.terms import NEGLIGIBLE, Given, Hourly, Term
from accounting.hourly_inputs.gaps import NO_CREDIT, NOT_RUNNING
from accounting.hourly_inputs.series import DEFAULT_RULE, LEAVES_INCOMPLETE, Code, Note, PointHours
from accounting.hours.grid import Grid
from accounting.plans.binding import BoundSource
from accounting.results.evaluation import Evaluation
from monitoring_plans.readings import Floats, Mask

BASES = ("measured", "default", "substituted", "estimated")

Flags = NDArray[np.uint8]


class HourFlag(IntFlag):
    """How an hour was not simply measured."""

    DEFAULT = auto()
    """Its tonnes rest on a listed or fixed value, where a measurement is possible."""
    SUBSTITUTED = auto()
    OVERRIDDEN = auto()
    ESTIMATED = auto()
    """Its data are not yet due."""
    GAP = auto()
    """A quantity that lowers the total is missing, and earns no credit."""
    LEFT_OUT = auto()
    SHUT_DOWN = auto()
    DOUBTED = auto()
    """A doubt makes it incomplete. Only the statement can tell, so no result has this flag."""

    def within(self, flags: Flags) -> Mask:
        """The hours that have any of these flags."""
        return np.asarray(flags & self.value != 0)


NO_FLAG = HourFlag(0)
_FLAG_OF_RULE = {
    DEFAULT_RULE: NO_FLAG,
    NO_CREDIT.name: HourFlag.GAP,
    NOT_RUNNING.name: HourFlag.GAP,
}
_FLAG_OF_CODE = {
    Code.GAP: HourFlag.SUBSTITUTED,
    Code.SAMPLE_MISSING: HourFlag.SUBSTITUTED,
    Code.OVERRIDDEN: HourFlag.OVERRIDDEN,
    Code.NOT_YET_DUE: HourFlag.ESTIMATED,
} | dict.fromkeys(LEAVES_INCOMPLETE, HourFlag.LEFT_OUT)


@dataclass(frozen=True)
class Result:
    evaluation: Evaluation

    @property
    def source(self) -> BoundSource:
        return self.evaluation.source

    @property
    def grid(self) -> Grid:
        return self.evaluation.frame.grid

    @property
    def elapsed(self) -> Floats:
        """The share of each hour that has passed."""
        return self.evaluation.frame.elapsed

    @property
    def values(self) -> dict[Term, Hourly]:
        """The activity, the factors and every step of the formula."""
        return self.evaluation.values

    @property
    def tonnes(self) -> Hourly:
        """Of the gas, unsigned; NaN for an hour of which nothing is known."""
        return self.values[self.source.tonnes]

    @property
    def tco2e(self) -> Hourly:
        """Signed as it enters the total; NaN for an hour of which nothing is known."""
        return self.evaluation.tco2e

    @cached_property
    def by_basis(self) -> dict[str, Floats]:
        """Unsigned tCO2e. Each tonne counts once, under the weakest thing that it rests on."""
        whole = np.abs(np.nan_to_num(self.tco2e))
        unsubstituted = self._without(whole, HourFlag.SUBSTITUTED | HourFlag.OVERRIDDEN)
        rest = self._without(unsubstituted, HourFlag.ESTIMATED)
        default = rest * self._assumed(self.source.tonnes)
        parts = rest - default, default, whole - unsubstituted, unsubstituted - rest
        return dict(zip(BASES, parts, strict=True))

    @cached_property
    def flags(self) -> Flags:
        """Each hour's `HourFlag`s."""
        flags = self._noted(self.source.tonnes)
        for flag, hours in (
            (HourFlag.DEFAULT, self.by_basis["default"] > NEGLIGIBLE * np.abs(self.tco2e)),
            (HourFlag.LEFT_OUT, ~np.isfinite(self.tco2e)),
            (HourFlag.SHUT_DOWN, self.evaluation.frame.idle_share > 0),
        ):
            flags[hours] |= flag.value
        return flags

    def flags_of(self, term: Term) -> Flags:
        """The flags that one input gives its hours, with the inputs that it is calculated from."""
        flags = self._noted(term)
        flags[self._assumed(term) & self.evaluation.active] |= HourFlag.DEFAULT.value
        return flags

    @property
    def complete(self) -> bool:
        """Whether no time is left out."""
        return not HourFlag.LEFT_OUT.within(self.flags).any()

    @property
    def provisional(self) -> bool:
        return bool(HourFlag.ESTIMATED.within(self.flags).any())

    @property
    def points(self) -> dict[str, PointHours]:
        """By point: how much of each hour was due, and how much of that has its own data."""
        leaves = self.evaluation.leaves.values()
        return {point: hours for series in leaves for point, hours in series.capture.items()}

    def _noted(self, root: Term) -> Flags:
        flags, own = np.zeros(len(self.grid), np.uint8), set(root.walk())
        for term, note, hours in self.evaluation.notes:
            if term in own:
                flags[hours] |= flag_of(note).value
        return flags

    def _without(self, tonnes: Floats, flags: HourFlag) -> Floats:
        """What is left of each hour's tonnes, less those that rest on notes with these flags."""
        for term, note, hours in self.evaluation.notes:
            if flag_of(note) & flags:
                effect = np.abs(np.nan_to_num(self.evaluation.effect(term, note)))
                tonnes = tonnes - np.minimum(effect * hours, tonnes)
        return tonnes

    def _assumed(self, root: Term) -> Mask:
        """The hours in which a listed or fixed value stands where a measurement is possible."""
        assumed, leaves = np.zeros(len(self.grid), dtype=bool), self.evaluation.leaves
        for term in root.walk():
            if term in leaves and term.label and not term.label.prescribed:
                if isinstance(term, Given) and not (term.accumulates and term.value == 0):
                    assumed[:] = True
                elif (defaulted := leaves[term].defaulted) is not None:
                    assumed |= defaulted
        return assumed


def flag_of(note: Note) -> HourFlag:
    return _FLAG_OF_RULE.get(note.rule, _FLAG_OF_CODE.get(note.code, NO_FLAG))
