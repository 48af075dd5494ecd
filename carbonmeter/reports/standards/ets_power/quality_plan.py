"""The data quality control plan of annex B."""

from collections.abc import Iterator

from accounting.formulas.terms import Given, Measured, Term
from accounting.plans.binding import BoundSource
from accounting.plans.generating_units import BoundUnit
from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.display import NOT_APPLICABLE, date_text, frequency_text, to_fill
from carbonmeter.reports.dossier import PlanVersion
from carbonmeter.reports.monitoring import citation, column_text, own_gap_rule, parameter_name
from carbonmeter.reports.parameters import Parameter, described, parameters
from carbonmeter.reports.standards.ets_power.entity_keys import LABELS, entity_text
from carbonmeter.reports.standards.ets_power.particulars import (
    equipment_of,
    equipment_text,
    no_equipment,
)
from carbonmeter.reports.standards.ets_power.sources import (
    fuel_name,
    is_coal,
    sources_by_unit,
    tested_point,
)
from carbonmeter.reports.table import Cell, Row, Table, row, under
from carbonmeter.reports.version_changes import changes_between
from monitoring_plans.keys import declared_keys
from monitoring_plans.messages import Words
from monitoring_plans.points import Point
from monitoring_plans.unit_description import EQUIPMENT_KINDS

_SLASH = "/"
_ORIGINS = {
    "measured": Words("实测值", "Measured"),
    "default": Words("缺省值", "Default"),
    "calculated": Words("计算值", "Calculated"),
}
_OTHER = Words("其他", "Other")
_OF_A_METER = Words(
    "短时缺失取保守替代值；逾期的台账和过长的缺失不予替代，须补录",
    "A short gap takes a cautious substitute. An overdue entry or a long gap must be supplied",
)
_WHEN_UNTESTED = {
    ("carbon", True): Words(
        "按公式（3），取6.2.4.1的缺省值", "Formula 3, with the default of 6.2.4.1"
    ),
    ("carbon", False): Words("按公式（3），取附录A的缺省值", "Formula 3, with annex A's default"),
    ("ncv", True): Words("该日或该批次取26.7 GJ/t", "That day or batch takes 26.7 GJ/t"),
    ("ncv", False): Words("取附录A的缺省值", "Annex A's default"),
    ("moisture", True): Words("取当月其余结果的平均值", "The mean of the month's other results"),
}
"""By what is tested, and whether it is coal."""
_UNTESTED_PART = Words("视为未实测元素碳含量", "The carbon counts as not tested")


def plan_tables(context: DocumentContext) -> list[Table]:
    say = context.say
    founded = ("founded", "nature", "legal_representative")
    return [
        _versions(context),
        _prose(
            context,
            "B.2",
            say("重点排放单位情况", "The key emitting entity"),
            (say("单位简介", "The entity"), *founded, "history", "organisation"),
            (say("主营产品及生产工艺", "Products and processes"), "process"),
            (say("排放设施信息", "Emitting equipment"),),
        ),
        _prose(
            context,
            "B.3",
            say("核算边界和主要排放设施描述", "The boundary and the main emitting equipment"),
            (say("核算边界的描述", "The boundary"), "boundary"),
            (LABELS["unit_splitting"].of(context.language), "unit_splitting"),
        ),
        _equipment(context),
        _data(context),
        _prose(
            context,
            "B.5",
            say(
                "煤炭元素碳含量、低位发热量等参数检测的采样、制样方案",
                "Sampling and preparing coal for its tests",
            ),
            (LABELS["sampling_scheme"].of(context.language), "sampling_scheme"),
            (LABELS["sample_preparation"].of(context.language), "sample_preparation"),
        ),
        _prose(
            context,
            "B.6",
            say("数据内部质量控制和质量保证相关规定", "Internal quality control and assurance"),
            (say("内部管理制度和质量保障体系", "Management and assurance"), "quality_assurance"),
            (LABELS["internal_audit"].of(context.language), "internal_audit"),
            (LABELS["record_keeping"].of(context.language), "record_keeping"),
        ),
    ]


def _versions(context: DocumentContext) -> Table:
    say, dossier, language = context.say, context.dossier, context.language
    versions = dossier.versions or [PlanVersion(bound.plan) for bound in dossier.sites]
    rows = []
    for index, version in enumerate(versions):
        plan, first = version.plan, say("首次制定", "First issue")
        day = version.stored.astimezone(plan.timezone) if version.stored else plan.effective_from
        told = [changes_between(context, versions[index - 1].plan, plan)] if index else []
        if plan.effective_from:
            since = date_text(plan.effective_from, language)
            told.append(say(f"自{since}起生效", f"In force from {since}"))
        rows.append(
            row(
                plan.version,
                date_text(day, language)
                if day
                else to_fill("effective_from", "生效日期", language),
                (version.reason or NOT_APPLICABLE) if index else first,
                "\n".join(told) or NOT_APPLICABLE,
            )
        )
    header = row(
        say("版本号", "Version"),
        say("制定（修订）时间", "Date"),
        say("首次制定或修订原因", "Reason"),
        say("修订说明", "What changed"),
    )
    name = say("数据质量控制方案的版本及修订", "Versions and revisions")
    return Table("B.1", name, [header], rows, (12, 22, 28, 38))


