"""What a driver reports to: readings go on to the spool, and the rest is the device's health."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import repeat
from typing import Literal, NamedTuple

import numpy as np

from collector.intake import Acknowledge, Intake
from collector.redaction import Redacted
from collector.spool import RECORD, Records
from collector.trouble import Trouble, log
from monitoring_plans.clock import now
from monitoring_plans.messages import (
    Message,
    Verbatim,
    msg,
    placed,
    sentences,
)
from monitoring_plans.readings import LARGEST_VALUE, Quality
from monitoring_plans.times import DAY, MINUTE, Instant

EARLIEST_PLAUSIBLE: Instant = 11_323 * DAY
"""2001: a device without a time source starts at 1970 or at 2000."""
FURTHEST_AHEAD = 5 * MINUTE
WARNINGS_STAND_FOR = 7 * DAY
_OWN_CLOCK_UNSET = msg("the collector's own clock is not set")

WarningCode = Literal[
    "session-lost",
    "session-shortened",
    "messages-missing",
    "qos-0",
    "history-waiting",
    "history-lost",
    "not-subscribed",
    "samples-dropped",
    "amount-changed",
    "equal-samples",
]


def clock_fault(stamp: Instant, arrival: Instant) -> Message | None:
    """What is wrong with a device's own timestamp, if anything."""
    if stamp < EARLIEST_PLAUSIBLE:
        return msg("the device's clock is not set")
    if arrival >= EARLIEST_PLAUSIBLE and stamp > arrival + FURTHEST_AHEAD:
        return msg("the device's clock is in the future")
    return None


def _enormous(value: float) -> Message:
    return msg("{value:.3g} is no real reading; check its type and byte order", value=value)


class Observation(NamedTuple):
    """A reading, or with `error` the reason for a bad one."""

    point: str
    time: Instant
    value: float
    quality: Quality = Quality.GOOD
    error: Message | None = None

    @classmethod
    def bad(cls, point: str, time: Instant, error: Message) -> "Observation":
        return cls(point, time, math.nan, Quality.BAD, error)


@dataclass(slots=True)
class Health:
    """Times are the collector's own. `failing` holds until the next good reading."""

    last_good: Instant | None = None
    last_error: Message | None = None
    last_error_time: Instant | None = None
    failing: bool = False
    errors: int = 0
    missed_polls: int = 0

    def fail(self, message: Message) -> None:
        self.last_error, self.last_error_time = message, now()
        self.errors += 1


class DeviceWarning(NamedTuple):
    """Readings were or may be lost or doubled, though the link works."""

    time: Instant
    """When its cause was last seen."""
    found: Message
    cure: Message


@dataclass
class DeviceHealth:
    site: str
    device_id: str
    link: Health = field(default_factory=Health)
    points: dict[str, Health] = field(default_factory=dict)
    """Replaced whole when the device's points change, so another thread may go through it."""
    fresh_for: dict[str, int] = field(default_factory=dict)
    """How long each point may go without a good reading."""
    since: Instant = field(default_factory=now)
    warned: dict[WarningCode, DeviceWarning] = field(default_factory=dict)

    @property
    def warnings(self) -> dict[WarningCode, DeviceWarning]:
        oldest = now() - WARNINGS_STAND_FOR
        return {code: own for code, own in list(self.warned.items()) if own.time > oldest}

    @property
    def troubled_points(self) -> list[tuple[str, Health]]:
        """Those with an error or a missed poll, each of which is also counted for the link."""
        if not (self.link.errors or self.link.missed_polls):
            return []
        return [(name, own) for name, own in self.points.items() if own.errors or own.missed_polls]

    @property
    def no_readings(self) -> bool:
        """Whether every point fails or is stale."""
        moment, points = now(), self.points.items()
        return bool(points) and all(
            own.failing
            or moment - (own.last_good or self.since) > self.fresh_for.get(name, math.inf)
            for name, own in points
        )


