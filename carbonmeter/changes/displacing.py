"""Readings that come after an override, and take its place for the time that they speak for."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from accounting.hourly_inputs.overrides import Overrides
from accounting.hours.grid import Grid, runs
from accounting.hours.reach import displaced_hours, own_times
from accounting.records import Override
from carbonmeter.journal.entries import PointStretch, Value, ValueChange
from carbonmeter.journal.journal import Journal
from monitoring_plans.readings import Mask, Readings
from monitoring_plans.times import HOUR, to_datetime


@dataclass(frozen=True)
class OverriddenRows:
    journal: Journal
    overrides: list[Override]
    owner: NDArray[np.intp]
    """For each reading, a place in `overrides`, or -1."""

    @property
    def hours(self) -> Mask:
        return np.asarray(self.owner >= 0)

    def value_for(self, row: int) -> Value | None:
        if self.owner[row] < 0:
            return None
        own = self.overrides[self.owner[row]]
        start, end = (to_datetime(time, self.journal.zone) for time in (own.start, own.end))
        return Value(point=own.point, time=start, end=end, value=own.value)


def overrides_under(journal: Journal, name: str, readings: Readings) -> OverriddenRows:
    """For each reading, an override that stands in some of its own time. A level has no time."""
    point, grid = journal.points[name], _grid_of_overrides(journal, name)
    if not len(grid) or point.is_level:
        return OverriddenRows(journal, [], np.broadcast_to(np.intp(-1), len(readings)))
    found = Overrides.of(name, journal.records, grid)
    start, end = own_times(point, journal.zone, readings)
    hours = np.flatnonzero(found.hours)
    first = np.searchsorted(grid.starts[hours] + HOUR, start, "right")
    shares = np.append(grid.starts[hours], np.iinfo(np.int64).max)[first] < end
    return OverriddenRows(
        journal, found.records, np.where(shares, np.append(found.owner[hours], -1)[first], -1)
    )


def displaced_by(
    journal: Journal, name: str, readings: Readings, chosen: Mask
) -> tuple[list[PointStretch], list[ValueChange]]:
    """The overridden hours that the chosen readings take back, and the figures that then go."""
    point, zone, grid = journal.points[name], journal.zone, _grid_of_overrides(journal, name)
    if not len(grid):
        return [], []
    overrides, taken = Overrides.of(name, journal.records, grid), np.zeros(len(grid), dtype=bool)
    order = np.argsort(readings.time, kind="stable")
    for start, end in displaced_hours(point, zone, readings[order], chosen[order]):
        taken[grid.between(start, end)] = True
    levels, stretches, changes = overrides.levels(point.accumulates), [], []
    for _, hours in overrides.each():
        for own in runs(taken[hours]):
            run = slice(hours.start + own.start, hours.start + own.stop)
            first, last = (to_datetime(grid.time_at(hour), zone) for hour in (run.start, run.stop))
            was = float(levels[run].sum() if point.accumulates else levels[run.start])
            stretches.append(PointStretch(point=name, start=first, end=last))
            changes.append(
                ValueChange(
                    point=name,
                    time=first,
                    end=last,
                    before=float(f"{was:.12g}"),
                    after=None,
                    multiplied=True,
                )
            )
    return stretches, changes


def _grid_of_overrides(journal: Journal, name: str) -> Grid:
    overrides = journal.records.of(name, Override)
    start = min((own.start for own in overrides), default=0)
    return Grid(start, max((own.end for own in overrides), default=start), journal.zone)
