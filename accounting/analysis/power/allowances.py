"""An estimate of the free allowances, by the allocation plan. The authority allocates."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from math import exp, floor

from accounting import tables
from accounting.analysis.figures import Mark, MonthlyFigure, Wording
from accounting.analysis.power.missing_tests import priced
from accounting.analysis.power.units import UnitFigures
from accounting.formulas.citations import IN_THE_PLAN
from accounting.statement import JsonModel
from monitoring_plans.generating_units import GeneratingUnit
from monitoring_plans.messages import Message, Verbatim, msg, sentences

CONVENTIONAL = ("coal-over-300", "coal-up-to-300")
FULL_LOAD_PERCENT = 50
SPECIAL_BIOMASS_PERCENT = 20
LEAST_SHARE_OF_EMISSIONS = 0.8


def rounded(value: float, decimals: int = 0) -> float:
    """Half up (四舍五入), without the noise of sums."""
    return float(Decimal(f"{value:.9f}").quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_UP))


def rounded_down(value: float) -> int:
    return floor(round(value, 6))


def low_load_correction(load_percent: float) -> float:
    """Table 2 of the allocation plan, for a conventional coal unit."""
    if load_percent >= FULL_LOAD_PERCENT:
        return 1.0
    slow, fast = (1 - exp(-load_percent / constant) for constant in (29.822, 6.871))
    return rounded(7.254 - 0.633 * slow - 5.643 * fast, 6)


class Benchmark(JsonModel):
    tco2_per_mwh: float
    tco2_per_gj: float
    source: Wording


class UnitAllowance(JsonModel):
    emissions_t: int | None = None
    benchmark: Benchmark | None = None
    load_factor: float | None = None
    correction: float | None = None
    power_t: int | None = None
    heat_t: int | None = None
    top_up_t: int = 0
    """What a gas unit that falls short is made up by."""
    allowance_t: int | None = None
    reason: Wording | None = None
    """Why it has no allowance, or why that equals its emissions."""


class Position(JsonModel):
    units: dict[str, int | None]
    details: dict[str, UnitAllowance]
    top_up_t: int | None
    """What makes the entity up to 80 % of its emissions."""
    total_t: int | None
    emissions_t: int | None
    balance_t: int | None
    """The allowance less the emissions. A shortfall is negative."""
    balance_value: float | None
    """At the plan's carbon price."""


class Allowances(Position):
    estimate: bool = True
    year: int
    provisional: bool
    """Whether it rests on something that is not yet due."""
    reason: Wording | None
    """Why there is no total."""
    year_end: Position | None
    """While the year runs: the position if the rest of it goes on at the same mean rate."""


