"""The hours of one point or source, each with what it rests on. An unknown hour is NaN."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from accounting.engine import Calculation
from accounting.formulas.terms import Measured
from accounting.hourly_inputs.measurement import measure
from accounting.hourly_inputs.series import Timeframe
from accounting.hours.channel import Channel
from accounting.hours.grid import Grid
from accounting.hours.reach import own_times
from accounting.plans.binding import BoundPlan
from accounting.plans.versions import effective_periods, multipliers_set
from accounting.records import Exclusion
from accounting.results.doubt_findings import blocked_hours
from accounting.results.result import HourFlag, Result
from accounting.statement import Period
from carbonmeter.site_data.snapshot import SiteData
from monitoring_plans.readings import Floats, Mask
from monitoring_plans.times import HOUR, Instant

STATUSES = {
    HourFlag.DEFAULT: "default",
    HourFlag.SUBSTITUTED: "substituted",
    HourFlag.OVERRIDDEN: "overridden",
    HourFlag.ESTIMATED: "estimated",
    HourFlag.GAP: "gap",
    HourFlag.LEFT_OUT: "partial",
    HourFlag.SHUT_DOWN: "shutdown",
    HourFlag.DOUBTED: "in-doubt",
}


@dataclass
class ExportHours:
    """A period's value is the sum of `amounts`, divided by the sum of `weights` if it has them."""

    grid: Grid
    amounts: Floats
    known: Floats
    """The share of each hour that has a value."""
    due: Floats
    weights: Floats | None = None
    marks: dict[str, Mask] = field(default_factory=dict)
    """By status: the hours that were not simply measured."""
    gas_tonnes: Floats | None = None
    sampled: bool = False

    @classmethod
    def empty(cls, grid: Grid) -> "ExportHours":
        return cls(grid, np.full(len(grid), np.nan), np.zeros(len(grid)), np.zeros(len(grid)))

    def mark(self, status: str, place: slice, hours: Mask) -> None:
        self.marks.setdefault(status, np.zeros(len(self.grid), dtype=bool))[place] |= hours


def source_hours(
    site_data: SiteData, name: str, period: Period, grid: Grid, as_of: Instant
) -> ExportHours:
    """Signed tCO2e, exactly as the statement sums them. `grid` is the period up to `as_of`."""
    calculation = site_data.calculation(period, as_of, name)
    return _hours_of(site_data, name, calculation, calculation.results, grid)


def unit_hours(
    site_data: SiteData, calculation: Calculation, grid: Grid
) -> Iterator[tuple[str, ExportHours]]:
    """Of each source in a calculation that is limited to an accounting unit."""
    results = list(calculation.results)
    for name in calculation.totals:
        own = (result for result in results if result.source.id == name)
        yield name, _hours_of(site_data, name, calculation, own, grid)


def _hours_of(
    site_data: SiteData, name: str, calculation: Calculation, results: Iterable[Result], grid: Grid
) -> ExportHours:
    found = ExportHours.empty(grid)
    found.gas_tonnes = np.full(len(grid), np.nan)
    for result in results:
        place = grid.between(result.grid.start, result.grid.end)
        found.amounts[place] = result.tco2e + 0.0
        found.gas_tonnes[place] = result.tonnes
        found.due[place] = result.elapsed
        found.known[place] = result.elapsed * np.isfinite(result.tco2e)
        for flag, status in STATUSES.items():
            found.mark(status, place, flag.within(result.flags))
        parts = (part for term in result.source.measured for part in term.channel.parts)
        found.mark("excluded", place, _excluded(site_data, parts, result.grid))
    blocked = blocked_hours(calculation.statement().findings, name, grid)
    found.mark(STATUSES[HourFlag.DOUBTED], slice(None), blocked)
    return found


