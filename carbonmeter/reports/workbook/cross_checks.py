"""The sheets that a verifier holds the figures against: output, bills and last year."""

from collections.abc import Iterator
from dataclasses import replace

from accounting.analysis.figures import MonthlyFigure
from accounting.analysis.hourly import PointReader
from accounting.analysis.intensities import Outputs, version_spans
from accounting.checks.invoices import Comparison, MeteredBill, comparisons
from accounting.hourly_inputs.series import Timeframe
from accounting.plans.versions import multipliers_set
from accounting.statement import MemberStatement, Period, SourceStatement, Statement
from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.display import decimals_for, rounded
from carbonmeter.reports.dossier import Dossier
from carbonmeter.reports.workbook.book import Book, number_format
from carbonmeter.reports.workbook.calculation import periods
from carbonmeter.reports.workbook.listing import (
    FROM,
    SIGNED_PERCENT,
    TWO_DECIMALS,
    UNIT,
    UNTIL,
    Content,
    Marked,
    listing,
)
from carbonmeter.reports.workings import Working
from monitoring_plans.messages import Message, Words, msg
from monitoring_plans.times import YEARS, Instant, to_datetime

_EMISSIONS = Words("排放量", "Emissions")
_WHOLLY = 0.9995


def _bounds(dossier: Dossier, year: int) -> tuple[Instant, Instant]:
    return Period.year(year).bounds(dossier.site.plan.timezone)


def _products(dossier: Dossier, year: int) -> Iterator[tuple[str, str, MonthlyFigure]]:
    """Each product of this year's plan, with its unit and its output in a year."""
    plan, (start, end) = dossier.site.plan, _bounds(dossier, year)
    outputs = Outputs(dossier.sites, PointReader(dossier.history), dossier.as_of, None)
    spans = version_spans(dossier.sites, start, min(end, dossier.as_of))
    for name in dict.fromkeys(filter(None, [*plan.products, plan.analysis.output])):
        yield name, outputs.point(name).hourly_unit.text, outputs.of(name, spans)


def output(book: Book) -> None:
    context, dossier = book.context, book.context.dossier
    labels = [f"{dossier.year}-{month:02}" for month in range(1, 13)]
    rows: list[list[Content]] = []
    for name, unit, figure in _products(dossier, dossier.year):
        year = Marked(figure.value, TWO_DECIMALS, bool(figure.marks))
        months = (
            Marked(figure.months.get(m), TWO_DECIMALS, m in figure.month_marks) for m in labels
        )
        rows.append([context.point_name(name), context.unit(unit), year, *months])
    listing(
        book,
        Words("产量", "Output"),
        Words("分月产品产量", "Output by month"),
        [
            msg(
                "Output is no part of the total. A yellow figure is partial, estimated or "
                "substituted, and an empty cell has no data."
            )
        ],
        [(Words("产品", "Product"), 24), (UNIT, 9), *((Words(p, p), 14) for p in periods(context))],
        rows,
        msg("The plan names no product."),
    )


def bills(book: Book) -> None:
    dossier = book.context.dossier
    start, end = _bounds(dossier, dossier.year)
    rows: dict[tuple[str, str, Instant], list[Content]] = {}
    # A bill that spans a change of the plan is judged by the later version.
    for span in version_spans(dossier.sites, start, end):
        frame = Timeframe(span.grid, dossier.as_of, (), multipliers_set(dossier.sites, span.bound))
        for pair in comparisons(span.bound, dossier.history, frame):
            unit = span.bound.plan.points[pair.invoice].unit.text
            for bill in pair.bills:
                rows[pair.meter, pair.invoice, bill.start] = _bill(book.context, pair, bill, unit)
    listing(
        book,
        Words("账单核对", "Bills"),
        Words("仪表计量与结算账单的交叉核对", "Each meter against its bills"),
        [
            msg(
                "Every bill that reaches into the year and has ended, over its own dates. The "
                "meter's figure is after the multiplier, and no gap is filled."
            )
        ],
        [
            *((Words("仪表", "Meter"), 22), (Words("账单", "Bill"), 22), (FROM, 17), (UNTIL, 17)),
            *((UNIT, 9), (Words("账单量", "Billed"), 16), (Words("计量值", "Metered"), 16)),
            *((Words("偏差", "Difference"), 12), (Words("允许偏差", "Tolerance"), 12)),
            *((Words("有数据的时间", "Time metered"), 14), (Words("结论", "Result"), 20)),
        ],
        (rows[key] for key in sorted(rows)),
        msg("No meter is checked against a bill in this year."),
    )


def _bill(
    context: DocumentContext, pair: Comparison, bill: MeteredBill, unit: str
) -> list[Content]:
    say, zone = context.say, context.dossier.site.plan.timezone
    result = say("一致", "Agrees") if bill.agrees else say("超出允许偏差", "Differs")
    if bill.covered < _WHOLLY:
        result = say("计量数据不全", "The meter has gaps")
    difference = bill.metered / bill.billed - 1 if bill.billed and bill.covered else None
    return [
        *(context.point_name(pair.meter), context.point_name(pair.invoice)),
        *(to_datetime(bill.start, zone), to_datetime(bill.end, zone), context.unit(unit)),
        Marked(bill.billed, TWO_DECIMALS),
        Marked(bill.metered if bill.covered else None, TWO_DECIMALS),
        Marked(difference, SIGNED_PERCENT),
        Marked(pair.tolerance, "0.00%_ "),
        Marked(bill.covered, "0.0%_ "),
        Marked(result, doubted=not bill.agrees or bill.covered < _WHOLLY),
    ]


