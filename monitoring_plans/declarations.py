"""What a plan declares about the past: shutdowns, and figures confirmed as right."""

from typing import Annotated

from pydantic import Field, FiniteFloat

from monitoring_plans.fields import (
    Id,
    Model,
    Moment,
    Text,
)
from monitoring_plans.keys import Declared
from monitoring_plans.messages import Words


class Shutdown(Model):
    start: Annotated[
        Moment,
        Declared(
            Words("开始时间", "From"),
            Words("停产开始的日期或时间。", "The date or time at which the shutdown begins."),
        ),
    ] = Field(alias="from")
    until: Annotated[
        Moment,
        Declared(
            Words("复产时间", "Until"),
            Words(
                "该时刻不计入停产。只写日期即当日0时，停产一整天应写次日。",
                "This moment is excluded. A bare date is 00:00, so one whole day ends on the "
                "next day's date.",
            ),
            last_day=Words("最后一天", "Last day"),
        ),
    ]
    reason: Annotated[
        Text,
        Declared(
            Words("原因", "Reason"),
            Words(
                "停产的原因，如春节或检修。",
                "Why it stands still, such as a holiday or an overhaul.",
            ),
        ),
    ]
    sources: Annotated[
        list[Id],
        Declared(
            Words("停产的排放源", "Sources"),
            Words("不填即全厂停产。", "The sources that stand still. The whole site by default."),
            refers_to=("sources",),
        ),
    ] = Field(default_factory=list)


class ConfirmedFigure(Model):
    point: Annotated[
        Id,
        Declared(
            Words("监测点", "Point"),
            Words("存疑数值所属的监测点。", "The point whose figure is in doubt."),
            refers_to=("points",),
        ),
    ]
    time: Annotated[
        Moment,
        Declared(
            Words("时间", "Time"),
            Words(
                "该读数的时间，或它所代表时段内的任一时刻。",
                "The time of its reading, or any time that it stands for.",
            ),
        ),
    ]
    reason: Annotated[
        Text,
        Declared(
            Words("原因", "Reason"),
            Words(
                "该数值为何属实，如已与发票核对。", "Why it is right, such as the invoice for it."
            ),
        ),
    ]
    value: Annotated[
        FiniteFloat | None,
        Declared(
            Words("数值", "Value"),
            Words(
                "问题说明中给出的数值。填写后，该时间的其他数值不在确认之列。",
                "The figure that the finding gives. Another one at that time is then not "
                "confirmed.",
            ),
        ),
    ] = None
