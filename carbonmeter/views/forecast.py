"""The year's end, forecast from the hours so far."""

from dataclasses import dataclass
from math import isclose
from typing import Literal

import numpy as np

from accounting.plans.versions import shutdowns_of
from carbonmeter.live.year_results import SourceHours, YearResults
from monitoring_plans.readings import Floats
from monitoring_plans.times import DAY, HOUR, Instant, add_months, to_datetime, to_instant

FEWEST_DAYS = 7
"""Before that, a rate says little about a year."""
FEWEST_DAYS_FOR_PATTERN = 30
LARGEST_RATIO = 2
"""A source that has more than doubled or halved is no longer like last year's."""

ForecastMethod = Literal["last-year-pattern", "mean-rate"]


@dataclass(frozen=True)
class YearEndForecast:
    tco2e: float
    method: ForecastMethod
    """`last-year-pattern` if any source follows it."""


def forecast_year_end(this: YearResults, last: YearResults) -> YearEndForecast | None:
    """None while too little is known of the year, or of a source, or a large figure is in doubt."""
    return this.derived(("forecast", last.as_of), lambda: _forecast(this, last))


def _forecast(this: YearResults, last: YearResults) -> YearEndForecast | None:
    if this.statement.doubted or isclose(this.estimated_share(slice(None)), 1):
        return None
    if this.statement.incomplete_members:
        return None
    days = (this.as_of - this.grid.start) / DAY
    if days < FEWEST_DAYS or any(s.tco2e is None for s in this.statement.sources.values()):
        return None
    ours, theirs = this.by_source, last.by_source
    total = this.statement.total_tco2e
    method: ForecastMethod = "mean-rate"
    elapsed = this.grid.share(this.grid.start, this.as_of)
    for name, parts in ours.items():
        running = _running(this, name)
        tonnes = sum(float(part.tco2e[~part.left_out].sum()) for part in parts)
        left_out = np.any([part.left_out for part in parts], axis=0)
        to_come = running * (1 - elapsed)
        patterned = None
        if days >= FEWEST_DAYS_FOR_PATTERN and not left_out.any():
            patterned = _by_pattern(this, last, tonnes, theirs.get(name, []), to_come)
        if patterned is not None:
            total, method = total + patterned, "last-year-pattern"
        elif known := float((running * elapsed)[~left_out].sum()):
            partly = sum(float(part.tco2e[part.left_out].sum()) for part in parts)
            wanting = float(to_come.sum() + (running * elapsed)[left_out].sum())
            total += tonnes / known * wanting - partly
    return YearEndForecast(total, method)


def a_year_before(results: YearResults, instant: Instant) -> Instant:
    local = to_datetime(instant, results.grid.zone)
    return to_instant(add_months(local, -12))


def _running(results: YearResults, name: str) -> Floats:
    """Each hour's share within the source's dates and outside its shutdowns."""
    bound_plans, grid = results.journal.bound_plans, results.grid
    if name in results.parts:
        return sum((grid.share(*span) for span in results.parts[name].spans), np.zeros(len(grid)))
    source = [bound.sources[name] for bound in bound_plans if name in bound.sources][-1]
    dropped = name not in results.journal.bound_at(results.as_of).sources
    share = grid.share(source.start, min(source.until, results.as_of if dropped else grid.end))
    for start, end in shutdowns_of(bound_plans, name):
        share = np.minimum(share, 1 - grid.share(start, end))
    return share


def _by_pattern(
    this: YearResults, last: YearResults, so_far: float, before: list[SourceHours], to_come: Floats
) -> float | None:
    """Last year's remainder, scaled by this year's tonnes so far over last year's."""
    if not before or any(part.incomplete.any() for part in before):
        return None
    tco2e = np.sum([part.tco2e for part in before], axis=0)
    then = float(tco2e @ last.grid.share(last.grid.start, a_year_before(this, this.as_of)))
    if not then or not 1 / LARGEST_RATIO <= so_far / then <= LARGEST_RATIO:
        return None
    share_running = float(to_come.sum()) / max((this.grid.end - this.as_of) / HOUR, 1e-9)
    return (float(tco2e.sum()) - then) * so_far / then * share_running
