"""A source's `Result` reduced to the monthly figures from which the whole analysis is made."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from accounting.analysis.cost import BandCost, Priced, at_tariff, bills_first, is_hourly
from accounting.analysis.energy import CoalRule, coal_rule, uses_energy
from accounting.analysis.figures import NOT_APPLICABLE, Mark, MonthlyFigure
from accounting.analysis.hourly import MarkedHours, PointReader, of_result
from accounting.analysis.intensities import Amounts
from accounting.formulas.terms import Term, labelled_terms
from accounting.hourly_inputs.gaps import TAKEN_AS_RUNNING
from accounting.methods.carbon import COMPOSITION, OXIDATION
from accounting.methods.recovery import METHANE_T_PER_10K_NM3
from accounting.plans.analysis_terms import BoundTariff, SubMeter, activities_of, unit_of
from accounting.plans.binding import BoundPlan, BoundSource
from accounting.results.result import Result
from monitoring_plans.messages import Message, Named, msg
from monitoring_plans.times import Instant


@dataclass(frozen=True)
class Piece:
    """One source under one version of the plan."""

    bound: BoundPlan
    source: BoundSource
    tco2e: MonthlyFigure
    activity: MonthlyFigure
    """Unsigned. Not applicable to a formula with several activities."""
    shares: dict[str, MonthlyFigure]
    """By area: each month's share, from 0 to 1."""
    rough_months: frozenset[str] = frozenset()
    """Those in which a share rests on a guess of how a ledger spreads over time."""
    tce: MonthlyFigure = NOT_APPLICABLE
    coal_rule: CoalRule | None = None
    cost: MonthlyFigure = NOT_APPLICABLE
    bands: dict[str, BandCost] = field(default_factory=dict)
    green: MonthlyFigure | None = None
    at_residual_factor: MonthlyFigure | None = None
    """tCO2, were none of it green."""
    methane_destroyed: MonthlyFigure | None = None
    """Tonnes, in a flare for which the standard deducts none."""
    label: Named | None = None
    """For the source of a group's member, whose id is then `site/source`."""

    @property
    def named(self) -> Named:
        return self.label or self.bound.plan.named_source(self.source.id)

    @cached_property
    def amounts(self) -> Amounts:
        return Amounts(tco2e=self.tco2e, tce=self.tce, cost=self.cost)

    def in_doubt(self, months: Collection[str]) -> "Piece":
        reason = msg("A large figure of {source} is in doubt.", source=self.named)
        figures = {key: own for key, own in vars(self).items() if isinstance(own, MonthlyFigure)}
        doubted = {key: own.marked(Mark.DOUBTED, months, reason) for key, own in figures.items()}
        return replace(self, **doubted)  # type: ignore[arg-type]


