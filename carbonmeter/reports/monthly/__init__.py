"""The monthly report: a list of sections, which the Word file and the workbook both show."""

from collections.abc import Callable
from pathlib import Path

from carbonmeter.reports.charts import ReportChart
from carbonmeter.reports.monthly import (
    areas,
    causes,
    cost,
    mine_gas,
    quality,
    sign_off,
    sources,
    summary,
)
from carbonmeter.reports.monthly.context import MonthContext, ReportSection
from carbonmeter.reports.monthly.workbook import write_sheets
from carbonmeter.reports.table import Table
from carbonmeter.reports.word import BRIEF_STYLES, WordPages

SECTIONS: tuple[Callable[[MonthContext], ReportSection | None], ...] = (
    summary.section,
    causes.section,
    sources.section,
    areas.section,
    cost.section,
    mine_gas.section,
    quality.section,
    sign_off.section,
)
"""In order. One that has nothing to say of a site gives None."""


def sections_of(context: MonthContext) -> list[ReportSection]:
    return [section for make in SECTIONS if (section := make(context))]


def write_monthly_report(context: MonthContext, path: Path) -> None:
    file = WordPages(context.imprint, BRIEF_STYLES)
    file.paragraph(context.imprint.title, "Title")
    file.paragraph(context.subtitle, "Subtitle")
    for section in sections_of(context):
        file.chapter(section.title)
        for block in section.blocks:
            if isinstance(block, Table):
                file.table(block)
            elif isinstance(block, ReportChart):
                file.chart(block)
            else:
                file.text(block)
    file.save(path)


def write_monthly_workbook(context: MonthContext, path: Path) -> None:
    write_sheets(context, sections_of(context), path)
