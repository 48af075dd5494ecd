"""The annual report in Word, in each standard's own form."""

from collections.abc import Callable
from pathlib import Path

from accounting.standards import OTHER_SOURCES
from carbonmeter.reports import entity, sign_off
from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.disclosures import unlisted_changes
from carbonmeter.reports.display import decimals_for, rounded
from carbonmeter.reports.dossier import Dossier
from carbonmeter.reports.form_parts.common import units_table
from carbonmeter.reports.form_parts.form import Section
from carbonmeter.reports.form_parts.general import categories_table
from carbonmeter.reports.group import tables as group
from carbonmeter.reports.standards import form_of
from carbonmeter.reports.table import Cell, Table, row
from carbonmeter.reports.word_file import WordFile
from carbonmeter.reports.word_report.tables import findings_table, parameters_table, sources_table
from carbonmeter.vocabulary import basis_name
from carbonmeter.vocabulary.language import formula_text
from monitoring_plans.messages import Language, Words


def write_report(dossier: Dossier, path: str | Path, language: Language = "zh") -> None:
    """Write the annual report as a Word file.

    Args:
        dossier: The year to report.
        path: The file to write. One that exists is replaced.
        language: `zh` or `en`.
    """
    context = DocumentContext(dossier, language)
    form = form_of(context.standard).for_year(context)
    file = WordFile(context, form.title)
    file.cover(Words("报告年度", "Reporting year"))
    file.text(form.preamble.of(language).format(year=dossier.year))
    if form.tables_first:
        _declared_tables(context, file)
        file.new_page(landscape=False)
        file.heading(context.say("附：核算说明", "Appendix: notes on the accounts"), 1)
        _sections(context, file)
    else:
        _sections(context, file)
        _declared_tables(context, file)
    file.save(Path(path))


def _sections(context: DocumentContext, file: WordFile) -> None:
    form, language = form_of(context.standard), context.language
    for section, name in form.sections.items():
        file.chapter(name.of(language))
        _SECTIONS[section](context, file)
    if "other" not in form.sections:
        file.heading(context.say("附：其他说明", "Further notes"), 1)
        _other(context, file)


def _declared_tables(context: DocumentContext, file: WordFile) -> None:
    form = form_of(context.standard)
    file.declaration(form.declaration.of(context.language))
    file.new_page(landscape=False)
    file.tables(form.filled(context))


def _entity(context: DocumentContext, file: WordFile) -> None:
    plan, language = context.dossier.sites[-1].plan, context.language
    asked = form_of(context.standard).entity_keys
    keys = [key for key in entity.LABELS if key in asked or entity.given(plan, key)]
    particulars = [key for key in keys if key in entity.PARTICULARS]
    pairs = [
        (entity.LABELS[k].of(language), entity.entity_text(plan, k, language)) for k in particulars
    ]
    pairs.insert(1, (context.say("报告年度", "Reporting year"), str(context.dossier.year)))
    pairs += [(key, entity.given(plan, key)) for key in plan.entity if key not in entity.LABELS]
    file.table(
        Table("", "", [], [row(Cell(label, strong=True), text) for label, text in pairs], (30, 70))
    )
    for key in keys:
        if key in entity.PROSE:
            file.heading(entity.LABELS[key].of(language))
            file.text(entity.entity_text(plan, key, language))
    file.heading(context.say("核算单元与排放源识别", "Accounting units and emission sources"))
    if context.dossier.books:
        count = len(context.dossier.statement.members or ())
        file.text(
            context.say(
                f"本报告包含{count}个成员，各成员自行制定监测计划并保管数据，名单及排放量见“各成员排放量”表。",
                f"The report covers members ({count} in all), each with its own monitoring plan "
                "and records. The table of emissions by member lists them.",
            )
        )
    if _has_own_sources(context):
        file.table(sources_table(context))


def _has_own_sources(context: DocumentContext) -> bool:
    """A site that is no group shows its tables even if they are empty."""
    return bool(context.all) or not context.dossier.books


def _emissions(context: DocumentContext, file: WordFile) -> None:
    say, statement = context.say, context.dossier.statement
    file.paragraph(_total(context), keep=True)
    if is_group := bool(context.dossier.books):
        for table in (group.categories_table, group.members_table, group.transfers_table):
            file.table(table(context))
    else:
        file.table(categories_table(context))
    tabulated = form_of(context.standard).tabulates_units and not is_group
    if len(statement.accounting_units) > 1 and not tabulated:
        file.table(units_table(context))
    for gas, warming in dict.fromkeys((w.source.gas, w.source.warming) for w in context.all):
        if gas != "CO2":
            name = formula_text(gas)
            file.text(
                say(
                    f"{name}的全球变暖潜势取{warming:g}。",
                    f"The global warming potential of {name} is {warming:g}.",
                )
            )


