"""Originals are read again: by `verify`, and to find a figure's cell."""

import csv
import hashlib
import json
import random
from contextlib import suppress
from pathlib import Path

import docx
import pytest

from accounting import check_plan
from carbonmeter.changes import records, withdrawing
from carbonmeter.clock import LAST_INSTANT
from carbonmeter.evidence import archive, rereading
from carbonmeter.evidence.handover import dossier_of
from carbonmeter.evidence.site_records import site_records_of_files
from carbonmeter.evidence.verifying import verify_pack
from carbonmeter.jobs import watching
from carbonmeter.journal.chain import chained
from carbonmeter.journal.departures import import_departures
from carbonmeter.journal.entries import WatchedFolder
from carbonmeter.reports.word_report import write_report
from carbonmeter.site_data.snapshot import writing
from carbonmeter.store.database import Database
from carbonmeter.views.documents import site_records_of
from carbonmeter.views.origins import origins
from collector.files.options import Matching
from collector.files.reader import read_files
from monitoring_plans.errors import InputError
from monitoring_plans.loader import PlanText
from tests.support.command import as_json, carbonmeter
from tests.support.ledgers import AS_OF, PLAN, WRONG_COLUMN, import_with, ledger, packed, written
from tests.support.postgres import new_database
from tests.support.sample_files import save_book
from tests.support.sites import Mill, moment
from tests.support.years import members, repacked, with_json

ORIGINAL = "originals/0002-1-台账.csv"
NOTES = [
    "originals: '原煤计划量' was matched by hand to point 'coal', in 台账.csv (entry 2).",
    "originals: '原煤消耗量' was passed over in 台账.csv (entry 2), although the plan names it as "
    "point 'coal'.",
]


@pytest.fixture(scope="module")
def mistaken(postgres_url, tmp_path_factory):
    """A site that imported the planned coal as the consumed, its pack and its URL."""
    folder = tmp_path_factory.mktemp("mistaken")
    with new_database(postgres_url) as url, Database(url) as database:
        mill = Mill(database, PLAN)
        import_with(mill, ledger(folder), matching=WRONG_COLUMN)
        yield mill, packed(mill, folder / "pack.zip"), url


def cells(mill, point):
    with mill.site_data() as site_data:
        found = origins(site_data, point, 0, LAST_INSTANT, 1000).readings
    return [(own.value, own.origin.entry, own.origin.cell) for own in found]


def forged(pack, path, content=None, change=None):
    """With the last entry changed to suit, and every hash and digest mended."""
    files = members(pack)
    *earlier, last = files["journal.jsonl"].decode().splitlines()
    entry = json.loads(last)["entry"]
    if content:
        files[ORIGINAL] = content(files[ORIGINAL].decode()).encode()
        entry["files"][0]["sha256"] = hashlib.sha256(files[ORIGINAL]).hexdigest()
    if change:
        change(entry)
    text = json.dumps(entry)
    digest = chained(json.loads(earlier[-1])["digest"], text)
    lines = [*earlier, f'{{"digest":"{digest}","entry":{text}}}', ""]
    files["journal.jsonl"] = "\n".join(lines).encode()
    return repacked(with_json(files, "pack.json", lambda c: c.update(journal_digest=digest)), path)


def test_the_planned_column_leaves_a_trace_in_the_journal_the_verdict_and_the_report(
    mistaken, tmp_path
):
    mill, pack, _ = mistaken
    record = mill.journal.entry(2).change.matchings[0].record
    assert [(own.name, own.point) for own in record.by_hand] == [("原煤计划量", "coal")]
    assert record.left_out == [{"zh": "原煤消耗量", "en": "原煤消耗量"}]
    verdict = verify_pack(pack)
    assert (verdict.passed, round(verdict.total_tco2e), verdict.originals_read) == (True, 64_814, 1)
    assert [str(note) for note in verdict.notes if "originals" in str(note)] == NOTES
    with mill.site_data() as site_data:
        write_report(dossier_of(site_records_of(site_data), 2025, AS_OF), tmp_path / "report.docx")
    text = "\n".join(part.text for part in docx.Document(tmp_path / "report.docx").paragraphs)
    assert "台账.csv（第 2 号记录）中的“原煤计划量”由人工对应到监测点“锅炉燃煤”。" in text
    assert "“原煤消耗量”未导入，而监测计划将其列为监测点“锅炉燃煤”。" in text
    assert [(cell.row, cell.column) for *_, cell in cells(mill, "coal")] == [
        (row, "B") for row in range(3, 15)
    ]


def test_withdrawing_the_mistake_takes_its_note_away(database, tmp_path):
    mill = Mill(database, PLAN)
    import_with(mill, ledger(tmp_path), matching=WRONG_COLUMN)
    mill.record(withdrawing.withdraw, 2)
    import_with(mill, ledger(tmp_path))
    verdict = verify_pack(packed(mill, tmp_path / "pack.zip"))
    assert round(verdict.total_tco2e) == 76_570
    assert not [note for note in verdict.notes if "originals" in str(note)]
    assert [(entry, cell.column) for _, entry, cell in cells(mill, "coal")[:2]] == [
        (2, "B"),
        (4, "C"),
    ]


