"""A group's tables, report and workbook, against figures worked out by hand."""

from pathlib import Path

import docx
from pytest import approx

from accounting import check_plan
from carbonmeter.evidence.handover import dossier_of
from carbonmeter.evidence.site_records import group_records_of_files, site_records_of_files
from carbonmeter.reports import forms
from carbonmeter.reports.plan_document import write_plan_document
from carbonmeter.reports.word_report import write_report
from carbonmeter.reports.workbook import write_workbook
from monitoring_plans.loader import PlanText
from monitoring_plans.readings import by_point
from tests.carbonmeter.reports.test_workbook import raise_input, rows_of, totals, without_results
from tests.support import park
from tests.support.office import save_as
from tests.support.sites import ZONE, at
from tests.support.statements import monthly

ANY_FILE = Path(__file__)
_LEDGER = "{kind: amount, every: 1 month, unit: t}"
# A company that the park holds from July, with a lime kiln, waste, and a unit under the carbon
# market's rules, which deduct no heat.
MORE_PLANS = {
    "unit": f"""\
format: 1
site: unit
standard: ets-power
points: {{coal: {_LEDGER}}}
sources:
  coal: {{method: fuel-combustion, fuel: bituminous-coal, consumption: coal,
         carbon_content: {{value: 0.6 tC/t, source: lab}}, oxidation: {{value: 99 %, source: x}}}}
""",
    "works": f"""\
format: 1
site: works
standard: industrial-park
entity: {{name: "=石灰厂"}}
members: [unit]
points:
  stone: {_LEDGER}
  waste: {_LEDGER}
  steam: {{kind: amount, every: 1 month, unit: GJ}}
sources:
  kiln: {{method: lime-calcination, limestone: stone}}
  waste: {{method: waste-disposal, amount: waste, factor: 1.1 tCO2/t}}
  steam: {{method: heat-purchased, heat: steam, counterparty: unit}}
""",
    "park": park.PLANS["park"].replace("dye]", "dye, {site: works, from: 2025-07-01}]"),
}
MORE_MONTHS = {"unit": {"coal": 100}, "works": {"stone": 1000, "waste": 50, "steam": 700}}
WORKS = 6 * (100 * 0.6 * 0.99 * 44 / 12 + 440 + 55)


def dossier(plans=park.PLANS, months=None):
    """`months` says how many of them a site has entered, if not all."""
    as_of, each_month, sites = at("2026-06-01"), park.EACH_MONTH | MORE_MONTHS, []
    for site in sorted(plans, key=lambda site: site != "park"):
        count = (months or {}).get(site, 12)
        rows = [r for name, own in each_month[site].items() for r in monthly(name, [own] * count)]
        written = [(PlanText(plans[site]), check_plan(plans[site]))]
        sites.append(site_records_of_files(written, by_point(rows, ZONE), [ANY_FILE], as_of))
    return dossier_of(group_records_of_files(sites), 2025, as_of)


def figures(of, title):
    """The rows of a table that have any, as lists of values."""
    table = next(own for own in forms.tables(of, "en") if own.title.startswith(title))
    rows = ([cell.figure.value for cell in row if cell.figure] for row in table.rows)
    return [approx(row) for row in rows if row]


def word_text(path):
    return "\n".join(docx.Document(path).element.body.xpath("//w:t/text()"))


def test_the_parks_tables_equal_the_hand_calculation():
    year = dossier()
    fuels = 19800 + 2608.32
    assert figures(year, "Table C.1") == [
        *([park.TOTAL - 504], [fuels], [7200 + 1800], [3600]),
        *([504], [park.TOTAL]),
    ]
    assert figures(year, "Table C.2") == [[13200]]
    assert figures(year, "Table C.5") == [[12000 + 3600], [6000]]
    heat, carbon = 12000 * 20 + 1200 * 24, 240000 * 0.025 + 28800 * 0.026
    oxidised = 100 * fuels * 12 / 44 / carbon
    assert figures(year, "Table C.6") == [[heat / 13200, carbon / heat, oxidised]]
    assert figures(year, "Table C.9") == [[9000 / 15600], [0.6]]
    by_member = [*park.MEMBERS.values(), park.GATE, park.TRANSFERS, park.TOTAL]
    assert figures(year, "Emissions by member") == [[own] for own in by_member]


