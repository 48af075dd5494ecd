"""Storing versions of the plan, and what must hold of them together."""

from collections.abc import Callable
from dataclasses import replace

from accounting.plans.binding import BoundPlan, check_plan
from accounting.plans.versions import check_versions
from accounting.records import Override, Replacement
from carbonmeter.changes.memberships import refuse_member_faults
from carbonmeter.changes.plan_timeline import OWN_KEYS, PROFILES, Timeline, content_of
from carbonmeter.clock import now
from carbonmeter.errors import Conflict, NotFound
from carbonmeter.journal.entries import Entry, PlanApplied
from carbonmeter.journal.journal import Journal, plan_of
from carbonmeter.site_data.snapshot import Authorship, SiteData
from carbonmeter.store.readings import register_points
from monitoring_plans.editing import rewritten
from monitoring_plans.errors import PlanError
from monitoring_plans.loader import PlanText, accepted_plan
from monitoring_plans.messages import lines, msg
from monitoring_plans.plan import Plan
from monitoring_plans.plan_data import Data, data_of
from monitoring_plans.point_kinds import named_kind
from monitoring_plans.points import Point
from monitoring_plans.times import Instant

Vetting = Callable[[PlanText, Plan], None]
"""Raises for a version that its sender may not ask for."""


def applied_in(entry: Entry) -> PlanApplied:
    if not isinstance(entry.change, PlanApplied):
        raise NotFound(msg("Entry {number} is not a version of the plan.", number=entry.number))
    return entry.change


def redrafted(entry: Entry, content: Data, own_keys: Data | None = None) -> tuple[PlanText, Plan]:
    """A stored version with other content. Only the faults that this brings are refused."""
    stored = applied_in(entry)
    before = data_of(stored.text)
    own = {key: before.get(key) for key in OWN_KEYS} | (own_keys or {})
    data = {key: value for key, value in (content | own).items() if value is not None}
    profiles = data.pop(PROFILES, {})
    written = PlanText(rewritten(stored.text, data), profiles=profiles)
    try:
        return written, check_plan(written)
    except PlanError as error:
        known = _problems_of(PlanText(stored.text, profiles=stored.profiles))
        if fresh := [p for p in error.problems if (p.path, str(p.cause)) not in known]:
            raise PlanError(fresh) from None
    return written, BoundPlan.accepted(accepted_plan(written)).plan


def _problems_of(written: PlanText) -> set[tuple[object, str]]:
    try:
        check_plan(written)
    except PlanError as error:
        return {(problem.path, str(problem.cause)) for problem in error.problems}
    return set()


def store_version(
    site_data: SiteData, change: PlanApplied, plan: Plan, authorship: Authorship
) -> Entry:
    """The caller has settled what others changed since `seen`."""
    register_points(site_data.session, plan.site, plan.points)
    return site_data.append(change, replace(authorship, seen=None))


def carry_over(
    site_data: SiteData,
    timeline: Timeline,
    cause: Entry,
    authorship: Authorship,
    vetting: Vetting | None = None,
) -> list[Plan]:
    """Store each version anew that the timeline has otherwise. Returns those."""
    reached = []
    for entry, old in site_data.journal.versions:
        content = timeline.versions[old.effective]
        if content != content_of(applied_in(entry)):
            try:
                written, plan = redrafted(entry, content)
            except PlanError as error:
                told = msg(
                    "The change also reaches version {version}, where it cannot stand. "
                    "Change that version first.",
                    version=old.version,
                )
                raise Conflict(lines([told, error.message])) from None
            if vetting:
                vetting(written, plan)
            change = PlanApplied(
                version=plan.version,
                text=written.text,
                profiles=written.profiles,
                follows=cause.number,
            )
            store_version(site_data, change, plan, replace(authorship, attachment=None))
            reached.append(plan)
    return reached


def governed_times(site_data: SiteData, start: Instant = 0) -> list[Instant]:
    """The first and last instant at which a plan that holds from `start` has readings to govern."""
    if not site_data.journal.entries:
        return []
    firsts = (site_data.history.first_reading(name) for name in site_data.journal.points)
    return [
        max(min((time for time in firsts if time is not None), default=now()), start) + 1,
        now(),
    ]


def _gains_a_term(old: Point, new: Point) -> bool:
    same_counter = old.kind == "counter" and old.device == new.device
    return bool(same_counter and old.read and new.read and old.read.is_part_of(new.read))


def refuse_reinterpretation(site_data: SiteData, before: Journal) -> None:
    """Stored readings must not come to mean something else, whichever versions now stand."""
    after = site_data.journal
    if after.plans == before.plans:
        return
    refuse_member_faults(site_data, before)
    standing = {entry.number for entry, _ in before.versions}
    accepted = [plan for entry, plan in after.versions if entry.number in standing]
    check_versions(after.plans, accepted, after.bound_plans)
    earlier: list[Plan] = [plan_of(e) for e in before.entries if e.change.kind == "plan"]
    in_force = {id(plan) for plan in earlier if plan in before.plans}
    for name, point in after.points.items():
        defining = [plan for plan in earlier if name in plan.points and plan.points[name].kind]
        defining = [plan for plan in defining if id(plan) in in_force] or defining
        if defining:
            old = defining[-1].points[name]
            if _gains_a_term(old, point) and site_data.history.first_reading(name) is not None:
                raise Conflict(
                    msg(
                        "Point {point!r} has readings, and this plan would add another register "
                        "to them. All that this register has ever counted would fall in one "
                        "hour. Read the sum in a new point, and move the source to that.",
                        point=old.named(name),
                    )
                )
            alike = old.reads_like(point) and defining[-1].timezone == after.zone
            stated = any(after.records.of(name, kind) for kind in (Override, Replacement))
            if not alike and (stated or site_data.history.first_reading(name) is not None):
                raise Conflict(
                    msg(
                        "Point {point!r} has readings of kind {kind} in {unit}, in the zone "
                        "{zone}, and this plan would read them otherwise. "
                        "Give the new point its own id, or withdraw those readings first.",
                        point=old.named(name),
                        kind=named_kind(old.kind),
                        unit=old.unit,
                        zone=defining[-1].timezone,
                    )
                )
