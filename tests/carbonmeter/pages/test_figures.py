"""A figure on a page comes with what it rests on."""

from playwright.sync_api import expect

from carbonmeter.clock import now
from monitoring_plans.times import DAY, to_datetime
from tests.support.needs import wait_for
from tests.support.sites import ZONE, Mill

PLAN = """\
format: 1
site: mill
standard: other-industry
devices: {plc: {protocol: modbus-tcp, host: 127.0.0.1, port: 1, every: 1 h}}
points:
  load: {kind: rate, unit: kW, multiplier: 4000, device: plc, read: {address: 0, type: float32}}
  bills: {kind: amount, unit: GJ, every: 1 month}
sources:
  heat: {method: heat-purchased, heat: bills, factor: 0.1 tCO2/GJ}
"""


def test_a_reading_shows_its_multiplier_and_a_total_its_estimate(database, visit):
    mill = Mill(database, PLAN)
    mill.poll([("load", now(), 0.25)])
    first, last = (f"{to_datetime(now() - days * DAY, ZONE):%Y-%m-%d}" for days in (400, 3))
    mill.enter(("bills", first, 9000, last))
    page = visit.open("/sites/mill")
    expect(page.locator(".tile .reading")).to_have_text("0.25 kW × 4,000")
    expect(page.locator("tfoot")).to_contain_text("Provisional")
    expect(visit.open("/sites").locator(".marks:not(:empty)")).to_have_text("Partly estimated")


def test_a_bill_that_began_before_the_period_is_among_its_evidence(database, visit):
    Mill(database, PLAN).enter(("bills", "2024-12-26", 777, "2025-01-25"))
    page = visit.open("/sites/mill/sources/heat?at=2025")
    visit.follow("bills")
    expect(page.locator(".tall")).to_contain_text("777")
    expect(page.get_by_text("1 added")).to_be_visible()


OVERLAPS = """() => {
  const boxes = [...document.querySelectorAll(".xtick text")].map((t) => t.getBoundingClientRect());
  return boxes.length < 3 || boxes.some((box, i) => i > 0 && box.left < boxes[i - 1].right + 2);
}"""
FITTED = "chart => chart.querySelector('.main-svg').width.baseVal.value == chart.clientWidth"


def test_the_labels_under_the_bars_never_overlap(database, visit):
    Mill(database, PLAN).enter(("bills", "2025", 9e7))
    for period in ("2025", "2025-03", "2025-03-05"):
        page = visit.open(f"/sites/mill?at={period}")
        for width in (320, 720, 1130, 1200, 1440):
            page.set_viewport_size({"width": width, "height": 900})
            wait_for(lambda page=page: page.locator(".chart").evaluate(FITTED))
            assert not page.evaluate(OVERLAPS), (period, width)
