"""Each fuel of a unit, month by month, as table C.3 of the guideline has it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from pydantic import Field, SkipValidation

from accounting.analysis.figures import MonthlyFigure, Wording, total
from accounting.analysis.hourly import of_result
from accounting.analysis.pieces import Piece
from accounting.formulas.method import CO2_PER_CARBON
from accounting.formulas.terms import Calculated, Term, labelled_terms
from accounting.methods.fuel_tests import FuelTesting, Lot, WeightedTests
from accounting.methods.lots import Schedule
from accounting.results.result import Result
from accounting.statement import JsonModel
from monitoring_plans.messages import NOTHING, msg

ParameterOrigin = Literal["measured", "default", "mixed", "awaited", "given"]

_FACTORS = ("carbon_content", "ncv", "carbon_per_heat", "oxidation")


class FuelFigures(JsonModel):
    """Each factor is weighted by consumption, with the defaults that counted."""

    fuel: str
    name: Wording
    state: str
    unit: str
    consumption: MonthlyFigure
    received: MonthlyFigure | None
    carbon_content: MonthlyFigure
    ncv: MonthlyFigure
    carbon_per_heat: MonthlyFigure
    oxidation: MonthlyFigure
    """In per cent."""
    heat_gj: MonthlyFigure
    tco2: MonthlyFigure
    origins: dict[str, dict[str, ParameterOrigin]]
    """By factor and month."""
    citations: dict[str, Wording]
    schedules: dict[str, Schedule]
    """Of the parameters that are sampled."""
    lots: SkipValidation[dict[str, list[Lot]]] = Field(exclude=True, repr=False)
    """The rows of their weighted means."""


@dataclass(frozen=True)
class FuelPiece:
    """A fuel under one version of the plan."""

    terms: dict[str, Term]
    amounts: dict[str, MonthlyFigure]
    """Its activities, and the consumption times each factor."""
    lots: dict[str, list[Lot]]
    schedules: dict[str, Schedule]

    @classmethod
    def of(cls, result: Result) -> "FuelPiece":
        terms = labelled_terms(result.source.tonnes)
        hours = {key: of_result(result, NOTHING, terms[key]) for key in terms.keys() & _USED}
        hours |= {key: hours["consumption"].times(hours[key]) for key in _FACTORS}
        amounts = {key: own.by_month(result.grid) for key, own in hours.items()}
        tests = result.evaluation.leaves.get(terms["carbon_content"])
        if isinstance(tests, WeightedTests):
            return cls(terms, amounts, tests.lots, tests.schedules)
        return cls(terms, amounts, {}, {})

    @property
    def is_coal_never_tested(self) -> bool:
        """Whether it is coal for which the plan has no carbon test at all."""
        carbon = self.terms["carbon_content"]
        testing = carbon.pooling if isinstance(carbon, Calculated) else None
        return isinstance(testing, FuelTesting) and testing.is_coal and not testing.is_tested

    def tco2_per_carbon(self, month: str) -> float:
        oxidised, burned = (self.amounts[key].months[month] for key in ("oxidation", "consumption"))
        return CO2_PER_CARBON * (oxidised / burned if oxidised and burned else 1.0)

    def origins(self, key: str) -> dict[str, set[str]]:
        """By month: the states of its lots, or else where its one value comes from."""
        if key in self.lots:
            found = defaultdict(set)
            for lot in self.lots[key]:
                found[lot.month].add(_ORIGIN_OF_STATE[lot.state])
            return found
        term = self.terms.get(f"{key}.tested") if key == "carbon_content" else self.terms[key]
        origin = {"calculated": "given"}.get(term.origin, term.origin) if term else "default"
        return {month: {origin} for month in self.amounts[key].months}


_USED = {"consumption", "received", *_FACTORS}
_ORIGIN_OF_STATE = {
    "tested": "measured",
    "carried": "mixed",
    "default": "default",
    "awaited": "awaited",
}


def fuel_figures(parts: Sequence[tuple[Piece, FuelPiece]]) -> FuelFigures:
    """One source's, from its pieces in the order of the plan's versions."""
    (piece, last), fuels = parts[-1], [fuel for _, fuel in parts]
    choice = piece.source.method.fuel
    row = choice.row(piece.source.details[choice.name]) if choice else None
    assert choice and row

    def summed(key: str) -> MonthlyFigure:
        # A result does not know its source's name, which the reasons of a piece give.
        return total(
            replace(fuel.amounts[key], reasons=own.tco2e.reasons)
            for own, fuel in parts
            if key in fuel.amounts
        )

    none_burned = msg("{source} burned nothing in this time.", source=piece.named)
    factors = {key: summed(key).per(summed("consumption"), none_burned) for key in _FACTORS}
    lots: dict[str, list[Lot]] = defaultdict(list)
    for key, own in (item for fuel in fuels for item in fuel.lots.items()):
        lots[key] += own
    return FuelFigures(
        fuel=row["id"],
        name=piece.source.detail(choice.name),
        state=row["state"],
        unit=row["unit"],
        consumption=summed("consumption"),
        received=summed("received") if summed("received").months else None,
        carbon_content=factors["carbon_content"],
        ncv=factors["ncv"],
        carbon_per_heat=factors["carbon_per_heat"],
        oxidation=factors["oxidation"].times(100),
        heat_gj=summed("ncv"),
        tco2=total(own.tco2e for own, _ in parts),
        origins={key: _origins(fuels, key) for key in _FACTORS},
        citations={key: last.terms[key].source for key in _FACTORS},
        schedules={key: own for fuel in fuels for key, own in fuel.schedules.items()},
        lots=dict(lots),
    )


def _origins(fuels: Sequence[FuelPiece], key: str) -> dict[str, ParameterOrigin]:
    found: dict[str, set[str]] = defaultdict(set)
    for fuel in fuels:
        for month, own in fuel.origins(key).items():
            found[month] |= own
    return {month: _one_origin(own) for month, own in found.items()}


def _one_origin(origins: set[str]) -> ParameterOrigin:
    alone: tuple[ParameterOrigin, ...] = ("measured", "default", "given")
    if "awaited" in origins:
        return "awaited"
    return next((origin for origin in alone if origins == {origin}), "mixed")
