"""The draft specification for soil and groundwater remediation."""

from accounting.methods import (
    combustion,
    electricity,
    heat,
    other_sources,
    recovery,
    remediation,
)
from accounting.standards import offers
from accounting.standards.offers import Guide, Offering
from accounting.standards.standard import ENERGY_CATEGORIES, OTHER_SOURCES, Standard, Use
from monitoring_plans.messages import Words

FUEL_TABLE = "fuels-soil-remediation"
WARMING_TABLE = "warming-potentials"

GUIDE = Guide(
    trade=Words("修复工程：治理污染的土壤或地下水", "Remediation of soil or groundwater"),
    scope=Words(
        "适用于土壤和地下水修复企业。每个排放源可以注明所属地块，以便分地块汇总。",
        "For remediation contractors. Each source may name its plot, which then gets a total.",
    ),
    offers=(
        *offers.fuels(FUEL_TABLE),
        *offers.ENERGY_BOUGHT,
        Offering(
            "thermal",
            offers.TREATS,
            Words("污染物热脱附或焚烧", "Pollutants desorbed or burned"),
            remediation.POLLUTANT_THERMAL.name,
            point_names={"soil": Words("热处理土壤量", "Soil treated by heat")},
        ),
        Offering(
            "kiln",
            offers.TREATS,
            Words("水泥窑协同处置", "Soil sent to a cement kiln"),
            remediation.KILN_CO_PROCESSING.name,
            point_names={"amount": Words("水泥窑协同处置量", "Soil sent to the kiln")},
        ),
        Offering(
            "reagent",
            offers.TREATS,
            Words("化学或生物修复", "Chemical or biological treatment"),
            remediation.REMEDIATION_PROCESS.name,
        ),
        *offers.ENERGY_SOLD,
        Offering(
            "co2-sold",
            offers.SELLS,
            Words("外供二氧化碳", "CO₂ sold"),
            "co2-recovered",
            fixed={"use": "sold"},
        ),
        offers.other_gases(WARMING_TABLE),
    ),
)

STANDARD = Standard(
    name="soil-remediation",
    title=Words("土壤/地下水修复企业", "Soil and groundwater remediation enterprises"),
    edition="土壤/地下水修复企业碳排放核算技术规范，T/CPCIF（征求意见稿）",
    edition_in_english="Technical specification for carbon accounting of soil and groundwater "
    "remediation enterprises (draft for comment)",
    cited_as="《修复企业规范》",
    warming_table=WARMING_TABLE,
    guide=GUIDE,
    categories={
        "thermal-treatment": Words("燃料燃烧与热处理", "Fuel combustion and thermal treatment"),
        "processes": Words("过程排放", "Process emissions"),
        "co2-recovered": Words("二氧化碳回收利用", "CO₂ recovered"),
        **ENERGY_CATEGORIES,
        OTHER_SOURCES: Words("其他排放源", "Other sources"),
    },
    methods=(
        Use(
            combustion.fuel_combustion(FUEL_TABLE),
            "thermal-treatment",
            Words("7.2.1（更正为乘积之和）", "7.2.1 (a sum of products, as corrected)"),
        ),
        Use(
            remediation.POLLUTANT_THERMAL,
            "thermal-treatment",
            Words("7.2.1（更正为乘积之和）", "7.2.1 (a sum of products, as corrected)"),
        ),
        Use(
            remediation.KILN_CO_PROCESSING,
            "thermal-treatment",
            Words("7.2.2", "7.2.2"),
            instead_of=("waste-disposal",),
        ),
        Use(
            remediation.REMEDIATION_PROCESS,
            "processes",
            Words("7.3.2（仅以tC计的因子乘44/12）", "7.3.2 (44/12 only for a factor in tC)"),
            instead_of=("carbonate-use", "carbon-input", "lime-calcination"),
        ),
        Use(recovery.co2_recovery("sold"), "co2-recovered", Words("7.4", "7.4")),
        Use(electricity.PURCHASED, "electricity-purchased", Words("7.5.1 a", "7.5.1 a")),
        Use(
            heat.PURCHASED,
            "heat-purchased",
            Words("7.5.1 b，7.5.2、7.5.3", "7.5.1 b, 7.5.2 and 7.5.3"),
        ),
        Use(electricity.EXPORTED, "electricity-exported", Words("7.5.1 c", "7.5.1 c")),
        Use(
            heat.EXPORTED,
            "heat-exported",
            Words("7.5.1 d，7.5.2、7.5.3", "7.5.1 d, 7.5.2 and 7.5.3"),
        ),
        Use(other_sources.activity_factor(WARMING_TABLE), OTHER_SOURCES, Words("5.1", "5.1")),
    ),
)
