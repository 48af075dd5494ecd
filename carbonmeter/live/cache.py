"""Every site's live figures, kept for as long as someone looks."""

from collections.abc import Callable, Hashable, Mapping
from functools import partial

from pydantic import BaseModel

from carbonmeter.clock import now, year_of
from carbonmeter.live.figures import LiveSnapshot
from carbonmeter.live.group_year import group_in_measure, with_members
from carbonmeter.live.measures import Measure
from carbonmeter.live.member_years import MemberYears
from carbonmeter.live.rates import Rates
from carbonmeter.live.recent import RecentReadings
from carbonmeter.live.refreshed import Recent, Refreshed
from carbonmeter.live.year import YearSoFar
from carbonmeter.live.year_results import YearResults
from carbonmeter.site_data.journals import member_journals
from carbonmeter.site_data.snapshot import SiteData, reading
from carbonmeter.store.database import Database
from monitoring_plans.times import SECOND

YEARS_KEPT = 6
"""For each site, beside this one."""
VIEWS_KEPT = 64
ANALYSES_KEPT = 8
ANALYSIS_SECONDS = 60
"""A change to the records shows at once. New readings wait for this long."""
TOTALS_SECONDS = 2
SNAPSHOT_SECONDS = 0.7
SECONDS_FOR_EACH_SOURCE = 1
LONGEST_SECONDS = 600
"""While running totals meet nothing unusual, a year's hours last so long, and at most this long."""


class LiveCache:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._years: dict[str, Refreshed[YearSoFar]] = {}
        self._carried: dict[str, Refreshed[YearSoFar]] = {}
        self._snapshots: dict[str, Refreshed[LiveSnapshot]] = {}
        self._other_years: dict[str, Recent[YearResults]] = {}
        self._members = MemberYears()
        self._views: Recent[bytes] = Recent(VIEWS_KEPT, 3, 0.02)
        self._analyses: Recent[bytes] = Recent(ANALYSES_KEPT, ANALYSIS_SECONDS, 0.01)
        self._measures: Recent[YearResults] = Recent(ANALYSES_KEPT, ANALYSIS_SECONDS, 0.01)

    def ready(self, site: str) -> LiveSnapshot | None:
        """A recent snapshot, if there is one. Never blocks."""
        return self._snapshots[site].ready() if site in self._snapshots else None

    def snapshot(self, site: str) -> LiveSnapshot:
        if site not in self._snapshots:
            # Opening a snapshot refuses an unknown site, which must not take up memory.
            with reading(self._database, site):
                make = partial(self._now, site, Rates(), RecentReadings())
                self._snapshots.setdefault(site, Refreshed(make, SNAPSHOT_SECONDS, 0.5))
        return self._snapshots[site].get()

    def results(self, site: str, year: int | None = None) -> YearResults:
        """A year, this one by default, with every entry of the journal in it."""
        with reading(self._database, site) as site_data:
            numbers, this_year = _last_entries(site_data), year_of(now(), site_data.journal.zone)
        if year is None or year == this_year:
            return self._so_far(site, numbers, this_year).results
        kept = self._other_years.setdefault(site, Recent(YEARS_KEPT, 60, 0.01))
        shared = kept.of(year, partial(self._results, site, year))
        return shared.get(lambda results: results.has_entries(numbers))

    def measured(self, site: str, measure: Measure, year: int) -> YearResults:
        """A year's hours in tonnes, standard coal or money."""
        tonnes = self.results(site, year)
        if measure == "tco2e":
            return tonnes
        shared = self._measures.of((site, measure, year), partial(self._in, site, measure, year))
        return shared.get(
            lambda results: results.has_entries({**tonnes.entries, site: tonnes.journal.number})
        )

    def unclosed(self, site: str) -> list[YearResults]:
        """The past years that are not closed, latest first: last year, and those of the plan."""
        this = self.results(site)
        begun = this.journal.plans[0].effective_from
        years = range(this.year - 1, this.year - YEARS_KEPT, -1)
        return [
            self.results(site, year)
            for year in years
            if (year == years[0] or (begun and begun.year <= year))
            and not this.journal.closings(year)
        ]

    def shared(
        self, site: str, question: Hashable, make: Callable[[], BaseModel], costly: bool = False
    ) -> bytes:
        """A view as JSON, made once for all who ask the same of the same journal."""
        with reading(self._database, site) as site_data:
            key = site, tuple(_last_entries(site_data).items()), question
        kept = self._analyses if costly else self._views
        return kept.of(key, lambda: make().model_dump_json().encode()).get()

    def changed(self, site: str) -> None:
        """After a change, its author must not be shown the figures from before it."""
        if site in self._snapshots:
            self._snapshots[site].expire()

    def _so_far(self, site: str, numbers: Mapping[str, int], this_year: int) -> YearSoFar:
        shared = self._years.setdefault(site, Refreshed(partial(self._year, site), 2, 0.15, _lasts))
        return shared.get(
            lambda year: year.results.has_entries(numbers) and year.results.year >= this_year
        )

    def _results(self, site: str, year: int) -> YearResults:
        with reading(self._database, site) as site_data:
            return with_members(site_data, self._members, YearResults.of(site_data, year, now()))

    def _in(self, site: str, measure: Measure, year: int) -> YearResults:
        tonnes = self.results(site, year)
        with reading(self._database, site) as site_data:
            return group_in_measure(site_data, tonnes, measure, now())

    def _year(self, site: str) -> YearSoFar:
        with reading(self._database, site) as site_data:
            return YearSoFar.of(site_data, self._members)

    def _carry_on(self, site: str) -> YearSoFar:
        year = self._years[site].get()
        with reading(self._database, site) as site_data:
            return year.carried_on(site_data)

    def _now(self, site: str, rates: Rates, recent: RecentReadings) -> LiveSnapshot:
        with reading(self._database, site) as site_data:
            numbers, this_year = _last_entries(site_data), year_of(now(), site_data.journal.zone)
        year = self._so_far(site, numbers, this_year)
        if year.running and now() - year.totals.as_of > TOTALS_SECONDS * SECOND:
            make = partial(self._carry_on, site)
            carried = self._carried.setdefault(site, Refreshed(make, TOTALS_SECONDS, 0.3))
            since = year.totals.as_of
            year = carried.get(
                lambda own: own.totals.as_of >= since and own.results.has_entries(numbers)
            )
        with reading(self._database, site) as site_data:
            return LiveSnapshot.of(site_data, year, rates, recent)


def _lasts(year: YearSoFar) -> float:
    if year.running is None or year.running.disturbed:
        return 0
    return min(SECONDS_FOR_EACH_SOURCE * len(year.totals.sources), LONGEST_SECONDS)


def _last_entries(site_data: SiteData) -> dict[str, int]:
    """Of the site's journal and, for a group, of its members'."""
    journals = (site_data.journal, *member_journals(site_data.session, site_data.journal).values())
    return {journal.site: journal.number for journal in journals}
