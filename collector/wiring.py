"""As much of a plan as reading its devices needs. A collector keeps this, and not the plan."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar, cast
from zoneinfo import ZoneInfo

from monitoring_plans.messages import Message, Named, listed, msg
from monitoring_plans.protocols.base import Device
from monitoring_plans.times import DAY, MINUTE, Duration, Instant, to_datetime

if TYPE_CHECKING:
    from monitoring_plans.plan import Plan
    from monitoring_plans.points import Point

_MOST_NAMED = 3

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class WiredPoint:
    """A point as its driver sees it."""

    label: Message | str | None
    kind: str | None
    spacing: Duration
    fresh_for: int
    by_hand: bool
    limits: tuple[float, float]
    read: Any
    """Without the device's unit, which `conversion` stands for."""
    conversion: tuple[float, float]
    """The scale and offset from the unit that the device gives to the point's."""


@dataclass(frozen=True)
class Wiring:
    """One device and its points."""

    site: str
    zone: ZoneInfo
    device_id: str
    device: Device
    points: dict[str, WiredPoint]

    def named_point(self, point_id: str) -> Named:
        return Named(point_id, self.points[point_id].label)

    def named_points(self, point_ids: Iterable[str]) -> Message:
        """The first few, for a message."""
        names = list(map(self.named_point, point_ids))
        first, more = listed(names[:_MOST_NAMED]), len(names) - _MOST_NAMED
        return msg("{names} and {count} more", names=first, count=more) if more > 0 else first

    def local_time(self, moment: Instant) -> str:
        return f"{to_datetime(moment, self.zone):%F %T}"

    def interval(self, point_id: str) -> int:
        """A sample need not say how often it comes."""
        return self.points[point_id].spacing.length or MINUTE

    def poll_interval(self, point_id: str) -> int:
        """Polls a mean month apart would pass over some months' amounts."""
        point = self.points[point_id]
        return DAY if point.kind == "amount" and point.spacing.months else self.interval(point_id)

    def conversion(self, point_id: str) -> tuple[float, float]:
        return self.points[point_id].conversion


def wirings(plan: "Plan", with_idle: bool = False) -> list[Wiring]:
    """An idle device is one that no point reads."""
    known: dict[str, object] = {}

    def shared(part: T) -> T:
        """Meters of one model have equal reads, which are then kept once."""
        return cast(T, known.setdefault(repr(part), part))

    def wired(point_id: str, point: "Point") -> WiredPoint:
        read, conversion = point.read, (1.0, 0.0)
        if given := read.given_unit:
            conversion = given.conversion(point.unit, plan.atmosphere_kpa)
            read = read.model_copy(update={"unit": None})
        own = WiredPoint(
            label=point.named(point_id).name,
            kind=shared(point.kind),
            spacing=shared(point.spacing),
            fresh_for=point.fresh_for,
            by_hand=point.by_hand,
            limits=shared(point.limits),
            read=shared(read),
            conversion=shared(conversion),
        )
        return own if own.label else shared(own)

    points = {
        name: {point_id: wired(point_id, point) for point_id, point in own.items()}
        for name, own in plan.points_by_device.items()
    }
    return [
        Wiring(plan.site, plan.timezone, name, device, points.get(name, {}))
        for name, device in plan.devices.items()
        if with_idle or name in points
    ]
