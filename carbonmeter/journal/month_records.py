"""A year's months by today's records, and how they differ from figures that were recorded."""

from collections import deque
from collections.abc import Callable, Collection, Iterator, Sequence
from datetime import datetime
from functools import cached_property, partial
from math import fsum, isclose
from typing import Literal, Self

import numpy as np

from accounting.engine import Calculation, make_statement
from accounting.history import History
from accounting.hours.channel import Channel, Hours
from accounting.hours.grid import Grid, Month
from accounting.plans.analysis_terms import activities_of
from accounting.plans.binding import BoundPlan, BoundSource
from accounting.records import Records
from accounting.results.outputs import product_outputs
from accounting.statement import JsonModel, Period, Statement
from carbonmeter.journal.month_figures import MonthFigures, OutputFigure, SourceFigure
from monitoring_plans.readings import Floats, Readings
from monitoring_plans.times import Instant, to_datetime, to_instant

SMALLEST_DIFFERENCE_TCO2E = 0.005
"""Half of the last digit that reports show."""
MEMBER = "member/"
TRANSFERS = "group/transfers"
"""A group's members and transfers stand among its sources, under ids that no source can have."""


class FigureDifference(JsonModel):
    kind: Literal["source", "output"]
    id: str
    name: str
    unit: str
    before: float | None
    after: float | None
    by_later_samples: bool = False
    """Only samples of later months moved it, as through a yearly mean. It needs no approval."""


