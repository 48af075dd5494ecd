"""`carbonmeter import` of CSV files: how its time grows with the rows, and its peak memory.

`--year` adds a year of one-minute data for 50 points, which takes some minutes and 4 GB of disk.
"""

import argparse
import json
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

from benchmarks.report import at_most, figure

POINTS = [f"meter-{number}" for number in range(50)]
MINUTES_IN_A_YEAR = 525_600
EMPTY_SHARE = 0.001
COMMAND = str(Path(sys.executable).with_name("carbonmeter"))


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
        yield str(datetime(2025, 1, 1) + timedelta(minutes=minute)), texts[drawn].tolist()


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


def carbonmeter(folder: Path, *arguments: str | Path) -> Run:
    """Memory is the peak of the command, or of any process that it waited for."""
    started = time.perf_counter()
    with tempfile.TemporaryFile("w+") as output:
        command = [COMMAND, *arguments, "--data-dir", folder / "data"]
        process = subprocess.Popen(command, stdout=output)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise SystemExit(f"carbonmeter {arguments[0]} ended with {process.returncode}")
        output.seek(0)
        seconds, used = time.perf_counter() - started, usage.ru_utime + usage.ru_stime
        return Run(seconds, used, usage.ru_maxrss / 1024, output.read())


def imported(shape: str, minutes: int) -> Run:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # Under root, the private database runs as another user.
        folder.chmod(0o755)
        (folder / "plan.yaml").write_text(plan_text())
        written = write_csv(folder / "data.csv", shape, minutes)
        carbonmeter(folder, "plan", "apply", folder / "plan.yaml")
        run = carbonmeter(folder, "import", "bench", folder / "data.csv", "--json")
    stored = sum(point["new"] for point in json.loads(run.output)["points"].values())
    if stored != written:
        raise SystemExit(f"{stored:,} readings were stored, of {written:,}")
    figure(f"{shape}, {written:,} readings", run.seconds, "s")
    return run


def compare(shape: str, minutes: int, idle: Run) -> None:
    small, large = imported(shape, minutes // 10), imported(shape, minutes)
    at_most(f"{shape}: time for ten times the rows", large.seconds / small.seconds, 12, "x")
    net = (large.seconds - idle.seconds) / (small.seconds - idle.seconds)
    figure(f"{shape}: the same, less the time for one minute's readings", net, "x")
    used = large.processor_seconds / small.processor_seconds
    figure(f"{shape}: the same, in the command's own processor time", used, "x")
    at_most(f"{shape}: peak memory", large.megabytes, 500, "MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--year", action="store_true")
    whole_year = parser.parse_args().year
    idle = imported("wide", 1)
    compare("long", 20_000, idle)
    compare("wide", MINUTES_IN_A_YEAR if whole_year else MINUTES_IN_A_YEAR // 10, idle)


if __name__ == "__main__":
    main()
