"""The monthly report, the scope statement and certificates, through commands and routes."""

import base64
import io
import json
import re
import zipfile
from urllib.parse import unquote

import docx
import pytest

from accounting.statement import Period
from carbonmeter.changes.certificates import attach_certificate
from carbonmeter.evidence.verifying import verify_pack
from carbonmeter.site_data.snapshot import Authorship
from carbonmeter.store.database import Database
from carbonmeter.views.scopes import scope_statement
from tests.support.api import Server, answer, marked_fields, refusal
from tests.support.chinese import english_in_document
from tests.support.office import save_as
from tests.support.sites import at
from tests.support.starch_works import CASE, starch_works, works_plan
from tests.support.years import close

SITE = "sites/workshops"
EXPECTED = json.loads((CASE / "expected.json").read_text("utf-8"))["statement"]
SCOPES = EXPECTED["analysis"]["scopes"]


def text_of(source):
    paragraphs = docx.Document(source).element.xpath(".//w:p")
    return "\n".join(own.text.strip() for own in paragraphs)


def stated(api, query):
    response = api.get(f"{SITE}/scope-statement?year=2025&language=en&{query}")
    assert response.status_code == 200, response.text
    return text_of(io.BytesIO(response.content))


def certificate(number="GEC-1", content=b"%PDF one", **more):
    attachment = {"name": "绿证.pdf", "content": base64.b64encode(content).decode()}
    return {
        "year": 2025,
        "number": number,
        "mwh": 3000,
        "attachment": attachment,
        "author": "Li",
        **more,
    }


def test_the_commands(stored, database_url, tmp_path):
    with Database(database_url) as database:
        starch_works(database)
    report = ("report", "workshops", "--out", tmp_path)
    written = stored(*report, "--month", "２０２５年7月", "--json")
    assert (written["complete"], written["provisional_reasons"]) == (True, [])
    assert "2025年7月能源与碳排放月报" in text_of(written["files"]["report"])
    assert written["files"]["workbook"].endswith("workshops-2025-07-monthly-workbook-zh.xlsx")
    assert "PROVISIONAL: the data are incomplete" in stored(*report, "--month", "2026-03", status=1)
    for wrong, told in (
        (("--month", "2025-13"), "is not a month"),
        (("--month", "2025-07", "--as-of", "2025-06-30"), "has not begun"),
        (("--month", "2025-07", "--year", 2025), "Give either --year"),
        ((), "Give either --year"),
    ):
        assert told in stored(*report, *wrong, status=2)

    scan = tmp_path / "scan.pdf"
    scan.write_bytes(b"%PDF")
    add = ("certificate", "add", "workshops", scan, "--year", 2025, "--number", "２５-0381")
    assert "Stored as entry 3" in stored(*add, "--mwh", 4000)
    assert "Entry 3 already holds" in stored(*add, "--mwh", 4000, status=2)
    assert re.search(r"25-0381 +4,000 +scan.pdf", stored("certificate", "list", "workshops"))
    assert "25-0381: 4,000 MWh in 2025" in stored("audit", "list", "workshops")
    stored("scopes", "workshops", "--year", 2025, "--gwp", "ar6", "--out", tmp_path)
    path = tmp_path / "workshops-2025-scopes-zh.docx"
    assert english_in_document(path) == {}
    assert "第六次评估报告" in text_of(path)
    assert "25-0381（4,000.0 MWh）" in text_of(path)
    assert "尚无凭证" not in text_of(path)


def test_the_statement_and_its_choice_of_potentials(database):
    starch_works(database)
    api = Server(database).visitor()
    text = stated(api, "")
    for label, value in (
        ("Scope 1: direct emissions", SCOPES["scope1_tco2e"]),
        ("electricity and heat, location-based", SCOPES["scope2_location_tco2e"]),
        ("electricity and heat, market-based", SCOPES["scope2_market_tco2e"]),
        ("The total under the Chinese standard", EXPECTED["total_tco2e"]),
    ):
        assert f"{label}\n{value:,.2f}\n" in text
    for told in ("exported are not deducted\n+", "Scope 3 is not", "No certificate is on file"):
        assert told in text
    # R-410A is half HFC-32 and half HFC-125: 677 and 3,170 in AR5, 675 and 3,500 in AR4.
    assert "R-410A (warming potential 1,923.5)" in text
    assert "R-410A (warming potential 2,087.5)" in stated(api, "gwp=AR4")
    own = stated(api, "gwp=standard")
    assert "(warming potential 1,725)" in own
    assert "The chosen warming potentials" not in own
    assert api.get(f"{SITE}/scope-statement?gwp=AR9").status_code == 422
    assert "not begun" in refusal(api.get(f"{SITE}/scope-statement?year=2099"))["message"]
    saved = api.get(f"{SITE}/months/2025-07/documents/workbook?titled=true").headers
    assert unquote(saved["Content-Disposition"]).endswith("示例单位-2025-07-月报.xlsx")
    assert marked_fields(api.get(f"{SITE}/months/July/documents/report")) == ["month"]


