"""A unit's figures for tables C.3, C.4 and C.6 of the guideline."""

from collections.abc import Callable
from functools import partial
from typing import Literal

from accounting.analysis.energy import GJ_PER_TCE
from accounting.analysis.figures import MonthlyFigure, Wording, derived, less, total
from accounting.analysis.power.fuels import FuelFigures
from accounting.analysis.power.output import UnitOutput
from accounting.methods import generation
from accounting.statement import JsonModel
from monitoring_plans.generating_units import HeatRoute, UnitClass
from monitoring_plans.messages import msg

RatioFormula = Literal["E.1", "E.3", "E.4", "E.5", ""]


class HeatSupplyFigures(JsonModel):
    name: Wording
    route: HeatRoute
    supplied_gj: MonthlyFigure
    returned_gj: MonthlyFigure
    heat_gj: MonthlyFigure
    inputs: dict[str, MonthlyFigure]
    """By key: its masses, and the enthalpy or temperature of each."""


class BiomassFigures(JsonModel):
    name: str
    boiler_efficiency: MonthlyFigure
    boiler_heat_gj: MonthlyFigure
    fossil_heat_gj: MonthlyFigure
    share: MonthlyFigure


class Auxiliary(JsonModel):
    """The figures of annex E, and what they are made from."""

    heat_ratio: MonthlyFigure
    heat_ratio_formula: RatioFormula
    """Empty if the unit supplies no heat, or the plan gives too little for any formula."""
    fuel_unit: str
    fuel_used: MonthlyFigure
    boiler_heat_gj: MonthlyFigure
    turbine_heat_gj: MonthlyFigure
    fuel_per_mwh: MonthlyFigure
    fuel_per_gj: MonthlyFigure
    tco2_per_mwh: MonthlyFigure
    tco2_per_gj: MonthlyFigure
    exported_mwh: MonthlyFigure
    purchased_mwh: MonthlyFigure
    coal_bought_t: MonthlyFigure


class UnitFigures(JsonModel):
    """One unit, or those that are reported together. Shares and factors are in per cent."""

    members: list[str]
    """Empty for an accounting unit that the plan does not list as a generating unit."""
    unit_class: UnitClass | None
    capacity_mw: float | None
    tco2: MonthlyFigure
    generation_mwh: MonthlyFigure
    heat_gj: MonthlyFigure
    running_hours: MonthlyFigure
    member_hours: dict[str, MonthlyFigure]
    load_factor: MonthlyFigure
    heat_supplies: list[HeatSupplyFigures]
    fuels: dict[str, FuelFigures]
    """By source."""
    biomass: BiomassFigures | None
    auxiliary: Auxiliary


def _percent(function: Callable[..., float], *figures: MonthlyFigure) -> MonthlyFigure:
    return derived(function, *figures).times(100)


def unit_figures(output: UnitOutput, fuels: dict[str, FuelFigures]) -> UnitFigures:
    members = list(output.members.values())
    supplies = [
        HeatSupplyFigures(
            name=supply.name,
            route=supply.route,
            supplied_gj=(supplied := output.of(key, "supplied")),
            returned_gj=(returned := output.of(key, "returned")),
            heat_gj=less(supplied, [returned]),
            inputs=output.inputs_of(key),
        )
        for key, supply in output.supplies.items()
    ]
    unit_class = members[0].written.unit_class if members else None
    made = output.of("generation")
    return UnitFigures(
        members=list(output.members),
        unit_class=unit_class,
        capacity_mw=sum(unit.capacity_mw for unit in members) or None,
        tco2=total(fuel.tco2 for fuel in fuels.values()),
        generation_mwh=made,
        heat_gj=total(supply.heat_gj for supply in supplies),
        running_hours=output.of("running_hours"),
        member_hours={name: output.of("running_hours", name) for name in output.members},
        load_factor=_percent(generation.load_factor, made, output.of("capacity_hours")),
        heat_supplies=supplies,
        fuels=fuels,
        biomass=_biomass(output, fuels),
        auxiliary=_AnnexE(output, fuels, supplies, unit_class == "gas").figures(),
    )


