"""Gas from coal mines. The draft's powers of ten are corrected: see docs/misprints.md."""

from collections.abc import Iterator

from accounting.formulas.gas_streams import GasStream
from accounting.formulas.inputs import SourceInputs
from accounting.formulas.keys import (
    Alternative,
    Choice,
    Input,
    OneOf,
    activity,
)
from accounting.formulas.method import Burning, Method, simple_method
from accounting.formulas.terms import Hourly, Term, calculated, labelled_terms
from accounting.methods.carbon import (
    BY_COMPOSITION,
    CARBON_BY_VOLUME,
    CARBON_KG_PER_KMOL,
    COMPOSITION,
    OXIDATION,
    carbon_from_composition,
    oxidised,
)
from accounting.methods.mine_stations import (
    DRAINAGE,
    METHANE_KG_PER_M3_AT_20C,
    VENTILATION,
    stations,
    stream_of,
)
from accounting.methods.recovery import METHANE, METHANE_KG_PER_KMOL, RUNNING
from monitoring_plans.messages import Words, msg

CO2_KG_PER_M3_AT_20C = 1.82


def fugitive_methane(coal_t: Hourly, m3_per_t: Hourly) -> Hourly:
    """Tonnes of CH4 (coal formula 7, with 8, 9 or 10)."""
    return coal_t * m3_per_t * METHANE_KG_PER_M3_AT_20C / 1000


def fugitive_co2(coal_t: Hourly, m3_per_t: Hourly) -> Hourly:
    """Tonnes of CO2 (coal formula 11)."""
    return coal_t * m3_per_t * CO2_KG_PER_M3_AT_20C / 1000


def mine_gas_used(gas_10k_m3: Hourly, methane: Hourly) -> Hourly:
    """Tonnes of CH4 in gas at 20 °C (coal formula 12)."""
    return gas_10k_m3 * methane * METHANE_KG_PER_M3_AT_20C * 10


OUTPUT = activity(
    "output",
    Words("原煤产量", "Raw coal produced"),
    Words(
        "取自生产记录、台账或统计报表。",
        "The raw coal, from production records, ledgers or statistical returns.",
    ),
    "t",
)
GAS_YIELD = Input(
    "gas_yield",
    Words("相对瓦斯涌出量", "CH₄ per tonne"),
    Words(
        "每吨原煤涌出的甲烷，取最近一次瓦斯等级鉴定结果。",
        "The methane that a tonne of coal releases, from the mine's latest gas appraisal.",
    ),
    "m3/t",
    meaning="gas released by a tonne of coal",
    usual=(0.0, 200.0),
    weighting="latest",
    same_as=("m3(20degC)/t",),
)
CO2_YIELD = GAS_YIELD.but(
    title=Words("相对CO₂涌出量", "CO₂ per tonne"),
    help=Words(
        "每吨原煤涌出的CO₂，取最近一次瓦斯等级鉴定结果。",
        "The CO₂ that a tonne of coal releases, from the mine's latest gas appraisal.",
    ),
)
METHANE_FACTOR = GAS_YIELD.but(
    title=Words("甲烷排放因子", "CH₄ per tonne"),
    help=Words("每吨原煤释放的甲烷。", "The methane that a tonne of coal releases."),
)
POST_MINING_YIELD = METHANE_FACTOR.but(default_from=Words("按矿井瓦斯等级取值", "gas_class"))
GAS_CLASS = Choice(
    "gas_class",
    Words("矿井瓦斯等级", "Mine gas class"),
    Words(
        "取最近一次瓦斯等级鉴定的结论。", "The class that the mine's latest gas appraisal gives."
    ),
    table="mine-gas-classes",
    required=True,
    cure=msg("Add gas_class: outburst, high-gas or low-gas."),
)
FLARED = activity(
    "volume",
    Words("火炬燃烧量", "Gas flared"),
    Words("送入火炬的瓦斯体积，按标准状况计。", "The gas sent to the flare, at normal conditions."),
    "万Nm3",
    meaning="gas sent to the flare",
)
FLARE_CARBON = CARBON_BY_VOLUME.but(
    title=Words("除CO₂外的总含碳量", "Carbon content without CO₂"),
    help=Words(
        "每万Nm³瓦斯所含的碳，不计其中的CO₂。",
        "The carbon in 10⁴ Nm³ of the gas, without that of its CO₂.",
    ),
    meaning="carbon content without CO2, in place of composition",
)
_CARBON_GIVEN = Alternative(Words("直接给出", "Given directly"), (FLARE_CARBON,))
FLARE_CARBON_WAYS = OneOf(FLARE_CARBON.title, (_CARBON_GIVEN, BY_COMPOSITION), BY_COMPOSITION)
FLARE_OXIDATION = OXIDATION.but(default=98.0)
USED = activity(
    "volume",
    Words("瓦斯回收利用量", "Gas recovered"),
    Words(
        "自用或外供的瓦斯体积，按20℃、1个大气压计。",
        "The gas used or sold, at 20 °C and 1 atmosphere.",
    ),
    "万m3(20degC)",
    meaning="gas used or sold",
)
USE = Choice(
    "use",
    Words("用途", "Use"),
    Words(
        "自用的瓦斯还须另设燃料燃烧排放源。部分外供的，请分为两个排放源。",
        "Gas for own use also needs a fuel combustion source. If part is sold, make two sources.",
    ),
    words={"own": Words("自用", "Own use"), "sold": Words("外供", "Sold")},
    default="own",
    names_substance=False,
)


