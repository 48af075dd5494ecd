"""Tariffs, prices, areas and targets, typed into the plan's forms in Chinese."""

from playwright.sync_api import expect

from tests.support.plan_forms import data

PLAN = """format: 1
site: mill
standard: other-industry
entity: {name: 江畔纸业}
points:
  grid: {name: 购入电量, kind: amount, unit: MWh, every: 1 month}
  gas: {name: 天然气量, kind: amount, unit: 万Nm3, every: 1 month}
sources:
  power: {name: 购入电力, method: electricity-purchased, energy: grid, factor: 0.5 tCO2/MWh}
  boiler: {name: 燃气锅炉, method: fuel-combustion, fuel: natural-gas, consumption: gas}
"""


def test_a_tariff_from_the_notice_and_a_price(plan_page):
    mill, form = plan_page(PLAN)
    form.add("分时电价")
    form.give(名称="大工业电价", 高峰="１.１０２５", 平段="0.65", 低谷="0.3")
    form.give(高峰的时间="8：00－11：00、17:00—22:00。", 低谷的时间="21:00至次日7:00")
    form.refused("低谷的时间", "重叠")
    form.give(低谷的时间="23时-7时", 尖峰的时间="11:00-12:00")
    form.refused("尖峰的时间", "填上单价")
    form.give(尖峰的时间="", 尖峰="1.32", 适用月份="13")
    form.refused("适用月份", "12")
    form.give(适用月份="")
    form.visit.press("添加时段划分不同的月份")
    summer = form.page.locator(".season").first
    summer.get_by_label("适用月份").fill("7-8月，12月至次年1月")
    summer.get_by_label("尖峰的时间").fill("14:00-15:00")
    form.save()
    ((name, tariff),) = data(mill)["tariffs"].items()
    usual = {"高峰": ["8:00-11:00", "17:00—22:00"], "低谷": ["23时-7时"]}
    assert tariff["bands"]["高峰"] == "1.1025 元/kWh"
    assert [(row.get("months"), row["hours"], row["otherwise"]) for row in tariff["schedule"]] == [
        (["7", "8", "12", "1"], usual | {"尖峰": ["14:00-15:00"]}, "平段"),
        (None, usual, "平段"),
    ]
    assert data(mill)["sources"]["power"]["price"] == {"tariff": name}

    form.change("单价与账单", "燃气锅炉")
    form.give(单价="固定数值", 数值="3.6")
    expect(form.control("单位")).to_have_value("元/Nm3")
    for unit, words in (("元/kWh", "Nm"), ("USD/Nm3", "币种")):
        form.page.locator("select[aria-label=单位]").select_option(label="其他（自行填写）")
        form.give(单位=unit)
        form.refused("数值", words)
    form.give(单位="元/Nm3", 账单金额="新建监测点")
    form.give(单位="万元")
    form.save()
    boiler = data(mill)["sources"]["boiler"]
    assert (boiler["price"], data(mill)["points"][boiler["cost"]]["unit"]) == ("3.6 元/Nm3", "万元")
    form.remove("分时电价", "大工业电价")
    expect(form.page.locator("dialog li")).to_contain_text("购入电力 › 单价")
    form.visit.press("关闭")
    expect(form.page.locator("dialog")).to_have_count(0)
    form.change("分时电价", "大工业电价")
    expect(form.page.locator("[name=timing]")).to_have_value("from")


def test_areas_with_shares_new_meters_and_a_target(plan_page):
    mill, form = plan_page(PLAN + "areas: {office: {name: 办公楼, takes: {power: 40 %}}}")
    form.add("区域")
    form.give(名称="造纸车间", 添加一项="购入电力", 购入电力="固定比例", 固定比例="70")
    form.refused("固定比例", "110")
    form.give(购入电力="新建分表", 单位="kWh")
    form.give(添加一项="燃气锅炉", 燃气锅炉="新建分表", 单位="吨")
    form.refused("燃气锅炉", "总表")
    form.give(总表="新建总表", 单位="吨")
    form.page.locator("dialog summary", has_text="目标").click()
    form.give(单位产品能耗目标="150")
    form.refused("单位产品能耗目标", "产品")
    form.visit.press("＋ 添加")
    form.give(产品产量="新建监测点")
    form.page.locator("dialog .list").get_by_label("单位", exact=True).select_option("t")
    form.save()
    plan = data(mill)
    area = next(own for own in plan["areas"].values() if own["name"] == "造纸车间")
    made = [area["takes"]["power"], *area["takes"]["boiler"].values(), *area["products"]]
    assert [plan["points"][name]["unit"] for name in made] == ["kWh", "t", "t", "t"]
    assert area["targets"] == {"energy_intensity": "150 kgce/t"}
    expect(form.card("区域")).to_contain_text("造纸车间燃气锅炉分表 ÷ 燃气锅炉总表")

    form.change("区域", "办公楼")
    form.give(所属区域="造纸车间")
    form.save()
    form.change("区域", "kgce/t")
    form.give(所属区域="办公楼")
    form.refused("所属区域", "自身")
    form.visit.press("取消")
    expect(form.page.locator("dialog")).to_have_count(0)
    form.remove("排放源", "燃气锅炉")
    expect(form.page.locator("dialog li")).to_contain_text("造纸车间 › 分摊的排放源")
