"""The rows of a table that hold entries: not its totals, its notes or a repeated header."""

import re
from collections.abc import Iterator
from contextlib import closing, suppress
from difflib import get_close_matches
from functools import lru_cache
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from collector.files.cells import Cell, Row
from collector.files.choices import FileChoice, offer
from collector.files.chunks import Chunk, Places, RowChunk
from collector.files.dating import Dating
from collector.files.header_times import part_of
from collector.files.layout import Layout
from collector.files.names import (
    PointNames,
    may_speak_of_units,
    role_of,
    units_mentioned,
    units_noted,
)
from collector.files.numbers import is_missing, looks_numeric, plain
from collector.files.options import Matching
from collector.files.refusals import CellRefusals
from collector.files.sheets import Sheet
from collector.files.tables import is_comment
from collector.files.titles import period_in
from collector.files.totals import TotalRows
from monitoring_plans.errors import Invalid
from monitoring_plans.messages import Message, listed, msg, sentences
from monitoring_plans.readings import NO_END, Mask
from monitoring_plans.units import Unit

if TYPE_CHECKING:
    from collector.files.column_chunks import ColumnChunk
    from collector.files.csv_columns import CsvBlock

_FEW_ROWS = 3
_MOST_ROWS_NAMED = 20
_MOST_NAMES_OFFERED = 5
_CUT_NUMBER = re.compile(r"-?[1-9]\d{0,2},\d{3}(\.\d+)?")


class _EndOfTable(Exception):
    """Another table has started."""


