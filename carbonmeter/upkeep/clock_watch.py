"""Noticing that a collector's clock was set back, while it ran or since it last did."""

import time
from contextlib import suppress

from carbonmeter.clock import now
from collector.spool import Spool, SpoolFull
from collector.trouble import Trouble
from monitoring_plans.times import SECOND, to_datetime

_NOTE = "clock"
_HARMLESS = 5 * SECOND
_NOTE_EVERY_SECONDS = 60
# A clock that was years ahead by mistake would otherwise be complained of for years.
_LONGEST_COMPLAINT_SECONDS = 24 * 3600


class ClockWatch:
    def __init__(self, spool: Spool) -> None:
        self._spool = spool
        self._latest = int(spool.note(_NOTE) or 0)
        self._reached_at = time.monotonic()
        self._noted_at = float("-inf")
        self.trouble = Trouble("The clock", "has passed the time from which it was set back")

    def look(self) -> None:
        instant, running = now(), time.monotonic()
        if instant >= self._latest or running - self._reached_at > _LONGEST_COMPLAINT_SECONDS:
            self._latest, self._reached_at = instant, running
            self.trouble.end()
        elif self._latest - instant > _HARMLESS:
            self.trouble.begin(
                f"The collector's clock was set back from {to_datetime(self._latest):%F %T} UTC. "
                "Readings are kept under the time that it shows, among those from before. "
                "Check that it is right now, and synchronise it with NTP."
            )
        if running - self._noted_at > _NOTE_EVERY_SECONDS:
            self._noted_at = running
            with suppress(SpoolFull):
                self._spool.set_notes({_NOTE: str(self._latest)})
