"""The analysis as one long table, for a spreadsheet's pivot tables and for SQL."""

from collections.abc import Iterator, Mapping
from itertools import chain
from typing import NamedTuple

from accounting.analysis.figures import MonthlyFigure
from accounting.analysis.intensities import Amounts, PerOutput
from accounting.analysis.power.units import UnitFigures
from accounting.analysis.whole import Analysis
from carbonmeter.vocabulary import mine_gas
from monitoring_plans.analysis import CURRENCY_UNITS, AreaTargets
from monitoring_plans.keys import declared_keys
from monitoring_plans.messages import Message, Verbatim, Words

LEVELS = {
    "site": Words("全厂", "site"),
    "accounting_unit": Words("核算单元", "accounting_unit"),
    "member": Words("成员", "member"),
    "transfers": Words("内部交易抵消", "transfers"),
    "source": Words("排放源", "source"),
    "area": Words("区域", "area"),
    "inner_area": Words("下级区域", "inner_area"),
    "unallocated": Words("未分摊", "unallocated"),
    "generating_unit": Words("机组", "generating_unit"),
    "mine": Words("矿井", "mine"),
    "gas_balance": Words("瓦斯平衡", "gas_balance"),
}
_OF_A_UNIT = {
    "generation_mwh": ("发电量", "MWh"),
    "heat_gj": ("供热量", "GJ"),
    "running_hours": ("运行小时数", "h"),
    "load_factor": ("负荷（出力）系数", "%"),
}
_OF_A_FUEL = {
    "consumption": ("燃料消耗量", "{}"),
    "carbon_content": ("收到基元素碳含量", "tC/{}"),
    "ncv": ("低位发热量", "GJ/{}"),
    "oxidation": ("碳氧化率", "%"),
}
_OF_A_MINE = {key: (label.zh, "tCH4") for key, label in mine_gas.AGAINST_APPRAISAL.items()}
_OF_A_BALANCE = {key: (label.zh, "tCH4") for key, (label, _) in mine_gas.BALANCE.items()}
"""These four are by attribute: the Chinese name and the unit."""
FIGURES = {
    **{key: zh for key, (zh, _) in (_OF_A_UNIT | _OF_A_FUEL | _OF_A_MINE | _OF_A_BALANCE).items()},
    "biomass_share": "生物质热量占比",
    "capture": mine_gas.CAPTURE.zh,
    "emissions": "排放量",
    "energy": "综合能耗",
    "cost": "费用",
    "energy_equivalent": "综合能耗（等价值）",
    "scope1": "范围一",
    "scope2_location": "范围二（基于位置）",
    "scope2_market": "范围二（基于市场）",
    "activity": "活动数据",
    "band_energy": "分时段用量",
    "band_cost": "分时段费用",
    "outside_bands": "时段以外的费用",
    "emissions_by_source": "分排放源的排放量",
    "energy_by_source": "分排放源的能耗",
    "cost_by_source": "分排放源的费用",
    "output": "产量或产值",
    "emissions_per_output": "单位产品排放",
    "energy_per_output": "单位产品能耗",
    "cost_per_output": "单位产品费用",
    **{f"target_{key}": own.declared.label.zh for key, own in declared_keys(AreaTargets).items()},
}
"""With their Chinese names."""
_TCO2E = "tCO2e"


class NamedId(NamedTuple):
    id: str = ""
    name: Message = Verbatim("")


class AnalysisRow(NamedTuple):
    level: str
    subject: NamedId
    figure: str
    item: NamedId
    """The band, product or source that the figure is for, if any."""
    values: MonthlyFigure
    unit: str


_Figure = tuple[str, NamedId, MonthlyFigure, str]
_NO_ITEM = NamedId()


def analysis_rows(analysis: Analysis) -> Iterator[AnalysisRow]:
    """A figure that does not apply, such as a refrigerant's energy, has no row."""
    for level, subject, figures in _Tables(analysis).subjects():
        for figure, item, values, unit in figures:
            if values.months:
                yield AnalysisRow(level, subject, figure, item, values, unit)


def _attributes(owner: object, figures: Mapping[str, tuple[str, str]]) -> Iterator[_Figure]:
    return ((key, _NO_ITEM, getattr(owner, key), unit) for key, (_, unit) in figures.items())


