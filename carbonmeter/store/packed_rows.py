"""An hour of readings as a row of `packed_readings`. The view `unpacked_readings` undoes it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from monitoring_plans.readings import Floats, Readings
from monitoring_plans.times import HOUR, Instant

COLUMN_TYPES = {
    **dict.fromkeys(("singles", "doubles", "qualities"), "bytea"),
    "lowest": "int8",
    "scale": "float8",
    **dict.fromkeys(("count", "earliest", "step"), "int4"),
    **dict.fromkeys(("skipped_width", "late_width", "above_width", "nudge_width"), "int2"),
    "bits": "bytea",
}
"""In the order of `packed_row`. The binary form of an array or of bits is sent as bytes."""

_ELEMENT_TYPES = {">i2": 21, ">f4": 700, ">f8": 701}
_DECIMALS = np.array([1, 0.1, 0.01, 0.001, 0.0001, 1e-5, 1e-6, 1e-7])
_TRUSTED_BITS = 40
"""Of a double's 53. The rest may be what scaling has rounded."""
_NUDGES_IN_ONE = 2.0**53
_ORDINARY = (1e-30, 1e30)
"""PostgreSQL raises an error where a product overflows or underflows."""

Integers = NDArray[np.int64]


class _Field(NamedTuple):
    """One unsigned number for each reading."""

    numbers: Integers
    width: int

    @classmethod
    def of(cls, numbers: Integers) -> "_Field":
        return cls(numbers, int(numbers.max()).bit_length())

    def bits(self) -> NDArray[np.uint8]:
        whole = np.unpackbits(self.numbers.astype(">i8").view(np.uint8)).reshape(-1, 64)
        return whole[:, 64 - self.width :]


class _Times(NamedTuple):
    earliest: int
    step: int
    skipped: _Field
    late: _Field


class _Values(NamedTuple):
    lowest: int
    scale: float
    above: _Field
    nudge: _Field
    exact: NDArray[np.bool_]
    """Which values these give, to the last bit."""


def packed_row(readings: Readings, hour: Instant) -> tuple[Any, ...]:
    """The readings are of that UTC hour, in order, each with a time of its own."""
    times, value = _times(readings.time - hour - HOUR // 2), readings.value
    with np.errstate(all="ignore"):
        values = _values(value)
        is_single = _same(value.astype(np.float32).astype(np.float64), value).all()
    if values.above.width + values.nudge.width > (32 if is_single else 64):
        nothing = _Field.of(np.zeros(len(value), np.int64))
        values = _Values(0, 1.0, nothing, nothing, np.zeros(len(value), bool))
    fields = (times.skipped, times.late, values.above, values.nudge)
    bits = np.hstack([field.bits() for field in fields])
    return (
        _array(value, ~values.exact, ">f4") if is_single else None,
        None if is_single else _array(value, ~values.exact, ">f8"),
        _array(readings.quality, readings.quality != 0, ">i2"),
        *(values.lowest, values.scale, len(value), times.earliest, times.step),
        *(field.width for field in fields),
        bits.size.to_bytes(4, "big") + np.packbits(bits).tobytes(),
    )


def _times(offsets: Integers) -> _Times:
    """As polls at a steady step, of which some are skipped and each is a little late."""
    places = np.arange(len(offsets))
    if len(offsets) > 2:
        gaps = offsets[1:] - offsets[:-1]
        polls = np.append(0, np.rint(gaps / np.sort(gaps)[len(gaps) // 2]).cumsum())
        centred, skipped = polls - polls.mean(), polls.astype(np.int64) - places
        step = round(centred @ offsets / (centred @ centred))
        skipped -= skipped.min()
        late = offsets - (places + skipped) * step
        times = _Times(int(late.min()), step, _Field.of(skipped), _Field.of(late - late.min()))
        if times.skipped.width + times.late.width <= 32 and abs(times.earliest) < 2**31:
            return times
    return _Times(int(offsets[0]), 0, _Field.of(places * 0), _Field.of(offsets - offsets[0]))


def _values(value: Floats) -> _Values:
    """As whole numbers times one scale, each nudged by what the product gets wrong."""
    size = np.abs(value)
    ordinary = (size > _ORDINARY[0]) & (size < _ORDINARY[1])
    scale = _scale(value[ordinary]) if ordinary.any() else 1.0
    whole = np.rint(value / scale)
    usable = (ordinary | (value == 0)) & (np.abs(whole) < _NUDGES_IN_ONE)
    lowest = int(whole[usable].min()) if usable.any() else 0
    integers = np.where(usable, whole, lowest).astype(np.int64)
    scaled = integers * scale
    nudge = np.rint((value - scaled) / scaled * _NUDGES_IN_ONE)
    nudge = np.where(usable & (np.abs(nudge) < 2**31), nudge, 0).astype(np.int64)
    width = int(np.abs(nudge).max()).bit_length() + 1 if nudge.any() else 0
    exact = _same(scaled + scaled * nudge / _NUDGES_IN_ONE, value)
    nudges = _Field(nudge + (1 << width) // 2, width)
    return _Values(lowest, scale, _Field.of(integers - lowest), nudges, exact)


def _scale(value: Floats) -> float:
    """The largest power of ten times a power of two of which all are close to multiples."""
    fraction, exponent = np.frexp(value / _DECIMALS[:, None])
    digits = np.rint(fraction * 2.0**_TRUSTED_BITS).astype(np.int64)
    last_bit = np.ldexp((digits & -digits).astype(np.float64), exponent - _TRUSTED_BITS)
    return float((_DECIMALS * last_bit.min(axis=1)).max())


def _same(ours: Floats, theirs: Floats) -> NDArray[np.bool_]:
    return np.asarray(ours.view(np.int64) == theirs.view(np.int64))


def _array(values: NDArray[Any], given: NDArray[np.bool_], kind: str) -> bytes | None:
    """With a null, which is stored in one bit, for each value that is not given."""
    if not given.any():
        return None
    elements = np.empty(len(values), [("length", ">i4"), ("value", kind)])
    elements["length"], elements["value"] = np.where(given, np.dtype(kind).itemsize, -1), values
    sent = given[:, None] | (np.arange(elements.itemsize) < 4)
    header = np.array([1, not given.all(), _ELEMENT_TYPES[kind], len(values), 1], ">i4")
    return header.tobytes() + elements.view(np.uint8)[sent.ravel()].tobytes()
