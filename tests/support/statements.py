"""Short plans, readings and statements for the tests of accounting."""

from datetime import datetime, timedelta
from functools import cache
from textwrap import dedent, indent

from accounting import Period, Reading, calculate, check_plan
from monitoring_plans.times import parse_moment as moment

HOUR = timedelta(hours=1)
MARCH = datetime(2025, 3, 1)
LATER = "2026-06-01"


@cache
def plan(sources, points="", standard="other-industry", more=""):
    """`sources` and `points` are YAML entries, one a line."""
    parts = {"points": points, "sources": sources}
    body = "".join(f"{k}:\n{indent(dedent(v), '  ')}\n" for k, v in parts.items() if v)
    return check_plan(f"format: 1\nsite: test\nstandard: {standard}\n{more}\n{body}")


def power(point, method="electricity-purchased", others="", more="", source=""):
    """One source at 1 tCO2/MWh on point `p`, so that its tonnes are the point's MWh."""
    sources = f"s: {{method: {method}, energy: p, factor: 1 tCO2/MWh, {source}}}"
    return plan(sources, f"p: {{{point}}}\n{others}", more=more)


def at(time):
    """A datetime from itself, from its text, or from hours after 1 March 2025."""
    if isinstance(time, str):
        return moment(time)
    return time if isinstance(time, datetime) else MARCH + time * HOUR


def instant(time):
    return power("kind: rate, unit: MW, every: 1 h").instant(at(time))


def dated(point, values):
    return [Reading(point, at(time), value) for time, value in values.items()]


def hourly(point, values, first=0, step=1):
    """None is a missing reading."""
    return dated(point, {first + n * step: v for n, v in enumerate(values) if v is not None})


def monthly(point, values, year=2025):
    months = {datetime(year + n // 12, n % 12 + 1, 1): v for n, v in enumerate(values)}
    return dated(point, {month: value for month, value in months.items() if value is not None})


def statement(plans, readings=(), start="2025-01-01", end="2026-01-01", as_of=LATER, records=()):
    period = Period(at(start), at(end))
    return calculate(plans, readings, period, as_of=at(as_of), records=records)


def codes(result):
    return {finding.code for finding in result.findings}


def only(result, code):
    (found,) = (finding for finding in result.findings if finding.code == code)
    return found


def span(finding):
    return finding.start.replace(tzinfo=None), finding.end.replace(tzinfo=None)
