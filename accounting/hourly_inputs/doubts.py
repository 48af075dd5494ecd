"""Figures that are possible, and more likely a mistake. They count, each with a finding.

Each is judged among its point's figures of the calendar year, whatever period is asked for.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from accounting.history import History
from accounting.hourly_inputs import medians
from accounting.hourly_inputs import year_figures as figures
from accounting.hourly_inputs.confirmations import confirmations_of
from accounting.hourly_inputs.measurement import Measurement, measure
from accounting.hourly_inputs.outlying import (
    Outlying,
    are_running_totals,
    outlying_figures,
    outlying_samples,
)
from accounting.hourly_inputs.overrides import Overrides
from accounting.hourly_inputs.samples import SampleWeighting
from accounting.hourly_inputs.series import Code, Doubt, InputSeries, Note, Timeframe
from accounting.hourly_inputs.year_figures import NO_OVERRIDE
from accounting.hours.channel import Channel
from accounting.hours.grid import Grid, year_bounds
from accounting.hours.spans import Flag
from accounting.records import Records
from monitoring_plans.messages import Message, msg
from monitoring_plans.readings import Floats, Mask
from monitoring_plans.times import HOUR, to_datetime, when

MOST_DOUBTS = 50
"""Of one point in one year: the furthest."""

_RUNNING_TOTAL = msg(
    "Every entry is above the one before, and each counts whole. "
    "Check that they are not running totals or a register's readings."
)


def note_doubts(
    series: InputSeries, channel: Channel, history: History, measured: Measurement
) -> None:
    """Add the doubts about a point's hours. A jump that is a doubt is not noted twice."""
    point, grid = channel.point, measured.frame.grid
    for year in _years(measured.frame):
        if point.by_hand:
            rows = figures.entry_figures(channel, history, year)
        elif point.kind != "stock" and _is_worth_judging(channel, measured, year.grid):
            whole = measured if year.grid == grid else measure(channel, history, year)
            rows = figures.hour_figures(channel, whole)
        else:
            continue
        # An override of a stock is a change, and cannot be compared with its levels.
        if measured.overrides.records and point.kind != "stock":
            overrides = Overrides.of(channel.point_id, history.records, year.grid)
            rows = figures.with_overrides(rows, overrides, year.grid)
        if are_running_totals(point, rows):
            hours = _share(measured.frame, year.grid, rows["start"][0], rows["end"][-1]) > 0
            code, point_id = Code.UNLIKELY_VALUE, channel.point_id
            series.note(code, point_id, hours, _RUNNING_TOTAL, rule="running-total")
        elif len(rows) and len((found := outlying_figures(point, rows, year)).rows):
            for doubt in _doubts(found, channel, history.records, year.grid):
                hours, excess = _excess(doubt, channel, measured, year.grid)
                _note(series, channel, doubt, hours, excess)


def note_sample_doubts(
    series: InputSeries,
    channel: Channel,
    records: Records,
    weighting: SampleWeighting,
    rule: str,
    is_unusual: Callable[[Floats], Mask],
) -> None:
    """Each with the hours that rest on it. `is_unusual` knows the range of the formula's input."""
    samples, frame = weighting.samples, weighting.frame
    for year in _years(frame):
        own = weighting.within(year.grid.start, year_bounds(year.grid.start, channel.zone)[1])
        rows = figures.sample_figures(own, channel.point.multiplier)
        stated = Overrides.of(channel.point_id, records, year.grid)
        rows = figures.in_order(rows, figures.with_overrides(rows[:0], stated, year.grid))
        if not len(rows) or not len((found := outlying_samples(rows, is_unusual)).rows):
            continue
        owner = Overrides.of(channel.point_id, records, frame.grid).owner
        in_year = frame.grid.share(year.grid.start, year.grid.end) > 0
        for doubt in _doubts(found, channel, records, year.grid):
            excess = np.full(len(frame.grid), doubt.value - doubt.usual)
            if doubt.override == NO_OVERRIDE:
                alike = (samples.time == doubt.time) & np.isclose(samples.value, doubt.value)
                values = samples.value.copy()
                values[np.argmax(alike)] = doubt.usual
                mended = replace(weighting, samples=replace(samples, value=values))
                excess = np.nan_to_num(weighting.by(rule).values - mended.by(rule).values)
            _note(
                series, channel, doubt, in_year & (excess != 0) & (owner == doubt.override), excess
            )


