"""A site at one moment, as the alerts look at it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from accounting.plans.binding import BoundPlan, BoundSource
from carbonmeter.live.figures import LiveSnapshot
from carbonmeter.live.year_results import YearResults
from carbonmeter.store.database import Database
from monitoring_plans.alerts import Alerts
from monitoring_plans.messages import Message
from monitoring_plans.readings import Readings
from monitoring_plans.times import HOUR, Instant

Found = Iterator[tuple[str, Message | None]]
"""Each subject with what is wrong with it, or with None where that cannot be told just now."""


@dataclass(frozen=True)
class AlertContext:
    snapshot: LiveSnapshot
    moment: Instant
    last_year: Callable[[], YearResults]
    readings_since: Callable[[str, Instant], Readings]
    database: Database

    @property
    def this_year(self) -> YearResults:
        return self.snapshot.year.results

    @cached_property
    def site(self) -> BoundPlan:
        return self.this_year.journal.bound_at(self.moment)

    @property
    def rules(self) -> Alerts:
        return self.site.plan.alerts

    @property
    def hour(self) -> Instant:
        """The start of this hour, by which what is slow to work out is remembered."""
        return self.moment - self.moment % HOUR

    def in_plan_since(self, point_id: str) -> datetime:
        """When the first version that has the point was stored."""
        versions = self.this_year.journal.versions
        return next(entry.at for entry, plan in versions if point_id in plan.points)

    def is_running(self, source: BoundSource) -> bool:
        idle = any(start <= self.moment < end for start, end in source.idle)
        return source.start <= self.moment < source.until and not idle

    @cached_property
    def resting_points(self) -> set[str]:
        """Those of which nothing is expected, since all that they serve is shut down."""
        used: set[str] = set()
        needed: set[str] = set()
        running = False
        for source in self.site.sources.values():
            points = {part.point_id for term in source.measured for part in term.channel.parts}
            used |= points
            if self.is_running(source):
                needed, running = needed | points, True
        return used - needed if running or not self.site.sources else set(self.site.plan.points)
