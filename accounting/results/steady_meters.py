"""A meter whose newest hours can be carried forward a reading at a time.

That is so while no rule for glitches, gaps or doubts can apply to it. Each test here is stricter
than the rule that it stands for, and a meter that fails one is left to the whole calculation.
"""

from collections import deque
from dataclasses import replace

import numpy as np

from accounting.history import History
from accounting.hourly_inputs import medians
from accounting.hourly_inputs.measurement import VALID_SHARE, measure
from accounting.hourly_inputs.multipliers import multipliers
from accounting.hourly_inputs.series import Timeframe
from accounting.hourly_inputs.year_figures import hourly_values
from accounting.hours.channel import Channel, meter_sign
from accounting.hours.counters import ANOMALIES
from accounting.hours.grid import Grid, year_bounds
from accounting.hours.rising_registers import newest_is_doubtful
from accounting.hours.spans import Flag
from accounting.hours.steps import JUMP, LEAP, RECENT_STEPS, SHORTEST_JUDGED
from accounting.records import Exclusion, Override
from monitoring_plans.readings import NO_END, Quality, Readings
from monitoring_plans.times import DAY, HOUR, Instant

READINGS_NEEDED = RECENT_STEPS + 1
_GLITCH_REACH = DAY + 2 * HOUR
_MARGIN = 1 - 1e-6
"""Keeps rounding from deciding a test differently here and in its rule."""


def is_plain(channel: Channel) -> bool:
    """Whether it is a polled register, rate or gauge with no behaviour of its own."""
    point = channel.point
    special = point.by_hand or point.net or point.part or point.resets or point.stamped == "end"
    return point.kind in ("counter", "rate", "gauge") and not (special or channel.gate)


class SteadyMeter:
    """The hours of `tail`, which begins no later than the hour of the newest reading."""

    def __init__(self, channel: Channel, tail: Grid, recent: Readings) -> None:
        self.channel, self._tail, point = channel, tail, channel.point
        self._is_register, self._hold = point.kind == "counter", point.hold_length
        self._accumulates = point.accumulates
        self._overdue_after = point.spacing.length + point.grace_length
        self._fastest = point.max_rate.in_an_hour().to(point.unit) if point.max_rate else np.inf
        self.time, self._value = int(recent.time[-1]), float(recent.value[-1])
        rises, lengths = np.diff(recent.value), np.diff(recent.time)
        self._paces = deque((rises * HOUR / lengths).tolist(), RECENT_STEPS)
        judged = np.maximum(lengths, SHORTEST_JUDGED)
        self._sizes = deque((rises * HOUR / judged).tolist(), RECENT_STEPS)
        self._sums: list[float] = []
        self._covered: list[float] = []
        """For each hour, up to `time`: the level as read times its share, and that share."""
        self._multiplier = self._highest = 0.0

    @classmethod
    def of(
        cls, channel: Channel, history: History, frame: Timeframe, tail: Grid, recent: Readings
    ) -> "SteadyMeter | None":
        """None unless it is steady. `recent` are its last `READINGS_NEEDED` readings."""
        if not (_are_plain(channel, recent) and _has_no_records(channel, history, recent, tail)):
            return None
        meter = cls(channel, tail, recent)
        is_steady = meter._take_hours(history) and meter._take_year(history, frame)
        return meter if is_steady else None

    def _take_hours(self, history: History) -> bool:
        """The hour before the tail must be valid, so that no gap borders on one that changes."""
        tail = self._tail
        grid = replace(tail, start=tail.start - _GLITCH_REACH)
        hours, before = history.hours(self.channel, grid), tail.start - HOUR
        near, own = grid.between(before, tail.end), grid.between(tail.start, tail.end)
        if (hours.flags & ANOMALIES.value).any() or hours.flags[near].any():
            return False
        sums, covered = hours.value[own], hours.covered[own]
        if self._is_register:
            is_whole = np.abs(hours.covered - grid.share(before, self.time))[near].max() < 1e-12
        else:
            is_whole = hours.covered[near][0] * _MARGIN >= VALID_SHARE
            held = tail.share(self.time, self.time + self._hold)
            sums, covered = sums * covered - self._value * held, covered - held
        self._sums, self._covered = sums.tolist(), covered.tolist()
        return bool(is_whole)

    def _take_year(self, history: History, frame: Timeframe) -> bool:
        """Finds how high an hour may be without being a doubt, whatever the tail brings."""
        tail = self._tail
        grid = Grid.around(year_bounds(tail.start, tail.zone)[0], frame.as_of, tail.zone)
        year = measure(self.channel, history, replace(frame, grid=grid))
        settled = hourly_values(self.channel, year)[grid.between(grid.start, tail.start)]
        usual = medians.common_level(settled)
        if usual * medians.FAR <= settled.max(initial=0):
            least_median = np.median(np.append(settled[settled > 0], np.zeros(len(tail))))
            usual = max(usual, float(least_median))
        self._highest = usual * medians.FAR * _MARGIN
        ratios = multipliers(self.channel, history.records, replace(frame, grid=tail))
        self._multiplier = float(ratios[0])
        jumps = (year.hours.flags & Flag.JUMP.value).any()
        return bool(not jumps and settled.max(initial=0) <= self._highest)

    def take(self, readings: Readings) -> bool:
        """Readings that are later than `time`. After False, the meter is of no more use."""
        channel = self.channel
        low, high = (
            max(channel.limits[0], -channel.largest),
            min(channel.limits[1], channel.largest),
        )
        if channel.point.no_value and channel.point.is_no_value(readings.value).any():
            return False
        columns = readings.time, readings.value, readings.quality, readings.end
        for time, value, quality, end in zip(*(own.tolist() for own in columns), strict=True):
            usable = quality == Quality.GOOD and end == NO_END and low <= value <= high
            if not (usable and 0 < time - self.time <= max(self._hold, HOUR)):
                return False
            level, until = self._value, min(time, self.time + self._hold)
            if self._is_register:
                if not self._is_ordinary_step(value - self._value, time - self.time):
                    return False
                level, until = self._paces[-1], time
            elif channel.point.frozen_after and value == self._value != 0:
                return False
            self._spread(self._sums, self._covered, until, level)
            self.time, self._value = time, value
        return True

    def _is_ordinary_step(self, rise: float, length: int) -> bool:
        """No fall and no leap; nor so small that a step before it would become a jump."""
        pace, size = rise * HOUR / length, rise * HOUR / max(length, SHORTEST_JUDGED)
        most = min(LEAP * max(self._paces) or np.inf, self._fastest) * _MARGIN
        is_ordinary = 0 <= rise <= self._value and size <= most
        is_ordinary &= pace == 0 or max(self._sizes) <= JUMP * pace * _MARGIN
        self._paces.append(pace)
        self._sizes.append(size)
        return is_ordinary

    def _spread(
        self, sums: list[float], covered: list[float], until: Instant, level: float
    ) -> None:
        start, end = self.time - self._tail.start, min(until, self._tail.end) - self._tail.start
        while start < end:
            hour = start // HOUR
            stop = min(end, (hour + 1) * HOUR)
            sums[hour] += level * (stop - start) / HOUR
            covered[hour] += (stop - start) / HOUR
            start = stop

    def hours(self, elapsed: list[float], as_of: Instant) -> list[float] | None:
        """After the multiplier, each hour's amount so far or a gauge's mean; None if not steady.

        What a register has not yet shown is estimated at the level of its last hour.
        """
        if self._is_overdue(as_of):
            return None
        sums, covered, level, found = self._sums, self._covered, 0.0, []
        if not self._is_register:
            sums, covered = sums.copy(), covered.copy()
            self._spread(sums, covered, self.time + self._hold, self._value)
        for total, known, share in zip(sums, covered, elapsed, strict=False):
            if not self._is_register and known * _MARGIN < VALID_SHARE * share + 1e-9:
                return None
            if known:
                level = total / known * self._multiplier
            found.append(level * share if self._accumulates else level)
        return found if max(found) <= self._highest else None

    def _is_overdue(self, as_of: Instant) -> bool:
        return as_of >= self.time + self._overdue_after

    def is_estimated(self, as_of: Instant) -> bool:
        """The calculation takes a billionth of an hour for rounding."""
        return self._is_register and as_of - self.time > HOUR * 1e-9


