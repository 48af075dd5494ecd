"""The plan's keys for the analysis: its settings, prices and areas. None of them moves a tonne."""

from typing import Annotated, Literal

from pydantic import Field

from monitoring_plans.fields import NAME, Id, Model, QuantityField, Text, text_as_key
from monitoring_plans.keys import Declared, FormLayout
from monitoring_plans.messages import Words

Currency = Literal["CNY", "USD", "EUR"]
Assessment = Literal["SAR", "AR4", "AR5", "AR6"]
Potentials = Literal["standard", Assessment]
"""An IPCC report's, or those of the statement."""

CURRENCY_UNITS: dict[str, str] = {"CNY": "元", "USD": "USD", "EUR": "EUR"}
ASSESSMENTS = {
    "SAR": Words("IPCC第二次评估报告", "IPCC Second Assessment Report"),
    "AR4": Words("IPCC第四次评估报告", "IPCC Fourth Assessment Report"),
    "AR5": Words("IPCC第五次评估报告", "IPCC Fifth Assessment Report"),
    "AR6": Words("IPCC第六次评估报告", "IPCC Sixth Assessment Report"),
}


class AnalysisSettings(Model):
    output: Annotated[
        Id | None,
        Declared(
            Words("总产量", "Total output"),
            Words(
                "代表全厂产量的监测点，用于单耗和变化原因分析。只有一种产品时可不填。",
                "The point that stands for all output, in intensities and in the causes of change. "
                "By default, the only product.",
            ),
            refers_to=("points",),
        ),
    ] = None
    gwp: Annotated[
        Assessment | None,
        Declared(
            Words("范围一的全球变暖潜势", "Warming potentials for scope 1"),
            Words(
                "不填即与核算结果相同。它不改变按标准核算的总量。",
                "By default, the statement's. It does not change the standard's total.",
            ),
            options=ASSESSMENTS,
        ),
    ] = None
    currency: Annotated[
        Currency,
        Declared(
            Words("币种", "Currency"),
            Words("所有单价和账单都须使用该币种。", "Every price and bill must be in it."),
            options={
                "CNY": Words("人民币", "Chinese yuan"),
                "USD": Words("美元", "US dollar"),
                "EUR": Words("欧元", "Euro"),
            },
        ),
    ] = "CNY"
    electricity_equivalent: Annotated[
        QuantityField | None,
        Declared(
            Words("电力等价值折标系数", "Coal burned for a unit of electricity"),
            Words(
                "当地的火电供电煤耗。填写后另行给出按等价值计算的综合能耗。",
                "Such as 0.3 kgce/kWh. It adds a total with electricity at this equivalent value.",
            ),
            units=("kgce/kWh",),
        ),
    ] = None
    carbon_price: Annotated[
        QuantityField | None,
        Declared(
            Words("碳价", "Carbon price"),
            Words(
                "用于把发电机组的缺测代价和配额盈缺折算为金额。",
                "Such as 80 CNY/t. It puts a price on generating units' missing tests and on "
                "their balance of allowances.",
            ),
            units=("元/t",),
        ),
    ] = None

    @property
    def money_per_tco2(self) -> float | None:
        """The carbon price in the plan's currency, if the plan gives one that fits."""
        price, money = self.carbon_price, CURRENCY_UNITS[self.currency]
        fitting = (per for per in (f"{money}/t", f"{money}/tCO2") if price and price.unit.fits(per))
        return next((price.to(per) for per in fitting if price), None)


_PRICE_KEYS = {
    "value": Declared(
        Words("单一价格", "Flat price"),
        Words(
            "固定的单价，或每月录入单价的监测点。",
            "A fixed price, or a sample point that holds each month's price.",
        ),
        refers_to=("points",),
        units=("元/kWh", "元/Nm3", "元/t", "元/L", "元/GJ"),
    ),
    "tariff": Declared(
        Words("分时电价", "Tariff"),
        Words("按时段计价时选用，与单一价格二选一。", "A time-of-use tariff, in place of a price."),
        refers_to=("tariffs",),
    ),
}


