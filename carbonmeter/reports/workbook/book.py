"""Sheets of text and figures. Formulas are written last, when every figure has its place."""

from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple

import xlsxwriter

from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.display import cell_text, decimals_for, printable, rounded, wrapped_lines
from carbonmeter.reports.figures import Figure
from carbonmeter.reports.imprint import Imprint
from carbonmeter.reports.status import imprint_of
from carbonmeter.reports.table import Table, placed
from carbonmeter.reports.workbook.formulas import Address, Formulas
from monitoring_plans.messages import Words

INPUT_COLOUR = "#0000FF"
DOUBT_COLOUR = "#FFF2CC"
_A4, _A3 = 9, 8
_WIDEST_UPRIGHT, _WIDEST_ON_A4 = 105, 190
_LINE_POINTS = 14
_TALLEST_ROW = 409


class Style(NamedTuple):
    number: str = ""
    bold: bool = False
    boxed: bool = True
    align: str = ""
    colour: str = ""
    fill: str = ""
    size: int = 10
    quoted: bool = False
    struck: bool = False


PLAIN = Style()
CENTRED = Style(align="center")
HEADER = Style(bold=True, align="center", fill="#F2F2F2")
TITLE = Style(bold=True, boxed=False, size=12)
NOTE = Style(boxed=False)
DRAFT = Style(bold=True, boxed=False, colour="#B01C1C")


def number_format(decimals: int, before: str = "", after: str = "") -> str:
    """A space keeps the digits clear of the text in the next cell."""
    digits = "#,##0" + ("." + "0" * decimals) * bool(decimals)
    return f'"{before}"' * bool(before) + digits + (f'"{after}"' if after else "_ ")


def style_for(figures: Sequence[Figure], unit: str) -> Style:
    """One format for a run of figures."""
    largest = max((abs(figure.or_zero) for figure in figures), default=0.0)
    return Style(number_format(decimals_for(largest, unit)))


class Spreadsheet:
    def __init__(self, imprint: Imprint, path: Path) -> None:
        self.imprint = imprint
        self.inputs: set[Figure] = set()
        """The plain values on which the total rests."""
        self.file = xlsxwriter.Workbook(path, {"in_memory": True})
        created = imprint.prepared.astimezone(UTC).replace(tzinfo=None)
        self.file.set_properties(
            {"title": printable(imprint.title), "author": "carbonmeter", "created": created}
        )
        self.formulas = Formulas(self._spill)
        self.waiting: list[tuple[OutputSheet, Address, Figure, Style]] = []
        self.sheets: list[OutputSheet] = []
        self._formats: dict[Style, Any] = {}
        self._subtotals: OutputSheet | None = None

    def format(self, style: Style) -> Any:
        if style not in self._formats:
            properties = {
                "font_name": self.imprint.say("宋体", "Arial"),
                "font_size": style.size,
                "valign": "vcenter",
                "text_wrap": not style.number,
                "border": int(style.boxed),
                "bold": style.bold,
                "font_strikeout": style.struck,
                "num_format": style.number,
                "align": style.align,
                "font_color": style.colour,
                "bg_color": style.fill,
                "quote_prefix": style.quoted,
            }
            self._formats[style] = self.file.add_format({k: v for k, v in properties.items() if v})
        return self._formats[style]

    def close(self) -> None:
        # A long sum adds its subtotals to the list while it is read.
        for sheet, address, figure, style in self.waiting:
            place = (address.row, address.column)
            if not figure.known:
                sheet.page.write_blank(*place, None, self.format(style))
            elif formula := self.formulas.at(address, figure):
                sheet.page.write_formula(
                    *place, f"={formula}", self.format(style), figure.value + 0.0
                )
            else:
                colour = INPUT_COLOUR if figure in self.inputs else ""
                sheet.page.write_number(
                    *place, figure.value, self.format(style._replace(colour=colour))
                )
        for sheet in self.sheets:
            sheet.finish()
        try:
            self.file.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None

    def _spill(self, figure: Figure) -> None:
        if self._subtotals is None:
            say = self.imprint.say
            title = say("过长求和公式的分段小计", "Parts of sums that are too long for one formula")
            self._subtotals = OutputSheet(self, say("分段小计", "Subtotals"), title, [60])
        self._subtotals.home(0, figure, Style(number_format(4)))
        self._subtotals.row += 1


class Book(Spreadsheet):
    """A year's workbook."""

    def __init__(self, context: DocumentContext, path: Path, title: Words) -> None:
        super().__init__(imprint_of(context, title), path)
        self.context = context


