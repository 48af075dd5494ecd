"""Under which time each amount is stored, for the ways in which servers stamp them."""

from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
from asyncua import ua
from hypothesis import given
from hypothesis import strategies as st

from collector.drivers.opcua.entries import LastEntries
from collector.wiring import wirings
from monitoring_plans.times import MINUTE, SECOND, to_datetime, to_instant
from tests.support.collecting import Bench, plan_of

ZONE = ZoneInfo("Asia/Shanghai")


def at(text):
    return to_instant(datetime.fromisoformat(f"2025-{text}"), ZONE)


def data(stamp, value):
    return ua.DataValue(ua.Variant(float(value)), SourceTimestamp=to_datetime(stamp))


class Node:
    """The stored readings of one point. The first at a time stays, as in the database."""

    def __init__(self, every, last_read=None, kind="amount"):
        point = {"kind": kind, "unit": "t", "every": every, "read": {"node": "ns=2;s=a"}}
        plan = plan_of({"plc": {"protocol": "opcua", "url": "opc.tcp://127.0.0.1"}}, {"a": point})
        self.report, [self.wiring] = Bench(plan, None), wirings(plan)
        self.entries, self.stored = LastEntries(self.wiring, self.report, None, last_read), {}

    def holds(self, stamp, value):
        seen = self.entries.observe("a", data(stamp, value))
        self.stored.setdefault(seen.time, seen.value)

    def restart_collector(self):
        start = self.entries.server_start
        self.entries = LastEntries(self.wiring, self.report, self.entries.bookmark({}), None)
        self.entries.server_start = start


@pytest.mark.parametrize(
    ("every", "written", "stored"),
    [
        pytest.param(
            "1 h",
            {"03-01 09:00:00.1": 5, "03-01 09:20": 5, "03-01 09:59:30": 5, "03-01 10:00:02": 6},
            {"03-01 09:00": 5, "03-01 10:00": 6},
            id="written again",
        ),
        pytest.param(
            "1 h",
            {"03-01 09:00": 5, "03-01 09:20": 5, "03-01 10:00": 5, "03-01 10:59:59": 5},
            {"03-01 09:00": 5, "03-01 10:00": 5, "03-01 11:00": 5},
            id="equal in each interval",
        ),
        pytest.param(
            "1 h",
            {"03-01 09:30": 5, "03-01 09:59:59": 5, "03-01 10:00:00": 5, "03-01 10:00:01": 6},
            {"03-01 09:00": 5, "03-01 10:00": 6},
            id="written at each scan, and changed a second late",
        ),
        pytest.param(
            "1 day",
            {"03-01 23:59:58": 5, "03-02 14:23": 5, "03-02 23:59:58": 6},
            {"03-02 00:00": 5, "03-03 00:00": 6},
            id="just before midnight",
        ),
        pytest.param(
            "1 day",
            {"03-01 08:00:00.2": 5, "03-02 02:17": 5, "03-02 08:04": 6, "03-05 07:10": 7},
            {"03-01 08:00": 5, "03-02 08:00": 6, "03-04 08:00": 7},
            id="a day from eight to eight",
        ),
        pytest.param(
            "1 month",
            {"01-26 00:00": 5, "02-03 11:11": 5, "02-26 00:00": 6, "03-26 09:30": 7},
            {"01-26 00:00": 5, "02-26 00:00": 6, "03-26 00:00": 7},
            id="a month from the 26th",
        ),
        pytest.param(
            "8 h",
            {"03-01 09:41": 5, "03-01 16:00": 6},
            {"03-01 08:00": 5, "03-01 16:00": 6},
            id="first seen after a restart",
        ),
    ],
)
@pytest.mark.parametrize("restarts", [False, True])
def test_an_amount_counts_once_in_its_interval(every, written, stored, restarts):
    node = Node(every)
    for stamp, value in written.items():
        for _ in range(2):
            node.holds(at(stamp), value)
            if restarts:
                node.restart_collector()
    assert node.stored == {at(time): value for time, value in stored.items()}
    assert node.report.warnings == {}


@given(
    st.lists(
        st.tuples(
            st.integers(0, 2),
            st.integers(0, 3 * SECOND),
            st.lists(st.integers(MINUTE, 14 * MINUTE)),
        ),
        max_size=8,
    )
)
def test_no_pattern_of_rewrites_changes_what_is_stored(quarters):
    node, truth = Node("15 min"), {}
    for number, (value, delay, rewrites) in enumerate(quarters):
        start = at("03-01 00:00") + number * 15 * MINUTE
        truth[start] = value
        for after in (delay, *sorted(rewrites)):
            node.holds(start + after, value)
    assert node.stored == truth


def test_a_restart_does_not_make_the_old_amount_count_for_a_later_interval():
    node = Node("1 h")
    node.holds(at("03-01 09:00"), 5)
    node.entries.server_start = at("03-01 10:20")
    for stamp, value in (("10:20:01", 5), ("10:20:01", 5), ("10:21", 6), ("11:00", 6)):
        node.holds(at(f"03-01 {stamp}"), value)
    assert node.stored == {at("03-01 09:00"): 5, at("03-01 10:00"): 6, at("03-01 11:00"): 6}
    assert node.report.warnings == {}


def test_a_value_that_changes_within_its_interval_is_told_of():
    node = Node("1 h")
    node.holds(at("03-01 09:00"), 5)
    node.holds(at("03-01 09:10"), 7)
    assert node.stored == {at("03-01 09:00"): 5}
    assert "a for 2025-03-01 09:00:00 changed" in node.report.warnings["amount-changed"]


def test_what_the_first_release_stored_at_its_bare_stamp_is_not_stored_again():
    node = Node("1 h", last_read=at("03-01 09:30"))
    for stamp in ("03-01 09:00:00.2", "03-01 09:00:00.2", "03-01 10:00:00.2"):
        node.holds(at(stamp), 5)
        node.restart_collector()
    assert list(node.stored) == [at("03-01 09:00:00.2"), at("03-01 10:00")]


def test_equal_samples_count_unless_a_restart_stamped_them():
    node = Node("1 day", kind="sample")
    node.holds(at("03-01 09:00"), 30)
    node.holds(at("03-01 09:10"), 30)
    node.restart_collector()
    node.entries.server_start = at("03-01 09:20")
    node.holds(at("03-01 09:20:05"), 30)
    node.holds(at("03-01 09:30"), 30)
    assert list(node.stored) == [at("03-01 09:00"), at("03-01 09:10"), at("03-01 09:30")]
    assert node.report.warnings == {}
    node.holds(at("03-01 09:40"), 30)
    assert "4 equal samples in a row" in node.report.warnings["equal-samples"]


def test_a_sample_in_an_outage_is_not_counted_again_when_a_restart_stamps_it():
    node = Node("1 day", kind="sample")
    node.holds(at("03-01 09:00"), 30)
    node.entries.server_start = at("03-01 09:20")
    history = [
        data(at(f"03-01 {time}"), n) for time, n in (("09:00", 30), ("09:10", 31), ("09:21", 31))
    ]
    found, _ = node.entries.replay("a", node.entries.last["a"], history)
    assert {(seen.time, seen.value) for seen in found} == {(at("03-01 09:10"), 31)}
    node.holds(at("03-01 09:21"), 31)
    assert list(node.stored) == [at("03-01 09:00"), at("03-01 09:10")]
