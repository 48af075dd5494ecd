"""The month and the year so far, against the month before, last year and the budget."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from itertools import pairwise

from accounting.analysis.figures import Mark
from accounting.analysis.intensities import SEVERAL_PRODUCTS
from carbonmeter.reports.charts import AMBER, GREEN, GREY, ChartSeries, ReportChart
from carbonmeter.reports.display import rounded
from carbonmeter.reports.figures import Figure, cell
from carbonmeter.reports.marked import ABSENT, MarkedFigure
from carbonmeter.reports.monthly.context import (
    Block,
    MonthContext,
    Periods,
    ReportSection,
    RowChoice,
)
from carbonmeter.reports.monthly.rows import INTENSITIES, MEASURES, MonthRow, MonthRows
from carbonmeter.reports.table import Cell, Row, Table, row
from monitoring_plans.messages import Words, first_few
from monitoring_plans.times import DAY, add_months, to_instant

_MOST_NAMED = 5


@dataclass(frozen=True)
class _Budget:
    """It is spread evenly over the year's days, as on the overview."""

    tco2e: Figure
    year_start: datetime

    @classmethod
    def of(cls, context: MonthContext) -> "_Budget | None":
        start = context.dossier.so_far.start
        tonnes = context.dossier.plan.budget_tco2e(start.year)
        return cls(cell(tonnes), start) if tonnes else None

    def between(self, start: datetime, end: datetime) -> MarkedFigure:
        year = _days(self.year_start, add_months(self.year_start, 12))
        return MarkedFigure(self.tco2e * _days(start, end) / year)


def section(context: MonthContext) -> ReportSection:
    budget = _Budget.of(context)
    blocks: list[Block] = [*headlines(context), _key_figures(context)]
    if context.this.total["tco2e"][None].known:
        blocks.append(_by_month(context, budget))
    if budget:
        blocks.append(_against_budget(context, budget))
    return ReportSection(context.say("本月概要", "Summary"), blocks)


def headlines(context: MonthContext) -> list[str]:
    """What a reader with one minute needs. The mail says the same."""
    emitted, energy, cost = (context.periods(_total(measure)) for measure in MEASURES)
    say, name, dossier = context.say, context.month_name, context.dossier
    budget, (money, scale) = _Budget.of(context), context.money_unit
    tonnes, coal = Words("{}吨CO₂当量", "{} tCO₂e"), Words("{}吨标准煤", "{} tce")
    paid = Words("{}" + money, money.replace(" ", " {} "))
    allowed = [
        budget.between(start, dossier.until) if budget else ABSENT
        for start in (dossier.start, dossier.so_far.start)
    ]
    previous, year_before = Words("上月", "last month"), Words("去年同期", "a year earlier")
    of_budget = Words("同期预算", "the budget for that time")

    def of_month(subject: str, own: Periods, unit: Words, divisor: int = 1) -> str:
        bases = {previous: own.previous, year_before: own.year_before}
        bases |= {of_budget: allowed[0]} if own is emitted else {}
        return _sentence(context, subject, own.month, bases, unit, divisor)

    bases = {year_before: emitted.so_far_before, of_budget: allowed[1]}
    subject = say("本年累计排放", "Emissions in the year so far")
    gap = say("", " ")
    first = [
        of_month(say(f"{name}排放", f"Emissions in {name}"), emitted, tonnes),
        _sentence(context, subject, emitted.so_far, bases, tonnes) * (dossier.start.month > 1),
        _largest(context),
    ]
    second = [
        of_month(say("本月综合能耗", "The month's energy use"), energy, coal)
        * energy.month.applies,
        of_month(say("本月能源费用", "The month's energy cost"), cost, paid, scale)
        * cost.month.figure.known,
        _missed_targets(context),
    ]
    return [text for own in (first, second) if (text := gap.join(filter(None, own)))]


