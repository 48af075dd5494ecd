"""A product's output, hour by hour."""

from collections.abc import Sequence

import numpy as np

from accounting.history import History
from accounting.hourly_inputs.measurement import measure
from accounting.hourly_inputs.series import Timeframe
from accounting.hours.grid import Grid
from accounting.plans.binding import BoundPlan
from accounting.plans.versions import multipliers_set
from monitoring_plans.readings import Floats
from monitoring_plans.times import Instant


def product_outputs(
    bound_plans: Sequence[BoundPlan],
    bound: BoundPlan,
    history: History,
    grid: Grid,
    as_of: Instant,
    more_points: Sequence[str] = (),
) -> dict[str, Floats]:
    """By product of the version `bound`, in its hourly unit; NaN where none is on record."""

    def output(name: str) -> Floats:
        point, found = bound.plan.points[name], np.full(len(grid), np.nan)
        if point.derived:
            parts = [(1, part) for part in point.add] + [(-1, part) for part in point.subtract]
            return np.asarray(
                sum(
                    sign
                    * bound.plan.points[part].hourly_unit.conversion(point.unit)[0]
                    * output(part)
                    for sign, part in parts
                )
            )
        past = Grid.around(grid.start, min(grid.end, as_of), grid.zone)
        if len(past):
            frame = Timeframe(past, as_of, (), multipliers_set(bound_plans, bound))
            measured = measure(bound.plain_channel(name), history, frame)
            found[: len(past)] = measured.valid_level * measured.have
        return found

    return {name: output(name) for name in dict.fromkeys([*bound.plan.products, *more_points])}
