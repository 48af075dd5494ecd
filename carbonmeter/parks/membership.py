"""Adding a new or an existing site to a group, and ending a membership."""

from dataclasses import replace
from datetime import datetime
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from accounting.plans.binding import check_plan
from accounting.standards import STANDARDS
from carbonmeter.accounts.caller import Caller
from carbonmeter.changes.effects import Effect
from carbonmeter.changes.plan_edits import PlanEdit, edit_versions
from carbonmeter.changes.plan_storing import applied_in, store_version
from carbonmeter.changes.plan_timeline import content_of
from carbonmeter.clock import now, year_of
from carbonmeter.errors import BadField, Conflict, NotFound
from carbonmeter.guided_start.answers import MOST_SOURCES, ShortText, SourceAnswer, StartAnswers
from carbonmeter.guided_start.first_plan import first_plan
from carbonmeter.journal.entries import PlanApplied
from carbonmeter.journal.journal import Journal
from carbonmeter.parks.new_members import (
    FirstAccount,
    first_open_year,
    inherited_month_end,
    making_member,
)
from carbonmeter.parks.templates import standard_named, template_sources
from carbonmeter.site_data.snapshot import Authorship, SiteData
from carbonmeter.store.database import Database
from monitoring_plans.editing import edited
from monitoring_plans.errors import suggest
from monitoring_plans.loader import PlanText
from monitoring_plans.messages import Language, Words, msg, sentences
from monitoring_plans.plan import Plan
from monitoring_plans.plan_data import Data
from monitoring_plans.times import YEARS, to_datetime, to_instant, when


class NewMember(BaseModel):
    model_config = ConfigDict(
        extra="forbid", use_attribute_docstrings=True, str_strip_whitespace=True
    )

    name: ShortText
    site: ShortText = ""
    """Its id. Made from the name by default."""
    standard: ShortText = ""
    """The group's by default."""
    year: int | None = Field(default=None, ge=YEARS[0], le=YEARS[-1])
    """The first in which it counts. This one by default."""
    province: ShortText
    """As in the guided start. It gives the grid's factor."""
    sources: Annotated[list[ShortText | SourceAnswer], Field(max_length=MOST_SOURCES)]
    """Each an offer of the template, or a whole answer as in the guided start."""
    power_from: ShortText = ""
    """The group or the member that it buys its electricity from, if not the grid."""
    heat_from: ShortText = ""
    """The same for its steam and hot water."""
    output_value: bool = False
    """Whether it also enters its output value each month, for its intensity."""
    language: Language = "zh"
    """Of the names that its plan is given."""
    account: FirstAccount | None = None


