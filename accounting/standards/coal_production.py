"""The 2017 draft standard for coal production enterprises."""

from accounting.methods import (
    coal_mining,
    combustion,
    electricity,
    heat,
    other_sources,
)
from accounting.standards import offers
from accounting.standards.offers import Guide, Offering
from accounting.standards.standard import ENERGY_CATEGORIES, OTHER_SOURCES, Standard, Use
from monitoring_plans.messages import Words

FUEL_TABLE = "fuels-coal-production"
WARMING_TABLE = "warming-potentials"

GUIDE = Guide(
    trade=Words("煤矿：开采或洗选煤炭", "A coal mine, with or without a washery"),
    scope=Words(
        "适用于从事井工或露天开采及洗选的煤炭生产企业。",
        "For enterprises that mine coal, underground or at the surface, and wash it.",
    ),
    offers=(
        *offers.fuels(FUEL_TABLE),
        *offers.ENERGY_BOUGHT,
        Offering(
            "underground",
            offers.MAKES,
            Words("井工开采甲烷逃逸", "Underground mining: methane"),
            coal_mining.UNDERGROUND_METHANE.name,
            point_names={
                "output": Words("井工原煤产量", "Raw coal mined underground"),
                "gas_yield": Words("相对瓦斯涌出量", "CH₄ per tonne"),
            },
        ),
        Offering(
            "underground-co2",
            offers.MAKES,
            Words("井工开采二氧化碳逃逸", "Underground mining: CO₂"),
            coal_mining.UNDERGROUND_CO2.name,
            follows="underground",
        ),
        Offering(
            "post-mining",
            offers.MAKES,
            Words("井工煤的矿后活动", "Handling of coal mined underground"),
            coal_mining.POST_MINING_METHANE.name,
            follows="underground",
        ),
        Offering(
            "surface",
            offers.MAKES,
            Words("露天开采", "Surface mining"),
            coal_mining.SURFACE_METHANE.name,
        ),
        Offering(
            "gas-flared",
            offers.FLARES,
            Words("瓦斯火炬", "Mine gas flare"),
            coal_mining.MINE_GAS_FLARE.name,
            point_names={"volume": Words("瓦斯火炬燃烧量", "Mine gas flared")},
        ),
        Offering(
            "gas-used",
            offers.FLARES,
            Words("瓦斯利用（自用或外供）", "Mine gas used or sold"),
            coal_mining.MINE_GAS_USED.name,
            point_names={"volume": Words("瓦斯回收利用量", "Mine gas recovered")},
        ),
        *offers.ENERGY_SOLD,
        offers.other_gases(WARMING_TABLE),
    ),
)

STANDARD = Standard(
    name="coal-production",
    title=Words("煤炭生产企业", "Coal production enterprises"),
    edition="温室气体排放核算与报告要求 煤炭生产企业，GB/T 32151.1X—2017（征求意见稿）",
    edition_in_english="Requirements for greenhouse gas accounting and reporting: coal production "
    "enterprises (2017 draft for comment)",
    cited_as="《煤炭生产企业》",
    warming_table=WARMING_TABLE,
    guide=GUIDE,
    categories={
        "fuel-combustion": Words("化石燃料燃烧", "Fuel combustion"),
        "flare": Words("火炬燃烧", "Flaring"),
        "fugitive-methane": Words("甲烷逃逸", "Fugitive methane"),
        "fugitive-co2": Words("二氧化碳逃逸", "Fugitive CO₂"),
        "methane-recovered": Words("甲烷回收利用", "Methane recovered"),
        **ENERGY_CATEGORIES,
        OTHER_SOURCES: Words("其他排放源", "Other sources"),
    },
    methods=(
        Use(
            combustion.fuel_combustion(FUEL_TABLE),
            "fuel-combustion",
            Words("5.2.2，公式2～4", "5.2.2, formulas 2 to 4"),
        ),
        Use(
            coal_mining.MINE_GAS_FLARE,
            "flare",
            Words("5.2.3，公式5、6", "5.2.3, formulas 5 and 6"),
            instead_of=("methane-flared",),
        ),
        Use(
            coal_mining.UNDERGROUND_METHANE,
            "fugitive-methane",
            Words(
                "5.2.4.1，公式8、7（原文10⁻¹更正为10）",
                "5.2.4.1, formulas 8 and 7 (10⁻¹ corrected to 10)",
            ),
        ),
        Use(
            coal_mining.SURFACE_METHANE,
            "fugitive-methane",
            Words(
                "5.2.4.2，公式9、7（原文10⁻¹更正为10）",
                "5.2.4.2, formulas 9 and 7 (10⁻¹ corrected to 10)",
            ),
        ),
        Use(
            coal_mining.POST_MINING_METHANE,
            "fugitive-methane",
            Words(
                "5.2.4.3，公式10、7（原文10⁻¹更正为10）",
                "5.2.4.3, formulas 10 and 7 (10⁻¹ corrected to 10)",
            ),
        ),
        Use(
            coal_mining.UNDERGROUND_CO2,
            "fugitive-co2",
            Words(
                "5.2.5，公式11（原文10⁻⁴更正为10⁻³）", "5.2.5, formula 11 (10⁻⁴ corrected to 10⁻³)"
            ),
        ),
        Use(
            coal_mining.MINE_GAS_USED,
            "methane-recovered",
            Words("5.2.6，公式12（原文10⁻¹更正为10）", "5.2.6, formula 12 (10⁻¹ corrected to 10)"),
            instead_of=("methane-used", "methane-sold"),
        ),
        Use(
            electricity.PURCHASED,
            "electricity-purchased",
            Words("5.2.7，公式13", "5.2.7, formula 13"),
        ),
        Use(
            heat.PURCHASED,
            "heat-purchased",
            Words("5.2.7，公式14，17、18", "5.2.7, formulas 14, 17 and 18"),
        ),
        Use(
            electricity.EXPORTED,
            "electricity-exported",
            Words("5.2.7，公式15", "5.2.7, formula 15"),
        ),
        Use(heat.EXPORTED, "heat-exported", Words("5.2.7，公式16～18", "5.2.7, formulas 16 to 18")),
        Use(other_sources.activity_factor(WARMING_TABLE), OTHER_SOURCES, Words("4.1", "4.1")),
    ),
)
