"""The live figures for 50 viewers, of a site with 200 polled points and a year of history."""

import asyncio
import json
import re
import shutil
import struct
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from typing import Any

import numpy as np
import psutil
from playwright.sync_api import sync_playwright

from benchmarks import report
from benchmarks.field.meters import bare_meters, modbus_entries
from benchmarks.field.rig import Rig, plan_text, private_database, wait_until
from benchmarks.server import get, serving
from benchmarks.stock import tidy
from carbonmeter.changes.plans import apply_plan
from carbonmeter.clock import now
from carbonmeter.jobs.hourly_rollup import roll_up_hours
from carbonmeter.site_data.snapshot import Authorship
from carbonmeter.store.database import Database
from carbonmeter.store.sink import DatabaseSink
from collector.spool import RECORD, SpoolBatch
from monitoring_plans.loader import PlanText
from monitoring_plans.readings import Floats, Instants
from monitoring_plans.times import DAY, HOUR, SECOND, Instant
from simulators.servers.ports import free_port

VIEWERS = 50
METERS, POINTS_EACH = 4, 50
SECONDS = 30
OVERVIEW_SECONDS = 20
"""As the overview page asks."""

_SITE = "/api/v1/sites/plant"
_WATCHED = "m0-0"
_READ_AT = re.compile(rb'"m0-0":\{"name":"m0-0","kind":"counter","time":"([^"]+)"')
_MADE_AT = re.compile(rb'"time":"([^"]+)"')
_DRAWN = """async ([point, seconds]) => {
  const { follow } = await import("/static/lib/live.js");
  const delays = new Map();
  const note = (time) => delays.has(time) || delays.set(time, Date.now() - Date.parse(time));
  const listener = (live) => live && requestAnimationFrame(() => note(live.points[point].time));
  follow("plant", new AbortController().signal, listener, () => {});
  await new Promise((resolve) => setTimeout(resolve, seconds * 1000));
  return [...delays.values()].slice(1);
}"""


@dataclass
class Watched:
    answers: list[float] = field(default_factory=list)
    delays: list[float] = field(default_factory=list)
    """From a poll to the message that holds its reading."""
    snapshots: set[bytes] = field(default_factory=set)


def register_at(times: Instants | Instant, start: Instant) -> Floats:
    """Of a steady 900 kW."""
    return np.asarray(np.floor((np.asarray(times) - start) / SECOND) / 4)


def _rising_registers(start: Instant) -> bytes:
    return struct.pack(">f", register_at(now(), start)) * POINTS_EACH


def stock_year(database: Database, plan: str, points: list[str], start: Instant) -> None:
    """Every poll of the last two hours, and before them a reading an hour."""
    apply_plan(database, PlanText(plan), Authorship("benchmark"), at_start=True)
    sink, lately = DatabaseSink(database), now() - 2 * HOUR
    times = np.append(np.arange(start, lately, HOUR), np.arange(lately, now(), 5 * SECOND))
    records = np.zeros(len(times), RECORD)
    records["time"], records["value"] = times, register_at(times, start)
    for name in points:
        sink(SpoolBatch(records, {0: ("plant", name)}))
    roll_up_hours(database, "plant")
    tidy(database)


def fetch(port: int, path: str) -> Any:
    with get(port, _SITE + path) as response:
        return json.load(response)


def _request(path: str) -> bytes:
    return f"GET {_SITE}{path} HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n".encode()


async def ask(port: int, path: str, seconds: float, times: list[float]) -> None:
    """Bare HTTP, so that the viewers take little of the machine."""
    while True:
        started = time.perf_counter()
        reader, writer = await asyncio.open_connection("127.0.0.1", port, limit=2**22)
        try:
            writer.write(_request(path))
            head = (await reader.readuntil(b"\r\n\r\n")).lower()
            if not head.startswith(b"http/1.1 200"):
                raise RuntimeError(head.decode())
            await reader.readexactly(int(head.partition(b"content-length:")[2].split()[0]))
        finally:
            writer.close()
        times.append(time.perf_counter() - started)
        await asyncio.sleep(seconds - times[-1])


async def listen(port: int, watched: Watched) -> None:
    reader, writer = await asyncio.open_connection("127.0.0.1", port, limit=2**22)
    writer.write(_request("/live/stream"))
    last = None
    try:
        while True:
            message = await reader.readuntil(b"\n\n")
            if (read := _READ_AT.search(message)) and (made := _MADE_AT.search(message)):
                watched.snapshots.add(made[1])
                if last not in (None, read[1]):
                    polled = datetime.fromisoformat(read[1].decode())
                    watched.delays.append(time.time() - polled.timestamp())
                last = read[1]
    finally:
        writer.close()


