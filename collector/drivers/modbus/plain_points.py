"""Most points are one number, scaled. Those of a block are worked out together."""

from collections.abc import Iterable, Mapping, Sequence

from collector.drivers.modbus.decoding import Field
from collector.wiring import WiredPoint


class PlainPoints:
    """The values are those that `combine` and the point's conversion give, to the last bit."""

    def __init__(
        self,
        block: Sequence[Field],
        names: Iterable[str],
        fields: Mapping[str, Sequence[Field]],
        points: Mapping[str, WiredPoint],
    ) -> None:
        places = {field: index for index, field in enumerate(block)}
        self.names = tuple(
            name
            for name in names
            if fields[name][0] in places and len(fields[name]) == 1 and _is_plain(points[name])
        )
        self._places = [places[fields[name][0]] for name in self.names]
        self._scales = [points[name].read.scale for name in self.names]
        self._offsets = [points[name].read.offset for name in self.names]
        self._conversions = [points[name].conversion for name in self.names]

    def values(self, numbers: Sequence[float]) -> list[float]:
        """From the numbers of the block's fields."""
        each = zip(self._places, self._scales, self._offsets, self._conversions, strict=True)
        return [
            (numbers[place] * scale + offset) * factor + shift
            for place, scale, offset, (factor, shift) in each
        ]


def _is_plain(point: WiredPoint) -> bool:
    """An amount takes the time of its interval, and not that of the request."""
    return point.kind != "amount" and point.read.bit is None and not point.read.next_words
