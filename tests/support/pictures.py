"""Takes the pictures of the user's guide and the README, in both languages: `make pictures`.

With names as arguments it takes only those. No scene stores what another one shows.
"""

import base64
import os
import sys
import tempfile
from contextlib import contextmanager
from datetime import datetime
from functools import cached_property
from pathlib import Path
from unittest import mock

from playwright.sync_api import expect

from accounting.plans.binding import check_plan
from carbonmeter.changes.adding import Handling, import_files
from carbonmeter.changes.folders import watch
from carbonmeter.changes.month_end import Signer, approve_month, submit_month
from carbonmeter.changes.plan_edits import PlanEdit, edit_plan
from carbonmeter.changes.queries import About, answer_query, raise_query
from carbonmeter.changes.withdrawing import withdraw
from carbonmeter.clock import now, year_of
from carbonmeter.jobs.watching import look_in_folders
from carbonmeter.journal.entries import WatchedFolder
from carbonmeter.progress import no_progress
from carbonmeter.services.collecting import collecting
from carbonmeter.services.demo import demo_site
from carbonmeter.site_data.snapshot import Authorship, writing
from carbonmeter.store.database import opened
from carbonmeter.trials.past import store_past
from carbonmeter.trials.registry import Trials
from collector.files.options import Matching
from monitoring_plans.starters import DEFAULT_STANDARD
from simulators.servers.ports import free_port
from simulators.simulation import Simulation
from tests.support import picture_sites
from tests.support.browser import Visit, chromium, served
from tests.support.needs import ROOT, wait_for
from tests.support.signed import handed_over
from tests.support.sites import ZONE, Mill, at
from tests.support.years import close

FOLDER = ROOT / "docs/images/guide"
WINDOW = {"width": 1200, "height": 1500}
YEAR = year_of(now(), ZONE) - 1
# Chromium words this button itself, and has Chinese only with a further package.
CHINESE_FILE_BUTTON = """
input[type=file], ::file-selector-button { padding: 0; border: 0; font-size: 0 }
input[type=file]::before { content: "选择文件"; display: inline-block; padding: 6px 12px;
  border: 1px solid var(--line); border-radius: 7px; color: var(--ink); font-size: 14px }
"""
NAMES = {
    "plant": ("江畔纸业有限公司", "Riverside Paper"),
    "author": ("能源管理科", "Energy office"),
    "incomer": ("10kV进线电表", "Incomer"),
    "grid": ("购入电量", "Power bought"),
    "coal": ("燃煤量", "Coal burned"),
    "carbon": ("燃煤含碳量", "Carbon in the coal"),
    "diesel": ("柴油领用量", "Diesel issued"),
    "boiler": ("燃煤锅炉", "Coal boiler"),
    "forklifts": ("厂内叉车", "Forklifts"),
    "power": ("购入电力", "Purchased power"),
    "paper": ("纸产量", "Paper made"),
    "green": ("绿电电量", "Green power"),
    "pulping": ("制浆车间", "Pulping"),
    "machine": ("造纸车间", "Paper machine"),
    "drying": ("烘干部", "Drying"),
    "peak": ("峰", "Peak"),
    "flat": ("平", "Shoulder"),
    "valley": ("谷", "Off-peak"),
}
PLAN = """\
format: 1
site: riverside
standard: other-industry
effective_from: {year}-01-01
entity: {{name: {plant}}}
devices:
  incomer: {{name: {incomer}, protocol: modbus-tcp, host: 127.0.0.1, port: {port}, every: 2 s,
            profile: eastron-sdm630}}
points:
  grid: {{name: {grid}, kind: counter, unit: kWh, multiplier: 400, device: incomer,
         read: import_energy}}
  coal: {{name: {coal}, kind: amount, unit: t, every: 1 month}}
  carbon: {{name: {carbon}, kind: sample, unit: tC/t, every: 1 month}}
  diesel: {{name: {diesel}, kind: amount, unit: t, every: 1 month,
           simulate: {{typical: 0.012 t/h}}}}
  paper: {{name: {paper}, kind: amount, unit: t, every: 1 month, simulate: {{typical: 6 t/h}}}}
  green: {{name: {green}, kind: amount, unit: MWh, every: 1 month, simulate: {{typical: 300 kW}}}}
products: [paper]
tariffs:
  day:
    bands: {{{peak}: 1.1 元/kWh, {flat}: 0.65 元/kWh, {valley}: 0.3 元/kWh}}
    schedule: [{{hours: {{{peak}: ["08:00-11:00", "17:00-22:00"], {valley}: ["00:00-08:00"]}},
                otherwise: {flat}}}]
areas:
  pulping: {{name: {pulping}, takes: {{power: 35 %, boiler: 25 %, forklifts: 60 %}}}}
  machine: {{name: {machine}, products: [paper], takes: {{power: 55 %, boiler: 68 %}}}}
  drying: {{name: {drying}, within: machine, takes: {{power: 12 %, boiler: 60 %}}}}
sources:
  boiler: {{name: {boiler}, method: fuel-combustion, fuel: bituminous-coal, consumption: coal,
           carbon_content: carbon, price: 880 元/t}}
  forklifts: {{name: {forklifts}, method: fuel-combustion, fuel: diesel, consumption: diesel,
              price: 8200 元/t}}
  power: {{name: {power}, method: electricity-purchased, energy: grid,
          factor: {{grid: east-china, year: 2023}}, price: {{tariff: day}}, green: green}}
"""


