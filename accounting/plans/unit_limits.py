"""What a generating unit cannot have done: run longer than the time, or above its capacity."""

from collections.abc import Iterator, Mapping
from typing import Protocol

from accounting.formulas.terms import Measured, Term
from monitoring_plans.messages import Message, msg
from monitoring_plans.readings import NO_END, Readings
from monitoring_plans.times import DAY, HOUR, Instant

OVERLOAD = 1.1
"""A unit can run somewhat above its rating for a while, though not for a whole month."""
SHORTEST_MONTH = 28 * DAY


class RatedUnit(Protocol):
    @property
    def named(self) -> Message: ...

    @property
    def capacity_mw(self) -> float: ...

    @property
    def terms(self) -> Mapping[str, Term]: ...


def beyond_the_unit(unit: RatedUnit, key: str, value: float, length: int) -> Message | None:
    """Why this `generation` or these `running_hours` cannot be true of a length of time."""
    hours = length / HOUR
    if key == "generation":
        return _above_capacity(unit, value, hours, 1 if length >= SHORTEST_MONTH else OVERLOAD)
    if value <= hours * (1 + 1e-9):
        return None
    return msg(
        "{value:.10g} running hours of unit {unit!r} are more than the {hours:.10g} hours that "
        "this time has",
        value=value,
        unit=unit.named,
        hours=hours,
    )


def above_running_hours(unit: RatedUnit, generation: float, running_hours: float) -> Message | None:
    return _above_capacity(unit, generation, running_hours, OVERLOAD)


def _above_capacity(unit: RatedUnit, mwh: float, hours: float, margin: float) -> Message | None:
    if not mwh > unit.capacity_mw * hours * margin * (1 + 1e-9):
        return None
    return msg(
        "{value:,.10g} MWh of generation is above the capacity of unit {unit!r}: {capacity:g} MW "
        "gives {most:,.10g} MWh in {hours:.10g} hours",
        value=mwh,
        unit=unit.named,
        capacity=unit.capacity_mw,
        most=unit.capacity_mw * hours,
        hours=hours,
    )


def impossible_entries(
    unit: RatedUnit, readings: Mapping[str, Readings]
) -> Iterator[tuple[str, Instant, Message]]:
    """The point, the time and the cause of each."""
    made, ran = (_entries(unit.terms.get(key), readings) for key in ("generation", "running_hours"))
    for key, entries in (("generation", made), ("running_hours", ran)):
        for (start, end), (point, time, value) in entries.items():
            cause = beyond_the_unit(unit, key, value, end - start)
            if cause is None and key == "generation" and (start, end) in ran:
                cause = above_running_hours(unit, value, ran[start, end][2])
            if cause:
                yield point, time, cause


def _entries(
    term: Term | None, readings: Mapping[str, Readings]
) -> dict[tuple[Instant, Instant], tuple[str, Instant, float]]:
    """A ledger's entries by their interval, in the unit of the key."""
    if not isinstance(term, Measured) or term.channel.point_id not in readings:
        return {}
    channel, point = term.channel, term.channel.point
    if point.kind != "amount" or not point.by_hand:
        return {}
    found = readings[channel.point_id]
    found = found[found.good & channel.in_range(found)]
    found = found[found.end != NO_END] if point.irregular else found
    starts, ends = (own.tolist() for own in point.intervals(found, channel.zone))
    values = (found.value * point.multiplier * term.scale).tolist()
    rows = zip(starts, ends, found.time.tolist(), values, strict=True)
    return {(start, end): (channel.point_id, time, value) for start, end, time, value in rows}
