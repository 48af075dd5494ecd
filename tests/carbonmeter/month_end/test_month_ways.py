"""Month-end through the API and the commands, in a park, and in the documents."""

import base64
import hashlib
from dataclasses import replace

import docx
import openpyxl
import pytest
from pytest import approx

from carbonmeter.alerts.month_end import months_due
from carbonmeter.alerts.rounds import context_of_site
from carbonmeter.clock import now
from carbonmeter.evidence import examination
from carbonmeter.evidence.handover import dossier_of
from carbonmeter.evidence.packing import write_pack
from carbonmeter.evidence.verifying import verify_pack
from carbonmeter.live.cache import LiveCache
from carbonmeter.reports.monthly.context import MonthContext
from carbonmeter.reports.word_report import write_report
from carbonmeter.reports.workbook import write_workbook
from carbonmeter.views.documents import site_records_of
from carbonmeter.views.monthly import month_dossier, month_start, write_month_document
from tests.carbonmeter.cli.conftest import command, stored  # noqa: F401
from tests.support import park
from tests.support.api import MARKUP, Server, answer, marked_fields, refusal
from tests.support.month_end import MARCH, PLAN, SWITCH, ReviewedSite, SignedMill
from tests.support.sites import Mill
from tests.support.years import members

M = f"/sites/mill/month-end/{MARCH}"
BILL = {"name": "发票.pdf", "content": base64.b64encode(b"%PDF").decode()}


def approve(client, address=M, **body):
    return client.post(
        f"{address}/approval", json={"shown": answer(client.get(address))["shown"]} | body
    )


def test_neither_an_account_nor_its_token_approves_its_own_month(mill):
    server = Server(mill.database)
    li, wang = server.logged_in("li", "admin"), server.logged_in("wang", "editor")
    reader = server.logged_in("zhao", "viewer")
    token = answer(li.post("/tokens", json={"label": "a program"}))["token"]
    program = server.visitor(authorization=f"Bearer {token}")
    refusal(reader.post(f"{M}/submission", json={}), 403)
    answer(li.post(f"{M}/submission", json={"reason": MARKUP, "author": "wang"}))
    for own in (li, program):
        assert "someone else" in refusal(approve(own, author="wang"), 409)["message"]
    refusal(approve(reader), 403)
    assert marked_fields(wang.post(f"{M}/approval", json={})) == ["shown"]
    assert "since it was shown" in refusal(approve(wang, shown="0"), 409)["message"]
    approved = answer(approve(wang))["approved"]
    assert (approved["author"], approved["logged_in"], approved["for_group"]) == (
        "wang",
        True,
        False,
    )
    assert answer(reader.get(M))["steps"][0]["comment"] == MARKUP
    entry = {"entries": [{"point": "oil", "time": "2025-03-20", "value": 3}]}
    assert marked_fields(wang.post("/sites/mill/entries", json=entry)) == ["reason"]
    to_do = answer(reader.get("/sites/mill/to-do?year=2025"))["items"]
    assert {item["subject"] for item in to_do if item["kind"] == "month"} == {
        f"2025-{n:02}" for n in range(1, 13) if n != 3
    }


def test_without_accounts_two_names_are_typed_and_marked(mill):
    client = Server(mill.database).visitor()
    assert marked_fields(client.post(f"{M}/submission", json={})) == ["author"]
    answer(client.post("/sites/mill/month-end/2025年3月/submission", json={"author": "李娜"}))
    refusal(approve(client, author="李 娜"), 409)
    assert answer(approve(client, author="王强"))["approved"]["logged_in"] is False
    for odd in ("2025-13", "0001-01", "x" * 300):
        assert marked_fields(client.get(f"/sites/mill/month-end/{odd}")) == ["month"]
    for edge in ("1990-01", "2100-12"):
        assert client.get(f"/sites/mill/month-end/{edge}").status_code in (404, 409)


def test_the_park_reviews_what_a_member_submitted_and_no_more(mill, tmp_path):
    held = "members: [{site: mill, from: 2025-03-01, until: 2025-07-01}]\n"
    Mill(mill.database, f"format: 1\nsite: park\nstandard: industrial-park\n{held}")
    (ledger := tmp_path / "油票.csv").write_text("time,oil\n2025-03-20,3\n")
    mill.import_(ledger)
    server = Server(mill.database)
    li, group = (
        server.logged_in("li", "editor", ["mill"]),
        server.logged_in("园区", "editor", ["park"]),
    )
    assert answer(group.get(M))["checklist"] == []
    refusal(group.post(f"{M}/submission", json={}), 403)
    answer(li.post(f"{M}/submission", json={"attachments": [BILL]}))
    answer(li.post("/sites/mill/month-end/2025-08/submission", json={}))

    waiting = answer(group.get("/sites/park/month-end"))["waiting"]
    assert [(own["name"], own["month"]) for own in waiting] == [("江畔纸业", MARCH)]
    ((_, told),) = months_due(context_of_site(mill.database, LiveCache(mill.database), "park"))
    assert told.of("zh") == "成员单位有1个月份待审核：江畔纸业 2025-03"
    months = answer(group.get("/sites/mill/month-end?year=2025"))["months"]
    assert [own["month"][-2:] for own in months] == ["03", "04", "05", "06"]
    refusal(group.get("/sites/mill/month-end/2025-08"), 403)
    refusal(group.post("/sites/mill/month-end/2025-08/approval", json={"shown": ""}), 403)

    own, theirs = answer(li.get(M)), answer(group.get(M))
    assert [entry["files"][0]["name"] for entry in own["originals"]] == ["油票.csv"]
    assert (theirs["originals"], theirs["previous"], theirs["last_year"]) == ([], None, None)
    assert theirs["checklist"] == own["checklist"] != []
    assert group.get(f"{M}/files/{hashlib.sha256(b'%PDF').hexdigest()}").content == b"%PDF"
    refusal(group.get(f"{M}/files/{own['originals'][0]['files'][0]['sha256']}"), 404)
    assert answer(approve(group))["approved"]["for_group"]
    assert answer(group.get("/sites/park/month-end"))["waiting"] == []