class Studio:
    """A small plant with a past, in a browser of one language."""

    def __init__(self, visit, mill, language, scratch):
        self.visit, self.page, self.mill = visit, visit.page, mill
        self.language, self.scratch = language, scratch

    def say(self, zh, en):
        return zh if self.language == "zh" else en

    def name(self, key):
        return self.say(*NAMES[key])

    @cached_property
    def park(self):
        return picture_sites.stored_park(self.mill.database, self.scratch, self.say)

    def open(self, path, site="riverside"):
        self.visit.open(f"/sites/{site}/{path}")

    def press(self, zh, en):
        self.visit.press(self.say(zh, en))

    def preview(self, zh, en):
        self.visit.type(reason=self.say(zh, en))
        self.press("预览影响", "Preview the effect")
        expect(self.page.locator("dialog .preview")).to_be_visible()

    def take(self, name, selector="dialog", top=None, bottom=None):
        """`top` and `bottom` select the first and the last element to show."""
        # The pointer, the focus and the shade behind a dialog would each leave a mark.
        self.page.add_style_tag(content="dialog { border: 0; border-radius: 0 }")
        if self.language == "zh":
            self.page.add_style_tag(content=CHINESE_FILE_BUTTON)
        self.page.mouse.move(0, 0)
        self.page.evaluate("document.activeElement.blur()")
        box, first, last = (
            self.page.locator(own or selector).first.bounding_box()
            for own in (selector, top, bottom)
        )
        y = int(first["y"]) - (12 if top else 0)
        height = int(last["y"] + last["height"]) + (12 if bottom else -1) - y
        clip = {"x": int(box["x"]), "y": y, "width": int(box["width"]), "height": height}
        save(self.page, clip, FOLDER / f"{name}.{self.language}.webp")


def save(page, clip, path):
    asked = {"format": "webp", "quality": 80, "clip": clip | {"scale": 1}}
    shot = page.context.new_cdp_session(page).send("Page.captureScreenshot", asked)
    path.write_bytes(base64.b64decode(shot["data"]))


def start(studio):
    page = studio.visit.open("/start")

    def onward(step):
        studio.press("下一步", "Next")
        expect(page.locator(".steps li").nth(step)).to_have_attribute("aria-current", "step")

    page.get_by_role("radio").first.check()
    page.get_by_label(studio.say("单位名称", "Name of the company")).fill(
        studio.say("江畔纸业二厂", "Riverside Mill 2")
    )
    onward(1)
    page.get_by_label(studio.say("所在省份", "Province")).first.select_option("jiangsu")
    onward(2)
    for label in (studio.say("烟煤", "Bituminous coal"), studio.say("购入电力", "Electricity")):
        page.get_by_role("checkbox", name=label).first.check()
    onward(3)
    for name, value in {
        "0.figures.consumption.origin": "ledger",
        "0.figures.consumption.unit": "t",
        "1.figures.energy.origin": "meter",
        "1.figures.energy.unit": "kWh",
    }.items():
        page.locator(f"[name='sources.{name}']").select_option(value)
    page.locator("[name$='energy.multiplier']").fill("400")
    studio.take("start", "#page")


