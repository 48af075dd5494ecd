"""The time for which an instrument has no valid calibration, and the cautious adjustment for it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from accounting.history import History
from accounting.hourly_inputs.series import Code, InputSeries, Timeframe
from accounting.hours.channel import Channel
from accounting.hours.grid import year_bounds
from accounting.records import Calibration, Records, Replacement
from monitoring_plans.half_width import half_width
from monitoring_plans.messages import Message, msg, sentences
from monitoring_plans.times import DAY, Instant

LONGEST_IN_STORE = 90 * DAY
"""How long before it is fitted a new meter may have been calibrated."""

_ACCURACY = re.compile(r"(?:class\s*|±\s*)?(\d+(?:\.\d+)?)\s*(?:%|s?\s*级?)", re.IGNORECASE)


@dataclass(frozen=True)
class Lapse:
    code: Code
    start: Instant
    end: Instant
    error: float
    message: Message


def accuracy_of(text: str | None) -> float | None:
    """A fraction, from `0.5 %`, `±1.5%`, `0.2S` or `1级`."""
    match = _ACCURACY.fullmatch(text or "")
    return float(match[1]) / 100 if match else None


def replacement_near(records: Records, point_id: str, time: Instant) -> Replacement | None:
    """The one whose old or new meter a calibration of that time may be of."""
    swaps = records.replacements(point_id)
    return next((swap for swap in swaps if -DAY < swap.time - time <= LONGEST_IN_STORE), None)


def counts_from(calibration: Calibration, records: Records) -> Instant:
    """Its own time, or the nearest at which its meter was in place."""
    time, meter = calibration.time, calibration.meter
    swap = replacement_near(records, calibration.point, time)
    if swap is None or calibration.first_release:
        return time
    if meter is None and time <= swap.time:
        meter = "new" if calibration.passed and swap.time - time < DAY else "old"
    return min(time, swap.time - 1) if meter == "old" else max(time, swap.time + 1)


def standing(records: Records, point_id: str) -> list[Calibration]:
    """Those that no other has replaced, in the order in which they count."""
    made = records.of(point_id, Calibration)
    replaced = {entry for calibration in made for entry in calibration.replaces}
    kept = (calibration for calibration in made if calibration.entry not in replaced)
    return sorted(kept, key=lambda own: (counts_from(own, records), own.time))


def lapses(channel: Channel, records: Records, as_of: Instant) -> Iterator[Lapse]:
    """A failure puts in doubt the time since the calibration before it, until one is passed."""
    placed = (replace(c, time=counts_from(c, records)) for c in standing(records, channel.point_id))
    made = [calibration for calibration in placed if calibration.time <= as_of]
    swaps = [swap.time for swap in records.replacements(channel.point_id)]
    for index, calibration in enumerate(made):
        later = [*(c.time for c in made[index + 1 :]), *(t for t in swaps if t >= calibration.time)]
        end = min([*later, as_of])
        if not calibration.passed:
            earlier = [*(c.time for c in made[:index]), *(t for t in swaps if t < calibration.time)]
            start = max(earlier, default=year_bounds(calibration.time, channel.zone)[0])
            message = calibration.explaining(msg("The instrument failed its calibration"))
            # A new meter that was put right before it was fitted has measured nothing wrongly.
            if end > start + 1:
                yield Lapse(Code.CALIBRATION_FAILED, start, end, abs(calibration.error), message)
        elif (start := max(calibration.overdue_from, calibration.time)) < end:
            message = msg("The instrument's calibration is overdue.")
            yield Lapse(Code.CALIBRATION_OVERDUE, start, end, 0.0, message)


def note_lapses(
    series: InputSeries,
    channel: Channel,
    history: History,
    frame: Timeframe,
    direction: int,
    adjust: bool,
) -> None:
    """With `adjust`, move the values by the instrument's accuracy, against the reporter."""
    written = channel.point.accuracy or ""
    accuracy = accuracy_of(
        half_width(written) if history.rules.reads_full_width_accuracy else written
    )
    adjusted = np.zeros(len(frame.grid))
    found = sorted(lapses(channel, history.records, frame.as_of), key=lambda lapse: -lapse.error)
    for lapse in found:
        share = frame.grid.share(lapse.start, lapse.end) / frame.elapsed
        size = max(accuracy or 0.0, lapse.error) if adjust else 0.0
        if not size:
            unknown = msg("The point gives no accuracy to adjust it by.") if adjust else None
            series.note(lapse.code, channel.point_id, share > 0, sentences(lapse.message, unknown))
            continue
        share = np.minimum(share, 1 - adjusted)
        adjusted += share
        change = np.nan_to_num(np.abs(series.values)) * share * size * (direction or -1)
        if not channel.point.accumulates:
            low, high = np.sort(np.multiply(channel.limits, channel.point.multiplier))
            change = np.nan_to_num(np.clip(series.values + change, low, high) - series.values)
        series.values = series.values + change
        moved = msg("Its values were moved by {size:.2%}, to the cautious side.", size=size)
        message = sentences(lapse.message, moved)
        series.note(lapse.code, channel.point_id, share > 0, message, change, rule="accuracy")
