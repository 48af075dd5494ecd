"""What a mine's stations measured, beside the figure that rests on its appraisal."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from accounting.analysis.figures import Mark, MonthlyFigure, Wording, total
from accounting.analysis.hourly import MarkedHours, of_result
from accounting.analysis.mine_gas.streams import (
    MineHours,
    StreamHours,
    added,
    all_measured,
    of_kind,
)
from accounting.analysis.period_books import PeriodBooks
from accounting.formulas.gas_streams import StreamKind
from accounting.hours.grid import Grid
from accounting.results.result import Flags, Result
from accounting.statement import JsonModel
from monitoring_plans.messages import NOTHING, Message, msg
from monitoring_plans.readings import Floats

LEAST_CAPTURE = 0.9


class MeasuredStation(JsonModel):
    name: Wording
    kind: StreamKind
    methane_t: MonthlyFigure
    capture: MonthlyFigure
    """The share of the time in which both its flow and its methane were measured, from 0 to 1."""


class MeasuredMethane(JsonModel):
    """In tonnes of methane. Each station adds the hours that it measured, and no others."""

    name: Wording
    accounting_unit: str
    ventilation_t: MonthlyFigure
    drainage_t: MonthlyFigure
    measured_t: MonthlyFigure
    appraised_t: MonthlyFigure
    """The standard's figure, as in the statement."""
    appraisal_above: MonthlyFigure
    """By what share the standard's figure is above the measured one: 0.1 is 10 %. It is worked
    out over the hours that every station measured, and only where each capture is 90 % or more."""
    stations: list[MeasuredStation]


@dataclass(frozen=True)
class Appraised:
    """The standard's hours for a mine, under one version of the plan."""

    grid: Grid
    tonnes: Floats
    marks: Flags
    elapsed: Floats

    @classmethod
    def of(cls, result: Result) -> "Appraised":
        return cls(result.grid, result.tonnes, of_result(result, NOTHING).marks, result.elapsed)


def measured_methane(
    mines: MineHours, books: PeriodBooks, appraised: Mapping[str, list[Appraised]]
) -> dict[str, MeasuredMethane]:
    by_source: dict[str, list[StreamHours]] = {}
    for stream in (*of_kind(mines.streams, "ventilation"), *of_kind(mines.streams, "drainage")):
        by_source.setdefault(stream.source.id, []).append(stream)
    return {
        name: _source(mines, books, streams, appraised[name]) for name, streams in by_source.items()
    }


def _source(
    mines: MineHours, books: PeriodBooks, streams: list[StreamHours], hours: list[Appraised]
) -> MeasuredMethane:
    source = streams[-1].source
    pieces = books.by_source[source.id]
    appraised = total(piece.tco2e.times(1 / piece.source.warming) for piece in pieces)
    stations = [
        MeasuredStation(
            name=own.name,
            kind=own.kind,
            methane_t=own.tonnes.by_month(mines.grid),
            capture=mines.capture(own.due, own.measured),
        )
        for own in streams
    ]
    appraisal, due = _appraisal_hours(mines, hours)

    def of_stations(kind: StreamKind, if_none: Message) -> MonthlyFigure:
        """The time before the first station is unknown, and not zero."""
        if not (own := of_kind(streams, kind)):
            return MonthlyFigure(reasons=(if_none,))
        before = (due > 0) & ~np.any([stream.due for stream in own], axis=0)
        marks = np.zeros(len(due), np.uint8)
        unmeasured = MarkedHours(np.where(before, np.nan, 0.0), marks, (if_none,))
        parts = (station.methane_t for station in stations if station.kind == kind)
        return total([*parts, unmeasured.by_month(mines.grid)])

    ventilation = of_stations("ventilation", msg("The plan names no shaft for this time."))
    drainage = of_stations("drainage", msg("The plan names no drainage station for this time."))
    above = _compared(mines, streams, stations, appraisal, due)
    doubted = [month for month, mark in appraised.month_marks.items() if Mark.DOUBTED in mark]
    return MeasuredMethane(
        name=pieces[-1].named,
        accounting_unit=source.accounting_unit,
        ventilation_t=ventilation,
        drainage_t=drainage,
        measured_t=total([ventilation, drainage]),
        appraised_t=appraised,
        appraisal_above=above.marked(Mark.DOUBTED, doubted, *appraised.reasons),
        stations=stations,
    )


def _appraisal_hours(mines: MineHours, parts: Sequence[Appraised]) -> tuple[MarkedHours, Floats]:
    """Its tonnes of methane, and the share of each hour for which it is due."""
    (values, due), marks = np.zeros((2, len(mines.grid))), np.zeros(len(mines.grid), np.uint8)
    for part in parts:
        within = mines.grid.between(part.grid.start, part.grid.end)
        values[within], marks[within], due[within] = part.tonnes, part.marks, part.elapsed
    return MarkedHours(values, marks & ~np.uint8(Mark.PARTIAL.value)), due


def _compared(
    mines: MineHours,
    streams: Sequence[StreamHours],
    stations: Sequence[MeasuredStation],
    appraisal: MarkedHours,
    due: Floats,
) -> MonthlyFigure:
    unit, shafts = streams[-1].source.accounting_unit, of_kind(streams, "ventilation")
    beside = [own for own in mines.streams if own.source.accounting_unit == unit]
    is_drained = bool(of_kind(beside, "used") or of_kind(beside, "flared"))
    if not shafts or (is_drained and not of_kind(beside, "drainage")):
        reason = msg("The appraisal covers ventilation and drainage, and only one is measured.")
        return MonthlyFigure(reasons=(reason,))
    # Each kind must have had a station all along, or a part would be compared with the whole.
    existing = np.all(
        [np.any([own.due for own in of_kind(streams, s.kind)], axis=0) for s in streams], axis=0
    )
    known = ~np.isnan(appraisal.values) & existing
    captures = [*(station.capture for station in stations), mines.capture(due, known)]
    hours = all_measured(streams) & known
    ratio = mines.share(appraisal, added([own.tonnes for own in streams]), hours)

    def above(value: float | None, shares: Sequence[float | None]) -> float | None:
        enough = all(share is None or share >= LEAST_CAPTURE - 1e-9 for share in shares)
        return value - 1 if enough and value is not None else None

    months = {m: above(own, [c.months[m] for c in captures]) for m, own in ratio.months.items()}
    value = above(ratio.value, [capture.value for capture in captures])
    too_little = msg(
        "The two are compared only where every station, and the appraisal's figure, has data for "
        "90 % of the time."
    )
    reasons = (too_little,) * (value is None or None in months.values())
    return MonthlyFigure(value, months, ratio.month_marks, reasons)
