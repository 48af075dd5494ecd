"""Sources shared out among areas, and what no area takes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from pydantic import Field

from accounting.analysis.figures import MonthlyFigure, Wording, less, total
from accounting.analysis.intensities import Amounts, Outputs, PerOutput, VersionSpan, summed
from accounting.analysis.pieces import Piece
from accounting.statement import JsonModel
from monitoring_plans.area_rules import innermost_first, sole_products
from monitoring_plans.messages import listed, msg

_NOISE = 1e-9


class Remainder(Amounts):
    sources: dict[str, Amounts]


class AreaAnalysis(Remainder):
    """With the areas within it."""

    name: Wording
    within: str | None
    """As the last version that has the area says."""
    intensity: dict[str, PerOutput]
    """By product."""


class Flow(Amounts):
    """One link of a Sankey diagram. At each area, what flows in flows out again."""

    source: str
    within: str | None
    """The area that it comes from, or null if it comes straight from the source."""
    area: str | None
    """Where it goes. Null is the remainder: of `within`, or else the site's unallocated part."""


class AnalysisFinding(JsonModel):
    code: Literal[
        "negative-remainder", "unlikely-value", "green-above-purchase", "closed-differs",
        "out-of-range", "used-above-drained", "methane-vented", "beyond-the-unit", "unit-to-check",
    ]  # fmt: skip
    message: Wording
    source: str | None = None
    area: str | None = None
    point: str | None = None
    months: list[str] = Field(default_factory=list)


@dataclass(frozen=True)
class Allocation:
    """One piece, shared out under its own version of the plan."""

    piece: Piece
    shares: dict[str, MonthlyFigure]
    """By area. One that takes none of the source itself has those of the areas within it."""
    inner: dict[str | None, list[str]]
    """By area, and under None for the site: the areas directly within it that have a share."""

    @classmethod
    def of(cls, piece: Piece, order: Sequence[str]) -> "Allocation":
        """`order` has the plan's areas, innermost first."""
        shares, areas = dict(piece.shares), piece.bound.plan.areas
        inner: dict[str | None, list[str]] = {}
        for area_id in order if shares else ():
            if area_id in inner and area_id not in shares:
                shares[area_id] = total(shares[own] for own in inner[area_id])
            if area_id in shares:
                inner.setdefault(areas[area_id].within, []).append(area_id)
        return cls(piece, shares, inner)

    def overdrawn(self, area_id: str | None) -> list[str]:
        """The months in which the areas within one take more than it has."""
        found = []
        for month in self.piece.tco2e.months:
            if month in self.piece.rough_months:
                continue
            own = self.shares[area_id].months[month] if area_id else 1.0
            taken = sum(self.shares[inner].months[month] or 0 for inner in self.inner[area_id])
            if own is not None and taken > own + _NOISE:
                found.append(month)
        return found


def allocations_of(pieces: Sequence[Piece]) -> list[Allocation]:
    versions = {id(piece.bound): piece.bound for piece in pieces}
    orders = {key: innermost_first(bound.plan.areas) for key, bound in versions.items()}
    return [Allocation.of(piece, orders[id(piece.bound)]) for piece in pieces]


