"""The coal standard's annex A: tables A.1 to A.9."""

from collections.abc import Mapping
from dataclasses import replace

from accounting.formulas.chemistry import atoms
from accounting.methods.coal_mining import GAS_CLASS
from accounting.methods.mine_stations import METHANE_KG_PER_M3_AT_20C
from accounting.standards import OTHER_SOURCES
from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.figures import total
from carbonmeter.reports.form_parts.common import (
    by_formula,
    direct,
    energy_rows,
    name_of,
    other_sources,
    summary_table,
)
from carbonmeter.reports.form_parts.fuels import fuel_table
from carbonmeter.reports.pool import Pool
from carbonmeter.reports.table import Cell, Row, Table, row, under
from carbonmeter.reports.workings import Working
from carbonmeter.vocabulary.language import formula_text
from monitoring_plans.messages import Words

_SUMMARY_ROWS = (
    ("fuel-combustion", 1, Words("燃料燃烧CO₂排放", "CO₂ from fuel combustion")),
    ("flare", 1, Words("火炬燃烧CO₂排放", "CO₂ from flaring")),
    ("fugitive-methane", 1, Words("CH₄逃逸排放", "Fugitive CH₄")),
    ("fugitive-co2", 1, Words("CO₂逃逸排放", "Fugitive CO₂")),
    ("methane-recovered", -1, Words("CH₄回收利用量", "CH₄ recovered")),
    (
        "electricity-purchased",
        1,
        Words("购入电力对应的二氧化碳排放", "CO₂ of electricity purchased"),
    ),
    ("heat-purchased", 1, Words("购入热力对应的二氧化碳排放", "CO₂ of heat purchased")),
    (
        "electricity-exported",
        -1,
        Words("输出电力对应的二氧化碳排放", "CO₂ of electricity exported"),
    ),
    ("heat-exported", -1, Words("输出热力对应的二氧化碳排放", "CO₂ of heat exported")),
)
_COMPONENTS = ("CH4", "CO", "C2H6", "C3H8")


def _number(context: DocumentContext, number: int) -> str:
    return context.say(f"表A.{number}", f"Table A.{number}")


def _summary(context: DocumentContext) -> Table:
    say = context.say
    rows: list[Row] = []
    for category, sign, label in _SUMMARY_ROWS:
        pool = context.category(category)
        name = Cell(label.of(context.language), 2)
        rows.append(row(name, context.tonnes(pool), context.tco2e(pool, sign)))
    own = context.all.where(lambda working: context.category_of(working) != OTHER_SOURCES)
    without = say("不包括购入、输出电力和热力对应的二氧化碳排放", "Without electricity and heat")
    including = say("包括购入、输出电力和热力对应的二氧化碳排放", "With electricity and heat")

    def totals(label: str, pool: Pool) -> list[Row]:
        parts = ((without, direct(pool)), (including, pool))
        return under(label, [row(Cell(n, 2), context.tco2e(p, strong=True)) for n, p in parts])

    rows += totals(say("企业温室气体排放总量", "Total greenhouse gas emissions"), own)
    if others := [row(n, context.tonnes(p), context.tco2e(p)) for n, p in other_sources(context)]:
        rows += under(say("本标准未涵盖的排放源", "Sources outside the standard"), others)
        rows += totals(say("含上述排放源的排放总量", "Total with these sources"), context.all)
    header = row(
        Cell(say("源类别", "Source category"), 2),
        say("排放量\n（单位：吨）", "Emissions\n(t)"),
        say("排放量\n（单位：吨CO₂当量）", "Emissions\n(tCO₂e)"),
    )
    return summary_table(context, _number(context, 1), header, rows, (22, 26, 18, 22))


def _flare(context: DocumentContext, pool: Pool, several: bool) -> Table:
    say = context.say

    def across(label: str, cell: Cell) -> Row:
        return row(Cell(label, 3), cell)

    lines = (line.name.partition(".") for working in pool for line in working.lines.values())
    measured = [gas for owner, _, gas in lines if owner == "composition"]
    components = [
        row(formula_text(gas), str(counts["C"]), context.value(pool, f"composition.{gas}"))
        for gas in dict.fromkeys([*_COMPONENTS, *measured])
        if (counts := atoms(gas)) and counts["C"] and counts != atoms("CO2")
    ]
    components[0].append(replace(context.value(pool, "carbon_content"), rows=len(components)))
    rows = [
        across(
            say("煤层气（煤矿瓦斯）的火炬燃烧量（万Nm³）", "Mine gas flared (10⁴ Nm³)"),
            context.value(pool, "volume"),
        ),
        row(
            say("气体组分", "Component"),
            say("碳原子数目（个）", "Carbon atoms"),
            say("体积浓度（%）", "Fraction by volume (%)"),
            say(
                "除CO₂外其他含碳化合物的总含碳量（吨碳/万Nm³）",
                "Carbon content without CO₂ (tC/10⁴ Nm³)",
            ),
        ),
        *components,
        across(say("火炬燃烧的碳氧化率（%）", "Oxidation (%)"), context.value(pool, "oxidation")),
        across(say("火炬燃烧CO₂排放量（t）", "CO₂ from flaring (t)"), context.tonnes(pool)),
    ]
    name = say("火炬燃烧的活动水平和排放因子数据一览表", "Flaring: activity and factors")
    name = context.bracketed(name, name_of(context, pool) if several else "")
    return context.table(_number(context, 3), name, [], rows, (18, 18, 20, 32))


