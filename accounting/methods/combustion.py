"""Fuel combustion."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import prod

import numpy as np

from accounting import tables
from accounting.formulas.inputs import SourceInputs
from accounting.formulas.keys import (
    Alternative,
    Choice,
    FuelChoice,
    Input,
    OneOf,
    OtherUnit,
    activity,
    fraction,
    keys_in,
)
from accounting.formulas.method import Method, product
from accounting.formulas.terms import FormulaCheck, Hourly, Term, calculated
from accounting.hourly_inputs.series import Code
from accounting.methods.carbon import (
    BY_COMPOSITION,
    CARBON_BY_MASS,
    CARBON_BY_VOLUME,
    CARBON_CONTENT,
    COMPOSITION,
    OXIDATION,
    carbon_from_composition,
    is_by_volume,
    oxidised,
)
from accounting.tables.fuels import in_every_table, oxidation_rates
from monitoring_plans.errors import explained
from monitoring_plans.messages import Message, Named, Words, msg, sentences

OXIDATION_BY_STATE = {"liquid": 98.0, "gas": 99.0}
FAR_FROM_TABLE = (0.5, 1.7)
_MINE_GAS_NAMES = ("煤层气", "瓦斯", "mine-gas", "mine-methane", "coalbed", "coal-bed", "coal-seam")
_MINE_GAS_CURE = msg(
    "Mine gas has no default, and is not natural gas. Write state: gas, and composition: "
    "{{CH4: …}} with the point or the value of its methane."
)


def from_air_dried(carbon: Hourly, moisture: Hourly, air_dried_moisture: Hourly) -> Hourly:
    """As-received carbon: C_ar = C_ad (100 - M_ar) / (100 - M_ad)."""
    return carbon * (1 - moisture) / (1 - air_dried_moisture)


def from_dry(carbon: Hourly, moisture: Hourly) -> Hourly:
    """As-received carbon: C_ar = C_d (100 - M_ar) / 100."""
    return carbon * (1 - moisture)


_FUEL_TABLE = Words("标准的燃料缺省值表", "the fuel table")

STATE = Choice(
    "state",
    Words("燃料形态", "State"),
    Words("仅表中没有的燃料需要填写。", "Only a fuel outside the table needs it."),
    words={
        "solid": Words("固体", "Solid"),
        "liquid": Words("液体", "Liquid"),
        "gas": Words("气体", "Gas"),
    },
    names_substance=False,
)
CONSUMPTION = activity(
    "consumption",
    Words("消耗量", "Consumption"),
    Words(
        "燃烧的燃料量。气体可按万Nm³计，其因子也相应按每万Nm³计。",
        "The fuel burned. A gas may be in 10⁴ Nm³, and then its factors are per 10⁴ Nm³.",
    ),
    "t",
    meaning="fuel burned",
    other_units=(OtherUnit("万Nm3"),),
)
LIQUID_VOLUME = CONSUMPTION.but(
    title=Words("消耗体积", "Volume consumed"),
    help=Words("燃烧的液体燃料的体积。", "The volume of liquid fuel burned."),
    unit="m3",
    other_units=(),
    shown_as="consumption.volume",
)
DENSITY = Input(
    "density",
    Words("密度", "Density"),
    Words("用于把液体燃料的体积换算为质量。", "It turns a liquid fuel's volume into its mass."),
    "t/m3",
    meaning="density of a liquid fuel metered by volume",
    limits=(0.3, 2.0),
    proposals="proposals/densities",
)
CARBON = CARBON_CONTENT.but(
    help=Words(
        "收到基含碳量；按体积计量的气体为每万Nm³所含的碳。",
        "The carbon in a tonne as received, or in 10⁴ Nm³ of a gas that is metered by volume.",
    )
)
NCV = Input(
    "ncv",
    Words("低位发热量", "Net calorific value"),
    Words(
        "收到基低位发热量，有实测值时请填写。",
        "The heat of the fuel as received. Give it if it is measured.",
    ),
    "GJ/t",
    default_from=_FUEL_TABLE,
    limits=(0.0, 125.0),
    other_units=(OtherUnit("GJ/万Nm3", (0.0, 2000.0)),),
)
CARBON_PER_HEAT = Input(
    "carbon_per_heat",
    Words("单位热值含碳量", "Carbon per unit of heat"),
    Words("每吉焦低位发热量对应的碳。", "The carbon for each gigajoule of net calorific value."),
    "tC/GJ",
    default_from=_FUEL_TABLE,
    limits=(0.0, 0.2),
    usual=(0.005, 0.1),
)
AIR_DRIED = CARBON_BY_MASS.but(
    name="carbon_air_dried",
    title=Words("空气干燥基含碳量", "Carbon content, air-dried"),
    help=Words("化验单上的 Cad。", "The carbon of the air-dried sample: Cad on a lab report."),
)
DRY = CARBON_BY_MASS.but(
    name="carbon_dry",
    title=Words("干燥基含碳量", "Carbon content, dry"),
    help=Words("化验单上的 Cd。", "The carbon of the dry sample: Cd on a lab report."),
)
MOISTURE = fraction(
    "moisture_as_received",
    Words("收到基水分", "Moisture, as received"),
    Words("全水分，即化验单上的 Mar 或 Mt。", "The total moisture: Mar or Mt on a lab report."),
    1,
    meaning="total moisture, as received",
    lowers=True,
)
AIR_DRIED_MOISTURE = fraction(
    "moisture_air_dried",
    Words("空气干燥基水分", "Moisture, air-dried"),
    Words("化验单上的 Mad。", "The moisture of the air-dried sample: Mad on a lab report."),
    meaning="moisture of the air-dried sample",
)
FUEL_OXIDATION = OXIDATION.but(
    default_from=Words(
        f"{_FUEL_TABLE.zh}；表外燃料液体取98%，气体取99%",
        f"{_FUEL_TABLE.en}; else 98 % (liquid) or 99 % (gas)",
    )
)

_AS_METERED = Alternative(
    Words("按质量，或按气体体积", "By mass, or by gas volume"), (CONSUMPTION,), chosen_by=()
)
_BY_DENSITY = Alternative(
    Words("按液体体积和密度", "By liquid volume and density"),
    (LIQUID_VOLUME, DENSITY),
    chosen_by=(DENSITY,),
)
CONSUMPTION_WAYS = OneOf(CONSUMPTION.title, (_AS_METERED, _BY_DENSITY), _AS_METERED)

_MEASURED = Alternative(Words("实测含碳量", "Measured directly"), (CARBON,))
_BY_COMPOSITION = replace(BY_COMPOSITION, activity_unit="万Nm3")
_AIR_DRIED = Alternative(
    Words("由空气干燥基换算", "From the air-dried sample"),
    (AIR_DRIED, MOISTURE, AIR_DRIED_MOISTURE),
    activity_unit="t",
)
_DRY = Alternative(Words("由干燥基换算", "From the dry sample"), (DRY, MOISTURE), activity_unit="t")
_BY_HEAT = Alternative(
    Words("由低位发热量计算", "From the calorific value"), (NCV, CARBON_PER_HEAT)
)
CARBON_WAYS = OneOf(
    CARBON.title, (_MEASURED, _BY_COMPOSITION, _AIR_DRIED, _DRY, _BY_HEAT), _BY_HEAT
)


@dataclass(frozen=True)
class Fuel:
    """A source's fuel, with its row in the standard's table if it has one."""

    source: SourceInputs
    row: tables.Row | None
    state: str
    by_volume: bool

    @property
    def unit(self) -> str:
        return "万Nm3" if self.by_volume else "t"

    @property
    def table_fits(self) -> bool:
        return self.row is not None and self.row["unit"] == self.unit

    def default(self, wanted: Input, column: str) -> Term | None:
        return self.source.listed(wanted, self.row, column) if self.row else None

    def sampled(self, wanted: Input) -> Input:
        return wanted.but(weighting="monthly" if self.state == "solid" else "mean")

    def published(self, *columns: str) -> tuple[float, ...]:
        """The product of some columns, in each standard's table that has the fuel."""
        found = in_every_table(self.row["id"], self.row["unit"]) if self.row else ()
        return tuple(prod(float(row[column]) for column in columns) for row in found)

    def near_table(self, wanted: Input, *columns: str) -> Input:
        if self.row is None or not self.table_fits:
            return self.sampled(wanted)
        listed = np.prod([float(self.row[column]) for column in columns])
        low, high = (min(float(f"{listed * k:.3g}"), _most(wanted)) for k in FAR_FROM_TABLE)
        return self.sampled(wanted.but(usual=(low, high), published=self.published(*columns)))

    @property
    def carbon(self) -> Input:
        wanted = CARBON.in_unit("tC/万Nm3") if self.by_volume else CARBON.but(usual=(0.1, 1.0))
        return self.near_table(wanted, "ncv_gj_per_unit", "tc_per_gj")

    @property
    def ncv(self) -> Input:
        return self.near_table(NCV.in_unit(f"GJ/{self.unit}"), "ncv_gj_per_unit")


