"""Readings with the cells that they came from, and an original's own rows around a cell."""

from collections import deque
from collections.abc import Iterable
from datetime import datetime
from itertools import islice

from pydantic import BaseModel, ConfigDict

from carbonmeter.errors import BadField, NotFound
from carbonmeter.evidence.originals import on_disk
from carbonmeter.evidence.tracing import trace
from carbonmeter.journal.entries import Entry, FileMatching, ReadingsAdded, StoredFile
from carbonmeter.journal.file_records import FileRecord
from carbonmeter.journal.layers import FROM_DEVICE
from carbonmeter.reports.provenance import Origin
from carbonmeter.site_data.snapshot import SiteData
from carbonmeter.store.files import file_content
from carbonmeter.views.documents import site_records_of
from carbonmeter.views.readings import ShownReading, page_of_layers, shown_readings
from collector.files.cells import Cell, Row, letters
from collector.files.sheets import sheets_of
from monitoring_plans.errors import suggest
from monitoring_plans.messages import msg, sentences
from monitoring_plans.times import Instant

MOST_TRACED = 1000
ROWS_SHOWN = 25
COLUMNS_SHOWN = 60
_LONGEST_CELL = 200
_TOP_ROWS = 3
_FIRST_COLUMNS = 3
"""They hold the times and the names, and so are always shown."""


class _Model(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)


class ShownCellPlace(_Model):
    file: int
    """Its place among the entry's files, from 1."""
    name: str
    sheet: str
    """Empty for a CSV file."""
    row: int
    column: str
    """Its letters, as a spreadsheet shows them."""


class ShownOrigin(_Model):
    entry: int
    kind: str
    """import, entry or correction."""
    author: str
    at: datetime
    reason: str
    cell: ShownCellPlace | None
    """Null unless it was imported, and its file still reads as it did."""


class TracedReading(ShownReading):
    origin: ShownOrigin | None
    """Null for a device's reading."""


class Origins(_Model):
    readings: list[TracedReading]
    next: datetime | None
    """The `from` of the next page."""


class OriginalRow(_Model):
    row: int
    cells: list[str]


class Original(_Model):
    file: StoredFile
    withdrawn: bool
    sheets: list[str]
    sheet: str
    columns: list[str]
    """The letters of those that are given: at most 60, around the one asked for."""
    width: int
    """How many columns these rows have in all."""
    header: list[OriginalRow]
    """The header's rows that lie above `rows`."""
    rows: list[OriginalRow]
    """At most 25 that hold something, around the one asked for. A long cell is cut short."""
    earlier: int | None
    later: int | None
    """The rows to ask for next, where the sheet goes on."""
    record: FileRecord | None
    """How it was read. Null for an import of the first release."""


def origins(site_data: SiteData, point: str, start: Instant, end: Instant, limit: int) -> Origins:
    """Those that were replaced or withdrawn too, since a verifier asks what stood before."""
    layers, following = page_of_layers(site_data, point, start, end, limit, raw=True)
    entered = layers[layers.layer != FROM_DEVICE]
    found = iter(trace(site_records_of(site_data), {point: entered})[point])
    return Origins(
        readings=[
            TracedReading(**dict(own), origin=_shown(site_data, next(found)) if own.entry else None)
            for own in shown_readings(site_data, point, layers)
        ],
        next=following,
    )


def _shown(site_data: SiteData, origin: Origin) -> ShownOrigin:
    entry, cell = origin.entry, origin.cell
    return ShownOrigin(
        entry=entry.number,
        kind=entry.change.kind,
        author=entry.author,
        at=entry.at.astimezone(site_data.journal.zone),
        reason=entry.reason,
        cell=ShownCellPlace(
            file=cell.file + 1,
            name=entry.files[cell.file].name,
            sheet=cell.sheet,
            row=cell.row,
            column=letters(cell.column),
        )
        if cell
        else None,
    )


def original(
    site_data: SiteData,
    number: int,
    place: int,
    sheet: str | None = None,
    row: int = 1,
    column: str = "A",
    most_columns: int = COLUMNS_SHOWN,
) -> Original:
    """`place` counts an import's files from 1. By default the sheet is the first that was read."""
    file, kept = _imported(site_data.journal.entry(number), place)
    record, tables = kept.record, kept.record.tables if kept.record else []
    encoding = kept.matching.get("encoding")
    with on_disk(file_content(site_data.session, file.sha256)) as path:
        found = sheets_of(path, file.name, encoding if isinstance(encoding, str) else None)
        sheets = {own.name: own for own in found}
        sheet = sheet or next((table.sheet for table in tables), found[0].name)
        if sheet not in sheets:
            cause = msg("There is no sheet {sheet!r}.", sheet=sheet[:100])
            raise BadField("sheet", sentences(cause, suggest(sheet[:100], sheets)))
        heading = {n for table in tables if table.sheet == sheet for n in table.header_rows}
        header, rows, earlier, later = _around(sheets[sheet].rows(), row, heading)
    width = max((len(cells) for _, cells in (*header, *rows)), default=0)
    wanted = next((n for n in range(width) if letters(n) == column.upper()), 0)
    first = max(min(wanted - most_columns // 2, width - most_columns), 0)
    others = range(first + _FIRST_COLUMNS, min(first + most_columns, width))
    columns = [*range(min(width, _FIRST_COLUMNS)), *others]
    return Original(
        file=file,
        withdrawn=number in site_data.journal.withdrawn,
        sheets=list(sheets),
        sheet=sheet,
        columns=list(map(letters, columns)),
        width=width,
        header=[_row(own, columns) for own in header],
        rows=[_row(own, columns) for own in rows],
        earlier=earlier,
        later=later,
        record=record,
    )


def _imported(entry: Entry, place: int) -> tuple[StoredFile, FileMatching]:
    change = entry.change
    if isinstance(change, ReadingsAdded) and change.kind == "import":
        kept = change.matchings or [FileMatching(file=f.name, matching={}) for f in entry.files]
        if 1 <= place <= len(kept):
            return entry.files[place - 1], kept[place - 1]
    raise NotFound(msg("Entry {number} has no such file.", number=entry.number))


def _around(
    rows: Iterable[Row], wanted: int, heading: set[int]
) -> tuple[list[Row], list[Row], int | None, int | None]:
    """The header, the rows around one, and the middles of the pages before and after them."""
    half, rest = ROWS_SHOWN // 2, iter(rows)
    top: list[Row] = []
    before: deque[Row] = deque(maxlen=ROWS_SHOWN + 1)
    for own in rest:
        if own[0] in heading or (not heading and len(top) < _TOP_ROWS):
            top.append(own)
        before.append(own)
        if own[0] >= wanted:
            break
    passed, shown = list(before)[: -half - 1], list(before)[-half - 1 :]
    shown += islice(rest, ROWS_SHOWN - len(shown))
    after = list(islice(rest, half + 1))
    header = [own for own in top if own[0] < shown[0][0]]
    return header, shown, passed[0][0] if passed else None, after[-1][0] if after else None


def _row(row: Row, columns: list[int]) -> OriginalRow:
    number, cells = row
    return OriginalRow(
        row=number, cells=[_text(cells[c]) if c < len(cells) else "" for c in columns]
    )


def _text(cell: Cell) -> str:
    return cell[:_LONGEST_CELL] if isinstance(cell, str) else f"{cell:.15g}"
