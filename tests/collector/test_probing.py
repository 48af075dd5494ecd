"""Finding a read from the number on a display, or from what a device lists."""
# ruff: noqa: E501

import asyncio
import json
import struct
import time
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from collector.drivers.modbus.clients import Refused
from collector.drivers.modbus.searching import MOST_REQUESTS, RegisterSearch
from collector.drivers.mqtt import payloads
from collector.drivers.mqtt.offers import offers_in
from collector.drivers.probing import Display
from monitoring_plans.errors import InputError
from monitoring_plans.protocols.modbus import ModbusRead
from monitoring_plans.protocols.mqtt import MqttRead
from simulators.servers.registers import words_of

GUESS = {"address": 100, "type": "float32"}


def search(words, shown, guess=GUESS, table="holding"):
    """Of a meter that refuses a request which touches a hole."""
    asked = []

    async def read(wanted, address, count):
        asked.append(address)
        span = range(address, address + count)
        if wanted != table or not all(own in words for own in span):
            raise Refused(2)
        return [words[own] for own in span]

    finder = RegisterSearch(read, ModbusRead(**guess), Display.parse(shown), True)
    found = asyncio.run(finder.better_than(None))
    assert len(asked) <= MOST_REQUESTS
    return [offer.read for offer in found]


def test_published_words_are_found_from_a_manuals_address():
    found = search({72: 0x462D, 73: 0xA926}, "11114.28", GUESS | {"address": 30073}, "input")
    assert found == [{"table": "input", "address": "72", "type": "float32", "order": "ABCD"}]


def test_a_low_word_first_and_a_scale_are_found():
    [best, *_] = search({99: 0x4ACE, 100: 0}, "191.50")
    assert list(best.values()) == ["holding", "99", "uint32", "CDAB", "0.01"]


@pytest.mark.parametrize("address", [40, 0x101E, 19068])
def test_a_register_is_found_with_no_hint_of_its_address(address):
    words = dict(enumerate(struct.unpack(">2H", struct.pack(">f", 84211.5)), address))
    [best] = search(words, "84,211.5", GUESS | {"address": 0})
    assert best["address"] == str(address)


def test_a_number_that_the_meter_does_not_hold_finds_nothing():
    assert search({100: 0x462D, 101: 0xA926}, "52817.3") == []


@settings(max_examples=40)
@given(
    st.sampled_from(["float32", "uint32", "int32", "float64", "int64", "bcd32"]),
    st.sampled_from(["ABCD", "CDAB", "BADC", "DCBA"]),
    st.sampled_from([1, 0.1, 0.01]),
    st.integers(97, 103),
    st.integers(200_000, 999_999),
)
def test_a_match_follows_the_meter_as_it_rises(data_type, order, scale, address, steps):
    truth = ModbusRead(address=address, type=data_type, order=order, scale=scale)
    decimals = len(str(scale)[2:])
    found = search(words_of(truth, steps * scale), f"{steps * scale:.{decimals}f}")
    later = (steps + 1_234_567) * scale
    # A round number has bytes that are alike, and then fits more than one order.
    assert words_of(truth, later) in [words_of(ModbusRead(**read), later) for read in found]


@pytest.mark.parametrize(
    ("shown", "value", "counts", "fits"),
    [
        ("1234.5", 1234.59, True, True),
        ("1234.5", 1238, True, True),
        ("1234.5", 1231, True, False),
        ("1234.5", 1250, True, False),
        ("1234.5", 1210, False, True),
        ("－１２３．５", -123.5, False, True),
    ],
)
def test_a_display_allows_for_the_time_since_it_was_read(shown, value, counts, fits):
    assert (Display.parse(shown).misfit(value, counts) is not None) == fits


@pytest.mark.parametrize("shown", ["0", "0.05", "12", "1,23", "12 kWh", "nan", ""])
def test_a_display_that_proves_nothing_is_refused(shown):
    with pytest.raises(InputError):
        Display.parse(shown)


NOW = int(time.time())


@pytest.mark.parametrize(
    ("payload", "reads"),
    [
        (7.5, [{}]),
        ({"timestamp": NOW * 1000, "values": {"kwh": 7.5}}, [{"value": "values.kwh", "time": "timestamp"}]),
        ({"timestamp": NOW, "tags": [{"name": "kwh", "value": 7.5}]}, [{"value": "tags.kwh", "time": "timestamp"}]),
        ({"Time": "1970-01-01T00:04:47", "ENERGY": {"Total": 7.5}}, [{"value": "ENERGY.Total"}]),
        ({"炉": [{"ts": NOW, "values": {"kwh": 7.5}}]}, [{"value": "炉.values.kwh", "time": "炉.ts"}]),
        (
            {"metrics": [{"tags": {"line": own}, "fields": {"kwh": 7.5}} for own in "ab"]},
            [{"value": "metrics.fields.kwh", "where": {"metrics.tags.line": own}} for own in "ab"],
        ),
        ({"deviceId": 3, "state": "fine", "kwh": "7.5"}, [{"value": "kwh", "where": {"deviceId": "3"}}]),
    ],
)  # fmt: skip
def test_each_number_in_a_message_is_offered_with_a_read_that_gives_only_it(payload, reads):
    document = payloads.parse(json.dumps(payload).encode())
    offers = list(offers_in("t", document, ZoneInfo("Asia/Shanghai")))
    assert [offer.read for offer in offers] == [{"topic": "t", **read} for read in reads]
    for offer in offers:
        [(value, _)] = payloads.entries(document, MqttRead(**offer.read))
        assert float(value) == offer.value == 7.5
