"""Stretches of time, and how a group's calendar is laid on that of a member in another zone."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple
from zoneinfo import ZoneInfo

from accounting.hours.grid import united, year_bounds
from accounting.statement import Period
from monitoring_plans.times import Instant, to_datetime, to_instant


class Span(NamedTuple):
    start: Instant
    end: Instant

    def __bool__(self) -> bool:
        return self.start < self.end

    def __and__(self, other: tuple[Instant, Instant]) -> "Span":
        return Span(max(self.start, other[0]), min(self.end, other[1]))

    def covers(self, other: "Span") -> bool:
        return self.start <= other.start and other.end <= self.end

    def moved(self, zone: ZoneInfo, other: ZoneInfo) -> "Span":
        """From the same date and time of day to the same, in the other zone."""
        if zone == other:
            return self
        return Span(*(to_instant(to_datetime(t, zone).replace(tzinfo=other)) for t in self))

    def period(self, zone: ZoneInfo) -> Period:
        return Period(to_datetime(self.start, zone), to_datetime(self.end, zone))

    def years(self, zone: ZoneInfo) -> Iterator["Span"]:
        """Its part of each calendar year."""
        rest = self
        while rest:
            yield (part := rest & year_bounds(rest.start, zone))
            rest = Span(part.end, rest.end)

    def without(self, others: Iterable["Span"]) -> list["Span"]:
        start, left = self.start, []
        for other in joined(others):
            left.append(self & (start, other.start))
            start = max(start, other.end)
        return list(filter(None, [*left, Span(start, self.end)]))


def joined(spans: Iterable[Span]) -> list[Span]:
    """In order, with those that touch or overlap as one."""
    return [Span(*own) for own in united([span for span in spans if span])]
