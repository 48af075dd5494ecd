"""Month-end as a Chinese manager and a park's reviewer go through it."""

from playwright.sync_api import expect

from tests.support.api import MARKUP, PASSWORD, Server, cheap_hashes  # noqa: F401
from tests.support.browser import Visit
from tests.support.chinese import english_on
from tests.support.month_end import MARCH, PLAN, SWITCH, SignedMill
from tests.support.sites import Mill


def test_from_switching_it_on_to_a_second_approval(browser, address, database, tmp_path):
    mill = SignedMill(database, PLAN.replace(SWITCH, ""))
    Mill(database, "format: 1\nsite: park\nstandard: industrial-park\nmembers: [mill]\n")
    (bill := tmp_path / "发票.pdf").write_bytes(b"%PDF")
    with Visit(browser, address, "zh-CN") as manager, Visit(browser, address, "zh-CN") as reviewer:
        for visit, name, site in ((manager, "李娜", "mill"), (reviewer, "王强", "park")):
            Server(database).add_user(name, "admin", [site])
            visit.page.request.post("/api/v1/session", data={"name": name, "password": PASSWORD})

        def take(visit, button, done, **fields):
            visit.press(button)
            visit.type(**fields)
            visit.press(button)
            expect(visit.page.locator(".marks")).to_contain_text(done)

        page = manager.open("/sites/mill/month-end")
        manager.press("启用月结审核")
        page.locator("dialog").get_by_role("checkbox").check()
        manager.press("预览")
        expect(page.locator("dialog")).to_contain_text("请填写起始月份")
        expect(page.locator("dialog input[type=time]")).to_have_count(0)
        page.locator("dialog input[type=date]").first.fill("2025-03-01")
        manager.press("预览")
        manager.press("确认")
        expect(page.locator("nav.months")).to_be_visible()
        manager.go("/sites/mill/month-end?at=2025")
        expect(page.locator("#month-total")).to_have_text("218.00")
        manager.press("提交审核")
        page.locator("[name=attachments]").set_input_files(bill)
        manager.press("提交审核")
        expect(page.get_by_text("须由其他账户或园区审核")).to_be_visible()
        expect(page.get_by_role("button", name="审核通过")).to_have_count(0)

        theirs = reviewer.open("/sites/park/month-end")
        reviewer.follow("去审核")
        expect(theirs.locator("tfoot")).to_have_text("合计218.00120.00+81.7%90.00+142.2%")
        with theirs.expect_download() as download:
            theirs.get_by_role("link", name="发票.pdf").click()
        assert download.value.path().read_bytes() == b"%PDF"
        assert english_on(theirs, own=["park", "mill", bill.name]) == {}
        take(reviewer, "退回", "已退回", reason=MARKUP)

        manager.open(f"/sites/mill/month-end?month={MARCH}")
        expect(page.locator(".notice.warning")).to_have_text(f"王强退回：{MARKUP}")
        take(manager, "提交审核", "待审核")
        reviewer.open(f"/sites/park/month-end?member=mill&month={MARCH}")
        take(reviewer, "审核通过", "已审核")

        mill.enter(("oil", "2025-03-20", 3))
        manager.open(f"/sites/mill/month-end?month={MARCH}")
        expect(page.get_by_role("row", name="柴油机 tCO₂e 88.00 96.80 +8.80")).to_be_visible()
        assert english_on(page, own=["mill", bill.name, MARKUP, "a test", "manager"]) == {}
        take(manager, "提交审核", "待审核", reason="漏了一张油票")
        reviewer.open(f"/sites/park/month-end?member=mill&month={MARCH}")
        mill.enter(("oil", "2025-03-21", 3))
        reviewer.press("审核通过")
        reviewer.press("审核通过")
        expect(theirs.locator("dialog")).to_contain_text("在提交后有变动")
        expect(theirs.locator("#month-total")).to_have_text("235.60")
        assert manager.script_errors == reviewer.script_errors == []
