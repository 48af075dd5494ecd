"""What was stored is never judged again, and one site's trouble touches no other."""

import json
from contextlib import ExitStack

import pytest

from carbonmeter.alerts import rounds
from carbonmeter.alerts.rounds import check_alerts
from carbonmeter.cli.startup_plans import open_and_apply
from carbonmeter.jobs.packing import pack_old
from carbonmeter.jobs.schedule import make_hours
from carbonmeter.journal import journal
from carbonmeter.journal.chain import ChainLine
from carbonmeter.services.collecting import collecting
from carbonmeter.site_data import journals
from carbonmeter.store import journal as rows
from carbonmeter.upkeep.collected_plans import CollectedPlans
from carbonmeter.upkeep.doctor import examine
from monitoring_plans import loader
from monitoring_plans.errors import InputError, PlanError, Problem
from monitoring_plans.messages import Verbatim
from monitoring_plans.times import MINUTE
from tests.support.api import Server, answer
from tests.support.needs import wait_for
from tests.support.postgres import sql
from tests.support.sites import PLAN, Mill, at

YEAR = ("--year", 2025)


def forget():
    """As after a restart."""
    journal._accepted.cache_clear()
    journal._bound.cache_clear()
    journals._journals.clear()


@pytest.fixture
def collected(database, tmp_path, monkeypatch):
    """Starts a collector, and gives the version of each site's plan that it follows."""

    def start():
        asked, at = [], CollectedPlans.at
        with monkeypatch.context() as patch:
            patch.setattr(CollectedPlans, "at", lambda *of: asked.append(at(*of)) or asked[-1])
            with collecting(database, tmp_path / "edge", "main", 10):
                wait_for(lambda: asked)
        return {plan.site: plan.version for plan in asked[-1]}

    return start


def test_a_later_rule_stops_nothing_that_was_stored(
    stored, database, database_url, collected, tmp_path, monkeypatch
):
    mill, old, mended = Mill(database, PLAN), tmp_path / "old.yaml", tmp_path / "mended.yaml"
    mill.enter(*(("bills", f"2025-{month:02}", 100) for month in range(1, 13)))
    stored("report", "mill", *YEAR, "--out", tmp_path, status=1)
    old.write_text(PLAN, "utf-8")
    mended.write_text(f"{PLAN}entity: {{name: Mill}}\n".replace("V1", "V2"), "utf-8")
    problem = Problem(("entity",), Verbatim("a new rule wants a name"), Verbatim("Give one."))
    monkeypatch.setattr(loader, "inconsistencies", lambda plan: [problem] * (not plan.entity))
    forget()

    def heat():
        return stored("statement", "mill", *YEAR, "--json", status=1)["sources"]["heat"]["tco2e"]

    assert "a new rule wants a name" in stored("check", old, status=2)
    assert heat() == pytest.approx(120)
    assert stored("verify", next(tmp_path.glob("*.zip")), "--json")["passed"]
    assert collected() == {"mill": "V1"}
    (site,) = answer(Server(database).visitor().get("/sites"))["sites"]
    assert (site["version"], site["error"]) == ("V1", None)

    entry = stored("plan", "apply", mended, "--reason", "mended", "--json")["entry"]
    assert mill.journal.plans[-1].version == "V2"
    stored("withdraw", "mill", entry, "--reason", "not yet")
    assert (mill.journal.plans[-1].version, heat()) == ("V1", pytest.approx(120))

    with ExitStack() as stack:
        open_and_apply(stack, [old], database_url, tmp_path)
        old.write_text(PLAN.replace("0.5 t", "0.6 t"), "utf-8")
        with pytest.raises(PlanError, match="a new rule"):
            open_and_apply(stack, [old], database_url, tmp_path)


