"""How a parameter is monitored, in the words that the report and the monitoring plan share."""

from accounting.formulas.terms import is_sampled
from accounting.plans.binding import BoundSource
from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.display import to_fill
from carbonmeter.reports.parameters import COLUMNS, Parameter, citation_key, described, parameters
from carbonmeter.vocabulary import weighting_name
from monitoring_plans.messages import Words
from monitoring_plans.points import Point

_WHEN_MISSING = {
    "conservative": Words("缺失时取保守替代值", "Gaps take the conservative substitute"),
    "interpolate": Words("缺失时插值", "Gaps are interpolated"),
}


def parameter_name(context: DocumentContext, source: BoundSource, parameter: Parameter) -> str:
    """A part goes by its point's name: a stock is no consumption, though it goes into one."""
    if parameter.point is None or not parameter.is_part:
        return context.input_name(source, parameter.name)
    aside = context.say("工况", "as metered") * bool(parameter.point.conditions)
    if parameter.point.kind == "stock":
        aside = context.say("期末减期初", "closing less opening")
    return context.bracketed(parameter.point.name or parameter.point_id, aside)


def column_text(context: DocumentContext, parameter: Parameter, key: str) -> str:
    """A later version of the plan may describe a point that an earlier one left bare."""
    latest = context.dossier.sites[-1].plan
    points = [point for point in (parameter.point, latest.points.get(parameter.point_id)) if point]
    for point in points:
        if text := described(point, key):
            return text
    if key == "method" and (device := latest.devices.get(points[-1].device or "")):
        protocol = device.family
        return context.say(f"经{protocol}自动采集", f"Read automatically over {protocol}")
    return to_fill(key, COLUMNS[key], context.language)


def citation(context: DocumentContext, source: BoundSource, parameter: Parameter) -> str:
    """Where a value that is not measured comes from."""
    term = parameter.term
    if parameter.lacks_citation:
        return to_fill(citation_key(source, parameter), "数据来源", context.language)
    return term.source.of(context.language) if term else ""


def own_gap_rule(context: DocumentContext, point: Point) -> str:
    """Empty for a point that leaves its gaps to the usual rules."""
    if not point.missing:
        return ""
    backup = Words(f"缺失时取{context.point_name(point.missing)}", f"Gaps take {point.missing}")
    return _WHEN_MISSING.get(point.missing, backup).of(context.language)


def weighting_text(context: DocumentContext, parameter: Parameter) -> str:
    term = parameter.term
    if is_sampled(term):
        return weighting_name(term.weighting, context.language)
    return ""


def parameters_of(source: BoundSource, activity: bool) -> list[Parameter]:
    return [parameter for parameter in parameters(source) if parameter.activity == activity]