def _most(wanted: Input) -> float:
    return (wanted.reading_limits or wanted.limits)[1]


def _is_mine_gas(name: str) -> bool:
    return any(word in tables.folded(name) for word in _MINE_GAS_NAMES)


def _fuel(source: SourceInputs, choice: FuelChoice) -> Fuel:
    row, state = source.row(choice), source.word(STATE)
    name = source.details.get(choice.name)
    if row is None and name and not source.has(STATE):
        cause = msg(
            "{name!r} is not in the {standard} fuel table", name=name, standard=source.standard
        )
        other = msg("For another fuel, add state: solid, liquid or gas.")
        cure = sentences(tables.nearest(choice.table, name), other)
        source.fail(choice, cause, _MINE_GAS_CURE if _is_mine_gas(name) else cure)
    state = state or (row["state"] if row else "")
    by_density = source.chosen(CONSUMPTION_WAYS) is _BY_DENSITY
    by_volume = is_by_volume(source, CONSUMPTION) and not by_density
    if source.hourly_unit(CONSUMPTION) is None and row:
        by_volume = row["unit"] != "t"
    return Fuel(source, row, state, by_volume and state != "solid")


def fuel_consumed(fuel: Fuel) -> Term:
    source, given = fuel.source, fuel.source.hourly_unit(CONSUMPTION)
    needs_density = fuel.state == "liquid" and given and given.fits("m3")
    if source.chosen(CONSUMPTION_WAYS) is _AS_METERED and not needs_density:
        return source.take(CONSUMPTION.in_unit(fuel.unit))
    return calculated(
        product,
        source.take(LIQUID_VOLUME),
        source.take(DENSITY),
        label=CONSUMPTION.label,
        source=Words("体积 × 密度", "volume × density"),
    )


