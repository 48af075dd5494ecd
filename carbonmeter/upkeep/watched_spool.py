"""A spool that knows when its collector's clock was set back, while it ran or since it last did."""

import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import numpy as np

from carbonmeter.clock import now
from collector.spool import Records, Spool, SpoolFull
from collector.trouble import Trouble
from collector.wiring import Wiring
from monitoring_plans.messages import (
    CommandOrPage,
    Message,
    msg,
    sentences,
)
from monitoring_plans.readings import Quality
from monitoring_plans.times import SECOND, Instant, to_datetime

SPOOL_FILE = "spool.sqlite"
LEAP_BELIEVED_AFTER_SECONDS = 3600
_NOTE = "clock"
_HARMLESS = 5 * SECOND
_NOTE_EVERY_SECONDS = 60


class WatchedSpool(Spool):
    """Readings of a time that has passed already are kept, and marked so that they do not count.

    Among the true ones of that time, a register's would look like consumption.
    """

    def __init__(self, data_dir: Path, limit_mb: float, trust_clock: bool = False) -> None:
        super().__init__(data_dir / SPOOL_FILE, limit_mb)
        self._reached = now() if trust_clock else int(self.note(_NOTE) or now())
        self._looked_at = time.monotonic()
        self._leapt_at: float | None = None
        self._noted_at = float("-inf")
        self._with_own_time: list[int] = []
        self.set_back = Trouble(
            msg("The clock"), msg("has passed the time from which it was set back")
        )

    def follow(self, wirings: Iterable[Wiring]) -> None:
        """A message that brings its own time owes nothing to this clock."""
        numbers: list[int] = []
        for wiring in wirings:
            names = [name for name, p in wiring.points.items() if p.read.has_own_time]
            numbers += self.numbers(wiring.site, names).values()
        self._with_own_time = numbers

    def append(self, records: Records) -> None:
        self._check_clock()
        if self.set_back.message:
            records = records.copy()
            doubtful = ~np.isin(records["point"], self._with_own_time)
            records["quality"][doubtful & (records["quality"] == Quality.GOOD)] = Quality.BAD_CLOCK
        super().append(records)

    def _check_clock(self) -> None:
        instant, running = now(), time.monotonic()
        expected = self._reached + round((running - self._looked_at) * SECOND)
        self._looked_at = running
        if instant < self._reached - (0 if self.set_back.message else _HARMLESS):
            self.set_back.begin(_set_back_from(self._reached))
            return
        self.set_back.end()
        # A leap ahead that is soon undone must not look like a clock that was set back.
        leapt = instant > expected + _HARMLESS
        self._leapt_at = (self._leapt_at or running) if leapt else None
        doubted = self._leapt_at and running - self._leapt_at < LEAP_BELIEVED_AFTER_SECONDS
        self._reached = expected if doubted else max(self._reached, instant)
        if running - self._noted_at > _NOTE_EVERY_SECONDS:
            with suppress(SpoolFull):
                self.set_notes({_NOTE: str(self._reached)})
                self._noted_at = running


def _set_back_from(reached: Instant) -> Message:
    effect = msg(
        "The collector's clock was set back from {time} UTC. "
        "Until it passes that time, readings are kept but do not count.",
        time=to_datetime(reached).strftime("%F %T"),
    )
    cure = CommandOrPage(
        command=msg(
            "Set it right; if it is right now, start the collector once with --trust-clock."
        ),
        page=msg("Set it right; if it is right now, the collector's log says how to confirm that."),
    )
    return sentences(effect, cure)