def _flare(source: SourceInputs) -> Term:
    if source.chosen(FLARE_CARBON_WAYS) is BY_COMPOSITION:
        carbon = carbon_from_composition(source, FLARE_CARBON, count_co2=False)
    else:
        carbon = source.take(FLARE_CARBON)
    volume = source.take(FLARED, gate=source.gate(RUNNING))
    return calculated(oxidised, volume, carbon, source.take(FLARE_OXIDATION))


def _flare_streams(source: SourceInputs, tonnes: Term) -> Iterator[GasStream]:
    terms, named = labelled_terms(tonnes), source.named
    methane = terms.get(COMPOSITION.component("CH4").name)
    yield stream_of("flared", named, terms[FLARED.name], methane)
    if source.sound and RUNNING.name in source.details:
        yield stream_of("sent-to-flare", named, source.take(FLARED), methane)


def _used_streams(source: SourceInputs, tonnes: Term) -> Iterator[GasStream]:
    terms = labelled_terms(tonnes)
    yield stream_of("used", source.named, terms[USED.name], terms[METHANE.name])


def _underground(source: SourceInputs) -> Term:
    return calculated(fugitive_methane, source.take(OUTPUT), source.take(GAS_YIELD))


def _post_mining(source: SourceInputs) -> Term:
    wanted, row = POST_MINING_YIELD, source.row(GAS_CLASS)
    listed = source.listed(wanted, row, "m3_per_t") if row else source.placeholder(wanted)
    return calculated(fugitive_methane, source.take(OUTPUT), source.take(wanted, listed))


def _used(source: SourceInputs) -> Term:
    source.word(USE)
    return calculated(mine_gas_used, source.take(USED), source.take(METHANE))


_METHANE_FORMULA = "output × gas_yield × 0.67 / 1000"
_RAW_COAL = Words("原煤", "Raw coal")
_MINE_GAS = Words("煤层气（煤矿瓦斯）", "Mine gas")

MINE_GAS_FLARE = Method(
    "mine-gas-flare",
    Words("煤矿瓦斯火炬燃烧", "Mine gas flaring"),
    "volume × carbon_content × oxidation × 44/12",
    (FLARED, FLARE_CARBON_WAYS, FLARE_OXIDATION, RUNNING),
    _flare,
    explanation=Words(
        "{formula}，其中不计气体中CO₂所含的碳",
        "{formula}, with the carbon of the gas's CO2 left out",
    ),
    substance=_MINE_GAS,
    flare=True,
    streams=_flare_streams,
)
UNDERGROUND_METHANE = Method(
    "underground-methane",
    Words("井工开采甲烷逃逸", "Methane from underground mining"),
    _METHANE_FORMULA,
    (OUTPUT, GAS_YIELD, VENTILATION, DRAINAGE),
    _underground,
    gas="CH4",
    streams=stations,
    substance=_RAW_COAL,
)
SURFACE_METHANE = simple_method(
    "surface-methane",
    Words("露天开采甲烷逃逸", "Methane from surface mining"),
    _METHANE_FORMULA,
    fugitive_methane,
    OUTPUT,
    METHANE_FACTOR.but(default=2.0),
    gas="CH4",
    substance=_RAW_COAL,
)
POST_MINING_METHANE = Method(
    "post-mining-methane",
    Words("矿后活动甲烷逃逸", "Methane from post-mining activities"),
    _METHANE_FORMULA,
    (OUTPUT, GAS_CLASS, POST_MINING_YIELD),
    _post_mining,
    gas="CH4",
    substance=_RAW_COAL,
)
UNDERGROUND_CO2 = simple_method(
    "underground-co2",
    Words("井工开采二氧化碳逃逸", "CO₂ from underground mining"),
    "output × gas_yield × 1.82 / 1000",
    fugitive_co2,
    OUTPUT,
    CO2_YIELD,
    substance=_RAW_COAL,
)
MINE_GAS_USED = Method(
    "mine-gas-used",
    Words("煤矿瓦斯回收利用", "Mine gas recovered"),
    "volume × methane × 0.67 × 10",
    (USED, METHANE, USE),
    _used,
    gas="CH4",
    sign=-1,
    burning=Burning(USE, "own", CARBON_KG_PER_KMOL / METHANE_KG_PER_KMOL),
    substance=_MINE_GAS,
    streams=_used_streams,
)
