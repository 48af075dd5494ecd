"""Moving an accounting unit, with its history, into a new member of its park."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from functools import partial
from math import isclose

from pydantic import BaseModel, ConfigDict, Field

from accounting.plans.accounting_units import known_unit
from carbonmeter.accounts.caller import Caller
from carbonmeter.changes.effects import Baseline, Effect
from carbonmeter.changes.plan_edits import PlanEdit, keep_earlier_time, own_keys_for
from carbonmeter.changes.plan_storing import (
    applied_in,
    governed_times,
    redrafted,
    refuse_reinterpretation,
    store_version,
)
from carbonmeter.changes.plan_timeline import PROFILES, content_of
from carbonmeter.errors import BadField, Conflict
from carbonmeter.journal.entries import Entry, PlanApplied, UnitMoved
from carbonmeter.journal.journal import Journal, plan_of
from carbonmeter.journal.month_records import first_day
from carbonmeter.journal.month_states import last_step, steps_by_month
from carbonmeter.journal.naming import point_name
from carbonmeter.parks.new_members import (
    FirstAccount,
    first_open_year,
    inherited_month_end,
    making_member,
)
from carbonmeter.parks.unit_history import CopiedHistory, copy_history
from carbonmeter.parks.unit_plans import UnitDivision
from carbonmeter.site_data.snapshot import Authorship, SiteData
from carbonmeter.store.database import Database
from carbonmeter.vocabulary.both_languages import Told
from monitoring_plans.editing import rewritten
from monitoring_plans.errors import suggest
from monitoring_plans.messages import Message, listed, msg, sentences
from monitoring_plans.plan_data import data_of
from monitoring_plans.times import add_months, to_datetime, to_instant


class UnitMove(BaseModel):
    model_config = ConfigDict(
        extra="forbid", use_attribute_docstrings=True, str_strip_whitespace=True
    )

    accounting_unit: str = Field(max_length=500)
    name: str = Field(default="", max_length=200)
    """Of the new member. The unit's by default."""
    site: str = Field(default="", max_length=200)
    """Its id. Made from the name by default."""
    points: list[str] = Field(default=[], max_length=1000)
    """Further points to take along, such as its product."""
    copy_shared: bool = False
    """Consent that points which others need too are copied, with all their readings."""
    account: FirstAccount | None = None


class MovingPoint(BaseModel):
    id: str
    name: str
    used_by: list[str] = []


class MovedUnit(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True, serialize_by_alias=True)

    site: str
    name: str
    start: datetime | None = Field(serialization_alias="from")
    """From when the park counts the member: after its last closed year. Null for all time."""
    sources: list[str]
    points: list[MovingPoint]
    shared: list[MovingPoint]
    """Those of the points that the park keeps too, with the other units that use them."""
    unclaimed: list[MovingPoint]
    """The park's points that no source needs, which may be given as `points`."""
    readings: int
    entries: int
    files: list[str]
    withheld_files: list[str]
    """They hold, or may hold, something of a neighbour, and stay with the park alone."""
    effects: list[Effect]
    """The park's total in each year."""
    notes: list[Told]
    account: str | None
    entry: int | None
    """In the park's journal. Null when nothing was stored."""


