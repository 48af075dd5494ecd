"""How a plan's areas nest, and their shares, products and targets."""

from collections.abc import Mapping, Sequence

from monitoring_plans.analysis import CURRENCY_UNITS, Area
from monitoring_plans.consistency import point_or_quantity
from monitoring_plans.errors import Invalid
from monitoring_plans.messages import msg
from monitoring_plans.plan import Plan
from monitoring_plans.units import Quantity, Unit, unit


def is_money(measure: Unit) -> bool:
    return any(measure.fits(money) for money in CURRENCY_UNITS.values())


def enclosing(areas: Mapping[str, Area], area_id: str) -> list[str]:
    """The areas that one lies within, nearest first. In a circle, it is the last of them."""
    found: dict[str, None] = {}
    while (area_id := areas[area_id].within or "") in areas and area_id not in found:
        found[area_id] = None
    return list(found)


def innermost_first(areas: Mapping[str, Area]) -> list[str]:
    return sorted(areas, key=lambda area_id: -len(enclosing(areas, area_id)))


def sole_products(plan: Plan, products: Sequence[str]) -> list[str]:
    """Those that may bear all the tonnes: the only product, and the only output value."""
    known = [name for name in products if name in plan.points]
    values = [name for name in known if is_money(plan.points[name].hourly_unit)]
    goods = [name for name in known if name not in values]
    return [own[0] for own in (goods, values) if len(own) == 1]


def bears_members(plan: Plan, product: str) -> bool:
    """Whether a group's product stands for its members too, and not for its own works alone."""
    return product == plan.analysis.output or is_money(plan.points[product].hourly_unit)


def target_unit(plan: Plan, key: str) -> str:
    """What a target counts, before it is divided by a product."""
    money = CURRENCY_UNITS[plan.analysis.currency]
    return {"emission_intensity": "tCO2", "energy_intensity": "tce"}.get(key, money)


def target_scale(plan: Plan, key: str, written: Unit, product: str | None) -> float | None:
    """Turns a target into its `target_unit` for each unit of a product. None if it does not fit."""
    top, per = unit(target_unit(plan, key)), unit("1")
    if product:
        per = plan.points[product].hourly_unit
    fits = written.dimension == top.dimension / per.dimension
    return written.scale * per.scale / top.scale if fits else None


def wrong_currency(plan: Plan, written: Unit) -> Invalid | None:
    own = CURRENCY_UNITS[plan.analysis.currency]
    others = (unit(money) for money in CURRENCY_UNITS.values() if money != own)
    if any(written.dimension[name] > 0 for other in others for name in other.dimension):
        return Invalid(
            msg("{unit} is not in the plan's currency, {currency}", unit=written, currency=own),
            msg("Convert it, or change the currency of the analysis."),
        )
    return None


def fixed_share(plan: Plan, text: str) -> float | None:
    """From 0 to 1. None for a sub-meter, and for what is no share."""
    try:
        found = point_or_quantity(plan, text)
    except Invalid:
        return None
    if isinstance(found, Quantity) and found.unit.fits("1") and 0 <= found.to("1") <= 1:
        return found.to("1")
    return None
