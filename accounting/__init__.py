"""Readings to a statement. Pure: no database, network or clock. See docs/library.md."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from importlib import import_module
from typing import TYPE_CHECKING

from accounting.given import SiteInputs, group_of
from accounting.groups import group_statement
from accounting.plans.binding import check_plan, load_plan
from accounting.records import (
    Calibration,
    Confirmation,
    Exclusion,
    Override,
    PointRecord,
    Replacement,
)
from accounting.statement import Period, Statement
from monitoring_plans.errors import InputError, PlanError
from monitoring_plans.plan import Plan
from monitoring_plans.readings import Reading, Readings

if TYPE_CHECKING:
    from accounting.analysis.change import Against
    from accounting.analysis.figures import MonthlyFigure
    from accounting.analysis.whole import Analysis
else:

    def __getattr__(name: str) -> object:
        """The analysis is loaded when it is first used, since a statement needs none of it."""
        if module := {"Analysis": "whole", "MonthlyFigure": "figures"}.get(name):
            return getattr(import_module(f"accounting.analysis.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


__all__ = [
    "Analysis",
    "Calibration",
    "Confirmation",
    "Exclusion",
    "InputError",
    "MonthlyFigure",
    "Override",
    "Period",
    "Plan",
    "PlanError",
    "Reading",
    "Readings",
    "Replacement",
    "SiteInputs",
    "Statement",
    "analyse",
    "calculate",
    "check_plan",
    "load_plan",
]


def calculate(
    plan: Plan | Sequence[Plan],
    readings: Iterable[Reading] | Mapping[str, Readings],
    period: Period,
    *,
    as_of: datetime,
    records: Iterable[PointRecord] = (),
    members: Iterable[SiteInputs] = (),
) -> Statement:
    """The statement of a period, from a plan or its versions and all the readings there are.

    Args:
        plan: From `load_plan` or `check_plan`; or all the versions of one site's plan.
        readings: As read, before the multiplier: `Reading`s in any order, or `Readings` by point.
            Counters and gaps need those outside the period too.
        period: The time that the statement covers.
        as_of: Stands for now. It decides what is still to come, not yet due or overdue.
        records: Exclusions, overrides, replacements, calibrations and confirmations, in the order
            of their making.
        members: For a group, every site that it holds, through other groups too.

    Raises:
        InputError: For readings that cannot be true, such as a negative mass or overlapping bills.
    """
    site = SiteInputs(plan, readings, records)
    group = group_of(site, members, period, site.latest.instant(as_of))
    return group_statement(group.calculate(period, None), group)


def analyse(
    plan: Plan | Sequence[Plan],
    readings: Iterable[Reading] | Mapping[str, Readings],
    period: Period,
    *,
    as_of: datetime,
    records: Iterable[PointRecord] = (),
    against: "Against | None" = "year",
    members: Iterable[SiteInputs] = (),
) -> "Analysis":
    """A period's energy, cost, areas, scopes and causes of change, with its `statement`.

    Args:
        plan: As for `calculate`.
        readings: As for `calculate`. The comparison needs those of the earlier period too.
        period: The time that the analysis covers.
        as_of: Stands for now. A running period is compared up to the same moment.
        records: As for `calculate`.
        against: `"year"` for the same span a year earlier, `"previous"` for the period just
            before, or None for no comparison.
        members: As for `calculate`.

    Raises:
        InputError: As `calculate` does.
    """
    from accounting.analysis.whole import make_analysis

    site = SiteInputs(plan, readings, records)
    instant = site.latest.instant(as_of)
    group = group_of(site, members, period, instant)
    return make_analysis(*group.records(), period, instant, against, group=group)
