"""Modbus TCP meters that cost next to nothing, so that the client is what is measured."""

import asyncio
import multiprocessing
import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from multiprocessing.connection import Connection
from typing import Any

from benchmarks.field.rig import Entries

_REGISTERS = struct.pack(">62f", *(1000.5 + number for number in range(62)))


def _steady() -> bytes:
    return _REGISTERS


class _Meter(asyncio.Protocol):
    def __init__(self, registers: Callable[[], bytes]) -> None:
        self._registers = registers

    def connection_made(self, transport: Any) -> None:
        self._transport = transport

    def data_received(self, request: bytes) -> None:
        first, count = struct.unpack_from(">HH", request, 8)
        head = request[:5] + bytes([3 + 2 * count, *request[6:8], 2 * count])
        self._transport.write(head + self._registers()[2 * first : 2 * (first + count)])


def _serve(count: int, registers: Callable[[], bytes], parent: Connection) -> None:
    loop, meter = asyncio.new_event_loop(), partial(_Meter, registers)
    servers = [
        loop.run_until_complete(loop.create_server(meter, "127.0.0.1", 0)) for _ in range(count)
    ]
    parent.send([server.sockets[0].getsockname()[1] for server in servers])
    loop.run_forever()


@contextmanager
def bare_meters(count: int, registers: Callable[[], bytes] = _steady) -> Iterator[list[int]]:
    """Their ports. `registers` gives what each holds, and is called in another process."""
    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.get_context("spawn").Process(
        target=_serve, args=[count, registers, theirs], daemon=True
    )
    with theirs:
        process.start()
    try:
        yield ours.recv()
    finally:
        process.terminate()
        process.join()


def modbus_entries(ports: list[int], points_each: int, every: str) -> tuple[Entries, Entries]:
    """A plan's devices and points, with one device on each port."""
    device = {"protocol": "modbus-tcp", "host": "127.0.0.1", "every": every}
    devices: Entries = {f"m{n}": device | {"port": port} for n, port in enumerate(ports)}
    points = {
        f"{name}-{n}": {
            "kind": "counter",
            "unit": "kWh",
            "device": name,
            "read": {"address": 2 * n, "type": "float32"},
        }
        for name in devices
        for n in range(points_each)
    }
    return devices, points
