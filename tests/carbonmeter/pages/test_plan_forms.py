"""The plan's forms in the browser, in Chinese."""

import re
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect

from carbonmeter.changes.plan_edits import PlanEdit, edit_plan
from carbonmeter.views.plan_forms.fields import FieldType
from monitoring_plans.editing import edited
from monitoring_plans.yaml_text import read_yaml
from tests.accounting.test_cases import check
from tests.support.browser import PHONE, Visit
from tests.support.plan_forms import PlanPage
from tests.support.sites import PLAN, SIGNED, Mill

ROOT = Path(__file__).parents[3]
EMPTY = "format: 1\nsite: mill\nstandard: other-industry\nentity: {name: 江畔纸业}\n"
NAMED = (
    PLAN.replace("bills: {", "bills: {name: 热费单, ")
    .replace("heat: {", "heat: {name: 外购热力, ")
    .replace("points:", "# Kept by hand.\npoints:")
)


@pytest.fixture
def plan_page(browser, address, database):
    with Visit(browser, address, "zh-CN") as visit:

        def opened(text, path="/sites/mill/plan"):
            mill = Mill(database, text)
            visit.open(path)
            return mill, PlanPage(visit)

        yield opened
        assert visit.script_errors == []


def stored(mill):
    with mill.site_data() as site_data:
        return site_data.journal.versions[-1][0].change.text


def data(mill):
    return read_yaml(stored(mill), "plan.yaml").data


def test_every_type_of_field_has_a_control(plan_page):
    _, form = plan_page(EMPTY)
    types = form.page.evaluate(
        "async () => Object.keys((await import('/static/plan/renderer.js')).CONTROLS)"
    )
    assert {*types, "entries"} == set(FieldType.__args__)


DRAW_EVERY_ENTRY = """async (plans) => {
  const { fieldsFor } = await import("/static/parts/plan-forms.js");
  const faults = [];
  let drawn = 0;
  for (const [file, data] of Object.entries(plans))
    for (const section of
      ["sources", "points", "devices", "shutdowns", "confirmed", "tariffs", "areas",
       "generating_units"])
      for (const id of Object.keys(data[section] ?? {})) {
        const form = await fieldsFor(null, { data, profiles: {} }, section, id);
        const unfilled = [...form.element.querySelectorAll("[required]")].filter((c) => !c.value);
        const names = [...form.element.querySelectorAll("[name]")].map((c) => c.name + ".");
        const unshown = Object.keys(data[section][id]).filter(
          (key) => !names.some((name) => name.startsWith(`${section}.${id}.${key}.`)),
        );
        if (unfilled.length || unshown.length || Object.keys(form.changes()).length)
          faults.push([file, id, unfilled.map((c) => c.name), unshown, form.changes()]);
        drawn += 1;
      }
  return [faults, drawn];
}"""


def test_a_form_shows_all_of_a_sound_entry_and_changes_nothing_by_itself(plan_page):
    _, form = plan_page(EMPTY)
    paths = [
        *ROOT.glob("monitoring_plans/starters/demos/*.yaml"),
        *ROOT.glob("tests/cases/*/plan.yaml"),
    ]
    plans = {str(path): read_yaml(path.read_text("utf-8"), path.name).data for path in paths}
    faults, drawn = form.page.evaluate(DRAW_EVERY_ENTRY, plans)
    assert faults == []
    assert drawn > 300


@pytest.mark.parametrize("case", ["other-industry", "coal-mine", "industrial-park", "remediation"])
def test_a_worked_case_is_typed_into_the_forms(plan_page, tmp_path, case):
    _, form = plan_page(EMPTY)
    folder = shutil.copytree(ROOT / "tests/cases" / case, tmp_path / case)
    wanted = read_yaml((folder / "plan.yaml").read_text("utf-8"), "plan.yaml").data
    typed = form.page.evaluate((ROOT / "tests/support/type_plan.js").read_text("utf-8"), wanted)
    (folder / "plan.yaml").write_text(edited("", typed), "utf-8")
    assert check(folder).complete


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


