"""The collector's CPU, memory and missed polls.

`modbus` measures it beside the first release; `sites` in a plant, a park, and a plant that is half
dead. Name one of them to run it alone.
"""

import socket
import sys
import time
from contextlib import ExitStack

from benchmarks import report
from benchmarks.field.meters import bare_meters, modbus_entries
from benchmarks.field.rig import Rig, plan_text, private_database, wait_until
from benchmarks.first_release import COMMIT, first_release
from carbonmeter.programs import mosquitto
from monitoring_plans.loader import PlanText, parse_plan
from simulators.servers.ports import free_port
from simulators.simulation import Simulation

MEASURED_SECONDS = 30
COMPARED_SECONDS = 20


def plant_plan() -> str:
    """1,600 points on Modbus, and 200 each on OPC UA and MQTT."""
    devices, points = modbus_entries([free_port() for _ in range(32)], 50, "10 s")
    for protocol, scheme in (("opcua", "opc.tcp"), ("mqtt", "mqtt")):
        url = f"{scheme}://127.0.0.1:{free_port()}"
        devices[protocol] = {"protocol": protocol, "url": url, "every": "10 s"}
    for n in range(200):
        for device, read in (
            ("opcua", {"node": f"ns=2;i={n + 1}"}),
            ("mqtt", {"topic": f"meters/{n}", "value": "kwh", "time": "ts"}),
        ):
            points[f"{device}-{n}"] = points["m0-0"] | {"device": device, "read": read}
    return plan_text("plant", devices, points)


def missed_polls(rig: Rig, devices: set[str] | None = None) -> int:
    health = rig.health()
    assert health
    return sum(d.link.missed_polls for d in health.devices if not devices or d.device in devices)


def modbus() -> None:
    print("5,000 points on 100 Modbus devices, every 2 s, to the database")
    with ExitStack() as stack:
        cluster = stack.enter_context(private_database())
        ports = stack.enter_context(bare_meters(100))
        plan = plan_text("works", *modbus_entries(ports, 50, "2 s"))
        old = stack.enter_context(Rig(cluster, "first", plan, stack.enter_context(first_release())))
        new = stack.enter_context(Rig(cluster, "today", plan))
        wait_until(lambda: min(old.stored(), new.stored()) >= 15_000, "both to warm up")
        # Both ends fall between two polls, so that no work is counted without its readings.
        time.sleep((1.8 - time.time()) % 2)
        before = {rig: (rig.cpu_seconds(), rig.stored()) for rig in (old, new)}
        time.sleep(COMPARED_SECONDS - 1)
        time.sleep((1.8 - time.time()) % 2)
        cost = {
            rig: 1e6 * (rig.cpu_seconds() - cpu) / (rig.stored() - stored)
            for rig, (cpu, stored) in before.items()
        }
        report.figure(f"Processor time for each value, {COMMIT}", cost[old], "µs")
        report.figure("Processor time for each value", cost[new], "µs")
        report.at_most("Ratio", cost[new] / cost[old], 0.5)
        report.at_most("Missed polls", missed_polls(new), 0)
        assert not new.process.children(), "a child's memory would have to be counted"
        report.figure(f"Memory, {COMMIT}", old.megabytes(), "MB")
        report.at_most("Memory", new.megabytes(), 75, "MB")
        report.figure("Peak memory since the start", new.peak_megabytes(), "MB")


def sites() -> None:
    with ExitStack() as stack:
        cluster = stack.enter_context(private_database())
        ports = stack.enter_context(bare_meters(400))
        park_plan = plan_text("park", *modbus_entries(ports, 50, "10 s"))
        park = stack.enter_context(Rig(cluster, "park", park_plan))

        text = plant_plan()
        stack.enter_context(Simulation(parse_plan(PlanText(text)), mosquitto=mosquitto))
        plant = stack.enter_context(Rig(cluster, "plant", text))

        mute = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(10)]
        refusing = [stack.enter_context(socket.socket()) for _ in range(10)]
        for own in refusing:
            own.bind(("127.0.0.1", 0))
        dead = [own.getsockname()[1] for own in (*refusing, *mute)]
        devices, points = modbus_entries([*dead, *ports[:20]], 5, "1 s")
        alive = set(list(devices)[20:])
        half = stack.enter_context(Rig(cluster, "half", plan_text("half", devices, points)))

        rigs = (plant, park, half)
        wait_until(lambda: all(rig.stored() and rig.health() for rig in rigs), "first readings")
        before = {rig: rig.cpu_seconds() for rig in rigs}
        time.sleep(MEASURED_SECONDS)
        cpu = {rig: 100 * (rig.cpu_seconds() - before[rig]) / MEASURED_SECONDS for rig in rigs}

        for rig, title, count, most_mb in (
            (plant, "2,000 points on Modbus, OPC UA and MQTT, every 10 s", 2000, 150),
            (park, "20,000 points on 400 Modbus devices, every 10 s", 20_000, 250),
        ):
            print(title)
            served = rig.rows("SELECT FROM readings GROUP BY point_id HAVING count(*) > 2")
            report.at_least("Points with three readings or more", len(served), count)
            report.at_most("Missed polls", missed_polls(rig), 0)
            report.at_most("CPU, of one core", cpu[rig], 25, "%")
            report.figure("Memory now", rig.megabytes(), "MB")
            report.at_most("Peak memory since the start", rig.peak_megabytes(), most_mb, "MB")
        print("40 devices every second: 10 refuse connections, and 10 never answer")
        report.figure("Missed polls of the dead", missed_polls(half, devices.keys() - alive))
        report.at_most("Missed polls of the others", missed_polls(half, alive), 0)


if __name__ == "__main__":
    for name in sys.argv[1:] or ("modbus", "sites"):
        {"modbus": modbus, "sites": sites}[name]()