@dataclass(frozen=True)
class Allocator:
    """One year's rules for a station's units."""

    table: str
    year: int
    written: Mapping[str, GeneratingUnit]
    price: float | None

    def position(self, units: Mapping[str, UnitFigures], scale: float = 1.0) -> Position:
        """`scale` multiplies every amount."""
        details = {name: self._unit(name, figures, scale) for name, figures in units.items()}
        allowed = _sum([own.allowance_t for own in details.values()])
        emitted = _sum([own.emissions_t for own in details.values()])
        top_up = whole = balance = None
        if allowed is not None and emitted is not None:
            top_up = max(0, rounded_down(emitted * LEAST_SHARE_OF_EMISSIONS - allowed))
            whole, balance = allowed + top_up, allowed + top_up - emitted
        return Position(
            units={name: own.allowance_t for name, own in details.items()},
            details=details,
            top_up_t=top_up,
            total_t=whole,
            emissions_t=emitted,
            balance_t=balance,
            balance_value=priced(balance, self.price),
        )

    def _published(self) -> dict[str, tables.Row]:
        return {
            row["class"]: row for row in tables.rows(self.table) if row["year"] == str(self.year)
        }

    def _benchmark(self, unit: GeneratingUnit) -> Benchmark | None:
        if given := unit.benchmarks.get(str(self.year)):
            return Benchmark(
                tco2_per_mwh=given.power.to("tCO2/MWh"),
                tco2_per_gj=given.heat.to("tCO2/GJ") if given.heat else 0.0,
                source=Verbatim(given.source or "") or IN_THE_PLAN,
            )
        if row := self._published().get(unit.unit_class):
            return Benchmark(
                tco2_per_mwh=float(row["tco2_per_mwh"]),
                tco2_per_gj=float(row["tco2_per_gj"]),
                source=Verbatim(row["publication"]),
            )
        return None

    def _unit(self, name: str, figures: UnitFigures, scale: float) -> UnitAllowance:
        if name not in self.written or not figures.fuels:
            reason = msg("Unit {unit!r} needs both a generating unit and a source.", unit=name)
            return UnitAllowance(reason=reason)
        if not figures.tco2.complete:
            return UnitAllowance(reason=_lacking(name, figures.tco2))
        unit, emitted = self.written[name], int(rounded((figures.tco2.value or 0) * scale))
        special, benchmark = _special_case(unit, figures), self._benchmark(unit)
        has_rules = self._published() or any(map(self._benchmark, self.written.values()))
        if special and has_rules:
            return UnitAllowance(emissions_t=emitted, allowance_t=emitted, reason=special)
        if benchmark is None:
            reason = msg(
                "No benchmarks are known for {year}, so there is no allowance. A unit may give "
                "its own in the plan.",
                year=self.year,
            )
            return UnitAllowance(emissions_t=emitted, reason=reason)
        for needed in _needed(figures):
            if not needed.complete:
                reason = _lacking(name, needed)
                return UnitAllowance(emissions_t=emitted, benchmark=benchmark, reason=reason)
        return _by_benchmark(figures, benchmark, emitted, scale)


def _needed(figures: UnitFigures) -> list[MonthlyFigure]:
    needed = [figures.generation_mwh, *([figures.heat_gj] if figures.heat_supplies else [])]
    if figures.unit_class in CONVENTIONAL and figures.generation_mwh.value:
        needed += (figures.running_hours, figures.load_factor)
    return [*needed, figures.biomass.share] if figures.biomass and figures.tco2.value else needed


def _by_benchmark(
    figures: UnitFigures, benchmark: Benchmark, emitted: int, scale: float
) -> UnitAllowance:
    load = figures.load_factor.value and rounded(figures.load_factor.value, 2)
    correction = low_load_correction(load) if load and figures.unit_class in CONVENTIONAL else 1.0
    made, supplied = ((own.value or 0) * scale for own in (figures.generation_mwh, figures.heat_gj))
    power = rounded_down(made * benchmark.tco2_per_mwh * correction)
    heat = rounded_down(supplied * benchmark.tco2_per_gj)
    top_up = max(0, emitted - power - heat) if figures.unit_class == "gas" else 0
    return UnitAllowance(
        emissions_t=emitted,
        benchmark=benchmark,
        load_factor=load,
        correction=correction,
        power_t=power,
        heat_t=heat,
        top_up_t=top_up,
        allowance_t=power + heat + top_up,
    )


def _special_case(unit: GeneratingUnit, figures: UnitFigures) -> Message | None:
    if unit.special_case:
        return msg("Its allowance equals its emissions: {reason}", reason=unit.special_case)
    if unit.unit_class == "special":
        return msg("It is a special unit, whose allowance equals its emissions.")
    share = figures.biomass.share if figures.biomass else MonthlyFigure()
    if share.complete and (share.value or 0) > SPECIAL_BIOMASS_PERCENT:
        return msg("Biomass gives over 20 % of its heat, so its allowance equals its emissions.")
    return None


def _lacking(name: str, figure: MonthlyFigure) -> Message:
    cause = msg("Unit {unit!r} has a figure that is missing or in doubt.", unit=name)
    return sentences(cause, figure.reason)


def _sum(values: list[int | None]) -> int | None:
    return None if None in values else sum(filter(None, values))


def is_provisional(figures: UnitFigures) -> bool:
    used = (figures.tco2, figures.generation_mwh, figures.heat_gj, figures.running_hours)
    return any(Mark.PROVISIONAL in own.marks for own in used)
