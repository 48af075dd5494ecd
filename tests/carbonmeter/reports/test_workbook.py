"""LibreOffice recalculates each workbook from its inputs alone, all in one call."""

import re
import zipfile
from dataclasses import replace
from datetime import datetime
from functools import cache

import openpyxl
import pytest

from carbonmeter.reports.workbook import write_workbook
from tests.carbonmeter.reports import dossiers
from tests.carbonmeter.reports.dossiers import HOSTILE, STANDARD_CASES, case, expected
from tests.support.office import save_as

pytestmark = pytest.mark.xdist_group("workbooks")

WORKED = (*STANDARD_CASES, "first-plant")
AWKWARD = {
    "troubled": dossiers.troubled,
    "mid-year": lambda: dossiers.troubled(datetime(2025, 7, 20, 9, 30), seed=2),
    "not-begun": lambda: dossiers.troubled(datetime(2024, 12, 1)),
    "hostile": dossiers.hostile,
    "many": lambda: dossiers.park(62),
}
TO_CO2 = 0.93 * 44 / 12
# The case, the row of its input in Months, the month, and what 100 t more add, worked out by hand.
CHANGES = {
    "mill-coal": ("other-industry", ("boiler", "消耗量"), 2, 100 * 19.19 * 0.02618 * TO_CO2),
    "park-coal": (
        "industrial-park",
        ("kiln-fuel", "coal-bought"),
        7,
        100 * 19.57 * 0.02618 * TO_CO2,
    ),
    "mine-coal": ("coal-mine", ("boiler", "消耗量"), 3, 100 * 19.57 * 0.0261 * TO_CO2),
    # One ledger entry feeds the mine's methane, its CO2 and its post-mining methane.
    "mine-output": (
        "coal-mine",
        ("deep-methane", "原煤产量"),
        12,
        100 * ((17.89 + 3) * 0.67 * 21 + 2.4 * 1.82) / 1000,
    ),
}


@cache
def rows_of(path, sheet, formulas=False):
    book = openpyxl.load_workbook(path, read_only=True, data_only=not formulas)
    found = {name: list(book[name].values) for name in ([sheet] if sheet else book.sheetnames)}
    book.close()
    return found[sheet] if sheet else found


def totals(path):
    rows = {row[0]: row for row in rows_of(path, "说明")}
    return rows["排放总量"][1], rows["不包括电力和热力"][1]


def without_results(source, target):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"</f><v>[^<]*</v>", b"</f>", old.read(name)))


def raise_input(source, target, sheet, labels, column, amount):
    book = openpyxl.load_workbook(source)
    row = next(row for row in book[sheet].rows if tuple(c.value for c in row[:2]) == labels)
    assert row[column].font.color.rgb == "FF0000FF"
    row[column].value += amount
    book.save(target)


@pytest.fixture(scope="module")
def site_data(tmp_path_factory):
    """By name: the dossier, the workbook as written, and as recalculated."""
    folder = tmp_path_factory.mktemp("workbooks")
    for part in ("written", "bare"):
        (folder / part).mkdir()
    made = {name: case(name) for name in WORKED} | {name: make() for name, make in AWKWARD.items()}
    for name, dossier in made.items():
        write_workbook(dossier, folder / f"written/{name}.xlsx")
        without_results(folder / f"written/{name}.xlsx", folder / f"bare/{name}.xlsx")
    changes = {
        name: (base, "月度数据", labels, 3 + month, 100)
        for name, (base, labels, month, _) in CHANGES.items()
    }
    changes["sample"] = ("other-industry", "化验记录", ("coal-ncv", datetime(2025, 2, 10)), 2, 1)
    changes["factor"] = ("coal-mine", "因子", ("boiler", "碳氧化率"), 2, 1)
    changes["hour"] = ("troubled", "火炬1", None, 1, 224)
    for name, (base, sheet, labels, column, amount) in changes.items():
        source = folder / f"written/{base}.xlsx"
        labels = labels or rows_of(source, sheet)[3][:2]
        raise_input(source, folder / f"bare/{name}.xlsx", sheet, labels, column, amount)
    save_as("xlsx", folder / "done", *(folder / "bare").iterdir())
    return {
        name: (made.get(name), folder / f"written/{name}.xlsx", folder / f"done/{name}.xlsx")
        for name in (*made, *changes)
    }


@pytest.mark.parametrize("name", WORKED)
def test_recalculated_totals_are_the_worked_ones(site_data, name):
    worked = expected(name)["statement"]
    assert totals(site_data[name][2])[0] == pytest.approx(worked["total_tco2e"], rel=1e-9)


@pytest.mark.parametrize("name", [*WORKED, *AWKWARD])
def test_every_formula_gives_its_cached_value_and_the_statement(site_data, name):
    dossier, written, done = site_data[name]
    statement = dossier.statement
    assert totals(done) == pytest.approx((statement.total_tco2e, statement.direct_tco2e), rel=1e-9)
    recalculated = rows_of(done, None)
    for sheet, rows in rows_of(written, None).items():
        for number, (cached, fresh) in enumerate(zip(rows, recalculated[sheet], strict=False), 1):
            for old, new in zip(cached, fresh, strict=False):
                if isinstance(old, int | float):
                    assert abs(new - old) <= 1e-9 * abs(old) + 1e-8, (sheet, number)
    by_month = next(row for row in recalculated["排放源"] if row[0] == "合计")[5:17]
    assert [value or 0 for value in by_month] == pytest.approx(
        [
            sum(s.months.get(f"2025-{m:02}", 0) for s in statement.sources.values())
            for m in range(1, 13)
        ]
    )