class PieceMaker:
    """Works on the hours of one result, none of which it keeps."""

    def __init__(
        self, result: Result, bound: BoundPlan, reader: PointReader, until: Instant | None
    ) -> None:
        self._result, self._bound, self._reader, self._until = result, bound, reader, until
        self._source, self._keys = result.source, result.source.analysis
        self._named = bound.plan.named_source(result.source.id)
        self._activity = next(iter(activities_of(result.source.tonnes)), None)
        self._hours: dict[object, MarkedHours] = {}
        self._rough_months: set[str] = set()

    def emissions(self) -> Piece:
        """Only what a period needs to be compared with."""
        tco2e = self._by_month(of_result(self._result, self._named))
        activity = self._by_month(self._of(self._activity)) if self._activity else NOT_APPLICABLE
        shares = {area: self._share(take, tco2e) for area, take in self._keys.takes.items()}
        return Piece(
            self._bound, self._source, tco2e, activity, shares, frozenset(self._rough_months)
        )

    def whole(self, currency: str) -> Piece:
        piece, keys = self.emissions(), self._keys
        rule = coal_rule(self._source) if uses_energy(self._source) else None
        cost, bands = self._cost(currency)
        return replace(
            piece,
            tce=self._tce(piece, rule),
            coal_rule=rule,
            cost=cost,
            bands=bands,
            green=self._by_month(self._of(keys.green)) if keys.green else None,
            at_residual_factor=self._times(self._activity, keys.residual_factor),
            methane_destroyed=self._methane_destroyed(piece),
        )

    def _of(self, term: Term, point_id: str | None = None, is_meter: bool = False) -> MarkedHours:
        """A sub-meter with no entry in a year is unknown, and not zero."""
        key = (point_id, None) if point_id else term
        if key not in self._hours:
            if term in self._result.values:
                self._hours[key] = of_result(self._result, self._named, term)
            else:
                self._hours[key] = self._reader.read(
                    term, self._result.evaluation.frame, zero_if_none=not is_meter
                )
        return self._hours[key]

    def _by_month(self, hours: MarkedHours) -> MonthlyFigure:
        return hours.by_month(self._result.grid, self._until)

    def _times(self, activity: Term | None, factor: Term | None) -> MonthlyFigure | None:
        if activity is None or factor is None:
            return None
        return self._by_month(self._of(activity).times(self._of(factor)))

    def tce_hours(self) -> MarkedHours | None:
        """Signed. None if the source uses no energy."""
        if not uses_energy(self._source):
            return None
        rule = coal_rule(self._source)
        if rule is None:
            return self._unknown(self._no_coefficient())
        hours = self._of(rule.activity)
        hours = hours.times(self._of(rule.term)) if rule.term else hours
        return hours.times(rule.scale * self._source.method.sign)

    def cost_hours(self, currency: str) -> MarkedHours | None:
        """Signed. None if the source has no cost."""
        hours, _ = self._unsigned_cost(currency, self._priced())
        return hours.times(self._source.method.sign) if hours else None

    def _unknown(self, reason: Message) -> MarkedHours:
        count = len(self._result.grid)
        return MarkedHours(np.full(count, np.nan), np.zeros(count, np.uint8), (reason,))

    def _no_coefficient(self) -> Message:
        return msg("{source} has no coefficient of standard coal.", source=self._named)

    def _tce(self, piece: Piece, rule: CoalRule | None) -> MonthlyFigure:
        if rule:
            figure = self._times(rule.activity, rule.term) or piece.activity
            return figure.times(rule.scale * self._source.method.sign)
        if not uses_energy(self._source):
            return NOT_APPLICABLE
        return MonthlyFigure.unknown(piece.tco2e.months, self._no_coefficient())

    def _unsigned_cost(
        self, currency: str, priced: Priced | None
    ) -> tuple[MarkedHours | None, Message | None]:
        """With the remark that explains an estimate."""
        keys = self._keys
        if not (keys.price or keys.cost):
            reason = msg("{source} has no price and no bills.", source=self._named)
            return self._unknown(reason) if uses_energy(self._source) else None, None
        if self._bound.plan.analysis.currency != currency:
            reason = msg("An earlier plan prices {source} in another currency.", source=self._named)
            return self._unknown(reason), None
        hours, remark = (priced.cost, priced.remark) if priced else (None, None)
        if keys.cost:
            bills = self._reader.read(keys.cost, self._result.evaluation.frame, zero_if_none=False)
            hours = bills_first(bills, hours) if hours else bills
            remark = msg("Where {source} has no bill, its price stands in.", source=self._named)
        return hours, remark

    def _cost(self, currency: str) -> tuple[MonthlyFigure, dict[str, BandCost]]:
        keys, sign = self._keys, self._source.method.sign
        priced = self._priced() if self._bound.plan.analysis.currency == currency else None
        hours, remark = self._unsigned_cost(currency, priced)
        if hours is None:
            return NOT_APPLICABLE, {}
        bands = {}
        if priced and isinstance(keys.price, BoundTariff):
            for band, (used, cost) in priced.bands.items():
                bands[band] = BandCost(
                    energy=self._explained(used, priced.remark).times(sign),
                    unit=unit_of(keys.price.activity),
                    cost=self._explained(cost, priced.remark).times(sign),
                )
        return self._explained(hours, remark).times(sign), bands

    def _priced(self) -> Priced | None:
        price = self._keys.price
        if isinstance(price, BoundTariff):
            return at_tariff(price, self._of(price.activity), self._result.grid, self._named)
        return Priced(self._of(price.activity).times(self._of(price.each))) if price else None

    def _explained(self, hours: MarkedHours, remark: Message | None) -> MonthlyFigure:
        figure = self._by_month(hours)
        is_estimate = remark and Mark.ESTIMATED in figure.marks
        return (
            replace(figure, reasons=(*figure.reasons, remark)) if remark and is_estimate else figure
        )

    def _share(self, take: float | SubMeter, tco2e: MonthlyFigure) -> MonthlyFigure:
        """A sub-meter is compared with its whole over the hours for which both are known."""
        if not isinstance(take, SubMeter):
            return MonthlyFigure(take, dict.fromkeys(tco2e.months, take))
        part, whole = self._of(take.part, None, True), self._of(take.whole, take.whole_id, True)
        lacking = np.isnan(part.values) | np.isnan(whole.values)
        lacks = (*part.lacking, *(whole.lacking if take.whole_id else ()))
        tops, bottoms = (
            self._by_month(replace(own, values=np.where(lacking, np.nan, own.values)))
            for own in (part, whole)
        )
        named = self._bound.plan.named_point(take.point_id)
        shares: dict[str, float | None] = {}
        marks: dict[str, Mark] = {}
        reasons: list[Message] = []
        grid, is_mixed = self._result.grid, is_hourly(take.part) != is_hourly(take.whole)
        for month in grid.months:
            top, bottom = tops.months[month.label], bottoms.months[month.label]
            mark = tops.month_marks.get(month.label, Mark(0))
            if take.whole_id:
                mark |= bottoms.month_marks.get(month.label, Mark(0))
            share = (top or 0.0) / bottom if bottom else (0.0 if top == bottom == 0 else None)
            if Mark.PARTIAL in mark:
                reasons += lacks
            if share is None and top:
                reasons.append(msg("{point} shows use while its whole shows none.", point=named))
            if share is None:
                mark |= Mark.PARTIAL
            elif Mark.PARTIAL in mark:
                counted = ~np.isnan(self._result.tco2e[month.hours])
                mark &= ~Mark.PARTIAL
                mark |= Mark.ESTIMATED if (lacking[month.hours] & counted).any() else Mark(0)
            is_spread = is_mixed and (month.start < grid.start or grid.end < month.end)
            if is_spread and share is not None:
                mark |= Mark.ESTIMATED
                reasons.append(
                    msg(
                        "For a part of a month, the share of {point} assumes an even use.",
                        point=named,
                    )
                )
            if is_spread or Mark.PROVISIONAL in mark | bottoms.month_marks.get(
                month.label, Mark(0)
            ):
                self._rough_months.add(month.label)
            shares[month.label] = share
            if mark:
                marks[month.label] = mark
        return MonthlyFigure(None, shares, marks, tuple(dict.fromkeys(reasons)))

    def _methane_destroyed(self, piece: Piece) -> MonthlyFigure | None:
        method = self._source.method
        if not (method.flare and method.sign > 0 and self._activity):
            return None
        terms = labelled_terms(self._source.tonnes)
        methane = terms.get(COMPOSITION.component("CH4").name)
        if methane is None:
            reason = msg(
                "{source} gives no share of methane, so what it destroys is not deducted.",
                source=self._named,
            )
            return MonthlyFigure.unknown(piece.tco2e.months, reason)
        burned = self._of(self._activity).times(self._of(methane))
        # A flare that is only taken to be lit adds its CO2, and earns no credit for methane.
        for _, note, _ in self._result.evaluation.notes:
            if note.rule == TAKEN_AS_RUNNING.name:
                burned = replace(burned, values=np.where(note.hours, 0.0, burned.values))
        burned = burned.times(self._of(terms[OXIDATION.name]))
        return self._by_month(burned).times(METHANE_T_PER_10K_NM3)
