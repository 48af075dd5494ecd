"""A power plant's tables and documents, against a year that was worked out by hand."""

from dataclasses import replace
from datetime import datetime

import docx
import openpyxl
import pytest

from accounting import check_plan
from accounting.plans.binding import BoundPlan
from carbonmeter.evidence.handover import writers_of
from carbonmeter.reports.forms import tables
from carbonmeter.reports.lacking import lacking
from carbonmeter.reports.table import placed
from collector.files.reader import read_files
from tests.carbonmeter.reports.dossiers import HOSTILE, dossier_of, ledger, monthly, plan_of
from tests.support import power_plant as worked


@pytest.fixture(scope="module")
def dossier(tmp_path_factory):
    plan, path = check_plan(worked.PLAN), worked.write_ledger(tmp_path_factory.mktemp("ledger"))
    return dossier_of([plan], read_files([path], [plan]))


def grid_of(dossier, number):
    """A table's texts, with each span written out."""
    (table,) = (own for own in tables(dossier) if own.number == f"附表 {number}")
    grid = [[""] * len(table.widths) for _ in table.rows]
    for index, column, cell in placed(table.rows):
        for line in grid[index : index + cell.rows]:
            line[column : column + cell.columns] = [cell.text] * cell.columns
    return grid


def text_of(source):
    return "\n".join(own.text for own in docx.Document(source).element.xpath(".//w:p"))


def test_table_c3_has_the_prescribed_rows_and_decimals(dossier):
    rows = {(line[0], line[1]): line[4:] for line in grid_of(dossier, "C.3")}
    coal = {code: line[:2] for (subject, code), line in rows.items() if subject == "1#机组\n烟煤"}
    assert coal == {
        "A": ["46,000.00", "42,000.00"],
        "B": ["0.5390", "0.6841"],
        "C": ["21.957", "22.176"],
        "D": ["—", "0.03085"],
        "E": ["99", "99"],
        "F/G": [f"{worked.JANUARY:,.2f}", f"{worked.FEBRUARY:,.2f}"],
    }
    assert rows["1#机组\n烟煤", "F/G"][-1] == f"{worked.COAL:,.2f}"
    assert rows["2#机组\n煤泥", "D"][0] == "0.02858"
    biomass = [rows["2#机组\n掺烧生物质", code][0] for code in "HIJKL"]
    assert biomass == ["污泥", "90.0", "162,000.00", "160,000.00", "11.1"]


def test_tables_c4_and_c6(dossier):
    grid = grid_of(dossier, "C.4")
    january = {(line[0], line[1]): line[4] for line in grid}
    # 20,000 t x 2.8 GJ/t, less 5,000 t x 50 K x 4.1868 kJ/(kg K).
    assert [january["1#机组", code] for code in "MNOPQ"] == [
        *("90,000.000", "54,953.30", "600.00", "75.00", f"{worked.JANUARY:,.0f}")
    ]
    assert [january["燃机", code] for code in "MNOP"] == ["12,000.000", "—", "160.00", "75.00"]
    assert grid[-1][-1] == f"{worked.TOTAL:,.0f}"
    auxiliary = {line[1]: line[3] for line in grid_of(dossier, "C.6") if "1#机组" in line[0]}
    ratio = 54_953.3 / 800_000
    assert auxiliary["供热比"] == "6.87"
    assert auxiliary["发电碳排放强度"] == f"{worked.JANUARY * (1 - ratio) / 90_000:.4f}"
    assert auxiliary["供热碳排放强度"] == f"{worked.JANUARY / 800_000:.4f}"
    assert auxiliary["煤炭来源（产地、煤矿名称）"] == "一号矿"


def test_table_c5_says_which_default_was_taken(dossier):
    rows = {tuple(line[:3]): line[3:] for line in grid_of(dossier, "C.5")}
    assert rows["1#机组 烟煤", "元素碳含量", "1月"][4::4] == ["煤检中心", "—"]
    assert rows["1#机组 烟煤", "元素碳含量", "2月"] == [*"—" * 8, "0.03085 tC/GJ"]
    assert rows["1#机组 烟煤", "低位发热量", "2月"][:2] == ["量热仪", "每天"]
    assert rows["1#机组 烟煤", "低位发热量", "2月"][-1] == "26.7 GJ/t （1天）"
    assert rows["燃机 天然气", "低位发热量", "各月"][-1].startswith("389.31 ")


