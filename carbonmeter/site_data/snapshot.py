"""One site's journal and readings in one snapshot, to read or to add to."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

import numpy as np

from accounting.engine import Calculation
from accounting.groups import GroupSite, group_statement
from accounting.statement import Period, Statement
from carbonmeter.clock import now
from carbonmeter.errors import BadField, Conflict, NotFound
from carbonmeter.journal.chain import ChainLine
from carbonmeter.journal.entries import (
    FORMAT,
    AnyChange,
    Entry,
    EntryWithdrawn,
    ReadingsAdded,
    Touch,
    ValueChange,
)
from carbonmeter.journal.journal import Journal
from carbonmeter.journal.month_records import YearRecords
from carbonmeter.site_data.approved_months import approvals_at_stake, refuse_changed
from carbonmeter.site_data.journals import load_journal as load_journal
from carbonmeter.site_data.members import StoredMembers
from carbonmeter.site_data.stored_history import StoredHistory
from carbonmeter.site_data.stored_readings import StoredReadings
from carbonmeter.site_data.value_changes import value_changes
from carbonmeter.store import journal as stored
from carbonmeter.store import marks
from carbonmeter.store.database import Database
from carbonmeter.store.files import keep_file
from carbonmeter.store.session import Session
from monitoring_plans.errors import suggest
from monitoring_plans.fields import check_id
from monitoring_plans.messages import CommandOrPage, Message, msg, sentences
from monitoring_plans.text_files import open_file
from monitoring_plans.times import Instant, to_datetime
from monitoring_plans.trial_ids import is_trial, real_site

INSTALLATION = ""
"""The journal of what belongs to no site, such as accounts."""
LONGEST_AUTHOR = 100
LONGEST_REASON = 2000
LARGEST_ATTACHMENT_MB = 50

NamedFile = tuple[Path, str]

_STORE_A_PLAN = CommandOrPage(
    command=msg("Store its plan first, with plan apply."), page=msg("Store its plan first.")
)


@dataclass(frozen=True)
class Authorship:
    """Who makes a change, and why."""

    author: str
    reason: str = ""
    attachment: NamedFile | None = None
    seen: int | None = None
    """The last entry that the author saw. A later change to the same figure is then a conflict."""
    vetting: Callable[[Session, Journal, Journal], None] | None = None
    """Sees the journal before and after each entry, and raises if the author lacks a right."""

    def __post_init__(self) -> None:
        if not self.author.strip():
            raise BadField("author", msg("Say who makes the change."))
        for field, most in (("author", LONGEST_AUTHOR), ("reason", LONGEST_REASON)):
            text = getattr(self, field)
            if len(text) > most or text != text.encode(errors="replace").decode():
                raise BadField(
                    field, msg("Use at most {most} characters of valid text.", most=most)
                )
        if self.attachment:
            open_file(self.attachment[0], LARGEST_ATTACHMENT_MB).close()

    def require_reason(self) -> None:
        if not self.reason.strip():
            raise BadField("reason", msg("Give a reason: a verifier will ask for it."))


class SiteData:
    def __init__(self, session: Session, journal: Journal) -> None:
        self.session = session
        self.journal = journal
        self.history = StoredHistory(session, journal)

    @property
    def readings(self) -> StoredReadings:
        return self.history.stored_readings

    def calculation(self, period: Period, as_of: Instant, source: str | None = None) -> Calculation:
        """From today's records, also for a year that is closed. `source` limits it to one."""
        if source is None:
            self.history.prefetch_recent(self.journal.dense_channels.values())
        return Calculation(self.journal.bound_plans, self.history, period, as_of, source)

    def statement(self, period: Period, as_of: Instant) -> Statement:
        """For a group, with its members."""
        return group_statement(self.own_statement(period, as_of), self.group_site(as_of))

    def own_statement(self, period: Period, as_of: Instant) -> Statement:
        return self.calculation(period, as_of).statement()

    def year_records(
        self, year: int, as_of: Instant, statement: Statement | None = None
    ) -> YearRecords:
        """For month-end. `statement` is the year's, if it is at hand."""
        if statement and statement.members is None and self.journal.is_group:
            statement = None  # It is of the group's own sources alone.
        plans = self.journal.bound_plans
        return YearRecords(plans, self.history, year, as_of, statement, self.statement)

    def group_site(self, as_of: Instant) -> GroupSite:
        return self.members(as_of).group(self.journal, self.history)

    def members(self, as_of: Instant) -> StoredMembers:
        return StoredMembers(self.session, as_of)

    def other(self, site: str) -> "SiteData":
        """Another site in the same snapshot. The caller has seen to the rights."""
        return SiteData(self.session, _existing(self.session, site))

    def append(
        self,
        change: AnyChange,
        authorship: Authorship,
        files: Sequence[NamedFile] = (),
        *,
        compared: Iterable[Touch] = (),
        overridden: Sequence[ValueChange] = (),
    ) -> Entry:
        """Add an entry, after whatever readings it brings. Only inside `writing`.

        It names the values that it changes in the `compared` stretches, and the `overridden` ones.
        """
        before = self.journal
        if not isinstance(change, ReadingsAdded):
            self.refuse_lost_update(change.touches(), authorship.seen, change.kind)
        attached = [*files, *filter(None, [authorship.attachment])]
        entry = Entry(
            site=before.site,
            number=before.number + 1,
            at=to_datetime(now()),
            author=authorship.author.strip(),
            reason=authorship.reason.strip(),
            change=change,
            files=[keep_file(self.session, path, name) for path, name in attached],
            format=FORMAT,
        )
        if authorship.vetting and change.kind in ("plan", "withdrawal"):
            authorship.vetting(self.session, before, before.followed_by(entry))
        stored_readings = StoredReadings(self.session, before)
        named, count = value_changes(stored_readings, before, before.followed_by(entry), compared)
        values = {"values_changed": [*overridden, *named], "count_changed": len(overridden) + count}
        entry = entry.model_copy(update=values)
        line = ChainLine.after(before.digest, entry)
        stored.append(self.session, entry.site, entry.number, change.kind, line)
        self.journal = before.extended([line])
        self._mark_other_records(before)
        self.history = StoredHistory(self.session, self.journal)
        return entry

    def _mark_other_records(self, before: Journal) -> None:
        """A plan or a withdrawal can change a replacement's multipliers, and so its stored hour."""
        old, new = before.records, self.journal.records
        for point in {record.point for record in {*old.all} ^ {*new.all}}:
            if times := old.differing_times(new, point):
                stretches = marks.stretches_of(self.readings.ids[point], *np.transpose(times))
                marks.mark(self.session, before.site, [stretches])

    def refuse_lost_update(self, touched: Iterable[Touch], seen: int | None, kind: str) -> None:
        """Raises Conflict if an entry that the author has not seen changed the same figure."""
        mine = list(touched)
        for later in self.journal.entries[max(seen, 0) :] if seen is not None else ():
            if kind == later.change.kind == "plan" or self._bears_on(later, mine):
                raise Conflict(changed_meanwhile(later))

    def _bears_on(self, entry: Entry, mine: Sequence[Touch]) -> bool:
        if isinstance(entry.change, EntryWithdrawn):
            entry = self.journal.entry(entry.change.number)
        shared = (
            (point, max(first, start), min(last, end))
            for point, first, last in entry.change.touches()
            for own, start, end in mine
            if own == point and first <= end and start <= last
        )
        if not isinstance(entry.change, ReadingsAdded):
            return any(shared)
        # A workbook reaches over a year, and most of its rows only say again what was stored.
        return any(
            ((part.layer == entry.number) & ~part.repeated(())[1]).any()
            for point, first, last in shared
            for part in self.readings.walk(point, first, last + 1)
        )


