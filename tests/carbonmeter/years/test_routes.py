import io
import zipfile

import pytest
from fastapi.testclient import TestClient

from carbonmeter.changes.checklist import _subject
from carbonmeter.changes.closing import year_state
from carbonmeter.evidence.verifying import verify_pack
from tests.support.api import Server
from tests.support.sites import Mill
from tests.support.years import PLAN, TOTAL, members

YEAR = "years/2025"


@pytest.fixture
def api(mill):
    return TestClient(Server(mill.database).app, "http://localhost/api/v1/sites/mill/")


def test_a_year_is_previewed_closed_and_handed_out(api, tmp_path):
    years = api.get("years").json()["years"]
    assert [(y["year"], y["ended"], y["closed"]) for y in years[-2:]] == [
        (2025, True, False),
        (2024, True, False),
    ]
    checklist = api.get(YEAR).json()["checklist"]
    assert [(i["code"], i["blocking"]) for i in checklist] == [
        ("gap", False),
        ("form-lacking", False),
    ]
    assert "1 finding at steam, bearing on 1.20 tCO₂e" in checklist[0]["message"]
    tables = api.get(f"{YEAR}/tables").json()
    assert tables["draft"].startswith("草稿")
    shown = [cell for row in tables["tables"][0]["rows"] for cell in row]
    assert any(c["text"] == "6,704.00" and c["value"] == pytest.approx(TOTAL) for c in shown)

    with zipfile.ZipFile(io.BytesIO(api.get(f"{YEAR}/documents/all").content)) as bundle:
        bundle.extractall(tmp_path)
    digest = verify_pack(tmp_path / "mill-2025-draft-zh-evidence.zip").digest
    assert (
        digest.encode() in members(tmp_path / "mill-2025-draft-zh-report.docx")["word/document.xml"]
    )
    draft = api.get(f"{YEAR}/documents/plan?language=en")
    assert draft.headers["content-disposition"].endswith("mill-2025-draft-en-monitoring-plan.docx")
    assert b"DRAFT" in members(io.BytesIO(draft.content))["word/document.xml"]

    assert not api.post(f"{YEAR}/closing?preview=true", json={}).json()["closed"]
    closed = api.post(f"{YEAR}/closing", json={"author": "王敏"}).json()
    assert (closed["revision"], closed["closings"][0]["author"]) == (1, "王敏")
    assert api.post(f"{YEAR}/closing", json={}).status_code == 409
    assert api.get("statement?year=2025").json()["closed"]["revision"] == 1
    (tmp_path / "pack.zip").write_bytes(api.get(f"{YEAR}/documents/evidence").content)
    assert verify_pack(tmp_path / "pack.zip", closed["closings"][0]["pack_digest"]).passed
    workbook = api.get(f"{YEAR}/documents/workbook?revision=1")
    assert workbook.headers["content-type"].endswith("spreadsheetml.sheet")
    assert "xl/workbook.xml" in members(io.BytesIO(workbook.content))


def test_an_export_is_a_download_and_bad_requests_are_refused(api):
    answer = api.get("export?source=power&resolution=year&year=2025")
    assert answer.headers["content-type"] == "text/csv; charset=utf-8"
    assert answer.headers["content-disposition"].endswith("mill-power-year-20250101-20260101.csv")
    assert answer.text.splitlines()[1] == (
        "2025-01-01 00:00:00,2026-01-01 00:00:00,8,power,4821.6,4821.6,CO2,1,measured"
    )
    for address, status in {
        "export": 422,
        "export?point=none": 422,
        "years/1066": 422,
        "years/2099/tables": 422,
        "years/2099/documents/evidence": 422,
        f"{YEAR}/documents/other": 422,
        f"{YEAR}/documents/report?revision=1": 404,
    }.items():
        assert api.get(address).status_code == status, address
    assert api.get("years/2099").json()["checklist"][0]["code"] == "not-ended"


def test_the_checklist_calls_points_and_sources_by_their_names(database):
    plan = PLAN.replace("bills: {", "bills: {name: 蒸汽账单, ").replace(
        "heat: {", "heat: {name: 外购蒸汽, "
    )
    with Mill(database, plan).site_data() as site_data:
        told = {item.code: item.message_zh for item in year_state(site_data, 2025).checklist}
    assert "未计入：power、steam、外购蒸汽。" in told["incomplete"]
    assert "监测点：蒸汽账单、grid、steam。" in told["incomplete"]
    assert "内容：报告主体名称、" in told["form-lacking"]


def test_the_checklist_calls_a_point_without_a_name_by_its_id(database):
    with Mill(database, PLAN).site_data() as site_data:
        subject = _subject(site_data.journal, "points.grid")
    assert (subject.of("zh"), subject.for_command()) == ("grid", "points.grid")
