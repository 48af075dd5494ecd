"""A group's sheets: its members and transfers, and the figures that its tables are summed from."""

from carbonmeter.reports.figures import cell, total
from carbonmeter.reports.group.tables import members_table, transfers_table
from carbonmeter.reports.workbook.book import HEADER, Book, OutputSheet, style_for
from carbonmeter.reports.workbook.calculation import YEAR_AND_MONTHS, across, periods
from carbonmeter.vocabulary import input_name, origin_name
from carbonmeter.vocabulary.groups import TRANSFERS


def group_sheets(book: Book) -> None:
    context, say = book.context, book.context.say
    for name, table in (
        (say("成员", "Members"), members_table(context)),
        (say("内部交易", "Transfers"), transfers_table(context)),
    ):
        OutputSheet(book, name, table.name, [width + 3 for width in table.widths]).table(table)
    _sources(book)
    _inputs(book)


def _sources(book: Book) -> None:
    context, say, lines = book.context, book.context.say, book.context.dossier.lines
    title = say(
        "总量的各项组成（tCO₂e，扣减项为负）。成员的数值取自其核算结果，计算过程见成员自己的工作簿。",
        "All that enters the total (tCO₂e; deductions are negative). A member's figures are from "
        "its statement, and its own workbook works them out.",
    )
    sheet = OutputSheet(
        book, say("汇总明细", "All sources"), title, (22, 22, 20, 16, *YEAR_AND_MONTHS)
    )
    labels = [say("站点", "Site"), say("排放源", "Source"), say("类别", "Category")]
    sheet.header([*labels, say("备注", "Note"), *periods(context)], frozen_columns=2)
    for line in lines:
        note = TRANSFERS.of(context.language) * line.is_transfer
        note = note or say("不完整", "Incomplete") * (not line.entered.source.complete)
        category = context.category_name(line.category)
        sheet.texts([line.site_name, line.entered.source.name, category, note])
        across(sheet, 4, [line.tco2e, *line.months], "t")
        sheet.row += 1
    sheet.text(0, say("合计", "Total"), HEADER, columns=4)
    months = (cell(total(line.months[index] for line in lines)) for index in range(12))
    across(sheet, 4, [cell(lines.tco2e), *months], "t")
    sheet.row += 1


def _inputs(book: Book) -> None:
    context, say, language = book.context, book.context.say, book.context.language
    title = say("各成员的活动数据和排放因子", "The members' activity data and factors")
    sheet = OutputSheet(book, say("成员数据", "Member data"), title, (22, 22, 24, 16, 14, 12, 16))
    labels = [say("站点", "Site"), say("排放源", "Source"), say("数据项", "Item")]
    labels += [say("数值", "Value"), say("单位", "Unit"), say("类型", "Origin")]
    sheet.header([*labels, say("备注", "Note")], frozen_columns=2)
    for line in context.dossier.lines.where(lambda own: not own.is_own):
        source = line.entered.source
        for name, given in source.inputs.items():
            if name == source.main_input or not line.is_transfer:
                sheet.texts(
                    [line.site_name, source.name, input_name(name, language, source.method)]
                )
                sheet.home(3, line.inputs[name], style_for([line.inputs[name]], given.unit))
                sheet.text(4, context.unit(given.unit))
                sheet.text(5, origin_name(given.origin, language))
                sheet.text(6, TRANSFERS.of(language) * line.is_transfer)
                sheet.row += 1
