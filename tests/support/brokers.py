"""Publishing to a test's own Mosquitto."""

import json
from contextlib import contextmanager

from paho.mqtt import client as paho

from tests.support.needs import wait_for


@contextmanager
def publishing(port, prepare=lambda client: None):
    """A function that publishes payloads with QoS 1, and returns once the broker has them."""
    client = paho.Client(paho.CallbackAPIVersion.VERSION2)
    client.max_inflight_messages_set(0)
    prepare(client)
    client.connect("127.0.0.1", port)
    client.loop_start()

    def publish(topic, *payloads, retain=False, qos=1):
        for payload in payloads:
            text = payload if isinstance(payload, bytes | str) else json.dumps(payload)
            sent = client.publish(topic, text, qos, retain)
        sent.wait_for_publish(60)
        assert sent.is_published()

    try:
        wait_for(client.is_connected)
        yield publish
    finally:
        client.disconnect()
        client.loop_stop()


def until_heard(publish, topic, payload, heard):
    """Nothing that is published before the first subscription reaches the collector."""
    wait_for(lambda: publish(topic, payload) or heard())
