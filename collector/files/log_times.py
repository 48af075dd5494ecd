"""A log's times in bulk. It has few dates and few times of day, in a great many pairs."""

import re
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from collector.files.cells import Cell
from collector.files.chunks import Chunk, Coded
from collector.files.numbers import plain
from collector.files.refusals import NeedsSurvey
from collector.files.stamps import Precision, Stamp
from monitoring_plans.errors import Invalid
from monitoring_plans.readings import NO_END, Instants, Mask

DatesAndClocks = tuple[Coded[Cell], Coded[Cell]]

# Forms that mean the same in any row and beside any other part. A date ends in what joins them.
_DATE = re.compile(
    r"(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3(\d\d)?\d\d|(19|20)\d{6})[ T\t]"
    r"|\d{4}年\d\d?月\d\d?日[ \t]?",
    re.ASCII,
)
_CLOCK = re.compile(
    r"([上下]午 ?)?\d\d?(:\d\d(:\d\d(\.\d{1,9})?)?|[时点](\d\d?分(\d\d?秒)?)?)"
    r"( [AP]M|Z|\+\d\d:?\d\d)?",
    re.ASCII,
)
_FRACTION = re.compile(r"((?!24)\d\d?:\d\d:\d\d)\.(\d{1,6})(Z|\+.*|)", re.ASCII)
_ONE_NUMBER = re.compile(r"\d{10,14}|\d{5,10}\.\d+", re.ASCII)
"""Seconds since 1970, a spreadsheet's days, or 20250301080000. It comes as a date at 0:00."""
_ANY_DAY = "2000-01-01 "


class LogTimes:
    """Adds the stamp of a date's midnight to what a time of day adds to any date."""

    def __init__(self, parse: Callable[[str], tuple[int, int]]) -> None:
        """`parse` gives a text's packed stamp and end."""
        self._parse = parse
        self._midnight: Callable[[Cell], int] = lru_cache(maxsize=20_000)(self._of_date)
        self._on_any_day: Callable[[Cell], int] = lru_cache(maxsize=90_000)(self._of_clock)

    def stamps(self, parts: DatesAndClocks) -> Instants:
        """Packed, and NO_END for a row that must be read by itself."""
        dates, clocks = parts
        days = dates.each(self._midnight, np.int64)
        hours = clocks.each(self._on_any_day, np.int64)
        stamps = days + hours - self._midnight(_ANY_DAY)
        return np.where((days == NO_END) | (hours == NO_END), NO_END, stamps)

    def _of_date(self, date: Cell) -> int:
        if _ONE_NUMBER.fullmatch(text := str(date)):
            return self._stamp(text)
        return self._stamp(f"{text}0:00") if _DATE.fullmatch(text) else NO_END

    def _of_clock(self, clock: Cell) -> int:
        if parts := _FRACTION.fullmatch(text := str(clock)):
            whole = self._on_any_day(parts[1] + parts[3])
            fraction = Stamp(int(parts[2].ljust(6, "0")), Precision.CLOCK).packed
            return NO_END if whole == NO_END else whole + fraction
        return self._stamp(_ANY_DAY + text) if _CLOCK.fullmatch(text) else NO_END

    def _stamp(self, text: str) -> int:
        try:
            start, end = self._parse(text)
        except (Invalid, NeedsSurvey):
            return NO_END
        return start if end == NO_END and start >> 1 & 7 == Precision.CLOCK else NO_END


def dates_and_clocks(chunk: Chunk, first: int, second: int | None = None) -> DatesAndClocks | None:
    """From one column, or from one of dates and one of times of day."""
    if second is None:
        return chunk.dates_and_clocks(first)
    dates: Coded[Cell] = chunk.column(first).renamed(lambda date: f"{plain(date)}\t")
    return dates, chunk.column(second).renamed(plain)


def repeats_date(parts: DatesAndClocks) -> Mask:
    """The rows of a usual form whose date an earlier such row has."""
    dates, clocks = parts
    usual: Mask = dates.each(lambda date: bool(_DATE.fullmatch(str(date))))
    usual &= clocks.each(lambda clock: bool(_CLOCK.fullmatch(str(clock))))
    places = np.flatnonzero(usual)
    usual[places[np.unique(dates.codes[places], return_index=True)[1]]] = False
    return usual
