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


def member_journals(session: Session, group: Journal) -> dict[str, Journal]:
    """Of every site that a group has ever named, through other groups too."""
    found: dict[str, Journal] = {}
    level = [group]
    while named := {m.site for own in level for plan in own.plans for m in plan.members}:
        digests = stored.head_digests(session, sorted(named - found.keys() - {group.site}))
        level = [
            known
            if (known := _journals.get(site)) and known.digest == digest
            else load_journal(session, site)
            for site, digest in digests.items()
        ]
        found |= {journal.site: journal for journal in level}
    return found
