"""A mine's measured methane beside its appraisal, and where the gas went."""

from accounting.analysis.figures import MonthlyFigure
from accounting.analysis.mine_gas.appraisal import MeasuredMethane
from accounting.analysis.mine_gas.balance import GasBalance
from accounting.analysis.mine_gas.venting import NO_SAFETY_SYSTEM
from carbonmeter.reports.charts import AMBER, BLUE, GREEN, ChartSeries, ReportChart
from carbonmeter.reports.marked import ABSENT, MarkedFigure
from carbonmeter.reports.monthly.context import Block, MonthContext, ReportSection
from carbonmeter.reports.provisional import site_name
from carbonmeter.reports.table import Cell, Row, Table, row
from carbonmeter.vocabulary import mine_gas as words
from monitoring_plans.messages import Message, sentences

_WIDTHS = (34, 19, 19, 19, 19)


def section(context: MonthContext) -> ReportSection | None:
    analysis = context.dossier.so_far
    if not analysis.methane:
        return None
    blocks: list[Block] = [sentences(words.BESIDE_THE_TOTAL, NO_SAFETY_SYSTEM).of(context.language)]
    for mine in analysis.methane.values():
        blocks.append(_against_appraisal(context, mine))
        if mine.measured_t.value is not None:
            blocks.append(_months(context, mine))
    blocks += (_balance(context, *own) for own in analysis.gas_balances.items())
    return ReportSection(context.say("瓦斯实测", "Measured mine gas"), blocks)


def _line(
    context: MonthContext, label: Message, methane: MonthlyFigure, share: MonthlyFigure | None
) -> Row:
    cells: list[Cell] = []
    for month in (context.month, None):
        percent = MarkedFigure.of(share.times(100), month) if share else ABSENT
        cells += context.number(MarkedFigure.of(methane, month)), context.percent(percent)
    return row(label.of(context.language), *cells)


def _table(context: MonthContext, title: str, share: str, rows: list[Row], *notes: str) -> Table:
    say, methane = context.say, context.heading("甲烷", "Methane", "t")
    periods = Cell(say("本月", "This month"), 2), Cell(say("本年累计", "Year so far"), 2)
    header = [row(Cell("", rows=2), *periods), row(methane, share, methane, share)]
    return context.table(title, header, rows, _WIDTHS, notes)


def _against_appraisal(context: MonthContext, mine: MeasuredMethane) -> Table:
    language, blank = context.language, context.number(ABSENT)
    rows = [_line(context, own.name, own.methane_t, own.capture) for own in mine.stations]
    for key in ("measured_t", "appraised_t"):
        rows.append(_line(context, words.AGAINST_APPRAISAL[key], getattr(mine, key), None))
    above = mine.appraisal_above.times(100)
    month, year = (context.change(MarkedFigure.of(above, m), "%") for m in (context.month, None))
    rows.append(row(words.APPRAISAL_ABOVE.of(language), month, blank, year, blank))
    name = mine.name.of(language)
    title = context.say(f"{name}：实测与鉴定值", f"{name}: measured, and by the appraisal")
    note = context.say(
        "两者按各测点都有数据的小时比较。", "The two are compared over the hours that all measured."
    )
    return _table(context, title, words.CAPTURE.of(language), rows, note)


def _months(context: MonthContext, mine: MeasuredMethane) -> ReportChart:
    months, name = context.dossier.so_far.months, mine.name.of(context.language)
    series = [
        ChartSeries(
            words.AGAINST_APPRAISAL[key].of(context.language),
            [MarkedFigure.of(getattr(mine, key), month).figure for month in months],
            colour,
            line=key == "appraised_t",
        )
        for key, colour in (("ventilation_t", BLUE), ("drainage_t", GREEN), ("appraised_t", AMBER))
    ]
    title = context.say(f"{name}：逐月甲烷（t）", f"{name}: methane in each month (t)")
    return ReportChart(title, months, series, stacked=True)


def _balance(context: MonthContext, unit: str, balance: GasBalance) -> Table:
    plan, language = context.dossier.plan, context.language
    rows = [
        _line(context, label, getattr(balance, key), getattr(balance, share) if share else None)
        for key, (label, share) in words.BALANCE.items()
    ]
    rows.append(_line(context, words.CAPTURE, MonthlyFigure(), balance.capture))
    name = site_name(plan) if unit == plan.site else unit
    title = context.say(f"{name}：瓦斯平衡", f"{name}: gas balance")
    share = context.say("占比", "Share")
    return _table(context, title, share, rows, words.BALANCE_NOTE.of(language))