def test_a_device_of_each_protocol_gets_a_point(plan_page):
    mill, form = plan_page(EMPTY)
    form.add("设备")
    form.give(名称="进线表", 通信协议="Modbus RTU（串口）", 波特率="19200")
    form.give(通信协议="Modbus TCP", 从站地址="300")
    form.refused("主机地址", "请填写此项")
    form.give(主机地址="１２７．０．０．１", 设备模板="东鸿 SDM630")
    form.refused("从站地址", "255")
    form.give(从站地址="3")
    form.save()
    for keys in (
        {"名称": "电表", "通信协议": "DL/T 645", "表号": "202401", "端口": "/dev/ttyUSB0"},
        {"名称": "控制器", "通信协议": "OPC UA", "网址": "opc.tcp：//127.0.0.1：4840"},
        {"名称": "网关", "通信协议": "MQTT", "网址": "mqtt://127.0.0.1"},
    ):
        form.add("设备")
        form.give(**keys)
        form.save()
    reads = {
        "进线表": {"读取内容": "自行给出地址", "寄存器地址": "0x48", "数据类型": "32位浮点数"},
        "电表": {"读取内容": "正向有功电能"},
        "控制器": {"节点": "ns=2;s=Power"},
        "网关": {"主题": "plant/power"},
    }
    for device, read in reads.items():
        form.add("监测点")
        form.give(名称=f"{device}电量", 类型="累计表底", 单位="kWh", 设备=device, **read)
        form.save()
    plan = data(mill)
    assert plan["devices"]["进线表"] == {
        "every": "1 min",
        "name": "进线表",
        "protocol": "modbus-tcp",
        "unit_id": "3",
        "host": "127.0.0.1",
        "profile": "eastron-sdm630",
    }
    assert [point["read"] for point in plan["points"].values()] == [
        {"address": "0x48", "type": "float32"},
        "import_energy",
        {"node": "ns=2;s=Power"},
        {"topic": "plant/power"},
    ]


def test_a_point_reads_by_name_from_the_sites_own_profile(plan_page, database):
    mill, form = plan_page(EMPTY)
    device = {"name": "蒸汽表", "protocol": "modbus-tcp", "host": "127.0.0.1", "every": "1 min"}
    profiles = {"ours": "reads: {累计量: {address: 8, type: uint32}}", "faulty": "reads: ["}
    edit = PlanEdit({"devices": {"steam": device | {"profile": "ours"}}}, profiles=profiles)
    edit_plan(database, "mill", edit, SIGNED)
    form.visit.go("/sites/mill/plan")
    form.add("监测点")
    form.give(名称="蒸汽", 类型="累计表底", 单位="吨", 读数间隔="1 个月", 设备="蒸汽表")
    form.give(读取内容="累计量")
    form.save()
    assert data(mill)["points"]["蒸汽"] == {
        "name": "蒸汽",
        "kind": "counter",
        "unit": "t",
        "device": "steam",
        "read": "累计量",
    }


def test_a_derived_point_is_a_sum_and_keeps_its_parts_from_being_removed(plan_page):
    mill, form = plan_page(NAMED)
    form.add("监测点")
    form.give(名称="总热量", 倍率="5", 类型="计算点", 单位="GJ", 相加的监测点="热费单")
    form.save()
    assert data(mill)["points"]["总热量"] == {"name": "总热量", "unit": "GJ", "add": ["bills"]}
    form.remove("监测点", "热费单")
    expect(form.page.locator("dialog li")).to_have_text(
        ["监测点 › 总热量 › 相加的监测点", "排放源 › 外购热力 › 热量"]
    )
    form.visit.press("外购热力")
    expect(form.control("热量")).to_be_focused()
    form.visit.press("取消")
    form.remove("监测点", "总热量")
    form.save()
    assert stored(mill) == NAMED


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


def test_a_gap_offers_a_shutdown_with_its_days_included(plan_page):
    mill, form = plan_page(NAMED)
    mill.enter(*(("bills", f"2025-{month:02}", 100) for month in range(1, 13) if month != 2))
    form.visit.go("/sites/mill/sources/heat?at=2025")
    form.visit.press("登记停产")
    expect(form.control("开始时间")).to_have_value("2025-02-01")
    expect(form.control("最后一天")).to_have_value("2025-02-28")
    form.give(原因="春节停产", 最后一天="2025-01-20")
    expect(form.page.locator("textarea[name=reason], [name=timing]")).to_have_count(0)
    form.refused("最后一天", "早于开始")
    form.give(最后一天="2025-02-28")
    form.save()
    assert data(mill)["shutdowns"] == [
        {"from": "2025-02-01", "until": "2025-03-01", "sources": ["heat"], "reason": "春节停产"}
    ]
    assert (mill.tonnes("heat"), mill.journal.entries[-1].reason) == (
        pytest.approx(110),
        "春节停产",
    )
    form.visit.go("/sites/mill/quality?at=2025")
    expect(form.page.locator("tr", has_text="春节停产").locator(".number")).to_have_text("不计排放")
    form.visit.go("/sites/mill/plan")
    expect(form.card("停产时段")).to_contain_text("2025-02-01 至 2025-02-28")
    form.remove("停产时段", "春节停产")
    expect(form.page.locator("[name=timing]")).to_have_count(0)
    form.save()
    assert not data(mill).get("shutdowns")


