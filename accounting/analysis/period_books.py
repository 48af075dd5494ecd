"""One pass over a period, of which only the monthly figures are kept."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property

from accounting.analysis.areas import Allocation, allocations_of
from accounting.analysis.hourly import PointReader
from accounting.analysis.intensities import Amounts, Outputs, VersionSpan, version_spans
from accounting.analysis.pieces import Piece, PieceMaker
from accounting.engine import Calculation
from accounting.history import History
from accounting.plans.binding import BoundPlan
from accounting.results.result import Result
from accounting.statement import Period, Statement
from monitoring_plans.times import Instant


@dataclass(frozen=True)
class GroupAmounts:
    """They add up to the group's total, as in its statement."""

    own: list[Piece]
    members: dict[str, Amounts]
    transfers: Amounts


@dataclass(frozen=True)
class PeriodBooks:
    statement: Statement
    latest: BoundPlan
    """The last version in force in the period. Its `analysis` settings hold for all of it."""
    spans: list[VersionSpan]
    pieces: list[Piece]
    outputs: Outputs
    group: GroupAmounts | None = None

    @property
    def has_members(self) -> bool:
        return bool(self.group and self.group.members)

    @classmethod
    def of(
        cls,
        bound_plans: Sequence[BoundPlan],
        history: History,
        period: Period,
        as_of: Instant,
        until: Instant | None = None,
        on_result: Callable[[Result], None] | None = None,
        source: str | None = None,
    ) -> "PeriodBooks":
        """With `until`, which is in its last hour, the period is only one to compare with."""
        start, end = period.bounds(bound_plans[-1].plan.timezone)
        spans = version_spans(bound_plans, start, min(end, as_of))
        latest = (spans or version_spans(bound_plans, start, end))[-1].bound
        calculation = Calculation(
            bound_plans, history, period, as_of, source, checked=until is None
        )
        reader, pieces = PointReader(calculation.history), []
        for result in calculation.results:
            if on_result:
                on_result(result)
            bound = next(s.bound for s in spans if s.grid.start <= result.grid.start < s.grid.end)
            maker = PieceMaker(result, bound, reader, until)
            currency = latest.plan.analysis.currency
            pieces.append(maker.whole(currency) if until is None else maker.emissions())
        statement = calculation.statement()
        outputs = Outputs(bound_plans, reader, as_of, until)
        return cls(statement, latest, spans, _with_doubts(pieces, statement), outputs)

    @cached_property
    def by_source(self) -> dict[str, list[Piece]]:
        found = defaultdict(list)
        for piece in self.pieces:
            found[piece.source.id].append(piece)
        return dict(found)

    @cached_property
    def allocations(self) -> list[Allocation]:
        return allocations_of(self.pieces)

    @property
    def months(self) -> list[str]:
        return list(dict.fromkeys(month.label for span in self.spans for month in span.grid.months))


def _with_doubts(pieces: list[Piece], statement: Statement) -> list[Piece]:
    doubted: dict[str | None, list[tuple[str, str]]] = defaultdict(list)
    for found in (found for found in statement.findings if found.is_blocking_doubt):
        last = max(found.start, found.end - timedelta(seconds=1))
        doubted[found.source].append((f"{found.start:%Y-%m}", f"{last:%Y-%m}"))

    def marked(piece: Piece) -> Piece:
        spans = doubted[piece.source.id]
        months = [m for m in piece.tco2e.months if any(first <= m <= last for first, last in spans)]
        return piece.in_doubt(months) if months else piece

    return list(map(marked, pieces))
