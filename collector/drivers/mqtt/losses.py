"""Signs that a broker has lost messages, or would. MQTT itself tells a subscriber of none."""

import json
from dataclasses import dataclass, field

from collector.drivers.base import STOOD_BY, DriverReport, Surroundings
from collector.drivers.mqtt.connection import SESSION_SECONDS, Connection
from collector.health import Observation
from collector.wiring import Wiring
from monitoring_plans.clock import now
from monitoring_plans.messages import Message, msg
from monitoring_plans.times import Instant

_DEFAULT_QUEUE = range(1000, 1033)
"""The length at which Mosquitto, EMQX and HiveMQ end a queue, and what they may have in flight."""

_KEEP_SESSIONS = msg(
    "Have the broker keep sessions for 30 days, and over its restarts. Mosquitto: "
    "“persistence true” and “persistent_client_expiration 30d”. EMQX: "
    "“mqtt.session_expiry_interval = 30d” and “durable_sessions.enable = true”."
)
_LENGTHEN_SESSIONS = msg(
    "Have the broker allow sessions of 30 days. Mosquitto: “persistent_client_expiration 30d”. "
    "HiveMQ: “session-expiry”. A cloud broker may have a fixed limit."
)
_LENGTHEN_QUEUE = msg(
    "Unless the sender was off, lengthen the broker's queue. Mosquitto: "
    "“max_queued_messages 1000000”. EMQX: “mqtt.max_mqueue_len = 1000000”."
)
_USE_QOS_1 = msg(
    "Have the sender publish with QoS 1, and the broker allow it. If the sender cannot, have the "
    "broker queue such messages too. Mosquitto: “queue_qos0_messages true”. EMQX: "
    "“mqtt.mqueue_store_qos0 = true”."
)


@dataclass
class _Timeline:
    """The times that one point's messages have brought."""

    longest_step: int
    newest: Instant | None
    heard_at: Instant
    """By the collector's clock, since the sender's may be wrong."""
    holes: list[tuple[Instant, Instant]] = field(default_factory=list)

    def add(self, moment: Instant, watched_until: Instant) -> None:
        """Holes are noted up to a time, and a message that comes late may still close one."""
        if self.newest is None or moment > self.newest:
            if self.newest and self.newest < watched_until:
                self.holes += self._too_long((self.newest, moment))
            self.newest = moment
        else:
            for place, (start, end) in enumerate(self.holes):
                if start < moment < end:
                    self.holes[place : place + 1] = self._too_long((start, moment), (moment, end))
                    break

    def _too_long(self, *steps: tuple[Instant, Instant]) -> list[tuple[Instant, Instant]]:
        return [(start, end) for start, end in steps if end - start > self.longest_step]


