"""A power station adds a unit in the form, and reads its tests and allowances on the page."""

import json
import time
from pathlib import Path

from playwright.sync_api import expect

from accounting import Period
from carbonmeter.views.analysis import site_analysis
from tests.accounting.test_cases import assert_holds
from tests.support.plan_forms import data
from tests.support.sites import Mill, at

CASE = Path(__file__).parents[2] / "cases/power-station"
PLAN = (CASE / "plan.yaml").read_text("utf-8").replace("site: power-station", "site: mill")


def test_the_worked_case_through_the_database(database):
    mill = Mill(database, PLAN)
    mill.import_(CASE / "days.csv", CASE / "months.csv")
    with mill.site_data() as site_data:
        found = site_analysis(site_data, Period.year(2026), at("2027-03-01"))
    expected = json.loads((CASE / "expected.json").read_text("utf-8"))["statement"]
    assert_holds(expected, found.statement.to_dict() | {"analysis": found.to_dict()})


def test_the_page_shows_the_position_and_prices_the_missing_tests(plan_page, monkeypatch):
    monkeypatch.setattr(time, "time_ns", lambda: at("2027-03-01") * 1000)
    mill, form = plan_page(PLAN)
    mill.import_(CASE / "days.csv", CASE / "months.csv")
    form.visit.open("/sites/mill/analysis?tab=units&at=2026")
    expect(form.card("全年配额缺口")).to_contain_text("2,521")
    expect(form.card("缺少的检测").locator("tbody tr")).to_have_count(2)
    form.visit.press("填写碳价")
    form.give(碳价="80")
    form.save()
    expect(form.card("全年配额缺口")).to_contain_text("201,680")
    expect(form.page.locator("tr", has_text="1#机组")).to_contain_text("584,585")


def test_a_unit_is_added_in_the_form(plan_page):
    mill, form = plan_page(PLAN)
    form.add("发电机组")
    form.give(名称="3#机组", 机组类别="燃气机组", 装机容量="60000")
    form.refused("装机容量", "不是机组的装机容量")
    form.give(装机容量="60", 发电量="gas-power")
    form.save()
    form.change("排放源", "gas")
    form.give(所属机组="3#机组")
    form.save()
    added = {"name": "3#机组", "class": "gas", "capacity": "60 MW", "generation": "gas-power"}
    assert data(mill)["generating_units"]["3-机组"] == added
    assert list(mill.statement("2026-01-01", "2026-02-01").accounting_units) == ["1#机组", "3#机组"]
