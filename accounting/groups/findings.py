"""What only the group can find. A member's own findings stay with the member."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches
from math import fsum

from accounting.groups.figures import HeldFigures
from accounting.groups.holdings import Holding, Holdings
from accounting.groups.spans import Span, joined
from accounting.groups.transfers import Transfer, gate_meters
from accounting.statement import Finding, MemberStatement, TransferStatement
from monitoring_plans.messages import Message, Named, Words, listed, msg, sentences
from monitoring_plans.times import HOUR, to_instant

TOLERANCE = 0.05
"""Of the larger side, for losses on the way and the error of two meters. No standard gives one."""
CARRIERS = {"electricity": Words("电力", "electricity"), "heat": Words("热力", "heat")}

_STAYS_IN = msg("The group's total does not leave this transfer out.")


def group_findings(
    holdings: Holdings,
    figures: HeldFigures,
    members: Mapping[str, MemberStatement],
    transfers: Sequence[Transfer],
    stated: Sequence[TransferStatement],
) -> Iterator[Finding]:
    """`stated` has the figures of each of the `transfers`."""
    finder = _Finder(holdings)
    for fault in holdings.faults:
        yield finder.finding(fault.code, fault.message, fault.span, fault.path[1])
    for name, member in members.items():
        if lacking := list(_incomplete(Named(name, member.name), member)):
            message = msg("A member's figures are incomplete: {sources}.", sources=listed(lacking))
            span = Span(to_instant(member.held[0].start), to_instant(member.held[-1].end))
            yield finder.finding("member-incomplete", message, span, name)
    at_gates = defaultdict(list)
    for transfer, own in zip(transfers, stated, strict=True):
        yield from finder.about(transfer, own)
        if transfer.state == "gate":
            at_gates[holdings.at(transfer.seller, transfer.span), transfer.carrier].append(
                (transfer, own)
            )
    for (seller, _), taken in at_gates.items():
        yield from finder.above_gate(seller, figures, taken) if seller else ()


def _incomplete(named: Named, member: MemberStatement) -> Iterator[Message]:
    for name, source in member.sources.items():
        if not source.complete:
            yield msg("{source} of {site}", source=Named(name, source.name), site=named)
    for name, inner in member.members.items():
        yield from _incomplete(Named(name, inner.name), inner)


class _Finder:
    def __init__(self, holdings: Holdings) -> None:
        self._zone = holdings.held[0].zone
        self._names = {own.site.id: own.site.name for own in holdings.held}

    def finding(
        self,
        code: str,
        message: Message,
        span: Span,
        member: str | None,
        stake: float | None = None,
    ) -> Finding:
        period = span.period(self._zone)
        return Finding(
            code=code,
            rule=code,
            member=member,
            start=period.start,
            end=period.end,
            hours=(span.end - span.start) / HOUR,
            estimated_tco2e=stake,
            message=str(message),
            wording=message,
        )

    def about(self, transfer: Transfer, stated: TransferStatement) -> Iterator[Finding]:
        member = next(iter(transfer.sides[-1].holding.path[1:]), None)
        tonnes = stated.bought_tco2e if transfer.buying else stated.sold_tco2e
        if transfer.state in ("one-sided", "unsupplied"):
            message = sentences(self._one_sided(transfer), _STAYS_IN)
            yield self.finding("one-sided-transfer", message, transfer.span, member, tonnes)
        elif transfer.state == "outside" and (misspelt := self._misspelt(transfer)):
            message = sentences(misspelt, _STAYS_IN)
            yield self.finding("unknown-counterparty", message, transfer.span, member, tonnes)
        elif transfer.state == "matched" and stated.complete and not stated.provisional:
            sold, bought = stated.sold or 0.0, stated.bought or 0.0
            if abs(sold - bought) > TOLERANCE * (larger := max(abs(sold), abs(bought))):
                message = msg(
                    "{seller} records {sold:,.6g} {unit} sold to {buyer}, which records "
                    "{bought:,.6g} bought. They differ by {share:.1%}, and both are left out. "
                    "Check the meters, and that each source holds this transfer alone.",
                    seller=self._named(transfer.seller),
                    buyer=self._named(transfer.buyer),
                    sold=sold,
                    bought=bought,
                    unit=stated.unit,
                    share=abs(sold - bought) / larger,
                )
                yield self.finding("transfer-differs", message, transfer.span, member, stated.tco2e)

    def above_gate(
        self,
        seller: Holding,
        figures: HeldFigures,
        taken: Sequence[tuple[Transfer, TransferStatement]],
    ) -> Iterator[Finding]:
        """Members cannot take more than came in, unless the group burns fuel to make its heat."""
        carrier, own = taken[0][0].carrier, [source for _, source, _ in seller.sources()]
        if carrier == "heat" and any(source.method.fuel for source in own):
            return
        spans = joined(transfer.span for transfer, _ in taken)
        names = gate_meters(seller.site.id, own, carrier)
        gates = [g for n in names for span in spans if (g := figures.of_source(seller, n, span))]
        at_gate = fsum(gate.activity or 0.0 for gate in gates)
        bought = fsum(stated.bought or 0.0 for _, stated in taken)
        estimated = any(g.provisional for g in gates) or any(s.provisional for _, s in taken)
        if not estimated and all(g.complete for g in gates) and at_gate < bought * (1 - TOLERANCE):
            message = msg(
                "The members record {bought:,.6g} {unit} bought from {seller}, whose own meters "
                "show only {gate:,.6g}. The total counts that smaller figure. Check the meters, "
                "and whether a member also buys from elsewhere.",
                seller=self._named(seller.site.id),
                bought=bought,
                gate=at_gate,
                unit=taken[0][1].unit,
            )
            stake = fsum(s.bought_tco2e or 0.0 for _, s in taken) * (1 - at_gate / bought)
            span = Span(spans[0].start, spans[-1].end)
            yield self.finding("transfer-above-gate", message, span, None, stake)

    def _named(self, site: str) -> Named:
        return Named(site, self._names.get(site))

    def _one_sided(self, transfer: Transfer) -> Message:
        seller, buyer = self._named(transfer.seller), self._named(transfer.buyer)
        carrier = CARRIERS[transfer.carrier]
        if transfer.state == "unsupplied":
            return msg(
                "{buyer} buys {carrier} from {seller}, which has no gate meter for it. Add a "
                "source to {seller} for what it buys, or for what it sells to {buyer}.",
                buyer=buyer,
                seller=seller,
                carrier=carrier,
            )
        if transfer.buying:
            return msg(
                "{buyer} buys {carrier} from {seller}, where no source sells it to {buyer}. "
                "Name {buyer} as the counterparty of that sale.",
                buyer=buyer,
                seller=seller,
                carrier=carrier,
            )
        return msg(
            "{seller} sells {carrier} to {buyer}, where no source buys it from {seller}. "
            "Name {seller} as the counterparty of that purchase.",
            buyer=buyer,
            seller=seller,
            carrier=carrier,
        )

    def _misspelt(self, transfer: Transfer) -> Message | None:
        """A counterparty outside the group is no fault, unless it looks like a site inside."""
        own, other = transfer.seller, transfer.buyer
        if transfer.buying:
            own, other = other, own
        if other in self._names:
            return None
        meanings = {
            word.casefold(): site
            for site, name in self._names.items()
            for word in (name, site)
            if site != own
        }
        for match in get_close_matches(other.casefold(), meanings, n=1, cutoff=0.75):
            return msg(
                "{site} names the counterparty {other!r}, which is not in the group. If it means "
                "{meant!r}, write that id.",
                site=self._named(own),
                other=other,
                meant=meanings[match],
            )
        return None
