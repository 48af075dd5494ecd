"""A closed year stays as it was, and a revision says what changed."""

from dataclasses import replace

import pytest

from accounting.statement import Period
from carbonmeter.changes import closing, revisions
from carbonmeter.changes.closing import Consent, check_closing
from carbonmeter.clock import now
from carbonmeter.errors import BadField, Conflict, NotFound
from carbonmeter.evidence import handover
from carbonmeter.evidence.verifying import verify_pack
from carbonmeter.views import documents
from carbonmeter.views.audit import audit
from carbonmeter.views.statements import OfficialStatement, official_statement
from tests.support.sites import SIGNED, Mill, at, moment
from tests.support.years import FROM_JULY, PLAN, POWER, STEAM, TOTAL, close, hours, members

UNEXPLAINED = replace(SIGNED, reason=" ")
BILLS_ONLY = PLAN.split("  power:")[0] + PLAN.splitlines()[-1]


def official(mill, period=None, **more):
    with mill.site_data() as site_data:
        return official_statement(site_data, period or Period.year(2025), now(), **more)


def state_of(mill, year=2025):
    with mill.site_data() as site_data:
        return closing.year_state(site_data, year)


def handed_in(mill, folder, language="zh", revision=None):
    folder.mkdir()
    with mill.site_data() as site_data:
        files = documents.write_documents(site_data, 2025, now(), language, folder, revision).files
        tables = documents.year_tables(site_data, 2025, now(), language, revision)
    return {document: (folder / name).read_bytes() for document, name in files.items()}, tables


def billed(database, months):
    mill = Mill(database, BILLS_ONLY)
    mill.enter(*(("bills", f"2025-{month:02}", 100) for month in months), weigh=False)
    return mill


def test_a_closed_year_outlives_late_readings_and_a_new_factor(mill, tmp_path):
    assert "closed" not in official(mill)
    first = close(mill, authorship=UNEXPLAINED).closings[0]
    frozen, papers = official(mill), handed_in(mill, tmp_path / "first")
    assert frozen["total_tco2e"] == first.total_tco2e == pytest.approx(TOTAL)
    assert not frozen["closed"]["differs"]
    schema = OfficialStatement.model_json_schema(mode="serialization")
    of_unit_or_group = {"accounting_unit", "members", "months", "transfers", "transfers_tco2e"}
    assert frozen.keys() == schema["properties"].keys() - of_unit_or_group
    assert papers[1].draft == ""
    with pytest.raises(Conflict, match="is closed, as revision 1"):
        close(mill)
    with pytest.raises(Conflict, match="Nothing that bears on 2025 has changed"):
        close(mill, revise=True)

    mill.enter(("bills", "2026-05", 100), weigh=False)
    mill.poll([("steam", time, 2.0) for time in hours("2025-01-01T01:00", "2025-01-01T04:00")])
    factor = mill.apply(FROM_JULY.replace("V2", "V3").replace("0.6 t", "0.7 t")).entry
    # Three of the four substituted hours are now measured, at 1 GJ less.
    steam, power = STEAM - 0.3, POWER + 441.6
    after = official(mill)
    assert after["closed"]["differs"]
    assert after["closed"]["current_total_tco2e"] == pytest.approx(TOTAL + 441.3)
    assert after | {"closed": None} == frozen | {"closed": None}
    assert handed_in(mill, tmp_path / "again") == papers
    assert official(mill, current=True)["total_tco2e"] == pytest.approx(TOTAL + 441.3)
    by_dates = Period(moment("2024-12-31T16:00Z"), moment("2026-01-01"))
    assert official(mill, by_dates)["total_tco2e"] == frozen["total_tco2e"]
    assert "closed" not in official(mill, Period(moment("2025-01-01"), moment("2025-12-01")))

    with pytest.raises(BadField, match="reason"):
        close(mill, authorship=UNEXPLAINED, revise=True)
    revised = close(mill, revise=True)
    adopted = revised.closings[1].adopted
    assert {name: (s.before_tco2e, s.after_tco2e) for name, s in adopted.sources.items()} == {
        "power": pytest.approx((POWER, power)),
        "steam": pytest.approx((STEAM, steam)),
    }
    assert [entry.number for entry in adopted.entries] == [factor]
    assert adopted.late_readings == {"steam": 3}
    assert (revised.revision, revised.difference.differs) == (2, False)
    assert official(mill)["total_tco2e"] == pytest.approx(TOTAL + 441.3)
    assert handed_in(mill, tmp_path / "old", revision=1) == papers

    handed_in(mill, tmp_path / "new", "en")
    digest = revised.closings[1].pack_digest
    verdict = verify_pack(tmp_path / "new/mill-2025-r2-en-evidence.zip", digest)
    assert (verdict.passed, verdict.total_tco2e) == (True, pytest.approx(TOTAL + 441.3))
    text = members(tmp_path / "new/mill-2025-r2-en-report.docx")["word/document.xml"].decode()
    assert digest in text
    assert "Revision 2" in text
    assert "DRAFT" not in text
    with mill.site_data() as site_data:
        assert audit(site_data.session, "mill").faults == []
        with pytest.raises(NotFound, match="no revision 3"):
            documents.year_tables(site_data, 2025, now(), "zh", 3)


