"""A unit's output and auxiliary figures as formulas, and the sheets of clause 11.2 f and i."""

from collections.abc import Iterator
from dataclasses import dataclass

from accounting.analysis.energy import GJ_PER_TCE
from accounting.analysis.figures import MonthlyFigure
from accounting.analysis.power.units import HeatSupplyFigures, UnitFigures
from accounting.methods import generation
from accounting.methods.heat import hot_water_heat, steam_heat
from carbonmeter.reports.figures import Figure, total
from carbonmeter.reports.standards.ets_power.series import Annex, LiveRow, applied, on_cells, summed
from carbonmeter.reports.standards.ets_power.weighting import LiveFuel
from carbonmeter.reports.table import Row, Table, row, under
from monitoring_plans.generating_units import HEAT_ROUTES, HeatSupply
from monitoring_plans.keys import declared_keys

_HEAT_FORMULAS = {
    ("steam", "enthalpy"): steam_heat,
    ("hot_water", "temperature"): hot_water_heat,
}
_RETURN = ("return_water", "return_temperature")
_WIDTHS = (16, 22, 8, *[11] * 12, 13)


@dataclass(frozen=True)
class LiveSupply:
    stated: HeatSupplyFigures
    inputs: dict[str, LiveRow]
    supplied: LiveRow
    returned: LiveRow
    heat: LiveRow

    @classmethod
    def of(cls, stated: HeatSupplyFigures) -> "LiveSupply":
        inputs: dict[str, LiveRow] = {}
        for mass, level in (*_HEAT_FORMULAS, _RETURN):
            if mass in stated.inputs and level in stated.inputs:
                inputs[mass] = LiveRow.of(stated.inputs[mass])
                inputs[level] = LiveRow.of(stated.inputs[level], weights=inputs[mass])
        ways = [
            applied(function, inputs[mass], inputs[level])
            for (mass, level), function in _HEAT_FORMULAS.items()
            if mass in inputs
        ]
        back = [inputs[key] for key in _RETURN if key in inputs]
        supplied = LiveRow.of(stated.supplied_gj, *ways)
        returned = LiveRow.of(stated.returned_gj, *[applied(hot_water_heat, *back)] * bool(back))
        heat = LiveRow.of(stated.heat_gj, lambda m: supplied[m] - returned[m]) if back else supplied
        return cls(stated, inputs, supplied, returned, heat)


class LiveUnit:
    """Rows H to Q of tables C.3 and C.4, and those of C.6."""

    def __init__(self, stated: UnitFigures) -> None:
        self.stated, auxiliary = stated, stated.auxiliary
        self.fuels = {source: LiveFuel(fuel) for source, fuel in stated.fuels.items()}
        self.supplies = [LiveSupply.of(supply) for supply in stated.heat_supplies]
        self.tco2 = LiveRow.of(stated.tco2, summed([fuel.tco2 for fuel in self.fuels.values()]))
        self.generation = made = LiveRow.of(stated.generation_mwh)
        self.heat = heat = LiveRow.of(stated.heat_gj, summed([own.heat for own in self.supplies]))
        self.hours = hours = LiveRow.of(stated.running_hours)
        capacity = stated.capacity_mw or 0
        self.load = LiveRow.ratio(
            stated.load_factor,
            lambda m: on_cells(generation.load_factor, made[m], hours[m] * capacity) * 100,
        )
        self.boiler_heat = LiveRow.of(auxiliary.boiler_heat_gj)
        self.turbine_heat = LiveRow.of(auxiliary.turbine_heat_gj)
        self.fuel_used = used = LiveRow.of(
            auxiliary.fuel_used,
            lambda month: self._fuel_heat(month) / GJ_PER_TCE,
            summed([fuel.consumption for fuel in self.fuels.values()]),
        )
        self.ratio = LiveRow.ratio(auxiliary.heat_ratio, self._ratio)
        self.fuel_per_mwh = self._shared(auxiliary.fuel_per_mwh, used, made)
        self.fuel_per_gj = self._shared(auxiliary.fuel_per_gj, used, heat)
        self.tco2_per_mwh = self._shared(auxiliary.tco2_per_mwh, self.tco2, made)
        self.tco2_per_gj = self._shared(auxiliary.tco2_per_gj, self.tco2, heat)

    def _fuel_heat(self, month: str | None) -> Figure:
        burning = (own for own in self.fuels.values() if own.ncv[month].known)
        return total(own.consumption[month] * own.ncv[month] for own in burning)

    def _ratio(self, month: str | None) -> Figure | None:
        """Formula E.4 rests on the boiler's efficiency in each hour, and has no cell."""
        formula = self.stated.auxiliary.heat_ratio_formula
        if formula in ("", "E.4"):
            return None
        by_turbine = formula == "E.3" and self.turbine_heat[month].known
        whole = (self.turbine_heat if by_turbine else self.boiler_heat)[month]
        whole = self._fuel_heat(month) if formula == "E.5" else whole
        return on_cells(generation.heat_ratio, self.heat[month], whole) * 100

    def _shared(self, stated: MonthlyFigure, amount: LiveRow, output: LiveRow) -> LiveRow:
        function = generation.per_mwh if output is self.generation else generation.per_gj
        return LiveRow.ratio(
            stated, lambda m: on_cells(function, amount[m], self.ratio[m] / 100, output[m])
        )

    def biomass(self) -> tuple[LiveRow, LiveRow, LiveRow, LiveRow]:
        """The boiler's efficiency and heat, the fossil heat, and the share of formula 4."""
        stated, made = self.stated.biomass, self.boiler_heat
        assert stated
        efficiency = LiveRow.of(stated.boiler_efficiency, weights=made)
        fossil = LiveRow.of(stated.fossil_heat_gj, self._fuel_heat)

        def share(month: str | None) -> Figure:
            needed = on_cells(generation.fuel_heat_needed, made[month], efficiency[month] / 100)
            return on_cells(generation.biomass_share, needed, fossil[month]) * 100

        return efficiency, made, fossil, LiveRow.ratio(stated.share, share)


