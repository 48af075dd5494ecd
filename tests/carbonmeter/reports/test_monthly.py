"""The monthly report. Expected figures are worked out here from the case's ledger."""

import csv
import re
import zipfile
from datetime import datetime
from types import SimpleNamespace

import docx
import openpyxl
import pytest
from lxml import etree

from carbonmeter.reports.monthly import SECTIONS, sections_of
from carbonmeter.reports.monthly.context import MonthContext, ReportSection
from carbonmeter.reports.monthly.summary import headlines
from carbonmeter.reports.table import Table
from carbonmeter.store.database import Database
from carbonmeter.views.monthly import month_dossier, write_month_document
from tests.carbonmeter.reports.test_workbook import raise_input, without_results
from tests.support.chinese import english_in_document
from tests.support.needs import ROOT
from tests.support.office import save_as
from tests.support.postgres import new_database
from tests.support.sites import Mill, at
from tests.support.starch_works import CASE, NAMES, starch_works, works_plan

pytestmark = pytest.mark.xdist_group("monthly")

with (CASE / "ledger.csv").open(encoding="utf-8") as file:
    LEDGER = {(row["point"], row["time"]): float(row["value"]) for row in csv.DictReader(file)}
ODD_NAMES = {
    "boiler": "=1+1",
    "power": "<r>a & <b></r>",
    "starch": "@SUM(A1)",
    "syrup": "=Data!$A$1",
    "all-made": "{0} 100%",
}
TO_CO2 = 389.31 * 0.0153 * 0.99 * 44 / 12
"""Tonnes for 10⁴ Nm3 of natural gas, by the guideline's defaults."""


def cost_of(month):
    def own(point):
        return LEDGER[point, month]

    price = next(v for (p, t), v in LEDGER.items() if p == "steam-price" and t.startswith(month))
    fuels = own("gas") * 36_000 + own("diesel") * 7500 + own("steam-bought") * price
    return fuels + own("power-bill") * 10_000 - own("export") * 391


def of_case(database, name):
    folder = ROOT / "tests/cases" / name
    mill = Mill(database, (folder / "plan.yaml").read_text("utf-8"))
    mill.import_(*folder.glob("*.csv"))
    return mill


def dossier(mill, month, as_of="2026-06-01"):
    with mill.site_data() as site_data:
        return month_dossier(site_data, datetime.fromisoformat(f"{month}-01"), at(as_of))


@pytest.fixture(scope="module")
def months(postgres_url):
    with new_database(postgres_url) as url, Database(url) as database:
        works = starch_works(database)

        def variant(site, plan):
            return starch_works(database, plan.replace("site: workshops", f"site: {site}"))

        odd = works_plan(names=NAMES | ODD_NAMES).replace(
            "{output:", "{electricity_equivalent: 0.3 kgce/kWh, output:"
        )
        lacking = variant("lacking", works_plan().replace(", price: 7500 元/t", ""))
        lacking.enter(*((point, "2026-01", LEDGER[point, "2025-01"]) for point in ("gas", "grid")))
        yield SimpleNamespace(
            july=dossier(works, "2025-07"),
            january=dossier(works, "2025-01"),
            running=dossier(works, "2025-07", "2025-07-16T12:30"),
            awaited=dossier(works, "2026-01", "2026-02-02"),
            odd=dossier(variant("odd", odd), "2025-07"),
            no_price=dossier(lacking, "2025-07"),
            partial=dossier(lacking, "2026-01"),
            empty=dossier(works, "2020-03"),
            park=dossier(of_case(database, "industrial-park"), "2025-03"),
            mine=dossier(of_case(database, "coal-mine"), "2025-12"),
            tariff=dossier(of_case(database, "tariff"), "2025-07", "2025-07-02"),
        )


def tables(found, language="en"):
    blocks = (b for section in sections_of(MonthContext(language, found)) for b in section.blocks)
    return [block for block in blocks if isinstance(block, Table)]


def line(found, title, label):
    rows = (cells for table in tables(found) if table.name == title for cells in table.rows)
    return next(cells[1:] for cells in rows if cells[0].text.strip() == label)


def words(path):
    document = docx.Document(path)
    paragraphs = [*document.sections[0].header.paragraphs, *document.element.xpath(".//w:p")]
    return "\n".join(own.text for own in paragraphs)


