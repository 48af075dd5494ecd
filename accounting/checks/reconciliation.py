"""Activity that no source claims, and meters that differ from their invoices."""

from collections.abc import Iterator

import numpy as np

from accounting.checks.invoices import Comparison, comparisons
from accounting.formulas.terms import Measured
from accounting.history import History
from accounting.hourly_inputs.measurement import measure
from accounting.hourly_inputs.series import Code, Note, Timeframe
from accounting.hours.grid import runs
from accounting.plans.binding import BoundPlan
from accounting.results.evaluation import Evaluation, finding
from accounting.statement import Finding
from monitoring_plans.messages import NOTHING, msg
from monitoring_plans.readings import Mask

Intensities = dict[str, float]
"""By point: the signed tCO2e that one more of its unit adds, on average."""


def intensities_of(evaluation: Evaluation) -> Intensities:
    found = {}
    for term in evaluation.source.measured:
        if term.accumulates and term in evaluation.values:
            amounts = np.nan_to_num(evaluation.values[term])
            if total := float(amounts.sum()):
                effect = evaluation.effect(
                    term, Note(Code.CROSS_CHECK, None, amounts != 0, NOTHING, amounts)
                )
                found[term.channel.point_id] = float(np.nansum(effect)) / total * term.scale
    return found


def outside_dates(
    bound: BoundPlan, history: History, frame: Timeframe, intensities: Intensities
) -> Iterator[Finding]:
    """Activity that was recorded when none of its point's sources was running."""
    grid = frame.grid
    users: dict[str, list[tuple[Measured, slice]]] = {}
    for source in bound.sources.values():
        for term in source.measured:
            if term.accumulates:
                hours = grid.between(source.start, source.until)
                users.setdefault(term.channel.point_id, []).append((term, hours))
    for point_id, uses in users.items():
        unclaimed: Mask = np.ones(len(grid), dtype=bool)
        for _, hours in uses:
            unclaimed[hours] = False
        if unclaimed.any():
            channel = uses[0][0].channel
            measured = measure(channel, history, frame)
            amounts = measured.level * measured.have
            for run in runs(unclaimed):
                if amount := float(amounts[run].sum()):
                    message = msg(
                        "{amount:,.6g} {unit} falls outside the from and until of every source "
                        "that uses the point, and is not counted.",
                        amount=amount,
                        unit=channel.point.hourly_unit.text,
                    )
                    note = Note(Code.OUTSIDE_DATES, point_id, unclaimed, message)
                    at_stake = amount * intensities[point_id] if point_id in intensities else None
                    yield finding(
                        frame, grid.time_at(run.start), grid.time_at(run.stop), note, None, at_stake
                    )


def cross_checks(
    bound: BoundPlan, history: History, frame: Timeframe, intensities: Intensities
) -> Iterator[Finding]:
    """Each invoice that differs from its meter, over the invoice's own dates."""
    for pair in comparisons(bound, history, frame):
        unit = bound.plan.points[pair.invoice].unit
        per_unit = _intensity(pair, intensities)
        for bill in (bill for bill in pair.bills if not bill.agrees):
            message = msg(
                "The meter gives {metered:,.6g} {unit} with {covered:.1%} of the time covered, "
                "and {invoice} gives {billed:,.6g}: more than {tolerance:.1%} apart.",
                metered=bill.metered,
                unit=unit.text,
                covered=bill.covered,
                invoice=bound.plan.named_point(pair.invoice),
                billed=bill.billed,
                tolerance=pair.tolerance,
            )
            hours = frame.grid.share(bill.start, bill.end) > 0
            note = Note(Code.CROSS_CHECK, pair.meter, hours, message)
            at_stake = None if per_unit is None else (bill.metered - bill.billed) * per_unit
            yield finding(frame, bill.start, bill.end, note, tco2e=at_stake)


def _intensity(pair: Comparison, intensities: Intensities) -> float | None:
    """For one of the invoice's unit. A derived point has that of its parts together."""
    if pair.meter in intensities:
        return intensities[pair.meter] / pair.scale
    parts = (part for bill in pair.bills for part in bill.parts.items())
    tonnes = sum(amount * intensities.get(point, 0.0) for point, amount in parts)
    metered = sum(bill.metered for bill in pair.bills)
    return tonnes / metered if tonnes and metered else intensities.get(pair.invoice)
