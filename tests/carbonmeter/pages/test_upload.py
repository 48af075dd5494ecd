"""The upload page in Chinese: pointing at a sheet, and a watched folder's file."""

import json
from dataclasses import fields

import pytest
import typer
from playwright.sync_api import expect

from carbonmeter.alerts.rounds import causes_in, context_of_site, record
from carbonmeter.cli import main
from carbonmeter.cli.file_flags import FileFlags
from carbonmeter.clock import now
from carbonmeter.jobs import watching
from carbonmeter.live.cache import LiveCache
from collector.files.options import Matching
from monitoring_plans.times import HOUR, to_datetime
from tests.support.browser import PHONE, Visit
from tests.support.exports import PLAN, tag_log
from tests.support.sample_files import cells_of, save_book
from tests.support.sites import Mill


@pytest.fixture
def mill(database):
    return Mill(database, PLAN)


@pytest.fixture
def manager(browser, address, mill):
    with Visit(browser, address, "zh-CN", author="李娜") as visit:
        yield visit
        assert visit.script_errors == visit.elsewhere == []


def choose(visit, name, text):
    if not visit.page.locator("dialog").count():
        visit.press("导入文件")
    file = {"name": name, "mimeType": "text/csv", "buffer": text.encode("gb18030")}
    visit.page.locator("[name=files]").set_input_files(file)
    return read(visit)


def read(visit):
    expect(visit.page.locator(".sheet:not([aria-busy]) details")).to_be_visible()
    return visit.page.locator("dialog")


def store(visit):
    visit.press("预览影响")
    visit.press("确认保存")
    expect(visit.page.locator("dialog")).to_have_count(0)
    visit.settle()


def test_a_header_is_pointed_at_once_and_remembered(mill, manager):
    page = manager.open("/sites/mill/data?at=2025")
    dialog = choose(manager, "用电台账2025-02.csv", "月份,外购电量\n2025-01,48.2\n2025-02,40\n")
    expect(dialog.locator("th.open select")).to_have_attribute("aria-label", "外购电量")
    dialog.get_by_label("外购电量").select_option(label="购入电量 (MWh)")
    expect(dialog.locator(".stored")).to_contain_text("合计 88.2 MWh")
    manager.press("预览影响")
    expect(dialog.locator(".preview")).to_be_visible()
    dialog.get_by_label("B列的单位").select_option("万kWh")
    expect(dialog.locator(".stored tbody tr").first).to_have_text("2025-01-01 → 2025-02-01482")
    expect(dialog.locator(".preview")).to_have_count(0)
    store(manager)

    page.set_viewport_size(PHONE)
    choose(manager, "用电台账2025-03.csv", "月份,外购电量,抄表人\n2052-03,41,王工\n")
    expect(dialog).to_contain_text("已按记住的对应关系“用电台账”读取")
    expect(dialog.locator(".sheet .notice.warning")).to_contain_text("第2行")
    expect(dialog.locator(".sheet .notice.warning")).to_contain_text("请核对年份")
    choose(manager, "用电台账2025-03.csv", "月份,外购电量,抄表人\n2025-03,41,王工\n")
    assert dialog.evaluate("own => own.scrollWidth <= own.clientWidth")
    store(manager)
    assert mill.values("grid") == [482, 400, 410]

    choose(manager, "磅单.csv", "时间,货名,净重\n2025-03-01,柴油,9\n2025-03-02,石子,31\n")
    dialog.get_by_label("净重").select_option(label="柴油进厂量 (t)")
    read(manager).get_by_role("button", name="石子：不导入").click()
    expect(dialog.locator(".stored")).to_contain_text("1 条，合计 9 t")
    store(manager)
    assert mill.values("diesel") == [9]
    assert list(mill.journal.matchings) == ["用电台账", "磅单"]


