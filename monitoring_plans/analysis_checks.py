"""Checks of a new plan's keys for the analysis: its settings, tariffs and areas."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from monitoring_plans.analysis import CURRENCY_UNITS, Area
from monitoring_plans.area_rules import (
    enclosing,
    fixed_share,
    innermost_first,
    sole_products,
    target_scale,
    target_unit,
    wrong_currency,
)
from monitoring_plans.consistency import listed_twice, not_output, point_or_quantity, unknown_point
from monitoring_plans.errors import Invalid, KeyPath, Problem, suggest
from monitoring_plans.messages import msg
from monitoring_plans.plan import BEGINNING, Plan
from monitoring_plans.points import Point
from monitoring_plans.tariffs import Tariff, tariff_problems
from monitoring_plans.units import unit

_ROUNDING = 1e-9


def analysis_problems(plan: Plan) -> Iterator[Problem]:
    """Those that need no method. `accounting` checks each source's units."""
    if plan.analysis.output:
        yield from _output(plan, plan.analysis.output, ("analysis", "output"))
    equivalent = plan.analysis.electricity_equivalent
    if equivalent and not (equivalent.unit.fits("kgce/kWh") and 0 < equivalent.to("kgce/kWh") < 1):
        cause = msg("{quantity} is not the coal for a unit of electricity", quantity=equivalent)
        cure = msg("Write it like 0.3 kgce/kWh.")
        yield Problem(("analysis", "electricity_equivalent"), cause, cure)
    if (price := plan.analysis.carbon_price) and not (plan.analysis.money_per_tco2 or 0) > 0:
        cause = msg("{quantity} is not a price for a tonne of CO2", quantity=price)
        cure = msg("Write it like 80 {money}/t.", money=CURRENCY_UNITS[plan.analysis.currency])
        yield Problem(("analysis", "carbon_price"), cause, cure)
    for tariff_id, tariff in plan.tariffs.items():
        yield from tariff_problems(tariff, ("tariffs", tariff_id))
        yield from _bands(plan, tariff, ("tariffs", tariff_id, "bands"))
    for area_id, area in plan.areas.items():
        yield from _area(plan, area_id, area)
        yield from _targets(plan, area, ("areas", area_id, "targets"))
    yield from _fixed_shares(plan)
    yield from _counted_twice(plan)


def _bands(plan: Plan, tariff: Tariff, path: KeyPath) -> Iterator[Problem]:
    money = CURRENCY_UNITS[plan.analysis.currency]
    (dimension,) = unit(money).dimension
    first = None
    for band, price in tariff.bands.items():
        is_price = price.unit.dimension[dimension] == 1 and not price.unit.fits(money)
        if error := wrong_currency(plan, price.unit):
            yield Problem((*path, band), error.cause, error.cure)
        elif not is_price or price.value < 0 or not price.unit.fits(first or price.unit):
            cause = msg("{quantity} is not a price of this tariff", quantity=price)
            cure = msg("Write it like 0.65 {unit}.", unit=first or money + "/kWh")
            yield Problem((*path, band), cause, cure)
        else:
            first = first or price.unit


def _output(plan: Plan, name: str, path: KeyPath) -> Iterator[Problem]:
    point = plan.points.get(name)
    if point is None:
        yield unknown_point(plan, name, path)
    elif not point.accumulates or point.kind == "stock":
        yield not_output(point, name, path)


