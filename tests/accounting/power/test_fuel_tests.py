"""Formulas 1 to 3 of the guideline, its weighting of tests and its defaults, by hand."""

import random
from datetime import date
from itertools import pairwise

import pytest
from pytest import approx

from accounting import Override
from tests.support.power_units import CO2_PER_CARBON_BURNED as CO2
from tests.support.power_units import COAL, analysed, days, january, points, station
from tests.support.statements import at, codes, instant, only

BURNED = days("burned", {1: 100, 2: 300}, fill=0)
BOTH = f"{COAL}, carbon_content: carbon, ncv: ncv"
PRICED = "analysis: {carbon_price: 80 元/t}"


def sampled(carbon="1 day", ncv="1 day", burned="1 day", source=BOTH, **more):
    own = points(
        burned=f"amount t {burned}",
        carbon=f"sample tC/t {carbon}",
        ncv=f"sample GJ/t {ncv}",
        came="amount t irregular",
    )
    return station(source, own, **more)


def tonnes(*arguments, **more):
    return analysed(*arguments, **more).statement.total_tco2e


def fuel(analysis):
    return analysis.generating_units["u"].fuels["s"]


def test_formula_1_weighs_each_day_by_its_coal():
    found = analysed(sampled(), BURNED + days("carbon", {1: 0.5, 2: 0.6}))
    # (100 × 0.5 + 300 × 0.6) × 0.99 × 44/12
    assert found.statement.total_tco2e == approx(834.9)
    assert fuel(found).carbon_content.value == approx(0.575)
    assert fuel(found).origins["carbon_content"] == {"2026-01": "measured"}
    assert found.statement.shares["measured"] == 1
    assert "sample-missing" not in codes(found.statement)


def test_a_weight_goes_before_the_days_coal():
    weighed = days("carbon", {1: (0.5, 300), 2: (0.6, 100)})
    assert tonnes(sampled(), BURNED + weighed) == approx(400 * 0.525 * CO2)


def test_shifts_are_weighted_within_their_day():
    shifts = days("carbon", {1: (0.5, 75)}) + days("carbon", {1: (0.7, 25), 2: 0.6})
    assert tonnes(sampled("8 h"), BURNED + shifts) == approx((55 + 180) * CO2)


@pytest.mark.parametrize(
    ("keys", "carbon"),
    [
        # The month's moisture is (100 × 6 + 300 × 10) / 400 = 9 %.
        ("carbon_air_dried: carbon, moisture_air_dried: 2 %", 0.557142857),  # 0.6 × 91 / 98
        ("carbon_dry: carbon", 0.546),  # 0.6 × 91 / 100
    ],
)
def test_formula_2_converts_a_composite_with_the_weighted_moisture(keys, carbon):
    own = points(burned="amount t 1 day", carbon="sample tC/t 1 month", wet="sample % 1 day")
    plan = station(f"{COAL}, {keys}, moisture_as_received: wet", own)
    found = analysed(plan, BURNED + days("carbon", {31: 0.6}) + days("wet", {1: 6, 2: 10}))
    assert found.statement.total_tco2e == approx(400 * carbon * CO2)
    rows = fuel(found).lots["moisture_as_received"]
    assert [(row.weight, row.value) for row in rows] == [approx((100, 0.06)), approx((300, 0.1))]


def test_daily_carbon_takes_its_own_days_moisture_and_none_at_all_is_no_test():
    own = points(burned="amount t 1 day", carbon="sample % 1 day", wet="sample % 1 day")
    plan = station(f"{COAL}, carbon_dry: carbon, moisture_as_received: wet, ncv: 20 GJ/t", own)
    dry = BURNED + days("carbon", {1: 50, 2: 60})
    assert tonnes(plan, dry + days("wet", {1: 6, 2: 10})) == approx((47 + 162) * CO2)
    assert tonnes(plan, dry + days("wet", {2: 10})) == approx((45 + 162) * CO2)
    assert tonnes(plan, dry) == approx(400 * 20 * 0.03085 * CO2)