def move_unit(
    database: Database,
    group: str,
    move: UnitMove,
    caller: Caller,
    authorship: Authorship,
    preview: bool = False,
) -> MovedUnit:
    """The park keeps its own copy of the past, on which its closed years rest."""
    if not preview:
        authorship.require_reason()
    name = move.name or move.accounting_unit
    with making_member(database, group, name, move.site, caller, authorship, preview) as making:
        park, before, site = making.group, making.group.journal, making.member.journal.site
        park.refuse_lost_update((), authorship.seen, "plan")
        division = _division(before, move)
        if division.shared and not (move.copy_shared or preview):
            raise BadField("copy_shared", _about_shared(before, division))
        baseline, start = Baseline.of(park, *governed_times(park)), first_open_year(before)
        plan_for = partial(_member_version, before, division, site, name)
        copied = copy_history(park, making.member, division.points, plan_for)
        # It needs no further rights: both plans hold only what the park's held already.
        further = replace(authorship, seen=None, attachment=None, vetting=None)
        _take_out(park, division, site, start, further)
        effects = [baseline.effect(year) for year in baseline.before]
        _refuse_other_total(effects)
        change = UnitMoved(
            unit=division.unit,
            group=group,
            member=site,
            start=start,
            points=sorted(division.points),
        )
        versions = list(range(before.number + 1, park.journal.number + 1))
        entry = park.append(
            change.model_copy(update={"versions": versions}), replace(authorship, seen=None)
        )
        copied.member.append(_as_received(change, copied), further)
        return MovedUnit(
            site=site,
            name=name,
            start=start,
            sources=division.sources,
            points=_named(before, sorted(division.points)),
            shared=_named(before, sorted(division.shared), division),
            unclaimed=_named(before, division.unclaimed),
            readings=copied.readings,
            entries=len(copied.numbers),
            files=[file.name for own in copied.member.journal.entries for file in own.files],
            withheld_files=[file.name for files in copied.withheld.values() for file in files],
            effects=effects,
            notes=[Told(told=note) for note in _notes(before, division, effects)],
            account=making.grant_rights(move.account),
            entry=None if preview else entry.number,
        )


def _division(journal: Journal, move: UnitMove) -> UnitDivision:
    unit = known_unit(journal.bound_plans, move.accounting_unit)
    known = {name for plan in journal.plans for name in plan.points}
    for name in set(move.points) - known:
        cause = msg("There is no point {point!r}.", point=name[:100])
        raise BadField("points", sentences(cause, suggest(name[:100], known)))
    if any(plan.generating_units for plan in journal.plans):
        raise Conflict(msg("A station reports its generating units together, as one site."))
    if unit not in (source.accounting_unit for source in journal.bound_plans[-1].sources.values()):
        raise Conflict(msg("{unit!r} has no source in the latest plan to move.", unit=unit))
    return UnitDivision(journal.bound_plans, unit, move.points)


def _member_version(
    park: Journal, division: UnitDivision, site: str, name: str, entry: Entry
) -> PlanApplied:
    """Written anew, since the park's comments may speak of neighbours."""
    applied, plan = applied_in(entry), plan_of(entry)
    bound = dict(zip((e.number for e, _ in park.versions), park.bound_plans, strict=True))
    written = data_of(applied.text) | {PROFILES: applied.profiles}
    data = division.for_member(written, plan, bound.get(entry.number))
    data = {
        key: own for key, own in (data | {"site": site, "entity": {"name": name}}).items() if own
    }
    data |= inherited_month_end(park, _first_month_to_submit(park))
    profiles = data.pop(PROFILES, {})
    for device, settings in data.get("devices", {}).items():
        # A broker drops one of two connections with the same client id.
        if "client_id" in settings and device in division.shared_devices:
            data["devices"][device] = settings | {
                "client_id": f"{settings['client_id']}-{park.number}"
            }
    return PlanApplied(
        version=applied.version,
        text=rewritten("", data),
        profiles=profiles,
        moved_from=applied.moved_from,
    )


def _first_month_to_submit(park: Journal) -> datetime:
    """What the park has approved or closed is not asked of the member again."""
    plan, steps = park.plans[-1], steps_by_month(park.entries)
    approved = (month for month, own in steps.items() if last_step(own, "approval"))
    starts = [plan.month_end.start, first_open_year(park)]
    starts += (add_months(first_day(month), 1) for month in approved)
    return to_datetime(max((plan.instant(own) for own in starts if own), default=0), park.zone)


