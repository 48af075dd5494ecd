"""What a year's statement rests on: which stretches of readings, and which journal entries."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from accounting.engine import make_statement
from accounting.history import History
from accounting.hours.channel import Channel, Hours
from accounting.hours.grid import Grid, Stretch, united
from accounting.hours.rework import context_of
from accounting.records import Records
from accounting.statement import Period, Statement
from carbonmeter.clock import LAST_INSTANT
from carbonmeter.evidence.site_records import SiteRecords
from carbonmeter.journal.entries import (
    CertificateAttached,
    Entry,
    EntryWithdrawn,
    MeterEvent,
    MonthStep,
    QueryStep,
    ReadingsAdded,
    ValueCorrected,
    VoucherAttached,
    YearClosed,
)
from carbonmeter.journal.journal import Journal
from monitoring_plans.readings import Instants, Mask, Readings
from monitoring_plans.times import Instant, to_instant


@dataclass(frozen=True)
class Basis:
    statement: Statement
    stretches: dict[str, list[Stretch]]
    """By point, in order, each with its end excluded."""
    entries_with_files: list[Entry]


class _Watched(History):
    """Notes what a calculation asks of the past."""

    def __init__(self, history: History) -> None:
        super().__init__({}, history.records, history.rules)
        self._history = history
        self.whole: set[str] = set()
        self.grids: dict[str, tuple[Channel, Stretch]] = {}

    def with_records(self, records: Records, point_id: str) -> Self:
        other = super().with_records(records, point_id)
        other._history = self._history.with_records(records, point_id)
        return other

    def readings(self, point_id: str) -> Readings:
        self.whole.add(point_id)
        return self._history.readings(point_id)

    def around(self, channel: Channel, start: Instant, end: Instant, neighbours: int) -> Readings:
        return self._history.around(channel, start, end, neighbours)

    def first_reading(self, point_id: str) -> Instant | None:
        return self._history.first_reading(point_id)

    def hours(self, channel: Channel, grid: Grid) -> Hours:
        start, end = self.grids.get(channel.key, (channel, (grid.start, grid.end)))[1]
        self.grids[channel.key] = channel, (min(start, grid.start), max(end, grid.end))
        return self._history.hours(channel, grid)


def basis_of(site_records: SiteRecords, year: int, as_of: Instant) -> Basis:
    journal, watched = site_records.journal, _Watched(site_records.history)
    statement = make_statement(journal.bound_plans, watched, Period.year(year), as_of)
    start, end = Period.year(year).bounds(journal.zone)
    needed = {name: [(start, end)] for name in journal.points}
    for channel, stretch in watched.grids.values():
        for name, widened in _with_context(site_records, channel, stretch):
            needed[name].append(widened)
    for name in needed:
        if journal.points[name].by_hand:
            needed[name].append(with_neighbours(site_records.history.readings(name), start, end))
    bearing = bearing_entries(journal, year, {name: united(own) for name, own in needed.items()})
    for name, point in journal.points.items():
        if point.by_hand or name in watched.whole:
            needed[name].append((0, LAST_INSTANT))
        elif (first := site_records.history.first_reading(name)) is not None:
            needed[name].append((first, first + 1))
    return Basis(statement, {name: united(own) for name, own in needed.items()}, bearing)


def bearing_entries(
    journal: Journal, year: int, stretches: Mapping[str, Sequence[Stretch]]
) -> list[Entry]:
    """The entries with files that bear on these times. A meter's past bears on all its future."""

    def bears(entry: Entry) -> bool:
        change = entry.change
        if isinstance(change, EntryWithdrawn):
            change = journal.entry(change.number).change
        if isinstance(change, CertificateAttached | QueryStep):
            return change.year == year
        if isinstance(change, VoucherAttached):
            return change.bears_on(year)
        if isinstance(change, MonthStep):
            return change.month.startswith(f"{year}-")
        touches = list(change.touches())
        if not touches:
            return not isinstance(change, YearClosed)
        return any(
            first < end and (last >= start or isinstance(change, MeterEvent))
            for name, first, last in touches
            for start, end in stretches.get(name, ())
        )

    return [entry for entry in journal.entries if entry.files and bears(entry)]


def whole_layers(
    entries: Iterable[Entry], point: str, stretches: Sequence[Stretch]
) -> dict[int, Stretch]:
    """The entries whose readings of a point reach into these times, each with its full extent.

    A pack holds all of such readings, since the journal's digest is of them all.
    """
    found = {}
    for entry in entries:
        change = entry.change
        if isinstance(change, ReadingsAdded) and point in change.points:
            first, last = change.points[point].first, change.points[point].last
        elif isinstance(change, ValueCorrected) and change.point == point:
            first = last = change.time
        else:
            continue
        extent = to_instant(first), to_instant(last) + 1
        if any(extent[0] < end and extent[1] > start for start, end in stretches):
            found[entry.number] = extent
    return found


def within(times: Instants, stretches: Sequence[Stretch]) -> Mask:
    found = np.zeros(len(times), dtype=bool)
    for start, end in stretches:
        found |= (times >= start) & (times < end)
    return found


def _with_context(
    site_records: SiteRecords, channel: Channel, stretch: Stretch
) -> Iterator[tuple[str, Stretch]]:
    """Only the edges are asked for, since what lies between them is needed anyway."""
    for part in channel.parts:
        yield part.point_id, stretch
    for edge in stretch if channel.dense else ():
        context = context_of(channel, site_records.archive, Grid(edge, edge, channel.zone))
        for name, readings in context.items():
            first, last = readings.time.min(initial=edge), readings.time.max(initial=edge - 1)
            yield name, (int(first), int(last) + 1)


def with_neighbours(readings: Readings, start: Instant, end: Instant) -> Stretch:
    """A ledger's last entry before a year and its first one after may both stand for some of it."""
    times = readings.time[readings.good]
    before, after = times[times < start], times[times >= end]
    return int(before[-1]) if len(before) else start, int(after[0]) + 1 if len(after) else end