@pytest.mark.parametrize(
    ("unit_class", "tco2"),
    [("coal-up-to-300", 963.0753), ("coal-unconventional", 892.21044)],
)
def test_formula_3_for_a_month_without_its_composite(unit_class, tco2):
    plan = sampled("1 month", unit=f"class: {unit_class}, capacity: 100 MW")
    # 100 × 20 + 300 × 22 = 8,600 GJ, × 0.03085 or 0.02858, × 3.63
    found = analysed(plan, BURNED + days("ncv", {1: 20, 2: 22}))
    assert found.statement.total_tco2e == approx(tco2)
    assert found.statement.complete and found.statement.shares["default"] == 1
    assert only(found.statement, "sample-missing").point == "carbon"
    assert found.missing_tests.tco2 is None


def test_each_missing_test_is_priced_once():
    burned = days("burned", {1: 100, 2: 300, 3: 200}, fill=0)
    readings = burned + days("carbon", {1: 0.5}) + days("ncv", {1: 20, 2: 22})
    found = analysed(sampled(more=PRICED), readings)
    # Day 2: 22 × 0.03085 = 0.6787. Day 3: 26.7 × 0.03085 = 0.823695.
    assert found.statement.total_tco2e == approx((50 + 203.61 + 164.739) * CO2)
    carbon, ncv = sorted(found.missing_tests.tests, key=lambda test: test.parameter)
    # Against the means, 0.5 tC/t and 21 GJ/t.
    assert (carbon.count, carbon.fuel, carbon.due) == (2, approx(500), date(2026, 2, 11))
    assert carbon.tco2 == approx((300 * 0.1787 + 200 * 0.14785) * CO2)
    assert (ncv.count, ncv.tco2) == (1, approx(200 * 5.7 * 0.03085 * CO2))
    assert found.missing_tests.tco2 == approx(found.statement.total_tco2e - 600 * 0.5 * CO2)
    assert found.missing_tests.cost == approx(80 * found.missing_tests.tco2)


def test_a_lost_calorific_value_has_cost_nothing_while_the_carbon_is_in_time():
    readings = BURNED + days("carbon", {1: 0.5}) + days("ncv", {1: 20})
    found = analysed(sampled(), readings, as_of="2026-02-01").missing_tests
    assert (found.tco2, found.awaited_tco2) == (0, approx(300 * (0.823695 - 0.5) * CO2))


def test_coal_that_is_never_tested_has_an_unknown_cost():
    found = analysed(sampled(source=COAL), BURNED)
    assert found.statement.total_tco2e == approx(400 * 0.823695 * CO2)
    assert found.missing_tests.tco2 is None
    assert "no carbon result at all" in str(found.findings[0].message)


def test_a_missing_calorific_value_beside_tested_carbon_moves_nothing():
    readings = BURNED + days("carbon", {1: 0.5, 2: 0.6}) + days("ncv", {1: 20})
    found = analysed(sampled(), readings)
    assert found.statement.total_tco2e == approx(834.9)
    assert fuel(found).ncv.value == approx((2000 + 300 * 26.7) / 400)
    assert found.missing_tests.tco2 == 0


@pytest.mark.parametrize(("as_of", "in_time"), [("2026-03-12T23:00", True), ("2026-03-13", False)])
def test_a_composite_has_40_days_from_the_months_end(as_of, in_time):
    earlier = days("carbon", {31: 0.55}, "2025-12")
    found = analysed(
        sampled("1 month"), BURNED + earlier + days("ncv", {1: 20, 2: 22}), as_of=as_of
    )
    (test,) = found.missing_tests.tests
    assert (test.due, test.tco2) == (date(2026, 3, 12), approx(963.0753 - 798.6))
    assert found.statement.provisional == in_time == (test.state == "awaited")
    assert found.statement.total_tco2e == approx(798.6 if in_time else 963.0753)
    assert found.missing_tests.awaited_tco2 == approx(test.tco2 if in_time else 0)


