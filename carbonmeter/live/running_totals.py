"""A year's totals, carried from one whole calculation to the present.

A steady source keeps the sum of its earlier hours, and adds what its newest readings bring. Any
other source is calculated anew each time, and so is a steady one after anything unusual.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from accounting.engine import Calculation
from accounting.hours.grid import Grid, day_bounds
from accounting.plans.versions import effective_periods
from accounting.results.rates import LastHour
from accounting.results.result import Result
from accounting.results.steady_meters import READINGS_NEEDED
from accounting.results.steady_sources import SteadySource, plain_channels
from accounting.statement import Period, Statement
from carbonmeter.clock import year_of
from carbonmeter.journal.journal import Journal
from carbonmeter.site_data.snapshot import SiteData
from carbonmeter.store.marks import Marked, Seen
from monitoring_plans.readings import Readings
from monitoring_plans.times import MINUTE, Instant

LATE = 15 * MINUTE
"""A reading that is stored this long after its time is not simply the next one."""


@dataclass(frozen=True)
class SourceSums:
    """Signed tCO2e; None where nothing is known."""

    today: float | None
    month: float | None
    year: float | None
    complete: bool
    provisional: bool


@dataclass(frozen=True)
class Totals:
    """Of a site's own sources."""

    journal: Journal
    as_of: Instant
    sources: dict[str, SourceSums]
    last_hours: dict[str, LastHour]


@dataclass(frozen=True)
class _Kept:
    steady: SteadySource
    today: float
    month: float
    year: float
    """All three are of the hours before the tail."""
    complete: bool
    last_hour: LastHour

    def sums(self, as_of: Instant) -> SourceSums | None:
        if (tail := self.steady.tco2e(as_of)) is None:
            return None
        figures = self.today + tail, self.month + tail, self.year + tail
        return SourceSums(*figures, self.complete, self.steady.is_provisional(as_of))


class Tally:
    """Is shown the results of one calculation of this year, and finds the steady sources."""

    def __init__(self, site_data: SiteData, as_of: Instant) -> None:
        journal, self._as_of = site_data.journal, as_of
        self._site_data, zone = site_data, journal.zone
        self._midnight, end = day_bounds(as_of, zone)
        changes = (last for _, _, last in effective_periods(journal.bound_plans) if last >= as_of)
        self._within = Grid.around(self._midnight, min(end, *changes), zone)
        self._today: dict[str, float] = {}
        self._channels: dict[str, frozenset[str] | None] = {}
        self._steady: dict[str, SteadySource] = {}

    def add(self, result: Result) -> None:
        name, history = result.source.id, self._site_data.history
        today = result.tco2e[result.grid.between(self._midnight, result.grid.end)]
        if np.isfinite(today).any():
            self._today[name] = self._today.get(name, 0.0) + float(np.nansum(today))
        own, is_last = (
            plain_channels(result, history, self._within.end),
            result.grid.end >= self._as_of,
        )
        # Under an earlier version, too, its doubts are judged among the newest hours.
        if self._channels.setdefault(name, own) != own or (result.provisional and not is_last):
            self._channels[name] = None
        if self._channels[name] and is_last:
            points = {term.channel.point_id for term in result.source.measured}
            recent = {point: self._newest(point) for point in points}
            if steady := SteadySource.of(result, history, recent, self._within):
                self._steady[name] = steady

    def _newest(self, point: str) -> Readings:
        since = self._as_of - newest_window(self._site_data.journal, point)
        return self._site_data.readings.readings(point, since)

    def sums(self, statement: Statement) -> dict[str, SourceSums]:
        month = f"{statement.as_of:%Y-%m}"
        return {
            name: SourceSums(
                self._today.get(name),
                own.months.get(month),
                own.tco2e,
                own.complete,
                own.provisional,
            )
            for name, own in statement.sources.items()
        }

    def kept(self, totals: Totals) -> dict[str, _Kept]:
        found = {}
        for name, steady in self._steady.items():
            own, tail = totals.sources[name], steady.tco2e(self._as_of) or 0.0
            if own.today is not None and own.month is not None and own.year is not None:
                settled = own.today - tail, own.month - tail, own.year - tail
                found[name] = _Kept(steady, *settled, own.complete, totals.last_hours[name])
        return found


