"""A period against an earlier one: by source, by area and by accounting unit."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Literal
from zoneinfo import ZoneInfo

from pydantic import Field

from accounting.analysis.causes import Causes, Pair, added, sentence, split
from accounting.analysis.figures import NO_MARK, Mark, MonthlyFigure, Wording, less, total
from accounting.analysis.period_books import PeriodBooks
from accounting.analysis.pieces import Piece
from accounting.statement import InputValue, JsonModel
from monitoring_plans.area_rules import bears_members, enclosing, sole_products
from monitoring_plans.messages import Message, Verbatim, msg, placed, sentences
from monitoring_plans.plan import Plan
from monitoring_plans.times import Instant, add_months, to_datetime, to_instant

Against = Literal["year", "previous"]

_EMISSIONS = msg("Emissions")
_NO_EARLIER = msg("The earlier period has no data.")
_NO_OUTPUT = msg("The causes need a total output: the only product, or one that the plan names.")


class Compared(JsonModel):
    """The time up to which each period counts. A running one ends now."""

    start: datetime = Field(serialization_alias="from")
    end: datetime = Field(serialization_alias="to")
    output: float | None = None


class SourceChange(Causes):
    sentence: Wording
    before_inputs: dict[str, InputValue]
    after_inputs: dict[str, InputValue]


class GroupChange(Causes):
    """Of an area, of an accounting unit, or of what no area takes."""

    sentence: Wording
    sources: dict[str, Causes]


class ChangeAnalysis(Causes):
    against: Against
    before: Compared
    after: Compared
    sentence: Wording
    marks: list[str] = Field(default_factory=list)
    """Those of either period."""
    product: str | None = None
    """The point that stands for the site's output."""
    note: Wording | None = None
    """Why the change is not split into its causes."""
    sources: dict[str, SourceChange] = Field(default_factory=dict)
    accounting_units: dict[str, GroupChange] = Field(default_factory=dict)
    areas: dict[str, GroupChange] = Field(default_factory=dict)
    unallocated: GroupChange | None = None
    """What the outermost areas that can be compared leave of the change."""


def earlier_span(
    start: Instant, end: Instant, until: Instant, against: Against, zone: ZoneInfo
) -> tuple[Instant, Instant]:
    """What a period from `start` to `end`, which has run up to `until`, is compared with."""
    first, last, cut = (to_datetime(own, zone).replace(tzinfo=None) for own in (start, end, until))
    months = 12
    if against == "previous":
        if any((own.day, own.hour) != (1, 0) for own in (first, last)):
            return to_instant(first - (last - first), zone), to_instant(cut - (last - first), zone)
        months = (last.year - first.year) * 12 + last.month - first.month
    return to_instant(_months_before(first, months), zone), to_instant(
        _months_before(cut, months), zone
    )


def _months_before(moment: datetime, months: int) -> datetime:
    """A day that the earlier month lacks stands for that month's end."""
    moved = add_months(moment, -months)
    if moved.day == moment.day:
        return moved
    return datetime(moved.year, moved.month, moved.day) + timedelta(days=1)


def site_output(plan: Plan) -> str | None:
    return plan.analysis.output or next(iter(sole_products(plan, plan.products)), None)


def not_compared(
    against: Against, before: Compared, after: Compared, why: Message
) -> ChangeAnalysis:
    told = sentence(Causes(reason=why), _EMISSIONS)
    return ChangeAnalysis(against=against, before=before, after=after, reason=why, sentence=told)


@dataclass(frozen=True)
class _Use:
    """Some part of one source in one period."""

    tco2e: MonthlyFigure
    activity: MonthlyFigure

    @classmethod
    def of(cls, parts: Sequence["Piece | _Use"]) -> "_Use":
        return cls(total(part.tco2e for part in parts), total(part.activity for part in parts))


@dataclass(frozen=True)
class _Output:
    """What was made in the two periods."""

    amounts: Pair = (None, None)
    marks: Mark = NO_MARK
    borrowed: Message | None = None
    """Its name, if it is the site's and stands in for that of a part."""


