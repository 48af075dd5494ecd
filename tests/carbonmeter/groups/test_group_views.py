"""The hand-calculated park in its live figures, charts, analysis and exports."""

import csv
import io
import json
import time
import zipfile
from datetime import datetime

import pytest
from pytest import approx

from accounting.statement import Finding
from carbonmeter import clock
from carbonmeter.changes import records
from carbonmeter.reports.monthly import sections_of
from carbonmeter.reports.monthly.context import MonthContext
from carbonmeter.reports.provisional import why_provisional
from carbonmeter.site_data.snapshot import reading
from carbonmeter.store.database import Database
from carbonmeter.views.monthly import month_dossier
from monitoring_plans.messages import NOTHING
from monitoring_plans.times import MINUTE
from tests.support import park
from tests.support.api import Server, answer, cheap_hashes  # noqa: F401
from tests.support.postgres import new_database
from tests.support.sites import Mill, at, moment
from tests.support.years import close

GJ_PER_TCE = 29.3076


@pytest.fixture(scope="module")
def client(postgres_url, tmp_path_factory):
    with new_database(postgres_url) as url, Database(url) as database:
        park.stored_park(database, tmp_path_factory.mktemp("park"))
        yield Server.apart(database).logged_in("manager", "viewer", ["park"])


def word_text(content):
    return zipfile.ZipFile(io.BytesIO(content)).read("word/document.xml").decode()


def get(client, route, **query):
    return answer(client.get(f"/sites/park/{route}", params={"year": 2025} | query))


def test_the_chart_has_a_series_for_each_member_and_one_for_the_transfers(client):
    found = get(client, "emissions", language="zh")
    assert {own["name"]: own["tco2e"] for own in found["totals"]} == approx(
        {
            "gate": park.GATE,
            "园区热电厂": park.MEMBERS["station"],
            "江畔纸业": park.MEMBERS["paper"],
            "彩云印染": park.MEMBERS["dye"],
            "内部交易抵消": park.TRANSFERS,
        }
    )
    assert sum(own["tco2e"][2] for own in found["series"]) == approx(park.TOTAL / 12)
    assert get(client, "emissions", by="accounting_unit")["total_tco2e"] == approx(park.TOTAL)


def test_the_analysis_counts_what_crosses_the_boundary(client):
    found = get(client, "analysis")
    assert found["total"]["tco2e"] == approx(park.TOTAL)
    assert {name: own["tco2e"] for name, own in found["members"].items()} == approx(park.MEMBERS)
    assert found["transfers"]["tco2e"] == approx(park.TRANSFERS)
    assert found["accounting_units"]["park"]["tco2e"] == approx(park.GATE)
    assert found["scopes"]["scope1_tco2e"] == approx(19800 + 2608.32 + 504)
    assert found["scopes"]["scope2_location_tco2e"] == approx(park.GATE + 1800)
    tce = (12000 * 20 + 1200 * 24) / GJ_PER_TCE + (12000 + 3600 - 6000) * 0.1229
    assert found["energy"]["total_tce"] == approx(tce)
    assert get(client, "emissions", measure="tce")["total_tce"] == approx(tce)
    assert "paper/steam" not in found["sources"]
    assert found["findings"] == []


def test_the_export_and_the_monthly_report_hold_the_members(client):
    asked = {"year": 2025, "analysis": True, "resolution": "year"}
    text = client.get("/sites/park/export", params=asked).content.decode("utf-8-sig")
    rows = [row for row in csv.DictReader(io.StringIO(text)) if row["figure"] == "emissions"]
    levels = ("accounting_unit", "member", "transfers")
    for summed in (("site",), ("source",), levels):
        assert sum(float(r["value"]) for r in rows if r["level"] in summed) == approx(park.TOTAL)
    for route, total in (
        ("months/2025-03/documents/report", f"{park.TOTAL / 12:,.0f}"),
        ("scope-statement", "31,912.32"),
    ):
        asked = {"year": 2025} if route == "scope-statement" else {}
        assert total in word_text(client.get(f"/sites/park/{route}", params=asked).content)
    assert client.get("/sites/park/months/2025-03/documents/workbook").status_code == 200