def test_a_group_lists_the_months_of_its_members_members(mill):
    for group, held in (("zone", "{site: mill, until: 2025-05-01}"), ("park", "zone")):
        Mill(
            mill.database, f"format: 1\nsite: {group}\nstandard: other-industry\nmembers: [{held}]"
        )
    mill.sign("2025-01")
    for month in (MARCH, "2025-08"):
        mill.step("submit", "li", month=month)
    group = Server(mill.database).logged_in("园区", "editor", ["park"])
    waiting = answer(group.get("/sites/park/month-end"))["waiting"]
    assert [(own["site"], own["month"]) for own in waiting] == [("mill", MARCH)]
    answer(approve(group))
    listed = {own["code"]: own for own in answer(group.get("/sites/park/years/2025"))["checklist"]}
    told = listed["members-unapproved"]["message_zh"]
    assert told == "部分成员有月份尚未通过审核：江畔纸业（2025-02、2025-04）。"


def test_a_groups_own_month_holds_its_members_and_transfers(database, tmp_path):
    sites = park.stored_park(database, tmp_path)
    group = ReviewedSite(database, park.PLANS["park"] + SWITCH)
    assert sum(group.review(f"2025-{n:02}").figures.total_tco2e for n in range(1, 13)) == approx(
        park.TOTAL
    )
    figures = group.review().figures
    assert sum(own.tco2e for own in figures.sources.values()) == approx(figures.total_tco2e)
    assert figures.sources["group/transfers"].tco2e < 0
    group.sign()
    sites["dye"].enter(("coal", MARCH, 123), on_conflict="replace")
    assert [own.name for own in group.review().differences] == ["彩云印染"]
    assert group.state().state == "changed"


def test_the_commands(mill, stored, tmp_path):  # noqa: F811
    (bill := tmp_path / "发票.pdf").write_bytes(b"%PDF")
    step = ("mill", MARCH, "--author")
    assert "awaiting approval" in stored("month", "submit", *step, "li", "--attach", bill)
    assert "someone else" in stored("month", "approve", *step, "LI", status=2)
    assert "since it was shown" in stored(
        "month", "approve", *step, "wang", "--shown", "0", status=2
    )
    stored("month", "return", *step, "wang", "--comment", "[red]\x1b[2J再核对")
    stored("month", "submit", *step, "li")
    shown = stored("month", "show", "mill", MARCH, "--json")["shown"]
    assert (
        stored("month", "approve", *step, "wang", "--shown", shown, "--json")["state"] == "approved"
    )
    assert "--reason" in stored("enter", "mill", "oil", "2025-03-20", 3, status=2)
    told = stored("enter", "mill", "oil", "2025-03-20", 3, "--reason", "漏了一张油票")
    assert "approved again: 2025-03" in told
    text = " ".join(stored("month", "show", "mill", MARCH).split())
    for part in (
        "Total 226.80 120.00 90.00",
        "柴油机 88.00 96.80",
        "[red]\ufffd[2J再核对",
        "发票.pdf",
    ):
        assert part in text
    listed = " ".join(stored("month", "list", "mill", "--year", 2025).split())
    assert "2025-03 changed, to submit again 218.00 2025-04 not submitted, late" in listed


def rows_in(path):
    if path.suffix == ".xlsx":
        book = openpyxl.load_workbook(path)
        rows = (row for sheet in book for row in sheet.iter_rows())
        return [[c.value for c in row if c.value and c.data_type != "f"] for row in rows]
    return [[c.text for c in row.cells] for t in docx.Document(path).tables for row in t.rows]


@pytest.mark.parametrize("changed", [False, True])
def test_the_documents_name_who_prepared_and_who_approved(database, tmp_path, monkeypatch, changed):
    mill = SignedMill(database, PLAN)
    (bill := tmp_path / "发票.pdf").write_bytes(b"%PDF")
    mill.step("submit", "=李娜", attachments=[(bill, bill.name)])
    day = f"{mill.step('approve', '王强').approved.at:%Y-%m-%d}"
    expected = [MARCH, "已审核", f"=李娜，{day}", f"王强，{day}"]
    if changed:
        mill.enter(("oil", "2025-03-20", 3))
        expected = [MARCH, "有变动，须重新提交", "—", "—"]
    pack, as_of = tmp_path / "pack.zip", now()
    with mill.site_data() as site_data:
        records = site_records_of(site_data)
        write_pack(records, 2025, as_of, pack)
        month = MonthContext("zh", month_dossier(site_data, month_start(MARCH), as_of))
        files = [write_month_document(month, own, tmp_path) for own in ("report", "workbook")]
        files.append(tmp_path / "stored.xlsx")
        write_workbook(dossier_of(records, 2025, as_of), files[-1])

        found, run = [], examination.Examination.run
        monkeypatch.setattr(
            examination.Examination, "run", lambda own: found.append(run(own)) or found[-1]
        )
        assert not verify_pack(pack).faults
        packed = replace(records, journal=found[0].journal, history=found[0].history)
        files.append(tmp_path / "packed.docx")
        write_report(dossier_of(packed, 2025, as_of), files[-1])
    for path in files:
        assert expected in rows_in(path), path.name
    assert any(name.endswith("发票.pdf") for name in members(pack))
