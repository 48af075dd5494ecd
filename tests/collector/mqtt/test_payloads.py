import json
import math
from contextlib import suppress
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from collector.drivers.mqtt import payloads
from collector.drivers.mqtt.listener import Listener
from collector.drivers.mqtt.offers import offers_in
from collector.wiring import wirings
from monitoring_plans.clock import now
from monitoring_plans.readings import Quality
from tests.support.collecting import plan_of

S = 1_740_798_287
"""2025-03-01T11:04:47+08:00"""
T = S * 10**6


class Ear:
    def __init__(self, **read):
        device = {"protocol": "mqtt", "url": "mqtt://127.0.0.1", "every": "10 s"}
        plan = plan_of({"gateway": device}, {"p": {"read": {"topic": "t", **read}}})
        self.errors = []
        self.listener = Listener("p", wirings(plan)[0], self)

    def point_failed(self, point, message):
        self.errors.append(str(message))

    def observe(self, payload):
        text = payload if isinstance(payload, str) else json.dumps(payload)
        return self.listener.observe(payloads.parse(text.encode()), None)

    def hear(self, payload):
        return [(seen.time, seen.value) for seen in self.observe(payload)]


SHAPES = {
    "neuron": (
        {"timestamp": S * 1000, "values": {"kwh": 1}, "errors": {}},
        "values.kwh",
        "timestamp",
    ),
    "neuron-tags": (
        {"timestamp": S * 1000, "tags": [{"name": "v", "value": 9}, {"name": "kwh", "value": 1}]},
        "tags.kwh",
        "timestamp",
    ),
    "telegraf": ({"name": "m", "fields": {"kwh": 1}, "timestamp": S}, "fields.kwh", "timestamp"),
    "thingsboard": ({"ts": S * 1000, "values": {"kwh": "1"}}, "values.kwh", "ts"),
    "tasmota": ({"Time": "2025-03-01T11:04:47", "ENERGY": {"Total": 1}}, "ENERGY.Total", "Time"),
    "shelly": (
        {"params": {"ts": float(S), "emdata:0": {"total_act": 1}}},
        "params.emdata:0.total_act",
        "params.ts",
    ),
    "dotted-key": ({"t": S, "a": {}, "a.b": {"电量": 1}}, "a.b.电量", "t"),
}
BATCHES = {
    "telegraf": (
        {"metrics": [{"fields": {"kwh": n}, "timestamp": S + n} for n in (1, 2)]},
        "fields.kwh",
        "timestamp",
    ),
    "thingsboard": (
        [{"ts": (S + n) * 1000, "values": {"kwh": n}} for n in (1, 2)],
        "values.kwh",
        "ts",
    ),
    "thingsboard-gateway": (
        {
            "A": [{"ts": (S + n) * 1000, "values": {"kwh": n}} for n in (1, 2)],
            "B": [{"ts": S * 1000, "values": {"kwh": 99}}],
        },
        "A.values.kwh",
        "A.ts",
    ),
}


@pytest.mark.parametrize("sender", SHAPES)
def test_shapes(sender):
    payload, value, time = SHAPES[sender]
    assert Ear(value=value, time=time).hear(payload) == [(T, 1)]
    assert value in dict(payloads.fields(payload))


@pytest.mark.parametrize("sender", BATCHES)
def test_batches(sender):
    payload, value, time = BATCHES[sender]
    assert Ear(value=value, time=time).hear(payload) == [(T + 10**6, 1), (T + 2 * 10**6, 2)]


def test_where_picks_a_points_entries_from_a_batch():
    metrics = [
        {"tags": {"meter": meter, "live": live}, "fields": {"kwh": value}, "timestamp": S}
        for meter, live, value in [(1, True, 10), (2, False, 20), (2, True, 30)]
    ]
    ear = Ear(value="fields.kwh", time="timestamp", where={"tags.meter": 2, "tags.live": "true"})
    assert ear.hear({"metrics": metrics}) == [(T, 30)]


@pytest.mark.parametrize(
    ("payload", "value"),
    [
        ("12.5", 12.5),
        ('"12.5"', 12.5),
        ("\ufeff 7\r\n\0", 7),
        ("ON", 1),
        ("false", 0),
        ("1e-308", 1e-308),
    ],
)
def test_plain_numbers(payload, value):
    assert [number for _, number in Ear().hear(payload)] == [value]


