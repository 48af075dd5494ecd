"""A user's file as readings. See docs/files.md."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np

from collector.files.batches import MergedReadings, PointBatch, spilled_readings
from collector.files.bills import holds_bills, with_periods
from collector.files.chunks import NotColumnar
from collector.files.entries import EntryReader, PointEntries
from collector.files.guessing import guess_sheets, names_offered, refuse_unread
from collector.files.layout import Layout
from collector.files.names import TIME_ROLES, PointNames
from collector.files.numbers import plain
from collector.files.options import LONGEST_SPAN_YEARS, Matching
from collector.files.remembering import TableFindings, matching_used
from collector.files.sheets import RowProgress, Sheet, sheets_of
from collector.files.spill import ArraySpill
from collector.files.tables_read import (
    NamedPart,
    TableRead,
    matched_by_hand,
    named_in_sheet,
    named_in_table,
    table_read,
)
from collector.files.timeline import BadEnd, BadTime, WrittenTimes
from monitoring_plans.errors import MOST_REFUSALS, InputError, ReadingsError, Refusal
from monitoring_plans.messages import Message, listed, msg, placed
from monitoring_plans.plan import Plan
from monitoring_plans.points import Point
from monitoring_plans.readings import Readings
from monitoring_plans.times import DAY, Instant, when

_FURTHEST_AHEAD = 366 * DAY
"""A ledger may be filled in for the rest of its year."""


@dataclass
class DataFile:
    """What was read from one file. `merged` gives its readings."""

    path: Path
    name: str
    batches: list[PointBatch] = field(default_factory=list)
    left_out: list[Message] = field(default_factory=list)
    """Columns, rows and sheets that name no point, and rows of totals."""
    spill: ArraySpill = field(default_factory=ArraySpill, repr=False, compare=False)
    matching: Matching = field(default_factory=Matching)
    """What was given and what was guessed, in a form that suits the next file of its kind."""
    read_dates: dict[tuple[str, Instant], Instant] = field(default_factory=dict, repr=False)
    """For the bills that `merged` moved to the start of their period, the date in the row."""
    given: Matching = field(default_factory=Matching)
    """What it was read with, before any guess."""
    tables: list[TableRead] = field(default_factory=list)
    by_hand: list[NamedPart] = field(default_factory=list)
    """The columns and rows that went to a point which the plan does not give them to."""
    named_unread: list[NamedPart] = field(default_factory=list)
    """Those that were passed over, although the plan names them."""

    @property
    def ignored(self) -> list[str]:
        """What was left out, as English text."""
        return list(map(str, self.left_out))


def read_files(
    paths: Sequence[Path], plans: Sequence[Plan], options: Matching | None = None
) -> dict[str, Readings]:
    """The readings of several files, by point.

    Args:
        paths: CSV, xlsx or xls files.
        plans: The versions of the site's plan, oldest first. A file may name the points of any of
            them, and the last gives the time zone.
        options: Answers to what the files leave open.

    Raises:
        InputError: A file cannot be read, or something in it is unclear.
    """
    files = [read_file(path, plans, options or Matching()) for path in paths]
    return dict(merged(files, plans))


def read_file(
    path: Path,
    plans: Sequence[Plan],
    options: Matching,
    name: str = "",
    tell: RowProgress | None = None,
) -> DataFile:
    """One file's readings, and what was left out of them.

    Args:
        path: A CSV, xlsx or xls file.
        plans: The versions of the site's plan, oldest first, as for `read_files`.
        options: Answers to what the file leaves open.
        name: What messages call the file. By default it is the path.
        tell: Is called now and then with the row that has been reached, and with the number of
            rows, or None if that is not known.

    Raises:
        InputError: The file cannot be read, or something in it is unclear.
    """
    file, names = DataFile(path, name or str(path), given=options), point_names(plans, options)
    sheets = [
        replace(sheet, on_progress=tell) for sheet in sheets_of(path, file.name, options.encoding)
    ]
    guesses = guess_sheets(sheets, names, options)
    refuse_unread(file.name, guesses, names, options)
    refusals: list[Refusal] = []
    found: list[TableFindings] = []
    in_plan = point_names(plans, Matching()) if options.columns else names
    for guess in guesses:
        sheet, top, layouts, is_read = guess
        if sheet.name and top and not is_read:
            file.left_out.append(msg("sheet {sheet}", sheet=sheet.name))
            file.named_unread += named_in_sheet(guess, in_plan)
        for layout in layouts if is_read and len(refusals) <= MOST_REFUSALS else ():
            try:
                found.append(read_sheet(file, sheet, layout, names, plans[-1], options))
            except ReadingsError as error:
                refusals += error.refusals
            else:
                file.tables.append(table_read(guess, layout))
                file.by_hand += dict.fromkeys(matched_by_hand(guess, found[-1], names, options))
                file.named_unread += dict.fromkeys(named_in_table(found[-1], sheet.name, in_plan))
    if refusals:
        raise ReadingsError(refusals)
    file.left_out = list(dict.fromkeys(file.left_out))
    if not any(table.read_points for table in found) and any(t.has_strangers for t in found):
        fault = msg(
            "no row is for a point of the plan. These were passed over: {names}.",
            names=listed(file.left_out[:12]),
        )
        raise InputError(placed(file.name, fault))
    file.matching = matching_used(options, found)
    return file


def headers_of(path: Path, name: str = "", encoding: str | None = None) -> list[str]:
    """What `Matching.columns` can match: headers, or the row labels of a table that has them.

    Args:
        path: A CSV, xlsx or xls file.
        name: What messages call the file. By default it is the path.
        encoding: As in `Matching`.
    """
    sheets = sheets_of(path, name or str(path), encoding)
    guesses = guess_sheets(sheets, PointNames({}, {}), Matching())
    return list(dict.fromkeys(header for guess in guesses for header in names_offered(guess)))


def merged(
    files: Iterable[DataFile],
    plans: Sequence[Plan],
    separate: bool = False,
    stored: Callable[[str], Readings] | None = None,
    now: Instant | None = None,
) -> Mapping[str, Readings]:
    """The readings of several files, by point. A reading that stands twice counts once.

    A point's readings are fetched when asked for: take one point at a time to keep memory low.

    Args:
        files: What `read_file` gave.
        plans: The plans that the files were read with.
        separate: Whether each file's samples and deliveries are its own, so that equal ones of
            two files both count.
        stored: Gives the bills that a point already has, since a new one runs from the last.
        now: The present, in microseconds. A row over a year after it is refused.

    Raises:
        ReadingsError: One time has two values, or a total stands beside its own deliveries.
    """
    zone, points = plans[-1].timezone, _measured_points(plans)
    lists = {name for name, point in points.items() if separate and point.repeats_times}
    files = list(files)
    batches = [batch for file in files for batch in file.batches]
    found = MergedReadings(batches, lists)
    deliveries = (key for key in found if points[key].holds_deliveries)
    summaries = (found.summaries(key, points[key], zone) for key in deliveries)
    faults = chain(*summaries, found.conflicts(points, zone))
    if now is not None:
        faults = chain(_still_to_come(batches, now, zone), faults)
    if refusals := list(islice(faults, MOST_REFUSALS + 1)):
        raise ReadingsError(refusals)
    for key in [key for key in found if holds_bills(points[key])]:
        dated = found[key]
        bills = with_periods(points[key], dated, stored(key) if stored else Readings.of(), zone)
        found.bills[key] = bills[np.argsort(bills.time, kind="stable")]
        for file in files:
            moved = zip(bills.time.tolist(), dated.time.tolist(), strict=True)
            file.read_dates |= {(key, start): date for start, date in moved}
    return found


def _still_to_come(batches: list[PointBatch], now: Instant, zone: ZoneInfo) -> Iterator[Refusal]:
    for batch in batches:
        times = batch.spilled[2]()
        for time in times[times > now + _FURTHEST_AHEAD][: MOST_REFUSALS + 1].tolist():
            fault = msg("{time} is still to come. Check the year.", time=when(time, zone))
            sheet, row, column = batch.places(time)[0]
            refusal = Refusal(placed(sheet.place(row, column), fault))
            yield sheet.located(refusal, row, column)


@contextmanager
def rows_named(files: Sequence[DataFile]) -> Iterator[None]:
    """Put the file and row before any refusal of a reading that came from these files."""
    try:
        yield
    except ReadingsError as error:
        found = MergedReadings([batch for file in files for batch in file.batches])
        dates = {key: date for file in files for key, date in file.read_dates.items()}
        raise ReadingsError(_placed(refusal, found, dates) for refusal in error.refusals) from None


def _placed(
    refusal: Refusal, found: MergedReadings, dates: Mapping[tuple[str, Instant], Instant]
) -> Refusal:
    point, time = refusal.point or "", refusal.time or 0
    for sheet, row, column in found.places(point, dates.get((point, time), time)):
        message = placed(sheet.place(row, column), refusal.message)
        return sheet.located(replace(refusal, message=message), row, column)
    return refusal


def point_names(plans: Sequence[Plan], options: Matching) -> PointNames:
    return PointNames(_measured_points(plans), options.columns)


def _measured_points(plans: Sequence[Plan]) -> dict[str, Point]:
    return {key: p for plan in plans for key, p in plan.points.items() if not p.derived}


def read_sheet(
    file: DataFile,
    sheet: Sheet,
    layout: Layout,
    names: PointNames,
    plan: Plan,
    options: Matching,
) -> TableFindings:
    """Add one table's batches to the file."""
    if layout.doubts:
        raise ReadingsError(Refusal(doubt.message) for doubt in layout.doubts)
    table = EntryReader(sheet, layout, names, options, plan)
    try:
        table.read()
    except NotColumnar:
        return read_sheet(file, replace(sheet, large_text=None), layout, names, plan, options)
    repeats: dict[tuple[int, int], None] = {}
    for point_id in table.points:
        point, entries = names.points[point_id], table.entries(point_id)
        try:
            _check_span(entries)
            spilled = spilled_readings(
                point, entries, plan.timezone, options, file.spill, layout.stamps_are_ends
            )
        except BadTime as error:
            end = layout.roles.get("end") if isinstance(error, BadEnd) else None
            table.refusals.add(error.index, end or table.dating.column, error.message)
        else:
            if spilled:
                file.batches.append(batch := PointBatch(sheet, point_id, spilled))
                if layout.labels:
                    for row, column, fault in table.labels.faults(
                        point_id, batch.rows, batch.readings
                    ):
                        table.refusals.add(row, column, fault)
                if point.kind == "amount":
                    repeats |= dict.fromkeys(batch.rows_repeating())
    table.refusals.raise_any()
    for first, second in _not_copies(sheet, layout, list(repeats)):
        fault = msg(
            "it has the time and amount of row {row}, and is not a copy of that row. "
            "Give one row for each time, or set every: irregular for the point.",
            row=first,
        )
        table.refusals.add(second, None, fault)
    table.refusals.raise_any()
    file.left_out += table.left_out
    return TableFindings(
        layout=layout,
        points=table.selection.named,
        held=table.labels.held,
        date_order=table.dating.inferred,
        shows_commas=table.values.shows_commas,
        has_strangers=table.selection.has_strangers,
        read_points=table.points,
        goods=table.selection.goods,
        chosen_out=list(table.selection.chosen_out),
    )


