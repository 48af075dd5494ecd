"""Areas that miss their targets, last month or so far in this one."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from accounting.analysis.figures import NO_MARK, Mark
from accounting.analysis.targets import TargetOutcome
from accounting.analysis.whole import make_analysis
from accounting.hours.grid import month_bounds
from accounting.statement import Period
from carbonmeter.alerts.context import AlertContext, Found
from carbonmeter.alerts.lifecycle import Occasions
from carbonmeter.site_data.snapshot import reading
from carbonmeter.store.database import Database
from carbonmeter.vocabulary import unit_text
from monitoring_plans.messages import Message, Words, msg, sentences
from monitoring_plans.times import DAY, Instant, to_datetime

SETTLED_AFTER = 7 * DAY
"""Until then, a weekend alone could make a month miss its target."""
_NO_VERDICT = Mark.PARTIAL | Mark.DOUBTED | Mark.PROVISIONAL


class _Miss(NamedTuple):
    month: str
    told: Message


def targets_missed(context: AlertContext) -> Found:
    for area, misses in _misses(context).items():
        yield area, sentences(*(miss.told for miss in misses)) if misses else None


def months_missed(context: AlertContext) -> Occasions:
    """Each further month is a new alert, also if the last was acknowledged."""
    found = _misses(context) if context.rules.target_missed.enabled else {}
    return {
        ("target-missed", area): max(miss.month for miss in misses)
        for area, misses in found.items()
        if misses
    }


def _misses(context: AlertContext) -> dict[str, list[_Miss]]:
    """By area. One with an empty list cannot be judged just now."""
    plan = context.site.plan
    found: dict[str, list[_Miss]] = defaultdict(list)
    if not any(target for area in plan.areas.values() for _, target in area.targets):
        return {}
    begun = month_bounds(context.moment, plan.timezone)[0]
    last, this = (f"{to_datetime(own, plan.timezone):%Y-%m}" for own in (begun - 1, begun))
    months = [last, this] if context.moment - begun >= SETTLED_AFTER else [last]
    digest = context.this_year.journal.digest
    for outcome in _outcomes(context.database, plan.site, digest, max(context.hour, begun)):
        if outcome.area not in plan.areas:
            continue
        for month in months:
            if outcome.actual.month_marks.get(month, NO_MARK) & _NO_VERDICT:
                if month == last:
                    found.setdefault(outcome.area, [])
            elif month in outcome.missed_months:
                told = _told(outcome, plan.named_area(outcome.area), month, month == this)
                found[outcome.area].append(_Miss(month, told))
    return found


@lru_cache(maxsize=256)
def _outcomes(
    database: Database, site: str, _digest: str, as_of: Instant
) -> Sequence[TargetOutcome]:
    """Worked out once an hour, and after each entry in the journal."""
    with reading(database, site) as site_data:
        journal = site_data.journal
        begun, end = month_bounds(as_of, journal.zone)
        start = month_bounds(begun - 1, journal.zone)[0]
        period = Period(to_datetime(start, journal.zone), to_datetime(end, journal.zone))
        return make_analysis(journal.bound_plans, site_data.history, period, as_of, None).targets


def _told(outcome: TargetOutcome, area: Message, month: str, is_running: bool) -> Message:
    year, number = map(int, month.split("-"))
    when: Message = Words(f"{year}年{number}月", month)
    return msg(
        "{area}, {month}: {label} is {target} {unit}, and the actual figure is {actual}.",
        area=area,
        month=msg("{month} so far", month=when) if is_running else when,
        actual=_shown(outcome.actual.months[month]),
        unit=Words(unit_text(outcome.unit, "zh"), unit_text(outcome.unit, "en")),
        target=_shown(outcome.target.months[month]),
        label=outcome.label,
    )


def _shown(value: float | None) -> str:
    return f"{float(f'{value:.5g}'):,.12g}"
