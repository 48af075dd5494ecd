"""Polling and probing a Modbus unit."""

import math
from contextlib import suppress
from functools import cached_property
from typing import get_args

from collector.drivers.base import DriverReport, LinkError, Surroundings
from collector.drivers.lines import LineDriver
from collector.drivers.modbus.blocks import Block, plan_blocks
from collector.drivers.modbus.clients import DEVICE_FAILURE, Refused
from collector.drivers.modbus.decoding import Field, combine, fields_of, number_in, summed_fields
from collector.drivers.modbus.line import ModbusLine
from collector.drivers.modbus.plain_points import PlainPoints
from collector.drivers.modbus.searching import RegisterSearch
from collector.drivers.probing import Inquiry, Sighting, Survey
from collector.health import Observation
from collector.wiring import Wiring
from monitoring_plans.messages import msg
from monitoring_plans.protocols.modbus import ModbusDevice, ModbusRead, Order
from monitoring_plans.times import Instant

NO_VALUE = msg("the device reports no value")
_REPEATS = 2


class _PollResult:
    """What one poll has brought so far. `numbers` and `times` are for when it is over."""

    def __init__(self) -> None:
        self.replies: list[tuple[Block, list[float], Instant]] = []
        self.refusals: dict[Field, Refused] = {}

    @cached_property
    def numbers(self) -> dict[Field, float]:
        return {
            field: number
            for block, numbers, _ in self.replies
            for field, number in zip(block.fields, numbers, strict=True)
        }

    @cached_property
    def times(self) -> dict[Field, Instant]:
        return {field: time for block, _, time in self.replies for field in block.fields}