class TableBody:
    def __init__(
        self,
        sheet: Sheet,
        layout: Layout,
        names: PointNames,
        dating: Dating,
        refusals: CellRefusals,
    ) -> None:
        self._sheet, self._layout, self._names = sheet, layout, names
        self._dating, self._refusals = dating, refusals
        self._values = list(layout.values)
        self._labels = [column for column in layout.columns if column not in self._values]
        self._totals = TotalRows(layout, names, dating, self._labels)
        self._may_be_total = lru_cache(maxsize=20_000)(self._totals.may_be_label)
        self._restart()

    def _restart(self) -> None:
        self._other_header = self._other_title = self._shortest = 0
        self._others: list[str] = []
        self._is_left_out = False
        self.left_out: list[Message] = []
        self.late_units: list[tuple[int, Unit]] = []
        """Units stated in notes inside or below the table, with their rows."""

    def chunks(self, size: int, in_columns: bool) -> Iterator[Chunk]:
        """Of `size` rows each, padded to the header's width. Both ways give the same chunks."""
        self._restart()
        if in_columns:
            yield from self._column_chunks(size)
            return
        rows = self._rows()
        while chunk := list(islice(rows, size)):
            yield RowChunk(chunk)

    def _rows(self) -> Iterator[Row]:
        with suppress(_EndOfTable):
            yield from (row for row in self._sheet.rows() if self._is_entry(*row))

    def _is_entry(self, number: int, cells: list[Cell]) -> bool:
        """Rows must come in the order of the sheet. The cells are padded."""
        if number < self._layout.first_row:
            return False
        length, width, note = len(cells), self._layout.width, self._layout.roles.get("note")
        cells += [""] * (width - length)
        if str(cells[0])[:1] in ("#", "/") and self._is_comment(cells):
            self._read_note(number, cells)
            return False
        if label := self._totals.label_of(cells):
            self._leave_out(number, label)
            return False
        if not any(map(looks_numeric, map(cells.__getitem__, self._values))):
            if self._is_header(cells):
                self._read_header(number, cells)
                return False
            if not self._is_meant_as_entry(cells):
                self._read_note(number, cells)
                self._other_title = number if self._is_other_title(cells) else self._other_title
                return False
        if self._is_left_out:
            return False
        if self._other_header or (self._other_title and self._dating.lacks_year(cells)):
            self._refuse_other_table(self._other_header or self._other_title, self._others)
            raise _EndOfTable
        if note is not None and "单位" in str(cells[note]):
            self.late_units += ((number, u) for u in units_mentioned(plain(cells[note])))
        self._shortest = min(self._shortest or length, length)
        if length > width or note:
            self._check_length(number, cells, length > max(width, self._shortest))
        return True

    def _read_header(self, number: int, cells: list[Cell]) -> None:
        self._others = others = self._other_names(cells)
        self._other_header = number if others else 0
        self._is_left_out = bool(others) and all(map(self._names.is_left_out, others))
        if self._is_left_out:
            self._leave_out(number, others[0])

    def _column_chunks(self, size: int) -> Iterator[Chunk]:
        from collector.files.column_chunks import ColumnChunk
        from collector.files.csv_columns import csv_blocks

        sheet, width = self._sheet, self._layout.width
        assert sheet.large_text
        parts: list[tuple[ColumnChunk, Mask]] = []
        count = 0
        blocks = csv_blocks(sheet.large_text, sheet.separator, width)
        with suppress(_EndOfTable), closing(blocks):
            for block in blocks:
                parts.append((block.chunk, np.zeros(len(block.chunk), bool)))
                for places in self._entries_in(block):
                    while count + len(places) >= size:
                        parts[-1][1][places[: size - count]] = True
                        yield ColumnChunk.joined(parts, width)
                        places, count = places[size - count :], 0
                        parts = [(block.chunk, np.zeros(len(block.chunk), bool))]
                    parts[-1][1][places], count = True, count + len(places)
                parts = [(part, chosen) for part, chosen in parts if chosen.any()]
                if sheet.on_progress:
                    sheet.on_progress(int(block.chunk.numbers[-1]), sheet.lines)
        if count:
            yield ColumnChunk.joined(parts, width)

    def _entries_in(self, block: "CsvBlock") -> Iterator[Places]:
        """Runs of entries. A row about which there is any doubt is judged by itself."""
        chunk = block.chunk
        is_entry, is_gap = self._beyond_doubt(block)
        doubted = np.flatnonzero(~(is_entry | is_gap))
        rows, start = block.rows(doubted), 0
        for end in [*doubted.tolist(), len(chunk)]:
            if start < end:
                run, shortest = chunk.places[start:end], self._shortest or block.length
                is_overlong = block.length > max(self._layout.width, shortest)
                if is_overlong or self._other_header or self._other_title:
                    yield from self._one_by_one(run, block.rows(run))
                elif len(run := run[is_entry[start:end]]):
                    self._shortest = min(shortest, block.length)
                    yield run
            yield from self._one_by_one(chunk.places[end : (start := end + 1)], islice(rows, 1))

    def _one_by_one(self, places: Places, rows: Iterator[Row]) -> Iterator[Places]:
        for index, (number, cells) in enumerate(rows):
            if cells.count("") < len(cells) and self._is_entry(number, cells):
                yield places[index : index + 1]

    def _beyond_doubt(self, block: "CsvBlock") -> tuple[Mask, Mask]:
        """The rows that `_is_entry` would take, and those it would drop, with no other effect."""
        chunk, layout = block.chunk, self._layout
        doubted = chunk.numbers < layout.first_row
        doubted[list(block.odd)] = True
        marked = chunk.starting_with(0, b"#/")
        doubted[marked] |= chunk.judged(marked, 0, lambda cell: is_comment(plain(cell)))
        for column in self._labels:
            doubted |= chunk.with_words(column, self._may_be_total)
        if (note := layout.roles.get("note")) is not None:
            doubted |= chunk.judged(chunk.places, note, _may_be_unit_or_digits)
        for column in range(layout.width, block.length):
            doubted |= chunk.filled(chunk.places, column)
        rest = np.flatnonzero(~doubted)
        for column in self._values:
            if len(rest):
                rest = rest[~np.isfinite(chunk.floats(column)[rest])]
        for column in self._values:
            if len(rest):
                rest = rest[~chunk.judged(rest, column, looks_numeric)]
        is_gap = np.zeros(len(chunk), bool)
        doubted[rest] = True
        is_blank = ~np.any([chunk.filled(rest, c) for c in range(block.length)], axis=0)
        is_gap[rest[is_blank]], rest = True, rest[~is_blank]
        if len(rest) > _FEW_ROWS and not (layout.titles.year or layout.titles.month):
            is_gap[rest] = self._are_gaps(chunk.part(rest), block.length)
        return ~doubted, is_gap

    def _are_gaps(self, chunk: "ColumnChunk", length: int) -> Mask:
        """Of rows with no number: those that have their time, no value and no word on units."""
        found = self._dating.usual_stamps(chunk)[0] != NO_END
        for column in self._values:
            found &= chunk.column(column).each(_is_plain_gap)
        for column in range(length):
            found &= ~chunk.with_words(column, lambda cell: may_speak_of_units(plain(cell)))
        return np.asarray(found)

    def _is_comment(self, cells: list[Cell]) -> bool:
        """Not #A1 as a name, nor #VALUE! in place of a date or a number."""
        text = plain(cells[0])
        is_marked = self._dating.column == 0 or re.match(r"#+ |##|//", text)
        is_error = re.fullmatch(r"#+|#[A-Z/0]+[!?]?", text) and any(cells[1:])
        return self._layout.has_notes and is_comment(text) and bool(is_marked) and not is_error

    def _leave_out(self, number: int, text: str) -> None:
        if len(self.left_out) < _MOST_ROWS_NAMED:
            self.left_out.append(msg("row {row} ({text})", row=number, text=text[:30]))

    def _is_header(self, cells: list[Cell]) -> bool:
        texts = [plain(cells[column]) for column in self._values]
        if not self._layout.has_notes or self._dating.is_dated(cells):
            return False
        if self._layout.is_timed:
            return sum(bool(part_of(text)) for text in texts) > len(texts) // 2
        keys = (self._dating.column, *self._layout.naming)
        return any(map(self._names.mentions, texts)) or (
            any(texts)
            and (
                any(role_of(plain(cells[key])) for key in keys if key is not None)
                or any(self._is_like_header(cells, column) for column in self._labels)
            )
        )

    def _is_like_header(self, cells: list[Cell], column: int) -> bool:
        text = plain(cells[column])[:100]
        own = self._layout.header_texts(column)[-1:]
        return bool(text and get_close_matches(text, own, cutoff=0.7))

    def _other_names(self, cells: list[Cell]) -> list[str]:
        """What a later header has in place of the first one's."""
        texts = {column: plain(cells[column]) for column in self._values}
        return [t for c, t in texts.items() if t not in ("", *self._layout.header_texts(c))]

    def _refuse_other_table(self, number: int, others: list[str]) -> None:
        cause = msg("another table starts here. Give it its own sheet.")
        are_names = not self._layout.is_timed and 0 < len(others) <= _MOST_NAMES_OFFERED
        if are_names and not any(map(self._names.mentions, others)):
            choice = FileChoice(
                msg("Leave that table out"), Matching(columns=dict.fromkeys(others, ""))
            )
            command = msg(
                "Or leave it out with --column HEADER= for {headers}.", headers=listed(others)
            )
            cause = sentences(cause, offer(command, msg("Or leave it out."), [choice]))
        self._refusals.add(number, None, cause)

    def _is_other_title(self, cells: list[Cell]) -> bool:
        """Whether it names another year or month than the rows would take from the first title."""
        year, month = period_in(" ".join(map(plain, cells)))
        first_year, first_month = self._layout.titles.year, self._layout.titles.month
        has_month_column = "month" in self._layout.roles or any(
            own.time.keys() - {"day", "clock"} for own in self._layout.values.values()
        )
        # A bare 3月 among the rows is a month left blank, not a title.
        month = "" if self._dating.is_dated(cells) and not year else month
        return bool(year and first_year and int(year) != first_year) or bool(
            month and first_month and month != first_month and not has_month_column
        )

    def _is_meant_as_entry(self, cells: list[Cell]) -> bool:
        if all(is_missing(cells[column]) for column in self._values):
            return False
        return (
            not self._layout.has_notes
            or self._dating.is_dated(cells)
            or any(self._names.mentions(plain(cells[column])) for column in self._labels)
        )

    def _read_note(self, number: int, cells: list[Cell]) -> None:
        text = " ".join(filter(None, map(plain, cells)))
        if any(re.search(r"\d", plain(cells[column])) for column in self._values):
            self._leave_out(number, text)
        try:
            stated = units_noted(text) + units_mentioned(text)
            self.late_units += ((number, unit) for unit in stated)
        except Invalid as error:
            self._refusals.add(number, None, error.message)

    def _check_length(self, number: int, cells: list[Cell], overlong: bool) -> None:
        """An unquoted 1,234.5 is two cells, and moves the rest of its row to the right."""
        width, note = self._layout.width, self._layout.roles.get("note")
        suspects = self._values if overlong else [note - 1] if note else []
        if self._sheet.separator == ",":
            for column in suspects:
                text = f"{cells[column]},{cells[column + 1]}"
                if column in self._values and _CUT_NUMBER.fullmatch(text):
                    cause = msg(
                        "{text} may be one number, cut at its comma. Put it in quotes.", text=text
                    )
                    self._refusals.add(number, column, cause)
                    return
        if self._sheet.separator and any(map(looks_numeric, cells[width:])):
            fault = msg(
                "the row is longer than the header. Quote a number that holds the separator, "
                "or give the column a header."
            )
            self._refusals.add(number, width, fault)


def _may_be_unit_or_digits(note: Cell) -> bool:
    """Whether a note may state a unit, or be the end of a number that was cut at its comma."""
    return "单位" in str(note) or _CUT_NUMBER.fullmatch(f"1,{note}") is not None


def _is_plain_gap(cell: Cell) -> bool:
    return is_missing(cell) and not re.search(r"\d", plain(cell))