def _not_copies(
    sheet: Sheet, layout: Layout, pairs: list[tuple[int, int]]
) -> list[tuple[int, int]]:
    """Two shifts that each burned 10 t are not one row given twice."""
    wanted = {row for pair in pairs for row in pair}
    known = {layout.roles.get(role) for role in ("unit", "end", "end_date", *TIME_ROLES)}
    columns = [c for c in layout.columns if c not in known and c not in layout.values]
    if (clock := layout.roles.get("time")) is not None and "date" in layout.roles:
        columns.append(clock)
    labels = {
        number: hash(tuple(plain(cells[c]) if c < len(cells) else "" for c in columns))
        for number, cells in (sheet.rows() if pairs else ())
        if number in wanted
    }
    return [(first, second) for first, second in pairs if labels[first] != labels[second]]


def _check_span(entries: PointEntries) -> None:
    starts = WrittenTimes.of(entries.stamps).wall
    ends = np.maximum(starts, WrittenTimes.of(entries.ends).wall)
    if ends.max() - starts.min() > LONGEST_SPAN_YEARS * 366 * DAY:
        middle = np.median(starts)
        row = int(entries.rows[np.argmax(np.maximum(ends - middle, middle - starts))])
        cause = msg("the dates span more than {years} years", years=LONGEST_SPAN_YEARS)
        raise BadTime(row, cause, msg("Check this one."))
