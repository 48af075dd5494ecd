"""What a viewer gets between two whole calculations of the year."""

import time

import numpy as np
import pytest

from carbonmeter.live import cache, year_results
from carbonmeter.live.cache import LiveCache
from monitoring_plans.times import MINUTE, SECOND
from tests.support.needs import wait_for
from tests.support.sites import Mill, at

PLAN = """\
format: 1
site: mill
standard: other-industry
points:
  load: {kind: rate, unit: kW, every: 10 min}
sources:
  power: {method: electricity-purchased, energy: load, factor: 0.5 tCO2/MWh}
"""
START, NOON = at("2025-01-01"), at("2025-01-05T12:00")


@pytest.fixture
def clock(monkeypatch):
    moment = [NOON + MINUTE]
    monkeypatch.setattr(time, "time_ns", lambda: moment[0] * 1000)
    return moment


@pytest.fixture
def mill(database, clock):
    """2 MW, which is a tonne an hour, for 108 hours."""
    mill = Mill(database, PLAN)
    mill.poll([("load", own, 2000.0) for own in range(START, NOON + 1, 10 * MINUTE)])
    return mill


def test_the_totals_move_and_the_year_waits_until_a_reading_is_late(mill, clock, monkeypatch):
    monkeypatch.setattr(cache, "SECONDS_FOR_EACH_SOURCE", 600)
    live_cache = LiveCache(mill.database)
    first = live_cache.snapshot("mill").year.results
    mill.poll([("load", NOON + 10 * MINUTE, 4000.0)])
    clock[0] = NOON + 15 * MINUTE
    live_cache.changed("mill")
    snapshot = live_cache.snapshot("mill")
    live, more = snapshot.live, 0.25 * (2000 * 10 + 4000 * 15) / 25 / 2000
    assert snapshot.year.results is first
    assert (live.today_tco2e, live.year_tco2e) == pytest.approx((12 + more, 108 + more))
    assert (live.rate_tco2e_per_h, live.as_of.minute, live.complete) == (pytest.approx(2), 15, True)

    mill.poll([("load", START + 5 * MINUTE, 4400.0)])
    clock[0] += 3 * SECOND
    wait_for(lambda: live_cache.snapshot("mill").year.results is not first)
    assert live_cache.results("mill").statement.total_tco2e == pytest.approx(108.1 + more, abs=0.01)


def test_a_large_sites_hours_come_back_from_their_file(mill, monkeypatch):
    monkeypatch.setattr(year_results, "MOST_CHANNELS_IN_MEMORY", 0)
    (hours,) = LiveCache(mill.database).results("mill").hours
    assert callable(vars(hours)["tco2e"][0])
    assert hours.tco2e == pytest.approx(np.r_[np.ones(108), 1 / 60, np.zeros(8760 - 109)])
