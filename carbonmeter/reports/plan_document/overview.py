"""The monitoring plan's first tables: its versions, the entity, and the sources."""

from dataclasses import replace

from accounting.plans.binding import BoundSource
from carbonmeter.reports import entity
from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.display import NOT_APPLICABLE, date_text, rounded, to_fill
from carbonmeter.reports.dossier import PlanVersion
from carbonmeter.reports.form_parts.common import or_dashes
from carbonmeter.reports.parameters import parameters
from carbonmeter.reports.plan_document.topics import table_number
from carbonmeter.reports.table import Cell, Row, Table, row
from carbonmeter.reports.version_changes import changes_between
from carbonmeter.vocabulary.language import formula_text
from monitoring_plans.messages import Words
from monitoring_plans.plan import Plan

_IMPORTANCE = (
    (10, Words("主要", "Major")),
    (1, Words("次要", "Minor")),
    (0, Words("微量", "Slight")),
)
_PARTICULARS = (
    ("name", "region"),
    ("nature", "industry"),
    ("credit_code",),
    ("legal_representative", "legal_representative_phone"),
    ("contact", "phone"),
    ("email",),
    ("registered_address",),
    ("address",),
    ("postal_address",),
)


def versions_table(context: DocumentContext) -> Table:
    say, dossier = context.say, context.dossier
    versions = dossier.versions or [PlanVersion(bound.plan) for bound in dossier.sites]
    rows = []
    for index, version in enumerate(versions):
        plan = version.plan
        stored = version.stored and version.stored.astimezone(plan.timezone)
        day = stored or plan.effective_from
        changes = (
            changes_between(context, versions[index - 1].plan, plan)
            if index
            else say("首次发布", "First issue")
        )
        summary = "\n".join(filter(None, (version.reason, changes)))
        rows.append(
            row(
                plan.version,
                date_text(day, context.language)
                if day
                else to_fill("effective_from", "生效日期", context.language),
                context.bracketed(summary, version.author),
                _validity(context, plan, [later.plan for later in versions[index + 1 :]]),
            )
        )
    header = row(
        say("版本号", "Version"),
        say("发布/修订日期", "Issued or revised"),
        say("修订内容简要介绍", "What changed"),
        say("版本有效性", "Validity"),
    )
    return Table("", "", [header], rows, (11, 19, 40, 30))


def _validity(context: DocumentContext, plan: Plan, later: list[Plan]) -> str:
    say, dossier = context.say, context.dossier
    if successor := next((other for other in later if other.effective == plan.effective), None):
        return say(f"已由{successor.version}取代", f"Replaced by {successor.version}")
    day = plan.effective_from and date_text(plan.effective_from, context.language)
    since = (
        say(f"自{day}起生效", f"In force from {day}")
        if day
        else say("自始生效", "In force from the start")
    )
    approval = entity.given(plan, "approval")
    if plan.effective == dossier.sites[-1].plan.effective:
        approval = entity.entity_text(plan, "approval", context.language)
    return "\n".join(filter(None, (since, approval)))


def particulars_table(context: DocumentContext) -> Table:
    plan, language = context.dossier.sites[-1].plan, context.language
    rows: list[Row] = []
    for keys in _PARTICULARS:
        cells = []
        for key in keys:
            text = Cell(entity.entity_text(plan, key, language))
            cells += [Cell(entity.LABELS[key].of(language), strong=True), text]
        rows.append([*cells[:-1], replace(cells[-1], columns=5 - len(cells))])
    return Table("", "", [], rows, (19, 31, 21, 29))


def shutdowns_table(context: DocumentContext) -> Table:
    say, plan = context.say, context.dossier.site.plan
    rows = [
        row(
            f"{shutdown.start:%Y-%m-%d %H:%M}",
            f"{shutdown.until:%Y-%m-%d %H:%M}",
            say("、", ", ").join(plan.sources[s].name or s for s in shutdown.sources)
            or say("全部", "All"),
            shutdown.reason,
        )
        for shutdown in plan.shutdowns
    ]
    header = row(
        say("开始", "From"), say("结束", "Until"), say("排放源", "Sources"), say("原因", "Reason")
    )
    return Table("", say("已申报的停产", "Declared shutdowns"), [header], rows, (20, 20, 25, 35))


def sources_table(context: DocumentContext) -> Table:
    say, language, bound = context.say, context.language, context.dossier.site
    sizes = {key: abs(found.tco2e or 0) for key, found in context.dossier.statement.sources.items()}
    whole = sum(sizes.values())
    rows = []
    for number, source in enumerate(bound.sources.values(), 1):
        written = bound.plan.sources[source.id]
        dates = (("自{}起", "From {}", written.start), ("至{}止", "Until {}", written.until))
        remarks = [say(zh, en).format(date_text(day, language)) for zh, en, day in dates if day]
        rows.append(
            row(
                str(number),
                context.bracketed(source.method.title.of(language), say("", source.id)),
                formula_text(source.gas),
                context.bracketed(
                    written.name or to_fill("name", "排放源名称", language),
                    written.accounting_unit or "",
                ),
                _substances(context, source),
                _importance(context, sizes.get(source.id, 0), whole),
                "\n".join(filter(None, (written.note, *remarks))) or NOT_APPLICABLE,
            )
        )
    header = row(
        say("序号", "No."),
        say("排放源类别及名称", "Source"),
        say("排放的温室气体种类", "Gas"),
        say("相关联的生产设施、工艺单元或用能设备及其地点", "Plant or equipment, and its place"),
        say("相关联的燃料、原料、产品及其他含碳物质", "Fuels, materials and products"),
        say("重要性评估", "Importance"),
        say("备注", "Remarks"),
    )
    note = say(
        "重要性按本年度各排放源占排放量与扣减量绝对值之和的比例划分：10%及以上为主要，1%以下为微量。"
        "该划分由carbonmeter规定。",
        "Importance is the source's share of the year's emissions and deductions, by size: major "
        "from 10 %, slight below 1 %. These classes are carbonmeter's.",
    )
    name = say("报告主体排放源识别情况一览表", "Emission sources")
    widths = (6, 22, 9, 20, 16, 15, 12)
    return Table(table_number(context, 0), name, [header], or_dashes(rows, 7), widths, [note])


def _substances(context: DocumentContext, source: BoundSource) -> str:
    if words := source.method.substance:
        return words.of(context.language)
    amounts = (
        parameter.point.name or context.input_name(source, parameter.name)
        for parameter in parameters(source)
        if parameter.point and parameter.point.accumulates
    )
    listed = context.say("、", ", ").join(dict.fromkeys(amounts))
    return context.substance(source) or listed or NOT_APPLICABLE


def _importance(context: DocumentContext, size: float, whole: float) -> str:
    if not size:
        return context.say("本年度尚无数值", "No figure this year")
    percent = 100 * size / whole
    words = next(words for least, words in _IMPORTANCE if percent >= least)
    return f"{words.of(context.language)} {rounded(percent, 2)}%"
