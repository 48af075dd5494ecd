"""A serial line or gateway that several devices share, one request at a time."""

import asyncio
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Self

from collector.drivers.base import BackedOff, Driver, Report, Surroundings, Wiring
from monitoring_plans.protocols.base import LineDevice

LONGEST_BACK_OFF_SECONDS = 30.0
_FULL_TIMEOUT_EVERY = 5


class Line:
    def __init__(self, device: LineDevice) -> None:
        self.device = device
        self.users: list[LineDriver] = []
        self.lock = asyncio.Lock()
        self.next_retry = 0.0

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

    def __init__(self, wiring: Wiring, surroundings: Surroundings, report: Report) -> None:
        super().__init__(wiring, surroundings, report)
        assert isinstance(wiring.device, LineDevice)
        self.device = wiring.device
        self.shortest_interval = min((p.spacing.seconds for p in wiring.points.values()), default=1)
        self._failures = 0
        self._next_try = 0.0

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[float]:
        """The line, and how many seconds to wait for each reply."""
        timeout = self.device.timeout.seconds
        if self._failures and len(self.line.users) > 1:
            timeout = self._retry_timeout()
        async with self.line.lock:
            try:
                yield timeout
            except Exception:
                self._failures += 1
                wait = self.device.timeout.seconds * 2 ** min(self._failures, 20)
                self._next_try = time.monotonic() + min(wait, LONGEST_BACK_OFF_SECONDS)
                raise
            self._failures = 0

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
