"""Probes over HTTP, against simulated meters on loopback."""

import json
from contextlib import ExitStack

import pytest

from carbonmeter.probes import asking
from carbonmeter.services.collecting import collecting
from carbonmeter.store import probes
from carbonmeter.store.copies import lasting_tables
from carbonmeter.store.database import Database
from simulators.servers.ports import free_port
from simulators.simulation import Simulation
from tests.support.api import Server, answer, marked_fields, refusal
from tests.support.collecting import counter, on_tcp, plan_of, plan_text
from tests.support.command import as_json, carbonmeter
from tests.support.needs import wait_for
from tests.support.postgres import sql
from tests.support.roles import url_as
from tests.support.sites import Mill

TRUE_READ = {"table": "input", "address": 72, "type": "uint32", "order": "CDAB", "scale": 0.01}
POINTS = {"grid": counter(TRUE_READ, multiplier="200/5")}


@pytest.fixture(scope="module")
def meter():
    device = on_tcp(timeout="300 ms")
    with Simulation(plan_of({"meter": device}, POINTS)) as simulation:
        yield device
        assert simulation.servers["meter"].other_requests == []


@pytest.fixture
def server(database):
    return Server(database)


def ask(client, device, points=POINTS, **more):
    text = plan_text({"meter": device}, points)
    return client.post("/probes", json={"text": text, "device": "meter", **more})


def found(*arguments, **more):
    return answer(ask(*arguments, **more))["devices"]["meter"]


def test_it_gives_what_the_command_gives_and_stores_nothing(server, meter, database_url, tmp_path):
    device = found(server.visitor(), meter)
    grid = device["points"]["grid"]
    low, high = (int(word, 16) for word in grid["raw"].split())
    assert grid["value"] == pytest.approx((high << 16 | low) / 100)
    assert (grid["multiplier"], grid["multiplied"]) == (40, grid["value"] * 40)
    assert "server made this reading" in device["warning"]
    with server.database.reading() as session:
        tables = set(lasting_tables(session)) - {"signing_keys"}
    assert "probes" not in tables
    assert [name for name in (*tables, "probes") if sql(database_url, f"TABLE {name}")] == []
    (tmp_path / "plan.yaml").write_text(plan_text({"meter": meter}, POINTS))
    told = as_json("probe", tmp_path / "plan.yaml")["devices"]["meter"]
    assert (told.keys(), told["points"]["grid"].keys()) == (device.keys(), grid.keys())


def test_the_displays_number_finds_table_address_order_and_scale(server, meter, tmp_path):
    shown = f"{found(server.visitor(), meter)['points']['grid']['value']:.2f}"
    guess = {"grid": counter({"address": 73, "type": "float32"})}
    grid = found(server.visitor(), meter, guess, displays={"grid": shown})["points"]["grid"]
    assert grid["agrees"] is False
    assert grid["matches"][0]["read"] == {key: str(own) for key, own in TRUE_READ.items()}
    assert found(server.visitor(), meter, displays={"grid": shown})["points"]["grid"]["agrees"]
    (tmp_path / "plan.yaml").write_text(plan_text({"meter": meter}, guess))
    said = carbonmeter("probe", tmp_path / "plan.yaml", "--display", f"grid={shown}", status=1)
    assert "{table: input, address: 72, type: uint32, order: CDAB, scale: 0.01}" in said.stdout


@pytest.mark.parametrize(
    ("slip", "causes", "keys"),
    [
        ({"port": None}, ["port"], ["port"]),
        ({"unit_id": 9}, ["unit", "port"], ["unit_id", "port"]),
        ({"collector": "edge"}, ["collector"], ["collector"]),
    ],
)
def test_a_failure_names_its_likely_cause(server, meter, slip, causes, keys):
    device = found(server.visitor(), meter | {key: own or free_port() for key, own in slip.items()})
    assert (device["causes"], device["keys"], device["points"]) == (causes, keys, {})
    assert not device["error_zh"].isascii()
    assert not device["advice_zh"].isascii()


@pytest.mark.parametrize(
    ("more", "field"),
    [
        ({"device": "metre"}, "device"),
        ({"points": ["grit"]}, "points"),
        ({"displays": {"grid": "0"}}, "displays"),
        ({"displays": {"grit": "123"}}, "displays"),
        ({"wait": 600}, "wait"),
    ],
)
def test_a_slip_in_the_request_is_marked(server, meter, more, field):
    body = {"text": plan_text({"meter": meter}, POINTS), "device": "meter", **more}
    assert marked_fields(server.visitor().post("/probes", json=body)) == [field]