_Uses = Mapping[str, _Use]
"""By source."""


def change_between(
    earlier: PeriodBooks, later: PeriodBooks, against: Against, before: Compared, after: Compared
) -> ChangeAnalysis:
    if not any(piece.tco2e.value for piece in earlier.pieces):
        return not_compared(against, before, after, _NO_EARLIER)
    both, plan = (earlier, later), later.latest.plan
    product = site_output(plan)
    if product and any(books.has_members for books in both) and not bears_members(plan, product):
        product = None
    output, note = _output(both, product)
    whole = [_uses(books.pieces) for books in both]
    site = _group(whole, output, _EMISSIONS)
    by_unit = [_grouped(books.pieces) for books in both]
    borrowed = replace(
        output, borrowed=later.outputs.point(product).named(product) if product else None
    )
    of_units = borrowed if len({**by_unit[1], **by_unit[0]}) > 1 else output
    units = {
        name: _group([_uses(own.get(name, ())) for own in by_unit], of_units, Verbatim(name))
        for name in {**by_unit[1], **by_unit[0]}
    }
    areas, unallocated = _areas(both, whole, output, borrowed)
    figures = (piece.tco2e for books in both for piece in books.pieces)
    return ChangeAnalysis(
        **{key: own for key, own in site if key != "sources"},
        against=against,
        before=before.model_copy(update={"output": output.amounts[0]}),
        after=after.model_copy(update={"output": output.amounts[1]}),
        marks=(total(figures).marks | output.marks).names,
        product=product,
        note=note,
        sources={name: _source(name, both, whole, output) for name in site.sources},
        accounting_units=units,
        areas=areas,
        unallocated=unallocated,
    )


def _output(both: Sequence[PeriodBooks], product: str | None) -> tuple[_Output, Message | None]:
    if product is None:
        return _Output(), _NO_OUTPUT
    before, after = (books.outputs.of(product, books.spans) for books in both)
    pair = before.value if before.complete else None, after.value if after.complete else None
    named = both[-1].outputs.point(product).named(product)
    lacks = msg("{point} is missing or zero in one period, so the causes are unknown.", point=named)
    if not all(pair):
        return _Output(pair), lacks
    return _Output(pair, before.marks | after.marks), None


def _uses(pieces: Iterable[Piece]) -> _Uses:
    found = defaultdict(list)
    for piece in pieces:
        found[piece.source.id].append(piece)
    return {name: _Use.of(parts) for name, parts in found.items()}


def _grouped(pieces: Iterable[Piece]) -> dict[str, list[Piece]]:
    found = defaultdict(list)
    for piece in pieces:
        found[piece.source.accounting_unit].append(piece)
    return found


def _causes(before: _Use | None, after: _Use | None, output: Pair) -> Causes:
    """A source that one period does not have is zero in it. A partial one is not compared."""
    for use, period in ((after, msg("this period")), (before, msg("the earlier period"))):
        if use and not use.tco2e.complete:
            return Causes(reason=placed(period, use.tco2e.reason))
    first, second = ((use.tco2e.value if use else None) or 0.0 for use in (before, after))
    activity = before.activity.value if before else None, after.activity.value if after else None
    return split(first, second, activity, output)


def _told(causes: Causes, subject: Message, uses: Iterable[_Use], output: _Output) -> Message:
    """The sentence, with what a reader must know before trusting it."""
    told = [sentence(causes, subject)]
    if causes.tco2e is not None:
        if output.borrowed and (causes.output or causes.efficiency):
            told.append(msg("Output here is the whole site's: {point}.", point=output.borrowed))
        if Mark.PROVISIONAL in total(use.tco2e for use in uses).marks | output.marks:
            told.append(msg("This rests partly on estimates of figures that are not yet due."))
    return sentences(*told)


