"""A fuel's figures as formulas over its days and batches: the sheets of clause 11.2 b and c."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from math import isclose

from accounting.analysis.power.fuels import FuelFigures
from accounting.methods.carbon import oxidised
from accounting.methods.combustion import from_air_dried, from_dry
from accounting.methods.fuel_tests import Lot
from accounting.methods.power_combustion import carbon_by_heat
from carbonmeter.reports.display import NOT_APPLICABLE, rounded
from carbonmeter.reports.figures import Figure, cell, mean, total
from carbonmeter.reports.standards.ets_power.series import (
    Annex,
    LiveRow,
    applied,
    on_cells,
    plain,
    reproduced,
)
from carbonmeter.reports.table import Cell, Row, Table, row
from monitoring_plans.messages import Words

NCV, MOISTURE, CARBON = "ncv", "moisture_as_received", "carbon_content"
SUBJECTS = {
    NCV: Words("发热量", "NCV"),
    MOISTURE: Words("水分", "moisture"),
    CARBON: Words("元素碳", "carbon"),
}
_COLUMNS = {
    NCV: (Words("收到基低位发热量", "Heating value, as received"), "GJ/{}", 3),
    MOISTURE: (Words("收到基水分 Mar", "Moisture, as received"), "%", 2),
    "moisture_air_dried": (Words("空气干燥基水分 Mad", "Moisture, air-dried"), "%", 2),
    "carbon_air_dried": (Words("空气干燥基元素碳 Cad", "Carbon, air-dried"), "tC/t", 4),
    "carbon_dry": (Words("干燥基元素碳 Cd", "Carbon, dry"), "tC/t", 4),
    CARBON: (Words("收到基元素碳含量 Car", "Carbon, as received"), "tC/{}", 4),
}
"""By key: its heading, its unit with the fuel's to be filled in, and its decimals."""
_PARTS = ("carbon_air_dried", "carbon_dry", MOISTURE, "moisture_air_dried", NCV)
_STATES = {
    "tested": Words("实测", "Tested"),
    "default": Words("未实测，取缺省值", "Not tested: the default"),
    "awaited": Words("结果未出，暂估；期限{due}", "Awaited, and estimated; due {due}"),
    "carried": Words("当月没有入厂煤，取全年平均值", "No delivery: the year's mean"),
}
_NO_MOISTURE = Words("未实测，取当月其余各日的平均值", "Not tested: the mean of its month")
_SCHEDULES = {
    "daily": Words("每日检测，权重为当日消耗量", "Tested daily, and weighted by the day's fuel"),
    "batch": Words("每批次检测，权重为该批次接收量", "Tested by batch, and weighted by its tonnes"),
    "monthly": Words("每月一个数值，权重为当月消耗量", "One value a month, weighted by its fuel"),
}


@dataclass(frozen=True)
class _Line:
    lot: Lot
    weight: Figure
    value: Figure
    parts: dict[str, Figure]


def _as_shown(key: str, value: float) -> float:
    return value * 100 if _COLUMNS[key][1] == "%" else value


