"""The monitoring plan."""

from datetime import datetime
from functools import cached_property
from typing import Annotated, Any
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, Field

from monitoring_plans.alerts import Alerts
from monitoring_plans.analysis import AnalysisSettings, Area
from monitoring_plans.budget import BudgetField
from monitoring_plans.declarations import ConfirmedFigure, Shutdown
from monitoring_plans.errors import Invalid
from monitoring_plans.fields import (
    Id,
    Model,
    Moment,
    Positive,
    QuantityField,
    Text,
)
from monitoring_plans.generating_units import GeneratingUnit
from monitoring_plans.keys import Declared
from monitoring_plans.members import MEMBERS, Member, MemberField
from monitoring_plans.messages import Named, Words, msg
from monitoring_plans.month_end import MonthEnd
from monitoring_plans.monthly_report import MonthlyReport
from monitoring_plans.points import Point
from monitoring_plans.protocols.base import Device
from monitoring_plans.sources import Source
from monitoring_plans.tariffs import Tariff
from monitoring_plans.time_zones import TimeZone
from monitoring_plans.times import Instant, to_instant
from monitoring_plans.units import ATMOSPHERE_KPA, Quantity, unit
from monitoring_plans.without_rules import parsing

FORMAT = 1
SECTIONS = ("devices", "points", "sources", "tariffs", "areas", "generating_units")
"""The keys of a plan that list their entries by id."""
BEGINNING: Instant = 0
FOR_EVER: Instant = 2**62


@parsing
def _format(number: int) -> int:
    """In another format, the same keys may mean something else."""
    if number != FORMAT:
        raise Invalid(
            msg("format {number} is unknown", number=number),
            msg("Write format: {known}, or upgrade.", known=FORMAT),
        )
    return number


def _atmosphere(pressure: Quantity) -> Quantity:
    if pressure.unit.gauge or not 40 <= pressure.to("kPa") <= 120:
        raise Invalid(
            msg("{pressure} is not an air pressure", pressure=pressure),
            msg("Give an absolute 40 to 120 kPa."),
        )
    return pressure


