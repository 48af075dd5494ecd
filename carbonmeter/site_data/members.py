"""A group's members as the database holds them, all in the group's own snapshot."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from accounting.engine import Calculation
from accounting.groups import GroupSite
from accounting.groups.holdings import Holdings
from accounting.groups.spans import Span
from accounting.history import History
from accounting.plans.binding import BoundPlan
from accounting.statement import Period, Statement
from carbonmeter.journal.entries import MemberCounted
from carbonmeter.journal.journal import Journal
from carbonmeter.site_data import frozen
from carbonmeter.site_data.journals import load_journal
from carbonmeter.site_data.stored_history import StoredHistory
from carbonmeter.store.session import Session
from monitoring_plans.times import Instant

Recorded = Mapping[str, MemberCounted]


@dataclass
class _Member:
    session: Session
    journal: Journal


class StoredMembers:
    """Finds members, and notes how each was counted."""

    def __init__(self, session: Session, as_of: Instant) -> None:
        self._session, self._as_of = session, as_of
        self.journals: dict[str, Journal] = {}
        """Today's, of the sites found so far."""
        self._counted: dict[str, MemberCounted] = {}

    def group(self, journal: Journal, history: History) -> GroupSite:
        return GroupSite.of(journal.bound_plans, history, self._as_of, partial(self._find, {}))

    def counted_in(self, journal: Journal, year: int) -> dict[str, MemberCounted]:
        """Every site that a group holds in a year, as it stands now."""
        span = Span(*Period.year(year).bounds(journal.zone))
        held = Holdings.of(self.group(journal, History({})), [span]).held[1:]
        return {own.site.id: self._counted[own.site.id] for own in held}

    def calculate(self, journal: Journal, period: Period, source: str | None) -> Statement:
        return Calculation(*self._records(journal), period, self._as_of, source).statement()

    def _records(self, journal: Journal) -> tuple[Sequence[BoundPlan], History]:
        """The history is not kept, so memory does not follow the number of members."""
        history = StoredHistory(self._session, journal)
        history.prefetch_recent(journal.dense_channels.values())
        return journal.bound_plans, history

    def _find(self, recorded: Recorded, site: str, year: int) -> GroupSite | None:
        """`recorded` is from the closing of a group that holds the site, and goes before today."""
        today = self.journals[site] = self.journals.get(site) or load_journal(self._session, site)
        journal = today.up_to(recorded[site].entry) if site in recorded else today
        member, revision, stated = _Member(self._session, journal), None, None
        if closing := frozen.closing_of(member, year):
            closed, journal = frozen.closed_in(closing), journal.up_to(closing.number)
            revision, recorded = closed.revision, closed.members
            stated = frozen.frozen_json(member, closing, frozen.STATEMENT)
        if not journal.versions:
            return None
        self._counted[site] = MemberCounted(revision=revision, entry=journal.number)
        calculate, find = partial(self.calculate, today), partial(self._find, recorded)
        return GroupSite(
            journal.bound_plans, partial(self._records, today), calculate, find, stated, revision
        )