def _take_out(
    park: SiteData, division: UnitDivision, site: str, start: datetime | None, signed: Authorship
) -> None:
    """From `start` on, each version has the member in place of the unit."""
    before, item = park.journal, {"site": site, "from": f"{start:%Y-%m-%d}"} if start else site
    keep_earlier_time(park, PlanEdit({}, start), signed)
    journal = park.journal
    first = journal.plans[0].effective if start is None else to_instant(start)
    for (entry, plan), bound in zip(journal.versions, journal.bound_plans, strict=True):
        if plan.effective >= first or plan is journal.plan_at(first):
            content = division.for_park(content_of(applied_in(entry)), bound)
            content["members"] = [*content.get("members", ()), item]
            own_keys = own_keys_for(journal, entry, max(plan.effective, first), PlanEdit({}))
            written, fresh = redrafted(entry, content, own_keys)
            change = PlanApplied(
                version=fresh.version, text=written.text, profiles=written.profiles
            )
            store_version(park, change, fresh, signed)
    refuse_reinterpretation(park, before)


def _refuse_other_total(effects: list[Effect]) -> None:
    for own in effects:
        if not isclose(own.before_tco2e, own.after_tco2e, rel_tol=1e-9, abs_tol=1e-6):
            raise Conflict(
                msg(
                    "The move would change the total of {year} from {before:,.2f} to {after:,.2f} "
                    "tCO2e, so nothing was moved. If a member names the park as the counterparty "
                    "of this unit's power or heat, remove that first, and name the new member "
                    "afterwards.",
                    year=own.year,
                    before=own.before_tco2e,
                    after=own.after_tco2e,
                )
            )


def _as_received(change: UnitMoved, copied: CopiedHistory) -> UnitMoved:
    withheld = {
        copied.numbers[number]: [file.sha256 for file in files]
        for number, files in copied.withheld.items()
    }
    versions = [e.number for e in copied.member.journal.entries if e.change.kind == "plan"]
    received = {"versions": versions, "copied_from": list(copied.numbers), "withheld": withheld}
    return change.model_copy(update=received)


def _named(
    journal: Journal, points: list[str], division: UnitDivision | None = None
) -> list[MovingPoint]:
    return [
        MovingPoint(
            id=name,
            name=point_name(journal, name),
            used_by=division.other_users(name) if division else [],
        )
        for name in points
    ]


def _about_shared(journal: Journal, division: UnitDivision) -> Message:
    return msg(
        "The rest of the park needs these points too: {points}. Agree to copy them, so that the "
        "member sees all their readings and each side keeps its own from then on, or first give "
        "the unit points of its own.",
        points=listed(journal.plans[-1].named_point(name) for name in sorted(division.shared)),
    )


def _notes(before: Journal, division: UnitDivision, effects: list[Effect]) -> Iterator[Message]:
    latest = before.plans[-1]
    yield msg(
        "From now on, this enterprise's figures are entered at the member. The park no longer "
        "counts what is entered for it here. Alerts, watched folders and certificates stay with "
        "the park."
    )
    if months := [month for effect in effects for month in effect.months_reopened]:
        yield msg(
            "These months keep their totals, but are made up otherwise, so they must be submitted "
            "and approved again: {months}.",
            months=listed(months),
        )
    if division.shared:
        yield _about_shared(before, division)
    if devices := division.shared_devices:
        yield msg(
            "Both sites will read {devices}, each for its own points.",
            devices=listed(map(latest.named_device, sorted(devices))),
        )
    wired = {latest.points[name].device for name in division.points & latest.points.keys()}
    if devices := {name for name in wired if name and latest.devices[name].protocol == "mqtt"}:
        yield msg(
            "The member subscribes to {devices} anew. Move while its collector is running, since "
            "messages that the broker keeps for the park's session do not reach the member.",
            devices=listed(map(latest.named_device, sorted(devices))),
        )
    if areas := division.divided_areas(before.bound_plans[-1]):
        yield msg(
            "These areas also take from other enterprises, and lose this one's part: {areas}.",
            areas=listed(map(latest.named_area, areas)),
        )
