"""Exclusions, overrides, meter replacements, calibrations and cross-checks."""

from dataclasses import replace

import pytest

from accounting import Calibration, Exclusion, InputError, Override, Reading, Replacement
from accounting.hourly_inputs.calibrations import accuracy_of
from accounting.records import Correction
from tests.support.statements import (
    at,
    codes,
    dated,
    hourly,
    instant,
    monthly,
    only,
    plan,
    power,
    span,
    statement,
)

RATE = "kind: rate, unit: MW, every: 1 h"
COUNTER = "kind: counter, unit: MWh, every: 1 h"
LEDGER = "kind: amount, unit: MWh, every: 1 month"
BOILER = plan(
    "s: {method: fuel-combustion, fuel: 烟煤, consumption: 100 t/month, carbon_content: p}",
    "p: {kind: sample, unit: tC/t}",
)


def stretch(kind, start, end, **more):
    return kind(point="p", start=instant(start), end=instant(end), note="a wiring fault", **more)


def swap(time, old_final, new_first, old=1, new=1):
    return Replacement(
        point="p",
        time=instant(time),
        old_final=old_final,
        new_first=new_first,
        old_multiplier=old,
        new_multiplier=new,
    )


@pytest.mark.parametrize(
    ("point", "values"), [(RATE, [5, 5, 90, 90, 5]), (COUNTER, [100, 105, 110, 200, 290, 295])]
)
def test_an_excluded_stretch_is_a_gap(point, values):
    exclusion = replace(stretch(Exclusion, 2, 4), register_wrong=point == COUNTER)
    result = statement(power(point), hourly("p", values), 0, 5, records=[exclusion])
    assert result.total_tco2e == pytest.approx(25)
    assert span(only(result, "gap")) == span(only(result, "excluded")) == (at(2), at(4))
    assert "a wiring fault" in only(result, "excluded").message


@pytest.mark.parametrize(("leap", "total"), [(0, 150), (7, 157), (50_000, 150)])
def test_a_counter_keeps_its_change_across_an_exclusion_unless_it_jumped(leap, total):
    values = [100 + 5 * hour + leap * (hour > 12) for hour in range(31)]
    records = [stretch(Exclusion, 11, 14)]
    result = statement(power(COUNTER), hourly("p", values), 0, 30, records=records)
    assert result.total_tco2e == pytest.approx(total)


def test_an_excluded_ledger_month_is_uncovered():
    records = [stretch(Exclusion, "2025-02", "2025-03")]
    result = statement(power(LEDGER), monthly("p", [1, 2, 4]), end="2025-04", records=records)
    assert (result.total_tco2e, result.complete) == (pytest.approx(5), False)


def test_an_excluded_sample_leaves_the_others():
    samples = dated("p", {"2025-01-05": 0.6, "2025-01-20": 0.3})
    records = [stretch(Exclusion, "2025-01-20", "2025-01-21")]
    result = statement(BOILER, samples, end="2025-02", records=records)
    assert result.total_tco2e == pytest.approx(204.6)


def test_an_override_is_the_amount_after_the_multiplier_and_the_later_one_wins():
    records = [stretch(Override, 1, 3, value=14), stretch(Override, 2, 3, value=1)]
    meter = power(f"{COUNTER}, multiplier: 10")
    result = statement(meter, hourly("p", [1, 2, 3, 4, 5]), 0, 4, records=records)
    assert result.total_tco2e == pytest.approx(10 + 7 + 1 + 10)
    assert [finding.tco2e for finding in result.findings] == pytest.approx([7, 1])
    assert result.shares["substituted"] == pytest.approx(8 / 28)
    assert result.points["p"].capture == pytest.approx(0.5)


def test_an_override_covers_the_time_before_the_first_reading():
    records = [stretch(Override, "2025-01", "2025-03", value=59)]
    result = statement(power(LEDGER), dated("p", {"2025-03": 5}), end="2025-04", records=records)
    assert result.complete
    assert list(result.sources["s"].months.values()) == pytest.approx([31, 28, 5])


def test_an_override_of_a_lab_value_stands_for_its_hours():
    records = [stretch(Override, "2025-02", "2025-03", value=0.5)]
    result = statement(BOILER, monthly("p", [0.6]), end="2025-03", records=records)
    assert (result.total_tco2e, codes(result)) == (pytest.approx(204.6 + 170.5), {"overridden"})


def test_a_correction_is_mentioned():
    records = [Correction(point="p", time=instant("2025-01"), note="misread")]
    result = statement(power(LEDGER), monthly("p", [5]), end="2025-02", records=records)
    assert "misread" in only(result, "corrected").message


@pytest.mark.parametrize("planned", [10, 20], ids=["the old multiplier", "the new multiplier"])
def test_a_replacement_joins_two_meters_and_their_multipliers(planned):
    meter = power(f"{COUNTER}, multiplier: {planned}")
    records = [swap(1.5, old_final=503, new_first=7, old=10, new=20)]
    result = statement(meter, hourly("p", [500, 502, 8, 9]), 0, 3, records=records)
    assert result.total_tco2e == pytest.approx(3 * 10 + 2 * 20)
    assert codes(result) == {"meter-replaced"}


