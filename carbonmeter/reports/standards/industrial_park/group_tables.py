"""Tables C.1 to C.9 of a park with members: the whole park, as seen from its boundary."""

from collections.abc import Iterator
from dataclasses import replace
from math import isclose

from accounting import tables
from accounting.standards import OTHER_SOURCES
from accounting.tables.fuels import find_fuel
from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.form_parts.fuels import fuel_rows
from carbonmeter.reports.group.lines import GroupLine, Lines
from carbonmeter.reports.group.tables import boundary_note, input_of, line_name, shown, tonnes
from carbonmeter.reports.pool import Pool
from carbonmeter.reports.standards.industrial_park.layout import (
    ENERGY,
    FUELS,
    ParkRows,
    laid_out,
    summary_rows,
)
from carbonmeter.reports.table import Cell, Row, Table, row
from carbonmeter.vocabulary import input_name
from carbonmeter.vocabulary.language import formula_text

_BY_HEAT = ("ncv", "carbon_per_heat")


def group_tables(context: DocumentContext) -> list[Table]:
    lines = context.dossier.lines.across_the_boundary
    fuels, wastes = list(_fuels(context, lines)), lines.of_category("waste")
    others = [
        (
            context.bracketed(line_name(context, line), formula_text(line.entered.source.gas)),
            tonnes(context, Lines([line])),
        )
        for line in lines.of_category(OTHER_SOURCES)
    ]
    rows = ParkRows(
        summary=summary_rows(
            context,
            lambda categories, sign: tonnes(context, lines.of_category(*categories), sign),
            others,
            tonnes(context, lines),
        ),
        fuels=[row(name, unit, _activity(context, own)) for name, unit, own in fuels],
        processes=list(_inputs(context, lines.of_category("processes"), amounts=True)),
        wastes=[row(line_name(context, w), "t", _activity(context, Lines([w]))) for w in wastes],
        energy=[
            row(label.of(context.language), unit, _activity(context, lines.of_category(category)))
            for category, _, unit, label in ENERGY
        ],
        fuel_factors=[_fuel_factors(context, *fuel) for fuel in fuels],
        process_factors=list(_inputs(context, lines.of_category("processes"), amounts=False)),
        waste_factors=[_waste_factors(context, line) for line in wastes],
        energy_factors=list(_energy_factors(context, lines)),
    )
    return laid_out(context, rows, boundary_note(context))


def _activity(context: DocumentContext, lines: Lines) -> Cell:
    return shown(context, lines.activity, _activity_unit(lines.lines[0]) if lines else "", lines)


def _activity_unit(line: GroupLine) -> str:
    source = line.entered.source
    return source.inputs[source.main_input].unit if source.main_input in source.inputs else "t"


def _fuels(context: DocumentContext, lines: Lines) -> Iterator[tuple[str, str, Lines]]:
    """A fuel takes several rows if its sources differ in their unit or in what they measure."""
    burning = lines.where(lambda line: line.entered.method.fuel)
    burned = burning.by(lambda line: line.entered.source.details["fuel"])
    listed = dict(zip(FUELS, fuel_rows(context, Pool([]), FUELS), strict=True))
    for fuel in dict.fromkeys([*FUELS, *burned]):
        if fuel not in burned:
            yield *listed[fuel][:2], Lines([])
            continue
        known = find_fuel(burned[fuel].lines[0].entered.standard.fuel_table, fuel)
        name = tables.title(known).of(context.language) if known else fuel
        routes = burned[fuel].by(lambda line: (_activity_unit(line), _is_by_heat(line)))
        for (unit, _), own in routes.items():
            yield listed[fuel][0] if fuel in listed else name, context.unit(unit), own


def _is_by_heat(line: GroupLine) -> bool:
    """Whether its carbon follows from its calorific value, and was not measured beside it."""
    if not line.inputs.keys() >= {*_BY_HEAT}:
        return False
    ncv, per_heat = (line.inputs[name].or_zero for name in _BY_HEAT)
    carbon = line.inputs.get("carbon_content")
    return not (carbon and carbon.known) or isclose(carbon.value, ncv * per_heat, rel_tol=1e-6)


def _fuel_factors(context: DocumentContext, name: str, unit: str, lines: Lines) -> Row:
    def factor(key: str, *weights: str) -> Cell:
        own = lines.lines[0].entered.source.inputs[key].unit if lines else ""
        return shown(context, lines.mean(key, "consumption", *weights), own, lines)

    if lines and not _is_by_heat(lines.lines[0]):
        carbon = factor("carbon_content")
        text = f"{context.say('含碳量', 'Carbon content')} {carbon.text} tC/{unit}"
        carbon = replace(carbon, text=text, columns=2)
        return row(name, carbon, factor("oxidation", "carbon_content"))
    return row(
        name, factor("ncv"), factor("carbon_per_heat", "ncv"), factor("oxidation", *_BY_HEAT)
    )


def _inputs(context: DocumentContext, lines: Lines, amounts: bool) -> Iterator[Row]:
    """Source by source, since each member's process has factors of its own."""
    for line in sorted(lines, key=lambda own: own.entered.method.sign < 0):
        source = line.entered.source
        for name, given in line.entered.source.inputs.items():
            if given.summed == amounts:
                what = input_name(name, context.language, source.method)
                what += context.say("，扣减", ", deducted") * (line.entered.method.sign < 0)
                label = context.bracketed(line_name(context, line), what)
                yield row(label, context.unit(given.unit), input_of(context, line, name))


def _waste_factors(context: DocumentContext, line: GroupLine) -> Row:
    carbon = shown(context, line.inputs["factor"] * 12 / 44, "tC/t", Lines([line]))
    return row(line_name(context, line), carbon, input_of(context, line, "factor"))


def _energy_factors(context: DocumentContext, lines: Lines) -> Iterator[Row]:
    """Each is the tonnes over the amount of table C.5, so that the two multiply out."""
    for category, _, unit, label in ENERGY:
        own, factor_unit = lines.of_category(category), f"tCO2/{unit}"
        sign = -1 if category.endswith("exported") else 1
        name = context.say("电网排放因子", "Grid factor")
        if unit == "GJ":
            name = context.say("供热排放因子", "Heat factor")
        used = own if own.activity.or_zero or not own.activity.known else Lines([])
        yield row(
            context.bracketed(name, label.of(context.language)),
            context.unit(factor_unit),
            shown(context, sign * own.tco2e / own.activity, factor_unit, used),
        )
