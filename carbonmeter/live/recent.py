"""The newest readings, from which rates are told."""

from collections.abc import Container

from accounting.results.rates import COUNTER_WINDOW
from carbonmeter.journal.journal import Journal
from carbonmeter.site_data.snapshot import SiteData
from carbonmeter.store.marks import Seen
from monitoring_plans.points import Point
from monitoring_plans.readings import Readings
from monitoring_plans.times import MINUTE, Instant


class RecentReadings:
    """Between two looks at a site, only the points that have been marked are fetched again."""

    def __init__(self) -> None:
        self._seen: Seen | None = None
        self._digests: tuple[str, ...] = ()
        self._moment: Instant = 0
        self._found: dict[str, Readings] = {}

    def now(self, site_data: SiteData, journal: Journal, moment: Instant) -> dict[str, Readings]:
        """A point that has had nothing new keeps the very same object."""
        session, digests = site_data.session, (journal.digest, site_data.journal.digest)
        seen = Seen.of(session, journal.site)
        marked = seen.since(session, self._seen) if self._seen else None
        if marked is None or digests != self._digests or moment < self._moment:
            self._found = recent_readings(site_data, journal, moment)
        elif marked:
            ids = site_data.readings.ids.items()
            firsts = {name: marked[number][0][0] for name, number in ids if number in marked}
            self._found = self._found | self._renewed(site_data, journal, moment, firsts)
        self._seen, self._digests, self._moment = seen, digests, moment
        return self._found

    def _renewed(
        self, site_data: SiteData, journal: Journal, moment: Instant, firsts: dict[str, Instant]
    ) -> dict[str, Readings]:
        """Most have only had their next readings, and a long window need not be fetched whole."""
        # Whether an amount counts may depend on its neighbours.
        timely = {
            name: first
            for name, first in firsts.items()
            if first >= moment - MINUTE
            and name in self._found
            and journal.points[name].kind != "amount"
        }
        found = recent_readings(site_data, journal, moment, firsts.keys() - timely.keys())
        site_data.readings.prefetch(timely, min(timely.values(), default=moment))
        for name, first in timely.items():
            known, start = self._found[name], moment - _window(journal.points[name])
            still = known[slice(*known.time.searchsorted([start, first]).tolist())]
            found[name] = Readings.join(
                [still, site_data.readings.readings(name, max(first, start))]
            )
        return found


def _window(point: Point) -> int:
    return point.fresh_for + 3 * point.spacing.length + COUNTER_WINDOW * point.accumulates


def recent_readings(
    site_data: SiteData, journal: Journal, moment: Instant, only: Container[str] | None = None
) -> dict[str, Readings]:
    """For each metered point, enough of its newest readings to tell its rate."""
    by_window: dict[int, list[str]] = {}
    for name, point in journal.points.items():
        if (only is None or name in only) and not point.by_hand:
            by_window.setdefault(_window(point), []).append(name)
    stored_readings = site_data.readings
    found: dict[str, Readings] = {}
    for window, names in by_window.items():
        stored_readings.prefetch(names, moment - window)
        found |= {name: stored_readings.readings(name, moment - window) for name in names}
    return found
