"""Checks between a plan's keys, once each is valid alone."""

from collections.abc import Iterator
from datetime import datetime

from monitoring_plans.errors import Invalid, KeyPath, Problem, suggest
from monitoring_plans.fields import check_id
from monitoring_plans.keys import declared_keys, named_key
from monitoring_plans.messages import CommandOrPage, Named, listed, msg
from monitoring_plans.plan import SECTIONS, Plan
from monitoring_plans.point_kinds import KINDS, MISSING_RULES, named_kind
from monitoring_plans.points import Point
from monitoring_plans.protocols.base import Device
from monitoring_plans.time_zones import hour_phase
from monitoring_plans.times import DAY, HOUR, Duration
from monitoring_plans.units import Quantity, looks_like_quantity

DEEPEST_DERIVATION = 8

_RESET_AFTER = {"daily": DAY, "monthly": 28 * DAY}
_LIST_ONCE = msg("List each point once.")


def inconsistencies(plan: Plan) -> Iterator[Problem]:
    yield from _ids(plan)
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
        if source.counterparty == plan.site:
            cause = msg("a site cannot be its own counterparty")
            yield Problem((*path, "counterparty"), cause, msg("Give the other site's id."))
    yield from _members(plan)
    for index, shutdown in enumerate(plan.shutdowns):
        yield from _in_order(plan, shutdown.start, shutdown.until, ("shutdowns", index))
        for name in shutdown.sources:
            if name not in plan.sources:
                cause = msg("there is no source {source!r}", source=name)
                cure = suggest(name, map(plan.named_source, plan.sources))
                yield Problem(("shutdowns", index, "sources"), cause, cure, about=name)
    for index, figure in enumerate(plan.confirmed):
        if figure.point not in plan.points:
            yield unknown_point(plan, figure.point, ("confirmed", index, "point"))
        elif plan.points[figure.point].derived:
            cause = msg("a derived point has no figures of its own")
            cure = msg("Name the point that the finding names.")
            yield Problem(("confirmed", index, "point"), cause, cure)


def unknown_point(plan: Plan, name: str, path: KeyPath) -> Problem:
    cause = msg("there is no point {point!r}", point=name)
    return Problem(path, cause, suggest(name, plan.points), about=name)


def not_output(point: Point, name: str, path: KeyPath) -> Problem:
    cause = msg(
        "point {point!r} is {kind}, and does not measure output",
        point=point.named(name),
        kind=named_kind(point.kind),
    )
    return Problem(path, cause, msg("Name a point of kind counter, rate or amount."))


def listed_twice(point: Named, path: KeyPath) -> Problem:
    return Problem(path, msg("point {point!r} is listed twice", point=point), _LIST_ONCE)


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


def _ids(plan: Plan) -> Iterator[Problem]:
    for section in SECTIONS:
        for entry_id in getattr(plan, section):
            try:
                check_id(entry_id)
            except Invalid as error:
                yield Problem((section, entry_id), error.cause, error.cure)


def _members(plan: Plan) -> Iterator[Problem]:
    earlier: dict[str, list[tuple[int, int]]] = {}
    for index, member in enumerate(plan.members):
        path, (start, end) = ("members", index), plan.member_span(member)
        yield from _on_the_hour(plan, member.start, (*path, "from"))
        yield from _on_the_hour(plan, member.until, (*path, "until"))
        yield from _in_order(plan, member.start, member.until, path)
        if member.site == plan.site:
            cause = msg("a group cannot be its own member")
            yield Problem(path, cause, msg("Remove it: the group's own sources count anyway."))
        elif any(first < end and start < last for first, last in earlier.get(member.site, ())):
            cause = msg("the site {site!r} would count twice", site=member.site)
            cure = msg("Remove one of them, or give them dates that do not overlap.")
            yield Problem(path, cause, cure)
        earlier.setdefault(member.site, []).append((start, end))


