"""Hours that are kept as runs of one value, as a ledger's are. A server keeps years of them."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

Kind = TypeVar("Kind", bound=np.generic)

_SHORTEST_MEAN_RUN = 16


class RunLengths(Generic[Kind]):
    """A dataclass's field that takes an array and gives it back, exactly, to read only.

    It also takes a function that fetches the array from elsewhere.
    """

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(
        self, instance: object, values: NDArray[Kind] | Callable[[], NDArray[Kind]]
    ) -> None:
        if callable(values):
            vars(instance)[self._name] = values, None
            return
        starts = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
        kept: tuple[NDArray[Kind], NDArray[np.intp] | None] = values, None
        if len(starts) * _SHORTEST_MEAN_RUN <= len(values):
            kept = values[starts], np.diff(starts, append=len(values))
        vars(instance)[self._name] = kept

    def __get__(self, instance: object, owner: Any = None) -> NDArray[Kind]:
        if instance is None:
            # This tells the dataclass that the field has no default.
            raise AttributeError(self._name)
        values, lengths = vars(instance)[self._name]
        if lengths is None:
            return np.asarray(values() if callable(values) else values)
        return (
            np.repeat(values, lengths) if lengths[1:].size else np.broadcast_to(values, lengths[0])
        )
