"""Corrections, exclusions and overrides. The reading that came from the meter stays."""

from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from accounting.checks.old_records import conversions
from accounting.checks.wrong_registers import looks_wrong
from accounting.hourly_inputs.measurement import measure
from accounting.hourly_inputs.series import Timeframe
from accounting.hours.grid import Grid, floor_hour
from accounting.plans.screening import screen, screen_records
from accounting.plans.versions import multipliers_set
from carbonmeter.changes.displacing import displaced_by
from carbonmeter.changes.effects import track_effects
from carbonmeter.changes.recording import Recorded, instant_of, record, refused_as_field, stretch_of
from carbonmeter.changes.storing import check_number, screen_together, store_layers
from carbonmeter.clock import now
from carbonmeter.errors import BadField, Conflict
from carbonmeter.journal import entries
from carbonmeter.journal.layers import Layers
from carbonmeter.journal.naming import named_point
from carbonmeter.site_data.snapshot import Authorship, SiteData
from carbonmeter.site_data.value_changes import with_neighbours
from monitoring_plans.messages import CommandOrPage, all_of, listed, msg, sentences
from monitoring_plans.readings import Quality, Readings
from monitoring_plans.times import DAY, SECOND, Duration, Instant, to_datetime, to_instant, when

_STRETCH_OR_READING = CommandOrPage(
    command=msg(
        "Give --from and --to for a stretch, or --at for one reading. "
        "--register-wrong goes with a stretch, and --was with a reading."
    ),
    page=msg("Give either the start and the end of a stretch, or the time of one reading."),
)
_SAY_WHICH = CommandOrPage(
    command=msg("Say which with --was and its value."), page=msg("Choose one of them in the list.")
)


def correct(
    site_data: SiteData,
    point: str,
    time: datetime,
    value: float,
    authorship: Authorship,
    was: float | None = None,
) -> Recorded:
    """Put another value, as read, in the place of a stored one. `was` tells several apart."""
    authorship.require_reason()
    check_number("value", value)
    journal, old = site_data.journal, _chosen_reading(site_data, point, time, was, authorship)
    instant = int(old.time[0])
    new = replace(old, value=np.array([value]), quality=np.array([Quality.GOOD], np.int16))
    with refused_as_field("value"):
        screen(journal.bound_plans, {point: new})
    outcome = track_effects(site_data, [instant, int(max(instant, old.end[0] - 1))])
    # One sample or delivery does not speak for the others of its month.
    alone = np.array([not journal.points[point].repeats_times])
    displaces, overridden = displaced_by(journal, point, new, alone)
    extent = store_layers(site_data, point, Layers.of(new, journal.number + 1))
    change = entries.ValueCorrected(
        point=point,
        time=extent.first,
        value=value,
        was=float(old.value[0]) if np.isfinite(old.value[0]) else None,
        digest=extent.digest,
        displaces=displaces,
    )
    entry = site_data.append(change, authorship, compared=change.touches(), overridden=overridden)
    screen_together(site_data, {point: new})
    return Recorded(entry=entry.number, **dict(outcome(entry)))


@dataclass(frozen=True)
class Excluding:
    """An exclusion as a command or a request gives it: of a stretch, or of one reading."""

    start: datetime | None
    end: datetime | None
    register_wrong: bool | None
    time: datetime | None
    was: float | None

    def of(self, site_data: SiteData, point: str, authorship: Authorship) -> Recorded:
        if self.time and not (self.start or self.end or self.register_wrong):
            return exclude_reading(site_data, point, self.time, authorship, self.was)
        if self.start and self.end and not self.time and self.was is None:
            return exclude(site_data, point, self.start, self.end, authorship, self.register_wrong)
        raise BadField("time" if self.time else "to" if self.start else "from", _STRETCH_OR_READING)


def exclude(
    site_data: SiteData,
    point: str,
    start: datetime,
    end: datetime,
    authorship: Authorship,
    register_wrong: bool | None = None,
) -> Recorded:
    """Set a stretch's readings aside. With `register_wrong`, the change across it is a gap."""
    authorship.require_reason()
    journal = site_data.journal
    if not journal.point(point, "point").is_level and register_wrong:
        cause = msg("Only a counter or a stock has a register that can be wrong.")
        raise BadField("register_wrong", cause)
    start, end = stretch_of(site_data, start, end)
    if register_wrong is None:
        stretch = to_instant(start), to_instant(end)
        register_wrong = looks_wrong(
            journal.plain_channel(point), site_data.history, stretch, now()
        )
    change = entries.StretchExcluded(
        point=point, start=start, end=end, register_wrong=register_wrong
    )
    compared = [with_neighbours(site_data.readings, journal, next(change.touches()))]
    recorded = record(site_data, change, authorship, compared=compared)
    return recorded.model_copy(update={"register_wrong": register_wrong})


