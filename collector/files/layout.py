"""Where a sheet's table is, and what its columns mean."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import islice

from collector.files.names import UNIT_NOTE, Named, PointNames, role_of, split_bracket, unit_in
from collector.files.numbers import looks_numeric, plain
from collector.files.sheets import Sheet, letters
from collector.files.stamps import is_stamp
from monitoring_plans.errors import InputError, Invalid
from monitoring_plans.units import Unit

TextRow = tuple[int, list[str]]

ROWS_SEARCHED = 60
HEADER_ROWS = 3
_MOST_HEADERS = 4000
_ROWS_SEARCHED_FOR_NAMES = 200_000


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
    has_notes: bool = True
    """Whether a row without a date or a number may be a remark, and not a fault."""

    @property
    def value_columns(self) -> list[int]:
        return list(self.points or self.months or [self.roles["value"]])


def find_layout(sheet: Sheet, names: PointNames) -> Layout | None:
    """None for a sheet that names no point."""
    rows = _top(sheet)
    for index, (number, cells) in enumerate(rows):
        roles = _roles(cells)
        if {"point", "value"} <= roles.keys():
            layout = _long(number, cells, roles)
        elif months := _months_across(rows[index:], names):
            layout = Layout(number + 1, len(cells), roles, months=months)
        elif _starts_data(cells) and _names_points(rows[:index][-HEADER_ROWS:], names):
            layout = _wide(sheet, rows[:index][-HEADER_ROWS:], rows[index:], names)
        else:
            continue
        above = [cell for n, row in rows if n < layout.first_row for cell in row]
        stated = (unit_in(found[1]) for cell in above if (found := UNIT_NOTE.search(cell)))
        layout.units += filter(None, stated)
        layout.year = _only_year([sheet.name]) or _only_year(above)
        return layout
    return None


def headers_seen(sheet: Sheet) -> list[str]:
    """The names that could be points': a wide sheet's headers, or else the labels of its rows."""
    rows = _top(sheet)
    for index, (number, cells) in enumerate(rows):
        roles, months = _roles(cells), _months(cells)
        if {"point", "value"} <= roles.keys():
            return _labels(sheet, number, [roles["point"]])
        if len(months) > 2:
            return _labels(sheet, number, [c for c in range(min(months)) if c != roles.get("unit")])
        if index and _starts_data(cells):
            return _column_names(rows[:index][-HEADER_ROWS:])
    fullest = max((cells for _, cells in rows), key=lambda row: sum(map(bool, row)), default=[])
    return list(filter(None, fullest))


def _labels(sheet: Sheet, header_row: int, columns: list[int]) -> list[str]:
    rows = (cells for n, cells in islice(sheet.rows(), _ROWS_SEARCHED_FOR_NAMES) if n > header_row)
    found = dict.fromkeys(
        plain(cells[column])
        for cells in rows
        for column in columns
        if column < len(cells) and any(map(looks_numeric, cells))
    )
    return [text for text in found if text and not looks_numeric(text)][:_MOST_HEADERS]


def _column_names(header: list[TextRow]) -> list[str]:
    """For each column without a role, the barest name that no other column has."""
    parts = [_header_parts(header, c) for c in range(max(len(cells) for _, cells in header))]
    uses = Counter(name for _, spellings in parts for name in set(spellings))
    return [
        min(spellings, key=lambda name: (uses[name], len(name)))
        for own, spellings in parts
        if spellings and not role_of(own[-1])
    ]


def _top(sheet: Sheet) -> list[TextRow]:
    return [(n, list(map(plain, cells))) for n, cells in islice(sheet.rows(), ROWS_SEARCHED)]


def _roles(cells: list[str]) -> dict[str, int]:
    found = [(role_of(cell), column) for column, cell in enumerate(cells)]
    return {role: column for role, column in reversed(found) if role}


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
    layout.units += filter(None, [unit_in(split_bracket(cells[roles["value"]])[1])])
    return layout


def _months(header: list[str]) -> dict[int, str]:
    months = {column: cell for column, cell in enumerate(header) if column and _is_date(cell)}
    if any(looks_numeric(cell) for c, cell in enumerate(header) if c not in months):
        return {}
    return months


def _months_across(rows: list[TextRow], names: PointNames) -> dict[int, str]:
    months = _months(rows[0][1])
    labels = (cell for _, cells in rows[1:] for cell in cells[: min(months, default=0)])
    return months if any(map(names.mentions, labels)) else {}


def _header_parts(header: list[TextRow], column: int) -> tuple[list[str], list[str]]:
    """A column's own header cells, and its names from the fullest to the barest."""
    own = [cells[column] for _, cells in header if column < len(cells) and cells[column]]
    words = own[:-1] if own[1:] and unit_in(own[-1]) else own
    if not words:
        return own, []
    # A merged cell's text stands in its first column only.
    spread = [next(filter(None, reversed(cells[: column + 1])), "") for _, cells in header[:-1]]
    joined = [
        f"{upper} {words[-1]}" for upper in spread[::-1] if upper not in ("", *own[-1:], words[-1])
    ]
    return own, [*joined, words[-1]]


def _names_points(header: list[TextRow], names: PointNames) -> bool:
    width = max((len(cells) for _, cells in header), default=0)
    return any(
        names.mentions(n) for column in range(width) for n in _header_parts(header, column)[1]
    )


def _wide(sheet: Sheet, header: list[TextRow], body: list[TextRow], names: PointNames) -> Layout:
    layout = Layout(header[-1][0] + 1, max(len(cells) for _, cells in header))
    unnamed: dict[int, str] = {}
    parts = [_header_parts(header, column) for column in range(layout.width)]
    chosen = [list(filter(names.is_chosen, spellings)) for _, spellings in parts]
    taken = {named.point for found in chosen for named in map(names.match, found) if named}
    for column, (own, spellings) in enumerate(parts):
        try:
            named = next(filter(None, map(names.match, chosen[column] or spellings)), None)
        except Invalid as error:
            raise InputError(f"{sheet.place(header[-1][0], column)}: {error}") from None
        role = next(filter(None, map(role_of, own[::-1])), "")
        if named and (chosen[column] or named.point not in taken):
            below = unit_in(own[-1]) if own[-1] != spellings[-1] else None
            layout.points[column] = Named(named.point, named.unit or below)
        elif role and role not in (*layout.roles, "point", "value"):
            layout.roles[role] = column
        else:
            unnamed[column] = " ".join(spellings[-1:])
    _refuse_twins(sheet, layout)
    if not layout.roles.keys() & {"date", "time", "month", "year"}:
        first = body[0][1]
        dated = [c for c in unnamed if c < len(first) and is_stamp(first[c])]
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