def plain_level(channel: Channel, recent: Readings, window: int) -> float | None:
    """The last value, or a register's rise an hour over its steps in a window; None if unusual.

    It is what `Channel.spans` comes to for a point without records, at a fraction of the cost.
    """
    point = channel.point
    if not is_plain(channel) or channel.threshold is not None or point.frozen_after:
        return None
    if point.max_rate or point.sign < 0 or not _are_plain(channel, recent, 2):
        return None
    time, value = recent.time, recent.value
    if point.kind != "counter":
        return float(value[-1])
    if newest_is_doubtful(time, value, point):
        return None
    first = max(int(time.searchsorted(time[-1] - window, "right")) - 1, 0)
    return float((value[-1] - value[first]) * HOUR / (time[-1] - time[first]))


def _are_plain(channel: Channel, recent: Readings, fewest: int = READINGS_NEEDED) -> bool:
    if len(recent) < fewest or (recent.end != NO_END).any():
        return False
    rising = recent.value[0] > 0 and (recent.value[1:] >= recent.value[:-1]).all()
    usable = (recent.good & channel.in_range(recent)).all()
    return bool(usable and (rising or channel.point.kind != "counter"))


def _has_no_records(channel: Channel, history: History, recent: Readings, tail: Grid) -> bool:
    """None that is near its newest readings or still to come, and no override in the year."""
    records, point_id = history.records, channel.point_id
    near, swaps = (
        min(int(recent.time[0]), tail.start) - _GLITCH_REACH,
        records.replacements(point_id),
    )
    year = min(year_bounds(tail.start, tail.zone)[0], near)
    return (
        all(own.end < near for own in records.of(point_id, Exclusion))
        and all(own.end <= year for own in records.of(point_id, Override))
        and all(own.time < near for own in swaps)
        and meter_sign(channel.point, swaps, tail.start) > 0
    )
