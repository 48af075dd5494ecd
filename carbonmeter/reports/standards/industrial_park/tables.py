"""The park guide's annex C: tables C.1 to C.9 of a park with no members."""

from collections.abc import Iterator
from dataclasses import replace

from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.form_parts.common import (
    by_source,
    factor_of,
    name_of,
    other_sources,
)
from carbonmeter.reports.form_parts.fuels import fuel_rows
from carbonmeter.reports.pool import Pool
from carbonmeter.reports.standards.industrial_park.layout import (
    ENERGY,
    FUELS,
    ParkRows,
    laid_out,
    summary_rows,
)
from carbonmeter.reports.table import Row, Table, row
from carbonmeter.reports.workings import Working
from carbonmeter.vocabulary import input_name, method_name


def _materials(context: DocumentContext, amounts: bool) -> Iterator[Row]:
    """The amounts, or the factors, of each process and material over the whole park."""

    def process(working: Working) -> tuple[str, str, tuple[str, ...]]:
        method, material = working.source.method.name, context.detail(working, "material")
        if method in ("carbon-input", "carbon-output"):
            material = material or context.source_name(working)
        return method, material, tuple(line.unit for line in working.lines.values() if line.name)

    groups = context.category("processes").by(process)
    for key in sorted(groups, key=lambda key: key[0] == "carbon-output"):
        (method, material, _), pool = key, groups[key]
        for line in pool.workings[0].lines.values():
            if line.name and "." not in line.name and line.term.accumulates == amounts:
                what = material or input_name(line.name, context.language, method)
                label = method_name(method, context.language) + context.say("：", ": ") + what
                yield row(label, context.unit(line.unit), context.value(pool, line.name))


def _energy_factors(context: DocumentContext) -> Iterator[Row]:
    for kind, unit, name in (
        ("electricity", "tCO2/MWh", context.say("电网排放因子", "Grid factor")),
        ("heat", "tCO2/GJ", context.say("供热排放因子", "Heat factor")),
    ):
        both = context.all.using(f"{kind}-purchased", f"{kind}-exported")
        groups: dict[str, Pool] = {"": both}
        if len(both.by(factor_of)) > 1:
            groups = both.by(lambda w: w.source.method.title.of(context.language))
        for use, pool in groups.items():
            yield row(
                context.bracketed(name, use), context.unit(unit), context.value(pool, "factor")
            )


def _fuel_factors(context: DocumentContext, name: str, unit: str, pool: Pool) -> Row:
    oxidation = context.value(pool, "oxidation")
    if pool and not pool.lines("ncv"):
        carbon = context.value(pool, "carbon_content")
        text = f"{context.say('含碳量', 'Carbon content')} {carbon.text} tC/{unit}"
        return row(name, replace(carbon, text=text, columns=2), oxidation)
    return row(name, context.value(pool, "ncv"), context.value(pool, "carbon_per_heat"), oxidation)


def filled_tables(context: DocumentContext) -> list[Table]:
    fuels = list(fuel_rows(context, context.all, FUELS))
    wastes = by_source(context.category("waste"))
    rows = ParkRows(
        summary=summary_rows(
            context,
            lambda categories, sign: context.tco2e(context.category(*categories), sign),
            [(name, context.tco2e(pool)) for name, pool in other_sources(context)],
            context.tco2e(context.all),
        ),
        fuels=[row(name, unit, context.value(pool, "consumption")) for name, unit, pool in fuels],
        processes=list(_materials(context, amounts=True)),
        wastes=[row(name_of(context, pool), "t", context.value(pool, "amount")) for pool in wastes],
        energy=[
            row(label.of(context.language), unit, context.value(context.all.using(method), key))
            for method, key, unit, label in ENERGY
        ],
        fuel_factors=[_fuel_factors(context, *fuel) for fuel in fuels],
        process_factors=list(_materials(context, amounts=False)),
        waste_factors=[
            row(
                name_of(context, pool),
                context.number(pool.value("factor") * 12 / 44, "tC/t", pool),
                context.value(pool, "factor"),
            )
            for pool in wastes
        ],
        energy_factors=list(_energy_factors(context)),
    )
    return laid_out(context, rows)
