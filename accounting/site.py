"""A plan bound to its standard: every source as a formula over the plan's points."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from pathlib import Path

import numpy as np

from accounting.hours.channel import Channel
from accounting.inputs import SourceInputs
from accounting.method import Method
from accounting.points_as_terms import Demand, channel_of
from accounting.standards import STANDARDS, Standard, method_cure
from accounting.tables.warming import warming_potentials
from accounting.terms import Calculated, Given, Measured, Term, compute
from monitoring_plans.errors import InputError, PlanError, Problem, suggest
from monitoring_plans.loader import UNKNOWN_STANDARD, PlanText, parse_plan
from monitoring_plans.plan import BEGINNING, Plan
from monitoring_plans.times import Instant

FOR_EVER: Instant = 2**62


@dataclass(frozen=True)
class BoundSource:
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

    @property
    def tco2e_per_tonne(self) -> float:
        return self.method.sign * self.warming

    @property
    def measured(self) -> list[Measured]:
        """Its points, backups included."""
        own = [term for term in self.tonnes.walk() if isinstance(term, Measured)]
        return own + [term.substitute for term in own if isinstance(term.substitute, Measured)]


@dataclass(frozen=True)
class Site:
    plan: Plan
    standard: Standard
    sources: dict[str, BoundSource]

    @classmethod
    def of(cls, plan: Plan) -> "Site":
        problems: list[Problem] = []
        sources = _bind(plan, problems)
        if problems or plan.standard not in STANDARDS:
            raise PlanError(problems)
        return cls(plan, STANDARDS[plan.standard], sources)

    @cached_property
    def channels(self) -> dict[str, Channel]:
        """By key: every channel whose hours a statement may ask for."""
        used = [term.channel for source in self.sources.values() for term in source.measured]
        used += [channel.ungated for channel in used if channel.gate]
        for point_id, point in self.plan.points.items():
            if point.checked_against:
                used += map(self.plain_channel, (point_id, point.checked_against.point))
        used += (self.plain_channel(part) for part in self._measured_parts(self.plan.products))
        parts = (part for channel in used for part in channel.parts)
        return {part.key: part for part in parts if part.point.kind != "sample"}

    def _measured_parts(self, point_ids: Sequence[str]) -> Iterator[str]:
        for point_id in point_ids:
            point = self.plan.points[point_id]
            if point.derived:
                yield from self._measured_parts([*point.add, *point.subtract])
            else:
                yield point_id

    def plain_channel(self, point_id: str) -> Channel:
        """A point with no gate, and no limits but its own and zero."""
        point = self.plan.points[point_id]
        limits = (0.0 if point.accumulates else -np.inf, np.inf)
        return channel_of(self.plan, point_id, Demand(point.hourly_unit, 1, limits))


def check_plan(text: str | PlanText) -> Plan:
    """The plan that a text holds. Raises PlanError with every problem found."""

    def source_problems(plan: Plan) -> list[Problem]:
        problems: list[Problem] = []
        _bind(plan, problems)
        return problems

    return parse_plan(PlanText(text) if isinstance(text, str) else text, source_problems)


def load_plan(path: str | Path) -> Plan:
    """Read and check a plan file. Raises InputError, or PlanError with every problem found."""
    return check_plan(PlanText.read(Path(path)))


def in_force(plans: Sequence[Plan]) -> list[Plan]:
    """A site's versions in order of effect. Of two with one date, the later given holds."""
    versions = [plan for _, plan in sorted({p.effective: p for p in plans}.items())]
    for index, later in enumerate(versions):
        for earlier in versions[:index]:
            for change in _forbidden_changes(earlier, later):
                raise InputError(f"Plan {later.version} cannot follow {earlier.version}: {change}.")
    return versions


def terms_of_office(sites: Sequence[Site]) -> Iterator[tuple[Site, Instant, Instant]]:
    """Each version with the time that it governs."""
    changes = [BEGINNING, *(site.plan.effective for site in sites[1:]), FOR_EVER]
    return ((site, *bounds) for site, bounds in zip(sites, pairwise(changes), strict=True))


def multipliers_set(sites: Sequence[Site], site: Site) -> dict[str, list[tuple[Instant, float]]]:
    """For each of a version's points whose multiplier ever changes: each value, and from when."""
    changes: dict[str, list[tuple[Instant, float]]] = {}
    for version, start, _ in terms_of_office(sites):
        for point_id in version.plan.points.keys() & site.plan.points.keys():
            multiplier = version.plan.points[point_id].multiplier
            known = changes.setdefault(point_id, [(BEGINNING, multiplier)])
            if known[-1][1] != multiplier:
                known.append((start, multiplier))
    return {point_id: known for point_id, known in changes.items() if known[1:]}


