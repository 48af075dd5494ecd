"""Every formula of the four texts. The arithmetic is written out from the printed numbers."""

import pytest

from accounting.standards import STANDARDS
from tests.support.statements import dated, hourly, monthly, plan, statement

OTHER, COAL, PARK, SOIL, *_ = STANDARDS
GAS = "{CH4: 90 %, C2H6: 5 %, CO2: 2 %, N2: 3 %}"
BURN = "fuel-combustion, fuel:"

# fmt: off
FORMULAS = [
    (OTHER, "2", f"{BURN} 烟煤, consumption: 1000 t/year, carbon_content: 0.6 tC/t", 2046.0),
    (OTHER, "2, in tCO2", f"{BURN} 烟煤, consumption: 1000 t/year, carbon_content: 2.2 tCO2/t",
     2046.0),
    # 12 x (0.90 + 2 x 0.05 + 0.02) / 22.4 x 10 = 5.464286 tC; x 100 x 0.99 x 44/12
    (OTHER, "3", f"{BURN} 天然气, consumption: 100 万Nm3/year, composition: {GAS}", 1983.535714),
    # 1000 x 20 x 0.02618 x 0.93 x 44/12
    (OTHER, "4", f"{BURN} 烟煤, consumption: 1000 t/year, ncv: 20 GJ/t", 1785.476),
    # 100 x 43.33 x 0.0202 x 0.98 x 44/12
    (OTHER, "4, defaults", f"{BURN} diesel, consumption: 100 t/year", 314.512249),
    (OTHER, "4, by volume", f"{BURN} diesel, consumption: 125000 L/year, density: 0.8 kg/L",
     314.512249),
    # 0.64 x 90 / 96 = 0.6
    (OTHER, "air-dried", f"{BURN} 烟煤, consumption: 1000 t/year, carbon_air_dried: 64 %, "
     "moisture_as_received: 10 %, moisture_air_dried: 4 %", 2046.0),
    (OTHER, "dry", f"{BURN} 烟煤, consumption: 1000 t/year, carbon_dry: 0.75 tC/t, "
     "moisture_as_received: 20 %", 2046.0),
    # 10 x 0.923 x 0.99 x 44/12
    (OTHER, "acetylene", f"{BURN} 乙炔, state: gas, consumption: 10 t/year, "
     "carbon_content: 0.923 tC/t", 33.5049),
    (OTHER, "5", "carbonate-use, carbonate: CaCO3, consumption: 1000 t/year, purity: 90 %", 395.73),
    # 44.009 / 125.388 = 0.350983
    (OTHER, "5, by formula", "carbonate-use, carbonate: ZnCO3, consumption: 100 t/year, "
     "purity: 100 %", 35.098255),
    # (500000 - 100000) x 0.25 x 0.8 / 1000 x 21
    (OTHER, "6, 8", "wastewater-methane, cod_removed: 500 t/year, sludge_cod: 100 t/year, "
     "system: 厌氧反应器", 1680.0),
    # 100000 x (3 - 0.5) x 0.2 x 0.5 / 1000 x 21
    (OTHER, "7", "wastewater-methane, volume: 100000 m3/year, cod_in: 3000 mg/L, "
     "cod_out: 500 mg/L, b0: 0.2, mcf: 0.5", 525.0),
    # 0.99 x 10 x 0.6 x 7.17 x 21
    (OTHER, "10", "methane-used, volume: 10 万Nm3/year, methane: 60 %", -894.3858),
    (OTHER, "11", "methane-sold, volume: 10 万Nm3/year, methane: 60 %", -903.42),
    # 8760 x 0.98 x 112 x 0.5 / 22.4 x 16 / 1000 x 21
    (OTHER, "12", "methane-flared, volume: 112 Nm3/h, methane: 50 %, efficiency: 98 %", -7211.232),
    (OTHER, "13, sold", "co2-recovered, use: sold, volume: 10 万Nm3/year, purity: 99 %", -195.723),
    (OTHER, "13, used", "co2-recovered, use: feedstock, volume: 10 万Nm3/year, purity: 90 %",
     -177.93),
    (OTHER, "others", "activity-factor, activity: 2 t/year, factor: 0.5, gas: N2O", 310.0),
    # 1000 x 19.570 x 0.0261 x 0.93 x 44/12
    (COAL, "2, 4", f"{BURN} 烟煤, consumption: 1000 t/year", 1741.74957),
    (COAL, "3", f"{BURN} 天然气, consumption: 100 万Nm3/year, composition: {GAS}", 1983.535714),
    # 12 x (0.90 + 2 x 0.05) / 22.4 x 10 = 5.357143 tC; x 100 x 0.98 x 44/12
    (COAL, "5, 6", f"mine-gas-flare, volume: 100 万Nm3/year, composition: {GAS}", 1925.0),
    # 1000000 x 10 / 10000 = 1000 万m3; x 6.7 x 21
    (COAL, "7, 8", "underground-methane, output: 100 万t/year, gas_yield: 10 m3/t", 140700.0),
    (COAL, "7, 9", "surface-methane, output: 100 万t/year", 28140.0),
    (COAL, "7, 10", "post-mining-methane, output: 100 万t/year, gas_class: outburst", 42210.0),
    (COAL, "10, high", "post-mining-methane, output: 100 万t/year, gas_class: 高瓦斯矿井", 42210.0),
    (COAL, "10, low", "post-mining-methane, output: 100 万t/year, gas_class: low-gas", 13225.8),
    (COAL, "11", "underground-co2, output: 100 万t/year, gas_yield: 2 m3/t", 3640.0),
    (COAL, "12", "mine-gas-used, volume: 100 万m3(20degC)/year, methane: 40 %", -5628.0),
    # 273.15 Nm3 are 293.15 m3 at 20 °C.
    (COAL, "12, Nm3", "mine-gas-used, volume: 273.15 万Nm3/year, methane: 40 %", -16498.482),
    # 1000 x 19.570 x 0.02618 x 0.93 x 44/12
    (PARK, "1", f"{BURN} 烟煤, consumption: 1000 t/year", 1747.088266),
    (PARK, "3", "waste-disposal, amount: 1000 t/year, factor: 0.4 tCO2/t", 400.0),
    (PARK, "3, C.8", "waste-disposal, amount: 1000 t/year, factor: 0.3 tC/t", 1100.0),
    (PARK, "B, cement", "cement-clinker, clinker: 1000 t/year, carbide_slag_clinker: 100 t/year",
     484.2),
    # 44 + 23.55 + (1100 x 0.041 - (1200 - 300 + 100) x 0.00248) x 44/12
    (PARK, "B, steel", "iron-and-steel, limestone: 100 t/year, dolomite: 50 t/year, "
     "pig_iron: 1000 t/year, scrap_iron: 100 t/year, steel: 1200 t/year, "
     "scrap_steel_used: 300 t/year, scrap_steel_made: 100 t/year", 223.823333),
    (PARK, "B, carbide", "calcium-carbide, output: 1000 t/year, bought_lime: 500 t/year", 812.5),
    (PARK, "B, lime", "lime-calcination, limestone: 1000 t/year", 440.0),
    (PARK, "A.2, in", "carbon-input, material: 甲醇, amount: 1000 t/year", 1375.0),
    (PARK, "A.2, electrode", "carbon-input, material: electrode, amount: 10 t/year", 36.63),
    (PARK, "A.2, out", "carbon-output, material: urea, amount: 300 t/year", -220.0),
    (PARK, "C.7, gas", "carbon-input, amount: 3 万Nm3/year, carbon_content: 5 tC/万Nm3", 55.0),
    (PARK, "A.3", "activity-factor, activity: 10 kg/year, factor: 1, gas: SF6", 239.0),
    # 100 x 44.2 x 0.0172 x 0.98 x 44/12
    (SOIL, "7.2.1.2 b", f"{BURN} lng, consumption: 100 t/year", 273.179573),
    (SOIL, "7.2.1.2 a", f"{BURN} 天然气, consumption: 100 万Nm3/year, composition: {GAS}",
     1983.535714),
    (SOIL, "7.2.1.1", "pollutant-thermal, mass: 30 t/year, carbon_content: 0.8 tC/t, "
     "oxidation: 99 %", 87.12),
    (SOIL, "7.2.1.2", "pollutant-thermal, soil: 10000 t/year, concentration: 3000 mg/kg, "
     "carbon_content: 0.8 tC/t, oxidation: 99 %", 87.12),
    (SOIL, "7.2.2", "kiln-co-processing, amount: 1000 t/year, factor: 0.05 tCO2/t", 50.0),
    (SOIL, "7.3.2, tC", "remediation-process, amount: 100 t/year, residual: 10 t/year, "
     "carbon_content: 0.3 tC/t", 99.0),
    (SOIL, "7.3.2, tCO2", "remediation-process, amount: 100 t/year, carbon_content: 0.3 tCO2/t",
     30.0),
    (SOIL, "7.3.3", "remediation-process, groundwater: 100000 m3/year, concentration: 30 mg/L, "
     "carbon_content: 0.9 tC/t", 9.9),
    (SOIL, "7.4.1", "co2-recovered, volume: 10 万Nm3/year, purity: 99 %", -195.723),
]
ENERGY = [
    ("other 14; coal 13, 15; park 4, 6; soil 7.5.1", "electricity",
     "energy: 100 万kWh/year, factor: 0.5703 tCO2/MWh", 570.3),
    ("a grid", "electricity", "energy: 1000 MWh/year, factor: {grid: 华东, year: 2023}", 550),
    ("other 15; coal 14, 16; park 5, 7; soil 7.5.1", "heat", "heat: 1000 GJ/year", 110),
    # 1000 x 60 x 4.1868 / 1000 x 0.11
    ("other 16; coal 17; soil 7.5.2 a", "heat", "hot_water: 1000 t/year, temperature: 80 degC",
     27.63288),
    ("other 17; coal 18; soil 7.5.2 b", "heat", "steam: 1000 t/year, enthalpy: 2783.74 kJ/kg", 297),
    # (2777.0 - 83.74) x 0.11
    ("saturated", "heat", "steam: 1000 t/year, pressure: 1 MPa", 296.2586),
    ("a gauge pressure", "heat", "steam: 1000 t/year, pressure: 898.675 kPa(g)", 296.2586),
    # (3051.3 - 83.74) x 0.11
    ("superheated", "heat", "steam: 1000 t/year, pressure: 1 MPa, temperature: 300 degC", 326.4316),
]
# fmt: on


