"""When a cell's entry is: one text from its row, its header and the title, and that as stamps."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import chain
from zoneinfo import ZoneInfo

import numpy as np

from collector.files.cells import Cell, Row
from collector.files.chunks import Chunk, Places
from collector.files.header_times import HALF_DAYS, TimePart, interval_text
from collector.files.layout import Layout
from collector.files.log_times import DatesAndClocks, LogTimes, dates_and_clocks, repeats_date
from collector.files.numbers import is_missing, plain
from collector.files.options import DateOrder, Matching
from collector.files.periods import ends_of, is_time, parse_period
from collector.files.refusals import CellRefusals, NeedsSurvey
from collector.files.stamps import (
    THREE_PARTS,
    Precision,
    Stamp,
    check_zone,
    infer_order,
    parse_stamp,
    zone_offset,
)
from monitoring_plans.errors import Invalid
from monitoring_plans.messages import (
    msg,
)
from monitoring_plans.readings import NO_END, Instants, Mask
from monitoring_plans.times import DAY

_CLOCK = re.compile(r"[上下]?午? ?\d\d?[:时点]|0?[.,]\d+$|\d\d?$|[0-2]\d[0-5]\d$")
_CLOCK_RANGE = re.compile(
    r"(\d\d?(?::\d\d){0,2}[时点]?) ?[-~至—–] ?(\d\d?(?::\d\d){1,2}|\d\d?[时点])"
)
_ENDS_IN_CLOCK = re.compile(r"(?:^| )\d\d?(:\d\d){1,2}$")
_DAY = re.compile(r"(\d\d?)[日号]?")
_MONTH = re.compile(r"(\d\d?|[元一二三四五六七八九十]{1,2})(月份?)?")
_YEARLESS = re.compile(
    r"第?(\d\d?|[元一二三四五六七八九十]{1,2})([-~至]\d\d?)?[月季]|[上下]半年|[qQ][1-4]$"
)
_WHOLE_HOUR = re.compile(r"(\d\d?)(?:[时点]|(?::00)+)?")
_BEHIND_UTC = re.compile(r" \d\d?:\d\d ?-(\d\d?:\d\d)$")
_PART = re.compile(r"[上下]?午? ?[.,]?\d")
_DATE_IT = msg("Give its date, or label it 合计 if it is a total.")
_DOTTED_MONTH = re.compile(r"20\d\d\.\d\d?")


class Dating:
    """Rows must come in the order of the sheet, since a merged date stands in its first only."""

    def __init__(
        self, layout: Layout, options: Matching, zone: ZoneInfo, refusals: CellRefusals
    ) -> None:
        self._layout, self._zone, self._refusals = layout, zone, refusals
        self._timed = {column: own.time for column, own in layout.values.items() if own.time}
        self._finer = [layout.roles[role] for role in ("minute", "second") if role in layout.roles]
        self._zone_column = layout.roles.get("zone")
        self._has_zone = bool(layout.zone) or self._zone_column is not None
        self._days_run_on = not (layout.naming or layout.is_timed or layout.conditions)
        self._days_run_on &= {"goods", "device"}.isdisjoint(layout.labels.values())
        self.order: DateOrder | None = options.date_order
        self.inferred: DateOrder | None = None
        self._year = options.year or layout.titles.year
        self._year_is_given = options.year is not None
        self._columns = _time_columns(layout.roles)
        self._end, self._end_date = layout.roles.get("end"), layout.roles.get("end_date")
        self._half_day, self._needed = layout.roles.get("half_day"), layout.needed
        self.column = next((column for column in self._columns if column is not None), None)
        date, clock, month, year = self._columns
        others = (month, year, self._half_day, self._zone_column, self._end_date)
        self._is_log = not (self._timed or self._finer or layout.interval_minutes)
        self._is_log &= self.column is not None and set(others) == {None}
        self._clock_column = None if date is None else clock
        self.restart()

    def restart(self) -> None:
        titles = self._layout.titles
        self._above = {"date": titles.date, "month": titles.month, "year": ""}
        self._offsets: set[str] = set()
        self._dotted: dict[str, int] = {}
        self._yearless: list[str] = []
        self._bare_days: list[tuple[str, int]] = []
        self._opening_days: dict[str, int] = {}
        self._parsed = lru_cache(maxsize=20_000)(self._parse)
        self._log = LogTimes(self._parse)

    def is_dated(self, cells: list[Cell]) -> bool:
        texts = (plain(cells[column]) for column in self._columns if column is not None)
        return any(text.isdigit() or _CLOCK.match(text) or is_time(text) for text in texts)

    def survey(self, chunks: Iterable[Chunk]) -> None:
        """Settle the order of day and month from all the rows."""
        dates: dict[str, tuple[int, int | None]] = {}
        headed = [(text, column) for column, own in self._timed.items() for text in own.values()]
        for number, cells in chain.from_iterable(map(self._rows_with_new_dates, chunks)):
            texts = zip(self._texts(cells), (self.column, self._end), strict=True)
            own, headed = [*headed, *texts], []
            for text, column in own:
                for part in ends_of(text) or [text]:
                    if found := THREE_PARTS.match(part):
                        dates.setdefault(found[0], (number, column))
        try:
            self.inferred = None if self.order else infer_order(dates)
            self.order = self.order or self.inferred or "ymd"
        except Invalid as error:
            self._refusals.add(*next(iter(dates.values())), error.message)
            self._refusals.raise_any()

    def _rows_with_new_dates(self, chunk: Chunk) -> list[Row]:
        parts = self._parts(chunk)
        repeats = np.all([repeats_date(own) for own in parts], axis=0)
        return chunk.rows(chunk.places[~repeats] if parts else chunk.places)

    def _parts(self, chunk: Chunk) -> list[DatesAndClocks]:
        """Of the time, and then of the end. There are none if each row must be read by itself."""
        if not (self._is_log and chunk.is_columnar) or self.column is None:
            return []
        ends = [] if self._end is None else [dates_and_clocks(chunk, self._end)]
        return list(filter(None, [dates_and_clocks(chunk, self.column, self._clock_column), *ends]))

    def usual_stamps(self, chunk: Chunk) -> Instants:
        """The stamps and the ends of the rows that are as in most logs; NO_END for the others."""
        found = np.full((2, len(chunk)), NO_END, np.int64)
        for index, parts in enumerate(self._parts(chunk)):
            found[index] = self._log.stamps(parts)
        if self._end is not None:
            found[0, found[1] == NO_END] = NO_END
        return found

    def of_rows(
        self,
        chunk: Chunk,
        wanted: Sequence[tuple[Places, Sequence[int]]],
        by_month: bool = False,
    ) -> dict[int, Instants]:
        """By value column, the packed stamp and end of each row. They are NO_END where not wanted.

        Args:
            chunk: The next rows of the table.
            wanted: Places in the chunk, each with value columns.
            by_month: Whether a month column goes before a date beside it.
        """
        columns = sorted({column for _, own in wanted for column in own})
        is_wanted = np.zeros(len(chunk), dtype=bool)
        for places, _ in wanted:
            is_wanted[slice(None) if len(places) == len(chunk) else places] = True
        if not self._timed:
            return dict.fromkeys(columns, self._of_untimed(chunk, is_wanted, by_month))
        rows = zip(chunk.rows(chunk.places), is_wanted.tolist(), strict=True)
        found = np.full((len(columns), 2, len(chunk)), NO_END, np.int64)
        for place, ((number, cells), counts) in enumerate(rows):
            if counts:
                found[:, :, place] = [self._of_cell(number, cells, by_month, c) for c in columns]
            else:
                self._passed(cells, next(iter(self._timed.values())))
        return dict(zip(columns, found, strict=True))

    def _of_untimed(self, chunk: Chunk, is_wanted: Mask, by_month: bool) -> Instants:
        found = self.usual_stamps(chunk)
        alone = found[0] == NO_END
        try:
            offset = zone_offset(self._layout.zone, self._zone)
        except Invalid:
            offset, alone[:] = None, True
        if offset is not None:
            is_local = (found != NO_END) & (found & 1 == 0)
            found = np.where(is_local, found - (offset << 4) | 1, found)
        # A row may take its date from the one above, or end a run of bare days.
        alone[:-1] |= alone[1:]
        alone[-1] = True
        alone |= self._days_run_on and not is_wanted.all()
        found[:, ~is_wanted], places = NO_END, np.flatnonzero(alone)
        times = [
            self._of_cell(number, cells, by_month) if counts else self._passed(cells)
            for (number, cells), counts in zip(
                chunk.rows(places), is_wanted[places].tolist(), strict=True
            )
        ]
        found[:, places] = np.array(times, np.int64).T
        return found

    def _passed(
        self, cells: list[Cell], parts: Mapping[TimePart, str] | None = None
    ) -> tuple[int, int]:
        """A row that does not count may still hold the date of those below."""
        self._texts(cells, False, parts)
        return NO_END, NO_END

    def _of_cell(
        self, number: int, cells: list[Cell], by_month: bool, timed: int | None = None
    ) -> tuple[int, int]:
        """`timed` is the cell's column, if its header holds a part of the time."""
        text, end_text = self._texts(cells, by_month, self._timed[timed] if timed else None)
        if self._days_run_on and self._days_wrap():
            cause = msg("the days start again within one month. Give each row its month.")
            self._refusals.add(number, self.column, cause)
        column = self.column
        if timed and column is None:
            number = self._layout.first_row - 1
        try:
            if self._needed is not None and not _PART.match(self._cell(cells, self._needed)):
                column = self._needed
                raise Invalid(msg("the row has no time"), _DATE_IT)
            start, end = self._of_text(text, number)
            if end_text:
                column = self._end
                first, last = self._of_text(end_text, number)
                end = last or first
                is_undated = self._end_date is None and _CLOCK.match(self._cell(cells, self._end))
                if is_undated and 0 < end <= start:
                    end += Stamp(DAY, Precision.CLOCK).packed
            if self._has_zone:
                column = column if self._zone_column is None else self._zone_column
                zone = self._cell(cells, self._zone_column) or self._layout.zone
                offset = zone_offset(zone, self._zone)
                coarsest = Precision.DAY if self._layout.has_clock else Precision.CLOCK
                return _in_utc(start, offset, coarsest), _in_utc(end, offset, coarsest)
        except Invalid as error:
            # A form has its 31st column in every month.
            if not (timed and is_missing(cells[timed])):
                self._refusals.add(number, timed or column, error.message)
            return NO_END, NO_END
        return start, end

    def _of_text(self, text: str, number: int) -> tuple[int, int]:
        if text[4:5] == "." and _DOTTED_MONTH.fullmatch(text):
            self._dotted.setdefault(text, number)
        return self._parsed(text)

    def finish(self) -> None:
        """A spreadsheet stores October's 2025.10 as 2025.1, so January needs its February."""
        for text, number in self._dotted.items():
            other_months = {f"{text[:4]}.{month}" for month in ("2", "02", "10")}
            if text.endswith(".1") and not other_months & self._dotted.keys():
                fault = msg(
                    "{text} may be January or October. Write {year}-01 or {year}-10.",
                    text=text,
                    year=text[:4],
                )
                self._refusals.add(number, self.column, fault)

    def _parse(self, text: str) -> tuple[int, int]:
        if not text:
            raise Invalid(msg("the row has no time"), _DATE_IT)
        if self.order is None and THREE_PARTS.match(text):
            raise NeedsSurvey
        day, _, clock = text.rpartition("\t")
        if day and (hours := _CLOCK_RANGE.fullmatch(clock)):
            first, last = (self._stamp(f"{day} {_clock_text(hour)}") for hour in hours.groups())
            return first.packed, last._replace(wall=last.wall + DAY * (last <= first)).packed
        text = f"{day} {_clock_text(clock)}" if day else text
        self._check_against_column(text)
        if text[-1] in "Tt)" or text[0].isalpha():
            check_zone(text, self._zone)
        try:
            return self._stamp(text).packed, NO_END
        except Invalid:
            if period := parse_period(text, self.order, self._year):
                return period[0].packed, period[1].packed
            raise

    def _stamp(self, text: str) -> Stamp:
        return parse_stamp(text, self.order, self._year)

    def _check_against_column(self, text: str) -> None:
        """Refuse what is sound in one cell, and shown to be something else by its column."""
        if "-" in text[-6:] and (offset := _BEHIND_UTC.search(text)):
            self._offsets.add(offset[1])
            if len(self._offsets) > 2:
                cause = msg(
                    "{text!r} is a stretch of hours, and reads as an offset from UTC", text=text
                )
                raise Invalid(cause, msg("Put the date and the hours in two columns."))
        if "月" in text[:3] and "年" not in text and not self._year_is_given:
            month = text.partition("月")[0].lstrip("0")
            if month not in self._yearless:
                self._yearless.append(month)
            if self._yearless[-2:] in (["12", "1"], ["十二", "一"]):
                self._yearless.clear()
                cause = msg("January follows December, and neither has a year")
                raise Invalid(cause, msg("Add the years."))

    def _note_day(self, month: str, day: int) -> None:
        self._opening_days.setdefault(month, day)
        if self._bare_days[-1:] != [(month, day)]:
            self._bare_days = [*self._bare_days[-2:], (month, day)]

    def _days_wrap(self) -> bool:
        """A month of accounts runs from the 26th to the 25th, under one month's name."""
        if len(self._bare_days) < 3:
            return False
        months, (first, last, day) = zip(*self._bare_days, strict=True)
        opening = self._opening_days[months[0]]
        starts_again = (first >= 25 and day <= 3) or (opening >= 21 and day < opening)
        if wraps := len(set(months)) == 1 and first < last and starts_again:
            self._bare_days = []
        return wraps

    def lacks_year(self, cells: list[Cell]) -> bool:
        return not re.search(r"\d{4}|\d\d年", " ".join(self._cell(cells, c) for c in self._columns))

    @staticmethod
    def _cell(cells: list[Cell], column: int | None) -> str:
        return "" if column is None else plain(cells[column])

    def _filled_down(self, role: str, text: str) -> str:
        self._above[role] = text or self._above[role]
        return self._above[role]

    def _texts(
        self, cells: list[Cell], by_month: bool = False, parts: Mapping[TimePart, str] | None = None
    ) -> tuple[str, str]:
        """The time and the end. A tab joins a date to a time of day from another column."""
        date, clock, month, year = [
            "" if column is None else plain(cells[column]) for column in self._columns
        ]
        end = "" if self._end is None or is_missing(cells[self._end]) else plain(cells[self._end])
        if end and self._end_date is not None and (end_date := plain(cells[self._end_date])):
            end = f"{end_date.removesuffix(' 00:00:00')}\t{end}"
        if self._half_day is not None and _ENDS_IN_CLOCK.search(clock):
            clock += f" {HALF_DAYS.get(plain(cells[self._half_day]).lower(), '')}".rstrip()
        if self._layout.interval_minutes and clock.isdecimal():
            clock = interval_text(int(clock), self._layout.interval_minutes)
        if parts:
            date = parts.get("date") or parts.get("day") or date
            clock = parts.get("clock") or parts.get("whole") or clock
            month = parts.get("month", month)
        if self._finer and (hour := _WHOLE_HOUR.fullmatch(clock)):
            finer = (plain(cells[column]).rstrip("分秒").zfill(2) for column in self._finer)
            clock = ":".join([hour[1], *finer])
        if len(clock) > 13 and not (
            date or month or self._layout.titles.date or self._above["date"]
        ):
            return clock, end
        day = _DAY.fullmatch(date)
        month = self._filled_down("month", month) if day else month
        own_year = parts.get("year", year) if parts else year
        year = own_year if own_year != year else self._filled_down("year", year)
        if bare := _MONTH.fullmatch(month):
            month = f"{bare[1]}月"
        if year:
            date, clock, month = (_in_year(year, text) for text in (date, clock, month))
        if day and month:
            self._note_day(month, int(day[1]))
            date = f"{month.rstrip('份')}{'' if '月' in month else '-'}{day[1]}"
            date += "日" * ("月" in month)
        elif by_month and month:
            return month, end
        if _CLOCK.match(clock) and (
            date := self._filled_down("date", date).removesuffix(" 00:00:00")
        ):
            return f"{date}\t{clock}", f"{date}\t{end}" if _CLOCK.match(end) else end
        is_whole = len(clock) > max(len(date), 13) and clock[0].isdigit()
        if date and clock and not is_whole and not is_time(clock):
            # A shift's name says nothing of the time; 8.30 does, and is refused.
            return f"{date}\t{clock}" if clock[0].isdigit() else date, end
        # Beside an end, a start date says more than the date of the invoice.
        finest = clock if clock and end else max(date, clock, key=len)
        return finest or month or own_year, end


def _time_columns(roles: dict[str, int]) -> list[int | None]:
    """Date, time, month and year. A quarter or a test's date serves if nothing better does."""
    quarter = None if roles.keys() & {"date", "tested", "month"} else roles.get("quarter")
    date, time = roles.get("date", roles.get("tested")), roles.get("time", quarter)
    return [date, time, roles.get("month"), roles.get("year")]


def _in_utc(packed: int, offset: int | None, coarsest: Precision) -> int:
    """A time of day that has no zone of its own, at this offset from UTC."""
    if offset is None or packed == NO_END or packed & 1 or packed >> 1 & 7 > coarsest:
        return packed
    return Stamp((packed >> 4) - offset, Precision.CLOCK, exact=True).packed


def _in_year(year: str, text: str) -> str:
    return f"{year.rstrip('年度')}年{text}" if _YEARLESS.match(text) else text


def _clock_text(text: str) -> str:
    """A time of day, which may be a bare hour, or a spreadsheet's fraction of a day."""
    if not re.fullmatch(r"0?[.,]\d+", text):
        return f"{text[:2]}:{text[2:] or '00'}" if text.isdigit() and len(text) != 3 else text
    minutes, seconds = divmod(round(float(text.replace(",", ".")) * 86400), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
