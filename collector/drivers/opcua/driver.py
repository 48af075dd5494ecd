"""Polling an OPC UA server, subscribing to it, and filling an outage from its history."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime

from asyncua import Client, Node, ua
from asyncua.ua.uaerrors import UaStatusCodeError

from collector.drivers.base import Driver, DriverReport, Surroundings
from collector.drivers.link_errors import plain_words
from collector.drivers.opcua.backfill import Backfill
from collector.drivers.opcua.browsing import browse
from collector.drivers.opcua.entries import LastEntries
from collector.drivers.opcua.limits import NODES_PER_READ, RequestLimit
from collector.drivers.opcua.session import end_session, in_words, open_session
from collector.drivers.opcua.subscription import Subscription
from collector.drivers.opcua.values import is_entry, observe
from collector.drivers.probing import Inquiry, Sighting, Survey
from collector.health import Observation
from collector.wiring import Wiring
from monitoring_plans.clock import now
from monitoring_plans.messages import msg, sentences
from monitoring_plans.protocols.opcua import OpcUaDevice
from monitoring_plans.times import SECOND, Instant, to_instant

_TOLERATED_SKEW = SECOND // 2
_CLOCK_TICK_SECONDS = 0.03


class OpcUaDriver(Driver):
    """In either mode the nodes are read each interval, as only that proves a steady value alive."""

    def __init__(self, wiring: Wiring, surroundings: Surroundings, report: DriverReport) -> None:
        super().__init__(wiring, surroundings, report)
        assert isinstance(wiring.device, OpcUaDevice)
        self._device = wiring.device
        self._lock = asyncio.Lock()
        self._client: Client | None = None
        self._nodes: dict[str, Node] = {}
        self._read_limit = RequestLimit(NODES_PER_READ)
        self._bookmark = f"opcua/{wiring.site}/{wiring.device_id}"
        self._entries_bookmark = f"opcua-entries/{wiring.site}/{wiring.device_id}"
        saved = surroundings.bookmark(self._bookmark)
        self._last_read = int(saved) if saved else None
        saved = surroundings.bookmark(self._entries_bookmark)
        self._entries = LastEntries(wiring, report, saved, self._last_read)
        self._subscription = Subscription(wiring, report, self._entries)
        self._backfill = Backfill(wiring, report, self._entries, self._device.history.length)
        self._filling: asyncio.Task[None] | None = None

    async def poll(self, points: tuple[str, ...]) -> None:
        async with self._lock:
            was_connected = self._client is not None
            try:
                await self._poll(points)
            except Exception as error:
                if not was_connected:
                    raise
                # The session may have died long ago, and the server be well again.
                self.report.link_failed(plain_words(error))
                await self._poll(points)

    async def run(self) -> None:
        """Entries also come between polls, which may be a day apart."""
        try:
            while True:
                await asyncio.sleep(1)
                self._bookmark_progress()
        finally:
            self._bookmark_progress()

    def _bookmark_progress(self) -> None:
        if self._last_read:
            self.surroundings.bookmarks |= {
                self._bookmark: str(self._backfill.oldest or self._last_read),
                self._entries_bookmark: self._entries.bookmark(self._backfill.entries_before),
            }

    async def _poll(self, points: tuple[str, ...]) -> None:
        try:
            is_new = self._client is None
            client = await self._connect()
            if is_new:
                await self._catch_up_on_entries(client)
            asked = now()
            if is_new:
                self._note_unwatched(asked)
            found = await self._read(client, points)
            self.report.deliver(self._news(found, asked))
            if is_new:
                await self._begin(client, asked)
            # Not the present time: what changed since the request is for the history to tell.
            self._last_read = asked
        except Exception as error:
            await self.close()
            raise in_words(error) from None

    async def close(self) -> None:
        client, self._client = self._client, None
        if self._filling:
            self._filling.cancel()
        self._subscription.stop()
        self._subscription = Subscription(self.wiring, self.report, self._entries)
        if client:
            await end_session(client)

    async def _connect(self) -> Client:
        if self._client is None:
            self._client = await open_session(self._device, self.surroundings.certificates)
            self._nodes = {}
            await self._read_limit.learn(self._client)
        # A server that is still starting may not have all of its namespaces yet.
        if len(self._nodes) < len(self.wiring.points):
            namespaces = await self._client.get_namespace_array()
            for name, point in self.wiring.points.items():
                index = point.read.namespace
                if isinstance(index, int) or index in namespaces:
                    index = index if isinstance(index, int) else namespaces.index(index)
                    node_id = f"ns={index};{point.read.identifier}"
                    self._nodes[name] = self._client.get_node(node_id)
        return self._client

    async def _read(self, client: Client, points: tuple[str, ...]) -> dict[str, ua.DataValue]:
        known = [name for name in points if name in self._nodes]
        for name in set(points) - set(known):
            namespace = self.wiring.points[name].read.namespace
            self.report.point_failed(
                name, msg("the server has no namespace {namespace}", namespace=namespace)
            )

        async def read(batch: Sequence[Node]) -> list[ua.DataValue]:
            asked = now()
            async with asyncio.timeout(self._device.timeout.seconds):
                answers = await client.read_attributes(batch)
            if answers and batch[0] is clock:
                self._compare_clocks(answers[0], asked)
            return answers

        clock = client.get_node(ua.ObjectIds.Server_ServerStatus_CurrentTime)
        values = await self._read_limit.in_batches(
            [clock, *map(self._nodes.__getitem__, known)], read
        )
        return dict(zip(known, values[1:], strict=True))

    def _compare_clocks(self, clock: ua.DataValue, asked: Instant) -> None:
        """The server's stamps and ours must fall in one order, or a counter would seem to fall."""
        if clock.Value and isinstance(clock.Value.Value, datetime):
            shown = to_instant(clock.Value.Value)
            # Some servers move their clock's node only once a second.
            is_right = asked - SECOND - _TOLERATED_SKEW <= shown <= now() + _TOLERATED_SKEW
            self._backfill.skew = self._subscription.skew = 0 if is_right else asked - shown

    def _news(self, found: dict[str, ua.DataValue], asked: Instant) -> list[Observation]:
        news = []
        for name, data in found.items():
            if is_entry(self.wiring.points[name]):
                news.append(self._entries.observe(name, data))
            elif self._subscription.adds(seen := observe(name, asked, data)):
                news.append(seen)
        return news

    async def _catch_up_on_entries(self, client: Client) -> None:
        """Their history comes before their present values, since each is judged by the last."""
        names = tuple(name for name, point in self.wiring.points.items() if is_entry(point))
        if not names:
            return
        with suppress(UaStatusCodeError):
            start = await client.get_node(ua.ObjectIds.Server_ServerStatus_StartTime).read_value()
            self._entries.server_start = to_instant(start) if isinstance(start, datetime) else 0
        first = await self._read(client, names)
        await asyncio.sleep(_CLOCK_TICK_SECONDS)
        self._entries.stamped_by_reads = {
            name
            for name, data in (await self._read(client, names)).items()
            if data.Value == first[name].Value
            and data.SourceTimestamp != first[name].SourceTimestamp
        }
        self._backfill.note_outage(names, self._last_read, now())
        await self._backfill.try_once(self._nodes, names)

    def _note_unwatched(self, start: Instant) -> None:
        """Until the subscription stands, only the history has each entry. It goes on from the
        entry that is the last when this is first called."""
        if self._device.mode == "subscribe":
            self._backfill.note_outage(self._entries.last, start, now())

    async def _begin(self, client: Client, first_read: Instant) -> None:
        if self._device.mode == "subscribe":
            self._note_unwatched(first_read)
            refusal = await self._subscription.start(client, self._nodes)
            self._note_unwatched(first_read)
            if refusal:
                self.report.warn("not-subscribed", *refusal)
            else:
                self.report.withdraw("not-subscribed")
        others = (name for name, point in self.wiring.points.items() if not is_entry(point))
        self._backfill.note_outage(others, self._last_read, first_read)
        self._filling = asyncio.create_task(self._backfill.run(self._nodes))

    async def probe(self, inquiry: Inquiry) -> Survey:
        try:
            client = await self._connect()
            found = await self._read(client, tuple(self.wiring.points))
            subscribes = self._device.mode == "subscribe"
            refusal = subscribes and await self._subscription.start(client, self._nodes)
        except UaStatusCodeError as error:
            raise in_words(error) from None
        sightings = [
            Sighting(name, error=msg("the server has no such namespace"))
            for name in self.wiring.points
        ]
        for sighting in sightings:
            if data := found.get(sighting.point):
                seen = observe(sighting.point, 0, data)
                sighting.raw = (
                    f"{data.Value.VariantType.name} {data.Value.Value!r:.40}" if data.Value else ""
                )
                sighting.value, sighting.error = None if seen.error else seen.value, seen.error
        survey = Survey(sightings, warning=sentences(*refusal) if refusal else None)
        # A user may have the right to read, and not to browse.
        with suppress(UaStatusCodeError):
            if inquiry.browse:
                await browse(client, inquiry.within, survey)
        return survey
