"""A plan's versions: which one governs when, and what a later one may not change."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, pairwise
from operator import attrgetter

from accounting.formulas.terms import Label
from accounting.hourly_inputs.multipliers import completed
from accounting.hours.channel import Channel
from accounting.plans.binding import FOR_EVER, BoundPlan, BoundSource, bind_source
from accounting.records import Confirmation, Records, Replacement
from accounting.standards import STANDARDS
from monitoring_plans.errors import InputError
from monitoring_plans.messages import Message, Named, Words, msg
from monitoring_plans.plan import BEGINNING, Plan
from monitoring_plans.points import Point
from monitoring_plans.times import Duration, Instant

_FIXED_KEYS = {
    "site": Words("站点标识", "site"),
    "standard": Words("核算标准", "standard"),
    "timezone": Words("时区", "time zone"),
}


def in_force(plans: Sequence[Plan]) -> list[Plan]:
    """A site's versions in order of effect. Of two with one date, the later given holds."""
    return [plan for _, plan in sorted({p.effective: p for p in plans}.items())]


def check_versions(
    versions: Sequence[Plan], accepted: Sequence[Plan] = (), bound: Sequence[BoundPlan] = ()
) -> None:
    """Refuse a version that cannot follow another. Two accepted ones are not compared again.

    The sources of those that are `bound` already are not bound again.
    """
    known = set(map(id, accepted))
    if known >= set(map(id, versions)):
        return
    labels = _Labels(bound)
    for earlier, later in combinations(_in_dispute(versions, labels), 2):
        if not known >= {id(earlier), id(later)}:
            for change in _forbidden_changes(earlier, later, labels):
                raise InputError(
                    msg(
                        "Plan {later} cannot follow {earlier}: {reason}.",
                        later=later.version,
                        earlier=earlier.version,
                        reason=change,
                    )
                )


def effective_periods(
    bound_plans: Sequence[BoundPlan],
) -> Iterator[tuple[BoundPlan, Instant, Instant]]:
    """Each version with the time that it governs."""
    changes = [BEGINNING, *(bound.effective for bound in bound_plans[1:]), FOR_EVER]
    return ((bound, *bounds) for bound, bounds in zip(bound_plans, pairwise(changes), strict=True))


def multipliers_set(
    bound_plans: Sequence[BoundPlan], bound: BoundPlan
) -> dict[str, list[tuple[Instant, float]]]:
    """For each of a version's points whose multiplier ever changes: each value, and from when."""
    if len(bound_plans) == 1:
        return {}
    changes = ((name, planned_multipliers(bound_plans, name)) for name in bound.plan.points)
    return {point_id: known for point_id, known in changes if known[1:]}


def planned_multipliers(
    bound_plans: Sequence[BoundPlan], point_id: str
) -> list[tuple[Instant, float]]:
    """Each multiplier that the versions give a point, and from when."""
    known: list[tuple[Instant, float]] = []
    for version in bound_plans:
        point = version.plan.points.get(point_id)
        if point and not (known and known[-1][1] == point.multiplier):
            known.append((version.plan.effective if known else BEGINNING, point.multiplier))
    return known


def with_multipliers(records: Records, bound_plans: Sequence[BoundPlan]) -> Records:
    """The records, in which each replacement has the multipliers that it leaves to the plan."""
    done: dict[tuple[str, Instant], Replacement] = {}
    for point_id in {record.point for record in records.all if isinstance(record, Replacement)}:
        planned = planned_multipliers(bound_plans, point_id) or [(BEGINNING, 1.0)]
        done |= {(point_id, s.time): s for s in completed(records.replacements(point_id), planned)}
    return Records(
        (done[r.point, r.time] if isinstance(r, Replacement) else r for r in records.all),
        records.first_release_entries,
    )


def plain_channel(bound_plans: Sequence[BoundPlan], point_id: str) -> Channel:
    """A measured point as the last version that has it defines it."""
    defining = (b for b in reversed(bound_plans) if (p := b.plan.points.get(point_id)) and p.kind)
    return next(defining).plain_channel(point_id)


def shutdowns_of(
    bound_plans: Sequence[BoundPlan], source_id: str
) -> tuple[tuple[Instant, Instant], ...]:
    """A shutdown has dates of its own, so a version may declare one that is already past."""
    if not any(map(attrgetter("has_shutdowns"), bound_plans)):
        return ()
    return tuple(
        (start, min(end, superseded))
        for bound, _, superseded in effective_periods(bound_plans)
        if source_id in bound.sources
        for start, end in bound.sources[source_id].idle
        if start < superseded
    )


