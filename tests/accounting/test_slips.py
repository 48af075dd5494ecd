"""A likely slip counts as it was typed, and is named."""

from itertools import accumulate

import pytest

from tests.support.statements import at, codes, dated, hourly, monthly, only, power, span, statement

LEDGER = power("kind: amount, unit: MWh, every: 1 month")
REGISTER = power("kind: counter, unit: MWh, every: 1 month")
DELIVERIES = power("kind: amount, unit: MWh, every: irregular")
MONTHS = [100, 120, 90, 110, 130, 95, 100, 125, 105, 98, 111, 120]


def with_june(value):
    return [*MONTHS[:5], value, *MONTHS[6:]]


def register(rises, clock="00:00"):
    readings = monthly("p", accumulate(rises, initial=5000))
    return dated("p", {f"{r.time:%F} {clock}": r.value for r in readings})


def on_the_tenth(values):
    return dated("p", {f"2025-{month:02}-10": value for month, value in enumerate(values, 1)})


@pytest.mark.parametrize(
    ("plan", "readings", "tonnes"),
    [
        (LEDGER, monthly("p", with_june(1950)), 1950),
        (REGISTER, register(with_june(5095)), 5095),
        (REGISTER, register(with_june(5095), "09:30"), 5095),
        (DELIVERIES, on_the_tenth(with_june(95_000)), 95_000),
    ],
)
def test_one_entry_far_above_the_others(plan, readings, tonnes):
    found = only(statement(plan, readings), "unlikely-value")
    assert (found.rule, found.start.month) == ("outlier", 6)
    assert found.tco2e == pytest.approx(tonnes, rel=0.002)


def test_a_slipped_first_reading_of_a_register():
    readings = monthly("p", [500, *accumulate(MONTHS[1:], initial=5100)])
    assert span(only(statement(REGISTER, readings), "unlikely-value")) == (
        at("2025-01"),
        at("2025-02"),
    )


def test_an_hour_of_garbage():
    flow = power("kind: rate, unit: MW, every: 1 h")
    result = statement(flow, hourly("p", [2] * 30 + [3000] + [2] * 17), 0, 48)
    assert span(only(result, "unlikely-value")) == (at(30), at(31))


@pytest.mark.parametrize("opening", [0, 50_000])
def test_running_totals_in_a_ledger(opening):
    result = statement(LEDGER, monthly("p", [opening + total for total in accumulate(MONTHS)]))
    assert only(result, "unlikely-value").rule == "running-total"


@pytest.mark.parametrize(
    ("plan", "readings"),
    [
        (LEDGER, monthly("p", MONTHS)),
        (LEDGER, monthly("p", [2000, 1500, *[10] * 8, 900, 1800])),
        (LEDGER, monthly("p", [0] * 11 + [500])),
        (REGISTER, register(MONTHS)),
        (REGISTER, register(sorted(MONTHS))),
        (DELIVERIES, on_the_tenth(with_june(2000))),
    ],
)
def test_seasons_growth_and_a_large_load_pass(plan, readings):
    assert codes(statement(plan, readings)) == set()
