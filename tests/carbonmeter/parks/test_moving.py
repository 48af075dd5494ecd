"""Moving an accounting unit, with its history, into a member."""

import gzip
import zipfile
from copy import copy
from dataclasses import replace

import pytest
from pytest import approx

from accounting.statement import Period
from carbonmeter.accounts.caller import Caller
from carbonmeter.changes import meters, records
from carbonmeter.changes.plan_edits import PlanEdit, edit_plan
from carbonmeter.changes.withdrawing import withdraw
from carbonmeter.errors import BadField, Conflict
from carbonmeter.evidence.packing import write_pack
from carbonmeter.evidence.verifying import verify_pack
from carbonmeter.jobs.hourly_rollup import roll_up_hours
from carbonmeter.jobs.packing import pack_readings
from carbonmeter.parks.moving import UnitMove, move_unit
from carbonmeter.site_data.snapshot import reading
from carbonmeter.store.database import Database
from carbonmeter.store.journal import site_names
from carbonmeter.views.documents import site_records_of
from tests.support import tenants_park as hand
from tests.support.api import PASSWORD, answer, marked_fields, refusal
from tests.support.command import as_json, carbonmeter
from tests.support.needs import ROOT
from tests.support.postgres import sql
from tests.support.sites import SIGNED, at, differences, moment
from tests.support.years import close

NEIGHBOUR = ("禾丰", "cannery", "food-power", "食品用电", "罐头", "园区办")
MOVES = "/sites/estate/accounting-units/moves"


def move(park, preview=False, unit="青石水泥", **more):
    asked = UnitMove(accounting_unit=unit, site="cement", **more)
    return move_unit(park.database, "estate", asked, Caller(), SIGNED, preview)


def cement(park):
    member = copy(park)
    member.site = "cement"
    return member


def sites(park):
    with park.database.reading() as session:
        return site_names(session)


def pack_of(site, folder):
    with site.site_data() as site_data:
        write_pack(site_records_of(site_data), 2025, at("2026-06-01"), folder / "pack.zip")
    return folder / "pack.zip"


def test_the_member_has_the_units_past_and_nothing_of_a_neighbour(park, tmp_path):
    proof = tmp_path / "磅单.txt"
    proof.write_text("150 t")
    signed = replace(SIGNED, attachment=(proof, proof.name))
    park.record(records.correct, "coal", moment("2025-03-01"), 150, authorship=signed)
    wrong = park.record(records.correct, "clinker", moment("2025-04-01"), 1100)
    park.record(records.correct, "food-power", moment("2025-04-01"), 90)
    park.record(withdraw, wrong.entry)
    park.record(
        records.override, "cement-power", moment("2025-05-01"), moment("2025-05-02"), 44_000
    )
    park.record(records.exclude, "cement-power", moment("2025-06-01"), moment("2025-06-02"))
    for passed in (False, True):
        dates = moment("2025-02-01"), moment("2026-02-01")
        park.record(
            meters.calibrate,
            "coal",
            *dates,
            passed=passed,
            error_percent=1 - passed,
            on_conflict="replace",
        )
    factor = {"sources": {"calcination": {"factor": "0.6 t/t"}}}
    edit_plan(park.database, "estate", PlanEdit(factor, moment("2025-10-01")), SIGNED)
    roll_up_hours(park.database, "estate")
    assert pack_readings(park.database, "estate", at("2024-02-01")) > 0
    before, last_year = park.statement(), park.statement("2024-01-01", "2025-01-01")

    moved = move(park)

    # 50 t more coal, 44 MWh for a day's 24, and three months at a higher factor.
    expected = hand.CEMENT + 50 * 0.6 * 0.9 * 44 / 12 + 20 * 0.5 + 3000 * 0.1
    member, after = cement(park), park.statement()
    own = member.statement()
    assert own.total_tco2e == approx(expected)
    assert after.total_tco2e == approx(expected + hand.FOOD + 5) == before.total_tco2e
    assert (list(after.sources), after.complete) == (["cannery"], before.complete)
    assert park.statement("2024-01-01", "2025-01-01").total_tco2e == approx(last_year.total_tco2e)
    for name, source in own.sources.items():
        assert differences(source.months, before.sources[name].months) == []
    assert sorted(f.code for f in own.findings) == sorted(
        f.code for f in before.findings if f.point != "food-power"
    )
    assert member.values("cement-power") == park.values("cement-power")
    assert (moved.files, moved.withheld_files) == (["熟料.csv", "磅单.txt"], ["园区台账.csv"])
    assert [plan.version for plan in member.journal.plans] == ["V1", "V2"]
    assert (member.journal.plans[0].products, list(member.journal.plans[0].areas)) == (
        ["clinker"],
        ["line"],
    )
    assert [site.journal.entries[-1].change.kind for site in (park, member)] == ["move", "move"]
    verdict = verify_pack(pack := pack_of(member, tmp_path))
    assert (verdict.passed, verdict.originals_read) == (True, 1)
    with zipfile.ZipFile(pack) as packed:
        text = "".join(packed.read(name).decode(errors="replace") for name in packed.namelist())
    assert [word for word in NEIGHBOUR if word in text] == []
    assert verify_pack(pack_of(park, tmp_path)).total_tco2e == approx(before.total_tco2e)
    for site in (park, member):
        with pytest.raises(Conflict, match="cannot be withdrawn"):
            site.record(withdraw, site.journal.versions[-1][0].number)


