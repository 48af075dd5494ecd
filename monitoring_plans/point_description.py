"""A point's keys that describe it, for pages and for the monitoring plan form."""

from typing import Annotated, Any, Literal

from pydantic import WithJsonSchema

from monitoring_plans.fields import NAME, NOTE, Model, Text
from monitoring_plans.keys import Declared
from monitoring_plans.messages import Words

_INSTRUMENT = {
    "name": Declared(
        Words("仪表名称", "Instrument's name"),
        Words("如电子皮带秤、多功能电能表。", "Such as a belt weigher or an energy meter."),
    ),
    "sampling": Declared(
        Words("取样方法及标准", "Sampling"),
        Words("如 GB/T 475。", "How the sample is taken, such as GB/T 475."),
        kinds=("sample",),
    ),
    "laboratory": Declared(
        Words("实验室名称及其资质", "Laboratory"),
        Words("出具化验结果的实验室。", "The laboratory that tests it, and its accreditation."),
        kinds=("sample",),
    ),
    "tested_by": Declared(
        Words("检测方式", "Tested by"),
        Words("由本单位检测，还是委托外部机构。", "Whether the plant tests it, or someone else."),
        options={"own": Words("自行检测", "The plant"), "outside": Words("委托检测", "Others")},
        kinds=("sample",),
    ),
}


class PointDescription(Model):
    name: Annotated[Text | None, NAME] = None
    instrument: Annotated[
        Any,
        WithJsonSchema({"type": ["string", "object"]}),
        Declared(
            Words("监测设备", "Instrument"),
            Words(
                "所用的仪表；化验值还有取样方法和实验室。",
                "The instrument; for a sample, its sampling, laboratory and who tests it.",
            ),
            keys=_INSTRUMENT,
        ),
    ] = None
    place: Annotated[
        Text | None,
        Declared(
            Words("监测位置", "Place"),
            Words("仪表安装或采样的位置。", "Where it is measured or sampled."),
        ),
    ] = None
    method: Annotated[
        Text | None,
        Declared(
            Words("监测方法", "Method"),
            Words("测量或采样的方法。", "How it is measured or sampled."),
        ),
    ] = None
    model: Annotated[
        Text | None,
        Declared(Words("设备型号", "Model"), Words("仪表的型号。", "The instrument's model.")),
    ] = None
    accuracy: Annotated[
        Text | None,
        Declared(
            Words("精度", "Accuracy"),
            Words(
                "仪表的精度等级，也用于未校准仪表的保守调整。",
                "The instrument's accuracy class, which the calibration adjustment uses.",
            ),
        ),
    ] = None
    calibration: Annotated[
        Text | None,
        Declared(
            Words("校准方式与频次", "Calibration"),
            Words(
                "仪表如何校准，多久校准一次。", "How and how often the instrument is calibrated."
            ),
        ),
    ] = None
    belt_scale: Annotated[
        Literal["monthly", "quarterly"] | None,
        Declared(
            Words("皮带秤校验", "Belt scale check"),
            Words(
                "该点由皮带秤计量时选择，到期未记录校准即告警。",
                "For a point that a belt scale weighs. An alert fires when no check is on record.",
            ),
            options={
                "monthly": Words("每月实煤或循环链码校验", "Monthly, with coal or chains"),
                "quarterly": Words("每季度实煤计量比对", "Quarterly, against weighed coal"),
            },
            kinds=("counter", "rate", "amount"),
        ),
    ] = None
    owner: Annotated[
        Text | None,
        Declared(
            Words("负责部门", "Owner"),
            Words("负责该监测点的部门或人员。", "The department or person responsible."),
        ),
    ] = None
    manual: Annotated[
        bool,
        Declared(
            Words("保持人工抄表", "Stays read by hand"),
            Words(
                "不打算接入自动采集，待办事项不再提示。",
                "It is not going to be connected, so the to-do list does not ask for that.",
            ),
            kinds=("counter",),
        ),
    ] = False
    note: Annotated[Text | None, NOTE] = None
