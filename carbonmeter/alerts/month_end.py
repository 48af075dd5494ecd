"""Reminders of month-end: a month to submit or to approve, one returned, or one that changed."""

from collections.abc import Iterator
from datetime import datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from carbonmeter.alerts.context import AlertContext, Found
from carbonmeter.alerts.lifecycle import Occasions
from carbonmeter.clock import year_of
from carbonmeter.journal.month_records import first_day
from carbonmeter.journal.month_states import MonthState
from carbonmeter.reports.monthly.context import month_words
from carbonmeter.site_data.months import members_submissions, month_states
from carbonmeter.site_data.snapshot import reading
from carbonmeter.store.database import Database
from monitoring_plans.messages import Message, Verbatim, listed, msg
from monitoring_plans.times import Instant

MEMBERS = "members"
"""The subject of a group's alert about its members. The others are months."""
_MOST_NAMED = 8


class _Reminder(NamedTuple):
    subject: str
    occasion: str
    told: Message


def months_due(context: AlertContext) -> Found:
    return ((own.subject, own.told) for own in _reminders(context))


def month_occasions(context: AlertContext) -> Occasions:
    """Each step, and a day that is missed, is a new alert, also if the last was acknowledged."""
    found = _reminders(context) if context.rules.month_end.enabled else ()
    return {("month-end", own.subject): own.occasion for own in found}


def _reminders(context: AlertContext) -> Iterator[_Reminder]:
    plan, journal = context.site.plan, context.this_year.journal
    if plan.month_end.enabled:
        for state in _states(context.database, plan.site, journal.digest, context.hour):
            if told := _told(context, state):
                yield _Reminder(state.month, f"{state.state} {state.late}", told)
    if journal.is_group:
        with reading(context.database, plan.site) as site_data:
            waiting = members_submissions(site_data, context.moment)
        if waiting:
            names = [Verbatim(f"{own.name} {own.month}") for own in waiting[-_MOST_NAMED:]]
            told = msg(
                "Months of members that await approval ({count}): {months}",
                count=len(waiting),
                months=listed(["…" * (len(waiting) > _MOST_NAMED), *names]),
            )
            yield _Reminder(MEMBERS, waiting[-1].entry.at.isoformat(), told)


@lru_cache(maxsize=1024)
def _states(database: Database, site: str, _digest: str, as_of: Instant) -> list[MonthState]:
    """Of this year and the last, unless closed. Worked out once an hour, and after each entry."""
    with reading(database, site) as site_data:
        this = year_of(as_of, site_data.journal.zone)
        years = (year for year in (this - 1, this) if not site_data.journal.closings(year))
        return [state for year in years for state in month_states(site_data, year, as_of)]


def _told(context: AlertContext, state: MonthState) -> Message | None:
    month, due = month_words(first_day(state.month)), state.due
    if state.state == "changed":
        return msg("{month} has changed since it was submitted. Submit it again.", month=month)
    if due is None:
        return None
    if state.state == "returned":
        return msg("{month} was returned. Read the comment, and submit it again.", month=month)
    if state.state == "submitted":
        if state.late:
            return msg("{month} was to be approved by {date}.", month=month, date=due)
        return msg("{month} is submitted, and is to be approved by {date}.", month=month, date=due)
    if state.late:
        return msg("{month} was to be submitted by {date}.", month=month, date=due)
    ends = context.site.plan.instant(datetime.combine(due + timedelta(days=1), time()))
    if context.moment >= ends - context.rules.month_end.notice.length:
        return msg("{month} is to be submitted by {date}.", month=month, date=due)
    return None