def point_hours(site_data: SiteData, name: str, grid: Grid, as_of: Instant) -> ExportHours:
    """After the multiplier, and with no gap filled."""
    found, bound_plans = ExportHours.empty(grid), site_data.journal.bound_plans
    for bound, first, last in _versions_within(site_data, grid):
        if point := bound.plan.points.get(name):
            own, place = Grid(first, last, grid.zone), grid.between(first, last)
            frame = Timeframe(own, as_of, (), multipliers_set(bound_plans, bound))
            level, have, overridden = _measured(site_data, bound, name, frame)
            found.amounts[place] = np.where(have > 0, level * have, np.nan)
            found.known[place], found.due[place] = have, frame.elapsed
            found.weights = None if point.accumulates else found.known
            found.mark("overridden", place, overridden)
            terms = bound.plain_term(name).walk() if point.derived else ()
            parts = [term.channel for term in terms if isinstance(term, Measured)]
            excluded = _excluded(site_data, parts or [bound.plain_channel(name)], own)
            found.mark("excluded", place, excluded)
    return found


def sample_hours(site_data: SiteData, name: str, grid: Grid) -> ExportHours:
    """Each usable sample in the hour of its time, with a weight of one."""
    found, journal = ExportHours.empty(grid), site_data.journal
    samples = site_data.history.readings(name)
    samples = samples[(samples.time >= grid.start) & (samples.time < grid.end)]
    samples = samples[journal.plain_channel(name).usable(samples, journal.records)]
    points = (journal.plan_at(t).points.get(name, journal.points[name]) for t in samples.time)
    values = samples.value * [point.multiplier for point in points]
    hours, found.sampled = (samples.time - grid.start) // HOUR, True
    found.weights = np.bincount(hours, minlength=len(grid)).astype(np.float64)
    found.amounts = np.where(found.weights > 0, np.bincount(hours, values, len(grid)), np.nan)
    found.mark("excluded", slice(None), _excluded(site_data, [journal.plain_channel(name)], grid))
    return found


def _excluded(site_data: SiteData, channels: Iterable[Channel], grid: Grid) -> Mask:
    """The hours with an excluded reading. A ledger's entry that was made again is not one."""
    hours, records = np.zeros(len(grid), dtype=bool), site_data.journal.records
    for channel in channels:
        exclusions = records.of(channel.point_id, Exclusion)
        by_hand = channel.point.by_hand
        stretches = [(e.start, e.end) for e in exclusions if e.register_wrong or not by_hand]
        if exclusions and by_hand:
            readings = site_data.history.readings(channel.point_id)
            gone = readings[channel.excluded(readings, records)]
            stretches += zip(*own_times(channel.point, channel.zone, gone), strict=True)
        for start, end in stretches:
            hours |= grid.share(int(start), int(end)) > 0
    return hours


def _measured(
    site_data: SiteData, bound: BoundPlan, name: str, frame: Timeframe
) -> tuple[Floats, Floats, Mask]:
    """The level, the share known, and the overridden hours. A derived point needs all its parts."""
    point = bound.plan.points[name]
    if not point.derived:
        measured = measure(bound.plain_channel(name), site_data.history, frame)
        return measured.level, measured.have, measured.overridden
    level, have = np.zeros(len(frame.grid)), frame.elapsed
    overridden = np.zeros(len(frame.grid), dtype=bool)
    for sign, names in ((1, point.add), (-1, point.subtract)):
        for part in names:
            own = _measured(site_data, bound, part, frame)
            scale = bound.plan.points[part].hourly_unit.conversion(point.hourly_unit)[0]
            level, have = level + sign * scale * own[0], np.minimum(have, own[1])
            overridden = overridden | own[2]
    return level, have, overridden


def _versions_within(
    site_data: SiteData, grid: Grid
) -> Iterator[tuple[BoundPlan, Instant, Instant]]:
    for bound, first, last in effective_periods(site_data.journal.bound_plans):
        if max(first, grid.start) < min(last, grid.end):
            yield bound, max(first, grid.start), min(last, grid.end)