class Plan(Model):
    format: Annotated[
        int,
        AfterValidator(_format),
        Declared(
            Words("格式版本", "Format"),
            Words(
                "监测计划文件的格式版本，目前为1。", "The version of the plan's format, which is 1."
            ),
            fixed=True,
        ),
    ]
    site: Annotated[
        Id,
        Declared(
            Words("站点标识", "Site id"),
            Words("在命令和网址中代表该站点。", "Stands for the site in commands and addresses."),
            fixed=True,
        ),
    ]
    standard: Annotated[
        str,
        Declared(
            Words("核算标准", "Standard"),
            Words(
                "决定可用的核算方法、缺省值和报告格式。",
                "It decides the methods, the default values and the report's forms.",
            ),
        ),
    ]
    timezone: Annotated[
        TimeZone,
        Declared(
            Words("时区", "Time zone"),
            Words(
                "小时、日和月按此时区划分。",
                "Hours, days and months are cut in this zone, such as Asia/Shanghai.",
            ),
        ),
    ] = ZoneInfo("Asia/Shanghai")
    version: Annotated[
        Text,
        Declared(
            Words("版本号", "Version"),
            Words("本版监测计划的编号。", "The label of this version of the plan."),
        ),
    ] = "V1.0"
    effective_from: Annotated[
        Moment | None,
        Declared(
            Words("生效日期", "Effective from"),
            Words(
                "新版本自该日期或整点起生效；第一版也适用于更早的数据。",
                "A later version takes over from this date or whole hour; the first also covers "
                "earlier data.",
            ),
        ),
    ] = None
    entity: Annotated[
        dict[str, Any],
        Declared(
            Words("报告主体", "Reporting entity"),
            Words(
                "报告表格所需的单位名称及其他信息。",
                "The reporting entity's name, and the other details that the report's forms ask "
                "for.",
            ),
        ),
    ] = Field(default_factory=dict)
    atmosphere: Annotated[
        QuantityField,
        AfterValidator(_atmosphere),
        Declared(
            Words("当地大气压", "Air pressure"),
            Words(
                "用于把表压换算为绝对压力，40至120 kPa。",
                "It is added to gauge pressures, and lies between 40 and 120 kPa.",
            ),
            units=("kPa",),
        ),
    ] = Field(default_factory=lambda: Quantity(ATMOSPHERE_KPA, unit("kPa")))
    gwp: Annotated[
        dict[str, Positive],
        Declared(
            Words("全球变暖潜势", "Warming potentials"),
            Words(
                "按气体给出，取代标准中的数值。",
                "Global warming potentials by gas, in place of the standard's.",
            ),
        ),
    ] = Field(default_factory=dict)
    calibration_adjustment: Annotated[
        bool,
        Declared(
            Words("未校准仪表的保守调整", "Calibration adjustment"),
            Words(
                "仪表没有有效校准时，是否按其精度保守地调整数值。",
                "Whether an uncalibrated instrument's values are moved by its accuracy, against "
                "the reporter.",
            ),
        ),
    ] = False
    budget: Annotated[
        BudgetField | None,
        Declared(
            Words("排放预算", "Emission budget"),
            Words(
                "每年允许的排放量，如 90000 tCO₂，也可逐年给出。",
                "The emissions allowed in every year, such as 90000 tCO₂, or in each year named.",
            ),
            units=("tCO2",),
        ),
    ] = None
    products: Annotated[
        list[Id],
        Declared(
            Words("产品产量", "Products"),
            Words(
                "表示产量的监测点，用于计算排放强度。",
                "The points that give the plant's output, for its emission intensity.",
            ),
            refers_to=("points",),
        ),
    ] = Field(default_factory=list)
    devices: Annotated[
        dict[str, Device],
        Declared(
            Words("设备", "Devices"),
            Words(
                "自动采集的仪表、控制器和网关。",
                "The meters, controllers and gateways that are read automatically.",
            ),
        ),
    ] = Field(default_factory=dict)
    points: Annotated[
        dict[str, Point],
        Declared(
            Words("监测点", "Points"),
            Words("所有测量或记录的参数。", "Every measured or recorded parameter."),
        ),
    ] = Field(default_factory=dict)
    sources: Annotated[
        dict[str, Source],
        Declared(
            Words("排放源", "Sources"),
            Words(
                "各排放源及其核算方法和参数。",
                "The emission sources, each with its method and inputs.",
            ),
        ),
    ] = Field(default_factory=dict)
    members: Annotated[list[MemberField], MEMBERS] = Field(default_factory=list)
    generating_units: Annotated[
        dict[str, GeneratingUnit],
        Declared(
            Words("发电机组", "Generating units"),
            Words(
                "各机组的类别、容量和生产数据。排放源的核算单元填机组的名称。",
                "Each unit's class, capacity and output. A source names its unit as its "
                "accounting unit.",
            ),
        ),
    ] = Field(default_factory=dict)
    analysis: Annotated[
        AnalysisSettings,
        Declared(
            Words("分析设置", "Analysis"),
            Words(
                "能耗、费用、范围一和范围二及变化原因的分析。它们不改变核算总量。",
                "For energy, cost, scopes and the causes of change. None of it changes the total.",
            ),
        ),
    ] = Field(default_factory=AnalysisSettings)
    tariffs: Annotated[
        dict[str, Tariff],
        Declared(
            Words("分时电价", "Tariffs"),
            Words("可在排放源的单价中选用。", "Time-of-use tariffs, which a source's price names."),
        ),
    ] = Field(default_factory=dict)
    areas: Annotated[
        dict[str, Area],
        Declared(
            Words("区域", "Areas"),
            Words(
                "车间、生产线或租户。它们分摊各排放源，不增加排放量。",
                "Workshops, lines or tenants. They share out the sources, and add no tonnes.",
            ),
        ),
    ] = Field(default_factory=dict)
    shutdowns: Annotated[
        list[Shutdown],
        Declared(
            Words("停产时段", "Shutdowns"),
            Words(
                "停产期间不需要数据，也不作替代。",
                "Time in a shutdown needs no data, and nothing is substituted for it.",
            ),
        ),
    ] = Field(default_factory=list)
    confirmed: Annotated[
        list[ConfirmedFigure],
        Declared(
            Words("已确认的数值", "Confirmed figures"),
            Words(
                "远离常值、但经核实无误的数值。它们不再使核算结果不完整。",
                "Figures that are far from the usual and were found right. They no longer make "
                "the statement incomplete.",
            ),
        ),
    ] = Field(default_factory=list)
    alerts: Annotated[
        Alerts,
        Declared(
            Words("告警", "Alerts"),
            Words("何时告警，以及发往何处。", "When alerts fire, and where they are sent."),
        ),
    ] = Field(default_factory=Alerts)
    monthly_report: Annotated[
        MonthlyReport,
        Declared(
            Words("月报邮件", "Monthly report by mail"),
            Words(
                "每月何时发出月报，以及发往何处。", "When the monthly report is sent, and where."
            ),
        ),
    ] = Field(default_factory=MonthlyReport)
    month_end: Annotated[
        MonthEnd,
        Declared(
            Words("月结审核", "Month-end"),
            Words(
                "每月数据由一人提交，另一人或园区审核。",
                "One person submits each month, and another, or the park, approves it.",
            ),
        ),
    ] = Field(default_factory=MonthEnd)

    def instant(self, moment: datetime) -> Instant:
        """A time as microseconds since 1970 UTC, as readings and records hold it.

        Args:
            moment: The time. One without an offset is in the plan's zone.
        """
        return to_instant(moment, self.timezone)

    def member_span(self, member: Member) -> tuple[Instant, Instant]:
        """From when and until when it is a member, by its own dates alone."""
        return (
            self.instant(member.start) if member.start else BEGINNING,
            self.instant(member.until) if member.until else FOR_EVER,
        )

    def named_point(self, point_id: str) -> Named:
        """A point for a message: its id, and what people call it."""
        point = self.points.get(point_id)
        return point.named(point_id) if point else Named(point_id, None)

    def named_source(self, source_id: str) -> Named:
        """A source for a message: its id, and what people call it."""
        source = self.sources.get(source_id)
        return Named(source_id, source.name if source else None)

    def named_area(self, area_id: str) -> Named:
        """An area for a message: its id, and what people call it."""
        area = self.areas.get(area_id)
        return Named(area_id, area.name if area else None)

    def named_device(self, device_id: str) -> Named:
        """A device for a message: its id, and what people call it."""
        device = self.devices.get(device_id)
        return Named(device_id, device.name if device else None)

    @cached_property
    def reported_units(self) -> dict[str, dict[str, GeneratingUnit]]:
        """The generating units by id, under the name that each is reported as."""
        reported: dict[str, dict[str, GeneratingUnit]] = {}
        for unit_id, own in self.generating_units.items():
            reported.setdefault(own.reported_as or own.name or unit_id, {})[unit_id] = own
        return reported

    def generating_unit_of(self, source: Source) -> str | None:
        """The name that a source's unit is reported as. A plan's only one need not be named."""
        given, reported = source.accounting_unit, self.reported_units
        if given is None and len(reported) == 1:
            return next(iter(reported))
        return next((name for name, units in reported.items() if given in (name, *units)), None)

    @property
    def entity_name(self) -> str:
        """The reporting entity's name, or else the site's id."""
        return str(self.entity.get("name") or self.site)

    def budget_tco2e(self, year: int) -> float | None:
        return self.budget.by_year.get(year, self.budget.every_year) if self.budget else None

    @property
    def effective(self) -> Instant:
        return self.instant(self.effective_from) if self.effective_from else BEGINNING

    @cached_property
    def atmosphere_kpa(self) -> float:
        return self.atmosphere.to("kPa")

    @cached_property
    def points_by_device(self) -> dict[str, dict[str, Point]]:
        """The devices that have points, each with its points."""
        wired: dict[str, dict[str, Point]] = {}
        for point_id, point in self.points.items():
            if point.device:
                wired.setdefault(point.device, {})[point_id] = point
        return wired
