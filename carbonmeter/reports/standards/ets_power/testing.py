"""Tables C.5 and D.3: who tested each month's carbon and heating value, or which default held."""

from collections.abc import Iterator

from accounting.analysis.power.fuels import FuelFigures
from accounting.plans.binding import BoundSource
from carbonmeter.reports.display import NOT_APPLICABLE, frequency_text, to_fill
from carbonmeter.reports.parameters import COLUMNS, Parameter, described
from carbonmeter.reports.standards.ets_power.series import Annex
from carbonmeter.reports.standards.ets_power.sources import tested_point
from carbonmeter.reports.standards.ets_power.vouchers import item_of
from carbonmeter.reports.table import Cell, Row, row, under
from carbonmeter.reports.vouchers import kept_for, versions_in_month, voucher_in
from monitoring_plans.messages import Words

NAME = Words("元素碳含量和低位发热量的确定方式", "How carbon content and heating value were found")
WIDTHS = (15, 12, 7.5, 12, 11.5, 12.5, 13, 18, 12.5, 12, 13, 15.5)
_PARAMETERS = {
    "carbon": ("carbon_content", Words("元素碳含量", "Carbon content")),
    "ncv": ("ncv", Words("低位发热量", "Heating value")),
}
_NONE = [NOT_APPLICABLE] * 4


def header(annex: Annex) -> list[Row]:
    say = annex.say
    method = say("测定方法标准", "Test method")
    heads = (say("机组", "Unit"), say("参数", "Parameter"), say("月份", "Month"))
    return [
        row(
            *(Cell(own, rows=2) for own in heads),
            Cell(say("自行检测", "Own tests"), 4),
            Cell(say("委托检测", "Outside tests"), 4),
            say("未实测", "Not tested"),
        ),
        row(
            *(say("检测设备", "Equipment"), say("检测频次", "Frequency")),
            *(say("设备校准频次", "Calibration"), method),
            *(say("委托机构名称", "Laboratory"), say("检测报告编号", "Report number")),
            *(say("检测日期", "Day of the test"), method, say("缺省值", "Default")),
        ),
    ]


def rows(annex: Annex) -> Iterator[Row]:
    for unit, figures in (annex.dossier.analysis.generating_units or {}).items():
        for source_id, fuel in figures.fuels.items():
            for what, (_, title) in _PARAMETERS.items():
                months = _months(annex, source_id, fuel, what)
                named = under(title.of(annex.language), months)
                yield from under(annex.subject(unit, source_id, fuel, " "), named)


def _months(annex: Annex, source_id: str, fuel: FuelFigures, what: str) -> list[Row]:
    """A fuel that is never tested has one row for all its months."""
    found = {
        month: _month(annex, source_id, fuel, what, month)
        for month in annex.begun
        if fuel.consumption.months.get(month, 0) != 0
    }
    alike = {tuple(cells) for cells in found.values()}
    untested = all(cells[:-1] == [*_NONE, *_NONE] for cells in found.values())
    if len(found) > 1 and len(alike) == 1 and untested:
        return [row(annex.say("各月", "Each"), *alike.pop())]
    return [
        [*row(annex.month_name(month), *cells[:-1]), _shaded(cells)]
        for month, cells in found.items()
    ]


def _shaded(cells: list[str]) -> Cell:
    return Cell(cells[-1], shaded=cells[-1] != NOT_APPLICABLE)


def _month(annex: Annex, source_id: str, fuel: FuelFigures, what: str, month: str) -> list[str]:
    key = _PARAMETERS[what][0]
    versions = reversed(versions_in_month(annex.dossier.sites, month))
    source = next((own.sources[source_id] for own in versions if source_id in own.sources), None)
    parameter = tested_point(source, what) if source else None
    lots = [lot for lot in fuel.lots.get(key, ()) if lot.month == month]
    on_line = parameter and parameter.point and parameter.point.kind != "sample"
    if parameter and not (lots or on_line):
        return [*_NONE, *_NONE, annex.say("缺数据", "no data")]
    tested = on_line or any(lot.state == "tested" for lot in lots)
    how = _how(annex, source, parameter, what, month) if source and parameter and tested else None
    return [*(how or [*_NONE, *_NONE]), _default(annex, fuel, key, month)]


def _how(
    annex: Annex, source: BoundSource, parameter: Parameter, what: str, month: str
) -> list[str]:
    assert parameter.point
    language, latest = annex.language, annex.plan.points.get(parameter.point_id)

    def text(key: str) -> str:
        texts = (described(point, key) for point in (parameter.point, latest) if point)
        return next(filter(None, texts), "") or to_fill(key, COLUMNS[key], language)

    by = text("instrument.tested_by") if parameter.point.kind == "sample" else "own"
    if by == "own":
        every = frequency_text(parameter.point.spacing, language)
        return [text("instrument"), every, text("calibration"), text("method"), *_NONE]
    if by != "outside":
        return [by, *_NONE[1:], by, *_NONE[1:]]
    kept = kept_for(annex.dossier.vouchers, item_of(what, source.id), month)
    papers = [voucher_in(entry) for entry in kept]
    numbers = "\n".join(own.number for own in papers if own.number)
    days = "\n".join(own.dated.isoformat() for own in papers if own.dated)
    return [
        *_NONE,
        text("instrument.laboratory"),
        numbers or to_fill("voucher", "随存证材料", language),
        days or to_fill("voucher", "随存证材料", language),
        text("method"),
    ]


def _default(annex: Annex, fuel: FuelFigures, key: str, month: str) -> str:
    say, origin = annex.say, fuel.origins[key].get(month)
    lots = [lot for lot in fuel.lots.get(key, ()) if lot.month == month]
    untested = [lot for lot in lots if lot.state == "default"]
    told = []
    if untested or (not lots and origin in ("default", "mixed")):
        if key == "ncv":
            value = untested[0].value if untested else fuel.ncv.months.get(month)
            unit = f"GJ/{fuel.unit}"
        else:
            value, unit = fuel.carbon_per_heat.months.get(month), "tC/GJ"
        told.append(f"{value:.6g} {annex.unit(unit)}" if value else say("缺省值", "The default"))
        if 0 < (count := len(untested)) < len(lots):
            by_day = fuel.schedules[key] == "daily"
            told.append(say(f"（{count}{'天' if by_day else '批'}）", f"({count} of {len(lots)})"))
    if any(lot.state == "awaited" for lot in lots):
        told.append(say("结果未出", "Result awaited"))
    if origin == "given":
        told.append(say("方案给定值", "Given in the plan"))
    return " ".join(told) or NOT_APPLICABLE
