"""A serial port or a TCP connection as the same plain stream of bytes."""

import asyncio
import errno
import math
import os

import serial

from collector.drivers.base import CONNECTION_LOST, LinkError
from monitoring_plans.messages import (
    Message,
    msg,
)
from monitoring_plans.protocols.base import LineDevice

_MOST_BUFFERED = 4096
_AT_ONCE = 512


class Stream(asyncio.BufferedProtocol):
    """Keeps only the newest bytes, so that a babbling device cannot fill the memory."""

    def __init__(self) -> None:
        self.received = bytearray()
        self._arriving = bytearray(_AT_ONCE)
        self.is_open = True
        self._waiter: asyncio.Future[bool] | None = None
        self._transport: asyncio.BaseTransport | None = None
        self.port: serial.Serial | None = None

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = transport

    def get_buffer(self, sizehint: int) -> bytearray:
        """Without one, asyncio allocates 256 kB for each read from a socket."""
        return self._arriving

    def buffer_updated(self, nbytes: int) -> None:
        self.data_received(self._arriving[:nbytes])

    def data_received(self, data: bytes | bytearray) -> None:
        self.received += data
        del self.received[:-_MOST_BUFFERED]
        self._wake()

    def connection_lost(self, exc: Exception | None) -> None:
        self.is_open = False
        self._wake()

    def _wake(self, is_in_time: bool = True) -> None:
        if self._waiter and not self._waiter.done():
            self._waiter.set_result(is_in_time)

    async def wait_for_more(self, seconds: float = math.inf) -> None:
        """Raises TimeoutError. A timer is much cheaper than `asyncio.timeout`."""
        if not self.is_open:
            raise LinkError(CONNECTION_LOST, "port")
        loop = asyncio.get_running_loop()
        self._waiter = loop.create_future()
        timer = loop.call_later(seconds, self._wake, False)
        try:
            if seconds <= 0 or not await self._waiter:
                raise TimeoutError
        finally:
            timer.cancel()

    def send(self, data: bytes) -> None:
        if self.port:
            os.write(self.port.fileno(), data)
        elif isinstance(self._transport, asyncio.WriteTransport):
            self._transport.write(data)

    def close(self) -> None:
        self.is_open = False
        if self._transport:
            self._transport.close()
        if self.port:
            # At once: the transport would hold the port's lock until the loop's next turn.
            self.port.close()


def parity_of(device: LineDevice) -> str:
    """A pseudo-terminal has no parity, and refuses to be given one."""
    is_pseudo = os.path.realpath(device.line).startswith(("/dev/pts/", "/dev/ttys"))
    return "N" if is_pseudo else device.parity[0].upper()


async def open_stream(device: LineDevice, seconds: float) -> Stream:
    loop, stream = asyncio.get_running_loop(), Stream()
    if device.endpoint:
        async with asyncio.timeout(seconds):
            await loop.create_connection(lambda: stream, *device.endpoint)
        return stream
    try:
        stream.port = serial.Serial(
            device.line, device.baudrate, 8, parity_of(device), device.stopbits, 0, exclusive=True
        )
    except serial.SerialException as error:
        reason = _cannot_open(device.line, error.errno)
        raise LinkError(reason, "in-use" if error.errno == errno.EAGAIN else "port") from None
    await loop.connect_read_pipe(lambda: stream, stream.port)
    return stream


def _cannot_open(port: str, code: int | None) -> Message:
    if code == errno.ENOENT:
        return msg("{port} does not exist: is the adapter plugged in?", port=port)
    if code == errno.EACCES:
        return msg(
            "{port} may not be opened by this user, who probably needs the group dialout", port=port
        )
    if code == errno.EAGAIN:
        return msg("{port} is in use by another program", port=port)
    return msg("{port} cannot be opened as a serial port", port=port)
