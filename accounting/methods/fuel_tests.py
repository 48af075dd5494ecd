"""A power unit's fuel tests: their weighting, and the guideline's defaults for those it lacks."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from accounting.formulas.terms import Calculated, Hourly, Lab, Measured, Term, compute, is_sampled
from accounting.hourly_inputs.series import DEFAULT_RULE, Code, InputSeries
from accounting.hours.grid import year_bounds
from accounting.methods.lots import (
    BurnedMonths,
    Lots,
    Schedule,
    batch_lots,
    daily_lots,
    monthly_lots,
    schedule_of,
)
from monitoring_plans.messages import Message, msg
from monitoring_plans.readings import Floats, Mask, Readings
from monitoring_plans.times import DAY, to_datetime

DAYS_TO_TEST_CARBON = 40
"""From the day of sampling (6.2.2.3)."""

LotState = Literal["tested", "default", "awaited", "carried"]

_TOTAL_MOISTURE = "moisture_as_received"
_AWAITED = msg("The result is not yet due: the mean of the year's results stands in.")
_AWAITED_ALONE = msg(
    "The result is not yet due, and there is no earlier one: the default stands in."
)
_CARRIED = msg("No batch was received in the month: the mean of the year's results stands in.")
_GUESSED_WEIGHT = msg(
    "The tonnes that each result stands for are not known. Give each result its weight, or record "
    "the consumption by the day."
)
_SEVERAL_IN_A_MONTH = msg(
    "The month has several results without weights, and their plain mean counts. Date a result "
    "in the month whose coal it is, and not on the day of its test."
)
_NO_MOISTURE = msg("No total moisture was tested: the mean of the month's results stands in.")
_WETTER_WHEN_DRIED = msg(
    "The air-dried sample has more moisture than the coal as received. Are the two swapped?"
)


@dataclass(frozen=True)
class Lot:
    """One row of a month's weighted mean: a day, a batch or the whole month."""

    point: str
    day: date
    last_day: date
    weight: float
    value: float
    """What counted, in the formula's unit. Carbon is as received."""
    state: LotState
    due: date
    """The last day on which its test is in time."""
    parts: Mapping[str, float]
    """By key: the results that its value was made from."""
    fuel: float
    """The consumption that it stands for."""
    added_carbon: float
    """The tonnes of carbon that the default adds, or would, over the year's mean result."""

    @property
    def month(self) -> str:
        return f"{self.day:%Y-%m}"


@dataclass
class WeightedTests(InputSeries):
    """A fuel's carbon content, with the rows behind it by the name of their parameter."""

    lots: dict[str, list[Lot]] = field(default_factory=dict)
    schedules: dict[str, Schedule] = field(default_factory=dict)


@dataclass(frozen=True)
class FuelTesting:
    """The pooling of a carbon content.

    Its term's arguments are the calorific value, the carbon per unit of heat, the tested carbon
    if `is_tested`, and then the deliveries if the plan has them.
    """

    consumption: Term
    is_coal: bool
    is_tested: bool
    default_ncv: float
    citation: Message

    def __call__(self, term: Calculated, lab: Lab) -> dict[Term, InputSeries]:
        return _Pool(self, term, lab).series() if any(map(is_sampled, term.walk())) else {}


def is_unit_fuel(tonnes: Term) -> bool:
    """Whether a source's formula is that of a generating unit's fuel."""
    terms = (term for term in tonnes.walk() if isinstance(term, Calculated))
    return any(isinstance(term.pooling, FuelTesting) for term in terms)


def coal_carbon_points(tonnes: Term) -> Iterator[str]:
    """The points of a unit's coal whose results have 40 days: carbon, and its sample's moisture."""
    for term in (term for term in tonnes.walk() if isinstance(term, Calculated)):
        if (
            isinstance(testing := term.pooling, FuelTesting)
            and testing.is_coal
            and testing.is_tested
        ):
            samples = filter(is_sampled, term.arguments[2].walk())
            yield from (s.channel.point_id for s in samples if _label(s)[0] != _TOTAL_MOISTURE)


