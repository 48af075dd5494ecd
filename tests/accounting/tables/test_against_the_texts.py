"""Every cell of every table, against the standard's text. Only the listed misprints differ."""

import csv
import re
import unicodedata
from pathlib import Path

import pytest

from accounting import tables
from accounting.standards import STANDARDS
from accounting.tables.fuels import find_fuel
from tests.support.needs import shared_path

NUMBER = r"\d+(?:\.\d+)?"
FUEL_TITLES = {
    "other-industry": ("表 2.1 常见化石燃料", "表 2.2"),
    "coal-production": ("表B.1 常见化石燃料", "表B.2"),
    "industrial-park": ("表 A.1 常见化石燃料", "表 A.2 常见"),
    "soil-remediation": ("常见化石燃料特性参数推荐值", "附表 2"),
}
STEAM_TITLES = {
    "other-industry": ("表 2.4 饱和蒸汽", "表 2.5 过热蒸汽", None),
    "coal-production": ("表B.2 饱和蒸汽", "表B.3 过热蒸汽", "附录 C"),
    "soil-remediation": ("饱和蒸汽热焓表", "过热蒸汽热焓表", None),
}


def printed(standard, start, end):
    """The filled cells of each line between two titles, without footnote marks."""
    text = shared_path(f"standards/{standard}.txt").read_text(encoding="utf-8")
    text = text[text.index(start) :]
    text = re.sub(r"<sup>[a-d]</sup>| ?\^[a-d]", "", text[: text.index(end)] if end else text)
    lines = (re.split(r"[|\t]", unicodedata.normalize("NFKC", line)) for line in text.splitlines())
    return [[cell.strip() for cell in cells if cell.strip()] for cells in lines]


def is_number(cell):
    return bool(re.fullmatch(NUMBER, cell))


@pytest.mark.parametrize("standard", FUEL_TITLES)
def test_fuels(standard):
    found = {}
    for cells in printed(standard, *FUEL_TITLES[standard]):
        if cells and cells[-1].endswith("%"):
            name = next(cell for cell in cells if not re.fullmatch(r"[固液气]体 ?燃料", cell))
            figures = [c for c in cells if re.match(NUMBER, c) and "Nm" not in c]
            ncv, per_heat, oxidation = (float(re.match(NUMBER, c)[0]) for c in figures)
            unit = "万Nm3" if "Nm" in "".join(cells) else "t"
            found[name] = (unit, ncv, pytest.approx(per_heat / 1000, rel=1e-12), oxidation)
    columns = ("ncv_gj_per_unit", "tc_per_gj", "oxidation_percent")
    assert len(found) >= 24
    assert found == {
        row["name"]: (row["unit"], *(float(row[column]) for column in columns))
        for row in tables.rows(f"fuels-{standard}")
    }


@pytest.mark.parametrize("standard", FUEL_TITLES)
def test_the_states_of_fuels(standard):
    state, found = None, {}
    for cells in printed(standard, *FUEL_TITLES[standard]):
        if cells and cells[-1].endswith("%"):
            if re.fullmatch(r"[固液气]体 ?燃料", cells[0]):
                state = {"固": "solid", "液": "liquid", "气": "gas"}[cells.pop(0)[0]]
            found[cells[0]] = state
    assert found == {row["name"]: row["state"] for row in tables.rows(f"fuels-{standard}")}


def test_carbonates():
    lines = printed("other-industry", "表 2.2 常见碳酸盐", "表 2.3 各")
    found = {c[0].replace(" ", ""): float(c[1]) for c in lines if c[1:] and is_number(c[1])}
    assert found == {row["id"]: float(row["tco2_per_t"]) for row in tables.rows("carbonates")}


def test_methane_correction_factors():
    lines = printed("other-industry", "表 2.3 各", "表 2.4 饱和")
    found = [
        (c[0], *map(float, (c[1], *c[2].split("-")))) for c in lines if c[1:] and is_number(c[1])
    ]
    assert found == [
        (row["name"].split("（")[0], *(float(row[key]) for key in ("mcf", "lowest", "highest")))
        for row in tables.rows("wastewater-systems")
    ]


