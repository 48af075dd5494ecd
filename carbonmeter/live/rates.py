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
    def as_of(self) -> Instant: ...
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
    grounds: tuple[Instant, ...]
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
            parts = (part for term in last_hour.source.measured for part in term.channel.parts)
            grounds = (year.as_of, *(newest.get(part.point_id, 0) for part in parts))
            own = self._kept.get(name)
            if own is None or own.grounds != grounds or not 0 <= moment - own.made <= LONGEST_KEPT:
                own = _Kept(grounds, moment, last_hour.rate(history, moment))
            kept[name] = own
        self._kept = kept
        return {name: own.rate for name, own in kept.items()}
