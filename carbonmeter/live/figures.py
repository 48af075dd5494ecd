"""The live figures: the year so far, with the rates and readings of this moment."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from math import fsum

from pydantic import BaseModel, ConfigDict, Field

from accounting.history import History
from accounting.hours.exclusions import excluded
from accounting.hours.grid import day_bounds
from accounting.records import Exclusion
from accounting.results.rates import RateBasis
from carbonmeter.clock import now
from carbonmeter.journal.journal import Journal
from carbonmeter.journal.multipliers import multiplier_at
from carbonmeter.live.group_rates import held_rates
from carbonmeter.live.health import SiteHealth, site_health
from carbonmeter.live.rates import Rate, Rates, SumBasis, summed_rate
from carbonmeter.live.recent import RecentReadings
from carbonmeter.live.running_totals import SourceSums
from carbonmeter.live.stations import LiveMethane, methane_now
from carbonmeter.live.year import YearSoFar
from carbonmeter.live.year_results import member_key
from carbonmeter.site_data.snapshot import SiteData
from monitoring_plans.plan import Plan
from monitoring_plans.points import Point
from monitoring_plans.readings import LARGEST_VALUE, Quality, Readings
from monitoring_plans.times import Instant, to_datetime


class Shown(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True, ser_json_inf_nan="null")


class LiveSource(Shown):
    name: str
    method: str
    accounting_unit: str
    rate_tco2e_per_h: float | None
    rate_basis: RateBasis
    today_tco2e: float | None
    month_tco2e: float | None
    year_tco2e: float | None
    complete: bool
    provisional: bool


class LiveMember(Shown):
    name: str
    rate_tco2e_per_h: float | None
    rate_basis: SumBasis
    today_tco2e: float | None
    month_tco2e: float | None
    year_tco2e: float | None
    complete: bool
    provisional: bool


class LivePoint(Shown):
    name: str
    kind: str
    time: datetime | None
    value: float | None
    """As read, before the multiplier."""
    multiplier: float
    """The plan's, or the one that a recorded replacement has set."""
    unit: str
    quality: str
    """good, stale, missing, excluded, no-value, out-of-range, bad, uncertain or bad-clock."""
    protocol: str | None
    """Null for a point that is entered by hand."""
    device: str | None
    error: str | None
    error_zh: str | None


class Live(Shown):
    site: str
    time: datetime
    """Of the rates and the points."""
    as_of: datetime
    """Of the totals."""
    entry: int
    """The last entry of the journal."""
    rate_tco2e_per_h: float | None
    rate_basis: SumBasis
    """Partial where some sources are stale and left out; stale where all are."""
    today_tco2e: float
    month_tco2e: float
    year_tco2e: float
    complete: bool
    provisional: bool
    sources: dict[str, LiveSource]
    points: dict[str, LivePoint]
    methane: dict[str, LiveMethane] = Field(default_factory=dict)
    """By source: what a mine's shafts and pump stations measure now. It is in no total."""
    members: dict[str, LiveMember] | None = Field(default=None, exclude_if=lambda own: own is None)
    """Only for a group, whose totals cover them and leave their transfers out."""


@dataclass(frozen=True)
class LiveSnapshot:
    live: Live
    health: SiteHealth
    year: YearSoFar
    json: bytes

    @classmethod
    def of(
        cls,
        site_data: SiteData,
        year: YearSoFar,
        known_rates: Rates,
        known: RecentReadings | None = None,
    ) -> "LiveSnapshot":
        moment = now()
        plan = year.journal.plan_at(moment)
        recent = (known or RecentReadings()).now(site_data, year.journal, moment)
        good = {n: int(r.time[r.good][-1]) for n, r in recent.items() if r.good.any()}
        health = site_health(site_data.session, plan, year.newest_good | good)
        newest = year.newest | {name: found[-1:] for name, found in recent.items() if len(found)}
        own_rates, held = known_rates.now(year.totals, recent, moment), year.results.held
        sources = _sources(year, plan, own_rates)
        rates: dict[str | None, list[Rate]] = {None: [*own_rates.values()]}
        if held:
            rates = held_rates(site_data, held, own_rates, moment)
        rate, basis = summed_rate(rates.get(None, []))
        whole = _whole(year)
        live = Live(
            site=plan.site,
            time=to_datetime(moment, plan.timezone),
            as_of=to_datetime(year.totals.as_of, plan.timezone),
            entry=year.journal.number,
            rate_tco2e_per_h=rate,
            rate_basis=basis,
            today_tco2e=whole.today or 0.0,
            month_tco2e=whole.month or 0.0,
            year_tco2e=whole.year or 0.0,
            complete=whole.complete,
            provisional=whole.provisional,
            sources=sources,
            points={
                name: _point(year.journal, plan, name, newest.get(name), health, moment)
                for name, point in plan.points.items()
                if not point.derived
            },
            methane=methane_now(year.stations, History(recent, year.journal.records), moment),
            members=_members(year, rates) if held else None,
        )
        for name, own in plan.points_by_device.items():
            if not any(live.points[point].quality in ("good", "excluded") for point in own):
                health.devices[name].lacks_readings()
        return cls(live, health, year, live.model_dump_json().encode())


