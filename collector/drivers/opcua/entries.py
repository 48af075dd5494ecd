"""Amounts and samples. Each must be stored once, however often its server stamps it anew."""

import json
from collections.abc import Iterable, Mapping
from datetime import tzinfo
from typing import NamedTuple

from asyncua import ua

from collector.drivers.base import DriverReport
from collector.drivers.intervals import interval_start
from collector.drivers.opcua.values import observe_entry
from collector.health import Observation
from collector.wiring import Wiring
from monitoring_plans.messages import msg
from monitoring_plans.times import HOUR, MINUTE, SECOND, Duration, Instant, to_datetime

_SUSPECT_REPEATS = 3
_SET_UP_WITHIN = 2 * SECOND
"""A server may stamp its nodes just before it notes its own start."""


class NodeEntry(NamedTuple):
    time: Instant
    """Under which it is stored."""
    value: float
    stamp: Instant
    """The latest source timestamp that it has had."""
    server_start: Instant
    repeats: int = 0
    """How many equal samples came before it, each sooner than the point's interval."""


class LastEntries:
    """The last entry of each of a device's amounts and samples."""

    def __init__(
        self, wiring: Wiring, report: DriverReport, bookmark: str | None, last_read: Instant | None
    ) -> None:
        self._wiring, self._report = wiring, report
        # The first release kept no such bookmark, and stored an amount at its bare timestamp.
        bare_until, saved = json.loads(bookmark or f"[{last_read or 0}, {{}}]")
        self._bare_until: Instant = bare_until
        self.last = {name: NodeEntry(*saved[name]) for name in saved.keys() & wiring.points}
        self.server_start: Instant = 0
        self.stamped_by_reads: set[str] = set()

    def bookmark(self, before_outages: Mapping[str, NodeEntry | None]) -> str:
        """A point whose outage is yet to be filled goes on from the entry before it."""
        entries = {**self.last, **before_outages}
        return json.dumps([self._bare_until, {name: own for name, own in entries.items() if own}])

    def observe(self, name: str, data: ua.DataValue) -> Observation:
        """The node's present value."""
        seen = observe_entry(name, data)
        if seen.error:
            return seen
        entry = self._after(self.last.get(name), seen)
        self.last[name] = entry._replace(server_start=self.server_start)
        return self._stored_as(entry, seen)

    def replay(
        self, name: str, last: NodeEntry | None, history: Iterable[ua.DataValue]
    ) -> tuple[list[Observation], NodeEntry | None]:
        """What follows `last` in a node's history, and the newest entry of that."""
        found = []
        for seen in (observe_entry(name, data) for data in history):
            if seen.error:
                found.append(seen)
            elif last is None or seen.time > last.stamp:
                last = self._after(last, seen)
                found.append(self._stored_as(last, seen))
        if last and last.stamp > self.last.setdefault(name, last).stamp:
            self.last[name] = last
        return found, last

    def _stored_as(self, entry: NodeEntry, seen: Observation) -> Observation:
        return seen if seen.time <= self._bare_until else seen._replace(time=entry.time)

    def _after(self, last: NodeEntry | None, seen: Observation) -> NodeEntry:
        point, stamp = self._wiring.points[seen.point], seen.time
        in_this_run = stamp >= self.server_start - _SET_UP_WITHIN
        run = self.server_start if in_this_run or last is None else last.server_start
        entry = NodeEntry(stamp, seen.value, stamp, run)
        if last and (stamp, seen.value) == (last.stamp, last.value):
            return last
        # A server that has restarted stamps its old value anew, even in a later interval.
        if last and entry.value == last.value and run != last.server_start:
            return entry._replace(time=last.time, repeats=last.repeats)
        if point.kind == "amount":
            entry = entry._replace(time=interval_of(entry, last, point.spacing, self._wiring.zone))
            if last and entry.time == last.time and entry.value != last.value:
                self._warn_of_change(seen.point, entry.time)
        elif last and entry.value == last.value:
            if seen.point in self.stamped_by_reads:
                return entry._replace(time=last.time, repeats=last.repeats)
            if stamp - last.stamp < self._wiring.interval(seen.point):
                entry = entry._replace(repeats=last.repeats + 1)
            if entry.repeats >= _SUSPECT_REPEATS:
                self._warn_of_repeats(seen.point, entry)
        return entry

    def _warn_of_change(self, name: str, start: Instant) -> None:
        found = msg(
            "The amount of {point} for {time} changed on the server after it was stored. "
            "The first value counts.",
            point=self._wiring.named_point(name),
            time=self._wiring.local_time(start),
        )
        cure = msg("Correct it if it is wrong. A node that keeps adding up is a counter.")
        self._report.warn("amount-changed", found, cure)

    def _warn_of_repeats(self, name: str, entry: NodeEntry) -> None:
        found = msg(
            "{point} has had {count} equal samples in a row, up to {time}, and each counts.",
            point=self._wiring.named_point(name),
            count=entry.repeats + 1,
            time=self._wiring.local_time(entry.time),
        )
        cure = msg(
            "If the server only wrote one sample again, exclude the repeats, and have it write "
            "each sample once."
        )
        self._report.warn("equal-samples", found, cure)


def interval_of(entry: NodeEntry, last: NodeEntry | None, every: Duration, zone: tzinfo) -> Instant:
    """The start of the interval that a stamp stands for. A stamp may be a little early."""
    near = min(every.length // 20, MINUTE)
    moment = entry.stamp + near
    if last and moment < last.time:
        last = None
    if last:
        end, quiet = every.after(last.time, zone), entry.stamp - last.stamp
        # About the turn of an interval, the old value may only have been written again.
        is_due = quiet >= (near if entry.stamp >= end else end - last.time - near // 10)
        if moment < end or (entry.stamp < end + near and entry.value == last.value and not is_due):
            return last.time
    if every.length <= HOUR:
        return interval_start(moment, every, zone)
    # A plant's shifts, days and months may begin at any full hour.
    local = to_datetime(moment, zone)
    past_the_hour = (local.minute * 60 + local.second) * SECOND + local.microsecond
    if past_the_hour <= 2 * near:
        return moment - past_the_hour
    if last is None:
        return interval_start(moment, every, zone)
    count = max((moment - last.time) // every.length - 1, 1)
    while every.after(last.time, zone, count + 1) <= moment:
        count += 1
    return every.after(last.time, zone, count)
