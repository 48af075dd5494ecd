"""The commands in this process, and `verify` once on its own."""

import json
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from carbonmeter.cli import main
from carbonmeter.evidence import handover
from monitoring_plans.errors import InputError
from tests.support.command import environment
from tests.support.needs import ROOT
from tests.support.sites import at
from tests.support.years import members, repacked

CASE = ROOT / "tests" / "cases" / "remediation"
CALCULATE = ("calculate", CASE / "plan.yaml", CASE / "ledger.csv")


@pytest.fixture
def run(monkeypatch):
    monkeypatch.setattr(main, "_on_signals", lambda handler: None)

    def command(*arguments, status=0):
        done = CliRunner().invoke(main.app, list(map(str, arguments)), catch_exceptions=False)
        assert done.exit_code == status, done.output
        return done

    return command


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_files_alone_give_the_documents_and_a_pack_that_needs_no_database(
    run, tmp_path, monkeypatch
):
    out = tmp_path / "报告"
    said = run(*CALCULATE, "--year", 2025, "--out", out).stdout
    written, pack = contents(out), next(out.glob("*.zip"))
    names = ["evidence.zip", "monitoring-plan.docx", "report.docx", "workbook.xlsx"]
    assert sorted(name.split("-zh-")[1] for name in written) == names
    assert "entity.address" in said
    assert "The documents are drafts: the year is not closed." in said
    digest = said.split("Evidence pack digest: ")[1][:64]
    assert digest.encode() in members(next(out.glob("*report.docx")))["word/document.xml"]

    alone = (
        "import sys; sys.modules['psycopg'] = None; from carbonmeter.cli.main import main; main()"
    )
    command = [sys.executable, "-c", alone, "verify", pack, "--digest", digest.upper()]
    done = subprocess.run(command, capture_output=True, text=True, env=environment(), check=True)
    assert "The pack is UNSIGNED." in done.stdout
    assert "Recomputed total: 9,253.67 tCO2e\nVerified" in done.stdout
    changed = repacked(members(pack) | {"statement.json": b"[]"}, tmp_path / "changed.zip")
    assert "NOT VERIFIED:\n  statement.json" in run("verify", changed, status=1).stdout

    def fail(dossier, path, language):
        path.write_bytes(b"half")
        raise OSError(28, "No space left on device")

    monkeypatch.setitem(handover.WRITERS, "report", fail)
    with pytest.raises(OSError, match="No space"):
        run(*CALCULATE, "--year", 2025, "--out", out)
    assert contents(out) == written
    with pytest.raises(InputError, match="is not a folder"):
        run(*CALCULATE, "--year", 2025, "--out", pack)
    with pytest.raises(InputError, match="Give --year"):
        run(*CALCULATE, "--from", "2025-01-01", "--to", "2025-02-01", "--out", out)


def test_a_year_is_closed_reported_and_exported(run, mill, database_url, tmp_path):
    site, out = ("mill", "--database-url", database_url), tmp_path / "out"
    said = run("report", *site, "--year", 2024, "--out", out, status=1).stdout
    assert "PARTIAL total" in said
    assert "the data are incomplete" in said
    assert len(contents(out)) == 4

    assert "2025 can be closed" in run("close", *site, "--year", 2025, "--dry-run").stdout
    assert "Closed 2025 as revision 1" in run("close", *site, "--year", 2025).stdout
    mill.poll([("steam", at("2025-01-01T03:00"), 2.0)])
    said = run("close", *site, "--year", 2025, "--revise", "--dry-run").stdout
    assert "-0.10" in said
    assert "Point steam has 1 late reading from its device." in said
    done = run("report", *site, "--year", 2025, "--out", out, "--json")
    assert "Today's records differ" in done.stderr
    reported = json.loads(done.stdout)
    assert (reported["revision"], reported["total_tco2e"]) == (1, pytest.approx(6704))
    assert reported["files"]["report"] == str(out / "mill-2025-r1-zh-report.docx")

    export = ("export", *site, "--point", "grid", "--resolution", "year", "--year", 2025)
    run(*export, "--out", out)
    written = (out / "mill-grid-year-20250101-20260101.csv").read_bytes()
    assert written == run(*export).stdout_bytes
    assert written.endswith(b",8,grid,8760000,kWh,sum,1,measured\r\n")
