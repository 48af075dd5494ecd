"""A CSV file's lines, its separator and its rows."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import BinaryIO, cast

import numpy as np

from collector.files.cells import Cell, place_in
from collector.files.options import LONGEST_LINE, MOST_COMMENT_LINES, MOST_ROWS
from monitoring_plans.errors import InputError
from monitoring_plans.messages import CommandOrPage, Message, msg, placed, sentences
from monitoring_plans.text_files import MEGABYTE, not_text

CHOOSE_ENCODING = CommandOrPage(
    command=msg("Name its encoding with --encoding, such as utf-8, gbk or windows-1252."),
    page=msg("Choose another “Encoding”, or save the file as .xlsx."),
)

_SEPARATORS = ("\t", ";", ",", "|", "，")
_LINES_FOR_SEPARATOR = 60
_DATE_CELL = re.compile(
    r"(^|[,;|，\t])\"?(\d{1,4}[-/.年月]|20\d{4})[^,;|，\t]{0,24}[,;|，\t]\"? ?-?\d"
)


def check_encoding(encoding: str) -> None:
    """Refuse a name that is not that of a text encoding."""
    try:
        "a".encode(encoding)
    except (LookupError, ValueError):
        fault = msg(
            "There is no encoding {encoding!r}. Use one such as utf-8, gbk or windows-1252.",
            encoding=encoding[:60],
        )
        raise InputError(fault) from None


def count_lines(file: BinaryIO, name: str) -> int:
    """Refuses a web page, and a file with too many rows."""
    file.seek(0)
    if re.match(rb"(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table|meta)", file.read(200), re.I):
        fault = msg("is a web page or XML. Open it in Excel, and save it as .xlsx.")
        raise InputError(placed(name, fault))
    file.seek(0)
    lines = sum(map(_line_ends, iter(lambda: file.read(MEGABYTE), b"")))
    if lines > MOST_ROWS:
        fault = msg("has more than the limit of {limit:,} rows. Split it.", limit=MOST_ROWS)
        raise InputError(placed(name, fault))
    file.seek(0)
    return lines


def _line_ends(content: bytes) -> int:
    codes = np.frombuffer(content, np.uint8)
    return max(int(np.count_nonzero(codes == end)) if end in content else 0 for end in b"\n\r")


@dataclass(frozen=True)
class CsvText:
    path: Path
    name: str
    encoding: str

    def separator(self) -> str:
        """The one that cuts most lines into the same number of cells. A comma loses a tie."""
        top = islice(self._lines(), MOST_COMMENT_LINES + _LINES_FOR_SEPARATOR)
        uncommented = (line for line in top if not line.startswith(("# ", "//")))
        lines = list(islice(uncommented, _LINES_FOR_SEPARATOR))
        if lines and (declared := re.fullmatch(r"sep=(.)\n?", lines[0])):
            return declared[1]
        unquoted = [re.sub(r'"[^"]*"', "", line) for line in lines]

        def agreement(separator: str) -> int:
            counts = Counter(line.count(separator) for line in unquoted if separator in line)
            return max(counts.values(), default=0)

        return max(_SEPARATORS, key=agreement)

    def rows(self, separator: str) -> Iterator[list[Cell]]:
        return self.rows_in(self._lines(), separator)

    def rows_in(self, lines: Iterator[str], separator: str) -> Iterator[list[Cell]]:
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        number = lines_read = 0
        try:
            for cells in reader:
                if reader.line_num > lines_read + 1 and _swallows_rows(cells, separator):
                    raise self._not_csv(number + 1, msg("a cell runs on over the next rows"))
                number, lines_read = number + 1, reader.line_num
                yield cast(list[Cell], cells)
        except csv.Error:  # A reader that is not strict has no other fault.
            cause = msg("field larger than field limit ({limit})", limit=csv.field_size_limit())
            raise self._not_csv(number + 1, cause) from None

    def _lines(self) -> Iterator[str]:
        number = 0
        try:
            with self.path.open(encoding=self.encoding) as file:
                while line := file.readline(LONGEST_LINE):
                    if len(line) == LONGEST_LINE:
                        fault = msg(
                            "a line is longer than {limit:,} characters.", limit=LONGEST_LINE
                        )
                        raise InputError(placed(self.name, fault))
                    if "\0" in line:
                        raise not_text(self.name)
                    yield line if number else line.removeprefix("\ufeff")
                    number += 1
        except UnicodeError as error:
            # Text is decoded a block ahead of the line that is being read.
            if isinstance(error, UnicodeDecodeError):
                number += _line_ends(error.object[: error.start])
            fault = msg(
                "the text near line {line} is not in the encoding {encoding}.",
                line=number + 1,
                encoding=self.encoding.replace("_", "-"),
            )
            raise InputError(placed(self.name, sentences(fault, CHOOSE_ENCODING))) from None

    def _not_csv(self, row: int, cause: Message) -> InputError:
        fault = msg(
            "this is not valid CSV ({cause}). Look for a quote that is not closed.", cause=cause
        )
        return InputError(placed(place_in(self.name, row=row), fault))


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Whether a further line of a quoted cell is like a row: it has separators and a date."""
    return any(
        separator in line and line.count(separator) >= len(cells) - 2 and _DATE_CELL.search(line)
        for cell in cells
        for line in cell.split("\n")[1:]
    )
