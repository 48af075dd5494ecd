"""An area's targets against its actual figures."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from accounting.analysis.areas import AreaBooks, bearing_products
from accounting.analysis.figures import Mark, MonthlyFigure, Wording, total
from accounting.analysis.intensities import Outputs, VersionSpan
from accounting.statement import JsonModel
from monitoring_plans.analysis import AreaTargets
from monitoring_plans.area_rules import target_scale
from monitoring_plans.keys import declared_keys
from monitoring_plans.messages import msg
from monitoring_plans.times import Instant
from monitoring_plans.units import Quantity

TARGET_MEASURES = {"emission_intensity": "tco2e", "energy_intensity": "tce"}
_NOISE = 1e-9


class TargetOutcome(JsonModel):
    area: str
    key: str
    """Its key under the area's `targets`."""
    label: Wording
    product: str | None
    unit: str
    """Of `target` and `actual`, as the plan writes it."""
    target: MonthlyFigure
    """For `monthly_cost`, what the time so far allows."""
    actual: MonthlyFigure
    met: bool | None
    """For the whole period. Null unless the actual figure is complete."""
    missed_months: list[str]


def target_outcomes(
    books: AreaBooks, spans: Sequence[VersionSpan], outputs: Outputs
) -> Iterator[TargetOutcome]:
    """Each is over the time in which the plan sets it."""
    found: dict[tuple[str, str, str | None], list[tuple[VersionSpan, Quantity]]] = defaultdict(list)
    for span in spans:
        plan = span.bound.plan
        for area_id, area in plan.areas.items():
            for key, target in ((key, own) for key, own in area.targets if own):
                products = [None] if key == "monthly_cost" else bearing_products(span, area_id)
                for product in products:
                    if target_scale(plan, key, target.unit, product):
                        found[area_id, key, product].append((span, target))
    for (area_id, key, product), versions in found.items():
        yield _outcome(area_id, key, product, versions, books, outputs)


def _outcome(
    area_id: str,
    key: str,
    product: str | None,
    versions: Sequence[tuple[VersionSpan, Quantity]],
    books: AreaBooks,
    outputs: Outputs,
) -> TargetOutcome:
    last, shown = versions[-1][0].bound.plan, versions[-1][1].unit
    versions = [(span, own) for span, own in versions if own.unit.fits(shown)]
    spans = [span for span, _ in versions]
    actual: MonthlyFigure = getattr(books.amounts(area_id, spans), TARGET_MEASURES.get(key, "cost"))
    actual = actual.times(1 / (target_scale(last, key, shown, product) or 1))
    if product is None:
        target = total(_months(span, outputs.as_of).times(own.to(shown)) for span, own in versions)
    else:
        made = outputs.of(product, spans)
        if_zero = msg("{point} is zero for this time.", point=last.named_point(product))
        actual, values = actual.per(made, if_zero), {own.to(shown) for _, own in versions}
        if len(values) == 1:
            (value,) = values
            target = MonthlyFigure(value, dict.fromkeys(made.months, value))
        else:
            allowed = (outputs.of(product, [span]).times(own.to(shown)) for span, own in versions)
            target = total(allowed).per(made, if_zero)
    unusable = Mark.PARTIAL | Mark.DOUBTED
    months = (m for m in actual.months if not actual.month_marks.get(m, Mark(0)) & unusable)
    return TargetOutcome(
        area=area_id,
        key=key,
        label=declared_keys(AreaTargets)[key].declared.label,
        product=product,
        unit=shown.text,
        target=target,
        actual=actual,
        met=_is_met(actual.value, target.value) if actual.complete else None,
        missed_months=[
            m for m in months if _is_met(actual.months[m], target.months.get(m)) is False
        ],
    )


def _is_met(actual: float | None, target: float | None) -> bool | None:
    return None if actual is None or target is None else actual <= target * (1 + _NOISE)


def _months(span: VersionSpan, as_of: Instant) -> MonthlyFigure:
    """How much of each month has passed under this version."""
    start, end = span.grid.start, min(span.grid.end, as_of)
    return MonthlyFigure.of(
        {
            month.label: (min(end, month.end) - max(start, month.start)) / (month.end - month.start)
            for month in span.grid.months
        }
    )
