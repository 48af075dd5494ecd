"""The days on which a mine vented drained gas that was strong enough to use."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np
from numpy.typing import NDArray

from accounting.analysis.areas import AnalysisFinding
from accounting.analysis.mine_gas.streams import MineHours, StreamHours, of_kind
from accounting.hours.grid import day_bounds
from accounting.methods.mine_stations import m3_per_min
from accounting.statement import JsonModel
from monitoring_plans.messages import msg, sentences
from monitoring_plans.readings import Mask
from monitoring_plans.times import DAY, to_datetime

LEAST_METHANE = 0.08
LEAST_M3_PER_MIN = 10.0
"""Of pure methane. Both are a station's daily means."""
METER_ERROR = 0.05
"""What is vented is a difference of meters, so up to this share of the drained gas is not told."""
LEAST_HOURS = 18

CAVEAT = msg(
    "By public accounts of GB 21522-2024, whose text we have not seen, drained gas of at least 8 % "
    "and 10 m³/min of pure methane, as daily means, may not be vented; existing mines comply from "
    "April 2027. Check against the standard itself."
)
NO_SAFETY_SYSTEM = msg(
    "carbonmeter is not a safety monitoring system, and does not replace the mine's own."
)


class VentingDay(JsonModel):
    """Daily means of the stations that reach both limits. Flows are of pure methane."""

    day: date
    methane: float
    """From 0 to 1."""
    drained_m3_per_min: float
    vented_m3_per_min: float

    @property
    def is_vented(self) -> bool:
        return self.vented_m3_per_min > METER_ERROR * self.drained_m3_per_min


def venting_days(mines: MineHours, streams: Sequence[StreamHours], hours: Mask) -> list[VentingDay]:
    """Each finished day that can be judged. What is used or flared is taken from strong gas."""
    stations, grid = of_kind(streams, "drainage"), mines.grid
    burned = [*of_kind(streams, "used"), *of_kind(streams, "flared")]
    if not stations or any(own.spacing > DAY for own in (*stations, *burned)):
        return []
    indices = np.arange(len(grid))
    measured = ((day, indices[within][hours[within]]) for day, within in _days(mines))
    return [_day(day, stations, burned, own) for day, own in measured if len(own) >= LEAST_HOURS]


def _day(
    day: date, stations: list[StreamHours], burned: list[StreamHours], hours: NDArray[np.int64]
) -> VentingDay:
    def pure(stream: StreamHours) -> float:
        return m3_per_min(float(stream.tonnes.values[hours].mean()))

    flows = [(pure(station), float(station.volume[hours].mean()) / 60) for station in stations]
    strong = [
        (methane, gas)
        for methane, gas in flows
        if round(methane, 9) >= LEAST_M3_PER_MIN and round(methane / gas, 9) >= LEAST_METHANE
    ]
    drained, gas = np.sum([(0.0, 0.0), *strong], axis=0).tolist()
    return VentingDay(
        day=day,
        methane=gas and drained / gas,
        drained_m3_per_min=drained,
        vented_m3_per_min=max(drained - sum(map(pure, burned)), 0),
    )


def venting_finding(mine: str, days: Sequence[VentingDay]) -> Iterator[AnalysisFinding]:
    if vented := [own.day for own in days if own.is_vented]:
        told = msg(
            "{mine}: drained gas of at least 8 % and 10 m³/min was vented on {count} of the days "
            "measured, last on {day}.",
            mine=mine,
            count=len(vented),
            day=vented[-1],
        )
        months = list(dict.fromkeys(f"{day:%Y-%m}" for day in vented))
        yield AnalysisFinding(code="methane-vented", message=sentences(told, CAVEAT), months=months)


def _days(mines: MineHours) -> Iterator[tuple[date, slice]]:
    grid = mines.grid
    start, end = day_bounds(grid.start, grid.zone)
    while end <= min(grid.end, mines.as_of):
        yield to_datetime(start, grid.zone).date(), grid.between(start, end)
        start, end = day_bounds(end, grid.zone)
