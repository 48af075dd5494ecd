"""The emission rate now: the statement's own formulas, fed with the newest readings."""

from typing import Literal

import numpy as np

from accounting.evaluation import Evaluation
from accounting.history import History
from accounting.hours.channel import Channel
from accounting.measurement import multipliers
from accounting.series import Code, Frame
from accounting.terms import Measured, compute
from monitoring_plans.points import Point
from monitoring_plans.times import MINUTE, Instant

RateBasis = Literal["measured", "estimated", "stale"]

COUNTER_WINDOW = 2 * MINUTE
"""A register's rate is its rise over this long, or over its last step if that is longer."""


def rate_now(evaluation: Evaluation, recent: History) -> tuple[float | None, RateBasis]:
    """Signed tCO2e an hour. There is none while a meter that it needs is silent."""
    source, as_of = evaluation.source, evaluation.frame.as_of
    if evaluation.frame.grid.end < as_of:
        return 0.0, "measured"
    elapsed = evaluation.frame.elapsed[-1]
    leaves = {}
    for term, values in evaluation.leaf_values.items():
        level = values[-1] / elapsed if term.accumulates else values[-1]
        if isinstance(term, Measured) and not term.channel.point.by_hand:
            level = _level_now(term, recent, evaluation.frame)
            if np.isnan(level) and isinstance(term.substitute, Measured):
                level = _level_now(term.substitute, recent, evaluation.frame)
            if np.isnan(level) and term.accumulates and evaluation.frame.idle_share[-1] > 0:
                level = 0.0
        leaves[term] = np.array([level])
    rate = float(compute(source.tonnes, leaves)[source.tonnes][0]) * source.tco2e_per_tonne
    if np.isnan(rate):
        return None, "stale"
    from_ledger = any(t.accumulates and t.channel.point.by_hand for t in source.measured)
    guessed = any(
        bearing[-1] and note.code in (Code.NOT_YET_DUE, Code.SAMPLE_MISSING) and not note.quiet
        for _, note, bearing in evaluation.notes
    )
    return rate + 0.0, "estimated" if from_ledger or guessed else "measured"


def is_fresh(point: Point, time: Instant, as_of: Instant) -> bool:
    """Whether a reading still speaks for now, allowing for its way into the database."""
    return as_of - time <= point.spacing.length + max(point.hold_length, MINUTE // 6)


def _level_now(term: Measured, recent: History, frame: Frame) -> float:
    channel, as_of = term.channel, frame.as_of
    on = _latest(channel.gate, recent, as_of) if channel.gate else 1.0
    level = _latest(channel, recent, as_of) * float(multipliers(channel, recent.records, frame)[-1])
    return 0.0 if on == 0 else (level * term.scale + term.offset) * on


def _latest(channel: Channel, recent: History, as_of: Instant) -> float:
    readings = recent.readings(channel.point_id)
    spans = channel.spans(readings, recent.records)[0]
    if not len(spans.start):
        return np.nan
    if channel.point.kind in ("rate", "gauge"):
        newest = readings[-1:]
        usable = newest.good[0] and newest.value[0] == spans.level[-1]
        fresh = usable and is_fresh(channel.point, int(max(newest.time[0], newest.end[0])), as_of)
        return float(spans.level[-1]) if fresh else np.nan
    if not is_fresh(channel.point, int(spans.end[-1]), as_of):
        return np.nan
    window = spans.end > spans.end[-1] - COUNTER_WINDOW
    return float(np.average(spans.level[window], weights=(spans.end - spans.start)[window]))