def exclude_reading(
    site_data: SiteData,
    point: str,
    time: datetime,
    authorship: Authorship,
    was: float | None = None,
) -> Recorded:
    """Set one reading aside, as if it had never come. `was` tells several apart."""
    journal, reading = site_data.journal, _chosen_reading(site_data, point, time, was, authorship)
    if journal.plain_channel(point).excluded(reading, journal.records).any():
        raise Conflict(msg("This reading is excluded already."))
    start, end = (to_datetime(reading.time[0] + step, journal.zone) for step in (0, 1))
    return exclude(site_data, point, start, end, authorship, register_wrong=False)


def override(
    site_data: SiteData,
    point: str,
    start: datetime,
    end: datetime,
    value: float,
    authorship: Authorship,
) -> Recorded:
    """State the amount for whole hours, after the multiplier; for a gauge, its value in them."""
    authorship.require_reason()
    check_number("value", value)
    site_data.journal.point(point, "point")
    start, end = stretch_of(site_data, start, end)
    for field, moment in (("from", start), ("to", end)):
        if floor_hour(to_instant(moment), site_data.journal.zone) != to_instant(moment):
            raise BadField(field, msg("An override starts and ends on the hour."))
    change = entries.PeriodOverridden(point=point, start=start, end=end, value=value)
    with refused_as_field("value"):
        screen_records(site_data.journal.bound_plans, change.records({}))
    before = _known_figure(site_data, point, *change.instants)
    figure = entries.ValueChange(
        point=point, time=start, end=end, before=before, after=value, multiplied=True
    )
    return record(site_data, change, authorship, overridden=[figure])


def convert(site_data: SiteData, point: str, authorship: Authorship) -> Recorded:
    """Give a point's records of the first release today's meaning."""
    journal = site_data.journal
    journal.point(point, "point")
    found = conversions(journal.plain_channel(point), site_data.history, journal.bound_plans, now())
    if not found:
        raise Conflict(
            msg("This point has no record of the first release that is to be converted.")
        )

    def stretch(start: Instant, end: Instant) -> entries.PointStretch:
        first, last = to_datetime(start, journal.zone), to_datetime(end, journal.zone)
        return entries.PointStretch(point=point, start=first, end=last)

    times = [t for own in found for t in next(journal.entry(own.of_entry).change.touches())[1:]]
    change = entries.RecordsConverted(
        **dict(stretch(int(min(times)), int(max(times)) + 1)),
        converted=[
            entries.Converted(
                entry=own.of_entry,
                register_wrong=own.register_wrong,
                following=sorted(own.following),
                displaced=[stretch(*hours) for hours in own.displaced],
            )
            for own in found
        ],
    )
    compared = [with_neighbours(site_data.readings, journal, next(change.touches()))]
    return record(site_data, change, authorship, until=now(), compared=compared)


def _known_figure(site_data: SiteData, point: str, start: Instant, end: Instant) -> float | None:
    """What the hours hold now, with no substitute: their amount, or their mean value."""
    journal, bound = site_data.journal, site_data.journal.bound_at(start)
    channel, grid = journal.plain_channel(point), Grid.around(start, min(end, now()), journal.zone)
    if channel.point.kind == "sample" or not len(grid):
        return None
    frame = Timeframe(grid, grid.end, (), multipliers_set(journal.bound_plans, bound))
    measured = measure(channel, site_data.history, frame)
    if not measured.have.any():
        return None
    total = float(measured.level @ measured.have)
    return float(f"{total if channel.point.accumulates else total / measured.have.sum():.12g}")


def _chosen_reading(
    site_data: SiteData, point: str, time: datetime, was: float | None, authorship: Authorship
) -> Readings:
    """People give times to the second, and a delivery or a sample by its date."""
    journal, instant = site_data.journal, instant_of(site_data, time)
    journal.point(point, "point")
    zone, channel = journal.zone, journal.plain_channel(point)
    end = instant + (1 if instant % SECOND else SECOND)
    if channel.point.repeats_times and to_datetime(instant, zone).time() == datetime.min.time():
        end = Duration(DAY).after(instant, zone)
    found = site_data.readings.readings(point, instant, end)
    place = msg(
        "Point {point!r}, {time}", point=named_point(journal, point), time=when(instant, zone)
    )
    values = listed(f"{value:.12g}" for value in found.value.tolist())
    if not len(found):
        near = site_data.history.around(channel, instant, instant, 1).time
        times = [when(time, zone) for time in np.unique(near[[0, -1]] if len(near) else near)]
        cause = msg(
            "Point {point!r} has no reading at {time}.",
            point=named_point(journal, point),
            time=when(instant, zone),
        )
        nearest = msg("The nearest are at {times}.", times=all_of(times))
        raise BadField("time", sentences(cause, nearest if times else msg("Enter one instead.")))
    if was is not None:
        found = found[np.isclose(found.value, was, rtol=1e-11, atol=0)]
        if not len(found):
            site_data.refuse_lost_update([(point, instant, end - 1)], authorship.seen, "correction")
            cause = msg("{place}: the stored values are {values}.", place=place, values=values)
            raise BadField("time", cause)
    counting = found[~channel.excluded(found, journal.records)] or found
    if was is None and len(np.unique(counting.value)) > 1:
        cause = msg("{place}: there are several values: {values}.", place=place, values=values)
        raise BadField("time", sentences(cause, _SAY_WHICH))
    return counting[:1]
