"""For each kind of source, the table of its activity data and the table of its factors."""

from collections.abc import Callable, Iterator

from accounting.formulas.terms import Given
from accounting.plans.binding import BoundSource
from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.display import NOT_APPLICABLE, frequency_text, to_fill
from carbonmeter.reports.monitoring import (
    citation,
    column_text,
    own_gap_rule,
    parameter_name,
    parameters_of,
    weighting_text,
)
from carbonmeter.reports.parameters import Parameter
from carbonmeter.reports.plan_document.topics import Topic, table_number
from carbonmeter.reports.table import Row, Table, row, under
from monitoring_plans.messages import Words
from monitoring_plans.point_behaviour import PARTS, RESETS
from monitoring_plans.points import Point

_BOXES = {
    "measured": Words("检测值", "Measured"),
    "calculated": Words("计算值", "Calculated"),
    "default": Words("缺省值", "Default"),
    "own": Words("自行检测值", "Own test"),
    "outside": Words("委托检测值", "Outside test"),
    "records": Words("企业生产记录", "Production records"),
    "ledger": Words("台账", "Ledger"),
    "statistics": Words("统计报表", "Statistical returns"),
    "appraisal": Words("瓦斯等级鉴定结果", "Gas class appraisal"),
    "given": Words("其他", "Other"),
}
_ACTIVITY_COLUMNS = (
    Words("监测地点", "Place"),
    Words("监测方法及标准", "Method and standard"),
    Words("监测频率", "Frequency"),
    Words("监测设备名称、型号", "Instrument and model"),
    Words("精度等级、校准频次及校准方法", "Accuracy and calibration"),
    Words("执行部门及责任人", "Responsible"),
)
_FACTOR_COLUMNS = (
    Words("取样地点", "Sampling place"),
    Words("取样方法及标准", "Sampling method"),
    Words("取样频率", "Sampling frequency"),
    Words("分析方法及标准", "Analysis method"),
    Words("分析频率", "Analysis frequency"),
    Words("实验室名称及其资质", "Laboratory"),
)


def activity_table(context: DocumentContext, topic: Topic) -> Table:
    def monitoring(parameter: Parameter, every: str) -> list[str]:
        def text(key: str) -> str:
            return column_text(context, parameter, key)

        if parameter.point and parameter.point.kind == "sample":
            method = f"{text('instrument.sampling')}\n{text('method')}"
            return [
                text("place"),
                method,
                every,
                NOT_APPLICABLE,
                NOT_APPLICABLE,
                text("instrument.laboratory"),
            ]
        checks = f"{text('accuracy')}\n{text('calibration')}"
        return [text("place"), text("method"), every, text("instrument"), checks, text("owner")]

    return _table(context, topic, True, _ACTIVITY_COLUMNS, monitoring)


def factor_table(context: DocumentContext, topic: Topic) -> Table:
    def monitoring(parameter: Parameter, every: str) -> list[str]:
        def text(key: str) -> str:
            return column_text(context, parameter, key)

        if parameter.point and parameter.point.kind == "sample":
            sampling, tester = text("instrument.sampling"), text("instrument.laboratory")
        else:
            sampling = context.say("在线测量", "On-line measurement")
            tester = "\n".join(map(text, ("instrument", "accuracy", "calibration", "owner")))
        return [text("place"), sampling, every, text("method"), every, tester]

    return _table(context, topic, False, _FACTOR_COLUMNS, monitoring)


def _table(
    context: DocumentContext,
    topic: Topic,
    activity: bool,
    columns: tuple[Words, ...],
    monitoring: Callable[[Parameter, str], list[str]],
) -> Table:
    say, language = context.say, context.language
    layout = topic.layout
    boxes = layout.activity_boxes if activity else layout.factor_boxes
    rows: list[Row] = []
    for source in topic.sources:
        own = []
        for parameter in parameters_of(source, activity):
            how = [NOT_APPLICABLE] * len(columns)
            if parameter.point:
                how = monitoring(parameter, frequency_text(parameter.point.spacing, language))
            own.append(
                row(
                    _item(context, source, parameter),
                    context.unit(parameter.unit),
                    _origin(context, parameter, boxes),
                    *how,
                    _remarks(context, source, parameter),
                )
            )
        rows += under(_subject(context, source), own)
    header = row(
        *(
            layout.first_column.of(language),
            say("数据项", "Item"),
            say("单位", "Unit"),
            say("数据来源", "Origin"),
        ),
        *(column.of(language) for column in columns),
        say("备注", "Remarks"),
    )
    number = 2 * topic.number - activity
    subject = Words("活动数据", "activity data") if activity else Words("排放因子参数", "factors")
    widths = (11, 10, 8, 11, 9, 10, 9, 11, 12, 10, 16)
    name = topic.table_name(context, subject)
    return Table(table_number(context, number), name, [header], rows, widths)


