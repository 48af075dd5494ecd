"""A failure is logged once, and again on recovery."""

import logging

log = logging.getLogger("carbonmeter")


class Trouble:
    def __init__(self, subject: str, recovery: str = "works again") -> None:
        self._subject = subject
        self._recovery = recovery
        self.message: str | None = None

    def begin(self, message: str) -> None:
        if self.message is None:
            log.warning("%s: %s", self._subject, message)
        self.message = message

    def end(self) -> None:
        if self.message is not None:
            log.info("%s: %s", self._subject, self._recovery)
        self.message = None
