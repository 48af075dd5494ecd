"""What an OPC UA data value says."""

import math

from asyncua import ua

from collector.health import Observation, clock_fault
from collector.wiring import WiredPoint
from monitoring_plans.clock import now
from monitoring_plans.messages import (
    Message,
    msg,
)
from monitoring_plans.readings import Quality
from monitoring_plans.times import YEARS, Instant, to_instant

# Only the two highest bits are the verdict; the rest of a good status may carry remarks.
_SEVERITIES = (Quality.GOOD, Quality.UNCERTAIN, Quality.BAD, Quality.BAD)


def observe(point: str, time: Instant, data: ua.DataValue) -> Observation:
    status = data.StatusCode or ua.StatusCode()
    quality = _SEVERITIES[status.value >> 30]
    value = data.Value.Value if data.Value else None
    if quality is Quality.BAD:
        return Observation.bad(point, time, _server_says(status))
    try:
        number = float(value) if isinstance(value, int | float | str) else math.nan
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        return Observation.bad(
            point, time, msg("the node holds {value}, not a number", value=repr(value)[:60])
        )
    error = None if quality is Quality.GOOD else _server_says(status)
    return Observation(point, time, number, quality, error)


def _server_says(status: ua.StatusCode) -> Message:
    return msg("the server says {status}", status=status.name)


def is_entry(point: WiredPoint) -> bool:
    return point.kind in ("amount", "sample")


def observe_entry(point: str, data: ua.DataValue) -> Observation:
    """An amount or a sample is known by its source's timestamp, or each read would add it again."""
    arrival, moment = now(), data.SourceTimestamp
    seen = observe(point, arrival, data)
    if seen.quality is Quality.BAD:
        return seen
    if moment is None:
        return Observation.bad(point, arrival, msg("the value has no source timestamp"))
    if fault := clock_fault(to_instant(moment), arrival):
        return seen._replace(quality=Quality.BAD_CLOCK, error=fault)
    return seen._replace(time=to_instant(moment))


def own_time(data: ua.DataValue) -> Instant | None:
    """Either timestamp may be absent, or stand at the year 1601."""
    for moment in (data.SourceTimestamp, data.ServerTimestamp):
        if moment and moment.year in YEARS:
            return to_instant(moment)
    return None
