"""Reading a plan's devices once, to see what they really send. Nothing is stored."""

import asyncio
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from collector.drivers import driver_for
from collector.drivers.base import Driver, Surroundings, Survey, Wiring, plain_words, wirings
from collector.health import Observation, without_secrets
from collector.intake import Acknowledge
from monitoring_plans.errors import InputError, suggest
from monitoring_plans.plan import Plan


@dataclass(frozen=True)
class Probed:
    wiring: Wiring
    survey: Survey
    error: str = ""

    @property
    def works(self) -> bool:
        return not self.error and not any(sighting.error for sighting in self.survey.sightings)


class _Unheard:
    """A probe's findings come back in its survey."""

    def deliver(
        self, found: Iterable[Observation], acknowledge: Acknowledge | None = None
    ) -> None: ...
    def point_failed(self, point: str, message: str) -> None: ...
    def link_failed(self, message: str) -> None: ...
    def link_works(self) -> None: ...


def probe(
    plan: Plan,
    device_id: str | None,
    folder: Path,
    thorough: bool = False,
    wait_seconds: float = 10,
) -> list[Probed]:
    if device_id is not None and device_id not in plan.devices:
        raise InputError(
            f"The plan has no device {device_id!r}. {suggest(device_id, plan.devices)}"
        )
    chosen = [w for w in wirings(plan, with_idle=True) if device_id in (None, w.device_id)]
    surroundings = Surroundings(folder, "probe")

    async def one(driver: Driver) -> Probed:
        wiring = driver.wiring
        try:
            return Probed(wiring, await driver.probe(thorough, wait_seconds))
        except Exception as error:  # One device's failure is its result, and the others go on.
            return Probed(wiring, Survey([]), without_secrets(plain_words(error)))
        finally:
            await driver.close()

    async def all_at_once() -> list[Probed]:
        # Importing one protocol's library would use up the timeouts of those already asked.
        drivers = [driver_for(wiring, surroundings, _Unheard()) for wiring in chosen]
        return await asyncio.gather(*map(one, drivers))

    return asyncio.run(all_at_once())
