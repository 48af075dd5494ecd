"""The year so far: the costly half of the live figures."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime, time

import numpy as np

from accounting.statement import Statement
from carbonmeter.clock import now
from carbonmeter.journal.journal import Journal
from carbonmeter.live.group_year import with_members
from carbonmeter.live.member_years import MemberYears
from carbonmeter.live.stations import Station, stations_of
from carbonmeter.live.year_results import YearResults
from carbonmeter.site_data.snapshot import SiteData
from monitoring_plans.readings import Readings
from monitoring_plans.times import Instant, to_datetime, to_instant


@dataclass(frozen=True)
class YearSoFar:
    results: YearResults
    today: dict[str, float]
    """By source, for those of which anything is known today."""
    newest: dict[str, Readings]
    """Each point's last reading, however old."""
    newest_good: dict[str, Instant]
    stations: list[Station] = field(default_factory=list)

    @property
    def journal(self) -> Journal:
        return self.results.journal

    @property
    def as_of(self) -> Instant:
        return self.results.as_of

    @property
    def statement(self) -> Statement:
        return self.results.statement

    @classmethod
    def of(cls, site_data: SiteData, members: MemberYears | None = None) -> "YearSoFar":
        as_of, zone = now(), site_data.journal.zone
        local = to_datetime(as_of, zone)
        midnight = to_instant(datetime.combine(local.date(), time()), zone)
        today: dict[str, float] = defaultdict(float)
        results = YearResults.of(site_data, local.year, as_of)
        results = with_members(site_data, members or MemberYears(), results)
        since_midnight = results.grid.between(midnight, results.grid.end)
        for hours in results.hours:
            if hours.counted[since_midnight].any():
                today[hours.source] += float(hours.tco2e[since_midnight].sum())
        newest, newest_good = {}, {}
        for name in site_data.journal.points:
            for part in site_data.readings.walk_back(name):
                readings = part.effective(site_data.journal.withdrawn).readings
                if len(readings) and name not in newest:
                    newest[name] = readings[np.array([-1])]
                if readings.good.any():
                    newest_good[name] = int(readings.time[readings.good][-1])
                    break
        return cls(results, dict(today), newest, newest_good, stations_of(site_data, as_of))
