"""The units that forms offer. Any other that a plan understands may be typed."""

from accounting.statement import JsonModel
from carbonmeter.vocabulary import unit_text
from monitoring_plans.messages import Language, Words
from monitoring_plans.units import unit

_NAMED = {
    "t": Words("吨", "t"),
    "kg": Words("千克", "kg"),
    "万t": Words("万吨", "10⁴ t"),
    "L": Words("升", "L"),
    "m3": Words("立方米", "m³"),
    "Nm3": Words("标准立方米", "Nm³"),
    "万Nm3": Words("万标准立方米", "10⁴ Nm³"),
    "m3(20degC)": Words("立方米（20 ℃）", "m³ at 20 °C"),
    "万m3(20degC)": Words("万立方米（20 ℃）", "10⁴ m³ at 20 °C"),
    "m3(20degC)/min": Words("立方米（20 ℃）/分钟", "m³ at 20 °C a minute"),
    "kWh": Words("kWh（度）", "kWh"),
    "万kWh": Words("万kWh（万度）", "10⁴ kWh"),
    "kPa": Words("kPa（绝对压力）", "kPa, absolute"),
    "kPa(g)": Words("kPa（表压）", "kPa, gauge"),
    "MPa": Words("MPa（绝对压力）", "MPa, absolute"),
    "MPa(g)": Words("MPa（表压）", "MPa, gauge"),
    "元": Words("元", "CNY"),
    "万元": Words("万元", "10⁴ CNY"),
    "1": Words("无单位", "No unit"),
}
_PLAIN = """MWh GJ MJ kW MW t/h kg/h m3/h Nm3/h GJ/h % degC tC/t tC/万Nm3 tC/GJ tC/TJ GJ/t MJ/kg
kJ/kg kcal/kg GJ/万Nm3 MJ/Nm3 tCO2/MWh kgCO2/kWh tCO2/GJ tCO2/t kg/L t/m3 kg/m3 mg/L mg/kg m3/t
元/kWh 元/Nm3 元/t 元/L 元/GJ m3/min Nm3/min m/s"""
USUAL_UNITS = (*_NAMED, *_PLAIN.split())


class FormUnit(JsonModel):
    value: str
    label: str
    dimension: str
    """Units convert to each other if this is the same."""
    in_an_hour: str | None
    """Of a rate, the dimension of what it amounts to."""
    usual: bool
    """Whether it is offered for any key that it fits, and not only where a key names it."""


def form_unit(text: str, language: Language) -> FormUnit:
    own = unit(text)
    is_rate = own.dimension["[time]"] < 0
    return FormUnit(
        value=text,
        label=_NAMED[text].of(language) if text in _NAMED else unit_text(text, language),
        dimension=str(sorted(own.dimension.items())),
        in_an_hour=str(sorted(own.times_hour().dimension.items())) if is_rate else None,
        usual=text in USUAL_UNITS,
    )
