"""Instants, calendar durations and the ISO times of plans and commands."""

import calendar
import re
import unicodedata
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo

from monitoring_plans.errors import Invalid
from monitoring_plans.half_width import half_width
from monitoring_plans.messages import msg

Instant = int
"""Microseconds since 1970 UTC, the resolution of PostgreSQL."""

SECOND = 1_000_000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
YEARS = range(1990, 2101)

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)
_MEAN_MONTH = round(365.25 / 12 * DAY)
_FIXED_LENGTHS = {
    name: length
    for names, length in (
        ("ms", SECOND // 1000),
        ("s sec second 秒", SECOND),
        ("min minute 分 分钟", MINUTE),
        ("h hr hour 小时", HOUR),
        ("d day 天 日", DAY),
        ("week 周", 7 * DAY),
    )
    for name in names.split()
}
MONTHS_IN = {"month": 1, "月": 1, "个月": 1, "quarter": 3, "季度": 3, "year": 12, "a": 12, "年": 12}


def to_instant(moment: datetime, zone: tzinfo = UTC) -> Instant:
    """The instant of a time; one without an offset is in `zone`."""
    aware = moment if moment.tzinfo else moment.replace(tzinfo=zone)
    return (aware - _EPOCH) // _MICROSECOND


def to_datetime(instant: Instant, zone: tzinfo = UTC) -> datetime:
    return (_EPOCH + int(instant) * _MICROSECOND).astimezone(zone)


def when(instant: Instant, zone: tzinfo) -> str:
    """A time as a person would write it, for messages."""
    return f"{to_datetime(instant, zone):%Y-%m-%d %H:%M:%S}".removesuffix(":00").removesuffix(
        " 00:00"
    )


def add_months(moment: datetime, months: int) -> datetime:
    year, month = divmod(moment.year * 12 + moment.month - 1 + months, 12)
    last_day = calendar.monthrange(year, month + 1)[1]
    return moment.replace(year=year, month=month + 1, day=min(moment.day, last_day))


def parse_moment(text: str) -> datetime:
    """A date or time that a user gives, which must lie in `YEARS`."""
    moment = moment_of(text)
    check_year(moment.year)
    return moment


def moment_of(text: str) -> datetime:
    """An ISO date or time, with or without an offset. A bare date or month is its first moment."""
    text = re.sub(r"^(\d{4}-\d\d)$", r"\1-01", half_width(text).strip())
    if loose := re.match(r"(\d{4})[-/.年](\d\d?)[-/.月](\d\d?)日?", text):
        text = f"{loose[1]}-{loose[2]:0>2}-{loose[3]:0>2}{text[loose.end() :]}"
    text = re.sub(r"(?<=[T ])(\d:)", r"0\1", text)
    try:
        # Python takes any character for the T, and would read a date's +08:00 as its time of day.
        if re.match(r"\d{4}-\d\d-\d\d[^Tt ]", text):
            raise ValueError(text)
        return datetime.fromisoformat(text)
    except ValueError:
        raise Invalid(
            msg("{text!r} is not a date or time", text=text),
            msg("Write it as 2025-03-01 or 2025-03-01T08:00."),
        ) from None


def check_year(year: int) -> None:
    if year not in YEARS:
        raise Invalid(
            msg("the year {year} is out of range", year=year),
            msg("Use {first} to {last}.", first=YEARS[0], last=YEARS[-1]),
        )


@dataclass(frozen=True)
class Duration:
    """A fixed length of time, or a number of calendar months."""

    fixed: int = 0
    months: int = 0

    @classmethod
    def parse(cls, text: str) -> "Duration":
        """Read `10 s` or `3 months`, of any length."""
        plain = unicodedata.normalize("NFKC", half_width(text)).strip().lower()
        if match := re.fullmatch(r"(\d{1,9}(?:\.\d+)?)\s*(\D+)", plain):
            count, word = float(match[1]), match[2]
            name = word if word in _FIXED_LENGTHS else word.removesuffix("s")
            months = count * MONTHS_IN.get(name, 0)
            duration = cls(round(count * _FIXED_LENGTHS.get(name, 0)), int(months))
            known = name in _FIXED_LENGTHS or name in MONTHS_IN
            if known and months.is_integer():
                return duration
        raise _not_a_duration(text)

    @property
    def length(self) -> int:
        """Microseconds, with a month at its mean length."""
        return self.fixed + self.months * _MEAN_MONTH

    @property
    def seconds(self) -> float:
        return self.length / SECOND

    @property
    def follows_calendar(self) -> bool:
        """Whether the length depends on the month, or on a change of the clocks."""
        return self.months > 0 or (self.fixed > 0 and self.fixed % DAY == 0)

    def after(self, instant: Instant, zone: tzinfo, times: int = 1) -> Instant:
        if not self.follows_calendar:
            return instant + times * self.fixed
        local = add_months(to_datetime(instant, zone), times * self.months)
        return to_instant(local + times * self.fixed * _MICROSECOND)


def check_duration(duration: Duration, text: str) -> None:
    if duration.length > 120 * _MEAN_MONTH:
        raise _not_a_duration(text)


def _not_a_duration(text: str) -> Invalid:
    return Invalid(
        msg("{text!r} is not a duration of ten years or less", text=text),
        msg("Write it like 10 s, 15 min, 1 h, 1 day, 3 months or 2 years."),
    )
