"""Reading a plan's devices once, to see what they really send. Nothing is stored."""

import asyncio
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from collector.drivers import driver_for
from collector.drivers.base import Driver, LinkError, Surroundings
from collector.drivers.likely_causes import likely_causes
from collector.drivers.link_errors import plain_words
from collector.drivers.probing import Inquiry, Survey
from collector.health import Observation, WarningCode
from collector.intake import Acknowledge
from collector.redaction import Redacted
from collector.wiring import Wiring, wirings
from monitoring_plans.errors import InputError, suggest
from monitoring_plans.messages import (
    Message,
    msg,
    sentences,
)
from monitoring_plans.protocols.base import Cause
from monitoring_plans.times import Instant

if TYPE_CHECKING:
    from monitoring_plans.plan import Plan

_MOST_MATCHES = 5


@dataclass(frozen=True)
class Probed:
    """What one device gave. `error` says why it could not be read at all."""

    wiring: Wiring
    survey: Survey
    error: Message | None = None
    causes: tuple[Cause, ...] = ()
    """Of the error, the likeliest first."""
    proposal: dict[str, Any] | None = None
    """Keys of the device that would mend the error, for the user to confirm."""

    @property
    def works(self) -> bool:
        return not self.error and not any(sighting.error for sighting in self.survey.sightings)


class _IgnoredReports:
    """A probe's findings come back in its survey."""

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


def probe(
    plan: "Plan",
    device_id: str | None,
    folder: Path,
    thorough: bool = False,
    wait_seconds: float = 10,
) -> list[Probed]:
    """Read devices once, all at the same time. A result's `works` says whether it went well.

    Args:
        plan: The plan that names the devices.
        device_id: The one device to read, or None for all of them.
        folder: The collector's data directory, which holds its certificates.
        thorough: Whether to try every byte order, and to listen for the whole wait.
        wait_seconds: How long to wait for a device that sends by itself.
    """
    return probe_all(chosen_wirings(plan, device_id), folder, Inquiry(thorough, wait_seconds))


def chosen_wirings(plan: "Plan", device_id: str | None) -> list[Wiring]:
    if device_id is not None and device_id not in plan.devices:
        unknown = msg("The plan has no device {device!r}.", device=device_id)
        raise InputError(
            sentences(unknown, suggest(device_id, map(plan.named_device, plan.devices)))
        )
    return [w for w in wirings(plan, with_idle=True) if device_id in (None, w.device_id)]


def probe_all(
    chosen: list[Wiring], folder: Path, inquiry: Inquiry, seconds: float | None = None
) -> list[Probed]:
    surroundings = Surroundings(folder, "probe")

    async def all_at_once() -> list[Probed]:
        # Importing one protocol's library would use up the timeouts of those already asked.
        drivers = [probing_driver(wiring, surroundings) for wiring in chosen]
        return await asyncio.gather(*(probe_one(driver, inquiry, seconds) for driver in drivers))

    return asyncio.run(all_at_once())


def probing_driver(wiring: Wiring, surroundings: Surroundings) -> Driver:
    """In a collector's surroundings, it takes turns with the polls."""
    return driver_for(wiring, surroundings, _IgnoredReports())


async def probe_one(driver: Driver, inquiry: Inquiry, seconds: float | None) -> Probed:
    """A failure is its result. The driver is closed."""
    wiring = driver.wiring
    limit = asyncio.timeout(seconds)
    try:
        async with limit:
            survey = await driver.probe(inquiry)
    except Exception as error:  # One device's failure must not stop the others.
        if limit.expired():
            slow = msg("reading it took over {seconds:g} s; try fewer points", seconds=seconds)
            return Probed(wiring, Survey([]), slow)
        proposal = error.proposal if isinstance(error, LinkError) else None
        told = Redacted(plain_words(error))
        return Probed(wiring, Survey([]), told, likely_causes(error), proposal)
    finally:
        await driver.close()
    _compare_with_displays(wiring, survey, inquiry)
    return Probed(wiring, survey)


def _compare_with_displays(wiring: Wiring, survey: Survey, inquiry: Inquiry) -> None:
    for seen in survey.sightings:
        if display := inquiry.displays.get(seen.point):
            counts = wiring.points[seen.point].kind == "counter"
            seen.agrees = display.misfit(seen.value, counts) is not None
            if not seen.agrees and not seen.matches:
                misfits = ((display.misfit(offer.value, counts), offer) for offer in survey.offers)
                fitting = [(misfit, offer) for misfit, offer in misfits if misfit is not None]
                fitting.sort(key=lambda pair: pair[0])
                seen.matches = [offer for _, offer in fitting[:_MOST_MATCHES]]
