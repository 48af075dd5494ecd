"""What goes into a pack, from files and from a database."""

import json
import subprocess
import sys
from datetime import datetime

import numpy as np
import pytest

from accounting import Period, calculate, check_plan
from carbonmeter.errors import Conflict
from carbonmeter.evidence.packing import write_pack
from carbonmeter.evidence.site_records import site_records_of_files
from carbonmeter.evidence.verifying import verify_pack
from carbonmeter.views.documents import site_records_of
from collector.files.reader import read_files
from monitoring_plans.loader import PlanText
from monitoring_plans.readings import Readings
from monitoring_plans.times import HOUR
from tests.support.needs import ROOT, program
from tests.support.postgres import sql
from tests.support.sites import Mill, at
from tests.support.years import PLAN, eventful_mill, hours, members

AS_OF = "2026-06-01"


def pack_of_case(name, path):
    case = ROOT / "tests" / "cases" / name
    expected = json.loads((case / "expected.json").read_text(encoding="utf-8"))
    written, files = PlanText.read(case / "plan.yaml"), [case / f for f in expected["files"][1:]]
    plan = check_plan(written)
    site_records = site_records_of_files(
        [(written, plan)], read_files(files, [plan]), files, at(AS_OF)
    )
    write_pack(site_records, 2025, at(AS_OF), path)
    return expected["statement"]["total_tco2e"]


@pytest.mark.parametrize(
    "case", ["first-plant", "other-industry", "coal-mine", "industrial-park", "remediation"]
)
def test_each_worked_case_gives_a_pack_that_verifies_to_its_total(case, tmp_path):
    total = pack_of_case(case, tmp_path / "pack.zip")
    verdict = verify_pack(tmp_path / "pack.zip")
    assert verdict.passed
    assert verdict.total_tco2e == pytest.approx(total, rel=1e-9)


def test_the_same_content_gives_the_same_bytes(tmp_path):
    for name in ("a.zip", "b.zip"):
        pack_of_case("remediation", tmp_path / name)
    assert (tmp_path / "a.zip").read_bytes() == (tmp_path / "b.zip").read_bytes()


def test_it_holds_the_records_and_the_readings_beyond_the_edges(pack):
    files = members(pack)
    assert {"plans/0001-0-V1.yaml", "plans/0002-0-V2.yaml", "README.txt"} < files.keys()
    assert files["plans/0001-0-V1.yaml"].decode() == PLAN
    assert files["originals/0005-1-swap.pdf"] == b"%PDF the fitter's note"
    march = [row for row in files["readings/003-bills.csv"].split(b"\n") if b"03-01 " in row[:11]]
    assert [row.split(b",")[2:5] for row in march] == [
        [b"100.0", b"good", b"3"],
        [b"200.0", b"good", b"4"],
    ]
    grid, steam = files["readings/001-grid.csv"], files["readings/002-steam.csv"]
    assert b"\n2024-10-01 00:00:00" in grid
    assert b"\n2026-01-01 05:00:00" in grid
    # Only the point with a gap in January needs the weeks before it.
    assert b"\n2024-12-02" in steam
    assert b"\n2024-12-02" not in grid
    assert ",'=1+1 was typed wrongly," in files["audit-log.csv"].decode("utf-8-sig")


def test_common_tools_unpack_it_and_check_its_hashes(pack, tmp_path):
    subprocess.run([sys.executable, "-m", "zipfile", "-e", pack, tmp_path], check=True)
    check = [program("sha256sum"), "--check", "--strict", "manifest.sha256"]
    done = subprocess.run(check, cwd=tmp_path, capture_output=True, check=True)
    assert done.stdout.count(b"\n") == len(members(pack)) - 2


def test_only_the_originals_that_bear_on_the_year_go_in_with_all_their_readings(database, tmp_path):
    mill = Mill(database, PLAN)
    for name, rows in {
        "old.csv": ["bills,2022-05,1"],
        "last.csv": ["bills,2024-12,1"],
        "long.csv": [
            f"steam,{year}-06-{day:02} 00:00,1"
            for year in (2020, 2021, 2025)
            for day in range(1, 31)
        ],
        "next.csv": ["bills,2025-12,1", "bills,2026-01,1"],
        "later.csv": ["bills,2026-02,1"],
    }.items():
        (tmp_path / name).write_text("\n".join(["point,time,value", *rows]))
        mill.import_(tmp_path / name)
    with mill.site_data() as site_data:
        write_pack(site_records_of(site_data), 2025, at(AS_OF), tmp_path / "pack.zip")
    files = members(tmp_path / "pack.zip")
    originals = [name.split("-")[-1] for name in files if name.startswith("originals/")]
    assert originals == ["last.csv", "long.csv", "next.csv"]
    assert files["readings/002-steam.csv"].count(b"\n") == 91


def test_readings_that_were_altered_in_the_database_give_no_pack(database_url, database, tmp_path):
    mill = eventful_mill(database, tmp_path)
    sql(database_url, "UPDATE readings SET value = 1.5 WHERE value = 2 AND time = '2025-05-05'")
    with (
        mill.site_data() as site_data,
        pytest.raises(Conflict, match=r"sources\.steam\.months\.2025-05"),
    ):
        write_pack(site_records_of(site_data), 2025, at(AS_OF), tmp_path / "pack.zip")


@pytest.mark.parametrize("seed", range(6))
def test_trouble_around_the_years_edges_recomputes_as_from_all_readings(seed, tmp_path):
    chance, times = np.random.default_rng(seed), np.array(hours("2024-06-01", AS_OF))
    edges = np.searchsorted(times, [at("2025-01-01"), at("2026-01-01")])
    readings = {}
    for name in ("grid", "steam"):
        values, kept = chance.uniform(1, 9, len(times)), np.ones(len(times), dtype=bool)
        values = np.cumsum(values) if name == "grid" else values
        for edge in edges:
            first = edge - chance.integers(0, chance.choice([5, 100, 2000]))
            kept[first : edge + chance.integers(0, chance.choice([5, 100, 2000]))] = False
            values[first - chance.integers(1, 40) :][: chance.choice([1, 5, 200])] = 0
        readings[name] = Readings.of(times + seed * HOUR // 7, values)[kept]
    plan, source = check_plan(PLAN), tmp_path / "source"
    source.touch()
    site_records = site_records_of_files([(PlanText(PLAN), plan)], readings, [source], at(AS_OF))
    write_pack(site_records, 2025, at(AS_OF), tmp_path / "pack.zip")
    whole = calculate(plan, readings, Period.year(2025), as_of=datetime.fromisoformat(AS_OF))
    assert verify_pack(tmp_path / "pack.zip").total_tco2e == pytest.approx(whole.total_tco2e)
