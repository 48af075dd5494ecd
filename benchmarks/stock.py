"""Scratch databases, stocked with sites and readings."""

import os
import tempfile
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import psycopg
from psycopg.conninfo import make_conninfo

from carbonmeter.changes.plans import apply_plan
from carbonmeter.site_data.snapshot import Authorship
from carbonmeter.store.cluster import Cluster
from carbonmeter.store.database import Database
from carbonmeter.store.sink import DatabaseSink
from collector.spool import RECORD, Records, SpoolBatch
from monitoring_plans.loader import PlanText
from monitoring_plans.readings import Instants
from monitoring_plans.times import HOUR

_READINGS_AT_ONCE = 500_000


@contextmanager
def scratch_url(folder: Path) -> Iterator[str]:
    """A private cluster; or a database of its own on the server at CARBONMETER_BENCH_URL."""
    if url := os.environ.get("CARBONMETER_BENCH_URL"):
        name = f"bench_{uuid.uuid4().hex}"
        with psycopg.connect(url, autocommit=True) as server:
            server.execute(f"CREATE DATABASE {name}")
            try:
                yield make_conninfo(url, dbname=name)
            finally:
                server.execute(f"DROP DATABASE {name} WITH (FORCE)")
        return
    with Cluster(folder) as cluster:
        yield cluster.url


@contextmanager
def scratch_database() -> Iterator[Database]:
    with (
        tempfile.TemporaryDirectory() as folder,
        scratch_url(Path(folder)) as url,
        Database(url) as database,
    ):
        yield database


def add_site(database: Database, site: str, points: int, every: str) -> None:
    """Half are registers and half are loads, each a source of its own.

    A load stands for an hour, so that a long past can be stocked with hourly readings.
    """
    kinds = ("kind: counter, unit: kWh", "kind: rate, unit: kW, hold: 61 min")
    source = "method: electricity-purchased, factor: 0.5 tCO2/MWh"
    lines = [
        *("format: 1", f"site: {site}", "standard: other-industry", "points:"),
        *(f"  p{n}: {{{kinds[n % 2]}, every: {every}}}" for n in range(points)),
        "sources:",
        *(f"  s{n}: {{{source}, energy: p{n}}}" for n in range(points)),
    ]
    apply_plan(database, PlanText("\n".join(lines)), Authorship("benchmark"), at_start=True)


def polled(points: int, times: Instants) -> Records:
    """In the order of polling. Values are float32; loads are noisy, and average 100 kW."""
    random = np.random.default_rng(int(times[0]))
    records = np.zeros(len(times) * points, RECORD)
    records["point"] = np.tile(np.arange(points), len(times))
    records["time"] = np.repeat(times, points)
    counts = (records["time"] - 1.3e15) / HOUR * 100
    loads = random.normal(100, 5, len(records))
    records["value"] = np.where(records["point"] % 2, loads, counts).astype(np.float32)
    return records


def stock(database: Database, site: str, points: int, times: Instants) -> None:
    sink, names = DatabaseSink(database), {n: (site, f"p{n}") for n in range(points)}
    step = max(_READINGS_AT_ONCE // points, 1)
    for first in range(0, len(times), step):
        sink(SpoolBatch(polled(points, times[first : first + step]), names))


def tidy(database: Database) -> None:
    """What autovacuum would have done by the time that such a history had grown."""
    with database.own_connection() as session:
        session.execute("VACUUM ANALYZE")
        session.execute("CHECKPOINT")


def seconds_for(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started
