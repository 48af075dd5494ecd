"""A year's statement beside a bare fetch of its hours, and how it grows with points and years.

The past is stocked with hourly readings, and its last six hours at the rate of polling. The newest
minute is not yet made into hours, as when a server is running.
"""

from math import isclose

import numpy as np

from accounting.statement import Period
from benchmarks import report
from benchmarks.stock import add_site, scratch_database, seconds_for, stock, tidy
from carbonmeter.books.books import reading
from carbonmeter.books.settling import settle
from carbonmeter.clock import now
from carbonmeter.live.board import Board
from carbonmeter.store.database import Database
from monitoring_plans.times import DAY, HOUR, MINUTE, SECOND, Instant, to_datetime

RUNS = 3
YEAR = 365 * DAY
TONNES_AN_HOUR = 100 / 1000 * 0.5


def build(database: Database, site: str, points: int, years: int, every: int) -> Instant:
    end = now() // HOUR * HOUR
    add_site(database, site, points, f"{every} s")
    stock(database, site, points, np.arange(end - years * YEAR, end - 6 * HOUR, HOUR))
    stock(database, site, points, np.arange(end - 6 * HOUR, end - MINUTE, every * SECOND))
    settle(database, site)
    stock(database, site, points, np.arange(end - MINUTE, end + 1, every * SECOND))
    tidy(database)
    return end


def statement_seconds(
    database: Database, site: str, points: int, years: int, end: Instant
) -> float:
    period = Period(to_datetime(end - years * YEAR), to_datetime(end))

    def state() -> None:
        with reading(database, site) as books:
            total = books.statement(period, end).total_tco2e
        assert isclose(total, points * years * 8760 * TONNES_AN_HOUR, rel_tol=1e-3), total

    return seconds_for(state, RUNS)


def fetch_seconds(database: Database, site: str) -> float:
    query = (
        "SELECT channel_id, hour, value, covered, flags FROM hours "
        "WHERE channel_id IN (SELECT id FROM channels WHERE site = %s)"
    )
    with database.own_connection() as session:
        return seconds_for(lambda: session.execute(query, [site], binary=True).fetchall(), RUNS)


def live_seconds(database: Database, site: str) -> float:
    """Everything made anew, with nothing kept from an earlier look."""
    return seconds_for(lambda: Board(database).snapshot(site), 2 * RUNS)


def main() -> None:
    sizes = {"fast": (200, 1, 10), "slow": (200, 1, 60), "small": (20, 1, 10), "old": (20, 10, 10)}
    seconds, live = {}, {}
    for site, (points, years, every) in sizes.items():
        with scratch_database() as database:
            end = build(database, site, points, years, every)
            seconds[site] = statement_seconds(database, site, points, years, end)
            if site == "fast":
                bare = fetch_seconds(database, site)
            elif points == 20:
                live[site] = live_seconds(database, site)
    report.figure("Bare fetch of a year's hours, 200 points", bare, "s")
    report.figure("Statement, 200 points polled every 10 s", seconds["fast"], "s")
    report.figure("Statement, 200 points polled every 60 s", seconds["slow"], "s")
    report.at_most("Statement, of the bare fetch", seconds["fast"] / bare, 2)
    report.at_most("Statement at 10 s, of that at 60 s", seconds["fast"] / seconds["slow"], 1.2)
    report.at_most("200 points, of 20", seconds["fast"] / seconds["small"], 12)
    report.at_most("10 years, of 1", seconds["old"] / seconds["small"], 12)
    report.figure("Live figures from nothing, 20 points, 1 year stored", live["small"], "s")
    report.at_most("Live figures with 10 years stored, of 1", live["old"] / live["small"], 1.2)


if __name__ == "__main__":
    main()