class LossWatch:
    """What it knows of the session outlasts the collector, in a bookmark."""

    def __init__(
        self, wiring: Wiring, surroundings: Surroundings, report: DriverReport, session: str
    ) -> None:
        self._wiring, self._bookmarks, self._report = wiring, surroundings.bookmarks, report
        self._key = f"mqtt/{wiring.site}/{wiring.device_id}"
        self._owner = f"{session}@{wiring.device.line}"
        owner, connected_at, newest = json.loads(surroundings.bookmark(self._key) or "[0, 0, {}]")
        # While this collector stood by, another had the session and its messages.
        is_ours = owner == self._owner and connected_at > int(surroundings.bookmark(STOOD_BY) or 0)
        self._connected_at: Instant | None = connected_at if is_ours else None
        self._timelines = {
            name: _Timeline(point.fresh_for, newest.get(name) if is_ours else None, connected_at)
            for name, point in wiring.points.items()
            if point.read.time and not (point.read.changes_only or point.by_hand)
        }
        self._connection: Connection | None = None
        self._resumed_at: Instant = 0
        self._replayed: int | None = None
        """How many messages have come since the session was resumed, until they first pause."""
        self._is_quiet = True
        self._holes_at_last_look: dict[str, list[tuple[Instant, Instant]]] = {}
        self._at_qos_0: dict[str, None] = {}

    def received(self, connection: Connection, qos: int | None, found: list[Observation]) -> None:
        """`qos` is None for a retained message, which some brokers send at QoS 0 in any case."""
        self._follow(connection)
        self._is_quiet = False
        if self._replayed is not None:
            self._replayed += 1
        for seen in found:
            if qos == 0:
                self._at_qos_0[seen.point] = None
            if not seen.error and (timeline := self._timelines.get(seen.point)):
                timeline.add(seen.time, self._resumed_at)
                timeline.heard_at = now()

    def subscribed(self, connection: Connection) -> None:
        self._follow(connection)
        for name, point in self._wiring.points.items():
            if point.read.topic in connection.topics_without_queue:
                self._at_qos_0[name] = None

    def look(self) -> None:
        """Once a second, and when the driver stops."""
        if self._connection and self._connection.is_open:
            self._connected_at = now()
            for own in self._timelines.values():
                # A sender that is silent already is not the broker's loss.
                if self._connected_at - max(own.heard_at, self._resumed_at) > own.longest_step:
                    own.newest = None
        self._look_at_queue()
        if self._at_qos_0:
            found = msg(
                "Messages for {points} come with QoS 0, so those of an outage may be lost.",
                points=self._wiring.named_points(self._at_qos_0),
            )
            self._report.warn("qos-0", found, _USE_QOS_1)
            self._at_qos_0 = {}
        if self._connected_at:
            newest = {name: own.newest for name, own in self._timelines.items() if own.newest}
            self._bookmarks[self._key] = json.dumps([self._owner, self._connected_at, newest])

    def _follow(self, connection: Connection) -> None:
        """A session's queue may come before the answer to the subscription."""
        if connection is self._connection:
            return
        self._connection, self._is_quiet = connection, False
        is_resumed = connection.resumed_at is not None
        self._resumed_at, self._replayed = (now(), 0) if is_resumed else (0, None)
        if self._connected_at and not is_resumed:
            found = msg(
                "The broker did not keep the collector's session, so what was published from "
                "{start} to {end} is lost.",
                start=self._wiring.local_time(self._connected_at),
                end=self._wiring.local_time(now()),
            )
            self._report.warn("session-lost", found, _KEEP_SESSIONS)
        self._connected_at = now()
        if (seconds := connection.session_seconds) is None or seconds >= SESSION_SECONDS:
            self._report.withdraw("session-shortened")
        else:
            found = msg(
                "The broker keeps the collector's session for only {minutes:,.0f} min. "
                "A longer outage loses all its messages.",
                minutes=seconds / 60,
            )
            self._report.warn("session-shortened", found, _LENGTHEN_SESSIONS)

    def _look_at_queue(self) -> None:
        holes = {name: list(own.holes) for name, own in self._timelines.items() if own.holes}
        settled = [name for name in holes if holes[name] == self._holes_at_last_look.get(name)]
        self._holes_at_last_look = holes
        if settled:
            self._report.warn("messages-missing", self._missing(settled), _LENGTHEN_QUEUE)
            for name in settled:
                self._timelines[name].holes.clear()
        if self._is_quiet and self._replayed is not None:
            if self._replayed in _DEFAULT_QUEUE:
                found = msg(
                    "The broker had kept {count:,} messages from the outage that ended at {time}, "
                    "which is all that it keeps by default. Others are probably lost.",
                    count=self._replayed,
                    time=self._wiring.local_time(self._resumed_at),
                )
                self._report.warn("messages-missing", found, _LENGTHEN_QUEUE)
            self._replayed = None
        self._is_quiet = True

    def _missing(self, names: list[str]) -> Message:
        start, end = max(self._timelines[names[0]].holes, key=lambda hole: hole[1] - hole[0])
        return msg(
            "After an outage, the broker had no messages for {points} from {start} to {end}. "
            "Its queue may have overflowed.",
            points=self._wiring.named_points(names),
            start=self._wiring.local_time(start),
            end=self._wiring.local_time(end),
        )
