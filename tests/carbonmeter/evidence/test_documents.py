"""A report or a workbook against its pack."""

import json
from random import Random

import openpyxl
import pytest

from accounting import check_plan
from carbonmeter.evidence import given_documents
from carbonmeter.evidence.handover import write_drafts
from carbonmeter.evidence.signatures import SigningKey
from carbonmeter.evidence.site_records import site_records_of_files
from carbonmeter.evidence.verifying import pack_and_documents
from carbonmeter.progress import no_progress
from carbonmeter.store.database import Database
from carbonmeter.views.documents import write_document
from collector.files.reader import read_files
from monitoring_plans.errors import InputError
from monitoring_plans.loader import PlanText
from tests.support import park
from tests.support.needs import ROOT
from tests.support.office import save_as
from tests.support.postgres import new_database
from tests.support.signed import edited, handed_over, signed_again, told, verified
from tests.support.sites import Mill, at
from tests.support.years import close, members

COVER, TEXT = "xl/worksheets/sheet1.xml", "word/document.xml"


@pytest.fixture(scope="module")
def sets(postgres_url, tmp_path_factory):
    """The paper mill's 12,732 t: as a draft, and closed, in both languages."""
    folder = tmp_path_factory.mktemp("sets")
    with new_database(postgres_url) as url, Database(url) as database:
        mill = park.stored_park(database, folder, {"paper": park.PLANS["paper"]})["paper"]
        made = {"draft": handed_over(mill, folder)}
        with mill.site_data() as site_data:
            (folder / "alone").mkdir()
            made["alone"] = write_document(
                site_data, 2025, at("2026-06-01"), "zh", folder / "alone", None, "workbook"
            )
        close(mill)
        return made | {language: handed_over(mill, folder, language) for language in ("zh", "en")}


@pytest.fixture
def en(sets):
    return sets["en"]


@pytest.mark.parametrize("which", ["draft", "zh", "en"])
def test_a_set_belongs_together(sets, which):
    files = sets[which]
    verdict = verified(files["evidence"], files["report"], files["workbook"], files["plan"])
    assert (verdict.faults, verdict.notes) == ([], [])
    assert [(own.kind, own.passed, own.figures > 20) for own in verdict.documents] == [
        ("report", True, True),
        ("workbook", True, True),
        ("plan", True, False),
    ]
    assert verdict.signer.encode() in members(files["report"])[TEXT]


def drafts_of(name, language, folder):
    case = ROOT / "tests" / "cases" / name
    expected = json.loads((case / "expected.json").read_text(encoding="utf-8"))
    listed, year = expected["files"], int(expected["arguments"][1])
    written, paths = PlanText.read(case / "plan.yaml"), [case / file for file in listed[1:]]
    plan, as_of = check_plan(written), at(f"{year + 1}-06-01")
    records = site_records_of_files([(written, plan)], read_files(paths, [plan]), paths, as_of)
    names = write_drafts(records, year, as_of, language, folder, no_progress).files
    first = [names.pop(document) for document in ("evidence", "report", "workbook")]
    return [folder / name for name in (*first, *names.values())]


def test_every_standards_documents_pass_also_after_libreoffice_saved_them(sets, tmp_path):
    cases = {
        "other-industry": "zh",
        "coal-mine": "en",
        "industrial-park": "zh",
        "remediation": "zh",
        "power-station": "zh",
    }
    made = [drafts_of(name, language, tmp_path) for name, language in cases.items()]
    made.append([sets["en"][document] for document in ("evidence", "report", "workbook")])
    for place, kind in ((1, "docx"), (2, "xlsx")):
        save_as(kind, tmp_path / "saved", *(own[place] for own in made))
    for pack, *documents in made:
        saved = [tmp_path / "saved" / path.name for path in documents[:2]]
        verdict = verified(pack, *saved, *documents)
        assert told(verdict) == ""
        figures = [own.figures for own in verdict.documents]
        assert figures[:2] == figures[2:4]
        assert min(figures[:2]) > 10


def test_any_changed_total_of_the_workbook_fails_and_is_named(en, tmp_path):
    book, path = openpyxl.load_workbook(en["workbook"]), tmp_path / "book.xlsx"
    book.save(path)
    assert verified(en["evidence"], path).faults == []
    totals = [
        cell
        for sheet in (book.worksheets[0], book.worksheets[1], book["Sources"])
        for row in sheet.iter_rows(min_row=sheet.max_row if sheet.title == "Sources" else 1)
        for cell in row
        if cell.data_type == "f" or isinstance(cell.value, int | float)
    ]
    assert len(totals) > 25
    for cell in [*totals[:6], *Random(1).sample(totals[6:], 6)]:
        kept, cell.value = cell.value, 1234.5
        book.save(path)
        cell.value, verdict = kept, verified(en["evidence"], path)
        assert f"{cell.parent.title}!{cell.coordinate}: shows 1234.5, and the pack" in told(verdict)
        assert not (verdict.passed or verdict.documents[0].passed)


