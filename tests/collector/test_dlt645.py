import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from collector.drivers.base import LinkError
from collector.drivers.dlt645.frames import frames_in, number_in, read_request
from simulators.servers.dlt645 import frame
from simulators.simulation import Simulation
from tests.support.collecting import Bench, answering, counter, on_tcp, plan_of

REQUEST = bytes.fromhex("68 61 01 00 00 00 00 68 11 04 33 33 34 33 14 16")
IMPORT = bytes.fromhex("68 61 01 00 00 00 00 68 91 08 33 33 34 33 59 33 33 33 8A 16")
EXPORT = bytes.fromhex("68 61 01 00 00 00 00 68 91 08 33 33 35 33 59 34 33 33 8C 16")
WRONG_SUM = bytes.fromhex("68 75 67 12 66 88 00 68 91 08 33 33 34 33 A4 56 79 38 F5 16")
METER = bytes.fromhex("610100000000")

seeded = settings(derandomize=True, deadline=None, max_examples=150)


def read_from(reply, tmp_path, read="import_energy", address="161"):
    with answering(lambda request: reply) as port:
        device = on_tcp("dlt645", port, address=address, timeout="500 ms")
        with Bench(plan_of({"meter": device}, {"p": counter(read)}), tmp_path) as bench:
            return bench.poll() or bench.errors


def test_the_published_request():
    assert read_request("000000000161", "00010000") == b"\xfe" * 4 + REQUEST


def test_the_published_replies(tmp_path):
    assert read_from(IMPORT, tmp_path) == {"p": 0.26}
    assert read_from(b"\xfe" * 4 + EXPORT, tmp_path, "export_energy") == {"p": 1.26}
    with pytest.raises(LinkError, match="wrong checksum"):
        read_from(WRONG_SUM, tmp_path, address="8866126775")
    assert read_from(WRONG_SUM[:-2] + b"\xbd\x16", tmp_path, address="8866126775") == {
        "p": 54623.71
    }


def test_an_echo_and_replies_to_other_requests_are_passed_over(tmp_path):
    other_meter = WRONG_SUM[:-2] + b"\xbd\x16"
    assert read_from(REQUEST + EXPORT + other_meter + b"\x68\0" + IMPORT, tmp_path) == {"p": 0.26}


@pytest.mark.parametrize("reply", [IMPORT[:-3], EXPORT, b"\x68" * 100_000], ids=len)
def test_without_its_answer_there_is_no_reading(reply, tmp_path):
    with pytest.raises(LinkError, match="no valid reply from meter 000000000161"):
        read_from(reply, tmp_path)


@pytest.mark.parametrize(
    ("control", "data", "error"),
    [
        (0xD1, "02", "the meter refuses identifier 00010000"),
        (0x91, "00000100 FFFFFFFF", "the meter reports no value"),
        (0x91, "00000100 0026000000", "give its decimals"),
        (0x91, "00000100", "give its decimals"),
    ],
)
def test_what_is_not_a_value_is_said_so(control, data, error, tmp_path):
    assert error in read_from(frame(METER, control, bytes.fromhex(data)), tmp_path)["p"]


def test_a_sign_bit_and_decimals(tmp_path):
    reply = frame(METER, 0x91, bytes.fromhex("00000302 452381"))
    read = {"identifier": "02030000", "decimals": 4, "signed": True}
    assert read_from(reply, tmp_path, read) == {"p": -1.2345}
    large = frame(METER, 0x91, bytes.fromhex("00000100 00000090"))
    assert read_from(large, tmp_path) == {"p": 900_000}


@pytest.mark.parametrize("over", ["serial", "tcp"])
def test_two_meters_on_one_line(over, tmp_path):
    on_serial = {"protocol": "dlt645", "port": str(tmp_path / "tty")}
    line = on_tcp("dlt645") if over == "tcp" else on_serial
    devices = {"a": line | {"address": "161"}, "b": line | {"address": "202400000007"}}
    points = {
        "a": counter("import_energy", simulate={"typical": "2 kW"}),
        "b": counter("export_energy", device="b", unit="MWh", simulate={"typical": "5 kW"}),
    }
    plan = plan_of(devices, points)
    with Simulation(plan) as simulation, Bench(plan, tmp_path) as bench:
        assert (bench.poll("a") | bench.poll("b")).keys() == {"a", "b"}
        simulation.inject(fault="bad-checksum", device="a")
        with pytest.raises(LinkError, match="wrong checksum"):
            bench.poll("a")
        assert bench.poll("b")
    for seen in bench.found:
        truth = simulation.plant.signals[seen.point].total(seen.time)
        assert seen.value == pytest.approx(truth, rel=1e-5)
    assert simulation.servers["a"].other_requests == []


@seeded
@given(st.lists(st.binary(max_size=12) | st.sampled_from([b"\x68", b"\x16", IMPORT[:10]])))
def test_arbitrary_bytes_never_raise_or_hide_a_frame(pieces):
    noise = b"".join(pieces)
    frames = list(frames_in(noise + IMPORT + noise))
    assert 0.26 in [number_in(found, 2, True) for found in frames]


@seeded
@given(st.integers(0, len(IMPORT) - 1), st.integers(1, 255))
def test_no_damaged_byte_goes_unnoticed(place, damage):
    damaged = bytearray(IMPORT)
    damaged[place] ^= damage
    assert not any(found.sound for found in frames_in(bytes(damaged)))