def _area(plan: Plan, area_id: str, area: Area) -> Iterator[Problem]:
    path = ("areas", area_id)
    if area.within and area.within not in plan.areas:
        cause = msg("there is no area {area!r}", area=area.within)
        yield Problem((*path, "within"), cause, suggest(area.within, plan.areas), about=area.within)
    elif area_id in enclosing(plan.areas, area_id):
        cause = msg("area {area!r} would lie within itself", area=plan.named_area(area_id))
        yield Problem((*path, "within"), cause, msg("The outermost area lies within no other."))
    for index, name in enumerate(area.products):
        yield from _output(plan, name, (*path, "products", index))
        if name in area.products[:index]:
            yield listed_twice(plan.named_point(name), (*path, "products", index))
    for source_id, take in area.takes.items():
        place = (*path, "takes", source_id)
        if source_id not in plan.sources:
            cause = msg("there is no source {source!r}", source=source_id)
            yield Problem(place, cause, suggest(source_id, plan.sources), about=source_id)
        if take.of and take.of not in plan.points:
            yield unknown_point(plan, take.of, (*place, "of"))
        try:
            part = point_or_quantity(plan, take.part)
        except Invalid as error:
            yield Problem(place, error.cause, error.cure)
            continue
        if part is None:
            yield unknown_point(plan, take.part, place)
        elif isinstance(part, Point):
            continue
        elif fixed_share(plan, take.part) is None:
            cause = msg("{quantity} is not a share", quantity=part)
            yield Problem(place, cause, msg("Give 0 to 100 %, or name a sub-meter."))
        elif take.of:
            cause = msg("a fixed share is a share of the whole source")
            yield Problem((*place, "of"), cause, msg("Remove this, or name a sub-meter."))


def _fixed_shares(plan: Plan) -> Iterator[Problem]:
    """An area has at least the fixed shares of those within it."""
    inside: dict[str | None, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    blamed: dict[tuple[str | None, str], str] = {}
    for area_id in innermost_first(plan.areas):
        area, least = plan.areas[area_id], dict(inside[area_id])
        for source_id, take in area.takes.items():
            if (share := fixed_share(plan, take.part)) is None:
                continue
            if least.get(source_id, 0) > share + _ROUNDING:
                cause = msg(
                    "the areas within it take {inner:.4g} %, which is more than its own share",
                    inner=100 * least[source_id],
                )
                cure = msg("Each share is of the whole source, also that of an inner area.")
                yield Problem(("areas", area_id, "takes", source_id), cause, cure)
            least[source_id], blamed[area_id, source_id] = share, area_id
        for source_id, share in least.items():
            inside[area.within][source_id] += share
            blamed[area.within, source_id] = blamed[area_id, source_id]
    for source_id, share in inside[None].items():
        if share > 1 + _ROUNDING:
            cause = msg(
                "the fixed shares of {source!r} add up to {total:.6g} %",
                source=plan.named_source(source_id),
                total=100 * share,
            )
            cure = msg("Keep them to 100 %. If one area is a part of another, say so.")
            yield Problem(("areas", blamed[None, source_id], "takes", source_id), cause, cure)


def _targets(plan: Plan, area: Area, path: KeyPath) -> Iterator[Problem]:
    sole = sole_products(plan, area.products)
    for key, target in area.targets:
        products = [None] if key == "monthly_cost" else sole
        if target is None or not set(area.products) <= plan.points.keys():
            continue
        if error := wrong_currency(plan, target.unit):
            yield Problem((*path, key), error.cause, error.cure)
        elif not products:
            cause = msg("a target for each unit of output needs one product that bears it all")
            cure = msg("Give the area one product, or a derived point that adds up its products.")
            yield Problem((*path, key), cause, cure)
        elif target.value <= 0 or not any(
            target_scale(plan, key, target.unit, product) for product in products
        ):
            per = f"/{plan.points[products[0]].hourly_unit}" if products[0] else ""
            cause = msg("{quantity} cannot be this target", quantity=target)
            cure = msg(
                "Give more than zero, in a unit like {unit}.", unit=target_unit(plan, key) + per
            )
            yield Problem((*path, key), cause, cure)


def _counted_twice(plan: Plan) -> Iterator[Problem]:
    """One bill, or one amount of green power, for two sources at one time."""
    for key in ("cost", "green"):
        users = defaultdict(list)
        for source_id, source in plan.sources.items():
            if (name := getattr(source, key)) in plan.points:
                users[name].append(source_id)
        for name, ids in users.items():
            for pair in combinations(ids, 2):
                both = [plan.sources[source_id] for source_id in pair]
                start = max(plan.instant(own.start) if own.start else BEGINNING for own in both)
                if all(own.until is None or plan.instant(own.until) > start for own in both):
                    cause = msg(
                        "point {point!r} already counts for source {source!r}",
                        point=plan.named_point(name),
                        source=plan.named_source(pair[0]),
                    )
                    cure = msg("Give each source a point of its own.")
                    yield Problem(("sources", pair[1], key), cause, cure)