def _on_the_hour(plan: Plan, moment: datetime | None, path: KeyPath) -> Iterator[Problem]:
    if moment and (plan.instant(moment) - hour_phase(plan.timezone)) % HOUR:
        yield Problem(
            path, msg("this time is not on the hour"), msg("Give a date or a whole hour.")
        )


def _in_order(
    plan: Plan, start: datetime | None, until: datetime | None, path: KeyPath
) -> Iterator[Problem]:
    if start and until and plan.instant(until) <= plan.instant(start):
        cause = CommandOrPage(
            command=msg("until is not later than from"), page=msg("it ends before it begins")
        )
        cure = CommandOrPage(
            command=msg("until is excluded: for one whole day, give the next day's date."),
            page=msg("Check both dates."),
        )
        yield Problem((*path, "until"), cause, cure)


def _point(plan: Plan, point: Point, path: KeyPath) -> Iterator[Problem]:
    if point.device in plan.devices and "read" in point.model_fields_set:
        yield from _wiring(point, plan.devices[point.device], path)
    if point.derived == (point.kind is not None):
        cure = msg("Give either a kind ({kinds}), or add and subtract.", kinds=listed(KINDS))
        cause = (
            msg("a derived point has no kind") if point.derived else msg("the point has no kind")
        )
        yield Problem((*path, "kind"), cause, cure)
        return
    for key in declared_keys(Point).values():
        kinds = key.declared.kinds
        if kinds and key.name in point.model_fields_set and point.kind not in kinds:
            cause = msg(
                "{key} does not apply to a point of kind {kind}",
                key=Named(key.name, key.declared.label),
                kind=named_kind(point.kind),
            )
            yield Problem((*path, key.name), cause, msg("Remove it, or change the kind."))
    if point.derived:
        yield from _derivation(plan, point, path)
    else:
        yield from _measurement(plan, point, path)
    if point.checked_against:
        yield from _cross_check(plan, point, (*path, "checked_against"))
    if point.conditions:
        if not point.hourly_unit.fits("m3"):
            cause = msg(
                "conditions apply to a gas in m3, and this point is in {unit}", unit=point.unit
            )
            cure = msg("Remove them if the meter corrects.")
            yield Problem((*path, "conditions"), cause, cure)
        for name, like in (("temperature", "degC"), ("pressure", "kPa")):
            text = getattr(point.conditions, name)
            yield from _condition(plan, text, like, (*path, "conditions", name))


def _wiring(point: Point, device: Device, path: KeyPath) -> Iterator[Problem]:
    """A read that could not be parsed is None, and has been reported."""
    given = point.read and point.read.given_unit
    if given and not given.fits(point.unit):
        cause = msg(
            "the device gives {given}, and the point is in {unit}", given=given, unit=point.unit
        )
        yield Problem((*path, "read"), cause, msg("Change the unit or the read."))
    if device.polled and point.every and point.irregular:
        cause = msg("a polled point cannot be irregular")
        yield Problem((*path, "every"), cause, msg("Give an interval such as 10 s."))
    if point.kind == "amount" and not device.polled and point.read and not point.read.has_own_time:
        cause = msg("an amount needs its own timestamp, or a repeated message would count twice")
        yield Problem((*path, "read"), cause, msg("Add time: with its field."))


