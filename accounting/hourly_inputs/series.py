"""An input's hourly values, with a note on every hour that was not simply measured."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

import numpy as np

from accounting.hours.grid import Grid, runs, united
from accounting.records import Confirmation
from monitoring_plans.messages import Message
from monitoring_plans.readings import Floats, Mask
from monitoring_plans.times import Instant


class Code(StrEnum):
    """The codes of findings."""

    GAP = "gap"
    UNCOVERED = "uncovered"
    NO_DATA = "no-data"
    NO_ENTRIES = "no-entries"
    NOT_YET_DUE = "not-yet-due"
    SAMPLE_MISSING = "sample-missing"
    FEW_SAMPLES = "few-samples"
    WEIGHT_MISSING = "weight-missing"
    OUT_OF_RANGE = "out-of-range"
    FROZEN = "frozen"
    STANDSTILL = "standstill"
    COUNTER_GLITCH = "counter-glitch"
    COUNTER_RESET = "counter-reset"
    COUNTER_ROLLOVER = "counter-rollover"
    COUNTER_WAITING = "counter-waiting"
    COUNTER_JUMP = "counter-jump"
    COUNTER_OUTAGE = "counter-outage"
    METER_BEHAVIOUR = "meter-behaviour"
    UNLIKELY_VALUE = "unlikely-value"
    IMPOSSIBLE_VALUE = "impossible-value"
    NEGATIVE_QUANTITY = "negative-quantity"
    STEAM_SATURATED = "steam-saturated"
    COD_OUT_ABOVE_IN = "cod-out-above-in"
    CORRECTED = "corrected"
    EXCLUDED = "excluded"
    OVERRIDDEN = "overridden"
    OLD_RECORD = "old-record"
    METER_REPLACED = "meter-replaced"
    CALIBRATION_OVERDUE = "calibration-overdue"
    CALIBRATION_FAILED = "calibration-failed"
    OUTSIDE_DATES = "outside-dates"
    CROSS_CHECK = "cross-check"
    COUNTED_TWICE = "counted-twice"
    UNUSUAL_FACTOR = "unusual-factor"
    OLD_FACTOR = "old-factor"
    OLD_SAMPLE = "old-sample"
    SHUTDOWN = "shutdown"
    ACTIVE_IN_SHUTDOWN = "active-in-shutdown"
    COMBUSTION_MISSING = "combustion-missing"
    COMBUSTION_MISMATCH = "combustion-mismatch"
    NEGATIVE_TOTAL = "negative-total"
    RECOVERY_ABOVE_GENERATION = "recovery-above-generation"


DEFAULT_RULE = "default"
"""Of a note: the standard's own default stands in."""
LEAVES_INCOMPLETE = (Code.UNCOVERED, Code.NO_DATA, Code.IMPOSSIBLE_VALUE)


@dataclass(frozen=True)
class Doubt:
    """A figure that is far from the median of its calendar year."""

    year: int
    start: Instant
    end: Instant
    time: Instant
    """Of its reading, or else its start."""
    value: float
    usual: float
    """Both are after the multiplier: the amount for its time, or else the level."""
    unit: str
    as_read: float | None = None
    """None unless it rests on one reading."""
    jump: bool = False
    override: int = -1
    """If it is an override, its place among the point's."""
    confirmation: Confirmation | None = None


Mention = tuple[slice, Message]
"""Some hours in a row, and what a record says of them."""


@dataclass(frozen=True)
class Note:
    """`filled` is the part of the series that the rule supplied. A quiet note is no finding."""

    code: Code
    point: str | None
    hours: Mask
    message: Message
    filled: Floats | None = None
    quiet: bool = False
    rule: str = ""
    """Which rule, where a code has several."""
    doubt: Doubt | None = None
    excess: Floats | None = None
    """Of a doubt: by how much each hour differs from the usual, in the point's unit."""
    proposal: dict[str, str] | None = None
    """Keys for the point. Such a note is one finding, however its hours are scattered."""
    mentions: Sequence[Mention] = ()
    """Many records share one note, so that none costs a whole series. Each is its own finding."""

    def stretches(self) -> Iterator[tuple[slice, Message]]:
        """The hours and the message of each finding."""
        for part, message in self.mentions or [(slice(0, None), self.message)]:
            own = self.hours[part]
            for run in [slice(0, len(own))] if len(own) and own.all() else runs(own):
                yield slice(part.start + run.start, part.start + run.stop), message


@dataclass(frozen=True)
class PointHours:
    """The share of each hour for which a point's data were due, and for which it has its own."""

    due: Floats
    captured: Floats
    awaited: Mask
    """The hours that are not yet due."""

    @property
    def lacking(self) -> Mask:
        return self.captured < self.due - 1e-9


@dataclass
class InputSeries:
    """NaN marks an hour that is left out."""

    values: Floats
    notes: list[Note] = field(default_factory=list)
    defaulted: Mask | None = None
    """The hours in which the standard's default stands in for a measurement."""
    capture: dict[str, PointHours] = field(default_factory=dict)
    """By point."""

    def note(
        self,
        code: Code,
        point: str,
        hours: Mask,
        message: Message,
        filled: Floats | None = None,
        quiet: bool = False,
        rule: str = "",
    ) -> None:
        if hours.any():
            self.notes.append(Note(code, point, hours, message, filled, quiet, rule))


@dataclass(frozen=True)
class Timeframe:
    """The hours asked for, as of an instant. `idle` are the declared shutdowns."""

    grid: Grid
    as_of: Instant
    idle: tuple[tuple[Instant, Instant], ...] = ()
    multipliers_set: Mapping[str, Sequence[tuple[Instant, float]]] = field(default_factory=dict)
    """By point, if the plan's versions differ in it: each multiplier, and from when."""

    @cached_property
    def elapsed(self) -> Floats:
        return self.grid.share(self.grid.start, self.as_of)

    @cached_property
    def idle_share(self) -> Floats:
        share = np.zeros(len(self.grid))
        for start, end in united(self.idle):
            share += self.grid.share(start, min(end, self.as_of))
        return share
