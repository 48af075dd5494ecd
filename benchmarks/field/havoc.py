"""A collector under load on every kind of link, and the faults that can be done to it."""

import random
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from benchmarks.field.rig import Entries, Rig, plan_text, private_database
from benchmarks.field.traffic import TOPICS, Link, Publisher
from carbonmeter.programs import mosquitto
from carbonmeter.store.cluster import Cluster
from collector.spool import Spool
from monitoring_plans.loader import PlanText, parse_plan
from simulators.broker import Broker
from simulators.servers.ports import free_port
from simulators.simulation import Simulation

FAULT_SECONDS = 1.5
KILOWATTS = 10_000
"""Enough for a DL/T 645 register, with its two decimals, to move at every poll."""

Mend = Callable[[], object]


@dataclass
class Havoc:
    """Each fault is a method, which returns how it ends."""

    cluster: Cluster
    broker: Broker
    link: Link
    simulation: Simulation
    rig: Rig
    publisher: Publisher
    random: random.Random
    spooled: set[tuple[str, int, float]] = field(default_factory=set)
    """What the spool held whenever the collector was killed."""

    def kill_collector(self) -> Mend:
        # The other faults of the round first get time to fill the spool.
        time.sleep(self.random.uniform(0.3, 1))
        self.rig.process.kill()
        self.rig.process.wait()
        with Spool(self.rig.folder / "spool.sqlite") as spool:
            if batch := spool.oldest(10**9):
                held = batch.records[batch.records["quality"] == 0].tolist()
                self.spooled |= {(batch.names[p][1], at, value) for p, at, value, _ in held}
        self.rig.start()
        return lambda: None

    def restart_database(self) -> Mend:
        self.cluster.stop(self.random.choice(["fast", "immediate"]))
        return self.cluster.start

    def restart_broker(self) -> Mend:
        self.broker.stop()
        return self.broker.start

    def cut_broker_link(self) -> Mend:
        self.link.cut()
        return self.link.mend

    def stall_broker_link(self) -> Mend:
        self.link.delay_seconds = FAULT_SECONDS
        return self.link.mend

    def restart_devices(self) -> Mend:
        return self._to_devices("outage")

    def stall_devices(self) -> Mend:
        return self._to_devices("late")

    def _to_devices(self, fault: str) -> Mend:
        names = list(self.simulation.plant.plan.devices)
        for name in self.random.sample(names, len(names) // 2):
            self.simulation.inject(fault=fault, device=name, lasting=f"{FAULT_SECONDS} s")
        return lambda: None


FAULTS: list[Callable[[Havoc], Mend]] = [
    Havoc.restart_database,
    Havoc.restart_broker,
    Havoc.cut_broker_link,
    Havoc.stall_broker_link,
    Havoc.restart_devices,
    Havoc.stall_devices,
    Havoc.kill_collector,
]


def _polled(folder: Path) -> tuple[Entries, Entries]:
    def on_tcp(protocol: str) -> dict[str, Any]:
        return {"protocol": protocol, "host": "127.0.0.1", "port": free_port()}

    gateway = on_tcp("modbus-rtu-tcp")
    opcua = {"protocol": "opcua", "url": f"opc.tcp://127.0.0.1:{free_port()}"}
    devices: Entries = {
        "tcp": on_tcp("modbus-tcp"),
        "unit-1": gateway | {"unit_id": 1},
        "unit-2": gateway | {"unit_id": 2},
        "serial": {"protocol": "modbus-rtu", "port": str(folder / "tty0")},
        "dlt645": {"protocol": "dlt645", "port": str(folder / "tty1"), "address": "161"},
        "opcua": opcua,
        "subscribed": opcua | {"mode": "subscribe"},
    }
    points = {}
    for name, device in devices.items():
        device |= {"every": "250 ms", "timeout": "500 ms"}
        # Two points whose replies look alike, so that one taken for the other would show.
        for n, energy in enumerate(("import_energy", "export_energy")):
            reads = {"opcua": {"node": f"ns=2;s={name}.{n}"}, "dlt645": energy}
            points[f"{name}-{n}"] = {
                "kind": "counter",
                "unit": "kWh",
                "device": name,
                "read": reads.get(device["protocol"], {"address": 500 * n, "type": "float64"}),
                "simulate": {"typical": f"{KILOWATTS / (n + 1)} kW"},
            } | ({"wraps_at": 10**6} if name == "dlt645" else {})
    return devices, points


def _numbered(port: int) -> tuple[Entries, Entries]:
    device = {"protocol": "mqtt", "url": f"mqtt://127.0.0.1:{port}", "every": "100 ms"}
    point = {"kind": "gauge", "unit": "1", "device": "gateway"}
    reads = [{"topic": f"numbered/{n}", "value": "n", "time": "t"} for n in range(TOPICS)]
    return {"gateway": device}, {
        read["topic"].replace("/", "-"): point | {"read": read} for read in reads
    }


@contextmanager
def havoc(seed: int) -> Iterator[Havoc]:
    with ExitStack() as stack:
        cluster = stack.enter_context(private_database())
        folder = cluster.folder.parent
        broker = stack.enter_context(Broker(mosquitto(), folder / "broker", free_port()))
        link = stack.enter_context(Link(broker.port))
        devices, points = _polled(folder)
        simulated = parse_plan(PlanText(plan_text("works", devices, points)))
        simulation = stack.enter_context(Simulation(simulated, seed))
        sources: Entries = {
            name: {"method": "electricity-purchased", "energy": name, "factor": "1 tCO2/MWh"}
            for name in points
        }
        gateway, numbered = _numbered(link.port)
        plan = plan_text("works", devices | gateway, points | numbered, sources)
        rig = stack.enter_context(Rig(cluster, "faults", plan))
        publisher = Publisher(broker.port)
        stack.callback(publisher.close)
        yield Havoc(cluster, broker, link, simulation, rig, publisher, random.Random(seed))
