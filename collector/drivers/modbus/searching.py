"""Finding the register, type, byte order and scale that give the number on a meter's display."""

import time
from collections.abc import Awaitable, Callable, Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple, get_args

from collector.drivers.base import LinkError
from collector.drivers.modbus.clients import Refused
from collector.drivers.modbus.decoding import Field, number_in
from collector.drivers.probing import SEARCH_SECONDS, Display, Offer
from monitoring_plans.messages import msg
from monitoring_plans.profiles import Profiles, built_in
from monitoring_plans.profiles.usual_reads import usual_kind
from monitoring_plans.protocols.modbus import TABLES, TYPES, ModbusRead, Order

MOST_REQUESTS = 600
MOST_MATCHES = 5
_MOST_SILENCES = 2
_NEAR = 4
_SWEPT = range(0, 200, 20)
_LONGEST = 4
_POWERS = (0, -1, -2, -3, -4, 1, 2, 3)
# The likeliest first. A small 32-bit number also fits 16 bits, which would soon wrap.
_TYPES = (
    *("float32", "uint32", "int32", "float64", "int64", "bcd32", "bcd48", "bcd64"),
    *("uint16", "int16", "bcd16"),
)

ReadWords = Callable[[str, int, int], Awaitable[list[int]]]


class _Span(NamedTuple):
    """The addresses at which a value may begin, and the one of them that is expected."""

    table: str
    starts: range
    expected: int


class _GiveUp(Exception):
    """The search has had its share of the line."""


class RegisterSearch:
    """Looks near the given address, then where known meters keep values, then from 0."""

    def __init__(self, read_words: ReadWords, given: ModbusRead, display: Display, counts: bool):
        self._read_words, self._given = read_words, given
        self._display, self._counts = display, counts
        self._words: dict[tuple[str, int], int] = {}
        self._refused: set[tuple[str, int, int]] = set()
        self._requests = self._silences = 0
        self._deadline = time.monotonic() + SEARCH_SECONDS
        self._found: dict[tuple[str, int, int, str, float], tuple[tuple[int, ...], Offer]] = {}

    async def better_than(self, misfit: int | None) -> list[Offer]:
        """`misfit` is that of the read as given. If that fits at all, only its neighbours can."""
        further = [] if misfit else [_known_places(self._counts), _first_registers()]
        stages = [self._nearby(), *further]
        with suppress(_GiveUp):
            for stage, spans in enumerate(stages):
                for span in spans:
                    try:
                        await self._fetch(span)
                    finally:
                        self._match(span, stage)
                if any(rank[0] == 0 or stage == 0 for rank, _ in self._found.values()):
                    break
        ranked = sorted(self._found.values(), key=lambda found: found[0])
        best = [offer for rank, offer in ranked if misfit is None or rank[0] < misfit]
        return best[:MOST_MATCHES]

    def _nearby(self) -> Iterator[_Span]:
        """Manuals write 0 as 1, 30001 or 40001, and hexadecimal without a mark."""
        given = self._given.address
        meant = dict.fromkeys((given, given - 40001, given - 30001, int(str(given), 16)))
        for address in (own for own in meant if 0 <= own < 65536):
            for table in dict.fromkeys((self._given.table, "holding", "input")):
                starts = range(max(address - _NEAR, 0), min(address + _NEAR + 1, 65536))
                yield _Span(table, starts, address)

    async def _fetch(self, span: _Span) -> None:
        """Many meters refuse a request that touches a hole, or half of a value."""
        first, end = span.starts.start, min(span.starts[-1] + _LONGEST, 65536)
        if not await self._ask(span.table, first, end - first):
            for address in sorted(span.starts, key=lambda own: abs(own - span.expected)):
                for count in (_LONGEST, 2, 1)[: 3 if span.starts.step == 1 else 2]:
                    if address + count <= 65536 and await self._ask(span.table, address, count):
                        break

    async def _ask(self, table: str, address: int, count: int) -> bool:
        places = [(table, own) for own in range(address, address + count)]
        if all(place in self._words for place in places):
            return True
        if (table, address, count) in self._refused:
            return False
        self._requests += 1
        spent = self._requests > MOST_REQUESTS or self._silences >= _MOST_SILENCES
        if spent or time.monotonic() > self._deadline:
            raise _GiveUp
        try:
            words = await self._read_words(table, address, count)
        except (Refused, LinkError) as error:
            self._silences += isinstance(error, LinkError)
            self._refused.add((table, address, count))
            return False
        self._words.update(zip(places, words, strict=True))
        return True

    def _match(self, span: _Span, stage: int) -> None:
        for field in _fields_in(span):
            places = [(field.table, field.address + own) for own in range(field.size)]
            if not all(place in self._words for place in places):
                continue
            number = number_in(field, [self._words[place] for place in places])
            for power in _POWERS:
                value = number * 10.0**power
                if (misfit := self._display.misfit(value, self._counts)) is not None:
                    rank = (misfit, stage, *self._strangeness(field, span), _POWERS.index(power))
                    # A positive number is the same whether or not its type has a sign.
                    key = (field.table, field.address, field.size, field.order, number)
                    if key not in self._found or rank < self._found[key][0]:
                        self._found[key] = rank, _offer(field, power, value)

    def _strangeness(self, field: Field, span: _Span) -> tuple[int, ...]:
        given = self._given
        return (
            field.size == 1 < given.size,
            field.order in ("BADC", "DCBA") and field.order != given.order,
            field.table != given.table,
            abs(field.address - span.expected) if span.starts.step == 1 else 0,
            field.type != given.type,
            _TYPES.index(field.type),
        )


def _known_places(counts: bool) -> Iterable[_Span]:
    """Many meters copy a well-known one's map. A slow line has no time for every kind of value."""
    reads = (
        read
        for profile in built_in()
        for name, read in Profiles({}).reads(profile, ModbusRead).items()
        if (usual_kind(name) == "counter") == counts
    )
    return dict.fromkeys(_Span(r.table, range(r.address, r.address + 1), r.address) for r in reads)


def _first_registers() -> Iterator[_Span]:
    for first in _SWEPT:
        for table in ("holding", "input"):
            yield _Span(table, range(first, first + _SWEPT.step, 2), first)


def _fields_in(span: _Span) -> Iterator[Field]:
    for address in range(span.starts.start, span.starts.stop):
        for data_type in _TYPES:
            size = int(data_type[-2:]) // 16
            for order in get_args(Order) if size > 1 else ("ABCD", "BADC"):
                yield Field(span.table, address, size, data_type, order)


def _offer(field: Field, power: int, value: float) -> Offer:
    scale = f"{10.0**power:g}"
    label = msg(
        "{table}, address {address}, {type}, {order}, scale {scale}",
        table=TABLES[field.table],
        address=field.address,
        type=TYPES[field.type],
        order=field.order,
        scale=scale,
    )
    read = {"table": field.table, "address": str(field.address), "type": field.type}
    return Offer(label, value, read | {"order": field.order} | ({"scale": scale} if power else {}))
