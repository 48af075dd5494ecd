"""Output, and figures for each unit of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from accounting.analysis.figures import MonthlyFigure, Wording, total
from accounting.analysis.hourly import PointReader
from accounting.hourly_inputs.series import Timeframe
from accounting.hours.grid import Grid
from accounting.plans.binding import BoundPlan
from accounting.plans.versions import effective_periods, multipliers_set, site_shutdowns
from accounting.statement import JsonModel
from monitoring_plans.area_rules import is_money
from monitoring_plans.messages import Message, msg
from monitoring_plans.points import Point
from monitoring_plans.times import Instant

SEVERAL_PRODUCTS = msg(
    "There are several products, and none of them bears all the emissions, energy and cost."
)


class Amounts(JsonModel):
    """One thing in the three measures. Each is signed, so that an export is negative."""

    tco2e: MonthlyFigure
    tce: MonthlyFigure
    cost: MonthlyFigure


class PerOutput(Amounts):
    """For each `unit` of a product."""

    name: Wording
    unit: str
    is_money: bool
    """Whether the product is an output value (产值)."""
    output: MonthlyFigure


def summed(parts: Sequence[Amounts]) -> Amounts:
    return Amounts(
        tco2e=total(part.tco2e for part in parts),
        tce=total(part.tce for part in parts),
        cost=total(part.cost for part in parts),
    )


@dataclass(frozen=True)
class VersionSpan:
    """The part of a period, up to now, that one version of the plan governs."""

    bound: BoundPlan
    grid: Grid


def version_spans(
    bound_plans: Sequence[BoundPlan], start: Instant, end: Instant
) -> list[VersionSpan]:
    zone = bound_plans[-1].plan.timezone
    return [
        VersionSpan(bound, Grid.around(max(first, start), min(last, end), zone))
        for bound, first, last in effective_periods(bound_plans)
        if max(first, start) < min(last, end)
    ]


@dataclass
class Outputs:
    """The products' amounts, each read once. `until` cuts an earlier period within an hour."""

    bound_plans: Sequence[BoundPlan]
    reader: PointReader
    as_of: Instant
    until: Instant | None
    _known: dict[tuple[str, Grid], MonthlyFigure] = field(default_factory=dict)

    def defining(self, name: str, bound: BoundPlan | None = None) -> BoundPlan:
        """A point that a later version adds may still have figures from before."""
        versions = (bound, *reversed(self.bound_plans))
        return next(own for own in versions if own and name in own.plan.points)

    def point(self, name: str) -> Point:
        return self.defining(name).plan.points[name]

    def of(self, name: str, spans: Sequence[VersionSpan]) -> MonthlyFigure:
        """In the unit that the point has in the latest version."""
        return total(self._in_span(name, span) for span in spans)

    def per_output(
        self,
        amounts: Amounts,
        name: str,
        spans: Sequence[VersionSpan],
        bears_all: bool,
        why_not: Message = SEVERAL_PRODUCTS,
    ) -> PerOutput:
        point, output = self.point(name), self.of(name, spans)
        none_made = msg("{point} is zero for this time.", point=point.named(name))
        withheld = MonthlyFigure(reasons=(why_not,))
        return PerOutput(
            **{key: own.per(output, none_made) if bears_all else withheld for key, own in amounts},
            name=point.named(name),
            unit=point.hourly_unit.text,
            is_money=is_money(point.hourly_unit),
            output=output,
        )

    def _in_span(self, name: str, span: VersionSpan) -> MonthlyFigure:
        if (name, span.grid) not in self._known:
            bound = self.defining(name, span.bound)
            own, wanted = bound.plan.points[name].hourly_unit, self.point(name).hourly_unit
            idle, multipliers = (
                site_shutdowns(self.bound_plans),
                multipliers_set(self.bound_plans, bound),
            )
            frame = Timeframe(span.grid, self.as_of, idle, multipliers)
            hours = self.reader.read(bound.plain_term(name), frame, zero_if_none=False)
            # A derived point may have another unit in another version.
            figure = hours.by_month(span.grid, self.until).times(own.scale / wanted.scale)
            if not own.fits(wanted):
                reason = msg(
                    "{point} has no figure for some of this time.",
                    point=self.point(name).named(name),
                )
                figure = MonthlyFigure.unknown(figure.months, reason)
            self._known[name, span.grid] = figure
        return self._known[name, span.grid]
