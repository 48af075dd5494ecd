"""A verifier's queries, from raising to the pack."""

import csv
import io
import json

import openpyxl
import pytest
from typer.testing import CliRunner

from carbonmeter.changes import records
from carbonmeter.cli.main import app
from carbonmeter.evidence.verifying import verify_pack
from tests.support.api import MARKUP, answer, marked_fields, refusal
from tests.support.sites import Mill, moment
from tests.support.years import members

S = "/sites/mill"
PLAN = """\
format: 1
site: mill
standard: other-industry
version: V1
effective_from: 2025-01-01
points:
  bills: {kind: amount, unit: GJ, every: 1 month, name: 热力账单}
sources:
  heat: {method: heat-purchased, heat: bills, factor: 0.1 tCO2/GJ, name: 外购热力}
"""
VOUCHER = {"name": "凭证.pdf", "content": "YQ=="}
FORMULA = "=1+1 " + MARKUP


@pytest.fixture
def mill(database, tmp_path):
    """100 GJ a month at 0.1 t, from entry 2."""
    mill, ledger = Mill(database, PLAN), tmp_path / "账单.csv"
    ledger.write_text("time,bills\n" + "".join(f"2025-{m:02},100\n" for m in range(1, 13)))
    mill.import_(ledger)
    return mill


@pytest.fixture
def verifier(server, mill):
    return server.logged_in("赵核查", "verifier", ["mill"])


@pytest.fixture
def plant(server, mill):
    return server.logged_in("李娜", "admin", ["mill"])


def raised(verifier, **about):
    return answer(verifier.post(f"{S}/queries", json={"text": "Why?", **about}))


def unresolved(client):
    lists = answer(client.get(f"{S}/years/2025"))["checklist"], answer(client.get(f"{S}/to-do"))
    closing = [own["message"] for own in lists[0] if own["code"] == "query" and not own["blocking"]]
    assert closing == [own["message"] for own in lists[1]["items"] if own["kind"] == "query"]
    return closing


def test_a_query_says_what_it_is_about_with_the_figure_of_that_day(verifier, mill):
    march = {"from": "2025-03-01", "to": "2025-04-01"}
    for about in (
        {"year": 2025},
        {"source": "heat", "from": "2025-01-01", "to": "2026-01-01"},
        {"source": "heat", **march},
        {"point": "bills", "from": "2025-03-01"},
        {"finding": "corrected", "point": "bills", **march},
        {"entry": 2, "file": "账单.csv", "year": 2025},
    ):
        raised(verifier, **about)
    mill.record(records.correct, "bills", moment("2025-03-01"), 200.0)
    assert [own["message_zh"] for own in answer(verifier.get(f"{S}/queries"))["queries"]] == [
        "合计 · 2025 · 120.00 tCO2e",
        "外购热力 · 2025 · 120.00 tCO2e",
        "外购热力 · 2025-03-01 → 2025-04-01 · 10.00 tCO2e",
        "热力账单 · 2025-03-01 · 100 GJ",
        "已更正 · 热力账单 · 2025-03-01 → 2025-04-01",
        "第 2 号记录 · 账单.csv · 2025",
    ]


def test_the_plant_answers_and_only_the_verifier_closes(verifier, plant, mill):
    assert raised(verifier, point="bills", **{"from": "2025-03-01"})["id"] == 3
    assert unresolved(plant) == ["Query 3 awaits an answer: 热力账单 · 2025-03-01 · 100 GJ"]
    mill.record(records.correct, "bills", moment("2025-03-01"), 200.0)
    refusal(verifier.post(f"{S}/queries/3/answers", json={"text": "Fine"}), 403)
    answer(plant.post(f"{S}/queries/3/answers", json={"correction": 4, "attachment": VOUCHER}))
    assert "the verifier has yet to close it" in unresolved(plant)[0]
    refusal(plant.post(f"{S}/queries/3/closing", json={}), 403)
    refusal(plant.post(f"{S}/journal/3/withdrawal", json={"reason": "gone"}), 409)
    assert (
        "李娜" in refusal(verifier.post(f"{S}/queries/3/closing", json={"seen": 4}), 409)["message"]
    )
    closed = answer(verifier.post(f"{S}/queries/3/closing", json={"seen": 5}))
    steps = [(own["entry"], own["action"], own["author"]) for own in closed["steps"]]
    assert steps == [(3, "raised", "赵核查"), (5, "answered", "李娜"), (6, "closed", "赵核查")]
    file = closed["steps"][1]["files"][0]["sha256"]
    assert verifier.get(f"{S}/journal/5/files/{file}").content == b"a"
    assert unresolved(plant) == []
    refusal(plant.post(f"{S}/queries/3/answers", json={"text": "More"}), 409)
    refusal(verifier.post(f"{S}/queries/3/closing", json={}), 409)

    answer(plant.post(f"{S}/journal/4/withdrawal", json={"reason": "It was right"}))
    again = answer(verifier.post(f"{S}/queries/3/questions", json={"text": "Why withdrawn?"}))
    assert (again["state"], again["steps"][1]["correction"]["withdrawn"]) == ("open", True)