SETTLED = {
    "sheets": (["乙"], "读取工作表“甲”", False),
    "header_rows": ("2", "第2行是表头", True),
    "time_column": (["a"], "a", "time"),
    "end_column": (["b"], "b", "end"),
    "point_column": (["c"], "c", "point"),
    "value_column": (["d"], "d", "value"),
    "unit_column": (["e"], "e", "unit"),
    "quality_column": (["f"], "f", "quality"),
    "ignore_column": (["g"], "g", "ignored"),
    "columns": (["进线=load"], "进线", "/load"),
    "units": (["d=MW"], "D列的单位", "MW"),
    "no_values": (["停表"], "“停表”表示", "true"),
    "good": (["7"], "质量码 7", "true"),
    "bad": (["8"], "质量码 8", "false"),
    "date_order": ("dmy", "日期顺序", "dmy"),
    "midnight": ("end", "00:00 表示", "end"),
    "decimal": ("comma", "小数点", "comma"),
    "repeated_hour": ("second", "夏令时结束时重复的小时", "second"),
    "file_year": (2025, "年份（文件中只有月份时）", "2025"),
    "encoding": ("big5", "文件编码", "big5"),
    "point": ("load", "整张表都属于", "load"),
}
"""By a flag's argument: its value, and the control and the choice that say the same."""
AS_A_WHOLE = {"matching_file", "save_matching"}
"""The page's own are the remembered matchings."""


def test_whatever_a_flag_settles_the_page_settles(mill, manager, tmp_path):
    command = typer.main.get_command(main.app).commands["import"]
    flags = {own.name for own in command.params if own.rich_help_panel}
    assert flags == SETTLED.keys() | AS_A_WHOLE

    table = cells_of(
        "进线日志|a,b,c,d,e,f,g,输出电量|2025-03-01 01:00,2025-03-01 02:00,进线,5,kW,7,x,"
        "|2025-03-01 02:00,2025-03-01 03:00,进线,6,kW,8,y,"
        "|2025-03-01 03:00,2025-03-01 04:00,进线,停表,kW,7,y,"
    )
    page = manager.open("/sites/mill/data?import")
    page.locator("[name=files]").set_input_files(
        save_book(tmp_path, {"甲": table, "乙": table}, "xlsx")
    )
    dialog = read(manager)
    dialog.get_by_role("button", name="乙").click()
    dialog.locator("details").evaluate("own => own.open = true")
    for flag, (_, label, choice) in SETTLED.items():
        if flag == "header_rows":
            read(manager).get_by_label(label).uncheck()
        control = read(manager).get_by_label(label, exact=True)
        with page.expect_response("**/imports/sheet?*") as asked:
            (control.set_checked if isinstance(choice, bool) else control.select_option)(choice)
    by_page = Matching.from_json(json.dumps(asked.value.json()["matching"]))
    given = FileFlags(**{flag: own[0] for flag, own in SETTLED.items()})
    assert by_page == given.matching()
    # What is expected comes from earlier files, and is not said by anyone.
    assert {part.name for part in fields(Matching)} - by_page.to_dict().keys() == {"expected"}


def test_a_folders_alert_leads_to_the_sheet(mill, manager, tmp_path, monkeypatch):
    monkeypatch.setenv("CARBONMETER_INBOX", str(tmp_path))
    page = manager.open("/sites/mill/data")
    manager.follow("自动导入")
    manager.follow("导入文件")
    expect(page.locator("dialog")).to_be_visible()
    dialog = choose(manager, "日报20250301.csv", tag_log(1))
    dialog.get_by_label("Incomer", exact=True).select_option(label="进线功率 (kW)")
    read(manager)
    store(manager)
    manager.follow("自动导入")
    manager.press("添加文件夹")
    manager.type(name="电力监控", path="/srv/exports")
    manager.press("保存")
    expect(dialog.locator(".fault", has_text="接收目录")).to_be_visible()
    manager.type(path="scada")
    manager.press("保存")
    expect(page.get_by_text("还没有发现文件")).to_be_visible()

    (tmp_path / "mill/scada/日报20250302.csv").write_text(tag_log(2, [220], tag="Incomer_1"))
    (tmp_path / "mill/scada/日报20250303.csv").write_text(tag_log(3, [230], tag="Incomer_1"))
    watching.look_in_folders(mill.database, tmp_path)
    monkeypatch.setattr(watching, "now", lambda: now() + HOUR // 20)
    watching.look_in_folders(mill.database, tmp_path)
    context = context_of_site(mill.database, LiveCache(mill.database), "mill")
    for moment in (now() - HOUR, now()):
        record(mill.database, context.site.plan, causes_in(context), to_datetime(moment))

    manager.open("/sites/mill/alerts")
    page.get_by_role("link", name="有2个文件待处理").click()
    read(manager).get_by_label("Incomer_1", exact=True).select_option(label="进线功率 (kW)")
    read(manager)
    store(manager)
    expect(page.locator(".badge.good", has_text="已导入")).to_have_count(2)
    assert mill.values("load") == [200, 210, 220, 230]
