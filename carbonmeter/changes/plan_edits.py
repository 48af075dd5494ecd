"""Changing some keys of the plan, from a date on or as a mend, and taking a change back."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from carbonmeter.changes.effects import track_effects
from carbonmeter.changes.plan_outcome import AppliedPlan, described, other_versions, version_of
from carbonmeter.changes.plan_storing import (
    Vetting,
    applied_in,
    carry_over,
    governed_times,
    redrafted,
    refuse_reinterpretation,
    store_version,
)
from carbonmeter.changes.plan_timeline import OWN_KEYS, PROFILES, Timeline, content_of
from carbonmeter.changes.recording import Recorded
from carbonmeter.changes.redating import follow_reading_times
from carbonmeter.clock import LAST_INSTANT, now
from carbonmeter.errors import BadField, Conflict
from carbonmeter.journal import entries
from carbonmeter.journal.entries import EditedKey, Entry, EntryWithdrawn, PlanApplied
from carbonmeter.journal.journal import Journal, plan_of
from carbonmeter.site_data.snapshot import Authorship, SiteData, writing
from carbonmeter.store.database import Database
from monitoring_plans.messages import Named, msg
from monitoring_plans.plan_data import Data, as_data, changes_between, patched
from monitoring_plans.problem_labels import label_of
from monitoring_plans.times import Instant, to_datetime, to_instant, when


@dataclass(frozen=True)
class PlanEdit:
    changes: Mapping[str, Any]
    """A JSON merge patch. With `effective_from` in it, the version moves to that date."""
    effective_from: datetime | None = None
    """From when. A version begins then, unless one does already."""
    mends: int | None = None
    """Without a date: an entry of the version to mend, if not the one in force."""
    always: bool = False
    """Whether it reaches earlier versions too, as far as they have the same values."""
    profiles: Mapping[str, str | None] = field(default_factory=dict)


class _Unchanged(Exception):
    """Leaves the transaction, and so undoes what was stored in readiness."""


def edit_plan(
    database: Database,
    site: str,
    edit: PlanEdit,
    authorship: Authorship,
    preview: bool = False,
    vetting: Vetting | None = None,
) -> AppliedPlan:
    if not preview:
        authorship.require_reason()
    with writing(database, site, preview) as site_data:
        applied = edit_versions(site_data, edit, authorship, vetting)
    applied.entry = None if preview else applied.entry
    return applied


def edit_versions(
    site_data: SiteData, edit: PlanEdit, authorship: Authorship, vetting: Vetting | None = None
) -> AppliedPlan:
    """The same as part of a larger change. An edit that changes nothing stores nothing."""
    journal, history = site_data.journal, site_data.history
    try:
        with site_data.session.transaction():
            return _edited(site_data, edit, authorship, vetting)
    except _Unchanged as unchanged:
        site_data.journal, site_data.history = journal, history
        return AppliedPlan(site=journal.site, version=unchanged.args[0], changed=False)


def _edited(
    site_data: SiteData, edit: PlanEdit, authorship: Authorship, vetting: Vetting | None
) -> AppliedPlan:
    keep_earlier_time(site_data, edit, authorship)
    before = site_data.journal
    date = _date_of(before, edit)
    base = before.entry_at(date)
    timeline, old = Timeline.of(before), content_of(applied_in(base))
    content = merged_with_unseen(before, date, authorship.seen, lambda then: _patched(then, edit))
    changes = list(changes_between(old, content))
    own_keys = own_keys_for(before, base, date, edit)
    if any(change.path == ("site",) for change in changes):
        raise BadField("site", msg("A site keeps its id. Change its name instead."))
    written, plan = redrafted(base, content, own_keys)
    begins = date != plan_of(base).effective
    if not changes and (
        written.text == applied_in(base).text or (begins and "version" not in edit.changes)
    ):
        raise _Unchanged(plan_of(base).version)
    if vetting:
        vetting(written, plan)
    moved_from = None if plan.effective == date else _moved(before, date, plan.effective)
    if moved_from is not None:
        timeline.versions[plan.effective] = timeline.versions.pop(date)
    is_first = edit.always or date <= before.plans[0].effective
    start = 0 if is_first else min(date, plan.effective)
    outcome_of = track_effects(site_data, governed_times(site_data, start))
    stopped = timeline.edit(plan.effective, changes, edit.always)
    keys = [EditedKey(path=list(own.path), old=own.old, new=own.new) for own in changes]
    change = PlanApplied(
        version=plan.version,
        text=written.text,
        profiles=written.profiles,
        edit=entries.EditMade(keys=keys, always=edit.always),
        moved_from=moved_from,
    )
    entry = store_version(site_data, change, plan, authorship)
    reached = carry_over(site_data, timeline, entry, authorship, vetting)
    refuse_reinterpretation(site_data, before)
    follow_reading_times(site_data, before, authorship)
    earlier = [own.effective for own in before.plans if own.effective < date][-1:]
    for other in earlier if not (begins or edit.always or edit.effective_from) else ():
        stopped[other] = [c for c in changes if c.value_in(timeline.versions[other]) == c.old]
    applied, outcome = described(site_data, before, entry, plan), outcome_of(entry)
    applied.effects, applied.doubts = outcome.effects, outcome.doubts
    applied.reached = [version_of(own) for own in reached]
    applied.not_reached = other_versions(site_data.journal, stopped, entry)
    applied.entry = entry.number
    return applied


def merged_with_unseen(
    journal: Journal, date: Instant, seen: int | None, wanted: Callable[[Data], Data]
) -> Data:
    """What an author made of the plan that they saw, carried over to the plan as it is now."""
    known = journal if seen is None else Journal(journal.site, journal.entries[: max(seen, 0)])
    (latest, present), (_, then) = (
        _held(own, date) for own in (journal, known if known.versions else journal)
    )
    if then == present:
        return wanted(then)
    for change in changes_between(then, wanted(then)):
        merged = change.applied_to(present)
        if merged is None:
            raise Conflict(
                msg(
                    "{author} changed {key} in the meantime (entry {entry}). "
                    "Look at it again, and then repeat your change.",
                    author=latest.author,
                    key=Named(change.key, label_of(change.path, then)),
                    entry=latest.number,
                )
            )
        present = merged
    return present


def withdraw_version(site_data: SiteData, number: int, authorship: Authorship) -> Recorded:
    """The versions become what the other entries would have made. A pending one goes whole."""
    before, own = site_data.journal, site_data.journal.entry(number)
    date, follows = plan_of(own).effective, applied_in(own).follows
    cancels = date > max(now(), before.plans[0].effective) and date in Timeline.of(before).versions
    if follows is not None and not cancels:
        raise Conflict(
            msg(
                "Entry {number} only carries the change of entry {cause} into this version. "
                "Withdraw that one, or change the version again.",
                number=number,
                cause=follows,
            )
        )
    outcome_of = track_effects(site_data, governed_times(site_data))
    entry = site_data.append(EntryWithdrawn(number=number), authorship)
    further = replace(authorship, seen=None, attachment=None)

    def withdraw_where(chosen: Callable[[Entry], bool]) -> None:
        for other in [
            e for e in site_data.journal.standing if e.change.kind == "plan" and chosen(e)
        ]:
            site_data.append(EntryWithdrawn(number=other.number), further)

    dates = _dates_of_version(before, date) if cancels else set()
    withdraw_where(lambda other: plan_of(other).effective in dates)
    timeline = Timeline.replayed(site_data.journal)
    if timeline is None:
        raise Conflict(msg("This is the site's only plan. Apply another in its place."))
    gone = site_data.journal.withdrawn
    withdraw_where(
        lambda other: (
            (cause := applied_in(other).follows) is not None
            and (cause in gone or plan_of(other).effective not in timeline.versions)
        )
    )
    carry_over(site_data, timeline, entry, further)
    refuse_reinterpretation(site_data, before)
    follow_reading_times(site_data, before, further)
    return Recorded(entry=entry.number, **dict(outcome_of(entry)))


def _dates_of_version(journal: Journal, date: Instant) -> set[Instant]:
    """Its date of effect, and those that it was moved from."""
    dates = {date}
    for entry in reversed(journal.standing):
        moved_from = applied_in(entry).moved_from if entry.change.kind == "plan" else None
        if moved_from is not None and plan_of(entry).effective in dates:
            dates.add(moved_from)
    return dates - {plan.effective for plan in journal.plans} | {date}


def keep_earlier_time(site_data: SiteData, edit: PlanEdit, authorship: Authorship) -> None:
    """The first version also covers earlier data, which a change from a date must leave alone."""
    entry, first = site_data.journal.versions[0]
    date = first.instant(edit.effective_from) if edit.effective_from else LAST_INSTANT
    if date <= first.effective and governed_times(site_data)[0] <= min(date, now() - 1):
        own_keys = {"version": f"{first.version}-0", "effective_from": None}
        written, plan = redrafted(entry, content_of(applied_in(entry)), own_keys)
        change = PlanApplied(version=plan.version, text=written.text, profiles=written.profiles)
        store_version(site_data, change, plan, replace(authorship, attachment=None))


def _held(journal: Journal, date: Instant) -> tuple[Entry, Data]:
    entry = journal.entry_at(date)
    return entry, content_of(applied_in(entry))


def _patched(content: Data, edit: PlanEdit) -> Data:
    changes = {key: value for key, value in edit.changes.items() if key not in OWN_KEYS}
    if PROFILES in changes:
        raise BadField("changes", msg("Give device profiles beside the changes, not among them."))
    own = content.get(PROFILES, {}) | dict(edit.profiles)
    profiles = {name: text for name, text in own.items() if text is not None}
    changed: Data = patched(content, changes | {PROFILES: None})
    return changed | ({PROFILES: profiles} if profiles else {})


def _date_of(journal: Journal, edit: PlanEdit) -> Instant:
    """The date of effect of the version that the edit mends or begins."""
    if edit.effective_from is None:
        if edit.mends is None:
            return journal.plan_at(now()).effective
        applied_in(journal.entry(edit.mends))
        date = plan_of(journal.entry(edit.mends)).effective
        if date not in (plan.effective for plan in journal.plans):
            raise Conflict(msg("The version of entry {entry} no longer holds.", entry=edit.mends))
        return date
    if edit.always or edit.mends is not None:
        raise BadField("effective_from", msg("A change holds either from a date, or as a mend."))
    # The first version also covers the time before its own date.
    return max(to_instant(edit.effective_from, journal.zone), journal.plans[0].effective)


def own_keys_for(journal: Journal, base: Entry, date: Instant, edit: PlanEdit) -> Data:
    """The name and the date of the version that begins at `date`, if that is a new one."""
    own = {key: as_data(value) for key, value in edit.changes.items() if key in OWN_KEYS}
    if date == plan_of(base).effective:
        return own
    names = {plan.version for plan in journal.plans}
    name = own.get("version") or _following(journal.plans[-1].version, names)
    return {
        "version": name,
        "effective_from": f"{to_datetime(date, journal.zone):%Y-%m-%d %H:%M}".removesuffix(
            " 00:00"
        ),
    }


def _following(name: str, taken: set[str]) -> str:
    """V1.0 is followed by V1.1."""
    while name in taken:
        found = re.fullmatch(r"(.*?)(\d{1,9})(\D*)", name, re.DOTALL)
        name = f"{found[1]}{int(found[2]) + 1}{found[3]}" if found else f"{name}-2"
    return name


def _moved(journal: Journal, old: Instant, new: Instant) -> Instant:
    for other in journal.plans:
        if other.effective != old and min(old, new) <= other.effective <= max(old, new):
            cause = msg(
                "A version cannot move to or past another. {version} holds from {date}.",
                version=other.version,
                date=when(other.effective, journal.zone),
            )
            raise BadField("effective_from", cause)
    return old
