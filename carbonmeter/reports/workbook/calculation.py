"""The sheets in which the tonnes are worked out."""

from collections.abc import Sequence
from math import nan

from accounting import tables
from accounting.tables.gases import stated_potential
from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.figures import Figure, cell, total
from carbonmeter.reports.workbook.book import (
    DOUBT_COLOUR,
    HEADER,
    PLAIN,
    Book,
    OutputSheet,
    style_for,
)
from carbonmeter.reports.workings import Working, WorkingLine
from carbonmeter.vocabulary import origin_name
from carbonmeter.vocabulary.language import formula_text

YEAR_AND_MONTHS = (14, *[11] * 12)
_CARBON = ("carbon_content", "ncv")


def periods(context: DocumentContext) -> list[str]:
    return [context.say("全年", "Year"), *map(context.short_month, range(1, 13))]


def across(
    sheet: OutputSheet,
    first: int,
    figures: Sequence[Figure],
    unit: str,
    doubted: Sequence[bool] = (),
) -> None:
    """The year, then its months."""
    style = style_for(figures, unit)
    sheet.home(first, figures[0], style._replace(bold=True))
    for index, figure in enumerate(figures[1:]):
        fill = DOUBT_COLOUR if doubted and doubted[index] else ""
        sheet.home(first + 1 + index, figure, style._replace(fill=fill))


def sources(book: Book) -> None:
    context, say = book.context, book.context.say
    title = say(
        "各排放源的排放量（tCO₂e，扣减项为负）",
        "Emissions by source (tCO₂e; deductions are negative)",
    )
    sheet = OutputSheet(book, say("排放源", "Sources"), title, (22, 16, 20, 9, *YEAR_AND_MONTHS))
    labels = [say("排放源", "Source"), say("核算单元", "Accounting unit"), say("类别", "Category")]
    sheet.header([*labels, say("气体", "Gas"), *periods(context)], frozen_columns=1)
    order = list(context.dossier.statement.categories)
    workings = sorted(context.all, key=lambda working: order.index(context.category_of(working)))
    for working in workings:
        source = working.source
        category = context.category_name(context.category_of(working))
        sheet.texts(
            [
                context.working_name(working),
                context.accounting_unit(working),
                category,
                formula_text(source.gas),
            ]
        )
        doubted = [any(month) for month in zip(*working.summary.doubted.values(), strict=True)]
        across(sheet, 4, [working.tco2e, *working.tco2e_months], "t", doubted)
        sheet.row += 1
    whole = say("自有排放源合计", "Total of the group's own sources")
    sheet.text(0, whole if context.dossier.books else say("合计", "Total"), HEADER, columns=4)
    months = (cell(total(w.tco2e_months[index] for w in workings)) for index in range(12))
    across(sheet, 4, [cell(total(working.tco2e for working in workings)), *months], "t")
    sheet.row += 1


def months(book: Book) -> None:
    context, say = book.context, book.context.say
    title = say(
        "月度活动数据、实测参数与排放量", "Monthly activity data, measured factors and tonnes"
    )
    sheet = OutputSheet(book, say("月度数据", "Months"), title, (20, 26, 12, *YEAR_AND_MONTHS, 44))
    labels = [say("排放源", "Source"), say("数据项", "Item"), say("单位", "Unit")]
    sheet.header([*labels, *periods(context), say("来源", "Origin")], frozen_columns=3)
    for working in context.all:
        for line in working.lines.values():
            if line.months:
                result = line.term is working.source.tonnes
                names = [context.working_name(working), context.line_name(working, line)]
                sheet.texts([*names, context.unit(line.unit)], PLAIN._replace(bold=result))
                doubted = working.summary.doubted[line.term].tolist()
                across(sheet, 3, [line.year, *line.months], line.unit, doubted)
                sheet.text(16, context.citation(line))
                sheet.row += 1


def carbon_weighting(book: Book) -> None:
    context, say = book.context, book.context.say
    title = say(
        "含碳量和低位发热量的月度加权", "Monthly weighting of carbon contents and calorific values"
    )
    sheet = OutputSheet(
        book, say("含碳量加权", "Carbon weighting"), title, (20, 30, 12, *YEAR_AND_MONTHS)
    )
    sheet.header(
        [say("排放源", "Source"), say("数据项", "Item"), say("单位", "Unit"), *periods(context)], 3
    )
    found = [
        (w, line) for w in context.all for line in map(w.named, _CARBON) if line and line.months
    ]
    for working, line in found:
        for name, unit, figures in _weighting(context, working, line):
            sheet.texts([context.working_name(working), name, context.unit(unit)])
            across(sheet, 3, figures, unit)
            sheet.row += 1
    if not found:
        sheet.banner(
            say(
                "各含碳量均为固定值，见“因子”。", "Every carbon content is a constant: see Factors."
            )
        )


def _weighting(
    context: DocumentContext, working: Working, line: WorkingLine
) -> list[tuple[str, str, list[Figure]]]:
    say, unit = context.say, line.unit.partition("/")
    weights = [cell(weight) for weight in working.weight(line).parts]
    products = [
        cell(weight * value if weight.known else nan)
        for weight, value in zip(weights, line.months, strict=True)
    ]
    weight, product = cell(total(weights)), cell(total(products))
    name = context.line_name(working, line)
    return [
        (say("权重：计入的数量", "Weight: the amount counted"), unit[2], [weight, *weights]),
        (
            context.bracketed(name, say("全年为加权平均", "the year is weighted")),
            line.unit,
            [cell(product / weight), *line.months],
        ),
        (say("两者之积", "Their product"), unit[0], [product, *products]),
    ]


def factors(book: Book) -> None:
    context, say, language = book.context, book.context.say, book.context.language
    title = say("排放因子、其他参数及其来源", "Factors and their origins")
    sheet = OutputSheet(book, say("因子", "Factors"), title, (22, 28, 14, 16, 16, 60))
    labels = [
        say("排放源", "Source"),
        say("参数", "Factor"),
        say("数值", "Value"),
        say("单位", "Unit"),
    ]
    sheet.header([*labels, say("类型", "Origin"), say("来源", "Source of the value")], 1)

    def add(owner: str, name: str, figure: Figure, unit: str, origin: str, source: str) -> None:
        sheet.texts([owner, name, "", context.unit(unit), origin_name(origin, language), source])
        sheet.home(2, figure, style_for([figure], unit))
        sheet.row += 1

    for working in context.all:
        for line in working.lines.values():
            if not line.term.accumulates:
                names = context.working_name(working), context.line_name(working, line)
                add(*names, line.year, line.unit, line.origin, context.citation(line))
    for (gas, value), figure in context.dossier.shared.warming.items():
        if gas != "CO2":
            listed = stated_potential(gas, context.standard.warming_table, {}) == value
            row = tables.find(context.standard.warming_table, gas)
            name = tables.title(row).of(language) if row else gas
            source = say("标准所列的IPCC评估报告值", "IPCC value, as the standards list it")
            origin, source = (
                ("default", source) if listed else ("given", say("监测计划", "the plan"))
            )
            add(name, say("全球变暖潜势", "Global warming potential"), figure, "1", origin, source)
