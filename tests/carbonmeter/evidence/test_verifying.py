"""A sound pack passes, and each kind of change to it is named."""

import hashlib
import zipfile

import pytest

from carbonmeter.evidence import archive, examination, verifying
from carbonmeter.evidence.rows import RowDigest, read_rows
from carbonmeter.evidence.verifying import verify_pack
from monitoring_plans.errors import InputError
from tests.support.years import TOTAL, changed, members, repacked, with_json

GRID, STEAM, BILLS = "readings/001-grid.csv", "readings/002-steam.csv", "readings/003-bills.csv"
STEAM_READING = (STEAM, "2025-05-05 05:00:00,8,2.0,", "2025-05-05 05:00:00,8,1.0,")


def faults(files, tmp_path, **more):
    verdict = verify_pack(repacked(files, tmp_path / "changed.zip", **more))
    assert not verdict.passed
    return "\n".join(map(str, verdict.faults))


def test_a_year_with_a_correction_a_swap_and_two_plans_verifies(pack):
    verdict = verify_pack(pack)
    assert (verdict.passed, verdict.faults, verdict.notes) == (True, [], [])
    assert verdict.total_tco2e == pytest.approx(TOTAL, rel=1e-12)
    assert verdict.digest == hashlib.sha256(members(pack)["manifest.sha256"]).hexdigest()
    assert verify_pack(pack, verdict.digest).passed
    assert "not the pack with the digest" in str(verify_pack(pack, "0" * 64).faults[0])


@pytest.mark.parametrize("encoding", ["utf-8", "gbk"])
def test_a_pack_that_was_unpacked_and_zipped_again_is_the_same(pack, tmp_path, encoding):
    stand_in, own = b"X" * len("账单".encode(encoding)), "账单".encode(encoding)
    files = {f"pack/{n.replace('账单', stand_in.decode())}": c for n, c in members(pack).items()}
    path = repacked({"pack/": b"", "__MACOSX/._pack": b"", **files}, tmp_path / "again.zip", False)
    path.write_bytes(path.read_bytes().replace(stand_in + b".csv", own + b".csv"))
    assert verify_pack(path, verify_pack(pack).digest).faults == []


def test_a_changed_file_fails_by_its_hash(pack, tmp_path):
    found = faults(changed(pack, *STEAM_READING), tmp_path, new_manifest=False)
    assert found.startswith(f"{STEAM}: does not match its hash in the manifest")


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (STEAM_READING, "sources.steam.months.2025-05 is 148.8, and the readings give 148.7"),
        (
            (STEAM, "2025-05-05 05:00:00,8,2.0,good", "2025-05-05 05:00:00,8,2.0,bad"),
            "findings.gap",
        ),
        # A register's reading inside a month moves no figure.
        ((GRID, ",8,3000.0,", ",8,3000.25,"), f"{GRID}: its readings are not those"),
        (
            (BILLS, ",100.0,good,3", ",90.0,good,3"),
            "its readings from entry 3 are not the journal's",
        ),
        ((BILLS, ",200.0,good,4", ",200.0,good,9"), "its readings from entry 9"),
        ((BILLS, "100.0", "a hundred"), f"{BILLS}: a cell is not a time, a number or a quality"),
        (("plans/0002-0-V2.yaml", "0.6 t", "0.4 t"), "V2.yaml: is not the plan that the journal"),
        (("journal.jsonl", "0.6 t", "0.4 t"), "journal.jsonl: entry 2 does not match its digest"),
        (("journal.jsonl", "0.6 t", "0.4 t"), "sources.power.tco2e is 4821.6, and the readings"),
        (("journal.jsonl", "0.6 tCO2/MWh", "0.6 m"), "so the year could not be recomputed"),
        (("journal.jsonl", '"number":2', '"number":7'), "journal.jsonl: entry 2 is missing"),
        (
            ("tables/warming-potentials.csv", "1", "2"),
            "differs from the program's table, from line",
        ),
        (("originals/0003-1-账单.csv", "100", "101"), "is not the file that entry 3 holds"),
        (("audit-log.csv", "manager", "someone"), "audit-log.csv: differs"),
        (("statement.json", '"total_tco2e": ', '"total_tco2e": 1'), "total_tco2e is 16704, and"),
        (("statement.json", '"total_tco2e"', '"total"'), "total_tco2e is nothing, and"),
        (("statement.json", '"findings"', '"none"'), "statement.json: cannot be read"),
        (("journal.jsonl", "2025-03-01T00:00:00+08", "0001-01-01T00:00:00+10"), "out of range"),
        (("pack.json", '"year": 2025', '"year": 2024'), "does not cover the year"),
        (("pack.json", '"points"', '"other"'), "pack.json: cannot be read"),
    ],
)
def test_a_change_is_named_although_the_manifest_was_rewritten(pack, tmp_path, change, named):
    found = faults(changed(pack, *change), tmp_path)
    assert named in found
    assert "manifest" not in found


