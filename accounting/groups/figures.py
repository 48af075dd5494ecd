"""What a held site's own sources come to in some of its time, frozen where its year is closed."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import fsum, isclose
from typing import Any

from accounting.formulas.keys import OnOffSignal
from accounting.groups.holdings import GroupSite, Holding
from accounting.groups.spans import Span
from accounting.hours.grid import Grid, year_bounds
from accounting.plans.analysis_terms import activities_of
from accounting.plans.binding import BoundSource
from accounting.statement import MemberInput, MemberSource, MemberStatement, Statement
from monitoring_plans.times import to_instant

Months = Mapping[str, float]


@dataclass(frozen=True)
class Figures:
    sources: Mapping[str, MemberSource]
    shares: Mapping[str, float]


@dataclass(frozen=True)
class FrozenFigures:
    """A site as a closing has it: its own, or that of a group which holds it."""

    figures: Figures
    spans: Sequence[Span]
    """The time that the figures are for, in the zone of the outermost group."""
    revision: int | None
    members: Mapping[str, MemberStatement]


class HeldFigures:
    """Calculates each site once for its holding, and again only for a part of that."""

    def __init__(self, own: Statement | None = None) -> None:
        self._own = own
        self._calculated: dict[tuple[Holding, Span, str | None], Figures] = {}
        self._frozen: dict[Holding, FrozenFigures | None] = {}

    def of(self, holding: Holding) -> Figures:
        return self._standing(holding, holding.span, None)

    def of_source(self, holding: Holding, source: str, span: Span) -> MemberSource | None:
        only = None if span == holding.span else source
        return self._standing(holding, span, only).sources.get(source)

    def note(self, holding: Holding, statement: Statement) -> None:
        """Takes today's statement of a whole holding from a caller that has made it anyway."""
        self._calculated[holding, holding.span, None] = _figures_of(statement, holding.site)

    def frozen(self, holding: Holding) -> FrozenFigures | None:
        """A closed group stands as it was closed, whatever its members have done since."""
        if holding not in self._frozen:
            self._frozen[holding] = self._find_frozen(holding)
        return self._frozen[holding]

    def _find_frozen(self, holding: Holding) -> FrozenFigures | None:
        if holding.holder is None:
            return None
        site, above = holding.site, self.frozen(holding.holder)
        if above and (kept := above.members.get(site.id)):
            ends = ((own.start, own.end) for own in kept.held)
            spans = [Span(*(to_instant(t.replace(tzinfo=holding.zone)) for t in e)) for e in ends]
            return FrozenFigures(
                Figures(kept.sources, kept.shares), spans, kept.revision, kept.members
            )
        if site.frozen is None:
            return None
        year = Span(*year_bounds(holding.span.start, holding.zone))
        stated = site.frozen.get("members", {}).items()
        members = {name: MemberStatement.model_validate(own) for name, own in stated}
        return FrozenFigures(figures_in(site.frozen, site), [year], site.revision, members)

    def _standing(self, holding: Holding, span: Span, only: str | None) -> Figures:
        frozen = self.frozen(holding)
        if frozen is None:
            return self._today(holding, span, only)
        if list(frozen.spans) == [span]:
            return frozen.figures
        part = self._today(holding, span, only)
        wholes = [self._today(holding, own, None).sources for own in frozen.spans]
        sources = {}
        for name, kept in frozen.figures.sources.items():
            if only in (None, name):
                parts = [own[name] for own in wholes if name in own]
                today = part.sources.get(name)
                if not (parts and _agree(added(parts), kept)):
                    whole = added(parts).months if parts else {}
                    shares = _month_shares(holding, span, frozen, today, whole)
                    sources[name] = _scaled(kept, shares)
                elif today:
                    sources[name] = today
        return Figures(sources, frozen.figures.shares)

    def _today(self, holding: Holding, span: Span, only: str | None) -> Figures:
        if (holding, span, only) not in self._calculated:
            site, local, own = holding.site, holding.local(span), self._own
            found = Figures({}, {})
            if own and not holding.holder and local == (to_instant(own.start), to_instant(own.end)):
                found = _figures_of(own, site)
            elif local:
                found = _figures_of(site.calculate(local.period(site.zone), only), site)
            self._calculated[holding, span, only] = found
        return self._calculated[holding, span, only]


def _figures_of(statement: Statement, site: GroupSite) -> Figures:
    return figures_in(statement.model_dump(include={"sources", "shares"}), site)


