"""A plan bound to its standard: every source as a formula over the plan's points."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from accounting import tables
from accounting.formulas.constant_checks import without_failed_checks
from accounting.formulas.gas_streams import GasStream
from accounting.formulas.inputs import MethodContext, SourceInputs
from accounting.formulas.keys import Choice, OnOffSignal
from accounting.formulas.method import Method
from accounting.formulas.points_as_terms import Demand, channel_of, point_term
from accounting.formulas.terms import Given, Measured, Term
from accounting.hours.channel import Channel
from accounting.plans.analysis_terms import AnalysisBinder, AnalysisTerms, measured_in
from accounting.plans.generating_units import BoundUnit, bind_units
from accounting.standards import OTHER_SOURCES, STANDARDS, Standard
from accounting.tables.gases import known_gas, stated_potential
from monitoring_plans.errors import PlanError, Problem, suggest
from monitoring_plans.loader import UNKNOWN_STANDARD, PlanText, parse_plan
from monitoring_plans.messages import Message, Verbatim, Words, all_of, any_of, msg, placed
from monitoring_plans.plan import BEGINNING, Plan
from monitoring_plans.plan import FOR_EVER as FOR_EVER
from monitoring_plans.times import Instant


@dataclass(frozen=True)
class BoundSource:
    """A source of one version of the plan, with its formula."""

    id: str
    method: Method
    gas: str
    warming: float
    tonnes: Term
    details: dict[str, str]
    accounting_unit: str
    start: Instant
    until: Instant
    idle: tuple[tuple[Instant, Instant], ...]
    analysis: AnalysisTerms = field(default_factory=AnalysisTerms)
    streams: tuple[GasStream, ...] = ()

    @property
    def tco2e_per_tonne(self) -> float:
        return self.method.sign * self.warming

    @property
    def measured(self) -> list[Measured]:
        """Its points, backups included."""
        return measured_in(self.tonnes)

    @property
    def stations(self) -> list[GasStream]:
        return [stream for stream in self.streams if stream.is_station]

    @property
    def measured_for_analysis(self) -> list[Measured]:
        at_stations = (term for own in self.stations for term in measured_in(own.tonnes))
        return [*self.analysis.measured, *at_stations]

    @property
    def described(self) -> list[tuple[Message, Message]]:
        """The label and the value of each of its choices and texts."""
        keys = ((self.method.key(name), name) for name in self.details)
        return [
            (key.title, self.detail(name))
            for key, name in keys
            if key and not isinstance(key, OnOffSignal)
        ]

    def detail(self, name: str) -> Message:
        """The label of what is chosen under a key, or the user's own words. Empty if unset."""
        key, value = self.method.key(name), self.details.get(name, "")
        return key.title_of(value) if isinstance(key, Choice) else Verbatim(value)

    def title_of(self, name: str) -> Message:
        """The label of one of its inputs, also of `composition.CH4` or `<point>.pressure`."""
        for term in self.tonnes.walk():
            if term.label and term.label.name == name:
                return term.label.title
        key = self.method.key(name)
        return key.title if key else Verbatim(name)


