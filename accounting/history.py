"""What a statement needs to know about the past, wherever that is kept."""

from collections.abc import Mapping

from accounting.hours.channel import Channel, Hours
from accounting.hours.grid import Grid
from accounting.records import NO_RECORDS, Records
from monitoring_plans.readings import Readings
from monitoring_plans.times import Instant


class History:
    """Readings in memory. A database overrides these methods to serve hours that it has stored."""

    def __init__(self, readings: Mapping[str, Readings], records: Records = NO_RECORDS) -> None:
        self._readings = readings
        self.records = records

    def readings(self, point_id: str) -> Readings:
        return self._readings.get(point_id) or Readings.of()

    def first_reading(self, point_id: str) -> Instant | None:
        """The time of a point's first good reading."""
        readings = self.readings(point_id)
        times = readings.time[readings.good]
        return int(times[0]) if len(times) else None

    def hours(self, channel: Channel, grid: Grid) -> Hours:
        return channel.hours(
            {p.point_id: self.readings(p.point_id) for p in channel.parts}, grid, self.records
        )
