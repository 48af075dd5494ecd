"""A source's keys for the analysis, as terms. They are no part of its formula for tonnes."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from accounting.formulas.inputs import MethodContext, SourceInputs
from accounting.formulas.keys import Input
from accounting.formulas.method import Method
from accounting.formulas.points_as_terms import AlreadyReported, Demand, point_term
from accounting.formulas.terms import Calculated, Given, Measured, Term
from accounting.formulas.written_values import point_unit
from accounting.methods import electricity
from monitoring_plans.analysis import CURRENCY_UNITS, Take
from monitoring_plans.area_rules import fixed_share, wrong_currency
from monitoring_plans.consistency import point_or_quantity
from monitoring_plans.errors import Invalid, Problem, suggest
from monitoring_plans.keys import declared_keys
from monitoring_plans.messages import Words, msg
from monitoring_plans.plan import Plan
from monitoring_plans.sources import Source
from monitoring_plans.tariffs import Tariff
from monitoring_plans.units import Unit, unit

_KEYS = ("price", "cost", "standard_coal", "green", "residual_factor")
_MOST_TCE = {"t": 5.0, "万Nm3": 70.0, "MWh": 1.0, "GJ": 0.2}
"""For each unit of activity. Anything more is a mistaken unit, such as tce for kgce."""
_SUB_METER = Words("分表", "Sub-meter")


@dataclass(frozen=True)
class PerUnit:
    """A price or a coefficient, for each unit of one of the formula's activities."""

    activity: Term
    each: Term


@dataclass(frozen=True)
class BoundTariff:
    activity: Term
    tariff: Tariff
    prices: dict[str, float]
    """By band, for each unit of the activity."""


@dataclass(frozen=True)
class SubMeter:
    part: Term
    whole: Term
    point_id: str
    whole_id: str | None
    """None where the whole is an activity of the source's own formula."""


@dataclass(frozen=True)
class AnalysisTerms:
    price: PerUnit | BoundTariff | None = None
    cost: Term | None = None
    standard_coal: PerUnit | None = None
    green: Term | None = None
    residual_factor: Term | None = None
    takes: dict[str, float | SubMeter] = field(default_factory=dict)
    """By area: a fixed share from 0 to 1, or its sub-meter."""

    @property
    def measured(self) -> list[Measured]:
        """Its points, backups included."""
        roots = [self.cost, self.green, self.residual_factor]
        roots += (own.each for own in (self.price, self.standard_coal) if isinstance(own, PerUnit))
        for take in self.takes.values():
            if isinstance(take, SubMeter):
                roots += (take.part, take.whole if take.whole_id else None)
        return [term for root in roots if root for term in measured_in(root)]


def measured_in(root: Term) -> list[Measured]:
    """A term's points, backups included."""
    own = [term for term in root.walk() if isinstance(term, Measured)]
    return own + [term.substitute for term in own if isinstance(term.substitute, Measured)]


def activities_of(tonnes: Term) -> list[Term]:
    """A formula's activity, and then those that it is worked out from, as heat is from steam.

    Empty for a formula with several activities side by side.
    """
    found: list[Term] = []
    while True:
        inner = list(_outermost(tonnes))
        used = [own for own in inner if not (isinstance(own, Given) and own.value == 0)] or inner
        if len(used) != 1:
            return found
        found.append(tonnes := used[0])


def unit_of(activity: Term) -> str:
    assert activity.label
    return activity.label.unit


def _outermost(term: Term) -> Iterator[Term]:
    for part in term.arguments if isinstance(term, Calculated) else ():
        if part.accumulates:
            yield from [part] if part.label else _outermost(part)


