"""The bytes that a reading takes, indexes included, before and after it is packed.

Times have microseconds. A poll is up to 50 ms late, one in 200 is a second late, one in 200 is
missed and one in 1,000 gives a bad value.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks import report
from benchmarks.stock import add_site, scratch_database, seconds_for
from carbonmeter.clock import now
from carbonmeter.jobs.packing import pack_old
from carbonmeter.journal.layers import FROM_DEVICE
from carbonmeter.store.database import Database
from carbonmeter.store.readings import add_layer, layers_between, point_ids
from monitoring_plans.readings import Floats, Quality, Readings
from monitoring_plans.times import DAY, HOUR, SECOND

POINTS, READINGS_EACH = 4, 50_000
KINDS: dict[str, Callable[[Floats, Floats], Floats]] = {
    "float32 loads": lambda kw, kwh: kw.astype(np.float32).astype(float),
    "float32 registers": lambda kw, kwh: kwh.astype(np.float32).astype(float),
    "integer loads times 0.1": lambda kw, kwh: np.rint(kw * 10) * 0.1,
    "integer registers times 0.01": lambda kw, kwh: np.rint(kwh * 100) * 0.01,
}
_SIZE = """
SELECT sum(pg_total_relation_size(oid))::bigint FROM pg_class
WHERE oid = %(table)s::regclass
    OR oid IN (SELECT inhrelid FROM pg_inherits WHERE inhparent = %(table)s::regclass)
"""


def size_of(database: Database, table: str) -> int:
    with database.reading() as session:
        return int(session.execute(_SIZE, {"table": table}).fetchall()[0][0])


def polls(point_id: int, kind: str, every: int) -> Readings:
    random, count = np.random.default_rng(point_id), READINGS_EACH
    times = now() // HOUR * HOUR - 60 * DAY + np.arange(count) * every * SECOND
    times += random.integers(0, 50_000, count) + (random.random(count) < 0.005) * SECOND
    kw, bad = random.normal(100, 5, count), random.random(count) < 0.001
    values = np.where(bad, np.nan, KINDS[kind](kw, 1e6 + np.cumsum(kw) * every / 3600))
    readings = Readings.of(times, values, np.where(bad, Quality.BAD, Quality.GOOD))
    return readings[random.random(count) > 0.005]


def read_back(database: Database, stored: dict[int, Readings]) -> None:
    with database.reading() as session:
        found = layers_between(session, stored, 0, now())
    for point_id, readings in stored.items():
        pairs = zip(readings.columns()[:3], found[point_id].readings.columns()[:3], strict=True)
        if any(ours.tobytes() != theirs.tobytes() for ours, theirs in pairs):
            raise SystemExit("A reading has changed")


def measure(database: Database, kind: str, every: int) -> dict[str, float]:
    add_site(database, "mill", POINTS, f"{every} s")
    with database.own_connection() as session:
        stored = {n: polls(n, kind, every) for n in point_ids(session, "mill").values()}
        for point_id, readings in stored.items():
            add_layer(session, point_id, FROM_DEVICE, readings)
    count, read = sum(map(len, stored.values())), partial(read_back, database, stored)
    figures = {"Loose, bytes a reading": size_of(database, "readings") / count}
    figures["Loose, readings read a second"] = count / seconds_for(read)
    figures["Readings packed a second"] = count / seconds_for(partial(pack_old, database))
    figures["Packed, readings read a second"] = count / seconds_for(read)
    with database.reading() as session:
        assert not session.execute("SELECT FROM readings LIMIT 1").rowcount
    packed = size_of(database, "packed_readings") / count
    report.at_most(f"Packed {kind}, every {every} s", packed, 8, "bytes")
    return figures


def main() -> None:
    for every in (10, 60):
        rounds = []
        for kind in KINDS:
            with scratch_database() as database:
                rounds.append(measure(database, kind, every))
        for what in rounds[0]:
            report.figure(what, float(np.median([own[what] for own in rounds])))


if __name__ == "__main__":
    main()
