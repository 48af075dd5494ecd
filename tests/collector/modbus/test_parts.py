"""Values that take several registers: words apart, sums, and fractions."""

import math
import struct
from contextlib import contextmanager

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from collector.drivers.base import LinkError
from collector.drivers.probing import Inquiry
from monitoring_plans.cautions import cautions
from monitoring_plans.errors import PlanError
from monitoring_plans.protocols.modbus import ModbusRead
from simulators.servers.registers import words_of
from tests.support.collecting import Bench, answering, counter, on_tcp, plan_of
from tests.support.registers import value_in

APART = {"address": 0, "type": "uint32", "next_words": [50]}
TWO = {"address": 0, "type": "uint32", "add": [{"address": 50, "type": "uint32"}]}


def word(address, **more):
    return {"address": address, "type": "uint16", **more}


@contextmanager
def meter(tmp_path, words_for, points, **device):
    """`words_for(first, count)` gives the words, an exception code, or None to hang up."""

    def answer(request):
        words = words_for(*struct.unpack(">HH", request[8:12]))
        if words is None:
            return None
        if isinstance(words, int):
            body = bytes([0x83, words])
        else:
            body = struct.pack(f">BB{len(words)}H", 3, 2 * len(words), *words)
        return request[:4] + struct.pack(">HB", len(body) + 1, request[6]) + body

    with answering(answer) as port:
        plan = plan_of({"meter": on_tcp(port=port, **device)}, points)
        with Bench(plan, tmp_path) as bench:
            yield bench


def holding(words):
    return lambda first, count: [words.get(first + own, 0) for own in range(count)]


@pytest.mark.parametrize(
    ("read", "words", "value"),
    [
        (APART, {0: 0x0001, 50: 0xFFFF}, 131_071),
        (APART, {0: 0xFFFF, 50: 0x0000}, 4_294_901_760),
        (APART, {0: 0xFFFF, 50: 0xFFFF}, math.nan),
        (APART | {"order": "CDAB"}, {0: 0xFFFF, 50: 0x0002}, 196_607),
        (APART | {"type": "int32"}, {0: 0xFFFF, 50: 0xFFFF}, -1),
        (APART | {"type": "float32"}, {0: 0x462D, 50: 0xA926}, 11114.287),
        (
            {"address": 9, "type": "uint64", "next_words": [7, 5, 3]},
            {9: 0, 7: 1, 5: 0xFFFF, 3: 0xFFFF},
            2**33 - 1,
        ),
        (word(0, add=[word(50, scale=65536)]), {0: 0xFFFF, 50: 1}, 131_071),
        (word(0, add=[word(50, scale=65536)]), {0: 0xFFFF, 50: 0xFFFF}, math.nan),
        (word(0, scale=65536, fraction=word(50, scale=2**-16)), {0: 1, 50: 0xFFFF}, 131_071),
        (word(0, scale=0.1, add=[word(1, scale=10_000)]), {0: 5678, 1: 1234}, 1_234_567.8),
        (word(0, add=[word(1, scale=-1)]), {0: 100, 1: 30}, 70),
        (TWO, {0: 0, 1: 700, 50: 0, 51: 0xFFFF}, 66_235),
        (TWO, {0: 0, 1: 700, 50: 0xFFFF, 51: 0xFFFF}, math.nan),
    ],
)
def test_known_words(read, words, value):
    found = value_in(ModbusRead.model_validate(read), words)
    assert found == pytest.approx(value, abs=5e-4, nan_ok=True)


@settings(derandomize=True, deadline=None, max_examples=100)
@given(
    st.integers(0, 600_000_000) | st.integers(0, 9000).map(lambda high: high << 16 | 0xFFFF),
    st.sampled_from(["ABCD", "CDAB", "BADC", "DCBA"]),
    st.sampled_from(
        [
            APART,
            TWO,
            APART | {"add": [{"address": 7, "type": "uint32", "next_words": [3]}]},
            word(0, add=[word(9, scale=65536)]),
            word(0, add=[word(9, scale=10_000)], fraction={"address": 4, "type": "float32"}),
        ]
    ),
)
def test_what_the_simulator_writes_is_read_back(whole, order, keys):
    read = ModbusRead.model_validate(keys | {"order": order})
    value = whole + (0.25 if read.fraction else 0)
    assert value_in(read, words_of(read, value)) == value


