"""The working sheets of a standard that brings its own calculation."""

from collections.abc import Sequence

from carbonmeter.reports.form_parts.own_documents import FilledForm
from carbonmeter.reports.table import Table
from carbonmeter.reports.workbook.book import TITLE, OutputSheet, Spreadsheet
from monitoring_plans.messages import Words

GUIDE = (
    Words(
        "蓝色数字是输入值，其余数字是公式。修改某日的煤量或化验结果，加权平均值、各表和总量随之更新。",
        "Blue numbers are inputs, and the rest are formulas. Change a day's weight or test result, "
        "and the means, the tables and the total follow.",
    ),
    Words(
        "黄色底纹表示取了缺省值、暂估值或替代值，或数据不完整。补录数据请在carbonmeter中进行。",
        "A yellow cell holds a default, an estimate or a substitute, or is incomplete. Supply "
        "missing data in carbonmeter.",
    ),
    Words(
        "不能由表中各数还原的逐小时计算结果，作为输入值列出。",
        "A result of hourly arithmetic that the cells cannot reproduce is an input here.",
    ),
)


def table_sheet(book: Spreadsheet, name: str, tables: Sequence[Table]) -> None:
    widest = max((table.widths for table in tables), key=len)
    sheet = OutputSheet(book, name, "", [width + 3 for width in widest])
    for table in tables:
        sheet.banner(table.title, TITLE._replace(align="center"))
        top = sheet.row
        if len(tables) == 1 and table.header:
            sheet.page.freeze_panes(top + len(table.header), 0)
            sheet.page.repeat_rows(top, top + len(table.header) - 1)
        sheet.table(table)


def form_sheets(book: Spreadsheet, tables: Sequence[Table]) -> None:
    """Tables of one number share a sheet."""
    numbered: dict[str, list[Table]] = {}
    for table in tables:
        numbered.setdefault(table.number, []).append(table)
    for number, own in numbered.items():
        table_sheet(book, number, own)


def filled_sheets(book: Spreadsheet, filled: FilledForm) -> None:
    """A figure lives where a working sheet first shows it, or else where the form does."""
    first = len(book.waiting)
    form_sheets(book, filled.tables)
    middle = len(book.waiting)
    for sheet in filled.sheets:
        table_sheet(book, sheet.name, sheet.tables)
    for _, address, figure, _ in (*book.waiting[middle:], *book.waiting[first:middle]):
        if figure.operation == "cell":
            book.formulas.homes.setdefault(figure, address)
            book.inputs.add(figure)