def test_processes_waste_and_another_standards_fuel_come_from_a_group_held_for_half_a_year():
    year = dossier(park.PLANS | MORE_PLANS)
    assert year.statement.total_tco2e == approx(park.TOTAL + WORKS)
    assert figures(year, "Table C.1")[2:4] == [[6 * 440], [6 * 55]]
    assert figures(year, "Table C.2") == [[13200], [600]]
    assert (figures(year, "Table C.3"), figures(year, "Table C.7")) == ([[6000]], [[0.44]])
    assert (figures(year, "Table C.4"), figures(year, "Table C.8")) == ([[300]], [[0.3, 1.1]])
    assert figures(year, "Table C.6")[1] == [0.6, 99]
    assert len(figures(year, "Table C.5")) == 2


def test_the_report_gives_the_total_the_members_and_their_potentials(tmp_path):
    write_report(dossier(), tmp_path / "zh.docx")
    text = word_text(tmp_path / "zh.docx")
    assert "温室气体排放总量为28,312.32吨二氧化碳当量" in text
    assert "CH₄的全球变暖潜势取21：江畔纸业。" in text
    write_plan_document(dossier(), tmp_path / "plan.docx")
    assert "彩云印染" in word_text(tmp_path / "plan.docx")


def test_a_company_with_no_source_of_its_own_says_which_member_is_incomplete(tmp_path):
    company = "format: 1\nsite: park\nstandard: other-industry\nmembers: [station, dye]"
    plans = {"park": company} | {site: park.PLANS[site] for site in ("station", "dye")}
    year = dossier(plans, months={"dye": 0})
    assert figures(year, "Table 1")[-1] == [19800 - 6600 - 3600]
    write_report(year, tmp_path / "en.docx", "en")
    write_workbook(year, tmp_path / "en.xlsx", "en")
    text = word_text(tmp_path / "en.docx")
    assert "the figures of some members are incomplete (彩云印染)" in text
    assert "The known greenhouse gas emissions of 2025 total 9,600.00" in text


def test_a_power_companys_sum_does_not_pass_for_a_plants_filing(tmp_path):
    company = "format: 1\nsite: park\nstandard: ets-power\nmembers: [unit]"
    write_report(dossier({"park": company, "unit": MORE_PLANS["unit"]}), tmp_path / "zh.docx")
    text = word_text(tmp_path / "zh.docx")
    assert "不能用于向全国碳市场报送" in text and "2,613.60" in text
    assert "附表 C.1" not in text and "重点排放单位（盖章）" not in text


def test_the_workbooks_formulas_give_the_total_and_follow_a_members_month(tmp_path):
    written, done = tmp_path / "written.xlsx", tmp_path / "done"
    write_workbook(dossier(park.PLANS | MORE_PLANS), written)
    without_results(written, tmp_path / "bare.xlsx")
    raise_input(written, tmp_path / "raised.xlsx", "汇总明细", ("彩云印染", "stove"), 7, 100)
    save_as("xlsx", done, tmp_path / "bare.xlsx", tmp_path / "raised.xlsx")
    assert totals(done / "bare.xlsx")[0] == approx(park.TOTAL + WORKS)
    assert totals(done / "raised.xlsx")[0] == approx(park.TOTAL + WORKS + 100)
    recalculated = rows_of(done / "bare.xlsx", None)
    for sheet, rows in rows_of(written, None).items():
        for cached, fresh in zip(rows, recalculated[sheet], strict=False):
            numbers = [(a, b) for a, b in zip(cached, fresh, strict=False) if type(a) is float]
            assert [b for _, b in numbers] == approx([a for a, _ in numbers], abs=1e-6), sheet
