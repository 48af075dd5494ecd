"""Now, and the calendar around an instant."""

import time
from datetime import tzinfo

from monitoring_plans.times import Instant, to_datetime


def now() -> Instant:
    return time.time_ns() // 1000


def year_of(instant: Instant, zone: tzinfo) -> int:
    return to_datetime(instant, zone).year