@dataclass(frozen=True)
class BoundPlan:
    """One version of the plan, with its standard and the formulas of its sources."""

    plan: Plan
    standard: Standard
    sources: dict[str, BoundSource]

    @classmethod
    def of(cls, plan: Plan) -> "BoundPlan":
        """Bind a new plan. Raises PlanError if it breaks any of today's rules.

        Args:
            plan: From `load_plan` or `check_plan`.
        """
        problems: list[Problem] = []
        sources = _bind(plan, problems, stored=False)
        return cls._whole(plan, sources, problems)

    @classmethod
    def accepted(cls, plan: Plan) -> "BoundPlan":
        """Bind a stored plan, to which no rule is applied again.

        Raises PlanError only if it cannot be understood, as when it names an unknown method.
        """
        problems: list[Problem] = []
        sources = _bind(plan, problems, stored=True)
        return cls._whole(plan, sources, problems)

    @classmethod
    def _whole(
        cls, plan: Plan, sources: dict[str, BoundSource], problems: list[Problem]
    ) -> "BoundPlan":
        """A source is never dropped in silence, even for a fault that only the loader names."""
        problems = problems or [
            Problem(
                ("sources", source_id),
                msg("a point that this source uses cannot be read"),
                msg("Check the plan, and mend that point."),
                label=plan.named_source(source_id),
            )
            for source_id in plan.sources
            if source_id not in sources
        ]
        if problems or plan.standard not in STANDARDS:
            raise PlanError(problems)
        return cls(plan, STANDARDS[plan.standard], sources)

    @cached_property
    def effective(self) -> Instant:
        return self.plan.effective

    @cached_property
    def has_shutdowns(self) -> bool:
        return bool(self.plan.shutdowns)

    @cached_property
    def generating_units(self) -> dict[str, BoundUnit]:
        return bind_units(self.plan, self.standard, [], stored=True)

    @cached_property
    def measured_for_analysis(self) -> list[Measured]:
        """The points of prices, bills, sub-meters and the like, on which no tonne rests."""
        plan = self.plan
        outputs = [
            plan.analysis.output,
            *(p for area in plan.areas.values() for p in area.products),
        ]
        found = [term for own in self.sources.values() for term in own.measured_for_analysis]
        found += (term for unit in self.generating_units.values() for term in unit.measured)
        terms = (self.plain_term(name) for name in dict.fromkeys(outputs) if name)
        return found + [part for term in terms for part in measured_in(term)]

    @cached_property
    def channels(self) -> dict[str, Channel]:
        """By key: every channel whose hours a statement or an analysis may ask for."""
        used = [term.channel for source in self.sources.values() for term in source.measured]
        used += [channel.ungated for channel in used if channel.gate]
        gates = [channel.gate for channel in used if channel.gate]
        used += (self.plain_channel(g.point_id) for g in gates if g.threshold is not None)
        for point_id, point in self.plan.points.items():
            if point.checked_against:
                for name in (point_id, point.checked_against.point):
                    parts_of = self.plain_term(name).walk()
                    used += (term.channel for term in parts_of if isinstance(term, Measured))
        used += map(self.plain_channel, self.plan.products)
        used += (term.channel for term in self.measured_for_analysis)
        parts = (part for channel in used for part in channel.parts)
        return {part.key: part for part in parts if part.point.kind != "sample"}

    @property
    def unused_points(self) -> list[str]:
        """Those, gauges aside, that no figure rests on: perhaps a source was forgotten."""
        used = {channel.point_id for channel in self.channels.values()}
        used |= {term.channel.point_id for s in self.sources.values() for term in s.measured}
        used |= {term.channel.point_id for term in self.measured_for_analysis}
        points = self.plan.points.items()
        return [name for name, p in points if p.kind not in (None, "gauge") and name not in used]

    def warming_of(self, gas: str) -> float | None:
        """The warming potential that the statement gives a gas."""
        return _warming(self.plan, self.standard, gas)

    def plain_channel(self, point_id: str) -> Channel:
        """A point with no gate, and no limits but its own and zero."""
        point = self.plan.points[point_id]
        limits = (0.0 if point.accumulates else -np.inf, np.inf)
        return channel_of(self.plan, point_id, Demand(point.hourly_unit, 1, limits))

    def plain_term(self, point_id: str) -> Term:
        """A quantity in its own unit, whether it is measured or derived."""
        demand = Demand(self.plan.points[point_id].hourly_unit, 1, stored=True)
        return point_term(self.plan, point_id, demand)


def check_plan(text: str | PlanText) -> Plan:
    """The plan that a text holds. Raises PlanError with every problem found.

    Args:
        text: The plan in YAML, or a `PlanText` that also has its file's name and its profiles.
    """

    def source_problems(plan: Plan) -> list[Problem]:
        problems: list[Problem] = []
        _bind(plan, problems, stored=False)
        return problems

    return parse_plan(PlanText(text) if isinstance(text, str) else text, source_problems)


def load_plan(path: str | Path) -> Plan:
    """Read and check a plan file. Raises InputError, or PlanError with every problem found.

    Args:
        path: The YAML file. Device profiles of its own are in `profiles` beside it.
    """
    return check_plan(PlanText.read(Path(path)))


def _bind(plan: Plan, problems: list[Problem], stored: bool) -> dict[str, BoundSource]:
    standard = STANDARDS.get(plan.standard)
    if standard is None:
        if plan.standard != UNKNOWN_STANDARD:
            cause = msg("there is no standard {standard!r}", standard=plan.standard)
            problems.append(Problem(("standard",), cause, suggest(plan.standard, STANDARDS)))
        return {}
    if not stored:
        problems += _warming_problems(plan, standard)
        bind_units(plan, standard, problems, stored)
    bound = (bind_source(plan, standard, name, problems, stored) for name in plan.sources)
    return {source.id: source for source in bound if source}


