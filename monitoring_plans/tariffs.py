"""Time-of-use tariffs: the price of each band, and the band of each minute of the day."""

import re
from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from monitoring_plans.errors import Invalid, KeyPath, Problem
from monitoring_plans.fields import NAME, Model, QuantityField, Text
from monitoring_plans.keys import Declared
from monitoring_plans.messages import Words, listed, msg
from monitoring_plans.units import plain_text

MINUTES_A_DAY = 24 * 60
MONTHS = range(1, 13)

_CLOCK = r"(\d{1,2})(?::([0-5]\d))?[时点]?"
_SPAN = re.compile(rf"{_CLOCK}\s*[-~–—至]+\s*(?:次日)?{_CLOCK}")


def minutes_of(span: str) -> list[int]:
    """The minutes of the day in `08:30-11:30`. One such as `23:00-07:00` passes midnight."""
    if found := _SPAN.fullmatch(plain_text(span)):
        start, end = (int(found[n]) * 60 + int(found[n + 1] or 0) for n in (1, 3))
        if start <= MINUTES_A_DAY >= end != start % MINUTES_A_DAY:
            start %= MINUTES_A_DAY
            end += MINUTES_A_DAY * (end < start)
            return [minute % MINUTES_A_DAY for minute in range(start, end)]
    raise Invalid(
        msg("{text!r} is not a span of the day", text=span[:40]),
        msg("Write it like 08:30-11:30, 23:00-07:00 or 00:00-24:00."),
    )


class Season(Model):
    """A row of a tariff's schedule."""

    months: Annotated[
        list[Annotated[int, Field(ge=1, le=12)]],
        Declared(
            Words("适用月份", "Months"),
            Words("1至12。不填即其余所有月份。", "From 1 to 12. Without any, all that are left."),
        ),
    ] = Field(default_factory=list)
    hours: Annotated[
        dict[str, list[Text]],
        Declared(
            Words("各时段的起止时间", "Hours"),
            Words(
                "按时段名称给出，如 08:30-11:30。可以跨过零点。",
                "By band, its spans of the day, such as 08:30-11:30. A span may pass midnight.",
            ),
        ),
    ] = Field(default_factory=dict)
    otherwise: Annotated[
        Text | None,
        Declared(
            Words("其余时间", "Otherwise"),
            Words("其余时间所属的时段。", "The band of the rest of the day."),
        ),
    ] = None

    def band_by_minute(self) -> list[str | None]:
        bands = [self.otherwise] * MINUTES_A_DAY
        for band, spans in self.hours.items():
            for minute in (minute for span in spans for minute in minutes_of(span)):
                bands[minute] = band
        return bands


class Tariff(Model):
    name: Annotated[Text | None, NAME] = None
    bands: Annotated[
        dict[str, QuantityField],
        Declared(
            Words("各时段的单价", "Bands"),
            Words(
                "照电价通知填写到户的电度电价。没有的时段留空。",
                "The price of each band, under a name such as peak or valley.",
            ),
            units=("元/kWh",),
        ),
    ]
    schedule: Annotated[
        list[Season],
        Declared(
            Words("时段划分", "Schedule"),
            Words("每个月份采用第一个适用的行。", "Each month takes the first row that fits it."),
        ),
    ]

    def season(self, month: int) -> Season | None:
        return next((row for row in self.schedule if month in (row.months or MONTHS)), None)


def tariff_problems(tariff: Tariff, path: KeyPath) -> Iterator[Problem]:
    seasons = {month: tariff.season(month) for month in MONTHS}
    if lacking := [month for month, season in seasons.items() if season is None]:
        cause = msg("no row is for these months: {months}", months=listed(lacking))
        yield Problem((*path, "schedule"), cause, msg("Add a last row without months."))
    for index, season in enumerate(tariff.schedule):
        place = (*path, "schedule", index)
        if not any(season is used for used in seasons.values()):
            cause = msg("the rows above leave no month for this one")
            yield Problem(place, cause, msg("Move it up, or remove it."))
        yield from _season_problems(tariff, season, place)


def _season_problems(tariff: Tariff, season: Season, path: KeyPath) -> Iterator[Problem]:
    named: dict[KeyPath, str | None] = {("hours", band): band for band in season.hours}
    for place, band in (named | {("otherwise",): season.otherwise}).items():
        if band is not None and band not in tariff.bands:
            cause = msg("there is no band {band!r}", band=band)
            cure = msg("Give it a price, or use one of {bands}.", bands=listed(tariff.bands))
            yield Problem((*path, *place), cause, cure)
    taken: dict[int, str] = {}
    readable = True
    for band, spans in season.hours.items():
        for index, span in enumerate(spans):
            place = (*path, "hours", band, index)
            try:
                minutes = minutes_of(span)
            except Invalid as error:
                readable = False
                yield Problem(place, error.cause, error.cure)
                continue
            if other := next((taken[minute] for minute in minutes if minute in taken), None):
                cause = msg("{span} overlaps {other}", span=span, other=other)
                yield Problem(place, cause, msg("Give each time of the day one band."))
            taken |= dict.fromkeys(minutes, span)
    if readable and season.otherwise is None and len(taken) < MINUTES_A_DAY:
        hour, minute = divmod(min(set(range(MINUTES_A_DAY)) - taken.keys()), 60)
        cause = msg("{hour:02}:{minute:02} is in no band", hour=hour, minute=minute)
        yield Problem((*path, "otherwise"), cause, msg("Name the band of the rest of the day."))
