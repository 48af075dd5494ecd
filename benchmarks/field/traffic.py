"""A publisher of numbered messages, and a link to the broker that can be cut and stalled."""

import asyncio
import json
import threading
from collections.abc import Callable
from typing import Self

from paho.mqtt import client as paho
from paho.mqtt.enums import CallbackAPIVersion

from benchmarks.field.rig import wait_until
from monitoring_plans.clock import now
from simulators.servers.ports import TcpPort, free_port, relay_to

TOPICS = 20
_TICK_SECONDS = 0.05


class Publisher(threading.Thread):
    """400 messages a second. paho sends each one again until the broker has acknowledged it."""

    def __init__(self, port: int) -> None:
        super().__init__(daemon=True)
        self.sent = 0
        self.stopping = threading.Event()
        self._client = paho.Client(CallbackAPIVersion.VERSION2)
        self._client.max_inflight_messages_set(0)
        self._client.reconnect_delay_set(1, 1)
        self._client.connect("127.0.0.1", port)
        self._client.loop_start()

    def announce_until(self, heard: Callable[[], object]) -> None:
        """The number -1, which is not counted."""

        def announce() -> object:
            self._client.publish("numbered/0", json.dumps({"t": now() // 1000, "n": -1}))
            return heard()

        wait_until(announce, "the collector to subscribe")

    def run(self) -> None:
        while not self.stopping.wait(_TICK_SECONDS):
            for topic in range(TOPICS):
                payload = json.dumps({"t": now() // 1000, "n": self.sent})
                self._client.publish(f"numbered/{topic}", payload, qos=1)
                self.sent += 1

    def close(self) -> None:
        self.stopping.set()
        self._client.disconnect()
        self._client.loop_stop()


class Link:
    def __init__(self, to_port: int) -> None:
        self.port, self.delay_seconds = free_port(), 0.0
        self._port = TcpPort("127.0.0.1", self.port, relay_to(to_port, lambda: self.delay_seconds))
        self._loop = asyncio.new_event_loop()

    def __enter__(self) -> Self:
        threading.Thread(target=self._loop.run_forever, daemon=True).start()
        self.mend()
        return self

    def __exit__(self, *exception: object) -> None:
        self.cut()
        asyncio.run_coroutine_threadsafe(asyncio.sleep(0.05), self._loop).result()
        self._loop.call_soon_threadsafe(self._loop.stop)

    def cut(self) -> None:
        asyncio.run_coroutine_threadsafe(self._port.close(), self._loop).result()

    def mend(self) -> None:
        self.delay_seconds = 0
        asyncio.run_coroutine_threadsafe(self._port.open(), self._loop).result()
