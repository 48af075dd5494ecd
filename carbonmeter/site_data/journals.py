"""Each site's journal, kept between snapshots."""

from pydantic import ValidationError

from carbonmeter.errors import Conflict
from carbonmeter.journal.journal import Journal, unreadable_entry
from carbonmeter.store import journal as stored
from carbonmeter.store.session import Session

_journals: dict[str, Journal] = {}


def load_journal(session: Session, site: str) -> Journal:
    """Entries are only added, so only those since the last load are fetched."""
    head, known = stored.head(session, site), _journals.get(site, Journal(site))
    if head is None:
        return Journal(site)
    if head[1] != known.digest:
        lines = stored.lines(session, site, known.number)
        try:
            if lines and lines[0].digest == known.digest:
                known = known.extended(lines[1:])
            else:
                known = Journal(site).extended(stored.lines(session, site))
        except ValidationError:
            raise Conflict(unreadable_entry(site)) from None
        _journals[site] = known
    return known