def _total(context: DocumentContext) -> str:
    say, statement, year = context.say, context.dossier.statement, context.dossier.year
    if not context.has_total:
        return say(
            f"{year}年度各排放源均缺少数据，无法给出排放总量。",
            f"No source has the data for a figure, so there is no total for {year}.",
        )
    whole, own = _tonnes(statement.total_tco2e), _tonnes(statement.direct_tco2e)
    known = "" if statement.complete else say("已知部分的", "known ")
    if statement.doubted:
        known = say("尚待核实的", "unconfirmed ")
    return say(
        f"{year}年度{known}温室气体排放总量为{whole}吨二氧化碳当量；"
        f"不包括电力和热力对应的排放时为{own}吨二氧化碳当量。",
        f"The {known}greenhouse gas emissions of {year} total {whole} tCO₂e, or {own} tCO₂e "
        "without electricity and heat.",
    ) + _beyond_the_form(context)


def _beyond_the_form(context: DocumentContext) -> str:
    """Why the form's first total is not the one in the text."""
    others, lines = context.category(OTHER_SOURCES), context.dossier.lines
    of_group = lines.of_category(OTHER_SOURCES)
    if not (others or of_group) or form_of(context.standard).counts_other_sources:
        return ""
    listed = context.all.where(lambda working: context.category_of(working) != OTHER_SOURCES)
    outside, inside = context.tco2e(others).text, context.tco2e(listed).text
    if of_group:
        in_form = lines.where(lambda line: line.category != OTHER_SOURCES)
        outside, inside = (group.tonnes(context, own).text for own in (of_group, in_form))
    return context.say(
        f"总量中，标准表格所列排放源为{inside}吨二氧化碳当量，其他排放源为{outside}吨二氧化碳当量。",
        f" Of the total, the sources that the form lists give {inside} tCO₂e, and others "
        f"{outside} tCO₂e.",
    )


def _activity(context: DocumentContext, file: WordFile) -> None:
    file.paragraph(
        context.say(
            "各排放源的活动数据及其监测情况如下。获取率是有实际数据的时间占应有数据时间的比例。",
            "These are each source's activity data and their monitoring. Capture is the share of "
            "the time due for which a point has its own data.",
        ),
        keep=True,
    )
    _parameters(context, file, activity=True)


def _factors(context: DocumentContext, file: WordFile) -> None:
    file.paragraph(
        context.say(
            "各排放源的排放因子及其来源如下。实测参数所列为年度加权平均值。",
            "These are each source's factors and their origins. A measured factor is shown as its "
            "weighted mean for the year.",
        ),
        keep=True,
    )
    _parameters(context, file, activity=False)


def _parameters(context: DocumentContext, file: WordFile, activity: bool) -> None:
    if _has_own_sources(context):
        file.table(parameters_table(context, activity))
    if context.dossier.books:
        file.table(group.inputs_table(context, activity))


def _other(context: DocumentContext, file: WordFile) -> None:
    say, statement = context.say, context.dossier.statement
    file.text(entity.given(context.dossier.sites[-1].plan, "notes"))
    file.heading(say("数据质量", "Data quality"))
    if any(statement.shares.values()):
        shares = say("，", ", ").join(
            f"{basis_name(basis, context.language).lower()}{say('', ' ')}{rounded(share * 100, 2)}%"
            for basis, share in statement.shares.items()
        )
        file.text(
            say(
                f"排放量与扣减量按其依据划分：{shares}。"
                "排放源只要有一个可实测的参数取了缺省值或给定值，即计入缺省值。",
                f"Emissions and deductions by what they rest on: {shares}. A source counts as "
                "default if any parameter that could be measured takes a default or a given value.",
            )
        )
    if statement.findings:
        file.table(findings_table(context))
    unlisted = [told.of(context.language) for told in unlisted_changes(context.dossier)]
    for text in unlisted:
        file.text(text)
    if context.dossier.books:
        file.text(
            say(
                "各成员的数据缺失、替代和更正情况见其自己的报告。",
                "A member's gaps, substitutes and corrections are in its own report.",
            )
        )
    elif not (statement.findings or unlisted):
        file.text(
            say(
                "本年度没有数据缺失、替代或更正的记录。",
                "The year has no gap, substitute or correction.",
            )
        )
    if departures := context.dossier.provenance.departures:
        file.heading(
            say("导入时未按监测计划对应的列", "Columns not imported as the plan names them")
        )
        for told in departures:
            file.text(told.of(context.language))
    if signed := sign_off.sign_off_table(context):
        file.heading(sign_off.TITLE.of(context.language))
        file.table(signed)
    file.heading(say("核算依据与证据", "Basis and evidence"))
    file.basis()


def _tonnes(value: float) -> str:
    return rounded(value, decimals_for(value, "t"))


_SECTIONS: dict[Section, Callable[[DocumentContext, WordFile], None]] = {
    "entity": _entity,
    "emissions": _emissions,
    "activity": _activity,
    "factors": _factors,
    "other": _other,
}
