"""Rows of text that PyArrow holds in columns, with no Python object for a cell."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from collector.files.cells import Cell, Row
from collector.files.chunks import NOWHERE, Chunk, Coded, Places, plain_numbers
from collector.files.options import DecimalMark
from monitoring_plans.readings import Floats, Mask

_SAMPLED = 200
_PLAIN_NUMBER = r"^[-+]?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?$"
_WORDLESS = r"^[-+/.:,0-9 \tTZAPM年月日时分秒点上下午]*$"


class ColumnChunk(Chunk):
    is_columnar = True

    def __init__(self, numbers: NDArray[np.intc], texts: Sequence[pa.Array]) -> None:
        super().__init__(numbers)
        self._texts = texts
        self._floats: dict[int, Floats] = {}
        self._filled: dict[int, Mask] = {}

    @classmethod
    def joined(cls, parts: Sequence[tuple["ColumnChunk", Mask]], width: int) -> "ColumnChunk":
        """The chosen rows of each part, and their first columns."""
        numbers = np.concatenate([part.numbers[chosen] for part, chosen in parts])
        texts = [
            pa.concat_arrays([_chosen(part._texts[column], chosen) for part, chosen in parts])
            for column in range(width)
        ]
        return cls(numbers, texts)

    def part(self, places: Places) -> "ColumnChunk":
        return ColumnChunk(self.numbers[places], [taken(texts, places) for texts in self._texts])

    def _code(self, column: int) -> Coded[Cell]:
        return _coded(self._texts[column])

    def rows(self, places: Places) -> list[Row]:
        columns = [self.cells(places, column) for column in range(len(self._texts))]
        rows = map(list, zip(*columns, strict=True))
        return list(zip(self.numbers_at(places), rows, strict=True))

    def cells(self, places: Places, column: int) -> list[Cell]:
        cells: list[Cell] = taken(self._texts[column], places).to_pylist()
        if column in self._filled:
            for index in np.flatnonzero(~self._filled[column][places]).tolist():
                cells[index] = ""
        return cells

    def empty(self, places: Places, column: int) -> None:
        self._is_filled(column)[places] = False

    def filled(self, places: Places, column: int) -> Mask:
        return self._is_filled(column)[places]

    def _is_filled(self, column: int) -> Mask:
        if column not in self._filled:
            self._filled[column] = np.diff(_offsets(self._texts[column])) > 0
        return self._filled[column]

    def plain_numbers(self, places: Places, column: int, mark: DecimalMark | None) -> Floats:
        is_filled = self._is_filled(column)
        if column not in self._floats:
            values = self.floats(column) if mark == "point" else np.full(len(self), np.nan)
            if len(rest := np.flatnonzero(np.isnan(values) & is_filled)):
                codes, cells = _coded(taken(self._texts[column], rest))
                values[rest] = plain_numbers(cells, mark)[codes]
            self._floats[column] = values
        values = self._floats[column][places]
        values[~is_filled[places]] = np.nan
        return values

    def floats(self, column: int) -> Floats:
        """What PyArrow reads as a number with a decimal point; NaN for the other cells."""
        try:
            return _floats(self._texts[column], self._is_filled(column))
        except pa.ArrowInvalid:
            return _floats(self._texts[column], matching(self._texts[column], _PLAIN_NUMBER))

    def starting_with(self, column: int, characters: bytes) -> Places:
        return starting_with(self._texts[column], characters)

    def judged(self, places: Places, column: int, judge: Callable[[Cell], object]) -> Mask:
        """The verdict on each of these cells, from one call for each distinct one."""
        return _coded(taken(self._texts[column], places)).each(judge)

    def with_words(self, column: int, judge: Callable[[Cell], object]) -> Mask:
        """Likewise for a whole column. Numbers and times, which are many, are false unasked."""
        # Digits, spaces and most punctuation come before the colon.
        if _content(self._texts[column]).max(initial=0) <= ord(":"):
            return np.zeros(len(self), bool)
        found = self._texts[column].dictionary_encode()
        verdicts = ~matching(found.dictionary, _WORDLESS)
        verdicts[verdicts] = list(map(judge, _chosen(found.dictionary, verdicts).to_pylist()))
        return verdicts[_numpy(found.indices)] if verdicts.any() else np.zeros(len(self), bool)

    def dates_and_clocks(self, column: int) -> tuple[Coded[Cell], Coded[Cell]]:
        texts, codes = self._texts[column], self.places
        if len(texts[:_SAMPLED].unique()) < _SAMPLED / 2:
            found = texts.dictionary_encode()
            texts, codes = found.dictionary, _numpy(found.indices)
        texts = pc.ascii_trim(texts, " \t")
        usual = texts[len(texts) // 2].as_py()
        cut = next((mark for mark in "T 日" if mark in usual), None)
        if cut is None:
            whole = _coded(texts).renamed(lambda text: text if str(text)[-1:].isdigit() else "")
            return Coded(whole.codes[codes], whole.keys), Coded(self.places * 0, ["0:00"])
        parts = pc.split_pattern(texts, cut, max_splits=1)
        # A cell with no such mark is both its own date and its own time of day.
        edges = _numpy(parts.offsets)
        dates, clocks = (_coded(taken(parts.values, at)) for at in (edges[:-1], edges[1:] - 1))
        dates = dates.renamed(lambda date: f"{date}{cut}")
        return Coded(dates.codes[codes], dates.keys), Coded(clocks.codes[codes], clocks.keys)


def matching(texts: pa.Array, pattern: str) -> Mask:
    return _numpy(pc.match_substring_regex(texts, pattern).cast(pa.uint8())).astype(bool)


def starting_with(texts: pa.Array, characters: bytes) -> Places:
    edges, content = _offsets(texts), _content(texts)
    if not len(content):
        return NOWHERE
    first = content.take(edges[:-1] - edges[0], mode="clip")
    places = np.flatnonzero(np.any([first == own for own in characters], axis=0))
    return places[edges[places + 1] > edges[places]]


def taken(texts: pa.Array, places: NDArray[np.integer[Any]]) -> pa.Array:
    # PyArrow's own conversions import pandas wherever it is installed, which takes a while.
    content = pa.py_buffer(np.ascontiguousarray(places, np.int64))
    return texts.take(pa.Array.from_buffers(pa.int64(), len(places), [None, content]))


def _chosen(texts: pa.Array, chosen: Mask) -> pa.Array:
    first, count = int(chosen.argmax()) if len(chosen) else 0, np.count_nonzero(chosen)
    if chosen[first : first + count].all():
        return texts[first : first + count]
    return texts.filter(pa.Array.from_buffers(pa.bool_(), len(chosen), [None, _bits(chosen)]))


def _floats(texts: pa.Array, chosen: Mask) -> Floats:
    """NaN for the texts that are not chosen, which the cast skips as if they were null."""
    if not chosen.any():
        return np.full(len(texts), np.nan)
    buffers = [_bits(chosen), pa.py_buffer(_offsets(texts)), texts.buffers()[2]]
    numbers = pa.Array.from_buffers(pa.string(), len(texts), buffers).cast(pa.float64())
    return np.where(chosen, np.frombuffer(numbers.buffers()[1], np.float64, len(texts)), np.nan)


def _bits(chosen: Mask) -> pa.Buffer:
    return pa.py_buffer(np.packbits(chosen, bitorder="little"))


def _numpy(numbers: pa.Array) -> NDArray[Any]:
    return np.from_dlpack(numbers)


def _offsets(texts: pa.Array) -> NDArray[np.int32]:
    return np.frombuffer(texts.buffers()[1], np.int32, len(texts) + 1, 4 * texts.offset)


def _content(texts: pa.Array) -> NDArray[np.uint8]:
    edges = _offsets(texts)
    return np.frombuffer(texts.buffers()[2] or b"", np.uint8)[edges[0] : edges[-1]]


def _coded(texts: pa.Array) -> Coded[Cell]:
    found = texts.dictionary_encode()
    return Coded(_numpy(found.indices), found.dictionary.to_pylist())
