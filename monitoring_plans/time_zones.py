"""A plan's time zone, and where its hours begin."""

from datetime import datetime
from typing import Annotated
from zoneinfo import ZoneInfo, available_timezones

from monitoring_plans.errors import Invalid, suggest
from monitoring_plans.fields import (
    SCALAR_SCHEMA,
    judged_by,
    parsed_by,
)
from monitoring_plans.messages import msg
from monitoring_plans.times import HOUR, SECOND


def _zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        cure = suggest(name, ["Asia/Shanghai", *sorted(available_timezones())])
        raise Invalid(msg("{name!r} is not a time zone", name=name), cure) from None


def _check_zone(zone: ZoneInfo, name: str) -> None:
    if hour_phase(zone, month=1) != hour_phase(zone, month=7):
        raise Invalid(
            msg("{zone} shifts by part of an hour", zone=name),
            msg("Use a zone that keeps whole hours."),
        )


def hour_phase(zone: ZoneInfo, month: int = 1) -> int:
    """How long after the UTC hour the zone's hours begin."""
    offset = datetime(2025, month, 1, tzinfo=zone).utcoffset()
    return -round(offset.total_seconds() * SECOND) % HOUR if offset else 0


TimeZone = Annotated[ZoneInfo, parsed_by(_zone), judged_by(_check_zone), SCALAR_SCHEMA]