@pytest.mark.parametrize(
    ("pattern", "new", "cause"),
    [
        (r"</f><v>12732[.\d]*<", "</f><v>12000<", "shows 12000, and the pack gives 12732"),
        (r"</f><v>12732", "-732</f><v>12732", "shows 12000, and the pack gives 12732"),
        (r"<f>([^<]*)</f>", r"<f>ROUND(\1,-3)</f>", "a formula that carbonmeter did not write"),
        (r'<c r="(\w+)"([^>]*)><f>[^<]*', r'<c r="\1"\2><f>\1', "a formula that carbonmeter did"),
        (r"<f>[^<]*", "<f>SUM(A:A)", "a formula that carbonmeter did not write"),
        (r"<f>[^<]*</f><v>[^<]*</v>", "", "shows nothing, and the pack gives 12732"),
    ],
)
def test_both_the_saved_result_and_the_formula_must_be_right(en, tmp_path, pattern, new, cause):
    changed = edited(en["workbook"], COVER, pattern, new, tmp_path / "book.xlsx")
    assert cause in told(verified(en["evidence"], changed))


def test_a_changed_input_fails_although_the_saved_totals_are_as_before(en, tmp_path):
    part = next(name for name, own in members(en["workbook"]).items() if b"<v>4900" in own)
    changed = edited(en["workbook"], part, r"<v>4900[.\d]*</v>", "<v>3900</v>", tmp_path / "b.xlsx")
    assert "shows 12622, and the pack gives 12732" in told(verified(en["evidence"], changed))


@pytest.mark.parametrize(
    ("pattern", "new", "cause"),
    [
        (
            "total 12,732.00",
            "total 12,731.99",
            "Total: shows 12,731.99, and the pack gives 12,732.00",
        ),
        ("tCO₂e, or", "tonnes, or", "Total: shows nothing"),
        (">12,732.00<", ">12,000.00<", "Source category, row 6: shows 12,000.00"),
        ("(?s)(.*)>6,468.00<", r"\1>468.00<", "shows 468.00, and the pack gives 6,468.00"),
        ("(?s)(.*)<w:tbl[ >].*?</w:tbl>", r"\1", "lacks the table"),
        ("(?s)(Ed25519.*?>)[0-9a-f]{64}", r"\g<1>" + "0" * 64, "does not name the key that signed"),
    ],
)
def test_a_changed_report_fails(en, tmp_path, pattern, new, cause):
    changed = edited(en["report"], TEXT, pattern, new, tmp_path / "report.docx")
    assert cause in told(verified(en["evidence"], changed))


def test_a_document_of_another_pack_or_of_none_fails(sets, en, tmp_path):
    assert "belongs to another pack" in told(verified(en["evidence"], sets["draft"]["report"]))
    assert "names no evidence pack" in told(verified(sets["draft"]["evidence"], sets["alone"]))
    again = signed_again(members(en["evidence"]), SigningKey.new(), tmp_path / "again.zip")
    assert "belongs to another pack" in told(verified(again, en["workbook"]))


def test_what_is_no_document_or_past_a_limit_is_refused(en, tmp_path, monkeypatch):
    path = tmp_path / "report.docx"
    torn = edited(en["workbook"], COVER, "</sheetData>", "<", tmp_path / "torn.xlsx")
    for content in (b"", b"%PDF", en["evidence"].read_bytes(), torn.read_bytes()):
        path.write_bytes(content)
        with pytest.raises(InputError, match=r"report\.docx: is not a Word report"):
            verified(en["evidence"], path)
    wide = edited(en["workbook"], COVER, "<f>[^<]*", "<f>SUM(A1:XFD99999)", tmp_path / "wide.xlsx")
    with pytest.raises(InputError, match="has more than 10,000,000 cells"):
        verified(en["evidence"], wide)
    monkeypatch.setattr(given_documents, "LARGEST_UNPACKED_MB", 0)
    with pytest.raises(InputError, match="would unpack to more than"):
        verified(en["evidence"], en["report"])


def test_files_may_come_in_any_order():
    book, pack, lock = ((None, name) for name in ("A.XLSX", "p.zip", "C:\\x\\~$A.xlsx"))
    assert pack_and_documents([book, lock, pack]) == (pack, [book])
    for files in ([book], [pack, (None, "report.pdf")]):
        with pytest.raises(InputError, match="Give one evidence pack"):
            pack_and_documents(files)


def test_a_total_that_is_written_into_a_year_without_one_fails(database, tmp_path):
    files = handed_over(Mill(database, park.PLANS["paper"]), tmp_path, "en")
    assert verified(files["evidence"], files["report"], files["workbook"]).faults == []
    claim = "They total 900.00 tCO₂e, or 0.00 tCO₂e without electricity"
    changed = edited(files["report"], TEXT, "No source has the data", claim, tmp_path / "r.docx")
    assert "Total: shows 900.00" in told(verified(files["evidence"], changed))
