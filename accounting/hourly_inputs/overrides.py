"""The hours for which an override is the latest record about a point."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from accounting.hours.grid import Grid, floor_hour
from accounting.records import Displacement, Exclusion, Override, PointRecord, Records
from monitoring_plans.readings import Floats, Mask
from monitoring_plans.times import HOUR

_NONE = -1
_DISPLACING = (Displacement, Exclusion)


@dataclass(frozen=True)
class Overrides:
    records: list[Override]
    owner: NDArray[np.intp]
    """For each hour, a place in `records`."""

    @classmethod
    def of(cls, point_id: str, records: Records, grid: Grid) -> "Overrides":
        found: list[Override] = []
        owner = np.full(len(grid), _NONE)
        for record in records.of(point_id, PointRecord):
            if isinstance(record, Override):
                owner[grid.between(record.start, record.end)] = len(found)
                found.append(record)
            elif found and isinstance(record, _DISPLACING) and not record.first_release:
                owner[grid.between(record.start, floor_hour(record.end, grid.zone))] = _NONE
        return cls(found, owner)

    @property
    def hours(self) -> Mask:
        return np.asarray(self.owner != _NONE)

    @property
    def set_apart(self) -> Mask:
        """Its hours that say nothing of other hours: all but those of the first release."""
        return np.array([*(not own.first_release for own in self.records), False])[self.owner]

    def shorter_than(self, length: int) -> Mask:
        return np.array([*(r.end - r.start < length for r in self.records), False])[self.owner]

    def levels(self, accumulates: bool) -> Floats:
        """Each hour's value, or its even share of the amount. NaN where there is no override."""
        each = (r.value * (HOUR / (r.end - r.start) if accumulates else 1) for r in self.records)
        return np.array([*each, np.nan])[self.owner]

    def each(self) -> list[tuple[Override, slice]]:
        """Each run of hours that an override has kept, in the order of the records."""
        edges = np.flatnonzero(np.diff(self.owner, prepend=_NONE, append=_NONE))
        found = zip(self.owner[edges[:-1]].tolist(), pairwise(edges.tolist()), strict=True)
        return [(self.records[own], slice(*run)) for own, run in sorted(found) if own != _NONE]
