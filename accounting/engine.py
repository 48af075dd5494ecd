"""The one calculation: every source hour by hour, and a period as their sum."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from math import fsum

from accounting.checks.balance import excess_deductions
from accounting.checks.burned_gas import burned_gas
from accounting.checks.double_counting import counted_twice, earlier_twins
from accounting.checks.estimates import UsualRate, with_estimates
from accounting.checks.factors import doubtful_factors
from accounting.checks.old_records import old_records
from accounting.checks.reconciliation import (
    Intensities,
    cross_checks,
    intensities_of,
    outside_dates,
)
from accounting.checks.shutdowns import shutdown_checks
from accounting.history import History
from accounting.hourly_inputs.series import Timeframe
from accounting.hours.grid import Grid
from accounting.plans.accounting_units import points_of_unit
from accounting.plans.binding import BoundPlan
from accounting.plans.versions import (
    effective_periods,
    multipliers_set,
    planned_confirmations,
    shutdowns_of,
)
from accounting.records import Records
from accounting.results.doubt_findings import RaisedDoubt, YearWeights, blocks, raised_doubts
from accounting.results.evaluation import Evaluation
from accounting.results.result import Result
from accounting.results.totals import SourceTotals, by_accounting_unit, captures, shares_by_basis
from accounting.statement import Finding, Period, Statement, by_stake
from monitoring_plans.times import HOUR, Instant, to_datetime


def make_statement(
    bound_plans: Sequence[BoundPlan], history: History, period: Period, as_of: Instant
) -> Statement:
    """The statement alone. `bound_plans` are the plan's versions in order."""
    return Calculation(bound_plans, history, period, as_of).statement()