def changed_meanwhile(later: Entry) -> Message:
    return msg(
        "{author} changed this in the meantime (entry {entry}). "
        "Look at it again, and then repeat your change.",
        author=later.author,
        entry=later.number,
    )


@contextmanager
def reading(database: Database, site: str) -> Iterator[SiteData]:
    with database.reading() as session:
        yield SiteData(session, _existing(session, site))


@contextmanager
def writing(
    database: Database, site: str, preview: bool = False, new: bool = False
) -> Iterator[SiteData]:
    """All or nothing, one writer of a site at a time. A preview is undone at the end."""
    with database.exclusive(journal_lock(site), keep=not preview) as session:
        before = load_journal(session, site) if new else _existing(session, site)
        yield (site_data := SiteData(session, before))
        if not preview:
            _guard_approved_months(database, site_data, before)


def _guard_approved_months(database: Database, site_data: SiteData, before: Journal) -> None:
    if approvals := approvals_at_stake(before, site_data.journal.entries[before.number :]):
        # Nothing is committed yet, so another session sees the records as they were.
        with database.reading() as session:
            sides, as_of = (SiteData(session, before), site_data), now()
            old, new = (cache(partial(side.year_records, as_of=as_of)) for side in sides)
            refuse_changed(approvals, old, new)


@contextmanager
def writing_together(
    database: Database, site: str, others: Sequence[str], preview: bool, locks: Sequence[str] = ()
) -> Iterator[list[SiteData]]:
    """One change to a site and to others, which may be new. `locks` are held as well."""
    journals = map(journal_lock, [site, *others])
    with database.exclusive(*journals, *locks, keep=not preview) as session:
        loaded = [_existing(session, site), *(load_journal(session, other) for other in others)]
        yield (sites := [SiteData(session, journal) for journal in loaded])
        for site_data, before in () if preview else zip(sites, loaded, strict=True):
            _guard_approved_months(database, site_data, before)


def journal_lock(site: str) -> str:
    return f"journal/{site!a}"


def _existing(session: Session, site: str) -> Journal:
    try:
        journal = load_journal(session, check_id(site))
    except (ValueError, UnicodeError):
        journal = Journal(site)
    if not journal.entries:
        # Whoever may ask for a trial of a site need have no right to the other sites' names.
        names = [real_site(site)] if is_trial(site) else stored.site_names(session)
        cure = suggest(site[:100], names) if names else _STORE_A_PLAN
        raise NotFound(sentences(msg("There is no site {site!r}.", site=site[:100]), cure))
    return journal
