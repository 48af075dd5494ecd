"""What people have put on record about a point, beside its readings."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from monitoring_plans.times import Instant


@dataclass(frozen=True, kw_only=True)
class PointRecord:
    point: str
    note: str = ""
    """Who said so and why, for the finding."""


@dataclass(frozen=True, kw_only=True)
class Correction(PointRecord):
    """Only a mention: the corrected value is among the readings."""

    time: Instant


@dataclass(frozen=True, kw_only=True)
class Exclusion(PointRecord):
    """A stretch whose readings are not to be used. It is then a gap like any other."""

    start: Instant
    end: Instant


@dataclass(frozen=True, kw_only=True)
class Override(PointRecord):
    """The amount for some whole hours, after the multiplier; for a gauge, its value in them."""

    start: Instant
    end: Instant
    value: float


@dataclass(frozen=True, kw_only=True)
class Replacement(PointRecord):
    time: Instant
    old_final: float
    new_first: float
    old_multiplier: float
    new_multiplier: float


@dataclass(frozen=True, kw_only=True)
class Calibration(PointRecord):
    time: Instant
    overdue_from: Instant
    passed: bool = True
    error: float = 0.0
    """The error found, as a fraction of the reading."""


Kind = TypeVar("Kind", bound=PointRecord)


class Records:
    """The records in force, in the order in which they were made."""

    def __init__(self, records: Iterable[PointRecord] = ()) -> None:
        self.all = tuple(records)

    @cached_property
    def _by_point(self) -> dict[str, list[PointRecord]]:
        grouped: dict[str, list[PointRecord]] = {}
        for record in self.all:
            grouped.setdefault(record.point, []).append(record)
        return grouped

    def of(self, point_id: str, kind: type[Kind]) -> list[Kind]:
        return [record for record in self._by_point.get(point_id, ()) if isinstance(record, kind)]

    def replacements(self, point_id: str) -> list[Replacement]:
        return sorted(self.of(point_id, Replacement), key=lambda record: record.time)


NO_RECORDS = Records()
