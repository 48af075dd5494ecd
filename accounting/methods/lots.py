"""Fuel divided into the days, batches or months that each need a lab result of their own."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from accounting.formulas.terms import Hourly, Measured, Term
from accounting.hours.grid import Grid
from monitoring_plans.points import Point
from monitoring_plans.readings import Floats, Instants, Mask, Readings
from monitoring_plans.times import DAY, to_datetime, to_instant

Schedule = Literal["daily", "batch", "monthly"]
Indices = NDArray[np.intp]

WEIGHING_TOLERANCE = 0.005
"""The share of a month's deliveries that the batches' rounded weights may leave over."""


def schedule_of(point: Point) -> Schedule:
    """How coal is tested, by the spacing of its results."""
    if point.irregular:
        return "batch"
    return "daily" if point.spacing.length <= DAY else "monthly"


def means(group: Indices, values: Floats, weights: Floats, count: int) -> Floats:
    """Each group's weighted mean of its known values; a plain one if none of them weighs."""
    known = np.isfinite(values)
    group, values, weights = group[known], values[known], weights[known]
    weights = np.where(np.bincount(group, weights, count)[group] > 0, weights, 1.0)
    with np.errstate(invalid="ignore"):
        return np.bincount(group, values * weights, count) / np.bincount(group, weights, count)


@dataclass(frozen=True)
class BurnedMonths:
    """Whole months, as far as they have passed, with the fuel that each hour burned."""

    grid: Grid
    burned: Hourly

    @cached_property
    def day_edges(self) -> Instants:
        zone = self.grid.zone
        first, last = (to_datetime(own, zone) for own in (self.grid.start, self.grid.end - 1))
        days = range((last.date() - first.date()).days + 2)
        return np.array([to_instant(first + timedelta(days=day)) for day in days])

    @cached_property
    def month_edges(self) -> Instants:
        return np.array([self.grid.start, *(month.end for month in self.grid.months)])

    def day_of(self, times: Instants) -> Indices:
        return np.searchsorted(self.day_edges, times, "right") - 1

    def month_of(self, times: Instants) -> Indices:
        return np.searchsorted(self.month_edges, times, "right") - 1

    def by_day(self, amounts: Hourly) -> Floats:
        return np.bincount(self.day_of(self.grid.starts), amounts).astype(float)

    def by_month(self, amounts: Hourly) -> Floats:
        return np.bincount(self.month_of(self.grid.starts), amounts).astype(float)


@dataclass(frozen=True)
class Lots:
    """The lots of one sampled point, in columns. Points on one schedule have the same rows."""

    calendar: BurnedMonths
    schedule: Schedule
    start: Instants
    end: Instants
    weight: Floats
    result: Floats
    """NaN for a lot that has none."""
    day_by_day: Mask
    """By month: whether each day takes its own value, which weighs it by its consumption."""
    guessed_weight: Mask
    undelivered: Mask
    """Of a lot that stands for a month in which no batch came."""

    @cached_property
    def month(self) -> Indices:
        return self.calendar.month_of(self.start)

    def monthly(self, values: Floats) -> Floats:
        return means(self.month, values, self.weight, len(self.day_by_day))

    def hourly(self, values: Floats) -> Hourly:
        hours = self.calendar.grid.starts
        month = self.calendar.month_of(hours)
        found = self.monthly(values)[month]
        if self.schedule != "daily":
            return found
        return np.where(self.day_by_day[month], values[self.calendar.day_of(hours)], found)

    def hours_of(self, chosen: Mask) -> Mask:
        """The hours whose value any of these lots enters."""
        return self.hourly(chosen.astype(float)) > 0

    def mean_over(self, values: Hourly) -> Floats:
        """For each lot, the mean of its own hours, weighted by the fuel burned."""
        calendar, hours = self.calendar, self.calendar.grid.starts
        days, months = (
            means(group, values, calendar.burned, group[-1] + 1)
            for group in (calendar.day_of(hours), calendar.month_of(hours))
        )
        is_day = self.end - self.start < 2 * DAY
        return np.where(is_day, days[calendar.day_of(self.start)], months[self.month])

    def taken_from(self, other: "Lots", values: Floats) -> Floats:
        """Another point's values, for these lots."""
        return values if other.schedule == self.schedule else self.mean_over(other.hourly(values))

    def fuel(self, burned: Hourly) -> Floats:
        """How much of this fuel each lot stands for."""
        whole = np.bincount(self.month, self.weight, len(self.day_by_day))[self.month]
        share = np.divide(self.weight, whole, out=np.zeros(len(whole)), where=whole > 0)
        shared = share * self.calendar.by_month(burned)[self.month]
        if self.schedule != "daily":
            return shared
        return np.where(self.day_by_day[self.month], self.calendar.by_day(burned), shared)


def monthly_lots(calendar: BurnedMonths, samples: Readings, weighted: bool) -> Lots:
    edges, month = calendar.month_edges, calendar.month_of(samples.time)
    none = np.zeros(len(edges) - 1, dtype=bool)
    weights = _weights_where_whole(month, samples, len(none)) if weighted else samples.value * 0
    result, burned = means(month, samples.value, weights, len(none)), calendar.burned
    guessed = weighted & (np.bincount(month, weights == 0, len(none)) > 1)
    fuel = calendar.by_month(burned)
    return Lots(calendar, "monthly", edges[:-1], edges[1:], fuel, result, none, guessed, none)


