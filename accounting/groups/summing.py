"""The group's statement: its own sources and its members, less what passes between them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import fsum

from accounting.formulas.method import Method
from accounting.groups.figures import HeldFigures, added, added_months, known_sum
from accounting.groups.findings import group_findings
from accounting.groups.holdings import GroupSite, Holding, Holdings, is_group
from accounting.groups.spans import Span, joined
from accounting.groups.transfers import Side, Transfer, transfers_in
from accounting.results.result import BASES
from accounting.standards import OTHER_SOURCES, Standard
from accounting.statement import (
    HeldTime,
    MemberSource,
    MemberStatement,
    Statement,
    TransferSide,
    TransferStatement,
    by_stake,
)
from monitoring_plans.times import to_datetime, to_instant

Path = tuple[str, ...]

CARRIER_UNITS = {"electricity": "MWh", "heat": "GJ"}


@dataclass(frozen=True)
class Entered:
    """A source as it enters a group's total. With a `sign` of -1, a transfer is taken out again."""

    holding: Holding
    source_id: str
    source: MemberSource
    place: Path
    """Of the site, or of the group that leaves the transfer out."""
    sign: int = 1

    @property
    def standard(self) -> Standard:
        return self.holding.site.latest.standard

    @property
    def method(self) -> Method:
        return self.standard.uses[self.source.method].method

    @property
    def tco2e(self) -> float:
        return self.sign * (self.source.tco2e or 0.0)

    @property
    def months(self) -> dict[str, float]:
        return {month: self.sign * tco2e for month, tco2e in self.source.months.items()}

    def category_under(self, standard: Standard) -> str:
        """Where the group's standard puts it, though the member may follow another."""
        method = self.method
        for use in standard.methods:
            same = use.method.name == method.name or (use.method.fuel and method.fuel)
            if same or (method.name in use.instead_of and use.method.gas == self.source.gas):
                return use.category
        own = self.standard.uses[method.name].category
        return own if own in standard.categories else OTHER_SOURCES


def group_statement(own: Statement, group: GroupSite) -> Statement:
    """The statement of a group. That of a site with no members is returned as it is.

    Args:
        own: The statement of the group's own sources, which gives the period.
        group: The group, through which its members are found.
    """
    if not is_group([bound.plan for bound in group.bound_plans]):
        return own
    return GroupBooks(own, group).statement


