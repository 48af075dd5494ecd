"""What a site's entries add up to: the plan's versions, the records and the closed years."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Protocol, TypeVar
from zoneinfo import ZoneInfo

from accounting import tables
from accounting.groups.holdings import is_group
from accounting.hours.channel import Channel
from accounting.plans.binding import BoundPlan
from accounting.plans.screening import measured_points
from accounting.plans.versions import plain_channel, with_multipliers
from accounting.records import Exclusion, Records
from carbonmeter.errors import BadField, Conflict, NotFound
from carbonmeter.journal.chain import ChainLine
from carbonmeter.journal.entries import (
    Entry,
    EntryWithdrawn,
    FileMatching,
    FolderChanged,
    MatchingChanged,
    PlanApplied,
    ReadingsAdded,
    SiteArchived,
    WatchedFolder,
    YearClosed,
)
from monitoring_plans.errors import InputError, suggest
from monitoring_plans.loader import PlanText, accepted_plan
from monitoring_plans.messages import Message, lines, msg, sentences
from monitoring_plans.plan import Plan
from monitoring_plans.points import Point
from monitoring_plans.times import Instant


@dataclass(frozen=True)
class Journal:
    site: str
    entries: tuple[Entry, ...] = ()
    digest: str = ""
    """Of the last line, and so of them all."""

    def extended(self, added: Iterable[ChainLine]) -> "Journal":
        entries, digest = list(self.entries), self.digest
        for content, digest in added:  # noqa: B007
            entries.append(Entry.model_validate_json(content))
        return Journal(self.site, tuple(entries), digest)

    def followed_by(self, entry: Entry) -> "Journal":
        """As it would be with one more entry, to look at and not to store."""
        return Journal(self.site, (*self.entries, entry))

    def up_to(self, number: int) -> "Journal":
        """As it was after one entry, to look at and not to store."""
        if number >= self.number:
            return self
        return self._earlier.setdefault(number, Journal(self.site, self.entries[:number]))

    @cached_property
    def _earlier(self) -> dict[int, "Journal"]:
        """Kept, so that their plans are read once."""
        return {}

    @property
    def number(self) -> int:
        """Of the last entry."""
        return self.entries[-1].number if self.entries else 0

    def entry(self, number: int) -> Entry:
        if not 1 <= number <= len(self.entries):
            raise NotFound(
                msg(
                    "There is no entry {entry}. The last is {last}.", entry=number, last=self.number
                )
            )
        return self.entries[number - 1]

    @cached_property
    def withdrawn(self) -> dict[int, Entry]:
        """By the number of the entry withdrawn: the entry that withdrew it."""
        return {e.change.number: e for e in self.entries if isinstance(e.change, EntryWithdrawn)}

    @cached_property
    def standing(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.number not in self.withdrawn]

    @cached_property
    def versions(self) -> list[tuple[Entry, Plan]]:
        """The plan's versions that govern some time, in order of effect."""
        return governing(self.standing, plan_of)

    @property
    def plans(self) -> list[Plan]:
        return [plan for _, plan in self.versions]

    @property
    def is_group(self) -> bool:
        return is_group(self.plans)

    @cached_property
    def bound_plans(self) -> list[BoundPlan]:
        return [_bound_plan_of(entry) for entry, _ in self.versions]

    @property
    def zone(self) -> ZoneInfo:
        return self.versions[-1][1].timezone

    def plan_at(self, instant: Instant) -> Plan:
        return self.plans[self._version_at(instant)]

    def entry_at(self, instant: Instant) -> Entry:
        """The entry that holds the plan's version of that time."""
        return self.versions[self._version_at(instant)][0]

    def bound_at(self, instant: Instant) -> BoundPlan:
        return self.bound_plans[self._version_at(instant)]

    def _version_at(self, instant: Instant) -> int:
        return sum(plan.effective <= instant for plan in self.plans[1:])

    @cached_property
    def points(self) -> dict[str, Point]:
        """The points that take readings under any version, each as last defined."""
        return measured_points(self.bound_plans)

    def point(self, name: str, field: str = "") -> Point:
        """`field` is the part of a request that names it, if that is not the address."""
        if name not in self.points:
            message = sentences(
                msg("There is no measured point {point!r}.", point=name[:100]),
                suggest(name[:100], self.points),
            )
            raise BadField(field, message) if field else NotFound(message)
        return self.points[name]

    def plain_channel(self, name: str) -> Channel:
        self.point(name)
        return plain_channel(self.bound_plans, name)

    @cached_property
    def dense_channels(self) -> dict[str, Channel]:
        """By key: the channels whose hours are kept."""
        return {
            key: c for bound in self.bound_plans for key, c in bound.channels.items() if c.dense
        }

    @cached_property
    def records(self) -> Records:
        old = sum(entry.format == 1 for entry in self.entries)
        # The first release's exclusions set aside all that it stored, even afterwards.
        found = (
            replace(own, up_to_entry=old)
            if own.first_release and isinstance(own, Exclusion)
            else own
            for entry in self.standing
            for own in entry.records
        )
        records = Records(found, old)
        return with_multipliers(records, self.bound_plans) if records.all else records

    @cached_property
    def corrections(self) -> list[int]:
        """The numbers of the entries that correct a value, withdrawn ones too."""
        return [entry.number for entry in self.entries if entry.change.kind == "correction"]

    @cached_property
    def imports(self) -> list[int]:
        """The numbers of the imports that stand."""
        return [entry.number for entry in self.standing if entry.change.kind == "import"]

    @cached_property
    def entered_points(self) -> set[str]:
        """Those with readings from an import or an entry that stands."""
        changes = (entry.change for entry in self.standing)
        return {name for c in changes if isinstance(c, ReadingsAdded) for name in c.points}

    @cached_property
    def matchings(self) -> dict[str, tuple[Entry, FileMatching]]:
        """The remembered ones by name, newest last. Withdrawing an import takes its own back."""
        found: dict[str, tuple[Entry, FileMatching]] = {}
        for entry in self.standing:
            said: dict[str, FileMatching | None] = {}
            if isinstance(entry.change, ReadingsAdded):
                said = {kept.name: kept for kept in entry.change.matchings if kept.name}
            elif isinstance(entry.change, MatchingChanged):
                said = {entry.change.name: entry.change.kept}
            for name, kept in said.items():
                found.pop(name, None)
                found |= {name: (entry, kept)} if kept else {}
        return found

    @cached_property
    def folders(self) -> dict[str, WatchedFolder]:
        changes = (entry.change for entry in self.entries)
        latest = {c.name: c.folder for c in changes if isinstance(c, FolderChanged)}
        return {name: folder for name, folder in latest.items() if folder}

    @cached_property
    def imported_files(self) -> dict[str, int]:
        """By a file's hash, the entry that imported it, even if that was withdrawn."""
        imports = (entry for entry in self.entries if entry.change.kind == "import")
        return {file.sha256: entry.number for entry in imports for file in entry.files}

    @cached_property
    def archived(self) -> bool:
        changes = (entry.change for entry in reversed(self.entries))
        return next((c.archived for c in changes if isinstance(c, SiteArchived)), False)

    def closings(self, year: int) -> list[Entry]:
        """The closing of a year and its revisions, in order."""
        return [
            e for e in self.entries if isinstance(e.change, YearClosed) and e.change.year == year
        ]