def test_the_month_and_the_year_against_last_month_last_year_and_the_budget(months):
    now, before, then = (cost_of(month) / 1000 for month in ("2025-07", "2025-06", "2024-07"))
    year, last = (sum(cost_of(f"{y}-{m:02}") for m in range(1, 8)) / 1000 for y in (2025, 2024))
    shown = line(months.july, "Key figures", "Cost (CNY thousand)")
    rises = [100 * (a / b - 1) for a, b in ((now, before), (now, then), (year, last))]
    assert [own.figure.value for own in shown] == pytest.approx(
        [now, before, rises[0], then, rises[1], year, last, rises[2]]
    )
    december = line(months.january, "Key figures", "Cost (CNY thousand)")[1]
    assert december.figure.value == pytest.approx(cost_of("2024-12") / 1000)
    boiler = line(months.july, "By source", "燃气锅炉")
    assert boiler[2].figure.value == pytest.approx(LEDGER["gas", "2025-07"] * TO_CO2)
    budget = "Against the budget (tCO₂e)"
    allowed = [line(months.july, budget, own)[0].text for own in ("This month", "Year so far")]
    assert allowed == ["1,860.0", "12,720.0"]
    verdicts = [
        cells[4].text for t in tables(months.july) if t.name == "Targets" for cells in t.rows
    ]
    assert verdicts == ["missed", "missed"]
    assert headlines(MonthContext("en", months.july))[1].endswith("missed a target: 淀粉车间.")


def test_a_running_month_is_compared_up_to_the_same_hour(months):
    shown = line(months.running, "Key figures", "Cost (CNY thousand)")
    days = {"2025-07": 31, "2025-06": 30, "2024-07": 31}
    expected = [cost_of(month) / 1000 * 15.5 / length for month, length in days.items()]
    assert [shown[place].figure.value for place in (0, 1, 3)] == pytest.approx(expected)
    assert line(months.running, "Against the budget (tCO₂e)", "This month")[0].text == "930.0"


def test_only_a_month_that_may_change_is_marked(months, tmp_path):
    def header(found):
        path = write_month_document(MonthContext("en", found), "report", tmp_path)
        return words(path).partition("\n")[0]

    assert header(months.july) == ""
    assert header(months.running) == "PROVISIONAL: the data end on 2025-07-16."
    assert header(months.awaited) == "PROVISIONAL: data that are not yet due are estimated."
    assert header(months.partial).startswith("PROVISIONAL: the data are incomplete (厂内车辆, ")
    assert line(months.awaited, "Key figures", "Emissions (tCO₂e)")[0].text.endswith("*")
    told = " ".join(headlines(MonthContext("en", months.awaited)))
    assert "tCO₂e (with estimates), " in told
    assert "missed" not in told


def test_what_is_missing_has_no_figure_and_says_why(months):
    cost = next(t for t in tables(months.no_price) if "Mean price" in str(t.header))
    trucks, total = ([own.text for own in cost.rows[place]] for place in (1, -1))
    assert (trucks[3], trucks[7]) == ("no data", "no data")
    known = (cost_of("2025-07") - LEDGER["diesel", "2025-07"] * 7500) / 1000
    assert total[3:7] == [f"{known:,.1f}†", "—", "—", "—"]
    assert "厂内车辆 has no price and no bills." in cost.notes
    intensity = line(months.partial, "Key figures", "Emission intensity (tCO₂e/t)")
    assert intensity[0].text == "no data"
    assert "淀粉产量 has no figure for some of this time." in tables(months.partial)[0].notes[1]
    assert line(months.partial, "Against the budget (tCO₂e)", "This month")[3].text == "—"
    assert [own.text for own in line(months.empty, "Key figures", "Emissions (tCO₂e)")][:2] == [
        "no data",
        "—",
    ]


def test_a_plan_without_analysis_keys_gets_a_report(months, tmp_path):
    context = MonthContext("en", months.park)
    titles = [section.title for section in sections_of(context)]
    assert titles == ["Summary", "Why it moved", "Emissions and energy", "Missing or in doubt"]
    text = words(write_month_document(context, "report", tmp_path))
    for expected in ("Against last month: Emissions", "By accounting unit", "largest source was"):
        assert expected in text
    assert "power has no price and no bills." in text


def test_a_further_section_is_in_both_files(months, tmp_path, monkeypatch):
    more = (*SECTIONS, lambda context: ReportSection("Approval", ["Approved by Li Na"]))
    monkeypatch.setattr("carbonmeter.reports.monthly.SECTIONS", more)
    context = MonthContext("en", months.july)
    assert "7. Approval\nApproved by" in words(write_month_document(context, "report", tmp_path))
    book = openpyxl.load_workbook(write_month_document(context, "workbook", tmp_path))
    assert book["Approval"]["A3"].value == "Approved by Li Na"


