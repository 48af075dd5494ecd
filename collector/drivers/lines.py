"""A serial line or gateway that several devices share, one request at a time."""

import asyncio
import time
from collections.abc import AsyncIterator, Iterable
from contextlib import AsyncExitStack, asynccontextmanager
from typing import Self

from collector.drivers.base import BackedOff, Driver, DriverReport, Surroundings
from collector.drivers.intervals import interval_start
from collector.health import Observation
from collector.wiring import Wiring
from monitoring_plans.protocols.base import LineDevice
from monitoring_plans.times import SECOND, Instant

LONGEST_BACK_OFF_SECONDS = 30.0
IDLE_SECONDS = 45.0
"""Gateways and firewalls forget an idle connection without a word, so we hang up first."""
_FULL_TIMEOUT_EVERY = 5
_BITS_BETWEEN_FRAMES = 3.5 * 11


class Line:
    def __init__(self, device: LineDevice) -> None:
        self.device = device
        self.users: list[LineDriver] = []
        self.lock = asyncio.Lock()
        self.next_retry = 0.0
        self.last_used = time.monotonic()
        self.asked_at: Instant = 0
        """A reading's time. When its reply is noticed depends on how busy this machine is."""

    @classmethod
    def joined_by(cls, driver: "LineDriver") -> Self:
        line: Self = driver.surroundings.lines.setdefault(
            driver.device.line_settings, cls(driver.device)
        )
        line.users.append(driver)
        return line

    def hang_up(self) -> None:
        raise NotImplementedError


class LineDriver(Driver):
    """A dead device on a shared line is asked seldom and briefly, so the others keep their turn."""

    line: Line

    def __init__(self, wiring: Wiring, surroundings: Surroundings, report: DriverReport) -> None:
        super().__init__(wiring, surroundings, report)
        assert isinstance(wiring.device, LineDevice)
        self.device = wiring.device
        self.shortest_interval = min(map(wiring.interval, wiring.points), default=SECOND) / SECOND
        frame_gap = 0 if self.device.host else _BITS_BETWEEN_FRAMES / self.device.baudrate
        self.pause_seconds = max(self.device.pause.seconds, frame_gap)
        self._amounts = {name for name, point in wiring.points.items() if point.kind == "amount"}
        self._failures = 0
        self._next_try = 0.0

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[float]:
        """The line, and how many seconds to wait for each reply."""
        timeout = self.device.timeout.seconds
        if self._failures and len(self.line.users) > 1:
            timeout = self._retry_timeout()
        async with self.line.lock:
            if time.monotonic() - self.line.last_used > IDLE_SECONDS:
                self.line.hang_up()
            try:
                yield timeout
            except Exception:
                self._failures += 1
                wait = self.device.timeout.seconds * 2 ** min(self._failures, 20)
                self._next_try = time.monotonic() + min(wait, LONGEST_BACK_OFF_SECONDS)
                raise
            finally:
                self.line.last_used = time.monotonic()
            self._failures = 0

    @asynccontextmanager
    async def probe_turn(self) -> AsyncIterator[float]:
        """The line for one request, so that polls go on in between.

        A probe may try other settings than those with which the port is being polled.
        """
        known = sorted(self.surroundings.lines.items(), key=lambda item: repr(item[0]))
        on_port = [line for _, line in known if line.device.line == self.device.line]
        async with AsyncExitStack() as stack:
            for line in on_port:
                await stack.enter_async_context(line.lock)
                if on_port[1:] or time.monotonic() - line.last_used > IDLE_SECONDS:
                    line.hang_up()
            if on_port[1:]:
                stack.callback(self.line.hang_up)
                # A transport lets go of its port at the loop's next turn.
                await asyncio.sleep(0)
            await self.pause()
            yield self.device.timeout.seconds
            self.line.last_used = time.monotonic()

    async def pause(self) -> None:
        if self.pause_seconds:
            await asyncio.sleep(self.pause_seconds)

    def deliver(self, found: Iterable[Observation]) -> None:
        self.report.deliver(map(self._in_its_slot, found) if self._amounts else found)

    def _in_its_slot(self, seen: Observation) -> Observation:
        """An amount read twice in one interval, as after a restart, must not count twice."""
        if seen.point not in self._amounts or seen.error:
            return seen
        every = self.wiring.points[seen.point].spacing
        return seen._replace(time=interval_start(seen.time, every, self.wiring.zone))

    def _retry_timeout(self) -> float:
        now, full = time.monotonic(), self.device.timeout.seconds
        waiting = [user for user in self.line.users if user._failures]
        alive = [user.shortest_interval for user in self.line.users if not user._failures]
        if now < self._next_try or (alive and now < self.line.next_retry):
            raise BackedOff
        # Of the dead, the one that has waited longest goes first, unless it has stopped asking.
        rivals = (u for u in waiting if now - u._next_try < 2 * len(waiting) * u.shortest_interval)
        if alive and any(user._next_try < self._next_try for user in rivals):
            raise BackedOff
        if not alive or self._failures % _FULL_TIMEOUT_EVERY == 0:
            timeout = full
        else:
            timeout = min(full, min(alive) / 3)
        self.line.next_retry = now + 2 * timeout
        return timeout

    async def close(self) -> None:
        self.line.users.remove(self)
        if not self.line.users:
            self.line.hang_up()
            del self.surroundings.lines[self.device.line_settings]
