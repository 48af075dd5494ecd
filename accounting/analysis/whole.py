"""The whole analysis of a period, beside its statement."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from math import isclose
from typing import Any

from pydantic import BaseModel, Field

from accounting.analysis.areas import AnalysisFinding, AreaAnalysis, AreaBooks, Flow, Remainder
from accounting.analysis.change import (
    Against,
    ChangeAnalysis,
    Compared,
    change_between,
    earlier_span,
    not_compared,
)
from accounting.analysis.cost import BandCost, CostAnalysis
from accounting.analysis.energy import Coefficient, EnergyAnalysis, carrier_of
from accounting.analysis.figures import MonthlyFigure, Wording, less, total
from accounting.analysis.group_books import with_members
from accounting.analysis.intensities import Amounts, PerOutput, summed
from accounting.analysis.mine_gas.appraisal import MeasuredMethane
from accounting.analysis.mine_gas.balance import GasBalance
from accounting.analysis.parts import PARTS
from accounting.analysis.period_books import PeriodBooks
from accounting.analysis.pieces import Piece
from accounting.analysis.power.allowances import Allowances
from accounting.analysis.power.missing_tests import MissingTests
from accounting.analysis.power.units import UnitFigures
from accounting.analysis.scopes import ScopeBooks, Scopes
from accounting.analysis.targets import TargetOutcome, target_outcomes
from accounting.groups import GroupSite
from accounting.history import History
from accounting.hours.grid import ceil_hour
from accounting.plans.analysis_terms import activities_of, unit_of
from accounting.plans.binding import BoundPlan
from accounting.results.result import Result
from accounting.statement import JsonModel, Period, Statement
from monitoring_plans.analysis import Potentials
from monitoring_plans.area_rules import bears_members, is_money, sole_products
from monitoring_plans.errors import InputError
from monitoring_plans.messages import Language, clauses, msg
from monitoring_plans.times import Instant, to_datetime

_OWN_PRODUCT = msg(
    "The total holds the members, and this product may not. If it is the whole group's, choose "
    "it as the total output in the analysis settings."
)


class SourceAnalysis(Amounts):
    name: Wording
    carrier: str
    """Its fuel, `electricity`, `heat`, or else its method."""
    carrier_name: Wording
    activity: MonthlyFigure
    """In `unit`, without the sign of an export."""
    unit: str | None


def _if_any() -> Any:
    """A field that JSON leaves out where the plan has nothing for it."""
    return Field(default=None, exclude_if=lambda own: own is None)


class Analysis(JsonModel):
    statement: Statement = Field(exclude=True, repr=False)
    """From the same pass."""
    start: datetime = Field(serialization_alias="from")
    end: datetime = Field(serialization_alias="to")
    months: list[str]
    """Those that have begun."""
    total: Amounts
    sources: dict[str, SourceAnalysis]
    accounting_units: dict[str, Amounts]
    members: dict[str, Amounts] | None = _if_any()
    transfers: Amounts | None = _if_any()
    """Only a group has these two. With its own accounting units, they add up to the total."""
    energy: EnergyAnalysis
    cost: CostAnalysis
    areas: dict[str, AreaAnalysis]
    unallocated: Remainder
    flows: list[Flow]
    targets: list[TargetOutcome]
    scopes: Scopes
    methane: dict[str, MeasuredMethane] = Field(default_factory=dict)
    """By source, for each mine that has measuring stations."""
    gas_balances: dict[str, GasBalance] = Field(default_factory=dict)
    """By accounting unit, likewise."""
    change: ChangeAnalysis | None
    """Null if no comparison was asked for."""
    findings: list[AnalysisFinding]
    """None of them bears on the statement."""
    generating_units: dict[str, UnitFigures] | None = _if_any()
    missing_tests: MissingTests | None = _if_any()
    allowances: Allowances | None = _if_any()

    def to_dict(self, detail: bool = False, language: Language | None = None) -> dict[str, Any]:
        """The same as the command's JSON.

        Args:
            detail: Whether each figure is an object with its months, marks and reason. Otherwise
                it is a number or null, and `remarks` has the marks and reasons by their place.
            language: For texts as a page gives them. By default they are English, with ids.
        """
        found = self.model_dump(mode="json", context={"detail": detail, "language": language})
        if not detail:
            found["remarks"] = [
                {
                    "of": list(path),
                    "marks": figure.marks.names,
                    "reason": (why := figure.reason)
                    and (why.of(language) if language else str(why)),
                }
                for path, figure in _figures(self, ())
                if figure.marks or figure.reasons
            ]
        return found


def make_analysis(
    bound_plans: Sequence[BoundPlan],
    history: History,
    period: Period,
    as_of: Instant,
    against: Against | None = "year",
    gwp: Potentials | None = None,
    on_result: Callable[[Result], None] | None = None,
    group: GroupSite | None = None,
) -> Analysis:
    """One pass over the period, and a lighter one over the period that it is compared with.

    `gwp` takes the place of the plan's choice for scope 1. `on_result` is given the hours of each
    source in the period, which are not kept. `group` is the same site with its members, if they are
    to be included.
    """
    if against not in ("year", "previous", None):
        raise InputError(msg("A period is compared with year or previous."))
    parts = [part() for part in PARTS]

    def share(result: Result) -> None:
        for take in filter(None, (on_result, *(part.add for part in parts))):
            take(result)

    books = PeriodBooks.of(bound_plans, history, period, as_of, on_result=share)
    added = [part.fields(books) for part in parts]
    of_parts = [found for fields in added for found in fields.pop("findings", ())]
    books = with_members(books, group)
    sources = {name: _source(pieces) for name, pieces in books.by_source.items()}
    whole = summed([piece.amounts for piece in books.pieces])
    units = defaultdict(list)
    for piece in books.group.own if books.group else books.pieces:
        units[piece.source.accounting_unit].append(piece.amounts)
    areas = AreaBooks(books.allocations, books.spans)
    assessment = None if gwp == "standard" else gwp or books.latest.plan.analysis.gwp
    scopes = ScopeBooks(books.pieces, assessment, books.months)
    return Analysis(
        statement=books.statement,
        start=books.statement.start,
        end=books.statement.end,
        months=books.months,
        total=whole,
        sources=sources,
        accounting_units={name: summed(parts) for name, parts in units.items()},
        members=books.group.members if books.group else None,
        transfers=books.group.transfers if books.group else None,
        energy=_energy(books, sources, whole),
        cost=_cost(books, sources, whole),
        areas=areas.areas(books.outputs),
        unallocated=areas.unallocated(),
        flows=areas.flows(),
        targets=list(target_outcomes(areas, books.spans, books.outputs)),
        scopes=scopes.scopes(),
        change=_change(books, history, period, against, group) if against else None,
        findings=[
            *areas.findings(),
            *scopes.findings,
            *_doubts(books),
            *of_parts,
            *_of_members(books, whole),
        ],
        **{name: value for fields in added for name, value in fields.items()},
    )


def _source(pieces: Sequence[Piece]) -> SourceAnalysis:
    last = pieces[-1]
    (carrier, carrier_name), activities = carrier_of(last.source), activities_of(last.source.tonnes)
    return SourceAnalysis(
        **dict(summed([piece.amounts for piece in pieces])),
        name=last.named,
        carrier=carrier,
        carrier_name=carrier_name,
        activity=total(piece.activity for piece in pieces),
        unit=unit_of(activities[0]) if activities else None,
    )


def _energy(
    books: PeriodBooks, sources: dict[str, SourceAnalysis], whole: Amounts
) -> EnergyAnalysis:
    used = {name: own for name, own in sources.items() if own.tce.months}
    coefficients = {name: _coefficient(books.by_source[name], own) for name, own in used.items()}
    return EnergyAnalysis(
        total_tce=whole.tce,
        equivalent_tce=_equivalent(books),
        sources={name: own.tce for name, own in used.items()},
        coefficients={name: own for name, own in coefficients.items() if own},
        intensity=_site_intensity(books, whole),
    )


def _coefficient(pieces: Sequence[Piece], source: SourceAnalysis) -> Coefficient | None:
    rules = [piece.coal_rule for piece in pieces if piece.coal_rule]
    if not rules:
        return None
    ruled = [piece for piece in pieces if piece.coal_rule]
    tce, activity = total(p.tce for p in ruled).value, total(p.activity for p in ruled).value
    fixed = rules[-1].scale if rules[-1].term is None else None
    return Coefficient(
        value=float(f"{abs(tce / activity):.12g}") if tce and activity else fixed,
        unit=f"tce/{source.unit}",
        origins=list(dict.fromkeys(rule.origin for rule in rules)),
        citation=clauses(dict.fromkeys(rule.citation for rule in rules)),
    )


def _equivalent(books: PeriodBooks) -> MonthlyFigure:
    latest = books.latest.plan.analysis.electricity_equivalent
    if latest is None:
        return MonthlyFigure(reasons=(msg("The plan gives no equivalent value of electricity."),))

    def tce(piece: Piece) -> MonthlyFigure:
        method, own = piece.source.method, piece.bound.plan.analysis.electricity_equivalent
        if method.carrier != "electricity":
            return piece.tce
        return piece.activity.times(method.sign * (own or latest).to("tce/MWh"))

    return total(map(tce, books.pieces))


def _site_intensity(books: PeriodBooks, whole: Amounts) -> dict[str, PerOutput]:
    plan = books.latest.plan
    output, bearing = plan.analysis.output, sole_products(plan, plan.products)
    if output:
        kind = is_money(plan.points[output].hourly_unit)
        bearing = [output, *(n for n in bearing if is_money(plan.points[n].hourly_unit) != kind)]

    def per_output(name: str) -> PerOutput:
        if books.has_members and not bears_members(plan, name):
            return books.outputs.per_output(whole, name, books.spans, False, _OWN_PRODUCT)
        return books.outputs.per_output(whole, name, books.spans, name in bearing)

    return {name: per_output(name) for name in dict.fromkeys([*bearing, *plan.products])}


def _cost(books: PeriodBooks, sources: dict[str, SourceAnalysis], whole: Amounts) -> CostAnalysis:
    parts: dict[str, dict[str, list[BandCost]]] = defaultdict(lambda: defaultdict(list))
    for piece in books.pieces:
        for band, own in piece.bands.items():
            parts[piece.source.id][band].append(own)
    bands = {name: {band: _band(own) for band, own in by.items()} for name, by in parts.items()}
    return CostAnalysis(
        currency=books.latest.plan.analysis.currency,
        total=whole.cost,
        sources={name: own.cost for name, own in sources.items() if own.cost.months},
        bands=bands,
        outside_bands={
            name: less(sources[name].cost, [band.cost for band in own.values()])
            for name, own in bands.items()
        },
    )


def _band(parts: Sequence[BandCost]) -> BandCost:
    shown = parts[-1].unit
    energy = total(part.energy for part in parts if part.unit == shown)
    return BandCost(energy=energy, unit=shown, cost=total(part.cost for part in parts))


def _change(
    books: PeriodBooks, history: History, period: Period, against: Against, group: GroupSite | None
) -> ChangeAnalysis:
    bound_plans, as_of, zone = (
        books.outputs.bound_plans,
        books.outputs.as_of,
        books.latest.plan.timezone,
    )
    start, end = period.bounds(zone)
    until = max(start, min(end, as_of))
    first, last = earlier_span(start, end, until, against, zone)
    before, after = (
        Compared(start=to_datetime(one, zone), end=to_datetime(other, zone))
        for one, other in ((first, last), (start, until))
    )
    if until == start:
        return not_compared(against, before, after, msg("The period has not begun."))
    if last <= first:
        return not_compared(against, before, after, msg("The earlier period has no data."))
    whole_hours = Period(before.start, to_datetime(ceil_hour(last, zone), zone))
    earlier = PeriodBooks.of(bound_plans, history, whole_hours, as_of, until=last)
    change = change_between(with_members(earlier, group), books, against, before, after)
    own = {
        piece.source.accounting_unit
        for piece in (*earlier.pieces, *books.pieces)
        if not piece.label
    }
    units = {name: unit for name, unit in change.accounting_units.items() if name in own}
    return change.model_copy(update={"accounting_units": units})


def _of_members(books: PeriodBooks, whole: Amounts) -> Iterator[AnalysisFinding]:
    stated, today = books.statement.total_tco2e, whole.tco2e.value or 0.0
    if books.group and not isclose(stated, today, rel_tol=1e-9, abs_tol=1e-6):
        message = msg(
            "A member's records have changed since it closed its year. The statement counts its "
            "frozen figures, and gives {stated:,.2f} tCO2e. This analysis is from today's "
            "records, which give {today:,.2f}.",
            stated=stated,
            today=today,
        )
        yield AnalysisFinding(code="closed-differs", message=message)


def _doubts(books: PeriodBooks) -> Iterator[AnalysisFinding]:
    for message, point in books.outputs.reader.doubts.items():
        yield AnalysisFinding(code="unlikely-value", message=message, point=point)


def _figures(
    found: object, path: tuple[str | int, ...]
) -> Iterator[tuple[tuple[str | int, ...], MonthlyFigure]]:
    if isinstance(found, MonthlyFigure):
        yield path, found
    elif isinstance(found, list | dict | BaseModel) and not isinstance(
        found, Statement | ChangeAnalysis
    ):
        for key, own in enumerate(found) if isinstance(found, list) else dict(found).items():
            yield from _figures(own, (*path, key))
