"""Emissions over time, by source or by accounting unit."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from math import fsum
from typing import Literal

import numpy as np
from pydantic import Field, JsonValue

from accounting.analysis.figures import MOST_REASONS
from accounting.statement import JsonModel, Period
from carbonmeter.errors import BadField, NotFound
from carbonmeter.journal.journal import Journal
from carbonmeter.journal.naming import named_source, source_name
from carbonmeter.live.measures import Measure
from carbonmeter.live.year_results import Frozen, SourceHours, YearResults
from carbonmeter.views.last_year import comparable, last_year_steps
from monitoring_plans.errors import suggest
from monitoring_plans.messages import Language, Message, msg, sentences
from monitoring_plans.readings import Floats, Instants
from monitoring_plans.times import HOUR, YEARS, Instant, add_months, to_datetime, to_instant

Step = Literal["hour", "day", "month", "year"]
Grouping = Literal["source", "accounting_unit"]

MOST_STEPS = 1000
MOST_SERIES = 13
MOST_YEARS = 5

_TCO2E, _SUBSTITUTED, _ESTIMATED, _COUNTED, _INCOMPLETE, _GAP = _SUMS = range(6)


class Total(JsonModel):
    id: str
    name: str
    tco2e: float | None
    """Null where nothing is known. A whole closed year counts with its frozen figure."""
    current_tco2e: float | None
    """From today's records."""
    substituted_tco2e: float
    estimated_tco2e: float
    complete: bool
    gap_hours: int
    """The hours in which a deduction lacks data, and so earns no credit."""
    last_year_tco2e: float | None = None
    """With `compare`: the same span, up to the same moment. Null unless both are complete."""
    reason: str | None = None
    """Why standard coal or money is missing."""


class Series(JsonModel):
    id: str | None
    """Null for the sum of those too small to have a series of their own."""
    name: str
    tco2e: list[float | None]
    substituted_tco2e: list[float]
    estimated_tco2e: list[float]
    """Both are parts of `tco2e`."""


class ClosedYear(JsonModel):
    year: int
    revision: int
    total_tco2e: float
    complete: bool
    difference_tco2e: float
    """Today's records less the frozen total."""


class Emissions(JsonModel):
    start: datetime = Field(serialization_alias="from")
    end: datetime = Field(serialization_alias="to")
    step: Step
    times: list[datetime]
    """The start of each step."""
    incomplete: list[bool]
    """For each step, whether some time in it is left out, or in a doubt that blocks."""
    total_tco2e: float | None
    totals: list[Total]
    series: list[Series]
    closed: list[ClosedYear]
    """Steps shorter than a year are always from today's records."""
    as_of: datetime
    currency: str
    last_year_tco2e: list[float | None] | None = None
    """With `compare`, for each step. A running step of last year ends at the same moment."""
    last_year_total_tco2e: float | None = None


@dataclass(frozen=True)
class Question:
    period: Period
    step: Step
    by: Grouping = "source"
    source: str | None = None
    measure: Measure = "tco2e"
    compare: bool = False
    language: Language = "en"

    def key(self, hours: SourceHours) -> str:
        return hours.source if self.by == "source" else hours.accounting_unit


