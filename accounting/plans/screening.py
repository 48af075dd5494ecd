"""Refusal of entered readings that cannot be true, before they are stored or counted."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from zoneinfo import ZoneInfo

import numpy as np

from accounting.formulas.inputs import describe_limits
from accounting.formulas.terms import Calculated, Given, Measured, Term, is_sampled
from accounting.hours.grid import floor_hour
from accounting.plans.binding import BoundPlan
from accounting.plans.unit_limits import impossible_entries
from accounting.plans.versions import effective_periods
from accounting.records import Confirmation, Exclusion, Override, PointRecord, Replacement
from monitoring_plans.errors import MOST_REFUSALS, ReadingsError, Refusal, suggest
from monitoring_plans.keys import named_key
from monitoring_plans.messages import Message, Named, msg, placed, sentences
from monitoring_plans.points import Point
from monitoring_plans.readings import NO_END, Floats, Instants, Readings
from monitoring_plans.times import DAY, Instant, when

_MAY_BE_NEGATIVE = msg(
    "If the point's amounts may have either sign, turn on {net}.", net=named_key(Point, "net")
)


def screen(bound_plans: Sequence[BoundPlan], readings: Mapping[str, Readings]) -> None:
    """Raise ReadingsError for what is impossible. What is merely unlikely becomes a finding."""
    if refusals := dict.fromkeys(islice(_refusals(bound_plans, readings), MOST_REFUSALS + 1)):
        raise ReadingsError(refusals)


def screen_records(bound_plans: Sequence[BoundPlan], records: Iterable[PointRecord]) -> None:
    """Raise ReadingsError for a record that would have no effect, or an impossible one."""
    points, refusals = measured_points(bound_plans), []
    for record in records:
        if record.point not in points:
            refusals.append(_unknown_point(record.point, points))
        else:
            faults = _record_faults(bound_plans, points[record.point], record)
            place = msg("point {point!r}", point=points[record.point].named(record.point))
            refusals += (Refusal(placed(place, fault)) for fault in faults)
    if refusals:
        raise ReadingsError(dict.fromkeys(refusals))


def _unknown_point(point_id: str, points: Mapping[str, Point]) -> Refusal:
    cause = msg("there is no measured point {point!r}.", point=point_id)
    return Refusal(sentences(cause, suggest(point_id, points)))


def _refusal(point_id: str, point: Point, time: Instant, zone: ZoneInfo, fault: Message) -> Refusal:
    place = msg("point {point!r}, {time}", point=point.named(point_id), time=when(time, zone))
    return Refusal(placed(place, fault), point_id, time)


def _record_faults(
    bound_plans: Sequence[BoundPlan], point: Point, record: PointRecord
) -> Iterator[Message]:
    if isinstance(record, Exclusion | Override) and record.end <= record.start:
        yield msg("the stretch does not end after it starts.")
    if isinstance(record, Exclusion) and record.register_wrong and not point.is_level:
        yield msg("only a counter or a stock has a register that can be wrong.")
    if isinstance(record, Confirmation) and not record.note.strip():
        yield msg("a confirmation needs its reason as the note.")
    if isinstance(record, Replacement):
        if point.kind != "counter":
            yield msg("only a counter can have a meter replacement.")
        if 0 in (record.old_multiplier, record.new_multiplier):
            yield msg("a multiplier cannot be zero.")
    if isinstance(record, Override):
        zone = bound_plans[-1].plan.timezone
        if any(time != floor_hour(time, zone) for time in (record.start, record.end)):
            yield msg("an override starts and ends on the hour. Leave out the minutes.")
        limits = _override_limits(bound_plans, point, record.point)
        if not (np.isfinite(record.value) and limits[0] <= record.value <= limits[1]):
            allowed = describe_limits(limits, point.hourly_unit.text)
            yield msg(
                "{value:.10g} is impossible for an override, which must be {limits}.",
                value=record.value,
                limits=allowed,
            )


def _override_limits(
    bound_plans: Sequence[BoundPlan], point: Point, point_id: str
) -> tuple[float, float]:
    if point.accumulates:
        return -np.inf if point.kind == "stock" or point.two_way else 0.0, np.inf
    used = (
        part.limits
        for bound in bound_plans
        for source in bound.sources.values()
        for term in source.measured
        for part in term.channel.parts
        if part.point_id == point_id
    )
    lows, highs = zip(point.limits, *used, strict=True)
    low, high = sorted((max(lows) * point.multiplier, min(highs) * point.multiplier))
    return low, high


def measured_points(bound_plans: Sequence[BoundPlan]) -> dict[str, Point]:
    """The points that take readings under any version, each as last defined."""
    points = (item for bound in bound_plans for item in bound.plan.points.items())
    return {point_id: point for point_id, point in points if not point.derived}


def _refusals(
    bound_plans: Sequence[BoundPlan], readings: Mapping[str, Readings]
) -> Iterator[Refusal]:
    points, zone = measured_points(bound_plans), bound_plans[-1].plan.timezone
    for point_id, found in readings.items():
        if point_id not in points:
            yield _unknown_point(point_id, points)
        else:
            for time, fault in _disorder(points[point_id], found[found.good], zone):
                yield _refusal(point_id, points[point_id], time, zone, fault)
    for bound, start, end in effective_periods(bound_plans):
        for unit in bound.generating_units.values():
            for term in unit.measured:
                yield from _impossible_values(term, unit.named, readings, start, end)
            for point_id, time, cause in impossible_entries(unit, readings):
                if start <= time < end:
                    fault = msg("{cause}. Check the value and its unit.", cause=cause)
                    yield _refusal(point_id, points[point_id], time, zone, fault)
        for source in bound.sources.values():
            named = bound.plan.named_source(source.id)
            for term in (*source.measured, *source.measured_for_analysis):
                yield from _impossible_values(term, named, readings, start, end)
            for part in source.tonnes.walk():
                if isinstance(part, Calculated) and part.checks:
                    yield from _impossible_together(part, named, readings, start, end)


def _disorder(
    point: Point, readings: Readings, zone: ZoneInfo
) -> Iterator[tuple[Instant, Message]]:
    for time in readings.time[(readings.end != NO_END) & (readings.end <= readings.time)]:
        yield time, msg("the entry does not end after it starts.")
    for time in readings.time[readings.weight < 0]:
        yield time, msg("the weight is negative.")
    if point.repeats_times:
        return
    for time in readings.time[1:][np.diff(readings.time) == 0]:
        yield time, msg("there are two values for this time. Keep one.")
    if point.kind == "amount":
        yield from overlaps(point, readings, zone)


def overlaps(point: Point, readings: Readings, zone: ZoneInfo) -> Iterator[tuple[Instant, Message]]:
    start, end = point.intervals(readings, zone)
    order = np.argsort(start, kind="stable")
    start, end, readings = start[order], end[order], readings[order]
    implied = readings.end == NO_END
    # A device's stamps that wander a little are not two entries for one time.
    leeway = np.where(
        implied[:-1] & implied[1:] & (not point.by_hand), point.spacing.length // 2, 0
    )
    clash = (end[:-1] - start[1:] > leeway) & (readings.time[:-1] != readings.time[1:])
    for index in np.flatnonzero(clash):
        by_a_day = abs(end[index] - start[index + 1] - DAY) < DAY // 12 and not implied[index]
        cure = msg("Remove or correct one of them.")
        if by_a_day and point.end_day == "included":
            cure = msg("If each bill ends on the day that the next begins, set end_day: excluded.")
        cause = msg(
            "it overlaps the entry for {start} to {end}.",
            start=when(start[index], zone),
            end=when(end[index], zone),
        )
        yield readings.time[index + 1], sentences(cause, cure)


def _impossible_values(
    term: Measured, source: Named, readings: Mapping[str, Readings], start: Instant, end: Instant
) -> Iterator[Refusal]:
    """An instrument's stray value is set aside later; a typed one is a mistake to mend now."""
    channel, point = term.channel, term.channel.point
    found = readings.get(channel.point_id)
    if found is None or not (point.by_hand or point.kind == "amount"):
        return
    found = found[found.good & (found.time >= start) & (found.time < end)]
    allowed = (found.value >= point.limits[0]) & (found.value <= point.limits[1])
    role = source
    if term.label:
        role = Named(f"{source.id}.{term.label.name}", placed(source, term.label.title))
    for index in np.flatnonzero(allowed & channel.out_of_range(found)):
        fault = msg(
            "{value:.10g} {unit} is impossible for {input}, which must be {limits}. "
            "Check the value and its unit.",
            value=found.value[index],
            unit=str(point.unit),
            input=role,
            limits=describe_limits(channel.limits, point.unit.text),
        )
        if point.kind == "amount" and found.value[index] * point.sign < 0:
            fault = sentences(fault, _MAY_BE_NEGATIVE)
        if abs(found.value[index]) > channel.largest:
            fault = msg("{value:g} is not an ordinary number.", value=found.value[index])
        yield _refusal(channel.point_id, point, found.time[index], channel.zone, fault)


