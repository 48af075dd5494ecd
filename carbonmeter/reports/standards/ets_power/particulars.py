"""Tables C.1 and C.2, and annex D: the entity and its units, as the plan describes them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from accounting.plans.binding import BoundPlan
from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.display import NOT_APPLICABLE, rounded, to_fill
from carbonmeter.reports.form_parts.own_documents import filing_dossier
from carbonmeter.reports.marked import MarkedFigure
from carbonmeter.reports.parameters import described
from carbonmeter.reports.standards.ets_power import testing
from carbonmeter.reports.standards.ets_power.entity_keys import LABELS, entity_text
from carbonmeter.reports.standards.ets_power.misprints import COPY
from carbonmeter.reports.standards.ets_power.series import Annex
from carbonmeter.reports.standards.ets_power.sources import (
    FUEL_TYPES,
    is_coal,
    sources_by_unit,
    state_of,
    tested_point,
)
from carbonmeter.reports.table import Cell, Row, Table, row, under
from monitoring_plans.generating_units import UNIT_CLASSES, GeneratingUnit
from monitoring_plans.keys import declared_keys
from monitoring_plans.messages import Language, Words
from monitoring_plans.plan import Plan
from monitoring_plans.unit_description import EQUIPMENT_KINDS, Equipment, Measure

_OF_THIS_YEAR = ("consultant", "consultant_code", "laboratory", "laboratory_code")
_C1 = (
    *("name", "credit_code", "nature", "legal_representative", "founded", "registered_capital"),
    *("registered_address", "address", "coordinates", "altitude", "contact", "phone", "email"),
    *("authority", "industry", "subsector", "operating_changes", *_OF_THIS_YEAR),
    "discharge_permit",
)
_AS_PRINTED = {
    "name": "重点排放单位名称",
    "nature": "单位性质（营业执照）",
    "legal_representative": "法定代表人姓名",
    "founded": "注册日期",
    "address": "生产经营场所地址（省、市、县详细地址）",
    "coordinates": "重点排放单位生产经营场所经纬度",
    "altitude": "重点排放单位生产经营场所经纬度对应的海拔高度",
    "contact": "报告联系人",
    "industry": "行业分类",
    **{key: f"本年度{LABELS[key].zh}" for key in _OF_THIS_YEAR},
}
_ASKED = {
    "boiler": ("name", "type", "code", "model", "rating"),
    "turbine": ("name", "type", "code", "model", "pressure_class", "rating", "cooling"),
}
_ASKED_OF_OTHERS = ("name", "code", "model", "rating")
_UNITS = Words("机组及生产设施信息", "Units and their equipment")


def _label(key: str, language: Language) -> str:
    return Words(_AS_PRINTED.get(key, LABELS[key].zh), LABELS[key].en).of(language)


def _pairs(annex: Annex, keys: Sequence[str]) -> list[Row]:
    language = annex.language
    return [row(_label(key, language), entity_text(annex.plan, key, language)) for key in keys]


def entity_table(annex: Annex) -> Table:
    name = annex.say("重点排放单位基本信息", "The key emitting entity")
    return Table(annex.number_of("C.1"), name, [], _pairs(annex, _C1), (42, 58), labelled=True)


def equipment_text(equipment: Equipment, key: str, language: Language) -> str:
    label = declared_keys(Equipment)[key].declared.label
    return getattr(equipment, key) or to_fill(f"equipment.{key}", label.zh, language)


def no_equipment(language: Language) -> str:
    return to_fill("equipment", "生产设施", language)


def equipment_of(unit_id: str, unit: GeneratingUnit, latest: Plan) -> list[Equipment]:
    """A later version of the plan may describe a unit that an earlier one left bare."""
    return unit.equipment or latest.generating_units.get(unit_id, unit).equipment


def _within(unit: GeneratingUnit) -> list[Equipment]:
    return [own for own in unit.equipment if not own.outside_boundary]


def _units(annex: Annex) -> Iterator[tuple[str, str, GeneratingUnit]]:
    """Each unit's heading, the name that it is reported under, and itself."""
    for name, members in annex.dossier.bound.plan.reported_units.items():
        for unit_id, unit in members.items():
            called = unit.name or unit_id
            joint = annex.say(f"合并填报于{name}", f"reported in {name}") * (called != name)
            own = unit.model_copy(update={"equipment": equipment_of(unit_id, unit, annex.plan)})
            yield annex.bracketed(called, joint), name, own


