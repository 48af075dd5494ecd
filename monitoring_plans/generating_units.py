"""A power station's generating units, with their output. No tonne of emissions rests on these."""

from typing import Annotated, Literal

from pydantic import Field

from monitoring_plans.fields import Model, QuantityField, Text
from monitoring_plans.keys import Declared, FormLayout
from monitoring_plans.messages import Words
from monitoring_plans.unit_description import UnitDescription

UnitClass = Literal["coal-over-300", "coal-up-to-300", "coal-unconventional", "gas", "special"]
HeatRoute = Literal["boiler", "turbine", "indirect"]

UNIT_CLASSES = {
    "coal-over-300": Words("300MW等级以上常规燃煤机组", "Conventional coal, above 300 MW class"),
    "coal-up-to-300": Words("300MW等级及以下常规燃煤机组", "Conventional coal, up to 300 MW class"),
    "coal-unconventional": Words(
        "非常规燃煤机组（含循环流化床）", "Unconventional coal, fluidised beds included"
    ),
    "gas": Words("燃气机组", "Gas"),
    "special": Words("特殊情形机组（配额等于排放量）", "Special: allowance equals emissions"),
}
HEAT_ROUTES = {
    "boiler": Words("锅炉直供蒸汽", "Straight from the boiler"),
    "turbine": Words("汽轮机直接供热", "Directly from the turbine"),
    "indirect": Words("汽轮机间接供热（经换热器）", "From the turbine, through a heat exchanger"),
}


def _value(label: Words, help: Words, unit: str) -> Declared:
    """A key that takes a point or a quantity."""
    return Declared(label, help, refers_to=("points",), units=(unit,))


class HeatSupply(Model):
    """One metered supply of heat to users outside the unit."""

    route: Annotated[
        HeatRoute,
        Declared(
            Words("供热方式", "Route"),
            Words("热量从何处供出。", "Where the heat is taken from."),
            options=HEAT_ROUTES,
        ),
    ] = "turbine"
    heat: Annotated[
        Text | None,
        _value(
            Words("供出热量", "Heat"),
            Words(
                "热量、蒸汽质量和热水质量三者填一项。",
                "The metered heat. Give one of heat, steam and hot water.",
            ),
            "GJ",
        ),
    ] = None
    steam: Annotated[
        Text | None,
        _value(
            Words("蒸汽质量", "Steam"),
            Words(
                "还需给出热焓，或压力（过热蒸汽另加温度）。",
                "It needs an enthalpy, or a pressure and, if superheated, a temperature.",
            ),
            "t",
        ),
    ] = None
    hot_water: Annotated[
        Text | None,
        _value(
            Words("热水质量", "Hot water"), Words("还需给出温度。", "It needs a temperature."), "t"
        ),
    ] = None
    enthalpy: Annotated[
        Text | None,
        _value(
            Words("蒸汽热焓", "Steam enthalpy"),
            Words("每千克蒸汽的热焓。", "The enthalpy of a kilogram of the steam."),
            "kJ/kg",
        ),
    ] = None
    pressure: Annotated[
        Text | None,
        _value(
            Words("压力", "Pressure"),
            Words(
                "请分清表压和绝对压力。",
                "The steam's absolute pressure. For a gauge pressure, end the unit with (g).",
            ),
            "MPa",
        ),
    ] = None
    temperature: Annotated[
        Text | None,
        _value(
            Words("温度", "Temperature"),
            Words("热水或过热蒸汽的温度。", "That of the hot water or the superheated steam."),
            "degC",
        ),
    ] = None
    return_water: Annotated[
        Text | None,
        _value(
            Words("回水量", "Return water"),
            Words("回水的热量从供热量中扣减。", "The water that comes back. Its heat is deducted."),
            "t",
        ),
    ] = None
    return_temperature: Annotated[
        Text | None,
        _value(
            Words("回水温度", "Return temperature"),
            Words("有回水时必填。", "It is needed with return water."),
            "degC",
        ),
    ] = None