def emissions(
    journal: Journal, results_of: Callable[[int], YearResults], asked: Question
) -> Emissions:
    zone = journal.zone
    if asked.source is not None:
        require_source(journal, asked.source)
        if asked.by != "source":
            raise BadField("by", msg("One source cannot be grouped by accounting unit."))
    edges = _edges(journal, asked)
    years = range(to_datetime(edges[0], zone).year, to_datetime(edges[-1] - 1, zone).year + 1)
    if len(years) > MOST_YEARS:
        raise BadField(
            "to", msg("Ask for at most {years} calendar years at once.", years=MOST_YEARS)
        )
    year_results = [results_of(year) for year in years]
    sums = _sums(year_results, edges, asked)
    shifts = _shifts(year_results, edges, asked, sums)
    names = {key: source_name(journal, key) if asked.by == "source" else key for key in sums}
    for results in year_results:
        names |= {key: part.name.of(asked.language) for key, part in results.parts.items()}
    earlier, this = {}, year_results[-1]
    if asked.compare and asked.source is None and len(years) == 1 and this.year > YEARS[0]:
        earlier = last_year_steps(this, results_of(this.year - 1), edges, asked.key)
    reasons = _reasons(year_results, asked)
    totals = [
        _total(key, names[key], found, shifts[key], earlier.get(key, ()), reasons.get(key))
        for key, found in sums.items()
    ]
    before = sum(earlier.values(), np.zeros(len(edges) - 1))
    if asked.step == "year":
        for key, found in sums.items():
            found[_TCO2E] += shifts[key]
            found[_COUNTED] += shifts[key] != 0
    known = [total.tco2e for total in totals if total.tco2e is not None]
    incomplete = sum((found[_INCOMPLETE] for found in sums.values()), np.zeros(len(edges) - 1))
    return Emissions(
        start=to_datetime(edges[0], zone),
        end=to_datetime(edges[-1], zone),
        step=asked.step,
        times=[to_datetime(edge, zone) for edge in edges[:-1]],
        incomplete=(incomplete > 0).tolist(),
        total_tco2e=fsum(known) if known else None,
        totals=totals,
        series=_series(sums, names),
        closed=[closed_year(results, results.frozen) for results in year_results if results.frozen],
        as_of=to_datetime(this.as_of, zone),
        currency=journal.plan_at(this.as_of).analysis.currency,
        last_year_tco2e=[comparable([own]) for own in before] if earlier else None,
        last_year_total_tco2e=None if incomplete.any() else comparable(before),
    )


def keyed_by(measure: Measure, found: JsonValue) -> JsonValue:
    """The JSON of `Emissions`, with the measure in place of `tco2e` in each key."""
    if isinstance(found, dict):
        return {key.replace("tco2e", measure): keyed_by(measure, own) for key, own in found.items()}
    return [keyed_by(measure, own) for own in found] if isinstance(found, list) else found


def require_source(journal: Journal, source: str) -> None:
    known = dict.fromkeys(name for plan in journal.plans for name in plan.sources)
    if source not in known:
        raise NotFound(unknown_source(journal, source, known))


def unknown_source(journal: Journal, source: str, known: Iterable[str]) -> Message:
    cause = msg("There is no source {source!r}.", source=source[:100])
    return sentences(cause, suggest(source[:100], (named_source(journal, own) for own in known)))


def closed_year(results: YearResults, frozen: Frozen) -> ClosedYear:
    return ClosedYear(
        year=results.year,
        revision=frozen.revision,
        total_tco2e=frozen.total_tco2e,
        complete=frozen.complete,
        difference_tco2e=results.statement.total_tco2e - frozen.total_tco2e,
    )


def _edges(journal: Journal, asked: Question) -> Instants:
    """The first and the last step are cut short where the period is."""
    start, end = asked.period.bounds(journal.zone)
    edges = [start]
    while edges[-1] < end:
        if len(edges) > MOST_STEPS:
            cause = msg("That is over {count:,} steps. Choose a longer step.", count=MOST_STEPS)
            raise BadField("step", cause)
        edges.append(min(_next_edge(journal, edges[-1], asked.step), end))
    return np.array(edges)


def _next_edge(journal: Journal, instant: Instant, step: Step) -> Instant:
    if step == "hour":
        return instant + HOUR
    day = to_datetime(instant, journal.zone).replace(hour=0, fold=0)
    if step == "day":
        return to_instant(day + timedelta(days=1))
    return to_instant(add_months(day.replace(day=1), 1 if step == "month" else 13 - day.month))