def _largest(context: MonthContext) -> str:
    this, month = context.this, context.month
    if len(this.sources) < 2:
        return ""
    key = max(this.sources, key=lambda key: this.sources[key]["tco2e"][month].or_zero)
    share = this.sources[key]["tco2e"].at(month).percent_of(this.total["tco2e"].at(month)).figure
    if not share.known:
        return ""
    name, percent = this.analysis.sources[key].name.of(context.language), rounded(share.value, 1)
    return context.say(
        f"本月最大的排放源是{name}，占{percent}%。",
        f"The month's largest source was {name}, with {percent}%.",
    )


def _missed_targets(context: MonthContext) -> str:
    analysis, language = context.dossier.so_far, context.language
    # An estimate only repeats an earlier month, so it does not count as a missed target.
    missed = dict.fromkeys(
        outcome.area
        for outcome, _, actual in context.this.targets
        if context.month in outcome.missed_months
        and Mark.PROVISIONAL not in actual.at(context.month).marks
    )
    names: list[object] = [analysis.areas[area].name for area in missed]
    told = first_few(names, _MOST_NAMED).of(language)
    return context.say(
        f"本月有指标未达标的区域：{told}。", f"Areas that missed a target: {told}."
    ) * bool(names)


def _sentence(
    context: MonthContext,
    subject: str,
    own: MarkedFigure,
    bases: dict[Words, MarkedFigure],
    unit: Words,
    divisor: int = 1,
) -> str:
    say, language = context.say, context.language
    if not own.figure.known:
        return say(f"{subject}缺数据。", f"{subject}: no data.")
    decimals = 2 if divisor == 10_000 else 1
    size = unit.of(language).format(rounded(own.figure.value / divisor, decimals))
    parts = [say(f"{subject}{size}", f"{subject} came to {size}")]
    if not own.complete:
        parts[0] += say("（不完整）", " (incomplete)")
    elif Mark.PROVISIONAL in own.marks:
        parts[0] += say("（含暂估）", " (with estimates)")
    for words, base in bases.items():
        if not (change := own.percent_on(base).figure).known:
            continue
        share, name = rounded(abs(change.value), 1), words.of(language)
        if share == "0.0":
            parts.append(say(f"与{name}持平", f"the same as {name}"))
        elif change.value > 0:
            parts.append(say(f"比{name}高{share}%", f"{share}% more than {name}"))
        else:
            parts.append(say(f"比{name}低{share}%", f"{share}% less than {name}"))
    return say("，", ", ").join(parts) + say("。", ".")


def _total(measure: str) -> RowChoice:
    return lambda rows: rows.total[measure]


def _of_product(product: str, measure: str | None) -> RowChoice:
    def choose(rows: MonthRows) -> MonthRow | None:
        found = rows.products.get(product)
        return (found.intensities[measure] if measure else found.output) if found else None

    return choose


def _key_figures(context: MonthContext) -> Table:
    say, language, this = context.say, context.language, context.this

    def line(choose: RowChoice, show: Callable[[MarkedFigure], Cell], label: str, unit: str) -> Row:
        own = context.periods(choose)
        return row(
            context.in_unit(label, unit),
            *(show(own.month), show(own.previous)),
            context.change(own.month.percent_on(own.previous), "%"),
            show(own.year_before),
            context.change(own.month.percent_on(own.year_before), "%"),
            *(show(own.so_far), show(own.so_far_before)),
            context.change(own.so_far.percent_on(own.so_far_before), "%"),
        )

    def lines() -> Iterator[Row]:
        labels = {key: words.of(language) for key, words in MEASURES.items()}
        yield line(_total("tco2e"), context.number, labels["tco2e"], "tCO2e")
        if this.total["tce"].stated.months:
            yield line(_total("tce"), context.number, labels["tce"], "tce")
        if this.equivalent[None].known:
            label = this.equivalent.label.of(language)
            yield line(lambda rows: rows.equivalent, context.number, label, "tce")
        if this.total["cost"].stated.months:
            yield line(_total("cost"), context.money, labels["cost"], context.money_unit[0])
        fitted = partial(context.number, decimals=None)
        for key, product in this.products.items():
            yield line(
                _of_product(key, None), fitted, product.name.of(language), product.output.unit
            )
            for measure, own in product.intensities.items():
                if own.stated.months and this.total[measure][None].known:
                    label = "　" + INTENSITIES[measure].of(language)
                    yield line(_of_product(key, measure), fitted, label, own.unit)

    month, year = say("本月", "This month"), say("本年累计", "Year so far")
    before, change = say("去年同期", "Last year"), say("同比", "Change")
    header = [
        row(Cell(say("指标", "Figure"), rows=2), Cell(month, 5), Cell(year, 3)),
        row(
            *(say("本月", "Actual"), say("上月", "Last month"), say("环比", "Change")),
            *(before, change, say("今年", "Actual"), before, change),
        ),
    ]
    widths = (29, 11, 11, 11, 11, 11, 12, 12, 11)
    return context.table(
        say("主要指标", "Key figures"), header, list(lines()), widths, list(_notes(context))
    )