def _line(annex: Annex, label: str, unit: str, series: LiveRow) -> Row:
    return row(label, annex.unit(unit), *annex.cells(series, 2))


def _sheet(annex: Annex, name: str, rows: list[Row], note: str) -> Table | None:
    say = annex.say
    heads = (say("机组", "Unit"), say("参数", "Parameter"), say("单位", "In"))
    header = row(*heads, *annex.month_heads, annex.whole_head)
    return annex.table(name, [header], rows, _WIDTHS, [note]) if rows else None


def _of_supply(annex: Annex, supply: LiveSupply) -> Iterator[Row]:
    say, keys = annex.say, declared_keys(HeatSupply)
    for key, series in supply.inputs.items():
        declared = keys[key].declared
        yield _line(annex, declared.label.of(annex.language), declared.units[0], series)
    if supply.heat is not supply.supplied:
        yield _line(annex, say("供出热量", "Heat sent"), "GJ", supply.supplied)
        yield _line(annex, say("回水热量", "Heat returned"), "GJ", supply.returned)
    yield _line(annex, say("供热量", "Heat supplied"), "GJ", supply.heat)


def heat_table(annex: Annex, units: dict[str, LiveUnit]) -> Table | None:
    rows: list[Row] = []
    for name, unit in units.items():
        for supply in unit.supplies:
            told = [name, supply.stated.name.of(annex.language)]
            # A unit's plain `heat` does not say where it is taken from.
            told += [HEAT_ROUTES[supply.stated.route].of(annex.language)] * bool(supply.inputs)
            rows += under("\n".join(told), list(_of_supply(annex, supply)))
    note = annex.say(
        "蒸汽按公式（7）、热水和回水按公式（8）换算。焓值和温度是按流量加权的平均值。",
        "Steam is converted by formula 7, and hot or returned water by formula 8. An enthalpy or "
        "a temperature is the mean weighted by flow.",
    )
    return _sheet(annex, annex.say("供热量计算表", "Heat supplied"), rows, note)


def auxiliary_table(annex: Annex, units: dict[str, LiveUnit]) -> Table | None:
    say, rows = annex.say, list[Row]()
    for name, unit in units.items():
        used = unit.stated.auxiliary.fuel_unit
        inputs = (
            (say("耗用总标准煤（气）量", "Fuel used"), used, unit.fuel_used),
            (say("锅炉总产热量", "Boiler heat"), "GJ", unit.boiler_heat),
            (say("汽轮机总耗热量", "Heat into the turbine"), "GJ", unit.turbine_heat),
        )
        rows += under(name, [_line(annex, *own) for own in inputs if own[2][None].known])
    note = say(
        f"标准煤量为各燃料消耗量与低位发热量之积的和，除以{GJ_PER_TCE:g} GJ/tce。"
        "附表C.6由这些数按附录E计算。",
        f"Standard coal is the sum of each fuel times its heating value, over {GJ_PER_TCE:g} "
        "GJ/tce. Table C.6 follows from these figures by annex E.",
    )
    return _sheet(annex, say("辅助参数计算表", "Inputs of the auxiliary figures"), rows, note)
