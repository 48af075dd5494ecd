import time
from contextlib import ExitStack

import pytest

from carbonmeter.errors import Unavailable
from carbonmeter.store.database import Database
from carbonmeter.upkeep import standby
from carbonmeter.upkeep.standby import TAKE_OVER_AFTER_ROUNDS, Duty, LeaseHolder
from collector.spool import Spool
from collector.wiring import wirings
from simulators.servers.ports import free_port
from tests.support.collecting import counter, on_tcp, plan_of

REGISTER = {"table": "input", "address": 0, "type": "float32"}
PLAN = plan_of(
    {
        "meter": on_tcp(),
        "bus": on_tcp("modbus-rtu-tcp"),
        "broker": {"protocol": "mqtt", "url": "mqtt://127.0.0.1:1883"},
        "far": on_tcp(collector="north"),
    },
    {
        "register": counter(REGISTER),
        "batch": counter(REGISTER, kind="amount", every="1 min"),
        "on-bus": counter(REGISTER, device="bus"),
        "sent": counter({"topic": "a", "value": "v", "time": "t"}, kind="amount", device="broker"),
        "elsewhere": counter(REGISTER, device="far"),
    },
)
OWN = [wiring for wiring in wirings(PLAN) if wiring.device.collector == "main"]


def session_of(duty):
    return next(w.device.client_id for w in duty.share_of(OWN) if w.device_id == "broker")


@pytest.fixture
def pair(database, tmp_path):
    with ExitStack() as stack:
        spools = [stack.enter_context(Spool(tmp_path / f"{name}.db")) for name in "ab"]
        posts = [LeaseHolder(database, spool, "main") for spool in spools]
        for post in posts:
            post.renew()
        yield *posts, spools


@pytest.mark.parametrize(
    ("role", "alone", "read"),
    [
        ("active", True, {"register", "batch", "on-bus", "sent"}),
        ("active", False, {"register", "on-bus", "sent"}),
        ("covering", False, {"register"}),
        ("standby", False, set()),
    ],
)
def test_nothing_that_would_double_is_read_by_two(role, alone, read):
    assert len(wirings(PLAN)) == 4
    share = Duty(role, "s", alone).share_of(OWN)
    assert {point for wiring in share for point in wiring.points} == read


def test_a_living_holder_keeps_its_place(pair):
    first, second, _ = pair
    for _ in range(2):
        for _ in range(TAKE_OVER_AFTER_ROUNDS - 1):
            second.renew()
        first.renew()
    second.renew()
    assert (first.duty.role, second.duty.role) == ("active", "standby")


def test_a_dead_holder_is_replaced_and_returns_as_the_standby(pair):
    first, second, _ = pair
    session = session_of(first.duty)
    for _ in range(TAKE_OVER_AFTER_ROUNDS + 1):
        second.renew()
    first.renew()
    assert (first.duty.role, second.duty.role) == ("standby", "active")
    assert session_of(second.duty) == session
    second.leave()
    first.renew()
    assert first.duty.role == "active"


def test_two_installations_do_not_share_a_brokers_queue():
    duties = (Duty("active", session) for session in "ab")
    assert len({session_of(duty) for duty in duties}) == 2


def test_without_the_database_both_poll_and_remember_their_places(pair, monkeypatch):
    first, second, spools = pair
    first.renew()
    assert first.duty.alone
    later = time.monotonic() + standby.COVER_AFTER_SECONDS + 1
    with monkeypatch.context() as patch:
        patch.setattr(time, "monotonic", lambda: later)
        in_doubt = [first.duty, second.duty]
    assert [(duty.role, duty.alone) for duty in in_doubt] == [
        ("active", False),
        ("covering", False),
    ]
    with Database(f"postgresql://127.0.0.1:{free_port()}/down") as down:
        for spool, duty in zip(spools, in_doubt, strict=True):
            restarted = LeaseHolder(down, spool, "main")
            with pytest.raises(Unavailable):
                restarted.renew()
            assert restarted.duty == duty


def test_a_collector_without_a_standby_reads_everything_whatever_the_database_does(
    database, tmp_path
):
    with Spool(tmp_path / "spool.db") as spool:
        LeaseHolder(database, spool, "main").renew()
        assert LeaseHolder(database, spool, "main").duty == Duty(
            "active", spool.identity, alone=True
        )
