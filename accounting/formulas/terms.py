"""A source's formula as a tree: given and measured values at the leaves, tonnes at the root."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal, Protocol, TypeGuard

import numpy as np

from accounting.hourly_inputs.series import Code, InputSeries, Timeframe
from accounting.hours.channel import Channel
from monitoring_plans.messages import NOTHING, Message, Named
from monitoring_plans.readings import Floats, Mask, Readings
from monitoring_plans.times import Duration

Hourly = Floats
Origin = Literal["measured", "calculated", "default", "given"]
UNLIMITED = (-np.inf, np.inf)
NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class Label:
    """How a term appears in the statement. A formula sees `scale` times the value shown."""

    name: str
    title: Message
    unit: str
    scale: float = 1.0
    usual: tuple[float, float] = UNLIMITED
    prescribed: bool = False

    @property
    def named(self) -> Named:
        return Named(self.name, self.title)

    def is_unusual(self, shown: Floats) -> Mask:
        return (shown < self.usual[0] - NEGLIGIBLE) | (shown > self.usual[1] + NEGLIGIBLE)


@dataclass(frozen=True)
class FormulaCheck:
    """`fails` takes a calculated term's arguments. A fatal failure leaves the hour out."""

    code: Code
    message: Message
    fails: Callable[..., Mask]
    refusal: tuple[Message, Message] | None = None
    """The cause and the cure for a plan whose constants alone fail a fatal check."""

    @property
    def fatal(self) -> bool:
        return self.code is Code.IMPOSSIBLE_VALUE


@dataclass(frozen=True, eq=False, kw_only=True)
class Term:
    accumulates: bool
    origin: Origin
    source: Message = NOTHING
    label: Label | None = None

    def walk(self) -> Iterator["Term"]:
        yield self


@dataclass(frozen=True, eq=False, kw_only=True)
class Given(Term):
    """A constant. An amount is for each stretch of the length `per`."""

    value: float
    per: Duration | None = None
    published: tuple[float, ...] = ()
    """For a factor that the plan gives: the published ones, in the unit of its label."""
    successors: tuple[tuple[int, float], ...] = ()
    """For one that is published yearly: each later year, with its value."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Measured(Term):
    """A point, with the scale and offset that bring its multiplied value to the formula's unit."""

    channel: Channel
    scale: float
    offset: float
    direction: int
    """+1 if more of it raises the total, and -1 if it lowers it. With 0 it does neither, and low
    is the cautious side, though a gap is not taken as zero."""
    weighting: str
    substitute: "Given | Measured | None" = None
    """What the plan names under `missing`."""
    default: Term | None = None
    """The standard's value, for when there is no data."""
    adjust_uncalibrated: bool = False

    def is_unusual(self, values: Floats) -> Mask:
        """Which of the point's multiplied values lie outside the input's usual range."""
        if self.label is None:
            return np.zeros(len(values), dtype=bool)
        return self.label.is_unusual((values * self.scale + self.offset) / self.label.scale)


class Lab(Protocol):
    """What a standard's own rules for samples can ask. Values are in the formula's units."""

    @property
    def frame(self) -> Timeframe:
        """The hours that are asked for."""

    @property
    def whole_months(self) -> Timeframe:
        """The months of those hours, as far as they have passed."""

    def results(self, term: Measured) -> Readings:
        """Every sample that counts."""

    def hours(self, term: Term) -> Hourly:
        """Over the whole months."""

    def overrides(self, term: Measured) -> Hourly:
        """Over the whole months; NaN where there is none."""


Pooling = Callable[["Calculated", Lab], Mapping[Term, InputSeries]]
"""Gives the series of a term and of its sampled points, in place of the general rules."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Calculated(Term):
    function: Callable[..., Hourly]
    arguments: tuple[Term, ...]
    linear: bool = True
    """Whether it is linear in each factor, so that weighted means of them reproduce it."""
    per_sample: bool = False
    """Whether samples that were taken together are combined before they are weighted."""
    checks: tuple[FormulaCheck, ...] = ()
    pooling: Pooling | None = None

    def walk(self) -> Iterator[Term]:
        for argument in self.arguments:
            yield from argument.walk()
        yield self


def calculated(
    function: Callable[..., Hourly],
    *arguments: Term,
    label: Label | None = None,
    source: Message = NOTHING,
    origin: Origin = "calculated",
    linear: bool = True,
    per_sample: bool = False,
    checks: tuple[FormulaCheck, ...] = (),
) -> Calculated:
    return Calculated(
        accumulates=any(argument.accumulates for argument in arguments),
        origin=origin,
        source=source,
        label=label,
        function=function,
        arguments=arguments,
        linear=linear,
        per_sample=per_sample,
        checks=checks,
    )


def is_sampled(term: Term | None) -> TypeGuard[Measured]:
    return isinstance(term, Measured) and term.channel.point.kind == "sample"


def labelled_terms(root: Term) -> dict[str, Term]:
    """By the name under which the statement shows each."""
    return {term.label.name: term for term in root.walk() if term.label}


def compute(root: Term, leaves: Mapping[Term, Hourly]) -> dict[Term, Hourly]:
    """The hourly values of every term. `leaves` may also settle hours of a calculated term."""
    values = dict(leaves)
    for term in root.walk():
        if isinstance(term, Calculated):
            arguments = [values[argument] for argument in term.arguments]
            with np.errstate(all="ignore"):
                result = np.array(term.function(*arguments), dtype=float)
            if term in leaves:
                result = np.where(np.isnan(leaves[term]), result, leaves[term])
            result[np.isinf(result)] = np.nan
            for check in term.checks:
                if check.fatal:
                    result[check.fails(*arguments)] = np.nan
            if term.accumulates:
                # With no activity, an unknown factor does not matter.
                idle = [values[part] == 0 for part in term.arguments if part.accumulates]
                result[np.logical_and.reduce(idle)] = 0.0
            values[term] = result
    return values