def _sums(
    year_results: Sequence[YearResults], edges: Instants, asked: Question
) -> dict[str, Floats]:
    """By key: a row for each kind of sum, and a column for each step."""
    steps = len(edges) - 1
    sums: dict[str, Floats] = defaultdict(lambda: np.zeros((len(_SUMS), steps)))
    for results in year_results:
        chosen = results.grid.between(int(edges[0]), int(edges[-1]))
        places = np.searchsorted(edges, results.grid.starts[chosen], "right") - 1
        for hours in results.hours:
            rows = (
                hours.tco2e,
                hours.substituted,
                hours.estimated,
                hours.counted,
                hours.incomplete,
                hours.gap,
            )
            if asked.source in (None, hours.source):
                # A source of which nothing is known has no figure, as in the statement.
                known = results.figure_of(hours.source) is not None
                for index, row in enumerate(rows):
                    if known or index in (_INCOMPLETE, _GAP):
                        sums[asked.key(hours)][index] += np.bincount(places, row[chosen], steps)
    return dict(sums)


def _shifts(
    year_results: Sequence[YearResults], edges: Instants, asked: Question, sums: dict[str, Floats]
) -> dict[str, Floats]:
    """By key: what takes each whole closed year from today's records to its frozen figure."""
    steps = len(edges) - 1
    shifts: dict[str, Floats] = defaultdict(lambda: np.zeros(steps))
    for results in year_results:
        if results.frozen and edges[0] <= results.grid.start and results.grid.end <= edges[-1]:
            frozen = (
                results.frozen.sources if asked.by == "source" else results.frozen.accounting_units
            )
            today = results.statement.accounting_units
            if asked.by == "source":
                today = {key: found.tco2e for key, found in results.statement.sources.items()}
            today = today | {key: part.tco2e for key, part in results.parts.items()}
            for key in dict.fromkeys([*frozen, *today]):
                if asked.source in (None, key):
                    sums.setdefault(key, np.zeros((len(_SUMS), steps)))
                    shift = (frozen.get(key) or 0.0) - (today.get(key) or 0.0)
                    shifts[key][np.searchsorted(edges, results.grid.start, "right") - 1] += shift
    return shifts


def _reasons(year_results: Sequence[YearResults], asked: Question) -> dict[str, str]:
    found: dict[str, dict[Message, None]] = defaultdict(dict)
    start, end = asked.period.bounds(year_results[0].grid.zone)
    for results in year_results:
        for hours in results.hours:
            if hours.lacking and hours.left_out[results.grid.between(start, end)].any():
                found[asked.key(hours)] |= dict.fromkeys(hours.lacking)
    return {key: sentences(*[*own][:MOST_REASONS]).of(asked.language) for key, own in found.items()}


def _total(
    key: str, name: str, sums: Floats, shifts: Floats, earlier: Iterable[float], reason: str | None
) -> Total:
    tco2e, substituted, estimated, counted, incomplete, gap = sums.sum(axis=1).tolist()
    return Total(
        id=key,
        name=name,
        tco2e=tco2e + float(shifts.sum()) if counted or shifts.any() else None,
        current_tco2e=tco2e if counted else None,
        substituted_tco2e=substituted,
        estimated_tco2e=estimated,
        complete=not incomplete,
        gap_hours=round(gap),
        last_year_tco2e=None if incomplete else comparable(earlier),
        reason=reason,
    )


def _series(sums: dict[str, Floats], names: dict[str, str]) -> list[Series]:
    def series(key: str | None, found: Floats) -> Series:
        values = zip(found[_TCO2E].tolist(), found[_COUNTED].tolist(), strict=True)
        return Series(
            id=key,
            name="" if key is None else names[key],
            tco2e=[value if counted else None for value, counted in values],
            substituted_tco2e=found[_SUBSTITUTED].tolist(),
            estimated_tco2e=found[_ESTIMATED].tolist(),
        )

    if len(sums) <= MOST_SERIES:
        return [series(key, found) for key, found in sums.items()]
    ranked = sorted(sums, key=lambda key: -np.abs(sums[key][_TCO2E]).sum())
    rest = np.sum([sums[key] for key in ranked[MOST_SERIES - 1 :]], axis=0)
    return [*(series(key, sums[key]) for key in ranked[: MOST_SERIES - 1]), series(None, rest)]