class AreaBooks:
    """Every area's part of every piece."""

    def __init__(self, allocations: Sequence[Allocation], spans: Sequence[VersionSpan]) -> None:
        self._allocations, self._spans = allocations, spans
        self._taken: dict[str, list[tuple[Piece, Amounts]]] = defaultdict(list)
        self._flows: dict[tuple[str, str | None, str | None], list[Amounts]] = defaultdict(list)
        for allocation in allocations:
            self._add(allocation)

    def amounts(self, area_id: str, spans: Sequence[VersionSpan]) -> Amounts:
        """An area's figures in the time of some versions."""
        versions = {id(span.bound) for span in spans}
        return summed([own for piece, own in self._taken[area_id] if id(piece.bound) in versions])

    def areas(self, outputs: Outputs) -> dict[str, AreaAnalysis]:
        spans: dict[str, list[VersionSpan]] = defaultdict(list)
        for span in reversed(self._spans):
            for area_id in span.bound.plan.areas:
                spans[area_id].insert(0, span)
        return {area_id: self._area(area_id, own, outputs) for area_id, own in spans.items()}

    def flows(self) -> list[Flow]:
        return [
            Flow(source=source, within=within, area=area, **dict(summed(parts)))
            for (source, within, area), parts in self._flows.items()
        ]

    def unallocated(self) -> Remainder:
        flows = self._flows.items()
        sources = {key[0]: summed(parts) for key, parts in flows if key[1:] == (None, None)}
        return Remainder(sources=sources, **dict(summed(list(sources.values()))))

    def findings(self) -> Iterator[AnalysisFinding]:
        for allocation in self._allocations:
            piece = allocation.piece
            for area_id in allocation.inner:
                if not (months := allocation.overdrawn(area_id)):
                    continue
                message = msg(
                    "The areas take more of {source} than there is, in {months}. Check their "
                    "sub-meters, and whether one area lies within another.",
                    source=piece.named,
                    months=listed(months),
                )
                if area_id:
                    message = msg(
                        "The areas within {area} take more of {source} than it has, in {months}. "
                        "Check their sub-meters.",
                        area=piece.bound.plan.named_area(area_id),
                        source=piece.named,
                        months=listed(months),
                    )
                yield AnalysisFinding(
                    code="negative-remainder",
                    message=message,
                    source=piece.source.id,
                    area=area_id,
                    months=months,
                )

    def _add(self, allocation: Allocation) -> None:
        piece = allocation.piece
        parts: dict[str | None, Amounts] = {None: piece.amounts}
        for area_id, share in allocation.shares.items():
            parts[area_id] = Amounts(**{key: own.shared(share) for key, own in piece.amounts})
            self._taken[area_id].append((piece, parts[area_id]))
        nested: dict[str | None, list[str]] = {None: [], **allocation.inner}
        for outer, inner in nested.items():
            for area_id in inner:
                self._flows[piece.source.id, outer, area_id].append(parts[area_id])
            if outer is None or outer in piece.shares:
                rest = {
                    key: less(own, [getattr(parts[area_id], key) for area_id in inner])
                    for key, own in parts[outer]
                }
                self._flows[piece.source.id, outer, None].append(Amounts(**rest))

    def _area(self, area_id: str, spans: Sequence[VersionSpan], outputs: Outputs) -> AreaAnalysis:
        by_source = defaultdict(list)
        for piece, own in self._taken[area_id]:
            by_source[piece.source.id].append(own)
        whole, plan = self.amounts(area_id, spans), spans[-1].bound.plan
        if len(spans) < len(self._spans):
            whole = self._only_in_part(whole, area_id, spans)
        intensity = {}
        for name in plan.areas[area_id].products:
            bearing = [span for span in spans if name in bearing_products(span, area_id)]
            amounts = self.amounts(area_id, bearing)
            intensity[name] = outputs.per_output(amounts, name, bearing or spans, bool(bearing))
        return AreaAnalysis(
            **dict(whole),
            name=plan.named_area(area_id),
            within=plan.areas[area_id].within,
            sources={source: summed(parts) for source, parts in by_source.items()},
            intensity=intensity,
        )

    def _only_in_part(self, whole: Amounts, area_id: str, spans: Sequence[VersionSpan]) -> Amounts:
        """It has no figures for the time in which it is not in the plan."""
        named = spans[-1].bound.plan.named_area(area_id)
        reason = msg("{area} is in the plan for only a part of this time.", area=named)
        others = (span for span in self._spans if area_id not in span.bound.plan.areas)
        absent = {month.label for span in others for month in span.grid.months}
        lacking = MonthlyFigure.unknown(absent, reason)
        return Amounts(**{key: total([own, lacking]) if own.months else own for key, own in whole})


def bearing_products(span: VersionSpan, area_id: str) -> list[str]:
    plan = span.bound.plan
    return sole_products(plan, plan.areas[area_id].products)
