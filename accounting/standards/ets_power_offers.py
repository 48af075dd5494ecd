"""What a power plant can tick in the guided start: its units, and what they burn."""

from collections.abc import Iterator
from dataclasses import replace

from accounting import tables
from accounting.formulas.keys import Input, OneOf
from accounting.formulas.method import Method
from accounting.methods import combustion
from accounting.methods.power_combustion import CARBON_WAYS
from accounting.standards import offers
from accounting.standards.offers import Guide, Offering
from monitoring_plans.generating_units import UNIT_CLASSES, GeneratingUnit
from monitoring_plans.keys import declared_keys
from monitoring_plans.messages import Words

_UNITS = Words(
    "有哪些机组（同类的多台，下一步再添加）", "Its units (add more of a class in the next step)"
)
_UNIT_TITLES = UNIT_CLASSES | {
    "special": Words("燃油机组等特殊情形机组", "Oil-fired, or another special case")
}
_COMMON_FUELS = ("bituminous-coal", "anthracite", "lignite", "coal-gangue", "natural-gas", "diesel")
_DAY, _MONTH, _BATCH = "1 day", "1 month", "irregular"
_FOR_COAL = {
    "consumption": (_DAY, _MONTH),
    **dict.fromkeys(("ncv", "moisture_as_received"), (_DAY, _BATCH, _MONTH)),
    **dict.fromkeys(
        ("carbon_content", "carbon_air_dried", "carbon_dry", "moisture_air_dried"),
        (_MONTH, _DAY, _BATCH),
    ),
}
_MEASURED, _BY_COMPOSITION, _AIR_DRIED, _DRY, _UNTESTED = CARBON_WAYS.alternatives
_PENALISED = replace(
    _UNTESTED,
    title=Words(
        "不检测（按缺省值计，排放量明显偏高）", "Not tested (the default gives far more tonnes)"
    ),
)
_COAL_CARBON = OneOf(CARBON_WAYS.title, (_AIR_DRIED, _DRY, _MEASURED, _PENALISED), _AIR_DRIED)
_OTHER_CARBON = OneOf(CARBON_WAYS.title, (_UNTESTED, _MEASURED, _BY_COMPOSITION), _UNTESTED)


def _unit_key(name: str, **more: object) -> Input:
    declared = declared_keys(GeneratingUnit)[name].declared
    key = Input(name, declared.label, declared.help, declared.units[0], accumulates=True)
    return key.but(**more)


def _units() -> Iterator[Offering]:
    fields = (
        _unit_key("capacity", accumulates=False),
        _unit_key("generation"),
        _unit_key("running_hours"),
        _unit_key(
            "heat",
            default=0.0,
            help=Words(
                "已扣减回水的对外供热量。按蒸汽或热水计量的，建好后在“监测计划”中添加。",
                "Net of return water. Steam or hot water can be added afterwards, under Plan.",
            ),
        ),
        _unit_key("exported", default=0.0, help=Words("只作辅助参数。", "An auxiliary figure.")),
    )
    for name, title in _UNIT_TITLES.items():
        yield Offering(
            name,
            _UNITS,
            title,
            "",
            section="generating_units",
            fixed={"class": name},
            fields=fields,
            constants=("capacity",),
        )


def _fuels(table: str, method: Method) -> Iterator[Offering]:
    ncv, oxidation = method.key("ncv"), method.key("oxidation")
    assert isinstance(ncv, Input) and isinstance(oxidation, Input)
    for row in tables.rows(table):
        offer = Offering(
            row["id"],
            offers.BURNS,
            tables.title(row),
            method.name,
            fixed={"fuel": row["id"]},
            unit=row["unit"],
            common=row["id"] in _COMMON_FUELS,
            constants=(oxidation.name,),
        )
        burned = offers.LIQUID_BURNED if row["state"] == "liquid" else offers.BURNED
        if row["state"] == "solid":
            needed = (key.but(default_from=None) for key in (ncv, oxidation))
            yield replace(offer, fields=(burned, _COAL_CARBON, *needed), intervals=_FOR_COAL)
        else:
            listed = {ncv.name: "ncv_gj_per_unit", oxidation.name: "oxidation_percent"}
            yield replace(
                offer,
                fields=(burned, _OTHER_CARBON, ncv, oxidation),
                defaults={key: float(row[column]) for key, column in listed.items()},
                intervals=dict.fromkeys((ncv.name, combustion.CARBON.name), (_MONTH,)),
            )


def guide(fuel_table: str, method: Method) -> Guide:
    return Guide(
        trade=Words(
            "火电厂或自备电厂：纳入全国碳市场", "A power station in the national carbon market"
        ),
        scope=Words(
            "适用于烧煤、油、气的纯凝和热电联产机组，含自备电厂和掺烧生物质的机组，只核算发电设施的燃料燃烧。"
            "不适用于纯生物质、垃圾焚烧或余热发电。",
            "For condensing and combined heat and power units on coal, oil or gas, a plant's own "
            "station and co-firing included. Only their fuel counts. It is not for units on "
            "biomass, waste or waste heat alone.",
        ),
        offers=(*_units(), *_fuels(fuel_table, method)),
        grid_level=None,
    )