def test_the_simulator_fills_every_tariff():
    assert words_of(ModbusRead.model_validate(TWO), 1001) == {0: 0, 1: 500, 50: 0, 51: 501}


@pytest.mark.parametrize("carries_after", range(1, 6))
def test_a_carry_between_requests_gives_no_false_value(carries_after, tmp_path):
    asked = []

    def words_for(first, count):
        asked.append(first)
        before = len(asked) <= carries_after
        return holding({0: 1, 50: 0xFFFF} if before else {0: 2, 50: 0})(first, count)

    with meter(tmp_path, words_for, {"p": {"read": APART}}) as bench:
        assert bench.poll()["p"] in (131_071, 131_072)


def test_only_scattered_values_are_read_again_and_none_is_kept_unconfirmed(tmp_path):
    asked = []

    def words_for(first, count):
        asked.append(first)
        return None if len(asked) == 11 else [0] * count

    near = {"read": word(200, add=[word(201)])}
    with meter(tmp_path, words_for, {"far": {"read": APART}, "near": near}) as bench:
        assert bench.poll().keys() == {"far", "near"}
        assert asked == [0, 50, 200, 0, 50, 0, 50]
        with pytest.raises(LinkError):
            bench.poll()
    assert [seen.point for seen in bench.found[2:]] == ["near"]


def test_a_sum_with_a_refused_register_gives_no_reading(tmp_path):
    with meter(tmp_path, lambda first, _: 2 if first else [0, 7], {"p": {"read": TWO}}) as bench:
        assert bench.poll() == {}
    assert "exception 2" in bench.errors["p"]


def test_exception_4_splits_a_request_unless_the_whole_device_has_failed(tmp_path):
    asked, failed = [], True

    def words_for(first, count):
        asked.append((first, count))
        return 4 if failed or first < 5 < first + count else [first + 1] * count

    points = {f"p{address}": {"read": word(address)} for address in (0, 1, 10)}
    with meter(tmp_path, words_for, points) as bench:
        assert bench.poll() == {}
        assert "the device has failed" in bench.errors["p0"]
        failed = False
        assert bench.poll() == {"p0": 1, "p1": 1, "p10": 11}
        asked.clear()
        bench.poll()
    assert asked == [(0, 2), (10, 1)]


def test_a_probe_shows_each_register_and_the_whole_value_in_other_orders(tmp_path):
    with meter(tmp_path, holding({0: 0xFFFF, 50: 1}), {"p": counter(APART)}) as bench:
        survey = bench._runner.run(bench.drivers["meter"].probe(Inquiry()))
    [seen] = survey.sightings
    assert (seen.raw, seen.value) == ("0: FFFF | 50: 0001", 4_294_901_761)
    assert seen.alternatives[0]["CDAB"] == 131_071


def test_both_tariffs_of_a_siemens_pac_count_and_one_alone_is_warned_of(tmp_path):
    # The doubles 1,000,000, 250,000, 2,000 and 500.
    words = {801: 0x412E, 802: 0x8480, 805: 0x410E, 806: 0x8480}
    words |= {809: 0x409F, 810: 0x4000, 813: 0x407F, 814: 0x4000}
    names = ("import_energy_all_tariffs", "export_energy_all_tariffs", "import_energy")
    points = {name: counter(name) for name in names}
    with meter(tmp_path, holding(words), points, profile="siemens-pac") as bench:
        assert list(map(bench.poll().get, names)) == pytest.approx([1250, 2.5, 1000])
    [warning] = cautions(plan_of({"meter": on_tcp(port=502, profile="siemens-pac")}, points))
    assert "'import_energy' reads tariff 1 alone" in str(warning)
    assert "read import_energy_all_tariffs" in str(warning)


@pytest.mark.parametrize(
    ("read", "error"),
    [
        (word(0, next_words=[5]), "takes 1 registers, but 2 addresses"),
        (APART | {"type": "float64"}, "takes 4 registers, but 2 addresses"),
        (APART | {"next_words": [0]}, "register 0 would count twice"),
        (TWO | {"address": 49}, "register 50 would count twice"),
        (word(0, add=[{"address": 1}]), "a register needs a type"),
        (word(0, bit=1, add=[word(1)]), "nothing can be added to a bit"),
    ],
)
def test_slips_are_refused(read, error):
    with pytest.raises(PlanError, match=error):
        plan_of({"meter": on_tcp(port=502)}, {"p": {"read": read}})