class LiveFuel:
    """Rows A to F of table C.3, for one source."""

    def __init__(self, stated: FuelFigures) -> None:
        self.stated = stated
        self._lines: dict[str, list[_Line]] = {}
        self._means: dict[tuple[str, str | None], Figure] = {}
        self._days: dict[date, Figure] = {}
        self._sums: dict[tuple[str, str], Figure] = {}
        self.carbon_per_heat = LiveRow.of(stated.carbon_per_heat)
        daily = [key for key in SUBJECTS if stated.schedules.get(key) == "daily"]
        for lot in (lot for key in daily for lot in stated.lots[key]):
            self._days.setdefault(lot.day, plain(lot.weight))
        self.consumption = LiveRow.of(stated.consumption, self._burned)
        for key in SUBJECTS:
            if lots := stated.lots.get(key):
                self._lines[key] = [self._line(key, lot) for lot in lots]
                self._average(key)
        burned = self.consumption
        self.ncv = LiveRow.of(stated.ncv, lambda m: self._means.get((NCV, m)), weights=burned)
        self.carbon = LiveRow.of(
            stated.carbon_content,
            lambda month: self._means.get((CARBON, month)),
            applied(carbon_by_heat, self.ncv, self.carbon_per_heat),
            weights=burned,
        )
        self.oxidation = LiveRow.of(stated.oxidation, weights=burned)
        self.tco2 = LiveRow.of(
            stated.tco2,
            lambda m: on_cells(oxidised, burned[m], self.carbon[m], self.oxidation[m] / 100),
        )

    def defaulted(self, key: str) -> list[str]:
        """The months in which some of the fuel has no test of its own."""
        origins = self.stated.origins.get(key, {})
        return [month for month, own in origins.items() if own in ("default", "mixed", "awaited")]

    def _burned(self, month: str | None) -> Figure | None:
        days = [own for day, own in self._days.items() if f"{day:%Y-%m}" == month]
        return total(days) if days else None

    def _line(self, key: str, lot: Lot) -> _Line:
        schedule = self.stated.schedules[key]
        weight = self._days.get(lot.day) if schedule == "daily" else None
        if weight is None or not isclose(weight.value, lot.weight):
            whole = self.consumption[lot.month] if schedule == "monthly" else None
            weight = reproduced(lot.weight, [whole])
        parts = {
            name: reproduced(_as_shown(name, lot.parts[name]), self._candidates(name, lot))
            for name in _PARTS
            if name in lot.parts
        }
        value = reproduced(_as_shown(key, lot.value), self._converted(lot, parts))
        return _Line(lot, weight, value, parts)

    def _candidates(self, key: str, lot: Lot) -> Iterator[Figure | None]:
        """The cells of another sheet from which a lot may have taken a value."""
        span = (lot.day, lot.last_day)
        yield from (
            o.value for o in self._lines.get(key, ()) if (o.lot.day, o.lot.last_day) == span
        )
        yield self._means.get((key, lot.month))

    def _converted(self, lot: Lot, parts: dict[str, Figure]) -> Iterator[Figure]:
        """Formula 3, and either way of formula 2."""
        if NCV in parts:
            yield on_cells(carbon_by_heat, parts[NCV], self.carbon_per_heat[lot.month])
        if {"carbon_air_dried", MOISTURE, "moisture_air_dried"} <= parts.keys():
            moistures = parts[MOISTURE] / 100, parts["moisture_air_dried"] / 100
            yield on_cells(from_air_dried, parts["carbon_air_dried"], *moistures)
        if {"carbon_dry", MOISTURE} <= parts.keys():
            yield on_cells(from_dry, parts["carbon_dry"], parts[MOISTURE] / 100)

    def _by_month(self, key: str) -> dict[str, list[_Line]]:
        found: dict[str, list[_Line]] = {}
        for line in self._lines[key]:
            found.setdefault(line.lot.month, []).append(line)
        return found

    def _average(self, key: str) -> None:
        for month, lines in self._by_month(key).items():
            values, weights = [own.value for own in lines], [own.weight for own in lines]
            self._sums[key, month] = cell(total(weights))
            self._means[key, month] = cell(mean(values, weights)) if lines[1:] else values[0]

    def tables(self, annex: Annex, subject: str) -> dict[str, Table]:
        """One for each parameter that is sampled."""
        return {key: self._table(annex, subject, key) for key in self._lines}

    def _table(self, annex: Annex, subject: str, key: str) -> Table:
        say, language, unit = annex.say, annex.language, self.stated.unit
        keys = [*(p for p in _PARTS if any(p in own.parts for own in self._lines[key])), key]
        rows: list[Row] = []
        for month, lines in self._by_month(key).items():
            rows += (self._row(annex, key, keys, line) for line in lines)
            if lines[1:]:
                label = say(f"{annex.month_name(month)}加权平均", f"Mean of {month}")
                rows.append(
                    row(
                        Cell(label, strong=True),
                        _number(self._sums[key, month], 2, strong=True),
                        *[""] * (len(keys) - 1),
                        _number(self._means[key, month], _COLUMNS[key][2], strong=True),
                        "",
                    )
                )
        header = row(
            say("日期", "Date"),
            annex.in_unit(say("权重", "Weight"), unit),
            *(
                annex.in_unit(_COLUMNS[k][0].of(language), _COLUMNS[k][1].format(unit))
                for k in keys
            ),
            say("取值方式", "Origin"),
        )
        name = say(
            f"{subject} {_COLUMNS[key][0].zh} 加权计算表",
            f"{subject}: weighting of the {SUBJECTS[key].en}",
        )
        note = _SCHEDULES[self.stated.schedules[key]].of(language) + say("。", ".")
        return Table("", name, [header], rows, (15, 14, *[14] * len(keys), 32), [note])

    def _row(self, annex: Annex, key: str, keys: list[str], line: _Line) -> Row:
        lot, shown = line.lot, line.parts | {key: line.value}
        state = _NO_MOISTURE if key == MOISTURE and lot.state != "tested" else _STATES[lot.state]
        cells = row(
            lot.day.isoformat() if lot.day == lot.last_day else lot.month,
            _number(line.weight, 2),
            *(_number(shown[k], _COLUMNS[k][2]) if k in shown else NOT_APPLICABLE for k in keys),
            state.of(annex.language).format(due=lot.due.isoformat()),
        )
        return [replace(own, shaded=lot.state != "tested") for own in cells]


def _number(figure: Figure, decimals: int, strong: bool = False) -> Cell:
    return Cell(rounded(figure.value, decimals), figure=figure, decimals=decimals, strong=strong)
