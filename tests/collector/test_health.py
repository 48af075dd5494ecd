"""When a device that answers is still not well."""

from types import SimpleNamespace

import numpy as np
import pytest

from carbonmeter.live.health import HealthReport, site_health
from carbonmeter.store.health import report_health
from collector import health as module
from collector.health import DeviceHealth, Observation, Reporter
from collector.service import CollectorHealth
from collector.spool import RECORD
from monitoring_plans.clock import now
from monitoring_plans.readings import Quality
from monitoring_plans.times import MINUTE
from tests.support.collecting import collecting, counter, health_of, on_tcp, plan_of
from tests.support.needs import wait_for
from tests.support.postgres import sql

PLAN = plan_of({"meter": on_tcp(profile="eastron-sdm630")}, {"a": counter("import_energy")})


@pytest.fixture
def spooled():
    return []


@pytest.fixture
def reporter(spooled):
    health = DeviceHealth("works", "meter", fresh_for={"a": MINUTE, "b": 5 * MINUTE})
    intake = SimpleNamespace(
        put=lambda records, acknowledge: spooled.extend(records),
        put_packed=lambda packed: spooled.extend(np.frombuffer(packed, RECORD).tolist()),
    )
    return Reporter(intake, health, {"a": 1, "b": 2})


def test_an_enormous_value_is_kept_as_a_bad_reading(reporter, spooled):
    reporter.deliver([Observation("a", now(), 4e31), Observation("b", now(), 9e15)])
    assert [record[2:] for record in spooled] == [(4e31, Quality.BAD), (9e15, Quality.GOOD)]
    assert "4e+31 is no real reading" in str(reporter.health.points["a"].last_error)


def test_values_of_one_time_are_judged_as_single_ones(reporter, spooled, caplog):
    time = now()
    with caplog.at_level("INFO", "carbonmeter"):
        for stamp, values in ((time, [1, 2]), (time, [-4e31, 3]), (time, [4, 5]), (9, [6, 7])):
            reporter.deliver_values(("a", "b"), stamp, values)
    assert spooled == [
        *((1, time, 1, Quality.GOOD), (2, time, 2, Quality.GOOD)),
        *((1, time, -4e31, Quality.BAD), (2, time, 3, Quality.GOOD)),
        *((1, time, 4, Quality.GOOD), (2, time, 5, Quality.GOOD)),
        *((1, 9, 6, Quality.BAD_CLOCK), (2, 9, 7, Quality.BAD_CLOCK)),
    ]
    assert "point a: reads again" in caplog.text


def test_it_has_no_readings_once_every_point_fails_or_is_stale(
    reporter, monkeypatch, database, database_url
):
    def states():
        told = HealthReport.of("main", CollectorHealth("a", [reporter.health], 0, 0, 0, 0, None))
        with database.writing() as session:
            report_health(session, "a", told.model_dump_json())
            shown = site_health(session, PLAN, {}).devices["meter"].state
        return {shown, sql(database_url, "SELECT state FROM device_health")[0][0]}

    reporter.deliver([Observation("a", now(), 4e31)])
    assert states() == {"ok"}
    monkeypatch.setattr(module, "now", lambda: now() + 6 * MINUTE)
    assert states() == {"no-readings"}
    reporter.deliver([Observation("b", now(), 1.0)])
    assert states() == {"ok"}
    reporter.deliver([Observation("b", now(), -4e31)])
    assert states() == {"no-readings"}


def test_the_plan_says_when_a_point_is_stale(tmp_path, monkeypatch):
    with collecting(PLAN, tmp_path) as collector:
        health = wait_for(lambda: health_of(collector))
        assert not health.no_readings
        monkeypatch.setattr(module, "now", lambda: now() + 60 * MINUTE)
        assert health.no_readings
