"""A pack outlives the rules, the tables and the statement's keys of its day."""

import json
from dataclasses import replace

import pytest

from accounting import tables
from accounting.rules import CURRENT_RULES, Rules
from accounting.statement import Statement
from accounting.tables.steam import superheated_table
from carbonmeter.cli.verifying import show_verdict
from carbonmeter.evidence import derived_files, examination, recomputed, verifying
from carbonmeter.evidence.packing import write_pack
from carbonmeter.evidence.plain_readings import PlainHistory
from carbonmeter.evidence.verifying import verify_pack
from carbonmeter.jobs.hourly_rollup import roll_up_hours
from carbonmeter.site_data import journals, stored_history
from carbonmeter.site_data.frozen import closed_in
from carbonmeter.views.documents import site_records_of, write_document
from monitoring_plans.errors import InputError
from tests.support.postgres import sql
from tests.support.sites import Mill, at
from tests.support.years import (
    STEAM,
    TOTAL,
    changed,
    close,
    eventful_mill,
    members,
    repacked,
    with_json,
)

COAL_PLAN = """\
format: 1
site: mill
standard: other-industry
version: V1
effective_from: 2025-01-01
points:
  coal: {kind: amount, unit: t, every: irregular}
sources:
  boiler: {method: fuel-combustion, fuel: 烟煤, consumption: coal, ncv: 20 GJ/t, oxidation: 90 %}
"""
TODAY = CURRENT_RULES.revision
LATER = TODAY + 1
FUELS = "fuels-other-industry"


def verdict_of(files, tmp_path):
    return verify_pack(repacked(files, tmp_path / "changed.zip"))


def later_revision(monkeypatch):
    """A later program, with one switch: from its revision on, the steam meter counts double."""
    for module in (examination, recomputed, verifying, stored_history):
        monkeypatch.setattr(module, "CURRENT_RULES", Rules(LATER))
    hours = PlainHistory.hours

    def switched(history, channel, grid):
        found = hours(history, channel, grid)
        doubled = history.rules.revision >= LATER and channel.point_id == "steam"
        return replace(found, value=found.value * 2) if doubled else found

    monkeypatch.setattr(PlainHistory, "hours", switched)


def test_a_pack_records_its_revision(pack):
    described, verdict = json.loads(members(pack)["pack.json"]), verify_pack(pack)
    assert (described["format"], described["rules_revision"]) == (3, TODAY)
    assert (verdict.rules_revision, verdict.under_current_rules) == (TODAY, None)


def test_new_keys_in_the_statement_change_nothing_for_a_pack(pack, monkeypatch):
    to_dict = Statement.to_dict

    def with_new_keys(statement):
        content = to_dict(statement)
        parts = (*content["sources"].values(), *content["points"].values(), *content["findings"])
        for part in (content, content["shares"], *parts):
            part["uncertainty"] = 0.05
        content["categories"]["new"] = 0.0
        return content

    monkeypatch.setattr(Statement, "to_dict", with_new_keys)
    verdict = verify_pack(pack)
    assert (verdict.passed, verdict.notes) == (True, [])


@pytest.mark.parametrize(
    "path",
    [
        ("sources", "steam"),
        ("sources", "steam", "months", "2025-05"),
        ("categories", "net-heat"),
        ("findings", 0),
        ("points", "grid"),
    ],
)
def test_what_is_taken_out_of_a_statement_is_no_new_key(pack, tmp_path, path):
    def take_out(part):
        for key in path[:-1]:
            part = part[key]
        del part[path[-1]]

    verdict = verdict_of(with_json(members(pack), "statement.json", take_out), tmp_path)
    assert str(verdict.faults[0]).startswith(f"statement.json: {path[0]}.")


def test_a_later_program_recomputes_under_the_rules_of_the_pack(pack, monkeypatch, capsys):
    later_revision(monkeypatch)
    verdict = verify_pack(pack)
    assert (verdict.passed, verdict.notes) == (True, [])
    assert verdict.total_tco2e == pytest.approx(TOTAL)
    assert verdict.model_dump()["under_current_rules"] == {
        "rules_revision": LATER,
        "total_tco2e": pytest.approx(TOTAL + STEAM),
        "complete": True,
        "doubted": False,
    }
    show_verdict(verdict)
    line = next(
        line for line in capsys.readouterr().out.splitlines() if f"revision {LATER}" in line
    )
    assert f"{TOTAL + STEAM:,.2f}" in line