class OutputSheet:
    """It is filled from the top down: `row` is the row being written."""

    def __init__(self, book: Spreadsheet, name: str, title: str, widths: Sequence[float]) -> None:
        self.page = book.file.add_worksheet(name)
        self.row = 0
        self._book = book
        self._name = name
        self._widths = list(widths)
        self._lines: dict[int, float] = {}
        book.sheets.append(self)
        if notice := book.imprint.notice:
            self.banner(notice, DRAFT)
        if title:
            self.banner(title, TITLE)

    def banner(self, text: str, style: Style = NOTE) -> None:
        self.text(0, text, style, columns=len(self._widths))
        self.row += 1

    def header(self, labels: Sequence[str], frozen_columns: int = 0) -> None:
        """It stays in view, and is repeated on each printed page."""
        self.texts(labels, HEADER)
        self.page.repeat_rows(self.row)
        self.row += 1
        self.page.freeze_panes(self.row, frozen_columns)

    def texts(self, texts: Sequence[str], style: Style = PLAIN) -> None:
        for column, text in enumerate(texts):
            self.text(column, text, style)

    def text(
        self, column: int, text: str, style: Style = PLAIN, columns: int = 1, rows: int = 1
    ) -> None:
        text = cell_text(text)
        # The quote keeps it text even after someone edits the cell.
        cell_format = self._book.format(
            style._replace(quoted=text.startswith(("=", "+", "-", "@")))
        )
        self.merge(column, columns, rows, style)
        if not text:
            self.page.write_blank(self.row, column, None, cell_format)
            return
        self.page.write_string(self.row, column, text, cell_format)
        room = sum(self._widths[column : column + columns]) * 10 / style.size - 1
        lines = wrapped_lines(text, room)
        self._lines[self.row] = max(self._lines.get(self.row, 1), lines * style.size / 10 / rows)

    def table(self, table: Table) -> None:
        """Its cells and notes, without its title."""
        top, rows = self.row, [*table.header, *table.rows]
        for index, column, found in placed(rows):
            self.row = top + index
            fill = DOUBT_COLOUR * found.shaded
            if found.figure is None:
                style = PLAIN if table.labelled and not column else CENTRED
                style = HEADER if index < len(table.header) else style._replace(fill=fill)
                self.text(column, found.text, style, found.columns, found.rows)
                continue
            before, _, after = found.text.partition(rounded(found.figure.value, found.decimals))
            digits = number_format(found.decimals, "" if found.signed else before, after)
            digits = f"+{digits};-{digits};{digits}" if found.signed else digits
            style = Style(digits, bold=found.strong, fill=fill)
            self.merge(column, found.columns, found.rows, style)
            self.show(column, found.figure, style)
        self.row = top + len(rows)
        for note in table.notes:
            self.banner(note)
        self.row += 1

    def merge(self, column: int, columns: int, rows: int, style: Style) -> None:
        if columns * rows > 1:
            last = (self.row + rows - 1, column + columns - 1)
            self.page.merge_range(self.row, column, *last, "", self._book.format(style))

    def time(self, column: int, moment: datetime) -> None:
        cell_format = self._book.format(Style("yyyy-mm-dd hh:mm", align="center"))
        self.page.write_datetime(self.row, column, moment.replace(tzinfo=None), cell_format)

    def value(self, column: int, value: float, decimals: int = 2) -> None:
        """A number that no formula refers to."""
        self.page.write_number(
            self.row, column, value, self._book.format(Style(number_format(decimals)))
        )

    def show(self, column: int, figure: Figure, style: Style) -> None:
        # A number that does not fit its column is shown as ####.
        needed = len(f"{figure.or_zero:,.0f}") + style.number.partition(";")[0].count("0") + 2
        self._widths[column] = max(self._widths[column], needed)
        self._book.waiting.append((self, Address(self._name, self.row, column), figure, style))

    def home(self, column: int, figure: Figure, style: Style) -> None:
        """The cell to which other formulas refer for this figure, unless it has one already."""
        self._book.formulas.homes.setdefault(figure, Address(self._name, self.row, column))
        self.show(column, figure, style)

    def finish(self) -> None:
        # Spreadsheets do not fit the height of a row to merged cells by themselves.
        for row, lines in self._lines.items():
            if lines > 1:
                self.page.set_row(row, min(lines * _LINE_POINTS + 4, _TALLEST_ROW))
        for column, width in enumerate(self._widths):
            self.page.set_column(column, column, width)
        self.page.set_paper(_A4 if sum(self._widths) <= _WIDEST_ON_A4 else _A3)
        if sum(self._widths) > _WIDEST_UPRIGHT:
            self.page.set_landscape()
        self.page.set_margins(0.5, 0.5, 0.7, 0.7)
        self.page.fit_to_pages(1, 0)
        self.page.center_horizontally()
        self.page.hide_gridlines(2)
        self.page.print_area(0, 0, max(self.row - 1, 0), len(self._widths) - 1)
        imprint = self._book.imprint
        if imprint.notice:
            self.page.set_header("&C" + imprint.stamp.of(imprint.language))
        self.page.set_footer("&C&A  &P / &N")