def _measurement(plan: Plan, point: Point, path: KeyPath) -> Iterator[Problem]:
    device_is_known = point.device is None or point.device in plan.devices
    if point.every is None and point.kind != "sample" and device_is_known:
        cure = msg("Add every: with the spacing of its readings, such as 10 s or 1 month.")
        yield Problem(path, msg("the point does not say how often it is read"), cure)
    elif point.every and point.irregular and point.kind in ("rate", "gauge") and not point.hold:
        cause = msg("an irregular {kind} needs hold", kind=named_kind(point.kind))
        yield Problem(path, cause, msg("Add hold: 1 h or the like."))
    per_time = point.unit.dimension["[time]"] < 0
    if point.kind == "rate" and not per_time:
        cause = msg("{unit} is not the unit of a rate", unit=point.unit)
        cure = msg(
            "Use a unit such as kW or {unit}/h, or kind: counter or amount.", unit=point.unit
        )
        yield Problem((*path, "unit"), cause, cure)
    elif point.kind in ("counter", "amount", "stock") and per_time:
        cause = msg(
            "{unit} is a rate, not a {kind}'s unit", unit=point.unit, kind=named_kind(point.kind)
        )
        cure = msg("Use kind: rate, or a unit such as kWh, t or Nm3.")
        yield Problem((*path, "unit"), cause, cure)
    if point.part and point.kind in ("counter", "amount") and not point.net:
        cause = msg("only a rate, or a net counter or amount, has two directions")
        cure = msg("Set {key} too, or remove this.", key=named_key(Point, "net"))
        yield Problem((*path, "part"), cause, cure)
    if (
        point.resets
        and point.every
        and (point.irregular or point.every.length * 2 > _RESET_AFTER[point.resets])
    ):
        cause = msg("a register that starts again must be read at least twice before it does")
        cure = msg("Read it more often, or enter each final reading under a point of kind amount.")
        yield Problem((*path, "resets"), cause, cure)
    if point.limits[0] >= point.limits[1]:
        cure = msg("Write it as [lowest, highest].")
        yield Problem((*path, "range"), msg("the range is empty"), cure)
    rate = point.max_rate
    if rate and not (rate.unit.times_hour().fits(point.unit) and rate.value > 0):
        cause = msg("{rate} is not a rise of {unit}", rate=rate, unit=point.unit)
        cure = msg("Give a positive rate, such as 50 {unit}/h.", unit=point.unit)
        yield Problem((*path, "max_rate"), cause, cure)
    if point.missing and point.missing not in MISSING_RULES:
        yield from _substitute(plan, point, point.missing, (*path, "missing"))


def _substitute(plan: Plan, point: Point, text: str, path: KeyPath) -> Iterator[Problem]:
    try:
        found = point_or_quantity(plan, text)
        if isinstance(found, Quantity):
            substitute_rate(point, found)
    except Invalid as error:
        yield Problem(path, error.cause, error.cure)
        return
    if found is None:
        cure = suggest(text, [*MISSING_RULES, *map(plan.named_point, plan.points)])
        cause = msg("{text!r} is not a rule, a quantity or a point", text=text)
        yield Problem(path, cause, cure, about=text)
    elif isinstance(found, Point) and not _measure_alike(point, found):
        cause = msg("point {point!r} cannot stand in for this one", point=found.named(text))
        cure = msg("Name another measured point of the same quantity, at the same conditions.")
        yield Problem(path, cause, cure)
    elif isinstance(found, Quantity) and found.value < 0 and point.accumulates:
        yield Problem(
            path, msg("{quantity} is negative", quantity=found), msg("Give zero or more.")
        )


def _measure_alike(point: Point, other: Point) -> bool:
    return (
        other is not point
        and not other.derived
        and other.accumulates == point.accumulates
        and (other.kind == "sample") <= (point.kind in ("sample", "gauge"))
        and other.hourly_unit.fits(point.hourly_unit)
        and other.conditions == point.conditions
    )


def _comparable(point: Point, other: Point) -> bool:
    """One is an invoice, and either may name the other."""
    meter, invoice = (other, point) if other.derived else (point, other)
    return _measure_alike(meter, invoice) and "amount" in (meter.kind, invoice.kind)


