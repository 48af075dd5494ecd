"""Where a result departs from the printed standard: misprints corrected, and rules of our own."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from accounting.formulas.terms import Calculated, Measured
from accounting.plans.binding import BoundSource
from monitoring_plans.messages import Words


@dataclass(frozen=True)
class Remark:
    """It applies to a plan that has any of `traits`, such as a method's name: see `_traits`."""

    traits: tuple[str, ...]
    words: Words


STEAM_TABLES = Remark(
    ("steam-table",),
    Words(
        "蒸汽热焓表按更正后的数值使用：饱和蒸汽表中重复的1.40、1.50 MPa应为1.70、1.80 MPa；"
        "过热蒸汽表400℃、0.5 MPa的3217.8应为3271.8 kJ/kg。",
        "The steam tables are used as corrected: a second 1.40 and 1.50 MPa are 1.70 and 1.80, "
        "and 3217.8 kJ/kg at 400 °C and 0.5 MPa is 3271.8.",
    ),
)
OUR_RULES = (
    Remark(
        ("any",),
        Words(
            "各排放源逐小时计算后求和；台账量在其时段内平均分摊。"
            "年度因子是能还原年度排放量的加权平均值。",
            "Each source is worked out hour by hour and summed, and a ledger entry is spread "
            "evenly over its time. A yearly factor is the weighted mean that reproduces the "
            "yearly tonnes.",
        ),
    ),
    Remark(
        ("any",),
        Words(
            "计算过程不作修约，仅在显示时四舍五入，因此分项之和与合计的末位可能不同。",
            "Figures are rounded only for display, half up, so parts may not add up in the last "
            "digit.",
        ),
    ),
    Remark(
        ("any",),
        Words(
            "缺失数据取保守替代值：使总量增加的量，"
            "取前后相邻小时均值与此前至多720个有效小时第90百分位数中的较大者；"
            "使总量减少的数量按零计，浓度类参数取相邻均值与第10百分位数中的较小者；"
            "逾期的台账和过长的缺失不予替代，该年度标记为不完整。监测计划对某监测点另有规定的，"
            "从其规定。",
            "Gaps are filled cautiously. What raises the total takes the greater of the mean of "
            "the bordering hours and the 90th percentile of up to 720 valid hours before. A "
            "quantity that lowers it counts as zero, and such a gauge takes the lesser of that "
            "mean and the 10th percentile. An overdue ledger entry or a long gap is left out, and "
            "makes the year incomplete. A point's own rule in the plan comes first.",
        ),
    ),
    Remark(
        ("any",),
        Words(
            "远离当年中位数的数值照常计入，并列为存疑。其与中位数之差超过所属排放源排放量的十分之一，"
            "且超过扣减前总排放量的1%的，在更正、剔除或说明原因予以确认之前，该年度标记为不完整。",
            "A figure far from its year's median counts, and is listed as a doubt. If it differs "
            "by over a tenth of its source's tonnes and 1 % of the gross total, the year is "
            "incomplete until it is corrected, excluded or confirmed with a reason.",
        ),
    ),
    Remark(
        ("kind:rate", "kind:gauge"),
        Words(
            "连续监测的参数，有效读数覆盖45分钟及以上的小时为有效小时。",
            "An hour of a continuous measurement is valid if good readings cover 45 minutes of it.",
        ),
    ),
    Remark(
        ("kind:counter",),
        Words(
            "累计表底的增量在相邻两次读数之间平均分摊；偏离序列后又恢复的读数不予采用。",
            "A register's rise is spread evenly between readings. Readings that leave its sequence "
            "and come back to it are set aside.",
        ),
    ),
    Remark(
        ("weighting:monthly",),
        Words(
            "有消耗量而无化验结果的月份，取全年最不利月份的数值。",
            "A month with consumption and no sample takes the year's least favourable month.",
        ),
    ),
    Remark(
        ("steam-table",),
        Words(
            "蒸汽热焓按表线性插值；插值涉及液态水的区域改用IAPWS-IF97。",
            "Steam tables are interpolated linearly, and IAPWS-IF97 is used where that would touch "
            "liquid water.",
        ),
    ),
)
_OF_THE_TEXT = Words("对标准原文的更正和说明", "Corrections and notes to the printed text")
_OF_OUR_OWN = Words("标准未作规定、由carbonmeter补充的规则", "Rules that are carbonmeter's own")


def departures(
    misprints: Iterable[Remark], sources: Iterable[BoundSource]
) -> dict[Words, list[Words]]:
    """Under their headings, a standard's misprints and our rules that touch these sources."""
    traits = {"any", *(trait for source in sources for trait in _traits(source))}
    found = {
        heading: [remark.words for remark in remarks if traits.intersection(remark.traits)]
        for heading, remarks in ((_OF_THE_TEXT, misprints), (_OF_OUR_OWN, OUR_RULES))
    }
    return {heading: remarks for heading, remarks in found.items() if remarks}


def _traits(source: BoundSource) -> Iterator[str]:
    yield source.method.name
    # A method that pools its samples has rules of its own for those that are missing.
    pooled = any(isinstance(term, Calculated) and term.pooling for term in source.tonnes.walk())
    for term in source.tonnes.walk():
        name = term.label.name if term.label else ""
        if isinstance(term, Measured):
            yield f"kind:{term.channel.point.kind}"
            if term.channel.point.kind == "sample" and not pooled:
                yield f"weighting:{term.weighting}"
        elif isinstance(term, Calculated) and name == "enthalpy":
            yield "steam-table"
        elif term.origin == "default":
            yield f"default:{name}"
            yield f"listed:{source.details.get('material')}"
