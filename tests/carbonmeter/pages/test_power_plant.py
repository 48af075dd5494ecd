"""A power plant from the guided start to its first filing and voucher, in Chinese."""

from playwright.sync_api import expect

from tests.support.browser import Visit
from tests.support.guided_start import FIXED, LEDGER, TESTED, GuidedStart, control, put

COAL_UNIT, GAS_UNIT = "300MW等级及以下常规燃煤机组", "燃气机组"


def test_a_plant_is_started_and_files_a_month(browser, address, last_year, tmp_path):
    with Visit(browser, address, "zh-CN", author="李娜") as visit:
        visit.open("/")
        start, page = GuidedStart(visit), visit.page
        start.plant("火电厂", "清河热电", last_year)
        put(page, "所在省份", "山东")
        expect(control(page, "电网排放因子")).to_have_count(0)
        start.onward("排放源")
        start.tick(COAL_UNIT, GAS_UNIT, "烟煤", "天然气")
        output = {"发电量": (LEDGER, "万千瓦时（万度）"), "运行小时数": (LEDGER,)}
        start.answer(COAL_UNIT, {"装机容量": (FIXED, "135000"), **output, "名称": "1#机组"})
        start.answer(GAS_UNIT, {"装机容量": (FIXED, "60"), **output})
        tests = {
            "消耗量": (LEDGER, "吨"),
            "空气干燥基含碳量": (TESTED, "%"),
            "低位发热量": (TESTED, "MJ/kg"),
            "碳氧化率": (FIXED, "99"),
        }
        start.answer("烟煤", {"所属机组": "1#机组", **tests})
        start.answer("天然气", {"所属机组": GAS_UNIT, "消耗量": (LEDGER, "万标准立方米（0℃）")})
        visit.press("下一步")
        expect(start.card("1#机组").locator(".fault:visible")).to_contain_text("135000 MW")
        start.answer("1#机组", {"装机容量": (FIXED, "135")})
        start.create()

        data = page.request.get(f"{address}/api/v1/sites/清河热电/plan/data").json()["data"]
        assert data["generating_units"]["1#机组"]["class"] == "coal-up-to-300"
        coal = data["sources"]["烟煤"]
        assert coal["accounting_unit"] == "1#机组"
        keys = ("consumption", "ncv", "moisture_as_received", "carbon_air_dried")
        assert [data["points"][coal[key]]["every"] for key in keys] == [*["1 day"] * 3, "1 month"]

        visit.open("/sites/清河热电/reports")
        expect(page.get_by_role("button", name="信息公开")).to_be_visible()
        carbon = page.get_by_role("row", name="烟煤：元素碳含量")
        expect(carbon).to_contain_text("尚缺")
        with page.expect_download() as download:
            page.get_by_role("button", name="存证表及加权计算表").click()
        assert "月度存证" in download.value.suggested_filename
        (tmp_path / "检测报告.pdf").write_bytes(b"%PDF report")
        visit.press("添加存证材料")
        control(page, "文件").set_input_files(tmp_path / "检测报告.pdf")
        visit.press("保存")
        expect(page.locator("dialog")).to_contain_text("请选择该材料是哪些事项的凭据")
        page.get_by_role("checkbox", name="烟煤：元素碳含量").check()
        visit.press("保存")
        expect(carbon).to_contain_text("检测报告.pdf")
        assert visit.script_errors == visit.elsewhere == []
