"""A stored site's months, as month-end sees them."""

from typing import NamedTuple

from accounting.groups.holdings import memberships
from accounting.statement import Statement
from carbonmeter.journal.entries import Entry
from carbonmeter.journal.month_records import first_day
from carbonmeter.journal.month_states import MonthState, states_of, steps_by_month
from carbonmeter.site_data.every_site import load_sites
from carbonmeter.site_data.snapshot import SiteData
from monitoring_plans.messages import Message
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
    """Those of a group's direct members that nobody has approved or returned, oldest first."""
    held, zone = memberships(site_data.journal.plans), site_data.journal.zone
    journals = load_sites(site_data.session, {own.site for own in held})
    found = {}
    for site, start, end in held:
        journal = journals[site]
        if isinstance(journal, Message) or not (plan := journal.plan_at(as_of)).month_end.enabled:
            continue
        for month, (*_, last) in steps_by_month(journal.entries).items():
            first, after = (to_instant(add_months(first_day(month), n), zone) for n in (0, 1))
            if last.change.kind == "submission" and first < end and start < after:
                name = str(plan.entity.get("name") or site)
                found[site, month] = MemberSubmission(site, name, month, last)
    return sorted(found.values(), key=lambda own: own.entry.at)
