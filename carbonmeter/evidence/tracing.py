"""From a stored reading to the cell that gave it. No cell is stored: the original is read again."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from accounting.hours.grid import Stretch
from accounting.statement import Period
from carbonmeter.clock import LAST_INSTANT
from carbonmeter.evidence.basis import bearing_entries, with_neighbours, within
from carbonmeter.evidence.originals import OriginalReader, ReadAgain, own_rows
from carbonmeter.evidence.site_records import SiteRecords
from carbonmeter.journal.departures import import_departures
from carbonmeter.journal.entries import Entry, ReadingsAdded, YearClosed
from carbonmeter.journal.layers import FROM_DEVICE, NO_LAYERS, Layers
from carbonmeter.reports.provenance import EnteredFigures, Origin, Provenance
from collector.files.origins import CellPlace
from monitoring_plans.errors import InputError
from monitoring_plans.messages import Message
from monitoring_plans.readings import Instants, Quality
from monitoring_plans.times import Instant, to_instant


def trace(site_records: SiteRecords, wanted: Mapping[str, Layers]) -> dict[str, list[Origin]]:
    """By point, the origin of each of some readings, of which none is a device's.

    Each import is read once, however many of them it gave.
    """
    journal, reader = site_records.journal, OriginalReader(site_records.journal)
    given = {name: _as_given(site_records, name, layers) for name, layers in wanted.items()}
    found = {
        name: [Origin(journal.entry(number)) for number in numbers.tolist()]
        for name, (numbers, _) in given.items()
    }
    entries = {own.entry.number: own.entry for origins in found.values() for own in origins}
    for entry in (entry for entry in entries.values() if entry.change.kind == "import"):
        # A file that no longer reads as it did is still named, with no cell.
        with suppress(InputError):
            contents = [site_records.content(file.sha256) for file in entry.files]
            read = reader.read(entry, contents.__getitem__)
            for name, (numbers, times) in given.items():
                if len(own := np.flatnonzero(numbers == entry.number)):
                    cells = _cells(site_records, entry, read, name, times[own])
                    for index, cell in zip(own.tolist(), cells, strict=False):
                        found[name][index] = Origin(entry, cell)
    return found


def _cells(
    site_records: SiteRecords, entry: Entry, read: ReadAgain, name: str, times: Instants
) -> list[CellPlace]:
    """None at all unless every reading of the import pairs off, so that no cell is a guess."""
    assert isinstance(entry.change, ReadingsAdded)
    extent = entry.change.points[name]
    stored = _layers(site_records, name, to_instant(extent.first), to_instant(extent.last) + 1)
    rows = own_rows(stored, entry.number).readings
    cells, places = read.paired(name, rows)
    if (places < 0).any():
        return []
    return list(map(cells.cell, places[np.searchsorted(rows.time, times)].tolist()))


def _layers(
    site_records: SiteRecords, name: str, start: Instant = 0, end: Instant = LAST_INSTANT
) -> Layers:
    return Layers.join([NO_LAYERS, *site_records.walk(name, start, end)])


def _as_given(site_records: SiteRecords, name: str, layers: Layers) -> tuple[Instants, Instants]:
    """Each reading's entry and time, from before any change of `read_at` moved it."""
    journal = site_records.journal
    numbers, times = np.abs(layers.layer).astype(np.int64), layers.readings.time.copy()
    for move in (entry.number for entry in journal.entries[::-1] if _moves(entry, name)):
        if (own := numbers == move).any():
            stored = _layers(site_records, name)
            gone = [number for number, by in journal.withdrawn.items() if by.number < move]
            before = stored[np.abs(stored.layer) < move].effective(gone)
            written = stored[stored.layer == move].readings
            moved = written.time[written.quality != Quality.SUPERSEDED]
            # They keep their order, and the move has a row or a marker wherever one stood.
            sources = before[np.isin(before.readings.time, written.time)]
            if len(sources) == len(moved):
                sources = sources[np.searchsorted(moved, times[own])]
                numbers[own], times[own] = np.abs(sources.layer), sources.readings.time
    return numbers, times


def _moves(entry: Entry, name: str) -> bool:
    """An entry that someone typed lists its values."""
    change = entry.change
    return change.kind == "entry" and name in change.points and not change.values


class YearProvenance(Provenance):
    def __init__(self, site_records: SiteRecords, year: int) -> None:
        self._site_records, self._journal, self._year = site_records, site_records.journal, year
        self._bounds = Period.year(year).bounds(self._journal.zone)
        self.seed = self._journal.digest
        closings = (entry.change for entry in self._journal.closings(year - 1)[::-1])
        self.closed_before = next((own for own in closings if isinstance(own, YearClosed)), None)

    @cached_property
    def _stretches(self) -> dict[str, list[Stretch]]:
        history = self._site_records.history
        return {
            name: [
                with_neighbours(history.readings(name), *self._bounds)
                if point.by_hand
                else self._bounds
            ]
            for name, point in self._journal.points.items()
        }

    @cached_property
    def imports(self) -> Sequence[Entry]:
        standing = set(self._journal.imports)
        bearing = bearing_entries(self._journal, self._year, self._stretches)
        return [entry for entry in bearing if entry.number in standing]

    @cached_property
    def departures(self) -> Sequence[Message]:
        return list(import_departures(self._journal, self.imports))

    @cached_property
    def figures(self) -> Sequence[EnteredFigures]:
        journal = self._journal
        ledgers = (name for name, point in journal.points.items() if point.by_hand)
        entered = {name: own for name in ledgers if len(own := self._entered(name))}
        origins = trace(self._site_records, entered)
        return [
            EnteredFigures(
                name,
                journal.points[name],
                layers.readings,
                journal.plain_channel(name).excluded(layers.readings, journal.records),
                origins[name],
            )
            for name, layers in entered.items()
        ]

    def _entered(self, name: str) -> Layers:
        """The amounts that reach into the year; other readings with one on each side of it."""
        journal, (start, end) = self._journal, self._bounds
        found = _layers(self._site_records, name).effective(journal.withdrawn)
        found = found[found.readings.good & (found.layer != FROM_DEVICE)]
        if journal.points[name].kind != "amount":
            return found[within(found.readings.time, self._stretches[name])]
        starts, ends = journal.points[name].intervals(found.readings, journal.zone)
        return found[(starts < end) & (ends > start)]