class Boiler(Model):
    efficiency: Annotated[
        Text | None,
        _value(
            Words("锅炉效率", "Boiler efficiency"),
            Words(
                "最近一次性能试验中最大负荷对应的效率；未试验的取设计值。",
                "At full load, from the latest performance test, or else the design value.",
            ),
            "%",
        ),
    ] = None
    heat: Annotated[
        Text | None,
        _value(
            Words("锅炉产热量", "Boiler heat"),
            Words("也可改填主蒸汽和给水的参数。", "Give it, or the main steam and feed water."),
            "GJ",
        ),
    ] = None
    main_steam: Annotated[
        Text | None,
        _value(
            Words("主蒸汽量", "Main steam"),
            Words("用于计算锅炉产热量。", "The boiler's heat is worked out from it."),
            "t",
        ),
    ] = None
    main_steam_enthalpy: Annotated[
        Text | None,
        _value(
            Words("主蒸汽焓值", "Main steam enthalpy"),
            Words("有主蒸汽量时必填。", "It is needed with main steam."),
            "kJ/kg",
        ),
    ] = None
    feed_water: Annotated[
        Text | None,
        _value(
            Words("给水量", "Feed water"),
            Words("不填即等于主蒸汽量。", "By default, as much as the main steam."),
            "t",
        ),
    ] = None
    feed_water_enthalpy: Annotated[
        Text | None,
        _value(
            Words("给水焓值", "Feed water enthalpy"),
            Words("有主蒸汽量时必填。", "It is needed with main steam."),
            "kJ/kg",
        ),
    ] = None
    reheat_steam: Annotated[
        Text | None,
        _value(
            Words("再热蒸汽量", "Reheat steam"),
            Words("再热器出口的蒸汽量，非再热机组不填。", "At the reheater's outlet, if any."),
            "t",
        ),
    ] = None
    reheat_enthalpy_rise: Annotated[
        Text | None,
        _value(
            Words("再热焓升", "Enthalpy rise in the reheater"),
            Words("再热蒸汽热段与冷段的焓值之差。", "The hot reheat's enthalpy less the cold's."),
            "kJ/kg",
        ),
    ] = None


class Benchmarks(Model):
    power: Annotated[
        QuantityField,
        Declared(
            Words("发电基准值", "Benchmark for power"),
            Words("每兆瓦时发电量的配额。", "The allowance for each MWh generated."),
            units=("tCO2/MWh",),
        ),
    ]
    heat: Annotated[
        QuantityField | None,
        Declared(
            Words("供热基准值", "Benchmark for heat"),
            Words(
                "每吉焦供热量的配额，供热机组必填。", "The allowance for each GJ, if any is sold."
            ),
            units=("tCO2/GJ",),
        ),
    ] = None
    source: Annotated[
        Text | None,
        Declared(
            Words("来源", "Source"),
            Words("发布文件，或注明为假设值。", "The publication, or that they are assumed."),
        ),
    ] = None


