"""A point: any measured or recorded parameter. Its keys are declared in its three bases."""

from datetime import tzinfo

import numpy as np

from monitoring_plans.keys import FormLayout
from monitoring_plans.messages import Named, Words
from monitoring_plans.point_behaviour import PointBehaviour
from monitoring_plans.point_description import PointDescription
from monitoring_plans.point_keys import IRREGULAR, PointKeys
from monitoring_plans.readings import NO_END, Instants, Readings
from monitoring_plans.times import DAY, SECOND, Duration
from monitoring_plans.units import Unit


class Point(PointDescription, PointBehaviour, PointKeys):
    form_layout = FormLayout(
        usual=("name", "kind", "unit", "add", "subtract", "device", "every", "read", "multiplier"),
        folds={
            Words("清零、倒走、无效值、抄表时刻", "Resets, direction, codes and reading time"): (
                *("resets", "net", "part", "no_value", "read_at"),
            ),
            Words("仪表与监测方法（报告需要）", "Instrument and method, for the report"): (
                *("instrument", "model", "place", "method", "accuracy", "calibration", "owner"),
                *("belt_scale", "note"),
            ),
        },
    )

    def named(self, point_id: str) -> Named:
        """The point for a message: its id, and what people call it."""
        return Named(point_id, self.name or self.column)

    @property
    def derived(self) -> bool:
        return bool(self.add or self.subtract)

    @property
    def accumulates(self) -> bool:
        """Whether its hours add up, as tonnes do and temperatures do not."""
        return self.kind not in ("gauge", "sample")

    @property
    def is_level(self) -> bool:
        """Whether what counts is the change between its readings, as of a register or a stock."""
        return self.kind in ("counter", "stock")

    @property
    def sign(self) -> int:
        """-1 for a meter that counts the wrong way."""
        return 1 if self.multiplier > 0 else -1

    @property
    def two_way(self) -> bool:
        """Whether its hours may rightly be negative."""
        return self.net and self.part is None

    @property
    def hourly_unit(self) -> Unit:
        return self.unit.times_hour() if self.kind == "rate" else self.unit

    @property
    def spacing(self) -> Duration:
        return self.every or IRREGULAR

    @property
    def irregular(self) -> bool:
        return self.spacing == IRREGULAR

    @property
    def by_hand(self) -> bool:
        """Whether it is kept like a ledger: entries are sparse, and arrive some days late."""
        return self.irregular or self.kind == "sample" or self.spacing.length >= DAY

    @property
    def holds_deliveries(self) -> bool:
        """Whether it is an amount with no schedule, for which no entry means none."""
        return self.kind == "amount" and self.irregular

    @property
    def repeats_times(self) -> bool:
        """Whether one date may hold several entries, as with batches and deliveries."""
        return self.kind == "sample" or self.holds_deliveries

    @property
    def hold_length(self) -> int:
        return self.hold.length if self.hold else self.spacing.length * 3 // 2

    @property
    def grace_length(self) -> int:
        if self.grace:
            return self.grace.length
        return 10 * DAY if self.by_hand else max(self.hold_length, 60 * SECOND)

    @property
    def fresh_for(self) -> int:
        """How long a reading speaks for now, allowing for its way into the database."""
        return self.spacing.length + max(self.hold_length, 10 * SECOND)

    def reads_like(self, other: "Point") -> bool:
        """Whether a stored value means the same for both."""
        alike = self.kind == other.kind and self.unit.fits(other.unit)
        return alike and bool(np.allclose(self.unit.conversion(other.unit), (1, 0)))

    def intervals(self, readings: Readings, zone: tzinfo) -> tuple[Instants, Instants]:
        """The start and end of each amount: as recorded, or else one `every` from its stamp."""
        spacing = Duration(SECOND) if self.irregular else self.spacing
        step = -1 if self.stamped == "end" else 1
        open_ended = readings.end == NO_END
        other = readings.time + step * spacing.fixed
        if spacing.follows_calendar:
            stamps = readings.time[open_ended].tolist()
            other[open_ended] = [spacing.after(stamp, zone, step) for stamp in stamps]
        other = np.where(open_ended, other, readings.end)
        return np.minimum(readings.time, other), np.maximum(readings.time, other)
