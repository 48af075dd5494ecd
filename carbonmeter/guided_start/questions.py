"""What the guided start asks under a standard. All of it follows from the declarations."""

from collections.abc import Iterable, Iterator, Set
from dataclasses import replace
from typing import Literal

from pydantic import Field

from accounting import tables
from accounting.formulas.keys import Choice, Composition, FreeText, Input, MethodKey, OneOf
from accounting.standards import Standard
from accounting.standards.offers import Offering
from accounting.statement import JsonModel
from carbonmeter.guided_start.provinces import PublishedFactor, factors_in, provinces
from carbonmeter.vocabulary import unit_text
from monitoring_plans.messages import Language, Words

Fields = tuple[MethodKey | OneOf, ...]

_COMPONENTS = ("CH4", "C2H6", "C3H8", "C4H10", "H2", "CO", "CO2", "N2")
_NO_HELP = Words("", "")
_GAS_VOLUMES = ("Nm3", "万Nm3", "m3(20degC)", "万m3(20degC)")
_USUAL_UNITS = {
    "t": ("t", "kg", "万t"),
    "kg": ("kg", "t"),
    "m3": ("m3", "万m3", "L"),
    "MWh": ("kWh", "万kWh", "MWh"),
    "Nm3": _GAS_VOLUMES,
    "万Nm3": _GAS_VOLUMES,
    "万m3(20degC)": _GAS_VOLUMES,
    "GJ/t": ("GJ/t", "MJ/kg", "kJ/kg", "kcal/kg"),
    "GJ/万Nm3": ("GJ/万Nm3", "MJ/Nm3", "kcal/Nm3"),
    "tC/t": ("tC/t", "%", "tCO2/t"),
    "kg/m3": ("mg/L", "kg/m3"),
    "t/m3": ("kg/L", "kg/m3"),
    "MPa": ("MPa(g)", "MPa"),
}
"""By an input's own unit: those in which plants keep it."""
_SPOKEN_UNITS = {
    "t": Words("吨", "t"),
    "kg": Words("千克", "kg"),
    "万t": Words("万吨", "10⁴ t"),
    "m3": Words("立方米", "m³"),
    "万m3": Words("万立方米", "10⁴ m³"),
    "L": Words("升", "litres"),
    "kWh": Words("千瓦时（度）", "kWh"),
    "万kWh": Words("万千瓦时（万度）", "10⁴ kWh"),
    "MWh": Words("兆瓦时（千度）", "MWh"),
    "GJ": Words("吉焦", "GJ"),
    "Nm3": Words("标准立方米（0℃）", "Nm³ (0 °C)"),
    "万Nm3": Words("万标准立方米（0℃）", "10⁴ Nm³ (0 °C)"),
    "m3(20degC)": Words("立方米（20℃）", "m³ at 20 °C"),
    "万m3(20degC)": Words("万立方米（20℃）", "10⁴ m³ at 20 °C"),
    "MPa(g)": Words("MPa（表压）", "MPa, gauge"),
    "MPa": Words("MPa（绝对压力）", "MPa, absolute"),
    "1": Words("无单位", "No unit"),
}


class Selectable(JsonModel):
    id: str
    label: str


class StartQuestion(JsonModel):
    type: Literal["amount", "value", "choice", "text", "ways"]
    """An `amount` adds up over time. Of `ways`, answer the questions of one."""
    key: str = ""
    label: str
    help: str = ""
    required: bool = False
    default: str | None = None
    """What holds without an answer, in words. Null if the standard has no value for it."""
    proposed: dict[str, str] = Field(default_factory=dict)
    """An answer to start from, such as a fuel's usual density with its source."""
    options: list[Selectable] = Field(default_factory=list)
    """A choice's options, or a figure's usual units."""
    ways: "list[Way]" = Field(default_factory=list)
    """The usual one first."""
    constant: bool = False
    """Whether a value can only be a fixed one."""
    intervals: list[str] = Field(default_factory=list)
    """How often it may be entered or tested, where the standard says. The usual first."""


class Way(JsonModel):
    label: str
    questions: list[StartQuestion]


class TickBox(JsonModel):
    offer: str
    group: str
    label: str
    common: bool
    follows: str | None
    """The offer whose figures it usually shares."""
    questions: list[StartQuestion]
    is_unit: bool
    """Whether it is an accounting unit, such as a generating unit, and not a source."""


class ProvinceOption(Selectable):
    factors: list[PublishedFactor]
    """The first is proposed. Empty under a standard that counts no electricity."""


class Questionnaire(JsonModel):
    provinces: list[ProvinceOption]
    offers: list[TickBox]


