"""The tables in the report's own text, for which the forms prescribe no layout."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from accounting.formulas.terms import is_sampled
from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.display import NOT_APPLICABLE, date_text, frequency_text, rounded
from carbonmeter.reports.findings import grouped_findings
from carbonmeter.reports.form_parts.common import name_of, or_dashes
from carbonmeter.reports.monitoring import (
    citation,
    column_text,
    parameter_name,
    parameters_of,
    weighting_text,
)
from carbonmeter.reports.parameters import Parameter, described, parameters
from carbonmeter.reports.table import Row, Table, row, under
from carbonmeter.reports.workings import Working
from carbonmeter.vocabulary import (
    origin_name,
)
from carbonmeter.vocabulary.language import formula_text
from monitoring_plans.times import to_datetime, to_instant

_MOST_FINDINGS = 150


def sources_table(context: DocumentContext) -> Table:
    say, language = context.say, context.language
    rows: list[Row] = []
    for unit, sources in context.all.by(context.accounting_unit).items():
        own = []
        for pool in sources.by(lambda w: (w.source.id, context.substance(w.source))).values():
            working = pool.workings[-1]
            source = working.source
            kind = context.bracketed(source.method.title.of(language), context.substance(source))
            clause = context.standard.uses[source.method.name].clause.of(language)
            basis = "\n".join(filter(None, (clause, source.details.get("reference"))))
            own.append(
                row(
                    name_of(context, pool),
                    kind,
                    formula_text(source.gas),
                    basis,
                    context.tco2e(pool),
                )
            )
        rows += under(unit, own)
    header = row(
        say("核算单元", "Accounting unit"),
        say("排放源", "Source"),
        say("类别", "Kind"),
        say("气体", "Gas"),
        say("核算方法依据", "Clause"),
        say("排放量\n（吨CO₂e）", "Emissions\n(tCO₂e)"),
    )
    return context.table("", "", [header], or_dashes(rows, 6), (14, 16, 24, 8, 21, 17))


def parameters_table(context: DocumentContext, activity: bool) -> Table:
    say = context.say
    rows: list[Row] = []
    for pool in context.all.by(lambda working: _terms(context, working)).values():
        versions = [[(w, p) for p in parameters_of(w.source, activity)] for w in pool]
        own = [_parameter_row(context, alike) for alike in zip(*versions, strict=True)]
        rows += under(name_of(context, pool), own)
    header = row(
        say("排放源", "Source"),
        say("数据项", "Item"),
        say("数值", "Value"),
        say("单位", "Unit"),
        say("类型", "Origin"),
        say("来源、监测方法和频率", "Source, method and frequency"),
        say("获取率\n（%）", "Capture\n(%)"),
    )
    return context.table("", "", [header], or_dashes(rows, 7), (13, 15, 15, 10, 12, 29, 10))


def _terms(context: DocumentContext, working: Working) -> Hashable:
    """What the tables say of a source, its data aside. Versions that agree in it share rows."""
    constants = (line.year.value for line in working.lines.values() if not line.months)
    words = (_words(context, working, parameter) for parameter in parameters(working.source))
    return working.source.id, context.substance(working.source), *constants, *words


def _parameter_row(context: DocumentContext, versions: Sequence[tuple[Working, Parameter]]) -> Row:
    name, *words = _words(context, *versions[-1])
    lines = [(working, working.lines[p.term]) for working, p in versions if p.term]
    capture = context.dossier.statement.points.get(versions[-1][1].point_id)
    share = capture.capture if capture else None
    captured = NOT_APPLICABLE if share is None else rounded(share * 100, 2)
    return row(name, context.shown(lines), *words, captured)


def _words(
    context: DocumentContext, working: Working, parameter: Parameter
) -> tuple[str, str, str, str]:
    """Its name, its unit, its origin, and how it is obtained."""
    line = working.lines[parameter.term] if parameter.term else None
    defaulted = line is not None and line.origin == "default"
    if parameter.point and line and defaulted:
        how = context.say("无实测值，取", "Not measured: ") + context.citation(line)
    elif parameter.point:
        accuracy = described(parameter.point, "accuracy")
        parts = [
            context.point_in_full(parameter.point_id, parameter.point.name),
            *(column_text(context, parameter, key) for key in ("place", "method")),
            described(parameter.point, "instrument"),
            accuracy and context.say("精度：", "accuracy: ") + accuracy,
            frequency_text(parameter.point.spacing, context.language),
            weighting_text(context, parameter),
            _sample_date(context, parameter),
        ]
        how = context.say("；", "; ").join(filter(None, parts))
    else:
        how = citation(context, working.source, parameter)
    return (
        parameter_name(context, working.source, parameter),
        context.unit(parameter.unit),
        origin_name("default" if defaulted else parameter.origin, context.language),
        how,
    )


def _sample_date(context: DocumentContext, parameter: Parameter) -> str:
    """Of the one sample that stands for the year, which may be from an earlier one."""
    term, dossier = parameter.term, context.dossier
    if not is_sampled(term) or term.weighting != "latest":
        return ""
    taken = dossier.shared.lab.latest(term, to_instant(dossier.statement.start))
    if taken is None:
        return ""
    day = date_text(to_datetime(taken, term.channel.zone), context.language)
    return context.say(f"检测日期：{day}", f"sampled on {day}")


def findings_table(context: DocumentContext) -> Table:
    names = {working.source.id: context.source_name(working) for working in context.all}
    table = grouped_findings(
        context.dossier.statement.findings,
        context.language,
        lambda source: names.get(source, source),
        context.point_name,
        _MOST_FINDINGS,
    )
    note = table.notes[0] + context.say("逐条记录见工作簿。", " The workbook lists each finding.")
    return replace(table, notes=[note, *table.notes[1:]])
