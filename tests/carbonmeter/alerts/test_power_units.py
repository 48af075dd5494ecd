"""A power station's alerts, from a stored site at a fixed time."""

from carbonmeter.changes import meters
from tests.carbonmeter.alerts.test_causes import found, set_clock  # noqa: F401
from tests.support.sites import Mill, at, moment

PLAN = """
format: 1
site: mill
standard: ets-power
analysis: {carbon_price: 80 元/t}
generating_units: {u: {class: coal-up-to-300, capacity: 135 MW}}
points:
  burned: {kind: amount, unit: t, every: 1 month, belt_scale: monthly}
  carbon: {kind: sample, unit: tC/t, every: 1 month}
sources:
  coal: {method: fuel-combustion, fuel: coal, consumption: burned, carbon_content: carbon,
         ncv: 20 GJ/t, oxidation: 99 %}
"""


def test_the_40_days_run_out_with_their_cost(database, set_clock):  # noqa: F811
    mill = Mill(database, PLAN)
    mill.enter(("burned", "2025-11", 1000), ("burned", "2025-12", 1000), ("carbon", "2025-11", 0.5))
    assert found(mill, "test-deadline") == found(mill, "sample-due") == {}

    set_clock(at("2026-01-25T09:00"))
    # 1,000 t × (20 × 0.03085 − 0.5) × 0.99 × 44/12 = 424.71 t
    assert found(mill, "test-deadline") == {
        "coal": "coal: coal of 2025-12-01 to 2025-12-31 has no carbon result. The 40 days for its "
        "test run out on 2026-02-09. Without it, the default adds about 425 tCO₂. "
        "That is 33,977 CNY."
    }
    set_clock(at("2026-02-10T09:00"))
    assert "ran out on 2026-02-09" in found(mill, "test-deadline")["coal"]
    mill.enter(("carbon", "2025-12", 0.52))
    assert found(mill, "test-deadline") == {}


def test_a_belt_scale_needs_a_check_in_each_month_or_quarter(database, set_clock):  # noqa: F811
    mill = Mill(database, PLAN)
    assert found(mill, "belt-scale-check") == {}
    set_clock(at("2026-01-25T09:00"))
    assert "by 2026-01-31" in found(mill, "belt-scale-check")["burned"]
    mill.record(meters.calibrate, "burned", moment("2026-01-05"), moment("2027-01-05"))
    assert found(mill, "belt-scale-check") == {}
    set_clock(at("2026-06-25T09:00"))
    assert "by 2026-02-28" in found(mill, "belt-scale-check")["burned"]
    mill.apply(PLAN.replace("monthly", "quarterly"))
    assert "by 2026-06-30" in found(mill, "belt-scale-check")["burned"]


def test_what_is_asked_for_is_what_is_lacking(database, set_clock):  # noqa: F811
    points = (
        "points:\n  mad: {kind: sample, unit: '%', every: 1 month}\n"
        "  mar: {kind: sample, unit: '%', every: 1 day}\n"
    )
    keys = "carbon_air_dried: carbon, moisture_air_dried: mad, moisture_as_received: mar"
    mill = Mill(database, PLAN.replace("points:\n", points).replace("carbon_content: carbon", keys))
    mill.enter(("burned", "2025-12", 1000), ("carbon", "2025-12", 0.6), ("mar", "2025-12-31", 9))
    set_clock(at("2026-01-25T09:00"))
    assert "cannot be converted without mad" in found(mill, "test-deadline")["coal"]
    assert "due by 2026-01-01" in found(mill, "sample-due")["mar"]
