"""How `calculate` grows with a park's enterprises, each with a year of monthly ledgers."""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from math import isclose
from pathlib import Path

from benchmarks import report

SMALL, LARGE = 20, 200
RUNS = 3

_GRID = "factor: 0.55 tCO2/MWh"
# By ledger: its unit, its source, and the tCO2 of one unit from the guide's printed factors.
LEDGERS = {
    "coal": ("t", "fuel-combustion, fuel: 烟煤, consumption", 19.570 * 0.02618 * 0.93 * 44 / 12),
    "gas": (
        "万Nm3",
        "fuel-combustion, fuel: 天然气, consumption",
        389.31 * 0.0153 * 0.99 * 44 / 12,
    ),
    "limestone": ("t", "lime-calcination, limestone", 0.440),
    "power": ("MWh", f"electricity-purchased, {_GRID}, energy", 0.55),
    "heat": ("GJ", "heat-purchased, heat", 0.11),
}


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def write_park(folder: Path, enterprises: int) -> float:
    """Write the plan and its ledger, and return the tonnes that they must give."""
    points, sources, rows, tonnes = [], [], ["point,time,value"], 0.0
    amounts = random.Random(enterprises)
    for number in range(enterprises):
        for ledger, (unit, method, factor) in LEDGERS.items():
            name = f"{ledger}-{number}"
            points.append(f"  {name}: {{kind: amount, unit: {unit}, every: 1 month}}")
            sources.append(f"  {name}: {{accounting_unit: 企业{number}, method: {method}: {name}}}")
            for month in range(1, 13):
                amount = amounts.randint(100, 500)
                rows.append(f"{name},2025-{month:02},{amount}")
                tonnes += amount * factor
    head = ["format: 1", "site: park", "standard: industrial-park"]
    plan = [*head, "points:", *points, "sources:", *sources]
    (folder / "plan.yaml").write_text("\n".join(plan), encoding="utf-8")
    (folder / "ledger.csv").write_text("\n".join(rows), encoding="utf-8")
    return tonnes


def calculate(folder: Path, enterprises: int, tonnes: float) -> Cost:
    program = Path(sys.executable).with_name("carbonmeter")
    command = [str(program), "calculate", "plan.yaml", "ledger.csv", "--year", "2025", "--json"]
    started = time.perf_counter()
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE) as child:
        assert child.stdout
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
    seconds = time.perf_counter() - started
    if status:
        raise SystemExit(f"calculate failed with status {os.waitstatus_to_exitcode(status)}.")
    statement = json.loads(output)
    if len(statement["accounting_units"]) != enterprises or not isclose(
        statement["total_tco2e"], tonnes
    ):
        raise SystemExit(f"calculate gave {statement['total_tco2e']} tCO2e, not {tonnes}.")
    return Cost(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024))


def best_cost(enterprises: int) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        tonnes = write_park(Path(folder), enterprises)
        costs = [calculate(Path(folder), enterprises, tonnes) for _ in range(RUNS)]
    return Cost(min(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))


def main() -> None:
    print(f"calculate for a park, with {len(LEDGERS)} monthly ledgers an enterprise")
    small, large = best_cost(SMALL), best_cost(LARGE)
    report.figure(f"{SMALL} enterprises (baseline), best of {RUNS}", small.seconds, "s")
    report.figure(f"{LARGE} enterprises, best of {RUNS}", large.seconds, "s")
    report.at_most(f"time for {LARGE} over time for {SMALL}", large.seconds / small.seconds, 12)
    report.figure(f"peak memory for {SMALL} (baseline)", small.megabytes, "MB")
    report.at_most(f"peak memory for {LARGE}", large.megabytes, 500, "MB")


if __name__ == "__main__":
    main()