def last_year(book: Book) -> None:
    dossier = book.context.dossier
    year, earlier = dossier.year, _year_before(dossier)
    notes = [
        msg(
            "{year} is worked out from today's records, and the evidence pack does not vouch for "
            "it. A yellow figure is incomplete or provisional, and no change is given for it.",
            year=year - 1,
        )
    ]
    if closed := dossier.provenance.closed_before:
        notes.append(
            msg(
                "{year} was closed at {tonnes} tCO2e (revision {revision}).",
                year=closed.year,
                tonnes=rounded(closed.total_tco2e, 2),
                revision=closed.revision,
            )
        )
    listing(
        book,
        Words("上年对比", "Last year"),
        Words("本年度与上年度对比", "This year beside the last"),
        notes,
        [
            *((Words("排放源或产品", "Source or product"), 26), (Words("数据项", "Item"), 26)),
            *((UNIT, 14), *((Words(f"{own}年", str(own)), 17) for own in (year - 1, year))),
            *((Words("增减量", "Change"), 17), (Words("增减率", "In per cent"), 13)),
        ],
        _beside(book.context, earlier) if earlier else (),
        msg("There are no data for {year}.", year=year - 1),
    )


def _year_before(dossier: Dossier) -> Statement | None:
    """Deliveries of which none was entered give zero, which is no year to compare with."""
    if dossier.year <= YEARS[0]:
        return None
    found = replace(dossier, year=dossier.year - 1).statement
    return found if found.total_tco2e or any(own.tco2e for own in found.sources.values()) else None


def _beside(context: DocumentContext, earlier: Statement) -> Iterator[list[Content]]:
    dossier, both = context.dossier, (earlier, context.dossier.statement)
    is_over = dossier.as_of >= _bounds(dossier, dossier.year)[1]

    def line(
        names: tuple[Message | str, Message | str], unit: str, *years: tuple[float | None, bool]
    ) -> list[Content]:
        (before, was_whole), (now, is_whole) = years
        digits = number_format(decimals_for(max(abs(before or 0), abs(now or 0)), unit))
        is_whole &= is_over
        cells: list[Content] = [*names, context.unit(unit)]
        cells += Marked(before, digits, not was_whole), Marked(now, digits, not is_whole)
        if before is None or now is None or not (was_whole and is_whole):
            return cells
        rate = (now - before) / abs(before) if before else None
        return [*cells, Marked(now - before, digits), Marked(rate, SIGNED_PERCENT)]

    totals = [
        (own.total_tco2e if own is earlier or context.has_total else None, _is_whole(own))
        for own in both
    ]
    yield line((Words("合计", "Total"), _EMISSIONS), "tCO2e", *totals)
    for key, member in ((earlier.members or {}) | (both[1].members or {})).items():
        held = ((own.members or {}).get(key) for own in both)
        figures = ((own.tco2e if own else None, _is_whole(own)) for own in held)
        yield line((member.name, _EMISSIONS), "tCO2e", *figures)
    if any(own.transfers_tco2e for own in both):
        figures = ((own.transfers_tco2e, _is_whole(own)) for own in both)
        yield line((Words("内部交易", "Transfers"), _EMISSIONS), "tCO2e", *figures)
    workings: dict[str, Working] = {working.source.id: working for working in context.all}
    for key in dict.fromkeys([*both[1].sources, *earlier.sources]):
        sources, working = [own.sources.get(key) for own in both], workings.get(key)
        plans = (own.plan for own in dossier.sites[::-1] if key in own.plan.sources)
        name = context.source_name(working) if working else next(plans).sources[key].name or key
        tonnes = ((own.tco2e if own else None, _is_whole(own)) for own in sources)
        yield line((name, _EMISSIONS), "tCO2e", *tonnes)
        for item, given in sources[1].inputs.items() if sources[1] and working else ():
            assert working
            values = [(_input(own, item, given.unit), _is_whole(own)) for own in sources]
            if given.origin == "measured" or values[0][0] != values[1][0]:
                yield line((name, context.input_name(working.source, item)), given.unit, *values)
    years = (_products(dossier, dossier.year - 1), _products(dossier, dossier.year))
    for (name, unit, before), (_, _, now) in zip(*years, strict=True):
        made = ((own.value, not own.marks) for own in (before, now))
        yield line((context.point_name(name), Words("产量", "Output")), unit, *made)


def _is_whole(part: Statement | MemberStatement | SourceStatement | None) -> bool:
    return part is None or (part.complete and not part.provisional)


def _input(source: SourceStatement | None, item: str, unit: str) -> float | None:
    found = source.inputs.get(item) if source else None
    return found.value if found and found.unit == unit else None
