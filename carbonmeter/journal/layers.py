"""Readings with the journal entry that brought each, and which of them count."""

import hashlib
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from monitoring_plans.readings import Mask, Quality, Readings
from monitoring_plans.times import Instant

FROM_DEVICE = 0


@dataclass(frozen=True)
class Layers:
    """One point's stored readings, in order of time and then of layer.

    A layer is FROM_DEVICE, or the number of a journal entry. It is negative where the entry only
    repeated what was stored: that reading counts only once the others are withdrawn.
    """

    readings: Readings
    layer: NDArray[np.int32]

    @classmethod
    def of(cls, readings: Readings, layer: NDArray[np.int32] | int = FROM_DEVICE) -> "Layers":
        """From any order. Of two readings with one time and layer, the first is kept."""
        whole = cls(readings, np.broadcast_to(np.asarray(layer, np.int32), len(readings)))
        if (np.diff(readings.time) > 0).all():
            return whole
        whole = whole[np.lexsort((whole.layer, readings.time))]
        repeated = (np.diff(whole.readings.time) == 0) & (np.diff(whole.layer) == 0)
        return whole[np.append(True, ~repeated)]

    @classmethod
    def join(cls, parts: Sequence["Layers"]) -> "Layers":
        columns = zip(*(part.readings.columns() for part in parts), strict=True)
        readings = Readings(*map(np.concatenate, columns))
        return cls.of(readings, np.concatenate([part.layer for part in parts]))

    def __len__(self) -> int:
        return len(self.layer)

    def __getitem__(self, selection: Mask | NDArray[np.intp] | slice) -> "Layers":
        return Layers(self.readings[selection], self.layer[selection])

    def between(self, start: Instant, end: Instant) -> "Layers":
        return self[slice(*np.searchsorted(self.readings.time, [start, end]).tolist())]

    def counting(self, withdrawn: Collection[int]) -> Mask:
        """At each time the highest layer that stands, unless it only takes another's place."""
        counts = np.ones(len(self), dtype=bool)
        if withdrawn and self.layer.any():
            counts = ~np.isin(np.abs(self.layer), list(withdrawn))
        standing = np.flatnonzero(counts)
        counts[standing[:-1]] = np.diff(self.readings.time[standing]) > 0
        return np.asarray(counts & (self.readings.quality != Quality.SUPERSEDED))

    def effective(self, withdrawn: Collection[int]) -> "Layers":
        counts = self.counting(withdrawn)
        return self if counts.all() else self[counts]

    def worth_showing(self, withdrawn: Collection[int]) -> Mask:
        """All but an entry's markers, and its repeats for as long as they do not count."""
        entered = (self.layer > 0) & (self.readings.quality != Quality.SUPERSEDED)
        return np.asarray(entered | (self.layer == FROM_DEVICE) | self.counting(withdrawn))

    def digest(self) -> str:
        """SHA-256 of the columns in turn, little-endian, without the layers' own numbers."""
        readings, found = self.readings, hashlib.sha256()
        numbers = (np.nan_to_num(column, nan=-1.0) for column in (readings.value, readings.weight))
        for column in (readings.time, readings.end, readings.quality, np.sign(self.layer)):
            found.update(column.astype("<i8").tobytes())
        for column in numbers:
            found.update((column + 0.0).astype("<f8").tobytes())
        return found.hexdigest()


NO_LAYERS = Layers.of(Readings.of())
