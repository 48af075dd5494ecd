"""A report or a workbook that someone gives to `verify`, and where it shows each figure."""

import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple

import docx
from docx.oxml.ns import qn
from openpyxl.utils import get_column_letter

from carbonmeter.evidence.archive import file_refusal
from carbonmeter.evidence.comparison import ABSENT, agree
from carbonmeter.evidence.spreadsheet_values import (
    MOST_CELLS,
    ForeignFormula,
    Place,
    SpreadsheetValues,
    TooManyCells,
    is_number,
)
from carbonmeter.reports.display import cell_text, printable, rounded
from carbonmeter.reports.table import Table, placed
from monitoring_plans.errors import InputError
from monitoring_plans.messages import Language, Message, Words, msg
from monitoring_plans.text_files import MEGABYTE, read_bytes

LARGEST_MB = 50
LARGEST_UNPACKED_MB = 200

_TOTALS = (
    Words("排放总量", "Total"),
    Words("不包括电力和热力", "Without electricity and heat"),
)
_SUM = Words("合计", "Total")
_TOTAL_SENTENCE = Words(
    r"排放总量为(\S+?)吨二氧化碳当量；不包括电力和热力对应的排放时为(\S+?)吨",
    r"total (\S+) tCO₂e, or (\S+) tCO₂e without electricity",
)
_NOT_OURS = msg("a formula that carbonmeter did not write")


class ComparedFigure(NamedTuple):
    place: Message | str
    due: str
    shown: Message | str | None
    """None where it agrees."""


class DueTotals(NamedTuple):
    whole: float
    direct: float
    months: Sequence[float]


class GivenWorkbook:
    def __init__(self, content: bytes) -> None:
        self._values = SpreadsheetValues(content)
        self._cover = self._values.names[0]

    def beside(self, label: str) -> list[str]:
        cells = self._values.cells(self._cover)
        return [str(cells.get((row, 2), "")) for row in self._rows(self._cover, label)]

    def totals(self, totals: DueTotals, language: Language) -> Iterator[ComparedFigure]:
        """On the first sheet each stands as a formula, as reported, and as their difference."""
        for label, due in zip(_TOTALS, (totals.whole, totals.direct), strict=True):
            rows = self._rows(self._cover, label.of(language))
            if not rows:
                yield ComparedFigure(label, f"{due:.12g}", ABSENT)
            for row in rows:
                for column, value in enumerate((due, due, 0.0), 2):
                    yield self._compared(self._cover, (row, column), value, scale=due)

    def months(self, sheet: str, totals: DueTotals, language: Language) -> Iterator[ComparedFigure]:
        rows = self._rows(sheet, _SUM.of(language))
        if not rows:
            yield ComparedFigure(sheet, f"{totals.whole:.12g}", ABSENT)
            return
        for column, value in enumerate((totals.whole, *totals.months), 5):
            yield self._compared(sheet, (rows[-1], column), value)

    def table(self, table: Table, repeat: int) -> list[ComparedFigure] | None:
        """`repeat` counts the earlier tables of that title. None if it is not there."""
        found = [
            (sheet, row)
            for sheet in ([table.number] if table.number else self._values.names)
            for row in self._rows(sheet, cell_text(table.title))
        ]
        if len(found) <= repeat:
            return None
        sheet, title_row = found[repeat]
        return [
            self._compared(sheet, (title_row + 1 + row, column + 1), cell.figure.or_zero)
            for row, column, cell in placed([*table.header, *table.rows])
            if cell.figure
        ]

    def _rows(self, sheet: str, label: str) -> list[int]:
        cells = self._values.cells(sheet) if sheet in self._values.names else {}
        return [row for (row, column), text in cells.items() if column == 1 and text == label]

    def _compared(self, sheet: str, place: Place, due: float, scale: float = 0.0) -> ComparedFigure:
        """A difference of two large numbers is only as exact as their `scale` allows."""
        address, shown = f"{sheet}!{get_column_letter(place[1])}{place[0]}", f"{due:.12g}"
        try:
            values = [self._values.result(sheet, place)]
        except ForeignFormula:
            return ComparedFigure(address, shown, _NOT_OURS)
        # A program that does not calculate saves no result, and the next one to open it will.
        if (saved := self._values.cells(sheet).get(place)) is not None:
            values.append(saved)
        for value in values:
            number = 0.0 if value is None else value
            if not is_number(number):
                return ComparedFigure(address, shown, str(value)[:100])
            if not agree(scale + number, scale + due):
                return ComparedFigure(address, shown, ABSENT if value is None else f"{number:.12g}")
        return ComparedFigure(address, shown, None)


