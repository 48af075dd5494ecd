"""The shafts and pump stations at which a mine measures its methane."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from accounting.formulas.gas_streams import GasStream, StreamKind
from accounting.formulas.inputs import SourceInputs
from accounting.formulas.keys import Alternative, FreeText, Input, ListOf, OneOf, activity, fraction
from accounting.formulas.terms import Given, Hourly, Term, calculated
from monitoring_plans.messages import Message, Verbatim, Words, msg
from monitoring_plans.times import HOUR, Duration
from monitoring_plans.units import unit

METHANE_KG_PER_M3_AT_20C = 0.67
MOST_IN_A_SHAFT = 2.0
"""In per cent of methane. More in the return air is likelier a sensor's fault than the truth."""
M3_AT_20C = "m3(20degC)"

NAME = FreeText(
    "name",
    Words("名称", "Name"),
    Words("如：中央回风井。不填则用监测点的名称。", "Without it, the point's name is shown."),
)
AIR = activity(
    "volume",
    Words("风量", "Air flow"),
    Words(
        "回风量，单位如 m³（20 ℃）/min。",
        "The return air, in a unit such as m³ at 20 °C a minute.",
    ),
    M3_AT_20C,
)
SPEED = Input(
    "speed",
    Words("风速", "Air speed"),
    Words(
        "断面的平均风速。风流按20 ℃、1个大气压计。",
        "The mean over the roadway's section. The air is taken to be at 20 °C and 1 atmosphere.",
    ),
    "m/s",
    limits=(0.0, 50.0),
)
AREA = Input(
    "area",
    Words("断面积", "Area of the section"),
    Words("测风处巷道的净断面积。", "Of the roadway, where the speed is measured."),
    "m2",
    limits=(0.1, 200.0),
)
AIR_METHANE = fraction(
    "methane",
    Words("甲烷浓度", "CH₄ fraction by volume"),
    Words("回风流中的甲烷体积浓度。", "The methane in the return air."),
    meaning="CH4 fraction by volume",
).but(usual=(0.0, MOST_IN_A_SHAFT))
DRAINED = AIR.but(
    title=Words("混合流量", "Gas flow"),
    help=Words(
        "抽采的混合气体量。工况流量须在监测点中给出温度和压力。",
        "All the gas that is drained. A flow at working conditions needs its point's temperature "
        "and pressure.",
    ),
)
DRAINED_METHANE = AIR_METHANE.but(
    help=Words(
        "抽采管路中的甲烷体积浓度。流量已是纯量的，填100 %。",
        "The methane in the drained gas. For a flow of pure methane, give 100 %.",
    ),
    usual=(0.0, 100.0),
    weighting="since-previous",
)
_BY_FLOW = Alternative(Words("直接测量", "Measured directly"), (AIR,))
_BY_SPEED = Alternative(Words("风速×断面积", "Speed times area"), (SPEED, AREA), (SPEED, AREA))
_AIR_WAYS = OneOf(AIR.title, (_BY_FLOW, _BY_SPEED), _BY_FLOW)

VENTILATION = ListOf(
    "ventilation",
    Words("回风井", "Ventilation shaft"),
    Words(
        "每个回风井或总回风巷一项。实测值与鉴定值并列显示，不计入排放总量。",
        "One for each return shaft or main return roadway. What is measured is shown beside the "
        "appraisal, and is not in the total.",
    ),
    (NAME, _AIR_WAYS, AIR_METHANE),
)
DRAINAGE = ListOf(
    "drainage",
    Words("抽采泵站", "Drainage station"),
    Words(
        "每个泵站或抽采系统一项。排入回风流的井下移动泵站已含在风排量中，不要再列。",
        "One for each pump station. Leave out a pump that discharges into the return air, which "
        "the shaft has counted.",
    ),
    (NAME, DRAINED, DRAINED_METHANE),
)


def methane_tonnes(gas_m3: Hourly, methane: Hourly) -> Hourly:
    """Tonnes of CH4 in gas at 20 °C and 1 atmosphere."""
    return gas_m3 * methane * METHANE_KG_PER_M3_AT_20C / 1000


def m3_per_min(t_per_h: float) -> float:
    """Of pure methane at 20 °C, as a mine states its flows (纯量)."""
    return t_per_h * 1000 / METHANE_KG_PER_M3_AT_20C / 60


def roadway_air(seconds: Hourly, m_per_s: Hourly, area_m2: Hourly) -> Hourly:
    """The m3 that pass a section."""
    return seconds * m_per_s * area_m2


def stream_of(kind: StreamKind, name: Message, volume: Term, methane: Term | None) -> GasStream:
    """Its `volume` comes out in m3 at 20 °C, whatever the unit of the term."""
    scale = unit(volume.label.unit).conversion(unit(M3_AT_20C))[0] if volume.label else 1.0
    m3 = calculated(lambda own: own * scale, volume)
    unknown = Given(accumulates=False, origin="given", value=np.nan)
    return GasStream(kind, name, m3, methane, calculated(methane_tonnes, m3, methane or unknown))


def stations(source: SourceInputs, _tonnes: Term) -> Iterator[GasStream]:
    meters: set[str] = set()

    def station(kind: StreamKind, item: SourceInputs, flow: Input, methane: Input) -> GasStream:
        volume, meter = item.take(flow), str(item.raw(flow))
        if flow is SPEED:
            seconds = Given(accumulates=True, origin="given", value=3600, per=Duration(HOUR))
            volume = calculated(roadway_air, seconds, volume, item.take(AREA))
        is_point = meter in source.plan.points
        named = source.plan.named_point(meter) if is_point else flow.title
        if is_point and meter in meters:
            cause = msg("point {point!r} serves another station already", point=named)
            item.fail(flow, cause, msg("Give each station its own meter, or it counts twice."))
        meters.add(meter)
        stream = stream_of(kind, named, volume, item.take(methane))
        name = item.text(NAME)
        item.report_unused()
        return replace(stream, name=Verbatim(name)) if name else stream

    for item in source.items(VENTILATION):
        flow = SPEED if item.chosen(_AIR_WAYS) is _BY_SPEED else AIR
        yield station("ventilation", item, flow, AIR_METHANE)
    for item in source.items(DRAINAGE):
        yield station("drainage", item, DRAINED, DRAINED_METHANE)