def test_the_pack_of_calculate_has_the_record_too(tmp_path):
    plan, file = written(tmp_path / "plan.yaml", PLAN), ledger(tmp_path)
    carbonmeter(
        "calculate",
        plan,
        file,
        "--year",
        2025,
        "--column",
        "原煤计划量=coal",
        "--out",
        tmp_path / "out",
    )
    verdict = verify_pack(next((tmp_path / "out").glob("*.zip")))
    assert verdict.passed
    assert [str(note) for note in verdict.notes if "originals" in str(note)] == NOTES


def test_the_commands_show_a_cell_and_the_rows_around_it(mistaken):
    url = {"CARBONMETER_DATABASE_URL": mistaken[2]}
    (found,) = as_json("trace", "mill", "coal", "--from", "2025-03-01", "--limit", 1, **url)[
        "readings"
    ]
    assert found["origin"]["cell"] == {
        "file": 1,
        "name": "台账.csv",
        "sheet": "",
        "row": 5,
        "column": "B",
    }
    assert "台账.csv, row 5, column B" in carbonmeter("trace", "mill", "coal", **url).stdout
    shown = carbonmeter("original", "mill", 2, "--row", 5, **url).stdout
    assert "2900.38" in shown
    assert "Matched by hand: 原煤计划量 → coal" in shown


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        (
            "2025-03,2455.08",
            "2025-03,2900.38",
            f"{ORIGINAL}, row 5, column B: gives 2900.38 for point 'coal' at 2025-03-01",
        ),
        ("2025-03,2455.08", "2025-03,", "entry 2 stored 2455.08 for point 'coal' at 2025-03-01"),
        ("1200\n", "1200\n2026-01,1,2,3\n", "row 15, column B: gives 1 for"),
        ("2455.08", "2455.09", "12 figures of point 'coal' differ"),
        ("原煤计划量,原煤消耗量", "原煤消耗量,原煤计划量", "row 3, column C: gives 2900.38"),
        ("原煤消耗量", "loads", "gives 2900.38 for point 'loads'"),
        ("原煤消耗量", "其他", "its columns are not read as entry 2 says"),
        ("2025-03", "下月", "cannot be read as entry 2 read it"),
    ],
)
def test_a_changed_original_fails_although_every_hash_was_mended(
    mistaken, tmp_path, old, new, named
):
    path = forged(mistaken[1], tmp_path / "forged.zip", lambda text: text.replace(old, new))
    found = "\n".join(map(str, verify_pack(path).faults))
    assert named in found
    assert "hash" not in found
    assert "digest" not in found


@pytest.mark.parametrize(
    "untrue",
    [{"by_hand": []}, {"given": {}}, {"given": {"columns": 1}}, {"by_hand": [], "reader": 99}],
)
def test_a_record_that_hides_the_matching_fails(mistaken, tmp_path, untrue):
    path = forged(
        mistaken[1],
        tmp_path / "forged.zip",
        change=lambda entry: entry["change"]["matchings"][0]["record"].update(untrue),
    )
    assert str(verify_pack(path).faults[0]).startswith(ORIGINAL)


def test_an_import_whose_files_stayed_with_its_park_is_named(mistaken, tmp_path):
    path = forged(mistaken[1], tmp_path / "a.zip", change=lambda entry: entry.update(files=[]))
    assert "entries 2 have no original" in "".join(map(str, verify_pack(path).notes))


def test_a_watched_folders_files_share_one_note(database, tmp_path):
    mill, folder = Mill(database, PLAN), WatchedFolder(name="ERP", path="erp", remembered="台账")
    import_with(mill, ledger(tmp_path), matching=WRONG_COLUMN, remember="台账")
    for year in range(2021, 2025):
        path = ledger(tmp_path, f"{year}.csv", year)
        with writing(database, mill.site) as site_data:
            watching._import(site_data, folder, (path, path.name))
    by_hand, _ = map(str, import_departures(mill.journal, mill.journal.entries))
    assert by_hand.endswith("2021.csv (entry 3), 2022.csv (entry 4) and 2 more.")
    assert {cell.column for *_, cell in cells(mill, "coal")} == {"B"}


@pytest.mark.parametrize(("matching", "column"), [(Matching(), 2), (WRONG_COLUMN, None)])
def test_without_a_record_a_cell_is_given_only_if_the_figures_are_found(tmp_path, matching, column):
    plan, path = check_plan(PLAN), ledger(tmp_path)
    readings = read_files([path], [plan], matching)
    site_records = site_records_of_files([(PlanText(PLAN), plan)], readings, [path], AS_OF)
    coal, paper = dossier_of(site_records, 2025, AS_OF).provenance.figures
    assert {own.cell and own.cell.column for own in coal.origins} == {column}
    assert {own.cell.column for own in paper.origins} == {3}


