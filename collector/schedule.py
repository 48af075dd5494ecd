"""The poll schedule: a timer for each interval, which starts its polls and never waits for them."""

import asyncio
import time

from collector.drivers.base import BackedOff, Driver
from collector.drivers.link_errors import plain_words
from collector.health import Reporter
from monitoring_plans.times import SECOND

_CLOCK_CHECK_SECONDS = 10.0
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
        self._polls: dict[int, list[Poll]] = {}
        self._added: list[Poll] = []
        self._timers: list[asyncio.Task[None]] = []

    def add(self, interval: int, poll: Poll) -> None:
        if interval not in self._polls:
            self._polls[interval] = []
            self._timers.append(asyncio.create_task(self._keep_time(interval)))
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
        for timer in self._timers:
            timer.cancel()

    async def _keep_time(self, interval: int) -> None:
        """Slots are counted from 1970, and the clock may be set either way during a sleep."""
        slot, looked = time.time() * SECOND // interval, time.monotonic()
        while True:
            until_next = (slot + 1) * interval / SECOND - time.time()
            await asyncio.sleep(min(until_next, interval / SECOND, _CLOCK_CHECK_SECONDS))
            last, slot = slot, time.time() * SECOND // interval
            earlier, looked = looked, time.monotonic()
            if slot > last:
                # Slots over which the clock leapt never took place.
                skipped = min(slot - last - 1, (looked - earlier) * SECOND // interval)
                await _start_all(self._polls[interval].copy(), int(skipped))
