"""Whatever happens, each of two servers' running totals equal a calculation from scratch."""

import itertools
import os
from contextlib import contextmanager, suppress
from dataclasses import asdict
from datetime import timedelta
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from accounting.engine import Calculation
from accounting.history import History
from accounting.statement import Period
from carbonmeter.changes import meters, records, withdrawing
from carbonmeter.errors import BadField, Conflict, Unavailable
from carbonmeter.jobs.hourly_rollup import roll_up_hours
from carbonmeter.jobs.packing import pack_readings
from carbonmeter.live import running_totals, year
from carbonmeter.live.recent import RecentReadings, recent_readings
from carbonmeter.site_data.snapshot import reading
from carbonmeter.store import marks
from carbonmeter.store.database import Database
from monitoring_plans.readings import Quality
from monitoring_plans.times import MINUTE, SECOND, to_datetime
from tests.support.sites import ZONE, Mill, at, differences

START, STEP = at("2025-01-27"), 5 * MINUTE
BEGUN = 4 * 288 + 260
"""At 21:40 on the month's last day."""
PLAN = """\
format: 1
site: {site}
standard: other-industry
version: V{version}
effective_from: {date}
calibration_adjustment: true
points:
  grid: {{kind: counter, unit: kWh, multiplier: {multiplier}, every: 5 min, accuracy: 1 %}}
  load: {{kind: rate, unit: kW, every: 5 min, range: [0, 100000]}}
  gas: {{kind: counter, unit: Nm3, every: 5 min}}
  methane: {{kind: gauge, unit: "%", every: 5 min}}
sources:
  power: {{method: electricity-purchased, energy: grid, factor: {factor} tCO2/MWh, from: 2025-01-27}}
  shop: {{method: electricity-purchased, energy: load, factor: 0.5 tCO2/MWh, from: 2025-01-27}}
  flare: {{method: methane-flared, volume: gas, methane: methane, efficiency: 98 %}}
"""  # noqa: E501
POINTS = ("grid", "load", "gas", "methane")
_sites = itertools.count()

points, servers = st.sampled_from(POINTS), st.sampled_from([0, 1])
ages = st.sampled_from([0, 1, 2, 5, 15, 40, 700])
faults = st.sampled_from(["zero", "spike", "bad", "lost"])


def value_of(point, slot):
    return {
        "grid": 5000 + 10 * slot + slot % 3,
        "gas": 900 + 4 * slot,
        "load": 100 + slot % 11,
    }.get(point, 60 + slot % 5)


def local(slot):
    return to_datetime(START + slot * STEP, ZONE)


def from_scratch(site_data, as_of):
    """From the readings alone: no stored hour, no mark and nothing kept."""
    journal = site_data.journal
    history = History({name: site_data.readings.readings(name) for name in POINTS}, journal.records)
    calculation = Calculation(journal.bound_plans, history, Period.year(2025), as_of)
    moment, today = to_datetime(as_of, ZONE), {}
    for result in calculation.results:
        own = result.tco2e[result.grid.starts >= at(f"{moment:%Y-%m-%d}")]
        if np.isfinite(own).any():
            today[result.source.id] = today.get(result.source.id, 0) + float(np.nansum(own))
    return {
        name: {
            "today": today.get(name),
            "month": own.months.get(f"{moment:%Y-%m}"),
            "year": own.tco2e,
            "complete": own.complete,
            "provisional": own.provisional,
        }
        for name, own in calculation.statement().sources.items()
    }


class Server:
    def __init__(self, database, site, as_of):
        self.database, self.site, self.recent = database, site, RecentReadings()
        with reading(database, site) as site_data:
            tally = running_totals.Tally(site_data, as_of)
            results = year.YearResults.of(site_data, 2025, as_of, tally.add)
            sums = tally.sums(results.statement)
            totals = running_totals.Totals(site_data.journal, as_of, sums, results.last_hours)
            self.running = running_totals.RunningTotals(site_data, tally, totals)

    def look(self, as_of):
        """Returns how many sources were carried on, and not calculated."""
        with reading(self.database, self.site) as site_data:
            before = self.running.steady
            totals = self.running.at(site_data, as_of)
            followed = self.recent.now(site_data, site_data.journal, as_of)
        with reading(self.database, self.site) as site_data:
            ours = {name: asdict(own) for name, own in totals.sources.items()}
            assert differences(ours, from_scratch(site_data, as_of)) == []
            for name, own in recent_readings(site_data, site_data.journal, as_of).items():
                assert (
                    followed[name][len(followed[name]) - len(own) :].value.tolist()
                    == own.value.tolist()
                )
        return sum(self.running.steady.get(name) is own for name, own in before.items())


