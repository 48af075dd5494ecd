"""What a plan says about alerts. Every kind is on by default, and shows on the pages."""

from typing import Annotated, Literal, get_args

from pydantic import AfterValidator, Field

from monitoring_plans.errors import Invalid
from monitoring_plans.fields import (
    SCALAR_SCHEMA,
    DurationField,
    Id,
    Model,
    QuantityField,
    Secret,
    parsed_by,
)
from monitoring_plans.keys import Declared, FormLayout, declared_keys
from monitoring_plans.messages import Words, msg
from monitoring_plans.times import DAY, HOUR, MINUTE, Duration
from monitoring_plans.units import Quantity, unit

AlertKind = Literal[
    "unlit-flare",
    "spool-filling",
    "silent-meter",
    "watched-folder",
    "methane-vented",
    "unusual-rate",
    "budget-at-risk",
    "target-missed",
    "month-end",
    "test-deadline",
    "sample-due",
    "calibration-due",
    "belt-scale-check",
]
ALERT_KINDS: tuple[AlertKind, ...] = get_args(AlertKind)
"""The most urgent first."""
_LANGUAGES = {
    "both": Words("中英文", "Both"),
    "zh": Words("中文", "Chinese"),
    "en": Words("英文", "English"),
}


def _destination(text: str) -> Secret:
    try:
        return Secret.parse(text)
    except Invalid:
        raise Invalid(
            msg("an address for alerts holds a password, and may not stand in the plan"),
            msg(
                'Write "${{CARBONMETER_SECRET_NAME}}", '
                "and set that variable to the URL for the server."
            ),
        ) from None


def _within(unit_text: str, lowest: float, highest: float) -> AfterValidator:
    def check(quantity: Quantity) -> Quantity:
        if not (quantity.unit.fits(unit_text) and lowest <= quantity.to(unit_text) <= highest):
            cure = msg(
                "Give {lowest:g} to {highest:g} {unit}.",
                lowest=lowest,
                highest=highest,
                unit=unit_text,
            )
            raise Invalid(msg("{given} is not usable here", given=quantity), cure)
        return quantity

    return AfterValidator(check)


Destinations = Annotated[
    list[Annotated[Secret, parsed_by(_destination), SCALAR_SCHEMA]], Field(max_length=20)
]


class AlertRule(Model):
    enabled: Annotated[
        bool,
        Declared(
            Words("启用", "Enabled"),
            Words("是否发出此类告警。", "Whether this kind of alert fires."),
        ),
    ] = True
    after: Annotated[
        DurationField,
        Declared(
            Words("持续时长", "After"),
            Words("起因持续多久后告警。", "How long its cause must last before it fires."),
        ),
    ] = Duration(5 * MINUTE)
    skip: Annotated[
        list[Id],
        Declared(
            Words("不告警的对象", "Skip"),
            Words(
                "不发出此类告警的设备、监测点、排放源、区域或采集程序。",
                "The devices, points, sources, areas or collectors that it leaves alone.",
            ),
            refers_to=("devices", "points", "sources", "areas"),
        ),
    ] = Field(default_factory=list)
    send_to: Annotated[
        Destinations | None,
        Declared(
            Words("发送地址", "Send to"),
            Words("取代站点统一的发送地址。", "Its own destinations, in place of the site's."),
        ),
    ] = None


class UnlitFlare(AlertRule):
    after: DurationField = Duration(2 * MINUTE)
    above: Annotated[
        QuantityField,
        _within("Nm3/h", 0, 100_000),
        Declared(
            Words("流量下限", "Flow above"),
            Words("更小的流量视为仪表的噪声。", "A smaller flow is taken for the meter's noise."),
            units=("Nm3/h",),
        ),
    ] = Field(default_factory=lambda: Quantity(1, unit("Nm3/h")))


