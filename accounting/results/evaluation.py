"""A source's formula worked out hour by hour, with the notes and findings on its hours."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from accounting.formulas.inputs import describe_limits
from accounting.formulas.terms import (
    NEGLIGIBLE,
    UNLIMITED,
    Calculated,
    Hourly,
    Measured,
    Term,
    compute,
)
from accounting.history import History
from accounting.hourly_inputs.series import LEAVES_INCOMPLETE, Code, InputSeries, Note, Timeframe
from accounting.plans.binding import BoundSource
from accounting.results.feed import Feed
from accounting.statement import Finding
from monitoring_plans.messages import msg
from monitoring_plans.readings import Mask
from monitoring_plans.times import HOUR, Instant, to_datetime


@dataclass(frozen=True)
class Evaluation:
    source: BoundSource
    frame: Timeframe
    leaves: dict[Term, InputSeries]

    @classmethod
    def of(cls, source: BoundSource, history: History, frame: Timeframe) -> "Evaluation":
        return cls(source, frame, Feed(history, frame).leaves(source.tonnes))

    @cached_property
    def leaf_values(self) -> dict[Term, Hourly]:
        return {term: series.values for term, series in self.leaves.items()}

    @cached_property
    def values(self) -> dict[Term, Hourly]:
        return compute(self.source.tonnes, self.leaf_values)

    @cached_property
    def tco2e(self) -> Hourly:
        """Signed; NaN for an hour that is left out."""
        return self.values[self.source.tonnes] * self.source.tco2e_per_tonne

    @cached_property
    def active(self) -> Mask:
        """The hours with activity, which are the only ones in which a factor matters."""
        amounts = [v for term, v in self.leaf_values.items() if term.accumulates]
        return np.asarray(np.nan_to_num(amounts).any(axis=0))

    @cached_property
    def notes(self) -> list[tuple[Term, Note, Mask]]:
        """Each note that bears on the result, with its term and the hours in which it does."""
        found = [(term, note) for term, series in self.leaves.items() for note in series.notes]
        found += ((term, note) for term in self.values for note in self._remarks(term))
        bearing = (
            (term, note, note.hours if term.accumulates else note.hours & self.active)
            for term, note in found
        )
        return [entry for entry in bearing if entry[2].any()]

    def findings(self) -> Iterator[Finding]:
        """Without the doubts, which are weighed against the whole year."""
        for term, note, bearing in self.notes:
            if note.proposal:
                first, last = np.flatnonzero(note.hours)[[0, -1]].tolist()
                start, end = map(self.frame.grid.time_at, (first, last + 1))
                stake = float(np.nansum(self.tco2e[bearing])) + 0.0
                yield finding(self.frame, start, end, note, self.source.id, stake)
            elif not (note.quiet or note.doubt):
                effect = None if note.code in LEAVES_INCOMPLETE else self.effect(term, note)
                for run, message in note.stretches():
                    if bearing[run].any():
                        tco2e = None if effect is None else float(np.nansum(effect[run])) + 0.0
                        start, end = map(self.frame.grid.time_at, (run.start, run.stop))
                        own = replace(note, message=message)
                        yield finding(self.frame, start, end, own, self.source.id, tco2e)

    def effect(self, term: Term, note: Note) -> Hourly:
        """The tonnes that a rule supplied to an activity, or else all the tonnes of each hour."""
        if note.filled is None or not (term.accumulates or note.rule == "accuracy"):
            return self.tco2e
        root = self.source.tonnes
        without = compute(root, self.leaf_values | {term: self.values[term] - note.filled})
        return self.tco2e - without[root] * self.source.tco2e_per_tonne

    def _remarks(self, term: Term) -> Iterator[Note]:
        """What is impossible, unlikely or negative about a term's values."""
        point = term.channel.point_id if isinstance(term, Measured) else None
        values, label = self.values[term], term.label
        if isinstance(term, Calculated):
            arguments = [self.values[argument] for argument in term.arguments]
            for check in term.checks:
                yield Note(check.code, None, check.fails(*arguments) & self.active, check.message)
        if label and label.usual != UNLIMITED:
            shown = values / label.scale
            unusual = label.is_unusual(shown)
            for noted in self.leaves[term].notes if term in self.leaves else ():
                if noted.doubt:
                    unusual &= ~noted.hours
            if (unusual & self.active).any():
                message = msg(
                    "{input} is {value:.6g} {unit}, and is usually {limits}. Check its unit.",
                    input=label.named,
                    value=shown[unusual & self.active][0],
                    unit=label.unit,
                    limits=describe_limits(label.usual, label.unit),
                )
                yield Note(Code.UNLIKELY_VALUE, point, unusual, message)
        if (negative := self._negative(term)).any():
            # What is calculated from a negative quantity is the same finding.
            for part in (part for part in term.walk() if part is not term):
                negative &= ~self._negative(part)
            message = msg("The result is negative, and counts as it is.")
            if label:
                message = msg("{input} is negative, and counts as it is.", input=label.named)
            yield Note(Code.NEGATIVE_QUANTITY, point, negative, message)

    def _negative(self, term: Term) -> Mask:
        values, is_shown = self.values[term], term.label or term is self.source.tonnes
        negative = np.zeros(len(values), dtype=bool)
        if term.accumulates and is_shown and (values < 0).any():
            for month in self.frame.grid.months:
                negative[month.hours] = np.nansum(values[month.hours]) < -NEGLIGIBLE
            if isinstance(term, Measured) and not term.channel.point.net:
                negative |= values < -0.05 * np.nanmean(np.abs(values))
        return negative


def finding(
    frame: Timeframe,
    start: Instant,
    end: Instant,
    note: Note,
    source: str | None = None,
    tco2e: float | None = None,
) -> Finding:
    end = min(end, max(frame.as_of, start))
    return Finding(
        code=note.code.value,
        rule=note.rule or note.code.value,
        source=source,
        point=note.point,
        start=to_datetime(start, frame.grid.zone),
        end=to_datetime(end, frame.grid.zone),
        hours=(end - start) / HOUR,
        tco2e=tco2e,
        message=str(note.message),
        wording=note.message,
        proposal=note.proposal,
    )
