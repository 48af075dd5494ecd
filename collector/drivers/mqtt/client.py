"""paho, with a system call for many messages where it would make four for each."""

import io
import struct
from collections.abc import Iterable

from paho.mqtt import client as paho

# More than a TLS record, so that nothing stays unseen inside OpenSSL.
_READ_AHEAD = 32 * 1024


class BatchingClient(paho.Client):
    _ahead = io.BytesIO()
    _unread = 0

    @property
    def has_unread(self) -> bool:
        return self._unread > 0

    def _sock_recv(self, bufsize: int) -> bytes:
        if not self._unread:
            arrived = super()._sock_recv(_READ_AHEAD)
            self._ahead, self._unread = io.BytesIO(arrived), len(arrived)
        data = self._ahead.read(bufsize)
        self._unread -= len(data)
        return data

    def ack_all(self, message_ids: Iterable[int]) -> None:
        """Of QoS 1 messages."""
        if packets := b"".join(struct.pack(">BBH", paho.PUBACK, 2, mid) for mid in message_ids):
            self._packet_queue(paho.PUBACK, packets, 0, 1)
