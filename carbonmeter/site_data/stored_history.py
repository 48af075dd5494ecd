"""The past as the database holds it. Hours that are out of date are made again on the way out."""

from collections.abc import Iterable
from functools import cached_property, partial
from typing import Self

import numpy as np

from accounting.history import History
from accounting.hours.channel import Channel, Hours
from accounting.hours.grid import Grid, Stretch, floor_hour
from accounting.hours.rework import hours_in_parts, rework
from accounting.records import Records
from accounting.rules import CURRENT_RULES
from carbonmeter.clock import now
from carbonmeter.journal.journal import Journal
from carbonmeter.site_data.stored_readings import StoredReadings
from carbonmeter.store import hours as stored
from carbonmeter.store import marks
from carbonmeter.store.session import Session
from monitoring_plans.readings import Readings
from monitoring_plans.times import HOUR, MINUTE, Instant

_RECENT = 3 * HOUR
_CONTEXT = 15 * MINUTE
_MOST_PREFETCHED = 500


class StoredHistory(History):
    """Valid for as long as its session's snapshot, and until that session writes."""

    def __init__(self, session: Session, journal: Journal) -> None:
        super().__init__({}, journal.records, CURRENT_RULES)
        self._session, self._journal = session, journal
        self.stored_readings = StoredReadings(session, journal)
        self._remade: dict[str, list[Hours]] = {}
        self._firsts: dict[str, Instant | None] = {}

    @cached_property
    def channel_ids(self) -> dict[str, int]:
        """By the channel's key. Hours that were made under other rules are not among them."""
        return stored.channel_ids(self._session, self._journal.site, self.rules)

    @cached_property
    def _marks(self) -> dict[int, list[Stretch]]:
        return marks.pending(self._session, self._journal.site)

    @cached_property
    def _ledgers(self) -> dict[str, Readings]:
        names = [name for name, point in self._journal.points.items() if point.by_hand]
        self.stored_readings.prefetch(names)
        return {name: self.stored_readings.readings(name) for name in names}

    def with_records(self, records: Records, point_id: str) -> Self:
        other = super().with_records(records, point_id)
        stretches = self.records.differing_times(records, point_id)
        if stretches and (number := self.stored_readings.ids.get(point_id)):
            other._marks = self._marks | {number: [*self._marks.get(number, ()), *stretches]}
            other._remade = {}
        return other

    def readings(self, point_id: str) -> Readings:
        ledgers = self._ledgers
        return ledgers[point_id] if point_id in ledgers else self.stored_readings.readings(point_id)

    def first_reading(self, point_id: str) -> Instant | None:
        if point_id in self._ledgers:
            return super().first_reading(point_id)
        if point_id not in self._firsts:
            self._firsts[point_id] = self.stored_readings.first_good(point_id)
        return self._firsts[point_id]

    def hours(self, channel: Channel, grid: Grid) -> Hours:
        if not channel.dense:
            return super().hours(channel, grid)
        if channel.key in self.channel_ids:
            fetch = partial(stored.stored_hours, self._session, self.channel_ids[channel.key])
            hours = self._kept_years.hours(channel.key, grid, fetch)
            parts = self.remade(channel)
        else:
            size = len(grid)
            hours = Hours(grid, np.zeros(size), np.zeros(size), np.zeros(size, np.int16))
            parts = list(hours_in_parts(channel, self, grid))
        for part in parts:
            here = grid.between(part.grid.start, part.grid.end)
            there = part.grid.between(grid.start, grid.end)
            for key in ("value", "covered", "flags"):
                getattr(hours, key)[here] = getattr(part, key)[there]
        return hours

    def marked(self, channel: Channel) -> list[Stretch]:
        ids = (self.stored_readings.ids.get(part.point_id, 0) for part in channel.parts)
        return [stretch for point_id in ids for stretch in self._marks.get(point_id, ())]

    def prefetch_recent(self, channels: Iterable[Channel]) -> None:
        """Most changes are the newest readings, and one query for them all is the cheapest."""
        waiting = (channel for channel in channels if channel.key not in self._remade)
        starts = {c: min(marked)[0] for c in waiting if (marked := self.marked(c))}
        recent = [channel for channel, start in starts.items() if start > now() - _RECENT]
        for first in range(0, len(recent), _MOST_PREFETCHED):
            batch = recent[first : first + _MOST_PREFETCHED]
            points = {part.point_id for c in batch for part in c.parts} - self._ledgers.keys()
            earliest = min(starts[channel] for channel in batch)
            start = floor_hour(earliest - _CONTEXT, self._journal.zone) - _CONTEXT
            if len(recent) == len(batch):
                self.stored_readings.prefetch(points, start)
                continue
            with self.stored_readings.holding(points, start):
                for channel in (own for own in batch if own.key in self.channel_ids):
                    self.remade(channel)

    def remade(self, channel: Channel) -> list[Hours]:
        """The hours of a stored channel that new readings and records have changed."""
        if channel.key not in self._remade:
            stretches = self.marked(channel)
            self._remade[channel.key] = rework(channel, self, stretches) if stretches else []
        return self._remade[channel.key]

    def around(self, channel: Channel, start: Instant, end: Instant, neighbours: int) -> Readings:
        return self.stored_readings.around(channel, start, end, neighbours)

    def flags_between(self, channel: Channel, start: Instant, end: Instant) -> int:
        channel_id = self.channel_ids.get(channel.key, 0)
        return stored.flags_between(self._session, channel_id, start, end)
