"""Readings from files and from people: all or nothing, and never a silent overwrite."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial

import numpy as np
from pydantic import BaseModel, ConfigDict, computed_field

from accounting.plans.screening import screen
from carbonmeter.changes.conflicts import (
    Answers,
    OnConflict,
    RowChoice,
    Settlement,
    ValueConflict,
)
from carbonmeter.changes.effects import Outcome, track_effects
from carbonmeter.changes.entry_rows import EntryRows
from carbonmeter.changes.matching import StoredPoint
from carbonmeter.changes.remembered import described, is_news
from carbonmeter.changes.storing import (
    not_ordinary,
    screen_together,
)
from carbonmeter.clock import now
from carbonmeter.errors import BadField, Conflict
from carbonmeter.journal.entries import (
    FileMatching,
    MatchingChanged,
    Value,
)
from carbonmeter.journal.naming import named_point
from carbonmeter.progress import OnProgress, counted, no_progress
from carbonmeter.site_data.snapshot import Authorship, NamedFile, SiteData, changed_meanwhile
from collector.files.options import Matching
from collector.files.reader import DataFile, merged, read_file, rows_named
from collector.files.typed import TypedEntry, entries_file
from monitoring_plans.errors import ReadingsError, Refusal
from monitoring_plans.messages import CommandOrPage, Message, Named, lines, msg, placed, sentences
from monitoring_plans.readings import LARGEST_VALUE, Readings
from monitoring_plans.times import DAY, SECOND, to_datetime, when

MOST_SHOWN = 50
MOST_CONFLICTS_LISTED = 500
_FURTHEST_AHEAD = 32 * DAY
"""This month's entry may be stamped at its end."""

_SETTLE = CommandOrPage(
    command=msg(
        "Put the new values in their place with --replace and --reason, keep what is stored with "
        "--keep, or settle each with --choose."
    ),
    page=msg("Preview them, and choose for each whether the new or the stored value counts."),
)
_KEEP_BOTH = CommandOrPage(
    command=msg("For a further sample or delivery of that date, use --add."),
    page=msg("For a further sample or delivery, choose to keep both."),
)


