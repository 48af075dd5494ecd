"""Where a sheet's table is, and what its columns mean."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice

from collector.files.numbers import looks_numeric, plain
from collector.files.sheets import Sheet, letters
from collector.files.stamps import is_stamp
from monitoring_plans.errors import InputError, Invalid, suggest
from monitoring_plans.points import Point
from monitoring_plans.units import Unit, unit

TextRow = tuple[int, list[str]]

ROWS_SEARCHED = 60
HEADER_ROWS = 3

_ROLES = {
    name: role
    for role, names in {
        "point": "point pointid tag 测点 点位 监测点 参数 项目 指标",
        "value": "value 数值 值 读数 示数 数据 结果",
        "date": "date day 日期 抄表日期 采样日期 化验日期",
        "time": "time timestamp datetime period start from 时间 时刻 日期时间 "
        "开始 开始时间 开始日期 起始日期",
        "month": "month 月份 月 年月",
        "year": "year 年 年份 年度",
        "end": "end to until 结束 结束时间 结束日期 截止日期",
        "unit": "unit units 单位 计量单位",
        "weight": "weight 权重 批量 批次重量",
        "note": "note notes 备注 说明",
    }.items()
    for name in names.split()
}
_BRACKETED = re.compile(r"(.*?)\s*(?:\((.+)\)|\[(.+)\]|【(.+)】)")
_UNIT_NOTE = re.compile(r"(?:单位|units?)\s*:\s*(\S+)", re.IGNORECASE)


def key_of(text: str) -> str:
    return re.sub(r"[\s_-]", "", plain(text).casefold())


@dataclass(frozen=True)
class Named:
    """The point that a header names, and the unit that it states."""

    point: str
    unit: Unit | None = None


class PointNames:
    def __init__(self, points: Mapping[str, Point]) -> None:
        self.points = points
        self._exact = {
            name: point_id
            for point_id, p in points.items()
            for name in (point_id, p.column)
            if name
        }
        spelled: dict[str, set[str]] = {}
        for point_id, point in points.items():
            for name in filter(None, (point_id, point.column, point.name)):
                spelled.setdefault(key_of(name), set()).add(point_id)
        self._loose = {key: ids.pop() for key, ids in spelled.items() if len(ids) == 1}

    def _find(self, text: str) -> str | None:
        return self._exact.get(text) or self._loose.get(key_of(text))

    def match(self, text: str) -> Named | None:
        """Raises Invalid if the header names a point, and something that is not a unit."""
        bracketed = _BRACKETED.fullmatch(text)
        stated = next(filter(None, bracketed.groups()[1:])) if bracketed else ""
        if point := self._find(text):
            own = unit_in(stated)
            return Named(point, own if own and own.fits(self.points[point].unit) else None)
        if bracketed and (point := self._find(bracketed[1])):
            return Named(point, unit(_UNIT_NOTE.sub(r"\1", stated)))
        for cut in re.finditer(r"[/,\s_]", text):
            if (point := self._find(text[: cut.start()])) and (own := unit_in(text[cut.end() :])):
                return None if own.text == "1" else Named(point, own)
        return None

    def mentions(self, text: str) -> bool:
        try:
            return self.match(text) is not None
        except Invalid:
            return True

    def nearest(self, text: str) -> str:
        return suggest(text, self._exact)


def unit_in(text: str) -> Unit | None:
    """The unit that a cell such as `(吨)` or `单位：吨` states, if it states one."""
    if bracketed := _BRACKETED.fullmatch(text):
        text = text if bracketed[1] else next(filter(None, bracketed.groups()[1:]))
    try:
        return unit(_UNIT_NOTE.sub(r"\1", text))
    except Invalid:
        return None


@dataclass
class Layout:
    """Long if it has a point and a value column, across if it has `months`, and otherwise wide."""

    first_row: int
    width: int
    roles: dict[str, int] = field(default_factory=dict)
    points: dict[int, Named] = field(default_factory=dict)
    months: dict[int, str] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)
    units: list[Unit] = field(default_factory=list)
    """Stated above the table, or for the value column, for whichever points they fit."""
    year: int | None = None

    @property
    def value_columns(self) -> list[int]:
        return list(self.points or self.months or [self.roles["value"]])


def find_layout(sheet: Sheet, names: PointNames) -> Layout | None:
    """None for a sheet that names no point."""
    rows = [
        (n, [plain(cell) for cell in cells]) for n, cells in islice(sheet.rows(), ROWS_SEARCHED)
    ]
    for index, (number, cells) in enumerate(rows):
        roles = {
            _role(cell): column for column, cell in reversed(list(enumerate(cells))) if _role(cell)
        }
        if {"point", "value"} <= roles.keys():
            layout = _long(number, cells, roles)
        elif months := _months_across(rows[index:], names):
            layout = Layout(number + 1, len(cells), roles, months=months)
        elif _starts_data(cells) and _names_points(rows[:index][-HEADER_ROWS:], names):
            layout = _wide(sheet, rows[:index][-HEADER_ROWS:], rows[index:], names)
        else:
            continue
        above = [cell for n, row in rows if n < layout.first_row for cell in row]
        stated = (unit_in(found[1]) for cell in above if (found := _UNIT_NOTE.search(cell)))
        layout.units += filter(None, stated)
        layout.year = _only_year([sheet.name]) or _only_year(above)
        return layout
    return None


def headers_seen(sheet: Sheet) -> list[str]:
    first = [[plain(cell) for cell in cells] for _, cells in islice(sheet.rows(), 10)]
    return [
        cell for cell in max(first, key=lambda cells: sum(map(bool, cells)), default=[]) if cell
    ]


def _role(text: str) -> str:
    bracketed = _BRACKETED.fullmatch(text)
    return _ROLES.get(key_of(bracketed[1] if bracketed else text), "")


def _only_year(texts: list[str]) -> int | None:
    years = {
        int(year) for text in texts for year in re.findall(r"(?<!\d)20\d\d(?![\d/.-]|年\d)", text)
    }
    return years.pop() if len(years) == 1 else None


def _is_date(text: str) -> bool:
    return not re.fullmatch(r"\d{4}|\d{5}([.,]\d+)?|\d{4}\.\d", text) and is_stamp(text)


def _starts_data(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return any(map(_is_date, filled)) or (len(filled) > 1 and all(map(looks_numeric, filled[:2])))


def _long(number: int, cells: list[str], roles: dict[str, int]) -> Layout:
    ignored = [cell for column, cell in enumerate(cells) if cell and column not in roles.values()]
    layout = Layout(number + 1, len(cells), roles, ignored=ignored)
    if bracketed := _BRACKETED.fullmatch(cells[roles["value"]]):
        layout.units += filter(None, [unit_in(bracketed[0].removeprefix(bracketed[1]).strip())])
    return layout


def _months_across(rows: list[TextRow], names: PointNames) -> dict[int, str]:
    header = rows[0][1]
    months = {column: cell for column, cell in enumerate(header) if column and _is_date(cell)}
    if not months or any(looks_numeric(cell) for c, cell in enumerate(header) if c not in months):
        return {}
    labels = (cell for _, cells in rows[1:] for cell in cells[: min(months)])
    return months if any(map(names.mentions, labels)) else {}


def _header_parts(header: list[TextRow], column: int) -> tuple[list[str], list[str]]:
    """A column's own header cells, and its names from the fullest to the barest."""
    own = [cells[column] for _, cells in header if column < len(cells) and cells[column]]
    # A merged cell's text stands in its first column only.
    spread = [next(filter(None, reversed(cells[: column + 1])), "") for _, cells in header[:-1]]
    lowest = header[-1][1][column] if column < len(header[-1][1]) else ""
    joined = [
        f"{upper}{lower}"
        for lower in own[::-1]
        for upper in spread[::-1]
        if upper and upper != lower
    ]
    return own, [*filter(None, [lowest]), *joined, *own[::-1]]


