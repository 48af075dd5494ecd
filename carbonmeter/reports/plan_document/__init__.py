"""The monitoring plan in Word: the coal standard's annex C, and that layout for the others."""

from pathlib import Path

from carbonmeter.reports import entity
from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.dossier import Dossier
from carbonmeter.reports.group.tables import boundary_table
from carbonmeter.reports.lacking import too_rare
from carbonmeter.reports.parameters import parameters
from carbonmeter.reports.plan_document.overview import (
    particulars_table,
    shutdowns_table,
    sources_table,
    versions_table,
)
from carbonmeter.reports.plan_document.parameter_tables import activity_table, factor_table
from carbonmeter.reports.plan_document.topics import Topic, formulas, topics
from carbonmeter.reports.standards import form_of
from carbonmeter.reports.word_file import WordFile
from monitoring_plans.messages import Language, Words


def write_plan_document(dossier: Dossier, path: str | Path, language: Language = "zh") -> None:
    """Write the monitoring plan as a Word file: the version at the year's end, and a list of all.

    Args:
        dossier: The year to report.
        path: The file to write. One that exists is replaced.
        language: `zh` or `en`.
    """
    context = DocumentContext(dossier, language)
    form = form_of(context.standard)
    file = WordFile(context, form.plan_title)
    file.cover(Words("监测年度", "Monitoring year"))
    if form.plan_tables:
        file.tables(form.plan_tables(context))
        file.new_page(landscape=False)
        file.heading(context.say("附：核算依据与缺失数据的处理", "Appendix: basis, and gaps"), 1)
        _rare_sampling(context, file)
        file.basis()
    else:
        _chapters(context, file)
    file.save(Path(path))


def _chapters(context: DocumentContext, file: WordFile) -> None:
    say, dossier, language = context.say, context.dossier, context.language
    year = dossier.year

    def prose(*keys: str) -> None:
        for key in keys:
            file.text(entity.entity_text(dossier.sites[-1].plan, key, language))

    edition = dossier.statement.edition
    file.text(
        say(
            f"参考《{edition}》，本报告主体制定了{year}年度温室气体排放监测计划。现将有关情况报告如下：",
            f"The reporting entity has drawn up this monitoring plan for {year}, following: "
            f"{context.standard.edition_in_english}.",
        )
    )
    file.chapter(say("监测计划版本信息", "Versions of the plan"))
    file.table(versions_table(context))
    file.chapter(say("报告主体基本信息", "The reporting entity"))
    file.heading(say("（1）单位简介", "(1) Particulars"))
    file.table(particulars_table(context))
    file.heading(say("（2）报告主体组织架构及生产活动", "(2) Organisation and activities"))
    prose("organisation")
    file.chapter(say("核算边界及排放源识别情况", "Boundary and emission sources"))
    file.heading(say("（1）报告主体的核算边界", "(1) Accounting boundary"))
    prose("boundary", "planned_changes")
    if dossier.books:
        file.table(boundary_table(context))
    if dossier.site.plan.shutdowns:
        file.table(shutdowns_table(context))
    file.heading(say("（2）报告主体的排放源识别情况", "(2) Emission sources"))
    prose("process")
    file.table(sources_table(context))
    file.new_page(landscape=True)
    file.chapter(say("计算方法及监测计划", "Methods and monitoring"))
    for topic in topics(context):
        _topic(context, file, topic)
    file.new_page(landscape=False)
    file.chapter(say("QA/QC及文档管理", "Quality assurance and records"))
    file.heading(
        say(
            "（1）单项监测参数可能存在的不确定性分析及拟采取的措施",
            "(1) Uncertainties and measures against them",
        )
    )
    prose("uncertainty")
    _rare_sampling(context, file)
    file.heading(
        say("（2）整体数据的质量控制及质量保证管理体系", "(2) Quality control and assurance")
    )
    prose("quality_assurance")
    file.heading(
        say("（3）核算依据与缺失数据的处理", "(3) Basis, and the treatment of missing data")
    )
    file.basis()
    file.declaration(
        say(
            "本企业承诺对本监测计划的真实性负责。",
            "The enterprise answers for the truth of this plan.",
        )
    )


def _topic(context: DocumentContext, file: WordFile, topic: Topic) -> None:
    say = context.say
    file.heading(f"4.{topic.number} {topic.name}")
    if not topic.sources:
        file.text(say("本报告主体不存在该排放源。", "The entity has no such source."))
        return
    file.heading(say("（1）核算方法的选择", "(1) Method"), 3)
    for line in formulas(context, topic):
        file.text(line)
    file.heading(say("（2）数据和参数的监测计划", "(2) Monitoring of data and parameters"), 3)
    file.table(activity_table(context, topic))
    file.table(factor_table(context, topic))


def _rare_sampling(context: DocumentContext, file: WordFile) -> None:
    sources = context.dossier.site.sources.values()
    found = (
        too_rare(context.standard, s, parameter) for s in sources for parameter in parameters(s)
    )
    if messages := dict.fromkeys(lack.message.of(context.language) for lack in found if lack):
        file.text(
            context.say(
                "下列参数的监测频率低于标准要求：",
                "These are measured less often than the standard asks:",
            )
        )
        file.items(messages)
