"""Work on every site, shared among any number of processes."""

from collections.abc import Callable, Iterable, Iterator

from accounting.groups.holdings import memberships
from accounting.groups.spans import Span
from carbonmeter.errors import Conflict
from carbonmeter.journal.journal import Journal
from carbonmeter.site_data.snapshot import load_journal
from carbonmeter.store.database import Database
from carbonmeter.store.journal import active_names
from carbonmeter.store.locks import is_held
from carbonmeter.store.session import Session
from monitoring_plans.errors import InputError, message_of
from monitoring_plans.messages import Message, msg, placed, sentences
from monitoring_plans.plan import BEGINNING, FOR_EVER

_ALWAYS = Span(BEGINNING, FOR_EVER)


def load_sites(session: Session, sites: Iterable[str]) -> dict[str, Journal | Message]:
    """Each site's journal with its plans bound, or else why it cannot be loaded."""
    loaded: dict[str, Journal | Message] = {}
    for site in sites:
        try:
            loaded[site] = journal = load_journal(session, site)
            if not journal.bound_plans:
                loaded[site] = msg("The site {site!r} has no plan in force.", site=site)
        except Conflict as error:
            loaded[site] = error.message
    return loaded


def held_sites(
    session: Session, group: Journal, span: Span = _ALWAYS, above: tuple[str, ...] = ()
) -> Iterator[tuple[Journal, Span]]:
    """A group's members at any depth, each with a time in which it is held."""
    path = (*above, group.site)
    for site, start, end in memberships(group.plans):
        if site not in path and (shared := span & (start, end)):
            member = load_sites(session, [site])[site]
            if isinstance(member, Journal):
                yield member, shared
                yield from held_sites(session, member, shared, path)


def for_each_site(database: Database, work: Callable[[str], int | None], *locks: str) -> int:
    """The sum of what the work returns. One site's fault stops no other.

    A site is passed over if it is archived, or while another process holds one of its `locks`.
    """
    with database.reading() as session:
        sites = active_names(session)
    total, faults = 0, []
    for site in sites:
        try:
            if not any(is_held(database, f"{lock}/{site}") for lock in locks):
                total += work(site) or 0
        except Exception as error:  # Raised again below.
            faults.append(placed(site, message_of(error)))
    if faults:
        raise InputError(sentences(*faults))
    return total
