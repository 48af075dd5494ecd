"""Checks between a plan's keys, once each is valid alone."""

from collections.abc import Iterator
from datetime import datetime

from monitoring_plans.errors import Invalid, KeyPath, Problem, suggest
from monitoring_plans.plan import Plan, hour_phase
from monitoring_plans.points import MISSING_RULES, Point
from monitoring_plans.protocols.base import LineDevice
from monitoring_plans.times import HOUR, Duration
from monitoring_plans.units import Quantity, looks_like_quantity

DEEPEST_DERIVATION = 8

_DERIVED = None
_MEASURED = ("counter", "rate", "gauge", "amount", "stock", "sample")
_KINDS_THAT_TAKE = {
    "max_rate": ("counter",),
    "wraps_at": ("counter",),
    "frozen_after": ("rate", "gauge"),
    "weighting": ("sample",),
    "conditions": ("counter", "rate", "amount", "stock", _DERIVED),
    "checked_against": ("counter", "rate", "amount"),
    **dict.fromkeys(("device", "multiplier", "every", "range", "missing", "column"), _MEASURED),
}


def inconsistencies(plan: Plan) -> Iterator[Problem]:
    yield from _on_the_hour(plan, plan.effective_from, ("effective_from",))
    for point_id, point in plan.points.items():
        yield from _point(plan, point, ("points", point_id))
    yield from _products(plan)
    yield from _shared_columns(plan)
    yield from _shared_lines(plan)
    for source_id, source in plan.sources.items():
        path = ("sources", source_id)
        yield from _on_the_hour(plan, source.start, (*path, "from"))
        yield from _on_the_hour(plan, source.until, (*path, "until"))
        yield from _in_order(plan, source.start, source.until, path)
    for index, shutdown in enumerate(plan.shutdowns):
        yield from _in_order(plan, shutdown.start, shutdown.until, ("shutdowns", index))
        for name in shutdown.sources:
            if name not in plan.sources:
                cause, cure = f"there is no source {name!r}", suggest(name, plan.sources)
                yield Problem(("shutdowns", index, "sources"), cause, cure, about=name)


def unknown_point(plan: Plan, name: str, path: KeyPath) -> Problem:
    return Problem(path, f"there is no point {name!r}", suggest(name, plan.points), about=name)


def point_or_quantity(plan: Plan, text: str) -> Point | Quantity | None:
    """What a value stands for, or None for an unknown id. An id may itself start with a digit."""
    if text in plan.points:
        return plan.points[text]
    return Quantity.parse(text) if looks_like_quantity(text) else None


def substitute_rate(point: Point, quantity: Quantity) -> tuple[float, Duration]:
    """A `missing` quantity in the point's hourly unit, and the time that it is for."""
    if not point.accumulates:
        return quantity.to(point.unit), Duration(HOUR)
    if quantity.unit.times_hour().fits(point.hourly_unit):
        return quantity.in_an_hour().to(point.hourly_unit), Duration(HOUR)
    return quantity.to(point.unit), Duration(HOUR) if point.irregular else point.spacing


def _on_the_hour(plan: Plan, moment: datetime | None, path: KeyPath) -> Iterator[Problem]:
    if moment and (plan.instant(moment) - hour_phase(plan.timezone)) % HOUR:
        yield Problem(path, "this time is not on the hour", "Give a date or a whole hour.")


def _in_order(
    plan: Plan, start: datetime | None, until: datetime | None, path: KeyPath
) -> Iterator[Problem]:
    if start and until and plan.instant(until) <= plan.instant(start):
        cure = "until is excluded: for one whole day, give the next day's date."
        yield Problem((*path, "until"), "until is not later than from", cure)


