"""The kinds of journal entry. Their JSON is a stored format: add to it, and never rename."""

import hashlib
import math
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Annotated, Literal, TypedDict

from pydantic import AwareDatetime, BaseModel, ConfigDict, Field, JsonValue

from accounting.records import (
    Calibration,
    Confirmation,
    Conversion,
    Correction,
    Displacement,
    Exclusion,
    Override,
    PointRecord,
    Replacement,
    WhichMeter,
)
from carbonmeter.journal.file_records import FileRecord
from carbonmeter.journal.month_figures import MonthFigures, MonthRemark
from monitoring_plans.times import Instant, to_instant

Touch = tuple[str, Instant, Instant]
"""A point, and the first and last instant of it that an entry bears on."""


FORMAT = 2
"""Of the entries that this release writes."""


class Grounds(TypedDict, total=False):
    """Who made a record and why, for its finding."""

    entry: int
    author: str
    note: str
    first_release: bool


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False, use_attribute_docstrings=True)


class StoredFile(Part):
    name: str
    sha256: str
    size: int

    @classmethod
    def of(cls, path: Path, name: str = "") -> "StoredFile":
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
        shown = "".join(c if c.isprintable() else "_" for c in name or path.name)
        return cls(name=shown[-200:], sha256=digest, size=path.stat().st_size)


class Change(Part):
    def touches(self) -> Iterator[Touch]:
        return iter(())

    def records(self, grounds: Grounds) -> Iterator[PointRecord]:
        """What the calculation needs to know of it, beside the readings."""
        return iter(())


class EditedKey(Part):
    path: list[str]
    old: JsonValue
    new: JsonValue


class EditMade(Part):
    """What was asked for, so that the versions can be worked out again without another entry."""

    keys: list[EditedKey]
    always: bool = False


class PlanApplied(Change):
    """A version, whole. It takes the place of earlier ones with its date of effect."""

    kind: Literal["plan"] = "plan"
    version: str
    text: str
    profiles: dict[str, str] = {}
    edit: EditMade | None = None
    """Null for a whole file."""
    follows: int | None = None
    """The entry whose change this one only carries into a further version."""
    moved_from: Instant | None = None
    """The date of effect that this version had before, in microseconds since 1970 UTC."""


class Extent(Part):
    """The readings that an entry holds for one point."""

    first: AwareDatetime
    last: AwareDatetime
    count: int
    digest: str


class Value(Part):
    point: str
    time: AwareDatetime
    end: AwareDatetime | None = None
    value: float
    weight: float | None = None


class ValueChange(Part):
    """What counted for a time before an entry, and what counts after it."""

    point: str
    time: AwareDatetime
    end: AwareDatetime | None = None
    before: float | None
    after: float | None
    multiplied: bool = False
    """True for an override's figure, which is after the multiplier. Others are as read."""


class Replaced(Part):
    """One reading that gave way to another, or with `last` the times of several."""

    point: str
    time: AwareDatetime
    last: AwareDatetime | None = None
    was: float | None = None
    value: float | None = None


class PointStretch(Part):
    point: str
    start: AwareDatetime
    end: AwareDatetime
    """Excluded."""

    @property
    def instants(self) -> tuple[Instant, Instant]:
        return to_instant(self.start), to_instant(self.end)


class FileMatching(Part):
    """How a file was read. One with a name is remembered for the next file of its kind."""

    file: str
    matching: dict[str, JsonValue]
    name: str = ""
    headers: list[str] = []
    """With `points` and `left_out`, what the next file is compared with."""
    points: list[str] = []
    left_out: list[str] = []
    record: FileRecord | None = None
    """All that is needed to read it again. The first release kept none."""


class WithReadings(Change):
    displaces: list[PointStretch] = []
    """The hours in which its readings take the place of earlier overrides."""

    def records(self, grounds: Grounds) -> Iterator[PointRecord]:
        for hours in self.displaces:
            start, end = hours.instants
            yield Displacement(point=hours.point, start=start, end=end, **grounds)


class ReadingsAdded(WithReadings):
    """An import or an entry by hand. Its readings are the layer of its number."""

    kind: Literal["import", "entry"]
    points: dict[str, Extent]
    added: int
    replaced: int = 0
    values: list[Value] = []
    """The first few, to show."""
    corrects: list[Replaced] = []
    matchings: list[FileMatching] = []
    """In the order of the entry's files."""
    separate: bool = False
    """Whether equal samples or deliveries of two tables both counted."""

    def touches(self) -> Iterator[Touch]:
        for point, extent in self.points.items():
            yield point, to_instant(extent.first), to_instant(extent.last)

    def records(self, grounds: Grounds) -> Iterator[PointRecord]:
        yield from super().records(grounds)
        for old in self.corrects:
            time, last = to_instant(old.time), to_instant(old.last) if old.last else None
            yield Correction(
                point=old.point, time=time, last=last, was=old.was, value=old.value, **grounds
            )


