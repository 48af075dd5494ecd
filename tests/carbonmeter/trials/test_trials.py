"""Trials, with their real clusters, simulators and collectors."""

import io
import os
import signal
import socket
import zipfile
from types import SimpleNamespace

import httpx
import psutil
import pytest

from accounting.plans.binding import check_plan
from carbonmeter.clock import now, year_of
from carbonmeter.jobs import schedule
from carbonmeter.store.cluster import Cluster
from carbonmeter.store.database import Database
from carbonmeter.store.schema import own_tables
from carbonmeter.trials import past, registry, trial
from carbonmeter.trials.folders import remove_abandoned
from carbonmeter.trials.plan_copy import trial_copy
from carbonmeter.trials.registry import Trials, device_ports
from monitoring_plans.alerts import ALERT_KINDS
from monitoring_plans.errors import InputError
from monitoring_plans.loader import PlanText
from monitoring_plans.messages import Verbatim
from monitoring_plans.starters import demo_plan, starter, starter_standards
from monitoring_plans.times import DAY
from simulators.plant import Plant
from simulators.servers import ports
from tests.support.api import Server, answer, cheap_hashes, marked_fields, refusal  # noqa: F401
from tests.support.command import Service
from tests.support.needs import wait_for
from tests.support.postgres import new_database
from tests.support.sites import PLAN, ZONE, Mill, at
from tests.support.trials import untouched

COPY = "mill~trial-00aa11"
LAST_YEAR = year_of(now(), ZONE) - 1


def started(client, **body):
    site = answer(client.post("/trials", json=body), 202)["site"]
    wait_for(lambda: answer(client.get(f"/trials/{site}"))["state"] != "starting", 240)
    return answer(client.get(f"/trials/{site}"))


def every_row(database):
    with database.reading() as session:
        return {t: session.execute(f"TABLE {t}").fetchall() for t in own_tables(session)}


def processes_in(folder):
    found = psutil.process_iter(["cwd"])
    return [p for p in found if (p.info["cwd"] or "").startswith(str(folder))]


@pytest.fixture(scope="module")
def running(postgres_url, tmp_path_factory):
    """One trial of a real site. Whatever a test does to it, nothing real may be touched."""
    folder = tmp_path_factory.mktemp("data")
    with (
        new_database(postgres_url) as url,
        Database(url) as database,
        untouched() as device,
        untouched() as hook,
        pytest.MonkeyPatch.context() as patch,
    ):
        patch.setenv("CARBONMETER_SECRET_HOOK", f"json://127.0.0.1:{hook.port}")
        patch.setattr(schedule, "CHECK_SECONDS", 0.5)
        Mill(database, device.plan).enter(("coal", f"{LAST_YEAR}-01", 9))
        before, server = every_row(database), Server.apart(database)
        client = server.visitor()
        with Trials(folder) as server.context.trials:
            state = started(client, site="mill")
            assert state["state"] == "running", state
            site = state["site"]
            yield SimpleNamespace(client=client, site=site, at=f"/sites/{site}", folder=folder)
            assert processes_in(folder)
            answer(client.delete(f"/trials/{site}"), 204)
            assert list(folder.glob("trials/*")) == processes_in(folder) == []
            assert refusal(client.get(f"/sites/{site}/live"), 404)["code"] == "not-found"
        assert every_row(database) == before
        assert not device.was_called
        assert not hook.was_called


@pytest.fixture
def server(database, tmp_path):
    own = Server(database)
    with Trials(tmp_path) as own.context.trials:
        yield own


@pytest.fixture
def idle(monkeypatch):
    """Trials that only wait, for the tests of who may have how many."""
    monkeypatch.setattr(trial.Trial, "_live", lambda self, stack: self._ending.wait())


def test_the_listeners_would_notice_a_caller():
    with untouched() as device, socket.create_connection(("127.0.0.1", device.port)):
        assert wait_for(lambda: device.was_called)


def test_a_trial_has_a_past_and_live_readings_and_is_marked_in_the_list(running):
    real, copy = answer(running.client.get("/sites"))["sites"]
    assert (real["trial_of"], copy["trial_of"], copy["name"]) == (None, "mill", "[Trial] 江畔纸业")
    year = answer(running.client.get(f"{running.at}/statement?year={LAST_YEAR}"))
    assert year["complete"]
    assert year["sources"]["power"]["tco2e"] == pytest.approx(2 * 8760 * 0.5, rel=0.05)
    since = answer(running.client.get(f"{running.at}/live"))["time"]

    def fresh():
        points = answer(running.client.get(f"{running.at}/live"))["points"]
        return all(points[name]["time"] > since for name in ("grid", "steam"))

    wait_for(fresh)
    metrics = running.client.get("http://localhost/metrics").text
    assert "trial" not in metrics


