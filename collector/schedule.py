"""The poll schedule: one APScheduler job for each interval, which starts polls and returns."""

import asyncio
import time
from datetime import UTC, datetime

from apscheduler.schedulers.asyncio import AsyncIOScheduler

from collector.drivers.base import BackedOff, Driver
from collector.drivers.link_errors import plain_words
from collector.health import Reporter
from monitoring_plans.times import SECOND

_CLOCK_CHECK_SECONDS = 1.0
_POLLS_IN_A_TURN = 16


class Poll:
    """The points of one device that share an interval."""

    def __init__(self, driver: Driver, reporter: Reporter, points: tuple[str, ...]) -> None:
        self._driver, self._reporter, self._points = driver, reporter, points
        self._task: asyncio.Task[None] | None = None
        self._is_first = True
        self._is_cancelled = False

    def start(self, slots_skipped: int) -> None:
        if self._is_cancelled:
            return
        busy = self._task is not None and not self._task.done()
        # The poll made on starting is outside the schedule, and may run into the first slot.
        if missed := slots_skipped + (busy and not self._is_first):
            self._reporter.missed(self._points, missed)
        if not busy:
            self._is_first = self._task is None
            self._task = asyncio.create_task(self._poll())

    async def _poll(self) -> None:
        try:
            await self._driver.poll(self._points)
        except BackedOff:
            self._reporter.missed(self._points)
        except Exception as error:  # A driver's fault must not end the schedule.
            self._reporter.missed(self._points)
            self._reporter.link_failed(plain_words(error))
        else:
            self._reporter.link_works()

    async def cancel(self) -> None:
        self._is_cancelled = True
        if self._task:
            self._task.cancel()
            await asyncio.wait([self._task])


async def _start_all(polls: list[Poll], slots_skipped: int = 0) -> None:
    """Started at once on a slow machine, hundreds would use up their timeouts in waiting."""
    for count, poll in enumerate(polls, 1):
        poll.start(slots_skipped)
        if count % _POLLS_IN_A_TURN == 0:
            await asyncio.sleep(0)


class Schedule:
    def __init__(self) -> None:
        self._scheduler = AsyncIOScheduler(timezone=UTC)
        self._polls: dict[int, list[Poll]] = {}
        self._last_slot: dict[int, float] = {}
        self._added: list[Poll] = []
        self._scheduler.start()
        self._watch = asyncio.create_task(self._watch_the_clock())

    def add(self, interval: int, poll: Poll) -> None:
        if interval not in self._polls:
            self._polls[interval] = []
            self._schedule(interval)
        self._polls[interval].append(poll)
        self._added.append(poll)

    async def start_added(self) -> None:
        """Their first poll does not wait for the schedule."""
        added, self._added = self._added, []
        await _start_all(added)

    async def remove(self, interval: int, poll: Poll) -> None:
        self._polls[interval].remove(poll)
        await poll.cancel()

    def stop(self) -> None:
        self._watch.cancel()
        self._scheduler.shutdown(wait=False)

    def _schedule(self, interval: int) -> None:
        self._last_slot.pop(interval, None)
        self._scheduler.add_job(
            self._dispatch,
            "interval",
            [interval],
            id=str(interval),
            seconds=interval / SECOND,
            start_date=datetime(1970, 1, 1, tzinfo=UTC),
            coalesce=True,
            misfire_grace_time=None,
            replace_existing=True,
        )

    async def _dispatch(self, interval: int) -> None:
        # APScheduler raises no event for the runs that it coalesces.
        slot = time.time() * SECOND // interval
        skipped = max(round(slot - self._last_slot.get(interval, slot)) - 1, 0)
        self._last_slot[interval] = slot
        await _start_all(self._polls[interval].copy(), skipped)

    async def _watch_the_clock(self) -> None:
        """A job waits for a time of day, so setting the clock back would stall it."""
        offset = time.time() - time.monotonic()
        while True:
            await asyncio.sleep(_CLOCK_CHECK_SECONDS)
            before, offset = offset, time.time() - time.monotonic()
            if abs(offset - before) > _CLOCK_CHECK_SECONDS:
                for interval in self._polls:
                    self._schedule(interval)