def _cross_check(plan: Plan, point: Point, path: KeyPath) -> Iterator[Problem]:
    assert point.checked_against
    name, tolerance = point.checked_against.point, point.checked_against.tolerance
    other = plan.points.get(name)
    if other is None:
        yield unknown_point(plan, name, path)
    elif not _comparable(point, other):
        cause = msg("point {point!r} cannot be compared with this one", point=other.named(name))
        cure = msg("Name an invoice: a point of kind amount, for the same quantity.")
        yield Problem(path, cause, cure)
    if not (tolerance.unit.fits("%") and 0 <= tolerance.to("%") < 100):
        cause = msg("{quantity} is not a tolerance", quantity=tolerance)
        yield Problem(path, cause, msg("Write it like 2 %."))


def _condition(plan: Plan, text: str, like: str, path: KeyPath) -> Iterator[Problem]:
    try:
        found = point_or_quantity(plan, text)
    except Invalid as error:
        yield Problem(path, error.cause, error.cure)
        return
    if found is None:
        yield unknown_point(plan, text, path)
    elif not found.unit.fits(like) or (isinstance(found, Point) and found.accumulates):
        given = found.named(text) if isinstance(found, Point) else text
        cause = (
            msg("{text!r} is not a temperature", text=given)
            if path[-1] == "temperature"
            else msg("{text!r} is not a pressure", text=given)
        )
        cure = msg("Give a quantity, or a gauge or sample, in a unit such as {unit}.", unit=like)
        yield Problem(path, cause, cure)


def _derivation(plan: Plan, point: Point, path: KeyPath) -> Iterator[Problem]:
    for key in ("add", "subtract"):
        for name in getattr(point, key):
            part = plan.points.get(name)
            if part is None:
                yield unknown_point(plan, name, (*path, key))
            elif not part.accumulates or not _adds_to(part, point):
                cause = msg(
                    "point {point!r}, in {unit}, does not add up to {whole}",
                    point=part.named(name),
                    unit=part.unit,
                    whole=point.unit,
                )
                cure = msg(
                    "Use quantities of one kind; a gas in m3 with its own conditions gives Nm3."
                )
                yield Problem((*path, key), cause, cure)
    parts = [*point.add, *point.subtract]
    if len(set(parts)) < len(parts):
        yield Problem(path, msg("a point is listed twice"), _LIST_ONCE)
    if not derivation_ends(plan, point):
        cause = msg(
            "the point is derived from itself, or through over {depth} levels",
            depth=DEEPEST_DERIVATION,
        )
        yield Problem(path, cause, msg("Derive it from measured points."))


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
            yield not_output(point, name, path)
        elif name in plan.products[:index]:
            yield listed_twice(point.named(name), path)


def _shared_columns(plan: Plan) -> Iterator[Problem]:
    owners = {point_id: [point_id] for point_id in plan.points}
    for point_id, point in plan.points.items():
        if not point.column or point.column == point_id:
            continue
        sharing = owners.setdefault(point.column, [])
        owner = next((name for name in sharing if not _told_apart(point, plan.points[name])), None)
        sharing.append(point_id)
        if owner:
            cause = msg(
                "the header {header!r} already means point {point!r}",
                header=point.column,
                point=Named(owner, plan.points[owner].name),
            )
            cure = msg("Give each point its own column.")
            yield Problem(("points", point_id, "column"), cause, cure)


def _told_apart(point: Point, other: Point) -> bool:
    """Whether two points take different things from one column: other rows, or a direction."""
    other_rows = any(other.where.get(header, own) != own for header, own in point.where.items())
    return other_rows or point.part != other.part


def _shared_lines(plan: Plan) -> Iterator[Problem]:
    first: dict[str, tuple[str, Device]] = {}
    for device_id, device in plan.devices.items():
        if device.line_settings:
            other_id, other = first.setdefault(device.line, (device_id, device))
            if device.line_settings != other.line_settings:
                cause = msg(
                    "it shares {line} with {device!r}, with other settings",
                    line=device.line,
                    device=plan.named_device(other_id),
                )
                cure = msg(
                    "Devices on one line have one protocol, baud rate, parity and stop bits."
                )
                yield Problem(("devices", device_id), cause, cure)
