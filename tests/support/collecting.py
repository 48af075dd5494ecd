"""Small plans, and collectors that keep what they read in memory."""

import asyncio
import json
import socketserver
import threading
from collections import defaultdict
from contextlib import contextmanager, suppress

from collector.drivers import driver_for
from collector.drivers.base import Surroundings
from collector.health import Observation
from collector.service import Collector
from collector.spool import Spool
from collector.wiring import wirings
from monitoring_plans.loader import PlanText, parse_plan
from monitoring_plans.readings import Quality
from simulators.servers.ports import free_port
from tests.support.needs import wait_for


def plan_text(devices, points, **more):
    """A point is a gauge of the first device unless it says otherwise."""
    usual = {"kind": "gauge", "unit": "1", "device": next(iter(devices))}
    plan = {
        "format": 1,
        "site": "works",
        "standard": "other-industry",
        "devices": {name: {"every": "100 ms", **device} for name, device in devices.items()},
        "points": {name: usual | point for name, point in points.items()},
    }
    return json.dumps(plan | more, indent=1, ensure_ascii=False)


def plan_of(devices, points, **more):
    return parse_plan(PlanText(plan_text(devices, points, **more)))


def on_tcp(protocol="modbus-tcp", port=None, **settings):
    return {"protocol": protocol, "host": "127.0.0.1", "port": port or free_port(), **settings}


def counter(read, **more):
    return {"kind": "counter", "unit": "kWh", "read": read, **more}


class Memory:
    """A sink that is idempotent, as the database is."""

    def __init__(self):
        self.points = defaultdict(dict)

    def __call__(self, batch):
        for number, time, value, quality in batch.records.tolist():
            self.points[batch.names[number][1]].setdefault(time, (value, Quality(quality)))

    def readings(self, point, quality=Quality.GOOD):
        found = sorted(self.points[point].copy().items())
        return [(time, value) for time, (value, its) in found if its is quality]

    def values(self, point, quality=Quality.GOOD):
        return [value for _, value in self.readings(point, quality)]

    def wait(self, point, count=1, quality=Quality.GOOD):
        wait_for(lambda: len(self.readings(point, quality)) >= count)
        return self.values(point, quality)


@contextmanager
def collecting(plan, folder, sink=None):
    with Spool(folder / "spool.db") as spool, Collector(spool, sink or Memory()) as collector:
        collector.apply([plan])
        yield collector


def health_of(collector, device_id=None):
    devices = collector.health().devices
    return next(device for device in devices if device_id in (None, device.device_id))


def warning_of(collector, code):
    """What was found and its cure, as soon as the collector's only device has this warning."""
    warning = wait_for(lambda: health_of(collector).warnings.get(code))
    return f"{warning.found} {warning.cure}"


class Bench:
    """A plan's drivers, polled by hand."""

    def __init__(self, plan, folder):
        self.found, self.errors, self.link_errors, self.warnings = [], {}, [], {}
        self._runner = asyncio.Runner()
        surroundings = Surroundings(folder, "bench")
        self.drivers = {w.device_id: driver_for(w, surroundings, self) for w in wirings(plan)}

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        for driver in self.drivers.values():
            self._runner.run(driver.close())
        self._runner.close()

    def poll(self, device_id=None):
        """The good values of this poll, by point."""
        driver = self.drivers[device_id or next(iter(self.drivers))]
        before = len(self.found)
        self._runner.run(driver.poll(tuple(driver.wiring.points)))
        return {seen.point: seen.value for seen in self.found[before:] if not seen.error}

    def poll_until_it_works(self, device_id=None):
        def attempt():
            with suppress(Exception):
                return self.poll(device_id)

        return wait_for(attempt)

    def idle(self, seconds=0.05):
        """Lets subscriptions and history run."""
        self._runner.run(asyncio.sleep(seconds))

    def deliver(self, found, acknowledge=None):
        for seen in found:
            self.found.append(seen)
            if seen.error:
                self.errors[seen.point] = str(seen.error)
        if acknowledge:
            acknowledge()

    def deliver_values(self, points, time, values):
        self.deliver(Observation(name, time, v) for name, v in zip(points, values, strict=True))

    def point_failed(self, point, message):
        self.errors[point] = str(message)

    def link_failed(self, message):
        self.link_errors.append(str(message))

    def link_works(self):
        pass

    def warn(self, code, found, cure):
        self.warnings[code] = f"{found} {cure}"

    def withdraw(self, code):
        self.warnings.pop(code, None)


@contextmanager
def answering(answer):
    """A loopback port that replies to each request with `answer(request)`; None hangs up."""

    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            with suppress(OSError):
                while request := self.request.recv(1000):
                    if (reply := answer(request)) is None:
                        return
                    self.request.sendall(reply)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler) as server:
        server.daemon_threads = True
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server.server_address[1]
        finally:
            server.shutdown()