def _point(plan: Plan, point: Point, path: KeyPath) -> Iterator[Problem]:
    if point.derived == (point.kind is not None):
        cure = f"Give either a kind ({', '.join(_MEASURED)}), or add and subtract."
        cause = "a derived point has no kind" if point.derived else "the point has no kind"
        yield Problem((*path, "kind"), cause, cure)
        return
    for key, kinds in _KINDS_THAT_TAKE.items():
        if key in point.model_fields_set and point.kind not in kinds:
            cause = f"{key} does not apply to a point of kind {point.kind or 'derived'}"
            yield Problem((*path, key), cause, "Remove it, or change the kind.")
    if point.derived:
        yield from _derivation(plan, point, path)
    else:
        yield from _measurement(plan, point, path)
    if point.conditions:
        if not point.hourly_unit.fits("m3"):
            cause = f"conditions apply to a gas in m3, and this point is in {point.unit}"
            yield Problem((*path, "conditions"), cause, "Remove them if the meter corrects.")
        for key, like in (("temperature", "degC"), ("pressure", "kPa")):
            text = getattr(point.conditions, key)
            yield from _condition(plan, text, like, (*path, "conditions", key))


def _measurement(plan: Plan, point: Point, path: KeyPath) -> Iterator[Problem]:
    device_is_known = point.device is None or point.device in plan.devices
    if point.every is None and point.kind != "sample" and device_is_known:
        cure = "Add every: with the spacing of its readings, such as 10 s or 1 month."
        yield Problem(path, "the point does not say how often it is read", cure)
    elif point.every and point.irregular and point.kind in ("rate", "gauge") and not point.hold:
        yield Problem(path, f"an irregular {point.kind} needs hold", "Add hold: 1 h or the like.")
    per_time = point.unit.dimension["[time]"] < 0
    if point.kind == "rate" and not per_time:
        cure = f"Use a unit such as kW or {point.unit}/h, or kind: counter or amount."
        yield Problem((*path, "unit"), f"{point.unit} is not the unit of a rate", cure)
    elif point.kind in ("counter", "amount", "stock") and per_time:
        cure = "Use kind: rate, or a unit such as kWh, t or Nm3."
        yield Problem((*path, "unit"), f"{point.unit} is a rate, not a {point.kind}'s unit", cure)
    if point.limits[0] >= point.limits[1]:
        yield Problem((*path, "range"), "the range is empty", "Write it as [lowest, highest].")
    rate = point.max_rate
    if rate and not (rate.unit.times_hour().fits(point.unit) and rate.value > 0):
        cure = f"Give a positive rate, such as 50 {point.unit}/h."
        yield Problem((*path, "max_rate"), f"{rate} is not a rise of {point.unit}", cure)
    if point.missing and point.missing not in MISSING_RULES:
        yield from _substitute(plan, point, point.missing, (*path, "missing"))
    if point.checked_against:
        yield from _cross_check(plan, point, (*path, "checked_against"))


def _substitute(plan: Plan, point: Point, text: str, path: KeyPath) -> Iterator[Problem]:
    try:
        found = point_or_quantity(plan, text)
        if isinstance(found, Quantity):
            substitute_rate(point, found)
    except Invalid as error:
        yield Problem(path, error.cause, error.cure)
        return
    if found is None:
        cure = suggest(text, [*MISSING_RULES, *plan.points])
        yield Problem(path, f"{text!r} is not a rule, a quantity or a point", cure, about=text)
    elif isinstance(found, Point) and not _measure_alike(point, found):
        cure = "Name another measured point of the same quantity, at the same conditions."
        yield Problem(path, f"point {text!r} cannot stand in for this one", cure)
    elif isinstance(found, Quantity) and found.value < 0 and point.accumulates:
        yield Problem(path, f"{found} is negative", "Give zero or more.")


def _measure_alike(point: Point, other: Point) -> bool:
    return (
        other is not point
        and not other.derived
        and other.accumulates == point.accumulates
        and (other.kind == "sample") <= (point.kind in ("sample", "gauge"))
        and other.hourly_unit.fits(point.hourly_unit)
        and other.conditions == point.conditions
    )