def test_mistakes_are_named_and_store_nothing(verifier, plant, mill):
    raised(verifier, year=2025)
    for client, route, body, field in (
        (verifier, "", {"year": 2025, "text": " "}, "text"),
        (verifier, "", {"year": 2025, "text": "x" * 2001}, "text"),
        (verifier, "", {"text": "?"}, "year"),
        (verifier, "", {"text": "?", "year": 2099}, "year"),
        (verifier, "", {"text": "?", "year": 2025, "source": "haet"}, "source"),
        (verifier, "", {"text": "?", "year": 2025, "point": "bill"}, "point"),
        (verifier, "", {"text": "?", "year": 2025, "finding": "gaps"}, "finding"),
        (verifier, "", {"text": "?", "year": 2025, "file": "账单.csv"}, "entry"),
        (verifier, "", {"text": "?", "year": 2025, "entry": 2, "file": "x.csv"}, "file"),
        (verifier, "", {"text": "?", "from": "2025-03-01", "to": "2025-02-01"}, "to"),
        (verifier, "/3/closing", {}, "text"),
        (plant, "/3/answers", {}, "text"),
        (plant, "/3/answers", {"correction": 3}, "correction"),
        (plant, "/3/answers", {"correction": 99}, "correction"),
    ):
        assert marked_fields(client.post(f"{S}/queries{route}", json=body)) == [field], body
    refusal(plant.post(f"{S}/queries/2/answers", json={"text": "Yes"}), 404)
    assert mill.journal.number == 3


def test_a_token_has_no_role_that_its_account_lacks(server, verifier, plant):
    for client, role in ((plant, "verifier"), (verifier, "editor")):
        assert marked_fields(client.post("/tokens", json={"label": "x", "role": role})) == ["role"]
    token = answer(verifier.post("/tokens", json={"label": "x"}))["token"]
    answer(plant.patch("/users/赵核查", json={"role": "editor"}))
    program = server.visitor(Authorization=f"Bearer {token}")
    assert answer(program.get("/session"))["role"] == "viewer"


def test_a_closed_year_takes_queries_and_a_revision_packs_them(verifier, plant, tmp_path):
    raised(verifier, year=2025, text="Before")
    answer(plant.post(f"{S}/years/2025/closing", json={"seen": 2}))
    number = raised(verifier, year=2025, text=FORMULA)["id"]
    answer(plant.post(f"{S}/queries/{number}/answers", json={"attachment": VOUCHER}))
    raised(verifier, year=2026, attachment=VOUCHER | {"name": "later.pdf"})
    since = answer(plant.get(f"{S}/years/2025"))["difference"]
    assert [since[key] for key in ("differs", "adoptable", "entries")] == [False, False, []]
    assert since["query_steps"] == 2

    revised = answer(plant.post(f"{S}/years/2025/closing", json={"revise": True, "reason": "Q"}))
    assert (revised["revision"], revised["total_tco2e"]) == (2, pytest.approx(120))
    pack = tmp_path / "pack.zip"
    pack.write_bytes(verifier.get(f"{S}/years/2025/documents/evidence").content)
    verdict, files = verify_pack(pack), members(pack)
    assert (verdict.faults, [own for own in verdict.notes if "queries" in str(own)]) == ([], [])
    rows = list(csv.DictReader(io.StringIO(files["queries.csv"].decode("utf-8-sig"))))
    assert [row["text"] for row in rows] == ["Before", "'" + FORMULA, "", "Why?"]
    assert [name.rpartition("-")[2] for name in files if name.endswith(".pdf")] == ["凭证.pdf"]
    workbook = verifier.get(f"{S}/years/2025/documents/workbook").content
    texts = openpyxl.load_workbook(io.BytesIO(workbook))["核查问询"]["I"][-3:]
    assert [(c.value, c.data_type) for c in texts[:2]] == [("Before", "s"), (FORMULA, "s")]


def test_the_commands_take_a_query_from_raising_to_closing(mill, database_url, tmp_path):
    def run(*arguments):
        done = CliRunner().invoke(app, ["query", *arguments, "--database-url", database_url])
        assert done.exit_code == 0, done.output
        return done.stdout

    assert "120.00 tCO2e" in run(
        "raise", "mill", "--year", "2025", "--source", "heat", "--text", "?"
    )
    run("answer", "mill", "3", "--attach", str(tmp_path / "账单.csv"))
    run("ask", "mill", "3", "--text", "And March?")
    assert "账单.csv" in run("list", "mill", "--open")
    run("close", "mill", "3", "--text", "Seen on site")
    assert json.loads(run("list", "mill", "--open", "--json")) == {"queries": []}
    assert len(json.loads(run("list", "mill", "--json"))["queries"][0]["steps"]) == 4
