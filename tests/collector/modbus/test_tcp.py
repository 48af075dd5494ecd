"""Modbus TCP's frames as odd devices send them, and a block's values worked out together."""

import math
import random
import struct

import pytest

from collector.drivers.modbus.decoding import combine, fields_of, number_in
from tests.support.collecting import Bench, answering, counter, on_tcp, plan_of

SEVEN = b"\x03\x02\x00\x07"


def frame(transaction, content, unit=1):
    return transaction + struct.pack(">HHB", 0, len(content) + 1, unit) + content


def polled(answer, points, folder, **settings):
    with answering(answer) as port:
        plan = plan_of({"meter": on_tcp(port=port, **settings)}, points)
        with Bench(plan, folder) as bench:
            return plan, bench.poll(), bench.errors


@pytest.mark.parametrize(
    "before",
    [
        lambda own: frame(b"\x70\x70", b"\x03\x02\x00\x09"),
        lambda own: frame(own, b"\x03\x02\x00\x09", unit=2),
        lambda own: frame(own, b"\x04\x02\x00\x09"),
        lambda own: frame(b"\x70\x70", b"\x83\x02") * 100,
    ],
    ids=["transaction", "unit", "function", "refusals"],
)
def test_a_frame_that_answers_something_else_is_passed_over(before, tmp_path):
    def answer(request):
        return before(request[:2]) + frame(request[:2], SEVEN)

    assert polled(answer, {"p": counter({"address": 0, "type": "uint16"})}, tmp_path)[1] == {"p": 7}


def test_a_device_may_answer_with_transaction_zero(tmp_path):
    points = {"p": counter({"address": 0, "type": "uint16"})}
    assert polled(lambda request: frame(b"\0\0", SEVEN), points, tmp_path)[1] == {"p": 7}


def test_an_exception_may_be_left_out_of_the_length(tmp_path):
    points = {"p": counter({"address": 0, "type": "uint16"})}
    errors = polled(lambda request: request[:2] + b"\0\0\0\2\1\x83\6", points, tmp_path)[2]
    assert errors == {"p": "the device is busy (Modbus exception 6)"}


@pytest.mark.parametrize("seed", range(5))
def test_a_blocks_values_are_those_of_each_point_alone(seed, tmp_path):
    chance = random.Random(seed)
    words = [chance.randrange(0x7F00) & 0x7E7E for _ in range(400)]
    words[300:304] = [0xFFFF] * 4
    points = {"absent": counter({"address": 300, "type": "uint32"})}
    for n in range(60):
        read = {
            "address": chance.randrange(296),
            "type": chance.choice(["int32", "uint32", "int64", "float32", "float64"]),
            "order": chance.choice(["ABCD", "CDAB", "BADC", "DCBA"]),
            "scale": chance.choice([1, 0.1, 0.003]),
            "offset": chance.choice([0, 0.7]),
            "unit": chance.choice(["Wh", "kWh"]),
        }
        points[f"p{n}"] = counter(read)

    def answer(request):
        first, count = struct.unpack_from(">HH", request, 8)
        data = struct.pack(f">{count}H", *words[first : first + count])
        return frame(request[:2], bytes([3, len(data)]) + data)

    plan, values, errors = polled(answer, points, tmp_path)
    alone = {}
    for name, point in plan.points.items():
        [field] = fields_of(point.read)
        value = combine(point.read, [number_in(field, words[field.address :][: field.size])])
        alone[name] = value * (point.read.unit or point.unit).conversion("kWh")[0]
    assert values == {name: value for name, value in alone.items() if math.isfinite(value)}
    assert (len(values), errors) == (60, {"absent": "the device reports no value"})