def test_the_monthly_report_of_a_group_has_its_own_units_and_tells_of_a_lost_member(
    database, tmp_path
):
    lights = (
        "  lights: {method: electricity-purchased, energy: 10 MWh/month, factor: 0.6 tCO2/MWh,"
        " accounting_unit: 路灯}\n"
    )
    park.stored_park(database, tmp_path, park.PLANS | {"park": park.PLANS["park"] + lights})
    with reading(database, "park") as site_data:
        dossier = month_dossier(site_data, datetime(2025, 3, 1), clock.now())
    context = MonthContext("en", dossier)
    units = context.this.accounting_units
    assert {name: own["tco2e"]["2025-03"].value for name, own in units.items()} == approx(
        {"park": 600, "路灯": 6}
    )
    assert sections_of(context)
    assert not context.provisional_reasons
    statement = dossier.alone.statement
    unknown = Finding(
        code="unknown-member",
        rule="",
        start=statement.start,
        end=statement.end,
        hours=0,
        message="",
        wording=NOTHING,
    )
    faulty = {"statement": statement.model_copy(update={"findings": [unknown]})}
    (reason,) = why_provisional(dossier.alone.model_copy(update=faulty))
    assert str(reason) == "a member cannot be counted as the plan names it"


def test_a_members_change_shows_at_once_until_it_has_closed_the_year(database, tmp_path):
    sites = park.stored_park(database, tmp_path)
    client = Server(database).logged_in("manager", "viewer", ["park"])
    assert get(client, "emissions")["total_tco2e"] == approx(park.TOTAL)
    sites["dye"].record(records.correct, "power", moment("2025-03-01"), 400.0)
    assert get(client, "emissions")["total_tco2e"] == approx(park.TOTAL + 50)
    close(sites["dye"])
    sites["dye"].record(records.correct, "power", moment("2025-04-01"), 400.0)
    assert get(client, "emissions")["total_tco2e"] == approx(park.TOTAL + 50)
    assert get(client, "statement")["total_tco2e"] == approx(park.TOTAL + 50)
    assert [own["code"] for own in get(client, "analysis")["findings"]] == ["closed-differs"]


def test_a_mills_own_paper_does_not_bear_its_members_tonnes(database, tmp_path, monkeypatch):
    plans = {site: park.PLANS[site] for site in ("dye", "paper", "park")}
    plans["paper"] += "members: [dye]\n"
    plans["park"] = plans["park"].replace("station, paper, dye", "paper")
    paper = park.stored_park(database, tmp_path, plans)["paper"]
    monkeypatch.setattr(time, "time_ns", lambda: at("2025-12-31T23:00") * 1000)
    client = Server(database).logged_in("manager", "viewer", ["park", "paper"])

    def shown():
        (overview,) = answer(client.get("/sites/paper/overview"))["intensities"]
        analysed = answer(client.get("/sites/paper/analysis?year=2025"))["energy"]["intensity"]
        (ranked,) = get(client, "members")["members"][0]["intensities"]
        return overview["tco2e_per_unit"], ranked["tco2e_per_unit"], analysed["output"]["tco2e"]

    own, held = (park.MEMBERS[site] / 24000 for site in ("paper", "dye"))
    assert shown() == (approx(own), approx(own), None)
    paper.apply(plans["paper"] + "analysis: {output: output}\n")
    assert shown() == approx([own + held] * 3)


def test_the_live_rate_counts_power_through_the_gate_once(database):
    def site(name, megawatts, source="", more=""):
        mill = Mill(
            database,
            f"format: 1\nsite: {name}\nstandard: industrial-park\n{more}\n"
            "points: {secret-meter: {kind: rate, unit: MW, every: 1 min}}\n"
            "sources: {power: {method: electricity-purchased, energy: secret-meter, "
            f"factor: 0.5 tCO2/MWh, price: 777 元/MWh, {source}}}}}",
        )
        mill.poll([("secret-meter", clock.now() - n * MINUTE, megawatts) for n in range(130)])

    site("paper", 4.0, "counterparty: park")
    site("dye", 2.0)
    site("zone", 1.0, "counterparty: park", "members: [dye]")
    Mill(database, park.PLANS["park"].replace("station, paper, dye", "paper, zone"))
    client = Server(database).logged_in("manager", "viewer", ["park"])
    live = answer(client.get("/sites/park/live"))
    rates = {name: own["rate_tco2e_per_h"] for name, own in live["members"].items()}
    assert rates == approx({"paper": 2.0, "zone": 1.5})
    assert (live["rate_tco2e_per_h"], live["rate_basis"]) == (approx(1.0), "partial")
    dye = answer(client.get("/sites/park/statement"))["members"]["zone"]["members"]["dye"]
    assert live["year_tco2e"] == approx(dye["tco2e"], rel=0.05)
    overview = answer(client.get("/sites/park/overview"))
    assert overview["year"]["tco2e"] == approx(live["year_tco2e"], rel=0.05)
    for route in ("live", "statement", "overview", "analysis", "analysis/page", "findings"):
        text = json.dumps(answer(client.get(f"/sites/park/{route}")))
        assert "secret-meter" not in text
    assert answer(client.get("/sites/park/analysis"))["cost"]["total"] is None
