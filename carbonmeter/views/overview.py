"""This year against last year and the budget, its forecast and its intensities."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, time

import numpy as np

from accounting.hours.grid import month_bounds
from accounting.statement import JsonModel
from carbonmeter.journal.naming import point_name, unit_name
from carbonmeter.live.figures import LiveSnapshot
from carbonmeter.live.year_results import YearResults
from carbonmeter.views.attention import AttentionItem, attention_items
from carbonmeter.views.forecast import FEWEST_DAYS, ForecastMethod, a_year_before, forecast_year_end
from monitoring_plans.area_rules import bears_members
from monitoring_plans.messages import Language, Words
from monitoring_plans.readings import Mask
from monitoring_plans.times import Instant, to_datetime, to_instant

MOST_UNITS = 24
SMALLEST_ESTIMATED_SHARE = 1e-3
"""A meter's last seconds are always an estimate."""
LARGEST_COMPARED_ESTIMATE = 0.5
"""An estimate repeats earlier figures, so beyond this share a change on last year says nothing."""

_METHODS: dict[ForecastMethod | None, Words] = {
    "last-year-pattern": Words(
        "年初至今，加上去年剩余时段的排放乘以今年与去年同期之比，逐个排放源计算；"
        "与去年不可比的排放源按今年的平均速率。",
        "The year so far, plus the rest of last year scaled by this year over last year to date, "
        "source by source. A source with no comparable last year goes on at its mean rate.",
    ),
    "mean-rate": Words(
        "年初至今，加上各排放源今年的平均速率乘以剩余及未计入的时间（不含已申报的停产）。",
        "The year so far, plus each source's mean rate this year over the time that remains or is "
        "left out, less declared shutdowns.",
    ),
    None: Words(
        "每个排放源都有数据、今年的排放不全是暂估、没有须解决的存疑数值，"
        f"且当年已满{FEWEST_DAYS}天后，才给出预测。",
        "There is a forecast once every source has data, the year is not all estimated, no large "
        f"figure is in doubt, and the year is {FEWEST_DAYS} days old.",
    ),
}


class SoFar(JsonModel):
    tco2e: float
    substituted_tco2e: float
    estimated_tco2e: float
    """Both by size, so that a deduction does not hide an emission."""
    complete: bool
    gap_hours: int
    """The hours in which a deduction lacks data, and so earns no credit."""
    last_year_tco2e: float | None
    """Up to the same moment. Null unless both years are complete for it."""
    mostly_estimated: bool
    """If so, its difference from last year is no measured change, and pages do not show it."""
    budget_tco2e: float | None
    """The whole day's, month's or year's even share of the year's budget."""
    elapsed: float
    """From 0 to 1."""


class Forecast(JsonModel):
    tco2e: float | None
    method: ForecastMethod | None
    explanation: str


class Intensity(JsonModel):
    point: str
    name: str
    unit: str
    accounting_unit: str | None
    """Whose tonnes are divided, where just one uses the point. Null for the whole site's."""
    own_sources: bool = False
    """Whether a group's members are left out of the tonnes, as for a product of its own."""
    output: float | None
    tco2e_per_unit: float | None
    """Over the hours for which both the output and all those tonnes are known."""
    provisional: bool
    """Whether some of those tonnes are estimated."""
    mostly_estimated: bool
    last_year_tco2e_per_unit: float | None


class AccountingUnit(JsonModel):
    name: str
    tco2e: float | None
    """Null if none of its sources has a figure."""
    complete: bool
    provisional: bool
    mostly_estimated: bool
    last_year_tco2e: float | None


class Overview(JsonModel):
    as_of: datetime
    today: SoFar
    month: SoFar
    year: SoFar
    accounting_units: list[AccountingUnit]
    """The year so far, of the 24 largest."""
    forecast: Forecast
    intensities: list[Intensity]
    attention: list[AttentionItem]


def overview(
    snapshot: LiveSnapshot,
    this: YearResults,
    last: YearResults,
    language: Language,
    unclosed: Sequence[YearResults] = (),
) -> Overview:
    """`unclosed` are the past years whose doubts still need attention."""
    zone, year_end = this.grid.zone, forecast_year_end(this, last)
    today = to_datetime(this.as_of, zone).date()
    midnight, day_end = (to_instant(datetime.combine(today, t), zone) for t in (time.min, time.max))
    method, forecast = (year_end.method, year_end.tco2e) if year_end else (None, None)
    return Overview(
        as_of=to_datetime(this.as_of, zone),
        today=_so_far(this, last, midnight, day_end + 1),
        month=_so_far(this, last, *month_bounds(this.as_of, zone)),
        year=_so_far(this, last, this.grid.start, this.grid.end),
        accounting_units=_units(this, last),
        forecast=Forecast(tco2e=forecast, method=method, explanation=_METHODS[method].of(language)),
        intensities=[_intensity(this, last, name, language) for name in this.outputs],
        attention=attention_items(snapshot, this, last, unclosed, forecast, language),
    )


