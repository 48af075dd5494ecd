"""What a server costs with one viewer, late in a year, for 200 and for 5,000 metered sources.

`python -m benchmarks.serving SOURCES [SECONDS]` measures one size. The clock is put at 10:30 on
30 December, so that the result does not depend on the date. Five minutes hold every recurring job.
"""

import json
import os
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import datetime
from functools import partial
from itertools import count
from math import isclose
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from accounting.statement import Period
from benchmarks import report
from benchmarks.field.rig import plan_text, wait_until
from benchmarks.server import get, serving
from benchmarks.shifted_clock import shift_clock
from benchmarks.stock import scratch_url, seconds_for
from carbonmeter.changes.plans import apply_plan
from carbonmeter.clock import now, year_of
from carbonmeter.jobs.publishing import publish
from carbonmeter.site_data.snapshot import Authorship, reading, writing
from carbonmeter.store import hours, marks
from carbonmeter.store.columns import moment
from carbonmeter.store.database import Database
from carbonmeter.store.sink import DatabaseSink
from collector.spool import RECORD, SpoolBatch
from monitoring_plans.loader import PlanText
from monitoring_plans.readings import Instants
from monitoring_plans.times import DAY, HOUR, MINUTE, SECOND, Instant, to_instant
from simulators.servers.ports import free_port

SITE, ZONE = "plant", ZoneInfo("Asia/Shanghai")
EVERY = 10 * SECOND
POINTS_EACH = 50
SECONDS = 300
OVERVIEW_SECONDS = 20
MOST_PUBLISHED = 1000
"""A larger site is served from the private database if there is one, which has no SQL views."""


