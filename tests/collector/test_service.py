import asyncio
import time

from collector import probe
from collector.drivers import driver_for
from collector.redaction import Redacted
from collector.schedule import Poll, Schedule
from monitoring_plans.messages import Verbatim
from monitoring_plans.readings import Quality
from monitoring_plans.times import SECOND
from simulators.simulation import Simulation
from tests.support.collecting import Memory, collecting, counter, health_of, on_tcp, plan_of
from tests.support.needs import wait_for

READ = {"address": 0, "type": "float64"}


def test_a_failure_is_logged_once_and_again_on_recovery(tmp_path, caplog):
    caplog.set_level("INFO")
    plan, sink = plan_of({"meter": on_tcp()}, {"p": counter(READ)}), Memory()
    with Simulation(plan) as simulation, collecting(plan, tmp_path, sink) as collector:
        health = health_of(collector)
        sink.wait("p")
        simulation.inject(fault="exception", device="meter", lasting="1 s")
        wait_for(lambda: health.points["p"].failing)
        wait_for(lambda: not health.points["p"].failing)
        simulation.inject(fault="outage", device="meter", lasting="1 s")
        wait_for(lambda: health.link.failing)
        wait_for(lambda: not health.link.failing)
    first, second, third, fourth = (r.message for r in caplog.records if r.name == "carbonmeter")
    assert first == "works: device meter, point p: the device has failed (Modbus exception 4)"
    assert second == "works: device meter, point p: reads again"
    assert third.startswith("works: device meter: ")
    assert fourth == "works: device meter: answers again"
    assert health.points["p"].missed_polls == health.link.missed_polls > 0
    assert health.points["p"].last_good > health.points["p"].last_error_time


def test_a_new_plan_disturbs_only_what_it_changes(tmp_path):
    devices = {name: on_tcp() for name in ("kept", "changed", "dropped")}
    points = {name: counter(READ, device=name) for name in devices}
    added = {"added": counter(READ | {"address": 4}, device="changed")}
    first, sink = plan_of(devices, points), Memory()
    with (
        Simulation(plan_of(devices, points | added)) as simulation,
        collecting(first, tmp_path, sink) as collector,
    ):
        connections = {n: simulation.servers[n]._port._conversations for n in devices}
        for name in devices:
            sink.wait(name)
        kept = list(connections["kept"])
        del points["dropped"]
        collector.apply([plan_of(devices, points | added)])
        sink.wait("added")
        wait_for(lambda: not connections["dropped"])
        assert list(connections["kept"]) == kept
        assert [device.device_id for device in collector.health().devices] == ["kept", "changed"]


def test_a_sample_that_names_no_interval_is_polled(tmp_path):
    point = {"kind": "sample", "unit": "%", "read": READ}
    plan, sink = plan_of({"lab": on_tcp(every=None)}, {"p": point}), Memory()
    with Simulation(plan), collecting(plan, tmp_path, sink):
        assert 40 < sink.wait("p")[0] < 60


def test_a_collector_whose_clock_is_not_set_flags_its_readings(tmp_path, monkeypatch):
    monkeypatch.setattr("collector.drivers.modbus.line.now", lambda: 90 * SECOND)
    plan, sink = plan_of({"meter": on_tcp()}, {"p": counter(READ)}), Memory()
    with Simulation(plan), collecting(plan, tmp_path, sink) as collector:
        sink.wait("p", 1, Quality.BAD_CLOCK)
        assert "own clock is not set" in str(health_of(collector).points["p"].last_error)
    assert sink.values("p") == []


class Counting:
    """Stands for a driver and for its reporter."""

    def __init__(self, seconds=0):
        self.polls, self.misses, self.seconds = 0, 0, seconds

    async def poll(self, points):
        self.polls += 1
        await asyncio.sleep(self.seconds)

    def missed(self, points, count=1):
        self.misses += count

    def link_works(self):
        pass

    async def reach(self, polls):
        async with asyncio.timeout(30):
            while self.polls < polls:  # noqa: ASYNC110
                await asyncio.sleep(0.01)


def scheduled(device, script):
    async def run():
        plan = Schedule()
        plan.add(SECOND // 10, Poll(device, device, ("p",)))
        await plan.start_added()
        await device.reach(2)
        await script()
        plan.stop()

    asyncio.run(run())


def test_slots_that_pass_while_the_process_is_held_up_are_counted():
    device = Counting()

    async def stall():
        time.sleep(0.65)  # noqa: ASYNC251
        await device.reach(3)

    scheduled(device, stall)
    assert device.misses >= 5


def test_a_poll_that_overruns_is_not_doubled_and_the_slots_are_counted():
    device = Counting(seconds=0.35)
    scheduled(device, lambda: device.reach(3))
    assert device.misses >= 3


def test_polling_goes_on_when_the_clock_is_set_back(monkeypatch):
    device, true_time = Counting(), time.time

    async def set_back():
        monkeypatch.setattr(time, "time", lambda: true_time() - 3600)
        await device.reach(6)

    scheduled(device, set_back)
    assert device.polls >= 6


def test_slots_over_which_the_clock_leaps_are_not_missed(monkeypatch):
    device, true_time = Counting(), time.time

    async def leap():
        monkeypatch.setattr(time, "time", lambda: true_time() + 3600)
        await device.reach(4)

    scheduled(device, leap)
    assert device.misses < 300


def test_messages_hold_no_secret_and_no_control_character(monkeypatch):
    monkeypatch.setenv("CARBONMETER_SECRET_A", "open")
    monkeypatch.setenv("CARBONMETER_SECRET_B", "open-sesame")
    assert str(Redacted(Verbatim("open-sesame\n\x1b[2J open"))) == "***  [2J ***"


def test_a_probes_timeouts_start_once_every_driver_is_loaded(tmp_path, monkeypatch):
    def slow_to_load(wiring, *others):
        time.sleep(0.6 * (wiring.device_id == "second"))
        return driver_for(wiring, *others)

    monkeypatch.setattr(probe, "driver_for", slow_to_load)
    point = counter(READ)
    plan = plan_of({"first": on_tcp(timeout="500 ms"), "second": on_tcp()}, {"grid": point})
    with Simulation(plan):
        assert [found.error for found in probe.probe(plan, None, tmp_path)] == [None, None]
