"""Filling outages from a server's history. An outage is tried until it is filled or too old."""

import asyncio
from collections import deque
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from asyncua import Node
from asyncua.ua.uaerrors import BadUserAccessDenied

from collector.drivers.base import DriverReport
from collector.drivers.link_errors import plain_words
from collector.drivers.opcua.entries import LastEntries, NodeEntry
from collector.drivers.opcua.history import pages
from collector.drivers.opcua.session import in_words
from collector.drivers.opcua.values import is_entry, observe
from collector.health import Observation
from collector.wiring import Wiring
from monitoring_plans.clock import now
from monitoring_plans.messages import Message, msg
from monitoring_plans.times import Instant

_RETRY_SECONDS = (1, 2, 5, 15, 60)


@dataclass
class _Outage:
    """What is left of it, by the collector's clock."""

    start: Instant
    end: Instant
    entry_before: NodeEntry | None


class Backfill:
    def __init__(
        self, wiring: Wiring, report: DriverReport, entries: LastEntries, depth: int
    ) -> None:
        self._wiring, self._report, self._entries, self._depth = wiring, report, entries, depth
        self._outages: dict[str, deque[_Outage]] = {}
        self.skew = 0

    @property
    def oldest(self) -> Instant | None:
        return min((own[0].start for own in self._outages.values()), default=None)

    @property
    def entries_before(self) -> dict[str, NodeEntry | None]:
        return {name: own[0].entry_before for name, own in self._outages.items()}

    def note_outage(self, names: Iterable[str], start: Instant | None, end: Instant) -> None:
        if start is None or not self._depth:
            return
        for name in names:
            own = self._outages.setdefault(name, deque())
            if own and own[-1].end >= start:
                own[-1].end = end
            else:
                own.append(
                    _Outage(max(start, end - self._depth), end, self._entries.last.get(name))
                )

    async def run(self, nodes: Mapping[str, Node]) -> None:
        """Until all is filled. `nodes` may grow meanwhile."""
        pauses = iter(_RETRY_SECONDS)
        await self.try_once(nodes, list(self._outages))
        while self._outages:
            await asyncio.sleep(next(pauses, _RETRY_SECONDS[-1]))
            await self.try_once(nodes, list(self._outages))
        self._report.withdraw("history-waiting")

    async def try_once(self, nodes: Mapping[str, Node], names: Iterable[str]) -> None:
        """One node's failure does not hold up the others."""
        failed: dict[str, Message] = {}
        for name in names:
            outages = self._outages.get(name, deque())
            try:
                while outages and name in nodes:
                    await self._fill(name, nodes[name], outages[0])
                    outages.popleft()
            except Exception as error:  # Whatever it was, the server may yet answer.
                failed[name] = plain_words(in_words(error))
                if isinstance(error, BadUserAccessDenied):
                    self._give_up(name, msg("the user may not read it"), len(outages))
                elif isinstance(error, TimeoutError | ConnectionError):
                    break
            finally:
                if old := sum(outage.end < now() - self._depth for outage in outages):
                    self._give_up(name, failed.get(name, msg("no answer in time")), old)
                if not outages:
                    self._outages.pop(name, None)
        if waiting := [name for name in failed if name in self._outages]:
            cure = msg("It is asked for again until it comes. Check the server's load and its log.")
            self._report.warn("history-waiting", self._unread(waiting, failed[waiting[0]]), cure)

    def _give_up(self, name: str, cause: Message, count: int) -> None:
        cure = msg("It is no longer asked for. Import that time from an export of the server.")
        self._report.warn("history-lost", self._unread([name], cause), cure)
        for _ in range(count):
            self._outages[name].popleft()

    def _unread(self, names: list[str], cause: Message) -> Message:
        outage = self._outages[names[0]][0]
        return msg(
            "The server's history of {points} from {start} to {end} could not be read: {cause}.",
            points=self._wiring.named_points(names),
            start=self._wiring.local_time(outage.start),
            end=self._wiring.local_time(outage.end),
            cause=cause,
        )

    async def _fill(self, name: str, node: Node, outage: _Outage) -> None:
        skew = self.skew
        if is_entry(self._wiring.points[name]):
            # An amount that was written in the outage may bear the time at which it began.
            start = outage.start - skew - 2 * self._wiring.interval(name)
            async for page in pages(node, start, outage.end - skew):
                found, last = self._entries.replay(name, outage.entry_before, page.values())
                await self._keep(found)
                outage.entry_before = last
        else:
            async for page in pages(node, outage.start - skew, outage.end - skew):
                await self._keep([observe(name, time + skew, data) for time, data in page.items()])
                outage.start = max(page) + skew

    async def _keep(self, page: list[Observation]) -> None:
        loop, kept = asyncio.get_running_loop(), asyncio.Event()
        self._report.deliver(page, lambda: loop.call_soon_threadsafe(kept.set))
        await kept.wait()
