"""Which stored hours new readings can change, and what those hours then are."""

from typing import Protocol

import numpy as np

from accounting.hours.channel import Channel, Hours
from accounting.hours.counters import ANOMALIES, GLITCH_READINGS, RECENT_STEPS
from accounting.hours.grid import Grid
from accounting.records import Records
from monitoring_plans.readings import Readings
from monitoring_plans.times import DAY, HOUR, Instant

_CONTEXT_READINGS = 2 * (RECENT_STEPS + GLITCH_READINGS)


class Archive(Protocol):
    records: Records

    def around(self, channel: Channel, start: Instant, end: Instant, neighbours: int) -> Readings:
        """The readings between two times, widened to hold that many usable ones on each side."""

    def flags_between(self, channel: Channel, start: Instant, end: Instant) -> int:
        """The flags of the stored hours between two times, combined."""


def rework(channel: Channel, archive: Archive, start: Instant, end: Instant) -> Hours:
    """Every hour that readings which arrived for the time from `start` to `end` can affect."""
    frozen = max((part.point.frozen_after or part.point.spacing).length for part in channel.parts)
    hours, anomalous = _rework(channel, archive, start, end, frozen, 2)
    if channel.point.kind != "counter":
        return hours
    # A glitch can reach a day either way, but that is rare, and a day of readings is many.
    if anomalous or archive.flags_between(channel, start - DAY - HOUR, end + DAY) & ANOMALIES:
        return _rework(channel, archive, start, end, DAY + frozen, RECENT_STEPS + 2)[0]
    return hours


def _rework(
    channel: Channel, archive: Archive, start: Instant, end: Instant, margin: int, neighbours: int
) -> tuple[Hours, bool]:
    first, last = start, end
    for part in channel.parts:
        near = archive.around(part, start - margin, end + margin, neighbours)
        # With no reading on a side, a recorded first or final reading is the neighbour there.
        swaps = [swap.time for swap in archive.records.replacements(part.point_id)]
        usable = near.time[part.usable(near, archive.records)]
        first = min([first, *swaps]) if (usable < start - margin).sum() < neighbours else first
        last = max([last, *swaps]) if (usable >= end + margin).sum() < neighbours else last
        if len(near):
            standing = max(part.point.hold_length, part.point.spacing.length * 3 // 2)
            first = min(first, int(near.time[0]) - standing)
            last = max(last, int(near.time[-1]) + standing, int(near.end.max()))
    grid = Grid.around(first, last, channel.zone)
    context = {
        part.point_id: archive.around(
            part, grid.start - 2 * margin, grid.end + 2 * margin, _CONTEXT_READINGS
        )
        for part in channel.parts
    }
    events = channel.spans(context[channel.point_id], archive.records)[1]
    anomalous = any(np.size(event.start) and event.flag & ANOMALIES for event in events)
    return channel.hours(context, grid, archive.records), anomalous
