"""The allocation plan's rules, with values worked out by hand."""

import pytest
from pytest import approx

from accounting import tables
from accounting.analysis.power.allowances import low_load_correction, rounded
from tests.support.needs import ROOT
from tests.support.power_units import analysed, days, january, points, station

# 36,300 tCO2 a month.
COAL = (
    "fuel: coal, consumption: 20000 t/month, ncv: 20 GJ/t, carbon_content: 0.5 tC/t, "
    "oxidation: 99 %"
)


def written(unit_class="coal-up-to-300", mwh=40_000, hours=600, more=""):
    return (
        f"class: {unit_class}, capacity: 135 MW, generation: {mwh} MWh/month, "
        f"running_hours: {hours} h/month, heat: 10005 GJ/month, {more}"
    )


def allowances(unit, month="2026-01", **more):
    plan = station(COAL, unit=unit, more="analysis: {carbon_price: 80 元/tCO2}")
    period = {"start": f"{month}-01", "end": f"{month[:4]}-02-01", "as_of": "2028-01-01"}
    return analysed(plan, **period | more).allowances


def test_the_correction_for_low_load():
    # 7.254 − 0.633 × 0.738491 − 5.643 × 0.997037
    assert low_load_correction(40) == approx(1.160253, abs=2e-6)
    assert low_load_correction(50) == 1 < 1.1 < low_load_correction(49.99)
    assert (rounded(2.5), rounded(49.995, 2)) == (3, 50)


@pytest.mark.parametrize(
    ("unit_class", "month", "hours", "power", "heat"),
    [
        ("coal-over-300", "2025-01", 500, 31_608, 1027),
        ("coal-up-to-300", "2026-01", 500, 31_940, 1021),
        ("coal-up-to-300", "2026-01", 592.6, 31_940, 1021),  # 49.9994 % rounds to 50.00
        ("coal-unconventional", "2026-01", 670, 32_320, 1021),
    ],
)
def test_benchmarks_by_class_and_year(unit_class, month, hours, power, heat):
    found = allowances(written(unit_class, hours=hours), month)
    assert (found.details["u"].power_t, found.details["u"].heat_t) == (power, heat)
    assert found.balance_t == power + heat - 36_300
    assert found.balance_value == approx(80 * found.balance_t)
    assert found.estimate and found.year_end is None


def test_low_load_raises_only_the_allowance_for_power():
    own = allowances(written(mwh=32_400)).details["u"]
    assert (own.load_factor, own.power_t, own.heat_t) == (40, 30_017, 1021)


def test_a_gas_unit_is_made_up_to_its_emissions_and_an_entity_to_80_percent():
    gas = allowances(written("gas"))
    assert (gas.details["u"].top_up_t, gas.balance_t) == (36_300 - 13_152 - 533, 0)
    short = allowances(written(mwh=20_000, hours=200))
    assert (short.units, short.top_up_t, short.total_t) == ({"u": 16_991}, 12_049, 29_040)


@pytest.mark.parametrize(
    ("unit", "is_special"),
    [
        (written("special"), True),
        (written(more="special_case: 当年新投产"), True),
        # The coal holds 400,000 GJ, which is 80 % of 500,000.
        (written(more="biomass: 秸秆, boiler: {heat: 451000 GJ/month, efficiency: 90 %}"), True),
        (written(more="biomass: 秸秆, boiler: {heat: 449000 GJ/month, efficiency: 90 %}"), False),
    ],
)
def test_special_cases(unit, is_special):
    assert (allowances(unit).balance_t == 0) == is_special


def test_a_year_without_benchmarks_has_no_allowance_unless_the_plan_gives_them():
    for unit_class in ("coal-up-to-300", "special"):
        none = allowances(written(unit_class), "2027-01")
        assert (none.units, none.total_t, none.balance_t) == ({"u": None}, None, None)
        assert "No benchmarks are known for 2027" in str(none.reason)
    given = "benchmarks: {2027: {power: 0.79 tCO2/MWh, heat: 0.1 tCO2/GJ}}"
    assert allowances(written(hours=500, more=given), "2027-01").total_t == 31_600 + 1000


def test_the_year_so_far_and_its_end():
    steady = "class: coal-unconventional, capacity: 135 MW, generation: 100 MW"
    plan = station(COAL.replace("20000 t/month", "25 t/h"), unit=steady)
    found = analysed(plan, end="2027-01-01", as_of="2026-04-11").allowances
    # 2,400 hours have passed, of 8,760. An hour allows 80.8 t and emits 45.375.
    assert (found.total_t, found.emissions_t) == (193_920, 108_900)
    assert (found.year_end.total_t, found.year_end.emissions_t) == (707_808, 397_485)
    assert analysed(plan, end="2027-01-01", as_of="2026-01-20").allowances.year_end is None
    assert "for one year" in str(analysed(plan, start="2025-12-01").allowances.reason)


def test_a_missing_month_of_generation_gives_no_allowance():
    unit = "class: gas, capacity: 135 MW, generation: made"
    plan = station(COAL, points(made="amount MWh 1 month"), unit)
    found = analysed(plan, january(made=40_000), end="2026-03-01").allowances
    assert found.total_t is None and "made has no figure" in str(found.reason)


def test_a_plan_without_units_still_has_its_fuels():
    found = analysed(station(COAL, unit=""))
    assert found.generating_units["test"].tco2.value == approx(36_300)
    assert found.allowances.total_t is None and "no generating units" in str(
        found.allowances.reason
    )


def test_the_manual_has_the_tables_benchmarks():
    manual = (ROOT / "docs/standards/ets-power.md").read_text("utf-8")
    rows = tables.rows("ets-power-benchmarks")
    for name in {row["class"] for row in rows}:
        cells = [
            row[k] for k in ("tco2_per_mwh", "tco2_per_gj") for row in rows if row["class"] == name
        ]
        assert f"| `{name}` | {' | '.join(cells)} |" in manual


def test_a_unit_that_starts_or_stands_still_owes_no_output_for_that_time():
    unit = "class: coal-unconventional, capacity: 135 MW, generation: made"
    idle = "shutdowns: [{from: 2026-03-01, until: 2026-04-01, reason: 大修, sources: [s]}]"
    plan = station(f"{COAL}, from: 2026-02-01", points(made="amount MWh 1 month"), unit, idle)
    found = analysed(plan, days("made", {1: 40_000}, "2026-02"), end="2026-04-01").allowances
    assert (found.total_t, found.emissions_t) == (32_320, 36_300)


def test_versions_of_the_plan_add_up_and_a_period_to_come_has_nothing():
    later = "version: V2\neffective_from: 2026-02-01"
    plans = [
        station(COAL, unit=written(hours=400)),
        station(COAL.replace("0.5 tC", "0.6 tC"), unit=written(hours=500), more=later),
    ]
    found = analysed(plans, end="2026-03-01")
    assert found.generating_units["u"].fuels["s"].carbon_content.value == approx(0.55)
    assert found.generating_units["u"].running_hours.value == approx(900)
    assert (found.allowances.total_t, found.allowances.emissions_t) == (63_880 + 2043, 79_860)
    assert analysed(plans, as_of="2025-06-01").allowances.total_t is None