def test_batches_weigh_by_what_was_received():
    carbon = days("carbon", {5: (0.5, 1000)}) + days("carbon", {5: (0.6, 500)})
    ncv = days("ncv", {5: (23, 500), 9: (20, 500)})
    readings = january(burned=1000) + carbon + ncv
    found = analysed(sampled("irregular", "irregular", "1 month"), readings)
    # The third batch has only its calorific value: 20 × 0.03085 = 0.617.
    assert fuel(found).carbon_content.value == approx((500 + 300 + 308.5) / 2000)
    assert fuel(found).ncv.value == approx((26_700 + 11_500 + 10_000) / 2000)
    assert found.statement.total_tco2e == approx(554.25 * CO2)
    assert [row.weight for row in fuel(found).lots["ncv"] if row.state == "default"] == [1000]


def test_deliveries_show_an_untested_batch_and_a_month_without_any():
    plan = sampled("irregular", "irregular", "1 month", f"{BOTH}, received: came")
    readings = january(burned=1000) + days("burned", {1: 100}, "2026-02")
    readings += days("came", {5: 1500, 9: 500}) + days("carbon", {5: 0.5}) + days("ncv", {5: 20})
    found = analysed(plan, readings, end="2026-03-01")
    assert fuel(found).carbon_content.months == {
        "2026-01": approx((750 + 500 * 0.823695) / 2000),
        "2026-02": approx(0.5),
    }
    assert "weight-missing" not in codes(found.statement)


def test_daily_tests_of_a_monthly_ledger_say_that_their_weights_are_guessed():
    readings = january(burned=310) + days("carbon", {1: 0.81}, fill=0.5)
    found = analysed(sampled(burned="1 month"), readings)
    assert found.statement.total_tco2e == approx(310 * 0.51 * CO2)
    assert "weight-missing" in codes(found.statement)


def test_an_override_stands_for_the_test():
    override = Override(
        point="carbon", start=instant("2026-01-02"), end=instant("2026-01-03"), value=0.6
    )
    found = analysed(sampled(), BURNED + days("carbon", {1: 0.5}), records=[override])
    assert found.statement.total_tco2e == approx(834.9)
    assert "sample-missing" not in codes(found.statement)


def test_oil_and_gas_take_each_months_plain_mean_or_annex_a():
    own = points(burned="amount 万Nm3 1 month", ncv="sample GJ/万Nm3 1 week")
    plan = station("fuel: 天然气, consumption: burned, ncv: ncv", own)
    readings = january(burned=100) + days("burned", {1: 100}, "2026-02")
    found = analysed(plan, readings + days("ncv", {1: (340, 9), 9: (360, 1)}), end="2026-03-01")
    # 100 × 350 × 0.01532 × 3.63, and 100 × 389.31 × 0.01532 × 3.63
    assert found.statement.sources["s"].months == approx(
        {"2026-01": 1946.406, "2026-02": 2165.0152}
    )
    assert "national factor database" in found.statement.sources["s"].inputs["oxidation"].source
    diesel = station("fuel: diesel, consumption: 10 t/month")
    assert tonnes(diesel) == approx(30.959096)  # 10 × 42.652 × 0.0202 × 0.98 × 44/12


def test_natural_gas_with_conditions_is_at_20_degrees_and_keeps_its_carbon():
    metered = (
        "burned: {kind: amount, unit: m3, every: 1 month, "
        "conditions: {temperature: 20 degC, pressure: 202.65 kPa}}"
    )
    gas = "fuel: natural-gas, consumption: burned"
    assert tonnes(station(gas, metered), january(burned=500_000)) == approx(2165.0152)
    by_composition = station(f"{gas}, composition: {{CH4: 100 %}}", metered)
    kilomoles = 1e6 * 273.15 / 293.15 / 22.4
    assert tonnes(by_composition, january(burned=500_000)) == approx(kilomoles * 0.044 * 0.99)