class SpoolFilling(AlertRule):
    above: Annotated[
        QuantityField,
        _within("%", 0, 99),
        Declared(
            Words("占用比例", "Fuller than"),
            Words(
                "缓存占其容量上限的比例超过此值即告警。",
                "The share of the spool's limit above which it fires.",
            ),
            units=("%",),
        ),
    ] = Field(default_factory=lambda: Quantity(50, unit("%")))


class StuckFolder(AlertRule):
    after: DurationField = Duration(MINUTE)


class UnusualRate(AlertRule):
    after: DurationField = Duration(30 * MINUTE)
    factor: Annotated[
        float,
        Field(ge=1, le=100),
        Declared(
            Words("偏离倍数", "Factor"),
            Words(
                "排放速率高于或低于通常范围多少倍即告警。",
                "How many times above or below its usual range a source's rate must be.",
            ),
        ),
    ] = 1.5


class BudgetAtRisk(AlertRule):
    after: DurationField = Duration(6 * HOUR)
    above: Annotated[
        QuantityField,
        _within("%", 10, 1000),
        Declared(
            Words("占预算的比例", "Forecast above"),
            Words(
                "全年预测值占预算的比例超过此值即告警。",
                "The year-end forecast, as a share of the budget, above which it fires.",
            ),
            units=("%",),
        ),
    ] = Field(default_factory=lambda: Quantity(100, unit("%")))


class SampleDue(AlertRule):
    notice: Annotated[
        DurationField,
        Declared(
            Words("提前提醒", "Notice"),
            Words("在到期前多久提醒。", "How long before the date it fires."),
        ),
    ] = Duration()


class CalibrationDue(SampleDue):
    notice: DurationField = Duration(30 * DAY)


class MonthEndDue(AlertRule):
    after: DurationField = Duration(MINUTE)
    notice: Annotated[
        DurationField,
        Declared(
            Words("提前提醒", "Notice"),
            Words(
                "在提交截止前多久提醒。", "How long before the end of the day to submit it fires."
            ),
        ),
    ] = Duration(3 * DAY)


class CoalTestDeadline(SampleDue):
    notice: DurationField = Duration(15 * DAY)


class BeltScaleCheck(SampleDue):
    notice: DurationField = Duration(7 * DAY)


