import threading

from pytest import approx

from carbonmeter.changes import meters
from carbonmeter.live.cache import LiveCache
from carbonmeter.live.refreshed import Refreshed
from carbonmeter.views.forecast import forecast_year_end
from carbonmeter.views.overview import overview
from tests.support.sites import moment

DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


def overview_of(site, as_of):
    year = int(as_of[:4])
    snapshot = LiveCache(site.database).snapshot("mill")
    return overview(snapshot, site.results(year, as_of), site.results(year - 1, as_of), "en")


def test_this_year_against_last_year_the_budget_and_the_output(works):
    site = works("heat")
    site.months("bills", 2022, 3100, 2800, *[1000] * 10)
    site.months("bills", 2023, 4650, 4200)
    site.months("paper", 2023, 930)
    found = overview_of(site, "2023-02-15T12:00")
    today, month = found.today, found.month
    assert (today.tco2e, today.last_year_tco2e, today.budget_tco2e) == approx((7.5, 5, 10))
    assert (month.tco2e, month.last_year_tco2e, month.budget_tco2e) == approx((217.5, 145, 280))
    # One and a half times last year's 1,590 t.
    assert (found.forecast.tco2e, found.forecast.method) == (approx(2385), "last-year-pattern")
    # Only January has an output.
    assert found.intensities[0].tco2e_per_unit == approx(465 / 930)


def test_an_intensity_says_when_its_tonnes_are_estimated(works):
    site = works("heat")
    site.months("bills", 2025, 310, 280)
    site.months("paper", 2025, 31, 28)
    found = overview_of(site, "2025-04-05")
    assert found.intensities[0].tco2e_per_unit == approx(1)
    assert not found.intensities[0].provisional
    assert found.accounting_units[0].provisional
    site.enter(("paper", "2025-03", 31))
    assert overview_of(site, "2025-04-05").intensities[0].provisional


def test_without_a_last_year_the_forecast_is_the_mean_rate_less_shutdowns(works):
    site = works("heat", more="shutdowns: [{from: 2025-12-22, until: 2026-01-01, reason: rest}]")
    site.months("bills", 2025, *[200 * days for days in DAYS[:3]])
    found = overview_of(site, "2025-04-01")
    assert (found.forecast.tco2e, found.forecast.method) == (approx(20 * 355), "mean-rate")
    assert found.year.last_year_tco2e is None
    assert [m.message for m in found.attention] == ["The forecast is 3,450 tCO₂e over budget"]


def test_a_forecast_fills_left_out_time_and_needs_every_source(works):
    site = works("heat")
    assert forecast_year_end(site.results(), site.results(2024)) is None
    site.enter(("bills", "2025-02", 2800), ("bills", "2025-03", 3100))
    assert forecast_year_end(site.results(), site.results(2024)).tco2e == approx(3650)


def test_the_gravest_matter_comes_first(works):
    site = works("heat")
    site.enter(("bills", "2025-02", 28))
    site.record(meters.calibrate, "grid", moment("2024-04-21"), moment("2025-04-20"))
    assert [m.message for m in overview_of(site, "2025-04-05").attention] == [
        "蒸汽账单 lacks data for 2025, so the total is partial",
        "grid is due for calibration by 2025-04-20",
    ]


def test_viewers_share_a_year_until_the_journal_grows(works):
    site = works("heat")
    live_cache = LiveCache(site.database)
    first = live_cache.results("mill", 2023)
    assert live_cache.results("mill", 2023) is first
    site.months("bills", 2023, 70)
    assert live_cache.results("mill", 2023).statement.total_tco2e == approx(7)


def test_a_value_begun_before_a_change_is_not_shown_after_it():
    stored, begun, finish = ["old"], threading.Event(), threading.Event()

    def make():
        value = stored[0]
        begun.set()
        finish.wait(60)
        return value

    shared = Refreshed(make, 100, 1)
    earlier = threading.Thread(target=shared.get)
    earlier.start()
    begun.wait(60)
    stored[0] = "new"
    shared.expire()
    finish.set()
    earlier.join()
    assert shared.get() == "new"


def test_an_estimate_is_not_compared_with_the_year_that_it_repeats(works):
    site = works("heat")
    site.months("bills", 2024, *[100 * days for days in (31, 29, *DAYS[2:])])
    site.months("paper", 2024, 31)
    site.months("paper", 2025, 31)
    found = overview_of(site, "2025-02-05T12:00")
    spans = (found.today, found.month, found.year, *found.accounting_units, *found.intensities)
    assert [own.mostly_estimated for own in spans] == [True] * 5
    assert (found.year.last_year_tco2e, found.forecast.tco2e) == (approx(355), None)
    site.months("bills", 2025, 3100)
    found = overview_of(site, "2025-02-05T12:00")
    assert (found.month.mostly_estimated, found.year.mostly_estimated) == (True, False)
    assert found.forecast.tco2e == approx(3660)
