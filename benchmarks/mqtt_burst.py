"""A burst of QoS 1 messages through Mosquitto to the database, beside a bare paho subscriber."""

import json
import socket
import struct
import threading
import time

from paho.mqtt import client as paho
from paho.mqtt.enums import CallbackAPIVersion, MQTTProtocolVersion

from benchmarks import report
from benchmarks.field.rig import Rig, plan_text, private_database, wait_until
from carbonmeter.programs import mosquitto
from simulators.broker import Broker
from simulators.servers.ports import free_port

MESSAGES, TOPICS = 100_000, 100
_FIRST_SECOND = 1_740_000_000
_CONNECT = b"\x10\x0c\x00\x04MQTT\x04\x02\x00\x00\x00\x00"


def burst(prefix: str) -> bytes:
    """Encoded beforehand, since a publisher on paho would be slower than either subscriber."""
    packets = []
    for n in range(MESSAGES):
        topic = f"{prefix}/{n % TOPICS}".encode()
        payload = json.dumps({"ts": _FIRST_SECOND + n // TOPICS, "values": {"kwh": n}}).encode()
        body = struct.pack(">H", len(topic)) + topic + struct.pack(">H", n % 65535 + 1) + payload
        packets.append(bytes([0x32, len(body)]) + body)
    return b"".join(packets)


def publish(port: int, packets: bytes) -> None:
    with socket.create_connection(("127.0.0.1", port)) as link, link.makefile("rb") as replies:
        threading.Thread(target=link.sendall, args=[_CONNECT + packets]).start()
        # A CONNACK and each PUBACK take four bytes.
        assert len(replies.read(4 + 4 * MESSAGES)) == 4 + 4 * MESSAGES


def bare_rate(port: int, version: MQTTProtocolVersion) -> float:
    packets, count = burst("bare"), 0
    subscribed, done = threading.Event(), threading.Event()

    def on_message(*_: object) -> None:
        nonlocal count
        count += 1
        if count == MESSAGES:
            done.set()

    client = paho.Client(CallbackAPIVersion.VERSION2, protocol=version)
    client.on_message, client.on_subscribe = on_message, lambda *_: subscribed.set()
    client.connect("127.0.0.1", port)
    client.subscribe("bare/#", 1)
    client.loop_start()
    subscribed.wait()
    began = time.monotonic()
    publish(port, packets)
    assert done.wait(120)
    seconds = time.monotonic() - began
    client.disconnect()
    client.loop_stop()
    return MESSAGES / seconds


def collector_rate(rig: Rig, port: int) -> float:
    packets = burst("meters")
    wait_until(lambda: (health := rig.health()) and health.devices, "the collector")
    wait_until(lambda: " as cm" in (rig.folder.parent / "broker/mosquitto.log").read_text(), "it")
    time.sleep(1)
    began = time.monotonic()
    publish(port, packets)
    wait_until(lambda: rig.stored() >= MESSAGES, "the last message")
    return MESSAGES / (time.monotonic() - began)


def main() -> None:
    print(f"A burst of {MESSAGES:,} QoS 1 messages")
    port = free_port()
    device = {"protocol": "mqtt", "url": f"mqtt://127.0.0.1:{port}", "every": "1 s"}
    point = {"kind": "counter", "unit": "kWh", "device": "gateway"}
    points = {
        f"p{n}": point | {"read": {"topic": f"meters/{n}", "value": "values.kwh", "time": "ts"}}
        for n in range(TOPICS)
    }
    with (
        private_database() as cluster,
        Broker(mosquitto(), cluster.folder.with_name("broker"), port),
        Rig(cluster, "burst", plan_text("works", {"gateway": device}, points)) as rig,
    ):
        rate, baseline = collector_rate(rig, port), bare_rate(port, paho.MQTTv5)
        on_the_older = bare_rate(port, paho.MQTTv311)
        distinct = rig.rows("SELECT count(DISTINCT value) FROM readings WHERE quality = 0")[0][0]
    report.figure("Bare paho subscriber that only counts, MQTT 3.1.1", on_the_older, "/s")
    report.figure("The same on MQTT 5, which the collector speaks", baseline, "/s")
    report.figure("carbonmeter collect, stored", rate, "/s")
    report.at_least("Ratio on MQTT 5", rate / baseline, 0.5)
    report.at_most("Messages missing", MESSAGES - distinct, 0)


if __name__ == "__main__":
    main()
