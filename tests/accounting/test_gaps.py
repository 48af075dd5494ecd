"""Missing is never silently zero, and months are never invented."""

import pytest

from tests.support.statements import (
    at,
    codes,
    dated,
    hourly,
    monthly,
    only,
    plan,
    power,
    span,
    statement,
)

RATE = "kind: rate, unit: MW, every: 1 h, hold: 1 h"
LEDGER = "kind: amount, unit: MWh, every: 1 month"
REGISTER = "kind: counter, unit: MWh, every: 1 month"


def shutdown(start, until, more=""):
    return f"shutdowns: [{{from: {start}, until: {until}, reason: repairs, {more}}}]"


def test_a_gap_takes_the_90th_percentile_and_says_so():
    result = statement(power(RATE), hourly("p", [*range(11, 0, -1), None, None, 1]), 0, 14)
    gap = only(result, "gap")
    assert (gap.point, gap.source, gap.rule, gap.hours) == ("p", "s", "percentile-90", 2)
    assert (span(gap), gap.tco2e) == ((at(11), at(13)), pytest.approx(20))
    assert result.total_tco2e == pytest.approx(66 + 20 + 1)
    assert result.points["p"].capture == pytest.approx(12 / 14)
    assert result.shares == pytest.approx(
        {"measured": 67 / 87, "substituted": 20 / 87, "default": 0, "estimated": 0}
    )


def test_the_look_back_is_720_valid_hours_whatever_the_period():
    readings = hourly("p", [9] * 300 + [5] * 73 + [2] * 647 + [None, 2])
    # Of 720 hours, the percentile lies a tenth of the way from the 648th to the 649th: both 5.
    assert statement(power(RATE), readings, 1020, 1021).total_tco2e == pytest.approx(5)


def test_a_deduction_earns_nothing_in_a_gap_even_with_no_data():
    export = power(RATE, "electricity-exported")
    result = statement(export, hourly("p", [4, None, 4]), 0, 3)
    assert (result.total_tco2e, only(result, "gap").rule) == (pytest.approx(-8), "no-credit")
    result = statement(export)
    assert (result.total_tco2e, result.complete, codes(result)) == (0, True, {"gap"})


def test_a_gauge_that_lowers_the_total_takes_the_10th_percentile():
    sold = plan(
        "s: {method: methane-sold, volume: 1 万Nm3/h, methane: p}",
        'p: {kind: gauge, unit: "%", every: 1 h, hold: 1 h}',
    )
    result = statement(sold, hourly("p", [*range(50, 61), None, 60]), 11, 12)
    assert result.sources["s"].tonnes == pytest.approx(0.51 * 7.17)


@pytest.mark.parametrize(
    ("missing", "filled", "rule"),
    [("interpolate", 4 + 6, "interpolate"), ("7 MW", 14, "plan"), ("spare", 3 + 5, "plan")],
)
def test_the_plan_may_name_the_substitute(missing, filled, rule):
    spare = "spare: {kind: rate, unit: kW, every: 1 h}"
    readings = hourly("p", [2, None, None, 8]) + hourly("spare", [1000, 3000, 5000, 7000])
    result = statement(power(f"{RATE}, missing: {missing}", others=spare), readings, 0, 4)
    assert (only(result, "gap").tco2e, only(result, "gap").rule) == (pytest.approx(filled), rule)


def test_an_irregular_backup_without_a_row_does_not_fill_a_gap_with_zero():
    meter = power(
        f"{RATE}, missing: bill", others="bill: {kind: amount, unit: MWh, every: irregular}"
    )
    result = statement(meter, hourly("p", [5, None, 5]), 0, 3)
    assert result.total_tco2e == pytest.approx(15)


@pytest.mark.parametrize(("days", "complete"), [(30, True), (31, False)])
def test_a_gap_beyond_max_gap_is_left_out(days, complete):
    hours = 24 * days
    result = statement(power(RATE), dated("p", {0: 1, hours + 1: 1}), 0, hours + 2)
    assert result.complete == complete
    assert result.total_tco2e == pytest.approx(2 + hours * complete)


