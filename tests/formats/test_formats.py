"""What a release stored opens whole. The files in each numbered folder are never written again."""

import gzip
import shutil
from pathlib import Path

import pytest

from accounting.rules import CURRENT_RULES
from accounting.statement import Period
from carbonmeter.evidence import verifying
from carbonmeter.site_data.frozen import closed_in, closing_of
from carbonmeter.site_data.snapshot import reading
from carbonmeter.store.database import Database, as_found
from carbonmeter.store.signing_keys import signing_key
from carbonmeter.store.sink import DatabaseSink
from carbonmeter.upkeep.backups import checked_backup
from carbonmeter.views.audit import audit
from carbonmeter.views.documents import write_documents
from carbonmeter.views.statements import official_statement
from collector.drain import drain_once
from collector.spool import Spool
from tests.support import years
from tests.support.postgres import sql
from tests.support.signed import verified
from tests.support.sites import at

FORMAT_1 = Path(__file__).with_name("1")
POWER = 365 * 0.5
HEAT = (4 * 100 + 200 + 300) * 0.1 + 6 * 100 * 0.2
COAL = 50 * 0.6 * 0.9 * 44 / 12


def from_database(url, folder):
    sql(url, gzip.decompress((FORMAT_1 / "database.sql.gz").read_bytes()))


def from_backup(url, folder):
    with checked_backup(FORMAT_1 / "plant.backup") as backup, as_found(url, folder) as session:
        backup.restore(session)


@pytest.mark.parametrize("load", [from_database, from_backup])
def test_format_1_opens_whole(database_url, tmp_path, load):
    load(database_url, tmp_path)
    spool_path = shutil.copy(FORMAT_1 / "spool.sqlite", tmp_path)
    with Database(database_url) as database, Spool(Path(spool_path)) as spool:
        assert drain_once(spool, DatabaseSink(database))
        with reading(database, "mill") as site_data:
            signed = official_statement(site_data, Period.year(2025), at("2026-06-01"))
            readings = site_data.readings.readings("grid").value.tolist()
            closed = closed_in(closing_of(site_data, 2025))
            checked = audit(site_data.session, "mill")
    assert signed["total_tco2e"] == pytest.approx(POWER + HEAT + COAL)
    assert signed["closed"]["current_total_tco2e"] == pytest.approx(POWER + HEAT + COAL)
    assert closed.rules_revision == 1
    assert readings == [*range(500, 866), 1, 2, 3]
    assert (checked.entries, checked.faults) == (11, [])


def test_a_pack_of_format_1_verifies_under_the_first_rules():
    verdict = verifying.verify_pack(FORMAT_1 / "evidence.zip")
    assert (verdict.passed, verdict.faults, verdict.rules_revision) == (True, [], 1)
    assert verdict.total_tco2e == pytest.approx(years.TOTAL, rel=1e-12)
    today = verdict.under_current_rules
    assert (today.rules_revision, today.complete) == (CURRENT_RULES.revision, True)
    assert today.total_tco2e == pytest.approx(years.TOTAL, rel=1e-12)
    assert [note for note in verdict.notes if "audit-log.csv" in str(note)] == []
    assert (verdict.signed, verdict.signer) == (False, None)
    assert not verifying.verify_pack(FORMAT_1 / "evidence.zip", key="0" * 64).passed


def test_the_documents_that_format_1_froze_belong_to_its_pack(database_url, tmp_path):
    from_backup(database_url, tmp_path)
    with Database(database_url) as database, reading(database, "mill") as site_data:
        names = write_documents(site_data, 2025, at("2026-06-01"), "zh", tmp_path).files
        assert len(signing_key(site_data.session).fingerprint) == 64
    verdict = verified(*(tmp_path / names[own] for own in ("evidence", "report", "workbook")))
    assert (verdict.faults, verdict.signed) == ([], False)
    assert all(document.figures > 10 for document in verdict.documents)


def test_a_pack_of_format_2_verifies_with_its_documents():
    names = ("evidence.zip", "report.docx", "workbook.xlsx")
    verdict = verified(*(FORMAT_1.with_name("2") / name for name in names))
    assert (verdict.faults, verdict.signed) == ([], False)
    assert verdict.total_tco2e == pytest.approx(9253.67, abs=0.005)
