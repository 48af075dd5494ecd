"""What a driver reports to: readings go on to the spool, and the rest is the device's health."""

import math
import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from collector.intake import Acknowledge, Intake
from collector.trouble import Trouble
from monitoring_plans.clock import now
from monitoring_plans.readings import Quality
from monitoring_plans.times import DAY, MINUTE, Instant

EARLIEST_PLAUSIBLE: Instant = 11_323 * DAY
"""2001: a device without a time source starts at 1970 or at 2000."""
FURTHEST_AHEAD = 5 * MINUTE
_LONGEST_MESSAGE = 300


def clock_fault(stamp: Instant, arrival: Instant) -> str:
    """What is wrong with a device's own timestamp, if anything."""
    if stamp < EARLIEST_PLAUSIBLE:
        return "the device's clock is not set"
    if arrival >= EARLIEST_PLAUSIBLE and stamp > arrival + FURTHEST_AHEAD:
        return "the device's clock is in the future"
    return ""


class Observation(NamedTuple):
    """A reading, or with `error` the reason for a bad one."""

    point: str
    time: Instant
    value: float
    quality: Quality = Quality.GOOD
    error: str = ""

    @classmethod
    def bad(cls, point: str, time: Instant, error: str) -> "Observation":
        return cls(point, time, math.nan, Quality.BAD, error)


def without_secrets(message: str) -> str:
    secrets = [os.environ[name] for name in os.environ if name.startswith("CARBONMETER_SECRET_")]
    for secret in sorted(filter(None, secrets), key=len, reverse=True):
        message = message.replace(secret, "***")
    printable = "".join(letter if letter.isprintable() else " " for letter in message)
    return printable[:_LONGEST_MESSAGE]


@dataclass(slots=True)
class Health:
    """Times are the collector's own. `failing` holds until the next good reading."""

    last_good: Instant | None = None
    last_error: str | None = None
    last_error_time: Instant | None = None
    failing: bool = False
    errors: int = 0
    missed_polls: int = 0

    def fail(self, message: str) -> None:
        self.last_error, self.last_error_time = message, now()
        self.errors += 1


@dataclass
class DeviceHealth:
    site: str
    device_id: str
    link: Health = field(default_factory=Health)
    points: dict[str, Health] = field(default_factory=dict)


class Reporter:
    def __init__(self, intake: Intake, health: DeviceHealth, numbers: dict[str, int]) -> None:
        self._intake, self._numbers = intake, numbers
        self.health = health
        health.points = {point: health.points.get(point) or Health() for point in numbers}
        self._subject = f"{health.site}: device {health.device_id}"
        self._link_trouble = Trouble(self._subject, "answers again")
        self._point_troubles: dict[str, Trouble] = {}

    def deliver(self, found: Iterable[Observation], acknowledge: Acknowledge | None = None) -> None:
        records, arrival = [], now()
        for point, stamp, value, quality, error in found:
            if stamp < EARLIEST_PLAUSIBLE and not error:
                quality, error = Quality.BAD_CLOCK, "the collector's own clock is not set"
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

    def point_failed(self, point: str, message: str) -> None:
        message = without_secrets(message)
        self.health.points[point].fail(message)
        self.health.points[point].failing = True
        self.health.link.fail(f"{point}: {message}")
        subject = f"{self._subject}, point {point}"
        self._point_troubles.setdefault(point, Trouble(subject, "reads again")).begin(message)

    def link_failed(self, message: str) -> None:
        message = without_secrets(message)
        self.health.link.fail(message)
        self.health.link.failing = True
        self._link_trouble.begin(message)

    def link_works(self) -> None:
        self.health.link.failing = False
        self._link_trouble.end()

    def missed(self, points: Iterable[str], count: int = 1) -> None:
        self.health.link.missed_polls += count
        for point in points:
            self.health.points[point].missed_polls += count