@pytest.mark.parametrize(
    ("point", "readings"),
    [
        (LEDGER, monthly("p", [None] * 10 + [30, 31])),
        (REGISTER, monthly("p", [None] * 10 + [500, 530, 561])),
        ("kind: rate, unit: MWh/d, every: 1 h", hourly("p", [1] * 61 * 24, first=245 * 24)),
    ],
    ids=["ledger", "register", "rate"],
)
def test_a_plant_that_starts_in_november_gets_no_earlier_months(point, readings):
    result = statement(power(point), readings)
    assert result.sources["s"].months == pytest.approx({"2025-11": 30, "2025-12": 31})
    assert not result.complete
    assert span(only(result, "uncovered")) == (at("2025-01"), at("2025-11"))
    for declared in (
        power(point, source="from: 2025-11-01"),
        power(point, more=shutdown("2025-01-01", "2025-11-01")),
    ):
        result = statement(declared, readings)
        assert (result.total_tco2e, result.complete) == (pytest.approx(61), True)
        assert result.points["p"].capture == pytest.approx(1)


def test_a_shutdown_of_another_source_excuses_nothing():
    two = plan(
        "a: {method: heat-purchased, heat: p}\nb: {method: heat-purchased, heat: p}",
        f"p: {{{LEDGER}}}",
        more=shutdown("2025-02-01", "2026-01-01", "sources: [a]"),
    )
    sources = statement(two, monthly("p", [10])).sources
    assert (sources["a"].complete, sources["b"].complete) == (True, False)


def test_what_was_measured_in_a_shutdown_counts():
    idle = power(LEDGER, more=shutdown("2025-02-01", "2026-01-01"))
    assert statement(idle, monthly("p", [10, 2])).total_tco2e == pytest.approx(12)


def test_a_register_left_unread_over_a_winter_shutdown_gives_the_winter_nothing():
    seasonal = power(REGISTER, more=shutdown("2024-11-01", "2025-03-01"))
    readings = dated("p", {"2024-10-01": 0, "2024-11-01": 300, "2025-04-01": 700})
    assert statement(seasonal, readings, "2024-10", "2025-01").total_tco2e == pytest.approx(300)
    months = statement(seasonal, readings, "2025-01", "2025-04").sources["s"].months
    assert months == pytest.approx({"2025-01": 0, "2025-02": 0, "2025-03": 400})


@pytest.mark.parametrize(("heat", "gj"), [("100 GJ/month", 900), ("1200 GJ/year", 1200)])
def test_a_fixed_rate_stops_in_a_shutdown_and_a_years_total_does_not(heat, gj):
    fixed = plan(
        f"s: {{method: heat-purchased, heat: {heat}}}", more=shutdown("2025-06", "2025-09")
    )
    assert statement(fixed).total_tco2e == pytest.approx(gj * 0.11)


@pytest.mark.parametrize(
    ("as_of", "total", "complete"),
    [("2025-02-11", 310 + 100, True), ("2025-03-10", 310 + 370, True), ("2025-03-12", 420, False)],
)
@pytest.mark.parametrize(
    ("point", "values"), [(LEDGER, [310]), (f"{REGISTER}, max_gap: 20 days", [1000, 1310])]
)
def test_an_entry_is_estimated_until_ten_days_after_its_month(
    point, values, as_of, total, complete
):
    result = statement(power(point), monthly("p", values), as_of=as_of)
    assert (result.total_tco2e, result.complete) == (pytest.approx(total), complete)
    assert result.provisional
    assert result.shares["estimated"] == pytest.approx(1 - 310 / total)


def test_a_shutdown_does_not_put_off_the_day_on_which_an_entry_is_due():
    ledger = power(LEDGER, more=shutdown("2025-02-01", "2025-02-20"))
    result = statement(ledger, monthly("p", [310]), as_of="2025-03-15")
    assert span(only(result, "uncovered")) == (at("2025-02-20"), at("2025-03-01"))


def test_january_is_estimated_from_last_december():
    result = statement(power(LEDGER), dated("p", {"2024-12": 310}), as_of="2025-01-21")
    assert (result.total_tco2e, result.complete) == (pytest.approx(200), True)


def test_a_late_december_leaves_the_year_provisional_and_then_incomplete():
    ledger = monthly("p", [30] * 11)
    early, late = (statement(power(LEDGER), ledger, as_of=d) for d in ("2026-01-10", "2026-01-12"))
    assert (early.total_tco2e, early.complete, early.provisional) == (
        pytest.approx(361),
        True,
        True,
    )
    assert (late.total_tco2e, late.complete, late.provisional) == (pytest.approx(330), False, False)


def test_time_still_to_come_is_nothing():
    result = statement(power(RATE), hourly("p", [2, 2, 2]), 0, 48, as_of=2.5)
    assert (result.total_tco2e, result.complete, codes(result)) == (pytest.approx(5), True, set())


def test_a_source_without_data_has_no_figure():
    result = statement(power(LEDGER))
    assert (result.sources["s"].tco2e, result.complete, codes(result)) == (None, False, {"no-data"})
