"""What is kept of a year's results, hour by hour. Every chart is cut from this."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from accounting.groups.holdings import Holdings
from accounting.groups.spans import Span
from accounting.groups.transfers import Transfer
from accounting.hours.grid import Grid
from accounting.results.doubt_findings import blocked_hours
from accounting.results.outputs import product_outputs
from accounting.results.rates import LastHour
from accounting.results.result import HourFlag, Result
from accounting.results.totals import main_users
from accounting.statement import Period, Statement
from carbonmeter.journal.journal import Journal
from carbonmeter.live.array_file import ArrayFile
from carbonmeter.live.point_days import PointDays
from carbonmeter.live.rates import Rates
from carbonmeter.live.run_lengths import RunLengths
from carbonmeter.site_data.frozen import STATEMENT, closed_in, closing_of, frozen_json
from carbonmeter.site_data.snapshot import SiteData
from monitoring_plans.messages import Message
from monitoring_plans.readings import Floats, Mask
from monitoring_plans.times import Instant

TRANSFERS_KEY = "transfers/"
MOST_CHANNELS_IN_MEMORY = 500
"""A year of a metered source is 70 kB."""

Kind = TypeVar("Kind", bound=np.generic)
Figure = TypeVar("Figure")


def on_year(values: NDArray[Kind], own: Grid, year: Grid) -> NDArray[Kind]:
    whole = np.zeros(len(year), values.dtype)
    whole[year.between(own.start, own.end)] = values
    return whole


@dataclass(frozen=True)
class SourceHours:
    """Signed tCO2e on the year's grid. The substituted and the estimated are parts of `tco2e`."""

    source: str
    accounting_unit: str
    tco2e: RunLengths[np.float64] = RunLengths()
    substituted: RunLengths[np.float64] = RunLengths()
    estimated: RunLengths[np.float64] = RunLengths()
    counted: RunLengths[np.bool_] = RunLengths()
    """The hours that have a figure."""
    flags: RunLengths[np.uint8] = RunLengths()
    lacking: tuple[Message, ...] = ()
    """Why hours are left out, where no finding of the statement says so."""

    @classmethod
    def of(cls, result: Result, year: Grid, file: ArrayFile | None = None) -> "SourceHours":
        def spread(values: NDArray[Kind]) -> NDArray[Kind]:
            return on_year(values, result.grid, year)

        tco2e = np.nan_to_num(result.tco2e)
        return cls(
            source=result.source.id,
            accounting_unit=result.source.accounting_unit,
            tco2e=file.keep(spread(tco2e)) if file else spread(tco2e),
            substituted=spread(np.copysign(result.by_basis["substituted"], tco2e)),
            estimated=spread(np.copysign(result.by_basis["estimated"], tco2e)),
            counted=spread(np.isfinite(result.tco2e)),
            flags=spread(result.flags),
        )

    @property
    def left_out(self) -> Mask:
        return HourFlag.LEFT_OUT.within(self.flags)

    @property
    def incomplete(self) -> Mask:
        """Left out, or in a doubt that blocks."""
        return (HourFlag.LEFT_OUT | HourFlag.DOUBTED).within(self.flags)

    def with_doubts(self, statement: Statement, year: Grid) -> "SourceHours":
        if statement.sources[self.source].complete:
            return self
        blocked = blocked_hours(statement.findings, self.source, year) & self.counted
        # A copy leaves the other arrays where they are kept.
        object.__setattr__(
            own := copy(self), "flags", self.flags | blocked * np.uint8(HourFlag.DOUBTED)
        )
        return own

    @property
    def gap(self) -> Mask:
        return HourFlag.GAP.within(self.flags)


@dataclass(frozen=True)
class Frozen:
    """What a closed year stands by."""

    revision: int
    total_tco2e: float
    complete: bool
    sources: dict[str, float | None]
    accounting_units: dict[str, float | None]


def member_key(site: str) -> str:
    """What a member's series goes by among the group's own sources, whose ids have no slash."""
    return f"members/{site}"


@dataclass(frozen=True)
class GroupPart:
    """A series of a group's that is no source: a member, or the transfers."""

    name: Message
    tco2e: float | None
    spans: Sequence[Span]


@dataclass(frozen=True)
class MemberYear:
    journal: Journal
    statement: Statement
    """Of its own sources in the whole year, from today's records. Not for the group to see."""
    outputs: dict[str, float | None]
    """By product, for the time that it is held."""
    intensities: dict[str, float | None]
    """tCO2e for each unit of those, over the hours for which both are known."""


@dataclass(frozen=True)
class KeptYear:
    """A member's own sources, with only those hours apart that a transfer may take out."""

    results: "YearResults"
    made: float
    rates: Rates = field(default_factory=Rates)
    parts: dict[tuple[Period, str | None], Statement] = field(default_factory=dict)


@dataclass(frozen=True)
class HeldYears:
    holdings: Holdings
    transfers: Sequence[Transfer]
    kept: Mapping[str, KeptYear]
    """By id, for every site that the group holds in the year."""


