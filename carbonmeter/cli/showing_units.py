"""Generating units, their missing tests and their allowances, for a reader at a terminal."""

from accounting.analysis.power.allowances import Allowances, Position
from accounting.analysis.power.missing_tests import MissingTests
from accounting.analysis.whole import Analysis
from carbonmeter.cli.output import RightAligned, print_table, say, tonnes
from carbonmeter.vocabulary import input_name
from monitoring_plans.analysis import CURRENCY_UNITS
from monitoring_plans.messages import NOTHING, Words, msg, placed

_UNIT = Words("机组", "Unit")
_STATES = {
    "awaited": Words("尚在期限内", "still in time"),
    "default": Words("已取缺省值", "default"),
}


def show_units(analysis: Analysis) -> None:
    if not (analysis.generating_units and analysis.missing_tests and analysis.allowances):
        return
    titles = {
        "tco2": Words("排放量（tCO2）", "tCO2"),
        "generation_mwh": Words("发电量（MWh）", "MWh"),
        "heat_gj": Words("供热量（GJ）", "Heat, GJ"),
        "running_hours": Words("运行小时数", "Running hours"),
        "load_factor": Words("负荷系数（%）", "Load factor, %"),
    }
    rows = (
        (name, *(tonnes(getattr(unit, key).value) for key in titles))
        for name, unit in analysis.generating_units.items()
    )
    print_table([_UNIT, *map(RightAligned, titles.values())], rows)
    currency = analysis.cost.currency
    money = Words(CURRENCY_UNITS[currency], currency)
    _missing_tests(analysis.missing_tests, money)
    _allowances(analysis.allowances, money)


def _whole(value: float | None) -> str:
    return "–" if value is None else f"{value:,.0f}"


def _missing_tests(missing: MissingTests, money: Words) -> None:
    rows = [
        (
            test.source,
            Words(input_name(test.parameter, "zh"), test.parameter),
            test.month,
            str(test.count),
            str(test.due),
            _STATES[test.state],
            _whole(test.tco2),
            _whole(test.cost),
        )
        for test in missing.tests
    ]
    if rows:
        what = Words("缺少的检测", "Missing test"), Words("月份", "Month")
        count, added = Words("个数", "Count"), Words("多计（tCO2）", "Adds, tCO2")
        when = RightAligned(count), Words("期限", "Due"), NOTHING
        print_table([msg("Source"), *what, *when, RightAligned(added), RightAligned(money)], rows)


def _allowances(allowances: Allowances, money: Words) -> None:
    if allowances.reason:
        say(allowances.reason, "yellow")
    if any(own is not None for own in allowances.units.values()):
        _position(Words("配额（估算）", "Allowances, estimated"), allowances, money)
    if allowances.year_end:
        title = Words("按平均速率推算到年末", "At year-end, at the mean rate")
        _position(title, allowances.year_end, money)


def _position(title: Words, position: Position, money: Words) -> None:
    rows: list[tuple[object, ...]] = [
        (name, _whole(own.allowance_t), _whole(own.emissions_t), None, None)
        for name, own in position.details.items()
    ]
    if position.top_up_t:
        label = Words("缺口率上限补发", "Made up to 80 %")
        rows.append((label, _whole(position.top_up_t), None, None, None))
    whole = position.total_t, position.emissions_t, position.balance_t, position.balance_value
    rows.append((msg("Total"), *map(_whole, whole)))
    columns = (
        Words("配额", "Allowance"),
        Words("排放量", "Emissions"),
        Words("盈缺", "Balance"),
        money,
    )
    print_table([title, *map(RightAligned, columns)], rows)
    for name, own in position.details.items():
        if own.reason and own.allowance_t is not None:
            say(placed(name, own.reason), "dim")
