"""A month's filing as a workbook: the standard's tables, their workings, and the vouchers."""

from dataclasses import replace
from pathlib import Path

from carbonmeter.reports.departures import departures
from carbonmeter.reports.figures import Figure, cell
from carbonmeter.reports.form_parts.own_documents import FilingDossier
from carbonmeter.reports.imprint import Imprint
from carbonmeter.reports.monthly.context import MonthContext
from carbonmeter.reports.provisional import (
    edition_text,
    provisional_notice,
    site_name,
    why_provisional,
)
from carbonmeter.reports.sign_off import months_table
from carbonmeter.reports.standards import form_of
from carbonmeter.reports.vouchers import DueVoucher, voucher_tables
from carbonmeter.reports.workbook.book import (
    HEADER,
    TITLE,
    OutputSheet,
    Spreadsheet,
    Style,
    number_format,
)
from carbonmeter.reports.workbook.own_sheets import GUIDE, filled_sheets, table_sheet
from monitoring_plans.messages import Words


def write_filing(context: MonthContext, path: Path) -> None:
    """Only for a standard that has one. Its tables run from January to the month."""
    month, language = context.dossier, context.language
    filing = form_of(month.sites[-1].standard).filing
    assert filing
    dossier = FilingDossier(month.sites, month.so_far, month.vouchers)
    filled, due = filing.fill(dossier, language), filing.due(dossier)
    title = context.bracketed(filing.title.of(language), context.month_name)
    notice = provisional_notice(why_provisional(month.so_far), language)
    imprint = replace(context.imprint, title=title, notice=notice)
    book = Spreadsheet(imprint, path)
    _cover(book, context, imprint, filled.tco2e, due)
    table_sheet(
        book, context.say("存证清单", "Vouchers"), voucher_tables(due, month.month, language)
    )
    filled_sheets(book, filled)
    book.close()


def _cover(
    book: Spreadsheet, context: MonthContext, imprint: Imprint, live: Figure, due: list[DueVoucher]
) -> None:
    say, month, language = context.say, context.dossier, context.language
    statement = month.so_far.statement
    sheet = OutputSheet(book, say("说明", "About"), imprint.title, (28, 24, 24, 24))
    lacking = [own.month for own in due if not own.kept]
    now, before = lacking.count(month.month), len(lacking) - lacking.count(month.month)
    for label, text in (
        (say("报告主体", "Reporting entity"), site_name(month.plan)),
        (say("核算依据", "Standard followed"), edition_text(statement, language)),
        (say("数据截止时间", "Data as of"), f"{statement.as_of:%Y-%m-%d %H:%M}"),
        (
            say("尚缺的存证材料", "Vouchers lacking"),
            say(
                f"本月{now}项，此前各月{before}项", f"{now} of this month, {before} of earlier ones"
            ),
        ),
    ):
        sheet.text(0, label, HEADER)
        sheet.text(1, text, columns=3)
        sheet.row += 1
    sheet.row += 1
    labels = (say("本工作簿", "This workbook"), say("报告值", "As reported"))
    sheet.texts(["tCO₂", *labels, say("差额", "Difference")], HEADER)
    sheet.row += 1
    sheet.text(0, say("年初至本月的排放总量", "Total from January"), HEADER)
    if month.so_far.total.tco2e.value is None:
        sheet.text(1, say("缺数据", "no data"), columns=3)
    else:
        figures = Figure("cell", live.or_zero, (live,)), cell(statement.total_tco2e)
        for column, figure in enumerate((*figures, cell(figures[0] - figures[1])), 1):
            sheet.home(column, figure, Style(number_format(2), bold=column == 1))
    sheet.row += 1
    if month.sign_off:
        sheet.row += 1
        sheet.table(months_table([month.sign_off], language))
    bound = month.sites[-1]
    remarks = departures(form_of(bound.standard).misprints, bound.sources.values())
    for heading, own in {Words("使用方法", "How to use it"): GUIDE, **remarks}.items():
        sheet.row += 1
        sheet.banner(heading.of(language), TITLE)
        for words in own:
            sheet.banner(words.of(language))