@pytest.mark.parametrize(
    "stamp",
    [
        S,
        S * 10**3,
        S * 10**6,
        S * 10**9,
        str(S),
        f"{S}000",
        "2025-03-01T03:04:47Z",
        "2025-03-01 11:04:47",
        "2025/03/01 11:04:47",
        "2025-03-01T04:04:47.000+01:00",
    ],
)
def test_timestamps(stamp):
    assert payloads.instant(stamp, ZoneInfo("Asia/Shanghai")) == T


@pytest.mark.parametrize(
    ("payload", "error"),
    [
        (f'{{"t": {S}, "v": NaN}}', "nan is not a number"),
        (f'{{"t": {S}, "v": 1e999}}', "inf is not a number"),
        (f'{{"t": {S}, "v": 1{"0" * 400}}}', "is not a number"),
        ({"t": S, "v": "offline"}, "'offline' is not a number"),
        ({"t": S, "v": ""}, "'' is not a number"),
        ({"t": S, "v": None}, "None is not a number"),
        ({"t": S, "v": [1]}, "a list or object is not a number"),
        ({"t": "noon", "v": 1}, "'noon' is not a timestamp"),
        ({"v": 1}, "no timestamp"),
        ({"t": S}, "no message has had the field v"),
        ({"t": S, "errors": {"v": 2014}}, "the gateway reports error 2014"),
        ("17", "not a JSON object"),
        ("[" * 50 + "]" * 50, "nested more than 16 deep"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_is_not_a_reading_is_said_so(payload, error):
    ear = Ear(value="v", time="t")
    assert ear.hear(payload) == []
    assert error in ear.errors[0]


@pytest.mark.parametrize(
    ("payload", "error"),
    [
        (b'{"v": 1', "not valid JSON"),
        (b"\xff\xfe", "not UTF-8"),
        (b"[" * 100_000, "nested"),
        (b" " * (2**20 + 1), "over the limit"),
    ],
    ids=lambda value: str(len(value)),
)
def test_unreadable_payloads(payload, error):
    with pytest.raises(payloads.Malformed, match=error):
        payloads.parse(payload)


def test_plain_text_on_a_neighbouring_topic_is_no_failure():
    ear = Ear(topic="tele/kiln/#", value="v", time="t", changes_only=True)
    assert ear.hear({"t": S, "v": 5}) == [(T, 5)]
    assert ear.hear("Online") == []
    assert ear.errors == []


def test_one_bad_entry_does_not_spoil_its_batch():
    ear = Ear(value="v", time="t")
    assert ear.hear([{"t": S, "v": "?"}, {"t": S + 1, "v": 2}]) == [(T + 10**6, 2)]


@pytest.mark.parametrize(
    ("stamp", "error"),
    [("1970-01-01T00:05:00", "not set"), (946_684_900, "not set"), (4 * 10**9, "in the future")],
)
def test_a_wrong_clock_is_flagged_and_its_time_is_not_used(stamp, error):
    before = now()
    [seen] = Ear(value="v", time="t").observe({"t": stamp, "v": 5})
    assert (seen.value, seen.quality) == (5, Quality.BAD_CLOCK)
    assert error in str(seen.error)
    assert before <= seen.time <= now()


def test_an_unchanged_value_is_repeated_only_while_it_is_known():
    ear = Ear(value="v", time="t", changes_only=True)
    ear.hear({"t": S, "v": 5})
    assert ear.hear({"t": S + 1}) == []
    assert ear.hear({"t": S + 10}) == [(T + 10**7, 5)]
    ear.hear({"t": S - 60, "v": 4})
    assert ear.hear({"t": S + 20}) == [(T + 2 * 10**7, 5)]
    assert ear.hear({"t": S + 3600}) == []
    ear.hear({"t": S + 25, "errors": {"v": 1}})
    assert ear.hear({"t": S + 30}) == []


def test_messages_in_one_tick_of_the_clock_stay_apart():
    ear = Ear()
    assert len({ear.hear("1")[0][0] for _ in range(500)}) == 500


KEYS = st.sampled_from(["a", "v", "t", "a.v", "name", "value", "error", "errors", "metrics"])
DOCUMENTS = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.text(max_size=12)
    | KEYS
    | st.just(S),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=4),
    max_leaves=12,
)
EARS = [Ear(), Ear(value="v", time="t"), Ear(value="a.v", time="a.t", where={"name": "v"})]


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.binary(max_size=40) | DOCUMENTS.map(lambda document: json.dumps(document).encode()))
def test_arbitrary_bytes_give_storable_readings_or_a_reason(payload):
    with suppress(payloads.Malformed):
        document = payloads.parse(payload)
        dict(payloads.fields(document))
        for ear in EARS:
            for seen in ear.listener.observe(document, None):
                assert math.isfinite(seen.value)
                assert 978_307_200 * 10**6 <= seen.time <= now() + 301 * 10**6


