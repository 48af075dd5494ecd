"""One point's entries as readings, and the batches of several sheets and files as one series."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from collector.files.entries import PointEntries
from collector.files.options import Matching
from collector.files.sheets import Sheet
from collector.files.spill import ArraySpill, Spilled
from collector.files.stamps import Precision
from collector.files.timeline import BadTime, WrittenTimes, instants, wall_ends
from monitoring_plans.errors import MOST_REFUSALS, Refusal
from monitoring_plans.messages import (
    Message,
    all_of,
    msg,
    placed,
)
from monitoring_plans.points import Point
from monitoring_plans.readings import NO_END, Instants, Mask, Readings
from monitoring_plans.times import DAY, HOUR, SECOND, Instant, when

Place = tuple[Sheet, int, int]


@dataclass(frozen=True)
class PointBatch:
    """One point's readings from one table, and the cells that they came from."""

    sheet: Sheet
    point: str
    spilled: list[Spilled]

    @property
    def readings(self) -> Readings:
        return Readings(*(column() for column in self.spilled[2:]))

    @property
    def rows(self) -> NDArray[np.intc]:
        return self.spilled[0]()

    @property
    def columns(self) -> NDArray[np.intc]:
        return self.spilled[1]()

    def rows_repeating(self) -> list[tuple[int, int]]:
        """Pairs of rows that give one time the same value, other than zero."""
        readings, rows = self.readings, self.rows
        same = (np.diff(readings.time) == 0) & (np.diff(readings.value) == 0)
        first = np.flatnonzero(same & (readings.value[1:] != 0))
        return list(zip(rows[first].tolist(), rows[first + 1].tolist(), strict=True))

    def places(self, time: Instant) -> list[Place]:
        rows, columns, times = (column() for column in self.spilled[:3])
        return [(self.sheet, int(rows[i]), int(columns[i])) for i in np.flatnonzero(times == time)]


def spilled_readings(
    point: Point,
    entries: PointEntries,
    zone: ZoneInfo,
    options: Matching,
    spill: ArraySpill,
    at_ends: bool = False,
) -> list[Spilled]:
    """Rows, columns and the columns of Readings. Raises BadTime with the row as its index.

    `at_ends` says that the stamps close their intervals. It holds unless the plan says otherwise.
    """
    # Empty cells still show a log's order of time, but say nothing of a ledger's dates.
    if point.by_hand:
        entries = entries.chosen(~np.isnan(entries.values))
    if (subtotals := _subtotals(entries)).any():
        entries = entries.chosen(~subtotals)
    if np.isnan(entries.values).all():
        return []
    at_ends &= point.kind == "amount" and point.stamped is None and not point.by_hand
    written = point.model_copy(update={"stamped": "end"}) if at_ends else point
    try:
        time, end = instants(written, WrittenTimes.of(entries.stamps), entries.ends, zone, options)
    except BadTime as error:
        error.index = int(entries.rows[error.index])
        raise
    if at_ends:
        time = time - point.spacing.length * (end == NO_END)
    order = np.flatnonzero(~np.isnan(entries.values))
    if point.repeats_times:
        order = order[np.lexsort((entries.weights[order], entries.values[order], time[order]))]
    elif (np.diff(time) < 0).any():
        order = order[np.argsort(time[order], kind="stable")]
    rows, columns, _, _, values, weights = entries.chosen(order)
    readings = Readings.of(
        time[order],
        values,
        end=end if isinstance(end, int) else end[order],
        weight=weights if point.kind == "sample" else np.nan,
    )
    if point.repeats_times:
        readings = replace(readings, time=_set_apart(readings.time))
    return list(map(spill.put, (rows, columns, *readings.columns())))


def _subtotals(entries: PointEntries) -> Mask:
    """A quarter is an entry of its own only if the table has none for a part of it."""
    stamps = WrittenTimes.of(entries.stamps)
    found = stamps.precision == Precision.SEASON
    if not found.any():
        return np.asarray(found)
    ends = np.where(found, wall_ends(WrittenTimes.of(entries.ends)), stamps.wall + 1)
    filled = ~np.isnan(entries.values)
    for start, end in set(zip(stamps.wall[found].tolist(), ends[found].tolist(), strict=True)):
        same = (stamps.wall == start) & (ends == end)
        found[same] = ((stamps.wall >= start) & (ends <= end) & filled & ~same).any()
    return np.asarray(found)


