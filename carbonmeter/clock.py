"""Now, and the calendar around an instant."""

import time
from datetime import tzinfo

from monitoring_plans.times import DAY, Instant, to_datetime

LAST_INSTANT: Instant = 84_006 * DAY
"""2200: later than any reading, and early enough to be a date."""


def now() -> Instant:
    return time.time_ns() // 1000


def year_of(instant: Instant, zone: tzinfo) -> int:
    return to_datetime(instant, zone).year
