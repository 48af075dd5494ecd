"""The rules for hours without data. The standards ask for a conservative substitute and give no
formula, so these rules are carbonmeter's own; docs/accounting.md states them."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from accounting.history import History
from accounting.hourly_inputs.doubts import note_doubts
from accounting.hourly_inputs.measurement import Measurement, first_data, measure, measured_series
from accounting.hourly_inputs.series import Code, InputSeries, PointHours, Timeframe
from accounting.hours.channel import Channel
from accounting.hours.grid import Grid, ceil_hour, runs, year_bounds
from monitoring_plans.keys import named_key
from monitoring_plans.messages import Message, msg, sentences
from monitoring_plans.points import Point
from monitoring_plans.readings import Floats, Mask
from monitoring_plans.times import DAY, HOUR, Instant

LOOK_BACK_HOURS = 720
OLDEST_ESTIMATE = 366 * DAY
_USUAL_LOOK_BACK = 45 * DAY


@dataclass(frozen=True)
class GapRule:
    code: Code
    name: str
    message: Message


ESTIMATED = GapRule(
    Code.NOT_YET_DUE, "last-entry", msg("Not yet due: estimated at the last entry's rate or value.")
)
PLANNED = GapRule(Code.GAP, "plan", msg("No data: the substitute that the plan names was used."))
INTERPOLATED = GapRule(
    Code.GAP, "interpolate", msg("No data: interpolated between the valid hours on each side.")
)
NO_CREDIT = GapRule(
    Code.GAP,
    "no-credit",
    msg("No data: counted as zero, since what is not measured earns no credit."),
)
NOT_RUNNING = GapRule(Code.GAP, "off", msg("No running signal: counted as off."))
TAKEN_AS_RUNNING = GapRule(Code.GAP, "on", msg("No running signal: counted as on."))
HIGH = GapRule(
    Code.GAP,
    "percentile-90",
    msg(
        "No data: substituted by the greater of the mean of the bordering hours and the 90th "
        "percentile of up to 720 valid hours before."
    ),
)
LOW = GapRule(
    Code.GAP,
    "percentile-10",
    msg(
        "No data: substituted by the lesser of the mean of the bordering hours and the 10th "
        "percentile of up to 720 valid hours before."
    ),
)
_CURE = msg(
    "Supply the figure, declare a shutdown, or set {missing} for the point.",
    missing=named_key(Point, "missing"),
)
NO_DATA = GapRule(Code.NO_DATA, "no-data", sentences(msg("The point has no data at all."), _CURE))
OVERDUE = GapRule(
    Code.UNCOVERED,
    "overdue",
    sentences(msg("The entry is overdue, and its time is left out."), _CURE),
)
TOO_EARLY = GapRule(
    Code.UNCOVERED,
    "before-first-reading",
    sentences(msg("Before the point's first reading: left out."), _CURE),
)
TOO_LONG = GapRule(
    Code.UNCOVERED,
    "max-gap",
    sentences(msg("The gap is too long to substitute, and is left out."), _CURE),
)


def complete_series(
    channel: Channel, history: History, frame: Timeframe, direction: int, planned: Floats | None
) -> InputSeries:
    """A point's hours in its own unit, with each gap filled or left out by rule.

    `direction` is +1 if the point raises the total and -1 if it lowers it. `planned` holds the
    level of the plan's substitute or backup point, with NaN where there is none.
    """
    point_id, point = channel.point_id, channel.point
    measured = measure(channel, history, frame)
    series = measured_series(channel, history, measured)
    note_doubts(series, channel, history, measured)
    if point.holds_deliveries:
        message = msg("The year has no entry, which for an irregular amount means none.")
        series.note(Code.NO_ENTRIES, point_id, _empty_years(channel, history, measured), message)
    unexcused = measured.missing * (1 if point.accumulates else 1 - frame.idle_share)
    captured, awaited = measured.have * ~measured.overridden, np.zeros(len(unexcused), dtype=bool)
    series.capture[point_id] = PointHours(measured.have + unexcused, captured, awaited)
    if not measured.missing.any():
        return series
    first = first_data(channel, history)
    context = _with_context(channel, history, measured, first)
    filler = _Filler(channel, context, frame.grid, direction, first)
    for rule, hours, level in filler.fill(planned):
        if rule.code in (Code.UNCOVERED, Code.NO_DATA):
            series.values[hours & (measured.have == 0)] = np.nan
            series.note(rule.code, point_id, hours, rule.message, rule=rule.name)
        else:
            filled = np.where(hours, level * (measured.missing if point.accumulates else 1), 0.0)
            series.values += filled
            quiet = rule is ESTIMATED and not point.by_hand
            series.note(rule.code, point_id, hours, rule.message, filled, quiet, rule.name)
        if rule is ESTIMATED:
            due = measured.have + unexcused * ~hours
            series.capture[point_id] = PointHours(due, captured, hours)
    return series


def _empty_years(channel: Channel, history: History, measured: Measurement) -> Mask:
    """Nothing is ever overdue for an irregular amount, so a forgotten ledger shows only here."""
    grid, readings = measured.frame.grid, history.readings(channel.point_id)
    kept = readings.good & ~channel.excluded(readings, history.records)
    kept &= ~channel.point.is_no_value(readings.value)
    starts, ends = channel.point.intervals(readings[kept], channel.zone)
    empty = np.zeros(len(grid), dtype=bool)
    for start, end in {year_bounds(month.start, channel.zone) for month in grid.months}:
        year = grid.between(start, end)
        empty[year] = not (
            ((starts < end) & (ends > start)).any() or measured.overridden[year].any()
        )
    return empty


def _with_context(
    channel: Channel, history: History, measured: Measurement, first: Instant | None
) -> Measurement:
    """Enough hours around the period that a gap is judged alike in any period that holds it."""
    if first is None:
        return measured
    frame, zone = measured.frame, channel.zone
    gap = frame.grid.time_at(int(np.argmax(measured.missing > 0)))
    at_the_end = not measured.telling[-1]
    end = ceil_hour(frame.as_of, zone) if at_the_end else frame.grid.end
    earliest = first - channel.point.hold_length
    for start in (max(gap - _USUAL_LOOK_BACK, earliest), earliest):
        grid = Grid.around(min(start, frame.grid.start), end, zone)
        if grid != measured.frame.grid:
            measured = measure(channel, history, replace(frame, grid=grid))
        if measured.telling[grid.between(grid.start, gap)].sum() >= LOOK_BACK_HOURS:
            break
    return measured


class _Filler:
    """Gives each missing hour of the period the first rule that applies to it."""

    def __init__(
        self,
        channel: Channel,
        context: Measurement,
        period: Grid,
        direction: int,
        first: Instant | None,
    ) -> None:
        self._point = channel.point
        self._context = context
        self._grid = context.frame.grid
        self._period = self._grid.between(period.start, period.end)
        self._direction = direction
        self._first = first
        self._valid = np.flatnonzero(context.telling)
        # An override for a whole interval stands for a ledger's entry.
        entry_length = max(channel.point.spacing.length * 9 // 10, DAY)
        partial = context.overrides.set_apart & context.overrides.shorter_than(entry_length)
        self._measured = np.flatnonzero((context.have > 0) & ~partial)
        self._unexcused = context.missing
        if not channel.point.accumulates:
            self._unexcused = context.missing * (1 - context.frame.idle_share)
        self._open = context.missing > 0
        self._level = np.zeros(len(self._grid))
        self._hours: dict[GapRule, Mask] = {}

    def fill(self, planned: Floats | None) -> list[tuple[GapRule, Mask, Floats]]:
        period = self._period
        gaps = [g for g in runs(self._open) if g.stop > period.start and g.start < period.stop]
        for gap in gaps:
            self._estimate(gap)
        if planned is not None:
            self._apply(PLANNED, period, planned)
        for gap in gaps:
            self._substitute(gap)
        return [(rule, hours[period], self._level[period]) for rule, hours in self._hours.items()]

    def _apply(self, rule: GapRule, hours: slice, level: Floats | float = 0.0) -> None:
        taken = self._open[hours] & np.isfinite(level)
        if taken.any():
            self._level[hours] = np.where(taken, level, self._level[hours])
            self._hours.setdefault(rule, np.zeros(len(self._grid), dtype=bool))[hours] |= taken
            self._open[hours] &= ~taken

    def _estimate(self, gap: slice) -> None:
        """What is not yet due takes the last entry's level."""
        point, context, grid = self._point, self._context, self._grid
        before = int(np.searchsorted(self._measured, gap.start, "right"))
        if not before or self._first is None or grid.time_at(gap.start) < self._first - HOUR:
            return
        last = int(self._measured[before - 1])
        # Entries fall due on the schedule of the last one, whatever shutdowns lie between.
        start = grid.time_at(last) + round(context.have[last] * HOUR)
        opened = grid.time_at(gap.start)
        late = context.frame.as_of - point.grace_length
        if point.grace or (point.by_hand and not point.irregular):
            due = max((late - start) // max(point.spacing.length, 1) - 2, 0)
            while not point.irregular and point.spacing.after(start, grid.zone, due + 1) <= late:
                due += 1
            start = (
                max(late, start) if point.irregular else point.spacing.after(start, grid.zone, due)
            )
        elif gap.stop < len(grid) or max(start, opened) + point.spacing.length <= late:
            return
        if start - grid.time_at(last) <= OLDEST_ESTIMATE:
            first = max(gap.start, (start - grid.start) // HOUR)
            self._apply(ESTIMATED, slice(first, gap.stop), context.level[last])

    def _substitute(self, gap: slice) -> None:
        point, rule = self._point, self._point.missing
        if rule == "interpolate" and len(self._valid):
            levels = self._context.level[self._valid]
            hours = np.arange(gap.start, gap.stop)
            self._apply(INTERPOLATED, gap, np.interp(hours, self._valid, levels))
        # A stock can move either way, so zero is not the cautious guess for it.
        if point.accumulates and self._direction < 0 and point.kind != "stock":
            self._apply(NO_CREDIT, gap)
        if self._first is None:
            self._apply(NO_DATA, gap)
            return
        if rule != "conservative":
            if point.by_hand and point.kind in ("amount", "stock"):
                self._apply(OVERDUE, gap)
            early = self._grid.between(self._grid.start, self._first).stop
            self._apply(TOO_EARLY, slice(gap.start, min(gap.stop, early)))
            if self._unexcused[self._outage_around(gap)].sum() * HOUR > point.max_gap.length + 1:
                self._apply(TOO_LONG, gap)
        if self._open[gap].any():
            self._apply(HIGH if self._direction > 0 else LOW, gap, self._conservative(gap))
            self._apply(TOO_LONG, gap)

    def _outage_around(self, gap: slice) -> slice:
        """An override within a long outage does not make two short gaps of it."""
        place = bisect_right(self._outages, gap.start, key=lambda outage: outage.start)
        return self._outages[place - 1]

    @cached_property
    def _outages(self) -> list[slice]:
        context = self._context
        stated = context.overrides.set_apart & (context.hours.covered == 0)
        return list(runs((context.missing > 0) | stated))

    def _conservative(self, gap: slice) -> float:
        after = int(np.searchsorted(self._valid, gap.start))
        bordering = self._context.level[self._valid[max(after - 1, 0) : after + 1]]
        earlier = self._context.level[self._valid[max(after - LOOK_BACK_HOURS, 0) : after]]
        candidates = [bordering.mean()] if len(bordering) else []
        if len(earlier):
            candidates.append(np.percentile(earlier, 90 if self._direction > 0 else 10))
        return float((max if self._direction > 0 else min)(candidates, default=np.nan))
