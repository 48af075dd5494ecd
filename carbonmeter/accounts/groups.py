"""What rights on a group give on its members, and what needs rights on both."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime

from accounting.groups.holdings import memberships
from accounting.groups.spans import Span
from accounting.hours.grid import month_bounds
from accounting.statement import Period
from carbonmeter.accounts.caller import Caller, Forbidden
from carbonmeter.journal.journal import Journal
from carbonmeter.site_data.every_site import held_sites, load_sites
from carbonmeter.site_data.frozen import closed_in
from carbonmeter.site_data.snapshot import SiteData, load_journal
from carbonmeter.store.database import Database
from carbonmeter.store.journal import site_names
from carbonmeter.store.session import Session
from monitoring_plans.messages import msg


def as_group_of(database: Database, caller: Caller, site: str) -> Caller:
    """The caller, with the times in which one of its groups holds the site."""
    with database.reading() as session:
        held = _held(session, caller.sites or ())
        return replace(caller, held=tuple(found for found in held if found[0] == site))


def require_members_of_year(site_data: SiteData, caller: Caller, year: int) -> None:
    """For a group's evidence pack, which holds the members' own records.

    A member's pack is of its whole year. So it brings every site that it held at any time of that
    year, under today's plan or under a closing, even while the group did not hold it.
    """
    seen = {(site_data.journal.site, site_data.journal.number)}
    waiting = [site_data.journal] if caller.sites is not None else []
    while waiting:
        journal = waiting.pop()
        span = Span(*Period.year(year).bounds(journal.zone))
        held: list[tuple[str, int | None]] = [
            (site, None) for site, start, end in memberships(journal.plans) if span & (start, end)
        ]
        for entry in journal.closings(year):
            held += ((site, own.entry) for site, own in closed_in(entry).members.items())
        for site, last_entry in held:
            _require_member(caller, site)
            member = load_journal(site_data.session, site)
            member = member.up_to(last_entry or member.number)
            if member.versions and (site, member.number) not in seen:
                seen.add((site, member.number))
                waiting.append(member)


def require_whole_months(
    site_data: SiteData, caller: Caller, period: Period, as_of: datetime | None = None
) -> None:
    """For a group's figures by source. Without rights on a member, they are known by the month.

    Former members count too, since an analysis also shows the period that it compares with.
    """
    journal = site_data.journal
    if caller.sites is None or not journal.is_group:
        return
    edges = period.bounds(journal.zone)
    if as_of is None and all(month_bounds(edge, journal.zone)[0] == edge for edge in edges):
        return
    if not all(caller.may_see(site) for site, _ in _held(site_data.session, [journal.site])):
        raise Forbidden(
            msg(
                "A group's account sees its members' sources by whole months, as of now. Choose "
                "whole months or a year, or use an account that is for every member too."
            )
        )


def refuse_tenant(session: Session, caller: Caller) -> None:
    """For adding a site: by the ids that are taken, a tenant could find out its neighbours."""
    others = (site for site in site_names(session) if not caller.may_see(site))
    if any(caller.may_see(site) for site, _ in _held(session, others)):
        raise Forbidden(
            msg("A member's account cannot add a site. Ask an admin who is also for its group.")
        )


def _require_member(caller: Caller, member: str) -> None:
    if not caller.may_see(member):
        raise Forbidden(
            msg(
                "This holds the members' own records, so it needs an account for every "
                "member too. Yours is not for {site!r}.",
                site=member,
            )
        )


def _held(session: Session, groups: Iterable[str]) -> Iterator[tuple[str, Span]]:
    """Their members at any depth. A journal that cannot be read gives no rights."""
    for group in load_sites(session, groups).values():
        if isinstance(group, Journal):
            yield from ((member.site, span) for member, span in held_sites(session, group))
