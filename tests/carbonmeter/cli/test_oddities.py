"""What is unusual gets a plain answer."""

import pytest

from tests.support.sites import PLAN


@pytest.mark.parametrize(("place", "cause"), [("file", "It is a file"), ("file/in", "Not a dir")])
def test_a_data_directory_that_cannot_be_one_is_named(command, tmp_path, monkeypatch, place, cause):
    monkeypatch.delenv("CARBONMETER_DATABASE_URL", raising=False)
    (tmp_path / "file").touch()
    said = command("plan", "list", "--data-dir", tmp_path / place, status=2)
    assert f"cannot be the data directory: {cause}" in said


def test_a_year_with_no_source_is_not_closed_at_zero(stored, tmp_path):
    (tmp_path / "plan.yaml").write_text(PLAN.split("sources:")[0] + "sources: {}", "utf-8")
    stored("plan", "apply", tmp_path / "plan.yaml")
    assert "names no source" in stored("statement", "mill", "--year", 2025)
    assert "cannot be closed" in stored("close", "mill", "--year", 2025, status=2)


def test_a_year_to_come_says_so(command, tmp_path):
    (tmp_path / "plan.yaml").write_text(PLAN, "utf-8")
    assert "has not begun" in command("calculate", tmp_path / "plan.yaml", "--year", 2099)


def test_a_typed_time_can_be_settled_by_the_flag_that_its_refusal_names(stored, tmp_path):
    (tmp_path / "plan.yaml").write_text(PLAN + "timezone: Australia/Adelaide\n", "utf-8")
    stored("plan", "apply", tmp_path / "plan.yaml")
    typed = ("enter", "mill", "grid", "2025-04-06 02:30", 5)
    assert "--repeated-hour" in stored(*typed, status=2)
    added = stored(*typed, "--repeated-hour", "second", "--json")
    assert added["points"]["grid"]["first"] == "2025-04-06T02:30:00+09:30"


def test_the_log_keeps_the_files_of_a_point_whose_plan_was_withdrawn(stored, tmp_path):
    bill = tmp_path / f"{'账' * 83}.pdf"
    bill.write_bytes(b"%PDF")
    for text in (PLAN, PLAN.replace("bills", "steam")):
        (tmp_path / "plan.yaml").write_text(text, "utf-8")
        stored("plan", "apply", tmp_path / "plan.yaml")
    stored("enter", "mill", "steam", "2025-01", 5, "--attach", bill)
    stored("withdraw", "mill", 2, "--reason", "a slip")
    (entry,) = stored("audit", "list", "mill", "--point", "steam", "--json")["entries"]
    stored("audit", "files", "mill", entry["number"], "--out", tmp_path / "out")
    assert [path.read_bytes() for path in (tmp_path / "out").iterdir()] == [b"%PDF"]
