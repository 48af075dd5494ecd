"""Polling an OPC UA server, subscribing to it, and filling an outage from its history."""

import asyncio
from datetime import datetime
from typing import Any

from asyncua import Client, Node, ua
from asyncua.ua.uaerrors import UaStatusCodeError

from collector.drivers.base import (
    Driver,
    LinkError,
    Report,
    Sighting,
    Surroundings,
    Survey,
    Wiring,
)
from collector.drivers.opcua.browsing import browse
from collector.drivers.opcua.history import pages
from collector.drivers.opcua.session import end_session, open_session
from collector.drivers.opcua.values import observe, own_time
from collector.health import Observation, now
from monitoring_plans.protocols.opcua import OpcUaDevice
from monitoring_plans.times import SECOND, Instant, to_instant

NODES_AT_ONCE = 500
_QUEUE_SIZE = 1000
_SILENT_POLLS = 3
_TOLERATED_SKEW = SECOND


class OpcUaDriver(Driver):
    """In either mode the nodes are read each interval, as only that proves a steady value alive."""

    def __init__(self, wiring: Wiring, surroundings: Surroundings, report: Report) -> None:
        super().__init__(wiring, surroundings, report)
        assert isinstance(wiring.device, OpcUaDevice)
        self._device = wiring.device
        self._lock = asyncio.Lock()
        self._client: Client | None = None
        self._nodes: dict[str, Node] = {}
        self._subscribed: dict[ua.NodeId, list[str]] = {}
        self._notified: dict[str, Observation] = {}
        self._unheard: dict[str, int] = {}
        self._skew = 0
        self._bookmark = f"opcua/{wiring.site}/{wiring.device_id}"
        saved = surroundings.bookmarks.get(self._bookmark) or surroundings.saved(self._bookmark)
        self._last_read = int(saved) if saved else None
        self._outages: list[tuple[Instant, Instant]] = []
        self._filling: asyncio.Task[None] | None = None

    async def poll(self, points: tuple[str, ...]) -> None:
        async with self._lock:
            try:
                is_new = self._client is None
                await self._connect()
                found = await self._read(points)
                if is_new:
                    await self._begin()
                self.report.deliver(self._news(found))
            except UaStatusCodeError as error:
                await self.close()
                raise LinkError(f"the server says {type(error).__name__}") from None
            except Exception:
                await self.close()
                raise
            self._last_read = now()
            resume_from = self._outages[0][0] if self._outages else self._last_read
            self.surroundings.bookmarks[self._bookmark] = str(resume_from)

    async def close(self) -> None:
        client, self._client = self._client, None
        if self._filling:
            self._filling.cancel()
        for state in (self._subscribed, self._notified, self._unheard):
            state.clear()
        if client:
            await end_session(client)

    async def _connect(self) -> Client:
        if self._client is None:
            self._client = await open_session(self._device, self.surroundings.certificates)
            namespaces = await self._client.get_namespace_array()
            self._nodes = {}
            for name, point in self.wiring.points.items():
                index = point.read.namespace
                if isinstance(index, int) or index in namespaces:
                    index = index if isinstance(index, int) else namespaces.index(index)
                    self._nodes[name] = self._client.get_node(f"ns={index};{point.read.identifier}")
        return self._client

    async def _read(self, points: tuple[str, ...]) -> dict[str, ua.DataValue]:
        assert self._client
        known = [name for name in points if name in self._nodes]
        for name in set(points) - set(known):
            namespace = self.wiring.points[name].read.namespace
            self.report.point_failed(name, f"the server has no namespace {namespace}")
        clock = self._client.get_node(ua.ObjectIds.Server_ServerStatus_CurrentTime)
        nodes = [*(self._nodes[name] for name in known), clock]
        values: list[ua.DataValue] = []
        for first in range(0, len(nodes), NODES_AT_ONCE):
            async with asyncio.timeout(self._device.timeout.seconds):
                values += await self._client.read_attributes(nodes[first : first + NODES_AT_ONCE])
        server_time = values.pop().Value
        if server_time and isinstance(server_time.Value, datetime):
            # The server's stamps and ours must fall in one order, or a counter would seem to fall.
            skew = now() - to_instant(server_time.Value)
            self._skew = skew if abs(skew) > 2 * _TOLERATED_SKEW else 0
        return dict(zip(known, values, strict=True))

    def _news(self, found: dict[str, ua.DataValue]) -> list[Observation]:
        """The values read, except where a notification has just brought one."""
        stamp, news = now(), []
        for name, data in found.items():
            point = self.wiring.points[name]
            seen = observe(name, stamp, data)
            if point.repeats_times or point.kind == "amount":
                # Reading an entry again must not make a second one.
                seen = self._at_own_time(name, data, 0)
            elif self._nodes[name].nodeid in self._subscribed and not self._needs_repeating(seen):
                continue
            news.append(seen)
        return news

    def _at_own_time(self, name: str, data: ua.DataValue, skew: int) -> Observation:
        time = own_time(data)
        if time is None:
            return Observation.bad(name, now(), "the value has no timestamp")
        return observe(name, time + skew, data)

    def _needs_repeating(self, seen: Observation) -> bool:
        """Also the watchdog: a change that no notification told of shows a silent subscription."""
        last = self._notified.get(seen.point)
        if last and seen.time - last.time < self.wiring.points[seen.point].spacing.length // 2:
            return False
        if last is None or (not seen.error and seen.value != last.value):
            self._unheard[seen.point] = self._unheard.get(seen.point, 0) + 1
            if self._unheard[seen.point] > _SILENT_POLLS:
                raise LinkError("the subscription went silent, so the session is being rebuilt")
        return True

    async def _begin(self) -> None:
        if self._device.mode == "subscribe":
            await self._subscribe()
        if self._last_read and self._device.history.length:
            self._outages.append((max(self._last_read, now() - self._device.history.length), now()))
            self._filling = asyncio.create_task(self._fill_outages())

    async def _subscribe(self) -> None:
        assert self._client
        period_ms = min(min(p.spacing.seconds for p in self.wiring.points.values()) * 500, 1000)
        subscription = await self._client.create_subscription(period_ms, self)
        for name, node in self._nodes.items():
            self._subscribed.setdefault(node.nodeid, []).append(name)
        nodes = [self._client.get_node(node_id) for node_id in self._subscribed]
        for first in range(0, len(nodes), NODES_AT_ONCE):
            batch = nodes[first : first + NODES_AT_ONCE]
            results = await subscription.subscribe_data_change(batch, queuesize=_QUEUE_SIZE)
            assert isinstance(results, list)
            for node, result in zip(batch, results, strict=True):
                # A refusal comes back as a status code. The node is then only polled.
                for name in (
                    self._subscribed.pop(node.nodeid) if isinstance(result, ua.StatusCode) else ()
                ):
                    self.report.point_failed(name, f"the server refuses to subscribe: {result}")

    def datachange_notification(self, node: Node, value: Any, notification: Any) -> None:
        data = notification.monitored_item.Value
        for name in self._subscribed.get(node.nodeid, ()):
            point = self.wiring.points[name]
            is_entry = point.repeats_times or point.kind == "amount"
            seen = self._at_own_time(name, data, 0 if is_entry else self._skew)
            # The first notification carries the time of a change that may be long past.
            if not is_entry and (
                name not in self._notified or not own_time(data) or seen.time > now()
            ):
                seen = observe(name, now(), data)
            self._notified[name], self._unheard[name] = seen, 0
            self.report.deliver([seen])

    def status_change_notification(self, status: Any) -> None:
        """The next poll finds out whether the session still works."""

    async def _fill_outages(self) -> None:
        try:
            while self._outages:
                start, end = self._outages[0]
                for name, node in self._nodes.items():
                    point = self.wiring.points[name]
                    skew = 0 if point.repeats_times or point.kind == "amount" else self._skew
                    async for page in pages(node, start - skew, end - skew):
                        await self._keep(
                            [observe(name, t + skew, data) for t, data in page.items()]
                        )
                del self._outages[0]
        except Exception as error:  # The outage stays listed, and the next session tries again.
            self.report.link_failed(f"the history could not be read: {type(error).__name__}")

    async def _keep(self, page: list[Observation]) -> None:
        loop, kept = asyncio.get_running_loop(), asyncio.Event()
        self.report.deliver(page, lambda: loop.call_soon_threadsafe(kept.set))
        await kept.wait()

    async def probe(self, thorough: bool, wait_seconds: float) -> Survey:
        try:
            client = await self._connect()
        except UaStatusCodeError as error:
            raise LinkError(f"the server says {type(error).__name__}") from None
        found = await self._read(tuple(self.wiring.points))
        sightings = [
            Sighting(name, error="the server has no such namespace") for name in self.wiring.points
        ]
        for sighting in sightings:
            if data := found.get(sighting.point):
                seen = observe(sighting.point, 0, data)
                sighting.raw = (
                    f"{data.Value.VariantType.name} {data.Value.Value!r:.40}" if data.Value else ""
                )
                sighting.value, sighting.error = None if seen.error else seen.value, seen.error
        return Survey(sightings, await browse(client))
