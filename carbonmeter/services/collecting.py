"""A collector that follows the stored plans, and works from its last ones without the database."""

import json
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from carbonmeter.clock import now
from carbonmeter.data_dir import make_data_dir
from carbonmeter.errors import Unavailable
from carbonmeter.journal.chain import ChainLine
from carbonmeter.live.health import HealthReport
from carbonmeter.probes.answering import answer_all
from carbonmeter.store import journal as stored
from carbonmeter.store import probes
from carbonmeter.store.database import Database
from carbonmeter.store.health import report_health
from carbonmeter.store.sink import DatabaseSink
from carbonmeter.upkeep.collected_plans import CollectedPlans
from carbonmeter.upkeep.standby import Duty, LeaseHolder
from carbonmeter.upkeep.watched_spool import WatchedSpool
from collector.service import Collector
from collector.spool import SpoolBatch, SpoolFull
from collector.trouble import Trouble, log
from monitoring_plans.errors import message_of
from monitoring_plans.messages import Message, msg, sentences

ROUND_SECONDS = 1.0
_FIRST_ANSWER_SECONDS = 3.0
_PLANS_NOTE = "plans"
_GOES_ON = msg("Collection goes on under the last plan.")
_ROLES = {
    "active": msg("is the active one"),
    "standby": msg("is a standby: another of its name is active"),
    "covering": msg("has no sign of the active one, and polls what can be polled twice"),
}


@contextmanager
def collecting(
    database: Database,
    data_dir: Path,
    name: str,
    limit_mb: float,
    trust_clock: bool = False,
    alone: bool = False,
) -> Iterator[None]:
    """Raises Unavailable only if the database is down and no plan was ever fetched.

    `alone` says that nothing else in this process reads plans, so a child process is to read them.
    """
    make_data_dir(data_dir)
    with ExitStack() as stack:
        spool = stack.enter_context(WatchedSpool(data_dir, limit_mb, trust_clock))
        link = _Link(database, spool, name, alone)
        if spool.note(_PLANS_NOTE) is None:
            link.fetch_plans()
        # The lease is given up last, when nothing polls any more.
        stack.callback(link.stop)
        link.collector = stack.enter_context(Collector(spool, link.store))
        link.start()
        follower = _Follower(link, spool, name)
        follower.start()
        stack.callback(follower.stop)
        yield