def _names_points(header: list[TextRow], names: PointNames) -> bool:
    width = max((len(cells) for _, cells in header), default=0)
    return any(
        names.mentions(n) for column in range(width) for n in _header_parts(header, column)[1]
    )


def _wide(
    sheet: Sheet,
    header: list[TextRow],
    body: list[TextRow],
    names: PointNames,
) -> Layout:
    layout = Layout(header[-1][0] + 1, max(len(cells) for _, cells in header))
    unnamed: dict[int, str] = {}
    for column in range(layout.width):
        own, spellings = _header_parts(header, column)
        try:
            named = next(filter(None, map(names.match, spellings)), None)
        except Invalid as error:
            raise InputError(f"{sheet.place(header[-1][0], column)}: {error}") from None
        role = next(filter(None, map(_role, own[::-1])), "")
        if named:
            layout.points[column] = Named(named.point, named.unit or unit_in(own[-1]))
        elif role and role not in (*layout.roles, "point", "value"):
            layout.roles[role] = column
        else:
            unnamed[column] = " ".join(own[-1:])
    _refuse_twins(sheet, layout)
    if not layout.roles.keys() & {"date", "time", "month", "year"}:
        dated = [
            c
            for c in unnamed
            if any(c < len(cells) and is_stamp(cells[c]) for _, cells in body[:1])
        ]
        if dated:
            layout.roles["time"] = dated[0]
            del unnamed[dated[0]]
    layout.ignored = list(filter(None, unnamed.values()))
    return layout


def _refuse_twins(sheet: Sheet, layout: Layout) -> None:
    first_column: dict[str, int] = {}
    for column, named in layout.points.items():
        if (first := first_column.setdefault(named.point, column)) != column:
            raise InputError(
                f"{sheet.place()}: columns {letters(first)} and {letters(column)} both name point "
                f"{named.point!r}. Rename one of them."
            )
