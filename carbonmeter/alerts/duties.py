"""Causes in the calendar: a sample or a calibration that is due."""

from datetime import datetime, time
from zoneinfo import ZoneInfo

from accounting.hours.grid import month_bounds
from accounting.methods.fuel_tests import coal_carbon_points
from carbonmeter.alerts.context import AlertContext, Found
from carbonmeter.alerts.lifecycle import Occasions
from carbonmeter.journal.naming import point_name
from carbonmeter.views.meters import calibration_of
from monitoring_plans.messages import msg
from monitoring_plans.times import DAY, Instant, to_datetime, to_instant


def samples_due(context: AlertContext) -> Found:
    """Coal's carbon in a power unit has an alert of its own, since a result takes weeks."""
    journal, sources = context.this_year.journal, context.site.sources.values()
    exempt = context.resting_points.union(*(coal_carbon_points(own.tonnes) for own in sources))
    for point_id, point in context.site.plan.points.items():
        if point.kind == "sample" and not point.irregular and point_id not in exempt:
            due = _sample_due(context, point_id)
            if context.moment >= due - context.rules.sample_due.notice.length:
                name, day = point_name(journal, point_id), to_datetime(due - 1, journal.zone).date()
                told = msg(
                    "A sample of {point} is due by {date}, and no result has been entered.",
                    point=name,
                    date=day,
                )
                yield point_id, told


def _sample_due(context: AlertContext, point_id: str) -> Instant:
    """A monthly sample may be taken at any time of the next month, and a daily one of the day."""
    journal, point = context.this_year.journal, context.site.plan.points[point_id]
    last = context.snapshot.year.newest_good.get(point_id)
    if last is None:
        return point.spacing.after(to_instant(context.in_plan_since(point_id)), journal.zone)
    terms = (term for source in context.site.sources.values() for term in source.measured)
    from_last = any(
        t.channel.point_id == point_id and t.weighting == "since-previous" for t in terms
    )
    if point.spacing.months and not from_last:
        last = month_bounds(last, journal.zone)[1]
    elif point.spacing.length == DAY and not from_last:
        last = point.spacing.after(_midnight(last, journal.zone), journal.zone)
    return point.spacing.after(last, journal.zone)


def _midnight(instant: Instant, zone: ZoneInfo) -> Instant:
    return to_instant(datetime.combine(to_datetime(instant, zone), time()), zone)


def calibrations_due(context: AlertContext) -> Found:
    """Of the instruments with a calibration on record, which is what gives the date."""
    journal = context.this_year.journal
    horizon = to_datetime(
        context.moment + context.rules.calibration_due.notice.length, journal.zone
    )
    for point_id in context.site.plan.points:
        if (found := calibration_of(journal, point_id, context.moment)) is None:
            continue
        name = point_name(journal, point_id)
        if found.state == "failed":
            told = msg("{point} failed its calibration on {date}.", point=name, date=found.last)
        elif found.state == "overdue":
            told = msg("{point} was due for calibration by {date}.", point=name, date=found.due)
        elif found.due <= horizon.date():
            told = msg("{point} is due for calibration by {date}.", point=name, date=found.due)
        else:
            continue
        yield point_id, told


def calibration_failures(context: AlertContext) -> Occasions:
    journal, points = context.this_year.journal, context.site.plan.points
    return {
        ("calibration-due", point_id): f"failed {found.last}"
        for point_id in points
        if (found := calibration_of(journal, point_id, context.moment)) and found.state == "failed"
    }
