"""Having a device read once. Its collector does that if it runs: it holds the ports and secrets."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import UUID

from pydantic import ValidationError

from carbonmeter.errors import Busy, Unavailable
from carbonmeter.live.health import collector_reports
from carbonmeter.probes.report import ProbedDevice
from carbonmeter.probes.request import ProbeRequest
from carbonmeter.store import probes
from carbonmeter.store.database import Database
from collector.drivers.probing import Survey
from collector.probe import Probed, probe_all
from collector.wiring import Wiring
from monitoring_plans.messages import Message, msg
from monitoring_plans.plan import Plan
from monitoring_plans.protocols.base import DEFAULT_COLLECTOR

MOST_AT_ONCE = 4
TAKEN_WITHIN_SECONDS = 8.0
_LOOK_EVERY_SECONDS = 0.1


def ask(database: Database, plan: Plan, request: ProbeRequest, folder: Path | None) -> ProbedDevice:
    """Raises Busy if too many probes are under way.

    With a `folder` for certificates, this process stands in for a default collector that is down.
    """
    wiring, inquiry = request.wiring(plan), request.inquiry()
    name = wiring.device.collector
    if name in running_collectors(database):
        with _under_way(database, request, name) as probe:
            return _answer_to(database, probe, wiring, request.seconds)
    if name != DEFAULT_COLLECTOR or folder is None:
        return _failed(wiring, msg("the collector {name!r} is not running", name=name))
    with _under_way(database, request, None):
        [probed] = probe_all([wiring], folder, inquiry, request.seconds)
    warning = msg(
        "No collector is running, so the server made this reading. "
        "The meter will be read only once a collector runs."
    )
    return ProbedDevice.of(probed, plan.points, warning=warning)


def running_collectors(database: Database) -> list[str]:
    with database.reading() as session:
        states = [state for state, _ in collector_reports(session)]
    return sorted({own.name for own in states if own.running and own.role == "active"})


@contextmanager
def _under_way(database: Database, request: ProbeRequest, collector: str | None) -> Iterator[UUID]:
    sent = request.model_dump_json() if collector else None
    seconds = request.seconds + 2 * TAKEN_WITHIN_SECONDS
    with database.writing() as session:
        probe = probes.begin(session, collector, sent, seconds, MOST_AT_ONCE)
    if probe is None:
        told = msg("{count} meters are being tried. Try again in a moment.", count=MOST_AT_ONCE)
        raise Busy(told, seconds=5)
    try:
        yield probe
    finally:
        with suppress(Unavailable), database.writing() as session:
            probes.end(session, probe)


def _answer_to(database: Database, probe: UUID, wiring: Wiring, seconds: float) -> ProbedDevice:
    name, asked = wiring.device.collector, time.monotonic()
    taken, answer = False, None
    while not answer and time.monotonic() - asked < TAKEN_WITHIN_SECONDS + seconds * taken:
        time.sleep(_LOOK_EVERY_SECONDS)
        with database.reading() as session:
            taken, answer = probes.progress(session, probe)
    with suppress(ValidationError):
        return ProbedDevice.model_validate_json(answer or "")
    silent = msg(
        "the collector {name!r} gave no answer: it has stopped, or is of another release", name=name
    )
    return _failed(wiring, silent)


def _failed(wiring: Wiring, error: Message) -> ProbedDevice:
    found = ProbedDevice.of(Probed(wiring, Survey([]), error, ("collector",)), {})
    return found.model_copy(update={"keys": ["collector"]})
