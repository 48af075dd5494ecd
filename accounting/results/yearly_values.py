"""Each input's one figure for a period: a sum, or the weighted mean that reproduces the tonnes."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from accounting.formulas.terms import Calculated, Hourly, Label, Measured, Origin, Term
from accounting.results.evaluation import Evaluation
from accounting.statement import InputValue
from monitoring_plans.messages import Message, clauses


@dataclass(frozen=True)
class Share:
    """An input under one version of the plan. `weight` is None for an activity."""

    label: Label
    origin: Origin
    source: Message
    value: float
    weight: float | None


def shares(evaluation: Evaluation) -> list[Share]:
    counted = np.isfinite(evaluation.tco2e) * 1.0
    return list(_shares(evaluation, evaluation.source.tonnes, counted))


def combine(parts: list[Share]) -> InputValue:
    last = parts[-1]
    parts = [part for part in parts if part.label.unit == last.label.unit]
    known = [part for part in parts if np.isfinite(part.value)]
    values, weights = [part.value for part in known], [part.weight or 0.0 for part in known]
    if not known:
        value = None
    elif last.weight is None:
        value = sum(values)
    elif len(set(values)) == 1 or sum(weights) == 0:
        value = values[-1]
    else:
        value = float(np.dot(values, weights) / sum(weights))
    citation = clauses(dict.fromkeys(part.source for part in parts))
    return InputValue(
        value=None if value is None else float(f"{value / last.label.scale:.15g}"),
        unit=last.label.unit,
        # A mean of measured and default values is neither.
        origin=last.origin if len({part.origin for part in parts}) == 1 else "calculated",
        source=str(citation),
        citation=citation,
    )


def _shares(evaluation: Evaluation, term: Term, weight: Hourly) -> Iterator[Share]:
    """`weight` is how much each hour of the term counts for in the result."""
    if term.label:
        yield _share(evaluation, term, term.label, weight)
    if isinstance(term, Calculated):
        for index, argument in enumerate(term.arguments):
            yield from _shares(evaluation, argument, weight * _slope(evaluation, term, index))


def _slope(evaluation: Evaluation, term: Calculated, index: int) -> Hourly | float:
    """A factor weighs by what it multiplies: the activity, and the factors before it."""
    if term.arguments[index].accumulates:
        return 1.0
    if not term.linear:
        return np.nan_to_num(evaluation.values[term]) if term.accumulates else 1.0
    ones = np.ones(len(evaluation.tco2e))
    arguments = [
        evaluation.values[argument] if argument.accumulates or position < index else ones
        for position, argument in enumerate(term.arguments)
    ]
    with_one = term.function(*arguments)
    arguments[index] = ones * 0
    return np.nan_to_num(with_one - term.function(*arguments))


def _share(evaluation: Evaluation, term: Term, label: Label, weight: Hourly) -> Share:
    values = evaluation.values[term]
    known = np.isfinite(values)
    origin, source = term.origin, term.source
    if isinstance(term, Measured) and term.default:
        defaulted = evaluation.leaves[term].defaulted
        if defaulted is not None and defaulted[evaluation.active].all():
            origin, source = "default", term.default.source
    if not known.any():
        return Share(label, origin, source, np.nan, None if term.accumulates else 0.0)
    values, weight = values[known], weight[known]
    if term.accumulates:
        counted = weight != 0 if weight.any() else slice(None)
        return Share(label, origin, source, float(values[counted].sum()), None)
    total = float(weight.sum())
    mean = (
        values[0] if np.ptp(values) == 0 else np.average(values, weights=weight if total else None)
    )
    return Share(label, origin, source, float(mean), total)
