"""Everything that a year's documents are made from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property

from accounting.analysis.whole import Analysis, make_analysis
from accounting.engine import Calculation
from accounting.groups.holdings import GroupSite, is_group
from accounting.groups.summing import GroupBooks
from accounting.history import History
from accounting.plans.binding import BoundPlan
from accounting.statement import Period, Statement
from carbonmeter.journal.entries import Entry
from carbonmeter.journal.month_records import YearRecords
from carbonmeter.journal.month_states import MonthState, states_of
from carbonmeter.journal.queries import Query
from carbonmeter.reports.group.lines import Lines, lines_of
from carbonmeter.reports.lab_results import LabResults
from carbonmeter.reports.provenance import Provenance
from carbonmeter.reports.summaries import Summary, summarise
from carbonmeter.reports.workings import Shared, Working
from monitoring_plans.plan import Plan
from monitoring_plans.times import Instant


@dataclass(frozen=True)
class PlanVersion:
    """A version of the plan, as the monitoring plan's first table lists it.

    Args:
        plan: The version.
        author: Who stored it.
        reason: Why.
        stored: When.
    """

    plan: Plan
    author: str = ""
    reason: str = ""
    stored: datetime | None = None


@dataclass(frozen=True)
class SourceRevised:
    id: str
    before_tco2e: float | None


@dataclass(frozen=True)
class Revised:
    """The total of the revision before, and its sources that now differ or are gone."""

    before_tco2e: float
    sources: Sequence[SourceRevised]
    members: Sequence[SourceRevised] = ()


@dataclass(frozen=True)
class Closed:
    """The closing of a year. Revisions count from 1."""

    revision: int
    author: str
    reason: str
    at: datetime
    revised: Revised | None = None


@dataclass(frozen=True)
class Dossier:
    """What a year's documents are made from. For a closed year, it is what was frozen.

    Args:
        year: The calendar year.
        as_of: Stands for now, in microseconds since 1970 UTC.
        sites: The plan's versions in force, in order, each bound to its standard.
        history: The readings and records.
        versions: The same versions, with who stored each and why.
        closed: The year's closing; None while it is open.
        pack_digest: Of the evidence pack, which the documents then name.
        early_replacements: By the number of an entry of the first release that may bear on the
            year: how many stored values it replaced. Such an entry does not say which.
        queries: The verifier's queries on the year, closed ones too.
        vouchers: The journal's entries that keep a voucher, as far as they stand.
        group: The same site with its members, if it has any.
        provenance: Where the entered figures came from, if a journal tells.
        signer: The fingerprint of the key that signed the pack.
        month_steps: The journal's entries that submit, approve or return a month.
    """

    year: int
    as_of: Instant
    sites: Sequence[BoundPlan]
    history: History
    versions: Sequence[PlanVersion]
    closed: Closed | None = None
    pack_digest: str = ""
    early_replacements: Mapping[int, int] = field(default_factory=dict)
    queries: Sequence[Query] = ()
    vouchers: Sequence[Entry] = field(default=(), kw_only=True)
    group: GroupSite | None = field(default=None, kw_only=True)
    provenance: Provenance = field(default_factory=Provenance, kw_only=True)
    signer: str | None = field(default=None, kw_only=True)
    month_steps: Sequence[Entry] = field(default=(), kw_only=True)

    @property
    def statement(self) -> Statement:
        """For a group, with its members."""
        return self._books.statement if self._books else self._calculated[0]

    @property
    def books(self) -> GroupBooks | None:
        """None unless the site has members in the year."""
        return self._books if self.statement.members else None

    @cached_property
    def lines(self) -> Lines:
        """All that enters the total of a group. Empty for another site."""
        return lines_of(self.books, self.workings, self.year) if self.books else Lines([])

    @cached_property
    def _books(self) -> GroupBooks | None:
        if self.group is None or not is_group([bound.plan for bound in self.sites]):
            return None
        return GroupBooks(self._calculated[0], self.group)

    @cached_property
    def months(self) -> list[MonthState]:
        """Who prepared and who approved each month. Empty where month-end is off."""
        records = YearRecords(self.sites, self.history, self.year, self.as_of, self.statement)
        return states_of(records, self.month_steps)

    @cached_property
    def site(self) -> BoundPlan:
        """The version in force at the end of the year."""
        end = Period.year(self.year).bounds(self.sites[-1].plan.timezone)[1]
        return [self.sites[0], *(bound for bound in self.sites if bound.plan.effective < end)][-1]

    @cached_property
    def workings(self) -> list[Working]:
        """In the order of the plan's sources, and for each of them in the order of its versions."""
        statement, summaries = self._calculated
        plans = {
            id(source): bound.plan for bound in self.sites for source in bound.sources.values()
        }
        place = {source_id: index for index, source_id in enumerate(statement.sources)}
        return [
            Working(
                summary,
                plans[id(summary.source)],
                self.shared,
                known=statement.sources[summary.source.id].tco2e is not None,
            )
            for summary in sorted(summaries, key=lambda summary: place[summary.source.id])
        ]

    @cached_property
    def analysis(self) -> Analysis:
        return make_analysis(self.sites, self.history, Period.year(self.year), self.as_of, None)

    @cached_property
    def shared(self) -> Shared:
        """Filled as the workings are made."""
        return Shared(LabResults(self.history, self.as_of))

    @cached_property
    def _calculated(self) -> tuple[Statement, list[Summary]]:
        calculation = Calculation(self.sites, self.history, Period.year(self.year), self.as_of)
        summaries = [summarise(result) for result in calculation.results]
        return calculation.statement(), summaries
