"""The members' years, kept between the times that their groups are summed."""

import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from accounting.statement import Period, Statement
from carbonmeter.clock import now
from carbonmeter.journal.journal import Journal
from carbonmeter.live.year_results import KeptYear, SourceHours, YearResults
from carbonmeter.site_data.members import StoredMembers
from carbonmeter.site_data.snapshot import SiteData

RENEWAL_SECONDS = 0.3
"""Spent in each sum on the members that have only grown older. The oldest go first."""
OLDEST_SECONDS = 600

REST = "/"
"""Stands for all of a member's sources that name no counterparty. No source has this id."""


class MemberYears:
    def __init__(self) -> None:
        self._kept: dict[tuple[str, int], KeptYear] = {}

    def current(
        self, site_data: SiteData, journals: Mapping[str, Journal], year: int
    ) -> dict[str, KeptYear]:
        """Each has every entry of its journal. New readings wait for their member's turn."""
        began = time.monotonic()
        for key, old in list(self._kept.items()):
            if began - old.made > OLDEST_SECONDS:
                self._kept.pop(key, None)
        found = {site: kept for site in journals if (kept := self._kept.get((site, year)))}
        for site in sorted(journals, key=lambda site: found[site].made if site in found else 0):
            holds = site in found and found[site].results.journal.digest == journals[site].digest
            if not holds or time.monotonic() - began < RENEWAL_SECONDS:
                results = YearResults.of(SiteData(site_data.session, journals[site]), year, now())
                results = replace(results, hours=condensed(results), points={})
                found[site] = self._kept[site, year] = KeptYear(results, time.monotonic())
        return found


class KeptMembers(StoredMembers):
    """Answers from the kept years, and calculates a part of one only once."""

    def __init__(
        self, site_data: SiteData, journals: Mapping[str, Journal], kept: Mapping[str, KeptYear]
    ) -> None:
        super().__init__(site_data.session, now())
        self.journals |= journals
        self._kept = kept

    def calculate(self, journal: Journal, period: Period, source: str | None) -> Statement:
        kept = self._kept.get(journal.site)
        if kept is None:
            return super().calculate(journal, period, source)
        if period.bounds(journal.zone) == (kept.results.grid.start, kept.results.grid.end):
            return kept.results.statement
        if (period, source) not in kept.parts:
            as_then = StoredMembers(self._session, kept.results.as_of)
            kept.parts[period, source] = as_then.calculate(journal, period, source)
        return kept.parts[period, source]


def condensed(results: YearResults) -> list[SourceHours]:
    plans = results.journal.plans
    trading = {name for plan in plans for name, own in plan.sources.items() if own.counterparty}
    rest = [own for own in results.hours if own.source not in trading]
    apart = [own for own in results.hours if own.source in trading]
    return [*apart, summed(REST, rest, results)] if rest else apart


def summed(key: str, parts: Sequence[SourceHours], results: YearResults) -> SourceHours:
    def joined(arrays: Iterable[np.ndarray], dtype: type, add: np.ufunc = np.add) -> np.ndarray:
        return reduce(add, arrays, np.zeros(len(results.grid), dtype))

    return SourceHours(
        source=key,
        accounting_unit=key,
        tco2e=joined((own.tco2e for own in parts), float),
        substituted=joined((own.substituted for own in parts), float),
        estimated=joined((own.estimated for own in parts), float),
        counted=joined((own.counted for own in parts), bool, np.logical_or),
        flags=joined((own.flags for own in parts), np.uint8, np.bitwise_or),
    )
