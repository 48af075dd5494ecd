"""How a group's statement and its pages grow with its members, each with five monthly ledgers."""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from datetime import datetime
from math import isclose
from pathlib import Path
from statistics import median

from accounting.statement import Period
from benchmarks import report
from benchmarks.field.rig import COMMAND, ROOT
from benchmarks.park import LEDGERS
from benchmarks.server import get, serving
from carbonmeter.changes import adding
from carbonmeter.changes.plans import apply_plan
from carbonmeter.clock import now
from carbonmeter.site_data.snapshot import Authorship, reading, writing
from carbonmeter.store.cluster import Cluster
from carbonmeter.store.database import Database
from collector.files.options import ReadOptions
from collector.files.typed import TypedEntry
from monitoring_plans.loader import PlanText
from simulators.servers.ports import free_port

SMALL, LARGE = 20, 200
RUNS = 3
YEAR = datetime.now().year - 1
GATE_MWH = 100_000
PAGES = ("overview", "live", f"members?year={YEAR}", f"emissions?year={YEAR}")
_SIGNED = Authorship("benchmark")


@dataclass(frozen=True)
class Cost:
    seconds: float
    processor_seconds: float
    megabytes: float


def stock(database: Database, site: str, plan: str, rows: list[tuple[str, int, int]]) -> None:
    """Rows of point, month and amount."""
    text = f"format: 1\nsite: {site}\nstandard: industrial-park\n{plan}"
    apply_plan(database, PlanText(text), _SIGNED, at_start=True)
    entries = [TypedEntry(point, f"{YEAR}-{month:02}", str(value)) for point, month, value in rows]
    with writing(database, site) as site_data:
        adding.enter(site_data, entries, ReadOptions(), _SIGNED, adding.Handling(weigh=False))


def stock_group(database: Database, size: int) -> float:
    """Every member buys its power through the gate. Returns the tonnes that the group must have."""
    amounts, tonnes = random.Random(size), 12 * GATE_MWH * 0.55
    members = [f"mill-{size}-{number}" for number in range(size)]
    points = [
        f"  {n}: {{kind: amount, unit: {own[0]}, every: 1 month}}" for n, own in LEDGERS.items()
    ]
    through_gate = f", counterparty: park-{size}"
    sources = [
        f"  {name}: {{method: {own[1]}: {name}{through_gate * (name == 'power')}}}"
        for name, own in LEDGERS.items()
    ]
    plan = "\n".join(["points:", *points, "sources:", *sources])
    for site in members:
        rows = [(name, m, amounts.randint(300, 500)) for name in LEDGERS for m in range(1, 13)]
        tonnes += sum(amount * LEDGERS[name][2] for name, _, amount in rows if name != "power")
        stock(database, site, plan, rows)
    own = [
        f"members: [{', '.join(members)}]",
        "points: {gate: {kind: amount, unit: MWh, every: 1 month}}",
        f"sources: {{gate: {{method: {LEDGERS['power'][1]}: gate}}}}",
    ]
    stock(database, f"park-{size}", "\n".join(own), [("gate", m, GATE_MWH) for m in range(1, 13)])
    return tonnes


def command_cost(url: str, size: int, tonnes: float) -> Cost:
    words = ["statement", f"park-{size}", "--year", str(YEAR), "--json", "--database-url", url]
    started = time.perf_counter()
    with subprocess.Popen([*COMMAND, *words], cwd=ROOT, stdout=subprocess.PIPE) as child:
        assert child.stdout
        output = child.stdout.read()
        _, _, usage = os.wait4(child.pid, 0)
    seconds, stated = time.perf_counter() - started, json.loads(output)
    if len(stated["members"]) != size or not isclose(stated["total_tco2e"], tonnes):
        raise SystemExit(f"statement gave {stated['total_tco2e']} tCO2e, not {tonnes}.")
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return Cost(seconds, usage.ru_utime + usage.ru_stime, megabytes)


def summing_seconds(database: Database, size: int) -> float:
    """Processor time, with no start-up and the plans already read."""
    started = time.process_time()
    with reading(database, f"park-{size}") as site_data:
        site_data.statement(Period.year(YEAR), now())
    return time.process_time() - started


def compare(database: Database, url: str, tonnes: dict[int, float]) -> None:
    costs = {size: [command_cost(url, size, tonnes[size]) for _ in range(RUNS)] for size in tonnes}
    times = {
        "statement": {n: min(cost.seconds for cost in costs[n]) for n in costs},
        "its processor time": {n: min(c.processor_seconds for c in costs[n]) for n in costs},
        "the sum alone, in processor time": {
            size: min(summing_seconds(database, size) for _ in range(RUNS)) for size in costs
        },
    }
    for name, seconds in times.items():
        report.figure(f"{name}, {SMALL} members (baseline)", seconds[SMALL], "s")
        report.at_most(
            f"{LARGE} members against that", seconds[LARGE] / seconds[SMALL], 12, "times"
        )
    report.at_most(f"peak memory for {LARGE}", max(c.megabytes for c in costs[LARGE]), 500, "MB")


def answer_seconds(port: int, page: str) -> float:
    started = time.perf_counter()
    with get(port, f"/api/v1/sites/park-{LARGE}/{page}") as response:
        response.read()
    return time.perf_counter() - started


def pages(url: str, folder: Path) -> None:
    port = free_port()
    places = ["--database-url", url, "--data-dir", str(folder)]
    with serving(places, port, folder / "log") as server:
        report.figure("the first answers, cold", sum(answer_seconds(port, p) for p in PAGES), "s")
        answers: dict[str, list[float]] = {page: [] for page in PAGES}
        memory = 0
        for _ in range(20):
            for page in PAGES:
                answers[page].append(answer_seconds(port, page))
            memory = max(memory, server.memory_info().rss)
            time.sleep(1)
        for page, seconds in answers.items():
            report.figure(f"{page.partition('?')[0]} once warm, median of 20", median(seconds), "s")
            report.at_most("the slowest of them", max(seconds), 1, "s")
        report.at_most("the server's memory", memory / 1e6, 500, "MB")


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        Cluster(Path(folder)) as cluster,
        Database(cluster.url) as database,
    ):
        tonnes = {size: stock_group(database, size) for size in (SMALL, LARGE)}
        compare(database, cluster.url, tonnes)
        pages(cluster.url, Path(folder))


if __name__ == "__main__":
    main()