class _Tables:
    def __init__(self, analysis: Analysis) -> None:
        self._analysis, self._money = analysis, CURRENCY_UNITS[analysis.cost.currency]

    def subjects(self) -> Iterator[tuple[str, NamedId, Iterator[_Figure]]]:
        analysis = self._analysis
        yield "site", NamedId(), self._site()
        for name, amounts in analysis.accounting_units.items():
            if name != analysis.statement.site or analysis.members:
                yield "accounting_unit", NamedId(name, Verbatim(name)), self._amounts(amounts)
        for name, amounts in (analysis.members or {}).items():
            stated = (analysis.statement.members or {}).get(name)
            called = Verbatim(stated.name if stated else name)
            yield "member", NamedId(name, called), self._amounts(amounts)
        if analysis.transfers:
            yield "transfers", NamedId(), self._amounts(analysis.transfers)
        for name, source in analysis.sources.items():
            yield "source", NamedId(name, source.name), self._source(name)
        for name, area in analysis.areas.items():
            yield (
                "inner_area" if area.within else "area",
                NamedId(name, area.name),
                self._area(name),
            )
        if analysis.areas:
            rest = analysis.unallocated
            yield "unallocated", NamedId(), self._shares(rest, rest.sources)
        for name, unit in (analysis.generating_units or {}).items():
            yield "generating_unit", NamedId(name, Verbatim(name)), self._generating_unit(unit)
        for name, mine in (analysis.methane or {}).items():
            yield "mine", NamedId(name, mine.name), _attributes(mine, _OF_A_MINE)
        for name, balance in (analysis.gas_balances or {}).items():
            capture = ("capture", _NO_ITEM, balance.capture.times(100), "%")
            figures = chain(_attributes(balance, _OF_A_BALANCE), [capture])
            yield "gas_balance", NamedId(name, Verbatim(name)), figures

    def _generating_unit(self, unit: UnitFigures) -> Iterator[_Figure]:
        yield "emissions", _NO_ITEM, unit.tco2, _TCO2E
        yield from _attributes(unit, _OF_A_UNIT)
        if unit.biomass:
            yield "biomass_share", _NO_ITEM, unit.biomass.share, "%"
        for name, fuel in unit.fuels.items():
            item = NamedId(name, self._analysis.sources[name].name)
            for key, _, values, per in _attributes(fuel, _OF_A_FUEL):
                yield key, item, values, per.format(fuel.unit)

    def _amounts(
        self, amounts: Amounts, suffix: str = "", item: NamedId = _NO_ITEM, per: str = ""
    ) -> Iterator[_Figure]:
        yield f"emissions{suffix}", item, amounts.tco2e, _TCO2E + per
        yield f"energy{suffix}", item, amounts.tce, f"tce{per}"
        yield f"cost{suffix}", item, amounts.cost, self._money + per

    def _shares(self, whole: Amounts, sources: Mapping[str, Amounts]) -> Iterator[_Figure]:
        yield from self._amounts(whole)
        for name, part in sources.items():
            item = NamedId(name, self._analysis.sources[name].name)
            yield from self._amounts(part, "_by_source", item)

    def _intensities(self, products: Mapping[str, PerOutput]) -> Iterator[_Figure]:
        for name, own in products.items():
            yield "output", NamedId(name, own.name), own.output, own.unit
            yield from self._amounts(own, "_per_output", NamedId(name, own.name), f"/{own.unit}")

    def _site(self) -> Iterator[_Figure]:
        energy, scopes = self._analysis.energy, self._analysis.scopes
        yield from self._amounts(self._analysis.total)
        yield "energy_equivalent", _NO_ITEM, energy.equivalent_tce, "tce"
        for key in ("scope1", "scope2_location", "scope2_market"):
            yield key, _NO_ITEM, getattr(scopes, f"{key}_tco2e"), _TCO2E
        yield from self._intensities(energy.intensity)

    def _source(self, name: str) -> Iterator[_Figure]:
        source, cost = self._analysis.sources[name], self._analysis.cost
        yield from self._amounts(source)
        yield "activity", _NO_ITEM, source.activity, source.unit or ""
        for key in ("scope1", "scope2_location", "scope2_market"):
            if figure := getattr(self._analysis.scopes, key).get(name):
                yield key, _NO_ITEM, figure, _TCO2E
        for band, own in cost.bands.get(name, {}).items():
            yield "band_energy", NamedId(band, Verbatim(band)), own.energy, own.unit
            yield "band_cost", NamedId(band, Verbatim(band)), own.cost, self._money
        if name in cost.outside_bands:
            yield "outside_bands", _NO_ITEM, cost.outside_bands[name], self._money

    def _area(self, name: str) -> Iterator[_Figure]:
        area = self._analysis.areas[name]
        yield from self._shares(area, area.sources)
        yield from self._intensities(area.intensity)
        for own in self._analysis.targets:
            if own.area == name:
                product = area.intensity.get(own.product or "")
                item = NamedId(own.product or "", product.name) if product else _NO_ITEM
                yield f"target_{own.key}", item, own.target, own.unit