class GroupBooks:
    """Everything that a group's statement is summed from."""

    def __init__(self, own: Statement, group: GroupSite) -> None:
        self.own, self.group = own, group
        whole = Span(to_instant(own.start), to_instant(own.end))
        self.holdings = Holdings.of(group, whole.years(group.zone))
        self.transfers = transfers_in(self.holdings)
        self.figures = HeldFigures(own)
        self._at: dict[Path, list[Holding]] = defaultdict(list)
        self._below: dict[Path, dict[str, None]] = defaultdict(dict)
        for holding in self.holdings.held:
            self._at[holding.path].append(holding)
            self._below[holding.path[:-1]][holding.site.id] = None

    @property
    def entered(self) -> list[Entered]:
        """Their tonnes add up to the total."""
        return self._within[self.group.id,]

    def sides(self, transfer: Transfer, sides: Iterable[Side]) -> Iterator[Entered]:
        for holding, name in sides:
            if source := self.figures.of_source(holding, name, transfer.span):
                yield Entered(holding, name, source, transfer.group, -1)

    @cached_property
    def statement(self) -> Statement:
        whole, standard = self._member((self.group.id,)), self.group.latest.standard
        categories: dict[str, list[float]] = {name: [] for name in standard.categories}
        for own in self.entered:
            categories.setdefault(own.category_under(standard), []).append(own.tco2e)
        transfers = list(map(self._transfer, self.transfers))
        findings = group_findings(
            self.holdings, self.figures, whole.members, self.transfers, transfers
        )
        changes = {
            "complete": whole.complete and self.own.complete,
            "provisional": whole.provisional,
            "total_tco2e": whole.tco2e or 0.0,
            "direct_tco2e": whole.direct_tco2e,
            "categories": {name: fsum(parts) + 0.0 for name, parts in categories.items()},
            "shares": self._shares(self.holdings.held),
            "findings": by_stake([*self.own.findings, *findings]),
            "months": whole.months,
            "members": whole.members,
            "transfers_tco2e": whole.transfers_tco2e,
            "transfers": transfers,
        }
        return self.own.model_copy(update=changes)

    @cached_property
    def _within(self) -> dict[Path, list[Entered]]:
        """By path: all that enters the total of that site."""
        entered = [
            Entered(holding, name, source, holding.path)
            for holding in self.holdings.held
            for name, source in self.figures.of(holding).sources.items()
        ]
        for transfer in (own for own in self.transfers if own.left_out):
            entered += self.sides(transfer, transfer.sides)
        within = defaultdict(list)
        for own in entered:
            for depth in range(len(own.place)):
                within[own.place[: depth + 1]].append(own)
        return within

    def _member(self, path: Path) -> MemberStatement:
        holdings, within = self._at[path], self._within[path]
        site, zone, frozen = holdings[-1].site, self.group.zone, self.figures.frozen(holdings[-1])
        parts: dict[str, list[MemberSource]] = defaultdict(list)
        for holding in holdings:
            for name, source in self.figures.of(holding).sources.items():
                parts[name].append(source)
        faulty = any(fault.path[:-1][: len(path)] == path for fault in self.holdings.faults)
        complete = not faulty and all(own.source.complete for own in within)
        known = complete or any(own.source.tco2e is not None for own in within)
        gases = (source for holding in holdings for _, source, _ in holding.sources())
        return MemberStatement(
            name=site.name,
            standard=site.latest.standard.name,
            tco2e=fsum(own.tco2e for own in within) + 0.0 if known else None,
            direct_tco2e=fsum(own.tco2e for own in within if own.method.direct),
            complete=complete,
            provisional=any(own.source.provisional for own in within),
            revision=frozen.revision if frozen else None,
            months=added_months(own.months for own in within),
            held=[
                HeldTime(start=to_datetime(start, zone), end=to_datetime(end, zone))
                for start, end in joined(holding.span for holding in holdings)
            ],
            warming_potentials={own.gas: own.warming for own in gases if own.gas != "CO2"},
            shares=self._shares(holdings),
            sources={name: added(own) for name, own in parts.items()},
            members={name: self._member((*path, name)) for name in self._below[path]},
            transfers_tco2e=fsum(own.tco2e for own in within if own.sign < 0 and own.place == path)
            + 0.0,
        )

    def _shares(self, holdings: Sequence[Holding]) -> Mapping[str, float]:
        """Each site weighs by its gross tonnes, before transfers."""
        tonnes = dict.fromkeys(BASES, 0.0)
        for figures in map(self.figures.of, holdings):
            gross = fsum(abs(source.tco2e or 0.0) for source in figures.sources.values())
            for basis, share in figures.shares.items():
                tonnes[basis] += share * gross
        return {basis: own / (fsum(tonnes.values()) or 1) for basis, own in tonnes.items()}

    def _transfer(self, transfer: Transfer) -> TransferStatement:
        sold, bought = (
            list(self.sides(transfer, own)) for own in (transfer.selling, transfer.buying)
        )
        period = transfer.span.period(self.group.zone)
        return TransferStatement(
            seller=transfer.seller,
            buyer=transfer.buyer,
            carrier=transfer.carrier,
            state=transfer.state,
            group=transfer.group[-1],
            start=period.start,
            end=period.end,
            unit=CARRIER_UNITS[transfer.carrier],
            sold=known_sum(own.source.activity for own in sold),
            bought=known_sum(own.source.activity for own in bought),
            sold_tco2e=known_sum(own.source.tco2e for own in sold),
            bought_tco2e=known_sum(own.source.tco2e for own in bought),
            tco2e=fsum(own.tco2e for own in sold + bought if transfer.left_out) + 0.0,
            complete=all(own.source.complete for own in sold + bought),
            provisional=any(own.source.provisional for own in sold + bought),
            sides=[TransferSide(site=h.site.id, source=name) for h, name in transfer.sides],
        )