PHASES = {"ENERGY": {"Power": [-172.5, 8.5, 70.25]}, "ts": S}


@pytest.mark.parametrize(
    ("payload", "value", "time", "heard"),
    [
        (PHASES, "ENERGY.Power.0", "ts", [(T, -172.5)]),
        (PHASES, "ENERGY.Power[2]", "ts", [(T, 70.25)]),
        (PHASES, "ENERGY.Power.3", "ts", []),
        (PHASES, "ENERGY.Power[3]", "ts", []),
        ([S, 4.5], "1", "0", [(T, 4.5)]),
        ([PHASES, PHASES | {"ts": S + 1}], "ENERGY.Power.1", "ts", [(T, 8.5), (T + 10**6, 8.5)]),
        ({"rows": [[S, 1], [S + 1, 2]]}, "rows.1", "rows.0", [(T, 1), (T + 10**6, 2)]),
        ({"m": [{"kwh": 1}, {"kwh": 2}], "ts": S}, "m.1.kwh", "ts", [(T, 2)]),
        ({"m": [{"kwh": 1}, {"kwh": 2}], "ts": S}, "m[1].kwh", "ts", [(T, 2)]),
        ({"m": [[1, 2], [3, 4]], "ts": S}, "m[1][0]", "ts", [(T, 3)]),
        # A key or a name that looks like an index comes first.
        ({"DB1.a[0]": 7, "DB1": {"a": [9]}, "ts": S}, "DB1.a[0]", "ts", [(T, 7)]),
        ({"m": [{"1": {"v": 7}}, {"v": 9}], "ts": S}, "m.1.v", "ts", [(T, 7)]),
        ({"m": [{"name": "1", "value": 7}, {"name": "2"}], "ts": S}, "m.1", "ts", [(T, 7)]),
    ],
)
def test_lists_by_index(payload, value, time, heard):
    assert Ear(value=value, time=time).hear(payload) == heard


@pytest.mark.parametrize(
    ("text", "unsaid", "said"),
    [
        ("12,5", 12.5, 12.5),
        ("-0,125", -0.125, -0.125),
        ("1234,567", 1234.567, 1234.567),
        ("1,5E3", 1500, 1500),
        ("1,234", None, 1.234),
        ("1,234.5", None, None),
        ("1,234,567", None, None),
        ("12,", None, None),
    ],
)
def test_a_decimal_comma_is_never_taken_for_thousands(text, unsaid, said):
    for keys, number in (({}, unsaid), ({"decimal_comma": True}, said)):
        for ear, payload in ((Ear(**keys), text), (Ear(value="v", **keys), {"v": text})):
            assert [value for _, value in ear.hear(payload)] == [number] * (number is not None)
            assert bool(ear.errors) == (number is None)


def test_a_probe_offers_a_lists_items_and_notes_a_decimal_comma():
    document = {"Power": [1.5, "2,5"]}
    offers = offers_in("t", document, ZoneInfo("Asia/Shanghai"))
    assert [(offer.value, offer.read) for offer in offers] == [
        (1.5, {"topic": "t", "value": "Power.0"}),
        (2.5, {"topic": "t", "value": "Power.1", "decimal_comma": "true"}),
    ]
    assert dict(payloads.fields(document)) == {"Power.0": "1.5", "Power.1": "'2,5'"}
