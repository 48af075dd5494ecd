"""What rights on a group give on its members, and what needs rights on both."""

from collections.abc import Iterator
from dataclasses import replace

from accounting.groups.holdings import memberships
from accounting.groups.spans import Span
from accounting.statement import Period
from carbonmeter.accounts.caller import Caller, Forbidden
from carbonmeter.errors import Conflict
from carbonmeter.site_data.frozen import closed_in
from carbonmeter.site_data.snapshot import SiteData, load_journal
from carbonmeter.store.database import Database
from carbonmeter.store.session import Session
from monitoring_plans.messages import msg
from monitoring_plans.plan import BEGINNING, FOR_EVER

_ALWAYS = Span(BEGINNING, FOR_EVER)


def as_group_of(database: Database, caller: Caller, site: str) -> Caller:
    """The caller, with the times in which one of its groups holds the site."""
    with database.reading() as session:
        held = (found for group in caller.sites or () for found in _held(session, group, _ALWAYS))
        return replace(caller, held=tuple(found for found in held if found[0] == site))


def require_members(site_data: SiteData, caller: Caller, span: Span = _ALWAYS) -> None:
    """For what holds the members' own records, such as a group's evidence pack."""
    if caller.sites is None:
        return
    for member, _ in _held(site_data.session, site_data.journal.site, span):
        _require_member(caller, member)


def require_members_of_year(site_data: SiteData, caller: Caller, year: int) -> None:
    """Those of today's plan, and any that a closing of the year holds."""
    journal = site_data.journal
    require_members(site_data, caller, Span(*Period.year(year).bounds(journal.zone)))
    for entry in journal.closings(year):
        for member in closed_in(entry).members:
            _require_member(caller, member)


def _require_member(caller: Caller, member: str) -> None:
    if not caller.may_see(member):
        raise Forbidden(
            msg(
                "This holds the members' own records, so it needs an account for every "
                "member too. Yours is not for {site!r}.",
                site=member,
            )
        )


def _held(
    session: Session, group: str, span: Span, above: tuple[str, ...] = ()
) -> Iterator[tuple[str, Span]]:
    """The members at any depth, each with a time in which it is held."""
    if group in above:
        return
    try:
        members = memberships(load_journal(session, group).plans)
    except Conflict:  # A journal that cannot be read gives no rights.
        return
    for member, start, end in members:
        if shared := span & (start, end):
            yield member, shared
            yield from _held(session, member, shared, (*above, group))
