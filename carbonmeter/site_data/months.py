"""A stored site's months, as month-end sees them."""

from collections.abc import Iterator
from typing import NamedTuple

from accounting.groups.spans import Span
from accounting.statement import Period, Statement
from carbonmeter.journal.entries import Entry
from carbonmeter.journal.journal import Journal
from carbonmeter.journal.month_records import first_day
from carbonmeter.journal.month_states import MonthState, states_of, steps_by_month
from carbonmeter.site_data.every_site import held_sites
from carbonmeter.site_data.snapshot import SiteData
from monitoring_plans.times import Instant, add_months, to_datetime, to_instant


class MemberSubmission(NamedTuple):
    site: str
    name: str
    month: str
    entry: Entry


def month_states(
    site_data: SiteData, year: int, as_of: Instant, statement: Statement | None = None
) -> list[MonthState]:
    """The ended months that month-end covers, January first. None of a closed year is late.

    `statement` is the whole year's, from today's records. Without it, it is calculated if need be.
    """
    journal = site_data.journal
    states = states_of(site_data.year_records(year, as_of, statement), journal.entries)
    if journal.closings(year):
        return [state.model_copy(update={"late": False}) for state in states]
    return states


def last_months_year(site_data: SiteData, as_of: Instant) -> int:
    return add_months(to_datetime(as_of, site_data.journal.zone), -1).year


def members_submissions(site_data: SiteData, as_of: Instant) -> list[MemberSubmission]:
    """Those of a group's members that nobody has approved or returned, oldest first."""
    found = {}
    for journal, span in held_sites(site_data.session, site_data.journal):
        if not (plan := journal.plan_at(as_of)).month_end.enabled:
            continue
        for month, (*_, last) in steps_by_month(journal.entries).items():
            if last.change.kind == "submission" and _is_held(site_data, month, span):
                name = plan.entity_name
                found[journal.site, month] = MemberSubmission(journal.site, name, month, last)
    return sorted(found.values(), key=lambda own: own.entry.at)


def members_month_states(
    site_data: SiteData, year: int, as_of: Instant
) -> Iterator[tuple[Journal, list[MonthState]]]:
    """Each member of a group, with the ended months of a year in which it is held."""
    whole = Span(*Period.year(year).bounds(site_data.journal.zone))
    held: dict[str, tuple[Journal, list[Span]]] = {}
    for journal, span in held_sites(site_data.session, site_data.journal, whole):
        held.setdefault(journal.site, (journal, []))[1].append(span)
    for journal, spans in held.values():
        states = month_states(SiteData(site_data.session, journal), year, as_of)
        yield journal, [s for s in states if any(_is_held(site_data, s.month, o) for o in spans)]


def _is_held(group: SiteData, month: str, span: Span) -> bool:
    first, zone = first_day(month), group.journal.zone
    return bool(span & (to_instant(first, zone), to_instant(add_months(first, 1), zone)))
