"""A generating unit's keys that describe it for the forms. None of them changes a figure."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from monitoring_plans.fields import Model, Text
from monitoring_plans.keys import Declared, FormLayout
from monitoring_plans.messages import Words
from monitoring_plans.times import YEARS

EQUIPMENT_KINDS = {
    "boiler": Words("锅炉", "Boiler"),
    "turbine": Words("汽轮机", "Steam turbine"),
    "generator": Words("发电机", "Generator"),
    "gas-turbine": Words("燃气机组", "Gas unit"),
    "combined-cycle": Words("燃气蒸汽联合循环发电机组（CCPP）", "Combined cycle unit (CCPP)"),
    "oil-unit": Words("燃油机组", "Oil unit"),
    "igcc": Words("整体煤气化联合循环发电机组（IGCC）", "Gasification combined cycle unit (IGCC)"),
    "other": Words("其他特殊发电机组", "Other special unit"),
}
_AS_ON_THE_NAMEPLATE = Words("按铭牌或运行规程填写。", "As on its nameplate or in its manual.")


class Equipment(Model):
    form_layout: ClassVar[FormLayout] = FormLayout(
        usual=("kind", "name", "type", "code", "model", "rating", "place")
    )

    kind: Annotated[
        Literal[
            "boiler",
            "turbine",
            "generator",
            "gas-turbine",
            "combined-cycle",
            "oil-unit",
            "igcc",
            "other",
        ],
        Declared(
            Words("设施类别", "Kind"),
            Words("它在表C.2中列于哪一栏。", "Where table C.2 lists it."),
            options=EQUIPMENT_KINDS,
        ),
    ]
    name: Annotated[Text, Declared(Words("名称", "Name"), Words("如1#锅炉。", "Such as Boiler 1."))]
    type: Annotated[
        Text | None,
        Declared(
            Words("类型", "Type"),
            Words(
                "锅炉如煤粉炉，汽轮机如抽凝式。",
                "Such as pulverised coal for a boiler, or extraction-condensing for a turbine.",
            ),
        ),
    ] = None
    code: Annotated[
        Text | None,
        Declared(
            Words("编号", "Code"),
            Words("排污许可证中的编码，如MF001。", "As in the discharge permit, such as MF001."),
        ),
    ] = None
    model: Annotated[Text | None, Declared(Words("型号", "Model"), _AS_ON_THE_NAMEPLATE)] = None
    rating: Annotated[
        Text | None,
        Declared(
            Words("生产能力或额定功率", "Rating"),
            Words("锅炉以t/h计，其余以MW计。", "In t/h for a boiler, and else in MW."),
        ),
    ] = None
    place: Annotated[
        Text | None,
        Declared(Words("安装位置", "Place"), Words("所在的厂区和车间。", "Where it stands.")),
    ] = None
    pressure_class: Annotated[
        Text | None,
        Declared(
            Words("压力参数", "Pressure class"),
            Words(
                "汽轮机填写：中压、高压、超高压、亚临界、超临界或超超临界。",
                "For a turbine: medium, high, very high, subcritical, supercritical or "
                "ultra-supercritical.",
            ),
        ),
    ] = None
    cooling: Annotated[
        Text | None,
        Declared(
            Words("排汽冷却方式", "Exhaust cooling"),
            Words(
                "汽轮机填写：水冷须注明开式或闭式循环，空冷须注明直接或间接；背压机组注明即可。",
                "For a turbine: water in an open or a closed cycle, or air, direct or indirect. "
                "Of a back-pressure turbine, say just that.",
            ),
        ),
    ] = None
    outside_boundary: Annotated[
        bool,
        Declared(
            Words("不纳入核算边界", "Outside the boundary"),
            Words(
                "如应急柴油发电机。它只列入数据质量控制方案。",
                "Such as an emergency diesel. Only the data quality control plan lists it.",
            ),
        ),
    ] = False
    note: Annotated[
        Text | None,
        Declared(Words("备注", "Note"), Words("如停用或备用。", "Such as idle or on standby.")),
    ] = None


class Measure(Model):
    """A project that saves energy or carbon, as the public disclosure lists it."""

    year: Annotated[
        int,
        Field(ge=YEARS[0], le=YEARS[-1]),
        Declared(
            Words("实施年度", "Year"),
            Words("它列入该年度的信息公开。", "That year's disclosure lists it."),
        ),
    ]
    name: Annotated[
        Text,
        Declared(
            Words("当年度实施的节能降碳技术措施的名称", "Name of the measure"),
            Words("如汽轮机通流改造。", "Such as a turbine retrofit."),
        ),
    ]
    investment: Annotated[
        float | None,
        Declared(
            Words("一次性投资（万元）", "Investment (CNY 10,000)"),
            Words("只填数字。", "The number alone."),
        ),
    ] = None
    running_cost: Annotated[
        float | None,
        Declared(
            Words("运维成本（万元/年）", "Running cost (CNY 10,000 a year)"),
            Words("只填数字。", "The number alone."),
        ),
    ] = None
    applied_to: Annotated[
        Text | None,
        Declared(
            Words("实施对象（锅炉、汽轮机、发电机、辅机系统等）", "Applied to"),
            Words("改造的是哪个设备或系统。", "Such as the boiler, turbine or auxiliaries."),
        ),
    ] = None
    added_energy: Annotated[
        float | None,
        Declared(
            Words("改造增加能耗数据（吨标煤/年）", "Energy added (tce a year)"),
            Words("没有增加的填0。", "Write 0 if it adds none."),
        ),
    ] = None
    reduction: Annotated[
        float | None,
        Declared(
            Words("年度温室气体减排量（万吨二氧化碳）", "Yearly reduction (10,000 tCO₂)"),
            Words("只填数字。", "The number alone."),
        ),
    ] = None


class UnitDescription(Model):
    technology: Annotated[
        Text | None,
        Declared(
            Words("机组类别的补充说明", "Technology"),
            Words(
                "燃煤机组注明是否循环流化床或IGCC机组；燃气机组填B级、E级、F级、H级或分布式。",
                "For coal, whether it is a circulating fluidised bed or IGCC. For gas, class B, E, "
                "F or H, or distributed.",
            ),
        ),
    ] = None
    coal_origin: Annotated[
        Text | None,
        Declared(
            Words("煤炭来源", "Origin of its coal"),
            Words("产地和煤矿名称。", "The region and the mines."),
        ),
    ] = None
    equipment: Annotated[
        list[Equipment],
        Declared(
            Words("生产设施", "Equipment"),
            Words(
                "机组的锅炉、汽轮机、发电机或燃气轮机。",
                "Its boilers, turbines, generators or gas turbines.",
            ),
        ),
    ] = Field(default_factory=list)
    measures: Annotated[
        list[Measure],
        Declared(
            Words("节能降碳技术措施", "Measures to save energy and carbon"),
            Words("用于信息公开。没有的可不填。", "For the public disclosure, if there are any."),
        ),
    ] = Field(default_factory=list)
