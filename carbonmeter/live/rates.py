"""Each source's rate now. Most have had no new reading since the last look, and keep theirs."""

from collections.abc import Collection
from dataclasses import dataclass
from math import fsum
from typing import Literal, Protocol

from accounting.history import History
from accounting.results.rates import LastHour, RateBasis
from carbonmeter.journal.journal import Journal
from monitoring_plans.readings import Readings
from monitoring_plans.times import SECOND, Instant

LONGEST_KEPT = 5 * SECOND
"""A rate also changes with time alone: its meter goes stale, or a shutdown ends."""

Rate = tuple[float | None, RateBasis]
SumBasis = Literal["measured", "estimated", "partial", "stale"]


class RunningYear(Protocol):
    @property
    def journal(self) -> Journal: ...
    @property
    def last_hours(self) -> dict[str, LastHour]: ...


def summed_rate(rates: Collection[Rate]) -> tuple[float | None, SumBasis]:
    """Partial where some of the rates are stale and left out; stale where all are."""
    bases = {basis for _, basis in rates}
    if bases == {"stale"}:
        return None, "stale"
    known = fsum(rate for rate, _ in rates if rate is not None)
    if "stale" in bases:
        return known, "partial"
    return known, "estimated" if "estimated" in bases else "measured"


@dataclass(frozen=True)
class _Kept:
    last_hour: LastHour
    newest: list[Instant]
    made: Instant
    rate: Rate


class Rates:
    def __init__(self) -> None:
        self._kept: dict[str, _Kept] = {}

    def now(
        self, year: RunningYear, recent: dict[str, Readings], moment: Instant
    ) -> dict[str, Rate]:
        history, kept = History(recent, year.journal.records), {}
        newest = {name: int(found.time[-1]) for name, found in recent.items() if len(found)}
        for name, last_hour in year.last_hours.items():
            times, own = [newest.get(point, 0) for point in last_hour.points], self._kept.get(name)
            is_same = own is not None and own.last_hour is last_hour and own.newest == times
            if not (own and is_same and 0 <= moment - own.made <= LONGEST_KEPT):
                own = _Kept(last_hour, times, moment, last_hour.rate(history, moment))
            kept[name] = own
        self._kept = kept
        return {name: own.rate for name, own in kept.items()}
