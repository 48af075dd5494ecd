"""The accounting units of a plan's versions, and the sources and points that each one has."""

from collections.abc import Iterable, Iterator, Sequence

from accounting.plans.binding import BoundPlan
from monitoring_plans.errors import InputError, suggest
from monitoring_plans.messages import msg, sentences
from monitoring_plans.plan import Plan


def accounting_units(bound_plans: Sequence[BoundPlan]) -> list[str]:
    """Sources that name none are in the unit of the site's id."""
    return [*dict.fromkeys(s.accounting_unit for b in bound_plans for s in b.sources.values())]


def known_unit(bound_plans: Sequence[BoundPlan], name: str) -> str:
    """Raises InputError if no version has it."""
    if name.strip() not in (known := accounting_units(bound_plans)):
        unknown = msg("There is no accounting unit {name!r}.", name=name[:100])
        raise InputError(sentences(unknown, suggest(name[:100], known)))
    return name.strip()


def sources_in(bound: BoundPlan, unit: str) -> list[str]:
    return [name for name, source in bound.sources.items() if source.accounting_unit == unit]


def points_of_unit(bound_plans: Sequence[BoundPlan], unit: str) -> set[str]:
    return {name for b in bound_plans for name in points_of_sources(b, sources_in(b, unit))}


def points_of_sources(bound: BoundPlan, sources: Iterable[str]) -> set[str]:
    """All that they need, prices and bills too, with the points that those need in turn."""
    found: set[str] = set()
    for name in sources:
        source, written = bound.sources[name], bound.plan.sources[name]
        # A word, such as the fuel, may happen to be a point's id too.
        inputs = [value for key, value in written.inputs.items() if key not in source.details]
        inputs += [written.cost, written.standard_coal, written.green, written.residual_factor]
        found.update(_texts([inputs, written.price and written.price.value]))
        found.update(part.point_id for term in source.measured for part in term.channel.parts)
    return with_needed_points(bound.plan, found)


def with_needed_points(plan: Plan, names: Iterable[str | None]) -> set[str]:
    """Those that are points, with their parts, backups, conditions and invoices."""
    found, waiting = set(), list(names)
    while waiting:
        if (name := waiting.pop()) and name in plan.points and name not in found:
            found.add(name)
            point = plan.points[name]
            waiting += [*point.add, *point.subtract, *_texts(point.missing)]
            waiting += _texts(dict(point.conditions or {}))
            waiting += [point.checked_against.point] if point.checked_against else []
    return found


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, list):
        yield from (text for part in value for text in _texts(part))
    elif isinstance(value, dict):
        yield from _texts([part for key, part in value.items() if key not in ("source", "grid")])
