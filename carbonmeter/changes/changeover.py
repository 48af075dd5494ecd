"""Moving sources from one point to another, as from bills to a new meter, and keeping the past."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from typing import Any

from accounting.hourly_inputs.measurement import first_data
from accounting.hours.grid import ceil_hour
from accounting.plans.versions import plain_channel
from carbonmeter.changes.plan_edits import PlanEdit, edit_plan
from carbonmeter.changes.plan_outcome import AppliedPlan
from carbonmeter.changes.plan_storing import applied_in
from carbonmeter.errors import BadField, Conflict, NotFound
from carbonmeter.site_data.snapshot import Authorship, SiteData, reading
from carbonmeter.store.database import Database
from monitoring_plans.errors import suggest
from monitoring_plans.messages import msg, sentences
from monitoring_plans.plan import Plan
from monitoring_plans.plan_data import Data, data_of, patched
from monitoring_plans.times import Instant, to_datetime

_LABELS = ("name", "column")


class Changeover(AppliedPlan):
    starts: datetime
    """The first whole hour that the meter measures."""


def change_over(
    database: Database, site: str, old: str, meter: str, authorship: Authorship, preview: bool
) -> Changeover:
    """A version from the meter's first whole hour, in which it stands wherever `old` stood."""
    with reading(database, site) as site_data:
        journal, start = site_data.journal, _first_hour(site_data, meter)
    plan = journal.plan_at(start)
    if old not in plan.points or old == meter:
        others = (plan.named_point(name) for name in plan.points if name != meter)
        named = journal.points[old].named(old) if old in journal.points else old[:100]
        unknown = msg("The meter cannot take over from {point!r}.", point=named)
        raise NotFound(sentences(unknown, suggest(old, others)))
    data = data_of(applied_in(journal.entry_at(start)).text)
    changes = _changes(plan, data, old, meter)
    # Left in the plan, its entries would seem overdue for ever.
    if plan is journal.plans[-1] and not _mentions(patched(data, changes), old):
        changes["points"] = changes.get("points", {}) | {old: None}
    starts = to_datetime(start, journal.zone)
    if authorship.seen is None:
        authorship = replace(authorship, seen=journal.number)
    applied = edit_plan(database, site, PlanEdit(changes, starts), authorship, preview)
    return Changeover(starts=starts, **vars(applied))


def _first_hour(site_data: SiteData, meter: str) -> Instant:
    journal = site_data.journal
    if meter not in journal.points:
        unknown = msg("The site has no measured point {point!r}.", point=meter[:100])
        raise BadField("to", sentences(unknown, suggest(meter, journal.points)))
    first = first_data(plain_channel(journal.bound_plans, meter), site_data.history)
    if first is None:
        told = msg(
            "{point!r} has no reading yet, so nothing was changed. Wait for its first one.",
            point=journal.points[meter].named(meter),
        )
        raise Conflict(told)
    # The first version also covers the time before its own date.
    planned = next(plan for plan in journal.plans if meter in plan.points)
    return max(
        ceil_hour(first, journal.zone), 0 if planned is journal.plans[0] else planned.effective
    )


def _mentions(value: Any, point: str) -> bool:
    """Whether any value in a plan's data is the point's id."""
    if isinstance(value, dict):
        return any(_mentions(own, point) for key, own in value.items() if key not in _LABELS)
    if isinstance(value, list):
        return any(_mentions(own, point) for own in value)
    return bool(value == point)


def _changes(plan: Plan, data: Data, old: str, meter: str) -> Data:
    def swapped(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: swapped(own) for key, own in value.items()}
        if isinstance(value, list):
            return list(map(swapped, value))
        return meter if value == old else value

    def changed(entry: Data, keys: Iterable[str]) -> Data:
        return {k: swapped(entry[k]) for k in keys if k in entry and swapped(entry[k]) != entry[k]}

    sources = {n: changed(data["sources"][n], own.inputs) for n, own in plan.sources.items()}
    points = {name: changed(data["points"][name], ("add", "subtract")) for name in plan.points}
    products = changed(data, ("products",))
    if not (any(sources.values()) or any(points.values()) or products):
        raise Conflict(
            msg("Nothing uses {point!r} when the meter starts.", point=plan.named_point(old))
        )
    sections = {"sources": sources, "points": points}
    kept = {key: {n: own for n, own in entries.items() if own} for key, entries in sections.items()}
    return {key: own for key, own in kept.items() if own} | products
