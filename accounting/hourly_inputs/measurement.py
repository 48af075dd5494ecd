"""A channel's hours as of an instant: multiplied, overridden where on record, and judged valid."""

from dataclasses import dataclass

import numpy as np

from accounting.history import History
from accounting.hourly_inputs.mentions import RestingHours, note_overrides, note_records
from accounting.hourly_inputs.multipliers import multipliers
from accounting.hourly_inputs.overrides import Overrides
from accounting.hourly_inputs.proposals import proposals
from accounting.hourly_inputs.registers import register_hours
from accounting.hourly_inputs.series import Code, InputSeries, Timeframe
from accounting.hourly_inputs.standstills import standstills
from accounting.hours.channel import Channel, Hours
from accounting.hours.exclusions import excluded
from accounting.hours.grid import united
from accounting.hours.spans import Flag
from accounting.records import Exclusion, Override
from monitoring_plans.messages import msg
from monitoring_plans.readings import Floats, Mask
from monitoring_plans.times import Instant

VALID_SHARE = 0.75
_ROUNDING = 1e-9

_FLAG_FINDINGS = {
    Flag.OUT_OF_RANGE: (
        Code.OUT_OF_RANGE,
        msg("Readings outside the plausible range were set aside."),
    ),
    Flag.FROZEN: (Code.FROZEN, msg("Readings that stayed at one value too long were set aside.")),
    Flag.GLITCH: (
        Code.COUNTER_GLITCH,
        msg("Readings that left the register's sequence and came back to it were set aside."),
    ),
    Flag.RESET: (
        Code.COUNTER_RESET,
        msg("The register went on from another value, so the step across it is missing."),
    ),
    Flag.ROLLOVER: (
        Code.COUNTER_ROLLOVER,
        msg("The register rolled over; the rise across it counts."),
    ),
    Flag.WAITING: (
        Code.COUNTER_WAITING,
        msg("The newest reading falls or leaps, and waits for the next one before it counts."),
    ),
    Flag.JUMP: (
        Code.COUNTER_JUMP,
        msg(
            "The register rose far faster than around it. The rise counts: if the meter was "
            "changed, record the replacement."
        ),
    ),
    Flag.OUTAGE: (
        Code.COUNTER_OUTAGE,
        msg("The register was not read; its rise is spread evenly over the outage."),
    ),
}


@dataclass(frozen=True)
class Measurement:
    """Each hour's level (a value, or an amount an hour), and the shares known and missing."""

    frame: Timeframe
    hours: Hours
    level: Floats
    have: Floats
    missing: Floats
    overrides: Overrides

    @property
    def valid(self) -> Mask:
        return (self.have > 0) & (self.have >= self.frame.elapsed - _ROUNDING)

    @property
    def valid_level(self) -> Floats:
        return np.where(self.valid, self.level, np.nan)

    @property
    def overridden(self) -> Mask:
        return self.overrides.hours

    @property
    def telling(self) -> Mask:
        """The hours from which a substitute for others may be worked out."""
        return self.valid & ~self.overrides.set_apart


def measure(channel: Channel, history: History, frame: Timeframe) -> Measurement:
    point, elapsed = channel.point, frame.elapsed
    if point.kind == "counter":
        hours = register_hours(channel, history, frame)
    else:
        hours = history.hours(channel, frame.grid)
    is_switch = channel.threshold is not None
    level = hours.value * (1 if is_switch else multipliers(channel, history.records, frame)) + 0.0
    if point.kind in ("rate", "gauge"):
        have = np.where(hours.covered >= VALID_SHARE * elapsed - _ROUNDING, elapsed, 0.0)
    else:
        have = np.minimum(hours.covered, elapsed)
        level = np.divide(level, hours.covered, out=np.zeros(len(level)), where=hours.covered > 0)
        if point.holds_deliveries:
            level, have = level * have / elapsed, elapsed.copy()
    overrides = Overrides.of(channel.point_id, history.records, frame.grid)
    if (taken := overrides.hours).any():
        stated = overrides.levels(point.accumulates)[taken]
        level[taken], have[taken] = (
            channel.switched(stated) if is_switch else stated,
            elapsed[taken],
        )
    missing = elapsed - have - (frame.idle_share if point.accumulates else 0)
    missing[missing <= _ROUNDING] = 0.0
    return Measurement(frame, hours, level, have, missing, overrides)


def first_data(channel: Channel, history: History) -> Instant | None:
    """An override counts as the first only where there is no reading at all."""
    records, first = history.records, _first_reading(channel, history)
    overrides = records.of(channel.point_id, Override)
    times = [
        first,
        *(swap.time for swap in records.replacements(channel.point_id)),
        *(override.start for override in overrides if override.first_release or first is None),
    ]
    return min((time for time in times if time is not None), default=None)


def _first_reading(channel: Channel, history: History) -> Instant | None:
    first = history.first_reading(channel.point_id)
    exclusions = [e for e in history.records.of(channel.point_id, Exclusion) if not e.leaves_gap]
    if first is None or not exclusions:
        return first
    if channel.point.by_hand:
        readings = history.readings(channel.point_id)
        kept = readings.good & ~excluded(channel.point, channel.zone, readings, exclusions)
        return int(readings.time[kept][0]) if kept.any() else None
    for start, end in united([(exclusion.start, exclusion.end) for exclusion in exclusions]):
        first = end if start <= first < end else first
    return first


def measured_series(channel: Channel, history: History, measured: Measurement) -> InputSeries:
    """What is known of each hour, with zero for the rest, and notes on how it came about."""
    point_id, known = channel.point_id, np.where(measured.have > 0, measured.level, 0.0)
    series = InputSeries(known * measured.have if channel.point.accumulates else known)
    present, own = np.bitwise_or.reduce(measured.hours.flags), ~measured.overridden
    for flag, (code, message) in _FLAG_FINDINGS.items():
        if present & flag.value:
            series.note(code, point_id, (measured.hours.flags & flag.value != 0) & own, message)
    jumps = measured.hours.flags & Flag.JUMP.value != 0
    if not channel.gate:
        due = own & (measured.have > 0) & (measured.frame.idle_share == 0)
        series.notes += standstills(point_id, channel.point, np.where(due, known, np.nan), jumps)
    judged = np.where(own & (measured.have > 0), known, np.nan)
    series.notes += proposals(channel, history, measured.hours, judged, own)
    note_overrides(series, point_id, measured.overrides)
    grid = measured.frame.grid
    note_records(series, point_id, history.records, grid, RestingHours(channel, history, grid))
    return series
