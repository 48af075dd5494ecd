"""Some rows of a table, as the rules read them: column by column, and each distinct cell once."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from collector.files.cells import Cell, Row
from collector.files.options import DecimalMark
from monitoring_plans.readings import Floats, Mask

Places = NDArray[np.intp]
"""Rows, by their place in a chunk, in rising order."""
Key = TypeVar("Key", bound=Hashable)
Other = TypeVar("Other", bound=Hashable)

NOWHERE: Places = np.zeros(0, np.intp)


class NotColumnar(Exception):
    """The file must be read row by row, which also names its fault if it has one."""


class Coded(NamedTuple, Generic[Key]):
    """Each row's key, as a place in the list of the distinct ones."""

    codes: NDArray[np.integer[Any]]
    keys: list[Key]

    def each(self, judge: Callable[[Key], object], dtype: type = bool) -> NDArray[Any]:
        """The verdict on each row, from one call for each key."""
        verdicts: NDArray[Any] = np.array(list(map(judge, self.keys)), dtype)
        return verdicts.take(self.codes)

    def renamed(self, name: Callable[[Key], Other]) -> "Coded[Other]":
        codes, keys = coded(map(name, self.keys))
        return Coded(codes[self.codes], keys)

    def grouped(self, places: Places) -> dict[Key, Places]:
        """These rows by their key, in the order in which the keys first come."""
        own = self.codes[places]
        if not len(own) or (own == own[0]).all():
            return {self.keys[code]: places for code in own[:1]}
        # NumPy sorts 16-bit numbers in linear time.
        order = np.argsort(own.astype(np.min_scalar_type(len(self.keys))), kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(own[order])) + 1)
        return {self.keys[own[g[0]]]: places[g] for g in sorted(groups, key=lambda g: g[0])}


def coded(keys: Iterable[Key]) -> Coded[Key]:
    known: dict[Key, int] = {}
    codes = [known.setdefault(key, len(known)) for key in keys]
    return Coded(np.array(codes, np.intp), list(known))


class Chunk(ABC):
    is_columnar = False

    def __init__(self, numbers: NDArray[np.intc]) -> None:
        self.numbers = numbers
        """The number that a spreadsheet shows for each row."""
        self.places: Places = np.arange(len(numbers))
        self._coded: dict[int, Coded[Cell]] = {}

    def __len__(self) -> int:
        return len(self.numbers)

    def numbers_at(self, places: Places) -> list[int]:
        return list(self.numbers[places].tolist())

    def column(self, column: int) -> Coded[Cell]:
        if column not in self._coded:
            self._coded[column] = self._code(column)
        return self._coded[column]

    def columns(self, columns: Sequence[int]) -> Coded[tuple[Cell, ...]]:
        """The distinct combinations of their cells."""
        parts, codes, first = [self.column(c) for c in columns], self.places * 0, NOWHERE
        for part in parts:
            pairs = codes * len(part.keys) + part.codes
            _, first, codes = np.unique(pairs, return_index=True, return_inverse=True)
        cells = ([part.keys[code] for code in part.codes[first].tolist()] for part in parts)
        return Coded(codes, list(zip(*cells, strict=True)))

    def dates_and_clocks(self, column: int) -> tuple[Coded[Cell], Coded[Cell]] | None:
        """Each cell cut where its time of day starts, if that is quicker than reading it whole."""
        return None

    @abstractmethod
    def _code(self, column: int) -> Coded[Cell]: ...

    @abstractmethod
    def rows(self, places: Places) -> list[Row]: ...

    @abstractmethod
    def cells(self, places: Places, column: int) -> list[Cell]: ...

    @abstractmethod
    def empty(self, places: Places, column: int) -> None:
        """Make these cells empty."""

    def filled(self, places: Places, column: int) -> Mask:
        return np.array([cell != "" for cell in self.cells(places, column)], bool)

    def plain_numbers(self, places: Places, column: int, mark: DecimalMark | None) -> Floats:
        return plain_numbers(self.cells(places, column), mark)


class RowChunk(Chunk):
    def __init__(self, rows: list[Row]) -> None:
        super().__init__(np.array([number for number, _ in rows], np.intc))
        self._rows = rows

    def _code(self, column: int) -> Coded[Cell]:
        return coded(self.cells(self.places, column))

    def rows(self, places: Places) -> list[Row]:
        whole = len(places) == len(self)
        return self._rows if whole else [self._rows[place] for place in places.tolist()]

    def cells(self, places: Places, column: int) -> list[Cell]:
        return [cells[column] for _, cells in self.rows(places)]

    def empty(self, places: Places, column: int) -> None:
        for _, cells in self.rows(places):
            cells[column] = ""


def plain_numbers(cells: list[Cell], mark: DecimalMark | None) -> Floats:
    """The cells that are plain numbers, quickly; NaN for the others."""
    if mark != "point":
        comma = "." if mark else ","
        cells = [
            c if not isinstance(c, str) else "" if "." in c else c.replace(",", comma)
            for c in cells
        ]
    try:
        if "" not in cells:
            return np.fromiter(map(float, cells), np.float64, len(cells))
        return np.array([float(cell) if cell != "" else math.nan for cell in cells])
    except ValueError:
        return np.array(list(map(_float_or_nan, cells)))


def _float_or_nan(cell: Cell) -> float:
    try:
        return float(cell)
    except ValueError:
        return math.nan