class MembershipChange(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    site: str
    name: str
    account: str | None = None
    effects: list[Effect]
    """On the group's total."""
    entry: int | None
    """In the group's journal. Null when nothing was stored."""


def add_member(
    database: Database,
    group: str,
    asked: NewMember,
    caller: Caller,
    authorship: Authorship,
    preview: bool = False,
) -> MembershipChange:
    """The site, its plan, its place in the group and its first account, or none of them."""
    with making_member(database, group, asked.name, asked.site, caller, authorship, preview) as new:
        journal = new.group.journal
        year = asked.year or year_of(now(), journal.zone)
        written = _first_plan(journal, asked, new.member.journal.site, year)
        plan = check_plan(written)
        first = PlanApplied(version=plan.version, text=written.text)
        store_version(new.member, first, plan, replace(authorship, attachment=None))
        joined = join(new.group, plan.site, datetime(year, 1, 1), authorship, preview)
        return joined.model_copy(update={"account": new.grant_rights(asked.account)})


def join(
    group: SiteData, site: str, start: datetime | None, authorship: Authorship, preview: bool
) -> MembershipChange:
    """By default from after the group's last closed year. The caller has rights on both sites."""
    journal = group.journal
    group.other(site)
    start = start or first_open_year(journal)
    item = {"site": site, "from": _written(journal, start, "from")} if start else site
    if item in (items := _items(journal)):
        raise Conflict(msg("{site!r} is a member already.", site=site))
    return _stored(group, site, [*items, item], authorship, preview)


def end_membership(
    group: SiteData, site: str, until: datetime, authorship: Authorship, preview: bool
) -> MembershipChange:
    """One that ends as it begins is removed. The site itself goes on."""
    if not preview:
        authorship.require_reason()
    journal, plan = group.journal, group.journal.plans[-1]
    places = [n for n, member in enumerate(plan.members) if member.site == site]
    if not places:
        unknown = msg("{site!r} is not a member.", site=site[:100])
        raise NotFound(sentences(unknown, suggest(site[:100], (m.site for m in plan.members))))
    place, items = max(places, key=lambda n: plan.member_span(plan.members[n])), _items(journal)
    start, end = plan.member_span(plan.members[place])[0], to_instant(until, journal.zone)
    if end < start:
        cause = msg("It is a member only from {date}.", date=when(start, journal.zone))
        raise BadField("until", cause)
    item = items[place] if isinstance(items[place], dict) else {"site": site}
    assert isinstance(item, dict)
    items[place : place + 1] = [item | {"until": _written(journal, until, "until")}] * (end > start)
    return _stored(group, site, items, authorship, preview)


def _items(journal: Journal) -> list[Data | str]:
    return list(content_of(applied_in(journal.versions[-1][0])).get("members", ()))


def _written(journal: Journal, moment: datetime, field: str) -> str:
    local = to_datetime(to_instant(moment, journal.zone), journal.zone)
    if local.minute or local.second or local.microsecond:
        raise BadField(field, msg("Give a date, or a whole hour."))
    return f"{local:%Y-%m-%d %H:%M}".removesuffix(" 00:00")


def _stored(
    group: SiteData, site: str, items: list[Data | str], authorship: Authorship, preview: bool
) -> MembershipChange:
    """A membership has its own dates, so it is written into every version."""
    edit = PlanEdit(
        {"members": items or None}, mends=group.journal.versions[-1][0].number, always=True
    )
    applied = edit_versions(group, edit, authorship)
    return MembershipChange(
        site=site,
        name=group.other(site).journal.plans[-1].entity_name,
        effects=applied.effects,
        entry=None if preview else applied.entry,
    )


def _first_plan(journal: Journal, asked: NewMember, site: str, year: int) -> PlanText:
    group = journal.plans[-1]
    standard = standard_named(asked.standard or group.standard)
    if not asked.sources:
        raise BadField("sources", msg("Tick at least one."))
    usual = {own.offer: own for _, own in template_sources(standard, asked.language)}
    for name in (own for own in asked.sources if isinstance(own, str) and own not in usual):
        unknown = msg("{name!r} is not one of the choices.", name=name)
        raise BadField("sources", sentences(unknown, suggest(name, usual)))
    answers = StartAnswers(
        standard=standard.name,
        name=asked.name,
        year=year,
        province=asked.province,
        sources=[usual[own] if isinstance(own, str) else own for own in asked.sources],
        language=asked.language,
    )
    written = first_plan(answers, site)
    changes: Data = {
        "timezone": group.timezone.key,
        "sources": _counterparties(group, asked, written),
    }
    if asked.output_value:
        name = Words("工业总产值", "Output value").of(asked.language)
        point = {"name": name, "kind": "amount", "unit": "万元", "every": "1 month"}
        changes |= {"points": {"output-value": point}, "products": ["output-value"]}
    changes |= inherited_month_end(journal, datetime(year, 1, 1))
    return PlanText(edited(written.text, changes))


def _counterparties(group: Plan, asked: NewMember, written: PlanText) -> Data:
    plan, found = check_plan(written), Data()
    sellers = [group.site, *(member.site for member in group.members)]
    methods = {
        name: STANDARDS[plan.standard].uses[s.method].method for name, s in plan.sources.items()
    }
    for field, carrier in (("power_from", "electricity"), ("heat_from", "heat")):
        if seller := getattr(asked, field):
            if seller not in sellers:
                unknown = msg("{site!r} is not a member.", site=seller)
                raise BadField(field, sentences(unknown, suggest(seller, sellers)))
            bought = [n for n, own in methods.items() if own.carrier == carrier and own.sign > 0]
            if not bought:
                raise BadField(field, msg("Tick that it buys this, or name no seller."))
            found |= {name: {"counterparty": seller} for name in bought}
    return found
