"""The analysis for a reader at a terminal."""

from collections.abc import Iterable, Iterator, Mapping

from accounting.analysis.areas import AreaAnalysis
from accounting.analysis.causes import Causes
from accounting.analysis.change import ChangeAnalysis
from accounting.analysis.figures import NO_MARK, Mark, MonthlyFigure
from accounting.analysis.intensities import Amounts, PerOutput
from accounting.analysis.scopes import Scopes
from accounting.analysis.whole import Analysis
from carbonmeter.cli.output import RightAligned, print_table, say, tonnes
from carbonmeter.cli.showing import TCO2E, short_time
from carbonmeter.cli.showing_mine_gas import show_mine_gas
from carbonmeter.cli.showing_units import show_units
from monitoring_plans.analysis import CURRENCY_UNITS
from monitoring_plans.messages import NOTHING, Message, Verbatim, Words, listed, msg, placed

_MARKS = {
    Mark.PARTIAL: msg("partial"),
    Mark.DOUBTED: msg("in doubt"),
    Mark.PROVISIONAL: msg("provisional"),
    Mark.SUBSTITUTED: Words("含替代值", "substituted"),
    Mark.ESTIMATED: Words("估算", "estimated"),
}
_TCE = RightAligned(Words("吨标准煤", "tce"))
_AREA = Words("区域", "Area")
_UNIT = Words("单位", "Unit")
_UNALLOCATED = Words("未分摊", "Unallocated")


def show_analysis(analysis: Analysis) -> None:
    currency = analysis.cost.currency
    money = RightAligned(Words(f"费用（{CURRENCY_UNITS[currency]}）", f"Cost, {currency}"))
    _energy_and_cost(analysis, money)
    _bands(analysis, money)
    if analysis.areas:
        rows = [*_nested(analysis.areas), (_UNALLOCATED, analysis.unallocated)]
        print_table([_AREA, TCO2E, _TCE, money, NOTHING], ((n, *_amounts(own)) for n, own in rows))
    _intensities(analysis, money)
    _targets(analysis)
    _scopes(analysis.scopes)
    show_mine_gas(analysis)
    show_units(analysis)
    if analysis.change:
        _change(analysis.change)
    places = (analysis.total, *analysis.areas.values(), *analysis.energy.intensity.values())
    figures = [figure for own in places for figure in (own.tco2e, own.tce, own.cost)]
    figures += (target.actual for target in analysis.targets)
    for reason in dict.fromkeys(reason for figure in figures for reason in figure.reasons):
        say(reason)
    for found in analysis.findings:
        say(found.message, "yellow")


def _marks(figures: Iterable[MonthlyFigure]) -> Message:
    found = NO_MARK
    for figure in (figure for figure in figures if figure.value is not None):
        found |= figure.marks
    return listed(_MARKS[mark] for mark in found)


def _amounts(own: Amounts) -> tuple[object, ...]:
    figures = own.tco2e, own.tce, own.cost
    return *(tonnes(figure.value) for figure in figures), _marks(figures)


def _ratio(value: float | None) -> str:
    return "–" if value is None else f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:,.4g}"


def _energy_and_cost(analysis: Analysis, money: RightAligned) -> None:
    rows: list[tuple[object, ...]] = []
    for name, own in analysis.sources.items():
        rule = analysis.energy.coefficients.get(name)
        coefficient = f"{_ratio(rule.value)} {rule.unit}" if rule else None
        rows.append((name, tonnes(own.activity.value), own.unit, coefficient, *_amounts(own)[1:]))
    rows.append((msg("Total"), None, None, None, *_amounts(analysis.total)[1:]))
    if (equivalent := analysis.energy.equivalent_tce).value is not None:
        title = Words("合计（等价值）", "Total, at the equivalent value")
        rows.append((title, None, None, None, tonnes(equivalent.value), None, _marks([equivalent])))
    amount, coefficient_title = Words("实物量", "Amount"), Words("折标系数", "Coefficient")
    headers = RightAligned(amount), _UNIT, coefficient_title
    print_table([msg("Source"), *headers, _TCE, money, NOTHING], rows)
    for name, rule in analysis.energy.coefficients.items():
        say(placed(name, rule.citation), "dim")


def _bands(analysis: Analysis, money: RightAligned) -> None:
    rows: list[tuple[object, ...]] = []
    for name, bands in analysis.cost.bands.items():
        for band, own in bands.items():
            energy, cost = tonnes(own.energy.value), tonnes(own.cost.value)
            rows.append((name, band, energy, own.unit, cost, _marks([own.cost])))
        if round((rest := analysis.cost.outside_bands[name]).value or 0, 2):
            title = Words("时段以外的费用", "Outside the bands")
            rows.append((name, title, None, None, tonnes(rest.value), _marks([rest])))
    if rows:
        titles = Words("时段", "Band"), RightAligned(Words("实物量", "Amount"))
        print_table([msg("Source"), *titles, _UNIT, money, NOTHING], rows)


