"""Arrays in a temporary file, for a site whose years would not fit into memory."""

import tempfile
import threading
import weakref
from collections.abc import Callable
from functools import partial

import numpy as np

from monitoring_plans.readings import Floats


class ArrayFile:
    """The file goes with the last reader of one of its arrays."""

    def __init__(self) -> None:
        self._file, self._lock = tempfile.TemporaryFile(), threading.Lock()  # noqa: SIM115
        self._size = 0
        weakref.finalize(self, self._file.close)

    def keep(self, values: Floats) -> Callable[[], Floats]:
        """Returns what reads them back."""
        with self._lock:
            start = self._file.seek(self._size)
            self._size += self._file.write(values.tobytes())
        return partial(self._read, start, values.nbytes)

    def _read(self, start: int, size: int) -> Floats:
        with self._lock:
            self._file.seek(start)
            return np.frombuffer(self._file.read(size), np.float64)
