"""From the drivers into the spool: whatever is waiting goes in one commit."""

import threading
from collections.abc import Callable

import numpy as np

from collector.spool import RECORD, Records, Spool, SpoolFull
from collector.trouble import Trouble
from monitoring_plans.errors import explained
from monitoring_plans.messages import (
    CommandOrPage,
    Message,
    msg,
)

Record = tuple[int, int, float, int]
Acknowledge = Callable[[], object]

MOST_HELD_IN_MEMORY = 200_000
WARN_AT_FULLNESS = 0.5
_MOST_IN_A_COMMIT = 50_000
_RETRY_SECONDS = 0.5


class Intake(threading.Thread):
    def __init__(self, spool: Spool) -> None:
        super().__init__(name="intake", daemon=True)
        self._spool = spool
        self._changed = threading.Condition()
        self._records = bytearray()
        self._acknowledgements: list[Acknowledge] = []
        self._stopping = threading.Event()
        self.full = Trouble(msg("Spool"), msg("readings are kept again"))
        self.filling = Trouble(msg("Spool"), msg("has room again"))
        self.dropped = 0

    def put(self, records: list[Record], acknowledge: Acknowledge | None = None) -> None:
        """`acknowledge` is called, from another thread, once the records are on the disk.

        A source that waits for it holds back by itself. A poll cannot, and is dropped and counted
        when both the spool and the memory set aside for it are full.
        """
        self.put_packed(np.array(records, RECORD).tobytes(), acknowledge)

    def put_packed(self, records: bytes, acknowledge: Acknowledge | None = None) -> None:
        """As `put`, for records in the spool's own form."""
        with self._changed:
            if (
                acknowledge is None
                and self.full.message
                and len(self._records) > MOST_HELD_IN_MEMORY * RECORD.itemsize
            ):
                self.dropped += len(records) // RECORD.itemsize
                return
            self._records += records
            self._acknowledgements += [acknowledge] if acknowledge else []
            self._changed.notify()

    def stop(self) -> None:
        with self._changed:
            self._stopping.set()
            self._changed.notify()
        self.join()

    def run(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(
                    lambda: self._records or self._acknowledgements or self._stopping.is_set()
                )
                last_round = self._stopping.is_set()
                records, self._records = self._records, bytearray()
                acknowledgements, self._acknowledgements = self._acknowledgements, []
            if not self._keep(np.frombuffer(records, RECORD)):
                return
            for acknowledge in acknowledgements:
                acknowledge()
            if last_round:
                return

    def _keep(self, records: Records) -> bool:
        """False only if the collector stops while there is no room."""
        most = min(max(self._spool.limit_bytes // RECORD.itemsize // 4, 1), _MOST_IN_A_COMMIT)
        while len(records):
            try:
                self._spool.append(records[:most])
                records = records[most:]
                self.full.end()
            except SpoolFull as error:
                effect = msg("Nothing more is acknowledged until there is room.")
                self.full.begin(explained(error.message, effect))
                if self._stopping.wait(_RETRY_SECONDS):
                    self.dropped += len(records)
                    return False
        if self._spool.fullness >= WARN_AT_FULLNESS:
            self.filling.begin(_filling(self._spool.fullness))
        elif self._spool.fullness < WARN_AT_FULLNESS / 2:
            self.filling.end()
        return True


def _filling(fullness: float) -> Message:
    return CommandOrPage(
        command=msg(
            "{fullness:.0%} FULL. Readings will be lost unless the database "
            "comes back or --spool-limit is raised.",
            fullness=fullness,
        ),
        page=msg(
            "The spool is {fullness:.0%} full. Readings will be lost unless the database "
            "comes back or the spool's limit is raised.",
            fullness=fullness,
        ),
    )