def alone(standard, source, more=""):
    return statement(plan(f"s: {{method: {source}}}", standard=standard, more=more))


@pytest.mark.parametrize(
    ("standard", "source", "tco2e"), [pytest.param(s, *r, id=f"{s} {n}") for s, n, *r in FORMULAS]
)
def test_formula(standard, source, tco2e):
    result = alone(standard, source)
    assert result.total_tco2e == result.direct_tco2e == pytest.approx(tco2e, rel=1e-7)


@pytest.mark.parametrize("standard", [OTHER, COAL, PARK, SOIL])
@pytest.mark.parametrize(("kind", "inputs", "tco2e"), [pytest.param(*r, id=n) for n, *r in ENERGY])
def test_electricity_and_heat(standard, kind, inputs, tco2e):
    for direction, sign in (("purchased", 1), ("exported", -1)):
        result = alone(standard, f"{kind}-{direction}, {inputs}")
        assert result.total_tco2e == pytest.approx(sign * tco2e, rel=1e-7)
        assert result.sources["s"].tonnes == pytest.approx(tco2e, rel=1e-7)
        assert result.direct_tco2e == 0


def test_every_method_has_a_value_above():
    tried = {source.split(",")[0] for _, _, source, _ in FORMULAS}
    declared = {name for standard in STANDARDS.values() for name in standard.uses}
    assert {name.split("-")[0] for name in declared - tried} == {"electricity", "heat"}


