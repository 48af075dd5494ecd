"""What the reader says of the columns that it was told about."""

import pytest

from accounting import check_plan
from collector.files.options import Matching
from collector.files.origins import PointCells
from collector.files.reader import read_file
from tests.support.ledgers import PLAN, WRONG_COLUMN, ledger, written
from tests.support.sample_files import save_book

PLANS = [check_plan(PLAN)]
BY_HAND, UNREAD = [("原煤计划量", "coal")], [("原煤消耗量", "coal")]


def departures(path, matching):
    read = read_file(path, PLANS, matching)
    again = read_file(path, PLANS, read.matching)
    assert (again.by_hand, again.named_unread) == (read.by_hand, read.named_unread)
    return [part[1:] for part in read.by_hand], [part[1:] for part in read.named_unread]


@pytest.mark.parametrize(
    ("matching", "expected"),
    [
        (Matching(), ([], [])),
        (Matching(columns={"原煤消耗量": "coal", "原煤计划量": ""}), ([], [])),
        (WRONG_COLUMN, (BY_HAND, UNREAD)),
        (Matching(columns={"@B": "coal"}), (BY_HAND, UNREAD)),
        (Matching(columns={"原煤消耗量": ""}), ([], UNREAD)),
        (Matching(roles={"原煤消耗量": "ignored"}), ([], UNREAD)),
        (Matching(columns={"原煤消耗量": "loads"}), ([("原煤消耗量", "loads")], [])),
    ],
)
def test_a_wide_ledger(tmp_path, matching, expected):
    assert departures(ledger(tmp_path), matching) == expected


@pytest.mark.parametrize(
    ("text", "matching", "expected"),
    [
        (
            "项目,2025-01,2025-02\n原煤计划量,1,2\n原煤消耗量,3,4\n",
            Matching(columns={"原煤计划量": "coal", "原煤消耗量": ""}),
            (BY_HAND, UNREAD),
        ),
        ("月份,表计甲\n2025-01,1\n2025-02,2\n", Matching(point="coal"), ([("表计甲", "coal")], [])),
        ("月份,项目,计划,数量\n2025-01,coal,1,2\n", Matching(), ([], [])),
        (
            "月份,项目,计划,数量\n2025-01,coal,1,2\n",
            Matching(roles={"计划": "value"}),
            ([("计划", "coal")], []),
        ),
        (
            "日期,品名,loads\n2025-01-02,块煤,1\n2025-01-03,柴油,2\n",
            Matching(columns={"块煤": "loads", "柴油": ""}),
            ([("块煤", "loads")], []),
        ),
    ],
)
def test_rows_goods_and_a_chosen_column_of_values(tmp_path, text, matching, expected):
    assert departures(written(tmp_path / "data.csv", text), matching) == expected


def test_a_sheet_that_was_left_out_and_a_cell_in_another_unit(tmp_path):
    actual = [["月份", "原煤消耗量"], ["2025-01", 9]]
    plan = [["月份", "备注", "原煤消耗量(kg)"], ["2025-02", "", 8000], ["2025-01", "", 7000]]
    save_book(tmp_path, {"实际": actual, "计划": plan}, "xlsx")
    read = read_file(tmp_path / "data.xlsx", PLANS, Matching(sheets=("计划",)))
    assert read.named_unread == [("实际", "原煤消耗量", "coal")]
    cells = PointCells.of([read], "coal")
    assert cells.readings.value.tolist() == [7, 8]
    assert [cells.cell(0), cells.cell(1)] == [(0, "计划", 3, 2), (0, "计划", 2, 2)]