@dataclass(frozen=True)
class _Settled:
    """One parameter's lots, once the rules have given each a value."""

    point: Measured
    lots: Lots
    result: Floats
    usual: float
    default: Floats
    wait: int
    as_of: int

    @property
    def state(self) -> NDArray[np.str_]:
        carried = self.lots.undelivered & np.isfinite(self.usual)
        rules = [np.isfinite(self.result), carried, self.lots.end + self.wait > self.as_of]
        return np.select(rules, ["tested", "carried", "awaited"], "default")

    @property
    def value(self) -> Floats:
        estimated = (self.state != "default") & np.isfinite(self.usual)
        return np.where(
            np.isfinite(self.result), self.result, np.where(estimated, self.usual, self.default)
        )

    @property
    def lacking(self) -> Mask:
        return np.isin(self.state, ("default", "awaited"))

    @property
    def on_default(self) -> Mask:
        return self.lacking if np.isnan(self.usual) else np.isin(self.state, "default")


class _Pool:
    def __init__(self, testing: FuelTesting, term: Calculated, lab: Lab) -> None:
        self._testing, self._term, self._lab = testing, term, lab
        self._ncv, self._per_heat, *rest = term.arguments
        self._tested = rest.pop(0) if testing.is_tested else None
        grid, own = lab.whole_months.grid, lab.frame.grid
        self._calendar = BurnedMonths(grid, self._amounts(testing.consumption))
        self._own = grid.between(own.start, own.end)
        self._burned = self._calendar.burned * grid.share(own.start, own.end)
        self._samples = {part: lab.results(part) for part in term.walk() if is_sampled(part)}
        self._lots = self._divided(self._amounts(rest[0]) if rest else None)
        self._carbon = WeightedTests(np.full(len(own), np.nan))
        self._series: dict[Term, InputSeries] = {term: self._carbon}

    def series(self) -> dict[Term, InputSeries]:
        ncv = self._settled_ncv()
        carbon = self._settled_carbon(ncv)
        if ncv:
            self._report_ncv(ncv, carbon)
        if carbon:
            self._report_carbon(carbon, ncv)
        return self._series

    def _amounts(self, term: Term) -> Hourly:
        return np.maximum(np.nan_to_num(self._lab.hours(term)), 0)

    def _divided(self, received: Hourly | None) -> dict[Term, Lots]:
        calendar, is_coal = self._calendar, self._testing.is_coal
        found: dict[Term, Lots] = {}
        by_batch: dict[Term, Readings] = {}
        for term, samples in self._samples.items():
            own = samples[
                (samples.time >= calendar.grid.start) & (samples.time < calendar.grid.end)
            ]
            schedule = schedule_of(term.channel.point) if is_coal else "monthly"
            if schedule == "batch":
                by_batch[term] = own
            elif schedule == "daily":
                found[term] = daily_lots(calendar, own, self._testing.consumption)
            else:
                found[term] = monthly_lots(calendar, own, weighted=is_coal)
        found |= batch_lots(calendar, by_batch, received) if by_batch else {}
        return {term: self._overridden(term, found[term]) for term in self._samples}

    def _overridden(self, term: Measured, lots: Lots) -> Lots:
        """An override is the result of each lot whose time it covers."""
        stated = self._lab.overrides(term)
        covered = lots.mean_over(np.isfinite(stated) * 1.0) > 1 - 1e-9
        return replace(lots, result=np.where(covered, lots.mean_over(stated), lots.result))

    def _usual(self, term: Term) -> float:
        """The mean of the year's results, or of the last year's that has any."""
        if not is_sampled(term):
            known = (hours := self._lab.hours(term))[np.isfinite(hours)]
            return float(known.mean()) if len(known) else np.nan
        samples, grid = self._samples[term], self._calendar.grid
        samples = samples[samples.time < year_bounds(grid.end - 1, grid.zone)[1]]
        if not len(samples):
            return np.nan
        samples = samples[samples.time >= year_bounds(int(samples.time[-1]), grid.zone)[0]]
        weighed = self._testing.is_coal and (samples.weight > 0).all()
        return float(np.average(samples.value, weights=samples.weight if weighed else None))

    def _settled_ncv(self) -> _Settled | None:
        if not is_sampled(term := self._ncv):
            return None
        lots, as_of = self._lots[term], self._lab.frame.as_of
        default = np.full(len(lots.start), self._testing.default_ncv)
        wait = term.channel.point.grace_length
        return _Settled(term, lots, lots.result, self._usual(term), default, wait, as_of)

    def _leaves_of_carbon(self) -> list[Term]:
        terms = self._tested.walk() if self._tested else ()
        return [term for term in terms if not isinstance(term, Calculated)]

    def _settled_carbon(self, ncv: _Settled | None) -> _Settled | None:
        leaves, tested = self._leaves_of_carbon(), self._tested
        lead = next(filter(is_sampled, leaves), None)
        if tested is None or lead is None:
            return None
        lots, point = self._lots[lead], lead.channel.point
        result = compute(tested, {term: self._part(term, lead) for term in leaves})[tested]
        usual = compute(tested, {term: np.array([self._usual(term)]) for term in leaves})[tested]
        default = self._heat_of(lots, ncv) * self._over(lots, self._per_heat)
        by_law = self._testing.is_coal and not point.grace
        wait = DAYS_TO_TEST_CARBON * DAY if by_law else point.grace_length
        return _Settled(lead, lots, result, usual[0], default, wait, self._lab.frame.as_of)

    def _over(self, lots: Lots, term: Term) -> Floats:
        return lots.mean_over(self._lab.hours(term))

    def _heat_of(self, lots: Lots, ncv: _Settled | None) -> Floats:
        return lots.taken_from(ncv.lots, ncv.value) if ncv else self._over(lots, self._ncv)

    def _filled(self, term: Term) -> Floats:
        """A lot without its moisture takes the mean of its month's others."""
        own = self._lots[term]
        return np.where(np.isnan(own.result), own.monthly(own.result)[own.month], own.result)

    def _part(self, term: Term, lead: Measured) -> Floats:
        """One of the values that the carbon is worked out from, for each of the carbon's lots."""
        lots = self._lots[lead]
        if term is lead:
            return lots.result
        if not is_sampled(term):
            return self._over(lots, term)
        return lots.taken_from(self._lots[term], self._filled(term))

    def _report_ncv(self, ncv: _Settled, carbon: _Settled | None) -> None:
        """A missing calorific value moves tonnes only where the carbon is worked out from it."""
        lots = ncv.lots
        counts = at_stake = np.full(len(lots.start), 0.0 if self._tested else 1.0)
        if carbon:
            counts = lots.taken_from(carbon.lots, carbon.on_default.astype(float))
            at_stake = lots.taken_from(carbon.lots, carbon.lacking.astype(float))
        series = self._series[ncv.point] = InputSeries(lots.hourly(ncv.value)[self._own])
        message = msg(
            "No calorific value was tested: {value:g} {unit} counts ({citation}).",
            value=self._testing.default_ncv,
            unit=_label(ncv.point)[1],
            citation=self._testing.citation,
        )
        self._note(series, ncv, counts > 0, message)
        at_stake = np.where(ncv.state == "default", counts, at_stake)
        extra = (ncv.default - ncv.usual) * self._over(lots, self._per_heat) * at_stake
        self._list("ncv", ncv, np.where(at_stake > 0, extra, 0.0), {})

    def _report_carbon(self, carbon: _Settled, ncv: _Settled | None) -> None:
        lots, lead = carbon.lots, carbon.point
        sampled = list(filter(is_sampled, self._leaves_of_carbon()))
        overridden = np.zeros(len(self._calendar.grid), dtype=bool)
        for term in sampled:
            own = self._lots[term]
            values = own.result if term is lead else self._filled(term)
            self._series[term] = InputSeries(own.hourly(values)[self._own])
            overridden |= np.isfinite(self._lab.overrides(term))
            if term is not lead and _label(term)[0] == _TOTAL_MOISTURE:
                self._report_moisture(self._as_tested(term), carbon)
        # An override of a part of a lot holds for its own hours, through the term's function.
        self._carbon.values = np.where(overridden, np.nan, lots.hourly(carbon.value))[self._own]
        per_heat = self._over(lots, self._per_heat)
        message = msg(
            "No carbon content was tested: it counts as the calorific value × {value:g} tC/GJ "
            "({citation}).",
            value=per_heat[0],
            citation=self._per_heat.source,
        )
        self._note(self._series[lead], carbon, np.ones(len(per_heat), dtype=bool), message)
        heat = counted = self._heat_of(lots, ncv)
        if ncv and np.isfinite(ncv.usual):
            # What a missing calorific value adds is listed with that test, unless a carbon
            # result that is still in time would spare it.
            usual = lots.taken_from(ncv.lots, np.where(ncv.lacking, ncv.usual, ncv.value))
            heat = np.where(carbon.on_default, usual, counted)
        parts = {_label(term)[0]: self._part(term, lead) for term in self._leaves_of_carbon()}
        swapped = parts.get("moisture_air_dried", 0) > parts.get(_TOTAL_MOISTURE, lots.weight * 0)
        hours = lots.hours_of(swapped & np.isfinite(carbon.result))[self._own]
        self._series[lead].note(
            Code.UNLIKELY_VALUE, lead.channel.point_id, hours, _WETTER_WHEN_DRIED
        )
        parts["ncv"] = np.where(carbon.on_default, counted, np.nan)
        self._list("carbon_content", carbon, heat * per_heat - carbon.usual, parts)

    def _report_moisture(self, moisture: _Settled, carbon: _Settled) -> None:
        lots, term = moisture.lots, moisture.point
        converts = lots.taken_from(carbon.lots, np.isfinite(carbon.result) * 1.0) > 0
        hours = lots.hours_of((moisture.state == "default") & converts & (lots.weight > 0))
        self._series[term].note(
            Code.SAMPLE_MISSING, term.channel.point_id, hours[self._own], _NO_MOISTURE, rule="month"
        )
        self._list(_TOTAL_MOISTURE, moisture, lots.result * 0, {})

    def _as_tested(self, term: Measured) -> _Settled:
        lots, as_of = self._lots[term], self._lab.frame.as_of
        wait = term.channel.point.grace_length
        return _Settled(term, lots, lots.result, np.nan, self._filled(term), wait, as_of)

    def _note(self, series: InputSeries, own: _Settled, counts: Mask, message: Message) -> None:
        point, state = own.point.channel.point_id, own.state

        def hours(chosen: Mask) -> Mask:
            return own.lots.hours_of(chosen & counts)[self._own]

        awaited = _AWAITED if np.isfinite(own.usual) else _AWAITED_ALONE
        series.defaulted = hours(state == "default")
        series.note(Code.SAMPLE_MISSING, point, series.defaulted, message, rule=DEFAULT_RULE)
        series.note(Code.NOT_YET_DUE, point, hours(state == "awaited"), awaited, rule="year-mean")
        series.note(
            Code.SAMPLE_MISSING, point, hours(state == "carried"), _CARRIED, rule="year-mean"
        )
        guessed = _SEVERAL_IN_A_MONTH if own.lots.schedule == "monthly" else _GUESSED_WEIGHT
        series.note(Code.WEIGHT_MISSING, point, hours(own.lots.guessed_weight), guessed)

    def _list(self, name: str, own: _Settled, extra: Floats, parts: dict[str, Floats]) -> None:
        self._carbon.schedules[name] = own.lots.schedule
        self._carbon.lots[name] = list(self._rows(own, np.where(own.lacking, extra, 0.0), parts))

    def _rows(self, own: _Settled, extra: Floats, parts: dict[str, Floats]) -> Iterator[Lot]:
        lots, zone = own.lots, self._calendar.grid.zone
        fuel, value, state = lots.fuel(self._burned), own.value, own.state
        for row in np.flatnonzero((fuel > 0) & np.isfinite(value)):
            start, end = int(lots.start[row]), int(lots.end[row])
            yield Lot(
                point=own.point.channel.point_id,
                day=to_datetime(start, zone).date(),
                last_day=to_datetime(end - 1, zone).date(),
                weight=float(lots.weight[row]),
                value=float(value[row]),
                state=state[row].item(),
                due=to_datetime(end + own.wait - 1, zone).date(),
                parts={key: float(part[row]) for key, part in parts.items() if part[row] >= 0},
                fuel=float(fuel[row]),
                added_carbon=float(fuel[row] * extra[row]),
            )


def _label(term: Term) -> tuple[str, str]:
    """The key of an input, and its unit."""
    assert term.label
    return term.label.name.removesuffix(".tested"), term.label.unit