@pytest.mark.parametrize(
    ("standard", "clauses", "direct"),
    [
        # Formulas 1 and 9: 2046 + 395.73 + 1680 - (894.3858 + 903.42 + 7211.232) - 195.723
        (OTHER, ["2", "5", "6, 8", "10", "11", "12", "13, sold"], -5083.0308),
        # Formula 1: 1741.74957 + 1925 + (140700 + 28140 + 42210) + 3640 - 5628
        (COAL, ["2, 4", "5, 6", "7, 8", "7, 9", "7, 10", "11", "12"], 212728.74957),
        # Formula 8: 1747.088266 + 484.2 + 400
        (PARK, ["1", "B, cement", "3"], 2631.288266),
        # 7.1 and 7.2: (273.179573 + 87.12 + 50) + 99 - 195.723
        (SOIL, ["7.2.1.2 b", "7.2.1.1", "7.2.2", "7.3.2, tC", "7.4.1"], 313.576573),
    ],
)
def test_the_total_with_and_without_electricity_and_heat(standard, clauses, direct):
    sources = [source for s, name, source, _ in FORMULAS if s == standard and name in clauses] + [
        "electricity-purchased, energy: 1000 MWh/year, factor: 0.5 tCO2/MWh",
        "electricity-exported, energy: 200 MWh/year, factor: 0.5 tCO2/MWh",
        "heat-purchased, heat: 1000 GJ/year",
        "heat-exported, heat: 100 GJ/year",
    ]
    text = "\n".join(f"s{n}: {{method: {source}}}" for n, source in enumerate(sources))
    result = statement(plan(text, standard=standard))
    assert result.direct_tco2e == pytest.approx(direct)
    assert result.total_tco2e == pytest.approx(direct + 500 - 100 + 110 - 11)
    assert sum(result.categories.values()) == pytest.approx(result.total_tco2e)