def test_two_replacements_between_two_hand_readings():
    register = power("kind: counter, unit: MWh, every: 1 month")
    records = [swap("2025-01-20", 30, 900, 2, 3), swap("2025-01-10", 150, 0, 1, 2)]
    result = statement(register, monthly("p", [100, 910]), end="2025-02", records=records)
    assert result.total_tco2e == pytest.approx(50 + 30 * 2 + 10 * 3)


@pytest.mark.parametrize(
    ("plans", "record", "words"),
    [
        (power(RATE), replace(stretch(Exclusion, 0, 1), point="q"), "no measured point 'q'"),
        (power(RATE), stretch(Exclusion, 1, 1), "does not end after"),
        (power(RATE), stretch(Override, 0, 1.5, value=1), "on the hour"),
        (power(RATE), stretch(Override, 0, 1, value=-1), "0 MW.* or more"),
        (power(RATE), stretch(Override, 0, 1, value=float("inf")), "impossible"),
        (BOILER, stretch(Override, 0, 1, value=58), "from 0 to 1 tC/t"),
        (power(RATE), swap(0, 1, 0), "only a counter"),
        (power(COUNTER), swap(0, 1, 0, new=0), "cannot be zero"),
    ],
)
def test_a_record_that_cannot_apply_is_refused(plans, record, words):
    with pytest.raises(InputError, match=words):
        statement(plans, records=[record])


def calibrated(time, due, **more):
    return Calibration(point="p", time=instant(time), overdue_from=instant(due), **more)


OVERDUE = [calibrated("2024-02", "2025-02"), calibrated("2025-03", "2026-03")]
FAILED = [
    calibrated("2025-02", "2026-02"),
    calibrated("2025-03", "2026-03", passed=False, error=-0.05),
    calibrated("2025-03-01T00:00:01", "2026-03"),
]


@pytest.mark.parametrize(
    ("records", "method", "adjust", "code", "total"),
    [
        (OVERDUE, "purchased", "false", "calibration-overdue", 300),
        (OVERDUE, "purchased", "true", "calibration-overdue", 302),
        (OVERDUE, "exported", "true", "calibration-overdue", -298),
        (FAILED, "purchased", "false", "calibration-failed", 300),
        (FAILED, "purchased", "true", "calibration-failed", 305),
    ],
)
def test_a_lapse_is_a_finding_and_a_plan_may_adjust_for_it(records, method, adjust, code, total):
    more = f"calibration_adjustment: {adjust}"
    meter = power(f"{LEDGER}, accuracy: 2 %", f"electricity-{method}", more=more)
    result = statement(meter, monthly("p", [100] * 3), end="2025-04", records=records)
    assert result.total_tco2e == pytest.approx(total)
    assert span(only(result, code))[0] == at("2025-02")


@pytest.mark.parametrize("accuracy", ["２级", "２．０％", "±２。０％", "２Ｓ"])
def test_an_accuracy_may_be_typed_on_a_chinese_keyboard(accuracy):
    meter = power(f"{LEDGER}, accuracy: {accuracy}", more="calibration_adjustment: true")
    result = statement(meter, monthly("p", [100] * 3), end="2025-04", records=OVERDUE)
    assert result.total_tco2e == pytest.approx(302)


@pytest.mark.parametrize(
    ("text", "fraction"), [("0.5 %", 0.005), ("±1.5%", 0.015), ("0.2S", 0.002), ("1级", 0.01)]
)
def test_accuracies_as_they_are_written(text, fraction):
    assert accuracy_of(text) == pytest.approx(fraction)


@pytest.mark.parametrize(("billed", "at_stake"), [(305_000, []), (290_000, [20])])
def test_a_meter_is_compared_with_its_invoice_over_the_invoices_dates(billed, at_stake):
    meter = power(
        "kind: counter, unit: MWh, every: 1 day, checked_against: {point: bill, tolerance: 2 %}",
        others="bill: {kind: amount, unit: kWh, every: 1 month}",
    )
    readings = hourly("p", range(0, 700, 10), step=24)
    readings.append(Reading("bill", at("2025-03-26"), billed, end=at("2025-04-26")))
    result = statement(meter, readings, "2025-04", "2025-05")
    assert result.total_tco2e == pytest.approx(300)
    assert [finding.tco2e for finding in result.findings] == pytest.approx(at_stake)
    assert all(span(f) == (at("2025-03-26"), at("2025-04-26")) for f in result.findings)


def test_records_side_by_side_and_within_each_other_keep_their_own_findings():
    def override(first, last, value):
        return stretch(Override, first, last, value=value)

    records = [override(0, 4, 40), override(1, 2, 7), override(4, 5, 6)]
    records += [Correction(point="p", time=instant(5), note=n) for n in "ab"]
    result = statement(power(RATE), hourly("p", [5] * 6), 0, 6, records=records)
    assert result.total_tco2e == pytest.approx(30 + 7 + 6 + 5)
    found = sorted((f.start.hour, f.hours, f.tco2e, f.message) for f in result.findings)
    assert found == [
        (0, 1, pytest.approx(10), "Overridden with 40 (a wiring fault)."),
        (1, 1, pytest.approx(7), "Overridden with 7 (a wiring fault)."),
        (2, 2, pytest.approx(20), "Overridden with 40 (a wiring fault)."),
        (4, 1, pytest.approx(6), "Overridden with 6 (a wiring fault)."),
        (5, 1, pytest.approx(5), "A value was corrected (a)."),
        (5, 1, pytest.approx(5), "A value was corrected (b)."),
    ]
