"""The part of the analysis for a standard that has generating units."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from accounting.analysis.areas import AnalysisFinding
from accounting.analysis.period_books import PeriodBooks
from accounting.analysis.pieces import Piece
from accounting.analysis.power.allowances import Allocator, Allowances, is_provisional
from accounting.analysis.power.fuels import FuelPiece, fuel_figures
from accounting.analysis.power.missing_tests import missing_tests
from accounting.analysis.power.output import UnitOutput
from accounting.analysis.power.plausibility import class_against_fuel, output_against_fuel
from accounting.analysis.power.units import UnitFigures, unit_figures
from accounting.hours.grid import year_bounds
from accounting.methods.fuel_tests import is_unit_fuel
from accounting.results.result import Result
from monitoring_plans.messages import Message, msg, sentences
from monitoring_plans.times import to_instant

FEWEST_DAYS_FOR_YEAR_END = 28
SMALLEST_KEY_EMITTER_T = 26_000
_CLASS_MW = {"coal-over-300": (300, 2000), "coal-up-to-300": (0, 400)}
"""A unit of the 300 MW class may be rated somewhat above it."""


class StationPart:
    def __init__(self) -> None:
        self._fuels: list[FuelPiece] = []

    def add(self, result: Result) -> None:
        if is_unit_fuel(result.source.tonnes):
            self._fuels.append(FuelPiece.of(result))

    def fields(self, books: PeriodBooks) -> dict[str, Any]:
        if not books.latest.standard.benchmark_table:
            return {}
        pieces = (piece for piece in books.pieces if is_unit_fuel(piece.source.tonnes))
        parts = list(zip(pieces, self._fuels, strict=True))
        outputs, units = _outputs(books), {}
        by_unit: dict[str, dict[str, list[tuple[Piece, FuelPiece]]]] = defaultdict(dict)
        for part in parts:
            source = part[0].source
            by_unit[source.accounting_unit].setdefault(source.id, []).append(part)
        for name in dict.fromkeys([*outputs, *by_unit]):
            fuels = {source: fuel_figures(own) for source, own in by_unit[name].items()}
            units[name] = unit_figures(outputs.get(name) or UnitOutput(name, books.outputs), fuels)
        allowances = _allowances(books, outputs, units)
        return {
            "generating_units": units,
            "missing_tests": missing_tests(parts, books.latest.plan.analysis.money_per_tco2),
            "allowances": allowances,
            "findings": [
                *(found for output in outputs.values() for found in output.findings),
                *(
                    AnalysisFinding(code="unit-to-check", message=message)
                    for message in _to_check(books, outputs, units, allowances)
                ),
            ],
        }


def _outputs(books: PeriodBooks) -> dict[str, UnitOutput]:
    found: dict[str, UnitOutput] = {}
    for span in books.spans:
        for name in span.bound.plan.reported_units:
            found.setdefault(name, UnitOutput(name, books.outputs)).add(span)
    return found


def _year_share(books: PeriodBooks) -> float | None:
    """How much of the year has passed, if the period is a whole one."""
    start, end = map(to_instant, (books.statement.start, books.statement.end))
    if (start, end) != year_bounds(start, books.latest.plan.timezone):
        return None
    return (min(end, books.outputs.as_of) - start) / (end - start)


def _allowances(
    books: PeriodBooks, outputs: dict[str, UnitOutput], units: dict[str, UnitFigures]
) -> Allowances:
    latest, year = books.latest, books.statement.start.year
    written = {name: next(iter(own.members.values())).written for name, own in outputs.items()}
    price = latest.plan.analysis.money_per_tco2
    allocator = Allocator(latest.standard.benchmark_table, year, written, price)
    reason = None
    if not books.spans:
        reason = msg("The period has not begun.")
    elif not outputs:
        reason = msg("The plan has no generating units, so there is no allowance.")
    elif books.months[-1][:4] != str(year):
        reason = msg("Allowances are for one year. Choose a period within a year.")
    position = allocator.position({} if reason else units)
    if reason:
        position = position.model_copy(update=dict.fromkeys(_TOTALS))
    lacking = (own.reason for own in position.details.values() if own.allowance_t is None)
    share, year_end = _year_share(books) or 0, None
    if position.total_t is not None and FEWEST_DAYS_FOR_YEAR_END / 366 <= share < 1:
        year_end = allocator.position(units, 1 / share)
    return Allowances(
        **dict(position),
        year=year,
        provisional=any(map(is_provisional, units.values())),
        reason=reason or (sentences(*dict.fromkeys(lacking)) if position.total_t is None else None),
        year_end=year_end,
    )


_TOTALS = ("top_up_t", "total_t", "emissions_t", "balance_t", "balance_value")


def _to_check(
    books: PeriodBooks,
    outputs: dict[str, UnitOutput],
    units: dict[str, UnitFigures],
    allowances: Allowances,
) -> Iterator[Message]:
    for member in (member for own in outputs.values() for member in own.members.values()):
        low, high = _CLASS_MW.get(member.written.unit_class, (0, member.capacity_mw))
        if not low < member.capacity_mw <= high and not member.written.reported_as:
            yield msg(
                "Unit {unit!r} has {capacity:g} MW, which does not seem to fit its class.",
                unit=member.named,
                capacity=member.capacity_mw,
            )
    for name, unit in units.items():
        yield from output_against_fuel(name, unit)
        if name in allowances.details and allowances.details[name].benchmark:
            yield from class_against_fuel(name, unit)
        if unit.biomass and any((share or 0) < 0 for share in unit.biomass.share.months.values()):
            yield msg(
                "The fossil fuel of unit {unit!r} holds more heat than its boiler took in. Check "
                "the boiler's heat and efficiency, and the calorific values.",
                unit=name,
            )
        if any((own or 0) < 0 for s in unit.heat_supplies for own in s.heat_gj.months.values()):
            yield msg("Unit {unit!r} has more heat returned than supplied.", unit=name)
        for source, fuel in unit.fuels.items():
            if fuel.state == "solid" and set(fuel.origins["carbon_content"].values()) == {
                "default"
            }:
                yield msg(
                    "{source} has no carbon result at all in this time. The default is set above "
                    "the carbon of most coals.",
                    source=books.latest.plan.named_source(source),
                )
    whole_year = allowances.year_end or (allowances if _year_share(books) == 1 else None)
    if (
        whole_year
        and whole_year.balance_t
        and (whole_year.emissions_t or 0) < SMALLEST_KEY_EMITTER_T
    ):
        yield msg(
            "An entity verified at under 26,000 t in a year gets an allowance equal to its "
            "emissions. If that is so here, give each unit that reason as its special case."
        )
