"""The plan's page and its forms, worked by their Chinese labels."""

from playwright.sync_api import expect

from monitoring_plans.yaml_text import read_yaml
from tests.support.sites import PLAN

EMPTY = "format: 1\nsite: mill\nstandard: other-industry\nentity: {name: 江畔纸业}\n"
NAMED = (
    PLAN.replace("bills: {", "bills: {name: 热费单, ")
    .replace("heat: {", "heat: {name: 外购热力, ")
    .replace("points:", "# Kept by hand.\npoints:")
)
_CHOOSE = """(select, text) => {
  const labels = [...select.options].map((option) => option.label);
  const index = labels.includes(text) ? labels.indexOf(text) : labels.findIndex((label) => label.startsWith(text));
  if (index < 0) throw new Error(`${text} is not among ${labels}`);
  return index;
}"""  # noqa: E501


def stored(mill):
    with mill.site_data() as site_data:
        return site_data.journal.versions[-1][0].change.text


def data(mill):
    return read_yaml(stored(mill), "plan.yaml").data


class PlanPage:
    def __init__(self, visit):
        self.visit, self.page = visit, visit.page

    def card(self, title):
        heading = self.page.get_by_role("heading", name=title, exact=True, level=2)
        return self.page.locator("section.card", has=heading)

    def add(self, section):
        self._open(self.card(section), "添加")

    def change(self, section, name):
        self._open(self._entry(section, name), "修改")

    def remove(self, section, name):
        self._open(self._entry(section, name), "删除")

    def setting(self, label):
        self._open(self.card("其他设置").locator("dl > div", has_text=label), "修改")

    def control(self, label):
        """The last one that shows with this label, which is the one that was opened last."""
        return self.page.locator(f"dialog .plan-form [aria-label='{label}']:visible").last

    def give(self, **texts):
        """Types each text, or chooses the option that begins with it."""
        for label, text in texts.items():
            control = self.control(label)
            if control.evaluate("control => control.tagName") == "SELECT":
                control.select_option(index=control.evaluate(_CHOOSE, text))
            else:
                control.fill(text)

    def preview(self):
        if self.page.locator("textarea[name=reason]").count():
            self.visit.type(reason="测试")
        self.visit.press("预览影响")

    def refused(self, label, words):
        self.preview()
        control = self.control(label)
        expect(control).to_have_attribute("aria-invalid", "true")
        expect(control.locator("xpath=../../*[@class='fault']")).to_contain_text(words)

    def save(self):
        self.preview()
        outcome = self.page.locator("dialog :is(.preview, .notice.error, .fault:not(:empty))")
        expect(outcome.first).to_be_visible()
        assert "预览" in outcome.first.inner_text(), outcome.first.locator("..").inner_text()
        self.visit.press("确认保存")
        expect(self.page.locator("dialog")).to_have_count(0)
        self.visit.settle()

    def _entry(self, section, name):
        return self.card(section).locator("article, tbody tr", has_text=name).first

    def _open(self, within, button):
        within.get_by_role("button", name=button, exact=True).click()
        expect(self.page.locator("dialog")).to_be_visible()
