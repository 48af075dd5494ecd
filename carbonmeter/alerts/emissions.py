"""Causes in the figures: an unusual rate, and a budget at risk."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from accounting.hours.grid import ceil_hour
from carbonmeter.alerts.context import AlertContext, Found
from carbonmeter.live.year_results import YearResults
from carbonmeter.reports.display import decimals_for, rounded
from carbonmeter.views.forecast import forecast_year_end
from monitoring_plans.messages import Message, msg
from monitoring_plans.times import DAY, Instant

USUAL_DAYS = 28
FEWEST_USUAL_HOURS = 7 * 24
USUAL_PERCENTILES = (1, 99)
_SMALLEST_RATE = 1e-3
"""In tCO2e an hour. A meter at rest drifts by less."""


def unusual_rates(context: AlertContext) -> Found:
    """The last day is no part of what is usual, or a fault would soon be its own excuse."""
    end = ceil_hour(context.moment - DAY, context.this_year.grid.zone)
    start = end - USUAL_DAYS * DAY
    year_results = [context.this_year]
    if start < context.this_year.grid.start:
        year_results.append(context.last_year())
    for source in context.site.sources.values():
        live = context.snapshot.live.sources.get(source.id)
        amounts = [term.channel.point for term in source.measured if term.accumulates]
        if not (live and amounts and context.is_running(source)) or any(p.by_hand for p in amounts):
            continue
        if live.rate_tco2e_per_h is None:
            yield source.id, None
            continue
        key = "usual", source.id, end, year_results[-1].as_of
        if usual := context.this_year.derived(
            key, partial(_usual, year_results, source.id, start, end)
        ):
            low, high = usual
            rate, factor = abs(live.rate_tco2e_per_h), context.rules.unusual_rate.factor
            if rate > high * factor + _SMALLEST_RATE or rate < low / factor - _SMALLEST_RATE:
                yield source.id, _rate_message(live.name, rate, low, high)


def _usual(
    year_results: Sequence[YearResults], source: str, start: Instant, end: Instant
) -> list[float]:
    """The low and the high end of its measured hours; empty if those are too few."""
    found = [np.empty(0)]
    for results in year_results:
        within = results.grid.between(start, end)
        for own in results.by_source.get(source, ()):
            measured = own.counted & ~own.incomplete & ~own.gap & (own.substituted == 0)
            found.append(own.tco2e[within][measured[within]])
    if len(hours := np.abs(np.concatenate(found))) < FEWEST_USUAL_HOURS:
        return []
    return [float(own) for own in np.percentile(hours, USUAL_PERCENTILES)]


def _rate_message(name: str, *rates: float) -> Message:
    rate, low, high = (rounded(one, decimals_for(one, "tCO2e")) for one in rates)
    return msg(
        "{source} is at {rate} tCO₂e/h, and is usually at {low} to {high}.",
        source=name,
        rate=rate,
        low=low,
        high=high,
    )


def budgets_at_risk(context: AlertContext) -> Found:
    year, so_far = context.this_year.year, context.this_year.statement.total_tco2e
    budget = context.site.plan.budget_tco2e(year)
    if budget is None:
        return
    limit, allowed = budget * context.rules.budget_at_risk.above.to("%") / 100, rounded(budget, 0)
    if so_far > limit:
        shown = rounded(so_far, 0)
        if context.this_year.statement.provisional:
            total = msg("{tonnes} tCO₂e (with estimates)", tonnes=shown)
        else:
            total = msg("{tonnes} tCO₂e", tonnes=shown)
        told = msg(
            "{year} has already reached {total}, against a budget of {budget}.",
            year=year,
            total=total,
            budget=allowed,
        )
        yield str(year), told
    elif (foreseen := forecast_year_end(context.this_year, context.last_year())) is None:
        yield str(year), None
    elif foreseen.tco2e > limit:
        told = msg(
            "{year} is forecast to end at {tonnes} tCO₂e, against a budget of {budget}.",
            year=year,
            tonnes=rounded(foreseen.tco2e, 0),
            budget=allowed,
        )
        yield str(year), told