def _cross_check(plan: Plan, point: Point, path: KeyPath) -> Iterator[Problem]:
    assert point.checked_against
    name, tolerance = point.checked_against.point, point.checked_against.tolerance
    other = plan.points.get(name)
    if other is None:
        yield unknown_point(plan, name, path)
    elif not _measure_alike(point, other) or "amount" not in (point.kind, other.kind):
        cure = "Name an invoice: a point of kind amount, for the same quantity."
        yield Problem(path, f"point {name!r} cannot be compared with this one", cure)
    if not (tolerance.unit.fits("%") and 0 <= tolerance.to("%") < 100):
        yield Problem(path, f"{tolerance} is not a tolerance", "Write it like 2 %.")


def _condition(plan: Plan, text: str, like: str, path: KeyPath) -> Iterator[Problem]:
    try:
        found = point_or_quantity(plan, text)
    except Invalid as error:
        yield Problem(path, error.cause, error.cure)
        return
    if found is None:
        yield unknown_point(plan, text, path)
    elif not found.unit.fits(like) or (isinstance(found, Point) and found.accumulates):
        cure = f"Give a quantity, or a gauge or sample, in a unit such as {like}."
        yield Problem(path, f"{text!r} is not a {path[-1]}", cure)


def _derivation(plan: Plan, point: Point, path: KeyPath) -> Iterator[Problem]:
    for key in ("add", "subtract"):
        for name in getattr(point, key):
            part = plan.points.get(name)
            if part is None:
                yield unknown_point(plan, name, (*path, key))
            elif not part.accumulates or not _adds_to(part, point):
                cause = f"point {name!r}, in {part.unit}, does not add up to {point.unit}"
                cure = "Use quantities of one kind; a gas in m3 with its own conditions gives Nm3."
                yield Problem((*path, key), cause, cure)
    parts = [*point.add, *point.subtract]
    if len(set(parts)) < len(parts):
        yield Problem(path, "a point is listed twice", "List each point once.")
    if not derivation_ends(plan, point):
        cause = f"the point is derived from itself, or through over {DEEPEST_DERIVATION} levels"
        yield Problem(path, cause, "Derive it from measured points.")


def _adds_to(part: Point, whole: Point) -> bool:
    return whole.unit.fits("Nm3" if part.conditions else part.hourly_unit)


def derivation_ends(plan: Plan, point: Point) -> bool:
    level = [point]
    for _ in range(DEEPEST_DERIVATION + 1):
        names = {name for part in level for name in (*part.add, *part.subtract)}
        level = [plan.points[name] for name in names if name in plan.points]
    return not level


def _products(plan: Plan) -> Iterator[Problem]:
    for index, name in enumerate(plan.products):
        path, point = ("products", index), plan.points.get(name)
        if point is None:
            yield unknown_point(plan, name, path)
        elif point.kind not in ("counter", "rate", "amount"):
            cause = f"point {name!r} is {point.kind or 'derived'}, and does not measure output"
            yield Problem(path, cause, "Name a point of kind counter, rate or amount.")
        elif name in plan.products[:index]:
            yield Problem(path, f"point {name!r} is listed twice", "List each point once.")


def _shared_columns(plan: Plan) -> Iterator[Problem]:
    owners = {point_id: point_id for point_id in plan.points}
    for point_id, point in plan.points.items():
        if point.column and owners.setdefault(point.column, point_id) != point_id:
            cause = f"the header {point.column!r} already means point {owners[point.column]!r}"
            yield Problem(("points", point_id, "column"), cause, "Give each point its own column.")


def _shared_lines(plan: Plan) -> Iterator[Problem]:
    first: dict[str, tuple[str, LineDevice]] = {}
    for device_id, device in plan.devices.items():
        if isinstance(device, LineDevice):
            other_id, other = first.setdefault(device.line, (device_id, device))
            if device.line_settings != other.line_settings:
                cause = f"it shares {device.line} with {other_id!r}, with other settings"
                cure = "Devices on one line have one protocol, baud rate, parity and stop bits."
                yield Problem(("devices", device_id), cause, cure)