def test_a_later_reader_notes_what_it_reads_otherwise(mistaken, tmp_path, monkeypatch):
    path = forged(
        mistaken[1], tmp_path / "forged.zip", lambda text: text.replace("2455.08", "1", 1)
    )
    monkeypatch.setattr(rereading, "READER_REVISION", rereading.READER_REVISION + 1)
    verdict = verify_pack(path)
    assert verdict.passed
    assert "another release read the files of entry 2" in "".join(map(str, verdict.notes))


def test_imports_of_format_1_pass_and_are_said_not_to_be_read_again():
    verdict = verify_pack(Path(__file__).parents[2] / "formats/1/evidence.zip")
    assert (verdict.passed, verdict.originals_read) == (True, 0)
    assert "have no record of how they were read" in "".join(map(str, verdict.notes))


def test_a_workbook_counts_towards_the_limit_of_its_pack(database, tmp_path, monkeypatch):
    mill = Mill(database, PLAN)
    filler = [[f"{row}" + "x" * 30_000] for row in range(50)]
    save_book(tmp_path, {"a": [["月份", "coal"], ["2025-01", 1]], "b": filler}, "xlsx")
    import_with(mill, tmp_path / "data.xlsx")
    pack = packed(mill, tmp_path / "pack.zip")
    monkeypatch.setattr(archive, "ALWAYS_ALLOWED_MB", 1)
    monkeypatch.setattr(archive, "HIGHEST_RATIO", 1)
    with pytest.raises(InputError, match="workbooks that would unpack past"):
        verify_pack(pack)


def test_a_later_plan_changes_neither_the_verdict_nor_the_cells(database, tmp_path):
    mill = Mill(database, PLAN)
    # The meter stands still, so that only their dates tell its readings apart.
    dates = ["2025-01-30", "2025-01-31", "2025-03-31"]
    import_with(
        mill,
        written(tmp_path / "meter.csv", "time,meter\n" + "".join(f"{d},5\n" for d in dates)),
        ledger(tmp_path),
    )
    later = PLAN.replace("原煤消耗量", "原煤计划量")
    for read_at in ("24:00", "08:00"):
        mill.apply(later.replace("multiplier: 10", f'multiplier: 10, read_at: "{read_at}"'))
        found = cells(mill, "meter")
        assert {(entry, cell.name) for _, entry, cell in found} == {(2, "meter.csv")}
        with mill.site_data() as site_data:
            (moved,) = (
                own
                for own in dossier_of(site_records_of(site_data), 2025, AS_OF).provenance.figures
                if own.point_id == "meter"
            )
        assert [origin.cell.row for origin in moved.origins] == [2, 3, 4]
    assert mill.journal.entries[-1].change.kind == "entry"
    assert {cell.column for *_, cell in cells(mill, "coal")} == {"C"}
    assert verify_pack(packed(mill, tmp_path / "pack.zip")).originals_read == 2


def test_a_correction_and_a_typed_figure_have_an_entry_and_no_cell(database, tmp_path):
    mill = Mill(database, PLAN)
    import_with(mill, ledger(tmp_path))
    mill.record(records.correct, "coal", moment("2025-01-01"), 7.0)
    mill.enter(("coal", "2026-01", 8))
    found = cells(mill, "coal")
    assert (found[0][2].row, found[1], found[-1]) == (3, (7, 3, None), (8, 4, None))


def _random_rows(chance):
    for _ in range(chance.randint(1, 2)):
        point, months = (
            chance.choice(["coal", "loads", "carbon", "bill", "meter", "steam"]),
            chance.sample(range(1, 6), 3),
        )
        for month in months * (1 + (point in ("loads", "carbon"))):
            time = {
                "coal": "",
                "bill": f"-{chance.choice([25, 25, 26])}",
                "steam": "-02 08:00",
            }.get(point, "-02")
            yield [point, f"2025-{month:02}{time}", chance.choice([0.5, 0.6, 0.7])]


@pytest.mark.parametrize("seed", range(4))
def test_after_any_imports_conflicts_and_withdrawals_each_figure_is_in_its_cell(
    database, tmp_path, seed
):
    mill, chance, tables = Mill(database, PLAN), random.Random(seed), {}
    for step in range(25):
        paths = [tmp_path / f"{step}-{n}.csv" for n in range(chance.choice([1, 1, 2]))]
        rows = [["point", "time", "value"], *_random_rows(chance)]
        for path in paths:
            tables[path.name] = rows
            with path.open("w", newline="") as file:
                csv.writer(file).writerows(rows)
        with suppress(InputError):
            if step % 6 == 5:
                mill.record(withdrawing.withdraw, chance.choice(mill.journal.imports))
            import_with(mill, *paths, on_conflict=chance.choice(["replace", "keep", "add"]))
    assert len(mill.journal.imports) > 8
    verdict = verify_pack(packed(mill, tmp_path / "pack.zip"))
    assert verdict.originals_read == sum(
        len(mill.journal.entry(n).files) for n in mill.journal.imports
    )
    for point in mill.journal.points:
        found = cells(mill, point)
        for value, _, cell in found:
            assert tables[cell.name][cell.row - 1][::2] == [point, value]
        assert len({(cell.name, cell.row) for *_, cell in found}) == len(found)
