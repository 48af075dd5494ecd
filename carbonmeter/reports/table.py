"""A filled table as plain data, which Word, the workbook and the pages share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from carbonmeter.reports.figures import Figure

PARTIAL_MARK = "†"


@dataclass(frozen=True)
class Cell:
    """`columns` and `rows` are its spans. As in HTML, the places that it covers have no cell."""

    text: str
    columns: int = 1
    rows: int = 1
    figure: Figure | None = field(default=None, compare=False, repr=False)
    """For a number: its unrounded value, and how it was worked out."""
    decimals: int = 2
    strong: bool = False
    signed: bool = False
    """For a change: whether a rise has a plus sign."""
    shaded: bool = False
    """Whether a workbook draws the eye to it."""


Row = Sequence[Cell]
Placed = tuple[int, int, Cell]
"""A cell with its row and its column."""


@dataclass(frozen=True)
class Table:
    number: str
    """As the form has it, such as 表 A.1. Empty for a table outside the form."""
    name: str
    header: Sequence[Row]
    rows: Sequence[Row]
    widths: Sequence[float]
    """Each column's share of the width, in any unit."""
    notes: Sequence[str] = ()
    labelled: bool = False
    """Whether its first column holds names, which stand at the left."""

    @property
    def title(self) -> str:
        return f"{self.number} {self.name}".strip()


def row(*cells: Cell | str) -> list[Cell]:
    return [Cell(cell) if isinstance(cell, str) else cell for cell in cells]


def placed(rows: Sequence[Row]) -> Iterator[Placed]:
    free_from: dict[int, int] = {}
    for index, cells in enumerate(rows):
        column = 0
        for cell in cells:
            while free_from.get(column, 0) > index:
                column += 1
            yield index, column, cell
            free_from |= dict.fromkeys(range(column, column + cell.columns), index + cell.rows)
            column += cell.columns


def under(label: str, rows: Sequence[Row]) -> list[Row]:
    """Rows behind a first column that spans them all."""
    return [[Cell(label, rows=len(rows)), *rows[0]], *rows[1:]] if rows else []
