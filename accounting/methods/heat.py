"""Heat bought and sold, as GJ, as steam or as hot water."""

from collections.abc import Callable

from accounting.formulas.inputs import SourceInputs
from accounting.formulas.keys import (
    Alternative,
    Input,
    OneOf,
    activity,
)
from accounting.formulas.method import Method, product
from accounting.formulas.terms import UNLIMITED, FormulaCheck, Hourly, Term, calculated
from accounting.hourly_inputs.series import Code
from accounting.tables.steam import is_wet, saturated_enthalpy, steam_enthalpy
from monitoring_plans.messages import Words, msg
from monitoring_plans.readings import Mask

WATER_KJ_PER_KG_AT_20C = 83.74
WATER_KJ_PER_KG_K = 4.1868


def hot_water_heat(tonnes: Hourly, celsius: Hourly) -> Hourly:
    """GJ above 20 °C (other-industry formula 16, coal formula 17)."""
    return tonnes * (celsius - 20) * WATER_KJ_PER_KG_K / 1000


def steam_heat(tonnes: Hourly, kj_per_kg: Hourly) -> Hourly:
    """GJ above water at 20 °C (other-industry formula 17, coal formula 18)."""
    return tonnes * (kj_per_kg - WATER_KJ_PER_KG_AT_20C) / 1000


HEAT = activity(
    "heat",
    Words("热量", "Heat"),
    Words("以热量表读数或结算凭证为准。", "The heat, from a heat meter or the bills."),
    "GJ",
)
STEAM = activity(
    "steam",
    Words("蒸汽质量", "Steam"),
    Words("以蒸汽流量计读数或结算凭证为准。", "The mass of steam, from a flow meter or the bills."),
    "t",
    meaning="mass of steam",
)
HOT_WATER = activity(
    "hot_water",
    Words("热水质量", "Hot water"),
    Words("以流量计读数或结算凭证为准。", "The mass of hot water, from a flow meter or the bills."),
    "t",
    meaning="mass of hot water",
)
ENTHALPY = Input(
    "enthalpy",
    Words("蒸汽热焓", "Steam enthalpy"),
    Words("每千克蒸汽的热焓。", "The enthalpy of a kilogram of the steam."),
    "kJ/kg",
    meaning="steam's enthalpy",
    limits=(84, 4200),
    usual=(2000, 3800),
)
PRESSURE = Input(
    "pressure",
    Words("压力", "Pressure"),
    Words(
        "请分清表压和绝对压力：压力表上读到的是表压。",
        "The steam's absolute pressure. For a gauge pressure, end the unit with (g).",
    ),
    "MPa",
    meaning="steam's pressure",
    limits=(0.001, 100),
    usual=(0.1, 30),
)
STEAM_TEMPERATURE, WATER_TEMPERATURE = (
    Input(
        "temperature",
        Words("温度", "Temperature"),
        Words(
            "热水或过热蒸汽的温度。", "The temperature of the hot water or the superheated steam."
        ),
        "degC",
        meaning="temperature of hot water or superheated steam",
        limits=limits,
        usual=usual,
    )
    for limits, usual in (((0.0, 800.0), UNLIMITED), ((0.0, 374.0), (20.0, 200.0)))
)
FACTOR = Input(
    "factor",
    Words("排放因子", "Emission factor"),
    Words(
        "每吉焦热量对应的CO₂，供热单位能提供时请填写。",
        "The CO₂ for a gigajoule. Give it if the supplier states one.",
    ),
    "tCO2/GJ",
    meaning="heat's emission factor",
    default=0.11,
    limits=(0, 3),
    usual=(0.01, 0.3),
    prescribed=True,
)

_ENTHALPY_GIVEN = Alternative(Words("直接给出", "Given directly"), (ENTHALPY,))
_SUPERHEATED = Alternative(
    Words("过热蒸汽：按压力和温度查表", "Superheated: from pressure and temperature"),
    (PRESSURE, STEAM_TEMPERATURE),
    chosen_by=(STEAM_TEMPERATURE,),
)
_SATURATED = Alternative(Words("饱和蒸汽：按压力查表", "Saturated: from the pressure"), (PRESSURE,))
ENTHALPY_WAYS = OneOf(ENTHALPY.title, (_ENTHALPY_GIVEN, _SUPERHEATED, _SATURATED), _SATURATED)