class ValueCorrected(WithReadings):
    kind: Literal["correction"] = "correction"
    point: str
    time: AwareDatetime
    value: float
    was: float | None
    digest: str

    def touches(self) -> Iterator[Touch]:
        yield self.point, to_instant(self.time), to_instant(self.time)

    def records(self, grounds: Grounds) -> Iterator[PointRecord]:
        yield from super().records(grounds)
        time = to_instant(self.time)
        yield Correction(point=self.point, time=time, was=self.was, value=self.value, **grounds)


class StretchChange(Change, PointStretch):
    def touches(self) -> Iterator[Touch]:
        yield self.point, to_instant(self.start), to_instant(self.end) - 1


class StretchExcluded(StretchChange):
    """One microsecond long, it is of the one reading of that time."""

    kind: Literal["exclusion"] = "exclusion"
    register_wrong: bool = False

    def records(self, grounds: Grounds) -> Iterator[PointRecord]:
        start, end = self.instants
        yield Exclusion(
            point=self.point,
            start=start,
            end=end,
            register_wrong=self.register_wrong,
            up_to_entry=grounds.get("entry", math.inf),
            **grounds,
        )


class PeriodOverridden(StretchChange):
    kind: Literal["override"] = "override"
    value: float
    """After the multiplier."""

    def records(self, grounds: Grounds) -> Iterator[PointRecord]:
        start, end = self.instants
        yield Override(point=self.point, start=start, end=end, value=self.value, **grounds)


class DoubtConfirmed(Change):
    kind: Literal["confirmation"] = "confirmation"
    point: str
    time: AwareDatetime
    value: float
    """The figure that was in doubt, after the multiplier. No other is confirmed."""

    def touches(self) -> Iterator[Touch]:
        yield self.point, to_instant(self.time), to_instant(self.time)

    def records(self, grounds: Grounds) -> Iterator[PointRecord]:
        time = to_instant(self.time)
        yield Confirmation(point=self.point, time=time, value=self.value, **grounds)


class Converted(Part):
    """What one record of the first release means from now on."""

    entry: int
    register_wrong: bool = False
    following: list[str] = []
    displaced: list[PointStretch] = []


class RecordsConverted(StretchChange):
    """The stretch is that of the records."""

    kind: Literal["conversion"] = "conversion"
    converted: list[Converted]

    def records(self, grounds: Grounds) -> Iterator[PointRecord]:
        for record in self.converted:
            yield Conversion(
                point=self.point,
                of_entry=record.entry,
                register_wrong=record.register_wrong,
                following=frozenset(record.following),
                displaced=tuple(hours.instants for hours in record.displaced),
                **grounds,
            )


class MeterEvent(Change):
    point: str
    time: AwareDatetime

    def touches(self) -> Iterator[Touch]:
        yield self.point, to_instant(self.time), to_instant(self.time)


class MeterReplaced(MeterEvent):
    kind: Literal["replacement"] = "replacement"
    old_final: float
    new_first: float
    old_multiplier: float
    new_multiplier: float
    following: list[str] = []
    """The multipliers that were not given. They follow the plan and earlier replacements, and
    their numbers here are those of the day of the entry."""

    def records(self, grounds: Grounds) -> Iterator[PointRecord]:
        figures = self.model_dump(exclude={"kind", "time", "following"})
        time, following = to_instant(self.time), frozenset(self.following)
        yield Replacement(time=time, following=following, **grounds, **figures)


class MeterCalibrated(MeterEvent):
    kind: Literal["calibration"] = "calibration"
    overdue_from: AwareDatetime
    passed: bool = True
    error: float = 0.0
    """As a fraction of the reading."""
    meter: WhichMeter | None = None
    """Of the replacement on that day or shortly after it."""
    replaces: list[int] = []
    """The entries of the same date and meter whose place it takes."""

    def records(self, grounds: Grounds) -> Iterator[PointRecord]:
        yield Calibration(
            point=self.point,
            time=to_instant(self.time),
            overdue_from=to_instant(self.overdue_from),
            passed=self.passed,
            error=self.error,
            meter=self.meter,
            replaces=tuple(self.replaces),
            **grounds,
        )


class EntryWithdrawn(Change):
    kind: Literal["withdrawal"] = "withdrawal"
    number: int


class MemberCounted(BaseModel):
    """How a site stood when a group that holds it closed a year."""

    revision: int | None
    """Of its own closing; None if its year was open."""
    entry: int
    """The last entry of its journal that counted."""


class YearClosed(Change):
    """The entry's files are the frozen statement, its evidence pack and its documents."""

    kind: Literal["closing"] = "closing"
    year: int
    revision: int
    program: str
    total_tco2e: float
    complete: bool
    pack_digest: str
    doubted: bool = False
    """Whether a doubt made it incomplete."""
    rules_revision: int = 1
    """Of the accounting rules under which it was closed. The first release recorded none."""
    members: dict[str, MemberCounted] = Field(default={}, exclude_if=lambda members: not members)
    """For a group: every site that it held in the year, through other groups too."""
    signer: str | None = None
    """The fingerprint of the key that signed its pack. Packs before format 3 have none."""