def test_a_reading_changed_with_every_hash_still_fails_by_its_figure(pack, tmp_path):
    files, digest = changed(pack, *STEAM_READING), RowDigest()
    digest.add(next(read_rows([files[STEAM]])))
    files = with_json(
        files, "pack.json", lambda c: c["points"]["steam"].update(digest=digest.digest)
    )
    assert faults(files, tmp_path).startswith(
        "statement.json: total_tco2e is 6704, and the readings give 6703.9\n"
    )


def test_files_that_are_taken_out_or_put_in_are_named(pack, tmp_path):
    files = members(pack) | {"originals/9-1-more.csv": b"1"}
    del files["originals/0005-1-swap.pdf"]
    files = with_json(files, "pack.json", lambda c: c.update(entries_with_files=[]))
    found = faults(files, tmp_path)
    assert "the file swap.pdf of entry 5 is missing" in found
    assert "originals/9-1-more.csv: is no part of this year's evidence" in found
    found = faults(files, tmp_path, new_manifest=False)
    assert "swap.pdf: is in the manifest, and not in the pack" in found
    assert "more.csv: is not in the manifest" in found


def test_a_journal_without_its_last_entry_fails(pack, tmp_path):
    files = members(pack)
    files["journal.jsonl"] = b"".join(files["journal.jsonl"].splitlines(keepends=True)[:-1])
    assert "does not end with the entry that pack.json names" in faults(files, tmp_path)


def test_a_later_release_passes_other_words_and_tables_but_not_other_tonnes(
    pack, tmp_path, monkeypatch
):
    for module in (examination, verifying):
        monkeypatch.setattr(module, "__version__", "99.0")
    files = changed(pack, "statement.json", "No data: ", "Nothing came: ")
    files["tables/grid-factors.csv"] += b"a row that was dropped since\n"
    files = with_json(files, "statement.json", lambda c: c.pop("shares"))
    verdict = verify_pack(repacked(files, tmp_path / "old.zip"))
    assert verdict.passed
    assert "this is 99.0" in str(verdict.notes[0])
    assert str(verdict.notes[1]).startswith("tables/grid-factors.csv: differs")
    assert "is worded otherwise in findings.gap" in str(verdict.notes[2])
    files = with_json(files, "statement.json", lambda c: c.update(total_tco2e=1.0))
    verdict = verify_pack(repacked(files, tmp_path / "old.zip"))
    assert list(map(str, verdict.faults)) == [
        "statement.json: total_tco2e is 1, and the readings give 6704"
    ]
    assert "may come from that" in str(verdict.notes[0])


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ({"../outside.csv": b""}, "a path that may lead out of it"),
        ({"/outside.csv": b""}, "a path that may lead out of it"),
        ({"readings\\..\\..\\outside.csv": b""}, "a path that may lead out of it"),
        ({"C:outside.csv": b""}, "a path that may lead out of it"),
        ({"pack.json": b'{"format": 4}'}, "is in format 4, .* Upgrade it"),
    ],
)
def test_a_pack_that_should_not_be_opened_is_refused(pack, tmp_path, more, cause):
    with pytest.raises(InputError, match=cause):
        verify_pack(repacked(members(pack) | more, tmp_path / "odd.zip"))


def test_what_is_damaged_cut_short_or_no_pack_is_refused(pack, tmp_path):
    whole, path = pack.read_bytes(), tmp_path / "broken.zip"
    with zipfile.ZipFile(pack) as opened:
        inside = opened.getinfo(GRID).header_offset + 2000
    for content, cause in (
        (whole[: len(whole) // 2], "damaged or cut short"),
        (b"", "is not a zip file"),
        (whole[:inside] + bytes(50) + whole[inside + 50 :], f"is damaged, in {GRID}"),
    ):
        path.write_bytes(content)
        with pytest.raises(InputError, match=cause):
            verify_pack(path)
    with pytest.raises(InputError, match="is not an evidence pack"):
        verify_pack(repacked({"word/document.xml": b""}, path, new_manifest=False))
    with pytest.raises(InputError, match="does not exist"):
        verify_pack(tmp_path / "none.zip")


def test_a_name_that_stands_twice_is_refused(pack, tmp_path):
    path = repacked(members(pack), tmp_path / "twice.zip")
    with zipfile.ZipFile(path, "a") as opened, pytest.warns(UserWarning, match="Duplicate"):
        opened.writestr("statement.json", "{}")
    with pytest.raises(InputError, match="two files named"):
        verify_pack(path)


def test_an_oversized_pack_is_refused_before_it_is_read(pack, tmp_path, monkeypatch):
    path = repacked(members(pack), tmp_path / "large.zip")
    with zipfile.ZipFile(path, "a") as opened:
        opened.writestr("originals/zeros", b"")
        opened.getinfo("originals/zeros").file_size = 2**40
    with pytest.raises(InputError, match="would unpack to more than 1,000 MB"):
        verify_pack(path)
    monkeypatch.setattr(archive, "MOST_FILES", 5)
    with pytest.raises(InputError, match="more than 5 files"):
        verify_pack(pack)
