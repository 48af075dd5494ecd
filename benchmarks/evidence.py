"""`report` and `verify` for a year of 20 points: their peak memory, and how their time grows.

The larger site has a reading every minute, 10.5 million in all. It takes a few minutes and 2 GB
of disk. Time is the processor's, for the command alone, so that other load counts for little.

`dense` alone compares `verify` of readings in one month with as many spread over the year.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Collection
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks.report import at_most, figure
from carbonmeter.changes.plans import apply_plan
from carbonmeter.changes.storing import mark_changed
from carbonmeter.jobs.hourly_rollup import roll_up_hours
from carbonmeter.journal.layers import FROM_DEVICE
from carbonmeter.site_data.snapshot import Authorship, writing
from carbonmeter.store.database import Database, opened
from carbonmeter.store.readings import add_layer
from monitoring_plans.loader import PlanText
from monitoring_plans.readings import Readings
from monitoring_plans.times import DAY, MINUTE, SECOND, to_instant

POINTS = {f"meter-{n}": ("counter", "kWh") if n % 2 else ("rate", "kW") for n in range(20)}
TONNES_PER_KWH = 0.00057
DENSE_READINGS = 30 * DAY // (2 * SECOND)
COMMAND = str(Path(sys.executable).with_name("carbonmeter"))
# A child's peak counts the memory of the process that started it, so a small one starts it.
_MEASURE = """
import json, os, sys
_, status, usage = os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)
json.dump([status, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024], sys.stderr)
"""


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: dict[str, Any]


def plan_text(every: str, points: Collection[str] = tuple(POINTS)) -> str:
    lines = ["format: 1", "site: bench", "standard: other-industry", "timezone: UTC", "points:"]
    for point in points:
        kind, unit = POINTS[point]
        lines.append(f"  {point}: {{kind: {kind}, unit: {unit}, every: {every}}}")
    method = f"method: electricity-purchased, factor: {TONNES_PER_KWH} tCO2/kWh"
    return "\n".join(
        [*lines, "sources:", *(f"  of-{p}: {{{method}, energy: {p}}}" for p in points)]
    )


def store(database: Database, point: str, readings: Readings) -> None:
    with writing(database, "bench") as site_data:
        add_layer(site_data.session, site_data.readings.ids[point], FROM_DEVICE, readings)
        mark_changed(site_data, point, readings)


def fill(database: Database, minutes: int) -> float:
    """Returns the year's tonnes, summed apart from the accounting."""
    apply_plan(database, PlanText(plan_text(f"{minutes} min")), Authorship("benchmark"))
    start, chance, kwh = to_instant(datetime(2025, 1, 1)), np.random.default_rng(1), 0.0
    times = np.arange(start, start + 365 * DAY + 1, minutes * MINUTE)
    for point, (kind, _) in POINTS.items():
        # A device sends single precision, which takes 17 digits to write exactly.
        power = chance.uniform(100, 900, len(times)).astype(np.float32).astype(np.float64)
        energy = np.append(0, np.cumsum(power[:-1] * minutes / 60))
        readings, kwh = Readings.of(times, energy if kind == "counter" else power), kwh + energy[-1]
        store(database, point, readings)
    roll_up_hours(database, "bench")
    return float(kwh * TONNES_PER_KWH)


def carbonmeter(*arguments: str | Path, may_be_incomplete: bool = False) -> Run:
    command = [sys.executable, "-c", _MEASURE, COMMAND, *map(str, arguments), "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    status, seconds, megabytes = json.loads(done.stderr.splitlines()[-1])
    if os.waitstatus_to_exitcode(status) not in (0, int(may_be_incomplete)):
        raise SystemExit(f"carbonmeter {arguments[0]} failed: {done.stderr}")
    return Run(seconds, megabytes, json.loads(done.stdout))


def reported_and_verified(folder: Path) -> tuple[Run, Run]:
    where = ("--out", folder / "out", "--data-dir", folder / "data")
    report = carbonmeter("report", "bench", "--year", "2025", *where, may_be_incomplete=True)
    pack = report.output["files"]["evidence"]
    return report, carbonmeter("verify", pack, "--digest", report.output["digest"])


def measure(minutes: int) -> dict[str, Run]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # Under root, the private database runs as another user.
        folder.chmod(0o755)
        with opened(None, folder / "data") as database:
            tonnes = fill(database, minutes)
            report, verify = reported_and_verified(folder)
        pack = Path(report.output["files"]["evidence"])
        if not np.isclose(verify.output["total_tco2e"], tonnes, rtol=1e-9):
            raise SystemExit(f"The pack gives {verify.output['total_tco2e']} t, not {tonnes}")
        readings = f"{verify.output['readings']:,} readings"
        figure(f"{readings}: the pack", pack.stat().st_size / 2**20, "MB")
    figure(f"{readings}: report, which also verifies its pack", report.seconds, "s")
    figure(f"{readings}: verify", verify.seconds, "s")
    return {"report": report, "verify": verify}


def verify_seconds(first_day: int, days: int) -> float:
    """A register and a load, with 1.3 million readings each, at the pace that the plan gives."""
    step = days * DAY // DENSE_READINGS
    times = (
        to_instant(datetime(2025, 1, 1)) + first_day * DAY + np.arange(DENSE_READINGS + 1) * step
    )
    values = {"meter-0": np.full(len(times), 3600.0), "meter-1": (times - times[0]) / SECOND}
    text = plan_text(f"{step // SECOND} s", values)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o755)
        with opened(None, folder / "data") as database:
            apply_plan(database, PlanText(text), Authorship("benchmark"))
            for point, own in values.items():
                store(database, point, Readings.of(times, own))
            roll_up_hours(database, "bench")
            verify = reported_and_verified(folder)[1]
    if verify.output["readings"] != len(values) * len(times):
        raise SystemExit(f"The pack holds {verify.output['readings']} readings")
    figure(f"{verify.output['readings']:,} readings in {days} days: verify", verify.seconds, "s")
    return verify.seconds


def main() -> None:
    ratio = verify_seconds(150, 30) / verify_seconds(0, 360)
    at_most("verify: one dense month, of as many spread out", ratio, 1.5, "x")
    if sys.argv[1:] == ["dense"]:
        return
    small, large = measure(10), measure(1)
    for name, run in large.items():
        at_most(
            f"{name}: time for ten times the readings", run.seconds / small[name].seconds, 12, "x"
        )
        at_most(f"{name}: peak memory", run.megabytes, 500, "MB")


if __name__ == "__main__":
    main()
