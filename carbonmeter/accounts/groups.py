"""What rights on a group give on its members, and what needs rights on both."""

from collections.abc import Iterator
from dataclasses import replace

from carbonmeter.accounts.caller import Caller, Forbidden, Span
from carbonmeter.clock import LAST_INSTANT
from carbonmeter.errors import Conflict
from carbonmeter.journal.journal import Journal
from carbonmeter.site_data.snapshot import SiteData, load_journal
from carbonmeter.store.database import Database
from carbonmeter.store.session import Session
from monitoring_plans.messages import msg

_ALWAYS: Span = (-LAST_INSTANT, LAST_INSTANT)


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
        members = list(_members(load_journal(session, group)))
    except Conflict:  # A journal that cannot be read gives no rights.
        return
    for member, (start, end) in members:
        shared = max(start, span[0]), min(end, span[1])
        if shared[0] < shared[1]:
            yield member, shared
            yield from _held(session, member, shared, (*above, group))


def _members(journal: Journal) -> Iterator[tuple[str, Span]]:
    plans = journal.plans
    changes = [plan.effective for plan in plans[1:]]
    for plan, first, last in zip(
        plans, [_ALWAYS[0], *changes], [*changes, _ALWAYS[1]], strict=False
    ):
        for member in getattr(plan, "members", ()):
            yield member.site, (first, last)
