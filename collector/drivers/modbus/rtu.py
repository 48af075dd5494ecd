"""Modbus RTU through pymodbus, on a serial port or over TCP."""

import asyncio
from typing import Self

from pymodbus import FramerType, ModbusException
from pymodbus.client import AsyncModbusSerialClient, AsyncModbusTcpClient

from collector.drivers.base import LinkError
from collector.drivers.modbus.clients import Refused
from collector.drivers.streams import open_stream, parity_of
from monitoring_plans.messages import msg
from monitoring_plans.protocols.base import LineDevice
from monitoring_plans.protocols.modbus import BIT_TABLES

_READ_FUNCTIONS = {
    "holding": "read_holding_registers",
    "input": "read_input_registers",
    "coil": "read_coils",
    "discrete": "read_discrete_inputs",
}


class RtuClient:
    def __init__(self, client: AsyncModbusTcpClient | AsyncModbusSerialClient) -> None:
        self._client = client

    @classmethod
    async def connect(cls, device: LineDevice, seconds: float) -> Self:
        client = _new_client(device, seconds)
        try:
            if not await client.connect():
                # pymodbus keeps the cause to itself; a plain try raises it.
                (await open_stream(device, seconds)).close()
                raise LinkError(msg("{line} cannot be opened", line=device.line), "port")
        except BaseException:
            client.close()
            raise
        return cls(client)

    @property
    def is_open(self) -> bool:
        return self._client.connected

    def close(self) -> None:
        self._client.close()

    async def read(
        self, unit: int, table: str, address: int, count: int, seconds: float
    ) -> list[int] | None:
        self._client.ctx.comm_params.timeout_connect = seconds
        ask = getattr(self._client, _READ_FUNCTIONS[table])
        try:
            reply = await ask(address, count=count, device_id=unit)
        except ModbusException:
            # pymodbus turns a cancellation into an exception of its own.
            if (task := asyncio.current_task()) and task.cancelling():
                raise asyncio.CancelledError from None
            return None
        if reply.isError():
            raise Refused(reply.exception_code)
        return list(map(int, reply.bits if table in BIT_TABLES else reply.registers))


def _new_client(
    device: LineDevice, seconds: float
) -> AsyncModbusTcpClient | AsyncModbusSerialClient:
    if device.endpoint:
        host, port = device.endpoint
        return AsyncModbusTcpClient(
            host, port=port, framer=FramerType.RTU, timeout=seconds, retries=0, reconnect_delay=0
        )
    return AsyncModbusSerialClient(
        device.line,
        baudrate=device.baudrate,
        parity=parity_of(device),
        stopbits=device.stopbits,
        timeout=seconds,
        retries=0,
        reconnect_delay=0,
    )