def _notes(context: MonthContext) -> Iterator[str]:
    say, products = context.say, context.this.products.values()
    if context.dossier.running:
        yield say(
            "本月尚未结束，上月、去年同期和预算都只计到同一时刻。",
            "The month is not over, so last month, last year and the budget count up to the "
            "same moment.",
        )
    if context.last_year is None:
        yield say("去年同期没有数据。", "There are no data for the same time last year.")
    if not products:
        yield say(
            "监测计划未指定产品产量，因此没有排放强度和单位能耗。",
            "The plan names no product, so there are no intensities.",
        )
    elif not any(own.intensities["tco2e"].stated.months for own in products):
        yield SEVERAL_PRODUCTS.of(context.language)


def _against_budget(context: MonthContext, budget: _Budget) -> Table:
    say, dossier, emitted = context.say, context.dossier, context.periods(_total("tco2e"))
    lines = (
        (say("本月", "This month"), budget.between(dossier.start, dossier.until), emitted.month),
        (
            say("本年累计", "Year so far"),
            budget.between(budget.year_start, dossier.until),
            emitted.so_far,
        ),
        (say("全年", "Whole year"), MarkedFigure(budget.tco2e), emitted.so_far),
    )
    rows = [
        row(
            *(label, context.number(allowed), context.number(actual)),
            *(context.change(actual.minus(allowed)), context.percent(actual.percent_of(allowed))),
        )
        for label, allowed, actual in lines
    ]
    header = row(
        *(say("时段", "Period"), say("预算", "Budget"), say("已排放", "Emitted")),
        *(say("差额", "Difference"), say("已用比例", "Used")),
    )
    note = say("全年预算按天数均摊到各月。", "The year's budget is spread evenly over its days.")
    title = context.in_unit(say("预算执行情况", "Against the budget"), "tCO2e")
    return context.table(title, [header], rows, (27, 22, 22, 22, 22), [note])


def _by_month(context: MonthContext, budget: _Budget | None) -> ReportChart:
    say, first = context.say, context.dossier.so_far.start
    starts = [add_months(first, step) for step in range(13)]

    def bars(rows: MonthRows, colour: str) -> ChartSeries:
        # A partial month would pass for a low one.
        marked = [rows.total["tco2e"].at(month) for month in rows.analysis.months]
        figures = [(own if own.complete else ABSENT).figure for own in marked]
        year = rows.analysis.start.year
        return ChartSeries(
            say(f"{year}年", str(year)), [*figures, *[ABSENT.figure] * 12][:12], colour
        )

    series = [bars(context.last_year, GREY)] if context.last_year else []
    series.append(bars(context.this, GREEN))
    if budget:
        allowed = [budget.between(*own).figure for own in pairwise(starts)]
        series.append(ChartSeries(say("预算", "Budget"), allowed, AMBER, line=True))
    names = [context.short_month(own.month) for own in starts[:12]]
    title = context.in_unit(say("逐月排放量", "Emissions by month"), "tCO2e")
    if not context.this.total["tco2e"].stated.complete:
        title += say("，不完整的月份未画出", ", without the incomplete ones")
    return ReportChart(title, names, series)


def _days(start: datetime, end: datetime) -> float:
    return (to_instant(end) - to_instant(start)) / DAY
