"""The national carbon market's guideline for power generation facilities."""

from accounting.methods.power_combustion import power_combustion
from accounting.standards.ets_power_offers import guide
from accounting.standards.standard import Standard, Use
from monitoring_plans.messages import Words

NAME = "ets-power"
CITED_AS = "《发电设施指南》"
FUEL_TABLE = "ets-power-fuels"

READINGS = (
    Words(
        "所依据的指南和配额方案文本取自PDF文件，部分符号已损坏，未与正式文本核对。",
        "The copies of the guideline and the allocation plan were taken from PDF files, with some "
        "symbols garbled, and have not been compared with the official texts.",
    ),
    Words(
        "公式（1）、（4）、（9）、（10）的求和号及附录E的供热比符号已损坏，按各公式下的符号说明理解。",
        "The summation signs of formulas 1, 4, 9 and 10, and the symbol of the heat ratio in annex "
        "E, are garbled. Each is read from the legend under its formula.",
    ),
    Words(
        "表C.3的L项印为(J/IK)/(J/I)，按公式（4）理解为(J/I−K)/(J/I)。",
        "Row L of table C.3 reads (J/IK)/(J/I). It is taken as (J/I − K)/(J/I), as in formula 4.",
    ),
    Words(
        "附录A的碳氧化率为合并单元格：按吨计量的燃料取98%，按体积计量的取99%。"
        "6.2.5要求采用国家温室气体排放因子数据库的数值，请予核对。",
        "Annex A gives oxidation in merged cells: 98 % is taken for the fuels in tonnes, and 99 % "
        "for those by volume. 6.2.5 prescribes the national factor database, so check both there.",
    ),
    Words(
        "配额方案表1的供热基准值为合并单元格，三类燃煤机组均取该值；0.7985和0.8080"
        "依次理解为第II类和第III类机组2026年的发电基准值。",
        "In table 1 of the allocation plan, the heat benchmark is one cell for all three coal "
        "classes, and 0.7985 and 0.8080 are taken as the 2026 benchmarks of classes II and III.",
    ),
    Words(
        "配额方案表2的e-F/29.822理解为e的（−F/29.822）次方，F取百分数；e-F/6.871同理。",
        "In table 2 of the allocation plan, e-F/29.822 is read as exp(−F/29.822) with F in per "
        "cent, and e-F/6.871 likewise.",
    ),
    Words(
        "月缩分样的40个自然日自当月最后一日起算。指南未规定的情形（尚未到期的结果、缺少当日水分、"
        "当月没有入厂煤）按本软件的规则处理。",
        "The 40 days of a monthly composite run from the month's last day. Where the guideline is "
        "silent (a result not yet due, a day without moisture, a month without deliveries), the "
        "rule is this program's.",
    ),
)
"""The reading that was taken, wherever the text is garbled or silent."""

_COMBUSTION = power_combustion(FUEL_TABLE, Words(CITED_AS, NAME))

STANDARD = Standard(
    name=NAME,
    title=Words("发电设施（全国碳市场）", "Power units in the national carbon market"),
    edition="企业温室气体排放核算与报告指南 发电设施（CETS-AG-01.01-V04-2026）",
    edition_in_english="Guideline for accounting and reporting of enterprises' greenhouse gas "
    "emissions: power generation facilities (CETS-AG-01.01-V04-2026)",
    cited_as=CITED_AS,
    warming_table="warming-potentials",
    benchmark_table="ets-power-benchmarks",
    guide=guide(FUEL_TABLE, _COMBUSTION),
    categories={"fuel-combustion": Words("化石燃料燃烧", "Fuel combustion")},
    methods=(
        Use(
            _COMBUSTION,
            "fuel-combustion",
            Words("6.1，公式1～3", "6.1, formulas 1 to 3"),
        ),
    ),
)