class ModbusDriver(LineDriver):
    line: ModbusLine

    def __init__(self, wiring: Wiring, surroundings: Surroundings, report: DriverReport) -> None:
        super().__init__(wiring, surroundings, report)
        assert isinstance(wiring.device, ModbusDevice)
        self.line = ModbusLine.joined_by(self)
        self._unit = wiring.device.unit_id
        self._fields = {name: fields_of(point.read) for name, point in wiring.points.items()}
        summed = {name: summed_fields(point.read) for name, point in wiring.points.items()}
        self._in_parts = {name: parts for name, parts in summed.items() if len(parts) > 1}
        self._blocks: dict[tuple[str, ...], list[Block]] = {}
        self._registers_at_once = wiring.device.registers_at_once

    async def poll(self, points: tuple[str, ...]) -> None:
        if points not in self._blocks:
            fields = (field for name in points for field in self._fields[name])
            self._blocks[points] = plan_blocks(fields, self._registers_at_once)
        blocks, result = self._blocks[points], _PollResult()
        repeats: list[_PollResult] = []
        try:
            async with self.turn() as seconds:
                await self._read_blocks(blocks, result, seconds)
                if scattered := self._scattered(points):
                    parts = {field for name in scattered for field in self._in_parts[name]}
                    again = [block for block in blocks if parts.intersection(block.fields)]
                    for _ in range(_REPEATS):
                        repeat = _PollResult()
                        await self._read_blocks(again, repeat, seconds)
                        repeats.append(repeat)
        finally:
            # What was read before a failure is still good.
            if (result.replies or result.refusals) and (
                rest := self._deliver_plain(points, result)
            ):
                scattered = self._scattered(points)
                seen = (self._observe(n, result, repeats if n in scattered else None) for n in rest)
                self.deliver(filter(None, seen))

    def _deliver_plain(self, points: tuple[str, ...], result: _PollResult) -> list[str]:
        """Returns the other points, and those of a block in which any value is missing."""
        done: list[str] = []
        for block, numbers, time in result.replies:
            if block.plain is None:
                block.plain = PlainPoints(block.fields, points, self._fields, self.wiring.points)
            values = block.plain.values(numbers)
            if values and math.isfinite(sum(values)):
                self.report.deliver_values(block.plain.names, time, values)
                done += block.plain.names
        if len(done) == len(points):
            return []
        delivered = set(done)
        return [name for name in points if name not in delivered]

    def _scattered(self, points: tuple[str, ...]) -> set[str]:
        """The points whose parts take several requests, between which the meter may carry."""
        if not self._in_parts:
            return set()
        block_of = {field: block for block in self._blocks[points] for field in block.fields}
        return {n for n in points if len({block_of[f] for f in self._in_parts.get(n, ())}) > 1}

    async def _read_blocks(self, blocks: list[Block], result: _PollResult, seconds: float) -> None:
        """A refused block is split in the list, and stays split unless the whole device failed."""
        index, unsplit = 0, blocks.copy()
        while index < len(blocks):
            block = blocks[index]
            try:
                words = await self._read(block, seconds)
                result.replies.append((block, block.decoder.decode(words), self.line.asked_at))
            except Refused as refusal:
                if refusal.about_addresses and len(block.fields) > 1:
                    blocks[index : index + 1] = block.halves()
                    continue
                result.refusals.update(dict.fromkeys(block.fields, refusal))
            index += 1
        if not result.replies and all(r.code == DEVICE_FAILURE for r in result.refusals.values()):
            blocks[:] = unsplit

    async def _read(self, block: Block, seconds: float) -> list[int]:
        await self.pause()
        return await self.line.read(self._unit, block.table, block.address, block.count, seconds)

    def _value(self, name: str, numbers: list[float], read: ModbusRead | None = None) -> float:
        scale, offset = self.wiring.conversion(name)
        return combine(read or self.wiring.points[name].read, numbers) * scale + offset

    def _observe(
        self, name: str, result: _PollResult, repeats: list[_PollResult] | None
    ) -> Observation | None:
        """A scattered point has repeats. A carry spoils one pass at most, so the median is true."""
        fields, refusals = self._fields[name], result.refusals
        try:
            value = self._value(name, [result.numbers[field] for field in fields])
        except KeyError:
            if refusal := next((refusals[f] for f in fields if f in refusals), None):
                self.report.point_failed(name, refusal.message)
            return None
        if repeats is not None:
            whole = [
                own.numbers for own in repeats if own.numbers.keys() >= set(self._in_parts[name])
            ]
            if len(whole) < _REPEATS:
                return None
            later = ([own.get(f, result.numbers[f]) for f in fields] for own in whole)
            values = [value, *(self._value(name, numbers) for numbers in later)]
            value = sorted(values)[_REPEATS // 2] if math.isfinite(sum(values)) else math.nan
        stamp = result.times[fields[0]]
        return (
            Observation(name, stamp, value)
            if math.isfinite(value)
            else Observation.bad(name, stamp, NO_VALUE)
        )

    async def probe(self, inquiry: Inquiry) -> Survey:
        return Survey([await self._sight(name, inquiry) for name in self._fields])

    async def _look(self, table: str, address: int, count: int) -> list[int]:
        async with self.probe_turn() as seconds:
            return await self.line.read(self._unit, table, address, count, seconds)

    async def _sight(self, name: str, inquiry: Inquiry) -> Sighting:
        sighting, fields = Sighting(name), self._fields[name]
        try:
            raws = [await self._look(field.table, field.address, field.size) for field in fields]
            sighting.raw = _shown(fields, raws)
            value = self._value(name, list(map(number_in, fields, raws)))
            sighting.value, sighting.error = (
                (value, None) if math.isfinite(value) else (None, NO_VALUE)
            )
        except Refused as refusal:
            sighting.error = refusal.message
        point, display = self.wiring.points[name], inquiry.displays.get(name)
        if point.read.is_bit:
            return sighting
        if inquiry.thorough or (not display and self._is_doubtful(name, sighting.value)):
            sighting.alternatives = await self._alternatives(name)
        counts = point.kind == "counter"
        if display and (misfit := display.misfit(sighting.value, counts)) != 0:
            search = RegisterSearch(self._look, point.read, display, counts)
            sighting.matches = await search.better_than(misfit)
        return sighting

    def _is_doubtful(self, name: str, value: float | None) -> bool:
        point = self.wiring.points[name]
        low, high = point.limits
        if value is None or not low <= value <= high:
            return True
        return (value < 0 and point.kind == "counter") or (
            value != 0 and not 1e-4 < abs(value) < 1e9
        )

    async def _alternatives(self, name: str) -> dict[int, dict[str, float | None]]:
        """Manuals count addresses from 0 or from 1, and seldom state the byte order."""
        read = self.wiring.points[name].read
        found: dict[int, dict[str, float | None]] = {}
        for shift in (0, -1, 1):
            fields = [own._replace(address=own.address + shift) for own in self._fields[name]]
            if all(0 <= own.address <= 65536 - own.size for own in fields):
                with suppress(Refused, LinkError):
                    raws = [await self._look(own.table, own.address, own.size) for own in fields]
                    for order in get_args(Order) if read.size > 1 else ("ABCD", "BADC"):
                        other = _in_order(read, order)
                        numbers = list(map(number_in, fields_of(other), raws))
                        value = self._value(name, numbers, other)
                        found.setdefault(read.address + shift, {})[order] = (
                            value if math.isfinite(value) else None
                        )
        return found


def _in_order(read: ModbusRead, order: str) -> ModbusRead:
    """With this byte order in its own register, and in those that are added to it."""
    changed = {"order": order}
    add = [term.model_copy(update=changed) for term in read.add]
    fraction = read.fraction and read.fraction.model_copy(update=changed)
    return read.model_copy(update=changed | {"add": add, "fraction": fraction})


def _shown(fields: tuple[Field, ...], raws: list[list[int]]) -> str:
    """The words in hexadecimal. Those of several registers each follow their address."""
    texts = [" ".join(f"{word:04X}" for word in raw) for raw in raws]
    if len(fields) == 1:
        return texts[0]
    return " | ".join(f"{own.address}: {text}" for own, text in zip(fields, texts, strict=True))
