"""Arrays put aside on disk, so that the memory for a file is that of one point's readings."""

import hashlib
import os
import tempfile
import threading
import weakref
from collections.abc import Callable
from functools import cached_property
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from monitoring_plans.errors import InputError
from monitoring_plans.messages import (
    CommandOrPage,
    msg,
    sentences,
)
from monitoring_plans.system_errors import system_words
from monitoring_plans.text_files import MEGABYTE

Spilled = Callable[[], NDArray[Any]]
"""Call it to get the array back."""

MEMORY_BUDGET = 16 * MEGABYTE


class ArraySpill:
    def __init__(self, shares: int = 1) -> None:
        """It holds that many times the memory budget, and puts the rest on disk."""
        self._shares, self._held = shares, 0
        self._offsets: dict[bytes, int] = {}
        self._position = threading.Lock()

    @cached_property
    def _file(self) -> IO[bytes]:
        file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, file.close)
        return file

    def put(self, array: NDArray[Any]) -> Spilled:
        if array.strides == (0,):
            return lambda: array
        if self._held + array.nbytes <= MEMORY_BUDGET * self._shares:
            self._held += array.nbytes
            return lambda: array
        offset, size, dtype = self._write(array.tobytes()), array.nbytes, array.dtype
        return lambda: np.frombuffer(self._read(offset, size), dtype)

    def _read(self, offset: int, size: int) -> bytes:
        """Windows has no `os.pread`."""
        with self._position:
            self._file.seek(offset)
            return self._file.read(size)

    def _write(self, content: bytes) -> int:
        """The columns of a wide file have the same times and rows, which are written once."""
        digest = hashlib.sha256(content).digest()
        if digest not in self._offsets:
            try:
                with self._position:
                    self._offsets[digest] = self._file.seek(0, os.SEEK_END)
                    self._file.write(content)
                    self._file.flush()
            except OSError as error:
                cause = msg(
                    "A large file needs room in {folder}: {cause}.",
                    folder=tempfile.gettempdir(),
                    cause=system_words(error),
                )
                cure = CommandOrPage(
                    command=msg("Free some, or set TMPDIR."),
                    page=msg("Ask whoever runs the server to free some."),
                )
                raise InputError(sentences(cause, cure)) from None
        return self._offsets[digest]