def figures_in(stated: Mapping[str, Any], site: GroupSite) -> Figures:
    """Of a statement as JSON. Points, findings and citations stay private to the member."""
    defined = {name: (b, own) for b in site.bound_plans for name, own in b.sources.items()}
    sources = {}
    for name, own in stated["sources"].items():
        bound, source = defined.get(name, (None, None))
        called = (bound and bound.plan.sources[name].name) or name
        sources[name] = MemberSource.model_validate({**own, **_seen(own, source), "name": called})
    return Figures(sources, stated["shares"])


def _seen(stated: Mapping[str, Any], source: BoundSource | None) -> dict[str, Any]:
    """A flare's signal, and a part of an input such as `meter.pressure`, would name points."""
    if source is None:
        return {"details": {}, "inputs": {}, "main_input": None}
    summed = {term.label.name for term in source.tonnes.walk() if term.label and term.accumulates}
    details, inputs = stated["details"].items(), stated["inputs"].items()
    return {
        "details": {
            k: own for k, own in details if not isinstance(source.method.key(k), OnOffSignal)
        },
        "inputs": {k: own | {"summed": k in summed} for k, own in inputs if "." not in k},
        "main_input": next((t.label.name for t in activities_of(source.tonnes) if t.label), None),
    }


def added_months(parts: Iterable[Months]) -> dict[str, float]:
    found: dict[str, list[float]] = defaultdict(list)
    for months in parts:
        for month, tco2e in months.items():
            found[month].append(tco2e)
    return {month: fsum(found[month]) for month in sorted(found)}


def known_sum(values: Iterable[float | None]) -> float | None:
    """None if none of them is known."""
    known = [value for value in values if value is not None]
    return fsum(known) if known else None


def added(parts: Sequence[MemberSource]) -> MemberSource:
    """One source over several stretches of time."""
    if len(parts) == 1:
        return parts[0]
    names = dict.fromkeys(name for part in parts for name in part.inputs)
    changes = {
        "tonnes": known_sum(part.tonnes for part in parts),
        "tco2e": known_sum(part.tco2e for part in parts),
        "complete": all(part.complete for part in parts),
        "provisional": any(part.provisional for part in parts),
        "months": added_months(part.months for part in parts),
        "inputs": {name: _added_input(parts, name) for name in names},
    }
    return parts[-1].model_copy(update=changes)


def _added_input(parts: Sequence[MemberSource], name: str) -> MemberInput:
    """A factor is weighted by the source's activity."""
    having = [(part.inputs[name], part.activity) for part in parts if name in part.inputs]
    last = having[-1][0]
    known = [(own.value, weight or 0.0) for own, weight in having if own.value is not None]
    if last.summed or not known:
        return last.model_copy(update={"value": known_sum(value for value, _ in known)})
    weights = fsum(weight for _, weight in known)
    if not weights or len({value for value, _ in known}) == 1:
        return last.model_copy(update={"value": known[-1][0]})
    return last.model_copy(update={"value": fsum(v * weight for v, weight in known) / weights})


def _agree(today: MemberSource, kept: MemberSource) -> bool:
    return (today.complete, today.months.keys()) == (kept.complete, kept.months.keys()) and all(
        isclose(tco2e, kept.months[month], rel_tol=1e-9, abs_tol=1e-6)
        for month, tco2e in today.months.items()
    )


def _month_shares(
    holding: Holding, span: Span, frozen: FrozenFigures, part: MemberSource | None, whole: Months
) -> dict[str, float]:
    """How much of each frozen month lies in the span: by today's tonnes, or else by time."""
    shares = {}
    for month in Grid(*year_bounds(span.start, holding.zone), holding.zone).months:
        bounds, label = (month.start, month.end), month.label
        if asked := span & bounds:
            length = sum(own.end - own.start for kept in frozen.spans if (own := kept & bounds))
            shares[label] = (asked.end - asked.start) / max(length, asked.end - asked.start)
            if shares[label] < 1 and part and whole.get(label):
                shares[label] = part.months.get(label, 0.0) / whole[label]
    return shares


def _scaled(kept: MemberSource, shares: Months) -> MemberSource:
    """A closing keeps no activity by month, so that follows the tonnes."""
    if kept.tco2e is None or kept.tonnes is None:
        return kept
    months = {month: own * shares[month] for month, own in kept.months.items() if month in shares}
    tco2e = fsum(months.values())
    share = tco2e / kept.tco2e if kept.tco2e else fsum(shares.values()) / max(len(kept.months), 1)
    inputs = {
        name: own.model_copy(update={"value": own.value * share})
        if own.summed and own.value
        else own
        for name, own in kept.inputs.items()
    }
    changes = {"months": months, "tco2e": tco2e, "tonnes": kept.tonnes * share, "inputs": inputs}
    return kept.model_copy(update=changes)