class GivenWordFile:
    def __init__(self, content: bytes) -> None:
        self.paragraphs: list[str] = []
        self._tables: list[tuple[str, list[list[str]]]] = []
        """Each with the paragraph before it."""
        for part in docx.Document(BytesIO(content)).element.body:
            if part.tag == qn("w:p"):
                self.paragraphs += filter(None, [_text_of(part)])
            elif part.tag == qn("w:tbl"):
                rows = [[*map(_text_of, row.iter(qn("w:tc")))] for row in part.iter(qn("w:tr"))]
                self._tables.append(("".join(self.paragraphs[-1:]), rows))

    def beside(self, label: str) -> list[str]:
        rows = (row for _, rows in self._tables for row in rows)
        return [row[1] for row in rows if row[1:] and row[0] == label]

    def totals(self, totals: DueTotals, language: Language) -> Iterator[ComparedFigure]:
        found = re.findall(_TOTAL_SENTENCE.of(language), "\n".join(self.paragraphs))
        for pair in found or [("", "")]:
            for label, due, text in zip(_TOTALS, (totals.whole, totals.direct), pair, strict=True):
                decimals = min(max(len(text.partition(".")[2]), 2), 12)
                yield _compared_text(label, text, rounded(due, decimals), due, decimals)

    def table(self, table: Table, repeat: int) -> list[ComparedFigure] | None:
        """A table without a title is known by its header."""
        header = [_plain(cell.text) for row in table.header[:1] for cell in row]
        found = [
            rows
            for caption, rows in self._tables
            if (caption == _plain(table.title) if table.title else rows[:1] == [header])
        ]
        if len(found) <= repeat:
            return None
        cells = list(placed([*table.header, *table.rows]))
        # Word has a cell in each of the rows that a span covers, and one for a span of columns.
        starts: dict[int, list[int]] = {}
        for row, column, cell in cells:
            for covered in range(row, row + cell.rows):
                starts.setdefault(covered, []).append(column)
        texts = {(r, c): text for r, row in enumerate(found[repeat]) for c, text in enumerate(row)}
        return [
            _compared_text(
                msg("{table}, row {row}", table=table.title or header[0], row=row + 1),
                texts.get((row, sorted(starts[row]).index(column)), ""),
                _plain(cell.text),
                cell.figure.or_zero,
                cell.decimals,
            )
            for row, column, cell in cells
            if cell.figure
        ]


GivenDocument = GivenWorkbook | GivenWordFile


def _plain(text: str) -> str:
    return " ".join(printable(text).replace("\n", "").split())


def _text_of(element: Any) -> str:
    return _plain("".join(run.text or "" for run in element.iter(qn("w:t"))))


def _compared_text(
    place: Message, shown: str, due: str, value: float, decimals: int
) -> ComparedFigure:
    """The last bits of a sum may decide which way it was rounded."""
    digits = rounded(value, decimals)
    allowed = [due.replace(digits, rounded(value * (1 + e), decimals)) for e in (0, -1e-9, 1e-9)]
    return ComparedFigure(place, due, None if shown in allowed else shown[:100] or ABSENT)


def open_document(path: Path, name: str) -> GivenDocument:
    """Raises InputError for any other kind of file, and past the limits."""
    if path.is_file() and path.stat().st_size > LARGEST_MB * MEGABYTE:
        raise file_refusal(name, msg("is larger than the limit of {size:,} MB", size=LARGEST_MB))
    content = read_bytes(path, LARGEST_MB, name)
    with damage_explained(name):
        with zipfile.ZipFile(BytesIO(content)) as archive:
            parts = {part.filename: part.file_size for part in archive.infolist()}
        if sum(parts.values()) > LARGEST_UNPACKED_MB * MEGABYTE:
            cause = msg("would unpack to more than {size:,} MB", size=LARGEST_UNPACKED_MB)
            raise file_refusal(name, cause)
        return GivenWorkbook(content) if "xl/workbook.xml" in parts else GivenWordFile(content)


@contextmanager
def damage_explained(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except TooManyCells:
        raise file_refusal(name, msg("has more than {count:,} cells", count=MOST_CELLS)) from None
    # The libraries of these formats raise nearly anything for a damaged part.
    except Exception:
        cause = msg("is not a Word report (.docx) or an Excel workbook (.xlsx), or is damaged")
        raise file_refusal(name, cause) from None