async def watch(port: int, viewers: int) -> Watched:
    """Each holds the stream, keeps the overview fresh, and also asks for `live` every second."""
    watched = Watched()

    async def later(share: float, path: str, seconds: float, times: list[float]) -> None:
        await asyncio.sleep(share * seconds)
        await ask(port, path, seconds, times)

    work = []
    for share in np.arange(viewers) / viewers:
        work += [listen(port, watched), later(share, "/live", 1, watched.answers)]
        work += [later(share, path, OVERVIEW_SECONDS, []) for path in ("/overview", "/emissions")]
    tasks = list(map(asyncio.create_task, work))
    failed, _ = await asyncio.wait(tasks, timeout=SECONDS, return_when=asyncio.FIRST_COMPLETED)
    for task in failed:
        task.result()
    return watched


def delays_on_screen(port: int, browser_path: str) -> list[float]:
    """In Chromium's Meters page, from a poll to the frame that draws it, beside 49 others."""
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    with sync_playwright() as playwright, ThreadPoolExecutor(1) as others:
        page = playwright.chromium.launch(executable_path=browser_path, args=quiet).new_page()
        page.goto(f"http://127.0.0.1:{port}/sites/plant/meters")
        page.wait_for_selector("[data-point] b", timeout=300_000)
        watching = others.submit(lambda: asyncio.run(watch(port, VIEWERS - 1)))
        delays = page.evaluate(_DRAWN, [_WATCHED, SECONDS])
        watching.result()
    return [delay / 1000 for delay in delays]


def measure(server: psutil.Popen, port: int, viewers: int) -> tuple[Watched, float]:
    before = sum(server.cpu_times()[:2])
    watched = asyncio.run(watch(port, viewers))
    return watched, (sum(server.cpu_times()[:2]) - before) / SECONDS * 100


def main() -> None:
    with ExitStack() as stack:
        cluster, port = stack.enter_context(private_database()), free_port()
        start = now() - 365 * DAY
        ports = stack.enter_context(bare_meters(METERS, partial(_rising_registers, start)))
        devices, points = modbus_entries(ports, POINTS_EACH, "5 s")
        source = {"method": "electricity-purchased", "factor": "0.5 tCO2/MWh"}
        sources = {f"s-{name}": source | {"energy": name} for name in points}
        plan = plan_text("plant", devices, points, sources)
        rig = Rig(cluster, "plant", plan)
        with Database(rig.url) as database:
            stock_year(database, plan, list(points), start)
        stack.enter_context(rig)
        server = stack.enter_context(serving(rig.places, port, rig.folder / "log"))
        wait_until(lambda: fetch(port, "/live")["rate_basis"] == "measured", "the first polls")
        fetch(port, "/overview")

        print(f"{len(points)} points polled every 5 s, each a source, with a year of hours")
        (one, one_cpu), (many, many_cpu) = (measure(server, port, n) for n in (1, VIEWERS))
        one_ms, many_ms = (float(np.percentile(w.answers, 95)) * 1000 for w in (one, many))
        report.figure("live, 95th percentile, 1 viewer (baseline)", one_ms, "ms")
        report.at_most(f"live, 95th percentile, {VIEWERS} viewers", many_ms, 100, "ms")
        report.figure("server's CPU, 1 viewer (baseline)", one_cpu, "% of a core")
        report.figure(f"server's CPU, {VIEWERS} viewers", many_cpu, "% of a core")
        made = len(many.snapshots) / len(one.snapshots)
        report.at_most(f"live figures made for {VIEWERS} viewers over those for 1", made, 1.5)
        report.figure("poll to stream, slowest, 1 viewer (baseline)", max(one.delays), "s")
        report.at_most(f"poll to stream, slowest, {VIEWERS} viewers", max(many.delays), 2, "s")
        if path := shutil.which("chromium") or shutil.which("chromium-browser"):
            slowest = max(delays_on_screen(port, path))
            report.at_most(
                f"poll to Chromium's screen, slowest, {VIEWERS} viewers", slowest, 2, "s"
            )
        year = f"from={datetime.now().year}-01-01&to={datetime.now().year + 1}-01-01"
        values = len(fetch(port, f"/points/{_WATCHED}/chart?{year}")["values"])
        report.at_most("values in a year's chart of a point", values, 800)
        bars = sum(len(series["tco2e"]) for series in fetch(port, "/emissions")["series"])
        report.at_most(f"bars in a year's chart of {len(sources)} sources", bars, 156)


if __name__ == "__main__":
    main()
