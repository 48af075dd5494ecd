"""What holds for any plant's records, however faulty."""

import json
import math
from datetime import datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from accounting import Readings
from monitoring_plans.times import DAY, HOUR
from tests.support.statements import hourly, instant, plan, power, statement

QUICK = settings(max_examples=15, deadline=None, derandomize=True, database=None)
SEEDS = st.integers(0, 2**32 - 1)
SOURCES = """
boiler: {method: fuel-combustion, fuel: 烟煤, consumption: burned, ncv: ncv, accounting_unit: a}
power: {method: electricity-purchased, energy: grid, factor: 0.5 tCO2/MWh, accounting_unit: b}
steam: {method: heat-purchased, steam: steam, pressure: pressure, accounting_unit: b}
flare: {method: methane-flared, volume: flow, methane: ch4, efficiency: 98 %, running: lit}
"""
POINTS = """
bought: {{kind: amount, unit: {bought}, every: 1 month}}
stock: {{kind: stock, unit: {stock}, every: 1 month}}
burned: {{unit: t, add: [bought], subtract: [stock]}}
ncv: {{kind: sample, unit: {ncv}, every: 1 month}}
grid: {{kind: counter, unit: {grid}, every: 1 h}}
steam: {{kind: rate, unit: {steam}, every: 1 h}}
pressure: {{kind: gauge, unit: {pressure}, every: 1 h}}
flow: {{kind: rate, unit: {flow}, every: 1 h}}
ch4: {{kind: gauge, unit: "{ch4}", every: 1 h}}
lit: {{kind: gauge, unit: "1", every: 1 h}}
"""
SHUTDOWN = "shutdowns: [{from: 2025-05-20, until: 2025-06-10, reason: overhaul}]"
# Each unit, with the scale and offset that bring a value to it from the first.
UNITS = {
    "bought": {"t": (1, 0), "kg": (1000, 0), "万吨": (1e-4, 0)},
    "stock": {"t": (1, 0), "kg": (1000, 0)},
    "ncv": {"GJ/t": (1, 0), "kJ/kg": (1000, 0), "kcal/kg": (1000 / 4.1868, 0)},
    "grid": {"MWh": (1, 0), "度": (1000, 0), "万kWh": (0.1, 0), "GJ": (3.6, 0)},
    "steam": {"t/h": (1, 0), "kg/s": (1 / 3.6, 0), "t/d": (24, 0)},
    "pressure": {"MPa": (1, 0), "bar": (10, 0), "kPa(g)": (1000, -101.325)},
    "flow": {"Nm3/h": (1, 0), "Nm3/min": (1 / 60, 0), "万Nm3/d": (24e-4, 0)},
    "ch4": {"%": (1, 0), "1": (0.01, 0), "ppm": (1e4, 0)},
}
FIRST_UNITS = {point: next(iter(units)) for point, units in UNITS.items()}
MONTHS = [datetime(2025 + n // 12, n % 12 + 1, 1) for n in range(13)]


def faulty_year(seed):
    random = np.random.default_rng(seed)
    hours = instant("2024-12-01") + HOUR * np.arange(400 * 24)
    months = np.array([instant(month) for month in MONTHS])

    def stretch(longest):
        first = random.integers(len(hours))
        return slice(first, first + random.integers(1, longest))

    def logged(values):
        kept = random.random(len(hours)) > 0.001
        for longest in (6, 48, 400, 1200):
            kept[stretch(longest)] = False
        return hours[kept], values[kept]

    def kept(times, low, high):
        chosen = random.random(len(times)) > 0.1
        return times[chosen], random.uniform(low, high, chosen.sum())

    register = 1e6 + np.cumsum(random.uniform(0, 9, len(hours)))
    register[random.integers(len(hours)) :] -= 5e5
    for longest in (3, 20, 900):
        register[stretch(longest)] = 0
    ranges = {"steam": (0, 9), "pressure": (0.5, 1.5), "flow": (0, 200), "ch4": (40, 70)}
    return {
        **{point: logged(random.uniform(*ends, len(hours))) for point, ends in ranges.items()},
        "lit": logged(1.0 * (random.random(len(hours)) > 0.1)),
        "grid": logged(register),
        "bought": kept(months[:-1], 500, 900),
        "stock": kept(months, 100, 300),
        "ncv": kept(months[:-1] + 9 * DAY, 19, 25),
    }


def account(columns, units=FIRST_UNITS, **options):
    readings = {}
    for point, (times, values) in columns.items():
        scale, offset = UNITS[point][units[point]] if point in units else (1, 0)
        readings[point] = Readings.of(times, values * scale + offset)
    return statement(plan(SOURCES, POINTS.format(**units), more=SHUTDOWN), readings, **options)


@QUICK
@given(SEEDS, st.sampled_from(["2025-08-07T10:20", "2026-01-04", "2026-03-01"]))
def test_months_sum_to_the_year_and_each_is_the_same_when_asked_alone(seed, as_of):
    columns = faulty_year(seed)
    year = account(columns, as_of=as_of)
    months = [account(columns, start=MONTHS[n], end=MONTHS[n + 1], as_of=as_of) for n in range(12)]
    assert sum(month.total_tco2e for month in months) == pytest.approx(year.total_tco2e)
    assert all(month.complete for month in months) == year.complete
    for name, source in year.sources.items():
        assert sum(source.months.values()) == pytest.approx(source.tco2e)
        for start, month in zip(MONTHS, months, strict=False):
            alone = month.sources[name].tco2e or 0
            assert source.months.get(f"{start:%Y-%m}", 0) == pytest.approx(alone, abs=1e-6)


@QUICK
@given(SEEDS)
def test_the_parts_sum_to_the_total_and_the_yearly_inputs_reproduce_it(seed):
    year = account(faulty_year(seed))
    sources = {name: source.tco2e for name, source in year.sources.items()}
    assert year.accounting_units == pytest.approx(
        {"a": sources["boiler"], "b": sources["power"] + sources["steam"], "test": sources["flare"]}
    )
    for parts in (year.accounting_units, year.categories, sources):
        assert sum(parts.values()) == pytest.approx(year.total_tco2e)
    assert sum(year.shares.values()) == pytest.approx(1)
    assert all(0 <= point.capture <= 1 + 1e-9 for point in year.points.values())
    json.dumps(year.to_dict(), allow_nan=False)

    def product(source, *names):
        return math.prod(year.sources[source].inputs[name].value for name in names)

    assert sources == pytest.approx(
        {
            "boiler": product("boiler", "consumption", "ncv", "carbon_per_heat") * 0.93 * 44 / 12,
            "power": product("power", "energy", "factor"),
            "steam": product("steam", "steam") * (product("steam", "enthalpy") - 83.74) * 0.11e-3,
            "flare": product("flare", "volume", "methane") / 100 * 0.98 / 22.4 * 0.016 * -21,
        }
    )


@QUICK
@given(SEEDS, st.fixed_dictionaries({p: st.sampled_from(list(u)) for p, u in UNITS.items()}))
def test_another_unit_for_the_same_quantity_changes_nothing(seed, units):
    columns = faulty_year(seed)
    usual, other = account(columns), account(columns, units)
    for name, source in usual.sources.items():
        assert other.sources[name].months == pytest.approx(source.months)
    assert [(f.code, f.start) for f in other.findings] == [
        (f.code, f.start) for f in usual.findings
    ]


@settings(QUICK, max_examples=150)
@given(
    st.lists(st.tuples(st.integers(1, 50), st.sampled_from([0, 10**7, None, "read"])), min_size=1)
)
def test_lone_glitches_and_lost_readings_never_change_a_registers_total(steps):
    true, values = 5000, [4990, 5000]
    for rise, fault in steps:
        values += [true + rise if fault == "read" else fault, true + 2 * rise, true + 3 * rise]
        true += 3 * rise
    values.append(true + 1)
    meter = power("kind: counter, unit: MWh, every: 1 h")
    result = statement(meter, hourly("p", values), 0, len(values) - 1)
    assert result.total_tco2e == pytest.approx(true + 1 - 4990)