def daily_lots(calendar: BurnedMonths, samples: Readings, consumption: Term) -> Lots:
    """A day weighs by its samples' weights if all of its month's have one, or else by its fuel."""
    edges, day = calendar.day_edges, calendar.day_of(samples.time)
    count, months = len(edges) - 1, len(calendar.grid.months)
    month = calendar.month_of(samples.time)
    result = means(day, samples.value, _weights_where_whole(day, samples, count), count)
    given = _weights_where_whole(month, samples, months)
    by_day, stated = np.bincount(month, given, months) == 0, np.bincount(day, given, count)
    weight = np.where(stated > 0, stated, calendar.by_day(calendar.burned))
    meters = (t for t in consumption.walk() if isinstance(t, Measured) and t.accumulates)
    is_coarse = any(term.channel.point.spacing.length > DAY for term in meters)
    guessed, none = (stated == 0) & is_coarse, np.zeros(count, dtype=bool)
    return Lots(calendar, "daily", edges[:-1], edges[1:], weight, result, by_day, guessed, none)


def _weights_where_whole(group: Indices, samples: Readings, count: int) -> Floats:
    """Zero throughout a group in which some sample has no weight."""
    lacking = np.bincount(group, np.isnan(samples.weight), count) > 0
    return np.where(lacking[group], 0.0, samples.weight)


@dataclass
class _Batch:
    start: int
    end: int
    weight: float
    results: dict[Term, float]
    guessed_weight: bool = False
    undelivered: bool = False


def batch_lots(
    calendar: BurnedMonths, samples: dict[Term, Readings], received: Hourly | None
) -> dict[Term, Lots]:
    """A batch is known from any of its results, or from deliveries that no result covers."""
    batches = _tested_batches(calendar, samples, received)
    if received is not None:
        batches += _untested_deliveries(calendar, batches, received)
    covered = set(calendar.month_of(np.array([own.start for own in batches], np.int64)).tolist())
    burned = calendar.by_month(calendar.burned)
    batches += (
        _Batch(month.start, month.end, burned[index], {}, undelivered=received is not None)
        for index, month in enumerate(calendar.grid.months)
        if index not in covered
    )
    batches.sort(key=lambda batch: batch.start)
    return {
        term: Lots(
            calendar,
            "batch",
            np.array([batch.start for batch in batches]),
            np.array([batch.end for batch in batches]),
            np.array([batch.weight for batch in batches]),
            np.array([batch.results.get(term, np.nan) for batch in batches]),
            np.zeros(len(burned), dtype=bool),
            np.array([batch.guessed_weight for batch in batches]),
            np.array([batch.undelivered for batch in batches]),
        )
        for term in samples
    }


def _tested_batches(
    calendar: BurnedMonths, samples: dict[Term, Readings], received: Hourly | None
) -> list[_Batch]:
    """Results of one date and one weight are of one batch."""
    by_day: dict[int, list[_Batch]] = defaultdict(list)
    edges = calendar.day_edges.tolist()
    for term, own in samples.items():
        for day, value, weight in zip(
            calendar.day_of(own.time), own.value, own.weight, strict=True
        ):
            free = (batch for batch in by_day[day] if term not in batch.results)
            batch = next((b for b in free if not abs(b.weight - weight) > 1e-6), None)
            if batch is None:
                by_day[day].append(batch := _Batch(edges[day], edges[day + 1], weight, {}))
            batch.results[term], batch.weight = value, np.fmax(batch.weight, weight)
    burned = calendar.by_day(calendar.burned)
    came = burned * 0 if received is None else calendar.by_day(received)
    for day, batches in by_day.items():
        unweighed = [batch for batch in batches if np.isnan(batch.weight)]
        left = came[day] - np.nansum([batch.weight for batch in batches])
        for batch in unweighed:
            batch.weight = (left if left > 0 else burned[day]) / len(unweighed)
            batch.guessed_weight = left <= 0 or len(unweighed) > 1
    return [batch for batches in by_day.values() for batch in batches]


def _untested_deliveries(
    calendar: BurnedMonths, tested: list[_Batch], received: Hourly
) -> list[_Batch]:
    """What a month received beyond its tested batches, on the days that have the excess."""
    edges, came = calendar.day_edges, calendar.by_day(received)
    day = calendar.day_of(np.array([batch.start for batch in tested], np.int64))
    left = came - np.bincount(day, [batch.weight for batch in tested], len(came))
    month, excess = calendar.month_of(edges[:-1]), np.maximum(left, 0)
    net, gross, whole = (np.bincount(month, own)[month] for own in (left, excess, came))
    return [
        _Batch(edges[index], edges[index + 1], excess[index] * net[index] / gross[index], {})
        for index in np.flatnonzero((excess > 1e-6) & (net > WEIGHING_TOLERANCE * whole))
    ]
