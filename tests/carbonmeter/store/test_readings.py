"""On plain PostgreSQL and on TimescaleDB."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from carbonmeter.jobs.hourly_rollup import roll_up_hours
from carbonmeter.jobs.packing import pack_readings, reclaim_space
from carbonmeter.store import marks
from carbonmeter.store.database import Database
from carbonmeter.store.schema import is_hypertable
from carbonmeter.store.sink import DatabaseSink
from collector.drain import Unstorable
from monitoring_plans.times import DAY, HOUR, MINUTE
from tests.support.postgres import sql
from tests.support.sites import Mill, at, batch_of

START, LATER = at("2025-01-01"), at("2026-01-01")


@pytest.fixture
def mill(either_url):
    with Database(either_url) as database:
        yield Mill(database)


def quarter_hours(count):
    return [("grid", START + n * 15 * MINUTE, 500.0 + n) for n in range(count + 1)]


def stored(mill):
    with mill.site_data() as site_data:
        return site_data.readings.layers("grid")


def test_readings_is_a_hypertable_wherever_there_is_timescaledb(mill, either_url, request):
    expected = request.node.callspec.params["either_url"] == "timescale"
    mill.poll(quarter_hours(30 * 96))
    with mill.site_data() as site_data:
        assert is_hypertable(site_data.session) == expected
    assert (sql(either_url, "SELECT count(*) FROM ONLY readings") == [(0,)]) == expected


def test_a_batch_that_comes_again_changes_nothing(mill):
    rows = quarter_hours(96)
    mill.poll(rows[:50])
    mill.poll([(point, time, value + 0.5) for point, time, value in rows[:50]] + rows[50:] * 2)
    assert mill.values("grid") == [value for _, _, value in rows]
    assert mill.tonnes("power", "2025-01-01", "2025-01-02") == pytest.approx(48)


def test_a_reading_beyond_all_dates_is_unstorable_and_takes_no_other_with_it(mill):
    sink = DatabaseSink(mill.database)
    with pytest.raises(Unstorable):
        sink(batch_of([("grid", START, 1.0), ("grid", 2**62, 2.0)]))
    assert mill.values("grid") == []


def test_a_reading_waits_for_the_plan_that_names_its_point(mill):
    mill.poll([("new", START, 1.0)])
    assert mill.values("new") == [1.0]


def test_one_late_reading_remakes_only_the_hours_near_it(mill):
    rows = quarter_hours(60 * 96)
    late = rows.pop(3000)
    mill.poll(rows)
    assert roll_up_hours(mill.database, "mill") >= 60 * 24
    assert roll_up_hours(mill.database, "mill") == 0
    mill.poll([(*late[:2], late[2] + 0.5)])
    assert 1 <= roll_up_hours(mill.database, "mill") <= 4
    assert mill.tonnes("power", "2025-01-01", "2025-03-02") == pytest.approx(60 * 48)


def test_packing_changes_no_bit_and_no_statement(mill, either_url):
    random = np.random.default_rng(1)
    times = START + np.sort(random.choice(20 * DAY, 3000, replace=False))
    values = np.cumsum(random.random(3000))
    values[:1500] = values[:1500].astype(np.float32)
    values[[5, 200, 400, 600]] = np.nan, 1e-308, -0.0, 1e300
    edges = [("grid", START + 21 * DAY + offset, 1e4) for offset in (-1, 0, HOUR - 1)]
    mill.poll([*zip(["grid"] * 3000, times, values, np.isnan(values), strict=True), *edges])
    mill.enter(("grid", "2025-01-22 00:00", 10_001), on_conflict="replace")
    before, statement = stored(mill), mill.statement()
    assert pack_readings(mill.database, "mill", LATER) == 3004
    reclaim_space(mill.database, LATER)
    assert sql(either_url, "SELECT count(*) FROM readings") == [(0,)]
    assert sql(either_url, "SELECT count(*) FROM pg_inherits") == [(0,)]
    after = stored(mill)
    assert [c.tobytes() for c in (after.layer, *after.readings.columns()[:4])] == [
        c.tobytes() for c in (before.layer, *before.readings.columns()[:4])
    ]
    assert mill.statement() == statement


def test_packed_hours_still_take_late_and_repeated_readings(mill, either_url):
    rows = quarter_hours(96)
    mill.poll(rows[::2])
    pack_readings(mill.database, "mill", LATER)
    mill.poll([*rows[1::2], (*rows[2][:2], 0.0)])
    for _ in range(2):
        assert mill.values("grid") == [value for _, _, value in rows]
        pack_readings(mill.database, "mill", LATER)
    assert sql(either_url, "SELECT sum(count) FROM packed_readings") == [(97,)]


def test_a_reader_sees_every_reading_while_they_are_packed(mill):
    mill.poll(quarter_hours(96))
    with mill.site_data() as site_data:
        pack_readings(mill.database, "mill", LATER)
        reclaim_space(mill.database, LATER)
        assert len(site_data.readings.readings("grid")) == 97


@given(st.lists(st.tuples(st.integers(1, 3), st.integers(0, 100), st.integers(0, 20)), max_size=20))
def test_stretches_cover_every_mark_and_bridge_no_long_gap(rows):
    points, firsts, lengths = np.array(rows, np.int64).reshape(-1, 3).T
    first, last = START + firsts * HOUR, START + (firsts + lengths) * HOUR
    joined = marks.stretches_of(points.astype(np.int32), first, last).tolist()
    given_ = list(zip(points, first, last, strict=True))
    assert all(any(p == q and c <= a and b <= d for q, c, d in joined) for p, a, b in given_)
    for point, start, end in joined:
        for time in range(start, end + 1, HOUR):
            assert any(p == point and a - HOUR <= time <= b + HOUR for p, a, b in given_)