class Price(Model):
    value: Annotated[Text | None, _PRICE_KEYS["value"]] = None
    tariff: Annotated[Id | None, _PRICE_KEYS["tariff"]] = None


PriceField = Annotated[Price, text_as_key("value", str | Price)]
PRICE = Declared(
    Words("单价", "Price"),
    Words(
        "用于计算费用：固定单价、每月单价或分时电价。",
        "For its cost: a fixed price, a price for each month, or a tariff.",
    ),
    keys=_PRICE_KEYS,
)

_TAKE_KEYS = {
    "part": Declared(
        Words("分表或固定比例", "Sub-meter or fixed share"),
        Words(
            "该区域的分表，或它所占的固定比例。", "The area's sub-meter, or a share such as 30 %."
        ),
        refers_to=("points",),
        units=("%",),
    ),
    "of": Declared(
        Words("总表", "Whole"),
        Words(
            "按分表占总表的比例分摊。分表量的是蒸汽而锅炉烧的是煤或气时，须选锅炉的产汽量。",
            "What the sub-meter is a part of, such as the steam that a boiler makes. By default, "
            "the source's own activity.",
        ),
        refers_to=("points",),
    ),
}


class Take(Model):
    """An area's share of one source."""

    part: Annotated[Text, _TAKE_KEYS["part"]]
    of: Annotated[Id | None, _TAKE_KEYS["of"]] = None


TakeField = Annotated[Take, text_as_key("part", str | float | Take)]


class AreaTargets(Model):
    emission_intensity: Annotated[
        QuantityField | None,
        Declared(
            Words("单位产品排放目标", "Target for emission intensity"),
            Words("每单位产品或产值的排放量上限。", "The most for each unit of output."),
            units=("tCO2/t", "tCO2/万元"),
        ),
    ] = None
    energy_intensity: Annotated[
        QuantityField | None,
        Declared(
            Words("单位产品能耗目标", "Target for energy intensity"),
            Words(
                "每单位产品或产值的综合能耗上限，按当量值计。",
                "The most standard coal for each unit of output.",
            ),
            units=("kgce/t", "tce/万元"),
        ),
    ] = None
    unit_cost: Annotated[
        QuantityField | None,
        Declared(
            Words("单位产品费用目标", "Target for unit cost"),
            Words("每单位产品或产值的费用上限。", "The most money for each unit of output."),
            units=("元/t", "元/万元"),
        ),
    ] = None
    monthly_cost: Annotated[
        QuantityField | None,
        Declared(
            Words("每月费用目标", "Target for monthly cost"),
            Words(
                "每个自然月的费用上限。不足一个月的按时间折算。",
                "The most money in a calendar month. A part of a month gets its share.",
            ),
            units=("万元", "元"),
        ),
    ] = None


class Area(Model):
    """A workshop, a line or a tenant. It shares out sources, and adds no tonnes."""

    form_layout = FormLayout(usual=("name", "within", "takes", "products"))

    name: Annotated[Text | None, NAME] = None
    within: Annotated[
        Id | None,
        Declared(
            Words("所属区域", "Within"),
            Words(
                "它是该区域的一部分，不再重复计算。",
                "The area that it is a part of. It is not counted again.",
            ),
            refers_to=("areas",),
        ),
    ] = None
    takes: Annotated[
        dict[str, TakeField],
        Declared(
            Words("分摊的排放源", "Takes"),
            Words(
                "先选排放源，再给出该区域的分表或固定比例。比例都按该排放源的总量计。",
                "For each source, its sub-meter or a fixed share of the whole source.",
            ),
            keys=_TAKE_KEYS,
        ),
    ] = Field(default_factory=dict)
    products: Annotated[
        list[Id],
        Declared(
            Words("产品产量", "Products"),
            Words(
                "表示该区域产量或产值的监测点，用于计算单耗。",
                "The points that give its output or its output value, for its intensities.",
            ),
            refers_to=("points",),
        ),
    ] = Field(default_factory=list)
    targets: Annotated[
        AreaTargets,
        Declared(
            Words("目标", "Targets"),
            Words("该区域的单耗和费用上限。", "The most that its intensities and its cost may be."),
        ),
    ] = Field(default_factory=AreaTargets)
