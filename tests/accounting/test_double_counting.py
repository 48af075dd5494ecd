"""One activity under two sources counts twice, and never silently."""

import pytest

from tests.support.statements import at, codes, monthly, only, plan, span, statement

POINTS = "\n".join(
    f"{name}: {{kind: amount, unit: {unit}, every: 1 month}}"
    for name, unit in {"e": "MWh", "f": "MWh", "ore": "t"}.items()
)
POINTS += "\ngross: {unit: MWh, add: [e, f]}\nnet: {unit: MWh, add: [e], subtract: [f]}"
YEAR = monthly("e", [10] * 12) + monthly("f", [1] * 12) + monthly("ore", [5] * 12)
POWER = "method: electricity-purchased, factor: 0.5 tCO2/MWh, energy:"
ORE = "method: carbonate-use, consumption: ore, purity: 40 %, carbonate:"
OTHER = "method: activity-factor, activity: ore, factor: 0.1 t/t, gas:"


def of_two(first, second, standard="other-industry"):
    return statement(plan(f"a: {{{first}}}\nb: {{{second}}}", POINTS, standard), YEAR)


def test_a_source_copied_for_a_new_factor_overlaps_the_old_one():
    later = "method: electricity-purchased, energy: e, factor: 0.6 tCO2/MWh, from: 2025-10-01"
    result = of_two(f"{POWER} e", later)
    found = only(result, "counted-twice")
    assert (found.source, span(found)) == ("b", (at("2025-10"), at("2026-01")))
    assert found.tco2e == pytest.approx(3 * 10 * 0.6)
    assert "'a'" in found.message
    assert result.total_tco2e == pytest.approx(60 + 18)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (f"{POWER} e, until: 2025-10-01", f"{POWER} e, from: 2025-10-01"),
        (f"{POWER} e", f"{POWER} f"),
        (f"{POWER} gross", f"{POWER} net"),
        (f"{POWER} 1 MWh/h", f"{POWER} 1 MWh/h"),
        (f"{ORE} CaCO3", f"{ORE} MgCO3"),
        (f"{OTHER} CH4", f"{OTHER} N2O"),
    ],
)
def test_sources_that_only_look_alike_are_no_finding(first, second):
    assert "counted-twice" not in codes(of_two(first, second))


def test_two_pollutants_may_be_in_one_soil():
    soil = "method: pollutant-thermal, soil: ore, carbon_content: 0.9 tC/t, oxidation: 99 %"
    first, second = (f"{soil}, concentration: {n} mg/kg" for n in (200, 300))
    assert codes(of_two(first, second, "soil-remediation")) == set()
    assert codes(of_two(first, first, "soil-remediation")) == {"counted-twice"}