_AS_STEAM = Alternative(Words("按蒸汽质量", "As steam"), (STEAM, ENTHALPY_WAYS))
_AS_HOT_WATER = Alternative(Words("按热水质量", "As hot water"), (HOT_WATER, WATER_TEMPERATURE))
_AS_HEAT = Alternative(Words("按热量", "As heat"), (HEAT,))
HEAT_WAYS = OneOf(
    Words("计量方式", "How it is metered"), (_AS_STEAM, _AS_HOT_WATER, _AS_HEAT), _AS_HEAT
)

_STEAM_FORMULA = Words("蒸汽质量 × (蒸汽热焓 − 83.74) / 1000", "steam × (enthalpy − 83.74) / 1000")
_HOT_WATER_FORMULA = Words(
    "热水质量 × (温度 − 20) × 4.1868 / 1000", "hot_water × (temperature − 20) × 4.1868 / 1000"
)
_COUNTED_AS_SATURATED = FormulaCheck(
    Code.STEAM_SATURATED,
    msg("The steam is at or below its saturation temperature, and counts as saturated."),
    is_wet,
)


def _no_such_steam(fails: Callable[..., Mask]) -> FormulaCheck:
    message = msg("There is no steam at this pressure and temperature. Check them and their units.")
    cause = msg("there is no steam at this pressure and temperature")
    return FormulaCheck(
        Code.IMPOSSIBLE_VALUE, message, fails, (cause, msg("Check them and their units."))
    )


def _enthalpy(source: SourceInputs) -> Term:
    way = source.chosen(ENTHALPY_WAYS)
    if way is _ENTHALPY_GIVEN:
        return source.take(ENTHALPY)
    if way is _SATURATED:
        return calculated(
            saturated_enthalpy,
            source.take(PRESSURE),
            label=ENTHALPY.label,
            source=Words(
                "饱和蒸汽热焓表（已更正原文印误）",
                "the saturated steam table (misprints corrected)",
            ),
            linear=False,
            checks=(_no_such_steam(lambda mpa: mpa > 22),),
        )
    return calculated(
        steam_enthalpy,
        source.take(PRESSURE),
        source.take(STEAM_TEMPERATURE),
        label=ENTHALPY.label,
        source=Words(
            "过热蒸汽热焓表（已更正原文印误）；近饱和区按IAPWS-IF97",
            "the superheated steam table (misprints corrected); IAPWS-IF97 near saturation",
        ),
        linear=False,
        checks=(_no_such_steam(lambda mpa, t: (mpa > 22) & is_wet(mpa, t)), _COUNTED_AS_SATURATED),
    )


def metered_heat(source: SourceInputs) -> Term:
    """GJ, in whichever of `HEAT_WAYS` it is given."""
    way = source.chosen(HEAT_WAYS)
    if way is _AS_STEAM:
        parts = source.take(STEAM), _enthalpy(source)
        return calculated(steam_heat, *parts, label=HEAT.label, source=_STEAM_FORMULA)
    if way is _AS_HOT_WATER:
        parts = source.take(HOT_WATER), source.take(WATER_TEMPERATURE)
        return calculated(hot_water_heat, *parts, label=HEAT.label, source=_HOT_WATER_FORMULA)
    if source.has(HEAT):
        return source.take(HEAT)
    source.require(HEAT, msg("Give heat, or steam, or hot_water."))
    return source.placeholder(HEAT)


PURCHASED, EXPORTED = (
    Method(
        name,
        title,
        "heat × factor",
        (HEAT_WAYS, FACTOR),
        lambda source: calculated(product, metered_heat(source), source.take(FACTOR)),
        sign=sign,
        explanation=Words(
            f"{{formula}}；其中热量也可取 {_STEAM_FORMULA.zh} 或 {_HOT_WATER_FORMULA.zh}",
            f"{{formula}}, where heat may be {_STEAM_FORMULA.en} or {_HOT_WATER_FORMULA.en}",
        ),
        substance=Words("热力", "Heat"),
        carrier="heat",
    )
    for name, title, sign in (
        ("heat-purchased", Words("购入热力", "Heat purchased"), 1),
        ("heat-exported", Words("输出热力", "Heat exported"), -1),
    )
)