class Plant(RuleBasedStateMachine):
    """The first server looks after every step, and the second only now and then."""

    url = None
    carried = 0

    @initialize()
    def begin(self):
        self.databases = [Database(self.url), Database(self.url)]
        self.site, self.versions = f"mill-{next(_sites)}", itertools.count(1)
        self.mill = Mill(self.databases[0], self._plan("2025-01-01", 1000, 0.5))
        self.slot, self.as_of, self.lost = -1, 0, []
        self.go_on(BEGUN, 20)
        roll_up_hours(self.databases[1], self.site)
        self.servers = [Server(own, self.site, self.as_of) for own in self.databases]

    def _plan(self, date, multiplier, factor):
        keys = {"date": date, "multiplier": multiplier, "factor": factor}
        return PLAN.format(site=self.site, version=next(self.versions), **keys)

    def _next(self, count, seconds):
        slots = range(self.slot + 1, self.slot + 1 + count)
        self.slot = slots[-1]
        self.as_of = START + self.slot * STEP + seconds * SECOND
        return [(p, START + slot * STEP, value_of(p, slot)) for slot in slots for p in POINTS]

    @rule(count=st.sampled_from([1, 1, 2, 3, 30]), seconds=st.sampled_from([0, 20, 299, -5]))
    def go_on(self, count, seconds):
        self.mill.poll(self._next(count, seconds))

    @rule(count=st.integers(1, 6), server=servers)
    def go_on_with_roll_ups(self, count, server):
        for _ in range(count):
            self.go_on(1, 20)
            roll_up_hours(self.databases[server], self.site)

    @rule(point=points, fault=faults)
    def fail(self, point, fault):
        rows = self._next(1, 20)
        _, time, value = own = rows.pop(POINTS.index(point))
        instead = {"zero": (0.0,), "spike": (value * 900.0,), "bad": (value, Quality.BAD)}
        self.lost += [own] * (fault == "lost")
        self.mill.poll(rows + ([(point, time, *instead[fault])] if fault in instead else []))

    @rule(minutes=st.sampled_from([1, 6, 13, 70]))
    def wait(self, minutes):
        self.as_of += minutes * MINUTE

    @rule(point=points, age=ages)
    def read_late(self, point, age):
        slot = self.slot - 1 - age
        own = point, START + slot * STEP + MINUTE, value_of(point, slot) + 3
        self.mill.poll([own, *self.lost])
        self.lost = []

    @rule(point=points, server=servers)
    def commit_out_of_order(self, point, server):
        """A late reading has the lower mark, and is committed after a roll-up and a look."""
        with self.databases[1].writing() as session:
            with patch.object(self.databases[0], "writing", lambda: _within(session)):
                self.read_late(point, 40)
            self.go_on_with_roll_ups(1, server)
            self.agrees()

    @rule(point=points, age=ages, times=st.sampled_from([1.001, 1000]))
    def correct(self, point, age, times):
        slot = self.slot - age
        self._record(records.correct, point, local(slot), value_of(point, slot) * times)

    @rule(point=points, age=ages, count=st.sampled_from([1, 30]))
    def exclude(self, point, age, count):
        self._record(records.exclude, point, local(self.slot - age), local(self.slot - age + count))

    @rule(point=points, age=ages, hours=st.integers(1, 3))
    def override(self, point, age, hours):
        start = local((self.slot - age) // 12 * 12)
        self._record(records.override, point, start, start + timedelta(hours=hours), 70.0)

    @rule(age=ages)
    def replace_meter(self, age):
        time, value = (
            local(self.slot - age) - timedelta(minutes=1),
            value_of("grid", self.slot - age),
        )
        self._record(
            meters.replace_meter, "grid", time, value - 2, value - 1, new_multiplier=2000.0
        )

    @rule(passed=st.booleans(), due=st.sampled_from([4, 5, 300]))
    def calibrate(self, passed, due):
        self._record(meters.calibrate, "grid", local(9), local(288 * due), passed=passed)

    @rule(
        date=st.sampled_from(["2025-01-01", "2025-01-30", "2025-02-01"]),
        multiplier=st.sampled_from([1000, 2000]),
    )
    def change_plan(self, date, multiplier):
        self.mill.apply(self._plan(date, multiplier, 0.6), at_start=True)

    @rule()
    def withdraw(self):
        self._record(withdrawing.withdraw, self.mill.journal.number)

    def _record(self, change, *arguments, **more):
        # What is on record already may contradict it.
        with suppress(BadField, Conflict):
            self.mill.record(change, *arguments, **more)

    @rule(age=ages)
    def pack(self, age):
        pack_readings(self.databases[1], self.site, START + (self.slot - age) * STEP)

    @rule(server=servers)
    def kill_in_a_roll_up(self, server):
        """Its connection dies with the hours written and the marks cleared, and it starts anew."""

        def clear_and_die(session, site, clear=marks.clear):
            clear(session, site)
            session.execute("SELECT pg_terminate_backend(pg_backend_pid())")

        with patch.object(marks, "clear", clear_and_die), pytest.raises(Unavailable):
            roll_up_hours(self.databases[server], self.site)
        self.servers[server] = Server(self.databases[server], self.site, self.as_of)

    @rule(point=points)
    def lose_the_connection_in_a_look(self, point):
        self.read_late(point, 1)
        self.go_on(1, 20)
        lost = patch.object(running_totals, "_with_the_others", side_effect=ConnectionError)
        with lost, suppress(ConnectionError):
            self.servers[0].look(self.as_of)

    @rule()
    def the_second_looks(self):
        self.servers[1].look(self.as_of)

    @invariant()
    def agrees(self):
        type(self).carried += self.servers[0].look(self.as_of)

    def teardown(self):
        for database in getattr(self, "databases", ()):
            database.__exit__()


@contextmanager
def _within(session):
    yield session


def test_running_totals_agree_with_a_calculation_from_scratch(database_url):
    machine = type("Machine", (Plant,), {"url": database_url})
    examples = int(os.environ.get("CARBONMETER_TEST_EXAMPLES", 6))
    run_state_machine_as_test(
        machine, settings=settings(max_examples=examples, stateful_step_count=15)
    )
    assert machine.carried > 2 * examples


def late_reading(plant):
    plant.read_late("load", 1)


def plan_change(plant):
    plant.change_plan("2025-01-01", 2000)


def late_reading_long_cleared(plant):
    plant.read_late("load", 40)
    for _ in range(marks.ROUNDS_KEPT + 1):
        roll_up_hours(plant.databases[1], plant.site)
        plant.mill.poll([("gas", START - (1 + _) * STEP, 1.0)])


def silence(plant):
    plant.wait(70)


DROPS = {
    late_reading: (running_totals, "_fed", lambda kept, *_: kept),
    plan_change: (running_totals.RunningTotals, "_goes_on", lambda *_: True),
    late_reading_long_cleared: (marks.Seen, "_can_follow", lambda *_: True),
    silence: ("accounting.results.steady_meters.SteadyMeter._is_overdue", lambda *_: False),
}


@pytest.mark.parametrize("event", DROPS)
def test_it_fails_when_a_drop_is_left_out(database_url, event):
    plant = type("Machine", (Plant,), {"url": database_url})()
    try:
        plant.begin()
        plant.go_on(1, 20)
        assert [server.look(plant.as_of) for server in plant.servers] == [3, 3]
        event(plant)
        plant.servers[0].look(plant.as_of)
        leave_out = patch.object if len(DROPS[event]) == 3 else patch
        with leave_out(*DROPS[event]), pytest.raises(AssertionError, match="is not"):
            plant.servers[1].look(plant.as_of)
    finally:
        plant.teardown()
