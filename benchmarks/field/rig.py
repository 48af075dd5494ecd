"""A plan, a private database, and `carbonmeter collect` as a process of its own."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self

import psutil
import psycopg

from carbonmeter.changes.plans import apply_plan
from carbonmeter.live.health import HealthReport
from carbonmeter.site_data.snapshot import Authorship
from carbonmeter.store.cluster import Cluster
from carbonmeter.store.database import Database
from monitoring_plans.loader import PlanText

COMMAND = [sys.executable, "-m", "carbonmeter"]
ROOT = Path(__file__).parents[2]

Entries = dict[str, dict[str, Any]]


def plan_text(site: str, devices: Entries, points: Entries, sources: Entries | None = None) -> str:
    lines = ["format: 1", f"site: {site}", "standard: other-industry"]
    for section, entries in (("devices", devices), ("points", points), ("sources", sources)):
        if entries:
            lines += [f"{section}:", *(f"  {key}: {json.dumps(e)}" for key, e in entries.items())]
    return "\n".join(lines) + "\n"


def wait_until(condition: Callable[[], object], what: str, seconds: float = 120) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"still waiting for {what} after {seconds:g} s")
        time.sleep(0.1)


@contextmanager
def private_database() -> Iterator[Cluster]:
    with tempfile.TemporaryDirectory() as folder, Cluster(Path(folder)) as cluster:
        yield cluster


class Rig:
    """Each rig has a database of its own in the cluster. `source` holds the release to run."""

    def __init__(self, cluster: Cluster, name: str, plan: str, source: Path = ROOT) -> None:
        self.source = source
        self.folder = cluster.folder.with_name(name)
        self.folder.mkdir()
        (self.folder / "plan.yaml").write_text(plan, encoding="utf-8")
        with psycopg.connect(cluster.url, autocommit=True) as session:
            session.execute(f"CREATE DATABASE {name}")
        self.url = cluster.url.replace("@/postgres", f"@/{name}")
        self.places = ["--data-dir", str(self.folder), "--database-url", self.url]

    def __enter__(self) -> Self:
        plan_file = self.folder / "plan.yaml"
        if self.source == ROOT:
            with Database(self.url) as database:
                authorship = Authorship("benchmark", "")
                apply_plan(database, PlanText.read(plan_file), authorship, at_start=True)
        else:
            command = [*COMMAND, "plan", "apply", str(plan_file), *self.places]
            subprocess.check_output(command, cwd=self.source)
        self.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()
        if exception[0]:
            print((self.folder / "log").read_text(encoding="utf-8")[-3000:], file=sys.stderr)

    def start(self) -> None:
        with (self.folder / "log").open("ab") as log:
            command = [*COMMAND, "collect", *self.places]
            self.process = psutil.Popen(command, cwd=self.source, stderr=log)

    def stop(self) -> None:
        if self.process.poll() is None:
            self.process.terminate()
            self.process.wait(60)

    def rows(self, query: str, *parameters: object) -> list[tuple[Any, ...]]:
        with psycopg.connect(self.url, autocommit=True) as session:
            return session.execute(query, parameters).fetchall()

    def stored(self) -> int:
        return int(self.rows("SELECT count(*) FROM readings")[0][0])

    def health(self) -> HealthReport | None:
        found = self.rows("SELECT health FROM collectors")
        return HealthReport.model_validate_json(found[0][0]) if found else None

    def cpu_seconds(self) -> float:
        """With that of its finished child processes."""
        return float(sum(self.process.cpu_times()[:4]))

    def megabytes(self) -> float:
        return self.process.memory_info().rss / 1e6

    def peak_megabytes(self) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
