"""A value that is made again behind its readers' backs, and only while it has readers."""

import threading
import time
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

Value = TypeVar("Value")

_GRACE = 2.0
"""The fewest seconds for which a value is still shown once the next is due."""


class Refreshed(Generic[Value]):
    """It is made every `seconds`, or less often where that would take over `duty` of a core.

    It is not made again for as many seconds as `lasts` gives for it, which is asked at each look.
    """

    def __init__(
        self,
        make: Callable[[], Value],
        seconds: float,
        duty: float,
        lasts: Callable[[Value], float] = lambda value: 0,
    ) -> None:
        self._make, self._seconds, self._duty, self._lasts = make, seconds, duty, lasts
        self._making = threading.Lock()
        self._value: Value | None = None
        self._due = self._expires = self._grace = 0.0
        self._expired_at = 0.0
        self._started = 0.0

    def ready(self) -> Value | None:
        """The value, if one is recent enough to show. Never blocks."""
        started, value, moment = self._started, self._value, time.monotonic()
        if value is None or started <= self._expired_at:
            return None
        if moment < started + self._lasts(value):
            self._expires = max(self._expires, moment + self._grace)
            return value
        if moment >= self._expires:
            return None
        if moment >= self._due and self._making.acquire(blocking=False):
            threading.Thread(target=self._renew_quietly, daemon=True).start()
        return value

    def get(self, suits: Callable[[Value], bool] = lambda value: True) -> Value:
        """Waits if there is no value to show, and raises whatever making one does."""
        if (value := self.ready()) is not None and suits(value):
            return value
        with self._making:
            value = self.ready()
            return value if value is not None and suits(value) else self._renew()

    def expire(self) -> None:
        """Also what is being made just now, which may not have seen the change."""
        self._expired_at = time.monotonic()

    def _renew(self) -> Value:
        started, worked = time.monotonic(), time.thread_time()
        value = self._make()
        took, work = time.monotonic() - started, time.thread_time() - worked
        # Time spent waiting behind other work is no reason to rest the longer.
        rest = max(work / self._duty - work, min(took, self._seconds))
        self._value, self._due = value, started + max(self._seconds, took + rest)
        self._grace = max(3 * self._seconds, 3 * took, self._due - started, _GRACE)
        self._expires = self._due + self._grace
        self._started = started
        return value

    def _renew_quietly(self) -> None:
        try:
            self._renew()
        except Exception:  # The next reader tries for itself, and is told why.
            self._value = None
        finally:
            self._making.release()


class Recent(Generic[Value]):
    """Refreshed values by key. Only the `most` that were last asked for are kept."""

    def __init__(self, most: int, seconds: float, duty: float) -> None:
        self._most, self._seconds, self._duty = most, seconds, duty
        self._kept: dict[Hashable, Refreshed[Value]] = {}
        self._keeping = threading.Lock()

    def of(self, key: Hashable, make: Callable[[], Value]) -> Refreshed[Value]:
        with self._keeping:
            shared = self._kept.pop(key, None) or Refreshed(make, self._seconds, self._duty)
            self._kept[key] = shared
            if len(self._kept) > self._most:
                del self._kept[next(iter(self._kept))]
        return shared