def _outline(annex: Annex, name: str, unit: GeneratingUnit) -> list[tuple[str, str]]:
    say, language = annex.say, annex.language
    sources, comma = sources_by_unit(annex.dossier.bound)[name], say("、", ", ")
    types = dict.fromkeys(FUEL_TYPES[state_of(own)].of(language) for own in sources)
    fuels = dict.fromkeys(own.detail("fuel").of(language) for own in sources)
    kind = UNIT_CLASSES[unit.unit_class].of(language)
    return [
        (say("燃料类型", "Type of fuel"), comma.join(types) or NOT_APPLICABLE),
        (say("燃料名称", "Fuels"), comma.join(fuels) or NOT_APPLICABLE),
        (say("机组类别", "Class"), say("；", "; ").join(filter(None, (kind, unit.technology)))),
        (say("装机容量（MW）", "Capacity (MW)"), f"{unit.capacity.to('MW'):g}"),
    ]


def _item_label(annex: Annex, equipment: Equipment, key: str) -> str:
    if key == "rating":
        is_boiler = equipment.kind == "boiler"
        return annex.say("生产能力（t/h）" if is_boiler else "额定功率（MW）", "Rating")
    label = declared_keys(Equipment)[key].declared.label
    is_named = equipment.kind in ("boiler", "turbine", "generator") and key != "pressure_class"
    return annex.say(EQUIPMENT_KINDS[equipment.kind].zh * is_named + label.zh, label.en)


def _or_no_units(annex: Annex, rows: list[Row], columns: int) -> list[Row]:
    return rows or [[Cell(to_fill("generating_units", "发电机组", annex.language), columns)]]


def units_table(annex: Annex) -> Table:
    say, language = annex.say, annex.language
    rows: list[Row] = []
    for heading, name, unit in _units(annex):
        own: list[Row] = [row(Cell(label, 2), text) for label, text in _outline(annex, name, unit)]
        for equipment in _within(unit):
            items = [
                row(_item_label(annex, equipment, key), equipment_text(equipment, key, language))
                for key in _ASKED.get(equipment.kind, _ASKED_OF_OTHERS)
            ]
            own += under(EQUIPMENT_KINDS[equipment.kind].of(language), items)
        if not _within(unit):
            own.append(row(Cell(say("生产设施", "Equipment"), 2), no_equipment(language)))
        rows += under(heading, own)
    header = row(say("机组名称", "Unit"), Cell(say("信息项", "Item"), 2), say("填报内容", "Entry"))
    rows = _or_no_units(annex, rows, 4)
    return Table(annex.number_of("C.2"), _UNITS.of(language), [header], rows, (16, 16, 24, 44))


def further_blanks(bound: BoundPlan) -> Iterator[tuple[str, Words]]:
    """What C.2, C.5, C.6 and B.3 ask for beyond the entity and the usual keys of a point."""
    plan, burning = bound.plan, sources_by_unit(bound)
    if not plan.generating_units:
        yield "generating_units", Words("发电机组", "the generating units")
    for name, members in plan.reported_units.items():
        for unit_id, unit in members.items():
            at, called = f"generating_units.{unit_id}", unit.name or unit_id
            asked = ["generation", "running_hours"]
            coals = [plan.sources[own.id] for own in burning[name] if is_coal(own)]
            asked += ["coal_origin"] * bool(coals)
            asked += ["coal_bought"] * any("received" not in own.inputs for own in coals)
            for key in (key for key in asked if not getattr(unit, key)):
                label = declared_keys(GeneratingUnit)[key].declared.label
                yield f"{at}.{key}", Words(f"{called}的{label.zh}", f"{key} of {unit_id}")
            if not _within(unit) or any(_is_bare(own) for own in unit.equipment):
                zh, en = f"{called}各生产设施的完整信息", f"the equipment of {unit_id}, in full"
                yield f"{at}.equipment", Words(zh, en)
    tests = (
        tested_point(own, what) for own in bound.sources.values() for what in ("carbon", "ncv")
    )
    for test in filter(None, tests):
        if test.point and described(test.point, "instrument.tested_by") == "own":
            name = test.point.name or test.point_id
            for key, zh in (("instrument", "检测设备"), ("calibration", "设备校准频次")):
                if not described(test.point, key):
                    yield (
                        f"points.{test.point_id}.{key}",
                        Words(f"{name}的{zh}", f"{key} of {name}"),
                    )


