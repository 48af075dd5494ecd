"""A power station's duties: coal that must be tested within 40 days, and its belt scales."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime
from functools import lru_cache

from accounting.analysis.power.missing_tests import MissingTest
from accounting.analysis.whole import make_analysis
from accounting.hours.grid import month_bounds
from accounting.methods.fuel_tests import coal_carbon_points
from accounting.statement import Period
from carbonmeter.alerts.context import AlertContext, Found
from carbonmeter.alerts.lifecycle import Occasions
from carbonmeter.journal.naming import point_name
from carbonmeter.site_data.snapshot import reading
from carbonmeter.store.database import Database
from carbonmeter.views.meters import calibration_of
from monitoring_plans.analysis import CURRENCY_UNITS
from monitoring_plans.messages import Message, Words, msg, sentences
from monitoring_plans.times import Instant, add_months, to_datetime

MONTHS_LOOKED_AT = 4
_MONTHS_BETWEEN_CHECKS = {"monthly": 1, "quarterly": 3}


def coal_untested(context: AlertContext) -> Found:
    """The subject is the source. The alert stays for `notice` after the date, too."""
    currency = context.site.plan.analysis.currency
    money = Words(CURRENCY_UNITS[currency], currency)
    for source, tests in _pressing(context).items():
        yield source, sentences(*(_told(test, money) for test in tests))


def months_untested(context: AlertContext) -> Occasions:
    """Each further month is a new alert, also if the last was acknowledged."""
    found = _pressing(context) if context.rules.test_deadline.enabled else {}
    return {("test-deadline", source): max(t.month for t in own) for source, own in found.items()}


def _pressing(context: AlertContext) -> dict[str, list[MissingTest]]:
    plan, found = context.site.plan, defaultdict(list)
    points = {p for own in context.site.sources.values() for p in coal_carbon_points(own.tonnes)}
    if not points:
        return {}
    notice, hour = context.rules.test_deadline.notice.length, context.hour
    since, until = (
        to_datetime(context.moment + n, plan.timezone).date() for n in (-notice, notice)
    )
    for test in _missing(context.database, plan.site, context.this_year.journal.digest, hour):
        is_carbon = test.point in points or test.lacks_moisture
        if is_carbon and test.due <= until and test.last_due >= since:
            found[test.source].append(test)
    return found


@lru_cache(maxsize=256)
def _missing(database: Database, site: str, _digest: str, as_of: Instant) -> Sequence[MissingTest]:
    """Worked out once an hour, and after each entry in the journal."""
    with reading(database, site) as site_data:
        journal = site_data.journal
        end = to_datetime(month_bounds(as_of, journal.zone)[1], journal.zone)
        period = Period(add_months(end, -MONTHS_LOOKED_AT), end)
        found = make_analysis(journal.bound_plans, site_data.history, period, as_of, None)
    return found.missing_tests.tests if found.missing_tests else ()


def _told(test: MissingTest, money: Words) -> Message:
    lacking = msg(
        "{source}: coal of {first} to {last} has no carbon result.",
        source=test.source_name,
        first=test.first_day,
        last=test.last_day,
    )
    if test.lacks_moisture:
        lacking = msg(
            "{source}: the carbon result for coal of {first} to {last} cannot be converted "
            "without {point}.",
            source=test.source_name,
            first=test.first_day,
            last=test.last_day,
            point=test.point_name,
        )
    if test.state == "awaited":
        deadline = msg("The 40 days for its test run out on {date}.", date=test.due)
    else:
        deadline = msg(
            "The 40 days ran out on {date}. If it was tested in time, enter the result.",
            date=test.due,
        )
    if test.tco2 is None:
        return sentences(lacking, deadline)
    added = msg("Without it, the default adds about {tonnes:,.0f} tCO2.", tonnes=test.tco2)
    cost = test.cost and msg("That is {cost:,.0f} {money}.", cost=test.cost, money=money)
    return sentences(lacking, deadline, added, cost or None)


def belt_scales_due(context: AlertContext) -> Found:
    """Each calendar month, or quarter, needs one check on record as a calibration (6.2.1.1)."""
    journal, notice = context.this_year.journal, context.rules.belt_scale_check.notice.length
    horizon = to_datetime(context.moment + notice, journal.zone).date()
    for point_id, point in context.site.plan.points.items():
        if not point.belt_scale or point_id in context.resting_points:
            continue
        months, name = _MONTHS_BETWEEN_CHECKS[point.belt_scale], point_name(journal, point_id)
        if last := calibration_of(journal, point_id, context.moment):
            due = _last_day(last.last, months, later=1)
        else:
            since = context.in_plan_since(point_id).astimezone(journal.zone)
            due = _last_day(since.date(), months, later=0)
        if due <= horizon:
            told = msg(
                "The belt scale of {point} needs a check by {date}. Record it as a calibration.",
                point=name,
                date=due,
            )
            yield point_id, told


def _last_day(day: date, months: int, later: int) -> date:
    """Of the month or quarter that holds a day, or of a later one."""
    first = datetime(day.year, (day.month - 1) // months * months + 1, 1)
    return date.fromordinal(add_months(first, months * (later + 1)).toordinal() - 1)