class MonthStep(Change):
    """A step of month-end. The entry's reason is its comment, and its files are attachments."""

    kind: Literal["submission", "approval", "return"]
    month: str
    """Such as 2025-03."""
    figures: MonthFigures | None = None
    """Null for a return."""
    checklist: list[MonthRemark] = []
    """Of a submission."""
    logged_in: bool
    """False if the author's name was only typed, with no account behind it."""
    for_group: bool = False
    """Whether the author acted through a group that holds the site."""


class SiteArchived(Change):
    kind: Literal["archiving"] = "archiving"
    archived: bool
    """False brings the site back."""


class CertificateAttached(Change):
    """The entry's file is a certificate of green power."""

    kind: Literal["certificate"] = "certificate"
    year: int
    number: str
    mwh: float


class VoucherAttached(Change):
    """The entry's file is a paper that the standard wants kept for a month."""

    kind: Literal["voucher"] = "voucher"
    month: str
    items: list[str]
    """The ids of what it vouches for."""
    number: str = ""
    dated: date | None = None
    lasting: bool = False
    """Whether it serves later months too, as a boiler's test report does."""

    def bears_on(self, year: int) -> bool:
        own = int(self.month[:4])
        return own == year or (self.lasting and own < year)


class MatchingChanged(Change):
    """A matching that is remembered with no new reading, or with null one that is forgotten."""

    kind: Literal["matching"] = "matching"
    name: str
    kept: FileMatching | None


class WatchedFolder(Part):
    name: str
    path: str
    """Absolute, or else within the site's own folder of the server's inbox."""
    remembered: str
    """The name of the matching that its files are read with."""
    pattern: str = "*"
    quiet_minutes: float = 2
    """How long a file must stay unchanged to count as whole."""
    overdue_hours: float | None = None
    """How long without a new file raises an alert."""


class FolderChanged(Change):
    """A folder that is watched from now on, or with null one that no longer is."""

    kind: Literal["folder"] = "folder"
    name: str
    folder: WatchedFolder | None


class FileSkipped(Change):
    """A file of a watched folder that someone chose not to import."""

    kind: Literal["skip"] = "skip"
    folder: str
    file: str


QueryAction = Literal["raised", "answered", "asked", "closed"]


class QuerySubject(Part):
    """What a query is about. With nothing but a time, it is the site's total."""

    source: str | None = None
    point: str | None = None
    start: AwareDatetime | None = None
    """Null for the whole year. Without an end, the time of a reading."""
    end: AwareDatetime | None = None
    finding: str | None = None
    entry: int | None = None
    file: str | None = None
    value: float | None = None
    """The figure when the query was raised. A reading's is before the multiplier."""
    unit: str = ""


class QueryStep(Change):
    """A step of a verifier's query, whose text is the entry's reason. It changes no figure."""

    kind: Literal["query"] = "query"
    action: QueryAction
    query: int
    """The number of the entry that raised it."""
    year: int
    subject: QuerySubject | None = None
    """Only in the entry that raised it."""
    correction: int | None = None
    """The entry that an answer names as the correction."""


class UnitMoved(Change):
    """An accounting unit became a member. The group's journal and the member's each have one."""

    kind: Literal["move"] = "move"
    unit: str
    group: str
    member: str
    start: AwareDatetime | None
    """From when the group counts the member in the unit's place. Null for all time."""
    points: list[str]
    versions: list[int] = []
    """The plan entries that the move wrote in this journal, which cannot be withdrawn."""
    copied_from: list[int] = []
    """In the member: for each earlier entry in turn, its number in the group's journal."""
    withheld: dict[int, list[str]] = {}
    """In the member: by entry, the hashes of the files that only the group has."""


class Noted(Change):
    """Something for the audit log that changes no figure."""

    kind: Literal["note"] = "note"
    action: str
    details: dict[str, str] = {}


AnyChange = Annotated[
    PlanApplied
    | ReadingsAdded
    | ValueCorrected
    | StretchExcluded
    | PeriodOverridden
    | DoubtConfirmed
    | RecordsConverted
    | MeterReplaced
    | MeterCalibrated
    | EntryWithdrawn
    | YearClosed
    | MonthStep
    | SiteArchived
    | CertificateAttached
    | VoucherAttached
    | MatchingChanged
    | FolderChanged
    | FileSkipped
    | QueryStep
    | UnitMoved
    | Noted,
    Field(discriminator="kind"),
]


class Entry(Part):
    site: str
    number: int
    at: AwareDatetime
    author: str
    reason: str
    change: AnyChange
    files: list[StoredFile] = []
    values_changed: list[ValueChange] = []
    """The first 200 that it replaced, set aside or brought back."""
    count_changed: int = 0
    format: int = 1

    @property
    def records(self) -> Iterator[PointRecord]:
        grounds = Grounds(entry=self.number, author=self.author, note=self.reason)
        return self.change.records(grounds | {"first_release": self.format == 1})
