"""A believable size and pattern for each point, from its plan entry and from what uses it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from monitoring_plans.area_rules import fixed_share
from monitoring_plans.errors import InputError, Invalid
from monitoring_plans.messages import (
    Message,
    Named,
    msg,
)
from monitoring_plans.plan import Plan
from monitoring_plans.points import Point
from monitoring_plans.units import Quantity
from simulators.curves import ON_OFF, TWO_WAY

# Of each list, the first quantity that fits the point's unit is taken.
_BY_USE = {
    "running": (ON_OFF, ["1"]),
    "ventilation.volume": ("steady", ["7000 Nm3/min", "7000 m3/min"]),
    "ventilation.speed": ("steady", ["6 m/s"]),
    "ventilation.methane": ("gas", ["0.3 %"]),
    "drainage.volume": ("gas", ["600 Nm3/h", "900 m3/h"]),
    "methane": ("gas", ["62 %"]),
    "efficiency": ("steady", ["97 %"]),
    "oxidation": ("steady", ["96 %"]),
    "purity": ("steady", ["95 %"]),
    "carbon_content": ("steady", ["0.6 tC/t", "5.9 tC/万Nm3", "60 %"]),
    "carbon_air_dried": ("steady", ["0.64 tC/t", "64 %"]),
    "carbon_dry": ("steady", ["0.66 tC/t", "66 %"]),
    "moisture_as_received": ("steady", ["10 %"]),
    "moisture_air_dried": ("steady", ["3 %"]),
    "composition": ("steady", ["1 %"]),
    "CH4": ("gas", ["85 %"]),
    "cod_out": ("steady", ["600 mg/L"]),
    "concentration": ("steady", ["4000 mg/kg", "40 mg/L"]),
    "conditions": ("gas", ["32 degC", "104 kPa"]),
    "temperature": ("steady", ["220 degC"]),
    "electricity-exported": ("solar", ["60 kW"]),
}
_AMOUNTS = ["600 kW", "120 Nm3/h", "120 m3/h", "1.5 t/h", "1 tCO2/h", "400 元/h"]
_LEVELS = [
    *("50 %", "35 degC", "0.9 MPa", "0.6 tC/t", "22 GJ/t", "380 GJ/万Nm3", "5.9 tC/万Nm3"),
    *("0.55 tCO2/MWh", "3500 mg/L", "12 m3/t", "600 kW", "3000 t", "380 V"),
    *("0.7 元/kWh", "3.6 元/Nm3", "900 元/t", "0.7 kgce/kg", "1.2 kgce/Nm3"),
]
_SECONDARY_KW = 1.5
_METERED_SHARE = 0.85
"""Of a whole, or of an outer area, what the areas in it take together."""
_GREEN_SHARE = 0.2


@dataclass(frozen=True)
class Role:
    typical: float
    """As read: a level, or for a counter or an amount, what an hour adds."""
    pattern: str
    rise: float = 0.0
    off: float = 0.0
    """What a signal reads while it is off. `typical` is what it reads while on."""


def roles(plan: Plan) -> dict[str, Role]:
    uses: dict[str, list[str]] = {}
    for source in plan.sources.values():
        for point_id, keys in _uses(source.inputs, [source.method]):
            uses.setdefault(point_id, keys)
    for point in plan.points.values():
        for point_id in (
            (point.conditions.temperature, point.conditions.pressure) if point.conditions else ()
        ):
            uses[point_id] = ["conditions"]
    measured = {key: point for key, point in plan.points.items() if not point.derived}
    found = {key: _role(plan, key, point, uses.get(key, [])) for key, point in measured.items()}
    for part_id, wholes, share in _parts(plan):
        part = measured.get(part_id)
        if part is None or part.simulate or part_id in uses:
            continue
        for whole_id in (name for name in wholes if name in measured and name != part_id):
            whole = measured[whole_id]
            if whole.accumulates and whole.hourly_unit.fits(part.hourly_unit):
                scale = _read_scale(whole) / _read_scale(part)
                own = found[whole_id]
                found[part_id] = replace(own, typical=own.typical * share * scale)
                break
    for source in plan.sources.values():
        running = source.inputs.get("running")
        if isinstance(running, dict) and running.get("above") and running["point"] in found:
            found[running["point"]] = _flame(plan, measured[running["point"]], running["above"])
    return found


def _flame(plan: Plan, point: Point, above: str) -> Role:
    """A gauge that is well over its threshold while the flare burns, and else well under it."""
    threshold = Quantity.parse(above).to(point.unit, plan.atmosphere_kpa)
    swing = abs(threshold) / 2 or 1
    lit = _as_read(plan, point, point.simulate.typical) if point.simulate else None
    on, off = ((threshold + step) / point.multiplier for step in (swing, -swing))
    return Role(lit or on, ON_OFF, off=off)


def _read_scale(point: Point) -> float:
    return point.multiplier * point.hourly_unit.scale


def _parts(plan: Plan) -> Iterator[tuple[str, list[str], float]]:
    """Each sub-meter and amount of green power, the points that may be its whole, and its share."""
    for source_id, source in plan.sources.items():
        inputs = [name for name, _ in _uses(source.inputs, []) if name in plan.points]
        # Of a derived point, the first that it adds stands for the whole.
        inputs += [added for name in inputs for added in plan.points[name].add]
        if source.green:
            yield source.green, inputs, _GREEN_SHARE
        for area_id, share in _shares(plan, source_id, None, 1.0):
            take = plan.areas[area_id].takes[source_id]
            yield take.part, [take.of] if take.of else inputs, share


def _shares(
    plan: Plan, source_id: str, outer: str | None, room: float
) -> Iterator[tuple[str, float]]:
    """The areas in one divide what their fixed shares leave of it, the first taking the most."""
    inside = {key: area for key, area in plan.areas.items() if area.within == outer}
    takes = {key: area.takes.get(source_id) for key, area in inside.items()}
    fixed = {key: fixed_share(plan, take.part) for key, take in takes.items() if take}
    free = [key for key in inside if fixed.get(key) is None]
    weights = {key: 1 / (rank + 2) for rank, key in enumerate(free)}
    left = max(room - sum(filter(None, fixed.values())), 0) * _METERED_SHARE
    for key in inside:
        share = left * weights[key] / sum(weights.values()) if key in free else fixed[key] or 0
        if takes[key] and key in free:
            yield key, share
        yield from _shares(plan, source_id, key, share)


def _uses(inputs: dict[str, Any], outer: list[str]) -> Iterator[tuple[str, list[str]]]:
    for key, value in inputs.items():
        for own in value if isinstance(value, list) else [value]:
            if isinstance(own, dict):
                yield from _uses(own, [key, *outer])
            elif isinstance(own, str):
                yield own, [key, *outer]


def _role(plan: Plan, point_id: str, point: Point, uses: list[str]) -> Role:
    uses = [".".join(uses[1::-1]), *uses]
    pattern, offers = next((_BY_USE[use] for use in uses if use in _BY_USE), ("", []))
    flows = point.kind in ("counter", "rate", "amount")
    if point.net or point.part:
        pattern, offers = TWO_WAY, []
    elif not pattern:
        is_gas = point.hourly_unit.fits("Nm3") or bool(point.conditions)
        pattern = "gas" if is_gas else "production" if flows else "steady"
    if point.simulate:
        typical = _as_read(plan, point, point.simulate.typical)
        if typical is None:
            raise InputError(_unusable_hint(point.named(point_id), point, flows))
        chosen = point.simulate.pattern or pattern
        return Role(1.0 if chosen == ON_OFF else typical, chosen, _rise(point_id, point))
    if flows and not offers:
        offers = [f"{max(600, _SECONDARY_KW * abs(point.multiplier))} kW"]
    guesses = (
        _as_read(plan, point, Quantity.parse(t)) for t in offers + (_AMOUNTS if flows else _LEVELS)
    )
    typical = next((guess for guess in guesses if guess is not None), 100.0 * point.sign)
    low, high = point.limits
    if point.max_rate:
        typical = min(abs(typical), point.max_rate.in_an_hour().to(point.unit) / 5) * point.sign
    elif (
        point.range and point.kind != "counter" and not low <= typical <= high and pattern != ON_OFF
    ):
        typical = (max(low, 0) + min(high, 2 * low + 200)) / 2 if high > 0 else high
    return Role(1.0 if pattern == ON_OFF else typical, pattern)


def _rise(point_id: str, point: Point) -> float:
    rise = point.simulate.rise if point.simulate else None
    if rise and not (rise.unit.fits("1") and rise.to("1") > -1):
        cause = msg("Point {point!r}: simulate.rise must be like 8 %.", point=point.named(point_id))
        raise InputError(cause)
    return rise.to("1") if rise else 0.0


def _unusable_hint(named: Named, point: Point, flows: bool) -> Message:
    if flows:
        return msg(
            "Point {point!r}: simulate.typical must be a rate, such as 2 {unit}/h.",
            point=named,
            unit=point.hourly_unit,
        )
    return msg("Point {point!r}: simulate.typical must be in {unit}.", point=named, unit=point.unit)


def _as_read(plan: Plan, point: Point, quantity: Quantity) -> float | None:
    if point.kind in ("counter", "amount"):
        quantity = quantity.in_an_hour()
    try:
        return quantity.to(point.unit, plan.atmosphere_kpa) / point.multiplier
    except Invalid:
        return None