def test_an_outage_fires_an_alert_on_the_page_and_ends_when_switched_off(running):
    def switch(on):
        body = {"device": "incomer", "fault": "outage", "on": on}
        state = answer(running.client.post(f"/trials/{running.site}/faults", json=body))
        assert state["subjects"][0]["faults"]["outage"] is on

    def silent():
        alerts = answer(running.client.get(f"{running.at}/alerts?state=firing"))
        assert alerts["undelivered"] == []
        return ("silent-meter", "incomer") in [(a["kind"], a["subject"]) for a in alerts["alerts"]]

    switch(True)
    wait_for(silent)
    switch(False)
    health = f"{running.at}/health"
    wait_for(lambda: answer(running.client.get(health))["devices"]["incomer"]["state"] == "ok")


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"fault": "outage"}, "device"),
        ({"fault": "outage", "device": "nothing"}, "device"),
        ({"fault": "zero", "point": "coal"}, "point"),
        ({"fault": "zero", "point": "grid", "device": "incomer"}, "point"),
        ({"fault": "garbage", "device": "incomer"}, "fault"),
        ({"fault": "swap", "point": "steam"}, "fault"),
    ],
)
def test_a_fault_that_does_not_fit_is_refused(running, body, field):
    refused = running.client.post(f"/trials/{running.site}/faults", json=body | {"on": True})
    assert marked_fields(refused) == [field]


def test_nothing_leads_out_of_a_trial(running):
    client = running.client
    for route in ("alerts/test", "plans/1/withdrawal"):
        assert "fixed" in refusal(client.post(f"{running.at}/{route}", json={}), 409)["message"]
    text = answer(client.get(f"{running.at}/plans/1"))["text"]
    assert "SECRET" not in text
    assert "trial's copy" in refusal(client.post("/plans", json={"text": text}), 409)["message"]


def test_documents_and_exports_say_that_they_are_simulated_also_once_closed(running):
    client, year = running.client, f"{running.at}/years/{LAST_YEAR}"
    mended = {"point": "coal", "time": f"{LAST_YEAR}-03", "value": 1100, "reason": "practice"}
    answer(client.post(f"{running.at}/corrections", json=mended))
    answer(client.post(f"{year}/closing", json={"reason": "practice"}))
    bundle = zipfile.ZipFile(io.BytesIO(client.get(f"{year}/documents/all").content))
    assert len(bundle.namelist()) == 4
    for name in bundle.namelist():
        parts = zipfile.ZipFile(bundle.open(name))
        content = b"".join(map(parts.read, parts.namelist())).decode(errors="ignore")
        assert "_trial-" in name
        assert (running.site if name.endswith(".zip") else "均非真实数据") in content, name
    export = client.get(f"{running.at}/export?source=power&resolution=month")
    assert export.text.startswith("\ufeffA trial on simulated meters.")


def test_a_starting_server_leaves_the_trials_of_a_running_one(running):
    remove_abandoned(running.folder)
    answer(running.client.get(f"{running.at}/meters"))


@pytest.mark.parametrize("standard", starter_standards())
@pytest.mark.parametrize("source", [demo_plan, starter])
def test_the_copy_of_any_plan_is_a_sound_plan_with_the_same_sources(source, standard, tmp_path):
    real = check_plan(source(standard))
    copy = check_plan(trial_copy(PlanText(source(standard)), COPY, tmp_path, "zh", ()))
    assert (copy.sources, copy.points.keys()) == (real.sources, real.points.keys())
    assert copy.entity["name"].startswith("【模拟试运行】")
    assert not {d.line for d in copy.devices.values()} & {d.line for d in real.devices.values()}


def test_the_copy_keeps_no_address_login_or_destination(tmp_path):
    text = PLAN + (
        "devices:\n"
        "  bus: {protocol: modbus-rtu, port: /dev/ttyUSB0, unit_id: 1, every: 5 s}\n"
        "  plc: {protocol: opcua, url: 'opc.tcp://plc.invalid:4840', every: 5 s, username: u,\n"
        "        password: '${CARBONMETER_SECRET_A}'}\n"
        "  hub: {protocol: mqtt, url: 'mqtts://hub.invalid', tls: {ca: /etc/ca.pem}}\n"
        "alerts: {sample_due: {send_to: ['${CARBONMETER_SECRET_B}']}}\n"
        "monthly_report: {send_to: ['${CARBONMETER_SECRET_B}']}\n"
    )
    written = trial_copy(PlanText(text), COPY, tmp_path, "en", ())
    for real in ("/dev/", ".invalid", "SECRET", "ca.pem", "mqtts"):
        assert real not in written.text
    assert not check_plan(written).alerts.destinations(*ALERT_KINDS)


def test_no_simulator_takes_the_port_of_a_real_device(database, monkeypatch):
    with untouched() as device:
        taken, other = ports.free_port(), ports.free_port()
        Mill(database, device.plan.replace(str(device.port), str(taken)))
    draws = iter([taken - 10_000, other - 10_000])
    monkeypatch.setattr(ports, "_given_out", [])
    monkeypatch.setattr(ports.secrets, "randbelow", lambda most: next(draws))
    assert ports.free_port(device_ports(database)) == other