def _biomass(output: UnitOutput, fuels: dict[str, FuelFigures]) -> BiomassFigures | None:
    members = output.members.values()
    names = dict.fromkeys(unit.written.biomass for unit in members if unit.written.biomass)
    if not names:
        return None
    made, needed = output.of("boiler_heat"), output.of("fuel_heat")
    fossil = total(fuel.heat_gj for fuel in fuels.values())
    return BiomassFigures(
        name="、".join(names),
        boiler_efficiency=_percent(lambda heat, fuel: heat / fuel, made, needed),
        boiler_heat_gj=made,
        fossil_heat_gj=fossil,
        share=_percent(generation.biomass_share, needed, fossil),
    )


class _AnnexE:
    def __init__(
        self,
        output: UnitOutput,
        fuels: dict[str, FuelFigures],
        supplies: list[HeatSupplyFigures],
        burns_gas: bool,
    ) -> None:
        self._output, self._supplies, self._burns_gas = output, supplies, burns_gas
        self._fuels = list(fuels.values())
        self._fuel_heat = total(fuel.heat_gj for fuel in self._fuels)
        self._coal = self._fuel_heat.times(1 / GJ_PER_TCE)
        self._heat = total(supply.heat_gj for supply in supplies)

    def figures(self) -> Auxiliary:
        output, (formula, ratio) = self._output, self._heat_ratio()
        made, tco2 = output.of("generation"), total(fuel.tco2 for fuel in self._fuels)
        by_volume = self._burns_gas and all(fuel.unit != "t" for fuel in self._fuels)
        used = total(fuel.consumption for fuel in self._fuels) if by_volume else self._coal
        return Auxiliary(
            heat_ratio=ratio.times(100),
            heat_ratio_formula=formula,
            fuel_unit="万Nm3" if by_volume else "tce",
            fuel_used=used,
            boiler_heat_gj=output.of("boiler_heat"),
            turbine_heat_gj=output.of("turbine_heat"),
            fuel_per_mwh=derived(generation.per_mwh, used, ratio, made),
            fuel_per_gj=derived(generation.per_gj, used, ratio, self._heat),
            tco2_per_mwh=derived(generation.per_mwh, tco2, ratio, made),
            tco2_per_gj=derived(generation.per_gj, tco2, ratio, self._heat),
            exported_mwh=self._exported(),
            purchased_mwh=output.of("purchased"),
            coal_bought_t=output.of("coal_bought"),
        )

    def _heat_ratio(self) -> tuple[RatioFormula, MonthlyFigure]:
        output, heat = self._output, self._heat
        ratio_to = partial(derived, generation.heat_ratio, heat)
        from_boiler = any(supply.route == "boiler" for supply in self._supplies)
        if not self._supplies:
            return "", MonthlyFigure.of(dict.fromkeys(output.of("generation").months, 0.0))
        if output.has("turbine_heat") and not from_boiler:
            return "E.3", ratio_to(output.of("turbine_heat"))
        if output.has("boiler_heat"):
            return "E.1" if from_boiler else "E.3", ratio_to(output.of("boiler_heat"))
        if self._burns_gas:
            return "E.5", ratio_to(self._fuel_heat)
        if efficiency := output.efficiency:
            indirect = [own.heat_gj for own in self._supplies if own.route == "indirect"]
            for_heat = derived(
                partial(generation.coal_for_heat, boiler_efficiency=efficiency),
                heat,
                total([heat.times(0), *indirect]),
            )
            return "E.4", derived(generation.heat_ratio, for_heat, self._coal)
        reason = msg("The heat ratio needs the boiler's heat or its efficiency.")
        return "", MonthlyFigure.unknown(heat.months, reason)

    def _exported(self) -> MonthlyFigure:
        output = self._output
        if output.has("exported") or not output.has("station_use"):
            return output.of("exported")
        keys = (key for key in ("generation", "station_use", "purchased") if output.has(key))
        return derived(generation.sent_out, *map(output.of, keys))