class Dated(Protocol):
    @property
    def effective(self) -> Instant: ...


Version = TypeVar("Version", bound=Dated)


def governing(
    standing: Iterable[Entry], read: Callable[[Entry], Version]
) -> list[tuple[Entry, Version]]:
    """The plan entries that govern some time, in order of effect, each with what `read` gives."""
    by_date: dict[Instant | None, tuple[Entry, Version]] = {}
    for entry in standing:
        if isinstance(entry.change, PlanApplied):
            version = read(entry)
            by_date.pop(entry.change.moved_from, None)
            by_date[version.effective] = entry, version
    return sorted(by_date.values(), key=lambda own: own[1].effective)


def unreadable_entry(site: str) -> Message:
    return msg(
        "An entry in the journal of {site!r} cannot be read: see audit check. "
        "If a later release wrote it, upgrade the program.",
        site=site,
    )


def plan_of(entry: Entry) -> Plan:
    """As it was accepted. Raises Conflict only if this program cannot understand it."""
    with _understanding(entry):
        return _accepted(*_written(entry))


def _bound_plan_of(entry: Entry) -> BoundPlan:
    with _understanding(entry):
        return _bound(*_written(entry), tables.in_use())


@contextmanager
def _understanding(entry: Entry) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        found = msg(
            "The plan in entry {entry} of {site!r} cannot be understood. "
            "If a later release wrote it, upgrade the program.",
            entry=entry.number,
            site=entry.site,
        )
        raise Conflict(lines([found, error.message])) from None


def _written(entry: Entry) -> tuple[str, tuple[tuple[str, str], ...]]:
    assert isinstance(entry.change, PlanApplied)
    return entry.change.text, tuple(entry.change.profiles.items())


@lru_cache(maxsize=256)
def _accepted(text: str, profiles: tuple[tuple[str, str], ...]) -> Plan:
    return accepted_plan(PlanText(text, profiles=dict(profiles)))


@lru_cache(maxsize=256)
def _bound(text: str, profiles: tuple[tuple[str, str], ...], _: tables.TableSet) -> BoundPlan:
    """Binding copies default values, so it is remembered for each set of tables."""
    return BoundPlan.accepted(_accepted(text, profiles))
