"""A user's file as readings."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from collector.files.entries import Entries, Gatherer
from collector.files.layout import Layout, find_layout, headers_seen
from collector.files.names import PointNames
from collector.files.options import LONGEST_SPAN_YEARS, ReadOptions
from collector.files.sheets import Sheet, sheets_of
from collector.files.stamps import Precision, Stamp, infer_order, parse_stamp
from collector.files.timeline import BadTime, Written, instants
from monitoring_plans.errors import MOST_REFUSALS, InputError, Invalid, ReadingsError, Refusal
from monitoring_plans.plan import Plan
from monitoring_plans.points import Point
from monitoring_plans.readings import NO_END, Instants, Readings
from monitoring_plans.times import DAY, Instant, when


@dataclass(frozen=True)
class Batch:
    """One point's readings from one sheet, and the rows that they came from."""

    sheet: Sheet
    point: str
    readings: Readings
    rows: NDArray[np.intc]
    column: int | None


@dataclass
class DataFile:
    path: Path
    name: str
    batches: list[Batch] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    """Columns, rows and sheets that name no point."""


def read_files(
    paths: Sequence[Path], plans: Sequence[Plan], options: ReadOptions | None = None
) -> dict[str, Readings]:
    """The readings of several files, by point. Raises InputError for anything unclear."""
    files = [read_file(path, plans, options or ReadOptions()) for path in paths]
    return merged(files, plans)


def read_file(path: Path, plans: Sequence[Plan], options: ReadOptions, name: str = "") -> DataFile:
    file, names = DataFile(path, name or str(path)), point_names(plans, options)
    sheets = sheets_of(path, file.name)
    layouts = [find_layout(sheet, names) for sheet in sheets]
    for sheet, layout in zip(sheets, layouts, strict=True):
        if layout:
            read_sheet(file, sheet, layout, names, plans[-1], options)
        elif headers_seen(sheet):
            file.ignored.append(f"sheet {sheet.name}")
    seen = [header for sheet in sheets for header in headers_seen(sheet)]
    if not any(layouts) and not any(map(names.mentions, seen)):
        if not seen:
            raise InputError(f"{file.name}: is empty.")
        raise InputError(
            f"{file.name}: no column names a point of the plan. Its headers are "
            f"{', '.join(header[:40] for header in seen[:12])}.\n  Head a column with a point's id "
            f"or its column, or use the headers point, time and value. {names.nearest(seen[-1])}"
        )
    if not any(layouts) and any(len(list(sheet.rows())) > 1 for sheet in sheets):
        raise InputError(f"{file.name}: no row under the headers has a date or time.")
    return file


def headers_of(path: Path, name: str = "") -> list[str]:
    """What `ReadOptions.columns` can match: headers, or the row labels of a table that has them."""
    sheets = sheets_of(path, name or str(path))
    return list(dict.fromkeys(header for sheet in sheets for header in headers_seen(sheet)))


def merged(files: Iterable[DataFile], plans: Sequence[Plan]) -> dict[str, Readings]:
    """A reading that stands twice counts once; two values for one time are refused."""
    grouped: dict[str, list[Batch]] = {}
    for file in files:
        for batch in file.batches:
            grouped.setdefault(batch.point, []).append(batch)
    found, refusals = {}, []
    for point_id, batches in grouped.items():
        readings = (
            Readings.join([b.readings for b in batches]) if batches[1:] else batches[0].readings
        )
        repeated = np.diff(readings.time) == 0
        if repeated.any():
            for time in np.unique(readings.time[1:][repeated & _differs(readings)])[
                : MOST_REFUSALS + 1
            ]:
                cells = _cells(batches, time)[:3]
                places = " and ".join(sheet.place(row, column) for sheet, row, column in cells)
                message = (
                    f"point {point_id!r} has different values for {when(time, plans[-1].timezone)}"
                )
                sheet, row, column = cells[-1]
                refusal = Refusal(f"{places}: {message}. Keep one.")
                refusals.append(sheet.located(refusal, row, column))
            readings = readings[np.append(True, ~repeated)]
        found[point_id] = readings
    if refusals:
        raise ReadingsError(refusals)
    return found


@contextmanager
def rows_named(files: Sequence[DataFile]) -> Iterator[None]:
    """Put the file and row before any refusal of a reading that came from these files."""
    try:
        yield
    except ReadingsError as error:
        batches = [batch for file in files for batch in file.batches]
        raise ReadingsError(_placed(refusal, batches) for refusal in error.refusals) from None


def _placed(refusal: Refusal, batches: list[Batch]) -> Refusal:
    own = [batch for batch in batches if batch.point == refusal.point]
    for sheet, row, column in _cells(own, refusal.time or 0):
        placed = replace(refusal, message=f"{sheet.place(row, column)}: {refusal.message}")
        return sheet.located(placed, row, column)
    return refusal


def _cells(batches: list[Batch], time: Instant) -> list[tuple[Sheet, int, int | None]]:
    return [
        (batch.sheet, int(row), batch.column)
        for batch in batches
        for row in batch.rows[batch.readings.time == time]
    ]


