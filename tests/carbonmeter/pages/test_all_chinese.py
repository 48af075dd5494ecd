"""A site of each standard, with much on record, has no English on its pages or in its documents."""

import re
from datetime import UTC, datetime, timedelta

import pytest

from accounting.standards import STANDARDS
from carbonmeter.alerts.rounds import causes_in, context_of_site, record
from carbonmeter.changes import meters, records
from carbonmeter.changes.withdrawing import withdraw
from carbonmeter.jobs.hourly_rollup import roll_up_hours
from carbonmeter.live.cache import LiveCache
from carbonmeter.site_data.snapshot import Authorship
from monitoring_plans.editing import edited
from monitoring_plans.loader import PlanText, accepted_plan
from monitoring_plans.readings import NO_END
from monitoring_plans.starters import demo_plan
from monitoring_plans.times import to_datetime
from simulators.history import past_readings
from simulators.plant import Plant
from tests.support.api import PASSWORD, Server, answer, cheap_hashes  # noqa: F401
from tests.support.browser import Visit
from tests.support.catalogue import ROOT
from tests.support.chinese import english_in, english_in_document, english_on
from tests.support.needs import wait_for
from tests.support.sites import ZONE, Mill, at, moment
from tests.support.years import close

SIGNED = Authorship("李娜", "按原始单据")
BOSS = "王经理"
YEAR = 2025
FIRST = "other-industry"
"""What does not depend on the standard is looked at under this one only."""
OWN = ("PLC", "a test", "manager", "tester", "Fox", "UMG 96RM-E", "TUF-2000", "certificates 文件夹")
"""What the plans' authors wrote, and the names of meters and of a folder."""
ANALYSIS_TABS = ("change", "energy", "cost", "load", "areas", "scopes")
NOT_PRESSED = re.compile("English|退出|下载|报告|工作簿|证据包|全部文件")
"""Buttons that leave the page or fetch a file."""


def eventful_site(database, standard):
    """Its forms lack details, June's ledgers are missing, and the year is closed all the same."""
    text = demo_plan(standard)
    plan = accepted_plan(PlanText(text))
    plant, some_point = Plant(plan), next(iter(plan.points))
    lacks = {"entity": {"nature": None}, "points": {some_point: {"place": None, "owner": None}}}
    site = Mill(database, text := edited(text, lacks))
    later = {"version": "V2.0", "effective_from": f"{YEAR}-10-01", "budget": "9 tCO2"}
    site.apply(edited(text, later), SIGNED)

    typed, polled, kinds = [], [], {}
    for name in plant.signals:
        point = plan.points[name]
        start = at(f"{YEAR}-01-01" if point.by_hand else f"{YEAR}-12-28")
        readings = past_readings(plant, name, start, at(f"{YEAR + 1}-01-01"))
        for time, value, _, end, _ in zip(*(c.tolist() for c in readings.columns()), strict=True):
            begun = to_datetime(time, ZONE)
            if not point.by_hand:
                polled.append((name, time, value))
            elif begun.month != 6 and point.weighting != "delivered":
                until = [] if end == NO_END else [to_datetime(end, ZONE).isoformat()]
                typed.append((name, begun.isoformat(), value, *until))
        kinds.setdefault((point.kind, point.by_hand and not point.irregular), name)
    site.poll(polled)
    site.enter(*typed, authorship=SIGNED, weigh=False)
    roll_up_hours(database, site.site)

    def put_on_record(change, *arguments):
        site.record(change, *arguments, authorship=SIGNED)

    ledger, meter = kinds["amount", True], kinds.get(("counter", False))
    day = [moment(f"{YEAR}-12-{number}") for number in (29, 30)]
    put_on_record(records.correct, ledger, moment(f"{YEAR}-03-01"), site.values(ledger)[2] * 30)
    if standard == FIRST:
        put_on_record(records.exclude, meter, *day)
        put_on_record(records.override, meter, *day, 5.0)
        put_on_record(withdraw, site.journal.entries[-1].number)
        put_on_record(meters.calibrate, meter, moment(f"{YEAR}-01-05"), moment(f"{YEAR}-07-05"))
        # As the server's job would. Otherwise every page makes these hours again.
        roll_up_hours(database, site.site)
    close(site, YEAR, SIGNED, accept_incomplete=True)
    put_on_record(records.correct, ledger, moment(f"{YEAR}-04-01"), site.values(ledger)[1] * 1.01)
    causes = causes_in(context_of_site(database, LiveCache(database), site.site))
    for hours in (0, 1):
        record(database, site.journal.plans[-1], causes, datetime.now(UTC) + timedelta(hours=hours))
    boss = Server(database).logged_in(BOSS, "admin")
    user = {"name": "小吴", "password": PASSWORD, "role": "editor", "sites": [site.site]}
    answer(boss.post("/users", json=user))
    answer(boss.post("/tokens", json={"label": "大屏", "role": "viewer"}))


