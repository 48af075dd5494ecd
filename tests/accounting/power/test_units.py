"""Formulas 4 to 10 and E.1 to E.15 of the guideline, by hand, and what a unit is refused for."""

import pytest
from pytest import approx

from accounting import InputError, PlanError
from tests.support.power_units import UNIT, analysed, days, january, points, station
from tests.support.statements import hourly, plan

# 1,000 t at 29.3076 GJ/t is 1,000 tce, and 0.5 tC/t gives 1,815 tCO2.
COAL = (
    "fuel: coal, consumption: 1000 t/month, ncv: 29.3076 GJ/t, carbon_content: 0.5 tC/t, "
    "oxidation: 99 %"
)
MADE = f"{UNIT}, generation: 2000 MWh/month"
LEDGERS = points(made="amount MWh 1 month", ran="amount h 1 month")
METERED = f"{UNIT}, generation: made, running_hours: ran"


def unit(keys, source=COAL, written=MADE):
    return analysed(station(source, unit=f"{written}, {keys}")).generating_units["u"]


def test_formula_4():
    biomass = unit("biomass: 污泥, boiler: {heat: 28800 GJ/month, efficiency: 90 %}").biomass
    assert biomass.share.value == approx(8.41375)  # (32,000 − 29,307.6) / 32,000
    assert biomass.boiler_efficiency.value == approx(90)


def test_formulas_5_to_8_with_return_water():
    found = unit(
        "heat: 100 GJ/month, heat_supplies: {"
        "a: {route: boiler, steam: 1000 t/month, enthalpy: 2800 kJ/kg, "
        "return_water: 500 t/month, return_temperature: 60 degC}, "
        "b: {route: indirect, hot_water: 2000 t/month, temperature: 95 degC}}"
    )
    _, steam, water = found.heat_supplies
    assert steam.supplied_gj.value == approx(2716.26)  # 1,000 × (2,800 − 83.74) / 1,000
    assert steam.returned_gj.value == approx(83.736)  # 500 × 40 × 4.1868 / 1,000
    assert water.heat_gj.value == approx(628.02)  # 2,000 × 75 × 4.1868 / 1,000
    assert found.heat_gj.value == approx(3360.544)
    assert {key: own.value for key, own in steam.inputs.items()} == approx(
        {"steam": 1000, "enthalpy": 2800, "return_water": 500, "return_temperature": 60}
    )


def test_formulas_9_and_10_for_units_reported_together():
    one = "class: coal-up-to-300, reported_as: 合并, capacity: {} MW, generation: {} MWh/month"
    units = (
        f"generating_units:\n  a: {{{one.format(100, 40000)}, running_hours: 600 h/month}}\n"
        f"  b: {{{one.format(50, 5000)}, running_hours: 300 h/month}}\n"
    )
    found = analysed(station(f"{COAL}, accounting_unit: b", unit="", more=units))
    (joint,) = found.generating_units.values()
    assert joint.running_hours.value == approx(500)  # (60,000 + 15,000) / 150
    assert joint.load_factor.value == approx(60)  # 45,000 / 75,000
    assert found.statement.accounting_units == {"合并": approx(1815)}
    assert found.allowances.units == {"合并": 35932}  # 45,000 × 0.7985 = 35,932.5


STEAM = (
    "main_steam: 10000 t/month, main_steam_enthalpy: 3400 kJ/kg, feed_water_enthalpy: 1000 kJ/kg"
)
REHEAT = "feed_water: 10100 t/month, reheat_steam: 2200 t/month, reheat_enthalpy_rise: 500 kJ/kg"


@pytest.mark.parametrize(
    ("route", "keys", "formula", "percent"),
    [
        # E.2: (34,000,000 − 10,100,000 + 1,100,000) / 1,000 = 25,000 GJ
        ("boiler", f"boiler: {{{STEAM}, {REHEAT}}}, turbine_heat: 1 GJ/month", "E.1", 24),
        ("turbine", f"boiler: {{{STEAM}}}", "E.3", 25),  # 6,000 / 24,000
        ("turbine", "turbine_heat: 20000 GJ/month", "E.3", 30),
        # E.9: 0.03412 / (0.9 × 0.99) = 0.0382941 tce/GJ, or 0.0403095 with an exchanger
        ("turbine", "boiler: {efficiency: 90 %}", "E.4", 22.976431),
        ("indirect", "boiler: {efficiency: 90 %}", "E.4", 24.185717),
        ("turbine", "purchased: 1 MWh/month", "", None),
    ],
)
def test_the_heat_ratio(route, keys, formula, percent):
    found = unit(f"heat_supplies: {{a: {{route: {route}, heat: 6000 GJ/month}}}}, {keys}").auxiliary
    assert (found.heat_ratio_formula, found.heat_ratio.value) == (formula, approx(percent))


