"""The description from which the pages draw a form for every key of a plan."""

from collections.abc import Iterable, Iterator
from typing import Any

from accounting import tables
from accounting.formulas.method import Method
from accounting.standards import STANDARDS, Standard
from accounting.statement import JsonModel
from accounting.tables.grid_factors import every_grid_row
from carbonmeter.reports import entity
from carbonmeter.reports.standards import form_of
from carbonmeter.views.plan_forms.fields import FormField, FormOption, InputHint, options_of
from carbonmeter.views.plan_forms.of_methods import MethodFields
from carbonmeter.views.plan_forms.of_models import declared_field, model_fields
from carbonmeter.views.plan_forms.units import USUAL_UNITS, FormUnit, form_unit
from monitoring_plans.messages import Language, Words
from monitoring_plans.plan import Plan
from monitoring_plans.point_kinds import ALTERNATIVES
from monitoring_plans.profiles import GROUPS, ListedModel, Profiles, listed_models
from monitoring_plans.profiles.usual_reads import read_label
from monitoring_plans.protocols import PROTOCOL_OPTIONS, PROTOCOLS
from monitoring_plans.protocols.base import Device

_SECTIONS = (
    "sources",
    "points",
    "devices",
    "shutdowns",
    "confirmed",
    "tariffs",
    "areas",
    "generating_units",
)
_FOR_THE_PLAN = Words("监测计划还需要的信息", "What the monitoring plan also asks for")
_ITS_UNIT = (
    Words("所属机组", "Generating unit"),
    Words("只有一台机组时可不选。", "It may be left out if the plan has only one."),
)
_ZONES = {"Asia/Shanghai": Words("北京时间", "Beijing time (Asia/Shanghai)")}
# The declarations speak of both links at once, and a protocol of one link has only half to say.
_HELP_BY_LINK: dict[tuple[str, ...], dict[str, Words]] = {
    ("tcp",): {
        "host": Words(
            "设备或其网关的 IP 地址或主机名。",
            "The IP address or name of the device or its gateway.",
        ),
        "port": Words("设备或其网关的 TCP 端口。", "The TCP port of the device or its gateway."),
    },
    ("serial",): {
        "port": Words(
            "采集所用电脑上的串口，如 /dev/ttyUSB0。",
            "The serial port of the collector's computer, such as /dev/ttyUSB0.",
        ),
    },
}


class MethodForm(JsonModel):
    fields: list[FormField]
    hints: dict[str, InputHint]
    uses_energy: bool
    buys_power: bool
    has_counterparty: bool


class ProtocolForm(JsonModel):
    label: str
    fields: list[FormField]
    read: list[FormField]
    """The keys of a point's `read`."""
    reads: dict[str, list[FormOption]]
    """What a point may read by name, for each profile and under "" for none."""


class GridFactor(JsonModel):
    grid: str
    name: str
    label: str
    level: str
    year: str
    value: str
    publication: str


class PlanForms(JsonModel):
    plan: list[FormField]
    methods: dict[str, MethodForm]
    protocols: dict[str, ProtocolForm]
    units: list[FormUnit]
    grids: list[GridFactor]


def plan_forms(standard: Standard, language: Language) -> PlanForms:
    methods = {name: _method(standard, use.method, language) for name, use in standard.uses.items()}
    plan = _plan_fields(standard, language)
    every_field = walk([*plan, *(field for form in methods.values() for field in form.fields)])
    units = dict.fromkeys([*USUAL_UNITS, *(unit for field in every_field for unit in field.units)])
    return PlanForms(
        plan=plan,
        methods=methods,
        protocols={name: _protocol(model, language) for name, model in PROTOCOLS.items()},
        units=[form_unit(unit, language) for unit in units],
        grids=[_grid_factor(row, language) for row in every_grid_row()],
    )


def walk(fields: Iterable[FormField]) -> Iterator[FormField]:
    for field in fields:
        yield field
        yield from walk(field.fields)


def _method(standard: Standard, method: Method, language: Language) -> MethodForm:
    own = MethodFields(standard, method, language)
    return MethodForm(
        fields=own.fields(),
        hints=own.hints(),
        uses_energy=bool(method.fuel or method.carrier),
        buys_power=method.carrier == "electricity" and method.sign > 0,
        has_counterparty=bool(method.carrier),
    )


