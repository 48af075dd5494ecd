"""The plan's forms in the browser, in Chinese."""

import shutil

import pytest
from playwright.sync_api import expect

from carbonmeter.views.plan_forms.fields import FieldType
from monitoring_plans.editing import edited
from monitoring_plans.yaml_text import read_yaml
from tests.accounting.test_cases import check
from tests.support.browser import PHONE
from tests.support.needs import ROOT
from tests.support.plan_forms import EMPTY, NAMED, data


def test_every_type_of_field_has_a_control(plan_page):
    _, form = plan_page(EMPTY)
    types = form.page.evaluate(
        "async () => Object.keys((await import('/static/plan/renderer.js')).CONTROLS)"
    )
    assert {*types, "entries"} == set(FieldType.__args__)


DRAW_EVERY_ENTRY = """async (plans) => {
  const { entryForm } = await import("/static/parts/plan-forms.js");
  const { draftOf } = await import("/static/plan/draft.js");
  const faults = [];
  let drawn = 0;
  for (const [file, data] of Object.entries(plans))
    for (const section of
      ["sources", "points", "devices", "shutdowns", "confirmed", "tariffs", "areas",
       "generating_units"])
      for (const id of Object.keys(data[section] ?? {})) {
        const draft = await draftOf({ data, profiles: {} });
        const form = entryForm(draft, section, id, {}).renderer;
        const unfilled = [...form.element.querySelectorAll("[required]")].filter((c) => !c.value);
        const names = [...form.element.querySelectorAll("[name]")].map((c) => c.name + ".");
        const unshown = Object.keys(data[section][id]).filter(
          (key) => !names.some((name) => name.startsWith(`${section}.${id}.${key}.`)),
        );
        if (unfilled.length || unshown.length || Object.keys(draft.changes()).length)
          faults.push([file, id, unfilled.map((c) => c.name), unshown, draft.changes()]);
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
