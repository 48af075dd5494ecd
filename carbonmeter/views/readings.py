"""A point's readings as they were stored, each with the verdict on it."""

from datetime import datetime

import numpy as np
from pydantic import BaseModel, ConfigDict

from accounting.hours.channel import Channel
from accounting.hours.grid import Grid
from accounting.hours.rework import context_of
from accounting.hours.spans import Flag
from carbonmeter.journal.layers import NO_LAYERS, Layers
from carbonmeter.site_data.snapshot import SiteData
from monitoring_plans.readings import NO_END, Quality
from monitoring_plans.times import Instant, to_datetime

_SET_ASIDE = {Flag.GLITCH: "counter-glitch", Flag.FROZEN: "frozen"}


class ShownReading(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    time: datetime
    value: float | None
    """As read, before the multiplier."""
    quality: str
    """good for a usable reading; else bad, uncertain, bad-clock, out-of-range, no-value,
    excluded, counter-glitch or frozen; and among raw readings also replaced or withdrawn."""
    end: datetime | None = None
    weight: float | None = None
    entry: int | None = None
    """The journal entry that brought it; null for a device's reading."""


class ReadingsPage(BaseModel):
    readings: list[ShownReading]
    next: datetime | None
    """The `from` of the next page."""


def readings_page(
    site_data: SiteData, point: str, start: Instant, end: Instant, limit: int, raw: bool = False
) -> ReadingsPage:
    """With `raw`, also the readings that a correction replaced or that were withdrawn."""
    layers, following = page_of_layers(site_data, point, start, end, limit, raw)
    return ReadingsPage(readings=shown_readings(site_data, point, layers), next=following)


def page_of_layers(
    site_data: SiteData, point: str, start: Instant, end: Instant, limit: int, raw: bool
) -> tuple[Layers, datetime | None]:
    """The readings of the first `limit` times, and the time after them."""
    journal, parts = site_data.journal, [NO_LAYERS]
    journal.point(point)
    for part in site_data.readings.walk(point, start, end):
        chosen = part.worth_showing if raw else part.counting
        parts.append(part[chosen(journal.withdrawn)])
        if len(np.unique(np.concatenate([kept.readings.time for kept in parts]))) > limit:
            break
    found = Layers.join(parts)
    times = np.unique(found.readings.time)
    following = int(times[limit]) if len(times) > limit else None
    page = found.between(start, following or end)
    return page, None if following is None else to_datetime(following, journal.zone)


def shown_readings(site_data: SiteData, point: str, layers: Layers) -> list[ShownReading]:
    zone, readings = site_data.journal.zone, layers.readings
    columns = (readings.time, readings.value, readings.end, readings.weight, layers.layer)
    return [
        ShownReading(
            time=to_datetime(time, zone),
            value=value if np.isfinite(value) else None,
            quality=quality,
            end=None if end == NO_END else to_datetime(end, zone),
            weight=None if np.isnan(weight) else weight,
            entry=abs(layer) or None,
        )
        for quality, time, value, end, weight, layer in zip(
            verdicts(site_data, point, layers),
            *(column.tolist() for column in columns),
            strict=True,
        )
    ]


def verdicts(site_data: SiteData, point: str, layers: Layers) -> list[str]:
    """The quality of each of a run of stored readings, as the calculation judges it."""
    if not len(layers):
        return []
    journal, readings = site_data.journal, layers.ranked().readings
    channel = _channel(site_data, point, int(readings.time[0]))
    found = np.array([quality.label for quality in Quality], dtype=object)[readings.quality]
    found[~np.isfinite(readings.value) & (readings.quality == Quality.GOOD)] = Quality.BAD.label
    found[channel.out_of_range(readings)] = "out-of-range"
    found[readings.good & channel.point.is_no_value(readings.value)] = "no-value"
    found[readings.good & channel.excluded(readings, journal.records)] = "excluded"
    if channel.point.kind == "counter" or channel.point.frozen_after:
        grid = Grid.around(int(readings.time[0]), int(readings.time[-1]) + 1, journal.zone)
        context = context_of(channel, site_data.history, grid)[point]
        for event in channel.spans(context, journal.records)[1]:
            if event.flag in _SET_ASIDE:
                found[np.isin(readings.time, event.start)] = _SET_ASIDE[event.flag]
    stored = site_data.readings.layers(point, int(readings.time[0]), int(readings.time[-1]) + 1)
    counting = stored.effective(journal.withdrawn)
    places = np.searchsorted(counting.readings.time, readings.time)
    counts = np.append(counting.readings.time, -1)[places] == readings.time
    found[~(counts & (np.append(counting.layer, 0)[places] == layers.layer))] = "replaced"
    found[np.isin(np.abs(layers.layer), list(journal.withdrawn))] = "withdrawn"
    return [str(quality) for quality in found]


def _channel(site_data: SiteData, point: str, instant: Instant) -> Channel:
    """As a formula sees it if one does, since a formula knows what values are impossible."""
    bound = site_data.journal.bound_at(instant)
    used = (term.channel for source in bound.sources.values() for term in source.measured)
    own = (part for channel in used for part in channel.parts if part.point_id == point)
    channel = next(own, None) or site_data.journal.plain_channel(point)
    return Channel(point, channel.point, channel.zone, channel.limits)