@pytest.mark.parametrize("earlier", ["revision", "format"])
def test_only_tonnes_fail_an_earlier_pack(pack, tmp_path, monkeypatch, earlier):
    def restate(statement):
        statement["findings"].pop()
        statement["shares"]["measured"] = statement["points"]["grid"]["capture"] = 0.5

    def as_format_1(described):
        described["format"] = 1
        del described["rules_revision"]

    files = with_json(members(pack), "statement.json", restate)
    found = verdict_of(files, tmp_path).faults
    assert {str(fault).split()[1].split(".")[0] for fault in found} == {
        "findings",
        "shares",
        "points",
    }
    if earlier == "revision":
        later_revision(monkeypatch)
    else:
        files = with_json(files, "pack.json", as_format_1)
    verdict = verdict_of(files, tmp_path)
    assert (verdict.passed, verdict.notes) == (True, found)
    files = with_json(files, "statement.json", lambda c: c.update(total_tco2e=1.0))
    assert not verdict_of(files, tmp_path).passed


def test_a_pack_of_a_later_revision_asks_for_an_upgrade(pack, tmp_path):
    files = changed(pack, "pack.json", f'"rules_revision": {TODAY}', '"rules_revision": 99')
    with pytest.raises(
        InputError, match=rf"revision 99 of the accounting rules, .* {TODAY}\. Upgr"
    ):
        verdict_of(files, tmp_path)


def test_a_pack_is_recomputed_with_its_own_tables(database, tmp_path, monkeypatch):
    mill, path, ours = (
        Mill(database, COAL_PLAN),
        tmp_path / "pack.zip",
        derived_files.program_tables(),
    )
    mill.enter(("coal", "2025-03-01", 100))
    carbon = tables.find(FUELS, "烟煤")["tc_per_gj"]
    theirs = ours | {FUELS: ours[FUELS].replace(carbon.encode(), b"0.03")}
    with monkeypatch.context() as then, tables.replaced_by(theirs):
        then.setattr(journals, "_journals", {})
        then.setattr(derived_files, "program_tables", lambda: theirs)
        with mill.site_data() as site_data:
            write_pack(site_records_of(site_data), 2025, at("2026-02-01"), path)

    assert "differs from the program's table" in str(verify_pack(path).faults[0])
    for module in (examination, verifying):
        monkeypatch.setattr(module, "__version__", "99.0")
    verdict = verify_pack(path)
    assert verdict.passed
    assert verdict.total_tco2e == pytest.approx(100 * 20 * 0.03 * 0.9 * 44 / 12)
    today = 100 * 20 * 0.02618 * 0.9 * 44 / 12
    assert verdict.under_current_rules.total_tco2e == pytest.approx(today)
    assert mill.tonnes("boiler") == pytest.approx(today)

    for damaged in (
        b"",
        b"\xff",
        ours[FUELS].replace(b"tc_per_gj", b"x"),
        ours[FUELS].replace(carbon.encode(), b"x"),
    ):
        verdict = verdict_of(members(path) | {f"tables/{FUELS}.csv": damaged}, tmp_path)
        assert "so the year could not be recomputed" in str(verdict.faults[-1])


def test_what_follows_from_a_table_follows_its_replacement():
    cell = superheated_table()[2][0, 0]
    with tables.replaced_by({"steam-superheated": b"celsius,0.1\n200,1234\n"}):
        assert superheated_table()[2].tolist() == [[1234]]
    assert superheated_table()[2][0, 0] == cell


def test_a_closed_year_keeps_its_revision_and_stored_hours_follow_the_program(
    database, database_url, tmp_path, monkeypatch
):
    mill = eventful_mill(database, tmp_path)
    close(mill)
    for module in (examination, recomputed, verifying, stored_history):
        monkeypatch.setattr(module, "CURRENT_RULES", Rules(LATER))
    # Whatever the earlier rules made of the readings must not be used any more.
    sql(database_url, "DELETE FROM hour_blocks")
    assert mill.statement().total_tco2e == pytest.approx(TOTAL)
    assert roll_up_hours(database, "mill") > 2 * 8760
    assert (
        roll_up_hours(database, "mill"),
        sql(database_url, "SELECT count(*) FROM channels"),
    ) == (0, [(2,)])

    assert close(mill, revise=True).revision == 2
    for closing in mill.journal.closings(2025):
        closed = closed_in(closing)
        with mill.site_data() as site_data:
            path = write_document(
                site_data, 2025, at("2026-06-01"), "zh", tmp_path, closed.revision, "evidence"
            )
        verdict = verify_pack(path, closed.pack_digest)
        assert verdict.passed
        assert verdict.rules_revision == closed.rules_revision == TODAY + closed.revision - 1
