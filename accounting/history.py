"""What a statement needs to know about the past, wherever that is kept."""

from collections.abc import Mapping
from copy import copy
from functools import partial
from typing import Self

from accounting.hours.channel import Channel, Hours
from accounting.hours.grid import Grid
from accounting.hours.kept_years import KeptYears
from accounting.records import NO_RECORDS, Records
from accounting.rules import CURRENT_RULES, Rules
from monitoring_plans.readings import Readings
from monitoring_plans.times import Instant


class History:
    """Readings in memory. A database overrides these methods to serve hours that it has stored.

    Args:
        readings: By point, in time order, as read.
        records: The exclusions, overrides and meter events in force.
        rules: The revision of the rules by which the readings are judged.
    """

    def __init__(
        self,
        readings: Mapping[str, Readings],
        records: Records = NO_RECORDS,
        rules: Rules = CURRENT_RULES,
    ) -> None:
        self._readings = readings
        self.records = records
        self.rules = rules
        self._kept_years = KeptYears()

    def with_records(self, records: Records, point_id: str) -> Self:
        """The same past under other records, which differ from its own for that point alone."""
        other = copy(self)
        other.records = records
        return other

    def readings(self, point_id: str) -> Readings:
        return self._readings.get(point_id) or Readings.of()

    def first_reading(self, point_id: str) -> Instant | None:
        """The time of a point's first good reading."""
        readings = self.readings(point_id)
        times = readings.time[readings.good]
        return int(times[0]) if len(times) else None

    def around(self, channel: Channel, start: Instant, end: Instant, neighbours: int) -> Readings:
        """At least the readings between two times, and that many usable ones on each side."""
        return self.readings(channel.point_id)

    def hours(self, channel: Channel, grid: Grid) -> Hours:
        readings = {part.point_id: self.readings(part.point_id) for part in channel.parts}
        make = partial(channel.under(self.rules).hours, readings, records=self.records)
        return self._kept_years.hours((channel.key, self.records, self.rules), grid, make)
