"""Where a device and a person both give an amount for some time, only the person's counts."""

from dataclasses import replace

import numpy as np

from carbonmeter.journal.journal import Journal
from carbonmeter.journal.layers import FROM_DEVICE, Layers
from monitoring_plans.readings import Quality


def may_collide(journal: Journal, name: str) -> bool:
    """Two readings of a register or a rate say the same thing; two of an amount add up."""
    point = journal.points.get(name)
    if point is None or point.kind != "amount" or point.repeats_times:
        return False
    return name in journal.entered_points


def with_precedence(journal: Journal, name: str, layers: Layers) -> Layers:
    """A device's amounts that entered ones cover come back marked as superseded.

    An import is matched with what is stored, but a spool may deliver that time afterwards.
    """
    point, zone = journal.points[name], journal.zone
    standing = layers.effective([*journal.withdrawn, *journal.corrections])
    entered = standing.readings[(standing.layer != FROM_DEVICE) & standing.readings.good]
    start, end = point.intervals(entered, zone)
    order = np.argsort(start)
    reach = np.append(0, np.maximum.accumulate(end[order]))
    # A device's stamps wander a little, so the middle of its interval decides.
    middle = np.add(*point.intervals(layers.readings, zone)) // 2
    covered = reach[np.searchsorted(start[order], middle, "right")] > middle
    covered &= (layers.layer == FROM_DEVICE) & layers.readings.good
    # One that a higher layer already stands over keeps its quality.
    covered &= layers.counting(journal.withdrawn)
    quality = np.where(covered, Quality.SUPERSEDED, layers.readings.quality).astype(np.int16)
    return Layers(replace(layers.readings, quality=quality), layers.layer)
