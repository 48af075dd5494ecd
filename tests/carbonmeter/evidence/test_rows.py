from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from carbonmeter.evidence.rows import HEADER, RowDigest, read_rows, rows_text
from carbonmeter.journal.layers import Layers
from monitoring_plans.readings import NO_END, Readings
from tests.support.sites import ZONE, at

INSTANTS = st.integers(1, at("2100-01-01"))
ROWS = st.tuples(
    INSTANTS,
    st.floats(),
    st.integers(0, 4),
    st.just(NO_END) | INSTANTS,
    st.floats(),
    st.integers(-9, 9),
)


def digest(parts):
    found = RowDigest()
    for part in parts:
        found.add(part)
    return found.rows, found.digest


@settings(max_examples=60)
@given(
    st.lists(ROWS, min_size=1, max_size=8, unique_by=lambda row: row[0]),
    st.sampled_from(["Asia/Shanghai", "Asia/Kathmandu", "America/St_Johns", "Europe/Berlin"]),
    st.integers(1, 200),
)
def test_any_rows_read_back_to_the_bit_in_blocks_of_any_size(rows, zone, size):
    *columns, layer = zip(*sorted(rows), strict=True)
    layers = Layers.of(Readings.of(*columns), layer)
    text = HEADER + rows_text(layers, ZoneInfo(zone))
    parts = list(read_rows(text[place : place + size] for place in range(0, len(text), size)))
    assert digest(parts) == digest([layers])
    values = [value for part in parts for value in part.readings.value.tolist()]
    assert [value.hex() for value in values] == [value.hex() for value in columns[1]]


def test_rows_are_in_local_time():
    times = [at("2025-03-01"), at("2025-03-01T08:00:00.25")]
    readings = Readings.of(times, [0.1, float("nan")], [0, 1], [at("2025-04-01"), NO_END])
    assert rows_text(Layers.of(readings, [7, 0]), ZONE).decode().splitlines() == [
        "2025-03-01 00:00:00,8,0.1,good,7,2025-04-01 00:00:00,",
        "2025-03-01 08:00:00.250000,8,,bad,0,,",
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (b"2025-01-02,8,1,good,0,,\n2025-01-01,8,1,good,0,,\n", "not in order"),
        (b"2025-01-01,8,1,good,0,,\n2025-01-01,8,2,good,0,,\n", "not in order"),
        (b"2025-01-01,8,1,good,0,\n", "7 cells"),
        (b",8,1,good,0,,\n", "missing or out of range"),
        (b"2025-01-01,inf,1,good,0,,\n", "a cell is not"),
        (b"2025-01-01,8,1,fine,0,,\n", "a cell is not"),
        (b"2025-01-01,8,1,good,0,,", "cut short"),
        (b"1" * 1000, "too long"),
    ],
)
def test_other_text_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        list(read_rows([HEADER, text]))
