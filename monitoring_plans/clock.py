"""The clock that stamps readings, in the collector and in the simulators."""

import time

from monitoring_plans.times import Instant


def now() -> Instant:
    """To the millisecond, which every protocol's timestamps can hold."""
    return time.time_ns() // 1_000_000 * 1000
