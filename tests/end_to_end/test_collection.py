"""The real commands, between simulated devices and a real database."""

import csv
import json
import signal
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import httpx
import pytest

from carbonmeter.programs import mosquitto
from carbonmeter.store.cluster import Cluster
from collector.spool import Spool
from monitoring_plans.loader import PlanText, parse_plan
from monitoring_plans.times import HOUR, to_datetime, to_instant
from simulators.broker import Broker
from simulators.servers.ports import free_port
from simulators.simulation import Simulation
from tests.support.brokers import publishing, until_heard
from tests.support.collecting import counter, on_tcp, plan_text
from tests.support.command import Service, as_json, carbonmeter
from tests.support.needs import shared_path, wait_for
from tests.support.postgres import sql

READ = {"address": 0, "type": "float64"}
GOOD = "FROM readings JOIN points ON id = point_id WHERE quality = 0 AND name = %s"


def purchased(*points):
    source = {"method": "electricity-purchased", "factor": "0.5 tCO2/MWh"}
    return {point: source | {"energy": point} for point in points}


def written(folder, *entries, **more):
    path = folder / "plan.yaml"
    path.write_text(plan_text(*entries, **more), encoding="utf-8")
    return path


def simulation_of(path, **more):
    return Simulation(parse_plan(PlanText.read(path)), **more)


def stored(url, point):
    rows = sql(url, f"SELECT time, value {GOOD} ORDER BY time", point)
    return [(to_instant(time), value) for time, value in rows]


