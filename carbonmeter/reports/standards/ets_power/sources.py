"""What the plan says of a fuel: its state, and the points at which it is tested."""

from accounting.plans.binding import BoundPlan, BoundSource
from carbonmeter.reports.parameters import Parameter, parameters
from monitoring_plans.messages import Words

FUEL_TYPES = {
    "solid": Words("燃煤", "Coal"),
    "liquid": Words("燃油", "Oil"),
    "gas": Words("燃气", "Gas"),
}
_INPUTS = {
    "ncv": ("ncv",),
    "carbon": ("carbon_content", "carbon_air_dried", "carbon_dry", "composition"),
    "moisture": ("moisture_as_received",),
}


def state_of(source: BoundSource) -> str:
    choice = source.method.fuel
    listed = choice.row(source.details[choice.name]) if choice else None
    return listed["state"] if listed else "solid"


def is_coal(source: BoundSource) -> bool:
    return state_of(source) == "solid"


def tested_point(source: BoundSource, what: str) -> Parameter | None:
    """`what` is `ncv`, `carbon` or `moisture`."""
    measured = (own for own in parameters(source) if own.point)
    return next((own for own in measured if own.name.partition(".")[0] in _INPUTS[what]), None)


def sources_by_unit(bound: BoundPlan) -> dict[str, list[BoundSource]]:
    """By the name under which each unit is reported."""
    plan = bound.plan
    found: dict[str, list[BoundSource]] = {name: [] for name in plan.reported_units}
    for source in bound.sources.values():
        unit = plan.generating_unit_of(plan.sources[source.id]) or source.accounting_unit
        found.setdefault(unit, []).append(source)
    return found


def fuel_name(bound: BoundPlan, source: BoundSource) -> Words:
    """The fuel, with the source's own name if it has one."""
    choice, own = source.method.fuel, bound.plan.sources[source.id].name
    assert choice
    zh, en = (source.detail(choice.name).of(language) for language in ("zh", "en"))
    return Words(f"{zh}（{own}）", f"{en} ({own})") if own and own != zh else Words(zh, en)
