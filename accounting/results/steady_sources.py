"""A source of steady meters and constants, whose earlier hours no longer change."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import fsum, isfinite

import numpy as np

from accounting.formulas.terms import Calculated, Given, Measured, Term, compute
from accounting.history import History
from accounting.hourly_inputs.calibrations import lapses
from accounting.hours.grid import Grid, floor_hour
from accounting.plans.binding import BoundSource
from accounting.results.result import Result
from accounting.results.steady_meters import READINGS_NEEDED, SteadyMeter, is_plain
from monitoring_plans.readings import Readings
from monitoring_plans.times import HOUR, Instant


def plain_channels(result: Result, history: History, until: Instant) -> frozenset[str] | None:
    """The keys of its channels; None if it rests on anything else that can change before then."""
    for term in result.source.tonnes.walk():
        if isinstance(term, Calculated) and term.pooling:
            return None
        if isinstance(term, Measured):
            if not is_plain(term.channel) or isinstance(term.substitute, Measured):
                return None
            if term.adjust_uncalibrated and any(lapses(term.channel, history.records, until)):
                return None
    return frozenset(term.channel.key for term in result.source.measured) or None


@dataclass(frozen=True)
class SteadySource:
    """Gives the tonnes of the hours from `tail.start` on, as the whole calculation would."""

    source: BoundSource
    tail: Grid
    meters: dict[Measured, SteadyMeter]
    constants: dict[Term, float]

    @classmethod
    def of(
        cls, result: Result, history: History, recent: Mapping[str, Readings], within: Grid
    ) -> "SteadySource | None":
        """None unless it is steady.

        Args:
            result: It has `plain_channels`, and reaches to the present.
            history: What the result was calculated from.
            recent: By point, the newest of all the readings in that history.
            within: Hours of one month and one version of the plan, which the tail will not leave.
        """
        source, frame = result.source, result.evaluation.frame
        leaves = [term for term in result.evaluation.leaves if not isinstance(term, Calculated)]
        measured = [term for term in leaves if isinstance(term, Measured)]
        newest = [recent[term.channel.point_id][-READINGS_NEEDED:] for term in measured]
        if not all(map(len, newest)):
            return None
        start = floor_hour(
            min(frame.as_of, *(int(own.time[-1]) for own in newest)) - 1, within.zone
        )
        tail = Grid(start, floor_hour(min(within.end, source.until), within.zone), within.zone)
        if not max(within.start, result.grid.start) <= start < frame.as_of < tail.end:
            return None
        settled = result.grid.between(result.grid.start, start)
        if any(first < tail.end and end > start - HOUR for first, end in frame.idle) or any(
            own.awaited[settled].any()
            for series in result.evaluation.leaves.values()
            for own in series.capture.values()
        ):
            return None
        meters = {}
        for term, own in zip(measured, newest, strict=True):
            if (meter := SteadyMeter.of(term.channel, history, frame, tail, own)) is None:
                return None
            meters[term] = meter
        constants: dict[Term, float] = {
            term: term.value * (float(tail.share_of(term.per)[0]) if term.per else 1.0)
            for term in leaves
            if isinstance(term, Given)
        }
        steady = cls(source, tail, meters, constants)
        # A rule that is in force and that no test has seen would show here.
        ours, theirs = steady.tco2e(frame.as_of), result.tco2e[settled.stop :].sum()
        return steady if ours is not None and abs(ours - theirs) <= 1e-9 * abs(theirs) else None

    def tco2e(self, as_of: Instant) -> float | None:
        """None once it is no longer steady."""
        if not self.tail.start < as_of < self.tail.end:
            return None
        whole, rest = divmod(as_of - self.tail.start, HOUR)
        elapsed = [1.0] * whole + [rest / HOUR] * (rest > 0)
        leaves = {
            term: np.array([value * (share if term.accumulates else 1) for share in elapsed])
            for term, value in self.constants.items()
        }
        for measured, meter in self.meters.items():
            if (hours := meter.hours(elapsed, as_of)) is None:
                return None
            leaves[measured] = np.array([own * measured.scale + measured.offset for own in hours])
        values = compute(self.source.tonnes, leaves)
        for term in (term for term in values if isinstance(term, Calculated) and term.checks):
            arguments = [values[own] for own in term.arguments]
            if any(check.fatal and check.fails(*arguments).any() for check in term.checks):
                return None
        tonnes = fsum(values[self.source.tonnes].tolist())
        return tonnes * self.source.tco2e_per_tonne if isfinite(tonnes) else None

    def is_provisional(self, as_of: Instant) -> bool:
        return any(meter.is_estimated(as_of) for meter in self.meters.values())