def test_the_rules_for_sent_plans_hold(server, meter, tmp_path):
    as_port = {"protocol": "modbus-rtu", "port": str(tmp_path / "ledger.csv")}
    assert marked_fields(ask(server.visitor(), as_port)) == ["devices.meter.port"]
    for site in ("works", "mine"):
        Mill(server.database, plan_text({"meter": meter}, POINTS, site=site))
    server.add_user("root", "admin")
    refusal(ask(server.logged_in("wang", "admin", ["mine"]), meter), 403)
    broker = {"protocol": "mqtt", "url": f"mqtt://127.0.0.1:{free_port()}", "username": "u"}
    broker["password"] = "${CARBONMETER_SECRET_OTHER}"
    own = server.logged_in("li", "admin", ["works"])
    assert marked_fields(ask(own, broker, {})) == ["devices.meter.password"]


def test_a_ratio_on_a_primary_side_profile_is_warned_of_when_it_is_saved(server):
    devices = {"meter": on_tcp(profile="acrel-adl400")}
    Mill(server.database, plan_text(devices, {"grid": counter("import_energy")}))
    body = {"changes": {"points": {"grid": {"multiplier": "200/5"}}}, "reason": "The nameplate"}
    [warning] = answer(server.visitor().post("/sites/works/plan/edits", json=body))["warnings"]
    assert "一次侧" in warning["message_zh"]


def test_a_profile_keeps_its_comments_and_a_faulty_one_is_refused(server):
    text = "title: Ours  # From page 12.\nreads:\n  total: {address: 8, type: uint32}\n"
    body = {"text": text, "changes": {"reads": {"total": {"address": "9"}}}}
    drafted = answer(server.visitor().post("/profile-drafts", json=body))["text"]
    assert drafted == text.replace("address: 8", "address: 9")
    body["changes"]["reads"]["total"]["type"] = "long"
    assert marked_fields(server.visitor().post("/profile-drafts", json=body)) == [
        "reads.total.type"
    ]


def test_only_a_few_run_at_once_and_forgotten_ones_expire(server, meter, database_url):
    with server.database.writing() as session:
        for _ in range(asking.MOST_AT_ONCE):
            probes.begin(session, None, None, 60, asking.MOST_AT_ONCE)
    response = ask(server.visitor(), meter)
    assert (response.status_code, response.headers["retry-after"]) == (429, "5")
    sql(database_url, "UPDATE probes SET expires = now() - interval '1 s'")
    assert found(server.visitor(), meter)["error"] is None


def test_a_meter_that_is_too_slow_is_given_up(server, meter, monkeypatch):
    monkeypatch.setattr(asking.ProbeRequest, "seconds", 0.2)
    device = found(server.visitor(), meter | {"unit_id": 9, "timeout": "1 h"})
    assert "took over 0.2 s" in device["error"]


def test_a_collector_reads_on_the_serial_port_that_it_is_polling(server, database_url, tmp_path):
    line = {"protocol": "modbus-rtu", "port": str(tmp_path / "tty"), "collector": "edge"}
    line["timeout"] = "500 ms"
    second = {"grid": counter(TRUE_READ, device="meter")}
    old = {"old": counter(TRUE_READ, device="first")}
    plant = plan_of({"first": line, "meter": line | {"unit_id": 2}}, old | second)
    mill = Mill(server.database, plan_text({"first": line}, old))
    with ExitStack() as stack:
        stack.enter_context(Simulation(plant))
        as_collector = stack.enter_context(Database(url_as("collector", database_url)))
        stack.enter_context(collecting(as_collector, tmp_path / "edge", "edge", 10))
        wait_for(lambda: mill.values("old") and asking.running_collectors(server.database))
        for settings in ({}, {"baudrate": 19200}):
            device = found(server.visitor(), line | {"unit_id": 2} | settings, second)
            assert (device["collector"], device["error"]) == ("edge", None)
            assert device["points"]["grid"]["value"] > 0
        silent = found(server.visitor(), line | {"unit_id": 9}, second)
        assert silent["keys"] == ["parity", "unit_id"]
        plan = tmp_path / "plan.yaml"
        plan.write_text(plan_text({"meter": line | {"unit_id": 2}}, second))
        assert "give --by-collector" in carbonmeter("probe", plan, status=1).stdout
        told = as_json("probe", plan, "--by-collector", "--database-url", database_url)
        assert told["devices"]["meter"]["collector"] == "edge"
        polled = len(mill.values("old"))
        wait_for(lambda: len(mill.values("old")) > polled + 3)
    assert sql(database_url, "TABLE probes") == []
    assert sql(database_url, "SELECT name FROM points") == [("old",)]


def test_a_collector_that_takes_no_probes_is_named(server, meter, database_url, monkeypatch):
    report = {"name": "main", "identity": "old", "trouble": None, "devices": []}
    report |= dict.fromkeys(("spool_depth", "spool_fullness", "dropped", "unstorable"), 0)
    server.database.prepare()
    sql(database_url, f"INSERT INTO collectors VALUES ('old', now(), '{json.dumps(report)}')")
    monkeypatch.setattr(asking, "TAKEN_WITHIN_SECONDS", 0.3)
    assert "'main' gave no answer" in found(server.visitor(), meter)["error"]
    assert sql(database_url, "TABLE probes") == []