@pytest.mark.parametrize(
    ("balance", "tonnes"),
    [
        pytest.param("add: [bought], subtract: [stock, other]", 500 + (80 - 110) - 20, id="9"),
        pytest.param("add: [sold, stock, other]", 900 + (110 - 80) + 20, id="10"),
        pytest.param("add: [sold, stock, other], subtract: [bought]", 900 - 500 + 30 + 20, id="11"),
    ],
)
def test_the_parks_stock_balances(balance, tonnes):
    ledgers = {"bought": 500, "sold": 900, "other": 20}
    points = "".join(f"{name}: {{kind: amount, unit: t, every: 1 year}}\n" for name in ledgers)
    points += f"stock: {{kind: stock, unit: t, every: 1 year}}\nnet: {{unit: t, {balance}}}"
    readings = [r for name, value in ledgers.items() for r in monthly(name, [value])]
    readings += dated("stock", {"2025-01-01": 80, "2026-01-01": 110})
    result = statement(
        plan("s: {method: lime-calcination, limestone: net}", points, PARK), readings
    )
    assert result.total_tco2e == pytest.approx(tonnes * 0.44)


def test_formula_12_multiplies_hour_by_hour_after_the_gas_law():
    flare = plan(
        "s: {method: methane-flared, volume: flow, methane: ch4, efficiency: 100 %}",
        """
        flow: {kind: rate, unit: m3/h, every: 1 h, conditions: {temperature: t, pressure: p}}
        ch4: {kind: gauge, unit: "%", every: 1 h}
        t: {kind: gauge, unit: degC, every: 1 h}
        p: {kind: gauge, unit: kPa(g), every: 1 h}
        """,
    )
    columns = {"flow": [112, 448], "ch4": [80, 40], "t": [0, 273.15], "p": [101.325, 0]}
    result = statement(flare, [r for k, v in columns.items() for r in hourly(k, v)], 0, 2)
    # Both hours are 224 Nm3, or 10 kmol: 8 and 4 kmol of CH4.
    assert result.sources["s"].tonnes == pytest.approx(12 * 16 / 1000)


def test_the_plans_warming_potential_replaces_the_standards():
    result = alone(COAL, "surface-methane, output: 100 万t/year", "gwp: {CH4: 28}")
    assert (result.sources["s"].tonnes, result.total_tco2e) == pytest.approx((1340, 37520))


def test_each_input_says_where_it_came_from():
    boiler = plan(
        "s: {method: fuel-combustion, fuel: 烟煤, consumption: coal, "
        "ncv: {value: 20 GJ/t, source: invoice 7}}",
        "coal: {kind: amount, unit: t, every: 1 year}",
    )
    inputs = statement(boiler, monthly("coal", [1000])).sources["s"].inputs
    assert {name: (i.origin, i.source, i.unit) for name, i in inputs.items()} == {
        "consumption": ("measured", "point coal", "t"),
        "carbon_content": ("calculated", "ncv × carbon_per_heat", "tC/t"),
        "ncv": ("given", "invoice 7", "GJ/t"),
        "carbon_per_heat": ("default", "other-industry table 2.1, 烟煤", "tC/GJ"),
        "oxidation": ("default", "other-industry table 2.1, 烟煤", "%"),
    }
    assert [i.value for i in inputs.values()] == pytest.approx([1000, 0.5236, 20, 0.02618, 93])
