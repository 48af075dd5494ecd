"""Annex C, filled: tables C.3, C.4 and C.6 by month, with the others and the working sheets."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from accounting.analysis.power.fuels import FuelFigures
from carbonmeter.reports.display import NOT_APPLICABLE, to_fill
from carbonmeter.reports.form_parts.own_documents import FilingDossier, FilledForm, WorkingSheet
from carbonmeter.reports.standards.ets_power import particulars, testing
from carbonmeter.reports.standards.ets_power.production import LiveUnit, auxiliary_table, heat_table
from carbonmeter.reports.standards.ets_power.series import Annex, LiveRow, summed
from carbonmeter.reports.standards.ets_power.weighting import SUBJECTS, LiveFuel
from carbonmeter.reports.table import Cell, Row, Table, row, under
from carbonmeter.reports.vouchers import versions_in_month
from monitoring_plans.messages import Language

Units = dict[str, LiveUnit]

_MONTHS = (*[11] * 12, 13)


def filled_form(dossier: FilingDossier, language: Language) -> FilledForm:
    annex, analysis = Annex(language, dossier), dossier.analysis
    units = {name: LiveUnit(own) for name, own in (analysis.generating_units or {}).items()}
    whole = LiveRow.of(analysis.total.tco2e, summed([unit.tco2 for unit in units.values()]))
    tests = testing.header(annex), list(testing.rows(annex)), testing.WIDTHS
    tables = [
        particulars.entity_table(annex),
        particulars.units_table(annex),
        _combustion(annex, units),
        _production(annex, units, whole),
        Table(annex.number_of("C.5"), testing.NAME.of(language), *tests),
        _auxiliary(annex, units),
    ]
    return FilledForm(tables, list(_sheets(annex, units)), whole[None])


def _sheets(annex: Annex, units: Units) -> Iterator[WorkingSheet]:
    subjects = [
        (annex.subject(name, source, fuel.stated, " "), fuel)
        for name, unit in units.items()
        for source, fuel in unit.fuels.items()
    ]
    weighted = filter(None, (fuel.tables(annex, subject) for subject, fuel in subjects))
    for number, tables in enumerate(weighted, 1):
        for key, table in tables.items():
            name = annex.say(f"加权{number}-{SUBJECTS[key].zh}", f"{number} {SUBJECTS[key].en}")
            yield WorkingSheet(name, [table])
    for name, own in (
        (annex.say("供热量", "Heat"), heat_table(annex, units)),
        (annex.say("辅助参数", "Auxiliary"), auxiliary_table(annex, units)),
    ):
        if own:
            yield WorkingSheet(name, [own])


def _header(annex: Annex, columns: int) -> list[Row]:
    say = annex.say
    heads = (say("机组", "Unit"), Cell(say("参数", "Parameter"), columns), say("单位", "In"))
    return [row(*heads, *annex.month_heads, annex.whole_head)]


def _each_month(annex: Annex, text: str) -> list[str]:
    return [text * (month in annex.begun) for month in annex.months]


def _of_fuel(annex: Annex, fuel: LiveFuel) -> list[Row]:
    say, stated, cells = annex.say, fuel.stated, annex.cells
    untested, per = fuel.defaulted("carbon_content"), stated.unit
    # For oil and gas, annex A's values are the usual way and no penalty.
    is_coal = stated.state == "solid"
    shaded = untested * is_coal
    by_heat = {
        month
        for month in untested
        if stated.origins["carbon_content"][month] != "awaited"
        or any("ncv" in lot.parts for lot in stated.lots["carbon_content"] if lot.month == month)
    }
    per_heat = [
        own
        if month in by_heat or (month is None and by_heat) or not own.text
        else Cell(NOT_APPLICABLE)
        for month, own in zip((*annex.months, None), cells(fuel.carbon_per_heat, 5), strict=True)
    ]
    lines: Sequence[tuple[str, str, str, list[Cell]]] = (
        ("A", say("燃料消耗量", "Fuel consumed"), per, cells(fuel.consumption, 2)),
        (
            "B",
            say("收到基元素碳含量", "Carbon, as received"),
            f"tC/{per}",
            cells(fuel.carbon, 4, shaded),
        ),
        (
            "C",
            say("燃料低位发热量", "Heating value"),
            f"GJ/{per}",
            cells(fuel.ncv, 3, fuel.defaulted("ncv") * is_coal),
        ),
        ("D", say("单位热值含碳量", "Carbon per heat"), "tC/GJ", per_heat),
        ("E", say("碳氧化率", "Oxidation"), "%", cells(fuel.oxidation, _decimals(fuel.oxidation))),
        ("F/G", say("化石燃料燃烧排放量", "Emissions"), "tCO2", cells(fuel.tco2, 2, shaded, True)),
    )
    return [row(code, label, annex.unit(unit), *own) for code, label, unit, own in lines]


def _decimals(oxidation: LiveRow) -> int:
    """The form prescribes none: a whole percentage is shown as one."""
    values = filter(None, oxidation.stated.months.values())
    return 0 if all(round(value, 6).is_integer() for value in values) else 2


def _of_biomass(annex: Annex, unit: LiveUnit, name: str) -> list[Row]:
    say = annex.say
    efficiency, made, fossil, share = unit.biomass()
    return [
        row("H", say("掺烧生物质品种名称", "Biomass"), "/", *_each_month(annex, name), name),
        row("I", say("锅炉效率", "Boiler efficiency"), "%", *annex.cells(efficiency, 1)),
        row("J", say("锅炉产热量", "Boiler heat"), "GJ", *annex.cells(made, 2)),
        row("K", say("化石燃料热量", "Fossil heat"), "GJ", *annex.cells(fossil, 2)),
        row("L", say("生物质热量占比", "Share of biomass"), "%", *annex.cells(share, 1)),
    ]


def _combustion(annex: Annex, units: Units) -> Table:
    say, rows = annex.say, list[Row]()
    formulas = "F=A×B×E×44/12{0}G=A×C×D×E×44/12"
    for name, unit in units.items():
        for source, fuel in unit.fuels.items():
            rows += under(annex.subject(name, source, fuel.stated), _of_fuel(annex, fuel))
        if biomass := unit.stated.biomass:
            label = say(f"{name}\n掺烧生物质", f"{name}\nco-firing")
            rows += under(label, _of_biomass(annex, unit, biomass.name))
            formulas = "F=A×B×E×44/12{0}G=A×C×D×E×44/12{0}K=∑A×C{0}L=(J/I−K)/(J/I)"
    note = formulas.format(say("；", "; ")) + say(
        "。D行有数的月份，未实测元素碳的燃料按G计算，B行已含其折算值，详见附表C.5。",
        ". In a month with a figure in row D, fuel with no carbon test goes by G, and row B "
        "includes it: see table C.5.",
    )
    name = say("化石燃料燃烧排放表", "Fuel combustion")
    return annex.numbered("C.3", name, _header(annex, 2), rows, (9, 4.5, 14, 8, *_MONTHS), [note])


def _production(annex: Annex, units: Units, whole: LiveRow) -> Table:
    say, cells, rows = annex.say, annex.cells, list[Row]()
    tco2 = annex.unit("tCO2")
    for name, unit in units.items():
        own = [
            row("M", say("发电量", "Generation"), "MW·h", *cells(unit.generation, 3)),
            row("N", say("供热量", "Heat supplied"), "GJ", *cells(unit.heat, 2)),
            row("O", say("运行小时数", "Running hours"), "h", *cells(unit.hours, 2)),
            row("P", say("负荷（出力）系数", "Load factor"), "%", *cells(unit.load, 2)),
            row("Q", say("机组二氧化碳排放量", "The unit's CO₂"), tco2, *cells(unit.tco2, 0)),
        ]
        rows += under(name, own)
    label = Cell(say("全部机组二氧化碳排放总量", "CO₂ of all units"), 3, strong=True)
    rows.append(row(label, tco2, *cells(whole, 0, strong=True)))
    name = say("生产数据及排放量汇总表", "Production and emissions")
    return annex.numbered("C.4", name, _header(annex, 2), rows, (9, 4.5, 14, 8, *_MONTHS))


def _auxiliary(annex: Annex, units: Units) -> Table:
    say, rows, notes = annex.say, list[Row](), []
    for name, unit in units.items():
        stated = unit.stated.auxiliary
        fuel, tco2 = annex.unit(stated.fuel_unit), annex.unit("tCO2")
        lines = (
            (say("供热比", "Heat ratio"), "%", unit.ratio, 2),
            (say("发电煤（气）耗", "Fuel for power"), f"{fuel}/MW·h", unit.fuel_per_mwh, 4),
            (say("供热煤（气）耗", "Fuel for heat"), f"{fuel}/GJ", unit.fuel_per_gj, 5),
            (say("发电碳排放强度", "CO₂ for power"), f"{tco2}/MW·h", unit.tco2_per_mwh, 4),
            (say("供热碳排放强度", "CO₂ for heat"), f"{tco2}/GJ", unit.tco2_per_gj, 4),
            (say("上网电量", "Power sent out"), "MW·h", LiveRow.of(stated.exported_mwh), 3),
            (say("购入使用电量", "Power purchased"), "MW·h", LiveRow.of(stated.purchased_mwh), 3),
        )
        rows += under(name, [row(a, b, *annex.cells(own, n)) for a, b, own, n in lines])
        if formula := stated.heat_ratio_formula:
            notes.append(
                say(
                    f"{name}的供热比按公式（{formula}）。",
                    f"{name}: the heat ratio is by {formula}.",
                )
            )
    for name, unit in units.items():
        if coals := [own for own in unit.stated.fuels.values() if own.state == "solid"]:
            label = say(f"{name}\n用煤", f"{name}\ncoal")
            rows += under(label, [*_coals(annex, unit, coals), _origin(annex, name)])
    title, told = (
        say("辅助参数报告项", "Auxiliary figures"),
        [say("", " ").join(notes)] * bool(notes),
    )
    return annex.numbered("C.6", title, _header(annex, 1), rows, (9, 15, 11.5, *_MONTHS), told)


def _coals(annex: Annex, unit: LiveUnit, coals: list[FuelFigures]) -> Iterator[Row]:
    """Each kind by itself if all have their deliveries, and else together."""
    say, language = annex.say, annex.language
    kinds = [(own.name.of(language), own.received) for own in coals if own.received]
    whole = unit.stated.auxiliary.coal_bought_t
    if whole.months or len(kinds) < len(coals):
        kinds = [
            (say("、", ", ").join(dict.fromkeys(own.name.of(language) for own in coals)), whole)
        ]
    blank = [Cell(to_fill("coal_bought", "煤炭购入量", language), len(_MONTHS))]
    for kind, bought in kinds:
        yield row(say("煤种", "Kind of coal"), "/", *_each_month(annex, kind), kind)
        cells = annex.cells(LiveRow.of(bought), 2) if bought.months else blank
        yield row(say("煤炭购入量", "Coal bought"), "t", *cells)


def _origin(annex: Annex, unit: str) -> Row:
    say, language = annex.say, annex.language

    def told(key: str, month: str) -> str:
        """By the plan of that month, or else by the latest."""
        for plan in (versions_in_month(annex.dossier.sites, month)[-1].plan, annex.plan):
            texts = (getattr(own, key) for own in plan.reported_units.get(unit, {}).values())
            if found := say("；", "; ").join(dict.fromkeys(filter(None, texts))):
                return found
        return to_fill(key, "煤炭来源", language)

    origins: list[Cell] = []
    for month in annex.months:
        text = told("coal_origin", month) if month in annex.begun else ""
        if origins and origins[-1].text == text:
            origins[-1] = replace(origins[-1], columns=origins[-1].columns + 1)
        else:
            origins.append(Cell(text))
    label = say("煤炭来源（产地、煤矿名称）", "Origin (region, mine)")
    return row(label, "/", *origins, NOT_APPLICABLE)
