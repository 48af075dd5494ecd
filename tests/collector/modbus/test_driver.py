import struct
import threading
import time
from datetime import datetime

import pytest
import serial

from collector.drivers import lines
from collector.drivers.base import LinkError
from collector.drivers.modbus import line
from monitoring_plans.readings import Quality
from monitoring_plans.times import HOUR, when
from simulators.servers.modbus import crc
from simulators.simulation import Simulation
from tests.support.collecting import (
    Bench,
    Memory,
    answering,
    collecting,
    counter,
    health_of,
    on_tcp,
    plan_of,
)
from tests.support.needs import wait_for

LINKS = ["modbus-tcp", "modbus-rtu-tcp", "modbus-rtu"]
# Two requests whose replies look alike, for values that do not.
TWINS = {
    "small": counter({"address": 0, "type": "float64"}, simulate={"typical": "1 kW"}),
    "large": counter({"address": 500, "type": "float64"}, simulate={"typical": "1000 kW"}),
}


def link(protocol, folder, **settings):
    if protocol == "modbus-rtu":
        return {"protocol": protocol, "port": str(folder / "tty"), "parity": "even", **settings}
    return on_tcp(protocol, **settings)


def assert_true(simulation, found, tolerance=1e-5):
    assert found
    for seen in found:
        truth = simulation.plant.signals[seen.point].total(seen.time)
        assert seen.value == pytest.approx(truth, rel=tolerance), seen.point


@pytest.mark.parametrize("protocol", LINKS)
def test_units_on_one_line_are_read_and_never_written(protocol, tmp_path):
    shared = link(protocol, tmp_path)
    helper = {"address": 10, "type": "int16"}
    points = {
        "wh": counter("import_energy", device="a"),
        "bcd": counter({"address": 0, "type": "bcd48", "scale": 0.01}, device="b"),
        "split": counter(
            {"address": 4, "type": "int32", "fraction": {"address": 6, "type": "float32"}},
            device="b",
        ),
        "power-of-ten": counter(
            {"address": 12, "type": "uint64", "order": "DCBA", "exponent_register": helper},
            device="b",
        ),
    }
    devices = {"a": shared | {"profile": "schneider-pm5000"}, "b": shared | {"unit_id": 2}}
    plan = plan_of(devices, points)
    with Simulation(plan) as simulation, Bench(plan, tmp_path) as bench:
        assert (bench.poll("a") | bench.poll("b")).keys() == points.keys()
    assert_true(simulation, bench.found)
    assert simulation.servers["a"].reads_served == 2
    assert simulation.servers["a"].other_requests == []


