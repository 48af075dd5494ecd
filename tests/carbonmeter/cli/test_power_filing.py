"""A power plant's filing, vouchers and closing, through commands and routes."""

import base64
import io
import zipfile

import openpyxl
import pytest

from carbonmeter.store.database import Database
from tests.carbonmeter.reports.test_power_forms import text_of
from tests.carbonmeter.reports.test_workbook import rows_of, without_results
from tests.support import power_plant as worked
from tests.support.api import Server, answer, marked_fields, refusal
from tests.support.office import save_as
from tests.support.sites import Mill
from tests.support.years import close

SITE = "sites/plant"


@pytest.fixture
def plant(database_url, tmp_path):
    with Database(database_url) as database:
        site = Mill(database, worked.PLAN + "month_end: {enabled: true, from: 2025-12-01}\n")
        site.import_(worked.write_ledger(tmp_path))
        yield site


def edited(source, target, sheet, day, column, value):
    book = openpyxl.load_workbook(source)
    (line,) = (line for line in book[sheet].rows if line[0].value == day)
    assert line[column].font.color.rgb == "FF0000FF"
    line[column].value = value
    book.save(target)


def test_libreoffice_recalculates_the_filing_to_the_same_tonnes(stored, plant, tmp_path):
    bare = tmp_path / "bare"
    written = stored("report", "plant", "--month", "2025-03", "--out", tmp_path, "--json")
    filing = written["files"]["filing"]
    bare.mkdir()
    without_results(filing, bare / "same.xlsx")
    changes = {
        "ncv": (("加权1-发热量", "2025-02-10", 2, 23), -2000 * 3.7 * 0.03085 * worked.TO_CO2),
        "coal": (("加权1-发热量", "2025-01-01", 1, 1100), 100 * 0.9 * 0.6 / 0.98 * worked.TO_CO2),
        "moisture": (("加权1-水分", "2025-03-02", 2, 12), 20 * 0.6 / 0.98 * worked.TO_CO2),
        "carbon": (("加权1-元素碳", "2025-01", 2, 0.66), worked.JANUARY / 10),
        "batch": (("加权2-发热量", "2025-03-20", 1, 3000), worked.SLIME_A_MONTH / 16),
    }
    for name, (change, _) in changes.items():
        edited(filing, bare / f"{name}.xlsx", *change)
    save_as("xlsx", tmp_path / "done", *bare.iterdir())

    for name, (_, added) in ({"same": (None, 0)} | changes).items():
        (total,) = (
            r
            for r in rows_of(tmp_path / f"done/{name}.xlsx", "说明")
            if r[0] == "年初至本月的排放总量"
        )
        assert total[1:3] == pytest.approx((worked.TO_MARCH + added, worked.TO_MARCH), rel=1e-9)
    fresh, compared = rows_of(tmp_path / "done/same.xlsx", None), 0
    for sheet, rows in rows_of(filing, None).items():
        for cached, again in zip(rows, fresh[sheet], strict=False):
            for old, new in zip(cached, again, strict=False):
                if isinstance(old, int | float):
                    assert new == pytest.approx(old, rel=1e-9, abs=1e-7), (sheet, cached[:3])
                    compared += 1
    assert compared > 500
    for sheet, labels in (
        ("附表 C.4", ("供热量", "负荷（出力）系数")),
        ("附表 C.6", ("供热比", "发电煤（气）耗")),
    ):
        rows = rows_of(filing, sheet, formulas=True)
        for label in labels:
            assert str(next(r for r in rows if label in r)[5]).startswith("="), label


def paper(*items, content=b"%PDF report", **more):
    attachment = {"name": "报告.pdf", "content": base64.b64encode(content).decode()}
    return {"items": items, "attachment": attachment, "author": "Li", **more}


