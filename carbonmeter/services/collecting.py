"""A collector that follows the stored plans, and works from its last ones without the database."""

import json
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from carbonmeter.clock import now
from carbonmeter.errors import Unavailable
from carbonmeter.journal.chain import Line
from carbonmeter.journal.entries import Entry
from carbonmeter.journal.journal import Journal
from carbonmeter.live.health import Report
from carbonmeter.store import journal as stored
from carbonmeter.store.database import Database
from carbonmeter.store.health import report_health
from carbonmeter.store.sink import DatabaseSink
from collector.service import Collector
from collector.spool import Spool, SpoolFull
from collector.trouble import Trouble, log
from monitoring_plans.plan import Plan

_ROUND_SECONDS = 1.0
_PLANS_NOTE = "plans"


@contextmanager
def collecting(database: Database, data_dir: Path, name: str, limit_mb: float) -> Iterator[None]:
    """Raises Unavailable only if the database is down and no plan was ever fetched."""
    data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
    with (
        Spool(data_dir / "spool.sqlite", limit_mb) as spool,
        Collector(spool, DatabaseSink(database)) as collector,
    ):
        follower = _Follower(database, spool, collector, name)
        if spool.note(_PLANS_NOTE) is None:
            follower.fetch_plans()
        follower.start()
        try:
            yield
        finally:
            follower.stopping.set()
            follower.join(10)


class _Follower(threading.Thread):
    def __init__(self, database: Database, spool: Spool, collector: Collector, name: str) -> None:
        super().__init__(name="plans", daemon=True)
        self._database, self._spool, self._collector, self._name = database, spool, collector, name
        self._lines = [Line(*line) for line in json.loads(spool.note(_PLANS_NOTE) or "[]")]
        self._journals = _journals(self._lines)
        self._applied: list[Plan] = []
        self.stopping = threading.Event()

    def run(self) -> None:
        trouble = Trouble("Following the plans")
        while True:
            try:
                self._apply_plans()
                self.fetch_plans()
                self._apply_plans()
                self._report()
                trouble.end()
            except Unavailable as error:
                trouble.begin(f"{error} Collection goes on under the last plan.")
            except Exception as error:  # The devices must be polled, whatever a new plan holds.
                trouble.begin(str(error))
            if self.stopping.wait(_ROUND_SECONDS):
                return

    def fetch_plans(self) -> None:
        with self._database.reading() as session:
            if stored.plan_digests(session) == [line.digest for line in self._lines]:
                return
            lines = stored.plan_lines(session)
        self._lines, self._journals = lines, _journals(lines)
        with suppress(SpoolFull):
            self._spool.set_notes({_PLANS_NOTE: json.dumps(lines)})

    def _apply_plans(self) -> None:
        plans = [journal.plan_at(now()) for journal in self._journals]
        if list(map(id, plans)) != list(map(id, self._applied)):
            self._collector.apply([_own_part(plan, self._name) for plan in plans])
            self._applied = plans
            for plan in plans:
                log.info("%s: collecting under plan %s", plan.site, plan.version)

    def _report(self) -> None:
        report = Report.of(self._name, self._collector.health())
        with self._database.writing() as session:
            report_health(session, report.identity, report.model_dump_json())


def _journals(lines: list[Line]) -> list[Journal]:
    entries: dict[str, list[Entry]] = {}
    for line in lines:
        entry = Entry.model_validate_json(line.content)
        entries.setdefault(entry.site, []).append(entry)
    return [Journal(site, tuple(own)) for site, own in entries.items()]


def _own_part(plan: Plan, collector: str) -> Plan:
    own = {name: device for name, device in plan.devices.items() if device.collector == collector}
    return plan.model_copy(update={"devices": own})
