"""What is missing, estimated or in doubt."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from accounting.analysis.figures import Mark
from accounting.hourly_inputs.series import LEAVES_INCOMPLETE
from accounting.statement import Finding
from carbonmeter.reports.findings import grouped_findings
from carbonmeter.reports.monthly.context import Block, MonthContext, ReportSection
from carbonmeter.reports.provisional import edition_text
from carbonmeter.reports.table import Table

_MOST_FINDINGS = 20
_MOST_REMARKS = 12


def section(context: MonthContext) -> ReportSection:
    say, dossier = context.say, context.dossier
    own = dossier.alone.statement.findings
    earlier = [
        found
        for found in dossier.so_far.statement.findings
        if found.start < dossier.start
        and (found.code in LEAVES_INCOMPLETE or found.is_blocking_doubt)
    ]
    blocks: list[Block] = []
    if own:
        blocks.append(_table(context, say("本月的数据问题", "This month's findings"), own))
    else:
        blocks.append(
            say(
                "本月的排放数据没有缺失、暂估或存疑。",
                "Nothing in this month's emissions is missing, estimated or in doubt.",
            )
        )
    if earlier:
        title = say("此前各月尚未解决的问题", "Still open from earlier months")
        blocks.append(_table(context, title, earlier))
    remarks = list(dict.fromkeys(filter(None, _remarks(context))))
    blocks += remarks[:_MOST_REMARKS]
    if (more := len(remarks) - _MOST_REMARKS) > 0:
        blocks.append(context.not_shown(more))
    standard = edition_text(dossier.alone.statement, context.language)
    moment = f"{context.imprint.prepared:%Y-%m-%d %H:%M}"
    blocks.append(
        say(
            f"本月报供内部管理使用，依据截至{moment}的记录编制。核算依据：{standard}。",
            f"This report is for management, and is from the records as of {moment}. Emissions "
            f"follow the {standard}.",
        )
    )
    return ReportSection(say("缺失与存疑", "Missing or in doubt"), blocks)


def _table(context: MonthContext, title: str, findings: Sequence[Finding]) -> Table:
    plan, language = context.dossier.plan, context.language
    table = grouped_findings(
        findings,
        language,
        lambda source: plan.named_source(source).of(language),
        lambda point: plan.named_point(point).of(language),
        _MOST_FINDINGS,
    )
    return replace(table, name=title)


def _remarks(context: MonthContext) -> Iterator[str]:
    """What bears on energy, cost, output or areas, and so is no finding of the statement."""
    alone = context.dossier.alone
    figures = [
        *(own.output for own in alone.energy.intensity.values()),
        *(
            figure
            for own in alone.sources.values()
            if own.tco2e.complete
            for figure in (own.tce, own.cost)
        ),
        *(own.output for area in alone.areas.values() for own in area.intensity.values()),
        *(own.tco2e for own in alone.areas.values() if alone.total.tco2e.complete),
    ]
    for figure in figures:
        if not figure.complete or Mark.ESTIMATED in figure.marks:
            yield from (reason.of(context.language) for reason in figure.reasons)
    for found in context.dossier.so_far.findings:
        yield found.message.of(context.language)
