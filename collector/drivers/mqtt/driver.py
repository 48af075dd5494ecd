"""Listening to a broker. A message is acknowledged only after the spool has its readings."""

import asyncio
import hashlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any

from paho.mqtt.client import MQTTMessage, topic_matches_sub

from collector.drivers.base import (
    Driver,
    Report,
    Sighting,
    Surroundings,
    Survey,
    Wiring,
    plain_words,
)
from collector.drivers.mqtt import payloads
from collector.drivers.mqtt.connection import Connection, VersionRefused
from collector.drivers.mqtt.payloads import ABSENT, Malformed
from collector.health import Observation, now
from monitoring_plans.protocols.mqtt import MqttDevice
from monitoring_plans.readings import Quality
from monitoring_plans.times import DAY, MINUTE, Instant

EARLIEST_PLAUSIBLE: Instant = 11_323 * DAY
"""2001: a device without a time source starts at 1970 or at 2000."""
FURTHEST_AHEAD = 5 * MINUTE
_SILENT_INTERVALS = 10
_RETRY_SECONDS = (0.2, 0.5, 1, 2, 5)
_MOST_FIELDS_SHOWN = 300


class MqttDriver(Driver):
    def __init__(self, wiring: Wiring, surroundings: Surroundings, report: Report) -> None:
        super().__init__(wiring, surroundings, report)
        assert isinstance(wiring.device, MqttDevice)
        self._device = wiring.device
        self._by_filter: dict[str, list[str]] = {}
        for name, point in wiring.points.items():
            self._by_filter.setdefault(point.read.topic, []).append(name)
        self._points_on = lru_cache(maxsize=50_000)(self._match)
        self._last: dict[str, Observation] = {}
        self._failures = 0

    async def run(self) -> None:
        owner = f"{self.surroundings.identity}/{self.wiring.site}/{self.wiring.device_id}"
        # MQTT 3.1.1 brokers need accept only 23 letters and digits.
        session = self._device.client_id or f"cm{hashlib.sha256(owner.encode()).hexdigest()[:20]}"
        while True:
            try:
                await self._listen(session, self._receive, self._connected)
            except Exception as error:  # Whatever it was, the link is tried again for ever.
                self.report.link_failed(plain_words(error))
            await asyncio.sleep(_RETRY_SECONDS[min(self._failures, len(_RETRY_SECONDS) - 1)])
            self._failures += 1

    def _connected(self) -> None:
        self._failures = 0
        self.report.link_works()

    async def _listen(
        self,
        session: str | None,
        receive: Callable[[Connection, MQTTMessage], None],
        on_ready: Callable[[], None],
    ) -> None:
        versions = [self._device.version] if self._device.version else ["5", "3.1.1"]
        # Only a probe has no points, and it then shows what the broker carries.
        topics = list(self._by_filter) or ["#"]
        for version in versions:
            connection = Connection(self._device, version, session, topics, receive)
            with suppress(*[VersionRefused] * (version != versions[-1])):
                await connection.serve(self.surroundings.certificates, on_ready)

    def _match(self, topic: str) -> list[str]:
        wild = (
            f for f in self._by_filter if ("+" in f or "#" in f) and topic_matches_sub(f, topic)
        )
        return [name for found in (topic, *wild) for name in self._by_filter.get(found, ())]

    def _receive(self, connection: Connection, message: MQTTMessage) -> None:
        # A retained message is the broker's memory of an old one.
        found = [] if message.retain else list(self._observations(message))
        self.report.deliver(
            found, partial(connection.acknowledge, message) if message.qos else None
        )

    def _observations(self, message: MQTTMessage) -> Iterator[Observation]:
        names = self._points_on(message.topic)
        try:
            document = payloads.parse(message.payload)
        except Malformed as error:
            for name in names:
                self.report.point_failed(name, str(error))
            return
        for name in names:
            read = self.wiring.points[name].read
            try:
                for value, stamp in payloads.entries(document, read):
                    if seen := self._observe(name, value, stamp):
                        yield seen
            except Malformed as error:
                self.report.point_failed(name, str(error))

    def _observe(self, name: str, value: Any, stamp: Any) -> Observation | None:
        point, arrival = self.wiring.points[name], now()
        last = self._last.get(name)
        if value is ABSENT and not (last and point.read.changes_only):
            if last is None:
                self.report.point_failed(name, f"no message has had the field {point.read.value}")
            return None
        try:
            time = payloads.instant(stamp, self.wiring.zone) if point.read.time else arrival
            if last and not point.read.time:
                # Messages that arrive within one tick of the clock are still separate readings.
                time = max(time, last.time + 1) if last.time - time < MINUTE else time
            if last and value is ABSENT:
                since, every = time - last.time, point.spacing.length
                if not every / 2 <= since <= _SILENT_INTERVALS * every:
                    return None
                value = last.value
            seen = Observation(name, time, payloads.number(value))
        except Malformed as error:
            self.report.point_failed(name, str(error))
            return None
        if not EARLIEST_PLAUSIBLE <= time <= arrival + FURTHEST_AHEAD:
            side = "is not set" if time < EARLIEST_PLAUSIBLE else "is in the future"
            return Observation(
                name, arrival, seen.value, Quality.BAD_CLOCK, f"the device's clock {side}"
            )
        self._last[name] = seen
        return seen

    async def probe(self, thorough: bool, wait_seconds: float) -> Survey:
        """In a session of its own, so that a running collector loses nothing."""
        silence = f"nothing came for it in {wait_seconds:g} s"
        sightings = {name: Sighting(name, error=silence) for name in self.wiring.points}
        survey = Survey(list(sightings.values()))

        def receive(connection: Connection, message: MQTTMessage) -> None:
            connection.acknowledge(message)
            _list_fields(message, survey.offered)
            for name in self._points_on(message.topic):
                self._sight(sightings[name], message)
            if sightings and all(sighting.error != silence for sighting in survey.sightings):
                deadline.reschedule(0)

        was_ready = asyncio.Event()
        with suppress(TimeoutError):
            async with asyncio.timeout(wait_seconds) as deadline:
                await self._listen(None, receive, was_ready.set)
        if not was_ready.is_set() and not survey.offered:
            raise TimeoutError
        return survey

    def _sight(self, sighting: Sighting, message: MQTTMessage) -> None:
        read = self.wiring.points[sighting.point].read
        try:
            for value, stamp in payloads.entries(payloads.parse(message.payload), read):
                if value is not ABSENT:
                    sighting.raw = f"{value!r:.40}{' (retained)' * message.retain}"
                    sighting.value, sighting.error = payloads.number(value), ""
                    if read.time:
                        payloads.instant(stamp, self.wiring.zone)
        except Malformed as error:
            sighting.error = str(error)


def _list_fields(message: MQTTMessage, offered: dict[str, str]) -> None:
    try:
        fields = dict(payloads.fields(payloads.parse(message.payload)))
    except Malformed:
        fields = {"": repr(message.payload[:60])}
    for path, shown in fields.items():
        if len(offered) < _MOST_FIELDS_SHOWN:
            offered[f"{message.topic}: {path}".removesuffix(": ")] = shown
