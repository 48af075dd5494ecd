"""What the guideline's defaults add for the tests that are missing, in tonnes and in money."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial
from itertools import groupby
from math import fsum, isnan
from typing import Literal

from accounting.analysis.figures import Wording
from accounting.analysis.pieces import Piece
from accounting.analysis.power.fuels import FuelPiece
from accounting.formulas.terms import is_sampled
from accounting.methods.fuel_tests import Lot
from accounting.statement import JsonModel

_PRICED = ("carbon_content", "ncv")
_TO_CONVERT = {"carbon_air_dried", "carbon_dry"}
_MOISTURES = ("moisture_air_dried", "moisture_as_received")


class MissingTest(JsonModel):
    """The days or batches of one month that lack one test."""

    source: str
    source_name: Wording
    unit: str
    point: str
    point_name: Wording
    lacks_moisture: bool
    """Whether the carbon was entered, and `point` is the moisture that its conversion lacks."""
    parameter: str
    """`carbon_content` or `ncv`."""
    state: Literal["default", "awaited"]
    """`awaited` until `due` has passed; the default does not count before that."""
    month: str
    first_day: date
    last_day: date
    count: int
    """Of days, batches or composites."""
    due: date
    last_due: date
    """The last day on which the first of them, and the last, is tested in time."""
    fuel: float
    fuel_unit: str
    tco2: float | None
    """What the default adds, or would, over the year's mean result. Null without any result."""
    cost: float | None


class MissingTests(JsonModel):
    tco2: float | None
    """What the defaults that count have added. Null if some of it cannot be told."""
    cost: float | None
    awaited_tco2: float | None
    """What they would add for the tests that are still in time."""
    awaited_cost: float | None
    carbon_price: float | None
    """For a tonne, in the analysis's currency."""
    tests: list[MissingTest]
    """Those still in time come first, by their date."""


def missing_tests(parts: Sequence[tuple[Piece, FuelPiece]], price: float | None) -> MissingTests:
    tests = [test for piece, fuel in parts for test in _lacking(piece, fuel, price)]
    tests.sort(key=lambda test: (test.state != "awaited", test.due))
    counted, awaited = (
        _sum([test.tco2 for test in tests if test.state == state])
        for state in ("default", "awaited")
    )
    if any(fuel.is_coal_never_tested for _, fuel in parts):
        counted = None
    return MissingTests(
        tco2=counted,
        cost=priced(counted, price),
        awaited_tco2=awaited,
        awaited_cost=priced(awaited, price),
        carbon_price=price,
        tests=tests,
    )


def priced(tonnes: float | None, price: float | None) -> float | None:
    return None if tonnes is None or price is None else tonnes * price


def _sum(values: list[float | None]) -> float | None:
    return None if None in values else fsum(filter(None, values))


def _group(fuel: FuelPiece, lot: Lot) -> tuple[str, str, str]:
    """Its month, its state, and the point whose result it waits for."""
    if lot.parts.keys() & _TO_CONVERT:
        for key in (key for key in _MOISTURES if key not in lot.parts):
            if is_sampled(term := fuel.terms.get(key)):
                return lot.month, lot.state, term.channel.point_id
    return lot.month, lot.state, lot.point


def _lacking(piece: Piece, fuel: FuelPiece, price: float | None) -> Iterator[MissingTest]:
    consumption = fuel.terms["consumption"].label
    assert consumption
    group = partial(_group, fuel)
    for parameter in _PRICED:
        lacking = (
            lot for lot in fuel.lots.get(parameter, ()) if lot.state in ("default", "awaited")
        )
        for (month, state, point), grouped in groupby(sorted(lacking, key=group), group):
            lots = list(grouped)
            added = fsum(lot.added_carbon for lot in lots) * fuel.tco2_per_carbon(month)
            tco2 = None if isnan(added) else added
            yield MissingTest(
                source=piece.source.id,
                source_name=piece.named,
                unit=piece.source.accounting_unit,
                point=point,
                point_name=piece.bound.plan.named_point(point),
                lacks_moisture=point != lots[0].point,
                parameter=parameter,
                state="awaited" if state == "awaited" else "default",
                month=month,
                first_day=lots[0].day,
                last_day=lots[-1].last_day,
                count=len(lots),
                due=lots[0].due,
                last_due=lots[-1].due,
                fuel=fsum(lot.fuel for lot in lots),
                fuel_unit=consumption.unit,
                tco2=tco2,
                cost=priced(tco2, price),
            )
