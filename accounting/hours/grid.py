"""Runs of whole hours, and the calendar over them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np

from monitoring_plans.readings import Floats, Instants, Mask
from monitoring_plans.time_zones import hour_phase
from monitoring_plans.times import HOUR, Duration, Instant, add_months, to_datetime, to_instant

Stretch = tuple[Instant, Instant]


def floor_hour(instant: Instant, zone: ZoneInfo) -> Instant:
    return instant - (instant - hour_phase(zone)) % HOUR


def ceil_hour(instant: Instant, zone: ZoneInfo) -> Instant:
    return floor_hour(instant + HOUR - 1, zone)


def day_bounds(instant: Instant, zone: tzinfo) -> tuple[Instant, Instant]:
    local = to_datetime(instant, zone)
    first = datetime(local.year, local.month, local.day)
    return to_instant(first, zone), to_instant(first + timedelta(days=1), zone)


def month_bounds(instant: Instant, zone: tzinfo) -> tuple[Instant, Instant]:
    local = to_datetime(instant, zone)
    first = datetime(local.year, local.month, 1, tzinfo=zone)
    return to_instant(first), to_instant(add_months(first, 1))


def year_bounds(instant: Instant, zone: tzinfo) -> tuple[Instant, Instant]:
    first = datetime(to_datetime(instant, zone).year, 1, 1, tzinfo=zone)
    return to_instant(first), to_instant(add_months(first, 12))


@dataclass(frozen=True)
class Month:
    label: str
    start: Instant
    end: Instant
    hours: slice
    """Its part of a grid."""


@dataclass(frozen=True)
class Grid:
    """The hours of a zone from `start` up to `end`."""

    start: Instant
    end: Instant
    zone: ZoneInfo

    @classmethod
    def around(cls, start: Instant, end: Instant, zone: ZoneInfo) -> "Grid":
        first = floor_hour(start, zone)
        return cls(first, max(first, ceil_hour(end, zone)), zone)

    def __len__(self) -> int:
        return (self.end - self.start) // HOUR

    @property
    def starts(self) -> Instants:
        return np.arange(self.start, self.end, HOUR, dtype=np.int64)

    def time_at(self, index: int) -> Instant:
        return self.start + index * HOUR

    def between(self, start: Instant, end: Instant) -> slice:
        """The hours that begin from `start` up to `end`."""
        first, last, size = (
            -((self.start - start) // HOUR),
            -((self.start - end) // HOUR),
            len(self),
        )
        return slice(min(max(first, 0), size), min(max(last, 0), size))

    def touched(self, start: Instant, end: Instant) -> list[slice]:
        """The hours that have a part between two instants: one run, or none."""
        start, end = max(start, self.start), min(end, self.end)
        return [self.between(start - HOUR + 1, end)] if start < end else []

    def share(self, start: Instant, end: Instant) -> Floats:
        """How much of each hour lies between two instants."""
        shares = np.zeros(len(self))
        start, end = max(start, self.start) - self.start, min(end, self.end) - self.start
        if start < end:
            first, last = start // HOUR, (end - 1) // HOUR
            shares[first : last + 1] = 1.0
            for edge in (first, last):
                shares[edge] = (min(end, (edge + 1) * HOUR) - max(start, edge * HOUR)) / HOUR
        return shares

    def share_of(self, duration: Duration) -> Floats:
        """Each hour's share of an amount that recurs every `duration`."""
        if not duration.months:
            return np.full(len(self), HOUR / duration.fixed)
        shares = np.empty(len(self))
        for month in self.months:
            shares[month.hours] = HOUR / (month.end - month.start) / duration.months
        return shares

    @property
    def months(self) -> tuple[Month, ...]:
        return _months(self)


@lru_cache(maxsize=64)
def _months(grid: Grid) -> tuple[Month, ...]:
    months = []
    end = grid.start
    while end < grid.end:
        start, end = month_bounds(end, grid.zone)
        label = f"{to_datetime(start, grid.zone):%Y-%m}"
        months.append(Month(label, start, end, grid.between(start, end)))
    return tuple(months)


def runs(mask: Mask) -> Iterator[slice]:
    """Each stretch of consecutive true hours."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return map(slice, edges[::2], edges[1::2])


def united(stretches: Sequence[Stretch], within: int = 0) -> list[Stretch]:
    """In order, with those that touch or lie `within` that of each other as one."""
    joined: list[Stretch] = []
    for start, end in sorted(stretches):
        if joined and start <= joined[-1][1] + within:
            start, last = joined.pop()
            end = max(end, last)
        joined.append((start, end))
    return joined
