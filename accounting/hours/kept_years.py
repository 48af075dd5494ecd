"""A channel's year, made once when it is asked for piece by piece, as a plan's versions do."""

from collections import defaultdict
from collections.abc import Callable, Hashable

from accounting.hours.channel import Hours
from accounting.hours.grid import Grid, year_bounds
from monitoring_plans.times import Instant

_PIECES_BEFORE_KEPT = 2
_MOST_KEPT = 500
"""A year takes 160 kB."""


class KeptYears:
    def __init__(self) -> None:
        self._pieces: dict[Hashable, dict[Instant, int]] = defaultdict(dict)
        """For each end of a grid that was asked for, how many in a row led up to it."""
        self._years: dict[Hashable, Hours] = {}

    def hours(self, key: Hashable, grid: Grid, make: Callable[[Grid], Hours]) -> Hours:
        """`key` stands for all that the hours depend on. The caller may change what it gets."""
        kept = self._years.get(key)
        if not (kept and _holds(kept.grid, grid)):
            if not self._continues(key, grid):
                return make(grid)
            year = Grid.around(*year_bounds(grid.start, grid.zone), grid.zone)
            if not _holds(year, grid):
                return make(grid)
            kept = self._years[key] = make(year)
        own = kept.grid.between(grid.start, grid.end)
        return Hours(grid, kept.value[own].copy(), kept.covered[own].copy(), kept.flags[own].copy())

    def _continues(self, key: Hashable, grid: Grid) -> bool:
        pieces = self._pieces[key]
        before = pieces.get(grid.start, 0)
        pieces[grid.end] = max(before + 1, pieces.get(grid.end, 0))
        return before >= _PIECES_BEFORE_KEPT and (
            key in self._years or len(self._years) < _MOST_KEPT
        )


def _holds(whole: Grid, part: Grid) -> bool:
    return whole.start <= part.start and part.end <= whole.end
