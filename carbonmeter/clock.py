"""Now, and the calendar around an instant."""

import time
from datetime import datetime, tzinfo

from monitoring_plans.times import DAY, Instant, to_datetime, to_instant

LAST_INSTANT: Instant = 84_006 * DAY
"""2200: later than any reading, and early enough to be a date."""


def now() -> Instant:
    return time.time_ns() // 1000


def year_of(instant: Instant, zone: tzinfo) -> int:
    return to_datetime(instant, zone).year


def instant_or_now(moment: datetime | None, zone: tzinfo) -> Instant:
    return to_instant(moment, zone) if moment else now()