@pytest.mark.parametrize("every", ["1 day", "irregular", "1 month"])
def test_parts_of_a_month_add_up_to_it_and_its_rows_give_its_mean(every):
    draw = random.Random(every)

    def results(point, low, high):
        chosen = draw.sample(range(1, 32), 1 if every == "1 month" else 20)
        weight = every == "irregular"
        return days(point, {d: (draw.uniform(low, high), d if weight else None) for d in chosen})

    readings = days("burned", {day: draw.uniform(500, 900) for day in range(1, 32)})
    readings += results("carbon", 0.5, 0.6) + results("ncv", 19, 23)
    plan, cuts = (
        sampled(every, every),
        ["2026-01-01", "2026-01-09T07:00", "2026-01-20", "2026-02-01"],
    )
    whole = analysed(plan, readings)
    parts = [tonnes(plan, readings, *map(at, cut)) for cut in pairwise(cuts)]
    assert sum(parts) == approx(whole.statement.total_tco2e)
    rows = fuel(whole).lots["carbon_content"]
    mean = sum(row.weight * row.value for row in rows) / sum(row.weight for row in rows)
    assert fuel(whole).consumption.value * mean * CO2 == approx(whole.statement.total_tco2e)


@pytest.mark.parametrize(
    "meter",
    [
        "burned: {kind: amount, unit: 万m3(20degC), every: 1 month}\n"
        "gas: {add: [burned], unit: 万m3(20degC)}",
        "burned: {kind: amount, unit: 万m3, every: 1 month, "
        "conditions: {temperature: 20 degC, pressure: 101.325 kPa}}\n"
        "gas: {add: [burned], unit: 万Nm3}",
    ],
)
@pytest.mark.parametrize("point", ["burned", "gas"])
@pytest.mark.parametrize(
    ("factor", "tco2"),
    [
        ("", 2165.0152),  # 100 × 389.31 × 0.01532 × 3.63
        ("ncv: 35 MJ/Nm3", 1946.406),
        ("ncv: 35 MJ/m3(20degC)", 1946.406),
        ("carbon_content: 5 tC/万m3(20degC)", 1815),
    ],
)
def test_gas_at_20_degrees_is_converted_neither_away_nor_twice(meter, point, factor, tco2):
    plan = station(f"fuel: natural-gas, consumption: {point}, {factor}", meter)
    assert tonnes(plan, january(burned=100)) == approx(tco2)


def composite(carbon=None, dried=2, wet=None):
    own = points(
        burned="amount t 1 day",
        cad="sample % 1 month",
        mad="sample % 1 month",
        mar="sample % 1 day",
    )
    keys = "carbon_air_dried: cad, moisture_air_dried: mad, moisture_as_received: mar"
    readings = BURNED + days("cad", carbon or {31: 60}) + days("mad", {31: dried})
    return analysed(station(f"{COAL}, {keys}", own), readings + days("mar", wet or {1: 6, 2: 10}))


@pytest.mark.parametrize(
    ("changed", "found"),
    [
        ({}, set()),
        ({"carbon": {10: 50, 31: 60}}, {"weight-missing"}),
        ({"carbon": {10: (50, 100), 31: (60, 300)}}, set()),
        ({"dried": 12}, {"unlikely-value"}),
        ({"wet": {1: 6}}, {"sample-missing"}),
    ],
)
def test_a_composite_says_what_is_odd_about_it(changed, found):
    assert codes(composite(**changed).statement) == found


def test_a_carbon_result_that_cannot_be_converted_names_the_moisture():
    (test,) = composite(dried=None).missing_tests.tests
    assert (test.point, test.lacks_moisture) == ("mad", True)
    (test,) = composite(carbon={31: None}, dried=None).missing_tests.tests
    assert (test.point, test.lacks_moisture) == ("cad", False)
