"""Each source's calculation as figures: hours where there are any, months, and the year.

Every cell holds accounting's own value. It gets a formula only where the formula gives that value:
a month of gas corrected hour by hour, for one, does not follow from the month's mean pressure.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from accounting.formulas.terms import Calculated, Given, Measured, Origin, Term, is_sampled
from accounting.plans.binding import BoundSource
from carbonmeter.reports.figures import (
    Figure,
    cell,
    checked,
    mean,
    number,
    slope,
    total,
    without_constants,
)
from carbonmeter.reports.lab_results import LabResults
from carbonmeter.reports.summaries import Summary, month_index
from monitoring_plans.messages import Message
from monitoring_plans.plan import Plan
from monitoring_plans.times import Instant


@dataclass
class WorkingLine:
    """A term of the formula, in `unit`. The formula sees `scale` times its figures."""

    term: Term
    unit: str
    scale: float
    origin: Origin
    source: Message
    year: Figure = field(default_factory=lambda: cell(math.nan))
    months: list[Figure] = field(default_factory=list)
    """Empty for a constant, which has only `year`."""
    hours: list[Figure] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.term.label.name if self.term.label else ""

    def month(self, index: int) -> Figure:
        return self.months[index] if self.months else self.year

    def hour(self, index: int) -> Figure:
        return self.hours[index] if self.hours else self.year

    def scaled(self, figure: Figure) -> Figure:
        inverse = 1 / self.scale
        if inverse > 1 and math.isclose(inverse, round(inverse), rel_tol=1e-13):
            return figure / round(inverse)
        return figure * float(f"{self.scale:.15g}")


Pick = Callable[[WorkingLine, int], Figure]


@dataclass
class Shared:
    """The cells that several sources rest on, so that a change to one reaches them all."""

    lab: LabResults
    warming: dict[tuple[str, float], Figure] = field(default_factory=dict)
    amounts: dict[tuple[str, str, bytes], list[Figure]] = field(default_factory=dict)


class Working:
    """One source under one version of the plan."""

    def __init__(self, summary: Summary, plan: Plan, shared: Shared, known: bool) -> None:
        self.summary = summary
        self.plan = plan
        self.source: BoundSource = summary.source
        self.lines: dict[Term, WorkingLine] = {}
        self._shared = shared
        self._parents: dict[Term, Calculated] = {}
        root, gas = self.source.tonnes, (self.source.gas, self.source.warming)
        for term in root.walk():
            self.lines[term] = self._line(term)
            if isinstance(term, Calculated):
                self._parents |= dict.fromkeys(term.arguments, term)
        for line in self.lines.values():
            self._fill_constant_or_hours(line)
        for line in self.lines.values():
            if not _is_constant(line.term):
                line.months = self._months(line)
        if not known:
            self.lines[root].months = [cell(math.nan) for _ in range(12)]
        for line in self.lines.values():
            if line.months:
                line.year = self._year(line)
        self.tonnes = self.lines[root].year
        self.warming = shared.warming.setdefault(gas, cell(self.source.warming))
        self.tco2e_months = [cell(self._as_tco2e(month)) for month in self.lines[root].months]
        self.tco2e = cell(total(self.tco2e_months))

    def named(self, name: str) -> WorkingLine | None:
        return next((line for line in self.lines.values() if line.name == name), None)

    def weight(self, line: WorkingLine) -> Figure:
        """What a factor is multiplied by over the year, which is its weight among others."""
        return total(self._weight(line.term, WorkingLine.month, index) for index in range(12))

    def _as_tco2e(self, tonnes: Figure) -> Figure | float:
        if not tonnes.known:
            return math.nan
        return self.source.method.sign * (
            tonnes if self.source.gas == "CO2" else tonnes * self.warming
        )

    def _line(self, term: Term) -> WorkingLine:
        if term.label:
            share = self.summary.year[term.label]
            return WorkingLine(term, term.label.unit, term.label.scale, share.origin, share.source)
        if isinstance(term, Measured):
            unit, scale = term.channel.point.hourly_unit.text, term.scale
        elif isinstance(term, Calculated) and term is not self.source.tonnes:
            first = self.lines[term.arguments[0]]
            unit, scale = first.unit, first.scale
        else:
            unit, scale = f"t {self.source.gas}", 1.0
        return WorkingLine(term, unit, scale, term.origin, term.source)

    def _fill_constant_or_hours(self, line: WorkingLine) -> None:
        term = line.term
        if _is_constant(term):
            value = self.summary.year[term.label].value if term.label else math.nan
            line.year = checked(self._formula(line, WorkingLine.month, 0), value / line.scale)
        elif self.summary.hours:
            values = (self.summary.hours[term] / line.scale).tolist()
            sampled: dict[float, Figure | None] = {}
            for index, value in enumerate(values):
                formula = self._formula(line, WorkingLine.hour, index)
                if is_sampled(term) and math.isfinite(value):
                    if value not in sampled:
                        time = self.summary.grid.time_at(index)
                        sampled[value] = self._from_samples(line, term, time)
                    formula = sampled[value]
                line.hours.append(checked(formula, value))

    def _from_samples(self, line: WorkingLine, term: Measured, time: Instant) -> Figure | None:
        result = self._shared.lab.formula(term, time)
        scale, offset = (float(f"{k / line.scale:.15g}") for k in (term.scale, term.offset))
        return result and result * scale + offset

    def _months(self, line: WorkingLine) -> list[Figure]:
        term, values = line.term, self.summary.months[line.term] / line.scale
        formulas: dict[int, Figure | None] = {}
        for month in self.summary.grid.months:
            index = month_index(month)
            if line.hours:
                hours = range(len(line.hours))[month.hours]
                formulas[index] = self._gathered(line, WorkingLine.hour, hours)
            elif is_sampled(term):
                formulas[index] = self._from_samples(line, term, month.start)
            else:
                formulas[index] = self._formula(line, WorkingLine.month, index)
        if isinstance(term, Measured) and term.accumulates and not line.hours:
            key = (term.channel.point_id, line.unit, values.tobytes())
            if key in self._shared.amounts:
                formulas = dict(enumerate(self._shared.amounts[key]))
            else:
                return self._shared.amounts.setdefault(key, [cell(value) for value in values])
        return [checked(formulas.get(index), value) for index, value in enumerate(values.tolist())]

    def _year(self, line: WorkingLine) -> Figure:
        gathered, label = self._gathered(line, WorkingLine.month, range(12)), line.term.label
        if line.term.accumulates or label is None:
            return cell(gathered)
        return checked(gathered, self.summary.year[label].value / line.scale)

    def _gathered(self, line: WorkingLine, pick: Pick, rows: range) -> Figure:
        figures = [pick(line, row) for row in rows]
        if line.term.accumulates:
            return total(figures)
        return mean(figures, [self._weight(line.term, pick, row) for row in rows])

    def _formula(self, line: WorkingLine, pick: Pick, row: int) -> Figure | None:
        if not isinstance(line.term, Calculated):
            return None
        parts = [self.lines[argument] for argument in line.term.arguments]
        result = _traced(line.term, [part.scaled(pick(part, row)) for part in parts])
        return result and result / line.scale

    def _weight(self, term: Term, pick: Pick, row: int) -> Figure:
        """As in accounting: a factor weighs by the activity, and by the factors before it."""
        if term.accumulates:
            return number(1)
        parent = self._parents[term]
        above = self._weight(parent, pick, row)
        if not parent.linear:
            return above * pick(self.lines[parent], row) if parent.accumulates else above
        place = parent.arguments.index(term)
        arguments = [
            pick(self.lines[argument], row) if argument.accumulates or index <= place else number(1)
            for index, argument in enumerate(parent.arguments)
        ]
        result = _traced(parent, arguments)
        return above * without_constants(slope(result, arguments[place])) if result else above


def _is_constant(term: Term) -> bool:
    return not term.accumulates and all(isinstance(t, Given | Calculated) for t in term.walk())


def _traced(term: Calculated, arguments: list[Figure]) -> Figure | None:
    """None for what is more than arithmetic, such as a steam table."""
    try:
        with np.errstate(all="ignore"):
            result: object = term.function(*arguments)
    except (TypeError, ValueError):
        return None
    return result if isinstance(result, Figure) else None
