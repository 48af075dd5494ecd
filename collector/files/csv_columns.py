"""A large CSV file in blocks of columns, with the cells and row numbers of `CsvText.rows`.

PyArrow cuts the regular lines. Any other line goes to the reader of rows.
"""

import csv
import io
import re
from collections import Counter
from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv
from numpy.typing import NDArray

from collector.files.cells import Cell, Row
from collector.files.chunks import NotColumnar, Places
from collector.files.column_chunks import ColumnChunk, matching, starting_with, taken
from collector.files.csv_text import CsvText
from collector.files.options import MOST_COLUMNS, MOST_ROWS
from monitoring_plans.errors import InputError

_BLOCK_CHARACTERS = 4_000_000
_LINES_SAMPLED = 15


class CsvBlock(NamedTuple):
    chunk: ColumnChunk
    """Its rows are padded, and may be blank."""
    length: int
    """The number of cells in a regular line."""
    odd: dict[int, list[Cell]]
    """The cells of the other rows, by their place."""

    def rows(self, places: Places) -> Iterator[Row]:
        """As they are written."""
        for place, (number, cells) in zip(places.tolist(), self.chunk.rows(places), strict=True):
            yield number, list(self.odd.get(place, cells[: self.length]))


def csv_blocks(text: CsvText, separator: str, width: int) -> Generator[CsvBlock, None, None]:
    """With at least `width` columns. Raises NotColumnar for a file that may not be sound CSV."""
    # PyArrow lets other threads run, so the next block is cut while this one is judged.
    with closing(_blocks(text, separator, width)) as blocks, ThreadPoolExecutor(1) as thread:
        coming = thread.submit(next, blocks, None)
        while block := coming.result():
            coming = thread.submit(next, blocks, None)
            yield block


def _blocks(text: CsvText, separator: str, width: int) -> Generator[CsvBlock, None, None]:
    rows, unfinished = 0, b""
    try:
        with text.path.open(encoding=text.encoding) as file:
            while part := file.read(_BLOCK_CHARACTERS):
                part += file.readline(csv.field_size_limit())
                part = part if rows or unfinished else part.removeprefix("\ufeff")
                lines = _Lines(unfinished + part.encode(), text, separator)
                block, unfinished = lines.block(rows + 1, width)
                if (rows := rows + len(block.chunk)) > MOST_ROWS:
                    raise NotColumnar
                if len(block.chunk):
                    yield block
    except (UnicodeError, InputError, csv.Error, pa.ArrowException):
        raise NotColumnar from None
    if unfinished:
        raise NotColumnar


class _Lines:
    def __init__(self, content: bytes, text: CsvText, separator: str) -> None:
        self._content = content if content.endswith(b"\n") else content + b"\n"
        self._text, self._separator = text, separator
        ends = np.flatnonzero(np.frombuffer(self._content, np.uint8) == ord("\n")) + 1
        self._edges, self._count = np.append(0, ends), len(ends)
        if b"\0" in content or np.diff(self._edges).max() >= csv.field_size_limit():
            raise NotColumnar
        sample = np.linspace(0, self._count - 1, _LINES_SAMPLED).astype(int).tolist()
        rows = (next(csv.reader([self._line(line)], delimiter=separator)) for line in sample)
        self._length = Counter([*filter(None, map(len, rows)), 1]).most_common(1)[0][0]

    def _line(self, line: int) -> str:
        return self._content[self._edges[line] : self._edges[line + 1]].decode()

    def block(self, first_row: int, width: int) -> tuple[CsvBlock, bytes]:
        """And the lines of a last row that ends within quotes."""
        width, columns, unfinished = max(width, self._length), None, b""
        odd: dict[int, list[Cell]] = {}
        if b'"' not in self._content:
            with suppress(pa.ArrowInvalid):
                columns = self._regular_columns(self._content, width)
        if columns is None:
            columns, odd, unfinished = self._mixed_columns(width)
        if max(map(len, [columns, *odd.values()])) > MOST_COLUMNS:
            raise NotColumnar
        numbers = np.arange(first_row, first_row + len(columns[0]), dtype=np.intc)
        return CsvBlock(ColumnChunk(numbers, columns), self._length, odd), unfinished

    def _regular_columns(self, content: bytes, width: int) -> list[pa.Array]:
        columns = _parsed(content, self._separator, self._length)
        columns = [pc.ascii_ltrim(c, " ") if len(starting_with(c, b" ")) else c for c in columns]
        offsets = pa.py_buffer(np.zeros(len(columns[0]) + 1, np.int32))
        blank = pa.Array.from_buffers(pa.string(), len(columns[0]), [None, offsets, offsets])
        return columns + [blank] * (width - len(columns))

    def _mixed_columns(self, width: int) -> tuple[list[pa.Array], dict[int, list[Cell]], bytes]:
        mark = re.escape(self._separator).replace("\\\t", r"\t")
        cell = rf'([^"{mark}\n]*|"([^" \n][^"\n]*)?")'
        buffers = [None, pa.py_buffer(self._edges.astype(np.int32)), pa.py_buffer(self._content)]
        lines = pa.Array.from_buffers(pa.string(), self._count, buffers)
        is_regular = matching(lines, rf"^({mark.join([cell] * self._length)})?\n$")
        odd, end = self._odd_rows(is_regular)
        regular = np.flatnonzero(is_regular[:end])
        content = taken(lines, regular).buffers()[2].to_pybytes() if len(regular) else b""
        columns = self._regular_columns(content[: np.diff(self._edges)[regular].sum()], width)
        starts = np.append(regular, np.fromiter(odd, np.intp))
        if odd:
            rewritten = io.StringIO()
            writer = csv.writer(rewritten, quoting=csv.QUOTE_ALL, lineterminator="\n")
            writer.writerows([*cells, *[""] * width][:width] for cells in odd.values())
            others = _parsed(rewritten.getvalue().encode(), ",", width)
            order = np.argsort(starts, kind="stable")
            columns = [taken(pa.concat_arrays(c), order) for c in zip(columns, others, strict=True)]
            starts = starts[order]
        places = np.searchsorted(starts, list(odd)).tolist()
        by_place = dict(zip(places, odd.values(), strict=True))
        return columns, by_place, self._content[self._edges[end] :]

    def _odd_rows(self, is_regular: NDArray[np.bool_]) -> tuple[dict[int, list[Cell]], int]:
        """By their first line, and the end of the last whole row. Their lines become irregular."""
        odd: dict[int, list[Cell]] = {}
        line = 0

        def lines() -> Iterator[str]:
            nonlocal line
            while (line := line + 1) <= self._count:
                yield self._line(line - 1)

        rows = self._text.rows_in(lines(), self._separator)
        for first in np.flatnonzero(~is_regular).tolist():
            if first >= line:
                line = first
                cells = next(rows)
                if line > self._count:
                    return odd, first
                odd[first], is_regular[first:line] = cells, False
        return odd, self._count


def _parsed(content: bytes, separator: str, length: int) -> list[pa.Array]:
    names = [str(column) for column in range(length)]
    # The first line is there so that a byte order mark in the next one stays in its cell.
    table = arrow_csv.read_csv(
        pa.BufferReader(separator.join(names).encode() + b"\n" + content),
        arrow_csv.ReadOptions(use_threads=False, block_size=len(content) + 8 * length + 8),
        arrow_csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
        arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
    )
    return [
        own.chunk(0)
        if own.num_chunks == 1
        else pa.concat_arrays([pa.nulls(0, own.type), *own.chunks])
        for own in table.columns
    ]