def _doubts(outlying: Outlying, channel: Channel, records: Records, year: Grid) -> list[Doubt]:
    furthest = np.argsort(-np.abs(outlying.rows["value"] - outlying.usual), kind="stable")
    found = [
        Doubt(
            year=to_datetime(year.start, year.zone).year,
            start=start,
            end=end,
            time=time,
            value=float(f"{value:.12g}"),
            usual=float(f"{outlying.usual[place]:.12g}"),
            unit=channel.point.hourly_unit.text,
            as_read=None if np.isnan(as_read) else float(f"{as_read:.15g}"),
            jump=jump,
            override=override,
        )
        for place in furthest[:MOST_DOUBTS].tolist()
        for start, end, value, time, as_read, jump, override in [outlying.rows[place].tolist()]
    ]
    confirmed = confirmations_of(found, channel, records)
    return [replace(own, confirmation=c) for own, c in zip(found, confirmed, strict=True)]


def _years(frame: Timeframe) -> Iterator[Timeframe]:
    """The calendar years that the hours are part of, as far as they have passed."""
    grid, end = frame.grid, frame.grid.start
    while end < grid.end:
        start, end = year_bounds(end, grid.zone)
        if start < frame.as_of:
            year = Grid.around(start, min(end, frame.as_of), grid.zone)
            yield frame if year == grid else replace(frame, grid=year)


def _is_worth_judging(channel: Channel, measured: Measurement, year: Grid) -> bool:
    """The rest of a meter's year is fetched only if these hours may hold a doubt."""
    own = measured.frame.grid.between(year.start, year.end)
    values = figures.hourly_values(channel, measured)[own]
    return bool(
        measured.overridden[own].any()
        or (measured.hours.flags[own] & Flag.JUMP.value).any()
        or medians.may_hold_outliers(np.abs(values) if channel.point.two_way else values)
    )


def _share(frame: Timeframe, year: Grid, start: int, end: int) -> Floats:
    return frame.grid.share(max(start, year.start), min(end, year.end, frame.as_of))


def _excess(
    doubt: Doubt, channel: Channel, measured: Measurement, year: Grid
) -> tuple[Mask, Floats]:
    """A doubt's hours in the period, and by how much each differs from the usual."""
    point, frame, difference = channel.point, measured.frame, doubt.value - doubt.usual

    def spread(start: int, end: int) -> Floats:
        per_hour = HOUR / max(end - start, 1) if point.accumulates else 1
        return _share(frame, year, start, end) * per_hour

    share = spread(doubt.start, doubt.end)
    if point.kind == "stock":
        excess = difference * (spread(doubt.start, doubt.time) - spread(doubt.time, doubt.end))
    elif point.by_hand or doubt.override != NO_OVERRIDE:
        excess = difference * share
    else:
        excess = figures.hourly_values(channel, measured) - doubt.usual * share
    return (share > 0) & (measured.overrides.owner == doubt.override), excess


def _note(series: InputSeries, channel: Channel, doubt: Doubt, hours: Mask, excess: Floats) -> None:
    if not hours.any():
        return
    code, rule = (Code.COUNTER_JUMP, "") if doubt.jump else (Code.UNLIKELY_VALUE, "outlier")
    if channel.point.kind == "sample":
        rule = "stray-sample"
    series.notes = [
        replace(note, hours=note.hours & ~hours) if note.code is code and not note.doubt else note
        for note in series.notes
    ]
    message, own = _described(doubt, channel), np.where(hours, excess, 0.0)
    series.notes.append(
        Note(code, channel.point_id, hours, message, rule=rule, doubt=doubt, excess=own)
    )


def _described(doubt: Doubt, channel: Channel) -> Message:
    point, zone = channel.point, channel.zone
    time, start, end = (when(own, zone) for own in (doubt.time, doubt.start, doubt.end))
    if doubt.override != NO_OVERRIDE:
        figure = msg("The override from {start} to {end}", start=start, end=end)
    elif point.kind == "sample":
        figure = msg("The sample of {time}", time=time)
    elif point.kind == "stock":
        figure = msg("The level of {time}", time=time)
    elif point.kind == "counter":
        figure = msg("The register's rise from {start} to {end}", start=start, end=end)
    elif point.by_hand:
        figure = msg("The entry of {time}", time=time)
    else:
        figure = msg("The measured figure from {start} to {end}", start=start, end=end)
    return msg(
        "{figure} is {value} {unit}, where {usual} is usual.",
        figure=figure,
        value=_number(doubt.value, 10),
        unit=doubt.unit,
        usual=_number(doubt.usual, 4),
    )


def _number(value: float, digits: int) -> str:
    """Large figures keep all their whole digits, and are written as they would be typed."""
    return f"{value:.0f}" if 10**digits <= abs(value) < 1e15 else f"{value:.{digits}g}"
