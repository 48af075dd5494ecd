"""Findings that no single source can see."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from accounting.evaluation import Evaluation, finding
from accounting.history import History
from accounting.hours.grid import Grid, runs
from accounting.measurement import measure
from accounting.series import Code, Frame, Note
from accounting.site import Site
from accounting.statement import Finding
from accounting.terms import Measured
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
                    term, Note(Code.CROSS_CHECK, None, amounts != 0, "", amounts)
                )
                found[term.channel.point_id] = float(np.nansum(effect)) / total * term.scale
    return found


def outside_dates(
    site: Site, history: History, frame: Frame, intensities: Intensities
) -> Iterator[Finding]:
    """Activity that was recorded when none of its point's sources was running."""
    grid = frame.grid
    users: dict[str, list[tuple[Measured, slice]]] = {}
    for source in site.sources.values():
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
                    message = (
                        f"{amount:,.6g} {channel.point.hourly_unit} falls outside the from and "
                        "until of every source that uses the point, and is not counted."
                    )
                    note = Note(Code.OUTSIDE_DATES, point_id, unclaimed, message)
                    at_stake = amount * intensities[point_id] if point_id in intensities else None
                    yield finding(
                        frame, grid.time_at(run.start), grid.time_at(run.stop), note, None, at_stake
                    )


def cross_checks(
    site: Site, history: History, frame: Frame, intensities: Intensities
) -> Iterator[Finding]:
    """Each invoice that differs from its meter, over the invoice's own dates."""
    points = site.plan.points
    for point_id, point in points.items():
        if point.checked_against:
            pair = (point_id, point.checked_against.point)
            meter, invoice = pair if points[pair[1]].kind == "amount" else pair[::-1]
            tolerance = point.checked_against.tolerance.to("1")
            yield from _differences(site, history, frame, meter, invoice, tolerance, intensities)


def _differences(
    site: Site,
    history: History,
    frame: Frame,
    meter_id: str,
    invoice_id: str,
    tolerance: float,
    intensities: Intensities,
) -> Iterator[Finding]:
    meter, invoice = site.plan.points[meter_id], site.plan.points[invoice_id]
    bills = history.readings(invoice_id)
    bills = bills[site.plain_channel(invoice_id).usable(bills, history.records)]
    starts, ends = invoice.intervals(bills, frame.grid.zone)
    chosen = (ends > frame.grid.start) & (starts < frame.grid.end) & (ends <= frame.as_of)
    if not chosen.any():
        return
    grid = Grid.around(int(starts[chosen].min()), int(ends[chosen].max()), frame.grid.zone)
    measured = measure(site.plain_channel(meter_id), history, replace(frame, grid=grid))
    scale = meter.hourly_unit.conversion(invoice.unit)[0]
    for start, end, value in zip(starts[chosen], ends[chosen], bills.value[chosen], strict=True):
        share = grid.share(start, end)
        metered, billed = (
            float(measured.level * measured.have @ share) * scale,
            value * invoice.multiplier,
        )
        if abs(metered - billed) > tolerance * abs(billed) * (1 + 1e-9):
            covered = float(measured.have @ share / share.sum())
            message = (
                f"The meter gives {metered:,.6g} {invoice.unit} with {covered:.1%} of the time "
                f"covered, and {invoice_id} gives {billed:,.6g}: more than {tolerance:.1%} apart."
            )
            note = Note(Code.CROSS_CHECK, meter_id, share > 0, message)
            per_unit = (
                intensities[meter_id] / scale
                if meter_id in intensities
                else intensities.get(invoice_id)
            )
            at_stake = None if per_unit is None else (metered - billed) * per_unit
            yield finding(frame, int(start), int(end), note, tco2e=at_stake)
