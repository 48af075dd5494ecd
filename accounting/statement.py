"""The statement, as programs receive it. Nothing in it is rounded."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from math import inf
from typing import Any, Literal, get_args
from zoneinfo import ZoneInfo

from pydantic import BaseModel, ConfigDict, Field

from accounting.formulas.method import Carrier
from accounting.formulas.terms import Origin
from accounting.hourly_inputs.series import LEAVES_INCOMPLETE
from accounting.hours.grid import floor_hour
from monitoring_plans.errors import InputError
from monitoring_plans.messages import Message, msg
from monitoring_plans.times import DAY, YEARS, Instant, to_instant

LONGEST_PERIOD_YEARS = 20

FaultCode = Literal["unknown-member", "member-circle", "member-twice"]
MEMBER_FAULTS: tuple[FaultCode, ...] = get_args(FaultCode)
OF_INCOMPLETE_MEMBERS = (*MEMBER_FAULTS, "member-incomplete")
TransferState = Literal["matched", "gate", "no-export", "one-sided", "unsupplied", "outside"]
LEFT_OUT: tuple[TransferState, ...] = ("matched", "gate", "no-export")


def _is_none(value: object) -> bool:
    return value is None


@dataclass(frozen=True)
class Period:
    """The time that a statement covers. A time without an offset is in the plan's zone.

    Args:
        start: Its first moment, on the hour.
        end: The first moment after it, on the hour.
    """

    start: datetime
    end: datetime

    @classmethod
    def year(cls, year: int) -> "Period":
        """A calendar year.

        Args:
            year: Its number, such as 2025.
        """
        if year not in YEARS:
            raise InputError(
                msg(
                    "The year {year} is out of range. Use {first} to {last}.",
                    year=year,
                    first=YEARS[0],
                    last=YEARS[-1],
                )
            )
        return cls(datetime(year, 1, 1), datetime(year + 1, 1, 1))

    def bounds(self, zone: ZoneInfo) -> tuple[Instant, Instant]:
        start, end = to_instant(self.start, zone), to_instant(self.end, zone)
        if end <= start:
            raise InputError(msg("The period's end is not after its start. The end is excluded."))
        if end - start > LONGEST_PERIOD_YEARS * 366 * DAY:
            raise InputError(
                msg(
                    "The period is longer than {years} years. Split it.", years=LONGEST_PERIOD_YEARS
                )
            )
        if (start, end) != (floor_hour(start, zone), floor_hour(end, zone)):
            raise InputError(msg("A period starts and ends on the hour. Leave out the minutes."))
        return start, end


class JsonModel(BaseModel):
    model_config = ConfigDict(
        frozen=True, validate_by_name=True, serialize_by_alias=True, use_attribute_docstrings=True
    )

    def to_dict(self) -> dict[str, Any]:
        """The same as the command's JSON."""
        return self.model_dump(mode="json")


class InputValue(JsonModel):
    value: float | None
    """An activity's sum, or the weighted mean of a factor that reproduces the tonnes."""
    unit: str
    origin: Origin
    source: str
    citation: Message = Field(exclude=True, repr=False)
    """`source`, for a reader of either language."""


class SourceStatement(JsonModel):
    method: str
    clause: str
    category: str
    accounting_unit: str
    details: dict[str, str]
    """Its keys that are words: the fuel, the material. Those of several versions are joined."""
    gas: str
    tonnes: float | None
    """The mass of the gas, without the sign of a deduction."""
    tco2e: float | None
    """Signed as it enters the total."""
    complete: bool
    provisional: bool
    months: dict[str, float]
    """Signed. A month that is still to come, or of which nothing is known, is absent."""
    inputs: dict[str, InputValue]


class DoubtedReading(JsonModel):
    time: datetime
    value: float
    """As read, before the multiplier."""


class Confirmed(JsonModel):
    reason: str
    author: str | None
    entry: int | None
    """Both are null for a confirmation in the plan."""


class DoubtDetails(JsonModel):
    blocking: bool
    """Whether it makes the statement incomplete."""
    time: datetime
    """What a confirmation names: the time of its reading, or else its start."""
    start: datetime = Field(serialization_alias="from")
    end: datetime = Field(serialization_alias="to")
    """The figure's own time, which may reach beyond the statement's period."""
    value: float
    usual: float
    """Both are after the multiplier: the amount for that time, or else the level."""
    unit: str
    reading: DoubtedReading | None
    """The reading to correct or exclude, where there is just one."""
    overridden: bool
    """Whether the figure is an override's."""
    confirmed: Confirmed | None


class Finding(JsonModel):
    code: str
    rule: str
    source: str | None = None
    point: str | None = None
    member: str | None = Field(default=None, exclude_if=_is_none)
    """Only in a group's statement: the direct member that it is about."""
    start: datetime = Field(serialization_alias="from")
    end: datetime = Field(serialization_alias="to")
    hours: float
    tco2e: float | None = None
    """The signed tonnes that rest on the finding; null where they cannot be known."""
    estimated_tco2e: float | None = None
    """Where `tco2e` cannot show what is at stake, as for time that is left out: an estimate."""
    message: str
    wording: Message = Field(exclude=True, repr=False)
    """`message`, for a reader of either language."""
    doubt: DoubtDetails | None = None
    """Of a figure far from its year's median. `tco2e` is then its difference from the median."""
    proposal: dict[str, str] | None = None
    """Keys for the point, as a plan writes them, that would explain its readings."""

    @property
    def is_blocking_doubt(self) -> bool:
        return bool(self.doubt and self.doubt.blocking)

    @property
    def stake(self) -> float:
        return tonnes_at_stake(self.code, self.tco2e, self.estimated_tco2e)


