"""A group's period as one set of pieces: every source of every site, less the transfers."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from accounting.analysis.figures import NOT_APPLICABLE, Mark, MonthlyFigure
from accounting.analysis.intensities import Amounts, summed
from accounting.analysis.period_books import GroupAmounts, PeriodBooks
from accounting.analysis.pieces import Piece
from accounting.groups.holdings import GroupSite, Holding, is_group
from accounting.groups.spans import Span
from accounting.groups.summing import GroupBooks
from accounting.groups.transfers import Side, Transfer
from accounting.plans.analysis_terms import AnalysisTerms
from monitoring_plans.messages import Named, msg, placed
from monitoring_plans.times import Instant

_FIGURES = ("tco2e", "activity", "tce", "green", "at_residual_factor", "methane_destroyed")


def with_members(own: PeriodBooks, group: GroupSite | None) -> PeriodBooks:
    """The books of a site that is no group are returned as they are."""
    if group is None or not is_group([bound.plan for bound in group.bound_plans]):
        return own
    books = GroupBooks(own.statement, group)
    reader = _Reader(own, books)
    crossing: list[Piece] = []
    members: dict[str, list[Amounts]] = defaultdict(list)
    transfers: list[Amounts] = []
    for holding in books.holdings.held:
        pieces = reader.whole(holding)
        for name in holding.path[1:2]:
            members[name] += (piece.amounts for piece in pieces)
        crossing += (piece for piece in pieces if Side(holding, _own_id(piece)) not in reader.sides)
        for name in dict.fromkeys(map(_own_id, pieces)):
            left_out = reader.sides.get(Side(holding, name), [])
            for span in holding.span.without(one.span for one in left_out) if left_out else ():
                crossing += reader.part(holding, name, span, pieces)
            for transfer in left_out:
                taken = reader.part(holding, name, transfer.span, pieces)
                amounts = members[transfer.group[1]] if transfer.group[1:] else transfers
                amounts += map(_taken_out, taken)
                # The group still pays for what it buys from a member.
                crossing += map(_cost_alone, taken) if holding.holder is None else ()
    amounts_by = GroupAmounts(
        own.pieces, {name: summed(parts) for name, parts in members.items()}, summed(transfers)
    )
    statement = books.statement if own.outputs.until is None else own.statement
    return replace(own, statement=statement, pieces=crossing, group=amounts_by)


class _Reader:
    """Each site's pieces, as much of them as its group may see."""

    def __init__(self, own: PeriodBooks, books: GroupBooks) -> None:
        self._own, self._books = own, books
        self.sides: dict[Side, list[Transfer]] = defaultdict(list)
        """The transfers that are left out, by each of their sources."""
        for transfer in (one for one in books.transfers if one.left_out):
            for side in transfer.sides:
                self.sides[side].append(transfer)

    def whole(self, holding: Holding) -> list[Piece]:
        if holding.holder is None and len(self._books.holdings.by_site[holding.site.id]) == 1:
            return self._own.pieces
        return self._pieces(holding, holding.span, None)

    def part(
        self, holding: Holding, source: str, span: Span, whole: Sequence[Piece]
    ) -> list[Piece]:
        if span == holding.span:
            return [piece for piece in whole if _own_id(piece) == source]
        return self._pieces(holding, span, source)

    def _pieces(self, holding: Holding, span: Span, source: str | None) -> list[Piece]:
        local, outputs = holding.local(span), self._own.outputs
        if not local:
            return []
        until: Instant | None = None
        if outputs.until is not None:
            until = holding.local(Span(outputs.until, outputs.until)).start
        period = local.period(holding.site.zone)
        books = PeriodBooks.of(*holding.site.records(), period, outputs.as_of, until, source=source)
        if source is None and until is None:
            self._books.figures.note(holding, books.statement)
        return list(_as_seen(holding, books.pieces)) if holding.holder else books.pieces


def _own_id(piece: Piece) -> str:
    return piece.source.id.rpartition("/")[2]


def _as_seen(holding: Holding, pieces: Iterable[Piece]) -> Iterator[Piece]:
    """Without the member's prices and areas, and with no reason that names one of its points."""
    site = holding.site
    for piece in pieces:
        key = f"{site.id}/{piece.source.id}"
        label = Named(key, placed(site.named, piece.named))
        reason = msg("Some figures of {source} are missing or in doubt.", source=label)
        figures = {
            name: replace(
                own, reasons=(reason,) if own.marks & (Mark.PARTIAL | Mark.DOUBTED) else ()
            )
            for name in _FIGURES
            if (own := getattr(piece, name))
        }
        source = replace(piece.source, id=key, accounting_unit=key, analysis=AnalysisTerms())
        rule = piece.coal_rule and replace(piece.coal_rule, citation=site.named)
        yield Piece(piece.bound, source, shares={}, coal_rule=rule, label=label, **figures)


def _taken_out(piece: Piece) -> Amounts:
    return Amounts(tco2e=piece.tco2e.times(-1), tce=piece.tce.times(-1), cost=NOT_APPLICABLE)


def _cost_alone(piece: Piece) -> Piece:
    figures: dict[str, MonthlyFigure] = {
        name: own.times(0) for name in _FIGURES if (own := getattr(piece, name))
    }
    return replace(piece, **figures)  # type: ignore[arg-type]