def test_a_year_that_is_running_or_provisional_cannot_be_closed(database, monkeypatch):
    mill, anyhow = billed(database, range(1, 12)), Consent(accept_incomplete=True)
    for today, code, cause in (
        ("2025-12-01", "not-ended", "has not ended"),
        ("2026-01-05", "provisional", "not yet due are estimated, for heat"),
    ):
        monkeypatch.setattr(closing, "now", lambda today=today: at(today))
        state = state_of(mill)
        assert [item.code for item in state.checklist if item.blocking] == [code]
        with pytest.raises(Conflict, match=cause):
            check_closing(state, anyhow)
    with pytest.raises(Conflict, match="nothing to revise"):
        close(mill, revise=True)


def test_an_incomplete_year_needs_consent_and_a_reason_and_stays_a_draft(
    database, tmp_path, monkeypatch
):
    mill = billed(database, range(1, 12))
    first = state_of(mill).checklist[0]
    assert (first.code, first.blocking) == ("incomplete", True)
    assert "heat" in first.message
    assert "缺少数据的监测点：bills" in first.message_zh
    with pytest.raises(Conflict, match="--accept-incomplete"):
        close(mill)
    with pytest.raises(BadField, match="reason"):
        close(mill, authorship=UNEXPLAINED, accept_incomplete=True)
    with pytest.raises(Conflict, match=r"in the meantime \(entry 2\)"):
        close(mill, authorship=replace(SIGNED, seen=1), accept_incomplete=True)
    assert not close(mill, accept_incomplete=True).closings[0].complete
    assert "incomplete" in handed_in(mill, tmp_path / "out", "en")[1].draft

    monkeypatch.setattr(revisions, "__version__", "99.0")
    upgraded = state_of(mill).difference
    assert (upgraded.differs, upgraded.adoptable) == (False, True)
    december = mill.enter(("bills", "2025-12", 100)).entry
    difference = state_of(mill).difference
    assert (difference.before_tco2e, difference.after_tco2e) == pytest.approx((110, 120))
    assert (difference.complete_before, difference.complete_after) == (False, True)
    assert [entry.number for entry in difference.entries] == [december]


def test_a_closing_that_fails_stores_nothing(database, monkeypatch):
    mill = billed(database, range(1, 13))

    def full_disk(*arguments):
        raise OSError(28, "No space left on device")

    monkeypatch.setitem(handover.WRITERS, "report", full_disk)
    with pytest.raises(OSError, match="No space"):
        close(mill)
    assert not state_of(mill).closed
    assert mill.journal.number == 2
