"""The running collector: drivers on one event loop, with the intake and the drain beside it."""

import asyncio
import resource
import threading
from collections.abc import Coroutine, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from collector.drain import Drain, Sink
from collector.drivers import driver_class, driver_for
from collector.drivers.base import STOOD_BY, Driver, Surroundings
from collector.drivers.probing import Inquiry
from collector.health import DeviceHealth, Reporter
from collector.intake import Intake
from collector.probe import Probed, probe_one, probing_driver
from collector.schedule import Poll, Schedule
from collector.spool import Spool, SpoolFull
from collector.wiring import Wiring, wirings
from monitoring_plans.clock import now
from monitoring_plans.messages import (
    Message,
)

if TYPE_CHECKING:
    from monitoring_plans.plan import Plan

_BOOKMARK_SECONDS = 5


@dataclass(frozen=True)
class CollectorHealth:
    identity: str
    devices: list[DeviceHealth]
    spool_depth: int
    spool_fullness: float
    dropped: int
    """Polled readings that were lost because the spool had no room."""
    unstorable: int
    trouble: Message | None


@dataclass
class _Running:
    driver: Driver
    reporter: Reporter
    polls: dict[int, Poll]
    task: asyncio.Task[None]


def _allow_many_connections() -> None:
    """Each link is an open file, and the usual soft limit is 1,024."""
    most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))


class Collector:
    """Use it in a `with` block, and give it plans with `apply`. Its methods block."""

    def __init__(self, spool: Spool, sink: Sink) -> None:
        self._spool = spool
        self._intake = Intake(spool)
        self._drain = Drain(spool, sink)
        self._surroundings = Surroundings(spool.path.parent, spool.identity, spool.note)
        self._running: dict[tuple[str, str], _Running] = {}
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, name="drivers", daemon=True)

    def __enter__(self) -> Self:
        _allow_many_connections()
        for thread in (self._intake, self._drain, self._thread):
            thread.start()
        self._wait_for(self._start())
        return self

    def __exit__(self, *exception: object) -> None:
        self._wait_for(self._stop())
        self._intake.stop()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()
        self._drain.stop()

    def apply(self, plans: Sequence["Plan"]) -> None:
        """Collect for these plans from now on. A device that has not changed is not disturbed."""
        self.collect([wiring for plan in plans for wiring in wirings(plan)])

    def collect(self, wanted: list[Wiring]) -> None:
        """As `apply`, for these devices alone."""
        self._wait_for(self._apply(wanted))

    def note_standby(self) -> None:
        """Another collector has its work, and takes the messages of its sessions."""
        self._surroundings.bookmarks[STOOD_BY] = str(now())

    def probe(self, wiring: Wiring, inquiry: Inquiry, seconds: float) -> Probed:
        """Read a device once, over the lines that are being polled. Nothing is stored."""
        driver_class(wiring.device.protocol)  # Its import would hold up the polls.

        async def read() -> Probed:
            return await probe_one(probing_driver(wiring, self._surroundings), inquiry, seconds)

        return asyncio.run_coroutine_threadsafe(read(), self._loop).result()

    def health(self) -> CollectorHealth:
        troubles = (self._intake.full, self._intake.filling, self._drain.trouble)
        return CollectorHealth(
            identity=self._spool.identity,
            devices=[running.reporter.health for running in list(self._running.values())],
            spool_depth=self._spool.depth,
            spool_fullness=self._spool.fullness,
            dropped=self._intake.dropped,
            unstorable=self._spool.unstorable,
            trouble=next((trouble.message for trouble in troubles if trouble.message), None),
        )

    def _wait_for(self, work: Coroutine[Any, Any, None]) -> None:
        asyncio.run_coroutine_threadsafe(work, self._loop).result()

    async def _start(self) -> None:
        self._schedule = Schedule()
        self._bookmarking = asyncio.create_task(self._keep_bookmarks())

    async def _stop(self) -> None:
        await self._apply([])
        self._schedule.stop()
        self._bookmarking.cancel()
        await asyncio.wait([self._bookmarking])
        self._save_bookmarks()

    async def _keep_bookmarks(self) -> None:
        while True:
            await asyncio.sleep(_BOOKMARK_SECONDS)
            await asyncio.to_thread(self._save_bookmarks)

    def _save_bookmarks(self) -> None:
        if bookmarks := dict(self._surroundings.bookmarks):
            with suppress(SpoolFull):
                self._spool.set_notes(bookmarks)

    async def _apply(self, wanted: list[Wiring]) -> None:
        by_key = {(wiring.site, wiring.device_id): wiring for wiring in wanted}
        changed = {k: r for k, r in self._running.items() if r.driver.wiring != by_key.get(k)}
        await asyncio.gather(*map(self._retire, changed))
        for key, wiring in by_key.items():
            if key not in self._running:
                health = changed[key].reporter.health if key in changed else DeviceHealth(*key)
                self._running[key] = self._launch(wiring, health)
        await self._schedule.start_added()

    def _launch(self, wiring: Wiring, health: DeviceHealth) -> _Running:
        numbers = self._spool.numbers(wiring.site, list(wiring.points))
        health.fresh_for = {name: point.fresh_for for name, point in wiring.points.items()}
        reporter = Reporter(self._intake, health, numbers, wiring.named_point)
        driver = driver_for(wiring, self._surroundings, reporter)
        groups: dict[int, list[str]] = {}
        for point_id in wiring.points if wiring.device.polled else ():
            groups.setdefault(wiring.poll_interval(point_id), []).append(point_id)
        polls = {every: Poll(driver, reporter, tuple(points)) for every, points in groups.items()}
        for every, poll in polls.items():
            self._schedule.add(every, poll)
        return _Running(driver, reporter, polls, asyncio.create_task(driver.run()))

    async def _retire(self, key: tuple[str, str]) -> None:
        running = self._running.pop(key)
        for every, poll in running.polls.items():
            await self._schedule.remove(every, poll)
        running.task.cancel()
        await asyncio.wait([running.task])
        await running.driver.close()
