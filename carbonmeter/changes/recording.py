"""What all records have in common: their times, their entry and their outcome."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime

from carbonmeter.changes.effects import Outcome, track_effects
from carbonmeter.changes.storing import mark_changed
from carbonmeter.errors import BadField
from carbonmeter.journal.entries import AnyChange, Touch, ValueChange
from carbonmeter.site_data.snapshot import Authorship, SiteData
from monitoring_plans.errors import ReadingsError
from monitoring_plans.messages import msg
from monitoring_plans.readings import Readings
from monitoring_plans.times import Instant, to_datetime, to_instant


class Recorded(Outcome):
    entry: int
    register_wrong: bool | None = None
    """Of an exclusion: whether the meter itself is taken to have been wrong."""


def record(
    site_data: SiteData,
    change: AnyChange,
    authorship: Authorship,
    until: Instant | None = None,
    compared: Sequence[Touch] = (),
    overridden: Sequence[ValueChange] = (),
) -> Recorded:
    """Store a change about one point. `until` is how far its effect reaches, if past its end."""
    name, first, last = next(change.touches())
    outcome = track_effects(site_data, [first, until or last])
    mark_between(site_data, name, first, last)
    entry = site_data.append(change, authorship, compared=compared, overridden=overridden)
    return Recorded(entry=entry.number, **dict(outcome(entry)))


def mark_between(site_data: SiteData, name: str, first: Instant, last: Instant) -> None:
    mark_changed(site_data, name, Readings.of([first], [0.0], end=[last + 1]))


def instant_of(site_data: SiteData, moment: datetime) -> Instant:
    return to_instant(moment, site_data.journal.zone)


def stretch_of(site_data: SiteData, start: datetime, end: datetime) -> tuple[datetime, datetime]:
    first, last = instant_of(site_data, start), instant_of(site_data, end)
    if last <= first:
        raise BadField("to", msg("The end is not after the start. The end is excluded."))
    return to_datetime(first, site_data.journal.zone), to_datetime(last, site_data.journal.zone)


@contextmanager
def refused_as_field(field: str) -> Iterator[None]:
    try:
        yield
    except ReadingsError as error:
        raise BadField(field, error.message) from None