def _so_far(this: YearResults, last: YearResults, start: Instant, end: Instant) -> SoFar:
    hours, (tco2e, incomplete) = this.grid.between(start, end), this.total()
    complete = not incomplete[hours].any()
    budget = this.journal.plan_at(this.as_of).budget_tco2e(this.year)
    gaps = np.zeros(len(tco2e[hours]), dtype=bool)
    for own in this.hours:
        gaps |= own.gap[hours]
    return SoFar(
        tco2e=float(tco2e[hours].sum()),
        substituted_tco2e=sum(float(np.abs(h.substituted[hours]).sum()) for h in this.hours),
        estimated_tco2e=sum(float(np.abs(h.estimated[hours]).sum()) for h in this.hours),
        complete=complete,
        gap_hours=int(gaps.sum()),
        last_year_tco2e=_last_year(this, last, start) if complete else None,
        mostly_estimated=_is_mostly_estimated(this, None, hours),
        budget_tco2e=budget and budget * (end - start) / (this.grid.end - this.grid.start),
        elapsed=(this.as_of - start) / (end - start),
    )


def _last_year(
    this: YearResults, last: YearResults, start: Instant, unit: str | None = None
) -> float | None:
    share = last.grid.share(a_year_before(this, start), a_year_before(this, this.as_of))
    tco2e, incomplete = last.total(unit)
    return None if incomplete[share > 0].any() else float(tco2e @ share) or None


def _units(this: YearResults, last: YearResults) -> list[AccountingUnit]:
    largest = sorted(this.statement.accounting_units.items(), key=lambda unit: -(unit[1] or 0))
    partial = {s.accounting_unit for s in this.statement.sources.values() if not s.complete}
    start = this.grid.start
    return [
        AccountingUnit(
            name=name,
            tco2e=tco2e,
            complete=name not in partial,
            provisional=_is_provisional(this, name, slice(None)),
            mostly_estimated=_is_mostly_estimated(this, name, slice(None)),
            last_year_tco2e=None if name in partial else _last_year(this, last, start, name),
        )
        for name, tco2e in largest[:MOST_UNITS]
    ]


def _intensity(this: YearResults, last: YearResults, name: str, language: Language) -> Intensity:
    bound = this.journal.bound_at(this.as_of)
    users = {
        source.accounting_unit
        for source in bound.sources.values()
        if any(term.channel.point_id == name for term in source.measured)
    }
    unit = users.pop() if len(users) == 1 and len(this.statement.accounting_units) > 1 else None
    own_alone = bool(this.parts or last.parts) and not unit and not bears_members(bound.plan, name)
    if own_alone:
        this, last = map(_without_members, (this, last))
    output, intensity = _per_unit(this, name, unit)
    with_output = np.isfinite(this.outputs[name])
    return Intensity(
        point=name,
        name=point_name(this.journal, name),
        unit=unit_name(bound.plan.points[name].hourly_unit, language),
        accounting_unit=unit,
        own_sources=own_alone,
        output=output,
        tco2e_per_unit=intensity,
        provisional=intensity is not None and _is_provisional(this, unit, with_output),
        mostly_estimated=_is_mostly_estimated(this, unit, with_output),
        last_year_tco2e_per_unit=_per_unit(last, name, unit)[1],
    )


def _without_members(results: YearResults) -> YearResults:
    return replace(results, hours=[own for own in results.hours if own.source not in results.parts])


def _is_provisional(results: YearResults, unit: str | None, hours: Mask | slice) -> bool:
    own = [source for source in results.hours if unit in (None, source.accounting_unit)]
    estimated = sum(float(np.abs(source.estimated[hours]).sum()) for source in own)
    return estimated > SMALLEST_ESTIMATED_SHARE * abs(float(results.total(unit)[0][hours].sum()))


def _is_mostly_estimated(results: YearResults, unit: str | None, hours: Mask | slice) -> bool:
    return results.estimated_share(hours, unit) > LARGEST_COMPARED_ESTIMATE


def _per_unit(
    results: YearResults, name: str, unit: str | None
) -> tuple[float | None, float | None]:
    if name not in results.outputs:
        return None, None
    tco2e, incomplete = results.total(unit)
    known = np.isfinite(results.outputs[name]) & ~incomplete
    output = float(results.outputs[name][known].sum())
    return (output, float(tco2e[known].sum()) / output) if output > 0 else (None, None)
