"""What a standard offers in the guided start: the things that a plant can tick."""

from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Literal

from accounting import tables
from accounting.formulas.keys import MethodKey, OneOf
from accounting.methods import combustion, electricity, heat, other_sources
from monitoring_plans.messages import Words

BURNS = Words("烧哪些燃料", "What it burns")
BUYS = Words("购入哪些能源", "What it buys")
MAKES = Words("生产中有哪些过程", "What it uses and makes")
TREATS = Words("处理什么", "What it treats")
FLARES = Words("火炬燃烧或回收什么", "What it flares or recovers")
SELLS = Words("对外供应什么", "What it sells")
OTHER = Words("其他", "Anything else")

_COMMON_FUELS = ("bituminous-coal", "anthracite", "natural-gas", "diesel", "gasoline", "lpg", "lng")
BURNED = combustion.CONSUMPTION.but(
    help=Words("实际烧掉的量，不含库存和转卖的部分。", "What was burned, not stored or sold on.")
)
_AS_METERED, _BY_DENSITY = combustion.CONSUMPTION_WAYS.alternatives
_BY_MASS = replace(_AS_METERED, title=Words("按吨或千克", "In tonnes or kg"), fields=(BURNED,))
_BY_VOLUME = replace(_BY_DENSITY, title=Words("按升或立方米", "In litres or m³"))
LIQUID_BURNED = OneOf(BURNED.title, (_BY_MASS, _BY_VOLUME), _BY_MASS)


@dataclass(frozen=True)
class Offering:
    """One tick box. It becomes a source, whose questions follow from its method's keys.

    One with a `section` has no method, and becomes an entry of that section of the plan. Such
    entries are accounting units, to which the sources belong.
    """

    id: str
    group: Words
    title: Words
    method: str
    _: KW_ONLY
    fixed: Mapping[str, str] = field(default_factory=dict)
    """The source's keys that the tick itself settles, such as its fuel."""
    fields: tuple[MethodKey | OneOf, ...] = ()
    """The keys to ask for, if not all of the method's."""
    unit: str = ""
    """Which kind of unit its activity has, where the method takes several."""
    defaults: Mapping[str, float] = field(default_factory=dict)
    """To show: by key, the default values that follow from `fixed`."""
    point_names: Mapping[str, Words] = field(default_factory=dict)
    """By key, where the title followed by the key's label would read badly."""
    follows: str = ""
    """The id of an offer whose figures it usually shares, such as a mine's output."""
    common: bool = True
    """Whether it shows before the list is opened in full."""
    section: str = ""
    constants: tuple[str, ...] = ()
    """The keys that take a fixed value only, such as a capacity."""
    intervals: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """By key, how often it may be entered or tested, where the standard says. The usual first."""


@dataclass(frozen=True, kw_only=True)
class Guide:
    """A standard's part of the guided start."""

    trade: Words
    """Its answer to "what does the plant do?"."""
    scope: Words
    """Whom it is for, and whom it is not for."""
    offers: tuple[Offering, ...]
    grid_level: Literal["national", "regional", "provincial"] | None = "regional"
    """Which of the published grid factors it asks for. None if it counts no electricity."""


def fuels(table: str) -> Iterator[Offering]:
    """One for each row of a standard's fuel table."""
    method = combustion.fuel_combustion(table)
    for row in tables.rows(table):
        consumption = LIQUID_BURNED if row["state"] == "liquid" else BURNED
        yield Offering(
            row["id"],
            BURNS,
            tables.title(row),
            method.name,
            fixed={"fuel": row["id"]},
            fields=(consumption, combustion.CARBON_WAYS, combustion.FUEL_OXIDATION),
            unit=row["unit"],
            defaults={
                combustion.NCV.name: float(row["ncv_gj_per_unit"]),
                combustion.CARBON_PER_HEAT.name: float(row["tc_per_gj"]),
                combustion.FUEL_OXIDATION.name: float(row["oxidation_percent"]),
            },
            common=row["id"] in _COMMON_FUELS,
        )


def _energy(group: Words, verb: Words, suffix: str, power: str, heating: str) -> Iterator[Offering]:
    def words(zh: str, en: str) -> Words:
        return Words(verb.zh + zh, f"{en} {verb.en}")

    energy = {electricity.ENERGY.name: words("电量", "Electricity")}
    yield Offering(
        f"electricity-{suffix}", group, words("电力", "Electricity"), power, point_names=energy
    )
    carriers = (
        (words("蒸汽", "Steam"), words("蒸汽量", "Steam")),
        (words("热水", "Hot water"), words("热水量", "Hot water")),
        (words("热力（按热量计）", "Heat"), words("热量", "Heat")),
    )
    for way, (title, point) in zip(heat.HEAT_WAYS.alternatives, carriers, strict=True):
        (key,) = way.marks
        yield Offering(
            f"{key.replace('_', '-')}-{suffix}",
            group,
            title,
            heating,
            fields=(*way.fields, heat.FACTOR),
            point_names={key: point},
        )


ENERGY_BOUGHT = tuple(
    _energy(
        BUYS, Words("购入", "bought"), "bought", electricity.PURCHASED.name, heat.PURCHASED.name
    )
)
ENERGY_SOLD = tuple(
    _energy(SELLS, Words("外供", "sold"), "sold", electricity.EXPORTED.name, heat.EXPORTED.name)
)


def other_gases(warming_table: str) -> Offering:
    return Offering(
        "other-gases",
        OTHER,
        Words("制冷剂、六氟化硫等", "Refrigerants, SF₆ and the like"),
        other_sources.activity_factor(warming_table).name,
        unit="t",
    )
