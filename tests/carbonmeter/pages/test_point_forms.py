"""The forms of a plan's points and devices in the browser, in Chinese."""

from playwright.sync_api import expect

from carbonmeter.changes.plan_edits import PlanEdit, edit_plan
from tests.support.plan_forms import EMPTY, NAMED, data, stored
from tests.support.sites import SIGNED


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
