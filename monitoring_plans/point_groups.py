"""A point's keys that hold keys of their own."""

from typing import Annotated, Literal

from pydantic import Field

from monitoring_plans.fields import Id, Model, QuantityField, Text
from monitoring_plans.keys import Declared
from monitoring_plans.messages import Words

_PATTERNS = {
    "production": Words("随生产班次", "Production shifts"),
    "gas": Words("随产气量", "Gas yield"),
    "solar": Words("随日照", "Sunshine"),
    "steady": Words("平稳", "Steady"),
}


class Conditions(Model):
    """The temperature and pressure at which a gas volume in m3 is metered."""

    temperature: Annotated[
        Text,
        Declared(
            Words("温度", "Temperature"),
            Words(
                "带单位的量，或一个状态量、化验值监测点。",
                "A quantity, or a gauge or sample point.",
            ),
            refers_to=("points",),
            units=("degC", "K"),
        ),
    ]
    pressure: Annotated[
        Text,
        Declared(
            Words("压力", "Pressure"),
            Words(
                "带单位的量，或一个状态量、化验值监测点。单位不带 (g) 即为绝对压力。",
                "A quantity, or a gauge or sample point. It is absolute unless its unit ends in "
                "(g).",
            ),
            refers_to=("points",),
            units=("kPa(g)", "kPa", "MPa(g)", "MPa"),
        ),
    ]


class CrossCheck(Model):
    point: Annotated[
        Id,
        Declared(
            Words("核对的监测点", "Other point"),
            Words("记录发票或结算单的监测点。", "The point that holds the invoice."),
            refers_to=("points",),
        ),
    ]
    tolerance: Annotated[
        QuantityField,
        Declared(
            Words("允许偏差", "Tolerance"),
            Words("两者允许相差多少，如 2 %。", "How far the two may differ, such as 2 %."),
            units=("%",),
        ),
    ]


class SimulationHint(Model):
    """How the simulators play a point. Accounting never reads it."""

    typical: Annotated[
        QuantityField,
        Declared(
            Words("典型值", "Typical value"),
            Words(
                "通常的数值；累计表底和时段量填通常的速率，如 6 MW 或 2 t/h。",
                "The usual value; for a counter or an amount, the usual rate, such as 6 MW or 2 "
                "t/h.",
            ),
        ),
    ]
    pattern: Annotated[
        Literal["production", "gas", "solar", "steady"] | None,
        Declared(
            Words("变化规律", "Pattern"),
            Words("模拟值随时间变化的方式。", "How the simulated value moves over time."),
            options=_PATTERNS,
        ),
    ] = None
    rise: Annotated[
        QuantityField | None,
        Declared(
            Words("演示中的增幅", "Rise in a demo"),
            Words(
                "从演示首次启动的上一个月起，流量增加多少，如 8 %。",
                "How much more flows from the month before a demo's first start, such as 8 %.",
            ),
            units=("%",),
        ),
    ] = None
    missed: Annotated[
        list[int],
        Declared(
            Words("演示中漏检的月份", "Months untested in a demo"),
            Words(
                "演示首次启动之前的第几个月没有化验结果，1即上个月。",
                "The months before a demo's first start that have no lab result. 1 is last month.",
            ),
        ),
    ] = Field(default_factory=list)
