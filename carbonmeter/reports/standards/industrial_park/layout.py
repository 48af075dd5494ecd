"""The layout of the park guide's tables C.1 to C.9."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from accounting.standards import OTHER_SOURCES
from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.form_parts.common import deductions_note, or_dashes
from carbonmeter.reports.table import Cell, Row, Table, row, under
from monitoring_plans.messages import Words

FUELS = (
    *("anthracite", "bituminous-coal", "lignite", "cleaned-coal", "other-washed-coal"),
    *("briquette", "coke", "crude-oil", "fuel-oil", "gasoline", "diesel", "kerosene", "lng"),
    *("lpg", "petroleum-coke", "tar", "crude-benzene", "refinery-gas", "natural-gas"),
    *("coke-oven-gas", "blast-furnace-gas", "converter-gas", "carbide-furnace-gas", "other-gas"),
)
ENERGY = (
    ("electricity-purchased", "energy", "MWh", Words("购入的电力", "Electricity purchased")),
    ("heat-purchased", "heat", "GJ", Words("购入的热力", "Heat purchased")),
    ("electricity-exported", "energy", "MWh", Words("输出的电力", "Electricity exported")),
    ("heat-exported", "heat", "GJ", Words("输出的热力", "Heat exported")),
)
_COMBUSTION = Words("化石燃料燃烧排放", "Fuel combustion")
_PROCESSES = Words("工业生产过程排放", "Industrial processes")
_WASTE = Words("废弃物处理处置", "Waste treatment")
_POWER_AND_HEAT = Words("购入和输出电力、热力对应的排放", "Electricity and heat")
_FUEL = Words("化石燃料品种", "Fuel")
_MATERIAL = Words("含碳原料、材料、辅料、调出物", "Materials in and out")
_TREATMENT = Words("废弃物处置处理", "Treatment")
_CARRIER = Words("购入和输出的电力、热力", "Electricity and heat")
_UNIT = Words("计量单位", "Unit")
_DATA = Words("数据", "Value")


@dataclass(frozen=True)
class ParkRows:
    """The rows of each table, in the tables' order."""

    summary: list[Row]
    fuels: list[Row]
    processes: list[Row]
    wastes: list[Row]
    energy: list[Row]
    fuel_factors: list[Row]
    process_factors: list[Row]
    waste_factors: list[Row]
    energy_factors: list[Row]


def _table(
    context: DocumentContext,
    number: int,
    name: Words,
    kind: Words,
    columns: list[Words],
    rows: list[Row],
    note: Words | None = None,
) -> Table:
    language = context.language
    return context.table(
        context.say(f"表C.{number}", f"Table C.{number}"),
        name.of(language),
        [row(context.say("排放类型", "Kind"), *(column.of(language) for column in columns))],
        under(kind.of(language), or_dashes(rows, len(columns))),
        (20, 36, *[17] * (len(columns) - 1)),
        [note.of(language)] if note else [],
    )


def summary_rows(
    context: DocumentContext,
    tonnes: Callable[[Sequence[str], int], Cell],
    others: Sequence[tuple[str, Cell]],
    total: Cell,
) -> list[Row]:
    """`tonnes` gives some categories with a sign. `others` are the sources outside the form."""
    say = context.say

    def line(label: str, *categories: str, sign: int = 1) -> Row:
        return row(context.bracketed(label, "tCO₂"), tonnes(categories, sign))

    listed = [name for name in context.standard.categories if name != OTHER_SOURCES]
    whole = say("工业园区二氧化碳排放总量（tCO₂）", "Total CO₂ emissions of the park (tCO₂)")
    rows = [
        row(whole, replace(tonnes(listed, 1), strong=True)),
        line(say("化石燃料燃烧排放量", "Fuel combustion"), "fuel-combustion"),
        line(say("工业生产过程排放量", "Industrial processes"), "processes"),
        line(say("废弃物处置处理排放量", "Waste treatment"), "waste"),
        line(
            say("购入电力、热力对应的排放", "Electricity and heat purchased"),
            "electricity-purchased",
            "heat-purchased",
        ),
        line(
            say("输出电力、热力对应的排放", "Electricity and heat exported"),
            "electricity-exported",
            "heat-exported",
            sign=-1,
        ),
    ]
    if others:
        label = say("本表未列的排放源：{}（tCO₂e）", "Outside the form: {} (tCO₂e)")
        rows += [row(label.format(name), figure) for name, figure in others]
        whole = say("含上述排放源的温室气体排放总量（tCO₂e）", "Total with these sources (tCO₂e)")
        rows.append(row(whole, replace(total, strong=True)))
    return rows


def laid_out(context: DocumentContext, rows: ParkRows, note: str = "") -> list[Table]:
    say, year = context.say, context.dossier.year
    name = say(f"报告主体{year}年二氧化碳排放量报告", f"CO₂ emissions in {year}")
    notes = [deductions_note(context), *filter(None, [note])]
    return [
        context.table(say("表C.1", "Table C.1"), name, [], rows.summary, (60, 28), notes),
        _table(
            context,
            2,
            Words("化石燃料燃烧排放活动水平数据", "Fuel combustion: activity"),
            _COMBUSTION,
            [_FUEL, _UNIT, Words("净消耗量", "Net consumption")],
            rows.fuels,
        ),
        _table(
            context,
            3,
            Words("工业生产过程排放活动水平数据", "Industrial processes: activity"),
            _PROCESSES,
            [_MATERIAL, _UNIT, _DATA],
            rows.processes,
        ),
        _table(
            context,
            4,
            Words("废弃物处理处置排放活动水平数据", "Waste treatment: activity"),
            _WASTE,
            [_TREATMENT, _UNIT, _DATA],
            rows.wastes,
        ),
        _table(
            context,
            5,
            Words("购入和输出电力、热力排放活动水平数据", "Electricity and heat: activity"),
            _POWER_AND_HEAT,
            [_CARRIER, _UNIT, _DATA],
            rows.energy,
        ),
        _table(
            context,
            6,
            Words("化石燃料燃烧计算参考系数表", "Fuel combustion: factors"),
            _COMBUSTION,
            [
                _FUEL,
                Words("低位发热值\nGJ/t或GJ/万Nm³", "Net calorific value\nGJ/t or GJ/10⁴ Nm³"),
                Words("单位热值含碳量\ntC/GJ", "Carbon per heat\ntC/GJ"),
                Words("碳氧化率\n%", "Oxidation\n%"),
            ],
            rows.fuel_factors,
        ),
        _table(
            context,
            7,
            Words("工业生产过程计算参考系数表", "Industrial processes: factors"),
            _PROCESSES,
            [_MATERIAL, _UNIT, Words("含碳量或排放因子", "Carbon content or factor")],
            rows.process_factors,
            Words(
                "附录B的排放因子以tCO₂/t计，不再乘以44/12。",
                "A factor in tCO₂/t is not multiplied by 44/12.",
            ),
        ),
        _table(
            context,
            8,
            Words("废弃物处理处置计算参考系数表", "Waste treatment: factors"),
            _WASTE,
            [
                _TREATMENT,
                Words("含碳量\ntC/t", "Carbon content\ntC/t"),
                Words("排放因子\ntCO₂/t", "Factor\ntCO₂/t"),
            ],
            rows.waste_factors,
        ),
        _table(
            context,
            9,
            Words("购入和输出的电力、热力排放因子数据表", "Electricity and heat: factors"),
            _POWER_AND_HEAT,
            [_CARRIER, _UNIT, _DATA],
            rows.energy_factors,
        ),
    ]
