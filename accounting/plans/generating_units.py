"""A plan's generating units as terms, with the checks of their keys."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from accounting.formulas.inputs import MethodContext, PlanEntry, SourceInputs
from accounting.formulas.keys import Input, MethodKey, keys_in
from accounting.formulas.terms import Given, Measured, Term, calculated
from accounting.methods import generation, heat
from accounting.plans.analysis_terms import measured_in
from accounting.plans.unit_limits import beyond_the_unit
from accounting.standards import Standard
from monitoring_plans.errors import KeyPath, Problem, suggest
from monitoring_plans.fields import Model
from monitoring_plans.generating_units import Boiler, GeneratingUnit, HeatRoute, HeatSupply
from monitoring_plans.keys import declared_keys
from monitoring_plans.messages import NOTHING, Message, Named, Verbatim, msg, placed
from monitoring_plans.plan import Plan
from monitoring_plans.times import DAY
from monitoring_plans.units import Quantity

LARGEST_UNIT_MW = 2000
_EARNS_ALLOWANCE = 0
"""The direction of output: it moves no emissions, and a gap in it takes the low substitute."""
_LARGEST_BENCHMARKS = {"power": ("tCO2/MWh", 3.0), "heat": ("tCO2/GJ", 1.0)}


def _key(model: type[Model], name: str, **more: object) -> Input:
    declared = declared_keys(model)[name].declared
    (unit,) = declared.units
    adds_up = unit in ("MWh", "GJ", "t", "h")
    return Input(name, declared.label, declared.help, unit, accumulates=adds_up).but(**more)


def _keys(model: type[Model]) -> dict[str, Input]:
    """Those that take a point or a quantity."""
    keys = declared_keys(model).items()
    return {name: _key(model, name) for name, key in keys if "points" in key.declared.refers_to}


UNIT_KEYS = _keys(GeneratingUnit)
_BOILER_KEYS = _keys(Boiler) | {
    "efficiency": _key(Boiler, "efficiency", limits=(30.0, 100.0), weighting="latest"),
    "main_steam_enthalpy": _key(Boiler, "main_steam_enthalpy", limits=(2000.0, 4200.0)),
    "feed_water_enthalpy": _key(Boiler, "feed_water_enthalpy", limits=(0.0, 2000.0)),
}
_RETURN_WATER = _key(HeatSupply, "return_water")
_RETURN_TEMPERATURE = _key(HeatSupply, "return_temperature", limits=(0.0, 374.0))


@dataclass(frozen=True)
class BoundSupply:
    name: Message
    route: HeatRoute
    supplied: Term
    returned: Term | None = None


@dataclass(frozen=True)
class BoundUnit:
    """One generating unit. `terms` has those of its own keys that the plan gives, by name."""

    id: str
    written: GeneratingUnit
    capacity_mw: float
    terms: dict[str, Term]
    supplies: list[BoundSupply] = field(default_factory=list)
    boiler_heat: Term | None = None
    efficiency: Term | None = None

    @property
    def named(self) -> Named:
        return Named(self.id, self.written.name)

    @property
    def measured(self) -> list[Measured]:
        """Its points, backups included."""
        roots = [*self.terms.values(), self.boiler_heat, self.efficiency]
        roots += (term for own in self.supplies for term in (own.supplied, own.returned))
        return [term for root in roots if root for term in measured_in(root)]


def bind_units(
    plan: Plan, standard: Standard, problems: list[Problem], stored: bool
) -> dict[str, BoundUnit]:
    """By id. The faults of a new plan are added to `problems`."""
    found: list[Problem] = []
    units = {
        name: _Binder(plan, standard, name, found, stored).unit() for name in plan.generating_units
    }
    if units and not stored:
        if standard.benchmark_table:
            problems += (*found, *_joint_problems(plan), *_source_problems(plan))
            problems += _boiler_problems(plan, units)
        else:
            cause = msg("{standard} has no generating units", standard=standard.named)
            problems.append(Problem(("generating_units",), cause, msg("Remove it.")))
    return units


class _Binder:
    def __init__(
        self, plan: Plan, standard: Standard, unit_id: str, problems: list[Problem], stored: bool
    ) -> None:
        self._plan, self._standard, self._stored = plan, standard, stored
        self._id, self._unit = unit_id, plan.generating_units[unit_id]
        self._path: KeyPath = ("generating_units", unit_id)
        self._problems = problems

    def unit(self) -> BoundUnit:
        own = self._inputs(self._unit, list(UNIT_KEYS.values()))
        terms = {name: own.take(key) for name, key in UNIT_KEYS.items() if own.has(key)}
        supplies = [self._supply(*entry) for entry in self._unit.heat_supplies.items()]
        if "heat" in terms:
            supplies.insert(0, BoundSupply(UNIT_KEYS["heat"].title, "turbine", terms["heat"]))
        bound = BoundUnit(self._id, self._unit, self._capacity(), terms, supplies, *self._boiler())
        self._check_fixed_output(own, bound)
        self._check_benchmarks(bool(supplies))
        self._problems += own.problems
        return bound

    def _inputs(
        self, model: Model, keys: Sequence[MethodKey], *steps: str, sign: int = _EARNS_ALLOWANCE
    ) -> SourceInputs:
        written = {key.name: getattr(model, key.name) for key in keys if getattr(model, key.name)}
        named = Named(self._id, self._unit.name)
        context = MethodContext(named, self._standard.named, keys, "", sign, NOTHING)
        entry = PlanEntry((*self._path, *steps), placed(named, *steps[1:]), written)
        return SourceInputs(self._plan, entry, context, self._stored)

    def _refuse(self, cause: Message, cure: Message, *steps: str) -> None:
        self._problems.append(Problem((*self._path, *steps), cause, cure))

    def _capacity(self) -> float:
        given = self._unit.capacity
        if not _is_within(given, "MW", LARGEST_UNIT_MW):
            cause = msg("{given} is not the capacity of a unit", given=given)
            cure = msg("Give its rated power, up to {most} MW.", most=LARGEST_UNIT_MW)
            self._refuse(cause, cure, "capacity")
        return given.to("MW") if given.unit.fits("MW") else np.nan

    def _supply(self, name: str, supply: HeatSupply) -> BoundSupply:
        steps = "heat_supplies", name
        own = self._inputs(supply, list(keys_in([heat.HEAT_WAYS])), *steps)
        back = self._inputs(supply, [_RETURN_WATER, _RETURN_TEMPERATURE], *steps, sign=1)
        supplied, returned = heat.metered_heat(own), None
        if back.has(_RETURN_WATER) or back.has(_RETURN_TEMPERATURE):
            water, temperature = back.take(_RETURN_WATER), back.take(_RETURN_TEMPERATURE)
            returned = calculated(heat.hot_water_heat, water, temperature)
        own.judge(supplied)
        self._problems += (*own.problems, *back.problems)
        return BoundSupply(Verbatim(name), supply.route, supplied, returned)

    def _boiler(self) -> tuple[Term | None, Term | None]:
        keys = _BOILER_KEYS
        own = self._inputs(self._unit.boiler, list(keys.values()), "boiler")

        def take(name: str) -> Term | None:
            return own.take(keys[name]) if own.has(keys[name]) else None

        made, efficiency = take("heat"), take("efficiency")
        if made is None and (steam := take("main_steam")):
            parts = [steam, own.take(keys["main_steam_enthalpy"])]
            parts += (take("feed_water") or steam, own.take(keys["feed_water_enthalpy"]))
            if reheat := take("reheat_steam"):
                parts += (reheat, own.take(keys["reheat_enthalpy_rise"]))
            made = calculated(generation.boiler_heat, *parts)
        own.report_unused()
        for name, term in (("heat", made), ("efficiency", efficiency)):
            if self._unit.biomass and term is None:
                own.require(keys[name], msg("The share of biomass is worked out from it."))
        self._problems += own.problems
        return made, efficiency

    def _check_fixed_output(self, own: SourceInputs, unit: BoundUnit) -> None:
        for name in ("generation", "running_hours"):
            term = unit.terms.get(name)
            if isinstance(term, Given) and term.per:
                length = term.per.fixed or _shortest(term.per.months)
                if cause := beyond_the_unit(unit, name, term.value, length):
                    own.fail(UNIT_KEYS[name], cause, msg("Check its unit."))

    def _check_benchmarks(self, supplies_heat: bool) -> None:
        for year, given in self._unit.benchmarks.items():
            if not re.fullmatch("20[0-9][0-9]", year):
                cause = msg("{given} is not a year", given=year)
                self._refuse(cause, msg("Write it like 2027."), "benchmarks", year)
            for key, (unit, most) in _LARGEST_BENCHMARKS.items():
                value = getattr(given, key)
                if supplies_heat if value is None else not _is_within(value, unit, most):
                    cure = msg(
                        "Give {lowest:g} to {highest:g} {unit}.", lowest=0, highest=most, unit=unit
                    )
                    cause = msg("{given} is not usable here", given=value)
                    cause = cause if value else msg("this key is required")
                    self._refuse(cause, cure, "benchmarks", year, key)


def _shortest(months: int) -> int:
    return (365 if months == 12 else 30 * months - (2 if months == 1 else 0)) * DAY


def _is_within(quantity: Quantity, unit: str, most: float) -> bool:
    return quantity.unit.fits(unit) and 0 < quantity.to(unit) <= most


def _joint_problems(plan: Plan) -> Iterator[Problem]:
    for name, members in plan.reported_units.items():
        first, *others = members.values()
        if others and not all(own.reported_as for own in members.values()):
            cause = msg("several units are called {name!r}", name=name)
            cure = msg("Name them apart, or give each the name that they are reported as.")
            yield Problem(("generating_units", list(members)[-1], "name"), cause, cure)
        shared = ("unit_class", "special_case", "benchmarks")
        if any(getattr(first, key) != getattr(own, key) for own in others for key in shared):
            cause = msg(
                "the units reported as {name!r} differ in class, special case or benchmarks",
                name=name,
            )
            cure = msg("Give each of them what holds for the whole, or report them apart.")
            yield Problem(("generating_units", list(members)[-1], "reported_as"), cause, cure)


def _boiler_problems(plan: Plan, units: dict[str, BoundUnit]) -> Iterator[Problem]:
    """The fuel of all the units is set against these, so one unit's alone gives wrong shares."""
    for name, members in plan.reported_units.items():
        bound = [units[own] for own in members]
        given = {
            ("boiler", "heat"): [own.boiler_heat for own in bound],
            ("turbine_heat",): [own.terms.get("turbine_heat") for own in bound],
        }
        if any(own.written.biomass for own in bound):
            given["boiler", "efficiency"] = [own.efficiency for own in bound]
        for steps, terms in given.items():
            if any(terms) and not all(terms):
                cause = msg("another unit that is reported as {name!r} gives this", name=name)
                cure = msg("Give it for each. Where one meter holds the heat of all, write 0 GJ.")
                lacking = next(own for own, term in zip(bound, terms, strict=True) if not term)
                yield Problem(("generating_units", lacking.id, *steps), cause, cure)


def _source_problems(plan: Plan) -> Iterator[Problem]:
    for source_id, source in plan.sources.items():
        if plan.generating_unit_of(source) is None:
            given, path = source.accounting_unit, ("sources", source_id, "accounting_unit")
            cause = msg("there is no generating unit {name!r}", name=given)
            cause = cause if given else msg("the source does not say which unit burns it")
            cure = suggest(given or "", [*plan.generating_units])
            yield Problem(path, cause, cure, about=given)
