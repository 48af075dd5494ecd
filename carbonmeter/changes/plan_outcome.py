"""What a change of the plan does: the time that it governs, its reach, and its tonnes."""

import difflib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime

from pydantic import BaseModel, ConfigDict

from accounting.engine import make_statement
from accounting.hours.grid import month_bounds
from accounting.plans.binding import BoundPlan
from accounting.statement import Period, Statement
from carbonmeter.changes.effects import Effect, SourceEffect, source_effects
from carbonmeter.changes.plan_storing import applied_in, governed_times
from carbonmeter.changes.plan_timeline import content_of
from carbonmeter.clock import now, year_of
from carbonmeter.journal.entries import Entry
from carbonmeter.journal.journal import Journal
from carbonmeter.site_data.snapshot import SiteData
from carbonmeter.views.doubts import ListedDoubt
from carbonmeter.views.plan_changes import ShownChange, shown_changes
from carbonmeter.vocabulary.both_languages import Told
from monitoring_plans.cautions import cautions
from monitoring_plans.plan import BEGINNING, Plan
from monitoring_plans.plan_data import KeyChange, changes_between
from monitoring_plans.times import Instant, add_months, to_datetime


class OtherVersion(BaseModel):
    version: str
    effective_from: datetime | None
    keys: list[ShownChange] = []
    """Each from the value that this change gives, to the one that the version keeps."""


class PastYear(BaseModel):
    start: datetime
    end: datetime
    before_tco2e: float
    after_tco2e: float
    complete_after: bool
    sources: dict[str, SourceEffect]


class AppliedPlan(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    site: str
    version: str
    changed: bool
    entry: int | None = None
    """Null when nothing was stored."""
    replaces: str | None = None
    """The version with the same date of effect, whose whole time this one takes over."""
    difference: str = ""
    keys: list[ShownChange] = []
    """The same difference, key by key."""
    governs_from: datetime | None = None
    """Null for the first version, which also covers earlier data."""
    governs_until: datetime | None = None
    years: list[int] = []
    """Those that it governs, from the site's first data up to now."""
    reached: list[OtherVersion] = []
    """The other versions that the change is carried into."""
    not_reached: list[OtherVersion] = []
    """The neighbouring versions that keep other values for some of its keys."""
    effects: list[Effect] = []
    source_names: dict[str, str] = {}
    last_twelve_months: PastYear | None = None
    """For a version that is still to come: what it would have made of them, against today's."""
    doubts: list[ListedDoubt] = []
    """Those that it brings."""
    warnings: list[Told] = []
    """What it allows, but is seldom meant."""


def described(site_data: SiteData, before: Journal, entry: Entry, plan: Plan) -> AppliedPlan:
    """A version that was just stored, beside the one that held for its time."""
    journal = site_data.journal
    dates = [own.effective for own in journal.plans]
    place = dates.index(plan.effective)
    start, end = dates[place] if place else None, next(iter(dates[place + 1 :]), None)
    applied = AppliedPlan(
        site=plan.site,
        version=plan.version,
        changed=True,
        entry=entry.number,
        governs_from=None if start is None else to_datetime(start, journal.zone),
        governs_until=None if end is None else to_datetime(end, journal.zone),
        years=_years(site_data, start, end),
        source_names={key: own.name for key, own in plan.sources.items() if own.name},
    )
    known = [told for own in before.plans for told in cautions(own)]
    applied.warnings = [Told(told=told) for told in cautions(plan) if told not in known]
    if before.versions:
        moved_from = applied_in(entry).moved_from
        held = plan.effective if moved_from is None else moved_from
        old = before.entry_at(held)
        applied.replaces = next(
            (p.version for p in before.plans if p.effective == plan.effective), None
        )
        applied.difference, applied.keys = difference(old, entry), keys_changed(old, entry)
        if start is not None and start > now():
            applied.last_twelve_months = _past_year(site_data, before, start)
    return applied


def other_versions(
    journal: Journal, kept: Mapping[Instant, Sequence[KeyChange]], entry: Entry
) -> list[OtherVersion]:
    """By date: the changes of an entry that a version does not have."""
    ours, found = content_of(applied_in(entry)), []
    for other, plan in journal.versions:
        if changes := kept.get(plan.effective):
            theirs = content_of(applied_in(other))
            keys = [KeyChange(own.path, own.new, own.value_in(theirs)) for own in changes]
            found.append(version_of(plan, shown_changes(keys, ours, theirs)))
    return found


def version_of(plan: Plan, keys: Iterable[ShownChange] = ()) -> OtherVersion:
    date = plan.effective_from and to_datetime(plan.effective, plan.timezone)
    return OtherVersion(version=plan.version, effective_from=date, keys=list(keys))


def keys_changed(old: Entry, new: Entry) -> list[ShownChange]:
    before, after = content_of(applied_in(old)), content_of(applied_in(new))
    return shown_changes(changes_between(before, after), before, after)


def difference(old: Entry, new: Entry) -> str:
    """As a unified diff."""

    def lines(entry: Entry) -> list[str]:
        applied = applied_in(entry)
        profiles = (f"# profiles/{name}.yaml\n{text}" for name, text in applied.profiles.items())
        return "\n".join([applied.text, *profiles]).splitlines()

    before, after = applied_in(old).version, applied_in(new).version
    return "\n".join(difflib.unified_diff(lines(old), lines(new), before, after, lineterm=""))


def _years(site_data: SiteData, start: Instant | None, end: Instant | None) -> list[int]:
    zone = site_data.journal.zone
    first = governed_times(site_data)[0] if start is None else start
    last = max(now(), first) if end is None else end - 1
    return list(range(year_of(first, zone), year_of(last, zone) + 1))


def _past_year(site_data: SiteData, before: Journal, start: Instant) -> PastYear:
    zone = before.zone
    end = to_datetime(month_bounds(now(), zone)[0], zone)
    period = Period(add_months(end, -12), end)

    def stated(bound: BoundPlan) -> Statement:
        # A source that begins with the version is to be seen at work too.
        sources = {
            name: replace(source, start=BEGINNING) if source.start >= start else source
            for name, source in bound.sources.items()
        }
        return make_statement([replace(bound, sources=sources)], site_data.history, period, now())

    old, new = stated(before.bound_at(now())), stated(site_data.journal.bound_at(start))
    return PastYear(
        start=period.start,
        end=period.end,
        before_tco2e=old.total_tco2e,
        after_tco2e=new.total_tco2e,
        complete_after=new.complete,
        sources=source_effects(
            *({n: s.tco2e for n, s in side.sources.items()} for side in (old, new))
        ),
    )