def test_table_c2_lists_each_unit_by_its_name(dossier):
    assert [*dict.fromkeys(line[0] for line in grid_of(dossier, "C.2"))] == [
        *("1#机组", "2#机组", "3#机组（合并填报于燃机）", "4#机组（合并填报于燃机）")
    ]


def test_what_the_plan_lacks_is_named():
    keys = {lack.key for lack in lacking(check_plan(worked.PLAN))}
    assert {"entity.subsector", "entity.sampling_scheme", "points.ncv.calibration"} < keys
    assert {"generating_units.1#机组.equipment", "generating_units.cfb.generation"} < keys
    assert not {"entity.uncertainty", "generating_units.3#机组.coal_origin"} & keys


@pytest.mark.parametrize("language", ["zh", "en"])
def test_a_plan_without_units_data_or_tame_names_gets_every_document(tmp_path, language):
    fuel = {"method": "fuel-combustion", "fuel": "diesel", "consumption": "oil"}
    points = {"oil": ledger("t")}
    units = {
        text: {"class": "special", "capacity": "9 MW", "technology": HOSTILE[5]}
        for text in HOSTILE[:4]
    }
    sources = {
        f"s{n}": fuel | {"accounting_unit": text, "name": text, "consumption": "1 t/month"}
        for n, text in enumerate(units)
    }
    for one in (
        dossier_of([plan_of(points, {"oil": fuel}, "ets-power")], []),
        dossier_of([plan_of(points, {"oil": fuel}, "ets-power")], monthly("oil", [5, 0, None, 7])),
        dossier_of([plan_of({}, sources, "ets-power", generating_units=units)], []),
    ):
        for name, write in writers_of(one.site.standard).items():
            write(one, tmp_path / f"{name}.xlsx", language)
        sheets = openpyxl.load_workbook(tmp_path / "workbook.xlsx")
        cells = [cell for sheet in sheets for line in sheet.rows for cell in line]
        assert not [c for c in cells if c.data_type == "f" and "HYPERLINK" in c.value]
    assert HOSTILE[5] in text_of(tmp_path / "disclosure.xlsx")


def test_months_to_come_are_empty_and_an_awaited_test_is_marked(dossier):
    march = replace(dossier, as_of=dossier.site.plan.instant(datetime(2025, 3, 20)))
    rows = {line[1]: line[4:] for line in grid_of(march, "C.3") if line[0] == "1#机组\n烟煤"}
    assert rows["F/G"][1].endswith("*") and rows["D"][1] == "—"
    assert rows["F/G"][3:12] == [""] * 9
    assert grid_of(march, "C.5")[1][-1] == "结果未出"


def test_a_version_from_mid_month_and_one_from_next_year(dossier, tmp_path):
    def version(name, day, old, new):
        text = worked.PLAN.replace("2025-01-01", f"{day}\nversion: {name}")
        return BoundPlan.of(check_plan(text.replace(old, new)))

    later = [
        version("V2", "2025-07-16", "99 %", "98 %"),
        version("V3", "2026-01-01", "2#机组", "新机组"),
    ]
    changed = replace(dossier, sites=[*dossier.sites, *later], versions=[])
    for name, write in writers_of(changed.site.standard).items():
        write(changed, tmp_path / name, "zh")
    rows = {line[1]: line[4:] for line in grid_of(changed, "C.3") if line[0] == "1#机组\n烟煤"}
    # Of July's 46,000 t, 22,000 t are burned before the 16th.
    assert rows["E"][5:8] == ["99.00", f"{98 + 22 / 46:.2f}", "98.00"]
    assert rows["F/G"][7] == f"{worked.JANUARY * 98 / 99:,.2f}"
    assert grid_of(changed, "C.4")[-1][-1] == f"{changed.statement.total_tco2e:,.0f}"
    assert "新机组" not in text_of(tmp_path / "plan") + text_of(tmp_path / "report")
