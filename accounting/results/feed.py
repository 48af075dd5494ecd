"""The hourly series of a formula's leaves."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from accounting.formulas.terms import Calculated, Given, Hourly, Measured, Term, compute
from accounting.history import History
from accounting.hourly_inputs.calibrations import note_lapses
from accounting.hourly_inputs.doubts import note_sample_doubts
from accounting.hourly_inputs.gaps import NOT_RUNNING, PLANNED, TAKEN_AS_RUNNING, complete_series
from accounting.hourly_inputs.measurement import Measurement, first_data, measure, measured_series
from accounting.hourly_inputs.mentions import note_overrides, note_records
from accounting.hourly_inputs.overrides import Overrides
from accounting.hourly_inputs.samples import LEAST_FAVOURABLE, SampleWeighting
from accounting.hourly_inputs.series import (
    DEFAULT_RULE,
    Code,
    InputSeries,
    Note,
    PointHours,
    Timeframe,
)
from accounting.hours.grid import Grid, runs
from accounting.hours.spans import Event, Flag
from monitoring_plans.keys import named_key
from monitoring_plans.messages import msg
from monitoring_plans.points import Point
from monitoring_plans.readings import Readings
from monitoring_plans.times import Instant

_UNSAMPLED = msg(
    "No sample stands for this time. Enter one, or set {missing} for the point.",
    missing=named_key(Point, "missing"),
)


class Feed:
    def __init__(self, history: History, frame: Timeframe) -> None:
        self._history = history
        self._frame = frame

    def leaves(self, root: Term) -> dict[Term, InputSeries]:
        found: dict[Term, InputSeries] = {}
        pooled: dict[Term, InputSeries] = {}
        for term in root.walk():
            if isinstance(term, Calculated) and term.pooling:
                pooled |= term.pooling(term, self)
        for term in root.walk():
            if isinstance(term, Given):
                found[term] = InputSeries(self._level(term) * self._time_counted(term))
            elif isinstance(term, Measured):
                found[term] = self._measured(term, pooled.get(term))
            elif term in pooled:
                found[term] = pooled[term]
            elif isinstance(term, Calculated) and term.per_sample:
                found[term] = InputSeries(self._paired(term))
        return found

    @property
    def frame(self) -> Timeframe:
        return self._frame

    @cached_property
    def whole_months(self) -> Timeframe:
        grid, as_of = self._frame.grid, self._frame.as_of
        end = max(grid.end, min(grid.months[-1].end, as_of))
        return replace(self._frame, grid=Grid.around(grid.months[0].start, end, grid.zone))

    def results(self, term: Measured) -> Readings:
        samples = self._samples(term)
        return replace(samples, value=samples.value * term.scale + term.offset)

    def hours(self, term: Term) -> Hourly:
        leaves = Feed(self._history, self.whole_months).leaves(term)
        return compute(term, {leaf: found.values for leaf, found in leaves.items()})[term]

    def overrides(self, term: Measured) -> Hourly:
        stated = Overrides.of(term.channel.point_id, self._history.records, self.whole_months.grid)
        return np.where(stated.hours, stated.levels(False) * term.scale + term.offset, np.nan)

    def _time_counted(self, term: Given) -> Hourly | float:
        """A fixed quantity stops in a shutdown, unless it is stated as the year's total."""
        if not term.accumulates:
            return 1.0
        is_yearly = term.per is not None and term.per.months == 12
        return self._frame.elapsed - (0 if is_yearly else self._frame.idle_share)

    def _level(self, term: Given | Measured) -> Hourly:
        """What a constant or a backup point gives for a whole hour, with nothing filled in."""
        if isinstance(term, Given):
            grid = self._frame.grid
            return term.value * (grid.share_of(term.per) if term.per else np.ones(len(grid)))
        if term.channel.point.kind == "sample":
            level = self._weighting(term, self._samples(term)).by(term.weighting).values
        else:
            measured = measure(term.channel, self._history, self._frame)
            # That an irregular amount has no row is no evidence of what another point missed.
            recorded = (measured.hours.covered > 0) | measured.overridden
            level = np.where(recorded, measured.valid_level, np.nan)
        return level * term.scale + term.offset

    def _measured(self, term: Measured, pooled: InputSeries | None) -> InputSeries:
        planned = None
        if term.substitute:
            planned = (self._level(term.substitute) - term.offset) / term.scale
        if term.channel.point.kind == "sample":
            series = self._sampled(term, planned, pooled)
        else:
            series = complete_series(
                term.channel, self._history, self._frame, term.direction, planned
            )
        if term.channel.gate:
            series = self._gated(term, series)
        adjust = term.adjust_uncalibrated
        note_lapses(series, term.channel, self._history, self._frame, term.direction, adjust)
        series.values = series.values * term.scale + term.offset
        series.notes = [
            note if note.filled is None else replace(note, filled=note.filled * term.scale)
            for note in series.notes
        ]
        return self._with_default(term, series) if term.default else series

    def _gated(self, term: Measured, series: InputSeries) -> InputSeries:
        """Time without a running signal counts against the site. A substitute is gated as well."""
        assert term.channel.gate
        gate = measure(term.channel.gate, self._history, self._frame)
        on = np.where(gate.valid, gate.level, 0.0)
        filled = sum(note.filled for note in series.notes if note.filled is not None)
        flowed = (series.values - filled) * gate.valid
        if gate.overridden.any():
            whole = measure(term.channel.ungated, self._history, self._frame)
            flowed = np.where(
                gate.overridden, whole.level * whole.have * ~whole.overridden * on, flowed
            )
        gated = InputSeries(flowed)
        for note in series.notes:
            if note.filled is not None:
                # A backup meter's readings have been gated one by one already.
                is_backup = note.rule == PLANNED.name and isinstance(term.substitute, Measured)
                counted = np.where(gate.overridden, on, gate.valid) if is_backup else on
                gated.values = gated.values + note.filled * counted
                note = replace(note, filled=note.filled * counted)
            gated.notes.append(note)
        due = self._frame.elapsed - self._frame.idle_share * ~gate.valid
        signal, rule, assumed = term.channel.gate.point_id, NOT_RUNNING, np.zeros(len(on))
        if term.direction > 0:
            rule, assumed = TAKEN_AS_RUNNING, self._without_signal(term, gate)
            gated.values = gated.values + assumed
        never = np.zeros(len(on), dtype=bool)
        gated.capture = series.capture | {signal: PointHours(due, gate.have, never)}
        unexplained = ~gate.valid & (self._frame.idle_share < self._frame.elapsed)
        assumed = np.nan_to_num(assumed) * unexplained
        gated.note(rule.code, signal, unexplained, rule.message, assumed, rule=rule.name)
        on_record = measured_series(term.channel.gate, self._history, gate).notes
        gated.notes += (replace(note, filled=None) for note in on_record)
        return gated

    def _without_signal(self, term: Measured, gate: Measurement) -> Hourly:
        """What flowed, in the point's unit, while nothing said whether the gate was on."""
        known = np.minimum(gate.hours.covered / self._frame.elapsed, 1) * gate.valid
        unknown = np.where(gate.overridden, 0.0, np.round(1 - known, 9))
        if not unknown.any():
            return unknown
        backup = term.substitute
        if isinstance(backup, Measured):
            backup = replace(backup, channel=backup.channel.ungated)
        whole = self._measured(replace(term, channel=term.channel.ungated, substitute=backup), None)
        return np.where(unknown > 0, whole.values / term.scale * unknown, 0.0)

    def _with_default(self, term: Measured, series: InputSeries) -> InputSeries:
        assert term.default
        channel, sampled = term.channel, term.channel.point.kind == "sample"
        absent = np.isnan(series.values)
        if absent.any() and (sampled or first_data(channel, self._history) is None):
            leaves = {leaf: found.values for leaf, found in self.leaves(term.default).items()}
            series.values = np.where(
                absent, compute(term.default, leaves)[term.default], series.values
            )
            series.notes = [n for n in series.notes if n.code not in (Code.NO_DATA, Code.UNCOVERED)]
            message = msg(
                "No measurement: the default was used ({citation}).", citation=term.default.source
            )
            series.notes.append(
                Note(
                    Code.SAMPLE_MISSING,
                    channel.point_id,
                    absent,
                    message,
                    series.values,
                    rule=DEFAULT_RULE,
                )
            )
            series.defaulted = absent
        return series

    def _known_samples(self, term: Measured) -> Readings:
        samples = self._history.readings(term.channel.point_id)
        valued = samples.good & ~term.channel.point.is_no_value(samples.value)
        return samples[valued & (samples.time <= self._frame.as_of)]

    def _samples(self, term: Measured) -> Readings:
        samples = self._known_samples(term)
        samples = samples[term.channel.usable(samples, self._history.records)]
        return replace(samples, value=samples.value * term.channel.point.multiplier)

    def _weighting(self, term: Measured, samples: Readings) -> SampleWeighting:
        channel = term.channel
        return SampleWeighting(
            channel.point_id, channel.point, samples, self._frame, term.direction
        )

    def _sampled(
        self, term: Measured, planned: Hourly | None, pooled: InputSeries | None
    ) -> InputSeries:
        point_id, grid, samples = term.channel.point_id, self._frame.grid, self._samples(term)
        weighting = self._weighting(term, samples)
        if pooled:
            series = replace(pooled, values=(pooled.values - term.offset) / term.scale)
        else:
            series = weighting.by(term.weighting)
        if term.channel.point.missing == "interpolate" and len(samples):
            planned = np.interp(grid.starts, samples.time, samples.value)
        if planned is not None:
            guessed = [note.hours for note in series.notes if note.code is Code.SAMPLE_MISSING]
            taken = np.logical_or.reduce([np.isnan(series.values), *guessed]) & ~np.isnan(planned)
            series.values = np.where(taken, planned, series.values)
            series.notes = [replace(note, hours=note.hours & ~taken) for note in series.notes]
            message = msg("No sample: the substitute that the plan names was used.")
            series.note(Code.SAMPLE_MISSING, point_id, taken, message, series.values, rule="plan")
        overrides = Overrides.of(point_id, self._history.records, grid)
        if (taken := overrides.hours).any():
            series.values = np.where(taken, overrides.levels(False), series.values)
            series.notes = [replace(note, hours=note.hours & ~taken) for note in series.notes]
            note_overrides(series, point_id, overrides)
        records = self._history.records
        note_sample_doubts(
            series, term.channel, records, weighting, term.weighting, term.is_unusual
        )
        code = Code.UNCOVERED if len(samples) else Code.NO_DATA
        if not pooled:
            series.note(code, point_id, np.isnan(series.values), _UNSAMPLED)
        known = self._known_samples(term)
        accounted_for = term.channel.in_range(known) | term.channel.excluded(
            known, self._history.records
        )
        strays = Event.at(Flag.OUT_OF_RANGE, known.time[~accounted_for])
        message = msg("A sample outside the plausible range was set aside.")
        series.note(Code.OUT_OF_RANGE, point_id, strays.touched(grid), message)
        stands_for = partial(self._resting_on, term, known)
        note_records(series, point_id, self._history.records, grid, stands_for)
        awaited, lacking = np.zeros((2, len(grid)), dtype=bool)
        for note in series.notes:
            awaited |= note.hours & (note.code is Code.NOT_YET_DUE)
            lacking |= note.hours & (note.code in (Code.SAMPLE_MISSING, Code.OVERRIDDEN, code))
        due = (self._frame.elapsed - self._frame.idle_share) * ~awaited
        series.capture[point_id] = PointHours(due, due * ~lacking, awaited)
        return series

    def _resting_on(
        self, term: Measured, known: Readings, first: Instant, last: Instant
    ) -> Iterator[slice]:
        """The hours whose value the samples of these times enter, or would if they counted."""
        time = np.union1d(known.time, [first, last])
        chosen = Readings.of(time, (time >= first) & (time <= last))
        weighting = self._weighting(term, chosen)
        series = weighting.by(term.weighting)
        borrowed = (note.hours for note in series.notes if note.rule == LEAST_FAVOURABLE)
        return runs((series.values > 0) & ~next(borrowed, weighting.no_hours()))

    def _paired(self, term: Calculated) -> Hourly:
        """The weighted results of single samples, wherever each sample has all its partners."""
        lead, unsettled = term.arguments[0], np.full(len(self._frame.grid), np.nan)
        if not isinstance(lead, Measured) or lead.channel.point.kind != "sample" or lead.substitute:
            return unsettled
        samples = self._samples(lead)
        results = term.function(*(self._at(part, samples) for part in term.arguments))
        paired = np.isfinite(results)
        weighed = self._weighting(lead, replace(samples, value=np.where(paired, results, 0.0)))
        # Weighing the flags towards their least tells whether every sample in use was paired.
        flags = replace(weighed, samples=replace(samples, value=paired * 1.0), direction=-1)
        settled = flags.by(lead.weighting).values > 1 - 1e-12
        for part in term.arguments:
            if isinstance(part, Measured):
                point_id, records = part.channel.point_id, self._history.records
                settled &= ~Overrides.of(point_id, records, self._frame.grid).hours
        return np.where(settled, weighed.by(lead.weighting).values, np.nan)

    def _at(self, term: Term, partners: Readings) -> Hourly:
        """A term's value at the times of other samples; NaN where it was not sampled then."""
        if isinstance(term, Given):
            return np.full(len(partners), term.value)
        values = {}
        if isinstance(term, Measured) and term.channel.point.kind == "sample":
            own = self._samples(term)
            values = dict(zip(own.time.tolist(), own.value * term.scale + term.offset, strict=True))
        return np.array([values.get(time, np.nan) for time in partners.time.tolist()], dtype=float)
