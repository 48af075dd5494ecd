"""Listening to a broker. A message is acknowledged only after the spool has its readings."""

import asyncio
import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, partial
from itertools import islice

from paho.mqtt.client import MQTTMessage, topic_matches_sub

from collector.drivers.base import Driver, DriverReport, LinkError, Surroundings
from collector.drivers.link_errors import plain_words
from collector.drivers.mqtt import payloads
from collector.drivers.mqtt.connection import Connection, VersionRefused
from collector.drivers.mqtt.listener import Listener
from collector.drivers.mqtt.losses import LossWatch
from collector.drivers.mqtt.offers import offers_in
from collector.drivers.mqtt.payloads import ABSENT, Malformed
from collector.drivers.probing import Inquiry, Offer, Sighting, Survey
from collector.health import Observation, clock_fault
from collector.wiring import Wiring
from monitoring_plans.clock import now
from monitoring_plans.messages import (
    CommandOrPage,
    Message,
    msg,
)
from monitoring_plans.protocols.mqtt import MqttDevice, check_topic

_RETRY_SECONDS = (0.2, 0.5, 1, 2, 5)
_MOST_FIELDS_SHOWN = 300
_NO_LISTING = CommandOrPage(
    command=msg(
        "The broker answers, but does not let all its topics be listed. "
        "Give the start of yours, as in --within 'plant/#'."
    ),
    page=msg(
        "The broker answers, but does not let all its topics be listed. "
        "Type the start of yours in the box above, such as plant/#, and listen again."
    ),
)