def test_a_closed_year_stays_in_the_park(park):
    close(park, 2024)
    before, entries = park.statement("2024-01-01", "2025-01-01"), park.journal.entries
    moved = move(park)
    assert f"{moved.start:%F}" == "2025-01-01"
    after = park.statement("2024-01-01", "2025-01-01")
    assert (after.sources, after.total_tco2e) == (before.sources, before.total_tco2e)
    assert not after.members
    assert park.journal.entries[: len(entries)] == entries
    assert park.statement().members["cement"].tco2e == approx(hand.CEMENT)
    assert park.statement().total_tco2e == approx(hand.CEMENT + hand.FOOD)


def test_records_of_the_first_release_keep_their_meaning(database_url, tmp_path):
    sql(database_url, gzip.decompress((ROOT / "tests/formats/1/database.sql.gz").read_bytes()))
    with Database(database_url) as database:
        asked = UnitMove(accounting_unit="mill", site="own", name="Own")
        move_unit(database, "mill", asked, Caller(), SIGNED)
        with reading(database, "mill") as old:
            sites = (old, old.other("own"))
            kept, moved = (s.own_statement(Period.year(2025), at("2026-06-01")) for s in sites)
    assert kept.total_tco2e > 0
    assert (
        differences(*({k: s.months for k, s in own.sources.items()} for own in (kept, moved))) == []
    )
    assert [(f.code, f.start) for f in moved.findings] == [(f.code, f.start) for f in kept.findings]


def test_a_spool_that_drains_after_the_move_loses_and_doubles_nothing(park):
    move(park)
    member, day = cement(park), ("2026-01-01", "2026-01-02")
    # The spool sends its last batch again, and the member's own polling overlaps its end.
    park.poll(hand.polls("2025-12-31", "2026-01-01 12:00"))
    member.poll(hand.polls("2026-01-01 11:00", "2026-01-02"))
    for site in ("cement", "estate", "estate", "cement"):
        roll_up_hours(park.database, site)
    assert member.values("cement-power") == [row[2] for row in hand.polls("2024-01-01", day[1])]
    assert member.tonnes("mill-power", *day) == approx(12)
    assert park.journal.plans[-1].devices == {}
    assert list(member.journal.plans[-1].points_by_device["plc"]) == ["cement-power"]


def test_a_shared_point_is_named_and_copied_only_with_consent(database, tmp_path):
    stove = """\
  stove: {accounting_unit: 禾丰食品, method: fuel-combustion, fuel: 烟煤, consumption: cans,
          carbon_content: carbon}
areas:
  both: {takes: {cannery: 10 %, mill-power: 10 %}}"""
    park = hand.estate(database, tmp_path, hand.PLAN.replace("areas:", stove))
    total, preview = park.statement().total_tco2e, move(park, preview=True)
    assert [(own.id, own.used_by) for own in preview.shared] == [("carbon", ["禾丰食品"])]
    with pytest.raises(BadField, match="needs these points too: carbon"):
        move(park)
    assert sites(park) == ["estate"]
    move(park, copy_shared=True)
    assert park.statement().total_tco2e == approx(total)
    assert park.values("carbon") == cement(park).values("carbon") == [0.6] * 24
    assert list(park.journal.plans[-1].areas["both"].takes) == ["cannery"]