def _is_bare(equipment: Equipment) -> bool:
    asked = _ASKED.get(equipment.kind, _ASKED_OF_OTHERS)
    keys = ("place", *(("code",) if equipment.outside_boundary else asked))
    return not all(getattr(equipment, key) for key in keys)


def disclosure_tables(context: DocumentContext) -> list[Table]:
    annex = Annex(context.language, filing_dossier(context))
    say, language = annex.say, annex.language

    def pairs(number: str, zh: str, en: str, rows: Sequence[Row]) -> Table:
        return Table(number, say(zh, en), [], rows, (42, 58), labelled=True)

    basics = _pairs(annex, ("name", "credit_code", "legal_representative", "industry", "subsector"))
    place = "生产经营场所地址及邮政编码（省、市、县、详细地址）"
    where = (entity_text(annex.plan, key, language) for key in ("address", "postcode"))
    basics.insert(3, row(say(place, "Address and postcode"), say("，", ", ").join(where)))
    whole = annex.number(MarkedFigure.of(annex.dossier.analysis.total.tco2e), 0, strong=True)
    label = say("全部机组二氧化碳排放总量（tCO₂）", "Carbon dioxide of all units (tCO₂)")
    emissions = annex.table(say("排放量信息", "Emissions"), [], [row(label, whole)], (42, 58))
    tests = testing.header(annex), list(testing.rows(annex)), testing.WIDTHS
    return [
        pairs("D.1", "基本信息", "The entity", basics),
        _disclosed_units(annex),
        Table("D.3", testing.NAME.of(language), *tests),
        replace(emissions, number="D.4"),
        pairs("D.5", "生产经营变化情况", "Changes", _pairs(annex, ["operating_changes"])),
        pairs(
            "D.6",
            "编制温室气体排放报告的技术服务机构情况",
            "The firm that prepared the report",
            _pairs(annex, _OF_THIS_YEAR[:2]),
        ),
        pairs(
            "D.7",
            "提供煤质分析报告的检验检测机构情况",
            "The laboratory that tested the coal",
            _pairs(annex, _OF_THIS_YEAR[2:]),
        ),
        _measures(annex),
    ]


def _disclosed_units(annex: Annex) -> Table:
    say, language = annex.say, annex.language
    figures, rows = annex.dossier.analysis.generating_units or {}, list[Row]()
    for heading, name, unit in _units(annex):
        own: list[Row] = [row(*pair) for pair in _outline(annex, name, unit)]
        for kind, key in (("boiler", "type"), ("turbine", "type"), ("turbine", "cooling")):
            found = [equipment for equipment in _within(unit) if equipment.kind == kind]
            texts = dict.fromkeys(equipment_text(equipment, key, language) for equipment in found)
            absent = NOT_APPLICABLE if _within(unit) else no_equipment(language)
            part, label = EQUIPMENT_KINDS[kind], declared_keys(Equipment)[key].declared.label
            item = say(part.zh + label.zh, f"{part.en}: {label.en.lower()}")
            own.append(row(item, say("、", ", ").join(texts) or absent))
        load = annex.number(MarkedFigure.of(figures[name].load_factor), 2)
        own.append(row(say("负荷（出力）系数（%）", "Load factor (%)"), load))
        rows += under(heading, own)
    header = row(say("机组名称", "Unit"), say("信息项", "Item"), say("内容", "Entry"))
    table = annex.table(_UNITS.of(language), [header], _or_no_units(annex, rows, 3), (20, 30, 50))
    return replace(table, number="D.2", labelled=False)


def _measures(annex: Annex) -> Table:
    say, language = annex.say, annex.language
    units = annex.plan.generating_units.values()
    keys = {key: own.declared.label for key, own in declared_keys(Measure).items() if key != "year"}

    def text(value: str | float | None, key: str) -> str:
        if value is None:
            return to_fill(f"measures.{key}", keys[key].zh, language)
        return value if isinstance(value, str) else rounded(value, 4).rstrip("0").rstrip(".")

    rows = [
        row(label.of(language), text(getattr(measure, key), key))
        for unit in units
        for measure in unit.measures
        if measure.year == annex.year
        for key, label in keys.items()
    ]
    none = [row(keys["name"].of(language), say("未填报", "None reported"))]
    header = row(say("信息项", "Item"), say("内容", "Entry"))
    name = say("碳市场减排成效", "Reductions achieved")
    return Table("D.8", name, [header], rows or none, (42, 58), [COPY.of(language)], labelled=True)
