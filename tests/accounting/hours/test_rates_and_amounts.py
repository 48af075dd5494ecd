import pytest

from accounting import Reading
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

RATE = "kind: rate, unit: MW, every: 15 min, hold: 15 min"


def quarters(values):
    return hourly("p", values, step=0.25)


def test_an_hour_is_the_time_weighted_mean():
    readings = dated("p", {0: 10, 0.75: 50})
    result = statement(power("kind: rate, unit: MW, every: 30 min"), readings, 0, 1)
    assert result.total_tco2e == pytest.approx(20)


def test_45_minutes_make_a_valid_hour_and_less_makes_none():
    values = [10, 10, 10, 10, 4, None, 7, 7, 99, None, None, 99, 20, 20, 20, 20]
    result = statement(power(RATE), quarters(values), 0, 4)
    # The third hour takes the mean of 6 and 20, which is above the percentile, 9.6.
    assert result.total_tco2e == pytest.approx(10 + 6 + 13 + 20)
    assert result.points["p"].capture == pytest.approx(0.75)


def test_a_reading_out_of_range_is_set_aside():
    result = statement(power(f"{RATE}, range: [0, 100]"), quarters([10, 5000, 10, 10]), 0, 1)
    assert (result.total_tco2e, codes(result)) == (pytest.approx(10), {"out-of-range"})


@pytest.mark.parametrize(("stuck", "total", "found"), [(3, 70, {"frozen", "gap"}), (0, 20, set())])
def test_a_value_other_than_zero_that_never_moves_is_frozen(stuck, total, found):
    meter = power("kind: rate, unit: MW, every: 1 h, frozen_after: 3 h")
    result = statement(meter, hourly("p", [10, *[stuck] * 5, 10]), 0, 7)
    assert (result.total_tco2e, codes(result)) == (pytest.approx(total), found)


@pytest.mark.parametrize("kind", ["amount, unit: MWh", "rate, unit: MW"])
def test_a_value_stamped_at_its_end_belongs_to_the_time_before(kind):
    meter = power(f"kind: {kind}, every: 1 h, stamped: end")
    assert statement(meter, hourly("p", [1, 2, 3, 4]), 1, 3).total_tco2e == pytest.approx(3 + 4)


def test_a_bill_over_new_year_is_shared_by_days():
    bills = [Reading("p", at("2024-12-26"), 310, end=at("2025-01-26"))]
    result = statement(power("kind: amount, unit: MWh, every: 1 month"), bills, end="2025-01-26")
    assert result.total_tco2e == pytest.approx(250)


def test_a_leap_year_holds_its_whole_ledger():
    ledger = power("kind: amount, unit: MWh, every: 1 month")
    result = statement(ledger, monthly("p", [29] * 12, 2024), "2024-02-29", "2024-03-01")
    assert result.total_tco2e == pytest.approx(1)


def test_irregular_amounts_have_no_gaps():
    refills = power("kind: amount, unit: MWh, every: irregular")
    result = statement(refills, dated("p", {"2025-03-05": 4, "2025-11-20": 6, "2026-01-01": 9}))
    assert (result.total_tco2e, result.complete, codes(result)) == (pytest.approx(10), True, set())
    assert codes(statement(refills)) == {"no-entries"}


def test_a_year_whose_deliveries_were_never_entered_is_a_finding():
    refills = power("kind: amount, unit: MWh, every: irregular")
    around = dated("p", {"2024-12-31": 4, "2026-01-01": 9})
    found = only(statement(refills, around, "2024-01", "2026-03"), "no-entries")
    assert span(found) == (at("2025-01"), at("2026-01"))
    assert codes(statement(refills, around, "2024-03", "2024-04")) == set()


def test_a_derived_point_nets_a_tenant_in_other_units_and_flags_a_negative_month():
    net = plan(
        "s: {method: electricity-purchased, energy: net, factor: 1 tCO2/MWh}",
        """
        main: {kind: amount, unit: MWh, every: 1 month}
        tenant: {kind: amount, unit: 万kWh, every: 1 month}
        net: {unit: kWh, add: [main], subtract: [tenant]}
        """,
    )
    result = statement(net, monthly("main", [100, 10]) + monthly("tenant", [3, 3]), end="2025-03")
    assert result.sources["s"].months == pytest.approx({"2025-01": 70, "2025-02": -20})
    assert [f.start.month for f in result.findings if f.code == "negative-quantity"] == [2]


def test_activity_outside_a_sources_dates_is_a_finding():
    ledger = power("kind: amount, unit: MWh, every: 1 month", source="until: 2025-02-01")
    result = statement(ledger, monthly("p", [100, 40]))
    assert (result.total_tco2e, result.complete) == (pytest.approx(100), True)
    assert only(result, "outside-dates").tco2e == pytest.approx(40)
