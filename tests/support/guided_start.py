"""The guided start, gone through in Chinese by what the page shows."""

from playwright.sync_api import expect

LEDGER, BILLS, METER = "台账或报表", "账单或发票", "仪表（表底）"
FIXED, TESTED = "一个固定值", "定期化验或检测"
TONNES = (LEDGER, "吨")
_PARTS = {METER: ("单位", "倍率"), FIXED: ("数值", "单位"), TESTED: ("单位", "多久一次")}


def control(scope, label):
    return scope.locator(f"label.field:has(> span:text-is('{label}'))").locator("input, select")


def put(scope, label, text):
    own = control(scope, label)
    if own.evaluate("element => element.tagName") == "SELECT":
        own.select_option(label=text)
    else:
        own.fill(text)


class GuidedStart:
    def __init__(self, visit):
        self.visit, self.page = visit, visit.page

    def onward(self, step):
        self.visit.press("下一步")
        self.expect_step(step)

    def expect_step(self, step):
        expect(self.page.locator(".steps [aria-current]")).to_have_text(step)

    def plant(self, trade, name, year=2025):
        self.page.get_by_role("radio", name=trade).check()
        put(self.page, "单位名称", name)
        put(self.page, "从哪一年开始核算", f"{year}年")
        self.onward("省份")

    def province(self, name, factor=None, own=None):
        put(self.page, "所在省份", name)
        if factor or own:
            put(self.page, "电网排放因子", factor or "自己填写数值和出处")
        if own:
            put(self.page, "因子（tCO₂/MWh）", own)
            put(self.page, "出处", "主管部门的通知")
        self.onward("排放源")

    def tick(self, *labels):
        self.page.get_by_text("另外").click()
        for label in labels:
            self.page.get_by_role("checkbox", name=label, exact=True).check()
        self.onward("数据来源")

    def card(self, title):
        return self.page.locator(f"section.source:has(h2:text-is('{title}'))")

    def another(self, title):
        self.card(title).get_by_role("button", name="再加一个同类的").click()

    def answer(self, title, answers):
        """By label: a text for a choice, or a figure's origin with what that asks for."""
        card = self.card(title)
        if card.locator("details:not([open])").count():
            card.locator("summary").click()
        for label, given in answers.items():
            if isinstance(given, str):
                put(card, label, given)
                continue
            row = card.get_by_role("group", name=label, exact=True)
            for part, text in zip(("来自", *_PARTS.get(given[0], ["单位"])), given, strict=False):
                put(row, part, text)

    def create(self, button="创建，并填写台账"):
        self.onward("核对")
        self.visit.press(button)
        expect(self.page.locator("h1")).to_have_text("数据")