def grid(studio):
    studio.open(f"data?at={YEAR + 1}")
    studio.page.get_by_label(f"{studio.name('diesel')} {YEAR + 1}-01").fill("9.25")
    studio.take("grid", "#page")


def _ledger(studio, year, months, header):
    rows = f"{studio.say('月份', 'Month')},{header},{studio.say('金额', 'Cost')}\n"
    return rows + "".join(f"{year}-{m:02},{9050 + 35 * m},{68_000 + 260 * m}\n" for m in months)


def sheet(studio):
    header = studio.say("叉车用油", "Forklift fuel")
    path = studio.scratch / studio.say("柴油台账.csv", "diesel.csv")
    path.write_text(_ledger(studio, YEAR, (1, 2, 3), header), encoding="utf-8")
    studio.open(f"data?at={YEAR}&import")
    studio.page.locator("[name=files]").set_input_files(path)
    studio.page.get_by_label(header).select_option("/diesel")
    studio.page.get_by_label(studio.say("B列的单位", "Unit of column B")).select_option("kg")
    expect(studio.page.locator(".stored")).to_contain_text("27.36")
    studio.take("sheet", top=".sheet", bottom=".stored")


def folder(studio):
    mill, inbox = studio.mill, studio.scratch / "inbox"
    header, name = studio.say("叉车用油", "Forklift fuel"), studio.say("加油机报表", "Fuel pump")
    (place := inbox / "riverside/pump").mkdir(parents=True)
    for month in (1, 2, 3):
        text = _ledger(
            studio, YEAR - 2, [month], header if month < 3 else studio.say("用油量", "Fuel")
        )
        (place / f"{YEAR - 2}-{month:02}.csv").write_text(text, encoding="utf-8")
    first = [(place / f"{YEAR - 2}-01.csv", f"{YEAR - 2}-01.csv")]
    matching = Matching(columns={header: "diesel"}, units={header: "kg"})
    clerk = Authorship(studio.name("author"))
    mill.record(import_files, first, matching, authorship=clerk, handling=Handling(), remember=name)
    watched = WatchedFolder(name=name, path="pump", remembered=name, quiet_minutes=0.1)
    mill.record(watch, watched, inbox)
    wait_for(lambda: look_in_folders(mill.database, inbox))
    with mock.patch.dict(os.environ, CARBONMETER_INBOX="/srv/inbox"):
        studio.open("folders")
    studio.take("folder", "#page", bottom=".card")


def conflict(studio):
    path = studio.scratch / studio.say("燃煤台账.csv", "coal.csv")
    rows = (
        f"{studio.say('月份', 'date')},{studio.name('coal')}\n{YEAR}-03,1093.6\n{YEAR}-04,1121.4\n"
    )
    path.write_text(rows, encoding="utf-8")
    studio.open(f"data?at={YEAR}")
    studio.press("导入文件", "Import a file")
    studio.page.locator("[name=files]").set_input_files(path)
    studio.preview("按盘点结果调整", "Adjusted after the stocktaking")
    studio.take("conflict", "dialog .preview")


def doubt(studio):
    right = studio.mill.values("coal")[5]
    studio.mill.enter(("coal", f"{YEAR}-06", round(right * 10)), on_conflict="replace")
    studio.open(f"data?at={YEAR}")
    title = studio.say("存疑数值", "Figures in doubt")
    studio.take("doubt", f"section.card:has(h2:has-text('{title}'))")
    studio.mill.record(withdraw, studio.mill.journal.number)