def test_a_move_that_would_change_the_total_is_refused(park):
    park.apply(
        "format: 1\nsite: shop\nstandard: industrial-park\n"
        "points: {power: {kind: amount, unit: MWh, every: 1 year}}\n"
        "sources: {power: {method: electricity-purchased, energy: power, factor: 0.5 tCO2/MWh,"
        " counterparty: estate}}"
    )
    shop = copy(park)
    shop.site = "shop"
    shop.enter(("power", "2025", 100))
    one_unit = {"members": ["shop"], "sources": {"cannery": None}}
    edit_plan(park.database, "estate", PlanEdit(one_unit), SIGNED)
    with pytest.raises(Conflict, match="would change the total of 2025"):
        move(park)
    assert sites(park) == ["estate", "shop"]


def test_the_route_stores_all_or_nothing(park, server):
    server.add_user("root", "admin")
    admin, number = server.logged_in("li", "admin", ["estate"]), park.journal.number
    account = {"name": "wu", "password": PASSWORD}
    body = {"accounting_unit": "禾丰食品", "site": "food", "reason": "自行填报", "account": account}
    preview = answer(admin.post(f"{MOVES}?preview=true", json=body))
    assert [own["id"] for own in preview["unclaimed"]] == ["cans"]
    weak = body | {"account": account | {"password": "1"}}
    assert marked_fields(admin.post(MOVES, json=weak)) == ["account.password"]
    assert marked_fields(admin.post(MOVES, json=body | {"site": "estate"})) == ["site"]
    assert marked_fields(admin.post(MOVES, json=body | {"site": "a/b"})) == ["site"]
    refusal(server.logged_in("clerk", "editor", ["estate"]).post(MOVES, json=body), 403)
    assert (sites(park), park.journal.number) == (["estate"], number)
    answer(admin.post(MOVES, json=body | {"points": ["cans"]}))
    tenant = server.logged_in("wu")
    for client in (admin, tenant):
        stated = answer(client.get("/sites/food/statement?year=2025"))
        assert stated["total_tco2e"] == approx(hand.FOOD)
    assert answer(tenant.get("/sites/food/points/cans/readings"))["readings"][0]["value"] == 40
    refusal(tenant.get("/sites/estate/statement"), 403)


def test_the_command_moves_every_unit_in_turn(park, database_url):
    where = ("--database-url", database_url, "--reason", "自行填报")
    shown = carbonmeter("member", "move", "estate", "青石水泥", "--dry-run", *where).stdout
    assert "园区台账.csv" in shown
    assert "Nothing was stored" in shown
    assert as_json("member", "move", "estate", "青石水泥", *where)["site"] == "青石水泥"
    move(park, unit="禾丰食品")
    stated = park.statement()
    assert (stated.sources, stated.total_tco2e) == ({}, approx(hand.CEMENT + hand.FOOD))


def test_the_preview_names_the_months_that_need_approval_again(database, tmp_path, server):
    hand.estate(database, tmp_path, hand.PLAN + "month_end: {enabled: true, from: 2025-01-01}\n")
    client = server.visitor()
    answer(client.post("/sites/estate/month-end/2025-03/submission", json={"author": "li"}))
    preview = answer(client.post(f"{MOVES}?preview=true", json={"accounting_unit": "禾丰食品"}))
    assert preview["notes"][1]["message"].endswith("approved again: 2025-03.")


def test_the_member_has_month_end_from_after_the_parks_last_approval(database, tmp_path, server):
    settings = "month_end: {enabled: true, from: 2025-02-01, submit_by: 5}\n"
    park = hand.estate(database, tmp_path, hand.PLAN + settings)
    client, march = server.visitor(), "/sites/estate/month-end/2025-03"

    def first_month(unit, site):
        answer(client.post(MOVES, json={"accounting_unit": unit, "site": site, "reason": "why"}))
        first = answer(client.get(f"/sites/{site}/month-end?year=2025"))["months"][0]
        return first["month"], first["due"]

    assert first_month("青石水泥", "cement") == ("2025-02", "2025-03-05")
    answer(client.post(f"{march}/submission", json={"author": "li", "reason": "why"}))
    shown = answer(client.get(march))["shown"]
    answer(client.post(f"{march}/approval", json={"author": "wu", "shown": shown}))
    assert first_month("禾丰食品", "food") == ("2025-04", "2025-05-05")
    assert park.journal.plans[-1].month_end.enabled