class Walk:
    """Gathers the English of every page and dialog that it comes by."""

    def __init__(self, visit):
        self.visit, self.page = visit, visit.page
        self.found, self.pressed, self.dialogs = {}, set(), 0
        self._pending = set()
        self.page.on("request", lambda sent: "/stream" in sent.url or self._pending.add(sent))
        for ending in ("requestfinished", "requestfailed"):
            self.page.on(ending, lambda sent: self._pending.discard(sent))
        # Whatever is pressed, the site stays as it is.
        self.page.route("**/api/v1/**", self._only_reading)

    @staticmethod
    def _only_reading(route):
        reads = route.request.method == "GET" or "preview=true" in route.request.url
        route.continue_() if reads else route.abort()

    def read(self, place):
        """Once the page has all that it asked for."""
        self.page.wait_for_timeout(50)
        while self._pending:
            wait_for(lambda: self.page.wait_for_timeout(50) or not self._pending)
            self.page.wait_for_timeout(50)
        self.note(place, english_on(self.page, OWN))

    def note(self, place, english):
        for word, text in english.items():
            self.found.setdefault(word, f"{place}: {text}")

    def through(self, path, pressing):
        self._go(path)
        self.read(path)
        buttons = self.page.locator("#page button[type=button]:visible:enabled")
        for index, name in enumerate(buttons.all_inner_texts() if pressing else []):
            kind = self._kind_of(buttons.nth(index), name)
            if kind not in self.pressed and not NOT_PRESSED.search(name):
                self.pressed.add(kind)
                if not self._press(buttons.nth(index), f"{path} {name}"):
                    self._go(path)
                    self.read(path)

    def _go(self, path):
        self._close_dialogs()
        self.visit.go(path)

    def _close_dialogs(self):
        """How many were open."""
        closing = "all => all.map(own => own.close()).length"
        return self.page.locator("dialog[open]").evaluate_all(closing)

    @staticmethod
    def _kind_of(button, name):
        return name, button.evaluate("b => b.closest('.card')?.querySelector('h2')?.textContent")

    def _press(self, button, place):
        """Whether a dialog opened."""
        self._close_dialogs()
        button.click()
        self.read(place)
        opened = self._close_dialogs()
        self.dialogs += opened
        return opened


def assert_none(english):
    assert not english, "\n".join(f"{word}: {text}" for word, text in english.items())


def test_the_check_tells_english_from_units_and_users_text():
    assert english_in(["1.2 万Nm³ CH₄，0.5 tCO₂e/MWh，CaCO3，Modbus，Li Na"], ["Li Na"]) == {}
    found = english_in(["排放源 boiler", "设有 stamped: end", "entity.nature", "entry 3"])
    assert [*found] == ["boiler", "stamped", "end", "entity", "nature", "entry"]


