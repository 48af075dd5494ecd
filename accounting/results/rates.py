"""The emission rate now: the statement's own formulas, fed with the newest readings."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from accounting.formulas.terms import Measured, Term, compute
from accounting.history import History
from accounting.hourly_inputs.multipliers import multipliers
from accounting.hours.channel import Channel
from accounting.plans.binding import BoundSource
from accounting.records import PointRecord
from accounting.results.result import Result
from accounting.results.steady_meters import plain_level
from monitoring_plans.times import MINUTE, Instant

RateBasis = Literal["measured", "estimated", "stale"]

COUNTER_WINDOW = 2 * MINUTE
"""A register's rate is its rise over this long, or over its last step if that is longer."""


@dataclass(frozen=True)
class LastHour:
    """All of a source's result that its rate needs, so that the rest can be let go."""

    source: BoundSource
    levels: dict[Term, float]
    multipliers: dict[str, float]
    estimated: bool

    @classmethod
    def of(cls, result: Result, history: History) -> "LastHour":
        source, frame = result.source, result.evaluation.frame
        levels = {
            term: float(values[-1] / frame.elapsed[-1] if term.accumulates else values[-1])
            for term, values in result.evaluation.leaf_values.items()
        }
        channels = (term.channel for term in source.measured)
        # A meter's level is taken afresh from its newest readings; only what is entered can lag.
        entered = (t for t in levels if isinstance(t, Measured) and t.channel.point.by_hand)
        estimated = any(term.accumulates or result.flags_of(term)[-1] for term in entered)
        return cls(
            source,
            levels,
            {c.point_id: float(multipliers(c, history.records, frame)[-1]) for c in channels},
            estimated,
        )

    @cached_property
    def points(self) -> list[str]:
        return [part.point_id for term in self.source.measured for part in term.channel.parts]

    def rate(self, recent: History, now: Instant) -> tuple[float | None, RateBasis]:
        """Signed tCO2e an hour. There is none while a meter that it needs is silent."""
        source, leaves = self.source, {}
        idle = any(start <= now < end for start, end in source.idle)
        for term, level in self.levels.items():
            if isinstance(term, Measured) and not term.channel.point.by_hand:
                level = self._level_now(term, recent, now)
                if np.isnan(level) and isinstance(term.substitute, Measured):
                    level = self._level_now(term.substitute, recent, now)
                if np.isnan(level) and term.accumulates and idle:
                    level = 0.0
            leaves[term] = np.array([level])
        rate = float(compute(source.tonnes, leaves)[source.tonnes][0]) * source.tco2e_per_tonne
        if np.isnan(rate):
            return None, "stale"
        return rate + 0.0, "estimated" if self.estimated else "measured"

    def _level_now(self, term: Measured, recent: History, now: Instant) -> float:
        channel = term.channel
        on = _latest(channel.gate, recent, now) if channel.gate else 1.0
        level = _latest(channel, recent, now) * self.multipliers[channel.point_id]
        return 0.0 if on == 0 else (level * term.scale + term.offset) * on


def _latest(channel: Channel, recent: History, now: Instant) -> float:
    readings, oldest = recent.readings(channel.point_id), now - channel.point.fresh_for
    if not recent.records.of(channel.point_id, PointRecord) and (
        (level := plain_level(channel, readings, COUNTER_WINDOW)) is not None
    ):
        return level if readings.time[-1] >= oldest else np.nan
    spans = channel.spans(readings, recent.records)[0]
    if not len(spans.start):
        return np.nan
    if channel.point.kind in ("rate", "gauge"):
        newest = readings[-1:]
        usable = newest.good[0] and channel.in_range(newest)[0]
        usable = usable and channel.counted(newest.value)[0] == spans.level[-1]
        fresh = max(newest.time[0], newest.end[0]) >= oldest
        return float(spans.level[-1]) if usable and fresh else np.nan
    if spans.end[-1] < oldest:
        return np.nan
    window = spans.end > spans.end[-1] - COUNTER_WINDOW
    return float(np.average(spans.level[window], weights=(spans.end - spans.start)[window]))