def test_vouchers_are_lacking_until_they_are_kept(stored, plant, tmp_path):
    api, address = Server(plant.database).visitor(), f"{SITE}/months/2025-03/vouchers"

    def lacks(month="2025-03"):
        items = answer(api.get(f"{SITE}/months/{month}/vouchers"))["items"]
        return [item["id"] for item in items if not item["kept"]]

    every = ["consumption", "ncv:coal", "carbon:coal", "moisture:coal", "ncv:slime", "generation"]
    every += [
        "heat",
        "running-hours",
        "boiler-heat",
        "boiler-efficiency",
        "auxiliary",
        "coal-origin",
    ]
    assert lacks() == every
    # A month without figures is taken to have run, and one with none burned needs no test.
    assert lacks("2026-06") == every
    plant.enter(("slime", "2026-07", 0))
    assert set(every) - set(lacks("2026-07")) == {"ncv:slime"}
    lab = paper("carbon:coal", number="MJ-０３", dated="2025-04-12")
    kept = answer(api.post(address, json=lab))
    (tmp_path / "月报.pdf").write_bytes(b"%PDF return")
    items = ("--item", "generation", "--item", "boiler-efficiency")
    stored("voucher", "add", "plant", tmp_path / "月报.pdf", "--month", "2025-03", *items)
    assert set(every) - set(lacks()) == {"carbon:coal", "generation", "boiler-efficiency"}
    assert set(every) - set(lacks("2025-04")) == {"boiler-efficiency"}
    assert "月报.pdf" in stored("voucher", "list", "plant", "--month", "2025-03")
    for field, wrong in (
        ("attachment", lab),
        ("attachment", paper("heat", content=b"")),
        ("items", paper()),
        ("items", paper("carbon:gas")),
        ("dated", paper("heat", dated="2025-02-12")),
        ("dated", paper("heat", dated="2099-01-01")),
    ):
        assert marked_fields(api.post(address, json=wrong)) == [field]

    book = openpyxl.load_workbook(
        io.BytesIO(api.get(f"{SITE}/months/2025-03/documents/filing").content)
    )
    listed = list(book["存证清单"].values)
    assert "2025-03的存证材料：应有12项，尚缺9项" in [line[0] for line in listed]
    assert ("11.2 e", "发电量", "2025-01, 2025-02", None) in listed
    assert any({"MJ-03", "2025-04-12"} < set(line) for line in book["附表 C.5"].values)
    answer(
        api.post(
            f"{SITE}/journal/{kept['entry']}/withdrawal", json={"author": "Li", "reason": "错"}
        )
    )
    assert "carbon:coal" in lacks()


def test_a_month_is_approved_and_the_year_closed_and_verified(stored, plant, tmp_path):
    api = Server(plant.database).visitor()
    answer(api.post(f"{SITE}/months/2025-03/vouchers", json=paper("carbon:coal", number="MJ-03")))
    december = f"{SITE}/month-end/2025-12"
    answer(api.post(f"{december}/submission", json={"author": "李娜"}))
    shown = answer(api.get(december))["shown"]
    answer(api.post(f"{december}/approval", json={"author": "王敏", "shown": shown}))
    filing = api.get(f"{SITE}/months/2025-12/documents/filing").content
    about = str(list(openpyxl.load_workbook(io.BytesIO(filing))["说明"].values))
    assert "李娜" in about and "王敏" in about
    checklist = answer(api.get(f"{SITE}/years/2025"))["checklist"]
    assert "Vouchers that are lacking: 143," in str(checklist)
    assert close(plant).total_tco2e == pytest.approx(worked.TOTAL, rel=1e-9)
    files = stored("report", "plant", "--year", 2025, "--out", tmp_path, "--json")["files"]
    assert [*files] == ["report", "workbook", "plan", "disclosure", "evidence"]
    for document in ("report", "disclosure"):
        given = (files[document], files["workbook"])
        verdict = stored("verify", files["evidence"], *given, "--json")
        assert {own["kind"]: own["passed"] for own in verdict["documents"]} == {
            document: True,
            "workbook": True,
        }
    with zipfile.ZipFile(files["evidence"]) as pack:
        assert b"%PDF report" in [pack.read(n) for n in pack.namelist() if n.endswith("报告.pdf")]
    report, plan, disclosure = (text_of(files[own]) for own in ("report", "plan", "disclosure"))
    assert report.index("特此声明") < report.index("MJ-03") < report.index("附：核算说明")
    assert "取自PDF文件" in report and "取自PDF文件" in plan and "最不利月份" not in report
    assert "李娜" in report and "王敏" in report
    assert "应急柴油机" in plan and "应急柴油机" not in report
    assert "该日或该批次取26.7 GJ/t" in plan and "每季度实煤计量比对" in plan
    assert f"{worked.TOTAL:,.0f}" in disclosure
    assert "取自PDF文件" in disclosure and "关账" not in disclosure
    assert "通流改造" in disclosure and "去年的改造" not in disclosure
    answer(api.post(f"{SITE}/months/2025-04/vouchers", json=paper("heat")))
    assert answer(api.get(f"{SITE}/years/2025"))["difference"]["adoptable"]


def test_another_standard_has_no_filing_or_disclosure(database):
    api, site = Server(database).visitor(), f"sites/{Mill(database).site}"
    for address in ("months/2025-03/vouchers", "months/2025-03/documents/filing"):
        assert "no monthly filing" in str(refusal(api.get(f"{site}/{address}"), 404))
    assert "no such document" in str(
        refusal(api.get(f"{site}/years/2025/documents/disclosure"), 404)
    )
