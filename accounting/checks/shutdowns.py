"""Declared shutdowns: what each excuses, and whether the site went on all the same."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import fsum

import numpy as np

from accounting.checks.estimates import UsualRate, mean_outside_shutdowns, surroundings
from accounting.formulas.terms import NEGLIGIBLE, Measured
from accounting.history import History
from accounting.hourly_inputs.measurement import Measurement, measure
from accounting.hourly_inputs.series import Code, Note, Timeframe
from accounting.hours.channel import Channel
from accounting.hours.grid import Grid
from accounting.hours.spans import Flag
from accounting.plans.binding import BoundPlan
from accounting.plans.versions import effective_periods
from accounting.results.evaluation import finding
from accounting.statement import Finding
from monitoring_plans.errors import MOST_NAMES_LISTED
from monitoring_plans.messages import Message, Named, Verbatim, first_few, listed, msg, sentences
from monitoring_plans.readings import Floats, Mask
from monitoring_plans.times import Instant

ACTIVE_SHARE_OF_USUAL = 0.5
_FEWEST_JUDGED_HOURS = 24


@dataclass(frozen=True)
class _Declared:
    start: Instant
    end: Instant
    reason: str
    sources: tuple[str, ...]
    """Empty for the whole site."""


class ShutdownCheck:
    """Checks one shutdown's part of a period. The sources and products are added one by one."""

    def __init__(self, declared: _Declared, period: Timeframe, history: History) -> None:
        self._declared, self._history = declared, history
        self._start = max(declared.start, period.grid.start)
        self._end = min(declared.end, period.grid.end, period.as_of)
        self._grid = Grid.around(self._start, self._end, period.grid.zone)
        self._frame = replace(period, grid=self._grid)
        self._share = self._grid.share(self._start, self._end)
        self._usual_tco2e: list[float] = []
        self._excused: dict[str, Mask] = {}
        self._excused_tco2e: dict[str, float] = {}
        self._paces: dict[Named, Floats] = {}
        """By source or product: each hour as a share of the usual; NaN if it is not judged."""
        self._outputs: dict[str, float] = {}
        self._products: dict[str, tuple[Named, str]] = {}
        self._covered: dict[str, Named] = {}

    def add_source(self, bound: BoundPlan, usual: UsualRate) -> None:
        evaluation, covered = usual.evaluation, self._declared.sources
        source, frame = evaluation.source, evaluation.frame
        here, there = self._overlap(frame.grid)
        if (covered and source.id not in covered) or here.start >= here.stop:
            return
        named = self._covered[source.id] = bound.plan.named_source(source.id)
        rate, activities = usual.tco2e_per_hour, 0
        judged, excused = self._share[here] == 1, np.zeros(here.stop - here.start)
        for term, series in evaluation.leaves.items():
            if isinstance(term, Measured) and term.accumulates:
                activities += 1
                capture = series.capture[term.channel.point_id]
                lacking = np.minimum((frame.elapsed - capture.due)[there], self._share[here])
                excused = np.maximum(excused, lacking)
                judged &= (capture.captured[there] == 1) & self._inside(term.channel)[here]
                for note in series.notes:
                    if note.code is Code.COUNTER_OUTAGE:
                        judged &= ~note.hours[there]
        if (excused > NEGLIGIBLE).any():
            hours = self._excused.setdefault(source.id, np.zeros(len(self._grid), dtype=bool))
            hours[here] = excused > NEGLIGIBLE
            if rate is not None:
                earlier = self._excused_tco2e.get(source.id, 0.0)
                self._excused_tco2e[source.id] = earlier + rate * float(excused.sum())
        if rate is not None:
            self._usual_tco2e.append(rate * float(self._share[here].sum()))
        if rate and activities:
            self._keep_pace(named, here, np.where(judged, evaluation.tco2e[there] / rate, np.nan))

    def add_products(self, bound: BoundPlan, frame: Timeframe) -> None:
        """`frame` has the hours that this version of the plan governs."""
        here, there = self._overlap(frame.grid)
        if here.start >= here.stop:
            return
        frame = replace(frame, idle=((self._declared.start, self._declared.end),))
        for name in bound.plan.products:
            channel, named = bound.plain_channel(name), bound.plan.named_point(name)
            self._products[name] = named, channel.point.hourly_unit.text
            made = measure(channel, self._history, frame)
            spread = made.hours.flags & Flag.OUTAGE.value != 0
            judged = (made.valid & ~spread)[there] & self._inside(channel)[here]
            judged &= self._share[here] > 0
            if judged.any():
                amount = float((made.level[there] * self._share[here])[judged].sum())
                self._outputs[name] = self._outputs.get(name, 0.0) + amount
                if not self._declared.sources and (rate := self._usual_output(channel, made)):
                    self._keep_pace(named, here, np.where(judged, made.level[there] / rate, np.nan))

    def findings(self) -> Iterator[Finding]:
        declared = self._declared
        tco2e = fsum(self._usual_tco2e) if self._usual_tco2e else None
        reason, covered = Verbatim(declared.reason), declared.sources
        what = msg("The site was declared shut down ({reason}).", reason=reason)
        if covered:
            names = first_few(
                (self._covered.get(name, Named(name, None)) for name in covered), MOST_NAMES_LISTED
            )
            what = msg("A shutdown is declared for {names} ({reason}).", names=names, reason=reason)
        usual = msg("No usual rate is known for this time.")
        if tco2e is not None:
            usual = msg("At the usual rate this time would have {tonnes:,.2f} tCO2e.", tonnes=tco2e)
        note = Note(Code.SHUTDOWN, None, self._share > 0, sentences(what, usual, self._output()))
        source = covered[0] if len(covered) == 1 else None
        yield finding(self._frame, self._start, self._end, note, source, tco2e)
        yield from self._contradictions()

    def _contradictions(self) -> Iterator[Finding]:
        going_on: dict[bytes, list[Named]] = {}
        for source, hours in self._excused.items():
            # Most sources of a large site lack the very same hours.
            if (key := hours.tobytes()) not in going_on:
                going_on[key] = [n for n, pace in self._paces.items() if _goes_on(pace[hours])]
            if going_on[key]:
                message = msg(
                    "The shutdown ({reason}) excuses this source's missing data, while {names} "
                    "went on at over half the usual rate. Supply the data, or correct the "
                    "shutdown's dates or sources.",
                    reason=Verbatim(self._declared.reason),
                    names=first_few(going_on[key], MOST_NAMES_LISTED),
                )
                first, last = np.flatnonzero(hours)[[0, -1]].tolist()
                start = max(self._grid.time_at(first), self._start)
                end = min(self._grid.time_at(last + 1), self._end)
                note = Note(Code.ACTIVE_IN_SHUTDOWN, None, hours, message)
                tco2e = self._excused_tco2e.get(source)
                yield finding(self._frame, start, end, note, source, tco2e)

    def _output(self) -> Message | None:
        if not self._outputs:
            return msg("No reading of output lies wholly inside it.") if self._products else None
        amounts = (
            msg("{product} {amount:,.10g} {unit}", product=named, amount=round(made, 3), unit=unit)
            for name, (named, unit) in self._products.items()
            if (made := self._outputs.get(name)) is not None
        )
        return msg("Output recorded inside it: {amounts}.", amounts=listed(amounts))

    def _overlap(self, grid: Grid) -> tuple[slice, slice]:
        """The hours that it shares with a grid, as a part of its own and of the other."""
        own = self._grid
        return own.between(grid.start, grid.end), grid.between(own.start, own.end)

    def _inside(self, channel: Channel) -> Mask:
        """Its hours but those of a ledger's entries that reach beyond it, which are only spread."""
        start, end = self._declared.start, self._declared.end
        if channel.point.by_hand:
            readings = self._history.readings(channel.point_id)
            spans = channel.spans(readings, self._history.records)[0]
            start, end = (
                int(spans.end[spans.start < start].max(initial=start)),
                int(spans.start[spans.end > end].min(initial=end)),
            )
        return np.asarray(self._grid.share(start, end) == 1)

    def _keep_pace(self, named: Named, hours: slice, pace: Floats) -> None:
        if named in self._paces or (pace > 0).any():
            self._paces.setdefault(named, np.full(len(self._grid), np.nan))[hours] = pace

    def _usual_output(self, channel: Channel, made: Measurement) -> float | None:
        rate = mean_outside_shutdowns(made.level, made.valid, made.frame)
        if rate is None:
            made = measure(channel, self._history, surroundings(made.frame))
            rate = mean_outside_shutdowns(made.level, made.valid, made.frame)
        return rate


def shutdown_checks(
    bound_plans: Sequence[BoundPlan], history: History, period: Timeframe
) -> list[ShutdownCheck]:
    """For each shutdown that has had time in the period, however many versions declare it."""
    found: dict[tuple[Instant, frozenset[str]], _Declared] = {}
    for bound, _, superseded in effective_periods(bound_plans):
        for shutdown in bound.plan.shutdowns:
            start, until = map(bound.plan.instant, (shutdown.start, shutdown.until))
            key = start, frozenset(shutdown.sources)
            end = max(min(until, superseded), found[key].end if key in found else start)
            found[key] = _Declared(start, end, shutdown.reason, tuple(shutdown.sources))
    first, last = period.grid.start, min(period.grid.end, period.as_of)
    within = (own for own in found.values() if max(own.start, first) < min(own.end, last))
    return [ShutdownCheck(declared, period, history) for declared in within]


def _goes_on(pace: Floats) -> bool:
    """A meter that runs on for a few hours, and is then switched off, proves nothing."""
    judged = pace[np.isfinite(pace)]
    enough = len(judged) >= min(_FEWEST_JUDGED_HOURS, len(pace) / 2)
    return bool(enough and judged.mean() > ACTIVE_SHARE_OF_USUAL)
