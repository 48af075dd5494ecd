"""The analysis as CSV, by month or by year."""

from collections.abc import Iterator
from datetime import datetime

from accounting.analysis.figures import NO_MARK, Mark
from accounting.plans.versions import effective_periods
from accounting.statement import Period
from carbonmeter.site_data.snapshot import SiteData
from carbonmeter.spreadsheet_csv import as_text, csv_text
from carbonmeter.views.analysis import site_analysis
from carbonmeter.views.analysis_rows import FIGURES, LEVELS, AnalysisRow, analysis_rows
from monitoring_plans.messages import Language, Words
from monitoring_plans.times import Instant, to_datetime, to_instant

_HEADER = Words(
    "期间,层级,对象,指标,分项,数值,单位,状态,说明",
    "period,level,subject,figure,item,value,unit,status,reason",
)
_MARKS = {
    Mark.PARTIAL: Words("不完整", "partial"),
    Mark.DOUBTED: Words("数值存疑", "doubted"),
    Mark.PROVISIONAL: Words("暂估", "provisional"),
    Mark.SUBSTITUTED: Words("替代值", "substituted"),
    Mark.ESTIMATED: Words("估算", "estimated"),
}
_MISSING = Words("缺失", "missing")
_EXPLAINED = Mark.PARTIAL | Mark.DOUBTED | Mark.ESTIMATED


def analysis_csv(
    site_data: SiteData,
    period: Period,
    as_of: Instant,
    by_month: bool,
    language: Language,
    unit: str | None = None,
) -> Iterator[str]:
    """Each calendar year is analysed by itself, as its green power counts within it."""
    zone = site_data.journal.zone
    start, end = period.bounds(zone)
    yield csv_text([_HEADER.of(language).split(",")])
    while start < min(end, as_of):
        year = to_datetime(start, zone).year
        until = min(end, to_instant(datetime(year + 1, 1, 1), zone))
        part = Period(to_datetime(start, zone), to_datetime(until, zone))
        analysis = site_analysis(site_data, part, as_of, against=None)
        rows = list(analysis_rows(analysis))
        if unit is not None:
            rows = _of_unit(site_data, rows, unit, start, until)
        for month in analysis.months if by_month else ():
            found = (row for row in rows if month in row.values.months)
            yield csv_text([month, *_cells(row, month, language)] for row in found)
        if not by_month:
            yield csv_text([str(year), *_cells(row, None, language)] for row in rows)
        start = until


def _of_unit(
    site_data: SiteData, rows: list[AnalysisRow], unit: str, start: Instant, end: Instant
) -> list[AnalysisRow]:
    """A source that was another unit's for some of the time has no rows of its own."""
    units = {
        (name, source.accounting_unit)
        for bound, first, last in effective_periods(site_data.journal.bound_plans)
        if first < end and start < last
        for name, source in bound.sources.items()
    }
    others = {name for name, own in units if own != unit}
    kept = {(level, unit) for level in ("accounting_unit", "generating_unit", "gas_balance")}
    kept |= {(level, n) for level in ("source", "mine") for n, _ in units if n not in others}
    return [row for row in rows if (row.level, row.subject.id) in kept]


def _cells(row: AnalysisRow, month: str | None, language: Language) -> list[str]:
    figure = row.values
    value = figure.months[month] if month else figure.value
    marks = figure.month_marks.get(month, NO_MARK) if month else figure.marks
    status = [_MISSING] if value is None else [_MARKS[mark] for mark in marks]
    reason = figure.reason if value is None or marks & _EXPLAINED else None
    return [
        LEVELS[row.level].of(language),
        as_text(row.subject.name.of(language)),
        FIGURES[row.figure] if language == "zh" else row.figure,
        as_text(row.item.name.of(language)),
        "" if value is None else f"{value:.15g}",
        as_text(row.unit),
        "; ".join(own.of(language) for own in status),
        as_text(reason.of(language)) if reason else "",
    ]