def _nested(
    areas: Mapping[str, AreaAnalysis], within: str | None = None, depth: int = 0
) -> Iterator[tuple[Message, Amounts]]:
    for name, area in areas.items():
        if area.within == within:
            yield Verbatim("  " * depth + name), area
            yield from _nested(areas, name, depth + 1)


def _intensities(analysis: Analysis, money: RightAligned) -> None:
    places: list[tuple[object, Mapping[str, PerOutput]]] = [
        (Words("全厂", "The site"), analysis.energy.intensity),
        *((name, area.intensity) for name, area in analysis.areas.items()),
    ]
    rows = [
        (
            place,
            product,
            tonnes(own.output.value),
            own.unit,
            *(_ratio(figure.value) for figure in (own.tco2e, own.tce, own.cost)),
            _marks([own.output, own.tco2e, own.tce, own.cost]),
        )
        for place, products in places
        for product, own in products.items()
    ]
    if rows:
        titles = Words("单位产品指标", "For each unit made"), Words("产品", "Product")
        made = RightAligned(Words("产量", "Output"))
        print_table([*titles, made, _UNIT, TCO2E, _TCE, money, NOTHING], rows)


def _targets(analysis: Analysis) -> None:
    verdicts = {True: Words("达到", "met"), False: Words("超出", "MISSED"), None: msg("no figure")}
    rows = [
        (
            own.area,
            own.label,
            _ratio(own.target.value),
            _ratio(own.actual.value),
            own.unit,
            verdicts[own.met],
            listed(own.missed_months),
        )
        for own in analysis.targets
    ]
    if rows:
        figures = RightAligned(Words("目标", "Target")), RightAligned(Words("实际", "Actual"))
        missed = Words("超出的月份", "Months missed")
        print_table([_AREA, NOTHING, *figures, _UNIT, NOTHING, missed], rows)


def _scopes(scopes: Scopes) -> None:
    rows: list[tuple[Message, MonthlyFigure]] = [
        (Words("范围一", "Scope 1"), scopes.scope1_tco2e),
        (Words("范围二（基于位置）", "Scope 2, by location"), scopes.scope2_location_tco2e),
        (Words("范围二（基于市场）", "Scope 2, by market"), scopes.scope2_market_tco2e),
        (Words("按标准核算的总量", "The standard's total"), scopes.standard_tco2e),
        *((item.label, item.tco2e) for item in scopes.reconciliation),
        (
            Words("= 两个范围合计（基于位置）", "= Both scopes, by location"),
            scopes.total_location_tco2e,
        ),
        *((item.label, item.tco2e) for item in scopes.market_reconciliation),
        (
            Words("= 两个范围合计（基于市场）", "= Both scopes, by market"),
            scopes.total_market_tco2e,
        ),
    ]
    title = listed([Words("温室气体核算体系", "GHG Protocol"), scopes.gwp])
    print_table([title, TCO2E, NOTHING], ((n, tonnes(f.value), _marks([f])) for n, f in rows))
    for note in scopes.notes:
        say(note)


def _change(change: ChangeAnalysis) -> None:
    rows: list[tuple[object, Causes]] = [*change.sources.items(), (msg("Total"), change)]
    if len(change.accounting_units) > 1:
        rows += ((placed(msg("Accounting unit"), n), c) for n, c in change.accounting_units.items())
    rows += ((placed(_AREA, name), causes) for name, causes in change.areas.items())
    if change.areas and change.unallocated:
        rows.append((_UNALLOCATED, change.unallocated))
    titles = {
        "before_tco2e": Words("对比期", "Earlier"),
        "after_tco2e": Words("本期", "This period"),
        "tco2e": Words("增减", "Change"),
        "output": Words("产量", "Output"),
        "efficiency": Words("单耗", "Efficiency"),
        "factor": Words("排放因子", "Factor"),
        "other": Words("其他", "Other"),
    }
    start, end = (short_time(own.isoformat()) for own in (change.before.start, change.before.end))
    say(NOTHING)
    say(msg("Against {start} to {end}", start=start, end=end), "bold")
    if change.sources:
        print_table(
            [TCO2E.title, *map(RightAligned, titles.values())],
            ((name, *(tonnes(getattr(causes, key)) for key in titles)) for name, causes in rows),
        )
    for told in filter(None, (change.sentence, change.note)):
        say(told)
