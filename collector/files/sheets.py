"""CSV files and workbooks as sheets of cells, read row by row."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from io import TextIOWrapper
from itertools import islice
from pathlib import Path
from typing import BinaryIO, cast

from collector.files.options import LARGEST_FILE_MB, LONGEST_LINE, MOST_COLUMNS, MOST_ROWS
from monitoring_plans.errors import InputError, Refusal
from monitoring_plans.text_files import MEGABYTE, encoding_of, open_file

Cell = str | float
"""A workbook's numbers stay numbers. Its dates become ISO text, and its percentages end in %."""
Row = tuple[int, list[Cell]]

Tell = Callable[[int, int | None], None]
"""Is told the row that has been reached, and how many there are if that is known."""

UNCALCULATED = "#UNCALCULATED"
"""Stands for a formula that was saved without its result."""

_ROWS_BETWEEN_TELLING = 5000
_SEPARATORS = ("\t", ";", ",", "|", "，")
_DATE_CELL = re.compile(
    r"(^|[,;|，\t])\"?(\d{1,4}[-/.年月]|20\d{4})[^,;|，\t]{0,24}[,;|，\t]\"? ?-?\d"
)
_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Sheet:
    file: str
    name: str
    read: Callable[[], Iterable[list[Cell]]]
    separator: str = ""
    lines: int | None = None
    tell: Tell | None = None

    def rows(self) -> Iterator[Row]:
        """The rows that hold something, each with the number that a spreadsheet shows."""
        for number, cells in enumerate(self.read(), 1):
            if number > MOST_ROWS or len(cells) > MOST_COLUMNS:
                limits = f"{MOST_ROWS:,} rows and {MOST_COLUMNS:,} columns"
                raise InputError(f"{self.place(number)}: a sheet is limited to {limits}.")
            if self.tell and number % _ROWS_BETWEEN_TELLING == 0:
                self.tell(number, self.lines)
            if cells.count("") < len(cells):
                yield number, cells

    def place(self, row: int | None = None, column: int | None = None) -> str:
        parts = [self.file, f"sheet {self.name}" if self.name else "", f"row {row}" if row else ""]
        return ", ".join(
            filter(None, [*parts, "" if column is None else f"column {letters(column)}"])
        )

    def located(self, refusal: Refusal, row: int, column: int | None) -> Refusal:
        """With whatever a caller needs to mark the cell, beyond the message."""
        return refusal


def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def sheets_of(path: Path, name: str) -> list[Sheet]:
    """The content decides the format, since exports are often named wrongly."""
    with open_file(path, LARGEST_FILE_MB) as file:
        head = file.read(4)
        if head not in (_ZIP, _COMPOUND_FILE):
            lines = _checked_lines(file, name)
            return [replace(_csv_sheet(path, name, encoding_of(file, name)), lines=lines)]
    # The workbook libraries are slow to import, and most files are text.
    from collector.files.workbooks import xls_sheets, xlsx_sheets

    found = (xlsx_sheets if head == _ZIP else xls_sheets)(path, name)
    return [Sheet(name, title, read) for title, read in found]


def _checked_lines(file: BinaryIO, name: str) -> int:
    file.seek(0)
    if re.match(rb"(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table|meta)", file.read(200), re.I):
        raise InputError(f"{name}: is a web page or XML. Open it in Excel, and save it as .xlsx.")
    file.seek(0)
    chunks = iter(lambda: file.read(MEGABYTE), b"")
    lines = sum(max(chunk.count(b"\n"), chunk.count(b"\r")) for chunk in chunks)
    if lines > MOST_ROWS:
        raise InputError(f"{name}: has more than the limit of {MOST_ROWS:,} rows. Split it.")
    file.seek(0)
    return lines


def _lines(path: Path, name: str, encoding: str) -> Iterator[str]:
    with TextIOWrapper(path.open("rb"), encoding) as file:
        while line := file.readline(LONGEST_LINE):
            if len(line) == LONGEST_LINE:
                raise InputError(f"{name}: a line is longer than {LONGEST_LINE:,} characters.")
            yield line


def _csv_sheet(path: Path, name: str, encoding: str) -> Sheet:
    separator = _separator(list(islice(_lines(path, name, encoding), 60)))

    def read() -> Iterator[list[Cell]]:
        lines = _lines(path, name, encoding)
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        number = lines_read = 0
        try:
            for cells in reader:
                if reader.line_num > lines_read + 1 and _swallows_rows(cells, separator):
                    raise csv.Error("a cell runs on over the next rows")
                number, lines_read = number + 1, reader.line_num
                yield cast(list[Cell], cells)
        except csv.Error as error:
            cause = f"this is not valid CSV ({error}). Look for a quote that is not closed."
            raise InputError(f"{name}, row {number + 1}: {cause}") from None

    return Sheet(name, "", read, separator)


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Whether a further line of a quoted cell is like a row: it has separators and a date."""
    return any(
        separator in line and line.count(separator) >= len(cells) - 2 and _DATE_CELL.search(line)
        for cell in cells
        for line in cell.split("\n")[1:]
    )


def _separator(lines: list[str]) -> str:
    """The one that cuts the most lines into the same number of cells; a tie is not the comma's."""
    if lines and (declared := re.fullmatch(r"sep=(.)\n?", lines[0])):
        return declared[1]
    unquoted = [re.sub(r'"[^"]*"', "", line) for line in lines]

    def agreement(separator: str) -> int:
        counts = Counter(line.count(separator) for line in unquoted if separator in line)
        return max(counts.values(), default=0)

    return max(_SEPARATORS, key=agreement)
