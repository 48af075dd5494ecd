"""The draft guide for industrial parks."""

from accounting.methods import (
    combustion,
    electricity,
    heat,
    other_sources,
    processes,
)
from accounting.standards import offers
from accounting.standards.offers import Guide, Offering
from accounting.standards.standard import ENERGY_CATEGORIES, OTHER_SOURCES, Standard, Use
from monitoring_plans.messages import Words

FUEL_TABLE = "fuels-industrial-park"
WARMING_TABLE = "warming-potentials"

GUIDE = Guide(
    trade=Words("园区：管理多家企业", "An industrial park of several enterprises"),
    scope=Words(
        "适用于工业园区整体核算。每个排放源可以注明所属企业，以便分企业汇总。",
        "For a park as a whole. Each source may name its enterprise, which then gets a total.",
    ),
    offers=(
        *offers.fuels(FUEL_TABLE),
        *offers.ENERGY_BOUGHT,
        Offering(
            "clinker",
            offers.MAKES,
            Words("水泥熟料生产", "Cement clinker"),
            processes.CEMENT_CLINKER.name,
            point_names={
                "clinker": Words("熟料产量", "Clinker produced"),
                "carbide_slag_clinker": Words("电石渣生产的熟料量", "Clinker from carbide slag"),
            },
        ),
        Offering(
            "steel",
            offers.MAKES,
            Words("钢铁生产", "Iron and steel"),
            processes.IRON_AND_STEEL.name,
        ),
        Offering(
            "carbide",
            offers.MAKES,
            Words("电石生产", "Calcium carbide"),
            processes.CALCIUM_CARBIDE.name,
            point_names={"output": Words("电石产量", "Calcium carbide produced")},
        ),
        Offering("lime", offers.MAKES, Words("石灰生产", "Lime"), processes.LIME_CALCINATION.name),
        Offering(
            "carbon-in",
            offers.MAKES,
            Words("含碳原料", "A raw material that holds carbon"),
            processes.CARBON_INPUT.name,
            unit="t",
        ),
        Offering(
            "carbon-out",
            offers.MAKES,
            Words("含碳产品", "A product that holds carbon"),
            processes.CARBON_OUTPUT.name,
            unit="t",
        ),
        Offering("waste", offers.TREATS, Words("废弃物", "Waste"), processes.WASTE_DISPOSAL.name),
        *offers.ENERGY_SOLD,
        offers.other_gases(WARMING_TABLE),
    ),
)

STANDARD = Standard(
    name="industrial-park",
    title=Words("工业园区", "Industrial parks"),
    edition="工业园区碳排放核算与报告指南，T/CES（未编号草案）",
    edition_in_english="Guide to carbon accounting and reporting for industrial parks "
    "(unnumbered draft)",
    cited_as="《工业园区指南》",
    warming_table=WARMING_TABLE,
    guide=GUIDE,
    categories={
        "fuel-combustion": Words("化石燃料燃烧", "Fuel combustion"),
        "processes": Words("过程排放", "Process emissions"),
        "waste": Words("废弃物处理", "Waste treatment"),
        **ENERGY_CATEGORIES,
        OTHER_SOURCES: Words("其他排放源", "Other sources"),
    },
    methods=(
        Use(
            combustion.fuel_combustion(FUEL_TABLE),
            "fuel-combustion",
            Words("7.2.2，公式1", "7.2.2, formula 1"),
        ),
        Use(processes.CEMENT_CLINKER, "processes", Words("7.2.3，附录B", "7.2.3, annex B")),
        Use(processes.IRON_AND_STEEL, "processes", Words("7.2.3，附录B", "7.2.3, annex B")),
        Use(processes.CALCIUM_CARBIDE, "processes", Words("7.2.3，附录B", "7.2.3, annex B")),
        Use(
            processes.LIME_CALCINATION,
            "processes",
            Words("7.2.3，附录B", "7.2.3, annex B"),
            instead_of=("carbonate-use",),
        ),
        Use(
            processes.CARBON_INPUT,
            "processes",
            Words("7.2.3，表A.2，C.3、C.7", "7.2.3, tables A.2, C.3 and C.7"),
            instead_of=("carbonate-use", "remediation-process"),
        ),
        Use(
            processes.CARBON_OUTPUT,
            "processes",
            Words("7.2.3，表A.2，C.3、C.7", "7.2.3, tables A.2, C.3 and C.7"),
            instead_of=("co2-recovered",),
        ),
        Use(
            processes.WASTE_DISPOSAL,
            "waste",
            Words("7.2.4，公式3", "7.2.4, formula 3"),
            instead_of=("kiln-co-processing",),
        ),
        Use(
            electricity.PURCHASED,
            "electricity-purchased",
            Words("7.2.5，公式4", "7.2.5, formula 4"),
        ),
        Use(
            heat.PURCHASED,
            "heat-purchased",
            Words("7.2.5，公式5、8.2", "7.2.5, formula 5, and 8.2"),
        ),
        Use(
            electricity.EXPORTED, "electricity-exported", Words("7.2.6，公式6", "7.2.6, formula 6")
        ),
        Use(
            heat.EXPORTED, "heat-exported", Words("7.2.6，公式7、8.2", "7.2.6, formula 7, and 8.2")
        ),
        Use(
            other_sources.activity_factor(WARMING_TABLE),
            OTHER_SOURCES,
            Words("7.2.3，表A.3", "7.2.3, table A.3"),
        ),
    ),
)
