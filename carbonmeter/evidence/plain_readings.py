"""A past that is made of readings alone. They wait on disk, and hours are made a part at a time."""

from collections.abc import Iterator
from copy import copy
from typing import NamedTuple

import numpy as np

from accounting.history import History
from accounting.hours.channel import Channel, Hours
from accounting.hours.grid import Grid
from accounting.hours.rework import hours_in_parts
from accounting.rules import Rules
from carbonmeter.clock import LAST_INSTANT
from carbonmeter.journal.journal import Journal
from carbonmeter.journal.layers import NO_LAYERS, Layers
from collector.files.spill import ArraySpill, Spilled
from monitoring_plans.readings import Readings
from monitoring_plans.times import Instant


class _Part(NamedTuple):
    first: Instant
    last: Instant
    columns: list[Spilled]


class PlainHistory(History):
    def __init__(self, journal: Journal, rules: Rules, spill: ArraySpill | None = None) -> None:
        """Histories that share a `spill` share its memory and its file."""
        super().__init__({}, journal.records, rules)
        self._withdrawn = journal.withdrawn
        self._spill = spill or ArraySpill()
        self._parts: dict[str, list[_Part]] = {}

    def under(self, rules: Rules) -> "PlainHistory":
        """The same readings and records, to be judged by other rules."""
        other = copy(self)
        other.rules = rules
        return other

    def add(self, point: str, part: Layers) -> None:
        """A point's parts come in order of time."""
        if len(part):
            columns = [self._spill.put(c) for c in (*part.readings.columns(), part.layer)]
            first, last = part.readings.time[[0, -1]].tolist()
            self._parts.setdefault(point, []).append(_Part(first, last, columns))

    def walk(self, point: str, start: Instant = 0, end: Instant = LAST_INSTANT) -> Iterator[Layers]:
        for part in self._parts.get(point, ()):
            if part.last >= start and part.first < end:
                *columns, layer = (fetch() for fetch in part.columns)
                yield Layers(Readings(*columns), layer).between(start, end)

    def readings(self, point_id: str, start: Instant = 0, end: Instant = LAST_INSTANT) -> Readings:
        layers = Layers.join([NO_LAYERS, *self.walk(point_id, start, end)])
        return layers.effective(self._withdrawn).readings

    def first_reading(self, point_id: str) -> Instant | None:
        for part in self._parts.get(point_id, ()):
            readings = self.readings(point_id, part.first, part.last + 1)
            if readings.good.any():
                return int(readings.time[readings.good][0])
        return None

    def hours(self, channel: Channel, grid: Grid) -> Hours:
        if not (channel.dense and len(grid)):
            return super().hours(channel, grid)
        made = hours_in_parts(channel.under(self.rules), self, grid)
        parts = [(part.value, part.covered, part.flags) for part in made]
        return Hours(grid, *map(np.concatenate, zip(*parts, strict=True)))

    def around(self, channel: Channel, start: Instant, end: Instant, neighbours: int) -> Readings:
        parts = self._parts.get(channel.point_id)
        if not parts:
            return Readings.of()
        back = ahead = 2 * neighbours
        while True:
            since, until = _time_before(parts, start, back), _time_after(parts, end, ahead)
            found = self.readings(channel.point_id, since, until)
            usable = found.time[channel.usable(found, self.records)]
            before, after = usable[usable < start], usable[usable >= end]
            if len(before) < neighbours and since > parts[0].first:
                back *= 8
            elif len(after) < neighbours and until <= parts[-1].last:
                ahead *= 8
            else:
                first = before[-neighbours] if len(before) >= neighbours else 0
                last = after[neighbours - 1] if len(after) >= neighbours else LAST_INSTANT
                return found[slice(*np.searchsorted(found.time, [first, last + 1]).tolist())]

    def flags_between(self, channel: Channel, start: Instant, end: Instant) -> int:
        """No hours are stored, so no flag can be ruled out."""
        return ~0


def _time_before(parts: list[_Part], instant: Instant, count: int) -> Instant:
    """From when that many readings lie before an instant, however long a gap comes between."""
    for part in reversed(parts):
        if part.first < instant:
            times = part.columns[0]()
            count -= int(times.searchsorted(instant))
            if count < 0:
                return int(times[-count - 1])
    return min(parts[0].first, instant)


def _time_after(parts: list[_Part], instant: Instant, count: int) -> Instant:
    """Up to when that many readings lie from an instant on."""
    for part in parts:
        if part.last >= instant:
            times = part.columns[0]()
            count -= len(times) - int(times.searchsorted(instant))
            if count < 0:
                return int(times[count]) + 1
    return max(parts[-1].last + 1, instant)
