"""The one owner of a Modbus connection."""

import asyncio
import itertools
import time
from collections import defaultdict
from collections.abc import Awaitable, Callable

from collector.drivers.base import CONNECTION_LOST, LinkError
from collector.drivers.likely_causes import causes_of_silence
from collector.drivers.lines import Line
from collector.drivers.modbus.clients import Client, Refused
from collector.drivers.modbus.tcp import TcpClient
from monitoring_plans.clock import now
from monitoring_plans.messages import (
    msg,
)
from monitoring_plans.protocols.base import LineDevice
from monitoring_plans.protocols.modbus import BIT_TABLES, ModbusDevice

_GATEWAY_EXCEPTIONS = (10, 11)
_SETTLE_SECONDS = 0.05
LATEST_REPLY_SECONDS = 60.0


def _connector(has_transaction_ids: bool) -> Callable[[LineDevice, float], Awaitable[Client]]:
    if has_transaction_ids:
        return TcpClient.connect
    # Its library is loaded only where a device needs it.
    from collector.drivers.modbus.rtu import RtuClient

    return RtuClient.connect


class ModbusLine(Line):
    def __init__(self, device: LineDevice) -> None:
        super().__init__(device)
        self._client: Client | None = None
        assert isinstance(device, ModbusDevice)
        self.has_transaction_ids = device.has_transaction_ids
        self._connect = _connector(device.has_transaction_ids)
        self._lengths: defaultdict[int, set[int]] = defaultdict(set)
        self._unanswered: set[int] = set()
        self._out_of_step_since: dict[int, float] = {}

    def hang_up(self) -> None:
        if self._client:
            self._client.close()
        self._client = None

    async def _settle(self) -> None:
        """Drop the connection, and with it whatever a device may still be sending."""
        self.hang_up()
        if not self.has_transaction_ids:
            await asyncio.sleep(_SETTLE_SECONDS)

    async def read(
        self, unit: int, table: str, address: int, count: int, seconds: float
    ) -> list[int]:
        """Registers, or bits as 0 and 1."""
        if self.has_transaction_ids:
            return await self._ask(unit, table, address, count, seconds)
        self._lengths[unit].add(-(-count // 8) if table in BIT_TABLES else count)
        await self._connected(seconds)
        if unit in self._unanswered:
            since = self._out_of_step_since.setdefault(unit, time.monotonic())
            # A device that ignores whatever is off its map would never get in step.
            if time.monotonic() - since < max(LATEST_REPLY_SECONDS, 10 * seconds):
                await self._get_in_step(unit, table, address, seconds)
            del self._out_of_step_since[unit]
        self._unanswered.add(unit)
        try:
            values = await self._ask(unit, table, address, count, seconds)
        except Refused:
            self._unanswered.remove(unit)
            raise
        self._unanswered.remove(unit)
        return values

    async def _get_in_step(self, unit: int, table: str, address: int, seconds: float) -> None:
        """After an unanswered RTU request, wait for the reply to one of a length never used.

        RTU replies do not say what they answer, and a late one can outlast any pause. A device
        answers in order, so once this reply is in, the late one is behind us.
        """
        # Many meters refuse half a float.
        length = next(n for n in itertools.count(2, 2) if n not in self._lengths[unit])
        length *= 8 if table in BIT_TABLES else 1
        try:
            await self._ask(unit, table, min(address, 65536 - length), length, seconds)
        except Refused:
            # A refusal has no length, and may itself be a late one.
            await asyncio.sleep(seconds)
            self.hang_up()
        await asyncio.sleep(_SETTLE_SECONDS)

    async def _ask(
        self, unit: int, table: str, address: int, count: int, seconds: float
    ) -> list[int]:
        client = await self._connected(seconds)
        self.asked_at = now()
        try:
            values = await client.read(unit, table, address, count, seconds)
        except asyncio.CancelledError:
            self.hang_up()
            raise
        except Refused as refusal:
            if refusal.code in _GATEWAY_EXCEPTIONS:
                raise LinkError(refusal.message, "unit", "parity") from None
            raise
        if values is None:
            lost = not client.is_open
            await self._settle()
            silent = msg("no valid reply from unit {unit} in time", unit=unit)
            causes = causes_of_silence(self.device, not self.has_transaction_ids)
            raise LinkError(CONNECTION_LOST, "port") if lost else LinkError(silent, *causes)
        if len(values) != (-(-count // 8) * 8 if table in BIT_TABLES else count):
            await self._settle()
            raise LinkError(
                msg("the reply from unit {unit} is not the answer to the request", unit=unit),
                "unit",
            )
        return values[:count]

    async def _connected(self, seconds: float) -> Client:
        if self._client is None or not self._client.is_open:
            self.hang_up()
            self._client = await self._connect(self.device, seconds)
        return self._client