def test_a_certificate_is_listed_packed_and_withdrawn(database, tmp_path):
    mill, api = starch_works(database), Server(database).visitor()
    close(mill)
    assert not answer(api.get(f"{SITE}/years/2025"))["difference"]["adoptable"]
    kept = answer(api.post(f"{SITE}/certificates", json=certificate()))
    answer(api.post(f"{SITE}/certificates", json=certificate("OLD", b"old", year=2024)))
    for field, wrong in (
        ("number", certificate("gec-1", b"another scan")),
        ("attachment", certificate("GEC-2")),
        ("attachment", certificate("GEC-2", b"")),
        ("attachment", certificate("GEC-2", attachment=None)),
        ("number", certificate(" ", b"two")),
        ("mwh", certificate("GEC-2", b"two", mwh=0)),
        ("year", certificate("GEC-2", b"two", year=25)),
    ):
        assert marked_fields(api.post(f"{SITE}/certificates", json=wrong)) == [field]
    assert answer(api.get(f"{SITE}/certificates?year=2025"))["certificates"] == [kept]
    assert (
        "cover 3,000.0 MWh: GEC-1 (3,000.0 MWh). No certificate is on file for the other 542.8"
        in stated(api, "")
    )

    answer(
        api.post(
            f"{SITE}/years/2025/closing", json={"revise": True, "reason": "late", "author": "Li"}
        )
    )
    pack = tmp_path / "pack.zip"
    pack.write_bytes(api.get(f"{SITE}/years/2025/documents/evidence").content)
    with zipfile.ZipFile(pack) as packed:
        scans = [packed.read(name) for name in packed.namelist() if name.endswith("绿证.pdf")]
    assert scans == [b"%PDF one"]
    assert verify_pack(pack).passed

    withdrawal = {"reason": "the wrong file", "author": "Li"}
    answer(api.post(f"{SITE}/journal/{kept['entry']}/withdrawal", json=withdrawal))
    assert "GEC-1" not in stated(api, "")
    answer(api.post(f"{SITE}/certificates", json=certificate()))


@pytest.mark.xdist_group("monthly")
def test_a_large_and_incomplete_site_keeps_to_one_page(database, tmp_path):
    gases = ("SF6", "HFC-32", "HFC-134a", "R-404A", "N2O", "R-22")
    leaks = "".join(
        f"  leak{n}: {{name: 第{n}号车间的制冷和灭火系统, method: activity-factor, "
        f"activity: diesel, factor: 0.001 t/t, gas: {gases[n % 6]}, reference: 记录}}\n"
        for n in range(30)
    )
    plan = works_plan("gwp: {R-22: 1810}\n").replace("sources:\n", f"sources:\n{leaks}")
    mill = starch_works(
        database, plan.replace("示例单位", f"{'很长的名称' * 8}, boundary: {'厂区' * 400}")
    )
    for n in range(25):
        scan = tmp_path / f"{n}.txt"
        scan.write_text(str(n))
        signed = Authorship("Li", "", (scan, scan.name))
        mill.record(attach_certificate, 2025, f"GEC-2025-{n:012}", 10, authorship=signed)
    period = Period(Period.year(2025).start, Period.year(2026).end)
    for language in ("zh", "en"):
        with mill.site_data() as site_data:
            found = scope_statement(site_data, period, at("2026-06-01"), "AR6", language)
        found.write(tmp_path / f"{language}.docx")
    text = text_of(tmp_path / "en.docx")
    assert "Scope 3 is not included" in text
    assert "R-22" in text
    save_as("pdf", tmp_path, *tmp_path.glob("*.docx"))
    pages = [re.findall(rb"/Type ?/Page\b", path.read_bytes()) for path in tmp_path.glob("*.pdf")]
    assert list(map(len, pages)) == [1, 1]