def test_a_refused_block_is_split_and_remembered(tmp_path):
    points = {f"p{at}": counter({"address": at, "type": "float32"}) for at in (0, 2, 10, 12, 30)}
    asked = []

    def answer(request):
        first, count = struct.unpack(">HH", request[8:])
        asked.append((first, count))
        if any(address % 10 > 3 for address in range(first, first + count)):
            return request[:4] + b"\0\3\1\x83\2"
        return request[:5] + bytes([3 + 2 * count, 1, 3, 2 * count]) + b"\x40\0\0\0" * (count // 2)

    with answering(answer) as port, Bench(plan_of({"m": on_tcp(port=port)}, points), tmp_path) as b:
        assert b.poll() == dict.fromkeys(points, 2.0)
        asked.clear()
        assert b.poll() == dict.fromkeys(points, 2.0)
    assert asked == [(0, 4), (10, 4), (30, 2)]


def test_a_fussy_device_gets_short_requests_with_a_pause_between(tmp_path):
    points = {f"p{at}": counter({"address": at, "type": "float32"}) for at in (0, 2, 4)}
    plan = plan_of({"meter": on_tcp(registers_at_once=4, pause="50 ms")}, points)
    with Simulation(plan) as simulation, Bench(plan, tmp_path) as bench:
        began = time.monotonic()
        assert bench.poll().keys() == points.keys()
        assert time.monotonic() - began >= 0.1
    assert simulation.servers["meter"].reads_served == 2


@pytest.mark.parametrize("protocol", LINKS)
def test_a_late_reply_is_never_taken_for_the_next_answer(protocol, tmp_path):
    plan = plan_of({"meter": link(protocol, tmp_path, timeout="200 ms")}, TWINS)
    with Simulation(plan) as simulation, Bench(plan, tmp_path) as bench:
        bench.poll_until_it_works()
        simulation.inject(fault="late", device="meter", by="350 ms", lasting="200 ms")
        with pytest.raises(LinkError, match="no valid reply from unit 1 in time"):
            bench.poll()
        for _ in range(3):
            assert bench.poll_until_it_works().keys() == TWINS.keys()
    assert_true(simulation, bench.found)


@pytest.mark.parametrize("refuses_other_lengths", [False, True])
def test_a_gateway_that_keeps_a_late_reply_for_the_next_connection(tmp_path, refuses_other_lengths):
    """However long the pause, the reply comes when the next request does."""
    held, requests = [], []

    def answer(request):
        first, count = struct.unpack(">HH", request[2:6])
        data = struct.pack(">d", first + 1) if count == 4 else bytes(2 * count)
        refuses = refuses_other_lengths and count != 4
        frame = b"\1\x83\3" if refuses else bytes([1, 3, len(data)]) + data
        requests.append(request)
        held.append(frame + crc(frame))
        if len(requests) == 1:
            return b""
        return held.pop(0) if len(requests) == 2 else b"".join(held.pop(0) for _ in list(held))

    with answering(answer) as port:
        plan = plan_of({"meter": on_tcp("modbus-rtu-tcp", port, timeout="200 ms")}, TWINS)
        with Bench(plan, tmp_path) as bench:
            for _ in range(3):
                bench.poll_until_it_works()
    assert {(seen.point, seen.value) for seen in bench.found} == {("small", 1), ("large", 501)}


def test_a_meter_that_ignores_other_lengths_is_read_again_after_a_lost_frame(tmp_path, monkeypatch):
    monkeypatch.setattr(line, "LATEST_REPLY_SECONDS", 0)
    requests = []

    def answer(request):
        requests.append(request)
        frame = b"\1\3\x08" + struct.pack(">d", 7)
        return frame + crc(frame) if requests[1:] and request[5] == 4 else b""

    with answering(answer) as port:
        device = on_tcp("modbus-rtu-tcp", port, timeout="100 ms")
        with Bench(plan_of({"meter": device}, {"small": TWINS["small"]}), tmp_path) as bench:
            assert bench.poll_until_it_works() == {"small": 7}
    assert requests[1][5] != 4


@pytest.mark.parametrize("protocol", ["modbus-rtu-tcp", "modbus-rtu"])
def test_a_wrong_checksum_gives_no_reading(protocol, tmp_path):
    plan = plan_of({"meter": link(protocol, tmp_path, timeout="100 ms")}, TWINS)
    with Simulation(plan) as simulation, Bench(plan, tmp_path) as bench:
        simulation.inject(fault="bad-checksum", device="meter")
        with pytest.raises(LinkError, match="no valid reply"):
            bench.poll()
    assert bench.found == []


@pytest.mark.parametrize(
    "tail",
    [
        b"\0\0\0\x0b\1\3\x08\0\0",
        b"\0\0\0\x07\1\3\x04\0\0\0\0",
        b"\0\0\0\x07\1\3\x08\0\0\0\0",
        b"\0\0\0\x0b\2\3\x08" + bytes(8),
        b"\0\0\0\x02\1\x83",
        b"\0\0\xff\xff\1\3\xff" + bytes(70_000),
        b"HTTP/1.1 400 Bad Request\r\n\r\n",
        None,
    ],
    ids=["cut", "short", "lying", "other-unit", "bare", "oversized", "not-modbus", "hangs-up"],
)
def test_a_broken_frame_gives_no_reading_and_the_link_recovers(tail, tmp_path):
    sound = b"\0\0\0\x0b\1\3\x08" + struct.pack(">d", 7)
    tails = [tail]

    def answer(request):
        reply = tails.pop() if tails else sound
        return reply and request[:2] + reply

    with answering(answer) as port:
        plan = plan_of({"meter": on_tcp(port=port, timeout="150 ms")}, {"small": TWINS["small"]})
        with Bench(plan, tmp_path) as bench:
            with pytest.raises(LinkError):
                bench.poll()
            assert bench.found == []
            assert bench.poll_until_it_works() == {"small": 7}


def test_exceptions_and_no_value_are_shown_and_collection_goes_on(tmp_path):
    plan = plan_of({"meter": on_tcp()}, TWINS)
    with Simulation(plan) as simulation, Bench(plan, tmp_path) as bench:
        simulation.inject(fault="no-value", point="small")
        assert bench.poll().keys() == {"large"}
        assert [seen.quality for seen in bench.found if seen.point == "small"] == [Quality.BAD]
        assert bench.errors == {"small": "the device reports no value"}
        simulation.inject(fault="exception", device="meter", code=6)
        assert bench.poll() == {}
        assert bench.errors["large"] == "the device is busy (Modbus exception 6)"


def test_a_failed_first_connection_is_tried_again(tmp_path):
    plan, sink = plan_of({"meter": on_tcp()}, TWINS), Memory()
    with collecting(plan, tmp_path, sink) as collector:
        health = health_of(collector).link
        wait_for(lambda: health.missed_polls > 5)
        assert str(health.last_error) == "the connection was refused: nothing listens on that port"
        with Simulation(plan):
            sink.wait("large")
            wait_for(lambda: not health.failing)


def test_a_serial_port_that_is_absent_taken_or_unplugged(tmp_path):
    plan = plan_of({"meter": link("modbus-rtu", tmp_path, timeout="300 ms")}, TWINS)
    with Bench(plan, tmp_path) as bench:
        with pytest.raises(LinkError, match="tty does not exist"):
            bench.poll()
        with Simulation(plan):
            with (
                serial.Serial(str(tmp_path / "tty"), exclusive=True),
                pytest.raises(LinkError, match="in use by another program"),
            ):
                bench.poll()
            bench.poll_until_it_works()
        with pytest.raises(LinkError):
            bench.poll()
        with Simulation(plan):
            assert bench.poll_until_it_works().keys() == TWINS.keys()


def test_an_idle_connection_is_not_trusted(tmp_path, monkeypatch):
    """A firewall that has forgotten a connection leaves it silent, not closed."""
    monkeypatch.setattr(lines, "IDLE_SECONDS", 0)
    served = set()

    def answer(request):
        if threading.current_thread() in served:
            return b""
        served.add(threading.current_thread())
        return request[:2] + b"\0\0\0\x0b\1\3\x08" + struct.pack(">d", 7)

    with answering(answer) as port:
        plan = plan_of({"meter": on_tcp(port=port)}, {"small": TWINS["small"]})
        with Bench(plan, tmp_path) as bench:
            assert [bench.poll(), bench.poll()] == [{"small": 7}] * 2


def test_an_amount_that_is_read_twice_in_its_interval_is_one_reading(tmp_path):
    point = {"kind": "amount", "unit": "kWh", "read": {"address": 0, "type": "float32"}}
    plan = plan_of({"meter": on_tcp(every="1 h")}, {"hourly": point})
    with Simulation(plan), Bench(plan, tmp_path) as bench:
        bench.poll()
        bench.poll()
    assert [seen.time % 3_600_000_000 for seen in bench.found] == [0, 0]


@pytest.mark.parametrize(
    ("every", "start", "hours_between_polls"),
    [
        ("12 h", "2025-05-17", 12),
        ("1 day", "2025-05-17", 24),
        ("1 month", "2025-05-01", 24),
        ("3 months", "2025-04-01", 24),
    ],
)
def test_an_amounts_interval_follows_the_plans_calendar(
    tmp_path, monkeypatch, every, start, hours_between_polls
):
    point = {"kind": "amount", "unit": "kWh", "read": {"address": 0, "type": "float32"}}
    plan = plan_of({"meter": on_tcp(every=every)}, {"used": point}, timezone="Asia/Shanghai")
    monkeypatch.setattr(line, "now", lambda: plan.instant(datetime(2025, 5, 17, 3)))
    with Simulation(plan), Bench(plan, tmp_path) as bench:
        bench.poll()
    assert [when(seen.time, plan.timezone) for seen in bench.found] == [start]
    assert bench.drivers["meter"].wiring.poll_interval("used") == hours_between_polls * HOUR


def test_dead_units_are_backed_off_and_the_rest_of_the_line_keeps_its_schedule(tmp_path):
    shared = on_tcp("modbus-rtu-tcp", every="500 ms", timeout="300 ms")
    devices = {f"unit-{n}": shared | {"unit_id": n} for n in range(1, 6)}
    plan = plan_of(devices, {name: TWINS["small"] | {"device": name} for name in devices})
    dead, sink = list(devices)[1:], Memory()
    with Simulation(plan) as simulation:
        for name in dead:
            simulation.inject(fault="outage", device=name, lasting="3 s")
        with collecting(plan, tmp_path, sink) as collector:
            wait_for(lambda: all(health_of(collector, name).link.failing for name in dead))
            alive = health_of(collector, "unit-1").link
            missed = alive.missed_polls
            sink.wait("unit-1", len(sink.values("unit-1")) + 5)
            # Asked in every round, the dead would take 1.2 s of each 0.5 s.
            assert alive.missed_polls - missed <= 1
            for name in dead:
                sink.wait(name)
