"""Tables and runs of text as Word's XML. python-docx takes quadratic time over a long table."""

from xml.sax.saxutils import escape

from docx.oxml.ns import nsdecls

from carbonmeter.reports.display import TO_FILL, printable
from carbonmeter.reports.table import Cell, Table, placed

_BORDERS = "".join(
    f'<w:{side} w:val="single" w:sz="4" w:space="0" w:color="000000"/>'
    for side in ("top", "left", "bottom", "right", "insideH", "insideV")
)
_MARGINS = '<w:left w:w="57" w:type="dxa"/><w:right w:w="57" w:type="dxa"/>'
_LONGEST_CENTRED = 36
_ROWS_KEPT_TOGETHER = 16
_LONGEST_UNBROKEN_ROW = 1500


def runs_xml(text: str, bold: bool = False) -> str:
    """What is still to be filled in is highlighted."""
    runs = []
    for index, part in enumerate(TO_FILL.split(printable(text))):
        properties = "<w:b/>" * bold + '<w:highlight w:val="yellow"/>' * (index % 2)
        lines = (f'<w:t xml:space="preserve">{escape(line)}</w:t>' for line in part.split("\n"))
        if part:
            runs.append(f"<w:r><w:rPr>{properties}</w:rPr>{'<w:br/>'.join(lines)}</w:r>")
    return "".join(runs)


def table_xml(table: Table, width: int, style_id: str) -> str:
    """`width` is in twentieths of a point."""
    widths = [round(width * share / sum(table.widths)) for share in table.widths]
    rows = [*table.header, *table.rows]
    grid: list[dict[int, str]] = [{} for _ in rows]
    for index, column, cell in placed(rows):
        size = f'<w:tcW w:w="{sum(widths[column : column + cell.columns])}" w:type="dxa"/>'
        size += f'<w:gridSpan w:val="{cell.columns}"/>' * (cell.columns > 1)
        heading = index < len(table.header)
        short = len(rows) <= _ROWS_KEPT_TOGETHER and (index < len(rows) - 1 or bool(table.notes))
        start = f'<w:p><w:pPr><w:pStyle w:val="{style_id}"/>' + "<w:keepNext/>" * (heading or short)
        grid[index][column] = _cell_xml(cell, size, start, heading)
        for below in range(index + 1, index + cell.rows):
            grid[below][column] = (
                f"<w:tc><w:tcPr>{size}<w:vMerge/></w:tcPr>{start}</w:pPr></w:p></w:tc>"
            )
    body = []
    for index, cells in enumerate(grid):
        unbroken = sum(len(cell.text) for cell in rows[index]) < _LONGEST_UNBROKEN_ROW
        properties = "<w:cantSplit/>" * unbroken + "<w:tblHeader/>" * (index < len(table.header))
        content = "".join(xml for _, xml in sorted(cells.items()))
        body.append(f"<w:tr><w:trPr>{properties}</w:trPr>{content}</w:tr>")
    columns = "".join(f'<w:gridCol w:w="{each}"/>' for each in widths)
    return (
        f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        f'<w:jc w:val="center"/><w:tblBorders>{_BORDERS}</w:tblBorders>'
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{_MARGINS}</w:tblCellMar></w:tblPr>'
        f"<w:tblGrid>{columns}</w:tblGrid>{''.join(body)}</w:tbl>"
    )


def _cell_xml(cell: Cell, size: str, start: str, heading: bool) -> str:
    merge = '<w:vMerge w:val="restart"/>' * (cell.rows > 1)
    shade = '<w:shd w:val="clear" w:color="auto" w:fill="F2F2F2"/>' * heading
    prose = len(cell.text) > _LONGEST_CENTRED or "\n" in cell.text
    side = "right" if cell.figure else "left" if prose and not heading else "center"
    return (
        f'<w:tc><w:tcPr>{size}{merge}{shade}<w:vAlign w:val="center"/></w:tcPr>'
        f'{start}<w:jc w:val="{side}"/></w:pPr>{runs_xml(cell.text, heading or cell.strong)}'
        "</w:p></w:tc>"
    )