def tonnes_at_stake(code: str, tco2e: float | None, estimated_tco2e: float | None) -> float:
    """Unsigned. Time that is left out, and cannot even be estimated, outranks any figure."""
    known = tco2e if estimated_tco2e is None else estimated_tco2e
    if known is None:
        return inf if code in LEAVES_INCOMPLETE else 0.0
    return abs(known)


def by_stake(findings: Iterable[Finding]) -> list[Finding]:
    """The largest first. Rounding keeps the noise of sums from deciding between equals."""
    return sorted(findings, key=lambda f: (-round(f.stake, 4), f.start, f.source or "", f.code))


class Capture(JsonModel):
    hours_due: float
    hours_captured: float
    capture: float | None
    """From 0 to 1; null when nothing was due."""


class MemberInput(JsonModel):
    value: float | None
    unit: str
    origin: Origin
    summed: bool
    """Whether it is an activity, which adds up, and not a factor."""


class MemberSource(JsonModel):
    """What a group sees of a member's source."""

    name: str
    method: str
    details: dict[str, str]
    gas: str
    tonnes: float | None
    tco2e: float | None
    complete: bool
    provisional: bool
    months: dict[str, float]
    inputs: dict[str, MemberInput]
    main_input: str | None
    """The name of its activity: the heat, and not the steam that carries it."""

    @property
    def activity(self) -> float | None:
        return self.inputs[self.main_input].value if self.main_input in self.inputs else None


class HeldTime(JsonModel):
    start: datetime = Field(alias="from")
    end: datetime = Field(alias="to")


class MemberStatement(JsonModel):
    name: str
    standard: str
    tco2e: float | None
    """As in its own statement for the time that it is held: before this group's transfers."""
    direct_tco2e: float
    complete: bool
    provisional: bool
    revision: int | None
    """Of its closed year, whose frozen figures count. Of the last year, if there are several."""
    months: dict[str, float]
    held: list[HeldTime]
    warming_potentials: dict[str, float]
    """Of the gases other than CO2 that its own sources have."""
    shares: dict[str, float]
    sources: dict[str, MemberSource]
    members: dict[str, "MemberStatement"]
    """Empty unless it is itself a group."""
    transfers_tco2e: float
    """Those within it, which its `tco2e` has left out already."""


class TransferSide(JsonModel):
    site: str
    source: str


class TransferStatement(JsonModel):
    seller: str
    buyer: str
    carrier: Carrier
    state: TransferState
    """The first three are left out of the total."""
    group: str
    """The innermost group that holds both sites."""
    start: datetime = Field(serialization_alias="from")
    end: datetime = Field(serialization_alias="to")
    unit: str
    sold: float | None
    bought: float | None
    """Both are in `unit`, as each side records it. Null for a side that records nothing."""
    sold_tco2e: float | None
    bought_tco2e: float | None
    """Both are signed as they enter the site's own total."""
    tco2e: float
    """Its part of that group's `transfers_tco2e`."""
    complete: bool
    provisional: bool
    sides: list[TransferSide]


class Statement(JsonModel):
    site: str
    standard: str
    edition: str
    plan_versions: list[str]
    start: datetime = Field(serialization_alias="from")
    end: datetime = Field(serialization_alias="to")
    as_of: datetime
    complete: bool
    """False if a source or a stretch of time is left out, or a large doubt is not settled."""
    provisional: bool
    """True if something that is not yet due was estimated."""
    total_tco2e: float
    direct_tco2e: float
    """Without electricity and heat."""
    categories: dict[str, float]
    """The terms of the standard's own formula for the total, signed."""
    accounting_units: dict[str, float | None]
    """Null for one of whose sources none has a figure."""
    sources: dict[str, SourceStatement]
    shares: dict[str, float]
    """What the tonnes rest on, from 0 to 1. Deductions count by their size."""
    points: dict[str, Capture]
    findings: list[Finding]
    """In the order of the tonnes at stake."""
    members: dict[str, MemberStatement] | None = Field(default=None, exclude_if=_is_none)
    """Only a group has this and the keys below. Its totals, categories and shares then cover its
    members, while its sources, accounting units and points are its own."""
    transfers_tco2e: float | None = Field(default=None, exclude_if=_is_none)
    """Signed: the total is the own sources, plus the members, plus this."""
    transfers: list[TransferStatement] | None = Field(default=None, exclude_if=_is_none)
    months: dict[str, float] | None = Field(default=None, exclude_if=_is_none)
    """The total by month."""

    @property
    def doubted(self) -> bool:
        """Whether a doubt makes it incomplete."""
        return bool(self.doubted_sources)

    @property
    def doubted_sources(self) -> set[str]:
        return {f.source for f in self.findings if f.source and f.is_blocking_doubt}

    @property
    def incomplete_members(self) -> dict[str, MemberStatement]:
        return {name: own for name, own in (self.members or {}).items() if not own.complete}

    @property
    def has_member_faults(self) -> bool:
        return any(found.code in MEMBER_FAULTS for found in self.findings)

    @property
    def partial_sources(self) -> list[str]:
        """Those of which some time is left out."""
        lacking = {f.source for f in self.findings if f.code in LEAVES_INCOMPLETE}
        only_doubted = self.doubted_sources - lacking
        return [key for key, s in self.sources.items() if not (s.complete or key in only_doubted)]
