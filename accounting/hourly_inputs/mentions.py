"""What people have put on record about a point, as notes on the hours that it bears on."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from accounting.history import History
from accounting.hourly_inputs.overrides import Overrides
from accounting.hourly_inputs.series import Code, InputSeries, Mention, Note
from accounting.hours.channel import Channel
from accounting.hours.grid import Grid
from accounting.hours.reach import own_times
from accounting.records import Correction, Exclusion, Override, Records
from monitoring_plans.messages import NOTHING, Message, msg
from monitoring_plans.readings import Floats, Instants, Readings
from monitoring_plans.times import Instant

StandsFor = Callable[[Instant, Instant], Iterable[slice]]
"""From the times of a first and a last reading, the hours that rest on them."""


def note_overrides(series: InputSeries, point_id: str, overrides: Overrides) -> None:
    if mentions := [(hours, _overridden(override)) for override, hours in overrides.each()]:
        filled = np.where(overrides.hours, series.values, 0)
        _note(series, Code.OVERRIDDEN, point_id, mentions, filled)


def note_records(
    series: InputSeries, point_id: str, records: Records, grid: Grid, stands_for: StandsFor
) -> None:
    excluded = [
        (hours, own.explaining(_excluded(own)))
        for own in records.of(point_id, Exclusion)
        for hours in (
            stands_for(own.start, own.start)
            if own.of_one_reading
            else grid.touched(own.start, own.end)
        )
    ]
    corrected = [
        (hours, fix.explaining(_corrected(fix)))
        for fix in records.of(point_id, Correction)
        for hours in stands_for(fix.time, fix.last or fix.time)
    ]
    replaced = [
        (hours, swap.explaining(msg("The meter was replaced")))
        for swap in records.replacements(point_id)
        for hours in grid.touched(swap.time, swap.time + 1)
    ]
    _note(series, Code.EXCLUDED, point_id, excluded)
    _note(series, Code.CORRECTED, point_id, corrected)
    _note(series, Code.METER_REPLACED, point_id, replaced)


def _note(
    series: InputSeries,
    code: Code,
    point_id: str,
    mentions: list[Mention],
    filled: Floats | None = None,
) -> None:
    if mentions:
        hours = np.zeros(len(series.values), dtype=bool)
        for own, _ in mentions:
            hours[own] = True
        series.notes.append(Note(code, point_id, hours, NOTHING, filled, mentions=mentions))


@dataclass(frozen=True)
class RestingHours:
    """An amount's interval, or the steps on both sides of a register's or a stock's reading."""

    channel: Channel
    history: History
    grid: Grid

    def __call__(self, first: Instant, last: Instant) -> list[slice]:
        point = self.channel.point
        if point.is_level and not point.by_hand:
            return self.grid.touched(first, last + 1)
        own = self._entered[slice(*self._entered.time.searchsorted([first, last + 1]))]
        starts, ends = own_times(point, self.channel.zone, own or Readings.of([first, last], 0.0))
        start, end = int(starts.min()), int(ends.max())
        if point.is_level:
            times = self._usable_times
            before, after = times.searchsorted([first, last + 1])
            start = int(times[:before][-1:].min(initial=start))
            end = int(times[after:][:1].max(initial=end))
        return self.grid.touched(start, end)

    @cached_property
    def _entered(self) -> Readings:
        by_hand = self.channel.point.by_hand
        return self.history.readings(self.channel.point_id) if by_hand else Readings.of()

    @cached_property
    def _usable_times(self) -> Instants:
        return self._entered.time[self.channel.usable(self._entered, self.history.records)]


def _overridden(override: Override) -> Message:
    return override.explaining(msg("Overridden with {value:,.10g}", value=override.value))


def _excluded(exclusion: Exclusion) -> Message:
    if exclusion.register_wrong:
        return msg("The meter was wrong, and its change was excluded")
    if exclusion.of_one_reading:
        return msg("A reading was excluded")
    return msg("Readings were excluded")


def _corrected(fix: Correction) -> Message:
    if fix.last is not None and fix.was is not None:
        return msg("Readings took the place of an override of {was:,.10g}", was=fix.was)
    if fix.last is not None:
        return msg("Values in this time were corrected")
    if fix.was is None:
        return msg("A value was corrected")
    if fix.value is None:
        return msg("The value {was:,.10g} was removed", was=fix.was)
    return msg("{was:,.10g} was corrected to {value:,.10g}", was=fix.was, value=fix.value)
