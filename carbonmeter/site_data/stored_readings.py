"""A site's stored readings in one snapshot, fetched a stretch at a time."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import cached_property

import numpy as np

from accounting.hours.channel import Channel
from accounting.hours.grid import Stretch
from carbonmeter.clock import LAST_INSTANT
from carbonmeter.journal.journal import Journal
from carbonmeter.journal.layers import FROM_DEVICE, NO_LAYERS, Layers
from carbonmeter.journal.precedence import may_collide, with_precedence
from carbonmeter.store import readings as stored
from carbonmeter.store.hours import a_first_hour
from carbonmeter.store.session import Session
from monitoring_plans.readings import Readings
from monitoring_plans.times import DAY, HOUR, Instant

READINGS_AT_ONCE = 200_000
_FIRST_READINGS = 50
_NEARBY = 30 * DAY


class StoredReadings:
    def __init__(self, session: Session, journal: Journal) -> None:
        self._session, self._journal = session, journal
        self._tails: dict[str, tuple[Instant, Layers]] = {}
        self._bills: dict[str, list[Stretch]] = {}

    @cached_property
    def ids(self) -> dict[str, int]:
        return stored.point_ids(self._session, self._journal.site)

    @cached_property
    def _usual_beginning(self) -> Instant:
        return a_first_hour(self._session, self._journal.site)

    def prefetch(self, points: Collection[str], start: Instant = 0) -> None:
        """Hold everything of these points from a time on, at the cost of one query."""
        ids = {name: self.ids.get(name, 0) for name in points if not self._held(name, start)}
        if not ids:
            return
        found = stored.layers_between(self._session, ids.values(), start, LAST_INSTANT)
        self._tails |= {name: (start, found.get(ids[name], NO_LAYERS)) for name in ids}

    @contextmanager
    def holding(self, points: Collection[str], start: Instant) -> Iterator[None]:
        """As `prefetch`, for a while only, so that memory does not follow the site."""
        before = self._tails.copy()
        self.prefetch(points, start)
        try:
            yield
        finally:
            self._tails = before

    def forget_recent(self) -> None:
        """Points that are held whole are the sparse ones, and stay."""
        self._tails = {name: tail for name, tail in self._tails.items() if tail[0] <= 0}

    def layers(self, point: str, start: Instant = 0, end: Instant = LAST_INSTANT) -> Layers:
        """All that is stored from `start` up to `end`, whether it counts or not."""
        found = self._stored(point, start, end)
        if not (may_collide(self._journal, point) and (found.layer == FROM_DEVICE).any()):
            return found
        margin = 2 * self._journal.points[point].spacing.length
        if point not in self._bills:
            self._bills[point] = stored.long_amounts(self._session, self.ids[point], margin)
        reaching = (first for first, last in self._bills[point] if last > start - margin)
        context = self._stored(point, min([start - 2 * margin, *reaching]), end + margin)
        return with_precedence(self._journal, point, context).between(start, end)

    def _stored(self, point: str, start: Instant, end: Instant) -> Layers:
        if held := self._held(point, start):
            return held[0].between(start, end)
        point_id = self.ids.get(point, 0)
        return stored.layers_between(self._session, [point_id], start, end).get(point_id, NO_LAYERS)

    def readings(self, point: str, start: Instant = 0, end: Instant = LAST_INSTANT) -> Readings:
        """The readings that count."""
        return self.layers(point, start, end).effective(self._journal.withdrawn).readings

    def walk(self, point: str, start: Instant = 0, end: Instant = LAST_INSTANT) -> Iterator[Layers]:
        """The same as `layers`, in parts that start small and stay bounded."""
        length = self._first_length(point)
        while (first := self.time_from(point, start)) is not None and first < end:
            start = min(first + length, end)
            part = self.layers(point, first, start)
            length = self._next_length(point, length, part)
            yield part

    def walk_back(self, point: str, end: Instant = LAST_INSTANT) -> Iterator[Layers]:
        """What is stored before a time, the newest part first."""
        length = self._first_length(point)
        while (last := self.time_before(point, end)) is not None:
            held = self._held(point, last)
            start = max(last - length, held[1] if held else 0)
            end, part = start, self.layers(point, start, end)
            length = self._next_length(point, length, part)
            yield part

    def around(self, channel: Channel, start: Instant, end: Instant, neighbours: int) -> Readings:
        """The readings between two times, widened to hold that many usable ones on each side."""
        point = channel.point_id
        before = self._nearest(channel, self.walk_back(point, start), neighbours, -1)
        after = self._nearest(channel, self.walk(point, end), neighbours, 1)
        return Readings.join([*before[::-1], self.readings(point, start, end), *after])

    def first_good(self, point: str) -> Instant | None:
        for part in self.walk(point):
            readings = part.effective(self._journal.withdrawn).readings
            if readings.good.any():
                return int(readings.time[readings.good][0])
        return None

    def time_from(self, point: str, instant: Instant) -> Instant | None:
        if held := self._held(point, instant):
            later = held[0].between(instant, LAST_INSTANT).readings.time
            return int(later[0]) if len(later) else None
        # Most of a site's points begin together.
        likely_end = max(instant, self._usual_beginning) + _NEARBY
        return stored.time_from(self._session, self.ids.get(point, 0), instant, likely_end)

    def time_before(self, point: str, instant: Instant) -> Instant | None:
        if held := self._held(point, instant):
            earlier = held[0].between(0, instant).readings.time
            if len(earlier) or held[1] <= 0:
                return int(earlier[-1]) if len(earlier) else None
        return stored.time_before(self._session, self.ids.get(point, 0), instant)

    def _held(self, point: str, start: Instant) -> tuple[Layers, Instant] | None:
        first, layers = self._tails.get(point, (LAST_INSTANT + 1, NO_LAYERS))
        return (layers, first) if first <= max(start, 0) else None

    def _first_length(self, point: str) -> int:
        known = self._journal.points.get(point)
        return _FIRST_READINGS * ((known and known.spacing.length) or HOUR)

    def _next_length(self, point: str, length: int, part: Layers) -> int:
        """A sparse past is crossed quickly, but dense readings may follow it at any time."""
        growth = 16 if len(part) < _FIRST_READINGS // 2 else 2
        return min(length * growth, self._first_length(point) * READINGS_AT_ONCE // _FIRST_READINGS)

    def _nearest(
        self, channel: Channel, parts: Iterator[Layers], wanted: int, direction: int
    ) -> list[Readings]:
        found: list[Readings] = []
        for part in parts:
            readings = part.effective(self._journal.withdrawn).readings
            usable = np.flatnonzero(channel.usable(readings, self._journal.records))
            if len(usable) >= wanted:
                edge = int(usable[::direction][wanted - 1])
                return [*found, readings[: edge + 1] if direction > 0 else readings[edge:]]
            found.append(readings)
            wanted -= len(usable)
        return found
