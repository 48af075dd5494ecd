"""CSV files and workbooks as sheets of cells, read row by row."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from collector.files.cells import Cell, Row, place_in
from collector.files.csv_text import CsvText, check_encoding, count_lines
from collector.files.options import LARGEST_FILE_MB, MOST_COLUMNS, MOST_ROWS
from monitoring_plans.errors import InputError, Refusal
from monitoring_plans.messages import Message, msg, placed
from monitoring_plans.text_files import encoding_of, open_file

RowProgress = Callable[[int, int | None], None]
"""Is given the row that has been reached, and how many there are if that is known."""

COLUMNAR_BYTES = 200_000
"""A smaller file is read in less time than PyArrow takes to load."""

_ROWS_BETWEEN_PROGRESS = 5000
_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Sheet:
    file: str
    name: str
    read: Callable[[], Iterable[list[Cell]]]
    separator: str = ""
    lines: int | None = None
    on_progress: RowProgress | None = None
    large_text: CsvText | None = None
    """The file, if it is worth reading in columns."""

    def rows(self) -> Iterator[Row]:
        """The rows that hold something, each with the number that a spreadsheet shows."""
        for number, cells in enumerate(self.read(), 1):
            if number > MOST_ROWS or len(cells) > MOST_COLUMNS:
                fault = msg(
                    "a sheet is limited to {rows:,} rows and {columns:,} columns.",
                    rows=MOST_ROWS,
                    columns=MOST_COLUMNS,
                )
                raise self.error(fault, number)
            if self.on_progress and number % _ROWS_BETWEEN_PROGRESS == 0:
                self.on_progress(number, self.lines)
            if cells.count("") < len(cells):
                yield number, cells

    def place(self, row: int | None = None, column: int | None = None) -> Message:
        return place_in(self.file, self.name, row, column)

    def error(
        self, fault: Message, row: int | None = None, column: int | None = None
    ) -> InputError:
        """An error that begins with its place in this sheet."""
        return InputError(placed(self.place(row, column), fault))

    def located(self, refusal: Refusal, row: int, column: int | None) -> Refusal:
        """The refusal with whatever a caller needs to mark the cell, beyond the message."""
        return refusal


def is_workbook(head: bytes) -> bool:
    """By a file's first four bytes."""
    return head in (_ZIP, _COMPOUND_FILE)


def sheets_of(path: Path, name: str, encoding: str | None = None) -> list[Sheet]:
    """The content decides the format, since exports are often named wrongly."""
    if encoding:
        check_encoding(encoding)
    with open_file(path, LARGEST_FILE_MB, name) as file:
        head = file.read(4)
        if not is_workbook(head):
            lines = count_lines(file, name)
            text = CsvText(path, name, encoding or encoding_of(file, name))
            separator = text.separator()
            is_large = path.stat().st_size >= COLUMNAR_BYTES and separator in "\t;,|"
            read, large = partial(text.rows, separator), text if is_large else None
            return [Sheet(name, "", read, separator, lines, large_text=large)]
    # The workbook libraries are slow to import, and most files are text.
    from collector.files.workbooks import xls_sheets, xlsx_sheets

    found = (xlsx_sheets if head == _ZIP else xls_sheets)(path, name)
    return [Sheet(name, title, rows) for title, rows in found]
