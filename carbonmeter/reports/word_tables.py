"""Tables and runs of text as Word's XML. python-docx takes quadratic time over a long table."""

import re
from dataclasses import replace
from typing import NamedTuple
from xml.sax.saxutils import escape

from docx.oxml.ns import nsdecls

from carbonmeter.reports.display import TO_FILL, printable, wrapped_lines
from carbonmeter.reports.table import Cell, Placed, Table, placed

_MARGINS = '<w:left w:w="57" w:type="dxa"/><w:right w:w="57" w:type="dxa"/>'
_LONGEST_CENTRED = 36
_MOST_LINES_TOGETHER = 28
_LONGEST_UNBROKEN_ROW = 1500
_HALF_POINTS = 18
_SMALLEST_FOR_A_WORD = 15
_SMALLEST_FOR_A_NUMBER = 9
_PADDING = 130
_HALF_A_CHARACTER = 5 * _HALF_POINTS
# For each half point of type. Times needs 5, and the typefaces that stand in for it need more.
_DIGIT_WIDTH = 6
_LETTER_WIDTH = 7


class TableLook(NamedTuple):
    """Colours are in hexadecimal."""

    lines: str
    header: str


AS_A_FORM = TableLook("000000", "F2F2F2")
LIGHT = TableLook("C9D1D9", "E4F1EE")


def runs_xml(text: str, bold: bool = False, half_points: int = 0) -> str:
    """What is still to be filled in is highlighted."""
    runs = []
    for index, part in enumerate(TO_FILL.split(printable(text))):
        properties = "<w:b/>" * bold + f'<w:sz w:val="{half_points}"/>' * bool(half_points)
        properties += '<w:highlight w:val="yellow"/>' * (index % 2)
        lines = (f'<w:t xml:space="preserve">{escape(line)}</w:t>' for line in part.split("\n"))
        if part:
            runs.append(f"<w:r><w:rPr>{properties}</w:rPr>{'<w:br/>'.join(lines)}</w:r>")
    return "".join(runs)


def table_xml(table: Table, width: int, style_id: str, look: TableLook) -> str:
    """`width` is in twentieths of a point."""
    widths = [round(width * share / sum(table.widths)) for share in table.widths]
    rows = [*table.header, *table.rows]
    grid: list[dict[int, str]] = [{} for _ in rows]
    cells = list(placed(rows))
    prose = {at for index, at, cell in cells if index >= len(table.header) and _is_prose(cell)}
    prose |= {0} if table.labelled else set()
    together = _height(cells, widths) <= _MOST_LINES_TOGETHER
    if not together:
        heads = [own for own in cells if own[0] < len(table.header)]
        cells = heads + _without_row_spans(cells[len(heads) :])
    half_points = _fitting_type(cells, widths)
    for index, column, cell in cells:
        size = f'<w:tcW w:w="{sum(widths[column : column + cell.columns])}" w:type="dxa"/>'
        size += f'<w:gridSpan w:val="{cell.columns}"/>' * (cell.columns > 1)
        heading = index < len(table.header)
        short = together and (index < len(rows) - 1 or bool(table.notes))
        start = f'<w:p><w:pPr><w:pStyle w:val="{style_id}"/>' + "<w:keepNext/>" * (heading or short)
        side = "right" if cell.figure else "left" if column in prose and not heading else "center"
        grid[index][column] = _cell_xml(
            cell, size, start + f'<w:jc w:val="{side}"/>', look.header * heading, half_points
        )
        for below in range(index + 1, index + cell.rows):
            grid[below][column] = (
                f"<w:tc><w:tcPr>{size}<w:vMerge/></w:tcPr>{start}</w:pPr></w:p></w:tc>"
            )
    body = []
    for index, columns in enumerate(grid):
        unbroken = sum(len(cell.text) for cell in rows[index]) < _LONGEST_UNBROKEN_ROW
        properties = "<w:cantSplit/>" * unbroken + "<w:tblHeader/>" * (index < len(table.header))
        content = "".join(xml for _, xml in sorted(columns.items()))
        body.append(f"<w:tr><w:trPr>{properties}</w:trPr>{content}</w:tr>")
    borders = "".join(
        f'<w:{side} w:val="single" w:sz="4" w:space="0" w:color="{look.lines}"/>'
        for side in ("top", "left", "bottom", "right", "insideH", "insideV")
    )
    grid_columns = "".join(f'<w:gridCol w:w="{each}"/>' for each in widths)
    return (
        f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        f'<w:jc w:val="center"/><w:tblBorders>{borders}</w:tblBorders>'
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{_MARGINS}</w:tblCellMar></w:tblPr>'
        f"<w:tblGrid>{grid_columns}</w:tblGrid>{''.join(body)}</w:tbl>"
    )


def _height(cells: list[Placed], widths: list[int]) -> float:
    """About how many lines of text."""
    lines: dict[int, float] = {}
    for index, column, cell in cells:
        room = sum(widths[column : column + cell.columns]) - _PADDING
        own = wrapped_lines(cell.text, max(room / _HALF_A_CHARACTER, 1)) / cell.rows
        lines[index] = max(lines.get(index, 1), own)
    return sum(lines.values())


def _without_row_spans(cells: list[Placed]) -> list[Placed]:
    """Each row gets its own label.

    A span over a page break leaves rows without one, and LibreOffice may drop the table's rest.
    """
    return [
        (index + down, column, replace(cell, rows=1))
        for index, column, cell in cells
        for down in range(cell.rows)
    ]


def _is_prose(cell: Cell) -> bool:
    return len(cell.text) > _LONGEST_CENTRED or "\n" in cell.text


def _fitting_type(cells: list[Placed], widths: list[int]) -> int:
    """The size in half points at which no number, and if it can be helped no word, breaks."""
    sizes = [_HALF_POINTS]
    for _, column, cell in cells:
        room = sum(widths[column : column + cell.columns]) - _PADDING
        if cell.figure:
            digits = max(map(len, cell.text.split())) + ("%" in cell.text)
            sizes.append(max(room // (_DIGIT_WIDTH * digits), _SMALLEST_FOR_A_NUMBER))
        elif words := re.findall("[A-Za-z]{5,}", TO_FILL.sub("", cell.text)):
            sizes.append(max(room // (_LETTER_WIDTH * max(map(len, words))), _SMALLEST_FOR_A_WORD))
    return min(sizes)


def _cell_xml(cell: Cell, size: str, start: str, fill: str, half_points: int) -> str:
    """Only a heading has a `fill`."""
    heading = bool(fill)
    merge = '<w:vMerge w:val="restart"/>' * (cell.rows > 1)
    shade = f'<w:shd w:val="clear" w:color="auto" w:fill="{fill}"/>' * heading
    runs = runs_xml(cell.text, heading or cell.strong, half_points * (half_points < _HALF_POINTS))
    return (
        f'<w:tc><w:tcPr>{size}{merge}{shade}<w:vAlign w:val="center"/></w:tcPr>'
        f"{start}</w:pPr>{runs}</w:p></w:tc>"
    )
