"""Small power stations, for January 2026 unless a test says otherwise."""

from accounting import Period, Reading, analyse
from tests.support.statements import at, plan

UNIT = "class: coal-up-to-300, capacity: 100 MW"
COAL = "fuel: coal, consumption: burned, oxidation: 99 %"
CO2_PER_CARBON_BURNED = 3.63
"""0.99 × 44/12."""


def points(**written):
    """Each as `kind unit every`."""
    split = {name: text.split(" ", 2) for name, text in written.items()}
    return "\n".join(
        f'{name}: {{kind: {kind}, unit: "{unit}", every: {every}}}'
        for name, (kind, unit, every) in split.items()
    )


def station(source, with_points="", unit=UNIT, more=""):
    units = f"generating_units: {{u: {{{unit}}}}}\n" if unit else ""
    sources = f"s: {{method: fuel-combustion, {source}}}"
    return plan(sources, with_points, "ets-power", units + more)


def days(point, values, month="2026-01", fill=None):
    """By day. A pair is a value and its weight. `fill` is for the month's other days."""
    given = (dict.fromkeys(range(1, 32), fill) if fill is not None else {}) | values
    pairs = {day: own if isinstance(own, tuple) else (own, None) for day, own in given.items()}
    return [
        Reading(point, at(f"{month}-{day:02}"), value, weight=weight)
        for day, (value, weight) in pairs.items()
        if value is not None
    ]


def january(**values):
    return [Reading(point, at("2026-01-01"), value) for point, value in values.items()]


def analysed(plans, readings=(), start="2026-01-01", end="2026-02-01", as_of="2027-03-01", **more):
    period = Period(at(start), at(end))
    return analyse(plans, readings, period, as_of=at(as_of), against=None, **more)