def test_carbon_contents():
    lines = printed("industrial-park", "表 A.2 常见", "表 A.3")
    found = {c[0]: float(c[1]) for c in lines if c[1:] and is_number(c[1])}
    found["氰化氢"] = found.pop("氯化氢")
    rows = tables.rows("carbon-contents")
    assert found == {row["name"]: float(row["value"]) for row in rows}
    assert [row["name"] for row in rows if row["unit"] != "tC/t"] == ["石灰石", "白云石", "电极"]


def test_warming_potentials():
    lines = printed("industrial-park", "表 A.3", "附录 B")
    found = {
        c[-2].replace(" ", ""): float(c[-1].rstrip("*"))
        for c in lines
        if c[1:] and is_number(c[-1].rstrip("*"))
    }
    assert found == {row["id"]: float(row["gwp"]) for row in tables.rows("warming-potentials")}


def test_process_factors():
    text = " ".join(c[-1] for c in printed("industrial-park", "生产过程类型", "附录 C") if c)
    found = {name: float(value) for name, value in re.findall(rf"(\w+): ({NUMBER})", text)}
    assert found == {row["name"]: float(row["value"]) for row in tables.rows("process-factors")}


def test_mine_gas_classes():
    lines = printed("coal-production", "突出矿井和高瓦斯矿井的矿后", "5.2.5")
    gassy, low = re.findall(NUMBER + r"(?=\\text\{m)", lines[0][0])
    assert [row["m3_per_t"] for row in tables.rows("mine-gas-classes")] == [gassy, gassy, low]


@pytest.mark.parametrize("standard", STEAM_TITLES)
def test_saturated_steam(standard):
    lines = printed(standard, *STEAM_TITLES[standard][:2])
    lines = [tuple(map(float, cells)) for cells in lines if cells and is_number(cells[0])]
    found = [line[:3] for line in lines] + [line[3:] for line in lines]
    rows = tables.rows("steam-saturated")
    ours = [tuple(float(row[key]) for key in ("mpa", "celsius", "kj_per_kg")) for row in rows]
    differences = [(a, b) for a, b in zip(found, ours, strict=True) if a != b]
    misprints = [
        ((1.4, 204.3, 2793.8), (1.7, 204.3, 2793.8)),
        ((1.5, 207.1, 2795.1), (1.8, 207.1, 2795.1)),
    ]
    assert differences == ([] if standard == "soil-remediation" else misprints)


@pytest.mark.parametrize("standard", STEAM_TITLES)
def test_superheated_steam(standard):
    lines = printed(standard, *STEAM_TITLES[standard][1:])
    heads = next(
        [c.split()[0] for c in cells if "MPa" in c] for cells in lines if "0.1 MPa" in cells
    )
    found = {
        (cells[0].removesuffix("°C"), mpa): float(cell)
        for cells in lines
        if cells[12:] and cells[0].endswith("°C")
        for mpa, cell in zip(heads, cells[1:], strict=True)
    }
    ours = {(r["celsius"], p): float(r[p]) for r in tables.rows("steam-superheated") for p in heads}
    misprints = {("400", "0.5"), ("140", "30"), ("200", "30"), ("240", "30")}
    if standard == "soil-remediation":
        misprints |= {(t, "5") for t, _ in ours if 10 <= float(t) <= 400}
        misprints |= {("280", "14"), ("460", "30"), ("480", "25")}
    assert found.keys() == ours.keys()
    assert {cell for cell in ours if ours[cell] != found[cell]} == misprints


def test_grid_factors_are_the_published_ones():
    with shared_path("data/grid-factors.csv").open(encoding="utf-8") as file:
        assert list(csv.DictReader(file)) == list(tables.rows("grid-factors"))


def test_every_row_cites_its_source():
    for path in Path(tables.__file__).parent.glob("*.csv"):
        assert all(row.get("clause") or row["publication"] for row in tables.rows(path.stem))


@pytest.mark.parametrize("standard", FUEL_TITLES)
def test_a_fuel_answers_to_either_language_and_to_other_tables_spellings(standard):
    table = STANDARDS[standard].fuel_table
    for row in tables.rows(table):
        assert find_fuel(table, row["name"]) is find_fuel(table, row["id"].upper()) is row
    for spelling in ("其它洗煤", "其他洗煤", "Other washed coal"):
        assert find_fuel(table, spelling)["id"] == "other-washed-coal"
    assert find_fuel(table, "煤制品") is find_fuel(table, "型煤") is not None