def test_formulas_e5_and_e6():
    gas = "fuel: natural-gas, consumption: 100 万Nm3/month, ncv: 350 GJ/万Nm3"
    written = "class: gas, capacity: 60 MW, generation: 4000 MWh/month"
    found = unit("heat: 7000 GJ/month", gas, written).auxiliary
    assert (found.heat_ratio_formula, found.heat_ratio.value) == ("E.5", approx(20))
    assert (found.fuel_unit, found.fuel_per_mwh.value) == ("万Nm3", approx(0.02))


def test_formulas_e7_e8_and_e11_to_e15():
    keys = "station_use: 150 MWh/month, purchased: 20 MWh/month"
    found = unit(f"heat: 6000 GJ/month, turbine_heat: 20000 GJ/month, {keys}").auxiliary
    assert found.fuel_per_mwh.value == approx(0.35)  # 0.7 × 1,000 / 2,000
    assert found.fuel_per_gj.value == approx(0.05)  # 0.3 × 1,000 / 6,000
    assert found.tco2_per_mwh.value == approx(0.63525)  # 1,270.5 / 2,000
    assert found.tco2_per_gj.value == approx(0.09075)  # 544.5 / 6,000
    assert found.exported_mwh.value == approx(1870)


def test_formulas_e9_and_e10():
    found = unit("heat: 6000 GJ/month, boiler: {efficiency: 90 %}").auxiliary
    assert found.fuel_per_gj.value == approx(0.03829405)
    assert found.fuel_per_mwh.value == approx(0.38511785)  # (1,000 − 229.7643) / 2,000


@pytest.mark.parametrize(
    ("written", "source", "english", "chinese"),
    [
        ("capacity: 135 MW", COAL, "generating_units.u.class", "u：机组类别"),
        ("class: gas", COAL, "generating_units.u.capacity", "u：装机容量"),
        ("class: gas, capacity: 135 MWh", COAL, "not the capacity", "不是机组的装机容量"),
        (UNIT, COAL.partition(", oxidation")[0], "sources.s.oxidation", "碳氧化率没有缺省值"),
        (UNIT, f"{COAL}, accounting_unit: v", "no generating unit 'v'", "没有名为"),
        (UNIT, f"{COAL}, received: 1 t/month", "received: it has no effect", "入厂煤接收量"),
        (UNIT, COAL.replace("coal", "秸秆"), "not in the standard's table", "燃料品种"),
        (f"{UNIT}, running_hours: 800 h/month", COAL, "800 running hours", "运行小时数为 800"),
        (f"{UNIT}, generation: 200 MW", COAL, "above the capacity", "超出机组"),
        (f"{UNIT}, generation: nowhere", COAL, "no point 'nowhere'", "u：发电量"),
        (f"{UNIT}, biomass: 污泥", COAL, "boiler.efficiency", "生物质热量占比"),
        (f"{UNIT}, benchmarks: {{2027: {{power: 790 tCO2/MWh}}}}", COAL, "0 to 3", "发电基准值"),
        (
            f"{UNIT}, heat_supplies: {{a: {{heat: 1 GJ/month, return_water: 1 t/month}}}}",
            COAL,
            "heat_supplies.a.return_temperature",
            "回水温度",
        ),
    ],
)
def test_a_faulty_plan_is_refused_by_name(written, source, english, chinese):
    with pytest.raises(PlanError) as refused:
        station(source, unit=written)
    assert english in str(refused.value)
    assert chinese in refused.value.message.of("zh")
    assert len(refused.value.problems) <= 2


def test_other_standards_take_no_units_and_a_price_must_be_one():
    with pytest.raises(PlanError, match="other-industry has no generating units"):
        plan("", more=f"generating_units: {{u: {{{UNIT}}}}}")
    with pytest.raises(PlanError, match="not a price for a tonne"):
        station(COAL, more="analysis: {carbon_price: 80 USD/t}")


