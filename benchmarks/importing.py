"""`calculate` and `import` of large CSV files, beside a pandas script and a bare COPY.

Each command is timed whole, with its start-up. `--year` adds the import of a year of one-minute
data for 50 points, which takes some minutes and 4 GB of disk.
"""

import argparse
import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.ingest import bare, emptied
from benchmarks.report import at_most, figure
from benchmarks.stock import polled
from carbonmeter.store.cluster import Cluster
from carbonmeter.store.database import Database
from monitoring_plans.times import MINUTE, to_instant

POINTS = [f"meter-{number}" for number in range(50)]
MINUTES, MINUTES_IN_A_YEAR, RUNS = 40_000, 525_600, 3
START = datetime(2025, 1, 1)
EMPTY_SHARE = 0.001
COMMAND = str(Path(sys.executable).with_name("carbonmeter"))
PANDAS_SCRIPT = """
import sys
import pandas as pd

table = pd.read_csv(sys.argv[1], parse_dates=["time"])
if "point" in table:
    hourly = table.groupby(["point", table["time"].dt.floor("h")])["value"].mean().unstack(0)
else:
    hourly = table.set_index("time").resample("h").mean()
print(hourly[:"2025-01-27"].sum().sum() / 1000 * 0.57)
"""


class Run(NamedTuple):
    seconds: float
    processor_seconds: float
    megabytes: float
    output: str


def plan_text() -> str:
    lines = ["format: 1", "site: bench", "standard: other-industry", "points:"]
    lines += [f"  {point}: {{kind: rate, unit: kW, every: 1 min}}" for point in POINTS]
    lines += ["sources:"]
    method = "method: electricity-purchased, factor: 0.57 tCO2/MWh"
    lines += [f"  power-{point}: {{{method}, energy: {point}}}" for point in POINTS]
    return "\n".join(lines)


def minutes_of(count: int) -> Iterator[tuple[str, list[str]]]:
    """Each point lacks a few readings of its own, so that no two have the same times."""
    chance = np.random.default_rng(1)
    texts = np.array(["", *(f"{tenths / 10}" for tenths in range(1, 10_000))], dtype=object)
    for minute in range(count):
        drawn = chance.integers(1, len(texts), len(POINTS))
        drawn[chance.random(len(POINTS)) < EMPTY_SHARE] = 0
        yield str(START + timedelta(minutes=minute)), texts[drawn].tolist()


def write_csv(path: Path, shape: str, minutes: int) -> int:
    """Returns the number of readings written."""
    readings = 0
    with path.open("w") as file:
        file.write(f"time,{','.join(POINTS)}\n" if shape == "wide" else "point,time,value\n")
        for stamp, values in minutes_of(minutes):
            readings += len(values) - values.count("")
            if shape == "wide":
                file.write(f"{stamp},{','.join(values)}\n")
            else:
                file.writelines(f"{p},{stamp},{v}\n" for p, v in zip(POINTS, values, strict=True))
    return readings


def run(*command: str | Path) -> Run:
    started = time.perf_counter()
    with tempfile.TemporaryFile("w+") as output:
        process = subprocess.Popen(command, stdout=output)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise SystemExit(f"{command[:2]} ended with {process.returncode}")
        output.seek(0)
        seconds, used = time.perf_counter() - started, usage.ru_utime + usage.ru_stime
        return Run(seconds, used, usage.ru_maxrss / 1024, output.read())


def calculated(shape: str, plan: Path, data: Path) -> Run:
    """Returns the script's best run."""
    period = ("--from", "2025-01-01", "--to", "2025-01-28", "--json")
    pairs = [
        (
            run(sys.executable, "-c", PANDAS_SCRIPT, data),
            run(COMMAND, "calculate", plan, data, *period),
        )
        for _ in range(RUNS)
    ]
    script, ours = min(pair[0] for pair in pairs), min(pair[1] for pair in pairs)
    total = json.loads(ours.output)["total_tco2e"]
    if not math.isclose(total, float(script.output), rel_tol=0.001):
        raise SystemExit(f"calculate gives {total} t, and the script {script.output}")
    figure(f"{shape}: the pandas script", script.seconds, "s")
    figure(f"{shape}: calculate", ours.seconds, "s")
    at_most(f"{shape}: calculate, of the script", ours.seconds / script.seconds, 2, "x")
    used = ours.processor_seconds / script.processor_seconds
    figure(f"{shape}: the same, in processor time", used, "x")
    at_most(f"{shape}: peak memory of calculate", ours.megabytes, 500, "MB")
    return script


def imported(shape: str, plan: Path, data: Path, written: int, url: str) -> Run:
    """Into a site of its own, whose readings are then removed."""
    site = f"{shape}-{written}"
    plan.write_text(plan_text().replace("site: bench", f"site: {site}"))
    run(COMMAND, "plan", "apply", plan, "--database-url", url)
    ours = run(COMMAND, "import", site, data, "--json", "--database-url", url)
    with Database(url) as database:
        emptied(database, written)
    figure(f"{shape}: import of {written:,} readings", ours.seconds, "s")
    at_most(f"{shape}: peak memory of import", ours.megabytes, 500, "MB")
    return ours


def copied(url: str) -> float:
    """Point by point, which is the order that suits the table's index best."""
    records = polled(len(POINTS), to_instant(START) + MINUTE * np.arange(MINUTES))
    with Database(url) as database:
        seconds = bare(database, records[np.argsort(records["point"], kind="stable")])
        emptied(database, len(records))
    figure(f"Bare binary COPY of {len(records):,} readings", seconds, "s")
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--year", action="store_true")
    whole_year = parser.parse_args().year
    with tempfile.TemporaryDirectory() as name, tempfile.TemporaryDirectory() as database:
        plan = Path(name, "plan.yaml")
        plan.write_text(plan_text())
        files = {shape: Path(name, f"{shape}.csv") for shape in ("long", "wide")}
        written = {shape: write_csv(data, shape, MINUTES) for shape, data in files.items()}
        scripts = {shape: calculated(shape, plan, data) for shape, data in files.items()}
        with Cluster(Path(database)) as cluster:
            runs = {
                s: imported(s, plan, data, written[s], cluster.url) for s, data in files.items()
            }
            copy = copied(cluster.url)
            for shape, ours in runs.items():
                ratio = ours.seconds / (scripts[shape].seconds + copy)
                at_most(f"{shape}: import, of the script and the COPY", ratio, 3, "x")
            if whole_year:
                count = write_csv(files["wide"], "wide", MINUTES_IN_A_YEAR)
                year = imported("wide", plan, files["wide"], count, cluster.url)
                growth = year.seconds / count / (runs["wide"].seconds / written["wide"])
                at_most("wide: a year's time for each reading, of a month's", growth, 1.2, "x")


if __name__ == "__main__":
    main()