@dataclass(frozen=True)
class YearResults:
    year: int
    journal: Journal
    as_of: Instant
    grid: Grid
    statement: Statement
    """From today's records, also for a closed year."""
    frozen: Frozen | None
    hours: list[SourceHours]
    """One for each source under each version of the plan."""
    points: dict[str, list[PointDays]]
    """For each source that uses the point. The statement's capture is that of the first."""
    outputs: dict[str, Floats]
    """The plan's products in each hour; NaN where none is on record."""
    last_hours: dict[str, LastHour]
    """Of the sources that are running at `as_of`."""
    parts: Mapping[str, GroupPart] = field(default_factory=dict)
    """Only a group has this and what follows. Its `hours` then have a series for each of these."""
    members: Mapping[str, MemberYear] = field(default_factory=dict)
    entries: Mapping[str, int] = field(default_factory=dict)
    """By member, nested ones too: the last entry of its journal that is in these results."""
    held: HeldYears | None = None

    @classmethod
    def of(
        cls,
        site_data: SiteData,
        year: int,
        as_of: Instant,
        on_result: Callable[[Result], None] | None = None,
    ) -> "YearResults":
        journal, period = site_data.journal, Period.year(year)
        grid = Grid(*period.bounds(journal.zone), journal.zone)
        calculation = site_data.calculation(period, as_of)
        hours, last_hours = [], {}
        uses: dict[str, dict[str, PointDays]] = defaultdict(dict)
        file = ArrayFile() if len(journal.dense_channels) > MOST_CHANNELS_IN_MEMORY else None
        for result in calculation.results:
            hours.append(SourceHours.of(result, grid, file))
            if on_result:
                on_result(result)
            for point, own in result.points.items():
                days = uses[point].setdefault(result.source.id, PointDays.empty(grid))
                days.add(own, result.grid, grid)
            if result.grid.end >= as_of:
                last_hours[result.source.id] = LastHour.of(result, site_data.history)
        statement = calculation.statement()
        bound = journal.bound_at(min(as_of, grid.end - 1))
        return cls(
            year=year,
            journal=journal,
            as_of=as_of,
            grid=grid,
            statement=statement,
            frozen=_frozen(site_data, year),
            hours=[own.with_doubts(statement, grid) for own in hours],
            points={
                point: [uses[point].pop(user.source.id), *uses[point].values()]
                for point, user in main_users(calculation.totals.values()).items()
            },
            outputs=product_outputs(journal.bound_plans, bound, site_data.history, grid, as_of),
            last_hours=last_hours,
        )

    @cached_property
    def _derived(self) -> dict[Hashable, Any]:
        return {}

    def derived(self, key: Hashable, make: Callable[[], Figure]) -> Figure:
        """A figure of these results, worked out once. Its users must not change it."""
        if key not in self._derived:
            self._derived[key] = make()
        return cast(Figure, self._derived[key])

    @cached_property
    def by_source(self) -> dict[str, list[SourceHours]]:
        found: dict[str, list[SourceHours]] = {}
        for hours in self.hours:
            found.setdefault(hours.source, []).append(hours)
        return found

    def has_entries(self, numbers: Mapping[str, int]) -> bool:
        """Whether they are from journals that had reached these entries."""
        known = {**self.entries, self.journal.site: self.journal.number}
        return all(known.get(site, 0) >= number for site, number in numbers.items())

    def figure_of(self, key: str) -> float | None:
        """The year's tonnes of one of the series in `hours`."""
        return self.parts[key].tco2e if key in self.parts else self.statement.sources[key].tco2e

    def total(self, accounting_unit: str | None = None) -> tuple[Floats, Mask]:
        """Each hour's tonnes, and the hours in which some source is incomplete."""
        tco2e, incomplete = self.derived(
            ("total", accounting_unit), partial(self._total, accounting_unit)
        )
        return tco2e.copy(), incomplete.copy()

    def _total(self, accounting_unit: str | None) -> tuple[Floats, Mask]:
        tco2e, incomplete = np.zeros(len(self.grid)), np.zeros(len(self.grid), dtype=bool)
        for hours in self.hours:
            if accounting_unit in (None, hours.accounting_unit):
                tco2e += hours.tco2e
                incomplete |= hours.incomplete
        return tco2e, incomplete

    def estimated_share(self, hours: Mask | slice, accounting_unit: str | None = None) -> float:
        """Of those hours' tonnes, by size, so that a deduction does not hide an emission."""
        own = [source for source in self.hours if accounting_unit in (None, source.accounting_unit)]
        gross = sum(float(np.abs(source.tco2e[hours]).sum()) for source in own)
        return gross and sum(float(np.abs(source.estimated[hours]).sum()) for source in own) / gross


def _frozen(site_data: SiteData, year: int) -> Frozen | None:
    closing = closing_of(site_data, year)
    if closing is None:
        return None
    stated = frozen_json(site_data, closing, STATEMENT)
    parts = {member_key(name): own["tco2e"] for name, own in stated.get("members", {}).items()}
    if stated.get("transfers_tco2e"):
        parts[TRANSFERS_KEY] = stated["transfers_tco2e"]
    return Frozen(
        revision=closed_in(closing).revision,
        total_tco2e=stated["total_tco2e"],
        complete=stated["complete"],
        sources={name: source["tco2e"] for name, source in stated["sources"].items()} | parts,
        accounting_units=stated["accounting_units"] | parts,
    )