@pytest.mark.parametrize("name", CHANGES)
def test_a_month_of_coal_moves_the_total(site_data, name):
    base, _, _, rise = CHANGES[name]
    assert totals(site_data[name][2])[0] - totals(site_data[base][2])[0] == pytest.approx(
        rise, rel=1e-7
    )


def test_a_sample_a_factor_and_a_flare_hour_move_the_total(site_data):
    def rise(name, base):
        return totals(site_data[name][2])[0] - totals(site_data[base][2])[0]

    assert rise("sample", "other-industry") == pytest.approx(2255.89 * 0.02618 * TO_CO2)
    boiler = expected("coal-mine")["statement"]["sources"]["boiler"]["tco2e"]
    assert rise("factor", "coal-mine") == pytest.approx(boiler / 93)
    methane = site_data["troubled"][0].history.readings("methane").value[0] / 100
    assert rise("hour", "troubled") == pytest.approx(-10 * methane * 0.016 * 0.98 * 21)


def test_the_form_follows_a_changed_input(site_data):
    before, after = (
        rows_of(site_data[name][2], "附表2") for name in ("other-industry", "mill-coal")
    )
    old, new = (next(row for row in rows if row[0] == "烟煤（t）") for rows in (before, after))
    assert new[1] == pytest.approx(old[1] + 100)
    assert new[4] == pytest.approx((old[4] * old[1] + 19.19 * 100) / new[1])


def test_a_number_among_words_is_still_a_formula(tmp_path):
    boiler = {"method": "fuel-combustion", "fuel": "烟煤", "consumption": "1 t/month"}
    plan = dossiers.plan_of({}, {"a": boiler | {"carbon_content": "0.6 tC/t"}}, "industrial-park")
    write_workbook(dossiers.dossier_of([plan], []), tmp_path / "book.xlsx")
    rows = openpyxl.load_workbook(tmp_path / "book.xlsx")["表C.6"].rows
    carbon = next(row[2] for row in rows if row[1].value == "烟煤")
    assert (carbon.value, carbon.number_format) == ("='因子'!C4", '"含碳量 "#,##0.0000" tC/t"')


@pytest.mark.parametrize("name", [*WORKED, "troubled"])
def test_no_result_is_a_pasted_value(site_data, name):
    results = [
        r for r in rows_of(site_data[name][1], "月度数据", True) if r[1] in ("排放量", "扣减量")
    ]
    assert len(results) == len(site_data[name][0].workings)
    assert all(cell is None or cell.startswith("=") for row in results for cell in row[3:16])


def test_a_flare_has_every_hour(site_data):
    hours = [r for r in rows_of(site_data["first-plant"][1], "火炬1") if isinstance(r[0], datetime)]
    assert (len(hours), hours[-1][0]) == (8760, datetime(2025, 12, 31, 23))
    assert "flare-efficiency" in {
        row[0] for row in rows_of(site_data["first-plant"][1], "化验记录")
    }
    remarks = [row[-1] for row in rows_of(site_data["troubled"][1], "火炬1")[3:]]
    assert [hour for hour, text in enumerate(remarks) if text] == [
        *range(100, 130),
        *range(400, 420),
    ]


def test_a_month_left_out_is_empty_and_shaded_and_the_book_a_draft(site_data):
    book = openpyxl.load_workbook(site_data["troubled"][1])
    coal = next(
        r for r in book["月度数据"].rows if (r[0].value, r[1].value) == ("boiler (V2)", "消耗量")
    )
    assert (coal[8].value, coal[8].fill.fgColor.rgb) == (None, "FFFFF2CC")
    for sheet in book:
        assert "数据不完整" in sheet["A1"].value
        assert sheet.print_area


def test_hostile_text_stays_text(site_data):
    _, written, done = site_data["hostile"]
    for path in (written, done):
        texts = {
            c
            for rows in rows_of(path, None).values()
            for r in rows
            for c in r
            if isinstance(c, str)
        }
        assert {*HOSTILE[:4], HOSTILE[5], "bell\\u0007 and \\u202e"} <= texts
        assert HOSTILE[4] in {text.strip() for text in texts}
    with zipfile.ZipFile(written) as archive:
        sheets = b"".join(archive.read(n) for n in archive.namelist() if "worksheets" in n)
    assert b"HYPERLINK" not in sheets


def test_formulas_stay_within_excels_limits(site_data):
    sheets = rows_of(site_data["many"][1], None, formulas=True)
    formulas = [c for rows in sheets.values() for r in rows for c in r if str(c).startswith("=")]
    assert max(map(len, formulas)) < 8192
    assert max(formula.count(",") for formula in formulas) < 255
    assert "分段小计" in sheets


def test_one_dossier_gives_the_same_bytes(tmp_path):
    for name in ("a", "b"):
        write_workbook(replace(case("coal-mine")), tmp_path / name, "en")
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


def test_a_path_that_cannot_be_written_is_an_ordinary_error(tmp_path):
    with pytest.raises(FileNotFoundError):
        write_workbook(case("remediation"), tmp_path / "absent" / "book.xlsx")
