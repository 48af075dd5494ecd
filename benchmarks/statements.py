"""A year's statement beside one day's, and how it grows with points and years.

The past is stocked with hourly readings, and its last six hours at the rate of polling. The newest
minute is not yet made into hours, as when a server is running.
"""

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from math import isclose

import numpy as np

from accounting.statement import Period
from benchmarks import report
from benchmarks.stock import add_site, scratch_database, seconds_for, stock, tidy
from carbonmeter.clock import now
from carbonmeter.jobs.hourly_rollup import roll_up_hours
from carbonmeter.live.cache import LiveCache
from carbonmeter.site_data.snapshot import reading
from carbonmeter.store.database import Database
from monitoring_plans.times import DAY, HOUR, MINUTE, SECOND, Instant, to_datetime

SITE = "mill"
RUNS = 5
YEAR = 365 * DAY
TONNES_AN_HOUR = 100 / 1000 * 0.5


def build(database: Database, points: int, years: int, every: int) -> Instant:
    end = now() // HOUR * HOUR
    add_site(database, SITE, points, f"{every} s")
    stock(database, SITE, points, np.arange(end - years * YEAR, end - 6 * HOUR, HOUR))
    stock(database, SITE, points, np.arange(end - 6 * HOUR, end - MINUTE, every * SECOND))
    roll_up_hours(database, SITE)
    stock(database, SITE, points, np.arange(end - MINUTE, end + 1, every * SECOND))
    tidy(database)
    return end


def state(database: Database, points: int, length: int, end: Instant) -> None:
    with reading(database, SITE) as site_data:
        period = Period(to_datetime(end - length), to_datetime(end))
        total = site_data.statement(period, end).total_tco2e
    assert isclose(total, points * length / HOUR * TONNES_AN_HOUR, rel_tol=5e-3), total


def look(database: Database) -> None:
    """Everything made anew, with nothing kept from an earlier look."""
    LiveCache(database).snapshot(SITE)


def measured() -> dict[str, float]:
    """The best of some rounds. Each round has every case, so that all meet the same machine."""
    sizes = {"fast": (200, 1, 10), "slow": (200, 1, 60), "small": (20, 1, 10), "old": (20, 10, 10)}
    cases: dict[str, Callable[[], None]] = {}
    with ExitStack() as stack:
        for name, (points, years, every) in sizes.items():
            database = stack.enter_context(scratch_database())
            end = build(database, points, years, every)
            cases[name] = partial(state, database, points, years * YEAR, end)
            if name == "fast":
                cases["day"] = partial(state, database, points, DAY, end)
            elif points == 20:
                cases[f"live {name}"] = partial(look, database)
        rounds = [{name: seconds_for(case) for name, case in cases.items()} for _ in range(RUNS)]
    return {name: min(one[name] for one in rounds) for name in cases}


def main() -> None:
    seconds = measured()
    fast, small, live = seconds["fast"], seconds["small"], seconds["live small"]
    report.figure("One day's statement, 200 points (baseline)", seconds["day"], "s")
    report.figure("Statement, 200 points polled every 10 s", fast, "s")
    report.figure("Statement, 200 points polled every 60 s", seconds["slow"], "s")
    report.at_most("A year's statement, of one day's", fast / seconds["day"], 2)
    report.at_most("Statement at 10 s, of that at 60 s", fast / seconds["slow"], 1.2)
    report.at_most("200 points, of 20", fast / small, 12)
    report.at_most("10 years, of 1", seconds["old"] / small, 12)
    report.figure("Live figures from nothing, 20 points, 1 year stored", live, "s")
    report.at_most("Live figures with 10 years stored, of 1", seconds["live old"] / live, 1.2)


if __name__ == "__main__":
    main()
