"""Modbus TCP, for reading only. It takes less processor time and memory than pymodbus."""

import struct
import time
from typing import Self

from collector.drivers.base import LinkError
from collector.drivers.modbus.clients import Refused
from collector.drivers.streams import Stream, open_stream
from monitoring_plans.protocols.base import LineDevice
from monitoring_plans.protocols.modbus import BIT_TABLES

_READ_FUNCTIONS = {"coil": 1, "discrete": 2, "holding": 3, "input": 4}
_EXCEPTION_FLAG = 0x80
# The transaction, the protocol, the length of the rest, the unit and the function.
_HEADER = struct.Struct(">HHHBB")
_BEFORE_LENGTH_ENDS = 6


class TcpClient:
    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self._transaction = 0

    @classmethod
    async def connect(cls, device: LineDevice, seconds: float) -> Self:
        return cls(await open_stream(device, seconds))

    @property
    def is_open(self) -> bool:
        return self._stream.is_open

    def close(self) -> None:
        self._stream.close()

    async def read(
        self, unit: int, table: str, address: int, count: int, seconds: float
    ) -> list[int] | None:
        function, self._transaction = _READ_FUNCTIONS[table], self._transaction % 65000 + 1
        is_bits = table in BIT_TABLES
        header = _HEADER.pack(self._transaction, 0, 6, unit, function)
        self._stream.received.clear()
        self._stream.send(header + struct.pack(">HH", address, count))
        try:
            deadline = time.monotonic() + seconds
            while (data := self._reply(unit, function, is_bits)) is None:
                await self._stream.wait_for_more(deadline - time.monotonic())
        except (TimeoutError, LinkError):
            return None
        if is_bits:
            return [byte >> bit & 1 for byte in data for bit in range(8)]
        return list(struct.unpack_from(f">{len(data) // 2}H", data))

    def _reply(self, unit: int, function: int, is_bits: bool) -> bytearray | None:
        """The data of the reply, once it is whole. Frames that answer something else are passed."""
        received = self._stream.received
        while len(received) > _HEADER.size:
            transaction, protocol, length, sender, answered = _HEADER.unpack_from(received)
            # Some devices leave an exception's code out of the length.
            end = max(_BEFORE_LENGTH_ENDS + length, _HEADER.size + 1)
            if protocol:
                received.clear()
            if len(received) < end:
                break
            first, data = received[_HEADER.size], received[_HEADER.size + 1 : end]
            del received[:end]
            # Some answer with transaction 0, and for unit 0 with their own address.
            if transaction in (self._transaction, 0) and unit in (sender, 0):
                if answered == function | _EXCEPTION_FLAG:
                    raise Refused(first)
                if answered == function and is_bits:
                    return data
                if answered == function and first <= len(data):
                    return data[:first]
        return None