def _set_apart(time: Instants) -> Instants:
    """Deliveries or samples of one date are separate entries, kept a microsecond apart."""
    return time + np.arange(len(time)) - np.searchsorted(time, time)


class MergedReadings(Mapping[str, Readings]):
    """Readings by point, each fetched when it is asked for. One that stands twice counts once."""

    def __init__(self, batches: Sequence[PointBatch], separate: Collection[str] = ()) -> None:
        """For the `separate` points, each batch's entries are its own."""
        self._separate = separate
        self.bills: dict[str, Readings] = {}
        """The readings of points whose periods depend on each other."""
        self._batches: dict[str, list[PointBatch]] = {}
        for batch in batches:
            self._batches.setdefault(batch.point, []).append(batch)

    def __iter__(self) -> Iterator[str]:
        return iter(self._batches)

    def __len__(self) -> int:
        return len(self._batches)

    def __contains__(self, point_id: object) -> bool:
        return point_id in self._batches

    def __getitem__(self, point_id: str) -> Readings:
        if point_id in self.bills:
            return self.bills[point_id]
        readings = self._joined(point_id)
        repeated = np.diff(readings.time) == 0
        return readings[np.append(True, ~repeated)] if repeated.any() else readings

    def _joined(self, point_id: str) -> Readings:
        parts = [batch.readings for batch in self._batches[point_id]]
        joined = Readings.join(parts) if parts[1:] else parts[0]
        if point_id in self._separate:
            return replace(joined, time=_set_apart(joined.time // SECOND * SECOND))
        return joined

    def places(self, point_id: str, time: Instant) -> list[Place]:
        return [place for batch in self._batches.get(point_id, ()) for place in batch.places(time)]

    def conflicts(self, points: Mapping[str, Point], zone: ZoneInfo) -> Iterator[Refusal]:
        """Two different entries for one time."""
        for point_id in self:
            readings = self._joined(point_id)
            later = np.flatnonzero(np.diff(readings.time) == 0) + 1
            differs = np.zeros(len(later), dtype=bool)
            for column in (readings.value, readings.end, readings.weight):
                first, second = np.nan_to_num([column[later - 1], column[later]], nan=NO_END)
                differs |= first != second
            for time in np.unique(readings.time[later[differs]])[: MOST_REFUSALS + 1]:
                fault = msg(
                    "point {point!r} has different values for {time}. Keep one; or, if they are "
                    "separate deliveries or samples, use one table.",
                    point=points[point_id].named(point_id),
                    time=when(time, zone),
                )
                yield _refusal(self.places(point_id, time)[:3], fault)

    def summaries(self, point_id: str, point: Point, zone: ZoneInfo) -> Iterator[Refusal]:
        """A month's or a year's entry beside deliveries within it. No overlap is checked later."""
        readings = self._joined(point_id)
        start, end = readings.time // SECOND * SECOND, readings.end
        is_long = (end != NO_END) & (end - start >= 28 * DAY - HOUR)
        for first, last in sorted(
            set(zip(start[is_long].tolist(), end[is_long].tolist(), strict=True))
        ):
            within = np.arange(*np.searchsorted(start, [first, last]))
            is_own = (start[within] == first) & (end[within] == last)
            if len(parts := within[~is_own & (end[within] <= last)]):
                times = readings.time[[parts[0], within[is_own][0]]]
                fault = msg(
                    "point {point!r} has an entry for all of {start} to {end}, and another within "
                    "that time. If it is their total, remove it; if not, give it its own date.",
                    point=point.named(point_id),
                    start=when(first, zone),
                    end=when(last, zone),
                )
                yield _refusal([self.places(point_id, t)[0] for t in times], fault)


def _refusal(cells: list[Place], message: Message) -> Refusal:
    places = all_of(sheet.place(row, column) for sheet, row, column in cells)
    return cells[-1][0].located(Refusal(placed(places, message)), *cells[-1][1:])