def _carbon_by_heat(fuel: Fuel, ncv: Term, per_heat: Term) -> Term:
    most = _most(fuel.carbon)
    cause = msg("ncv × carbon_per_heat is above {most:g} {unit}", most=most, unit=fuel.carbon.unit)
    refusal = cause, msg("Check their units.")
    check = FormulaCheck(
        Code.IMPOSSIBLE_VALUE, explained(*refusal), lambda heat, each: heat * each > most, refusal
    )
    citation: Message = Words("低位发热量 × 单位热值含碳量", "ncv × carbon_per_heat")
    if ncv.origin == per_heat.origin == "default":
        citation = msg("{formula}, both from {citation}", formula=citation, citation=ncv.source)
    return calculated(
        product, ncv, per_heat, label=fuel.carbon.label, source=citation, checks=(check,)
    )


def _as_received(
    fuel: Fuel, function: Callable[..., Hourly], carbon: Input, *moistures: Input
) -> Term:
    check = FormulaCheck(
        Code.IMPOSSIBLE_VALUE,
        msg("The carbon content as received is above 1 tC/t. Check the moistures."),
        lambda *parts: function(*parts) > 1,
        (msg("the carbon content as received is above 1 tC/t"), msg("Check the moistures.")),
    )
    return calculated(
        function,
        *(fuel.source.take(fuel.sampled(wanted)) for wanted in (carbon, *moistures)),
        label=fuel.carbon.label,
        source=Words(f"{carbon.title.zh}换算为收到基", f"{carbon.name}, converted to as received"),
        linear=False,
        per_sample=True,
        checks=(check,),
    )


def carbon_as_received(fuel: Fuel, way: Alternative) -> Term:
    """From the air-dried sample, or from the dry one."""
    if way is _AIR_DRIED:
        return _as_received(fuel, from_air_dried, AIR_DRIED, MOISTURE, AIR_DRIED_MOISTURE)
    return _as_received(fuel, from_dry, DRY, MOISTURE)


