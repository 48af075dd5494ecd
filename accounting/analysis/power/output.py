"""What generating units made, read from their points and summed by month."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from accounting.analysis.areas import AnalysisFinding
from accounting.analysis.figures import NO_MARK, Mark, MonthlyFigure, total
from accounting.analysis.hourly import MarkedHours
from accounting.analysis.intensities import Outputs, VersionSpan
from accounting.formulas.terms import Calculated, Term, calculated
from accounting.hourly_inputs.series import Timeframe
from accounting.hours.grid import Stretch
from accounting.methods.generation import fuel_heat_needed, joint_running_hours
from accounting.plans.binding import FOR_EVER
from accounting.plans.generating_units import BoundSupply, BoundUnit
from accounting.plans.unit_limits import above_running_hours, beyond_the_unit
from accounting.plans.versions import multipliers_set, shutdowns_of, site_shutdowns
from monitoring_plans.messages import Message, msg, placed
from monitoring_plans.plan import BEGINNING
from monitoring_plans.times import HOUR

_PRODUCTION = ("generation", "running_hours")

Figures = dict[object, list[MonthlyFigure]]


@dataclass
class UnitOutput:
    """The output of the units that are reported under one name, through the plan's versions."""

    name: str
    outputs: Outputs
    members: dict[str, BoundUnit] = field(default_factory=dict)
    """As the last version that has the name gives them."""
    supplies: dict[tuple[str, Message], BoundSupply] = field(default_factory=dict)
    findings: list[AnalysisFinding] = field(default_factory=list)
    _figures: Figures = field(default_factory=lambda: defaultdict(list))

    def of(self, *key: object) -> MonthlyFigure:
        """A key of the units, such as `generation`. Not applicable if the plan does not give it."""
        return total(self._figures.get(key, ()))

    def has(self, *key: object) -> bool:
        return key in self._figures

    def add(self, span: VersionSpan) -> None:
        bound = span.bound
        self.members = {
            name: bound.generating_units[name] for name in bound.plan.reported_units[self.name]
        }
        multipliers = multipliers_set(self.outputs.bound_plans, bound)
        frame = Timeframe(span.grid, self.outputs.as_of, tuple(self._idle(span)), multipliers)
        capacity = sum(unit.capacity_mw for unit in self.members.values())
        for unit in self.members.values():
            self._add_production(unit, frame, capacity)
            self._add_boiler(unit, frame)
            for supply in unit.supplies:
                self._add_supply(unit, supply, frame)

    def _idle(self, span: VersionSpan) -> Iterator[Stretch]:
        """No output is due while none of the unit's sources exists or runs."""
        plans = self.outputs.bound_plans
        yield from site_shutdowns(plans)
        if sources := [s for s in span.bound.sources.values() if s.accounting_unit == self.name]:
            yield BEGINNING, min(source.start for source in sources)
            yield max(source.until for source in sources), FOR_EVER
            yield from set.intersection(*(set(shutdowns_of(plans, s.id)) for s in sources))

    def _hours(self, term: Term, frame: Timeframe) -> MarkedHours:
        return self.outputs.reader.read(term, frame, zero_if_none=False)

    def _keep(self, figure: MonthlyFigure, *key: object) -> None:
        self._figures[key].append(figure)

    def _read(self, term: Term, frame: Timeframe) -> MonthlyFigure:
        return self._hours(term, frame).by_month(frame.grid)

    def _add_production(self, unit: BoundUnit, frame: Timeframe, capacity: float) -> None:
        found = {key: self._read(term, frame) for key, term in unit.terms.items() if key != "heat"}
        months = [month.label for month in frame.grid.months]
        if "generation" not in found:
            reason = msg("Unit {unit!r} does not give its generation.", unit=unit.named)
            found["generation"] = MonthlyFigure.unknown(months, reason)
        if "running_hours" not in found:
            reason = msg("Unit {unit!r} does not give its running hours.", unit=unit.named)
            found["running_hours"] = MonthlyFigure.unknown(months, reason)
        for key, month, cause in list(self._impossible(unit, found, frame)):
            message = placed(month, msg("{cause}.", cause=cause))
            found[key] = found[key].marked(Mark.DOUBTED, [month], message)
            self.findings.append(
                AnalysisFinding(code="beyond-the-unit", message=message, months=[month])
            )
        hours = found.pop("running_hours")
        self._keep(hours, "running_hours", unit.id)
        self._keep(hours.times(unit.capacity_mw), "capacity_hours")
        self._keep(hours.times(joint_running_hours(unit.capacity_mw, capacity)), "running_hours")
        for key, figure in found.items():
            self._keep(figure, key)

    def _impossible(
        self, unit: BoundUnit, found: dict[str, MonthlyFigure], frame: Timeframe
    ) -> Iterator[tuple[str, str, Message]]:
        """What no file or entry was refused for: from a meter, or entered at different times."""
        for month in frame.grid.months:
            made, ran = (found[key].months[month.label] for key in _PRODUCTION)
            passed = round(float(frame.elapsed[month.hours].sum()) * HOUR)
            for key, value in (("generation", made), ("running_hours", ran)):
                if value and (cause := beyond_the_unit(unit, key, value, passed)):
                    yield key, month.label, cause
            marks = (found[key].month_marks.get(month.label, NO_MARK) for key in _PRODUCTION)
            is_known = not any(mark & (Mark.PARTIAL | Mark.PROVISIONAL) for mark in marks)
            # For a part of a month, a ledger's hours are only their even share.
            is_known &= passed == month.end - month.start
            if is_known and (cause := above_running_hours(unit, made or 0, ran or 0)):
                yield "generation", month.label, cause

    def _add_boiler(self, unit: BoundUnit, frame: Timeframe) -> None:
        if unit.boiler_heat:
            self._keep(self._read(unit.boiler_heat, frame), "boiler_heat")
        if unit.efficiency:
            values = self._hours(unit.efficiency, frame).values
            if np.isfinite(values).any():
                self._keep(MonthlyFigure(float(values[np.isfinite(values)][-1])), "efficiency")
        if unit.boiler_heat and unit.efficiency:
            needed = calculated(fuel_heat_needed, unit.boiler_heat, unit.efficiency)
            self._keep(self._read(needed, frame), "fuel_heat")

    def _add_supply(self, unit: BoundUnit, supply: BoundSupply, frame: Timeframe) -> None:
        key = (unit.id, supply.name)
        self.supplies[key] = supply
        self._keep(self._read(supply.supplied, frame), key, "supplied")
        if supply.returned:
            self._keep(self._read(supply.returned, frame), key, "returned")
        for root in filter(None, (supply.supplied, supply.returned)):
            for name, amount, factor in _metered_inputs(root):
                hours = self._hours(amount, frame)
                self._keep(hours.by_month(frame.grid), key, name, "weight")
                if factor:
                    self._keep(
                        hours.times(self._hours(factor, frame)).by_month(frame.grid), key, name
                    )

    def inputs_of(self, supply: tuple[str, Message]) -> dict[str, MonthlyFigure]:
        """The masses of a supply, and its enthalpy or temperatures weighted by them."""
        own = self.supplies[supply]
        roots = filter(None, (own.supplied, own.returned))
        nothing = msg("Nothing was supplied in this time.")
        return {
            name: self.of(supply, name).per(weight, nothing) if factor else weight
            for root in roots
            for name, _, factor in _metered_inputs(root)
            for weight in [self.of(supply, name, "weight")]
        }

    @property
    def efficiency(self) -> float | None:
        """The plain mean of its boilers', from 0 to 1."""
        known = [own.value or 0 for own in self._figures.get(("efficiency",), ())]
        return sum(known) / len(known) if known else None


def _metered_inputs(heat: Term) -> Iterator[tuple[str, Term, Term | None]]:
    """Of heat that is worked out from a mass: the mass, and then its one factor."""
    mass, *factors = heat.arguments if isinstance(heat, Calculated) else (heat,)
    if len(factors) == 1 and mass.label and factors[0].label:
        yield mass.label.name, mass, None
        yield factors[0].label.name, mass, factors[0]
