"""What a driver is given, and what it must do."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

from collector.drivers.probing import Inquiry, Survey
from collector.health import Observation, WarningCode
from collector.intake import Acknowledge
from collector.wiring import Wiring
from monitoring_plans.errors import InputError
from monitoring_plans.messages import Message, msg
from monitoring_plans.protocols.base import Cause
from monitoring_plans.times import Instant

CONNECTION_LOST = msg("the connection was lost")
STOOD_BY = "stood-by"
"""The bookmark of when another collector last had this one's work."""


class LinkError(InputError):
    """The device cannot be reached or understood.

    `causes` are the likely ones, and `proposal` has keys of the device that would mend it.
    """

    def __init__(
        self, message: Message, *causes: Cause, proposal: dict[str, Any] | None = None
    ) -> None:
        super().__init__(message)
        self.causes, self.proposal = causes, proposal


class BackedOff(Exception):
    """The device is known to be dead, and was not asked this time."""


@dataclass
class Surroundings:
    """What the drivers of one collector share."""

    folder: Path
    identity: str
    saved: Callable[[str], str | None] = lambda key: None
    """The bookmarks of an earlier run."""
    bookmarks: dict[str, str] = field(default_factory=dict)
    lines: dict[object, Any] = field(default_factory=dict)

    def bookmark(self, key: str) -> str | None:
        return self.bookmarks.get(key) or self.saved(key)

    @property
    def certificates(self) -> Path:
        return self.folder / "certificates"


class DriverReport(Protocol):
    def deliver(
        self, found: Iterable[Observation], acknowledge: Acknowledge | None = None
    ) -> None: ...
    def deliver_values(
        self, points: tuple[str, ...], time: Instant, values: list[float]
    ) -> None: ...
    def point_failed(self, point: str, message: Message) -> None: ...
    def link_failed(self, message: Message) -> None: ...
    def link_works(self) -> None: ...
    def warn(self, code: WarningCode, found: Message, cure: Message) -> None: ...
    def withdraw(self, code: WarningCode) -> None: ...


class Driver:
    def __init__(self, wiring: Wiring, surroundings: Surroundings, report: DriverReport) -> None:
        self.wiring = wiring
        self.surroundings = surroundings
        self.report = report

    async def poll(self, points: tuple[str, ...]) -> None:
        """Read these points once and deliver them. Raises if the link fails."""

    async def run(self) -> None:
        """For a device that sends by itself: listen until cancelled, reconnecting for ever."""

    async def probe(self, inquiry: Inquiry) -> Survey:
        raise NotImplementedError

    async def close(self) -> None:
        """Let go of the connection."""
