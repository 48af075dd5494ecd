"""Writes the reference half of each page in docs/standards, from the declarations."""

from accounting import tables
from accounting.formulas.inputs import describe_limits
from accounting.formulas.keys import Choice, Input, OneOf
from accounting.standards import STANDARDS
from tests.support.needs import ROOT

MARKER = "<!-- From here on, written by: python -m tests.support.reference_tables -->\n"
FUELS = {
    "state": "State",
    "unit": "Unit",
    "ncv_gj_per_unit": "`ncv`, GJ/unit",
    "tc_per_gj": "`carbon_per_heat`, tC/GJ",
    "oxidation_percent": "`oxidation`, %",
}
OWN_TABLES = {
    "other-industry": [
        ("Carbonates", "carbonates", {"aliases": "Also", "tco2_per_t": "tCO2/t"}),
        (
            "Wastewater systems",
            "wastewater-systems",
            {"mcf": "MCF", "lowest": "Lowest", "highest": "Highest"},
        ),
    ],
    "coal-production": [("Gas classes", "mine-gas-classes", {"m3_per_t": "m3/t after mining"})],
    "industrial-park": [
        ("Materials", "carbon-contents", {"value": "Value", "unit": "Unit"}),
        ("Warming potentials", "warming-potentials", {"gwp": "GWP"}),
    ],
}


def page_path(standard):
    return ROOT / "docs" / "standards" / f"{standard}.md"


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(cells)} |\n" for cells in lines)


def key_row(key):
    if not isinstance(key, Input):
        words = f" One of `{'`, `'.join(key.words)}`." if getattr(key, "words", None) else ""
        default = key.default if isinstance(key, Choice) else ""
        return [f"`{key.name}`", f"{key.title.en}. {key.help.en}{words}", "", default, ""]
    default = str(key.default_from or "") if key.default is None else f"{key.default:g}"
    limits = "" if key.limits == (0, float("inf")) else str(describe_limits(key.limits, "1"))
    return [f"`{key.name}`", f"{key.title.en}. {key.help.en}", key.unit, default, limits]


def alternatives(fields, depth=0):
    """A nested list of the ways in which inputs can be given."""
    for one_of in (each for each in fields if isinstance(each, OneOf)):
        yield f"{'  ' * depth}- {one_of.title.en}, in one of these ways:\n"
        for way in one_of.alternatives:
            keys = ", ".join(f"`{key.name}`" for key in way.fields if not isinstance(key, OneOf))
            yield f"{'  ' * depth}  - {way.title.en} ({keys})\n"
            yield from alternatives(way.fields, depth + 2)


def method_section(use):
    method = use.method
    gas = "the gas" if method.name == "activity-factor" else method.gas
    effect = "Deducted" if method.sign < 0 else "Added"
    header = ["Key", "Meaning", "Unit", "Default", "Possible values"]
    formula = method.explanation.en.format(formula=method.formula)
    ways = "".join(alternatives(method.fields))
    return (
        f"### `{method.name}`\n\nClause {use.clause}. {effect} under `{use.category}`.\n\n"
        f"Tonnes of {gas} = {formula}\n\n{table(header, map(key_row, method.keys))}"
        + (ways and f"\n{ways}")
    )


def table_section(title, name, columns):
    rows = tables.rows(name)
    cells = ([f"`{row['id']}`", row["name"], *(row[key] for key in columns)] for row in rows)
    clause = "; ".join(dict.fromkeys(row["clause"].split(" ", 1)[1] for row in rows))
    return f"## {title} ({clause})\n\n{table(['Id', 'Name', *columns.values()], cells)}"


def page(standard):
    written = page_path(standard).read_text(encoding="utf-8").partition(MARKER)[0]
    listed = [("Fuels", STANDARDS[standard].fuel_table, FUELS), *OWN_TABLES.get(standard, [])]
    sections = [
        written + MARKER,
        "## Methods\n\nAn input takes any unit of the same kind as the one shown.\n",
        *map(method_section, STANDARDS[standard].uses.values()),
        *(table_section(*entry) for entry in listed),
    ]
    return "\n".join(sections)


if __name__ == "__main__":
    for name in STANDARDS:
        page_path(name).write_text(page(name), encoding="utf-8")
