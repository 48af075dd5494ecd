"""The forms of a plan's sources in the browser, in Chinese."""

import re

import pytest
from playwright.sync_api import expect

from monitoring_plans.yaml_text import read_yaml
from tests.support.plan_forms import EMPTY, NAMED, data, stored


def test_diesel_in_litres_asks_for_a_density_and_proposes_one(plan_page):
    mill, form = plan_page(EMPTY)
    form.add("排放源")
    form.give(名称="厂内叉车", 核算方法="化石燃料燃烧", 燃料品种="汽油")
    form.give(消耗量="新建监测点")
    form.refused("单位", "请填写此项")
    form.give(单位="升")
    expect(form.control("数值")).to_have_value("0.73")
    form.give(燃料品种="柴油")
    expect(form.control("数值")).to_have_value("0.86")
    expect(form.control("出处")).to_have_value(re.compile("轻柴油"))
    expect(form.control("低位发热量")).to_contain_text("标准缺省值：43.33 GJ/t")
    form.give(数值="８４０")
    form.refused("数值", "不可能")
    form.give(数值="０．８４", 出处="供应商质量证明书")
    form.save()
    assert data(mill)["sources"] == {
        "厂内叉车": {
            "name": "厂内叉车",
            "method": "fuel-combustion",
            "fuel": "diesel",
            "consumption": "厂内叉车消耗量",
            "density": {"value": "0.84 kg/L", "source": "供应商质量证明书"},
        }
    }
    mill.enter(("厂内叉车消耗量", "2025-01", 10_000))
    # 8.4 t x 43.33 GJ/t x 0.0202 tC/GJ x 98 % x 44/12
    assert mill.tonnes("厂内叉车", "2025-01-01", "2025-02-01") == pytest.approx(26.419, abs=1e-3)


def test_a_grid_factor_is_chosen_and_a_renamed_point_keeps_its_data(plan_page):
    mill, form = plan_page(EMPTY)
    form.add("排放源")
    form.give(名称="外购电", 核算方法="购入电力", 电量="新建监测点", 单位="万kWh", 电网="华东")
    form.give(因子的年份="2022年：0.5617")
    form.save()
    mill.enter(("外购电电量", "2025-01", 10))
    form.change("监测点", "外购电电量")
    form.give(名称="电费单（关口）")
    form.save()
    expect(form.card("排放源")).to_contain_text("电费单（关口）")
    assert list(data(mill)["points"]) == ["外购电电量"]
    assert mill.tonnes("外购电", "2025-01-01", "2025-02-01") == pytest.approx(56.17)


def test_another_alternative_drops_the_keys_of_the_first_and_leaves_the_rest(plan_page):
    mill, form = plan_page(NAMED)
    form.change("排放源", "boiler")
    way = "含碳量：如何得出"
    form.give(**{way: "由低位发热量计算"})
    form.give(**{way: "实测含碳量"})
    expect(form.control("含碳量")).to_have_value("carbon")
    form.give(**{way: "由低位发热量计算"}, 碳氧化率="标准缺省值：93 %", 低位发热量="固定数值")
    form.give(数值="5,000", 单位="kcal/kg")
    form.save()
    before = read_yaml(NAMED, "plan.yaml").data
    boiler = {"method": "fuel-combustion", "fuel": "烟煤", "consumption": "coal"}
    before["sources"]["boiler"] = boiler | {"ncv": "5000 kcal/kg"}
    assert data(mill) == before
    assert "# Kept by hand." in stored(mill)


def test_a_gas_is_given_by_its_conditions_and_its_composition(plan_page):
    mill, form = plan_page(EMPTY)
    form.add("排放源")
    form.give(名称="燃气锅炉", 核算方法="化石燃料燃烧", 燃料品种="天然气", 消耗量="新建监测点")
    form.give(单位="立方米", 温度="固定数值", 数值="0", 压力="固定数值")
    form.give(数值="0")
    form.give(**{"含碳量：如何得出": "由气体组分计算"}, 添加一项="CH₄")
    form.give(**{"CH₄": "固定数值"}, 数值="100")
    form.save()
    mill.enter(("燃气锅炉消耗量", "2025-01", 22_400))
    # 1,000 kmol of methane, 99 % of it burned to 44 kg each.
    assert mill.tonnes("燃气锅炉", "2025-01-01", "2025-02-01") == pytest.approx(43.56)


def test_a_figure_is_confirmed_a_source_ends_and_another_is_removed(plan_page):
    mill, form = plan_page(NAMED)
    form.add("已确认的数值")
    form.give(监测点="热费单", 时间="2025-03-01", 原因="已与发票核对")
    form.save()
    expect(form.card("已确认的数值")).to_contain_text("热费单")
    form.change("排放源", "外购热力")
    form.page.locator("dialog summary", has_text="更多设置").click()
    form.give(最后使用日="2025-12-31", 排放因子="标准缺省值：0.11")
    form.save()
    form.remove("排放源", "boiler")
    form.save()
    plan = data(mill)
    assert plan["confirmed"] == [{"point": "bills", "time": "2025-03-01", "reason": "已与发票核对"}]
    assert list(plan["sources"]) == ["power", "heat"]
    assert plan["sources"]["heat"] == {
        "name": "外购热力",
        "method": "heat-purchased",
        "heat": "bills",
        "until": "2026-01-01",
    }