def site_shutdowns(bound_plans: Sequence[BoundPlan]) -> tuple[tuple[Instant, Instant], ...]:
    """Those of the whole site, under the same rule."""
    return tuple(
        (start, min(bound.plan.instant(own.until), superseded))
        for bound, _, superseded in effective_periods(bound_plans)
        for own in bound.plan.shutdowns
        if not own.sources and (start := bound.plan.instant(own.start)) < superseded
    )


def planned_confirmations(bound_plans: Sequence[BoundPlan]) -> list[Confirmation]:
    """Like a shutdown, a version's confirmation may be of any time before the next version."""
    return [
        Confirmation(point=own.point, time=time, value=own.value, note=own.reason)
        for bound, _, superseded in effective_periods(bound_plans)
        for own in bound.plan.confirmed
        if (time := bound.plan.instant(own.time)) < superseded
    ]


class _Labels:
    """The labels of a source's inputs under a version, each bound once."""

    def __init__(self, bound: Sequence[BoundPlan]) -> None:
        self._sources: dict[tuple[int, str], BoundSource | None] = {
            (id(own.plan), name): source for own in bound for name, source in own.sources.items()
        }

    def of(self, plan: Plan, source_id: str) -> dict[str, Label]:
        """A rule that an earlier version now breaks must not hide its units."""
        if (key := (id(plan), source_id)) not in self._sources:
            standard = STANDARDS[plan.standard]
            self._sources[key] = bind_source(plan, standard, source_id, [], stored=True)
        terms = source.tonnes.walk() if (source := self._sources[key]) else ()
        return {term.label.name: term.label for term in terms if term.label}


def _in_dispute(versions: Sequence[Plan], labels: _Labels) -> list[Plan]:
    """Those that state something otherwise than another does. Only they are compared in pairs."""
    edited = _differing(
        (name, own.inputs) for plan in versions for name, own in plan.sources.items()
    )
    stated = [dict(_compared(plan, edited, labels)) for plan in versions]
    disputed = _differing(item for own in stated for item in own.items())
    return [plan for plan, own in zip(versions, stated, strict=True) if disputed & own.keys()]


def _differing(items: Iterable[tuple[object, object]]) -> set[object]:
    """The keys that come with more than one value."""
    first: dict[object, object] = {}
    return {key for key, value in items if first.setdefault(key, value) != value}


def _compared(plan: Plan, edited: set[object], labels: _Labels) -> Iterator[tuple[object, object]]:
    """All that `_forbidden_changes` looks at."""
    yield from ((key, getattr(plan, key)) for key in _FIXED_KEYS)
    for point_id, point in plan.points.items():
        if not point.derived:
            yield ("point", point_id), (point.kind, point.unit, _time_of_amount(point))
    for source_id, source in plan.sources.items():
        yield ("source", source_id), (source.method, source.inputs.get("gas"))
        if source_id in edited:
            for name, label in labels.of(plan, source_id).items():
                yield ("input", source_id, name), label.unit


def _forbidden_changes(earlier: Plan, later: Plan, labels: _Labels) -> Iterator[Message]:
    for key, title in _FIXED_KEYS.items():
        if getattr(earlier, key) != getattr(later, key):
            yield msg("its {key} differs", key=Named(key, title))
    for point_id in earlier.points.keys() & later.points.keys():
        if change := _point_change(earlier.points[point_id], later.points[point_id]):
            yield msg(
                "point {point!r} changes {what}. Give the new one its own id",
                point=later.named_point(point_id),
                what=change,
            )
    for source_id in earlier.sources.keys() & later.sources.keys():
        if change := _source_change(earlier, later, source_id, labels):
            yield msg(
                "source {source!r} changes {what}. Give the new one its own id",
                source=later.named_source(source_id),
                what=change,
            )


def _point_change(old: Point, new: Point) -> Message | None:
    if old.derived or new.derived:
        return None
    if not old.reads_like(new):
        return msg("its kind or unit")
    if _time_of_amount(old) != _time_of_amount(new):
        return msg("its every or stamped, which say what time an amount is for")
    return None


def _time_of_amount(point: Point) -> tuple[Duration, bool] | None:
    """An amount without its own end would be spread over another time, under each version."""
    return (point.spacing, point.stamped == "end") if point.kind == "amount" else None


def _source_change(earlier: Plan, later: Plan, source_id: str, labels: _Labels) -> Message | None:
    before, after = earlier.sources[source_id], later.sources[source_id]
    if (before.method, before.inputs.get("gas")) != (after.method, after.inputs.get("gas")):
        return msg("its method or gas")
    if before.inputs != after.inputs:
        # A year has one figure for each input, and tonnes of coal do not add to Nm3 of gas.
        old, new = (labels.of(plan, source_id) for plan in (earlier, later))
        for name, label in old.items():
            if (unit := new.get(name, label).unit) != label.unit:
                return msg(
                    "its {input} from {old} to {new}", input=label.named, old=label.unit, new=unit
                )
    return None
