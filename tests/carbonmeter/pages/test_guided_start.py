"""The guided start as a new user meets it: slips, second thoughts, and a first figure."""

import re

import pytest
from playwright.sync_api import expect

from monitoring_plans.ids import id_from
from tests.support.browser import PHONE, Visit
from tests.support.guided_start import BILLS, FIXED, METER, TONNES, GuidedStart, control
from tests.support.plan_forms import PlanPage


@pytest.fixture
def start(browser, address):
    with Visit(browser, address, "zh-CN", PHONE, author="李娜") as visit:
        visit.open("/")
        yield GuidedStart(visit)
        assert visit.script_errors == visit.elsewhere == []


def assert_fits_and_is_chinese(page):
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    words = set(re.findall("[A-Za-z]{2,}", page.locator("#page").inner_text()))
    assert words <= {"carbonmeter", "tCO", "MWh", "GJ", "tC", "CO", "COD"}


def test_slips_are_marked_and_the_way_back_keeps_the_answers(start, last_year):
    page, visit = start.page, start.visit
    control(page, "单位名称").fill("江畔纸业")
    visit.press("下一步")
    expect(page.get_by_text("请选择一项。")).to_be_visible()
    page.get_by_role("radio", name="工厂").check()
    expect(page.locator(".notice")).to_contain_text("建议采用：工业其他行业企业")
    assert_fits_and_is_chinese(page)
    start.plant("工厂", "江畔纸业", last_year)
    control(page, "所在省份").select_option(label="浙江")
    expect(page.locator(".notice")).to_contain_text("华东区域电网，2023年：0.5500")
    expect(page.locator(".notice")).to_contain_text("公告2025年第47号")
    assert_fits_and_is_chinese(page)
    start.onward("排放源")
    visit.press("下一步")
    expect(page.get_by_text("请至少勾选一项排放源。")).to_be_visible()
    assert_fits_and_is_chinese(page)
    start.tick("烟煤", "购入电力", "石灰石")

    visit.press("下一步")
    expect(control(start.card("烟煤"), "来自").first).to_have_attribute("aria-invalid", "true")
    start.answer("烟煤", {"消耗量": (BILLS, "吨")})
    start.answer("购入电力", {"电量": (METER, "千瓦时（度）", "２００")})
    start.answer("石灰石", {"消耗量": TONNES, "纯度": (FIXED, "920")})
    visit.press("下一步")
    expect(start.card("石灰石").locator(".fault:visible")).to_contain_text("不可能是 920 %")
    assert_fits_and_is_chinese(page)

    visit.follow("上一步")
    start.expect_step("排放源")
    page.get_by_role("checkbox", name="烟煤", exact=True).uncheck()
    page.go_back()
    start.expect_step("数据来源")
    page.reload()
    expect(page.locator("section.source h2")).to_have_text(["购入电力", "石灰石"])
    expect(control(page, "倍率")).to_have_value("２００")
    start.answer("石灰石", {"纯度": (FIXED, "92")})
    start.onward("核对")
    expect(page.locator("tbody")).to_contain_text("仪表（表底），千瓦时（度），倍率 ２００")
    assert_fits_and_is_chinese(page)
    visit.press("创建，并填写台账")

    page.get_by_label(f"购入电量（表底） {last_year}-01").fill("1000")
    page.get_by_label(f"购入电量（表底） {last_year}-02").fill("1500")
    visit.press("保存 2 处修改")
    visit.press("确认")
    expect(page.locator("[data-unsaved]")).to_have_count(0)
    visit.follow("全部待办事项")
    expect(page.locator("h1")).to_have_text("待办事项")
    assert_fits_and_is_chinese(page)
    page.locator("li", has_text="接入购入电量").get_by_role("button", name="接入").click()
    expect(page.locator("dialog")).to_contain_text("添加仪表")
    expect(page.get_by_label("名称", exact=True).first).to_have_value("购入电量（仪表）")
    page.get_by_label("通信协议").select_option("modbus-tcp")
    expect(page.get_by_label("倍率", exact=True)).to_have_value("200")
    visit.press("取消")
    page.get_by_role("button", name="保持人工抄表").click()
    expect(page.locator("dialog")).to_be_visible()
    visit.press("预览影响")
    visit.press("确认保存")
    expect(page.get_by_role("heading", name="接入仪表")).to_have_count(0)
    citation = page.locator("li", has_text="纯度的出处")
    citation.get_by_role("button").click()
    form = PlanPage(visit)
    form.give(出处="供应商质量证明书")
    expect(page.get_by_label("修改原因")).to_have_value("补填报告所需的信息")
    form.save()
    expect(citation).to_have_count(0)
    page.locator("li", has_text="石灰石消耗量还没有数据").get_by_role("link").click()
    expect(page.get_by_label(f"石灰石消耗量 {last_year}-01")).to_be_focused()
    # 500 kWh × 200 × 0.55 t/MWh.
    visit.open(f"/sites/江畔纸业?at={last_year}-01")
    expect(page.locator("tr", has_text="购入电力")).to_contain_text("55.00")


def test_a_site_that_was_tried_is_archived_and_brought_back(start):
    page, visit = start.page, start.visit
    start.plant("工厂", "试一试")
    start.province("广东")
    start.tick("购入电力")
    start.answer("购入电力", {"电量": (BILLS, "千瓦时（度）")})
    start.create()
    visit.open("/sites")
    visit.press("归档")
    visit.press("归档")
    expect(page.get_by_text("没有使用中的站点。")).to_be_visible()
    page.on("dialog", lambda leaving: leaving.accept())
    visit.open("/start?text")
    editor = page.locator(".editor textarea")
    same_site = "site: 试一试\neffective_from: 2025-01-01"
    editor.fill(editor.input_value().replace("site: my-plant", same_site))
    visit.press("检查并预览")
    expect(page.locator(".notice.error")).to_contain_text("已有站点")
    visit.open("/sites")
    page.get_by_text("已归档的站点（1）").click()
    visit.follow("试一试")
    expect(page.locator("#page > .notice").first).to_contain_text("此站点已归档")
    visit.press("恢复")
    visit.press("恢复")
    expect(page.get_by_text("此站点已归档")).to_have_count(0)
    visit.open("/sites")
    expect(page.locator(".site-card h2")).to_have_text("试一试")


def test_the_year_proposed_is_the_one_that_is_being_reported(start):
    for today, year in (("2026-03-30", "2025"), ("2026-04-02", "2026")):
        start.page.clock.set_fixed_time(today)
        start.visit.open("/start")
        expect(control(start.page, "从哪一年开始核算")).to_have_value(year)


def test_the_pages_make_the_same_ids_as_the_server(start):
    names = ["１#锅炉（烟煤）", "Boiler No. 2", "2t", "../", "锅炉", "CH₄ 浓度", "长" * 99]
    made = start.page.evaluate(
        "async names => { const { idFrom } = await import('/static/lib/ids.js');"
        " return names.map(name => idFrom(name, ['锅炉'])); }",
        names,
    )
    assert made == [id_from(name, ["锅炉"]) for name in names]
