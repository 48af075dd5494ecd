"""A serial port or a TCP connection as the same plain stream of bytes."""

import asyncio
import os
import termios
from contextlib import suppress

import serial

from collector.drivers.base import LinkError
from monitoring_plans.protocols.base import LineDevice

_MOST_BUFFERED = 4096


class Stream(asyncio.Protocol):
    """Keeps only the newest bytes, so that a babbling device cannot fill the memory."""

    def __init__(self) -> None:
        self.received = bytearray()
        self.is_open = True
        self._changed = asyncio.Event()
        self._transport: asyncio.BaseTransport | None = None
        self.port: serial.Serial | None = None

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = transport

    def data_received(self, data: bytes) -> None:
        self.received += data
        del self.received[:-_MOST_BUFFERED]
        self._changed.set()

    def connection_lost(self, exc: Exception | None) -> None:
        self.is_open = False
        self._changed.set()

    async def wait_for_more(self) -> None:
        if self.is_open:
            await self._changed.wait()
            self._changed.clear()
        else:
            raise LinkError("the connection was lost")

    def send(self, data: bytes) -> None:
        if self.port:
            os.write(self.port.fileno(), data)
        elif isinstance(self._transport, asyncio.WriteTransport):
            self._transport.write(data)

    def close(self) -> None:
        self.is_open = False
        if self._transport:
            self._transport.close()


async def open_stream(device: LineDevice, seconds: float) -> Stream:
    loop, stream = asyncio.get_running_loop(), Stream()
    if device.endpoint:
        async with asyncio.timeout(seconds):
            await loop.create_connection(lambda: stream, *device.endpoint)
        return stream
    stream.port = serial.Serial(device.line, device.baudrate, stopbits=device.stopbits, timeout=0)
    # A pseudo-terminal has no parity, and refuses to be given one.
    with suppress(termios.error):
        stream.port.parity = device.parity[0].upper()
    await loop.connect_read_pipe(lambda: stream, stream.port)
    return stream
