"""What reading made of a file's tables, and where that departs from the plan's own names."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from collector.files.cells import letters
from collector.files.guessing import SheetGuess
from collector.files.headers import header_of
from collector.files.layout import Layout
from collector.files.names import PointNames, split_bracket
from collector.files.numbers import looks_numeric
from collector.files.options import Matching
from collector.files.remembering import TableFindings
from collector.files.roles import find_layouts
from monitoring_plans.errors import Invalid


class NamedPart(NamedTuple):
    """A column or some rows, by the name that they have in the file, and a point."""

    sheet: str
    name: str
    point: str


@dataclass(frozen=True)
class TableRead:
    sheet: str
    header_rows: list[int]
    columns: dict[str, str]
    """The point of each column of values, by its letter. It is empty where the rows name it."""


def table_read(guess: SheetGuess, layout: Layout) -> TableRead:
    columns = {letters(c): own.point.point if own.point else "" for c, own in layout.values.items()}
    return TableRead(guess.sheet.name, [number for number, _ in layout.header], columns)


def matched_by_hand(
    guess: SheetGuess, table: TableFindings, names: PointNames, given: Matching
) -> Iterator[NamedPart]:
    """What went to a point on someone's word. A matching that repeats the plan does not count."""
    sheet, layout = guess.sheet.name, table.layout
    lettered = {f"@{letters(column)}": _title(layout, column) for column in layout.columns}
    for name, point in {**table.points, **table.goods}.items():
        if names.is_answer(name):
            yield NamedPart(sheet, lettered.get(name, name), point)
    for column, own in layout.values.items():
        if own.point and not own.point.name and given.point:
            yield NamedPart(sheet, _title(layout, column), own.point.point)
    others = {key: role for key, role in given.roles.items() if role not in ("value", "ignored")}
    if layout.naming and others != given.roles:
        unaided = find_layouts(guess.sheet, guess.top, names, replace(given, roles=others), True)
        found = {column for own in unaided for column in own.values}
        for column in sorted(layout.values.keys() - found):
            yield from (NamedPart(sheet, _title(layout, column), p) for p in table.read_points)


def named_in_table(table: TableFindings, sheet: str, plan: PointNames) -> Iterator[NamedPart]:
    """The columns and rows that were passed over, although the plan knows their names."""
    layout = table.layout
    for column in layout.columns:
        if layout.meanings.get(column) in (None, "ignored", "note"):
            yield from _named(sheet, header_of(layout.header, column).spellings, plan)
    for name in table.chosen_out:
        yield from _named(sheet, [name], plan)


def named_in_sheet(guess: SheetGuess, plan: PointNames) -> Iterator[NamedPart]:
    """The same for the top of a sheet that was not read at all."""
    for text in dict.fromkeys(cell for _, cells in guess.top for cell in cells):
        if text and not looks_numeric(text):
            yield from _named(guess.sheet.name, [text], plan)


def _named(sheet: str, spellings: Iterable[str], plan: PointNames) -> list[NamedPart]:
    for text in spellings:
        # A unit that is not known leaves the name as it is.
        for name in (text, split_bracket(text)[0]):
            with suppress(Invalid):
                if matched := plan.match(name):
                    return [NamedPart(sheet, text, matched.point)]
                break
    return []


def _title(layout: Layout, column: int) -> str:
    """Where times run across, the columns of one measure are one. Others may need their letter."""
    key, texts = layout.keys[column], list(filter(None, layout.header_texts(column)))
    if not key.startswith("@"):
        return key
    return "…" if column in layout.times else " ".join([key[1:], *texts[-1:]])
