"""The live figures: the year so far, with the rates and readings of this moment."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from math import fsum

from pydantic import BaseModel, ConfigDict, Field

from accounting.history import History
from accounting.hours.exclusions import excluded
from accounting.records import Exclusion
from accounting.results.rates import RateBasis
from carbonmeter.clock import now
from carbonmeter.journal.journal import Journal
from carbonmeter.journal.multipliers import multiplier_at
from carbonmeter.live.group_rates import held_rates
from carbonmeter.live.health import SiteHealth, site_health
from carbonmeter.live.rates import Rate, Rates, SumBasis, summed_rate
from carbonmeter.live.recent import recent_readings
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
    def of(cls, site_data: SiteData, year: YearSoFar, known_rates: Rates) -> "LiveSnapshot":
        moment = now()
        plan, recent = (
            year.journal.plan_at(moment),
            recent_readings(site_data, year.journal, moment),
        )
        good = {n: int(r.time[r.good][-1]) for n, r in recent.items() if r.good.any()}
        health = site_health(site_data.session, plan, year.newest_good | good)
        newest = year.newest | {name: found[-1:] for name, found in recent.items() if len(found)}
        own_rates, held = known_rates.now(year.results, recent, moment), year.results.held
        sources = _sources(year, plan, own_rates)
        rates: dict[str | None, list[Rate]] = {None: [*own_rates.values()]}
        if held:
            rates = held_rates(site_data, held, own_rates, moment)
        rate, basis = summed_rate(rates.get(None, []))
        month = fsum(source.month_tco2e or 0 for source in sources.values())
        if year.statement.months is not None:
            month = year.statement.months.get(f"{year.statement.as_of:%Y-%m}", 0.0)
        live = Live(
            site=plan.site,
            time=to_datetime(moment, plan.timezone),
            as_of=year.statement.as_of,
            entry=year.journal.number,
            rate_tco2e_per_h=rate,
            rate_basis=basis,
            today_tco2e=fsum(year.today.values()),
            month_tco2e=month,
            year_tco2e=year.statement.total_tco2e,
            complete=year.statement.complete,
            provisional=year.statement.provisional,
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


def _members(year: YearSoFar, rates: Mapping[str | None, list[Rate]]) -> dict[str, LiveMember]:
    month, found = f"{year.statement.as_of:%Y-%m}", {}
    for name, stated in (year.statement.members or {}).items():
        rate, basis = summed_rate(rates.get(name, []))
        found[name] = LiveMember(
            name=stated.name,
            rate_tco2e_per_h=rate,
            rate_basis=basis,
            today_tco2e=year.today.get(member_key(name)),
            month_tco2e=stated.months.get(month),
            year_tco2e=stated.tco2e,
            complete=stated.complete,
            provisional=stated.provisional,
        )
    return found


def _sources(year: YearSoFar, plan: Plan, rates: dict[str, Rate]) -> dict[str, LiveSource]:
    month, found = f"{year.statement.as_of:%Y-%m}", {}
    for name, stated in year.statement.sources.items():
        rate, basis = rates.get(name, (0.0, "measured"))
        found[name] = LiveSource(
            name=(name in plan.sources and plan.sources[name].name) or name,
            method=stated.method,
            accounting_unit=stated.accounting_unit,
            rate_tco2e_per_h=rate,
            rate_basis=basis,
            today_tco2e=year.today.get(name),
            month_tco2e=stated.months.get(month),
            year_tco2e=stated.tco2e,
            complete=stated.complete,
            provisional=stated.provisional,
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
