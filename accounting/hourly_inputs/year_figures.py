"""A point's year as one table of figures: its entries, steps, levels or hours, and overrides."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from accounting.history import History
from accounting.hourly_inputs.measurement import Measurement
from accounting.hourly_inputs.multipliers import multipliers
from accounting.hourly_inputs.overrides import Overrides
from accounting.hourly_inputs.series import Timeframe
from accounting.hours.channel import Channel
from accounting.hours.grid import Grid
from accounting.hours.spans import Flag
from monitoring_plans.readings import Floats, Instants, Readings
from monitoring_plans.times import DAY, HOUR

SHORTEST_MONTH = 28 * DAY - HOUR
LONGEST_MONTH = 31 * DAY + HOUR
NO_OVERRIDE = -1

FigureRows = NDArray[Any]
_ROW = np.dtype(
    [
        ("start", np.int64),
        ("end", np.int64),
        ("value", np.float64),  # After the multiplier: the amount for its time, or else the level.
        ("time", np.int64),  # Of its reading, or else its start.
        ("as_read", np.float64),  # NaN unless it rests on one reading.
        ("jump", np.bool_),
        ("override", np.intp),  # A place in `Overrides.records`.
    ]
)


def figure_rows(start: Instants, end: ArrayLike, value: ArrayLike, **more: ArrayLike) -> FigureRows:
    rows = np.zeros(len(start), _ROW)
    usual: dict[str, ArrayLike] = {"time": start, "as_read": np.nan, "override": NO_OVERRIDE}
    for key, column in (usual | {"start": start, "end": end, "value": value} | more).items():
        rows[key] = column
    return rows


def in_order(*parts: FigureRows) -> FigureRows:
    rows = np.concatenate(parts)
    return rows[np.argsort(rows["start"], kind="stable")]


def months_long(rows: FigureRows) -> Floats:
    """Every calendar month counts as one, so that the usual figure is one that the ledger holds."""
    length = rows["end"] - rows["start"]
    whole = (length >= SHORTEST_MONTH) & (length <= LONGEST_MONTH)
    return np.where(whole, 1.0, length / (365 * DAY / 12))


def hourly_values(channel: Channel, measured: Measurement) -> Floats:
    """Zero for an hour without readings of its own."""
    known = np.where((measured.have > 0) & ~measured.overridden, measured.level, 0.0)
    return known * measured.have if channel.point.accumulates else known


def hour_figures(channel: Channel, measured: Measurement) -> FigureRows:
    starts, jumps = measured.frame.grid.starts, measured.hours.flags & Flag.JUMP.value != 0
    rows = figure_rows(starts, starts + HOUR, hourly_values(channel, measured), jump=jumps)
    return rows[measured.have > 0]


def sample_figures(samples: Readings, multiplier: float) -> FigureRows:
    time = samples.time
    return figure_rows(time, time + 1, samples.value, as_read=samples.value / multiplier)


def entry_figures(channel: Channel, history: History, year: Timeframe) -> FigureRows:
    """Of a point that is kept by hand."""
    point, grid, readings = channel.point, year.grid, history.readings(channel.point_id)
    usable = readings[channel.usable(readings, history.records)]
    time, value = usable.time, usable.value
    if point.kind == "amount":
        intervals = point.intervals(usable, grid.zone)
        rows = figure_rows(*intervals, channel.counted(value), time=time, as_read=value)
    elif point.kind == "stock":
        # A level enters the change before it and the change after it.
        before, after = np.append(time[:1], time[:-1]), np.append(time[1:], time[-1:])
        rows = figure_rows(before, after, value, time=time, as_read=value)
    else:
        rows = _span_figures(channel, history, readings, usable)
    rows = rows[(rows["start"] < min(grid.end, year.as_of)) & (rows["end"] > grid.start)]
    middle = ((rows["start"] + rows["end"]) // 2 - grid.start) // HOUR
    rows["value"] *= multipliers(channel, history.records, year)[middle.clip(0, len(grid) - 1)]
    return rows


def _span_figures(
    channel: Channel, history: History, readings: Readings, usable: Readings
) -> FigureRows:
    point, (spans, events) = channel.point, channel.spans(readings, history.records)
    # A replacement cuts the last minutes off the old meter's step.
    spans = spans[spans.end - spans.start >= HOUR]
    hours = (spans.end - spans.start) / HOUR if point.accumulates else 1
    rows = figure_rows(spans.start, spans.end, spans.level * hours)
    if point.kind == "counter":
        # A step is dated by its later reading, but the first by the unconfirmed first reading.
        rows["time"][1:] = spans.end[1:]
    elif point.stamped == "end":
        rows["time"] = spans.end
    for event in events:
        if event.flag is Flag.JUMP and len(event.start):
            rows["jump"] |= np.isin(spans.start, event.start)
    if len(usable):
        place = np.searchsorted(usable.time, rows["time"]).clip(max=len(usable) - 1)
        rows["as_read"] = np.where(usable.time[place] == rows["time"], usable.value[place], np.nan)
    return rows


def with_overrides(rows: FigureRows, overrides: Overrides, grid: Grid) -> FigureRows:
    """Each override as one figure, in the place of those that it covers whole."""
    if not overrides.records or not overrides.hours.any():
        return rows
    free = np.append(0, np.cumsum(~overrides.hours))
    first = ((rows["start"] - grid.start) // HOUR).clip(0, len(grid))
    last = (-((grid.start - rows["end"]) // HOUR)).clip(0, len(grid))
    places = np.unique(overrides.owner[overrides.hours])
    stated = [overrides.records[place] for place in places.tolist()]
    starts, ends = np.array([(own.start, own.end) for own in stated]).T
    added = figure_rows(starts, ends, [own.value for own in stated], override=places)
    return in_order(rows[free[last] > free[first]], added)