class AnalysisBinder:
    """Reads one source's keys for the analysis, and the areas that take from it."""

    def __init__(
        self, plan: Plan, source_id: str, context: MethodContext, tonnes: Term, stored: bool
    ) -> None:
        self._plan, self._source_id, self._stored = plan, source_id, stored
        self._source = plan.sources[source_id]
        self._activities = activities_of(tonnes)
        self._money = CURRENCY_UNITS[plan.analysis.currency]
        # Missing bills are left out also for a deduction, and are not counted as zero.
        self._inputs = SourceInputs(plan, source_id, replace(context, sign=1), stored)

    @property
    def problems(self) -> list[Problem]:
        return self._inputs.problems

    def terms(self, method: Method) -> AnalysisTerms:
        source, takes = self._source, self._takes()
        if not any(getattr(source, key) for key in _KEYS):
            return AnalysisTerms(takes=takes)
        buys_power = method.carrier == "electricity" and method.sign > 0
        green = _input("green", "MWh", accumulates=True, lowers=True)
        residual = electricity.FACTOR.but(name="residual_factor", title=_title("residual_factor"))
        for key in (green, residual):
            if getattr(source, key.name) and not buys_power:
                cause = msg("it applies only to purchased electricity")
                self._inputs.fail(key, cause, msg("Remove it."))
        return AnalysisTerms(
            price=self._price(),
            cost=self._take(_input("cost", self._money, accumulates=True), source.cost),
            standard_coal=self._per_unit("standard_coal", "tce", source.standard_coal),
            green=self._take(green, source.green) if buys_power else None,
            residual_factor=self._take(residual, source.residual_factor) if buys_power else None,
            takes=takes,
        )

    def _take(self, wanted: Input, written: Any) -> Term | None:
        if not written:
            return None
        if (given := self._unit_written(written)) and (error := wrong_currency(self._plan, given)):
            self._inputs.fail(wanted, error.cause, error.cure)
            return self._inputs.placeholder(wanted)
        return self._inputs.take(wanted, written=written)

    def _unit_written(self, written: Any) -> Unit | None:
        text = written.get("value") if isinstance(written, dict) else written
        try:
            found = point_or_quantity(self._plan, text) if isinstance(text, str) else None
        except Invalid:
            return None
        return found.unit if found else None

    def _activity_for(self, key: str, top: str, given: Unit | None) -> Term | None:
        """The one that a price or a coefficient in this unit is for, or else the main one."""
        if not self._activities:
            cause = msg("the source has no single activity for it to multiply")
            self._inputs.fail(_input(key, top), cause, msg("Remove it."))
            return None
        fitting = (own for own in self._activities if given and given.fits(f"{top}/{unit_of(own)}"))
        return next(fitting, self._activities[0])

    def _per_unit(self, key: str, top: str, written: Any) -> PerUnit | None:
        activity = self._activity_for(key, top, self._unit_written(written)) if written else None
        if activity is None:
            return None
        wanted = _input(key, f"{top}/{unit_of(activity)}", weighting="monthly")
        if top == "tce" and (most := _MOST_TCE.get(unit_of(activity))):
            wanted = wanted.but(limits=(0.0, most))
        each = self._take(wanted, written)
        return PerUnit(activity, each) if each else None

    def _price(self) -> PerUnit | BoundTariff | None:
        price, key = self._source.price, _input("price", self._money)
        if price is None or price.tariff is None:
            return self._per_unit("price", self._money, price and price.value)
        if price.value:
            cause = msg("it has both a price and a tariff")
            self._inputs.fail(key, cause, msg("Give one of the alternatives."))
        tariff = self._plan.tariffs.get(price.tariff)
        if tariff is None:
            path = ("sources", self._source_id, "price", "tariff")
            cause = msg("there is no tariff {tariff!r}", tariff=price.tariff)
            cure = suggest(price.tariff, self._plan.tariffs)
            self.problems.append(Problem(path, cause, cure, about=price.tariff))
            return None
        units = [band.unit for band in tariff.bands.values()]
        activity = self._activity_for("price", self._money, next(iter(units), None))
        if activity is None:
            return None
        per = f"{self._money}/{unit_of(activity)}"
        if not any(own.fits(per) for own in units):
            cause = msg(
                "the prices of tariff {tariff!r} do not fit this source", tariff=price.tariff
            )
            cure = msg("Use {unit}, or another unit of the same kind.", unit=per)
            self._inputs.fail(key, cause, cure)
        prices = {band: own.to(per) for band, own in tariff.bands.items() if own.unit.fits(per)}
        return BoundTariff(activity, tariff, prices)

    def _takes(self) -> dict[str, float | SubMeter]:
        found: dict[str, float | SubMeter] = {}
        for area_id, area in self._plan.areas.items():
            if take := area.takes.get(self._source_id):
                try:
                    share = fixed_share(self._plan, take.part)
                    found[area_id] = self._sub_meter(take) if share is None else share
                except Invalid as error:
                    path = ("areas", area_id, "takes", self._source_id)
                    self.problems.append(Problem(path, error.cause, error.cure))
                except AlreadyReported:
                    continue
        return found

    def _sub_meter(self, take: Take) -> SubMeter:
        points = self._plan.points
        if take.part not in points or (take.of and take.of not in points):
            raise AlreadyReported
        if take.of:
            like = "Nm3" if points[take.of].conditions else points[take.of].hourly_unit.text
            return SubMeter(
                self._meter(take.part, like), self._meter(take.of, like), take.part, take.of
            )
        part = points[take.part]
        own = unit("Nm3") if part.conditions else part.hourly_unit
        for activity in self._activities:
            if own.fits(unit_of(activity)) or not part.accumulates:
                return SubMeter(
                    self._meter(take.part, unit_of(activity)), activity, take.part, None
                )
        raise Invalid(
            msg(
                "point {point!r}, in {unit}, is not a part of the source's activity",
                point=part.named(take.part),
                unit=part.unit,
            ),
            msg("Name the meter of the whole too, as in {{part: …, of: …}}."),
        )

    def _meter(self, name: str, like: str) -> Term:
        wanted = Input("part", _SUB_METER, _SUB_METER, like, accumulates=True)
        demand = Demand(point_unit(wanted, name, self._plan.points[name]), 1, stored=self._stored)
        return point_term(self._plan, name, demand)


def _title(key: str) -> Words:
    return declared_keys(Source)[key].declared.label


def _input(key: str, like: str, **more: Any) -> Input:
    return Input(key, _title(key), _title(key), like, **more)
