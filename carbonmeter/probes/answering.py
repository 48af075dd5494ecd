"""A collector's side of a probe."""

import threading
from collections.abc import Iterable
from uuid import UUID

from carbonmeter.store import probes
from carbonmeter.store.database import Database
from collector.service import Collector
from collector.trouble import log
from monitoring_plans.errors import message_of
from monitoring_plans.messages import msg


def answer_all(
    database: Database, collector: Collector, name: str, taken: Iterable[tuple[UUID, str]]
) -> None:
    """Each in a thread of its own, so that the collector's round goes on."""

    def answer(probe: UUID, sent: str) -> None:
        # A collector that is never asked does not load what reads a plan.
        from carbonmeter.probes.report import ProbedDevice
        from carbonmeter.probes.request import ProbeRequest
        from monitoring_plans.loader import accepted_plan

        try:
            request = ProbeRequest.model_validate_json(sent)
            plan = accepted_plan(request.written)
            probed = collector.probe(request.wiring(plan), request.inquiry(), request.seconds)
            found = ProbedDevice.of(probed, plan.points, name)
            with database.writing() as session:
                probes.give_answer(session, probe, found.model_dump_json())
        except Exception as error:  # The server gives up by itself.
            told = msg("A probe was not answered: {error}", error=message_of(error))
            log.warning("%s", told.for_command())

    for own in taken:
        threading.Thread(target=answer, args=own, name="probe", daemon=True).start()
