"""Charts in standard coal and money, last year's same span, and what the analysis pages fetch."""

from dataclasses import replace
from unittest.mock import Mock

import pytest
from pytest import approx

from accounting.statement import Period
from carbonmeter.live import cache
from carbonmeter.live.year_results import YearResults
from carbonmeter.views.analysis import site_analysis
from carbonmeter.views.emissions import Question, emissions
from carbonmeter.web.api import analysis as routes
from tests.support.api import Server, answer
from tests.support.sites import Mill, at, moment

PLAN = """\
format: 1
site: mill
standard: other-industry
effective_from: 2024-01-01
tariffs:
  day: {bands: {高: 1 元/kWh, 低: 0.25 元/kWh},
        schedule: [{hours: {高: ["08:00-20:00"]}, otherwise: 低}]}
points:
  grid: {name: 总表, kind: amount, unit: MWh, every: 1 month}
  steam: {kind: amount, unit: GJ, every: 1 month}
  leaks: {kind: amount, unit: t, every: 1 month}
sources:
  power: {method: electricity-purchased, energy: grid, factor: 0.5 tCO2/MWh, price: {tariff: day}}
  heat: {name: 蒸汽, method: heat-purchased, heat: steam, factor: 0.1 tCO2/GJ}
  vent: {method: activity-factor, activity: leaks, factor: 1 t/t, reference: a test}
areas:
  sources: {takes: {power: 25 %}}
"""
DAYS = {1: 31, 2: 28, 3: 31}
MARCH = "from=2025-03-01&to=2025-04-01"


@pytest.fixture
def mill(database):
    """Each day takes 24 MWh in 2025, and a tenth less in 2024."""
    made = Mill(database, PLAN)
    for year, share in ((2024, 0.9), (2025, 1)):
        days = DAYS | ({2: 29} if year == 2024 else {})
        made.enter(
            *(
                (point, f"{year}-{month:02}", round(daily * count * share, 6))
                for month, count in days.items()
                for point, daily in (("grid", 24), ("steam", 10), ("leaks", 1))
            ),
            weigh=False,
        )
    return made


def test_a_running_month_stands_beside_as_many_days_of_last_year(mill):
    now = at("2025-03-26T12:30")
    with mill.site_data() as site_data:
        years = {year: YearResults.of(site_data, year, now) for year in (2024, 2025)}
        asked = Question(Period.year(2025), "month", compare=True)
        found = emissions(site_data.journal, years.get, asked)
        march = Period(moment("2025-03-01"), moment("2025-04-01"))
        by_day = emissions(site_data.journal, years.get, replace(asked, period=march, step="day"))
        change = site_analysis(site_data, march, now).change
    daily, days = 0.9 * (12 + 1 + 1), 25 + 12.5 / 24
    assert found.last_year_tco2e[:3] == approx([31 * daily, 29 * daily, days * daily])
    assert found.last_year_tco2e[3:] == [None] * 9
    assert by_day.totals[0].last_year_tco2e == approx(0.9 * 12 * days)
    assert by_day.last_year_total_tco2e == approx(change.before_tco2e)


def test_standard_coal_and_money_by_the_hour_and_why_some_is_missing(mill, database):
    api = Server(database).visitor()
    day = "sites/mill/emissions?from=2025-03-05&to=2025-03-06&step=hour&compare=true&language=zh"
    cost = answer(api.get(f"{day}&measure=cost"))
    power, heat, vent = cost["totals"]
    assert cost["series"][0]["cost"] == approx([250] * 8 + [1000] * 12 + [250] * 4)
    assert (power["estimated_cost"], power["last_year_cost"]) == approx((15_000, 13_500))
    assert (heat["cost"], heat["complete"], heat["reason"][:2]) == (None, False, "蒸汽")
    assert (vent["cost"], vent["complete"], vent["reason"]) == (None, True, None)
    assert cost["last_year_total_cost"] is None
    energy = answer(api.get(f"sites/mill/emissions?{MARCH}&measure=tce&compare=true"))
    whole = 31 * (24 * 0.1229 + 10 * 0.03412)
    assert (energy["total_tce"], energy["last_year_total_tce"]) == approx((whole, 0.9 * whole))
    assert "tco2e" not in str(energy)


def test_viewers_share_one_analysis_until_the_records_change(mill, database, monkeypatch):
    counted = {}
    for module, name in ((routes, "analysis_page"), (cache, "group_in_measure")):
        counted[name] = Mock(wraps=getattr(module, name))
        monkeypatch.setattr(module, name, counted[name])
    api = Server(database).visitor()

    def look():
        for step in ("day", "month"):
            answer(api.get(f"sites/mill/emissions?{MARCH}&measure=cost&step={step}"))
            page = answer(api.get(f"sites/mill/analysis/page?{MARCH}"))
        return page

    page = look()
    assert [own.call_count for own in counted.values()] == [1, 1]
    assert page["analysis"]["areas"]["sources"]["tco2e"]["months"] == {"2025-03": approx(93)}
    assert "months" not in page["analysis"]["sources"]["power"]["tco2e"]
    assert page["sources"]["power"]["takes"]["sources"]["share"] == 0.25
    mill.enter(("grid", "2025-03", 800), on_conflict="replace")
    energy = look()["sources"]["power"]["inputs"][0]
    assert (energy["before"], energy["after"]) == approx((669.6, 800))
    assert [own.call_count for own in counted.values()] == [2, 2]
