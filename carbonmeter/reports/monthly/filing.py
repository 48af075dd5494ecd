"""A month's filing as a workbook: the standard's tables, their workings, and the vouchers."""

from dataclasses import replace
from pathlib import Path

from carbonmeter.reports.departures import departures
from carbonmeter.reports.figures import Figure
from carbonmeter.reports.form_parts.own_documents import FilingDossier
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
    Spreadsheet,
)
from carbonmeter.reports.workbook.cover import Cover
from carbonmeter.reports.workbook.own_sheets import GUIDE, filled_sheets, table_sheet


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
    _cover(book, context, filled.tco2e, due)
    table_sheet(
        book, context.say("存证清单", "Vouchers"), voucher_tables(due, month.month, language)
    )
    filled_sheets(book, filled)
    book.close()


def _cover(book: Spreadsheet, context: MonthContext, live: Figure, due: list[DueVoucher]) -> None:
    say, month, language = context.say, context.dossier, context.language
    statement = month.so_far.statement
    lacking = [own.month for own in due if not own.kept]
    now, before = lacking.count(month.month), len(lacking) - lacking.count(month.month)
    particulars = (
        (say("报告主体", "Reporting entity"), site_name(month.plan)),
        (say("核算依据", "Standard followed"), edition_text(statement, language)),
        (say("数据截止时间", "Data as of"), f"{statement.as_of:%Y-%m-%d %H:%M}"),
        (
            say("尚缺的存证材料", "Vouchers lacking"),
            say(
                f"本月{now}项，此前各月{before}项", f"{now} of this month, {before} of earlier ones"
            ),
        ),
    )
    cover = Cover(book, particulars)
    total = say("年初至本月的排放总量", "Total from January"), live, statement.total_tco2e
    cover.totals("tCO₂", [total], month.so_far.total.tco2e.value is not None)
    if month.sign_off:
        cover.row += 1
        cover.table(months_table([month.sign_off], language))
    bound = month.sites[-1]
    cover.notes(GUIDE, departures(form_of(bound.standard).misprints, bound.sources.values()))
