"""The workbook: the form's tables as live formulas over the data behind them."""

from collections.abc import Sequence
from pathlib import Path

from carbonmeter.reports import sign_off
from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.departures import departures
from carbonmeter.reports.dossier import Dossier
from carbonmeter.reports.figures import Figure, cells_behind
from carbonmeter.reports.form_parts.own_documents import filing_dossier
from carbonmeter.reports.standards import form_of
from carbonmeter.reports.status import entity_name, particulars
from carbonmeter.reports.workbook import (
    calculation,
    cross_checks,
    instruments,
    origins,
    own_sheets,
    records,
)
from carbonmeter.reports.workbook.book import Book, OutputSheet
from carbonmeter.reports.workbook.cover import Cover
from carbonmeter.reports.workbook.group_sheets import group_sheets
from carbonmeter.reports.workbook.queries import queries
from monitoring_plans.messages import Language, Words

_GUIDE = (
    Words(
        "蓝色数字是输入值，其余数字是公式或仅供参考。修改“月度数据”“因子”“化验记录”或火炬逐小时表中的"
        "蓝色数字，各表和总量随之更新。",
        "Blue numbers are inputs, and the rest are formulas or for information. Change one in "
        "Months, Factors, Samples or a flare's sheet, and every table and total follows.",
    ),
    Words(
        "黄色底纹表示该月含替代值、暂估值或未计入的时段，详见“数据问题”。空白表示没有数据，不是零；"
        "补录数据请在carbonmeter中进行。",
        "A yellow month holds a substitute or an estimate, or leaves time out: see Findings. An "
        "empty cell has no data, and is not zero. Supply missing data in carbonmeter.",
    ),
    Words(
        "查表得到的蒸汽热焓，以及不能由月平均值还原的逐小时计算结果，作为输入值列出。",
        "A steam enthalpy from the tables is an input here, and so is a result of hourly "
        "arithmetic that monthly means cannot reproduce.",
    ),
)


def write_workbook(dossier: Dossier, path: str | Path, language: Language = "zh") -> None:
    """Write the report's tables, and the calculation behind them, as an Excel workbook.

    Args:
        dossier: The year to report.
        path: The file to write. One that exists is replaced.
        language: `zh` or `en`.
    """
    context = DocumentContext(dossier, language)
    form = form_of(context.standard).for_year(context)
    book = Book(context, Path(path), form.title)
    if form.filing and not dossier.books:
        filled = form.filing.fill(filing_dossier(context), language)
        # A filing has no electricity or heat.
        _cover(book, filled.tco2e, filled.tco2e, own_sheets.GUIDE)
        own_sheets.filled_sheets(book, filled)
    else:
        whole, direct = context.totals
        book.inputs.update(cells_behind(whole))
        _cover(book, whole, direct, _GUIDE)
        own_sheets.form_sheets(book, form.filled(context))
        if dossier.books:
            group_sheets(book)
        calculation.sources(book)
        calculation.months(book)
        calculation.carbon_weighting(book)
        calculation.factors(book)
        records.samples(book)
        records.flare_hours(book)
    records.findings(book)
    queries(book)
    cross_checks.output(book)
    cross_checks.bills(book)
    cross_checks.last_year(book)
    instruments.instruments(book)
    origins.originals(book)
    origins.spot_check(book)
    if signed := sign_off.sign_off_table(context):
        title = sign_off.TITLE.of(language)
        OutputSheet(book, title, title, signed.widths).table(signed)
    book.close()


def _cover(book: Book, whole: Figure, own: Figure, usage: Sequence[Words]) -> None:
    context, say = book.context, book.context.say
    statement = context.dossier.statement
    entity = say("报告主体", "Reporting entity"), entity_name(context)
    year = say("报告年度", "Reporting year"), str(context.dossier.year)
    cover = Cover(book, (entity, year, *particulars(context)))
    totals = (
        (say("排放总量", "Total"), whole, statement.total_tco2e),
        (say("不包括电力和热力", "Without electricity and heat"), own, statement.direct_tco2e),
    )
    cover.totals("tCO₂e", totals, context.has_total)
    sources = [working.source for working in context.all]
    cover.notes(usage, departures(form_of(context.standard).misprints, sources))