def test_no_phrase_of_a_script_has_english_in_its_chinese():
    """This reaches what the walk does not: each step of a dialog, and every state of a page."""
    paths = (ROOT / "carbonmeter/web").rglob("*.js")
    # The editor of the plan's text speaks of its keys.
    scripts = "".join(path.read_text() for path in paths if path.name != "plan-editor.js")
    while scripts != (shorter := re.sub(r"\$\{[^{}]*\}", " ", scripts)):
        scripts = shorter
    strings = re.findall(r'"[^"\n]*"|`[^`\n]*`', scripts)
    phrases = [text for text in strings if re.search("[一-鿿]", text)]
    assert len(phrases) > 500
    assert_none(english_in((re.sub(r"\\[nt]", " ", phrase) for phrase in phrases), OWN))


def words_of(described):
    """Of the description of forms, what a person reads."""
    items = described.items() if isinstance(described, dict) else enumerate(described)
    for key, value in items:
        if isinstance(value, dict | list):
            yield from words_of(value)
        elif key in ("label", "help", "default_from", "source") and value:
            yield value


def test_no_form_of_the_plan_has_english(database):
    client = Server(database).visitor()
    forms = [answer(client.get(f"/standards/{name}/forms?language=zh")) for name in STANDARDS]
    texts = set(words_of(forms))
    assert len(texts) > 500
    assert_none(english_in(texts, OWN))


def pages_of(plan):
    """With one source of each method, and one point of each kind."""
    own, year = f"/sites/{plan.site}", f"at={YEAR}"
    sources = {source.method: name for name, source in plan.sources.items()}
    points = {(p.kind, p.by_hand): name for name, p in plan.points.items() if p.kind}
    yield from (own, f"{own}?{year}&by=accounting_unit", f"{own}/plan", f"{own}/meters")
    yield from (f"{own}/{page}?{year}" for page in ("data", "folders", "reports", "alerts"))
    yield from (f"{own}/quality?{year}&tab={tab}" for tab in ("capture", "invoices", "log"))
    yield from (f"{own}?{year}&measure={measure}" for measure in ("tce", "cost"))
    yield from (f"{own}/analysis?at={YEAR}-12&against=previous&tab={tab}" for tab in ANALYSIS_TABS)
    yield from (f"{own}/origin?point={name}" for (_, ledger), name in points.items() if ledger)
    yield from (f"{own}/areas/{name}?{year}" for name in list(plan.areas)[:2])
    unit = next(iter(plan.sources.values())).accounting_unit or plan.site
    yield f"{own}/enterprise?at={YEAR}-12&against=previous&name={unit}"
    yield from (f"{own}/sources/{name}?{year}" for name in sources.values())
    yield from (f"{own}/meters/{name}?{year}" for name in points.values())
    if plan.standard == FIRST:
        yield from ("/start", "/nothing")


def english_of_site(visit, standard, folder):
    page = visit.open("/login")
    plan, walk = accepted_plan(PlanText(demo_plan(standard))), Walk(visit)
    walk.read("/login")
    page.request.post("/api/v1/session", data={"name": BOSS, "password": PASSWORD})
    for name, suffix in (("report", "docx"), ("plan", "docx"), ("workbook", "xlsx")):
        file = folder / f"{name}.{suffix}"
        address = f"/api/v1/sites/{plan.site}/years/{YEAR}/documents/{name}"
        file.write_bytes(page.request.get(address).body())
        walk.note(file.name, english_in_document(file, OWN))
    visit.go(f"/sites/{plan.site}")
    menu = page.locator("#side nav a").evaluate_all("all => all.map(a => a.pathname)")
    walked = {path.partition("?")[0] for path in pages_of(plan)}
    # The reference is for programmers, and the guide tells which commands to type.
    others = [path for path in menu if path not in {*walked, "/docs", "/guide"}]
    for path in [*pages_of(plan), *others]:
        walk.through(path, pressing=standard == FIRST)
    assert visit.script_errors == []
    assert walk.dialogs >= 15 or standard != FIRST
    return walk.found


@pytest.mark.parametrize("standard", STANDARDS)
def test_no_english_reaches_a_chinese_reader(database, browser, address, tmp_path, standard):
    eventful_site(database, standard)
    with Visit(browser, address, "zh-CN") as visit:
        assert_none(english_of_site(visit, standard, tmp_path))