class Reporter:
    def __init__(
        self,
        intake: Intake,
        health: DeviceHealth,
        numbers: dict[str, int],
        named_point: Callable[[str], Message] = Verbatim,
    ) -> None:
        self._intake, self._numbers, self._named_point = intake, numbers, named_point
        self.health = health
        health.points = {point: health.points.get(point) or Health() for point in numbers}
        self._subject = msg("{site}: device {device}", site=health.site, device=health.device_id)
        self._link_trouble = Trouble(self._subject, msg("answers again"))
        self._point_troubles: dict[str, Trouble] = {}
        self._logged: dict[WarningCode, Instant] = {}
        self._groups: dict[tuple[str, ...], tuple[Records, list[Health]]] = {}

    def deliver(self, found: Iterable[Observation], acknowledge: Acknowledge | None = None) -> None:
        records, arrival = [], now()
        for point, stamp, value, quality, error in found:
            if stamp < EARLIEST_PLAUSIBLE and not error:
                quality, error = Quality.BAD_CLOCK, _OWN_CLOCK_UNSET
            elif abs(value) >= LARGEST_VALUE and not error:
                quality, error = Quality.BAD, _enormous(value)
            records.append((self._numbers[point], stamp, value, int(quality)))
            if error:
                self.point_failed(point, error)
            else:
                health = self.health.points[point]
                health.last_good = self.health.link.last_good = arrival
                if health.failing:
                    health.failing = False
                    if trouble := self._point_troubles.pop(point, None):
                        trouble.end()
        self._intake.put(records, acknowledge)

    def deliver_values(self, points: tuple[str, ...], time: Instant, values: list[float]) -> None:
        """As `deliver`, for finite values of one time. Nearly all polls come this way."""
        if self._is_usual(points, time, values):
            if points not in self._groups:
                blank = np.array([(self._numbers[p], 0, 0, Quality.GOOD) for p in points], RECORD)
                self._groups[points] = blank, [self.health.points[point] for point in points]
            records, healths = self._groups[points]
            records["time"], records["value"] = time, values
            self.health.link.last_good = arrival = now()
            for health in healths:
                health.last_good, health.failing = arrival, False
            self._intake.put_packed(records.tobytes())
        else:
            self.deliver(map(Observation, points, repeat(time), values))

    def _is_usual(self, points: tuple[str, ...], time: Instant, values: list[float]) -> bool:
        """Whether there is nothing to flag, and no recovery to log."""
        recovers = self._point_troubles and not self._point_troubles.keys().isdisjoint(points)
        return not recovers and time >= EARLIEST_PLAUSIBLE and max(map(abs, values)) < LARGEST_VALUE

    def point_failed(self, point: str, message: Message) -> None:
        message = Redacted(message)
        self.health.points[point].fail(message)
        self.health.points[point].failing = True
        self.health.link.fail(placed(self._named_point(point), message))
        if point not in self._point_troubles:
            subject = msg("{device}, point {point}", device=self._subject, point=point)
            self._point_troubles[point] = Trouble(subject, msg("reads again"))
        self._point_troubles[point].begin(message)

    def link_failed(self, message: Message) -> None:
        message = Redacted(message)
        self.health.link.fail(message)
        self.health.link.failing = True
        self._link_trouble.begin(message)

    def link_works(self) -> None:
        self.health.link.failing = False
        self._link_trouble.end()

    def warn(self, code: WarningCode, found: Message, cure: Message) -> None:
        """It takes the place of an earlier one with its code."""
        earlier = self.health.warnings.get(code)
        if earlier is None or now() - self._logged.get(code, 0) > DAY:
            self._logged[code] = now()
            log.warning("%s", placed(self._subject, sentences(found, cure)).for_command())
        self.health.warned[code] = DeviceWarning(now(), found, cure)

    def withdraw(self, code: WarningCode) -> None:
        self.health.warned.pop(code, None)

    def missed(self, points: Iterable[str], count: int = 1) -> None:
        self.health.link.missed_polls += count
        for point in points:
            self.health.points[point].missed_polls += count