class PointSummary(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    first: datetime
    last: datetime
    new: int
    same: int
    conflicting: int
    added_again: int = 0
    """Of the new ones, those that equal a stored sample or delivery and count beside it."""


class Addition(Outcome, BaseModel):
    entry: int | None = None
    """Null when nothing was stored."""
    points: dict[str, PointSummary] = {}
    conflicts: list[ValueConflict] = []
    """The first 500."""
    passed_over: list[ValueConflict] = []
    """Rows that were imported before and mended since. The mend stays, unless one is chosen."""
    ignored: list[Message] = []
    """The columns, rows and sheets that were left out."""
    matchings: list[Matching] = []
    """How each file was read, in a form that suits the next of its kind."""
    remembered: str | None = None
    """The name under which the last file's matching is now remembered."""

    @computed_field  # type: ignore[prop-decorator]
    @property
    def ignored_zh(self) -> list[str]:
        return [part.of("zh") for part in self.ignored]


class Unconfirmed(Conflict):
    def __init__(self, message: Message, addition: Addition) -> None:
        super().__init__(message)
        self.addition = addition


@dataclass(frozen=True)
class Handling:
    on_conflict: OnConflict = "refuse"
    preview: bool = False
    """In a preview, conflicts that are left open are listed, and taken as replaced."""
    weigh: bool = True
    step: OnProgress = no_progress
    choices: Mapping[str, RowChoice] = field(default_factory=dict)
    """By a conflict's id. They go before `on_conflict`."""


def import_files(
    site_data: SiteData,
    files: Sequence[NamedFile],
    options: Matching,
    authorship: Authorship,
    handling: Handling,
    remember: str = "",
) -> Addition:
    """`remember` is a name for the last file's matching, to read the next of its kind with."""
    plans = site_data.journal.plans
    read = [
        read_file(
            path, plans, options, name, partial(handling.step, msg("Rows of {name}", name=name))
        )
        for path, name in counted(handling.step, msg("Reading files"), files)
    ]
    originals = [(path, name.rsplit("/", 1)[-1]) for path, name in files]
    matchings = [described(file, options, remember if file is read[-1] else "") for file in read]
    with rows_named(read):
        readings = readings_of(site_data, read, handling.on_conflict == "add")
        addition = add_readings(site_data, readings, authorship, handling, originals, matchings)
    if remember and not handling.preview:
        kept = matchings[-1]
        if addition.entry is None and is_news(site_data.journal, kept):
            site_data.append(MatchingChanged(name=kept.name, kept=kept), authorship)
        addition.remembered = kept.name
    addition.ignored = [part for file in read for part in file.left_out]
    addition.matchings = [file.matching for file in read]
    return addition


def readings_of(
    site_data: SiteData, files: Sequence[DataFile], separate: bool = False
) -> Mapping[str, Readings]:
    """By point, as they would be stored."""
    return merged(files, site_data.journal.plans, separate, partial(_bills, site_data), now())


def _bills(site_data: SiteData, name: str) -> Readings:
    """An excluded bill still ends where the next begins."""
    return StoredPoint(site_data.journal, name, site_data.readings.layers(name)).readings


def enter(
    site_data: SiteData,
    entries: Sequence[TypedEntry],
    options: Matching,
    authorship: Authorship,
    handling: Handling,
) -> Addition:
    plans = site_data.journal.plans
    typed = [entries_file(entries, plans, options)]
    with rows_named(typed):
        readings = merged(typed, plans, stored=partial(_bills, site_data))
        _refuse_blank_or_future(site_data, readings)
        return add_readings(site_data, readings, authorship, handling)


def _refuse_blank_or_future(site_data: SiteData, typed: Mapping[str, Readings]) -> None:
    """A ledger may have blanks and months to come. Whoever types a value means it to count."""
    if not any(map(len, typed.values())):
        cure = msg("Give a number. To take a stored one back, exclude it.")
        raise BadField("value", cure)
    for name, readings in typed.items():
        for time in readings.time[readings.time > now() + _FURTHEST_AHEAD].tolist():
            shown = when(time, site_data.journal.zone)
            cause = msg("{time} is still to come. Check the year.", time=shown)
            raise _refused(site_data, name, time, cause)


def _refused(site_data: SiteData, name: str, time: int, cause: Message) -> ReadingsError:
    place = msg("point {point!r}", point=named_point(site_data.journal, name))
    return ReadingsError([Refusal(placed(place, cause), name, time)])


def add_readings(
    site_data: SiteData,
    readings: Mapping[str, Readings],
    authorship: Authorship,
    handling: Handling,
    originals: Sequence[NamedFile] = (),
    matchings: Sequence[FileMatching] = (),
) -> Addition:
    """The snapshot must be open for writing, and for a preview if this is one."""
    handling.step(msg("Checking the values"))
    screen(site_data.journal.bound_plans, readings)
    addition, times, waiting = Addition(), list[int](), 0
    answers = Answers(handling.on_conflict, handling.choices, authorship.seen, handling.preview)
    worth_an_entry = needs_reason = False
    answered: set[str] = set()

    def settled(name: str) -> Settlement:
        stored = _stored_beside(site_data, name, readings[name])
        return Settlement(readings[name], stored, not originals, answers)

    # A settlement is as large as its readings, so each is made again when it is stored.
    for name in counted(handling.step, msg("Comparing points"), readings):
        if len(found := readings[name]):
            _refuse_enormous(site_data, name, found)
            settlement = settled(name)
            _refuse_unseen_records(site_data, settlement, authorship.seen)
            _describe(settlement, addition)
            times += int(found.time[0]), int(max(found.time[-1], found.end.max() - 1))
            waiting += settlement.open
            answered |= settlement.answered
            worth_an_entry |= settlement.worth_an_entry
            needs_reason |= settlement.needs_reason
    if not handling.preview:
        # With `seen`, a choice can outlive its conflict, as when a save is sent again.
        if authorship.seen is None and (unknown := sorted(handling.choices.keys() - answered)):
            cause = msg("There is no conflict {id!r}. Preview again.", id=unknown[0][:100])
            raise BadField("choices", cause)
        if waiting:
            raise Unconfirmed(_conflict_message(site_data, addition, waiting), addition)
        if needs_reason:
            authorship.require_reason()
    if not worth_an_entry:
        return addition
    effects = track_effects(site_data, times, handling.weigh)
    stored = EntryRows(site_data, is_typed=not originals)
    for name in counted(handling.step, msg("Storing points"), addition.points):
        stored.add(settled(name))
    separate = bool(originals) and handling.on_conflict == "add"
    change = stored.change.model_copy(update={"matchings": list(matchings), "separate": separate})
    entry = site_data.append(
        change, authorship, originals, compared=stored.compared, overridden=stored.overridden
    )
    screen_together(site_data, readings)
    addition.entry = None if handling.preview else entry.number
    return addition.model_copy(update=dict(effects(entry)))


def _refuse_enormous(site_data: SiteData, name: str, readings: Readings) -> None:
    """An instrument's garbage is judged later; a ledger's would overflow the sums."""
    point = site_data.journal.points[name]
    valued = readings.good & ~point.is_no_value(readings.value)
    enormous = readings[valued & (np.abs(readings.value) >= LARGEST_VALUE)]
    if len(enormous) and point.by_hand:
        raise _refused(site_data, name, int(enormous.time[0]), not_ordinary(enormous.value[0]))


def _stored_beside(site_data: SiteData, name: str, new: Readings) -> StoredPoint:
    journal, stored_readings = site_data.journal, site_data.readings
    point = journal.points[name]
    if point.by_hand:
        return StoredPoint(journal, name, stored_readings.layers(name))
    start, end = int(new.time[0]), int(max(new.time[-1], new.end.max())) + SECOND
    if point.kind == "amount":
        near = stored_readings.around(journal.plain_channel(name), start, start, 1).time
        start, end = int(near.min(initial=start)), end + point.spacing.length
    return StoredPoint(journal, name, stored_readings.layers(name, start, end))


def _refuse_unseen_records(site_data: SiteData, settlement: Settlement, seen: int | None) -> None:
    """A new row would undo an exclusion or an override that its author has not seen."""
    times = settlement.readings.time[settlement.taken]
    for later in site_data.journal.entries[max(seen, 0) :] if seen is not None else ():
        if (
            later.change.kind in ("exclusion", "override")
            and later.number not in site_data.journal.withdrawn
        ):
            name, first, last = next(later.change.touches())
            if name == settlement.stored.name and ((times >= first) & (times <= last)).any():
                raise Conflict(changed_meanwhile(later))


def _describe(settlement: Settlement, addition: Addition) -> None:
    stored, times = settlement.stored, settlement.readings.time
    new = int((settlement.taken & ~settlement.conflicting).sum())
    addition.points[stored.name] = PointSummary(
        first=to_datetime(times.min(), stored.journal.zone),
        last=to_datetime(times.max(), stored.journal.zone),
        new=new,
        same=len(times) - new - int(settlement.conflicting.sum()),
        conflicting=settlement.count_conflicting,
        added_again=int((settlement.taken & settlement.agreeing).sum()),
    )
    addition.conflicts += settlement.conflicts(MOST_CONFLICTS_LISTED - len(addition.conflicts))
    addition.passed_over += settlement.rows_passed_over(MOST_SHOWN - len(addition.passed_over))


def _conflict_message(site_data: SiteData, addition: Addition, count: int) -> Message:
    journal = site_data.journal
    cause = msg(
        "{count:,} of the values conflict with stored ones. Nothing was stored.", count=count
    )
    waiting = [conflict for conflict in addition.conflicts if conflict.choice is None]
    clashes = (
        msg(
            "  point {point!r}: {new}, against {stored} ({id})",
            point=named_point(journal, clash.point),
            new=_value_told(site_data, clash.new),
            stored=_value_told(site_data, clash.stored),
            id=Named(clash.id, msg("no. {number}", number=number)),
        )
        for number, clash in enumerate(waiting[:10], 1)
    )
    unseen = next((journal.entry(c.unseen_entry) for c in waiting if c.unseen_entry), None)
    both = _KEEP_BOTH if any("add" in clash.choices for clash in waiting) else None
    return lines([cause, *clashes, unseen and changed_meanwhile(unseen), sentences(_SETTLE, both)])


def _value_told(site_data: SiteData, value: Value | None) -> Message:
    if value is None:
        return msg("no value")
    plan = site_data.journal.plans[-1]
    start = when(plan.instant(value.time), plan.timezone)
    if value.end is None:
        return msg("{value:.12g} for {time}", value=value.value, time=start)
    end = when(plan.instant(value.end), plan.timezone)
    return msg("{value:.12g} for {start} to {end}", value=value.value, start=start, end=end)
