from types import SimpleNamespace

import numpy as np
import pytest

from carbonmeter.upkeep import watched_spool
from carbonmeter.upkeep.watched_spool import WatchedSpool
from collector.spool import RECORD
from monitoring_plans.readings import Quality
from monitoring_plans.times import DAY, HOUR, MINUTE, SECOND


@pytest.fixture
def counts(monkeypatch):
    """Lets time pass and moves the clock, and tells whether a reading then counts."""
    clock = SimpleNamespace(shown=20_000 * DAY, running=1.0)
    monkeypatch.setattr(watched_spool, "now", lambda: clock.shown)
    monkeypatch.setattr(watched_spool, "time", SimpleNamespace(monotonic=lambda: clock.running))

    def counts(spool, passed=SECOND, moved=0):
        clock.shown += passed + moved
        clock.running += passed / SECOND
        spool.append(np.array([(1, clock.shown, 7.0, Quality.GOOD)], RECORD))
        return spool.oldest(1000).records["quality"][-1] == Quality.GOOD

    return counts


def test_time_that_has_passed_does_not_count_again(tmp_path, counts):
    with WatchedSpool(tmp_path, 1) as spool:
        assert counts(spool)
        assert counts(spool, moved=-3 * SECOND)
        assert counts(spool, MINUTE)
        assert not counts(spool, 0, -HOUR)
        assert not counts(spool, HOUR - SECOND)
        assert counts(spool, 2 * SECOND)


def test_a_short_leap_ahead_is_forgiven(tmp_path, counts):
    with WatchedSpool(tmp_path, 1) as spool:
        assert counts(spool, moved=365 * DAY)
        assert counts(spool, 10 * MINUTE)
        assert counts(spool, moved=-365 * DAY)


def test_a_long_one_outlasts_a_restart_until_someone_vouches_for_the_clock(tmp_path, counts):
    with WatchedSpool(tmp_path, 1) as spool:
        assert counts(spool, moved=365 * DAY)
        assert counts(spool, 2 * HOUR)
        assert not counts(spool, moved=-365 * DAY)
    for trust_clock, expected in ((False, False), (True, True), (False, True)):
        with WatchedSpool(tmp_path, 1, trust_clock) as spool:
            assert counts(spool) == expected