@pytest.mark.parametrize(
    ("most", "beginning"), [(80_000, "2024-01-01"), (40_000, "2025-01-01"), (960, "2025-06-21")]
)
def test_the_past_is_as_long_as_fits(monkeypatch, most, beginning):
    monkeypatch.setattr(past, "MOST_READINGS", 2 * most)
    with untouched() as device:
        plant = Plant(check_plan(device.plan))
    assert past.beginning_of(plant, at("2025-07-01")) == at(beginning)


def test_trials_are_bounded_and_one_that_is_thrown_away_makes_room(server, idle):
    client, body = server.visitor(), {"text": PLAN}
    sites = [answer(client.post("/trials", json=body), 202)["site"] for _ in range(3)]
    assert "Throw one away" in refusal(client.post("/trials", json=body), 409)["message"]
    assert "still starting" in refusal(client.get(f"/sites/{sites[0]}/live"), 409)["message"]
    answer(client.delete(f"/trials/{sites[0]}"), 204)
    answer(client.post("/trials", json=body), 202)
    assert len(answer(client.get("/trials"))["trials"]) == registry.MOST_TRIALS


def test_a_trial_is_for_the_accounts_of_its_real_site(server, idle):
    for site in ("mill", "mine"):
        Mill(server.database, PLAN.replace("site: mill", f"site: {site}"))
    own, other = server.logged_in("li", "admin", ["mill"]), server.logged_in("w", "admin", ["mine"])
    site = answer(own.post("/trials", json={"text": PLAN}), 202)["site"]
    answer(own.get(f"/trials/{site}"))
    assert answer(other.get("/trials"))["trials"] == []
    for named in (site, "nowhere~trial-000000"):
        refusal(other.delete(f"/trials/{named}"), 403)
    refusal(other.get("/trials/mine~trial-000000"), 404)
    refusal(other.get(f"/sites/{site}/live"), 403)
    for body in ({"text": PLAN}, {"site": "mill"}):
        refusal(other.post("/trials", json=body), 403)


def test_bad_input_starts_nothing(server, tmp_path):
    client = server.visitor()
    for body in ({}, {"site": "mill", "text": PLAN}):
        assert marked_fields(client.post("/trials", json=body)) == ["site"]
    refusal(client.post("/trials", json={"site": "milk"}), 404)
    assert refusal(client.post("/trials", json={"text": PLAN + "oops: 1"}))["details"][0]["line"]
    assert list(tmp_path.iterdir()) == []


def test_a_start_that_fails_says_why_and_leaves_nothing(server, tmp_path, monkeypatch):
    def lacking():
        raise InputError(Verbatim("No broker."))

    monkeypatch.setattr(trial, "mosquitto", lacking)
    with untouched() as device:
        state = started(server.visitor(), text=device.plan)
    assert (state["state"], state["message"]) == ("failed", "No broker.")
    assert list(tmp_path.glob("trials/*")) == processes_in(tmp_path) == []


def test_a_forgotten_trial_throws_itself_away(server, tmp_path, monkeypatch):
    monkeypatch.setattr(trial, "LIFETIME", -DAY)
    client = server.visitor()
    answer(client.post("/trials", json={"text": PLAN}), 202)
    wait_for(lambda: answer(client.get("/trials"))["trials"] == [], 120)
    wait_for(lambda: not list(tmp_path.glob("trials/*")))


def test_a_start_removes_only_trials_and_goes_on_if_one_cannot_be_removed(tmp_path, caplog):
    for name in ("trials/00aa11/postgres", "trials/notes", "postgres"):
        (tmp_path / name).mkdir(parents=True)
    (tmp_path / "trials/00aa22").symlink_to(tmp_path / "postgres")
    (tmp_path / "trials/00aa33").touch()
    remove_abandoned(tmp_path)
    assert sorted(p.name for p in tmp_path.glob("trials/*/")) == ["00aa22", "notes"]
    assert "00aa33" in caplog.text


def test_nothing_is_left_after_a_crash_or_a_stop(database_url, tmp_path):
    serve = ("serve", "--port", 0, "--data-dir", tmp_path, "--database-url", database_url)
    with Service(*serve) as first, httpx.Client(base_url=f"{first.address}/api/v1") as client:
        assert started(client, text=PLAN)["state"] == "running"
        [folder] = tmp_path.glob("trials/*")
        first.stop(signal.SIGKILL)
    os.kill(Cluster(folder).pid, 0)
    with Service(*serve) as second, httpx.Client(base_url=f"{second.address}/api/v1") as client:
        assert list(tmp_path.glob("trials/*")) == processes_in(tmp_path) == []
        assert answer(client.get("/sites"))["sites"] == []
        answer(client.post("/trials", json={"text": PLAN}), 202)
        wait_for(lambda: list(tmp_path.glob("trials/*/postgres")))
    assert list(tmp_path.glob("trials/*")) == processes_in(tmp_path) == []