def shutdowns_of(sites: Sequence[Site], source_id: str) -> tuple[tuple[Instant, Instant], ...]:
    """A shutdown has dates of its own, so a version may declare one that is already past."""
    return tuple(
        (start, min(end, superseded))
        for site, _, superseded in terms_of_office(sites)
        if source_id in site.sources
        for start, end in site.sources[source_id].idle
        if start < superseded
    )


def _forbidden_changes(earlier: Plan, later: Plan) -> Iterator[str]:
    for key in ("site", "standard", "timezone"):
        if getattr(earlier, key) != getattr(later, key):
            yield f"its {key} differs"
    for point_id in earlier.points.keys() & later.points.keys():
        old, new = earlier.points[point_id], later.points[point_id]
        alike = old.unit.fits(new.unit) and np.allclose(old.unit.conversion(new.unit), (1, 0))
        if not (old.derived or new.derived) and (old.kind != new.kind or not alike):
            yield f"point {point_id!r} changes its kind or unit. Give the new one its own id"
    for source_id in earlier.sources.keys() & later.sources.keys():
        before, after = earlier.sources[source_id], later.sources[source_id]
        if (before.method, before.inputs.get("gas")) != (after.method, after.inputs.get("gas")):
            yield f"source {source_id!r} changes its method or gas. Give the new one its own id"


def _bind(plan: Plan, problems: list[Problem]) -> dict[str, BoundSource]:
    standard = STANDARDS.get(plan.standard)
    if standard is None:
        if plan.standard != UNKNOWN_STANDARD:
            cause = f"there is no standard {plan.standard!r}"
            problems.append(Problem(("standard",), cause, suggest(plan.standard, STANDARDS)))
        return {}
    named_gases = {str(source.inputs.get("gas")) for source in plan.sources.values()}
    for gas in plan.gwp.keys() - named_gases - (warming_potentials().keys() - {"CO2"}):
        cure = suggest(gas, warming_potentials().keys() - {"CO2"})
        problems.append(Problem(("gwp", gas), f"{gas!r} cannot have a warming potential", cure))
    bound = (_bind_source(plan, standard, source_id, problems) for source_id in plan.sources)
    return {source.id: source for source in bound if source}


def _bind_source(
    plan: Plan, standard: Standard, source_id: str, problems: list[Problem]
) -> BoundSource | None:
    source = plan.sources[source_id]
    if source.method not in standard.uses:
        problems.append(
            Problem(("sources", source_id, "method"), *method_cure(source.method, standard))
        )
        return None
    method = standard.uses[source.method].method
    inputs = SourceInputs(plan, source_id, method, standard)
    tonnes = method.build(inputs)
    inputs.report_unused()
    if inputs.sound:
        for message in _impossible_constants(tonnes):
            cause, cure = message.split(". ", 1)
            inputs.fail(None, cause[0].lower() + cause[1:], cure)
    problems += inputs.problems
    if not inputs.sound:
        return None
    return BoundSource(
        id=source_id,
        method=method,
        gas=inputs.gas,
        warming=(warming_potentials() | plan.gwp)[inputs.gas],
        tonnes=tonnes,
        details=inputs.details,
        accounting_unit=source.accounting_unit or plan.site,
        start=plan.instant(source.start) if source.start else BEGINNING,
        until=plan.instant(source.until) if source.until else FOR_EVER,
        idle=tuple(
            (plan.instant(shutdown.start), plan.instant(shutdown.until))
            for shutdown in plan.shutdowns
            if not shutdown.sources or source_id in shutdown.sources
        ),
    )


def _impossible_constants(root: Term) -> Iterator[str]:
    """The fatal checks that fail whatever the points turn out to say."""
    leaves = {
        term: np.array([term.value if isinstance(term, Given) else np.nan])
        for term in root.walk()
        if not isinstance(term, Calculated)
    }
    values = compute(root, leaves)
    for term in root.walk():
        if isinstance(term, Calculated):
            arguments = [values[argument] for argument in term.arguments]
            yield from (c.message for c in term.checks if c.fatal and c.fails(*arguments).any())
