"""Electricity and heat that pass between a group's sites, and whether the group leaves them out."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, takewhile
from typing import NamedTuple

from accounting.formulas.method import Carrier
from accounting.groups.holdings import Holding, Holdings
from accounting.groups.spans import Span, joined
from accounting.plans.binding import BoundSource
from accounting.statement import LEFT_OUT, TransferState


class Side(NamedTuple):
    holding: Holding
    source: str


class _Naming(NamedTuple):
    """The time for which a source names its counterparty."""

    side: Side
    sells: bool
    span: Span


class _Parties(NamedTuple):
    seller: str
    buyer: str
    carrier: Carrier


@dataclass(frozen=True)
class Transfer:
    """One carrier from one site to another, for as long as nothing about it changes."""

    seller: str
    buyer: str
    carrier: Carrier
    state: TransferState
    group: tuple[str, ...]
    """The path of the innermost group that holds both sites."""
    selling: tuple[Side, ...]
    buying: tuple[Side, ...]
    span: Span

    @property
    def sides(self) -> tuple[Side, ...]:
        return (*self.selling, *self.buying)

    @property
    def left_out(self) -> bool:
        return self.state in LEFT_OUT


def transfers_in(holdings: Holdings) -> list[Transfer]:
    namings: dict[_Parties, list[_Naming]] = defaultdict(list)
    for holding in holdings.held:
        for bound, source, span in holding.sources():
            other, carrier = bound.plan.sources[source.id].counterparty, source.method.carrier
            if other and carrier:
                own, sells = holding.site.id, source.method.sign < 0
                parties = _Parties(own, other, carrier) if sells else _Parties(other, own, carrier)
                namings[parties].append(_Naming(Side(holding, source.id), sells, span))
    return [found for key, own in namings.items() for found in _between(holdings, key, own)]


def buys(source: BoundSource, carrier: Carrier) -> bool:
    return source.method.carrier == carrier and source.method.sign > 0


def gate_meters(site: str, sources: Iterable[BoundSource], carrier: Carrier) -> list[str]:
    """A site's purchases, without those of its accounting units if it has others."""
    bought = [source for source in sources if buys(source, carrier)]
    common = [source for source in bought if source.accounting_unit == site]
    return list(dict.fromkeys(source.id for source in common or bought))


def _between(holdings: Holdings, parties: _Parties, namings: Sequence[_Naming]) -> list[Transfer]:
    sellers, buyers = (holdings.by_site.get(site, []) for site in parties[:2])
    groups = [own for own in sellers if any(own.site.id in buyer.path for buyer in buyers)]
    supplied = joined(span for own in groups for span in _supplied(own, parties.carrier))
    spans = [*(own.span for own in (*sellers, *buyers)), *(n.span for n in namings), *supplied]
    found: list[Transfer] = []
    for span in (Span(*ends) for ends in pairwise(sorted({t for own in spans for t in own}))):
        if naming := [own for own in namings if own.span.covers(span)]:
            is_supplied = any(own.covers(span) for own in supplied)
            transfer = _judged(holdings, parties, naming, span, is_supplied)
            last = found[-1] if found else None
            if last and last.span.end == span.start and replace(last, span=span) == transfer:
                found[-1] = replace(last, span=Span(last.span.start, span.end))
            else:
                found.append(transfer)
    return found


def _supplied(holding: Holding, carrier: Carrier) -> Iterator[Span]:
    """When a site has a gate meter for the carrier or, for heat, a boiler of its own."""
    for _, source, span in holding.sources():
        if buys(source, carrier) or (carrier == "heat" and source.method.fuel):
            yield span


def _judged(
    holdings: Holdings, parties: _Parties, namings: Sequence[_Naming], span: Span, supplied: bool
) -> Transfer:
    selling, buying = (tuple(n.side for n in namings if n.sells == own) for own in (True, False))
    seller, buyer = (holdings.at(site, span) for site in parties[:2])
    if seller is None or buyer is None:
        outermost = namings[0].side.holding.path[:1]
        return Transfer(*parties, "outside", outermost, selling, buying, span)
    from_own_group = parties.seller in buyer.path
    methods = (use.method for use in seller.site.latest.standard.methods)
    state: TransferState
    if selling:
        state = "matched" if buying else "one-sided"
    elif from_own_group and supplied:
        state = "gate"
    elif not any(own.carrier == parties.carrier and own.sign < 0 for own in methods):
        state = "no-export"
    else:
        state = "unsupplied" if from_own_group else "one-sided"
    shared = takewhile(lambda ids: ids[0] == ids[1], zip(seller.path, buyer.path, strict=False))
    return Transfer(*parties, state, tuple(ids[0] for ids in shared), selling, buying, span)
