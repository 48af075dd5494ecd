"""Which readings an exclusion sets aside, and which time it leaves unknown."""

from collections.abc import Sequence
from zoneinfo import ZoneInfo

import numpy as np

from accounting.hours.reach import LONGEST_DAY, spoken_for
from accounting.hours.spans import Spans
from accounting.records import Exclusion
from monitoring_plans.points import Point
from monitoring_plans.readings import Instants, Mask, Readings


def excluded(
    point: Point, zone: ZoneInfo, readings: Readings, exclusions: Sequence[Exclusion]
) -> Mask:
    found, time = np.zeros(len(readings), dtype=bool), readings.time
    if not (exclusions and len(readings)):
        return found
    first, last = point.intervals(readings, zone) if point.kind == "amount" else (time, time)
    # Each exclusion is held only against the readings that can reach it.
    lows = time.searchsorted(np.array([e.start for e in exclusions]) - (last - time).max(initial=0))
    ends = np.array([e.end for e in exclusions]) + (time - first).max(initial=0)
    highs, entries = time.searchsorted(ends, "right"), readings.entries
    for place in np.flatnonzero(lows < highs).tolist():
        exclusion, near = exclusions[place], slice(lows[place], highs[place])
        within = _within(point, time[near], first[near], last[near], exclusion)
        found[near] |= within & (entries[near] <= exclusion.up_to_entry)
    return found


def _within(
    point: Point, time: Instants, first: Instants, last: Instants, exclusion: Exclusion
) -> Mask:
    """`first` and `last` bound each amount's interval."""
    start, end = exclusion.start, exclusion.end
    inside = (time >= start) & (time < end)
    if exclusion.of_one_reading:
        return inside
    if point.kind == "amount":
        overlaps = (first < end) & (last > start)
        if point.holds_deliveries and not exclusion.first_release:
            return np.where(last - first > LONGEST_DAY, overlaps, inside)
        return overlaps
    if point.is_level:
        return inside & (time > start) if exclusion.leaves_gap else inside
    if point.stamped == "end" and point.kind != "sample":
        return (time > start) & (time <= end)
    return inside


def with_gap(
    spans: Spans, point: Point, zone: ZoneInfo, readings: Readings, exclusion: Exclusion
) -> Spans:
    """Without the exclusion's time, but for what readings that were entered since say of it."""
    # A rise or an amount cannot be divided into its right and its wrong part.
    if point.kind in ("rate", "gauge"):
        spans = spans.cut_at(exclusion.start).cut_at(exclusion.end)
    kept = (spans.end <= exclusion.start) | (spans.start >= exclusion.end)
    leeway = 0 if point.by_hand or point.is_level else point.spacing.length // 2
    for start, end in spoken_for(point, zone, readings, readings.entries > exclusion.up_to_entry):
        kept |= (spans.start >= start - leeway) & (spans.end <= end + leeway)
    return spans[kept]