def _group(uses: Sequence[_Uses], output: _Output, subject: Message) -> GroupChange:
    before, after = uses
    sources = {n: _causes(before.get(n), after.get(n), output.amounts) for n in {**after, **before}}
    whole = added(sources.values())
    told = _told(whole, subject, [*before.values(), *after.values()], output)
    return GroupChange(**dict(whole), sentence=told, sources=sources)


def _source(
    name: str, both: Sequence[PeriodBooks], whole: Sequence[_Uses], output: _Output
) -> SourceChange:
    uses = [own.get(name) for own in whole]
    causes = _causes(uses[0], uses[1], output.amounts)
    before, after = (books.statement.sources.get(name) for books in both)
    named = next(books.by_source[name][-1].named for books in both[::-1] if name in books.by_source)
    subject: Message = named
    if (causes.after_tco2e or causes.before_tco2e or 0) < 0:
        # Otherwise a larger export would read as "the export fell".
        subject = msg("Through the deduction for {source}, net emissions", source=named)
    return SourceChange(
        **dict(causes),
        sentence=_told(causes, subject, filter(None, uses), output),
        before_inputs=before.inputs if before else {},
        after_inputs=after.inputs if after else {},
    )


def _areas(
    both: Sequence[PeriodBooks], whole: Sequence[_Uses], output: _Output, borrowed: _Output
) -> tuple[dict[str, GroupChange], GroupChange]:
    """An area is weighed by its own product, if it has just one, and else by the site's."""
    plans = [span.bound.plan for books in both for span in books.spans]
    taken, areas, outermost = [_taken(books) for books in both], {}, []
    plan, lasting = plans[-1], set.intersection(*(set(own.sources) for own in plans))
    boundaries = [_boundaries(own, lasting) for own in plans]
    for area_id, area in plan.areas.items():
        named = plan.named_area(area_id)
        if any(bounds.get(area_id) != boundaries[-1][area_id] for bounds in boundaries):
            reason = msg("{area} is not in the plan alike in both periods.", area=named)
            told = sentence(Causes(reason=reason), named)
            areas[area_id] = GroupChange(reason=reason, sentence=told, sources={})
            continue
        product = next(iter(sole_products(plan, area.products)), None)
        own_output = _output(both, product)[0] if product else borrowed
        areas[area_id] = _group([own.get(area_id, {}) for own in taken], own_output, named)
        if area.within is None and areas[area_id].tco2e is not None:
            outermost.append(area_id)
    rest = [
        _rest(site, [own.get(a, {}) for a in outermost])
        for site, own in zip(whole, taken, strict=True)
    ]
    return areas, _group(rest, output, msg("What no area takes"))


def _boundaries(plan: Plan, sources: set[str]) -> dict[str, tuple[str | None, set[str]]]:
    """By area, the one that it lies within, and which of these sources it has a share of."""
    found = {name: (area.within, sources & area.takes.keys()) for name, area in plan.areas.items()}
    for name in plan.areas:
        for outer in enclosing(plan.areas, name):
            found[outer][1].update(found[name][1])
    return found


def _taken(books: PeriodBooks) -> dict[str, _Uses]:
    """By area."""
    found: dict[str, dict[str, list[_Use]]] = defaultdict(lambda: defaultdict(list))
    for allocation in books.allocations:
        piece = allocation.piece
        for area_id, share in allocation.shares.items():
            part = _Use(piece.tco2e.shared(share), piece.activity.shared(share))
            found[area_id][piece.source.id].append(part)
    return {
        area: {name: _Use.of(own) for name, own in uses.items()} for area, uses in found.items()
    }


def _rest(site: _Uses, areas: Sequence[_Uses]) -> _Uses:
    parts = defaultdict(list)
    for name, use in (item for uses in areas for item in uses.items()):
        parts[name].append(use)
    return {
        name: _Use(
            less(use.tco2e, [part.tco2e for part in parts[name]]),
            less(use.activity, [part.activity for part in parts[name]]),
        )
        for name, use in site.items()
    }