def _plan_fields(standard: Standard, language: Language) -> list[FormField]:
    """The models' own fields, with what only the standard knows."""
    fields = {field.key: field for field in model_fields(Plan, language)}
    for section in _SECTIONS:
        fields[section].type, fields[section].fields = "entries", fields[section].fields[0].fields
    source, point, device = (
        {field.key: field for field in fields[section].fields} for section in _SECTIONS[:3]
    )
    choices = (
        (fields["standard"], {name: own.title for name, own in STANDARDS.items()}),
        (fields["timezone"], _ZONES),
        (source["method"], {name: use.method.title for name, use in standard.uses.items()}),
        (device["protocol"], PROTOCOL_OPTIONS),
    )
    for field, labels in choices:
        field.type, field.options = "choice", options_of(labels, language)
    fields["timezone"].open_ended = True
    fields["devices"].fields = [device["name"], device["protocol"]]
    fields["entity"].type, fields["entity"].fields = "group", _entity_fields(standard, language)
    gases = (row for row in tables.rows(standard.warming_table) if row["id"] != "CO2")
    fields["gwp"].options = options_of({row["id"]: tables.title(row) for row in gases}, language)
    source["residual_factor"].takes_grid = True
    next(own for own in fields["areas"].fields if own.key == "takes").keyed_by = "sources"
    point["read"].type = "read"
    point["kind"].options += options_of({"derived": ALTERNATIVES["derived"]}, language)
    if standard.benchmark_table:
        unit = source["accounting_unit"]
        unit.type, unit.refers_to, unit.fold = "value", ["generating_units"], ""
        unit.label, unit.help = (words.of(language) for words in _ITS_UNIT)
    else:
        del fields["generating_units"]
        settings = fields["analysis"]
        settings.fields = [own for own in settings.fields if own.key != "carbon_price"]
    return list(fields.values())


def _entity_fields(standard: Standard, language: Language) -> list[FormField]:
    form = form_of(standard)
    in_report, keys = form.entity_keys, {**entity.KEYS, **form.own_entity_keys}
    fields = [declared_field(key, declared, language) for key, declared in keys.items()]
    for field in fields:
        field.fold = "" if field.key in in_report else _FOR_THE_PLAN.of(language)
    return fields


def _protocol(model: type[Device], language: Language) -> ProtocolForm:
    fields = {field.key: field for field in model_fields(model, language)}
    fields["protocol"].type = "choice"
    fields["protocol"].options = options_of(PROTOCOL_OPTIONS, language)
    fields["collector"].default = ""
    if port := getattr(model, "default_port", None):
        fields["port"].default = str(port)
    for key, words in _HELP_BY_LINK.get(getattr(model, "over", ()), {}).items():
        fields[key].help = words.of(language)
    profiles = listed_models() if "profile" in fields else ()
    if profiles:
        fields["profile"].type = "choice"
        fields["profile"].options = [_profile_option(own, language) for own in profiles]
    reads = {}
    for profile in ("", *(own.name for own in profiles)):
        keys: dict[str, Any] = {"profile": profile} if profiles else {}
        names = model.model_construct(None, **keys).named_reads(Profiles({}))
        reads[profile] = options_of({n: read_label(n) for n in names}, language)
    return ProtocolForm(
        label=model.label.of(language),
        fields=list(fields.values()),
        read=model_fields(model.read_model, language),
        reads=reads,
    )


def _profile_option(model: ListedModel, language: Language) -> FormOption:
    name, title, measures = model
    group = GROUPS[measures].of(language)
    return FormOption(
        value=name, label=title.of(language), aliases=[title.zh, title.en], group=group
    )


def _grid_factor(row: tables.Row, language: Language) -> GridFactor:
    return GridFactor(
        grid=row["grid"],
        name=row["name"],
        label=Words(row["name"], row["grid"].replace("-", " ").title()).of(language),
        level=row["level"],
        year=row["year"],
        value=row["tco2_per_mwh"],
        publication=row["publication"],
    )