@pytest.mark.parametrize(
    ("made", "ran", "cause"),
    [
        (1000, 745, "'ran', 2026-01-01.*745 running hours of unit 'u' are more than the 744"),
        (74_401, 744, "'made'.*above the capacity of unit 'u': 100 MW gives 74,400 MWh"),
        (34_000, 300, "'made'.*100 MW gives 30,000 MWh in 300 hours"),
        (-1, 300, "impossible"),
    ],
)
def test_impossible_output_is_refused_by_name(made, ran, cause):
    with pytest.raises(InputError, match=cause):
        analysed(station(COAL, LEDGERS, METERED), january(made=made, ran=ran))


def test_a_full_month_is_possible_and_a_meter_above_it_gives_no_allowance():
    full = analysed(station(COAL, LEDGERS, METERED), january(made=74_400, ran=744))
    assert full.generating_units["u"].load_factor.value == approx(100)
    register = LEDGERS.replace("amount", "counter", 1)
    readings = january(made=0, ran=744) + days("made", {1: 90_000}, "2026-02")
    found = analysed(station(COAL, register, METERED), readings)
    assert {own.code for own in found.findings} == {"beyond-the-unit", "unit-to-check"}
    assert found.allowances.total_t is None
    assert "above the capacity" in str(found.allowances.reason)


def test_a_gap_in_metered_output_earns_no_more_than_the_low_level():
    meter = "made: {kind: rate, unit: MW, every: 1 h, hold: 1 h}"
    levels = [None if 300 <= n < 310 else 90 if n % 24 < 6 else 60 for n in range(744)]
    plan = station(COAL, meter, f"{UNIT}, generation: made")
    found = analysed(plan, hourly("made", levels), "2025-03-01", "2025-04-01")
    made = found.generating_units["u"].generation_mwh
    assert made.value == approx(sum(filter(None, levels)) + 10 * 60)


def two_boilers(second):
    both = f"{UNIT}, reported_as: 合并"
    first = "biomass: 秸秆, boiler: {heat: 18000 GJ/month, efficiency: 90 %}"
    units = f"generating_units: {{a: {{{both}, {first}}}, b: {{{both}, boiler: {{{second}}}}}}}"
    return station(f"{COAL}, accounting_unit: a", unit="", more=units)


def test_biomass_in_units_reported_together_needs_every_boiler():
    for given, lacking in (("efficiency: 80 %", "heat"), ("heat: 9600 GJ/month", "efficiency")):
        with pytest.raises(PlanError, match=f"generating_units.b.boiler.{lacking}"):
            two_boilers(given)
    found = analysed(two_boilers("heat: 9600 GJ/month, efficiency: 80 %")).generating_units["合并"]
    # 18,000 / 0.9 + 9,600 / 0.8 = 32,000 GJ
    assert found.biomass.share.value == approx(8.41375)
    assert found.biomass.boiler_efficiency.value == approx(86.25)
    shared = analysed(two_boilers("heat: 0 GJ, efficiency: 90 %")).generating_units["合并"]
    assert shared.biomass.boiler_heat_gj.value == approx(18_000)


WORKS_GAS = "fuel: blast-furnace-gas, consumption: 900 万Nm3/month"


@pytest.mark.parametrize(
    ("written", "source", "told"),
    [
        (MADE, COAL, ""),
        (MADE.replace("2000", "200"), COAL, "do not fit the heat of its fuel"),
        (f"{MADE}, heat: 60000 GJ/month", COAL, "do not fit the heat of its fuel"),
        (MADE.replace("coal-up-to-300", "gas"), COAL, "Coal gives 100.0%"),
        (MADE, "fuel: natural-gas, consumption: 80 万Nm3/month", "Coal gives 0.0%"),
        (MADE, WORKS_GAS, "Works gases give 100.0%"),
        (f"{MADE}, special_case: 自产煤气", WORKS_GAS, ""),
    ],
)
def test_a_class_or_an_output_that_does_not_fit_the_fuel(written, source, told):
    findings = analysed(station(source, unit=written)).findings
    assert [told in str(own.message) for own in findings] == [True] * bool(told)
