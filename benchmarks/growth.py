"""How commands slow down as a site gathers plan versions and records, start-up included.

Time is the processor's, for the command alone. Each total is checked against a sum made here.
"""

import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from math import isclose
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import report
from benchmarks.evidence import carbonmeter
from carbonmeter.changes.plans import apply_plan
from carbonmeter.changes.storing import store_layers
from carbonmeter.jobs.hourly_rollup import roll_up_hours
from carbonmeter.journal import entries
from carbonmeter.journal.chain import ChainLine
from carbonmeter.journal.layers import FROM_DEVICE, Layers
from carbonmeter.site_data.snapshot import Authorship, writing
from carbonmeter.store import journal
from carbonmeter.store.database import Database, opened
from monitoring_plans.loader import PlanText
from monitoring_plans.readings import Readings
from monitoring_plans.times import HOUR, to_instant

SITE, SOURCES, HOURS = "mill", 20, 8760
START = datetime(2025, 1, 1, tzinfo=UTC)
YEAR = ("--year", "2025")
KWH = np.random.default_rng(1).integers(90, 111, HOURS).astype(float)
"""What every meter counts in each hour."""
REGISTER = np.append(0, np.cumsum(KWH))
Seconds = dict[str, float]


def hour(number: int) -> datetime:
    return START + timedelta(hours=number)


def plan_text(number: int = 0, first_hour: int = 0) -> str:
    """Each version has another factor for every source."""
    source = f"method: electricity-purchased, factor: {500 + number} kgCO2/MWh"
    lines = [
        *("format: 1", f"site: {SITE}", "standard: other-industry", "timezone: UTC"),
        *(f"version: v{number}", f"effective_from: {hour(first_hour):%Y-%m-%d}", "points:"),
        *(f"  p{n}: {{kind: counter, unit: kWh, every: 1 h}}" for n in range(SOURCES)),
        "sources:",
        *(f"  s{n}: {{{source}, energy: p{n}}}" for n in range(SOURCES)),
    ]
    return "\n".join(lines)


@contextmanager
def stored_site(folder: Path, changes: Sequence[entries.AnyChange]) -> Iterator[tuple[str, Path]]:
    """Gives the option that names its data directory."""
    # Under root, the private database runs as another user.
    folder.chmod(0o755)
    with opened(None, folder / "data") as database:
        apply_plan(database, PlanText(plan_text()), Authorship("benchmark"))
        _fill(database, changes)
        roll_up_hours(database, SITE)
        yield "--data-dir", folder / "data"


def _fill(database: Database, changes: Sequence[entries.AnyChange]) -> None:
    """Straight into the journal, since a command would weigh each change first."""
    readings = Readings.of(to_instant(START) + np.arange(HOURS + 1) * HOUR, REGISTER)
    with writing(database, SITE) as site_data:
        for n in range(SOURCES):
            store_layers(site_data, f"p{n}", Layers.of(readings, FROM_DEVICE))
        digest, first = site_data.journal.digest, site_data.journal.entry(1)
        for number, change in enumerate(changes, 2):
            entry = first.model_copy(update={"number": number, "change": change})
            line = ChainLine.after(digest, entry)
            journal.append(site_data.session, SITE, number, change.kind, line)
            digest = line.digest


def seconds_of(*arguments: str | Path, tonnes: float) -> float:
    run = min((carbonmeter(*arguments) for _ in range(2)), key=lambda own: own.seconds)
    found = _total(run.output)
    if not isclose(found, tonnes, rel_tol=1e-9):
        raise SystemExit(f"{arguments[0]} gives {found} t, not {tonnes}")
    return run.seconds


def _total(output: dict[str, Any]) -> float:
    if "effects" in output:
        return float(next(own["after_tco2e"] for own in output["effects"] if own["year"] == 2025))
    return float(output["total_tco2e"])


