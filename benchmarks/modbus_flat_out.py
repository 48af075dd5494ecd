"""Modbus to the database, flat out, beside a plain script; and memory over a million readings."""

import time

import psycopg
from pymodbus.client import ModbusTcpClient

from benchmarks import report
from benchmarks.field.meters import bare_meters, modbus_entries
from benchmarks.field.rig import Rig, plan_text, private_database, wait_until

METERS, POINTS_EACH = 100, 60
"""Polled every 100 ms, the shortest interval: 60,000 readings a second are on offer."""
READINGS = 1_000_000
SCRIPT_SECONDS = 4


def plain_script(url: str, port: int) -> float:
    """Readings a second, with one request and one INSERT for each."""
    insert = "INSERT INTO readings (time, value, point_id, quality) VALUES (now(), %s, %s, 0)"
    with (
        ModbusTcpClient("127.0.0.1", port=port) as meter,
        psycopg.connect(url, autocommit=True) as session,
    ):
        count, began = 0, time.monotonic()
        while time.monotonic() - began < SCRIPT_SECONDS:
            point = count % POINTS_EACH
            words = meter.read_holding_registers(2 * point, count=2).registers
            value = meter.convert_from_registers(words, meter.DATATYPE.FLOAT32)
            session.execute(insert, [value, point])
            count += 1
        return count / (time.monotonic() - began)


def main() -> None:
    print("Modbus meters to the database, flat out")
    with private_database() as cluster, bare_meters(METERS) as ports:
        plan = plan_text("works", *modbus_entries(ports, POINTS_EACH, "100 ms"))
        with Rig(cluster, "flat_out", plan) as rig:
            wait_until(lambda: rig.stored() >= READINGS / 5, "the collector to warm up")
            first, began, sizes = rig.stored(), time.monotonic(), []
            while (count := rig.stored() - first) < READINGS:
                for _ in range(20):
                    sizes.append(rig.megabytes())
                    time.sleep(0.1)
            rate = count / (time.monotonic() - began)
        baseline = plain_script(rig.url, ports[0])
    report.figure("Plain script: one request and one INSERT a point", baseline, "/s")
    report.figure("carbonmeter collect, stored", rate, "/s")
    report.at_least("Ratio", rate / baseline, 10)
    third = len(sizes) // 3
    early, late = max(sizes[:third]), max(sizes[-third:])
    report.figure(f"Most memory in the first third of {count:,} readings", early, "MB")
    report.figure("Most memory in the last third", late, "MB")
    report.at_most("Ratio", late / early, 1.1)


if __name__ == "__main__":
    main()
