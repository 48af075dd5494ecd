import pytest

from accounting import Reading
from tests.support.statements import at, codes, dated, monthly, only, plan, span, statement

COAL = monthly("coal", [100, 200, 300])
PER_TONNE_OF_CARBON = 0.93 * 44 / 12


def boiler(keys="", inputs="carbon_content: c", others=""):
    return plan(
        f"s: {{method: fuel-combustion, fuel: 烟煤, consumption: coal, {inputs}}}",
        f"coal: {{kind: amount, unit: t, every: 1 month}}\nc: {{kind: sample, unit: tC/t, {keys}}}"
        f"\n{others}",
    )


def quarter(plans, samples, **options):
    return statement(plans, COAL + samples, end="2025-04", **options)


def carbon(result):
    return result.total_tco2e / PER_TONNE_OF_CARBON


@pytest.mark.parametrize(
    ("weighting", "tonnes"),
    [
        ("monthly", 100 * (0.5 + 3 * 0.7) / 4 + 200 * 0.6 + 300 * 0.4),
        ("mean", 600 * (0.5 + 0.7 + 0.6 + 0.4) / 4),
        ("delivered", 600 * (0.5 + 3 * 0.7 + 2 * 0.6 + 4 * 0.4) / 10),
        ("since-previous", 100 * (10 * 0.5 + 10 * 0.7 + 11 * 0.6) / 31 + 500 * 0.4),
        ("latest", 600 * 0.4),
    ],
)
def test_weightings(weighting, tonnes):
    taken = {"01-11": (0.5, 1), "01-21": (0.7, 3), "02-01": (0.6, 2), "03-01": (0.4, 4)}
    samples = [Reading("c", at(f"2025-{day}"), v, weight=w) for day, (v, w) in taken.items()]
    result = quarter(boiler(f"weighting: {weighting}"), samples)
    assert carbon(result) == pytest.approx(tonnes)
    assert result.sources["s"].inputs["carbon_content"].value == pytest.approx(tonnes / 600)


def test_oil_takes_the_years_plain_mean_and_ignores_other_years():
    burner = plan(
        "s: {method: fuel-combustion, fuel: diesel, consumption: coal, carbon_content: c}",
        "coal: {kind: amount, unit: t, every: 1 month}\nc: {kind: sample, unit: tC/t}",
    )
    samples = dated(
        "c", {"2024-12-31": 0.5, "2025-01-05": 0.84, "2025-10-05": 0.88, "2026-01": 0.5}
    )
    assert quarter(burner, samples).total_tco2e == pytest.approx(600 * 0.86 * 0.98 * 44 / 12)


def test_deliveries_without_weights_are_averaged_plainly_with_a_finding():
    result = quarter(boiler("weighting: delivered"), monthly("c", [0.5, 0.7]))
    assert (carbon(result), codes(result)) == (pytest.approx(360), {"weight-missing"})


def test_an_appraisal_stands_until_the_year_of_the_next():
    samples = dated("c", {"2023-07": 0.5, "2026-01": 0.7})
    assert carbon(quarter(boiler("weighting: latest"), samples)) == pytest.approx(300)


def test_a_month_without_a_sample_takes_the_least_favourable():
    result = quarter(boiler(), monthly("c", [0.6, None, 0.5]))
    assert carbon(result) == pytest.approx(60 + 120 + 150)
    assert span(only(result, "sample-missing")) == (at("2025-02"), at("2025-03"))
    assert result.shares["substituted"] == pytest.approx(120 / 330)


def test_a_month_without_consumption_needs_no_sample():
    readings = monthly("coal", [100, 0, 100]) + monthly("c", [0.6, None, 0.5])
    assert codes(statement(boiler(), readings, end="2025-04")) == set()


def test_a_sample_that_is_not_yet_due_is_the_last_months():
    result = quarter(boiler(), monthly("c", [0.7, 0.5]), as_of="2025-04-05")
    assert (carbon(result), result.provisional) == (pytest.approx(70 + 100 + 150), True)


def test_with_no_sample_at_all_the_standards_default_stands_in():
    result = quarter(boiler(), [])
    assert carbon(result) == pytest.approx(600 * 23.204 * 0.02618)
    assert only(result, "sample-missing").rule == "default"
    assert result.sources["s"].inputs["carbon_content"].origin == "default"
    assert result.shares["default"] == pytest.approx(1)


def test_with_no_sample_and_no_default_the_source_has_no_figure():
    scrubber = plan(
        "s: {method: carbonate-use, carbonate: CaCO3, consumption: 1 t/h, purity: c}",
        'c: {kind: sample, unit: "%"}',
    )
    result = statement(scrubber)
    assert (result.sources["s"].tco2e, codes(result)) == (None, {"no-data"})


def test_weekly_samples_that_were_skipped_or_have_stopped_are_findings():
    samples = dated("c", {"2025-01-05": 0.5, "2025-03-01": 0.6})
    result = quarter(boiler("weighting: since-previous, every: 1 week"), samples)
    assert {finding.rule: span(finding) for finding in result.findings} == {
        "next-sample": (at("2025-01-05"), at("2025-02-05")),
        "carried-forward": (at("2025-03-08"), at("2025-04-01")),
    }


def test_each_dry_analysis_is_converted_with_its_own_moisture():
    dry = boiler("", "carbon_dry: c, moisture_as_received: m", 'm: {kind: sample, unit: "%"}')
    readings = dated("c", {"2025-01-05": 0.8, "2025-01-20": 0.6})
    readings += dated("m", {"2025-01-05": 5, "2025-01-20": 25}) + monthly("coal", [100])
    result = statement(dry, readings, end="2025-02")
    assert carbon(result) == pytest.approx(100 * (0.76 + 0.45) / 2)
