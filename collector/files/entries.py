"""A sheet's rows as entries for each point: numbers in the point's unit, with times still text."""

import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

import numpy as np

from collector.files.layout import Layout
from collector.files.names import Named, PointNames, unit_in
from collector.files.numbers import is_missing, looks_numeric, marks_shown, parse_number, plain
from collector.files.options import DecimalMark, ReadOptions
from collector.files.sheets import Cell, Row, Sheet
from monitoring_plans.errors import MOST_REFUSALS, Invalid, ReadingsError, Refusal
from monitoring_plans.readings import Floats
from monitoring_plans.units import Unit, unit

NO_STAMP = -1
_CHUNK_CELLS = 200_000
_SUMMARY = re.compile(
    r".{0,8}(合\s*计|小\s*计|总\s*计|累\s*计|平均值?)\s*:?|全年|[上下]半年|第?[一二三四1-4]季度"
    r"|((q[1-4]|grand|year|annual)\s)?((sub-?)?totals?|sum|average|mean)(\s.{0,12}|:)?",
    re.IGNORECASE,
)


@dataclass
class Rows:
    """Rows that hold entries. The points of a wide sheet share one of these."""

    numbers: "array[int]" = field(default_factory=lambda: array("i"))
    stamps: "array[int]" = field(default_factory=lambda: array("i"))
    ends: "array[int]" = field(default_factory=lambda: array("i"))
    weights: "array[float]" = field(default_factory=lambda: array("d"))


@dataclass
class Entries:
    rows: Rows
    column: int | None
    values: "array[float]" = field(default_factory=lambda: array("d"))


