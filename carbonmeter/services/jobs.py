"""The server's work on a schedule. Any number of servers share it."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from functools import partial

from apscheduler.schedulers.background import BackgroundScheduler

from carbonmeter.alerts.watching import CHECK_SECONDS, check_alerts
from carbonmeter.books.packing import pack_old
from carbonmeter.books.settling import settle
from carbonmeter.books.sharing import for_each_site
from carbonmeter.live.board import Board
from carbonmeter.store.database import Database
from carbonmeter.upkeep.publishing import publish
from collector.trouble import Trouble

SETTLE_SECONDS = 60
PACK_SECONDS = 6 * 3600
_FIRST_PACKING_SECONDS = 600
_REST_FOR_EACH_SECOND = 2


@contextmanager
def jobs_running(database: Database, board: Board) -> Iterator[None]:
    scheduler = BackgroundScheduler(timezone=UTC)
    for job, seconds, delay in (
        (_Job("Making hours", partial(make_hours, database)), SETTLE_SECONDS, 3),
        (_Job("Alerts", partial(check_alerts, database, board)), CHECK_SECONDS, 1),
        (_Job("Packing", partial(pack_old, database)), PACK_SECONDS, _FIRST_PACKING_SECONDS),
    ):
        scheduler.add_job(
            job.start,
            "interval",
            seconds=seconds,
            next_run_time=datetime.now(UTC) + timedelta(seconds=delay),
            coalesce=True,
            misfire_grace_time=None,
        )
    scheduler.start()
    try:
        yield
    finally:
        scheduler.shutdown(wait=False)


def make_hours(database: Database) -> None:
    def work(site: str) -> None:
        # Publishing looks at the marks of late readings, which settling clears.
        try:
            publish(database, site)
        finally:
            settle(database, site)

    for_each_site(database, work, "published", "hours")


class _Job:
    """Runs in a thread that does not hold up the program's end: its work is a transaction."""

    def __init__(self, subject: str, work: Callable[[], object]) -> None:
        self._work, self._trouble = work, Trouble(subject)
        self._rests_until = 0.0

    def start(self) -> None:
        if time.monotonic() >= self._rests_until:
            self._rests_until = float("inf")
            threading.Thread(target=self._run, daemon=True).start()

    def _run(self) -> None:
        started = time.monotonic()
        try:
            self._work()
        except Exception as error:  # Whatever it is, the next run tries again.
            self._trouble.begin(str(error) or type(error).__name__)
            self._rests_until = 0.0
        else:
            self._trouble.end()
            # Long work rests, so that the pages keep most of the processor.
            ended = time.monotonic()
            self._rests_until = ended + _REST_FOR_EACH_SECOND * (ended - started)
