"""The year so far: the costly half of the live figures."""

from dataclasses import dataclass, field, replace

import numpy as np

from accounting.statement import Statement
from carbonmeter.clock import now, year_of
from carbonmeter.journal.journal import Journal
from carbonmeter.live.group_year import with_members
from carbonmeter.live.member_years import MemberYears
from carbonmeter.live.running_totals import RunningTotals, Tally, Totals, newest_window
from carbonmeter.live.stations import Station, stations_of
from carbonmeter.live.year_results import YearResults
from carbonmeter.site_data.snapshot import SiteData
from monitoring_plans.readings import Readings
from monitoring_plans.times import Instant


@dataclass(frozen=True)
class YearSoFar:
    results: YearResults
    totals: Totals
    """They may have been carried on since the results were made."""
    running: RunningTotals | None
    """Only where most sources are steady, and the site is no group."""
    newest: dict[str, Readings]
    """Each point's last reading, however old."""
    newest_good: dict[str, Instant]
    stations: list[Station] = field(default_factory=list)

    @property
    def journal(self) -> Journal:
        return self.results.journal

    @property
    def statement(self) -> Statement:
        return self.results.statement

    @classmethod
    def of(cls, site_data: SiteData, members: MemberYears | None = None) -> "YearSoFar":
        as_of, journal = now(), site_data.journal
        _prefetch_newest(site_data, as_of)
        tally = Tally(site_data, as_of)
        results = YearResults.of(site_data, year_of(as_of, journal.zone), as_of, tally.add)
        totals = Totals(journal, as_of, tally.sums(results.statement), results.last_hours)
        running: RunningTotals | None = RunningTotals(site_data, tally, totals)
        if journal.is_group or (running and 2 * len(running.steady) <= len(totals.sources)):
            running = None
        results = with_members(site_data, members or MemberYears(), results)
        return cls(results, totals, running, *_newest(site_data), stations_of(site_data, as_of))

    def carried_on(self, site_data: SiteData) -> "YearSoFar":
        """With the totals of this moment, unless its results no longer go with them."""
        as_of = now()
        is_own = site_data.journal.digest == self.journal.digest
        if not (self.running and is_own and self.results.as_of <= as_of < self.results.grid.end):
            return self
        return replace(self, totals=self.running.at(site_data, as_of))


def _prefetch_newest(site_data: SiteData, as_of: Instant) -> None:
    by_window: dict[int, list[str]] = {}
    for name, point in site_data.journal.points.items():
        if not point.by_hand:
            by_window.setdefault(newest_window(site_data.journal, name), []).append(name)
    for window, names in by_window.items():
        site_data.readings.prefetch(names, as_of - window)


def _newest(site_data: SiteData) -> tuple[dict[str, Readings], dict[str, Instant]]:
    newest, newest_good = {}, {}
    for name in site_data.journal.points:
        for part in site_data.readings.walk_back(name):
            readings = part.effective(site_data.journal.withdrawn).readings
            if len(readings) and name not in newest:
                newest[name] = readings[np.array([-1])]
            if readings.good.any():
                newest_good[name] = int(readings.time[readings.good][-1])
                break
    return newest, newest_good