class Complaints:
    """Gathers bad cells, and gives up once there are more than anyone would read."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._found: list[tuple[int, Refusal]] = []

    def add(self, row: int, column: int | None, message: object) -> None:
        refusal = Refusal(f"{self._sheet.place(row, column)}: {message}")
        self._found.append((row, self._sheet.located(refusal, row, column)))
        if len(self._found) > MOST_REFUSALS:
            self.raise_any()

    def raise_any(self) -> None:
        if self._found:
            raise ReadingsError(refusal for _, refusal in sorted(self._found, key=lambda f: f[0]))


class Gatherer:
    def __init__(
        self,
        sheet: Sheet,
        layout: Layout,
        names: PointNames,
        options: ReadOptions,
        atmosphere: float,
    ) -> None:
        self._sheet, self._layout, self._names = sheet, layout, names
        self._options, self._atmosphere = options, atmosphere
        self._last_date = ""
        self.complaints = Complaints(sheet)
        self.entries: dict[str, Entries] = {}
        self.stamps: dict[str, int] = {}
        """Each distinct time text, and the code that entries hold for it."""
        self.first_rows = array("i")
        self.end_codes: set[int] = set()
        """The codes whose text was first met as an end."""
        self.ignored = list(layout.ignored)

    @property
    def time_column(self) -> int | None:
        roles = self._layout.roles
        return next((roles[key] for key in ("date", "time", "month", "year") if key in roles), None)

    def place_of(self, code: int) -> tuple[int, int | None]:
        """The row and column in which a time text was first met."""
        column = self._layout.roles["end"] if code in self.end_codes else self.time_column
        return self.first_rows[code], column

    def gather(self) -> None:
        layout = self._layout
        read = self._wide if layout.points else self._across if layout.months else self._long
        rows = self._table_rows()
        while chunk := list(islice(rows, _CHUNK_CELLS // layout.width + 1)):
            read(chunk)

    def _body(self) -> Iterator[Row]:
        return (row for row in self._sheet.rows() if row[0] >= self._layout.first_row)

    def _table_rows(self) -> Iterator[Row]:
        """Without totals, notes and repeated headers, and padded to the header's width."""
        width, values = self._layout.width, self._layout.value_columns
        notes = {self._layout.roles.get("note"), *values}
        labels = [column for column in range(min(width, 4)) if column not in notes]
        for number, cells in self._body():
            cells += [""] * (width - len(cells))
            texts = [plain(cells[column]) for column in labels]
            if any(not text[-1:].isdigit() and self._is_summary(text) for text in texts):
                continue
            is_dated = any(text[:1].isdigit() for text in texts) and len(texts[0]) < 40
            if not any(looks_numeric(cells[column]) for column in values) and (
                self._is_remark(cells)
                or not (is_dated or self._layout.months or not self._layout.has_notes)
            ):
                continue
            if len(cells) > width and any(looks_numeric(cell) for cell in cells[width:]):
                cure = "Quote a number that holds the separator, or give the column a header."
                self.complaints.add(number, width, f"the row is longer than the header. {cure}")
            yield number, cells

    def _is_summary(self, text: str) -> bool:
        return bool(_SUMMARY.fullmatch(text)) and not self._names.mentions(text)

    def _is_remark(self, cells: list[Cell]) -> bool:
        return all(is_missing(cells[column]) for column in self._layout.value_columns)

    @cached_property
    def _marks(self) -> dict[int, DecimalMark | None]:
        """Each number column's decimal mark: by its own cells, or else by the other columns'."""
        weight = [self._layout.roles[key] for key in ("weight",) if key in self._layout.roles]
        shown: dict[int, set[DecimalMark]] = {c: set() for c in self._layout.value_columns + weight}
        if self._options.decimal:
            return dict.fromkeys(shown, self._options.decimal)
        typed = ("".join(c for c in cells if isinstance(c, str)) for _, cells in self._body())
        if not self._doubt_points and not any("," in text or "，" in text for text in typed):
            return dict.fromkeys(shown, "point")
        for _, cells in self._body():
            for column, marks in shown.items():
                marks |= marks_shown(cells[column : column + 1])
        anywhere = set().union(*shown.values())
        settled = {column: marks or anywhere for column, marks in shown.items()}
        return {c: min(marks) if len(marks) == 1 else None for c, marks in settled.items()}

    @property
    def _doubt_points(self) -> bool:
        """Files with semicolons come from places where a point may separate thousands."""
        return self._sheet.separator == ";"

    def _code(self, text: str, row: int) -> int:
        if text not in self.stamps:
            self.stamps[text] = len(self.first_rows)
            self.first_rows.append(row)
        return self.stamps[text]

    def _time_text(self, cells: list[Cell]) -> str:
        roles = self._layout.roles
        date, clock, month, year = (
            plain(cells[roles[key]]) if key in roles else ""
            for key in ("date", "time", "month", "year")
        )
        if "date" in roles and re.match(r"[上下]?午? ?\d\d?[:时点]|0?[.,]\d+$|\d\d?$", clock):
            # A date that was merged over its hours stands in the first of them only.
            date = self._last_date = date or self._last_date
            return f"{date.removesuffix(' 00:00:00')} {_clock_text(clock)}"
        if month.isdigit() and len(month) <= 2:
            month += "月"
        if year and re.fullmatch(r"\d\d?月份?", month):
            month = f"{year.removesuffix('年')}年{month}"
        if month.endswith("月") and date.isdigit() and len(date) <= 2:
            return f"{month}{date}日"
        return max(date, clock, key=len) or month or year

    def _add_row(self, rows: Rows, number: int, cells: list[Cell]) -> None:
        roles = self._layout.roles
        rows.numbers.append(number)
        rows.stamps.append(self._code(self._time_text(cells), number))
        if "end" in roles:
            end = cells[roles["end"]]
            if not is_missing(end) and plain(end) not in self.stamps:
                self.end_codes.add(len(self.first_rows))
            rows.ends.append(NO_STAMP if is_missing(end) else self._code(plain(end), number))
        if "weight" in roles:
            rows.weights.append(self._number(cells[roles["weight"]], number, roles["weight"], None))

    def _number(self, cell: Cell, row: int, column: int, named: Named | None) -> float:
        try:
            value, carried = parse_number(cell, self._marks[column], self._doubt_points)
            if named is None:
                return value * (carried.conversion("t")[0] if carried else 1)
            scale, offset = self._conversion(named, carried)
        except Invalid as error:
            self.complaints.add(row, column, error)
            return np.nan
        return value if (scale, offset) == (1, 0) else float(f"{value * scale + offset:.15g}")

    def _conversion(self, named: Named, carried: Unit | None = None) -> tuple[float, float]:
        wanted = self._names.points[named.point].unit
        stated = (
            carried or named.unit or next((u for u in self._layout.units if u.fits(wanted)), None)
        )
        if stated is None or stated == wanted:
            return 1.0, 0.0
        if stated.text == "%" and wanted.fits("tC/t"):
            stated, wanted = unit("tC/t"), Unit("", wanted.dimension, wanted.scale * 100)
        if not stated.fits(wanted):
            raise Invalid(f"{stated} does not fit point {named.point!r}", f"Give it in {wanted}.")
        return stated.conversion(wanted, self._atmosphere)

    def _numbers(
        self, cells: Sequence[Cell], rows: Sequence[int], column: int, named: Named
    ) -> Floats:
        try:
            if self._marks[column] == "point" and self._conversion(named) == (1, 0):
                values = np.array([cell if cell != "" else "nan" for cell in cells], dtype=float)
                if not np.isinf(values).any():
                    return values
        except ValueError:
            pass
        return np.array(
            [self._number(c, row, column, named) for c, row in zip(cells, rows, strict=True)]
        )

    def _wide(self, chunk: list[Row]) -> None:
        shared = next((entries.rows for entries in self.entries.values()), None) or Rows()
        for number, cells in chunk:
            self._add_row(shared, number, cells)
        numbers = [number for number, _ in chunk]
        unit_column = self._layout.roles.get("unit")
        for column, named in self._layout.points.items():
            if unit_column is None:
                values = self._numbers(
                    [cells[column] for _, cells in chunk], numbers, column, named
                )
            else:
                values = np.array(
                    [
                        self._number(c[column], n, column, self._with_unit(named, n, c))
                        for n, c in chunk
                    ]
                )
            self.entries.setdefault(named.point, Entries(shared, column)).values.frombytes(
                values.tobytes()
            )

    def _with_unit(self, named: Named, number: int, cells: list[Cell]) -> Named:
        column = self._layout.roles.get("unit")
        if column is None or is_missing(cells[column]):
            return named
        stated = unit_in(plain(cells[column]))
        if stated is None:
            self.complaints.add(number, column, f"{plain(cells[column])!r} is not a known unit.")
        return Named(named.point, stated)

    def _named(self, cell: Cell, number: int, column: int) -> Named | None:
        try:
            return self._names.match(plain(cell))
        except Invalid as error:
            self.complaints.add(number, column, error)
            return None

    def _long(self, chunk: list[Row]) -> None:
        point_column, column = self._layout.roles["point"], self._layout.roles["value"]
        grouped: dict[Named, list[Row]] = {}
        for number, cells in chunk:
            if named := self._named(cells[point_column], number, point_column):
                grouped.setdefault(self._with_unit(named, number, cells), []).append(
                    (number, cells)
                )
            elif not self._names.is_chosen(name := plain(cells[point_column])):
                message = f"there is no measured point {name!r}. {self._names.nearest(name)}"
                self.complaints.add(number, point_column, message)
        for named, rows in grouped.items():
            entries = self.entries.setdefault(named.point, Entries(Rows(), column))
            for number, cells in rows:
                self._add_row(entries.rows, number, cells)
            values = self._numbers(
                [c[column] for _, c in rows], [n for n, _ in rows], column, named
            )
            entries.values.frombytes(values.tobytes())

    def _across(self, chunk: list[Row]) -> None:
        months = self._layout.months
        for number, cells in chunk:
            labels = cells[: min(months)]
            found = (self._named(cell, number, column) for column, cell in enumerate(labels))
            named = next(filter(None, found), None)
            if named is None:
                self.ignored.append(" ".join(filter(None, map(plain, labels))))
                continue
            named = self._with_unit(named, number, cells)
            entries = self.entries.setdefault(named.point, Entries(Rows(), None))
            for column, month in months.items():
                entries.rows.numbers.append(number)
                entries.rows.stamps.append(self._code(month, self._layout.first_row - 1))
                entries.values.append(self._number(cells[column], number, column, named))


def _clock_text(text: str) -> str:
    """A time of day, which may be a bare hour, or a spreadsheet's fraction of a day."""
    if not re.fullmatch(r"0?[.,]\d+", text):
        return f"{text}:00" if text.isdigit() else text
    minutes, seconds = divmod(round(float(text.replace(",", ".")) * 86400), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
