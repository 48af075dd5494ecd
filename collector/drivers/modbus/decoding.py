"""From a block's words to its numbers, with one call to struct."""

import math
import struct
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from monitoring_plans.protocols.modbus import ModbusRead, Order, Register

_CODES = {
    "int16": "h",
    "int32": "i",
    "int64": "q",
    "uint16": "H",
    "uint32": "I",
    "uint64": "Q",
    "float32": "f",
    "float64": "d",
    "bcd16": "2s",
    "bcd32": "4s",
    "bcd48": "6s",
    "bcd64": "8s",
}
# What devices send when they have no value: all ones, or the lowest signed number.
_NO_VALUE = {
    **{f"uint{bits}": 2**bits - 1 for bits in (16, 32, 64)},
    **{f"int{bits}": -(2 ** (bits - 1)) for bits in (16, 32, 64)},
}


class Field(NamedTuple):
    """A number at an address. Flags have no pattern for a missing value."""

    table: str
    address: int
    size: int
    type: str
    order: Order
    is_flags: bool = False

    @classmethod
    def of(cls, table: str, register: Register) -> "Field":
        is_flags = not register.type or getattr(register, "bit", None) is not None
        data_type = register.type or "uint16"
        return cls(table, register.address, register.size, data_type, register.order, is_flags)


def fields_of(read: ModbusRead) -> list[Field]:
    return [Field.of(read.table, register) for register in (read, *read.helpers)]


def _byte_places(field: Field, first_address: int) -> list[int]:
    """Where the field's bytes stand in the block, from the most significant."""
    words = range(field.address - first_address, field.address - first_address + field.size)
    halves = (1, 0) if field.order in ("BADC", "DCBA") else (0, 1)
    ordered = reversed(words) if field.order in ("CDAB", "DCBA") else words
    return [2 * word + half for word in ordered for half in halves]


class Decoder:
    def __init__(self, fields: Sequence[Field], first_address: int) -> None:
        self._places = np.array([i for field in fields for i in _byte_places(field, first_address)])
        self._struct = struct.Struct(">" + "".join(_CODES[field.type] for field in fields))
        self._no_value = [None if f.is_flags else _NO_VALUE.get(f.type) for f in fields]
        self._bcd = [index for index, field in enumerate(fields) if field.type.startswith("bcd")]

    def decode(self, words: Sequence[int]) -> list[float]:
        """NaN where the device says that it has no value."""
        ordered = np.array(words, ">u2").view(np.uint8)[self._places]
        values = list(self._struct.unpack(ordered.tobytes()))
        for index in self._bcd:
            digits = values[index].hex()
            values[index] = int(digits) if digits.isdigit() else math.nan
        pairs = zip(values, self._no_value, strict=True)
        return [math.nan if value == no_value else value for value, no_value in pairs]


def combine(read: ModbusRead, numbers: Sequence[float]) -> float:
    """A read's value from the numbers of its fields, in the order of `fields_of`."""
    value, *rest = numbers
    if read.bit is not None:
        value = int(value) >> read.bit & 1
    if read.fraction:
        value += rest.pop(0) * read.fraction.scale
    if read.scale_register:
        # A device that is starting up may show a scale of zero.
        value *= rest.pop(0) * read.scale_register.scale or math.nan
    if read.exponent_register:
        exponent = rest.pop(0) * read.exponent_register.scale
        value *= 10.0**exponent if abs(exponent) <= 30 else math.nan
    return value * read.scale + read.offset
