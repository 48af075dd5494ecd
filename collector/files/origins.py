"""The cell of each reading of some files, and which stored reading each of them became."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from collector.files.bills import holds_bills
from collector.files.reader import DataFile
from monitoring_plans.points import Point
from monitoring_plans.readings import NO_END, Readings
from monitoring_plans.times import DAY, HOUR, SECOND

Places = NDArray[np.intp]

_LONGEST_DAY = DAY + HOUR


class CellPlace(NamedTuple):
    file: int
    """Its place among the files, from 0."""
    sheet: str
    row: int
    column: int
    """From 0."""


@dataclass(frozen=True)
class PointCells:
    """One point's readings with their times as the files give them, and the cell of each."""

    readings: Readings
    tables: list[tuple[int, str]]
    """A file's place and a sheet's name."""
    places: NDArray[np.intc]
    """For each reading: its place in `tables`, its row and its column."""

    @classmethod
    def of(cls, files: Sequence[DataFile], point: str, separate: bool = False) -> "PointCells":
        """A reading that stands twice has its first cell, unless each is `separate`."""
        own = [(n, b) for n, file in enumerate(files) for b in file.batches if b.point == point]
        parts = [Readings.of(), *(batch.readings for _, batch in own)]
        places = [np.zeros((0, 3), np.intc)]
        for table, (_, batch) in enumerate(own):
            places.append(
                np.stack(np.broadcast_arrays(np.intc(table), batch.rows, batch.columns), 1)
            )
        order = np.argsort(np.concatenate([part.time for part in parts]), kind="stable")
        readings, kept = Readings.join(parts), np.ones(len(order), dtype=bool)
        if not separate:
            keys = _keys(readings, 1)
            kept[1:] = keys[1:] != keys[:-1]
        tables = [(number, batch.sheet.name) for number, batch in own]
        return cls(readings[kept], tables, np.concatenate(places)[order[kept]])

    def __len__(self) -> int:
        return len(self.readings)

    def cell(self, index: int) -> CellPlace:
        table, row, column = self.places[index].tolist()
        file, sheet = self.tables[table]
        return CellPlace(file, sheet, row, column)

    def find(self, stored: Readings, point: Point, zone: ZoneInfo) -> Places:
        """For each stored reading, the one here that says the same; or -1. Each serves once."""
        if holds_bills(point):
            stored = self._under_read_dates(stored, point, zone)
        # Samples and deliveries of one time are stored microseconds apart, wherever there is room.
        step = SECOND if point.repeats_times else 1
        wanted, own = _keys(stored, step), _keys(self.readings, step)
        if np.array_equal(wanted, own):
            return np.arange(len(own))
        asking, order = np.argsort(wanted, kind="stable"), np.argsort(own, kind="stable")
        wanted, own = wanted[asking], own[order]
        repeats = np.arange(len(wanted)) - np.searchsorted(wanted, wanted)
        places = np.searchsorted(own, wanted) + repeats
        same = places < np.searchsorted(own, wanted, "right")
        found = np.full(len(wanted), -1)
        found[asking[same]] = order[places[same]]
        return found

    def _under_read_dates(self, stored: Readings, point: Point, zone: ZoneInfo) -> Readings:
        """A bill that gave only its read date is stored with a period that ends on that day."""
        dated = self.readings.end == NO_END
        dates, ends = np.append(0, self.readings.time[dated]), point.intervals(stored, zone)[1]
        date = dates[np.searchsorted(dates, ends, "right") - 1]
        moved = ends - date <= _LONGEST_DAY
        moved &= ~np.isin(_keys(stored, 1), _keys(self.readings[~dated], 1))
        time, end = np.where(moved, date, stored.time), np.where(moved, NO_END, stored.end)
        return replace(stored, time=time, end=end)


def _keys(readings: Readings, step: int) -> NDArray[Any]:
    keys = np.empty(len(readings), "i8,i8,f8,f8")
    keys["f0"], keys["f1"], keys["f2"] = readings.time // step, readings.end, readings.value
    keys["f3"] = np.nan_to_num(readings.weight, nan=-1.0)
    return keys