def test_the_chinese_has_no_english_and_the_same_data_give_the_same_bytes(months, tmp_path):
    for found in (months.july, months.partial):
        for document in ("report", "workbook"):
            path = write_month_document(MonthContext("zh", found), document, tmp_path)
            ids = {point for point, _ in LEDGER} - NAMES.keys()
            assert english_in_document(path, own=[*ids, "kgce", "tce"]) == {}
            first = path.read_bytes()
            again = write_month_document(MonthContext("zh", found), document, tmp_path)
            assert again.read_bytes() == first


def test_names_stay_text_in_charts_and_workbooks(months, tmp_path):
    context = MonthContext("en", months.odd)
    for document in ("report", "workbook"):
        with zipfile.ZipFile(write_month_document(context, document, tmp_path)) as packed:
            names = [name for name in packed.namelist() if re.search(r"charts/chart\d+.xml$", name)]
            charts = [etree.fromstring(packed.read(name)) for name in names]
        texts = {own.text.strip() for chart in charts for own in chart.iter("{*}v") if own.text}
        assert len(charts) == 3
        assert texts >= {"=1+1", "<r>a & <b></r>", "@SUM(A1)", "=Data!$A$1"}
    book = openpyxl.load_workbook(tmp_path / "odd-2025-07-monthly-workbook-en.xlsx")
    cells = [own for sheet in book for cells in sheet.rows for own in cells]
    named = [own for own in cells if str(own.value).strip() in ODD_NAMES.values()]
    assert len(named) > 20
    assert {own.data_type for own in named} == {"s"}


def numbers(path):
    book = openpyxl.load_workbook(path, data_only=True)
    cells = ((sheet.title, own) for sheet in book for cells in sheet.rows for own in cells)
    return {
        (title, own.coordinate): own.value
        for title, own in cells
        if own.value is not None and (own.data_type != "s" or own.value.startswith("#"))
    }


def test_libreoffice_recalculates_the_same_figures(months, tmp_path):
    stripped, written = tmp_path / "stripped", {}
    stripped.mkdir()
    for place, (name, found) in enumerate(vars(months).items()):
        context = MonthContext("en" if place % 2 else "zh", found)
        path = write_month_document(context, "workbook", tmp_path)
        written[name] = path.rename(tmp_path / f"{name}.xlsx")
        without_results(written[name], stripped / f"{name}.xlsx")
    assert len(numbers(written["july"])) - len(numbers(stripped / "july.xlsx")) > 900
    more_gas = stripped / "more-gas.xlsx"
    raise_input(written["july"], more_gas, "本年数据", ("燃气锅炉", "活动数据"), 10, 10)
    save_as("xlsx", tmp_path / "again", *stripped.iterdir())
    for name, path in written.items():
        again = numbers(tmp_path / "again" / path.name)
        assert again == pytest.approx(numbers(path), rel=1e-9, abs=1e-7), name

    def rise(sheet, label, column):
        books = (written["july"], tmp_path / "again/more-gas.xlsx")
        sheets = (openpyxl.load_workbook(path, data_only=True)[sheet] for path in books)
        old, new = (next(row[column] for row in own.values if row[0] == label) for own in sheets)
        return new - old

    assert rise("本月概要", "排放量（tCO₂e）", 1) == pytest.approx(10 * TO_CO2)
    assert rise("本月概要", "综合能耗（tce）", 6) == pytest.approx(10 * 13.3)
    assert rise("本月概要", "能源费用（万元）", 6) == pytest.approx(36)
    assert rise("本月概要", "本年累计", 3) == pytest.approx(10 * TO_CO2)
    assert rise("各区域", "糖浆车间", 1) == pytest.approx(3 * TO_CO2)
    assert rise("图表数据", "7月", 2) == pytest.approx(10 * TO_CO2)


def test_a_mine_has_its_stations_and_its_balance(database):
    found = dossier(of_case(database, "mine-sensors"), "2025-03", as_of="2025-03-03")
    title = "mine: measured, and by the appraisal"
    # The worked case has 61.53 t from the shafts, 45.87 t drained, and 109.60 t by the appraisal.
    assert line(found, title, "Measured in all")[0].text == "107.4"
    assert line(found, title, "The appraisal against the measurement")[0].text == "+2.0%"
    vented = line(found, "示例单位: gas balance", "Vented")
    assert [cell.text for cell in vented[:2]] == ["45.9", "100.0%"]
