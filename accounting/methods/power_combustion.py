"""Fuel burned in a generating unit, by chapter 6 of the guideline for power facilities."""

from dataclasses import replace

import numpy as np

from accounting import tables
from accounting.formulas.inputs import SourceInputs
from accounting.formulas.keys import Alternative, FuelChoice, Input, OneOf, activity
from accounting.formulas.method import Method
from accounting.formulas.points_as_terms import NORMAL_KELVIN
from accounting.formulas.terms import Calculated, Hourly, Measured, Term, calculated, is_sampled
from accounting.methods import combustion
from accounting.methods.carbon import (
    CARBON_BY_VOLUME,
    OXIDATION,
    carbon_from_composition,
    is_by_volume,
    oxidised,
)
from accounting.methods.combustion import CARBON, CARBON_PER_HEAT, CONSUMPTION, NCV, Fuel
from accounting.methods.fuel_tests import FuelTesting
from accounting.methods.lots import schedule_of
from monitoring_plans.messages import Message, Named, Words, msg
from monitoring_plans.times import Duration

UNCONVENTIONAL_TC_PER_GJ = 0.02858
VOLUME_AT_20C = (NORMAL_KELVIN + 20) / NORMAL_KELVIN
"""Of a gas that fills one cubic metre at 0 °C."""

RECEIVED = activity(
    "received",
    Words("入厂煤接收量", "Coal received"),
    Words(
        "仅用于按批次检测。填写后，可发现没有任何检测结果的批次。",
        "Only for tests by batch. With it, a batch that has no result at all is noticed.",
    ),
    "t",
    default_from=Words("各批次化验结果的批次量", "the weights of the batches' results"),
)
_NCV = NCV.but(
    help=Words(
        "收到基低位发热量。燃煤每日或每批次检测，燃油、燃气每月检测。",
        "The heat of the fuel as received: of coal by the day or batch, of oil and gas monthly.",
    ),
    default_from=Words("燃煤取26.7 GJ/t，燃油、燃气取附录A", "26.7 GJ/t for coal; else annex A"),
)
_OXIDATION = OXIDATION.but(
    help=Words(
        "取自国家温室气体排放因子数据库。燃煤必须填写，并注明来源。",
        "From the national factor database. Coal must give it, with its source.",
    ),
    default_from=Words(
        "燃油、燃气取附录A；燃煤没有缺省值", "annex A for oil and gas; none for coal"
    ),
)
_TESTED = CARBON.but(
    title=Words("实测含碳量", "Carbon content, tested"), shown_as="carbon_content.tested"
)
_AT_0C = CONSUMPTION.in_unit("万Nm3").but(
    title=Words("消耗量（0℃）", "Consumption at 0 °C"), shown_as="consumption.normal"
)
_MEASURED, _BY_COMPOSITION, _AIR_DRIED, _DRY, _ = combustion.CARBON_WAYS.alternatives
_UNTESTED = Alternative(
    Words("未实测：由低位发热量计算", "Not tested: from the calorific value"), (), chosen_by=()
)
CARBON_WAYS = OneOf(
    CARBON.title, (_MEASURED, _BY_COMPOSITION, _AIR_DRIED, _DRY, _UNTESTED), _UNTESTED
)


def carbon_by_heat(ncv: Hourly, per_heat: Hourly, *_received: Hourly) -> Hourly:
    """As-received carbon of a fuel that was not tested for it (formula 3)."""
    return ncv * per_heat


def tested_or_by_heat(ncv: Hourly, per_heat: Hourly, tested: Hourly, *_received: Hourly) -> Hourly:
    return np.where(np.isnan(tested), carbon_by_heat(ncv, per_heat), tested)


