"""The records that a simulated plant would have kept: logged meters, ledgers and lab sheets."""

from datetime import datetime
from itertools import count, pairwise, takewhile

from monitoring_plans.points import Point
from monitoring_plans.readings import Readings
from monitoring_plans.times import DAY, HOUR, Duration, Instant, to_datetime, to_instant
from simulators.curves import SLOT, generator
from simulators.plant import Plant

_IRREGULAR_SPACING = Duration(9 * DAY)
_SAMPLED_AFTER = 4 * DAY + 10 * HOUR


def past_readings(plant: Plant, point_id: str, start: Instant, end: Instant) -> Readings:
    """The readings that the plant would have kept of one point, as read.

    A meter is logged each quarter hour, and a ledger holds the intervals that have ended.

    Args:
        plant: The simulated plant, such as a simulation's `plant`.
        point_id: A measured point of its plan.
        start: The beginning of the records, in microseconds since 1970 UTC.
        end: Their end, likewise.
    """
    point = plant.plan.points[point_id]
    record = _entries if point.by_hand else _log
    return record(plant, point_id, point, start, end) if end > start else Readings.of()


def _log(plant: Plant, point_id: str, point: Point, start: Instant, end: Instant) -> Readings:
    signal = plant.signals[point_id]
    times = [start, *range(start - (start - plant.origin) % SLOT + SLOT, end, SLOT), end]
    if point.kind in ("counter", "stock"):
        return Readings.of(times, [_shown(plant, point_id, time) for time in times])
    if point.kind == "amount":
        values = [signal.total(last) - signal.total(first) for first, last in pairwise(times)]
    else:
        values = [signal.mean(first, last) for first, last in pairwise(times)]
    return Readings.of(times[:-1], values, end=times[1:])


def _entries(plant: Plant, point_id: str, point: Point, start: Instant, end: Instant) -> Readings:
    signal, zone = plant.signals[point_id], plant.plan.timezone
    spacing = _IRREGULAR_SPACING if point.irregular else point.spacing
    new_year = to_instant(datetime(to_datetime(start, zone).year, 1, 1), zone)
    edges = list(takewhile(lambda t: t <= end, (spacing.after(new_year, zone, n) for n in count())))
    if point.kind == "amount":
        spans = [(first, last) for first, last in pairwise(edges) if first >= start]
        values = [_as_written(signal.total(last) - signal.total(first)) for first, last in spans]
        return Readings.of([first for first, _ in spans], values, end=[last for _, last in spans])
    if point.kind == "sample":
        delay = min(_SAMPLED_AFTER, spacing.length // 2)
        times = [edge + delay for edge in edges if start <= edge + delay <= end]
        times = [time for time in times if not _is_missed(plant, point, time)]
        results = [_as_written(signal.level(time)) for time in times]
        if spacing.length <= DAY:
            # A day's sample stands for what was burned in it, and for no delivery.
            return Readings.of(times, results)
        weights = [round(generator(0, str(time)).uniform(300, 900)) for time in times]
        return Readings.of(times, results, weight=weights)
    times = [
        time for edge in edges if start <= (time := edge + point.bare_date_offset % DAY) <= end
    ]
    return Readings.of(times, [round(_shown(plant, point_id, time), 2) for time in times])


def _is_missed(plant: Plant, point: Point, time: Instant) -> bool:
    if not (point.simulate and point.simulate.missed and plant.rise_from):
        return False
    last, own = (to_datetime(moment, plant.plan.timezone) for moment in (plant.rise_from, time))
    return 12 * (last.year - own.year) + last.month - own.month + 1 in point.simulate.missed


def _shown(plant: Plant, point_id: str, time: Instant) -> float:
    signal, counts = plant.signals[point_id], plant.plan.points[point_id].kind == "counter"
    return signal.count(time, plant.plan.timezone) if counts else signal.level(time)


def _as_written(value: float) -> float:
    return float(f"{value:.5g}")
