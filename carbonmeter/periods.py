"""A period as commands and routes take it."""

from datetime import datetime, tzinfo

from accounting.statement import Period
from carbonmeter.clock import LAST_INSTANT, year_of
from carbonmeter.errors import BadField
from monitoring_plans.errors import InputError
from monitoring_plans.messages import msg
from monitoring_plans.times import Instant, to_instant


def chosen_period(year: int | None, start: datetime | None, end: datetime | None) -> Period | None:
    if start and end and year is None:
        return Period(start, end)
    if start or end:
        raise InputError(msg("Give either a year, or both from and to."))
    return None if year is None else Period.year(year)


def or_this_year(period: Period | None, as_of: Instant, zone: tzinfo) -> Period:
    return period or Period.year(year_of(as_of, zone))


def instants_between(
    start: datetime | None, end: datetime | None, zone: tzinfo
) -> tuple[Instant, Instant]:
    """Either edge may be open."""
    first = to_instant(start, zone) if start else 0
    last = to_instant(end, zone) if end else LAST_INSTANT
    if last < first:
        raise BadField("to", msg("The end is not after the start."))
    return first, last