def _warming_problems(plan: Plan, standard: Standard) -> Iterator[Problem]:
    """A warming potential for a gas that is neither listed nor emitted is a misspelling."""
    listed = [gas for gas in standard.warming_potentials if gas != "CO2"]
    named = {str(source.inputs.get("gas")) for source in plan.sources.values()}
    emitted = {known_gas(gas) for gas in named} - {None}
    for gas in plan.gwp:
        if (
            (known_gas(gas) or gas) not in listed
            and gas not in named
            and known_gas(gas) not in emitted
        ):
            cause = msg("{gas!r} cannot have a warming potential", gas=gas)
            yield Problem(("gwp", gas), cause, suggest(gas, listed))


def bind_source(
    plan: Plan, standard: Standard, source_id: str, problems: list[Problem], stored: bool
) -> BoundSource | None:
    """None for a faulty source, whose faults are added to `problems`.

    A source of a `stored` plan is faulty only if it cannot be understood.
    """
    source = plan.sources[source_id]
    if source.method not in standard.uses:
        label = placed(plan.named_source(source_id), Words("核算方法", "Method"))
        cause, cure = _not_admitted(source.method, standard)
        problems.append(Problem(("sources", source_id, "method"), cause, cure, label=label))
        return None
    method = standard.uses[source.method].method
    context = MethodContext(
        method.named,
        standard.named,
        method.keys,
        method.gas,
        method.sign,
        standard.citation(method),
    )
    inputs = SourceInputs(plan, source_id, context, stored)
    tonnes = method.build(inputs)
    streams = tuple(method.streams(inputs, tonnes)) if method.streams else ()
    warming = _warming(plan, standard, inputs.gas)
    if stored:
        tonnes = without_failed_checks(tonnes)
    else:
        inputs.judge(tonnes)
    usable = inputs.signals_known and not _has_placeholder(tonnes) if stored else inputs.sound
    if warming is None or not usable:
        problems += inputs.problems
        return None
    binder = AnalysisBinder(plan, source_id, context, tonnes, stored)
    analysis = binder.terms(method)
    if not stored:
        problems += binder.problems
        if source.counterparty and not method.carrier:
            cause = msg("only electricity or heat that is bought or sold has a counterparty")
            cure = msg("Remove it: a fuel or a material counts where it is used.")
            problems.append(Problem(("sources", source_id, "counterparty"), cause, cure))
    return BoundSource(
        id=source_id,
        method=method,
        gas=inputs.gas,
        warming=warming,
        tonnes=tonnes,
        details=inputs.details,
        accounting_unit=inputs.generating_unit or source.accounting_unit or plan.site,
        start=plan.instant(source.start) if source.start else BEGINNING,
        until=plan.instant(source.until) if source.until else FOR_EVER,
        idle=tuple(
            (plan.instant(shutdown.start), plan.instant(shutdown.until))
            for shutdown in plan.shutdowns
            if not shutdown.sources or source_id in shutdown.sources
        ),
        analysis=analysis,
        streams=streams,
    )


def _warming(plan: Plan, standard: Standard, gas: str) -> float | None:
    given = plan.gwp
    if gas in standard.warming_potentials and given.keys() - {gas}:
        # A stored plan may keep one gas under two spellings, each source with its own value.
        named = {str(source.inputs.get("gas")) for source in plan.sources.values()}
        written = {name for name in named if tables.find(standard.warming_table, name)}
        if any(known_gas(name) == gas for name in written):
            given = {key: own for key, own in given.items() if key == gas or key not in named}
    return stated_potential(gas, standard.warming_table, given)


def _has_placeholder(tonnes: Term) -> bool:
    return any(isinstance(term, Given) and np.isnan(term.value) for term in tonnes.walk())


def _not_admitted(name: str, standard: Standard) -> tuple[Message, Message]:
    """Why a standard does not admit a method, and what to use."""
    homes = [other for other in STANDARDS.values() if name in other.uses]
    if not homes:
        return msg("there is no method {method!r}", method=name), suggest(name, standard.uses)
    method = homes[0].uses[name].method
    cause = msg(
        "{method} belongs to {standards}, not to {standard}",
        method=method.named,
        standards=all_of(home.named for home in homes),
        standard=standard.named,
    )
    if own := [use.method.name for use in standard.methods if name in use.instead_of]:
        return cause, msg("Use {methods}.", methods=any_of(own))
    if method.sign < 0:
        return cause, msg(
            "Remove the source: {standard} allows no such deduction.", standard=standard.named
        )
    for use in standard.methods:
        if use.category == OTHER_SOURCES:
            return cause, msg(
                "Use {method}, and name the other standard as its reference.",
                method=use.method.name,
            )
    return cause, suggest(name, standard.uses)
