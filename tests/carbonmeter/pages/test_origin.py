"""From the ledger, a point and the audit log to a cell of the original."""

from playwright.sync_api import expect

from carbonmeter.changes import records
from tests.support.api import MARKUP
from tests.support.browser import Visit
from tests.support.ledgers import PLAN, WRONG_COLUMN, import_with, ledger, written
from tests.support.sites import Mill, moment


def test_a_figure_leads_to_its_cell(browser, address, database, tmp_path):
    mill, file = Mill(database, PLAN), ledger(tmp_path)
    written(file, file.read_text(encoding="utf-8").replace("能源台账", MARKUP.replace(";", "")))
    import_with(mill, file, matching=WRONG_COLUMN)
    mill.record(records.correct, "coal", moment("2025-04-01"), 7.0)
    with Visit(browser, address, "zh-CN") as visit:
        page = visit.open("/sites/mill/data?at=2025")
        marked = page.locator("tr:has(td[aria-current])")
        page.get_by_label("锅炉燃煤 2025-03").hover()
        page.locator("td:has([aria-label='锅炉燃煤 2025-03']) a.origin").click()
        expect(marked.locator("th, td")).to_have_text(["5", "2025-03", "2455.08", "2900.38", "300"])
        expect(marked.locator("[aria-current]")).to_have_text("2455.08")
        expect(page.locator(".notice")).to_contain_text("“原煤计划量”由人工对应到监测点“锅炉燃煤”")
        expect(page.locator(".original")).to_contain_text("<img src=x")
        visit.press("更正 · manager")
        expect(page.locator(".facts")).to_contain_text("a test")

        visit.open("/sites/mill/meters/coal?at=2025")
        page.locator("tr.struck").get_by_role("link", name="出处 #2").click()
        expect(marked.locator("th")).to_have_text("6")

        visit.open("/sites/mill/meters/coal?at=2025")
        expect(page.locator(".notice.warning")).to_contain_text("“原煤消耗量”未导入")
        visit.follow("查看原始文件")
        expect(page.locator(".original tbody tr")).to_have_count(14)
        assert visit.script_errors == []
