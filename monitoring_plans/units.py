"""Units and quantities as Chinese plants write them, resolved once to a scale and a dimension."""

import math
import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from monitoring_plans.errors import Invalid, nearest_names, suggest
from monitoring_plans.half_width import half_width
from monitoring_plans.messages import Message, msg

ATMOSPHERE_KPA = 101.325

_LONGEST_UNIT = 60
_MULTIPLES = {
    "": 1.0,
    "千": 1e3,
    "百万": 1e6,
    "万": 1e4,
    "亿": 1e8,
    "10^4": 1e4,
    "10^3": 1e3,
    "1e4": 1e4,
}
_SPELLINGS = (
    (r"\s+", ""),
    (r"m\^(\d)", r"m\1"),
    (r"°C", "degC"),
    (r"(vol|mol|wt)?%(vol|CH4|CO2|O2)?", "percent"),
    (r"/分$", "/min"),
    (r"m3\(20degC\)", "m3_at_20degC"),
    (r"W[·.]h", "Wh"),
    (r"CO2-?eq?|CO2当量", "CO2"),
    (r"二氧化碳当量", "二氧化碳"),
    (r"^[×x](?=10\^)", ""),
    (r"(?<=10\^[34])[×x]", ""),
    (r"每", "/"),
    (r"\((a|abs)\)$", ""),
)
_GAUGE_SUFFIX = re.compile(r"\((g|G|表压)\)$")
_FACTOR = re.compile(r"(千|百万|万|亿|10\^[34]|1e4|)(\w+)")
_NUMBER = re.compile(r"([-+]?(?:\d{1,3}(?:,\d{3})+(?=\.)|\d*)(?:\.\d*)?(?:[eE][-+]?\d+)?)(.*)")


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(str(Path(__file__).with_name("units.txt")))


@dataclass(frozen=True)
class Unit:
    """`value * scale + offset` is in base units; a gauge pressure also lacks the atmosphere."""

    text: str
    dimension: Any
    scale: float
    offset: float = 0.0
    gauge: bool = False

    def __str__(self) -> str:
        return self.text

    def fits(self, other: "Unit | str") -> bool:
        return bool(self.dimension == _as_unit(other).dimension)

    @property
    def is_at_20c(self) -> bool:
        """Whether it is, or is for each, volume of gas at 20 °C."""
        return "m3_at_20degC" in _spelled(self.text)

    def times_hour(self) -> "Unit":
        """The unit of what a rate in this unit amounts to in one hour."""
        hour = unit("h")
        text = self.text.removesuffix("/h") if self.text.endswith("/h") else f"{self.text}*h"
        return Unit(text, self.dimension * hour.dimension, self.scale * hour.scale)

    def conversion(
        self, target: "Unit | str", atmosphere_kpa: float = ATMOSPHERE_KPA
    ) -> tuple[float, float]:
        """The scale and the offset that turn a value in this unit into one in `target`."""
        target = _as_unit(target)
        if not self.fits(target):
            raise Invalid(
                msg("{unit} cannot be converted to {target}", unit=self, target=target),
                msg("Use a unit like {target}.", target=target),
            )
        shift = self.offset - target.offset + atmosphere_kpa * (self.gauge - target.gauge)
        return self.scale / target.scale, shift / target.scale


def _as_unit(value: Unit | str) -> Unit:
    return unit(value) if isinstance(value, str) else value


def plain_text(text: str) -> str:
    """With full-width forms and superscripts evened out."""
    powers = half_width(text).replace("10⁴", "10^4").replace("10³", "10^3")
    return unicodedata.normalize("NFKC", powers).strip()


def _spelled(text: str) -> str:
    spelled = plain_text(text)
    for pattern, replacement in _SPELLINGS:
        spelled = re.sub(pattern, replacement, spelled)
    return spelled


@lru_cache(maxsize=1024)
def unit(text: str) -> Unit:
    """Resolve a unit such as `万Nm3`, `tC/t`, `kPa(g)` or `1`."""
    if len(text) > _LONGEST_UNIT:
        raise _unknown_unit(text[:_LONGEST_UNIT], msg("Write it like t or kWh."))
    spelled, gauge = _GAUGE_SUFFIX.subn("", _spelled(text))
    first, *rest = re.split(r"([/*·])", spelled)
    result = _factor(first, text)
    for operator, name in zip(rest[::2], rest[1::2], strict=True):
        factor, power = _factor(name, text), -1 if operator == "/" else 1
        dimension = result.dimension * factor.dimension**power
        result = Unit(text, dimension, result.scale * factor.scale**power)
    if gauge and not result.fits("kPa"):
        raise Invalid(
            msg("{text!r} is not a pressure", text=text), msg("Only a pressure may end in (g).")
        )
    return replace(result, text=text.strip(), gauge=bool(gauge))


@lru_cache(maxsize=20_000)
def unit_or_none(text: str) -> Unit | None:
    try:
        return unit(text) if text else None
    except Invalid:
        return None


@cache
def _names() -> list[str]:
    return list(_registry())


def _factor(spelled: str, whole: str) -> Unit:
    spelled = "count" if spelled == "1" else spelled
    match = None if spelled in _names() else _FACTOR.fullmatch(spelled)
    multiple, name = match.groups() if match else ("", spelled)
    if name not in _names():
        known = [known for known in _names() if "_" not in known]
        usual = msg("Use a unit such as t, kWh, Nm3, GJ, %, tC/t or 万kWh.")
        cure = suggest(spelled, known) if nearest_names(spelled, known) else usual
        raise _unknown_unit(whole, cure)
    zero, one = (_registry().Quantity(value, name).to_root_units() for value in (0.0, 1.0))
    scale = round(one.magnitude - zero.magnitude, 9) if zero.magnitude else one.magnitude
    return Unit(whole, one.dimensionality, scale * _MULTIPLES[multiple], zero.magnitude)


def _unknown_unit(text: str, cure: Message) -> Invalid:
    return Invalid(msg("{text!r} is not a known unit", text=text), cure)


@dataclass(frozen=True)
class Quantity:
    value: float
    unit: Unit

    @classmethod
    def parse(cls, text: str) -> "Quantity":
        """Read `98 %` or `0.57 tCO2/MWh`. A bare number has the unit 1."""
        match = _NUMBER.fullmatch(plain_text(text))
        if match is None or not looks_like_quantity(text) or match[2].startswith(","):
            raise Invalid(
                msg("{text!r} is not a quantity", text=text),
                msg("Write a number, with a decimal point and no commas, and its unit: 98.5 %."),
            )
        value = float(match[1].replace(",", ""))
        if not math.isfinite(value):
            raise Invalid(msg("{text!r} is too large", text=text), msg("Write an ordinary number."))
        return cls(value, unit(match[2].strip() or "1"))

    def __str__(self) -> str:
        return f"{self.value:.12g} {self.unit}".removesuffix(" 1")

    def in_an_hour(self) -> "Quantity":
        """What this rate amounts to in one hour."""
        return Quantity(self.value, self.unit.times_hour())

    def to(self, target: Unit | str, atmosphere_kpa: float = ATMOSPHERE_KPA) -> float:
        scale, offset = self.unit.conversion(target, atmosphere_kpa)
        return self.value * scale + offset


def looks_like_quantity(text: str) -> bool:
    return re.match(r"[-+]?\.?\d", plain_text(text)) is not None