def power_combustion(fuel_table: str, cited_as: Words) -> Method:
    """The method, with the guideline's table of fuels and its short title."""
    choice = FuelChoice(
        "fuel",
        Words("燃料品种", "Fuel"),
        Words(
            "只计化石燃料。各种燃煤的缺省值相同。",
            "Only fossil fuels count. All kinds of coal have the same defaults.",
        ),
        table=fuel_table,
        required=True,
        cure=msg("Add fuel: with its name, such as bituminous-coal or 烟煤."),
    )

    def build(source: SourceInputs) -> Term:
        row = source.row(choice)
        if row is None:
            return calculated(oxidised, *map(source.placeholder, (CONSUMPTION, CARBON, _OXIDATION)))
        fuel = Fuel(source, row, row["state"], row["unit"] != "t")
        return _UnitFuel(fuel, row, cited_as).tonnes()

    return Method(
        "fuel-combustion",
        Words("化石燃料燃烧", "Fuel combustion"),
        "consumption × carbon_content × oxidation × 44/12",
        (choice, combustion.CONSUMPTION_WAYS, CARBON_WAYS, _NCV, _OXIDATION, RECEIVED),
        build,
        steps=(_TESTED, _AT_0C),
    )


class _UnitFuel:
    def __init__(self, fuel: Fuel, row: tables.Row, cited_as: Words) -> None:
        self._fuel, self._row, self._cited_as = fuel, row, cited_as
        self._source, self._is_coal = fuel.source, fuel.state == "solid"
        self._at_20c = row["id"] == "natural-gas" and (
            _is_corrected(fuel.source) or self._is_given_at_20c(CONSUMPTION)
        )

    def tonnes(self) -> Term:
        consumption = self._consumption()
        return calculated(oxidised, consumption, self._carbon(consumption), self._oxidation())

    def _is_given_at_20c(self, key: Input) -> bool:
        return bool((given := self._source.hourly_unit(key)) and given.is_at_20c)

    def _factor(self, key: Input, of: str) -> Input:
        """A factor that is given for gas at 20 °C stays so where the consumption is."""
        wanted = key.in_unit(f"{of}/{self._fuel.unit}")
        if self._at_20c and self._is_given_at_20c(key):
            return wanted.but(unit=f"{of}/万m3(20degC)")
        return wanted

    def _clause(self, clause: str) -> Words:
        return Words(self._cited_as.zh + clause, f"{self._cited_as.en} {clause}")

    def _citation(self, clause_for_coal: str) -> Message:
        return self._clause(clause_for_coal) if self._is_coal else tables.citation(self._row)

    def _consumption(self) -> Term:
        fuel, source = self._fuel, self._source
        if fuel.state == "gas" and not fuel.by_volume and is_by_volume(source, CONSUMPTION):
            named = Named(self._row["id"], tables.title(self._row))
            cause = msg("the defaults for {fuel} are for a tonne", fuel=named)
            source.fail(CONSUMPTION, cause, msg("It needs the consumption in {unit}.", unit="t"))
            return source.placeholder(CONSUMPTION)
        if not self._at_20c:
            return combustion.fuel_consumed(fuel)
        wanted = CONSUMPTION.in_unit(fuel.unit)
        return calculated(
            lambda volume: volume * VOLUME_AT_20C,
            source.take(_AT_0C),
            label=wanted.label,
            source=msg("converted to 20 °C ({citation})", citation=self._clause("6.2.3.4")),
        )

    def _checked(self, wanted: Input, *columns: str) -> Input:
        """Coal's defaults are penalties, so a real coal is not compared with them."""
        if self._is_coal:
            usual = (4.0, 35.0) if wanted.name == NCV.name else (0.1, 0.95)
            return wanted.but(usual=usual, weighting="monthly")
        return self._fuel.near_table(wanted, *columns).but(weighting="monthly")

    def _tested(self, carbon: Input) -> Term | None:
        source, way = self._source, self._source.chosen(CARBON_WAYS)
        wanted = carbon.but(title=_TESTED.title, shown_as=_TESTED.shown_as)
        combustion.check_basis(self._fuel)
        if way is _UNTESTED:
            return None
        if way is _MEASURED:
            return source.take(wanted)
        if way is _BY_COMPOSITION:
            found = carbon_from_composition(source, CARBON_BY_VOLUME, count_co2=True)
        else:
            found = combustion.carbon_as_received(self._fuel, way)
        if not isinstance(found, Calculated):
            return found
        function, scale = found.function, 1 / VOLUME_AT_20C if self._at_20c else 1
        return replace(
            found,
            function=lambda *parts: function(*parts) * scale,
            arguments=tuple(map(_by_month, found.arguments)),
            label=wanted.label,
            per_sample=False,
        )

    def _per_heat(self, prescribed: bool) -> Term:
        units = self._source.plan.reported_units.get(self._source.generating_unit or "", {})
        classes = {unit.unit_class for unit in units.values()}
        value = float(self._row["tc_per_gj"])
        if self._is_coal and classes == {"coal-unconventional"}:
            value = UNCONVENTIONAL_TC_PER_GJ
        wanted = CARBON_PER_HEAT.but(prescribed=prescribed)
        return self._source.constant(wanted, value, self._citation("6.2.4.1"))

    def _carbon(self, consumption: Term) -> Term:
        source = self._source
        carbon = self._checked(self._factor(CARBON, "tC"), "ncv_gj_per_unit", "tc_per_gj")
        tested = self._tested(carbon)
        # Beside a tested carbon content, a fixed value that it does not rest on is no default.
        wanted = self._checked(self._factor(_NCV, "GJ"), "ncv_gj_per_unit")
        wanted = wanted.but(prescribed=tested is not None)
        listed, citation = float(self._row["ncv_gj_per_unit"]), self._citation("6.2.3.3")
        ncv = source.take(wanted) if source.has(NCV) else source.constant(wanted, listed, citation)
        arguments = [ncv, self._per_heat(tested is not None), *([tested] if tested else [])]
        samples = [term for part in arguments for term in part.walk() if is_sampled(term)]
        for term in samples:
            self._check_schedule(term)
        by_batch = self._is_coal and any(term.channel.point.irregular for term in samples)
        if by_batch and source.has(RECEIVED):
            arguments.append(source.take(RECEIVED))
        testing = FuelTesting(consumption, self._is_coal, tested is not None, listed, citation)
        return Calculated(
            accumulates=False,
            origin="calculated",
            source=Words(
                "实测值；未实测的按公式（3）", "the tests, or formula 3 where there is none"
            )
            if tested
            else Words("低位发热量 × 单位热值含碳量", "ncv × carbon_per_heat"),
            label=replace(carbon.label, usual=CARBON.usual),
            function=tested_or_by_heat if tested else carbon_by_heat,
            arguments=tuple(arguments),
            linear=False,
            pooling=testing,
        )

    def _check_schedule(self, term: Measured) -> None:
        point, named = term.channel.point, self._source.plan.named_point(term.channel.point_id)
        if point.missing or point.weighting not in (None, "monthly"):
            cause = msg(
                "point {point!r} sets its own weighting or substitute, and the guideline has its "
                "own rules for both",
                point=named,
            )
            self._source.fail(None, cause, msg("Remove them from the point."))
        is_monthly = point.spacing == Duration(months=1)
        if self._is_coal and schedule_of(point) == "monthly" and not is_monthly:
            cause = msg("coal is not tested at the interval of point {point!r}", point=named)
            cure = msg("Give it an interval of 1 day or 1 month, or irregular for batches.")
            self._source.fail(None, cause, cure)

    def _oxidation(self) -> Term:
        source = self._source
        if not self._is_coal:
            citation = msg(
                "{citation}; check it against the national factor database, which 6.2.5 prescribes",
                citation=tables.citation(self._row),
            )
            listed = source.constant(_OXIDATION, float(self._row["oxidation_percent"]), citation)
            return source.take(_OXIDATION, listed)
        if source.has(_OXIDATION):
            return source.take(_OXIDATION)
        cure = msg(
            "Coal has no default oxidation rate. Give the one in the national factor database "
            "(6.2.5), with its source."
        )
        source.require(_OXIDATION, cure)
        return source.placeholder(_OXIDATION)


def _is_corrected(source: SourceInputs) -> bool:
    """Whether the consumption has `conditions`, or is derived from a point that has."""
    seen, names = set(), [str(source.raw(CONSUMPTION))]
    while names:
        if (name := names.pop()) not in seen and (point := source.plan.points.get(name)):
            if point.conditions:
                return True
            seen.add(name)
            names += (*point.add, *point.subtract)
    return False


def _by_month(term: Term) -> Term:
    return replace(term, weighting="monthly") if isinstance(term, Measured) else term