def correction(studio):
    studio.open(f"meters/coal?at={YEAR}")
    row = studio.page.locator("tr", has_text=f"{YEAR}-03-01 →")
    row.get_by_role("button", name=studio.say("更正", "Correct")).click()
    studio.visit.type(value="1093.6")
    studio.preview("按3月地磅单汇总表更正", "By the March weighbridge summary")
    studio.take("correction")


def plan(studio):
    studio.open("plan?edit=points.grid.multiplier")
    studio.page.locator("[name='points.grid.multiplier']").fill("40")
    studio.preview("互感器铭牌为200/5", "The nameplate says 200/5")
    studio.take("plan", top="dialog .field:has([name='points.grid.multiplier'])")


def meter(studio):
    studio.open("meters/grid")
    studio.press("试读或修改", "Try it, or change it")
    expect(studio.page.locator("dialog")).to_be_visible()
    studio.press("试读", "Try it")
    expect(studio.page.locator("dialog").get_by_text(studio.say("结果", "Result"))).to_be_visible()
    studio.take("meter", top="dialog h3.step:nth-of-type(2)")


def replacement(studio):
    studio.open("meters/grid")
    studio.press("换表", "Replace the meter")
    moment = f"{YEAR}-06-10T09:35"
    last = round(studio.mill.plant.signals["grid"].total(at(moment)), 2)
    studio.visit.type(time=moment.replace("T", " "), old_final=str(last), new_first="0.12")
    expect(studio.page.locator("dialog")).to_contain_text("09:30")
    studio.take("replacement")


def month(studio):
    studio.open(f"analysis?at={YEAR}-07&against=previous")
    studio.take("month", "#page", bottom=".columns")


def cost(studio):
    studio.open(f"analysis?at={YEAR}-07&tab=cost")
    expect(studio.page.locator(".chart .main-svg").first).to_be_attached()
    studio.take("cost", "#page", bottom=".card:has(.band-mix)")


def areas(studio):
    studio.open(f"analysis?at={YEAR}-07&tab=areas&measure=cost")
    # The diagram slides into place.
    studio.page.wait_for_timeout(1000)
    studio.take("areas", "#page", bottom=".card:has(tfoot)")


def scopes(studio):
    studio.open(f"analysis?at={YEAR}&tab=scopes")
    studio.take("scopes", "#page", bottom=".columns")


def closing(studio):
    studio.open(f"reports?at={YEAR}")
    studio.take("closing", "#page", bottom=".card:has(#year-total)")


def trial(studio):
    studio.open("plan")
    studio.press("模拟试运行", "Try it on simulated meters")
    studio.press("开始试运行", "Start the trial")
    expect(studio.page.locator(".live .badge.good")).to_be_visible(timeout=180_000)
    studio.page.get_by_label(studio.say("读数冻结", "Frozen")).check()
    studio.take("trial", "#stage", bottom=".card")


def approval(studio):
    site, last = studio.mill, f"{YEAR}-12"
    edit = PlanEdit(changes={"month_end": {"enabled": True, "from": f"{YEAR}-10-01"}})
    edit_plan(site.database, site.site, edit, Authorship(studio.name("author"), "-"))
    preparer = Signer(Authorship(studio.name("author")), logged_in=True)
    reviewer = Signer(Authorship(studio.say("财务科", "Finance office")), logged_in=True)
    with writing(site.database, site.site) as site_data:
        for label in (f"{YEAR}-10", f"{YEAR}-11", last):
            submit_month(site_data, label, preparer)
            if label != last:
                approve_month(site_data, label, reviewer)
    studio.open(f"month-end?month={last}")
    studio.take("approval", "#page", top="nav.months", bottom=".columns")


