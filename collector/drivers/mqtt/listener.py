"""One point's readings from a stream of messages, and the time that each of them gets."""

import time
from typing import Any

from collector.drivers.base import DriverReport
from collector.drivers.mqtt import payloads
from collector.drivers.mqtt.payloads import ABSENT, Malformed
from collector.health import Observation, clock_fault
from collector.wiring import Wiring
from monitoring_plans.clock import now
from monitoring_plans.messages import (
    Message,
    msg,
)
from monitoring_plans.protocols.mqtt import MqttRead
from monitoring_plans.readings import Quality
from monitoring_plans.times import MINUTE, SECOND, Instant

QUEUED = msg("it waited at the broker and has no timestamp, so its time is unknown")
_SILENT_INTERVALS = 10
_LIVE_GAP_SECONDS = 0.5
_LONGEST_QUEUE_SECONDS = 120


class Listener:
    def __init__(self, name: str, wiring: Wiring, report: DriverReport) -> None:
        self._name, self._report, self._zone = name, report, wiring.zone
        self._read: MqttRead = wiring.points[name].read
        self._every = wiring.interval(name)
        self._last: Observation | None = None
        self._has_been_seen = False
        self._last_arrival: Instant = 0
        self._heard_at = 0.0
        self._live_since = 0.0

    def fail(self, message: Message) -> None:
        # The message may have told of a change, so the old value can no longer be repeated.
        self._last = None
        self._report.point_failed(self._name, message)

    def observe(self, document: Any, resumed_at: float | None) -> list[Observation]:
        found = []
        try:
            for value, stamp in payloads.entries(document, self._read):
                try:
                    if seen := self._observe(value, stamp, resumed_at):
                        found.append(seen)
                except Malformed as error:
                    self.fail(error.message)
        except Malformed as error:
            self.fail(error.message)
        return found

    def _observe(self, value: Any, stamp: Any, resumed_at: float | None) -> Observation | None:
        last = self._last
        if value is not ABSENT:
            self._has_been_seen = True
            number = payloads.number(value, self._read.decimal_comma)
        elif last and self._read.changes_only:
            number = last.value
        elif self._has_been_seen:
            return None
        else:
            raise Malformed(msg("no message has had the field {field}", field=self._read.value))
        if self._read.time:
            moment = payloads.instant(stamp, self._zone)
            fault = clock_fault(moment, now())
        else:
            moment, fault = self._arrival(), QUEUED if self._was_queued(resumed_at) else None
        if fault:
            if value is ABSENT:
                return None
            self._last = None
            return Observation(self._name, self._arrival(), number, Quality.BAD_CLOCK, fault)
        since = moment - last.time if last else 0
        if value is ABSENT and not self._every / 2 <= since <= _SILENT_INTERVALS * self._every:
            return None
        seen = Observation(self._name, moment, number)
        if since >= 0:
            self._last = seen
        return seen

    def _arrival(self) -> Instant:
        """Messages that arrive within one tick of the clock are still separate readings."""
        arrival = now()
        is_same_tick = 0 <= self._last_arrival - arrival < MINUTE
        self._last_arrival = self._last_arrival + 1 if is_same_tick else arrival
        return self._last_arrival

    def _was_queued(self, resumed_at: float | None) -> bool:
        """A session's queue comes in a rush, and would put a night's consumption in one second."""
        if resumed_at is None or self._live_since >= resumed_at:
            return False
        clock = time.monotonic()
        gap, self._heard_at = clock - max(self._heard_at, resumed_at), clock
        is_live = gap >= min(self._every / SECOND / 2, _LIVE_GAP_SECONDS)
        if is_live or clock - resumed_at > _LONGEST_QUEUE_SECONDS:
            self._live_since = clock
            return False
        return True
