"""A column's header, which may take several rows and share merged cells with its neighbours."""

import re
from dataclasses import dataclass

from collector.files.names import TIME_ROLES, is_label, role_of, split_bracket, unit_meant
from monitoring_plans.units import Unit

TextRow = tuple[int, list[str]]

_OWN_QUANTITY = re.compile("[本当][日月期]|数量|实物量|quantity", re.IGNORECASE)
_MONEY = re.compile("价|金额|费|元|price|cost", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    name: str
    spellings: list[str]
    """The names that it answers to, from the fullest to the barest."""
    role: str
    unit_texts: list[str]
    """What could state its unit, the nearest first."""

    def unit(self, wanted: Unit) -> Unit | None:
        """Raises Invalid for a unit that is not known."""
        stated = filter(None, map(unit_meant, self.unit_texts))
        return next((own for own in stated if own.fits(wanted) or not is_label(own)), None)


def header_of(rows: list[TextRow], column: int) -> Header:
    # A row with one cell is a title, unless it is all that stands below the other headers.
    rows = rows[next((i for i, (_, cells) in enumerate(rows) if sum(map(bool, cells)) > 1), 0) :]
    texts = [_at(cells, column) for _, cells in rows]
    own = list(dict.fromkeys(filter(None, texts)))
    if not own:
        return Header("", [], "", [])
    role = next(filter(None, map(role_of, own[::-1])), "")
    below = [own.pop()] if own[1:] and _is_unit(own[-1]) and not role_of(own[-1]) else []
    name, level = own[-1], texts.index(own[-1])
    # A merged cell's text stands in its first column only.
    uppers = [next(filter(None, cells[column::-1]), "") for _, cells in rows[:level][::-1]]
    uppers = [upper for upper in uppers if upper]
    joined = [f"{split_bracket(upper)[0]} {name}" for upper in uppers]
    alone = [text for i, text in enumerate(texts[:level]) if _heads_one(rows, i, level, column)]
    brackets = [split_bracket(text)[1] for text in (name, *uppers)]
    return Header(name, [*joined, name, *alone[::-1]], role, [*below, *brackets])


def _heads_one(rows: list[TextRow], upper: int, lower: int, column: int) -> bool:
    """Over 购入量 and 消耗量, 原煤 is neither column's name; nor is it in a title's 品名, 原煤."""
    above, below = rows[upper][1], rows[lower][1]
    is_header = any(role_of(cell) in TIME_ROLES for cell in above)
    is_own = _OWN_QUANTITY.fullmatch(split_bracket(below[column])[0])
    is_shared = not is_own and not _at(above, column + 1) and _at(below, column + 1)
    is_money = _MONEY.search(below[column])
    return bool(_at(above, column) and is_header and not is_shared and not is_money)


def _at(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def _is_unit(text: str) -> bool:
    try:
        return unit_meant(text) is not None
    except ValueError:
        return True
