"""The matching that a file was read with, in a form that suits the next file of its kind."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

from collector.files.layout import Layout
from collector.files.options import ColumnRole, DateOrder, Matching

Said = TypeVar("Said")


@dataclass(frozen=True)
class TableFindings:
    """What reading a table's body showed."""

    layout: Layout
    points: Mapping[str, str]
    """By the name that gave each."""
    held: Mapping[str, set[str]] = field(default_factory=dict)
    date_order: DateOrder | None = None
    shows_commas: bool = False
    has_strangers: bool = False
    read_points: Sequence[str] = ()
    """Those for which it has entries."""
    goods: Mapping[str, str] = field(default_factory=dict)
    """The points of the goods that its rows name."""
    chosen_out: Sequence[str] = ()
    """The names of the rows that the matching left out."""


def matching_used(given: Matching, tables: Sequence[TableFindings]) -> Matching:
    """It holds no year, and no guessed row, letter or sheet, since those change with time."""
    roles = _agreed(pair for table in tables for pair in _roles(table.layout))
    expected = {key: set(names) for key, names in given.expected.items()}
    for key, names in (pair for table in tables for pair in table.held.items()):
        expected.setdefault(key, set()).update(names)
    orders = {table.date_order for table in tables} - {None}
    guessed = Matching(
        date_order=orders.pop() if len(orders) == 1 else None,
        decimal="comma" if tables and all(table.shows_commas for table in tables) else None,
        columns=_agreed(pair for table in tables for pair in table.points.items()),
        roles={key: role for key, role in roles.items() if role and not key.startswith("@")},
    )
    seen = Matching(expected={key: tuple(sorted(own)) for key, own in expected.items() if own})
    return replace(guessed | given | seen, year=None)


def _roles(layout: Layout) -> Iterable[tuple[str, ColumnRole | None]]:
    """None for what is guessed afresh. A column that is passed over is thus checked each time."""
    for column, key in layout.keys.items():
        role, own = layout.meanings.get(column), layout.values.get(column)
        is_named_elsewhere = own is not None and (own.point or not own.is_plain)
        is_label = column in layout.labels or (layout.is_timed and column in layout.naming)
        is_by_position = role == "unit" and column != layout.roles.get("unit")
        yield key, None if is_named_elsewhere or is_label or is_by_position else role


def _agreed(pairs: Iterable[tuple[str, Said]]) -> dict[str, Said]:
    """Without the keys that mean different things in different tables."""
    found: dict[str, set[Said]] = {}
    for key, said in pairs:
        found.setdefault(key, set()).add(said)
    return {key: said.pop() for key, said in found.items() if len(said) == 1}
