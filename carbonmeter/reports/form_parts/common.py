"""Rows and tables that several forms share."""

from collections.abc import Iterator, Sequence

from accounting.formulas.terms import Given
from accounting.hours.grid import united
from accounting.standards import OTHER_SOURCES
from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.display import NOT_APPLICABLE
from carbonmeter.reports.pool import Pool
from carbonmeter.reports.table import Cell, Row, Table, row
from carbonmeter.reports.workings import Working
from carbonmeter.vocabulary.language import formula_text
from monitoring_plans.messages import Words
from monitoring_plans.times import to_datetime

_CARRIERS = {
    "energy": Words("电力", "Electricity"),
    "steam": Words("蒸汽", "Steam"),
    "hot_water": Words("热水", "Hot water"),
    "heat": Words("热力（按热量计量）", "Heat (metered in GJ)"),
}


def direct(pool: Pool) -> Pool:
    return pool.where(lambda working: working.source.method.direct)


def by_source(pool: Pool) -> list[Pool]:
    """Each source, with all its versions."""
    return list(pool.by(lambda working: working.source.id).values())


def by_formula(pool: Pool) -> list[Pool]:
    """Versions with other inputs stand apart, lest an input of some months pass for a year's."""
    groups = pool.by(lambda w: (w.source.id, frozenset(line.name for line in w.lines.values())))
    return list(groups.values())


def name_of(context: DocumentContext, pool: Pool) -> str:
    """Of one source, with the plan's versions if the pool has only some of them."""
    last = pool.workings[-1]
    name, versions = context.source_name(last), ", ".join(w.plan.version for w in pool)
    whole = len(pool) == sum(working.source.id == last.source.id for working in context.all)
    return name if whole else f"{name} ({versions})"


def other_sources(context: DocumentContext) -> Iterator[tuple[str, Pool]]:
    """The sources for which the standard has no formula, each named with its gas."""
    for pool in by_source(context.category(OTHER_SOURCES)):
        gas = formula_text(pool.workings[0].source.gas)
        yield context.bracketed(name_of(context, pool), gas), pool


def or_dashes(rows: Sequence[Row], columns: int) -> Sequence[Row]:
    return rows or [row(*[NOT_APPLICABLE] * columns)]


def deductions_note(context: DocumentContext) -> str:
    return context.say(
        "回收、销毁和输出的量以正数填报，在总量中扣除；“—”表示不涉及。",
        "What is recovered, destroyed or exported is shown as a positive figure, and is deducted "
        "in the total. A dash means that there is no such source.",
    )


def summary_table(
    context: DocumentContext, number: str, header: Row, rows: Sequence[Row], widths: Sequence[float]
) -> Table:
    year = context.dossier.year
    name = context.say(
        f"报告主体{year}年温室气体排放量汇总表", f"Summary of greenhouse gas emissions in {year}"
    )
    return context.table(number, name, [header], rows, widths, [deductions_note(context)])


def factor_of(working: Working) -> float | None:
    line = working.named("factor")
    if line and isinstance(line.term, Given):
        # Known even under a version that has no data yet.
        return round(line.term.value / line.scale, 12)
    return round(line.year.value, 12) if line and line.year.known else None


def _told_apart(context: DocumentContext, group: Pool, groups: Sequence[Pool]) -> str:
    """What one row has that the others lack: its sources, its dates, or both."""
    if len(groups) < 2:
        return ""
    names = [dict.fromkeys(map(context.source_name, own)) for own in (group, *groups)]
    dates = [_dates(context, own) for own in (group, *groups)]
    sources = (
        context.say("、", ", ").join(names[0]) if any(own != names[0] for own in names) else ""
    )
    return context.say("，", "; ").join(filter(None, (sources, dates[0] * (len(set(dates)) > 1))))


def _dates(context: DocumentContext, pool: Pool) -> str:
    grids = [working.summary.grid for working in pool]
    spans = united([(grid.start, grid.end) for grid in grids])

    def day(instant: int) -> str:
        moment = to_datetime(instant, grids[0].zone)
        return context.say(f"{moment.month}月{moment.day}日", f"{moment:%m-%d}")

    to = context.say("至", " to ")
    return context.say("、", ", ").join(day(start) + to + day(end - 1) for start, end in spans)


def energy_rows(
    context: DocumentContext, pool: Pool
) -> Iterator[tuple[str, str, Pool, Pool, Cell]]:
    """Carrier, the input that holds its amount, purchases, exports and their factor.

    A carrier takes a row for each factor, so that every row multiplies out.
    """
    carriers = pool.where(lambda w: w.source.method.carrier).by(
        lambda w: next(filter(w.named, _CARRIERS))
    )
    for carrier, words in _CARRIERS.items():
        groups = list(carriers[carrier].by(factor_of).values()) if carrier in carriers else []
        for group in groups or [Pool([])] * (carrier != "heat"):
            yield (
                context.bracketed(words.of(context.language), _told_apart(context, group, groups)),
                "energy" if carrier == "energy" else "heat",
                group.where(lambda working: working.source.method.sign > 0),
                group.where(lambda working: working.source.method.sign < 0),
                context.value(group, "factor"),
            )


def units_table(context: DocumentContext, number: str = "") -> Table:
    used = set(map(context.category_of, context.all))
    categories = [name for name in context.dossier.statement.categories if name in used]
    whole = context.say("合计", "Total")

    def figures(name: str, pool: Pool) -> Row:
        parts = pool.by(context.category_of)
        cells = (context.tco2e(parts.get(category, Pool([]))) for category in categories)
        return row(name, *cells, context.tco2e(pool, strong=True))

    units = context.all.by(context.accounting_unit)
    own_only = [context.say("本表不含成员。", "This table has no members in it.")]
    own_only *= bool(context.dossier.books)
    names = (context.category_name(category) for category in categories)
    return context.table(
        number,
        context.say("各核算单元排放量（吨CO₂e）", "Emissions by accounting unit (tCO₂e)"),
        [row(context.say("核算单元", "Accounting unit"), *names, whole)],
        [*(figures(*unit) for unit in units.items()), figures(whole, context.all)],
        (16, *[13] * (len(categories) + 1)),
        [context.say("扣减项以负数表示。", "Deductions are negative."), *own_only],
    )