def questionnaire(standard: Standard, language: Language) -> Questionnaire:
    guide, level = standard.guided_start, standard.guided_start.grid_level
    return Questionnaire(
        provinces=[
            ProvinceOption(
                id=name,
                label=province.title.of(language),
                factors=factors_in(province, level, language) if level else [],
            )
            for name, province in provinces().items()
        ],
        offers=[
            TickBox(
                offer=offer.id,
                group=offer.group.of(language),
                label=offer.title.of(language),
                common=offer.common,
                follows=offer.follows or None,
                questions=_questions(asked_fields(standard, offer), offer, language),
                is_unit=bool(offer.section),
            )
            for offer in guide.offers
        ],
    )


def asked_fields(standard: Standard, offer: Offering) -> Fields:
    """The keys that are left to ask for, in the offer's kind of unit."""
    return tuple(_narrowed(offer.fields or standard.uses[offer.method].method.fields, offer))


def keys_in_force(fields: Fields, answered: Set[str]) -> Iterator[MethodKey]:
    """Of asked fields, the keys of the ways that fit some answers best."""
    for each in fields:
        if isinstance(each, OneOf):
            ways = (list(keys_in_force(way.fields, answered)) for way in each.alternatives)
            yield from max(ways, key=lambda keys: sum(key.name in answered for key in keys))
        else:
            yield each


def _narrowed(fields: Fields, offer: Offering) -> Iterator[MethodKey | OneOf]:
    for each in fields:
        if isinstance(each, OneOf):
            ways = [
                replace(way, fields=tuple(_narrowed(way.fields, offer)))
                for way in sorted(each.alternatives, key=lambda way: way is not each.default)
                if not offer.unit or way.activity_unit in ("", offer.unit)
            ]
            yield OneOf(each.title, tuple(ways), ways[0])
        elif isinstance(each, Composition):
            main, *others = (each.component(gas).but(help=_NO_HELP) for gas in _COMPONENTS)
            yield main
            yield from (other.but(default=0.0) for other in others)
        elif isinstance(each, Input):
            fitting = (unit for unit in each.units if unit.split("/")[-1] == offer.unit)
            if not each.takes_grid:
                default = offer.defaults.get(each.name, each.default)
                yield each.in_unit(next(fitting, each.unit)).but(default=default)
        elif isinstance(each, Choice | FreeText) and each.name not in offer.fixed:
            yield each


def _questions(
    fields: Iterable[MethodKey | OneOf], offer: Offering, language: Language
) -> list[StartQuestion]:
    return [_question(each, offer, language) for each in fields]


def _question(field: MethodKey | OneOf, offer: Offering, language: Language) -> StartQuestion:
    label = field.title.of(language)
    if isinstance(field, OneOf):
        ways = [
            Way(label=way.title.of(language), questions=_questions(way.fields, offer, language))
            for way in field.alternatives
        ]
        return StartQuestion(type="ways", label=label, ways=ways)
    question = StartQuestion(type="text", key=field.name, label=label, help=field.help.of(language))
    if isinstance(field, Input):
        units = _USUAL_UNITS.get(field.unit, (field.unit,))
        return question.model_copy(
            update={
                "type": "amount" if field.accumulates else "value",
                "required": field.required,
                "default": _default(field, language),
                "constant": field.name in offer.constants,
                "intervals": list(offer.intervals.get(field.name, ())),
                "proposed": _proposed(field, offer, language),
                "options": [Selectable(id=own, label=_unit(own, language)) for own in units],
            }
        )
    if isinstance(field, Choice) and (field.required or not field.open_ended or field.default):
        options = [Selectable(id=k, label=title.of(language)) for k, title in field.options.items()]
        # A default that nobody saw, such as the gas of a refrigerant, would be a wrong figure.
        required = field.required or bool(field.default)
        # The help of a table tells of names outside it, which only the plan's forms take.
        help = "" if field.table else question.help
        return question.model_copy(
            update={"type": "choice", "required": required, "options": options, "help": help}
        )
    return question


def _proposed(key: Input, offer: Offering, language: Language) -> dict[str, str]:
    for row in tables.rows(key.proposals) if key.proposals else ():
        if row["id"] in offer.fixed.values():
            value, unit = row["value"].split()
            source = row[f"source_{language}"]
            return {"origin": "fixed", "value": value, "unit": unit, "source": source}
    return {}


def _unit(unit: str, language: Language) -> str:
    return _SPOKEN_UNITS[unit].of(language) if unit in _SPOKEN_UNITS else unit_text(unit, language)


def _default(key: Input, language: Language) -> str | None:
    if key.default:
        return f"{key.default:.6g} {unit_text(key.unit, language)}"
    return Words("按标准取值", "the standard's").of(language) if key.default_from else None