def _carbon(fuel: Fuel) -> Term:
    source, way = fuel.source, fuel.source.chosen(CARBON_WAYS)
    listed_ncv = fuel.default(fuel.ncv, "ncv_gj_per_unit") if fuel.table_fits else None
    listed_per_heat = fuel.default(CARBON_PER_HEAT, "tc_per_gj")
    if way is _MEASURED:
        listed = (
            listed_ncv and listed_per_heat and _carbon_by_heat(fuel, listed_ncv, listed_per_heat)
        )
        return source.take(fuel.carbon, listed)
    check_basis(fuel)
    if way is _BY_COMPOSITION:
        return carbon_from_composition(source, CARBON_BY_VOLUME, count_co2=True)
    if way in (_AIR_DRIED, _DRY):
        return carbon_as_received(fuel, way)
    if not source.has(NCV) and not listed_ncv:
        _report_no_carbon(fuel)
        return source.placeholder(fuel.carbon)
    ncv = source.take(fuel.ncv, listed_ncv)
    per_heat = fuel.sampled(CARBON_PER_HEAT.but(published=fuel.published("tc_per_gj")))
    return _carbon_by_heat(fuel, ncv, source.take(per_heat, listed_per_heat))


def check_basis(fuel: Fuel) -> None:
    """A composition is by volume, and a dried sample's carbon is by mass."""
    for way in CARBON_WAYS.alternatives:
        key = next(keys_in(way.fields))
        if fuel.source.has(key) and way.activity_unit not in ("", fuel.unit):
            cause = msg("{key} does not fit a consumption in {unit}", key=key.named, unit=fuel.unit)
            cure = msg(
                "It needs the consumption in {unit}.", unit=way.activity_unit.removeprefix("万")
            )
            fuel.source.fail(key, cause, cure)


def _report_no_carbon(fuel: Fuel) -> None:
    if fuel.row:
        name, per = Named(fuel.row["id"], tables.title(fuel.row)), fuel.row["unit"]
        cause = msg(
            "{fuel} is measured in {unit}, and the table's factor is per {per}",
            fuel=name,
            unit=fuel.unit,
            per=per,
        )
        cure = msg(
            "Measure it in {per}, or give ncv or carbon_content per {unit}.",
            per=per,
            unit=fuel.unit,
        )
        fuel.source.fail(CONSUMPTION, cause, cure)
    elif fuel.state and _is_mine_gas(fuel.source.details.get("fuel", "")):
        fuel.source.require(COMPOSITION, _MINE_GAS_CURE)
    elif fuel.state:
        fuel.source.require(CARBON, msg("Give carbon_content, or ncv and carbon_per_heat."))


def _oxidation(fuel: Fuel) -> Term:
    source, default = fuel.source, fuel.default(FUEL_OXIDATION, "oxidation_percent")
    if default is None and fuel.state in OXIDATION_BY_STATE:
        clause = Words(
            f"《工业其他行业指南》四(四)3，{STATE.words[fuel.state].zh}燃料",
            f"other-industry 四(四)3, for any {fuel.state} fuel",
        )
        default = source.constant(FUEL_OXIDATION, OXIDATION_BY_STATE[fuel.state], clause)
    elif default is None and fuel.state != "solid":
        default = source.placeholder(FUEL_OXIDATION)
    published = fuel.published("oxidation_percent") or oxidation_rates(fuel.state)
    return source.take(FUEL_OXIDATION.but(published=published), default)


def fuel_combustion(fuel_table: str) -> Method:
    """The method, with the fuels and defaults of one standard's table."""
    choice = FuelChoice(
        "fuel",
        Words("燃料品种", "Fuel"),
        Words(
            "表中没有的燃料，请填写名称，并给出形态和含碳量。",
            "For a fuel outside the table, give its name, its state and its carbon.",
        ),
        table=fuel_table,
        open_ended=True,
        required=True,
        cure=msg("Add fuel: with its name, such as bituminous-coal or 烟煤."),
    )

    def build(source: SourceInputs) -> Term:
        fuel = _fuel(source, choice)
        return calculated(oxidised, fuel_consumed(fuel), _carbon(fuel), _oxidation(fuel))

    return Method(
        "fuel-combustion",
        Words("化石燃料燃烧", "Fuel combustion"),
        "consumption × carbon_content × oxidation × 44/12",
        (choice, STATE, CONSUMPTION_WAYS, CARBON_WAYS, FUEL_OXIDATION),
        build,
    )