def _mines(context: DocumentContext, method: str) -> dict[str, Pool]:
    """A mine is an accounting unit, or else a source."""

    def mine(working: Working) -> str:
        unit = working.plan.sources[working.source.id].accounting_unit
        return unit or context.source_name(working)

    return context.all.using(method).by(mine)


def _fugitive(
    context: DocumentContext, number: int, name: str, header: Row, groups: Mapping[str, Pool]
) -> Table:
    def released(pool: Pool) -> Cell:
        if all(working.source.gas == "CO2" for working in pool):
            return context.tonnes(pool)
        return context.number(pool.tonnes / METHANE_KG_PER_M3_AT_20C / 10, "万m3", pool)

    rows = [
        row(label, context.value(pool, "output"), context.value(pool, "gas_yield"), released(pool))
        for label, pool in groups.items()
    ]
    whole = Pool([working for pool in groups.values() for working in pool])
    output = context.number(total(pool.value("output") for pool in groups.values()), "t", whole)
    last = row(context.say("合计", "Total"), output, "/", released(whole))
    return context.table(_number(context, number), name, [header], [*rows, last], (20, 20, 24, 24))


def _fugitive_tables(context: DocumentContext) -> list[Table]:
    say = context.say
    mine, output = say("矿井名称", "Mine"), say("原煤产量\n（t）", "Raw coal\n(t)")
    classes = context.all.using("post-mining-methane").by(lambda w: context.detail(w, "gas_class"))
    listed = (title.of(context.language) for title in GAS_CLASS.options.values())
    factor, methane = "CH₄ factor\n(m³/t)", "CH₄ released\n(10⁴ m³)"
    return [
        _fugitive(
            context,
            4,
            say(
                "井工开采的活动水平和CH₄排放因子数据一览表",
                "Underground mining: activity and CH₄ factors",
            ),
            row(
                mine,
                output,
                say("相对瓦斯涌出量\n（m³/t）", factor),
                say("井工开采CH₄排放量\n（万m³）", methane),
            ),
            _mines(context, "underground-methane"),
        ),
        _fugitive(
            context,
            5,
            say(
                "露天开采的活动水平和CH₄排放因子数据一览表",
                "Surface mining: activity and CH₄ factors",
            ),
            row(
                say("露天煤矿名称", "Surface mine"),
                output,
                say("露天开采CH₄排放因子\n（m³/t）", factor),
                say("露天开采CH₄排放量\n（万m³）", methane),
            ),
            _mines(context, "surface-methane"),
        ),
        _fugitive(
            context,
            6,
            say(
                "矿后活动的活动水平和CH₄排放因子数据一览表",
                "Post-mining activities: activity and CH₄ factors",
            ),
            row(
                say("矿井瓦斯等级", "Mine gas class"),
                output,
                say("矿后活动CH₄排放因子\n（m³/t）", factor),
                say("矿后活动CH₄排放量\n（万m³）", methane),
            ),
            dict.fromkeys(listed, Pool([])) | classes,
        ),
        _fugitive(
            context,
            7,
            say(
                "井工开采的活动水平和CO₂排放因子数据一览表",
                "Underground mining: activity and CO₂ factors",
            ),
            row(
                mine,
                output,
                say("相对CO₂涌出量\n（m³/t）", "CO₂ factor\n(m³/t)"),
                say("井工开采CO₂排放量\n（t）", "CO₂ released\n(t)"),
            ),
            _mines(context, "underground-co2"),
        ),
    ]


def _recovery(context: DocumentContext) -> Table:
    say, pool = context.say, context.category("methane-recovered")
    header = row(
        say("煤层气（煤矿瓦斯）回收利用量\n（万m³）", "Mine gas recovered\n(10⁴ m³)"),
        say("CH₄的平均体积浓度\n（%）", "Mean CH₄ fraction by volume\n(%)"),
        say("CH₄回收利用量\n（t）", "CH₄ recovered\n(t)"),
    )
    cells = [context.value(pool, "volume"), context.value(pool, "methane"), context.tonnes(pool)]
    name = say("CH₄回收利用量活动水平和排放因子数据一览表", "CH₄ recovered: activity and factors")
    note = say("体积按20℃、1个大气压计。", "The volume is at 20 °C and 1 atmosphere.")
    return context.table(_number(context, 8), name, [header], [cells], (32, 28, 28), [note])


def _energy(context: DocumentContext) -> Table:
    say = context.say
    rows = [
        row(carrier, context.value(bought, name), context.value(sold, name), factor)
        for carrier, name, bought, sold, factor in energy_rows(context, context.all)
    ]
    header = row(
        say("类型", "Kind"),
        say("购入量\n（MWh或GJ）", "Purchased\n(MWh or GJ)"),
        say("输出量\n（MWh或GJ）", "Exported\n(MWh or GJ)"),
        say("二氧化碳排放因子\n（tCO₂/MWh或tCO₂/GJ）", "CO₂ factor\n(tCO₂/MWh or tCO₂/GJ)"),
    )
    title = say(
        "购入和输出的电力和热力活动数据及排放因子数据一览表",
        "Electricity and heat purchased and exported: activity and factors",
    )
    return context.table(_number(context, 9), title, [header], rows, (21, 20, 20, 27))


def filled_tables(context: DocumentContext) -> list[Table]:
    fuels = context.say(
        "化石燃料燃烧的活动水平和排放因子数据一览表", "Fuel combustion: activity and factors"
    )
    flares = by_formula(context.category("flare")) or [Pool([])]
    return [
        _summary(context),
        fuel_table(context, _number(context, 2), fuels, context.all),
        *(_flare(context, pool, len(flares) > 1) for pool in flares),
        *_fugitive_tables(context),
        _recovery(context),
        _energy(context),
    ]