def newest_window(journal: Journal, point: str) -> int:
    """The time in which a steady meter has the readings that show it to be so."""
    return (READINGS_NEEDED + 3) * journal.points[point].spacing.length + MINUTE


class RunningTotals:
    """For one thread at a time."""

    def __init__(self, site_data: SiteData, tally: Tally, totals: Totals) -> None:
        """`totals` are of the calculation that the tally saw, in the snapshot `site_data`."""
        self._last, self._kept = totals, tally.kept(totals)
        self._seen = Seen.of(site_data.session, totals.journal.site)
        self.disturbed = False
        """Whether more has happened since than steady meters going on."""

    @property
    def steady(self) -> dict[str, SteadySource]:
        return {name: own.steady for name, own in self._kept.items()}

    def at(self, site_data: SiteData, as_of: Instant) -> Totals:
        """What a whole calculation of the year of `as_of` would give in this snapshot."""
        journal, seen = site_data.journal, Seen.of(site_data.session, site_data.journal.site)
        marked = seen.since(site_data.session, self._seen)
        # Should anything fail on the way, nothing is kept.
        before, self._kept = self._kept, {}
        kept = {}
        if marked is not None and self._goes_on(journal, as_of):
            kept = _fed(before, site_data, marked, as_of)
        sums = {name: own for name, one in kept.items() if (own := one.sums(as_of))}
        kept = {name: kept[name] for name in sums}
        is_late = marked is None or any(own[0][0] < as_of - LATE for own in marked.values())
        self.disturbed |= is_late or len(kept) < len(before)
        totals = Totals(journal, as_of, sums, {name: own.last_hour for name, own in kept.items()})
        if not kept or len(kept) < len(self._last.sources):
            totals, newly = _with_the_others(site_data, totals)
            kept |= newly
        self._last, self._kept, self._seen = totals, kept, seen
        return totals

    def _goes_on(self, journal: Journal, as_of: Instant) -> bool:
        return journal.digest == self._last.journal.digest and as_of >= self._last.as_of


def _fed(
    kept: Mapping[str, _Kept], site_data: SiteData, marked: Marked, as_of: Instant
) -> dict[str, _Kept]:
    """Those whose meters have had no readings but ordinary ones after their newest."""
    stored = site_data.readings
    firsts = {name: marked[number][0][0] for name, number in stored.ids.items() if number in marked}
    timely = {name: first for name, first in firsts.items() if first >= as_of - LATE}
    if timely:
        stored.prefetch(timely, min(timely.values()))

    def goes_on(own: _Kept) -> bool:
        for meter in own.steady.meters.values():
            if (point := meter.channel.point_id) in firsts:
                is_next = point in timely and firsts[point] > meter.time
                if not (is_next and meter.take(stored.readings(point, firsts[point]))):
                    return False
        return True

    return {name: own for name, own in kept.items() if goes_on(own)}


def _with_the_others(site_data: SiteData, steady: Totals) -> tuple[Totals, dict[str, _Kept]]:
    """All the sources, and those of the others that can be kept from now on."""
    journal, as_of, history = site_data.journal, steady.as_of, site_data.history
    plans, year = journal.bound_plans, Period.year(year_of(as_of, journal.zone))
    others = [
        own for name, own in journal.bound_at(as_of).sources.items() if name not in steady.sources
    ]
    history.prefetch_recent({term.channel for source in others for term in source.measured})
    known = {name: own.year or 0.0 for name, own in steady.sources.items()}
    calculation = Calculation(plans, history, year, as_of, checked=False, known=known)
    tally, last_hours = Tally(site_data, as_of), {}
    for result in calculation.results:
        tally.add(result)
        if result.grid.end >= as_of:
            last_hours[result.source.id] = LastHour.of(result, history)
    sums = steady.sources | tally.sums(calculation.statement())
    totals = replace(steady, sources=sums, last_hours=steady.last_hours | last_hours)
    return totals, tally.kept(totals)
