"""The true value of every point at any instant, as a function of time and a seed."""

import math
from datetime import datetime, tzinfo

from monitoring_plans.plan import Plan
from monitoring_plans.points import Point
from monitoring_plans.times import DAY, HOUR, SECOND, Instant, to_datetime, to_instant
from simulators.curves import ON_OFF, SLOT, SLOTS, curve, generator, running_sum
from simulators.roles import Role, roles

COMMISSIONED = datetime(2024, 1, 1)
"""A Monday. Registers count from here."""

# Whole waves within a slot add nothing to it, which keeps the totals exact.
_RIPPLES = ((11, 0.03), (47, 0.015))
_GAUGE_SWING = 0.2
_SAMPLE_SCATTER = 0.012
_STOCK_CYCLE = 97 * DAY
_NEVER = to_instant(datetime(9000, 1, 1))


class Signal:
    """One point, as read."""

    def __init__(
        self, name: str, point: Point, role: Role, seed: int, origin: Instant, rise_from: Instant
    ) -> None:
        self._name, self._point, self._typical, self._seed = name, point, role.typical, seed
        self._origin, self._rise, self._rise_from = origin, role.rise, rise_from
        self._is_switch, self._off = role.pattern == ON_OFF, role.off
        self._curve, self._sums = curve(seed, role.pattern), running_sum(seed, role.pattern)
        self._phase = generator(seed, name).uniform(0, 2 * math.pi)
        is_share = point.unit.fits("1") and point.multiplier > 0
        self._most = 1 / point.unit.scale / point.multiplier if is_share else math.inf
        self._before_rise = self._usual_total(rise_from)

    def is_on(self, time: Instant) -> bool:
        return self.level(time) != self._off

    def _switched(self, shape: float) -> float:
        return self._typical if shape else self._off

    def _place(self, time: Instant) -> tuple[int, int, float]:
        """The years' cycle, the slot in it, and how far through the slot."""
        slots, within = divmod(time - self._origin, SLOT)
        return (*divmod(slots, SLOTS), within / SLOT)

    def _ripple(self, through: float) -> float:
        return sum(size * math.sin(2 * math.pi * k * through + self._phase) for k, size in _RIPPLES)

    def level(self, time: Instant) -> float:
        """A rate, a gauge, a stock or a lab result."""
        _, slot, through = self._place(time)
        shape, kind = float(self._curve[slot]), self._point.kind
        if self._is_switch:
            return self._switched(shape)
        if kind == "stock":
            return self._typical * (
                1 + 0.1 * math.sin(2 * math.pi * time / _STOCK_CYCLE + self._phase)
            )
        if kind == "sample":
            scatter = generator(self._seed, f"{self._name}{time}").normal(0, _SAMPLE_SCATTER)
            return min(self._typical * (1 + scatter), self._most)
        if kind == "gauge":
            swing = _GAUGE_SWING * (shape * (1 + self._ripple(through)) - 1)
            return min(self._typical * (1 + swing), self._most)
        rise = self._rise if time >= self._rise_from else 0
        return self._typical * (1 + rise) * shape * (1 + self._ripple(through))

    def total(self, time: Instant) -> float:
        """What has flowed since commissioning."""
        usual = self._usual_total(time)
        return usual + self._rise * (usual - self._before_rise) * (time >= self._rise_from)

    def _usual_total(self, time: Instant) -> float:
        cycles, slot, through = self._place(time)
        ripples = sum(
            size
            * (math.cos(self._phase) - math.cos(2 * math.pi * k * through + self._phase))
            / (2 * math.pi * k)
            for k, size in _RIPPLES
        )
        slots = cycles * self._sums[-1] + self._sums[slot] + self._curve[slot] * (through + ripples)
        return float(self._typical * slots * SLOT / HOUR)

    def count(self, time: Instant, zone: tzinfo, fitted: Instant | None = None) -> float:
        """What a register shows that began from zero when it was fitted, or at its last reset."""
        point, starts = self._point, [] if fitted is None else [fitted]
        if point.resets:
            local = to_datetime(time, zone)
            day = local.day if point.resets == "daily" else 1
            starts.append(to_instant(datetime(local.year, local.month, day), zone))
        count = self.total(time) - (self.total(max(starts)) if starts else 0)
        return count % point.wraps_at if point.wraps_at else count

    def mean(self, start: Instant, end: Instant) -> float:
        """The time-weighted mean of a rate or gauge."""
        if self._point.kind == "rate":
            return (self.total(end) - self.total(start)) * HOUR / (end - start)
        if end - start == SLOT and (start - self._origin) % SLOT == 0:
            shape = float(self._curve[self._place(start)[1]])
            swung = self._typical * (1 + _GAUGE_SWING * (shape - 1))
            return self._switched(shape) if self._is_switch else min(swung, self._most)
        times = range(start, end, max((end - start) // 1000, SECOND // 10))
        return sum(map(self.level, times)) / len(times)


class Plant:
    def __init__(self, plan: Plan, seed: int = 1, rise_from: Instant | None = None) -> None:
        self.plan, self.rise_from = plan, rise_from
        self.origin = to_instant(COMMISSIONED, plan.timezone)
        self.signals: dict[str, Signal] = {}
        meters: dict[tuple[object, ...], Signal] = {}
        for name, role in roles(plan).items():
            point = plan.points[name]
            signal = Signal(name, point, role, seed, self.origin, rise_from or _NEVER)
            # The points for a meter's two directions show the same readings.
            place = (point.device, repr(point.read)) if point.device else point.column or name
            meter = (place, point.kind, point.unit.text, repr(point.where))
            self.signals[name] = (
                meters.setdefault(meter, signal) if point.net or point.part else signal
            )

    def true_total(self, point_id: str, start: Instant, end: Instant, while_on: str = "") -> float:
        """What really flowed, after the multiplier and whatever the faults showed.

        Args:
            point_id: A counter, a rate or an amount.
            start: The beginning, in microseconds since 1970 UTC.
            end: The end, likewise.
            while_on: A running signal, to count only the time in which it was on.
        """
        signal, point = self.signals[point_id], self.plan.points[point_id]

        def flowed(first: Instant, last: Instant) -> float:
            net = (signal.total(last) - signal.total(first)) * point.multiplier
            return max(net if point.part == "positive" else -net, 0) if point.part else net

        if not (while_on or point.part):
            return flowed(start, end)
        first_slot = start - (start - self.origin) % SLOT
        return sum(
            flowed(max(slot, start), min(slot + SLOT, end))
            for slot in range(first_slot, end, SLOT)
            if not while_on or self.signals[while_on].is_on(slot)
        )