class MqttDriver(Driver):
    def __init__(self, wiring: Wiring, surroundings: Surroundings, report: DriverReport) -> None:
        super().__init__(wiring, surroundings, report)
        assert isinstance(wiring.device, MqttDevice)
        self._device = wiring.device
        self._by_filter: dict[str, list[str]] = {}
        for name, point in wiring.points.items():
            self._by_filter.setdefault(point.read.topic, []).append(name)
        reads = (point.read for point in wiring.points.values())
        self._wildcards = list(dict.fromkeys(read.topic for read in reads if read.has_wildcard))
        self._points_on = lru_cache(maxsize=50_000)(self._match)
        self._listeners = {name: Listener(name, wiring, report) for name in wiring.points}
        self._failures = 0
        owner = f"{surroundings.identity}/{wiring.site}/{wiring.device_id}"
        # MQTT 3.1.1 brokers need accept only 23 letters and digits.
        own_session = f"cm{hashlib.sha256(owner.encode()).hexdigest()[:20]}"
        self._session = self._device.client_id or own_session
        self._losses = LossWatch(wiring, surroundings, report, self._session)
        self._connection: Connection | None = None
        """The latest that was tried."""

    async def run(self) -> None:
        looking = asyncio.create_task(self._look_for_losses())
        try:
            while True:
                try:
                    await self._listen(
                        self._session, self._receive, self._connected, list(self._by_filter)
                    )
                except Exception as error:  # Whatever it was, the link is tried again for ever.
                    self.report.link_failed(plain_words(error))
                await asyncio.sleep(_RETRY_SECONDS[min(self._failures, len(_RETRY_SECONDS) - 1)])
                self._failures += 1
        finally:
            looking.cancel()
            self._losses.look()

    async def _look_for_losses(self) -> None:
        while True:
            await asyncio.sleep(1)
            self._losses.look()

    def _connected(self, connection: Connection) -> None:
        self._failures = 0
        self.report.link_works()
        self._losses.subscribed(connection)
        for topic, refusal in connection.refused_topics.items():
            for name in self._by_filter[topic]:
                self.report.point_failed(name, refusal)

    async def _listen(
        self,
        session: str | None,
        receive: Callable[[Connection, MQTTMessage], None],
        on_ready: Callable[[Connection], None],
        topics: list[str],
    ) -> None:
        versions = [self._device.version] if self._device.version else ["5", "3.1.1"]
        for version in versions:
            self._connection = Connection(self._device, version, session, topics, receive)
            with suppress(*[VersionRefused] * (version != versions[-1])):
                await self._connection.serve(self.surroundings.certificates, on_ready)

    def _match(self, topic: str) -> list[str]:
        wild = (f for f in self._wildcards if topic_matches_sub(f, topic))
        return [name for found in (topic, *wild) for name in self._by_filter.get(found, ())]

    def _receive(self, connection: Connection, message: MQTTMessage) -> None:
        found = self._observations(connection, message)
        self._losses.received(connection, None if message.retain else message.qos, found)
        self.report.deliver(
            found, partial(connection.acknowledge, message.mid) if message.qos else None
        )

    def _observations(self, connection: Connection, message: MQTTMessage) -> list[Observation]:
        names, found = self._points_on(message.topic), []
        if message.retain:
            # Some brokers flag a session's queue as retained too. Only its own time can place it.
            names = [name for name in names if self.wiring.points[name].read.time]
        try:
            document = payloads.parse(message.payload)
        except Malformed as error:
            for name in names:
                self._listeners[name].fail(error.message)
            return []
        for name in names:
            found += self._listeners[name].observe(document, connection.resumed_at)
        return found

    async def probe(self, inquiry: Inquiry) -> Survey:
        """In a session of its own, so that a running collector loses nothing."""
        silence = msg("nothing came for it in {seconds:g} s", seconds=inquiry.wait_seconds)
        sightings = {name: Sighting(name, error=silence) for name in self.wiring.points}
        survey = Survey(list(sightings.values()))
        offers: dict[str, Offer] = {}
        # Without points, it shows what the broker carries.
        topics = list(self._by_filter) or [check_topic(inquiry.within or "#")]

        def receive(connection: Connection, message: MQTTMessage) -> None:
            if message.qos:
                connection.acknowledge(message.mid)
            if inquiry.browse:
                _list_fields(message, survey.offered)
                self._list_numbers(message, offers)
            for name in self._points_on(message.topic):
                self._sight(sightings[name], message)
            heard_all = all(sighting.error != silence for sighting in survey.sightings)
            if sightings and heard_all and not inquiry.thorough and not deadline.expired():
                deadline.reschedule(0)

        def on_ready(connection: Connection) -> None:
            if connection.refused_topics:
                raise LinkError(next(iter(connection.refused_topics.values())))
            if deadline.when() is None:
                deadline.reschedule(asyncio.get_running_loop().time() + inquiry.wait_seconds)

        try:
            # The wait begins with the subscription, as a second version may have to be tried.
            async with asyncio.timeout(None) as deadline:
                await self._listen(None, receive, on_ready, topics)
        except TimeoutError:
            if not deadline.expired():
                raise
        except LinkError:
            # A broker may deny # with a refusal, with silence, or by hanging up.
            is_accepted = self._connection and self._connection.is_accepted
            if sightings or inquiry.within or offers or not is_accepted:
                raise
            survey.warning = _NO_LISTING
        survey.offers = list(offers.values())
        return survey

    def _list_numbers(self, message: MQTTMessage, offers: dict[str, Offer]) -> None:
        with suppress(Malformed):
            if len(offers) < _MOST_FIELDS_SHOWN:
                found = offers_in(message.topic, payloads.parse(message.payload), self.wiring.zone)
                for offer in islice(found, _MOST_FIELDS_SHOWN - len(offers)):
                    offers[str(offer.label)] = offer

    def _sight(self, sighting: Sighting, message: MQTTMessage) -> None:
        read = self.wiring.points[sighting.point].read
        try:
            for value, stamp in payloads.entries(payloads.parse(message.payload), read):
                if value is not ABSENT:
                    sighting.raw = payloads.shown(value)
                    if message.retain:
                        sighting.raw = msg("{value} (retained)", value=sighting.raw)
                    sighting.value, sighting.error = (
                        payloads.number(value, read.decimal_comma),
                        None,
                    )
                    if read.time:
                        time = payloads.instant(stamp, self.wiring.zone)
                        sighting.error = clock_fault(time, now())
        except Malformed as error:
            sighting.error = error.message


def _list_fields(message: MQTTMessage, offered: dict[str, Message | str]) -> None:
    try:
        fields = dict(payloads.fields(payloads.parse(message.payload)))
    except Malformed:
        fields = {"": repr(message.payload[:60])}
    for path, shown in fields.items():
        if len(offered) < _MOST_FIELDS_SHOWN:
            offered[f"{message.topic}: {path}".removesuffix(": ")] = shown