class Alerts(Model):
    form_layout = FormLayout(usual=("send_to", "language", "clear_after"))

    send_to: Annotated[
        Destinations,
        Declared(
            Words("发送地址", "Send to"),
            Words(
                "钉钉、企业微信或邮箱的地址含有密码，须由运维人员存放在服务器的环境变量中。",
                "Variables that each hold one Apprise URL.",
            ),
        ),
    ] = Field(default_factory=list)
    language: Annotated[
        Literal["both", "zh", "en"],
        Declared(
            Words("语言", "Language"),
            Words("所发消息的语言。", "The language of the messages that are sent."),
            options=_LANGUAGES,
        ),
    ] = "both"
    clear_after: Annotated[
        DurationField,
        Declared(
            Words("解除延时", "Clear after"),
            Words(
                "起因消失多久后解除告警。", "How long a cause must be gone before its alert clears."
            ),
        ),
    ] = Duration(MINUTE)
    unlit_flare: Annotated[
        UnlitFlare,
        Declared(
            Words("火炬未点燃", "Unlit flare"),
            Words("有气体流向火炬，而火炬未在燃烧。", "Gas flows to a flare that is not burning."),
        ),
    ] = Field(default_factory=UnlitFlare)
    spool_filling: Annotated[
        SpoolFilling,
        Declared(
            Words("缓存将满", "Spool filling"),
            Words("读数积压在采集程序的缓存中。", "Readings pile up in a collector's spool."),
        ),
    ] = Field(default_factory=SpoolFilling)
    silent_meter: Annotated[
        AlertRule,
        Declared(
            Words("仪表无数据", "Silent meter"),
            Words(
                "设备或监测点不再给出有效读数。", "A device or point no longer gives good readings."
            ),
        ),
    ] = Field(default_factory=AlertRule)
    watched_folder: Annotated[
        StuckFolder,
        Declared(
            Words("自动导入受阻", "Watched folder"),
            Words(
                "自动导入的文件夹中有文件待处理，或文件夹无法读取、逾期没有新文件。",
                "A file in a watched folder needs a decision, or the folder gives no files.",
            ),
        ),
    ] = Field(default_factory=StuckFolder)
    methane_vented: Annotated[
        AlertRule,
        Declared(
            Words("抽采瓦斯放空", "Drained gas vented"),
            Words(
                "煤矿前一日放空了浓度和流量均达到限值的抽采瓦斯。",
                "The day before, a mine vented drained gas of the stated strength and flow.",
            ),
        ),
    ] = Field(default_factory=AlertRule)
    unusual_rate: Annotated[
        UnusualRate,
        Declared(
            Words("速率异常", "Unusual rate"),
            Words(
                "排放源的排放速率远离其通常范围。", "A source's rate is far from its usual range."
            ),
        ),
    ] = Field(default_factory=UnusualRate)
    budget_at_risk: Annotated[
        BudgetAtRisk,
        Declared(
            Words("预算风险", "Budget at risk"),
            Words(
                "全年排放量预计超出预算。", "The year's emissions are forecast to pass the budget."
            ),
        ),
    ] = Field(default_factory=BudgetAtRisk)
    target_missed: Annotated[
        AlertRule,
        Declared(
            Words("超出目标", "Target missed"),
            Words(
                "区域的单耗或费用超出它的目标。", "An area's intensity or cost is above its target."
            ),
        ),
    ] = Field(default_factory=AlertRule)
    month_end: Annotated[
        MonthEndDue,
        Declared(
            Words("月结待办", "Month-end"),
            Words(
                "某月待提交、待审核、被退回，或审核后有变动。",
                "A month is to be submitted or approved, was returned, or has changed since.",
            ),
        ),
    ] = Field(default_factory=MonthEndDue)
    test_deadline: Annotated[
        CoalTestDeadline,
        Declared(
            Words("元素碳检测期限", "Test deadline"),
            Words(
                "发电机组的燃煤还没有元素碳结果，40天的检测期限将到。",
                "A power unit's coal has no carbon result, and its 40 days are running out.",
            ),
        ),
    ] = Field(default_factory=CoalTestDeadline)
    sample_due: Annotated[
        SampleDue,
        Declared(
            Words("化验到期", "Sample due"),
            Words("下一次化验已到期。", "The next lab sample is due."),
        ),
    ] = Field(default_factory=SampleDue)
    calibration_due: Annotated[
        CalibrationDue,
        Declared(
            Words("校准到期", "Calibration due"),
            Words(
                "仪表的校准即将到期或已过期。",
                "An instrument's calibration is about to end, or has ended.",
            ),
        ),
    ] = Field(default_factory=CalibrationDue)
    belt_scale_check: Annotated[
        BeltScaleCheck,
        Declared(
            Words("皮带秤校验到期", "Belt scale check"),
            Words(
                "皮带秤本月或本季度还没有校验记录。",
                "A belt scale has no check on record for the month or the quarter.",
            ),
        ),
    ] = Field(default_factory=BeltScaleCheck)

    def rule(self, kind: AlertKind) -> AlertRule:
        rule: AlertRule = getattr(self, kind.replace("-", "_"))
        return rule

    def destinations(self, *kinds: AlertKind) -> list[str]:
        """The variables to which any of these kinds is sent."""
        lists = (self.rule(kind).send_to for kind in kinds)
        secrets = (secret for own in lists for secret in (self.send_to if own is None else own))
        return list(dict.fromkeys(secret.variable for secret in secrets))


ALERT_LABELS = {
    kind: declared_keys(Alerts)[kind.replace("-", "_")].declared.label for kind in ALERT_KINDS
}