def _whole(year: YearSoFar) -> SourceSums:
    sums, stated = year.totals.sources.values(), year.statement
    today = fsum(own.today or 0 for own in sums)
    if stated.months is not None:
        today += fsum(_today(year, key) or 0 for key in year.results.parts)
        month = stated.months.get(f"{stated.as_of:%Y-%m}")
        return SourceSums(today, month, stated.total_tco2e, stated.complete, stated.provisional)
    return SourceSums(
        today,
        fsum(own.month or 0 for own in sums),
        fsum(own.year or 0 for own in sums),
        all(own.complete for own in sums),
        any(own.provisional for own in sums),
    )


def _today(year: YearSoFar, key: str) -> float | None:
    """Of a group's member, or of its transfers."""
    grid = year.results.grid
    hours = grid.between(day_bounds(year.results.as_of, grid.zone)[0], grid.end)
    known = [own for own in year.results.by_source.get(key, ()) if own.counted[hours].any()]
    return fsum(float(own.tco2e[hours].sum()) for own in known) if known else None


def _members(year: YearSoFar, rates: Mapping[str | None, list[Rate]]) -> dict[str, LiveMember]:
    month, found = f"{year.statement.as_of:%Y-%m}", {}
    for name, stated in (year.statement.members or {}).items():
        rate, basis = summed_rate(rates.get(name, []))
        found[name] = LiveMember(
            name=stated.name,
            rate_tco2e_per_h=rate,
            rate_basis=basis,
            today_tco2e=_today(year, member_key(name)),
            month_tco2e=stated.months.get(month),
            year_tco2e=stated.tco2e,
            complete=stated.complete,
            provisional=stated.provisional,
        )
    return found


def _sources(year: YearSoFar, plan: Plan, rates: dict[str, Rate]) -> dict[str, LiveSource]:
    found = {}
    for name, stated in year.statement.sources.items():
        (rate, basis), sums = rates.get(name, (0.0, "measured")), year.totals.sources[name]
        found[name] = LiveSource(
            name=(name in plan.sources and plan.sources[name].name) or name,
            method=stated.method,
            accounting_unit=stated.accounting_unit,
            rate_tco2e_per_h=rate,
            rate_basis=basis,
            today_tco2e=sums.today,
            month_tco2e=sums.month,
            year_tco2e=sums.year,
            complete=sums.complete,
            provisional=sums.provisional,
        )
    return found


def _is_excluded(journal: Journal, name: str, reading: Readings) -> bool:
    point, exclusions = journal.points[name], journal.records.of(name, Exclusion)
    return bool(exclusions) and bool(excluded(point, journal.zone, reading, exclusions)[0])


def _in_range(point: Point, value: float) -> bool:
    return point.limits[0] <= value <= point.limits[1] and abs(value) < LARGEST_VALUE


def _point(
    journal: Journal,
    plan: Plan,
    name: str,
    newest: Readings | None,
    health: SiteHealth,
    moment: Instant,
) -> LivePoint:
    point, condition = plan.points[name], health.points.get(name)
    multiplier, quality = point.multiplier, "missing"
    if newest and journal.records.replacements(name):
        multiplier = multiplier_at(journal, name, int(newest.time[0]))
    if newest:
        quality = Quality(int(newest.quality[0])).label
        if not point.by_hand and moment - max(newest.time[0], newest.end[0]) > point.fresh_for:
            quality = "stale"
        elif quality == "good" and _is_excluded(journal, name, newest):
            quality = "excluded"
        elif quality == "good" and point.is_no_value(newest.value)[0]:
            quality = "no-value"
        elif quality == "good" and not _in_range(point, newest.value[0]):
            quality = "out-of-range"
    failing = condition if condition and condition.failing else None
    return LivePoint(
        name=point.name or name,
        kind=str(point.kind),
        time=to_datetime(newest.time[0], plan.timezone) if newest else None,
        value=float(newest.value[0]) if newest else None,
        multiplier=multiplier,
        unit=point.unit.text,
        quality=quality,
        protocol=plan.devices[point.device].protocol if point.device else None,
        device=point.device,
        error=failing.last_error if failing else None,
        error_zh=failing.last_error_zh if failing else None,
    )
