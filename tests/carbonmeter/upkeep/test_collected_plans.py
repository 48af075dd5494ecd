"""A collector keeps little of its plans, and loads little to follow them."""

import struct
import sys

import pytest

from carbonmeter.journal import journal
from carbonmeter.store.journal import plan_lines
from carbonmeter.upkeep.collected_plans import CollectedPlans
from collector.wiring import wirings
from monitoring_plans.loader import PlanText, parse_plan
from tests.support.collecting import answering, counter, on_tcp, plan_text
from tests.support.command import Service
from tests.support.needs import wait_for
from tests.support.postgres import sql
from tests.support.sites import Mill, at

ENERGY = counter({"address": 0, "type": "uint16", "unit": "Wh"})
FIRST = plan_text(
    {"near": on_tcp(port=502), "far": on_tcp(port=503, collector="north")},
    {"a": ENERGY, "b": ENERGY | {"device": "far"}},
)
SECOND = plan_text(
    {"near": on_tcp(port=504)}, {"a": ENERGY}, version="V2", effective_from="2025-06-01"
)
LISTS_MODULES = """
import atexit, sys
atexit.register(lambda: print("Loaded:", *sys.modules))
from carbonmeter.cli.main import main
main()
"""


def lines_of(database):
    with database.reading() as session:
        return plan_lines(session)


def test_each_version_holds_its_collectors_devices_and_is_read_once(database, monkeypatch):
    mill = Mill(database, FIRST)
    earlier = CollectedPlans("main").updated(lines_of(database))
    mill.apply(SECOND)
    read, plan_of = [], journal.plan_of
    monkeypatch.setattr(journal, "plan_of", lambda entry: read.append(entry) or plan_of(entry))
    plans = earlier.updated(lines_of(database))
    assert [entry.change.text for entry in read] == [SECOND]
    [may], [july] = plans.at(at("2025-05-01")), plans.at(at("2025-07-01"))
    assert may.wirings() == wirings(parse_plan(PlanText(FIRST)))[:1]
    assert (july.version, july.wirings()[0].device.port) == ("V2", "504")


def test_plans_are_read_all_the_same_where_no_child_can_start(database, monkeypatch, tmp_path):
    Mill(database, FIRST)
    monkeypatch.setattr(sys, "executable", str(tmp_path / "gone"))
    [plan] = CollectedPlans("north").updated_in_child(lines_of(database)).at(0)
    assert [wiring.device_id for wiring in plan.wirings()] == ["far"]


def test_a_lone_collector_follows_a_new_plan_without_loading_what_reads_it(
    database, database_url, tmp_path
):
    def values(point):
        return set(sql(database_url, f"SELECT value FROM all_readings WHERE point = '{point}'"))

    def answer(request):
        count = request[11]
        head = request[:4] + struct.pack(">HBBB", 3 + 2 * count, 1, 3, 2 * count)
        return head + struct.pack(">H", 7000) * count

    with answering(answer) as port:
        devices = {"meter": on_tcp(port=port)}
        mill = Mill(database, plan_text(devices, {"a": ENERGY}))
        places = ("--database-url", database_url, "--data-dir", tmp_path)
        command = [sys.executable, "-c", LISTS_MODULES]
        with Service("collect", *places, command=command) as collector:
            [(first,)] = wait_for(lambda: values("a"), 120)
            added = counter({"address": 1, "type": "uint16"})
            mill.apply(plan_text(devices, {"a": ENERGY, "b": added}, version="V2"))
            assert wait_for(lambda: values("b"), 120) == {(7000,)}
            collector.stop()
            loaded = set(collector.said("Loaded: (.*)")[1].split())
    assert first == pytest.approx(7)
    assert "collector.drivers.modbus.tcp" in loaded
    assert not loaded & {
        *("accounting", "monitoring_plans.plan", "pint", "ruamel.yaml", "charset_normalizer"),
        *("rich", "cryptography", "pymodbus", "asyncua", "paho", "pyarrow", "polars"),
    }