def _prose(context: DocumentContext, number: str, name: str, *parts: tuple[str, ...]) -> Table:
    """Each part is a heading and its keys. One with no key points to the table of equipment."""
    say, language, plan = context.say, context.language, context.dossier.sites[-1].plan
    rows: list[Row] = []
    for place, (heading, *keys) in enumerate(parts, 1):
        lines = [
            (LABELS[key].of(language) + say("：", ": ")) * (len(keys) > 1)
            + entity_text(plan, key, language)
            for key in keys
        ]
        below = say("见B.3的“主要排放设施”。", "See the main emitting equipment, under B.3.")
        rows += (row(Cell(f"{place}. {heading}", strong=True)), row("\n".join(lines) or below))
    return Table(number, name, [], rows, (100,), labelled=True)


def _equipment(context: DocumentContext) -> Table:
    say, language = context.say, context.language
    rows: list[Row] = []
    latest = context.dossier.sites[-1].plan
    for unit_id, unit in context.dossier.site.plan.generating_units.items():
        own = [
            row(
                EQUIPMENT_KINDS[one.kind].of(language)
                if one.kind != "other"
                else _OTHER.of(language),
                equipment_text(one, "code", language),
                one.name,
                equipment_text(one, "place", language),
                say("否", "No") if one.outside_boundary else say("是", "Yes"),
                one.note or NOT_APPLICABLE,
            )
            for one in equipment_of(unit_id, unit, latest)
        ]
        rows += under(unit.name or unit_id, own or [[Cell(no_equipment(language), 6)]])
    header = row(
        *(say("机组名称", "Unit"), say("设施类别", "Kind"), say("设施编号", "Code")),
        *(say("设施名称", "Name"), say("排放设施安装位置", "Place")),
        *(say("是否纳入核算边界", "Within the boundary"), say("备注", "Remarks")),
    )
    name, widths = (
        say("3. 主要排放设施", "3. Main emitting equipment"),
        (13, 13, 12, 18, 20, 12, 12),
    )
    return Table("", name, [header], rows or [[Cell(no_equipment(language), 7)]], widths)


def _data(context: DocumentContext) -> Table:
    say, bound = context.say, context.dossier.site
    rows: list[Row] = []
    for name, sources in sources_by_unit(bound).items():
        members = [bound.generating_units[own] for own in bound.plan.reported_units.get(name, ())]
        own = [
            _calculated(
                context,
                say("二氧化碳排放量", "Carbon dioxide"),
                "tCO2",
                say("各月之和", "The sum of the months"),
            ),
            _calculated(
                context,
                say("化石燃料燃烧排放量", "Fuel combustion"),
                "tCO2",
                say(
                    "公式（1）：消耗量×元素碳含量×碳氧化率×44/12",
                    "Formula 1: fuel × carbon × oxidation × 44/12",
                ),
            ),
            *(line for source in sources for line in _of_source(context, source)),
            *(line for unit in members for line in _of_unit(context, unit, len(members) > 1)),
            _calculated(
                context,
                say("负荷（出力）系数", "Load factor"),
                "%",
                say(
                    "公式（10）：发电量÷（机组容量×运行小时数）",
                    "Formula 10: generation ÷ (capacity × hours)",
                ),
            ),
        ]
        rows += under(name, own)
    label = say("全部机组二氧化碳排放总量", "Carbon dioxide of all units")
    _, *whole = _calculated(context, label, "tCO2", say("各机组之和", "The sum of the units"))
    rows.append([Cell(label, 2), *whole])

    def tall(zh: str, en: str) -> Cell:
        return Cell(say(zh, en), rows=2)

    header = [
        row(
            *(tall("机组名称", "Unit"), tall("参数名称", "Parameter"), tall("单位", "In")),
            Cell(say("数据的确定方法及获取方式", "How it is found"), 2),
            Cell(
                say("测量设备（适用于数据获取方式来源于实测值）", "Its instrument, if measured"), 5
            ),
            *(tall("数据记录频次", "Recorded"), tall("数据缺失时的处理方式", "When it is missing")),
            tall("数据获取负责部门", "Responsible"),
        ),
        row(
            *(say("获取方式", "Origin"), say("确定方法", "Method")),
            *(say("测量设备及型号", "Name and model"), say("测量设备安装位置", "Place")),
            *(say("测量频次", "Frequency"), say("测量设备精度", "Accuracy")),
            say("规定的测量设备检定/校准频次", "Calibration"),
        ),
    ]
    widths = (8, 15, 8, 8, 22, 13, 10, 7, 8, 11, 7, 18, 9)
    return Table("B.4", say("数据的确定方式", "How each figure is found"), header, rows, widths)


def _unmeasured(context: DocumentContext, name: str, unit: str, origin: str, method: str) -> Row:
    kind = _ORIGINS.get(origin, _OTHER).of(context.language)
    return row(name, context.unit(unit), kind, method, *[_SLASH] * 8)