def test_an_archived_site_is_kept_and_left_alone(
    stored, database, database_url, collected, monkeypatch, tmp_path, capsys
):
    mill, _ = Mill(database, PLAN), Mill(database, PLAN.replace("site: mill", "site: mine"))
    mill.enter(("bills", "2025-01", 100))
    server = Server(database)

    def attended():
        """By the collector, the alerts, the lists of a command and of the API, and the metrics."""
        checked = []
        monkeypatch.setattr(rounds, "record", lambda _, plan, *more: checked.append(plan.site))
        check_alerts(database, server.context.live_cache)
        listed = [stored("site", "list", "--json"), answer(server.visitor().get("/sites"))]
        versions = stored("plan", "list", "--json")["versions"]
        for rows_listed in (versions, *(own["sites"] for own in listed)):
            assert [row["site"] for row in rows_listed] == checked
        assert list(collected()) == checked
        metrics = server.visitor().get("http://localhost/metrics").text
        assert ('site="mill"' in metrics) == ("mill" in checked)
        return checked

    stored("site", "archive", "mill", "--reason", "only tried")
    (tmp_path / "plan.yaml").write_text(PLAN, "utf-8")
    with ExitStack() as stack:
        open_and_apply(stack, [tmp_path / "plan.yaml"], database_url, tmp_path)
    assert "mill is archived" in capsys.readouterr().err
    assert attended() == ["mine"]
    assert "archived already" in stored("site", "archive", "mill", status=2)
    assert "cannot be withdrawn" in stored("withdraw", "mill", 3, "--reason", "no", status=2)
    assert stored("site", "list", "--archived", "--json")["sites"][0]["archived"]
    assert answer(server.visitor().get("/sites?archived=true"))["sites"][0]["archived"]
    assert mill.tonnes("heat", "2025-01-01", "2025-02-01") == pytest.approx(10)
    stored("site", "unarchive", "mill")
    assert attended() == ["mill", "mine"]
    last = [(entry.change.kind, entry.reason) for entry in mill.journal.entries[2:]]
    assert last == [("archiving", "only tried"), ("archiving", "")]


@pytest.mark.parametrize(
    ("old", "new", "followed"),
    [
        ('"author":', '"writer":', "V1"),
        ("kind: counter", "kind: hologram", "V1"),
        ("heat-purchased", "heat-borrowed", "V2"),
    ],
)
def test_a_site_that_cannot_be_loaded_stops_no_other(
    stored, database, database_url, collected, tmp_path, old, new, followed
):
    broken, mill = Mill(database, PLAN.replace("site: mill", "site: broken")), Mill(database, PLAN)
    mill.poll([("grid", at("2025-01-01") + n * 15 * MINUTE, float(n)) for n in range(97)])
    later = json.loads(broken.journal.entries[0].model_dump_json()) | {"number": 2}
    content = json.dumps(later, separators=(",", ":")).replace("V1", "V2").replace(old, new)
    with database.writing() as session:
        rows.append(session, "broken", 2, "plan", ChainLine(content, "0" * 64))
    forget()
    server = Server(database)
    cure = "upgrade the program"

    sites = answer(server.visitor().get("/sites"))["sites"]
    assert [(site["site"], site["version"]) for site in sites] == [("broken", ""), ("mill", "V1")]
    assert cure in sites[0]["error"]
    metrics = server.visitor().get("http://localhost/metrics")
    assert (metrics.status_code, 'site="mill"' in metrics.text) == (200, True)
    assert cure in stored("statement", "broken", *YEAR, status=2)
    assert "mill" in stored("plan", "list")

    for job in (make_hours, pack_old, lambda db: check_alerts(db, server.context.live_cache)):
        with pytest.raises(InputError, match=f"^broken: .*{cure}") as caught:
            job(database)
        assert "mill" not in str(caught.value)
    assert sql(database_url, "SELECT DISTINCT site FROM channels") == [("mill",)]
    assert sql(database_url, "SELECT DISTINCT site FROM yearly_emissions") == [("mill",)]
    assert sql(database_url, "SELECT count(*) FROM readings")[0][0] < 97
    assert mill.values("grid") == list(range(97))

    assert collected() == {"broken": followed, "mill": "V1"}
    checks = examine(database_url, tmp_path)
    assert [c.verdict for c in checks if "'broken'" in str(c.found)] == ["fault"]
    assert "clock" in [check.subject for check in checks]