def _subject(context: DocumentContext, source: BoundSource) -> str:
    written = context.dossier.site.plan.sources[source.id]
    parts = (context.substance(source), written.accounting_unit, written.name or source.id)
    return "\n".join(dict.fromkeys(filter(None, parts)))


def _item(context: DocumentContext, source: BoundSource, parameter: Parameter) -> str:
    name = parameter_name(context, source, parameter)
    if source.method.direct or parameter.is_part or parameter.name not in ("energy", "heat"):
        return name
    bought = source.method.sign > 0
    return context.say(*(("购入量", "Purchased") if bought else ("输出量", "Exported")))


def _origin(context: DocumentContext, parameter: Parameter, boxes: tuple[str, ...]) -> str:
    ticked: str = parameter.origin
    if point := parameter.point:
        if point.kind == "sample":
            ticked = (
                "appraisal"
                if "appraisal" in boxes
                else column_text(context, parameter, "instrument.tested_by")
            )
            boxes = boxes if "own" in boxes or ticked in boxes else ("own", "outside")
        elif "records" in boxes and point.accumulates:
            ticked = "ledger" if point.by_hand and "ledger" in boxes else "records"
        elif "own" in boxes:
            ticked = "own"
    offered = dict.fromkeys([*boxes, *[ticked] * (ticked in _BOXES and ticked != "given"), "given"])
    lines = [("☑" if box == ticked else "□") + _BOXES[box].of(context.language) for box in offered]
    if ticked not in _BOXES:
        lines.append(to_fill("instrument.tested_by", "自行检测或委托检测", context.language))
    return "\n".join(lines)


def _remarks(context: DocumentContext, source: BoundSource, parameter: Parameter) -> str:
    say, point, term = context.say, parameter.point, parameter.term
    if point is None:
        cited = citation(context, source, parameter)
        if not isinstance(term, Given) or term.label is None:
            return cited
        per = f" {frequency_text(term.per, context.language)}" if term.per else ""
        unit = "" if parameter.unit == "1" else f" {context.unit(parameter.unit)}"
        return f"{term.value / term.label.scale:.10g}{unit}{per}\n{cited}"
    name = say(f"监测点：{point.name or parameter.point_id}", f"Point {parameter.point_id}")
    lines = [name, weighting_text(context, parameter)]
    if point.multiplier != 1:
        lines.append(say("倍率 ", "Multiplier ") + f"{point.multiplier:.10g}")
    lines += _behaviour(context, source, parameter, point)
    if point.checked_against:
        other = context.point_name(point.checked_against.point)
        lines.append(say(f"与{other}交叉核对", f"Checked against {other}"))
    lines.append(own_gap_rule(context, point))
    return "\n".join(filter(None, (*lines, point.note)))


def _behaviour(
    context: DocumentContext, source: BoundSource, parameter: Parameter, point: Point
) -> Iterator[str]:
    """How the meter counts, where a verifier could not tell that from its readings."""
    say = context.say
    if point.resets:
        yield say(RESETS[point.resets].zh, f"Starts again from zero {point.resets}")
    if point.part:
        yield PARTS[point.part].of(context.language)
    elif point.net:
        yield say("正反相抵，按净量计", "Net of both directions")
    if point.no_value:
        codes = say("、", ", ").join(f"{code:.12g}" for code in point.no_value)
        yield say(f"{codes} 表示无读数", f"No reading: {codes}")
    if point.read_at:
        yield say(f"抄表时刻 {point.read_at}", f"Read at {point.read_at}")
    for gate in {term.channel.gate for term in source.measured}:
        if gate and gate.threshold is not None and gate.point_id == parameter.point_id:
            above = f"{gate.threshold:.10g} {context.unit(point.unit.text)}"
            yield say(f"高于 {above} 视为燃烧", f"Burning above {above}")
