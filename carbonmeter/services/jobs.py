"""The server's work on a schedule."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime

from apscheduler.schedulers.background import BackgroundScheduler

from carbonmeter.books.settling import settle
from carbonmeter.live.board import Board
from carbonmeter.store.database import Database
from carbonmeter.store.journal import site_names
from collector.trouble import Trouble

SETTLE_SECONDS = 60


@contextmanager
def jobs_running(database: Database, board: Board) -> Iterator[None]:
    scheduler = BackgroundScheduler(timezone=UTC)
    jobs: list[tuple[str, float, Callable[[], object]]] = [
        ("Making hours", SETTLE_SECONDS, lambda: _settle_all(database)),
    ]
    for subject, seconds, work in jobs:
        scheduler.add_job(
            _logged_once(subject, work),
            "interval",
            seconds=seconds,
            next_run_time=datetime.now(UTC),
            coalesce=True,
            misfire_grace_time=None,
        )
    scheduler.start()
    try:
        yield
    finally:
        scheduler.shutdown(wait=False)


def _settle_all(database: Database) -> None:
    with database.reading() as session:
        sites = site_names(session)
    for site in sites:
        settle(database, site)


def _logged_once(subject: str, work: Callable[[], object]) -> Callable[[], None]:
    trouble = Trouble(subject)

    def run() -> None:
        try:
            work()
            trouble.end()
        except Exception as error:  # Whatever it is, the next run tries again.
            trouble.begin(str(error) or type(error).__name__)

    return run
