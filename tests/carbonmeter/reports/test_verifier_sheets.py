"""The workbook's sheets for a verifier, against figures worked out by hand."""

import hashlib
from datetime import datetime

import openpyxl
import pytest

from carbonmeter.changes import meters, records
from carbonmeter.evidence.handover import dossier_of
from carbonmeter.reports.workbook import origins, write_workbook
from carbonmeter.store.database import Database
from carbonmeter.views.documents import site_records_of
from tests.support import park
from tests.support.ledgers import AS_OF, PLAN, PLANNED, WRONG_COLUMN, import_with, ledger, written
from tests.support.postgres import new_database
from tests.support.sites import Mill, moment

approx = pytest.approx


@pytest.fixture(scope="module")
def mill(postgres_url, tmp_path_factory):
    folder = tmp_path_factory.mktemp("sheets")
    with new_database(postgres_url) as url, Database(url) as database:
        mill = Mill(database, PLAN)
        import_with(mill, ledger(folder, "2024.csv", 2024, consumed=2000))
        import_with(mill, ledger(folder, "=2025.csv"), matching=WRONG_COLUMN)
        power = "time,meter,bill\n2025-01-01,0,\n2025-02-01,100,1010\n"
        power += "2025-03-01,200,800\n2025-04-01,,500\n"
        steam = "time,steam\n2025-05-01 08:00,1\n2025-05-01 09:00,2\n"
        import_with(
            mill, written(folder / "power.csv", power), written(folder / "steam.csv", steam)
        )
        mill.record(records.correct, "paper", moment("2025-02-01"), 250.0)
        mill.record(meters.calibrate, "coal", moment("2024-06-01"), moment("2025-05-31"))
        mill.record(meters.calibrate, "coal", moment("2025-07-01"), moment("2026-06-30"))
        yield mill


def workbook(mill, path, year=2025, language="en"):
    with mill.site_data() as site_data:
        write_workbook(dossier_of(site_records_of(site_data), year, AS_OF), path, language)
    return openpyxl.load_workbook(path)


@pytest.fixture(scope="module")
def book(mill, tmp_path_factory):
    return workbook(mill, tmp_path_factory.mktemp("book") / "book.xlsx")


def rows(sheet):
    return [
        list(row) for row in sheet.iter_rows(min_row=int(sheet.freeze_panes[1:]), values_only=True)
    ]


def notes(sheet):
    return "\n".join(str(cell.value) for cell in sheet["A"])


def test_output_by_month(book):
    assert rows(book["Output"]) == [approx(["paper", "t", 7850, 100, 250, *range(300, 1300, 100)])]


def test_bills_that_agree_are_listed_with_those_that_do_not(book):
    assert [row[5:] for row in rows(book["Bills"])] == [
        approx([1010, 1000, -10 / 1010, 0.02, 1, "Agrees"]),
        approx([800, 1000, 0.25, 0.02, 1, "Differs"]),
        approx([500, None, None, 0.02, 0, "The meter has gaps"]),
    ]


def test_last_year_beside_this_one(book, mill, tmp_path):
    found = {tuple(row[:2]): row[3:] for row in rows(book["Last year"])}
    assert found["Total", "Emissions"] == approx([52_800, 64_814.112, 12_014.112, 0.22754])
    assert [24_000, approx(12 * PLANNED)] in [row[:2] for row in found.values()]
    assert found["paper", "Output"] == approx([7800, 7850, 50, 50 / 7800])
    assert "There are no data for 2023." in notes(
        workbook(mill, tmp_path / "a.xlsx", 2024)["Last year"]
    )
    running = rows(workbook(mill, tmp_path / "b.xlsx", 2026)["Last year"])
    assert {row[5] for row in running} == {None}


def test_instruments_with_their_calibrations(book):
    first, second, other, *_ = rows(book["Instruments"])
    assert first[:6] == [
        "coal (锅炉燃煤)",
        "电子皮带秤",
        None,
        "0.5 %",
        None,
        "Overdue or failed for a time",
    ]
    assert first[6:] == [datetime(2024, 6, 1), "Passed", None, datetime(2025, 5, 31), 6]
    assert (second[6], second[9]) == (datetime(2025, 7, 1), datetime(2026, 6, 30))
    assert other[5:7] == ["None on record", None]


def test_each_figure_with_its_file_and_cell(book):
    sheet = book["Originals"]
    found = [(row[0].split()[0], row[3], *row[5:]) for row in rows(sheet)]
    assert found[:12] == [
        ("coal", PLANNED, 3, "=2025.csv", None, f"B{n}", None) for n in range(3, 15)
    ]
    assert found[13] == ("paper", 250, 5, "manager", None, None, "Corrected, a test")
    assert ("bill", 800, 4, "power.csv", None, "C4", None) in found
    assert found[-1] == ("steam", None, 4, "steam.csv", None, "B:B", "2 figures")
    assert "'原煤计划量' was matched by hand" in notes(sheet)
    assert not [cell for row in sheet for cell in row if cell.data_type == "f"]


def test_the_longest_ledgers_are_given_as_ranges(mill, tmp_path, monkeypatch):
    monkeypatch.setattr(origins, "MOST_LISTED", 10)
    found = rows(workbook(mill, tmp_path / "book.xlsx", language="zh")["原始文件"])
    assert found[0][8:] == ["B3:B14", "共 12 个数值"]
    assert "C4" in [row[8] for row in found]


def test_the_sample_can_be_drawn_again_from_what_the_sheet_says(book, mill):
    seed, sheet = mill.journal.digest, book["Spot check"]
    assert seed in notes(sheet)
    eves = [
        "2024-12-31",
        *(
            f"2025-{n:02}-{day}"
            for n, day in enumerate([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30], 1)
        ),
    ]
    lots = [hashlib.sha256(f"{seed} coal {eve}T16:00:00.000000Z".encode()).digest() for eve in eves]
    expected = [f"B{row}" for row, lot in enumerate(lots, 3) if lot in sorted(lots)[:4]]
    assert [row[8] for row in rows(sheet) if row[0].startswith("coal")] == expected
    assert len(origins.drawn(seed, "loads", list(range(1000)))) == 20


def test_a_groups_last_year_has_its_members_and_transfers(database, tmp_path):
    group = park.stored_park(database, tmp_path)["park"]
    found = {
        row[0]: row[3] for row in rows(workbook(group, tmp_path / "a.xlsx", 2026)["Last year"])
    }
    assert (found["Total"], found["Transfers"]) == approx((park.TOTAL, park.TRANSFERS))
    assert {round(own, 2) for own in park.MEMBERS.values()} <= {
        round(own or 0, 2) for own in found.values()
    }