class GeneratingUnit(UnitDescription):
    form_layout = FormLayout(
        usual=("name", "class", "capacity", "generation", "running_hours", "heat"),
        folds={
            Words("按蒸汽或热水计量的供热", "Heat as steam or hot water"): ("heat_supplies",),
            Words("掺烧生物质与锅炉参数", "Biomass and the boiler"): ("biomass", "boiler"),
            Words("辅助参数", "Auxiliary figures"): (
                *("turbine_heat", "exported", "station_use", "purchased", "coal_bought"),
            ),
            Words("报表所需的机组信息", "For the forms"): tuple(UnitDescription.model_fields),
            Words("合并填报与配额", "Joint reporting and allowances"): (
                *("reported_as", "special_case", "benchmarks"),
            ),
        },
    )

    name: Annotated[
        Text | None,
        Declared(
            Words("名称", "Name"),
            Words(
                "页面和报告中显示的名称，如“1#机组”。", "The name shown on pages and in reports."
            ),
        ),
    ] = None
    unit_class: Annotated[
        UnitClass,
        Declared(
            Words("机组类别", "Class"),
            Words(
                "决定配额基准值，以及燃煤未实测时的单位热值含碳量。",
                "It decides the benchmarks, and the carbon that untested coal takes.",
            ),
            options=UNIT_CLASSES,
        ),
    ] = Field(alias="class")
    capacity: Annotated[
        QuantityField,
        Declared(
            Words("装机容量", "Capacity"),
            Words("发电机的实际额定功率。", "The generator's rated power, such as 135 MW."),
            units=("MW",),
        ),
    ]
    generation: Annotated[
        Text | None,
        _value(
            Words("发电量", "Generation"),
            Words("发电机端输出的总电量。", "All the power at the generator's terminals."),
            "MWh",
        ),
    ] = None
    running_hours: Annotated[
        Text | None,
        _value(
            Words("运行小时数", "Running hours"),
            Words("用于计算负荷（出力）系数。", "The load factor is worked out from them."),
            "h",
        ),
    ] = None
    heat: Annotated[
        Text | None,
        _value(
            Words("供热量", "Heat supplied"),
            Words(
                "已扣减回水的对外供热量。按蒸汽或热水计量的另行填写，两者相加。",
                "Net of return water. Any heat supplies are added to it.",
            ),
            "GJ",
        ),
    ] = None
    heat_supplies: Annotated[
        dict[str, HeatSupply],
        Declared(
            Words("供热计量点", "Heat supplies"),
            Words("每个计量点一项，名称自定。", "One for each metering point, under any name."),
        ),
    ] = Field(default_factory=dict)
    biomass: Annotated[
        Text | None,
        Declared(
            Words("掺烧生物质品种", "Biomass co-fired"),
            Words(
                "含垃圾、污泥。填写后须给出锅炉产热量和锅炉效率。",
                "Its name; waste and sludge count. It needs the boiler's heat and efficiency.",
            ),
        ),
    ] = None
    boiler: Annotated[
        Boiler,
        Declared(
            Words("锅炉", "Boiler"),
            Words("用于生物质热量占比和供热比。", "For the share of biomass and the heat ratio."),
        ),
    ] = Field(default_factory=Boiler)
    turbine_heat: Annotated[
        Text | None,
        _value(
            Words("汽轮机总耗热量", "Heat into the turbine"),
            Words(
                "用于供热比。不填即取锅炉产热量。", "For the heat ratio. By default, the boiler's."
            ),
            "GJ",
        ),
    ] = None
    exported: Annotated[
        Text | None,
        _value(
            Words("上网电量", "Power sent out"),
            Words("不填则由综合厂用电量推算。", "Without it, it follows from the station's use."),
            "MWh",
        ),
    ] = None
    station_use: Annotated[
        Text | None,
        _value(
            Words("综合厂用电量", "Station use"),
            Words("没有上网电量的结算数据时填写。", "It is needed if power sent out has no meter."),
            "MWh",
        ),
    ] = None
    purchased: Annotated[
        Text | None,
        _value(
            Words("购入使用电量", "Power purchased"),
            Words("仅作为辅助参数报告，不计入排放量。", "It is reported, and adds no emissions."),
            "MWh",
        ),
    ] = None
    coal_bought: Annotated[
        Text | None,
        _value(
            Words("煤炭购入量", "Coal bought"),
            Words("仅作为辅助参数报告，不计入排放量。", "It is reported, and adds no emissions."),
            "t",
        ),
    ] = None
    reported_as: Annotated[
        Text | None,
        Declared(
            Words("合并填报名称", "Reported as"),
            Words(
                "填写同一名称的机组合并填报，如“1#、2#机组”。",
                "Units that give the same name here are reported together under it.",
            ),
        ),
    ] = None
    special_case: Annotated[
        Text | None,
        Declared(
            Words("配额特殊情形", "Special case"),
            Words(
                "填写原因（如当年新投产）后，不论类别，配额均等于排放量。",
                "A reason, such as a first year, for which its allowance equals its emissions.",
            ),
        ),
    ] = None
    benchmarks: Annotated[
        dict[str, Benchmarks],
        Declared(
            Words("自填基准值", "Benchmarks"),
            Words(
                "按年度填写，如2027。取代或补充已发布的基准值。",
                "By year, such as 2027. They go before the published ones.",
            ),
        ),
    ] = Field(default_factory=dict)
