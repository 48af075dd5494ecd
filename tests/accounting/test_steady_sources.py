"""For as long as a source says that it is steady, it gives what the whole calculation does."""

import os
import random

import numpy as np
import pytest

import accounting
from accounting.engine import Calculation
from accounting.history import History
from accounting.hours.grid import Grid, day_bounds
from accounting.plans.binding import BoundPlan
from accounting.results import rates
from accounting.results.steady_sources import SteadySource, plain_channels
from accounting.statement import Period
from monitoring_plans.readings import Readings
from monitoring_plans.times import HOUR, MINUTE, SECOND
from tests.support.sites import ZONE, at

START = at("2025-01-01")
PLAN = """\
format: 1
site: mill
standard: other-industry
points:
  meter: {{{keys}, every: {every} min}}
sources:
  power: {{method: electricity-purchased, energy: meter, factor: 0.5 tCO2/MWh}}
"""
KEYS = [
    "kind: counter, unit: kWh",
    "kind: counter, unit: kWh, multiplier: 40, missing: interpolate",
    "kind: counter, unit: kWh, max_rate: 900 kWh/h",
    "kind: counter, unit: kWh, wraps_at: 1000000, grace: 2 h",
    "kind: rate, unit: kW",
    "kind: rate, unit: kW, frozen_after: 30 min, no_value: [77]",
    "kind: rate, unit: kW, hold: 2 h, range: [-5, 400]",
]


def behaviour(chance, keys, every, count):
    """Times and values: spells of running and of rest, with a fault now and then near the end."""
    times, values, time, total, load = [], [], START, 5000.0, 100.0
    for place in range(count):
        trouble = chance.random() < (0.05 if place > count - 60 else 0.002)
        fault = chance.choice(["rest", "run", "trickle", "peak", "leap", "dip", "gap"]) * trouble
        load = {"rest": 0.0, "run": 100.0, "trickle": 0.01, "peak": 900.0}.get(fault, load)
        times.append(time)
        level = load * chance.uniform(0.9, 1.1) * (3000 if fault == "leap" else 1)
        total += level * every / 60
        values.append(total - 30 * (fault == "dip") if "counter" in keys else round(level, 2))
        time += every * MINUTE * (chance.choice([2, 4, 30]) if fault == "gap" else 1)
        time += chance.randrange(-2, 3) * SECOND
    return Readings.of(times, values)


def calculated(plans, readings, as_of):
    history = History({"meter": readings})
    calculation = Calculation(plans, history, Period.year(2025), as_of, checked=False)
    (result,) = calculation.results
    return result, history, calculation.statement().sources["power"]


def compared(seed):
    """Returns at how many moments the source was steady."""
    chance = random.Random(seed)
    keys, every = chance.choice(KEYS), chance.choice([1, 5, 15, 60])
    plans = [BoundPlan.of(accounting.check_plan(PLAN.format(keys=keys, every=every)))]
    count = chance.choice([20, 30, 100]) * 60 // every + chance.randrange(60, 80)
    readings, moments = behaviour(chance, keys, every, count), 0
    steady = settled = complete = began = None
    for place in range(count - 50, count):
        as_of = int(
            readings.time[place] + chance.choice([0, 0.2, 0.2, 0.9, -0.1, 2.4]) * every * MINUTE
        )
        result, history, stated = calculated(plans, readings[: place + 1], as_of)
        (meter,) = steady.meters.values() if steady else [None]
        taken = meter and meter.take(readings[place : place + 1]) and as_of >= began
        if taken and (tail := steady.tco2e(as_of)) is not None:
            ours = settled + tail, complete, steady.is_provisional(as_of)
            assert ours == (
                pytest.approx(stated.tco2e, rel=1e-10),
                stated.complete,
                stated.provisional,
            ), seed
            moments += 1
            continue
        today = Grid(*day_bounds(as_of, ZONE), ZONE)
        assert plain_channels(result, history, today.end)
        if steady := SteadySource.of(result, history, {"meter": readings[: place + 1]}, today):
            settled, complete, began = stated.tco2e - steady.tco2e(as_of), stated.complete, as_of
    return moments


def test_a_steady_source_agrees_with_the_whole_calculation():
    examples = 5 * int(os.environ.get("CARBONMETER_TEST_EXAMPLES", 6))
    assert sum(map(compared, range(examples))) > 5 * examples


def test_a_plain_level_is_that_of_the_spans(monkeypatch):
    compared = 0
    for seed in range(200):
        chance = random.Random(seed)
        keys, count = chance.choice(KEYS), chance.choice([1, 2, 3, 20])
        bound = BoundPlan.of(accounting.check_plan(PLAN.format(keys=keys, every=1)))
        channel, readings = bound.plain_channel("meter"), behaviour(chance, keys, 1, count)
        asked = channel, History({"meter": readings}), readings.time[-1] + chance.choice([0, HOUR])
        quick = rates._latest(*asked)
        with monkeypatch.context() as slowly:
            slowly.setattr(rates, "plain_level", lambda *_: None)
            assert quick == pytest.approx(rates._latest(*asked), nan_ok=True), seed
        compared += rates.plain_level(channel, readings, rates.COUNTER_WINDOW) is not None
    assert compared > 50


def test_a_register_is_carried_on_at_the_level_of_its_hour():
    """60 kWh an hour up to 04:10 on the fifth day, 30 more by 04:20, and a look at 04:25."""
    plans = [BoundPlan.of(accounting.check_plan(PLAN.format(keys=KEYS[0], every=10)))]
    readings = Readings.of(START + np.arange(602) * 10 * MINUTE, 1000 + 10 * np.arange(602))
    as_of = START + 100 * HOUR + 11 * MINUTE
    result, history, _ = calculated(plans, readings, as_of)
    steady = SteadySource.of(
        result, history, {"meter": readings}, Grid(*day_bounds(as_of, ZONE), ZONE)
    )
    (meter,) = steady.meters.values()
    assert meter.take(Readings.of([as_of + 9 * MINUTE], [7010 + 30]))
    assert steady.tco2e(as_of + 14 * MINUTE) == pytest.approx((10 + 30) * 25 / 20 * 0.0005)
    assert not meter.take(Readings.of([as_of + 19 * MINUTE], [7000]))