def _calculated(context: DocumentContext, name: str, unit: str, method: str) -> Row:
    return _unmeasured(context, name, unit, "calculated", method)


def _measured(context: DocumentContext, name: str, parameter: Parameter, missing: Words) -> Row:
    point, language = parameter.point, context.language
    assert point

    def text(key: str) -> str:
        return column_text(context, parameter, key)

    every = recorded = frequency_text(point.spacing, language)
    method, checks = (
        text("method"),
        [text(key) for key in ("instrument", "accuracy", "calibration")],
    )
    if point.kind == "sample":
        outside = text("instrument.tested_by") == "outside"
        tester = context.say("委托检测：", "Outside test: ") if outside else ""
        method = "\n".join((method, tester + text("instrument.laboratory")))
        checks = [
            described(point, key) or _SLASH for key in ("instrument", "accuracy", "calibration")
        ]
    elif point.device:
        every, recorded = context.say("连续", "continuous"), context.say("自动记录", "automatic")
    if point.belt_scale:
        belt = declared_keys(Point)["belt_scale"].declared.options[point.belt_scale]
        checks[2] = belt.of(language)
    owner = described(point, "owner") or text(
        "instrument.laboratory" if point.kind == "sample" else "owner"
    )
    return row(
        *(name, context.unit(parameter.unit), _ORIGINS["measured"].of(language), method),
        *(
            checks[0],
            text("place"),
            every,
            *checks[1:],
            recorded,
            own_gap_rule(context, point) or missing.of(language),
            owner,
        ),
    )


def _value(context: DocumentContext, term: Term | None) -> str:
    if not (isinstance(term, Given) and term.label):
        return ""
    per = f" {frequency_text(term.per, context.language)}" if term.per else ""
    return f"{term.value / term.label.scale:.10g} {context.unit(term.label.unit)}{per}\n"


def _of_source(context: DocumentContext, source: BoundSource) -> Iterator[Row]:
    fuel = fuel_name(context.dossier.site, source).of(context.language)
    tests = {what: tested_point(source, what) for what in ("carbon", "ncv", "moisture")}
    what_of = {test.point_id: what for what, test in tests.items() if test}
    for parameter in parameters(source):
        title = parameter_name(context, source, parameter)
        if parameter.name != "carbon_per_heat":
            # The guideline has its own term for it.
            title = title.replace("含碳量", "元素碳含量")
        name = fuel + context.say("", ": ") + title
        if parameter.point is None:
            method = _value(context, parameter.term) + citation(context, source, parameter)
            # The form has the factor database's oxidation rate, which the plan gives, as a default.
            origin = "default" if parameter.name == "oxidation" else parameter.origin
            yield _unmeasured(context, name, parameter.unit, origin, method)
        elif parameter.point.kind == "sample":
            what = what_of.get(parameter.point_id, "")
            rule = _WHEN_UNTESTED.get((what, is_coal(source)), _UNTESTED_PART)
            yield _measured(context, name, parameter, rule)
        else:
            yield _measured(context, name, parameter, _OF_A_METER)


def _of_unit(context: DocumentContext, unit: BoundUnit, named: bool) -> Iterator[Row]:
    say, own = context.say, f"{unit.written.name or unit.id} " * named
    supplied = [term for one in unit.supplies for term in (one.supplied, one.returned) if term]
    heat = say("供热量", "Heat supplied")
    for key, name, shown in (
        ("generation", say("发电量", "Generation"), "MW·h"),
        ("running_hours", say("运行小时数", "Running hours"), "h"),
    ):
        if key in unit.terms:
            yield from _of_term(context, own + name, unit.terms[key])
        else:
            yield _unmeasured(context, own + name, shown, "", to_fill(key, name, context.language))
        if key == "generation" and supplied:
            if supplied != [unit.terms.get("heat")]:
                method = say(
                    "公式（5）～（8）：各计量点供出的热量之和，扣减回水热量",
                    "Formulas 5 to 8: the sum of the supplies, less return water",
                )
                yield _calculated(context, own + heat, "GJ", method)
            for term in supplied:
                yield from _of_term(context, own + heat, term)


def _of_term(context: DocumentContext, name: str, root: Term) -> Iterator[Row]:
    """A row for each point or given value. Those of a formula go by their own names."""
    for term in root.walk():
        part = context.say("：", ": ") if term is not root else ""
        if isinstance(term, Measured):
            point, point_id = term.channel.point, term.channel.point_id
            unit = term.label.unit if term.label else point.hourly_unit.text
            unit = unit.replace("MWh", "MW·h")
            parameter = Parameter("", unit, "measured", True, term, point_id, point)
            own = name + part + (point.name or point_id) * bool(part)
            yield _measured(context, own, parameter, _OF_A_METER)
        elif isinstance(term, Given) and term.label:
            title = term.label.title.of(context.language) * bool(part)
            method = _value(context, term).strip()
            yield _unmeasured(context, name + part + title, term.label.unit, term.origin, method)
