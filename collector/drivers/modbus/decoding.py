"""From a block's words to its numbers, with one call to struct."""

import math
import struct
from collections.abc import Iterator, Sequence
from functools import lru_cache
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
    """A number in consecutive registers."""

    table: str
    address: int
    size: int
    type: str
    order: Order
    is_raw: bool = False
    """Whether every pattern is a number, as in flags or in the low word of a longer number."""


def fields_of(read: ModbusRead) -> tuple[Field, ...]:
    return _shared(tuple(f for register in (read, *read.helpers) for f in _fields(read, register)))


@lru_cache(maxsize=1024)
def _shared(fields: tuple[Field, ...]) -> tuple[Field, ...]:
    """Meters of one model have equal fields, which are then kept once."""
    return fields


def summed_fields(read: ModbusRead) -> list[Field]:
    """Those that may carry into each other, and so must be read at one moment."""
    return [field for register in (read, *read.terms) for field in _fields(read, register)]


def _fields(read: ModbusRead, register: Register) -> list[Field]:
    if register.next_words:
        return [Field(read.table, own, 1, "uint16", "ABCD", True) for own in register.addresses]
    return [_whole_field(read, register)]


def _whole_field(read: ModbusRead, register: Register) -> Field:
    step = 1 if register is read else register.scale
    # A term whose whole range is one step of another passes through all ones as it counts.
    is_low_part = any(register is own for own in (read, *read.terms)) and any(
        math.isclose(step * 65536**register.size, other, rel_tol=1e-4)
        for other in (1, *(term.scale for term in read.terms))
    )
    is_raw = is_low_part or (register is read and read.is_bit)
    data_type = register.type or "uint16"
    return Field(read.table, register.address, register.size, data_type, register.order, is_raw)


def _byte_places(field: Field, first_address: int) -> list[int]:
    """Where the field's bytes stand in the block, from the most significant."""
    words = range(field.address - first_address, field.address - first_address + field.size)
    halves = (1, 0) if field.order in ("BADC", "DCBA") else (0, 1)
    ordered = reversed(words) if field.order in ("CDAB", "DCBA") else words
    return [2 * word + half for word in ordered for half in halves]


class Decoder:
    def __init__(self, fields: Sequence[Field], first_address: int) -> None:
        places = [i for field in fields for i in _byte_places(field, first_address)]
        self._places = None if places == list(range(len(places))) else np.array(places)
        self._struct = struct.Struct(">" + "".join(_CODES[field.type] for field in fields))
        self._no_value = [None if f.is_raw else _NO_VALUE.get(f.type) for f in fields]
        self._marks = set(self._no_value) - {None}
        self._bcd = [index for index, field in enumerate(fields) if field.type.startswith("bcd")]

    def decode(self, words: Sequence[int]) -> list[float]:
        """NaN where the device says that it has no value."""
        ordered = struct.pack(f">{len(words)}H", *words)
        if self._places is not None:
            ordered = np.frombuffer(ordered, np.uint8)[self._places].tobytes()
        values = list(self._struct.unpack_from(ordered))
        for index in self._bcd:
            digits = values[index].hex()
            values[index] = int(digits) if digits.isdigit() else math.nan
        if not self._marks or self._marks.isdisjoint(values):
            return values
        pairs = zip(values, self._no_value, strict=True)
        return [math.nan if value == no_value else value for value, no_value in pairs]


def combine(read: ModbusRead, numbers: Sequence[float]) -> float:
    """A read's value from the numbers of its fields, in the order of `fields_of`."""
    rest = iter(numbers)
    value = _take(read, read, rest)
    if read.bit is not None:
        value = int(value) >> read.bit & 1
    for term in read.terms:
        value += _take(read, term, rest) * term.scale
    if read.scale_register:
        # A device that is starting up may show a scale of zero.
        value *= _take(read, read.scale_register, rest) * read.scale_register.scale or math.nan
    if read.exponent_register:
        exponent = _take(read, read.exponent_register, rest) * read.exponent_register.scale
        value *= 10.0**exponent if abs(exponent) <= 30 else math.nan
    return value * read.scale + read.offset


def _take(read: ModbusRead, register: Register, numbers: Iterator[float]) -> float:
    """The next number. Words that lie apart are first put side by side."""
    if not register.next_words:
        return next(numbers)
    words = [int(next(numbers)) for _ in register.addresses]
    return number_in(_whole_field(read, register), words)


def number_in(field: Field, words: Sequence[int]) -> float:
    return Decoder([field], field.address).decode(words)[0]