def add_site(database: Database, sources: int) -> None:
    """Half are registers and half are loads. A load stands for an hour, as the past is hourly."""
    device = {"protocol": "modbus-tcp", "host": "127.0.0.1", "every": "10 s"}
    kinds = {"kind": "counter", "unit": "kWh"}, {"kind": "rate", "unit": "kW", "hold": "61 min"}
    devices = {f"m{n}": device | {"port": 20000 + n} for n in range(-(-sources // POINTS_EACH))}
    points = {
        f"p{n}": kinds[n % 2]
        | {"device": f"m{meter}", "read": {"address": 2 * place, "type": "float32"}}
        for n in range(sources)
        for meter, place in [divmod(n, POINTS_EACH)]
    }
    source = {"method": "electricity-purchased", "factor": "0.5 tCO2/MWh"}
    text = plan_text(SITE, devices, points, {f"s-{p}": source | {"energy": p} for p in points})
    apply_plan(database, PlanText(text), Authorship("benchmark"), at_start=True)


def batch(points: range, times: Instants, names: dict[int, tuple[str, str]]) -> SpoolBatch:
    """About 100 kW, and different in every hour."""
    records = np.zeros(len(points) * len(times), RECORD)
    records["point"], records["time"] = np.tile(points, len(times)), np.repeat(times, len(points))
    age = (records["time"] - 1.3e15) / HOUR
    records["value"] = np.where(records["point"] % 2, 100 + np.cos(age), 100 * age + np.sin(age))
    return SpoolBatch(records, names)


def stock_year(database: Database, sources: int, end: Instant) -> None:
    """Two points get a year of readings. The others get their hours and a few readings."""
    lately, names = end - 50 * MINUTE, {n: (SITE, f"p{n}") for n in range(2)}
    first = lately - 365 * DAY
    times = np.append(np.arange(first, lately, HOUR), np.arange(lately, end, EVERY))
    DatabaseSink(database)(batch(range(2), times, names))
    with writing(database, SITE) as site_data:
        session, history, ids = site_data.session, site_data.history, site_data.readings.ids
        channels = {own.point_id: own for own in site_data.journal.dense_channels.values()}
        made = {
            n: hours.add_channel(session, SITE, c.key, history.rules) for n, c in channels.items()
        }
        hours.replace_hours(
            session, [(made[n], own) for n in ("p0", "p1") for own in history.remade(channels[n])]
        )
        marks.clear(session, SITE)
        for kind in range(2):
            others = [f"p{n}" for n in range(2 + kind, sources, 2)]
            session.execute(
                "INSERT INTO hour_blocks SELECT id, block, content "
                "FROM unnest(%s::integer[]) AS id, hour_blocks WHERE channel_id = %s ORDER BY 1, 2",
                [[made[name] for name in others], made[f"p{kind}"]],
            )
            session.execute(
                "INSERT INTO readings (time, value, point_id, quality) SELECT time, value, id, 0 "
                "FROM unnest(%s::integer[]) AS id, readings "
                "WHERE point_id = %s AND (time = %s OR time >= %s) ORDER BY 3, 1",
                [[ids[name] for name in others], ids[f"p{kind}"], moment(first), moment(lately)],
            )
        session.execute("ANALYZE")


def poll(database: Database, sources: int, start: Instant, stopping: threading.Event) -> None:
    """A tenth of the meters each second, stored as a collector stores them."""
    sink, names = DatabaseSink(database), {n: (SITE, f"p{n}") for n in range(sources)}
    for second in count():
        polled, turn = start + second * SECOND, second % 10
        if stopping.wait(max(polled - now(), 0) / SECOND):
            return
        points = range(sources * turn // 10, sources * (turn + 1) // 10)
        sink(batch(points, np.array([polled]), names))


class Viewer:
    """Holds the stream of the overview page, and asks for its views as often as the page does."""

    def __init__(self, port: int, stopping: threading.Event) -> None:
        self._port, self._stopping = port, stopping
        self._as_of: Instant | None = None
        self.ages: list[float] = []
        """Of the totals on the screen, just before each message takes their place."""

    def open(self, path: str) -> Any:
        return get(self._port, f"/api/v1/sites/{SITE}{path}")

    def look(self) -> None:
        for path in ("/overview", "/emissions"):
            with self.open(path) as response:
                response.read()

    def keep_looking(self) -> None:
        while not self._stopping.wait(OVERVIEW_SECONDS):
            self.look()

    def listen(self) -> None:
        while not self._stopping.is_set():
            with self.open("/live/stream") as stream:
                for line in (line for line in stream if line.startswith(b"data: {")):
                    if self._as_of:
                        self.ages.append((now() - self._as_of) / SECOND)
                    stated = line[:300].partition(b'"as_of":"')[2].partition(b'"')[0]
                    self._as_of = to_instant(datetime.fromisoformat(stated.decode()))
                    if self._stopping.is_set():
                        return


def whole_year(database: Database, as_of: Instant) -> float:
    with reading(database, SITE) as site_data:
        return site_data.statement(Period.year(year_of(as_of, ZONE)), as_of).total_tco2e


def measure(sources: int, seconds: int, shift: int) -> None:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        url, port = stack.enter_context(scratch_url(folder)), free_port()
        database, start = stack.enter_context(Database(url)), now() // EVERY * EVERY
        add_site(database, sources)
        stock_year(database, sources, start)
        whole = seconds_for(partial(whole_year, database, start))
        places = ["--data-dir", str(folder)]
        if has_views := sources <= MOST_PUBLISHED or "CARBONMETER_BENCH_URL" in os.environ:
            places += ["--database-url", url]
            publish(database, SITE)
        threads, stopping = stack.enter_context(ThreadPoolExecutor(3)), threading.Event()
        stack.callback(stopping.set)
        working = [threads.submit(poll, database, sources, start, stopping)]
        shifted = [sys.executable, "-m", "benchmarks.shifted_clock", str(shift)]
        server = stack.enter_context(serving(places, port, folder / "log", shifted))
        viewer = Viewer(port, stopping)
        viewer.look()
        working += map(threads.submit, (viewer.listen, viewer.keep_looking))
        wait_until(lambda: len(viewer.ages) >= 3, "the first messages", 600)
        viewer.ages.clear()
        before, memory = sum(server.cpu_times()[:2]), []
        for _ in range(seconds):
            time.sleep(1)
            memory.append(server.memory_info().rss / 2**20)
        busy = (sum(server.cpu_times()[:2]) - before) / seconds * 100
        with viewer.open("/live") as response:
            live = json.load(response)
        stopping.set()
        for work in working:
            work.result()
        expected = whole_year(database, to_instant(datetime.fromisoformat(live["as_of"])))
        assert live["complete"] and isclose(live["year_tco2e"], expected, rel_tol=1e-8), expected

    views = "with" if has_views else "without"
    print(f"{sources:,} sources polled every 10 s, {views} the SQL views, for {seconds} s")
    report.figure("One whole calculation of the year (baseline)", whole, "s")
    if sources <= MOST_PUBLISHED:
        report.at_most("Server's processor time, one viewer", busy, 5, "% of a core")
    else:
        report.figure("Server's processor time, one viewer", busy, "% of a core")
    report.figure("Age of the totals on the screen, median", float(np.median(viewer.ages)), "s")
    report.at_most("Age of the totals on the screen, greatest", max(viewer.ages), 10, "s")
    report.at_most("Server's memory, greatest", max(memory), 1000, "MB")


def main(sizes: tuple[int, ...] = (200, 5000), seconds: int = SECONDS) -> None:
    shift = to_instant(datetime(year_of(now(), ZONE), 12, 30, 10, 30), ZONE) - now()
    real = time.time_ns
    shift_clock(shift)
    try:
        for sources in sizes:
            measure(sources, seconds, shift)
    finally:
        time.time_ns = real


if __name__ == "__main__":
    numbers = [int(argument) for argument in sys.argv[1:]]
    main(tuple(numbers[:1]) or (200, 5000), *numbers[1:2])
