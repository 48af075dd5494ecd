"""A mine adds its stations in the form, and reads its balance on the page."""

from pathlib import Path

from playwright.sync_api import expect

from tests.support.plan_forms import data

CASE = Path(__file__).parents[2] / "cases/mine-sensors"
WITHOUT_STATIONS = (CASE / "plan.yaml").read_text("utf-8").split("    ventilation:")[0]


def test_stations_are_added_in_the_form_and_shown_beside_the_appraisal(plan_page):
    plan = WITHOUT_STATIONS.replace("site: mine-sensors", "site: mill")
    mill, form = plan_page(plan, "/sites/mill/analysis?tab=mine-gas&at=2025-03-01")
    mill.import_(CASE / "sensors.csv", CASE / "coal.csv")
    form.visit.press("添加测点")

    def add(key):
        form.page.locator(f"dialog button[data-key$='.{key}']").click()

    add("ventilation")
    form.give(风量="east-air", 甲烷浓度="east-ch4")
    add("ventilation")
    form.give(名称="西风井", 风量="east-air", 甲烷浓度="west-ch4")
    form.refused("风量", "另一个测点")
    form.give(风量="west-air")
    add("drainage")
    form.give(混合流量="drained", 甲烷浓度="drained-ch4")
    form.save()
    assert data(mill)["sources"]["mine"]["ventilation"] == [
        {"volume": "east-air", "methane": "east-ch4"},
        {"name": "西风井", "volume": "west-air", "methane": "west-ch4"},
    ]

    # The first day of the worked case, summed apart from the code.
    rows = [line.split(",")[1:] for line in (CASE / "sensors.csv").read_text().splitlines()[1:25]]
    west = sum(float(row[2]) * float(row[3]) for row in rows) * 0.6 * 0.67 / 1000
    expect(form.page.locator("tr", has_text="西风井")).to_contain_text(f"{west:.2f}")
    expect(form.page.locator("tr", has_text="放空").first).to_contain_text("100.0%")
    expect(form.page.locator("#page")).to_contain_text("不是安全监控系统")
    expect(form.page.locator(".notice.warning")).to_contain_text("我们未见到标准原文")
    expect(form.page.locator(".notice.warning")).to_contain_text("示例单位：")