def test_three_protocols_to_a_true_statement_and_a_new_plan_without_a_restart(
    database_url, tmp_path
):
    secret = "correct-horse-battery"
    login = {"username": "reader", "password": "${CARBONMETER_SECRET_PLC}"}
    devices = {
        "meter": on_tcp(),
        "plc": {"protocol": "opcua", "url": f"opc.tcp://127.0.0.1:{free_port()}", **login},
        "gateway": {"protocol": "mqtt", "url": f"mqtt://127.0.0.1:{free_port()}", **login},
    }
    points = {
        "modbus": counter(READ, multiplier=4000),
        "opcua": counter({"node": "ns=2;s=Energy"}, device="plc", unit="MWh"),
        "mqtt": counter({"topic": "a/b", "value": "values.kwh", "time": "ts"}, device="gateway"),
    }
    sources, added = purchased(*points), {"added": counter(READ | {"address": 4})}
    places = ("--data-dir", tmp_path, "--database-url", database_url)
    (tmp_path / "next").mkdir()
    first = written(tmp_path, devices, points, sources=sources)
    second = written(tmp_path / "next", devices, points | added, sources=sources, version="V2")
    with (
        simulation_of(second, mosquitto=mosquitto) as simulation,
        Service("collect", first, *places, CARBONMETER_SECRET_PLC=secret) as collect,
    ):
        collect.said("collecting under plan V1.0")
        carbonmeter("plan", "apply", second, *places)
        enough = "SELECT 1 FROM readings WHERE quality = 0 GROUP BY point_id HAVING count(*) > 30"
        wait_for(lambda: len(sql(database_url, enough)) == len(points | added))
        assert collect.stop() == 0
        assert secret not in collect.output
    for table in ("collectors", "journal"):
        assert secret not in str(sql(database_url, f"SELECT * FROM {table}"))

    times = {name: [time for time, _ in stored(database_url, name)] for name in points}
    start, end = min(map(min, times.values())), max(map(max, times.values()))
    period = {"from": start // HOUR * HOUR, "to": (end // HOUR + 1) * HOUR, "as-of": end}
    options = [f"--{key}={to_datetime(instant).isoformat()}" for key, instant in period.items()]
    # The hour began before the first reading, which leaves the statement incomplete.
    statement = as_json("statement", "works", *options, *places, status=1)
    for name, kwh_in_unit in (("modbus", 1), ("opcua", 1000), ("mqtt", 1)):
        kwh = simulation.plant.true_total(name, times[name][0], times[name][-1]) * kwh_in_unit
        # A polled value is that of a moment a little off its time, and the span is seconds.
        tolerance = 1e-4 if name == "mqtt" else 0.1
        assert statement["sources"][name]["tco2e"] == pytest.approx(kwh / 2000, rel=tolerance)


def test_an_edge_collector_is_killed_and_starts_again_while_the_database_is_down(tmp_path):
    port = free_port()
    devices = {
        "meter": on_tcp(),
        "gateway": {"protocol": "mqtt", "url": f"mqtt://127.0.0.1:{port}"},
    }
    points = {
        "polled": counter(READ),
        "sent": counter({"topic": "sent", "value": "n", "time": "t"}, device="gateway"),
    }
    messages = [{"t": 1_740_000_000 + n, "n": n} for n in range(3000)]
    (tmp_path / "meter").mkdir()
    meter_alone = written(
        tmp_path / "meter", {"meter": devices["meter"]}, {"polled": counter(READ)}
    )
    with (
        Cluster(tmp_path / "server") as cluster,
        Broker(mosquitto(), tmp_path / "broker", port),
        publishing(port) as publish,
        simulation_of(meter_alone) as simulation,
    ):
        url, meter = cluster.url, simulation.servers["meter"]
        places = ("--data-dir", tmp_path / "edge", "--database-url", url)

        def some_more_polls():
            enough = meter.reads_served + 5
            wait_for(lambda: meter.reads_served > enough)

        with Service("collect", written(tmp_path, devices, points), *places) as collect:
            collect.said("collecting under plan")
            until_heard(publish, "sent", messages[0], lambda: stored(url, "sent"))
            cluster.stop()
            publish("sent", *messages[:1000])
            collect.said("Readings wait in the spool")
            some_more_polls()
            publish("sent", *messages[1000:2000])
            collect.stop(signal.SIGKILL)
        with Spool(tmp_path / "edge" / "spool.sqlite") as spool:
            batch = spool.oldest(10**6)
        spooled = {(batch.names[p][1], time, value) for p, time, value, _ in batch.records.tolist()}
        publish("sent", *messages[2000:])
        with Service("collect", *places) as collect:
            collect.said("Collection goes on under the last plan")
            some_more_polls()
            cluster.start()
            wait_for(lambda: len(stored(url, "sent")) >= 3000)
            some_more_polls()
        kept = {(name, *reading) for name in points for reading in stored(url, name)}
        assert stored(url, "sent") == [(m["t"] * 10**6, m["n"]) for m in messages]
    assert {name for name, *_ in spooled} == {"polled", "sent"}
    assert spooled <= kept


def test_with_half_of_40_devices_dead_the_others_miss_no_poll(database_url, tmp_path):
    devices = {f"m{n}": on_tcp(every="2 s", timeout="5 s") for n in range(40)}
    plan = written(tmp_path, devices, {name: counter(READ, device=name) for name in devices})
    alive, dead = list(devices)[::2], list(devices)[1::2]
    places = ("--data-dir", tmp_path, "--database-url", database_url)
    with simulation_of(plan) as simulation:
        for n, name in enumerate(dead):
            simulation.inject(fault="late" if n % 2 else "outage", device=name, by="1 h")
        with Service("run", plan, "--port", 0, *places) as run:
            run.said("collecting under plan")
            run.said("Open ")

            def settled():
                health = httpx.get(f"{run.address}/api/v1/sites/works/health", timeout=60).json()
                return all(health["devices"][name]["failing"] for name in dead) and health

            health = wait_for(settled)
            metrics = httpx.get(f"{run.address}/metrics", timeout=60).text
    assert {health["devices"][name]["missed_polls"] for name in alive} == {0}
    assert all(health["points"][name]["last_good"] for name in alive)
    assert all(health["points"][name]["missed_polls"] for name in dead)
    assert {health["devices"][name]["last_error"] for name in dead} == {
        "the connection was refused: nothing listens on that port",
        "no valid reply from unit 1 in time",
    }
    assert 'carbonmeter_device_failing{device="m1",site="works"} 1.0' in metrics
    assert 'carbonmeter_device_missed_polls_total{device="m0",site="works"} 0.0' in metrics


def test_a_steel_plants_year_over_mqtt_equals_its_file(database_url, tmp_path):
    data, port, messages = shared_path("data/steel-plant-2018.csv"), free_port(), []
    for row in csv.DictReader(data.read_text(encoding="utf-8-sig").splitlines()):
        # NSM is seconds since midnight, and each day's last row calls 24:00 zero.
        day = datetime.strptime(row["date"][:10], "%d/%m/%Y").replace(tzinfo=ZoneInfo("Asia/Seoul"))
        end = day + timedelta(seconds=int(row["NSM"]) or 86_400)
        messages.append(json.dumps({"time": end.isoformat(), "kwh": float(row["Usage_kWh"])}))
    device = {"protocol": "mqtt", "url": f"mqtt://127.0.0.1:{port}", "every": "15 min"}
    read = {"topic": "steel", "value": "kwh", "time": "time"}
    grid = counter(read, kind="amount", stamped="end", column="Usage_kWh")
    plan = written(
        tmp_path,
        {"gateway": device},
        {"grid": grid},
        sources=purchased("grid"),
        timezone="Asia/Seoul",
    )
    places = ("--data-dir", tmp_path, "--database-url", database_url)
    with (
        Broker(mosquitto(), tmp_path / "broker", port),
        publishing(port) as publish,
        Service("collect", plan, *places) as collect,
    ):
        collect.said("collecting under plan")
        until_heard(publish, "steel", messages[0], lambda: stored(database_url, "grid"))
        publish("steel", *messages)
        wait_for(lambda: sql(database_url, f"SELECT count(*) {GOOD}", "grid") == [(35_040,)], 180)
    by_mqtt = as_json("statement", "works", "--year", 2018, *places)["sources"]["grid"]
    by_file = as_json("calculate", plan, data, "--year", 2018)["sources"]["grid"]
    assert by_mqtt["tco2e"] * 2000 == pytest.approx(959_636.71, abs=1e-4)
    assert by_mqtt["months"] == pytest.approx(by_file["months"], rel=1e-12)
    assert len(by_mqtt["months"]) == 12