def with_versions(folder: Path, count: int) -> Seconds:
    """The versions divide the year, and one more is applied for its last day."""
    firsts = [*(n * 364 // count * 24 for n in range(count)), 364 * 24]
    texts = [plan_text(n, first) for n, first in enumerate(firsts)]
    files = [folder / f"{n}.yaml" for n in range(count + 1)]
    for file, text in zip(files, texts, strict=True):
        file.write_text(text, encoding="utf-8")
    rows = [["time", *(f"p{n}" for n in range(SOURCES))]]
    rows += ([f"{hour(n):%F %R}", *[f"{kwh:.0f}"] * SOURCES] for n, kwh in enumerate(REGISTER))
    (data := folder / "meters.csv").write_text("\n".join(map(",".join, rows)), encoding="utf-8")

    def tonnes(versions: int) -> float:
        governing = np.searchsorted(firsts[:versions], np.arange(HOURS), "right") - 1
        return float(SOURCES * KWH @ (500 + governing) / 1e6)

    later = [entries.PlanApplied(version=f"v{n}", text=texts[n]) for n in range(1, count)]
    with stored_site(folder, later) as where:
        apply = ("plan", "apply", files[-1], "--dry-run", *where)
        return {
            "calculate": seconds_of("calculate", *files[:-1], data, *YEAR, tonnes=tonnes(count)),
            "statement": seconds_of("statement", SITE, *YEAR, *where, tonnes=tonnes(count)),
            "plan apply": seconds_of(*apply, tonnes=tonnes(count + 1)),
        }


def with_records(folder: Path, changes: Sequence[entries.AnyChange], kwh: float) -> Seconds:
    """`kwh` is what the records add to the year. One more override adds 5 kWh."""
    before = (SOURCES * KWH.sum() + kwh) / 2000
    stretch = ("--from", f"{hour(0):%F %R}", "--to", f"{hour(1):%F %R}")
    more = ("override", SITE, "p0", *stretch, "--value", str(KWH[0] + 5), "--reason", "Test")
    with stored_site(folder, changes) as where:
        return {
            "statement": seconds_of("statement", SITE, *YEAR, *where, tonnes=before),
            "one more": seconds_of(*more, "--dry-run", *where, tonnes=before + 5 / 2000),
        }


def _spread(count: int) -> list[int]:
    """Hours that are never next to each other."""
    return [2 + n * (HOURS - 4) // count for n in range(count)]


def with_overrides(folder: Path, count: int) -> Seconds:
    changes = [
        entries.PeriodOverridden(point="p0", start=hour(n), end=hour(n + 1), value=KWH[n] + 1)
        for n in _spread(count)
    ]
    return with_records(folder, changes, count)


def with_exclusions(folder: Path, count: int) -> Seconds:
    """Of single readings. The register rises as far without them."""
    instant = timedelta(microseconds=1)
    changes = [
        entries.StretchExcluded(point="p0", start=hour(n), end=hour(n) + instant)
        for n in _spread(count)
    ]
    return with_records(folder, changes, 0)


def with_corrections(folder: Path, count: int) -> Seconds:
    """The stored readings stand for the corrected ones."""
    changes = [
        entries.ValueCorrected(point="p0", time=hour(n), value=REGISTER[n], was=0, digest="")
        for n in _spread(count)
    ]
    return with_records(folder, changes, 0)


def measured(work: Callable[[Path, int], Seconds], what: str, count: int) -> Seconds:
    with tempfile.TemporaryDirectory() as name:
        found = work(Path(name), count)
    for command, seconds in found.items():
        report.figure(f"{count:,} {what}: {command}", seconds, "s")
    return found


NO_SLOWER = 1.2
"""Runs of the same work differ by up to this."""


def compare(work: Callable[[Path, int], Seconds], what: str, count: int, target: float) -> None:
    few, many = measured(work, what, count), measured(work, what, 10 * count)
    for command, seconds in many.items():
        title = f"{10 * count:,} {what}, of {count}: {command}"
        most = NO_SLOWER if command == "one more" else target
        report.at_most(title, seconds / few[command], most, "x")


CASES = {
    "versions": (with_versions, 10, 3),
    "overrides": (with_overrides, 300, 10),
    "exclusions": (with_exclusions, 300, 10),
    "corrections": (with_corrections, 300, 10),
}


def main() -> None:
    for what in sys.argv[1:] or CASES:
        work, count, target = CASES[what]
        compare(work, what, count, target)


if __name__ == "__main__":
    main()
