"""A sheet that is one plain list, with a filter on its header. No formula refers to it."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import NamedTuple

from carbonmeter.reports.workbook.book import (
    DOUBT_COLOUR,
    PLAIN,
    Book,
    OutputSheet,
    Style,
    number_format,
)
from monitoring_plans.messages import Message, Words


class Marked(NamedTuple):
    """A cell with a number format of its own, or one that is in doubt."""

    content: str | float | None
    number: str = "General_ "
    doubted: bool = False


Content = Message | Marked | str | float | date | None
Column = tuple[Words, float]
"""A title and a width."""

TWO_DECIMALS = number_format(2)
SIGNED_PERCENT = "+0.00%_ ;-0.00%_ ;0.00%_ "
POINT, UNIT = Words("监测点", "Point"), Words("单位", "Unit")
FROM, UNTIL = Words("开始", "From"), Words("结束", "Until")


def listing(
    book: Book,
    name: Words,
    title: Words,
    notes: Iterable[Message],
    columns: Sequence[Column],
    rows: Iterable[Sequence[Content]],
    if_none: Message,
) -> None:
    language = book.context.language
    sheet = OutputSheet(book, name.of(language), title.of(language), [w for _, w in columns])
    for note in notes:
        sheet.banner(note.of(language))
    sheet.header([label.of(language) for label, _ in columns], frozen_columns=1)
    first = sheet.row
    for cells in rows:
        for column in range(len(columns)):
            _write(book, sheet, column, cells[column] if column < len(cells) else None)
        sheet.row += 1
    if sheet.row == first:
        sheet.banner(if_none.of(language))
    else:
        sheet.page.autofilter(first - 1, 0, sheet.row - 1, len(columns) - 1)


def _write(book: Book, sheet: OutputSheet, column: int, content: Content) -> None:
    if isinstance(content, datetime):
        sheet.time(column, content)
    elif isinstance(content, date):
        style = Style("yyyy-mm-dd", align="center")
        sheet.page.write_datetime(sheet.row, column, content, book.format(style))
    elif isinstance(content, Message):
        sheet.text(column, content.of(book.context.language))
    else:
        own, number, doubted = content if isinstance(content, Marked) else Marked(content)
        style = PLAIN._replace(fill=DOUBT_COLOUR if doubted else "")
        if own is None or isinstance(own, str):
            sheet.text(column, own or "", style)
        else:
            sheet.page.write_number(
                sheet.row, column, own, book.format(style._replace(number=number))
            )