class _Link(threading.Thread):
    """All talk with the database, which may hang. Polling never waits for it."""

    collector: Collector

    def __init__(self, database: Database, spool: WatchedSpool, name: str, alone: bool) -> None:
        super().__init__(name="link", daemon=True)
        self._database, self._spool, self._name = database, spool, name
        self._sink: DatabaseSink | None = None
        self._trouble = Trouble(msg("Following the plans"))
        self._stopping = threading.Event()
        self._update = CollectedPlans.updated_in_child if alone else CollectedPlans.updated
        self._adopting: threading.Thread | None = None
        self._adopting_trouble = Trouble(msg("Applying the plans"))
        self.plans = CollectedPlans(name)
        self.news = threading.Event()
        if noted := [ChainLine(*line) for line in json.loads(spool.note(_PLANS_NOTE) or "[]")]:
            self._adopt(noted)
        self.lease = LeaseHolder(database, spool, name)
        self.tried = threading.Event()

    def run(self) -> None:
        while not self._stopping.is_set():
            try:
                self.fetch_plans()
                duty = self.lease.duty
                self.lease.renew()
                if self.lease.duty != duty:
                    self.news.set()
                self._trouble.end()
                self.tried.set()
                self._report()
            except Exception as error:  # Whatever it is, the devices must be polled.
                self._trouble.begin(sentences(message_of(error), _GOES_ON))
                self._sink = None
                self.tried.set()
            self._stopping.wait(ROUND_SECONDS)
        if not self._trouble.message:
            with suppress(Unavailable):
                self.lease.leave()

    def stop(self) -> None:
        self._stopping.set()
        if self.is_alive():
            self.join(10)

    def fetch_plans(self) -> None:
        if self._adopting and self._adopting.is_alive():
            return
        with self._database.reading() as session:
            if stored.plan_digests(session) == self.plans.digests:
                return
            lines = stored.plan_lines(session)
        if not lines:
            raise Unavailable(msg("The database is empty. Restore its backup, or apply a plan."))
        if not self.tried.is_set():
            self._adopt_and_note(lines)
            return
        # A large plan takes longer to read than a standby waits for a sign of life.
        self._adopting = threading.Thread(target=self._try_to_adopt, args=[lines], daemon=True)
        self._adopting.start()

    def _try_to_adopt(self, lines: list[ChainLine]) -> None:
        try:
            self._adopt_and_note(lines)
            self._adopting_trouble.end()
        except Exception as error:  # The next round tries again.
            self._adopting_trouble.begin(sentences(message_of(error), _GOES_ON))

    def _adopt_and_note(self, lines: list[ChainLine]) -> None:
        self._adopt(lines)
        with suppress(SpoolFull):
            self._spool.set_notes({_PLANS_NOTE: json.dumps(lines)})

    def _adopt(self, lines: list[ChainLine]) -> None:
        self.plans = self._update(self.plans, lines)
        self.news.set()
        for fault in self.plans.faults:
            log.warning("%s", fault.for_command())

    def store(self, batch: SpoolBatch) -> None:
        try:
            self._sink = sink = self._sink or self._new_sink()
            sink(batch)
        except Unavailable:
            self._sink = None
            raise

    def _new_sink(self) -> DatabaseSink:
        """After a failure, the database may be a restored one, with other ids for its points."""
        with self._database.reading() as session:
            # Or one that has yet to be restored, which would erase these readings.
            if not stored.plan_digests(session):
                raise Unavailable(msg("The database is empty."))
        return DatabaseSink(self._database)

    def _report(self) -> None:
        health = self.collector.health()
        health = replace(health, trouble=health.trouble or self._spool.set_back.message)
        report = HealthReport.of(self._name, health, self.lease.duty.role)
        with self._database.writing() as session:
            report_health(session, report.identity, report.model_dump_json())
            # In the same transaction, so that waiting for probes costs one short statement.
            asked = probes.take(session, self._name) if report.role == "active" else []
        answer_all(self._database, self.collector, self._name, asked)


class _Follower(threading.Thread):
    """Keeps the collector at its share of the plans that are in force."""

    def __init__(self, link: _Link, spool: WatchedSpool, name: str) -> None:
        super().__init__(name="plans", daemon=True)
        self._link, self._spool, self._name = link, spool, name
        self._keys: list[str] = []
        self._duty: Duty | None = None
        self._stopping = threading.Event()

    def run(self) -> None:
        trouble = Trouble(msg("Applying the plans"))
        self._link.tried.wait(_FIRST_ANSWER_SECONDS)
        while not self._stopping.is_set():
            try:
                self._apply()
                trouble.end()
            except Exception as error:  # The devices must be polled, whatever a new plan holds.
                trouble.begin(message_of(error))
            self._link.news.wait(ROUND_SECONDS)
            self._link.news.clear()

    def stop(self) -> None:
        self._stopping.set()
        self._link.news.set()
        self.join()

    def _apply(self) -> None:
        plans, duty = self._link.plans.at(now()), self._link.lease.duty
        keys = [plan.key for plan in plans]
        is_new = keys != self._keys
        if is_new or duty != self._duty:
            share = duty.share_of(wiring for plan in plans for wiring in plan.wirings())
            self._spool.follow(share)
            self._link.collector.collect(share)
            if duty.role != "active":
                self._link.collector.note_standby()
            if duty.role != (self._duty.role if self._duty else "active"):
                _tell(msg("This collector {name} {role}", name=self._name, role=_ROLES[duty.role]))
            self._keys, self._duty = keys, duty
        for plan in plans if is_new else ():
            _tell(
                msg("{site}: collecting under plan {version}", site=plan.site, version=plan.version)
            )
        if is_new and not any(plan.names_collector for plan in plans):
            _tell(
                msg(
                    "No device names the collector {name}, so it has nothing to read",
                    name=self._name,
                )
            )


def _tell(news: Message) -> None:
    log.info("%s", news.for_command())