class Calculation:
    """One pass over a period. Results come one at a time, so memory does not follow the site.

    Go through `results` for the hours, and then ask for the `statement`, which is their sum.
    `source` limits it to one source, which has the figures and completeness that it has among all.
    `accounting_unit` limits it in the same way to that unit's sources, and the findings to its own.
    Unless `checked`, it has the same figures and completeness, and of the findings only the doubts.
    `known` has a calendar year's tCO2e of sources that are left out, and still weigh its doubts.
    """

    def __init__(
        self,
        bound_plans: Sequence[BoundPlan],
        history: History,
        period: Period,
        as_of: Instant,
        source: str | None = None,
        checked: bool = True,
        accounting_unit: str | None = None,
        known: Mapping[str, float] | None = None,
    ) -> None:
        self._checked, self._unit, self._known = checked, accounting_unit, known or {}
        self._site, self._source, self._as_of = (bound_plans, history), source, as_of
        self._bound_plans = bound_plans
        self._history = _with_planned_confirmations(history, bound_plans)
        self._doubts: list[RaisedDoubt] = []
        self._weights: dict[tuple[int, str | None], YearWeights] = {}
        self._zone = bound_plans[-1].plan.timezone
        self._start, self._end = period.bounds(self._zone)
        whole = Timeframe(Grid(self._start, self._end, self._zone), as_of)
        self._shutdowns = shutdown_checks(bound_plans, self._history, whole) if checked else []
        self._versions: list[str] = []
        self._findings: list[Finding] = []
        self._bills_differing: dict[object, Finding] = {}
        self.totals: dict[str, SourceTotals] = {}
        """By source: the sums of the results so far."""
        self.results: Iterator[Result] = self._every_result()

    @property
    def history(self) -> History:
        """With the confirmations in the plan among its records."""
        return self._history

    def statement(self) -> Statement:
        """Whatever results have not been asked for are calculated first."""
        deque(self.results, maxlen=0)
        doubts = list(self._settled_doubts())
        latest, totals = self._bound_plans[-1], self.totals.values()
        sources = {name: own.statement(latest) for name, own in self.totals.items()}
        findings = [*self._findings, *self._bills_differing.values(), *self._about_the_total()]
        findings += doubts
        findings += (found for shutdown in self._shutdowns for found in shutdown.findings())
        if self._unit is not None:
            points = {None, *points_of_unit(self._bound_plans, self._unit)}
            findings = [f for f in findings if f.source in (None, *sources) and f.point in points]
        return Statement(
            site=latest.plan.site,
            standard=latest.standard.name,
            edition=latest.standard.edition,
            plan_versions=self._versions,
            start=to_datetime(self._start, self._zone),
            end=to_datetime(self._end, self._zone),
            as_of=to_datetime(self._as_of, self._zone),
            complete=all(own.complete for own in sources.values()),
            provisional=any(own.provisional for own in totals),
            total_tco2e=fsum(own.tco2e for own in totals),
            direct_tco2e=fsum(own.tco2e for own in totals if own.source.method.direct),
            categories={
                category: fsum(t.tco2e for t in totals if sources[t.source.id].category == category)
                for category in latest.standard.categories
            },
            accounting_units=by_accounting_unit(totals),
            sources=sources,
            shares=shares_by_basis(totals),
            points=captures(totals),
            findings=by_stake(findings),
        )

    def _every_result(self) -> Iterator[Result]:
        for bound, first, last in effective_periods(self._bound_plans):
            first, last = max(first, self._start), min(last, self._end)
            if first < last:
                self._versions.append(bound.plan.version)
                yield from self._under_version(bound, first, min(last, self._as_of))

    def _under_version(self, bound: BoundPlan, first: Instant, last: Instant) -> Iterator[Result]:
        multipliers = multipliers_set(self._bound_plans, bound)
        twins = earlier_twins(bound) if self._checked else {}
        intensities: Intensities = {}
        for source in (s for s in bound.sources.values() if self._source in (None, s.id)):
            if self._unit not in (None, source.accounting_unit) or source.id in self._known:
                continue
            totals = self.totals.setdefault(source.id, SourceTotals(source))
            totals.source = source
            grid = Grid.around(max(first, source.start), min(last, source.until), self._zone)
            if len(grid):
                idle = shutdowns_of(self._bound_plans, source.id)
                frame = Timeframe(grid, self._as_of, idle, multipliers)
                evaluation = Evaluation.of(source, self._history, frame)
                result = Result(evaluation)
                totals.add(result)
                self._doubts += raised_doubts(evaluation)
                if not self._checked:
                    yield result
                    continue
                usual = UsualRate(evaluation, self._history)
                self._findings += with_estimates(evaluation.findings(), usual)
                self._findings += doubtful_factors(evaluation)
                self._findings += burned_gas(evaluation, bound, self._history)
                self._findings += counted_twice(evaluation, bound, twins.get(source.id, []))
                self._findings += old_records(evaluation, self._history, self._bound_plans)
                for shutdown in self._shutdowns:
                    shutdown.add_source(bound, usual)
                intensities |= intensities_of(evaluation)
                yield result
        frame = Timeframe(Grid.around(first, last, self._zone), self._as_of, (), multipliers)
        for shutdown in self._shutdowns:
            shutdown.add_products(bound, frame)
        if self._source is not None or not self._checked:
            return
        self._findings += outside_dates(bound, self._history, frame, intensities)
        for found in cross_checks(bound, self._history, frame, intensities):
            # A bill that straddles two versions is seen under both.
            self._bills_differing.setdefault((found.point, found.start, found.message), found)

    def _settled_doubts(self) -> Iterator[Finding]:
        for raised in self._doubts:
            blocking = self._history.rules.doubts_block and blocks(raised, self._weights_of)
            self.totals[raised.source].doubted |= blocking
            yield from raised.settled(blocking)

    def _weights_of(self, year: int, source: str | None) -> YearWeights:
        """Another pass is made only where this one is not of that year, or of too few sources."""
        period = Period.year(year)
        is_own = period.bounds(self._zone) == (self._start, self._end) and self._unit is None
        if is_own and self._source is None:
            source = None
        if (year, source) not in self._weights:
            whole = self
            if not is_own or source != self._source:
                whole = Calculation(*self._site, period, self._as_of, source)
                deque(whole.results, maxlen=0)
            tonnes = {**whole._known, **{name: own.tco2e for name, own in whole.totals.items()}}
            self._weights[year, source] = YearWeights.of(whole._doubts, tonnes)
        return self._weights[year, source]

    def _about_the_total(self) -> Iterator[Finding]:
        for code, message, excess in excess_deductions(self.totals.values()):
            yield Finding(
                code=code.value,
                rule=code.value,
                start=to_datetime(self._start, self._zone),
                end=to_datetime(self._end, self._zone),
                hours=(self._end - self._start) / HOUR,
                estimated_tco2e=excess,
                message=str(message),
                wording=message,
            )


def _with_planned_confirmations(history: History, bound_plans: Sequence[BoundPlan]) -> History:
    if not (planned := planned_confirmations(bound_plans)):
        return history
    records = Records([*planned, *history.records.all], history.records.first_release_entries)
    return history.with_records(records, planned[0].point)