def query(studio):
    question = studio.say(
        "3月的燃煤量是入厂量，还是已按盘点调整的消耗量？",
        "Is March's coal what was delivered, or what was burned?",
    )
    answer = studio.say(
        "是消耗量，已按月末盘点调整，盘点表见附件。",
        "What was burned. It is adjusted by the stocktaking, which is attached.",
    )
    paper = studio.scratch / studio.say("3月盘点表.pdf", "stocktaking-march.pdf")
    paper.write_bytes(b"%PDF")
    about = About(YEAR, point="coal", start=datetime(YEAR, 3, 1))
    with writing(studio.mill.database, studio.mill.site) as site_data:
        raised = raise_query(
            site_data, about, Authorship(studio.say("核查组", "Verification team"), question)
        )
        answered = Authorship(studio.name("author"), answer, (paper, paper.name))
        answer_query(site_data, raised.id, None, answered)
    studio.open(f"quality?tab=queries&at={YEAR}")
    studio.take("query", "#page", bottom=".card:has(.query-steps)")


def park(studio):
    studio.open("members?at=2025", studio.park.site)
    studio.take("park", "#page", bottom=".card:has(table .badge.good)")


def verification(studio):
    close(studio.park, authorship=Authorship(studio.name("author")))
    files = handed_over(studio.park, studio.scratch / "documents", studio.language)
    page = studio.visit.open("/verify")
    page.set_input_files("[type=file]", [files[own] for own in ("evidence", "report", "workbook")])
    studio.visit.type(key=page.locator("#fingerprint").inner_text())
    studio.press("校验", "Verify")
    expect(page.locator("#verified-total")).to_be_visible()
    studio.take("verification", "#page", bottom="#verdict table")


def mine(studio):
    picture_sites.store_mine(studio.mill.database, studio.say)
    studio.open(f"analysis?at={YEAR}&tab=mine-gas", "colliery")
    studio.page.wait_for_timeout(1000)
    studio.take("mine", "#page", bottom=".chart >> nth=1")


def units(studio):
    picture_sites.store_power_plant(studio.mill.database, studio.say)
    studio.open("analysis?at=2026&tab=units", "power-station")
    studio.take("units", "#page", bottom=".card:has(tfoot)")


SCENES = (
    *(start, grid, conflict, correction, plan, meter, replacement),
    *(month, cost, areas, scopes, closing, doubt, trial, sheet, folder),
    *(approval, query, park, verification, mine, units),
)


@contextmanager
def studio_in(browser, language):
    names = {key: pair[language == "en"] for key, pair in NAMES.items()}
    text = PLAN.format(year=YEAR, port=free_port(), **names)
    with (
        tempfile.TemporaryDirectory(prefix="carbonmeter-") as folder,
        opened(None, Path(folder)) as database,
        Simulation(check_plan(text)) as simulation,
        Trials(Path(folder)) as trials,
        served(database, trials=trials) as address,
        Visit(browser, address, language, WINDOW, names["author"]) as visit,
    ):
        mill = Mill(database, text)
        mill.plant = simulation.plant
        store_past(database, simulation.plant, Authorship(names["author"]), no_progress)
        visit.page.on("dialog", lambda question: question.accept())
        with collecting(database, Path(folder), "main", 10):
            yield Studio(visit, mill, language, Path(folder))


def overview(browser):
    """The README's picture, which is of the demo."""
    window = {"width": 1400, "height": 740}
    with (
        tempfile.TemporaryDirectory(prefix="carbonmeter-") as folder,
        opened(None, Path(folder)) as database,
        demo_site(database, Path(folder), DEFAULT_STANDARD, 1, no_progress) as demo,
        collecting(database, Path(folder), "main", 10),
        served(database) as address,
    ):
        for language in ("zh", "en"):
            with Visit(browser, address, language, window) as visit:
                page = visit.open(f"/sites/{demo.site}?at={YEAR}")
                # Until every meter has been polled.
                page.wait_for_timeout(25_000)
                save(page, {"x": 0, "y": 0} | window, FOLDER.parent / f"overview.{language}.webp")


def main(names):
    scenes = [scene for scene in SCENES if not names or scene.__name__ in names]
    with chromium() as browser:
        for language in ("zh", "en") if scenes else ():
            with studio_in(browser, language) as studio:
                for scene in scenes:
                    scene(studio)
        if not names or "overview" in names:
            overview(browser)


if __name__ == "__main__":
    main(sys.argv[1:])