def _impossible_together(
    term: Calculated, source: Named, readings: Mapping[str, Readings], start: Instant, end: Instant
) -> Iterator[Refusal]:
    """Samples of one time that fail a check together, such as a composition above 100 %."""
    sampled = [_samples(argument, readings) for argument in term.arguments]
    times = np.unique(np.concatenate([samples.time for samples in sampled]))
    values = [_at(part, own, times) for part, own in zip(term.arguments, sampled, strict=True)]
    channels = [part.channel for part in term.arguments if isinstance(part, Measured)]
    for check in term.checks:
        if check.fatal and len(times):
            for time in times[check.fails(*values) & (times >= start) & (times < end)]:
                moment = when(time, channels[0].zone)
                place = msg("source {source!r}, {time}", source=source, time=moment)
                yield Refusal(placed(place, check.message), channels[0].point_id, time)


def _samples(term: Term, readings: Mapping[str, Readings]) -> Readings:
    if is_sampled(term):
        found = readings.get(term.channel.point_id) or Readings.of()
        return found[found.good & term.channel.in_range(found)]
    return Readings.of()


def _at(term: Term, samples: Readings, times: Instants) -> Floats:
    values = np.full(len(times), term.value if isinstance(term, Given) else np.nan)
    if isinstance(term, Measured):
        scale = term.scale * term.channel.point.multiplier
        values[np.searchsorted(times, samples.time)] = samples.value * scale + term.offset
    return values