def test_what_the_report_lacks_opens_at_its_field(plan_page):
    mill, form = plan_page(NAMED, "/sites/mill/reports?at=2025")
    form.page.get_by_text("项待填写").click()
    for link, label, text in (
        ("单位性质", "单位性质", "民营企业"),
        ("检测方式", "检测方式", "委托检测"),
        ("碳氧化率的出处", "出处", "锅炉热平衡测试报告"),
    ):
        form.visit.press(link)
        expect(form.control(label)).to_be_focused()
        form.give(**{label: text})
        form.save()
        expect(form.page.locator(".blanks")).not_to_contain_text(link)
    plan = data(mill)
    assert plan["entity"] == {"nature": "民营企业"}
    assert plan["points"]["carbon"]["instrument"] == {"tested_by": "outside"}
    assert plan["sources"]["boiler"]["oxidation"] == {"value": "90 %", "source": text}


def test_budget_products_and_alerts_are_set_and_no_password_is_stored(plan_page):
    mill, form = plan_page(EMPTY, "/sites/mill/plan?edit=budget")
    form.give(每年="九万")
    form.refused("每年", "请输入数字")
    form.give(每年="-5")
    form.refused("每年", "正")
    form.give(每年="９０，０００")
    form.save()
    form.setting("产品产量")
    form.visit.press("添加")
    form.give(产品产量="新建监测点", 名称="成品纸", 单位="吨")
    form.save()
    form.setting("告警")
    form.visit.press("添加")
    form.give(发送地址="dingtalk://secret-token")
    form.refused("发送地址", "密码")
    form.give(发送地址="CARBONMETER_SECRET_DINGTALK")
    form.page.locator("summary", has_text="仪表无数据").click()
    form.page.locator("[name='alerts.silent_meter.enabled']").uncheck()
    form.save()
    form.setting("全球变暖潜势")
    form.page.locator("select[name=gwp]").select_option(label="甲烷")
    form.give(甲烷="28")
    form.save()
    plan = data(mill)
    assert (plan["budget"], plan["products"], plan["gwp"]) == (
        "90000 tCO2",
        ["成品纸"],
        {"CH4": "28"},
    )
    assert plan["alerts"] == {
        "send_to": ["${CARBONMETER_SECRET_DINGTALK}"],
        "silent_meter": {"enabled": "false"},
    }


def test_meters_are_pasted_and_a_wrong_cell_is_marked(plan_page):
    mill, form = plan_page(NAMED)
    form.visit.press("从表格粘贴")
    rows = [
        "序号\t名称\t倍率\t通信协议\t主机地址\t设备模板\t读取内容",
        "1\t1#车间\t４０\tModbus TCP\t127.0.0.1\tEastron SDM630\t正向有功电能",
        "2\t食堂\t四十",
        "3\t食堂\t1,200",
    ]
    form.page.locator("[name=pasted]").fill("\r\n".join(rows))
    marked = form.page.locator("dialog [aria-invalid]")
    for wrong, right in (("食堂", "宿舍"), ("四十", "20")):
        form.preview()
        expect(marked).to_have_value(wrong)
        assert stored(mill) == NAMED
        marked.fill(right)
    form.save()
    plan, counter = data(mill), {"kind": "counter", "unit": "kWh"}
    assert plan["points"]["宿舍"] == counter | {
        "name": "宿舍",
        "multiplier": "1200",
        "every": "1 month",
    }
    assert plan["points"]["1-车间"] == counter | {
        "name": "1#车间",
        "multiplier": "40",
        "device": "1-车间",
        "read": "import_energy",
    }
    assert plan["devices"]["1-车间"]["profile"] == "eastron-sdm630"


def test_an_error_about_a_whole_entry_comes_into_sight(plan_page):
    _, form = plan_page(EMPTY)
    form.page.set_viewport_size(PHONE)
    form.add("设备")
    form.give(名称="关口表", 通信协议="Modbus TCP", 主机地址="127.0.0.1", 端口="九千")
    form.visit.type(reason="新装")
    form.control("名称").press("Enter")
    error = form.page.locator("dialog .notice.error", has_text="“九千”不是")
    expect(error).to_be_in_viewport(ratio=1)
    expect(error).not_to_contain_text("yaml")