class YearRecords:
    """Tonnes are the months of the year's statement, so they add up to the annual report's."""

    def __init__(
        self,
        bound_plans: Sequence[BoundPlan],
        history: History,
        year: int,
        as_of: Instant,
        statement: Statement | None = None,
        calculate: Callable[[Period, Instant], Statement] | None = None,
    ) -> None:
        """`statement` is the year's, if it is at hand. A group's are made by `calculate`."""
        self.bound_plans, self.history, self.year, self.as_of = bound_plans, history, year, as_of
        self.zone = bound_plans[-1].plan.timezone
        self._grid = Grid(*Period.year(year).bounds(self.zone), self.zone)
        self._given = statement
        self._calculate = calculate or partial(make_statement, bound_plans, history)
        self._month_statements: dict[str, Statement] = {}
        self.months = {month.label: month for month in self._grid.months}

    @cached_property
    def statement(self) -> Statement:
        return self._given or self._calculate(Period.year(self.year), self.as_of)

    def bound_at(self, instant: Instant) -> BoundPlan:
        begun = sum(bound.plan.effective <= instant for bound in self.bound_plans[1:])
        return self.bound_plans[begun]

    def month_statement(self, label: str) -> Statement:
        if label not in self._month_statements:
            period = self._period(self.months[label])
            self._month_statements[label] = self._calculate(period, self.as_of)
        return self._month_statements[label]

    def figures(self, label: str) -> MonthFigures:
        month, alone, tonnes = self.months[label], self.month_statement(label), self._tonnes(label)
        sources = {}
        for key, own in alone.sources.items():
            labels = (term.label for term in activities_of(self._source(key, month).tonnes))
            activity = next((own.inputs.get(one.name) for one in labels if one), None)
            sources[key] = SourceFigure(
                name=self._name(key),
                tco2e=tonnes.get(key),
                complete=own.complete,
                activity=activity.value if activity else None,
                unit=activity.unit if activity else "",
                without_later_samples=self._without_later_samples(key, month, self.as_of),
            )
        for site, member in (alone.members or {}).items():
            tco2e = tonnes.get(MEMBER + site)
            sources[MEMBER + site] = SourceFigure(
                name=member.name, tco2e=tco2e, complete=member.complete
            )
        if TRANSFERS in tonnes:
            sources[TRANSFERS] = SourceFigure(name=TRANSFERS, tco2e=tonnes[TRANSFERS])
        return MonthFigures(
            as_of=to_datetime(self.as_of, self.zone),
            total_tco2e=fsum(tonnes.values()),
            complete=alone.complete,
            provisional=alone.provisional,
            sources=sources,
            outputs=self._outputs_of(month),
        )

    def differences(self, label: str, recorded: MonthFigures) -> list[FigureDifference]:
        month = self.months[label]
        return [*self._of_sources(month, recorded), *self._of_outputs(month, recorded)]

    def has_changed(self, label: str, recorded: MonthFigures) -> bool:
        """Whether the month differs by more than later samples explain."""
        return any(not own.by_later_samples for own in self.differences(label, recorded))

    def _of_sources(self, month: Month, recorded: MonthFigures) -> Iterator[FigureDifference]:
        tonnes = self._tonnes(month.label)
        # An estimate changes when it falls due, and that is not the doing of later samples.
        as_of = self.as_of if recorded.provisional else to_instant(recorded.as_of)
        for key in dict.fromkeys([*recorded.sources, *tonnes]):
            old, after = recorded.sources.get(key), tonnes.get(key)
            if _same_tonnes(old.tco2e if old else None, after):
                continue
            explained = False
            if old and old.without_later_samples is not None and after is not None:
                again = self._without_later_samples(key, month, as_of)
                explained = _same_tonnes(old.without_later_samples, again) and any(
                    (self.history.readings(point).time >= month.end).any()
                    for point in self._sample_points(key)
                )
            yield FigureDifference(
                kind="source",
                id=key,
                name=old.name if old else self._name(key),
                unit="tCO2e",
                before=old.tco2e if old else None,
                after=after,
                by_later_samples=explained,
            )

    def _of_outputs(self, month: Month, recorded: MonthFigures) -> Iterator[FigureDifference]:
        for key, new in self._outputs_of(month).items():
            old = recorded.outputs.get(key)
            if old and not isclose(old.value or 0, new.value or 0, rel_tol=1e-9, abs_tol=1e-9):
                yield FigureDifference(
                    kind="output",
                    id=key,
                    name=new.name,
                    unit=new.unit,
                    before=old.value,
                    after=new.value,
                )

    def _tonnes(self, label: str) -> dict[str, float]:
        year = self.statement
        parts = {key: own.months for key, own in year.sources.items()}
        parts |= {MEMBER + site: own.months for site, own in (year.members or {}).items()}
        found = {key: months[label] for key, months in parts.items() if label in months}
        if year.transfers and year.months and label in year.months:
            found[TRANSFERS] = year.months[label] - fsum(found.values())
        return found

    @cached_property
    def _outputs(self) -> tuple[BoundPlan, dict[str, Floats]]:
        # December's version, whatever today is, so that the products do not change with time.
        bound = self.bound_at(self._grid.end - 1)
        terms = (term for unit in bound.generating_units.values() for term in unit.measured)
        filed = [term.channel.point_id for term in terms if term.channel.point.accumulates]
        return bound, product_outputs(
            self.bound_plans, bound, self.history, self._grid, self.as_of, filed
        )

    def _outputs_of(self, month: Month) -> dict[str, OutputFigure]:
        bound, outputs = self._outputs
        found = {}
        for key, hours in outputs.items():
            point, own = bound.plan.points[key], hours[month.hours]
            found[key] = OutputFigure(
                name=point.name or point.column or key,
                value=float(np.nansum(own)) if np.isfinite(own).any() else None,
                unit=str(point.hourly_unit),
            )
        return found

    def _without_later_samples(self, key: str, month: Month, as_of: Instant) -> float | None:
        if not (points := self._sample_points(key)):
            return None
        history = _SamplesUntil(self.history, points, month.end)
        period = self._period(month)
        calculation = Calculation(self.bound_plans, history, period, as_of, key, checked=False)
        deque(calculation.results, maxlen=0)
        totals = calculation.totals.get(key)
        return totals.tco2e if totals and totals.complete else None

    def _sample_points(self, key: str) -> set[str]:
        sources = (bound.sources[key] for bound in self.bound_plans if key in bound.sources)
        channels = (term.channel for source in sources for term in source.measured)
        return {channel.point_id for channel in channels if channel.point.kind == "sample"}

    def _source(self, key: str, month: Month) -> BoundSource:
        versions = (self.bound_at(month.end - 1), *self.bound_plans[::-1])
        return next(bound.sources[key] for bound in versions if key in bound.sources)

    def _name(self, key: str) -> str:
        if key.startswith(MEMBER):
            return (self.statement.members or {})[key.removeprefix(MEMBER)].name
        defined = (bound.plan.sources.get(key) for bound in self.bound_plans[::-1])
        return next((source.name for source in defined if source and source.name), key)

    def _period(self, month: Month) -> Period:
        return Period(to_datetime(month.start, self.zone), to_datetime(month.end, self.zone))


def first_day(label: str) -> datetime:
    return datetime(int(label[:4]), int(label[5:]), 1)


def _same_tonnes(one: float | None, other: float | None) -> bool:
    return abs((one or 0) - (other or 0)) < SMALLEST_DIFFERENCE_TCO2E


class _SamplesUntil(History):
    """The same past, without some points' samples from an instant on."""

    def __init__(self, history: History, points: Collection[str], end: Instant) -> None:
        super().__init__({}, history.records, history.rules)
        self._history, self._points, self._end = history, points, end

    def with_records(self, records: Records, point_id: str) -> Self:
        other = super().with_records(records, point_id)
        other._history = self._history.with_records(records, point_id)
        return other

    def readings(self, point_id: str) -> Readings:
        found = self._history.readings(point_id)
        return found[found.time < self._end] if point_id in self._points else found

    def around(self, channel: Channel, start: Instant, end: Instant, neighbours: int) -> Readings:
        return self._history.around(channel, start, end, neighbours)

    def first_reading(self, point_id: str) -> Instant | None:
        if point_id in self._points:
            return super().first_reading(point_id)
        return self._history.first_reading(point_id)

    def hours(self, channel: Channel, grid: Grid) -> Hours:
        return self._history.hours(channel, grid)
