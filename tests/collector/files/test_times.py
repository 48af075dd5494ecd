"""Logs of hours: clocks, midnights, shifts and changes of the clocks."""

import numpy as np
import pytest

from collector.files.reader import read_files
from monitoring_plans.errors import InputError
from monitoring_plans.loader import PlanText, parse_plan
from tests.support.needs import shared_path
from tests.support.sample_files import FORMATS, read, save


@pytest.mark.parametrize(
    "text",
    [
        "2025-03-13 20:30",
        "2025-03-13T20:30:00",
        "2025-03-13T20:30+08",
        "2025-03-13T12:30:00Z",
        "2025-03-13 07:30:00-0500",
        "2025-03-13 18:00+5:30",
        "2025-03-13 08:30 PM",
        "2025/3/13 下午8:30",
        "2025年3月13日20时30分",
        "2025年3月13日 星期四 20:30",
        "13.03.2025 20:30",
        "3/13/2025 8:30 pm",
        "13 Mar 2025 20:30",
        "202503132030",
        "20250313 203000",
        "45729.8541666667",
        "1741869000",
        "1741869000000",
    ],
)
def test_spellings_of_one_moment(tmp_path, text):
    assert read(save(tmp_path, f"time,flow|{text},1")) == "flow 2025-03-13 20:30 1"


LATE = "flow 2025-03-01 23:00 1|flow 2025-03-02 2"
HOURS = "flow 2025-03-01 08:00..2025-03-01 09:00 1|flow 2025-03-01 23:00..2025-03-02 2"


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("时间,flow|2025-03-01 23:00,1|2025-03-01 24:00,2", LATE),
        ("日期,时间,flow|2025/3/1,23:00,1|2025/3/1,24:00,2", LATE),
        ("日期,时间,flow|2025/3/1,23:00,1|,24:00,2", LATE),
        ("日期,时间,flow|2025/3/1,2300,1|2025/3/1,2400,2", LATE),
        ("日期,时,flow|2025/3/1,23,1|2025/3/2,0,2", LATE),
        ("日期,时间,flow|45717,0.958333333,1|45718,0,2", LATE),
        ("日期：2025年3月1日|时间,flow|23:00,1|24:00,2", LATE),
        ("日期,时段,flow|2025-03-01,08:00-09:00,1|2025-03-01,23:00~00:00,2", HOURS),
        ("日期,开始时间,结束时间,flow|2025-03-01,8:00,9:00,1|2025-03-01,23:00,0:00,2", HOURS),
    ],
)
def test_date_and_clock(tmp_path, table, expected, kind):
    assert read(save(tmp_path, table, kind)) == expected


def test_stretches_of_hours_are_not_taken_for_offsets(tmp_path):
    rows = "|".join(f"2025-03-01 0{hour}:00-0{hour + 1}:00,1" for hour in range(5))
    with pytest.raises(InputError, match="is a stretch of hours"):
        read(save(tmp_path, f"time,flow|{rows}"))


def test_a_shift_log_runs_past_midnight(tmp_path):
    hours = [8, 12, 16, 20, 0, 4]
    rows = [f"2025-03-0{day},{hour}:00,{day}" for day in (1, 2) for hour in hours]
    found = read(save(tmp_path, "|".join(["日期,时间,flow", *rows]))).split("|")
    assert found[0] == "flow 2025-03-01 08:00 1"
    assert found[5:7] == ["flow 2025-03-02 04:00 1", "flow 2025-03-02 08:00 2"]
    assert found[-1] == "flow 2025-03-03 04:00 2"


def test_midnight_that_closes_its_date(tmp_path):
    rows = [f"2025-03-0{day} {hour}:00,{day}" for day in (1, 2) for hour in (12, 0)]
    path = save(tmp_path, "|".join(["time,usage", *rows]))
    assert read(path).endswith("usage 2025-03-02 1|usage 2025-03-02 12:00 2|usage 2025-03-03 2")
    assert read(path, midnight="start").startswith("usage 2025-03-01 1|")
    shuffled = save(tmp_path, "|".join(["time,usage", rows[2], rows[1], rows[3], rows[0]]))
    with pytest.raises(InputError, match="--midnight start or --midnight end"):
        read(shuffled)


def test_a_repeated_hour_is_settled_by_order_or_by_flag(tmp_path):
    zones = {"zone": "Europe/Berlin", "shown_in": "UTC"}
    rows = [f"2025-10-26 0{hour}:30,{value}" for value, hour in enumerate((1, 2, 2, 3))]
    assert read(save(tmp_path, "|".join(["time,flow", *rows])), **zones) == (
        "flow 2025-10-25 23:30 0|flow 2025-10-26 00:30 1"
        "|flow 2025-10-26 01:30 2|flow 2025-10-26 02:30 3"
    )
    alone = save(tmp_path, f"time,flow|{rows[1]}")
    with pytest.raises(InputError, match=r"row 2, column A: .* --repeated-hour"):
        read(alone, **zones)
    assert read(alone, repeated_hour="second", **zones) == "flow 2025-10-26 01:30 1"


def test_the_steel_plants_year():
    point = "{kind: amount, unit: kWh, every: 15 min, stamped: end, column: Usage_kWh}"
    text = f"{{format: 1, site: s, standard: x, timezone: Asia/Seoul, points: {{grid: {point}}}}}"
    path = shared_path("data/steel-plant-2018.csv")
    grid = read_files([path], [parse_plan(PlanText(text))])["grid"]
    assert grid.value.sum() == pytest.approx(959_636.71)
    assert len(grid) == 35_040
    assert set(np.diff(grid.time)) == {900_000_000}