def _differs(readings: Readings) -> NDArray[np.bool_]:
    """Whether each reading but the first says something else than the one before it."""
    weight = np.nan_to_num(readings.weight, nan=-1)
    return np.asarray(np.diff([readings.value, readings.end, weight]).any(axis=0))


def point_names(plans: Sequence[Plan], options: ReadOptions) -> PointNames:
    points = {key: p for plan in plans for key, p in plan.points.items() if not p.derived}
    return PointNames(points, options.columns)


def read_sheet(
    file: DataFile,
    sheet: Sheet,
    layout: Layout,
    names: PointNames,
    plan: Plan,
    options: ReadOptions,
) -> None:
    gatherer = Gatherer(sheet, layout, names, options, plan.atmosphere_kpa)
    if gatherer.time_column is None and not layout.months:
        raise InputError(f"{sheet.place()}: there is no time column. Head one time, date or 日期.")
    gatherer.gather()
    written = _written(gatherer, options.year or layout.year, options)
    gatherer.complaints.raise_any()
    shared: dict[bytes, Instants] = {}
    while gatherer.entries:
        point_id = next(iter(gatherer.entries))
        entries = gatherer.entries.pop(point_id)
        try:
            batch = _batch(sheet, point_id, names.points, entries, written, plan, options)
        except BadTime as error:
            gatherer.complaints.add(error.index, gatherer.time_column, error)
            continue
        if len(time := batch.readings.time):
            # The columns of a wide file have the same times, which need be held only once.
            known = shared.setdefault(time[[0, len(time) // 2, -1]].tobytes(), time)
            if np.array_equal(known, time):
                batch = replace(batch, readings=replace(batch.readings, time=known))
            file.batches.append(batch)
    gatherer.complaints.raise_any()
    file.ignored += gatherer.ignored


def _written(gatherer: Gatherer, year: int | None, options: ReadOptions) -> Written:
    """Every distinct time text parsed, by its code. The last place stands for no time."""
    column, complaints = gatherer.time_column, gatherer.complaints
    try:
        order = options.date_order or infer_order(gatherer.stamps)
    except Invalid as error:
        complaints.add(gatherer.first_rows[0], column, error)
        complaints.raise_any()
    table = np.zeros((len(gatherer.stamps) + 1, 3), np.int64)
    table[:] = Stamp(NO_END, Precision.CLOCK)
    for text, code in gatherer.stamps.items():
        try:
            table[code] = parse_stamp(text, order, year)
        except Invalid as error:
            complaints.add(*gatherer.place_of(code), error if text else "the row has no time.")
    known = table[table[:, 0] != NO_END, 0]
    if len(known) and np.ptp(known) > LONGEST_SPAN_YEARS * 366 * DAY:
        code = int(np.argmax(np.abs(table[:-1, 0] - np.median(known))))
        message = f"the dates span more than {LONGEST_SPAN_YEARS} years. Check this one."
        complaints.add(gatherer.first_rows[code], column, message)
    gatherer.stamps.clear()
    return Written(table[:, 0], table[:, 1].astype(np.int8), table[:, 2].astype(bool))


def _batch(
    sheet: Sheet,
    point_id: str,
    points: Mapping[str, Point],
    entries: Entries,
    written: Written,
    plan: Plan,
    options: ReadOptions,
) -> Batch:
    point, source = points[point_id], entries.rows
    values, rows = np.frombuffer(entries.values), np.frombuffer(source.numbers, np.intc)
    ends = written[np.frombuffer(source.ends, np.intc)] if source.ends else None
    stamps = written[np.frombuffer(source.stamps, np.intc)]
    filled = ~np.isnan(values)
    # Empty cells still show a log's order of time, but say nothing of a ledger's dates.
    chosen = filled if point.by_hand else filled | True
    try:
        time, end = instants(point, stamps[chosen], ends and ends[chosen], plan.timezone, options)
    except BadTime as error:
        raise BadTime(int(rows[chosen][error.index]), error.cause, error.cure) from None
    weight = np.frombuffer(source.weights) if source.weights and point.kind == "sample" else np.nan
    if not filled.all():
        values, rows, time = values[filled], rows[filled], time[filled[chosen]]
        end = end if isinstance(end, int) else end[filled[chosen]]
        weight = weight if isinstance(weight, float) else weight[filled]
    if (np.diff(time) < 0).any():
        rows = rows[np.argsort(time, kind="stable")]
    readings = Readings.of(time, values, end=end, weight=weight)
    if point.repeats_times:
        readings = _set_apart(readings)
    return Batch(sheet, point_id, readings, rows, entries.column)


def _set_apart(readings: Readings) -> Readings:
    """Deliveries or samples of one date are separate entries, kept a microsecond apart."""
    place = np.arange(len(readings))
    return replace(
        readings, time=readings.time + place - np.searchsorted(readings.time, readings.time)
    )
