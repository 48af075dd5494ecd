"""From one point's written times to instants and intervals."""

from dataclasses import dataclass
from datetime import UTC
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from collector.files.bills import holds_bills
from collector.files.choices import FileChoice, offer
from collector.files.options import Matching
from collector.files.stamps import Precision
from monitoring_plans.errors import Invalid
from monitoring_plans.messages import (
    Message,
    Words,
    msg,
)
from monitoring_plans.points import Point
from monitoring_plans.readings import NO_END, Instants, Mask
from monitoring_plans.times import DAY, MINUTE, SECOND, Duration, to_datetime, to_instant, when

_LENGTHS = {
    Precision.DAY: Duration(DAY),
    Precision.MONTH: Duration(months=1),
    Precision.YEAR: Duration(months=12),
}
_OFFSET_STEP = 30 * MINUTE
_CHOOSE_MIDNIGHT = offer(
    choices=[
        FileChoice(Words("当天的开始", "The start of its date"), Matching(midnight="start")),
        FileChoice(Words("当天的结束", "The end of its date"), Matching(midnight="end")),
    ],
    command=msg("Say which with --midnight start or --midnight end."),
    page=msg(
        "Put the rows in order of time; or, for a file, choose what “00:00 means” under "
        "“Dates and numbers”."
    ),
)
_CHOOSE_REPEATED_HOUR = offer(
    choices=[
        FileChoice(Words("第一次", "The first pass"), Matching(repeated_hour="first")),
        FileChoice(Words("第二次", "The second pass"), Matching(repeated_hour="second")),
    ],
    command=msg("Add the offset to the time, or say which with --repeated-hour first or second."),
    page=msg(
        "Add the offset to the time; or, for a file, choose “The hour that clocks repeat” under "
        "“Dates and numbers”."
    ),
)


class BadTime(Invalid):
    """`index` is the entry at fault."""

    def __init__(self, index: int, cause: Message, cure: Message) -> None:
        super().__init__(cause, cure)
        self.index = index


class BadEnd(BadTime):
    """A fault in an entry's end, and not in its start."""


@dataclass(frozen=True)
class WrittenTimes:
    """Stamps in the order of the file."""

    wall: Instants
    precision: NDArray[np.int8]
    exact: Mask

    @classmethod
    def of(cls, packed: Instants) -> "WrittenTimes":
        return cls(packed >> 4, (packed >> 1 & 7).astype(np.int8), (packed & 1).astype(bool))

    def __getitem__(self, selection: Mask | NDArray[np.intc]) -> "WrittenTimes":
        return WrittenTimes(self.wall[selection], self.precision[selection], self.exact[selection])


def instants(
    point: Point, stamps: WrittenTimes, packed_ends: Instants, zone: ZoneInfo, options: Matching
) -> tuple[Instants, Instants | int]:
    """Each entry's time and end. An absent end is NO_END."""
    has_end = packed_ends != NO_END
    ends = WrittenTimes.of(packed_ends[has_end])
    whole = (ends.precision > Precision.DAY) | (point.end_day == "included")
    last = np.where(whole, wall_ends(ends), ends.wall)
    next_day = _means_24_00(point, stamps, options) | _past_midnight(stamps, options)
    wall, precision = stamps.wall + DAY * next_day, stamps.precision
    last += DAY * (next_day[has_end] & (last <= wall[has_end]))
    last += _to_close(point, last, wall, wall[has_end]) * (ends.precision == Precision.CLOCK)
    if point.stamped == "end" and not (point.is_level or point.by_hand or has_end.any()):
        rest = _to_close(point, wall, wall[:0], wall - wall % point.spacing.length)
        wall = wall + rest * rest.all()
    if point.kind in ("counter", "stock"):
        wall = _levels(point, wall, precision)
        if point.stamped == "end":
            wall[has_end] = last
        return _localised(wall, stamps.exact, zone, options), NO_END
    if point.kind == "amount":
        wall, precision = _ledger_dates(point, wall, precision, has_end)
    shortest_span = Precision.DAY if point.kind == "amount" else Precision.MONTH
    spanned = (precision >= shortest_span) & ~has_end
    time = _localised(wall, stamps.exact, zone, options)
    if not (spanned.any() or has_end.any()):
        return time, NO_END
    end = np.full(len(time), NO_END)
    end[spanned] = _localised(_after(wall[spanned], precision[spanned]), False, zone, options)
    try:
        end[has_end] = _localised(last, ends.exact, zone, options)
    except BadTime as error:
        raise BadEnd(int(np.flatnonzero(has_end)[error.index]), error.cause, error.cure) from None
    for index in np.flatnonzero(has_end & (end <= time)).tolist():
        cause = msg("the entry does not end after it starts")
        raise BadEnd(index, cause, msg("Check both dates."))
    return time, end


def _to_close(point: Point, ends: Instants, starts: Instants, own_starts: Instants) -> Instants:
    """What an inclusive end, such as 00:59 or 23:59:59, lacks of closing its interval."""
    if not len(ends):
        return ends
    rest = MINUTE - ends % MINUTE
    closes = ((ends + rest) % (60 * MINUTE) == 0) | (
        ends + rest - own_starts == point.spacing.length
    )
    closes &= (rest == MINUTE) & (point.spacing.length != MINUTE)
    return np.asarray(rest * ((closes | (rest <= SECOND)) & ~np.isin(ends, starts)))


def wall_ends(stamps: WrittenTimes) -> Instants:
    return _after(stamps.wall, stamps.precision)


def _after(wall: Instants, precision: NDArray[np.int8]) -> Instants:
    """The end of the day, month or year that each stamp names."""
    ends = wall.copy()
    for size, length in _LENGTHS.items():
        chosen = precision == size
        ends[chosen] = [length.after(start, UTC) for start in wall[chosen].tolist()]
    return ends


def _levels(point: Point, wall: Instants, precision: NDArray[np.int8]) -> Instants:
    vague = precision >= Precision.MONTH
    if vague.any() and point.stamped is None:
        cause = (
            msg("a month or year does not say when the counter was read")
            if point.kind == "counter"
            else msg("a month or year does not say when the stock was read")
        )
        cure = msg("Give the date, or set stamped: start or stamped: end for the point.")
        raise BadTime(int(np.argmax(vague)), cause, cure)
    wall = wall + point.bare_date_offset * (precision == Precision.DAY)
    return np.where(vague, _after(wall, precision), wall) if point.stamped == "end" else wall


def _ledger_dates(
    point: Point, wall: Instants, precision: NDArray[np.int8], has_end: Mask
) -> tuple[Instants, NDArray[np.int8]]:
    """Spreadsheets turn a month into its first day, and drop the 00:00 of a midnight."""
    days = (precision <= Precision.DAY) & (wall % DAY == 0) & ~has_end
    if point.irregular or not days.any():
        return wall, precision
    as_clock = np.where(days, Precision.CLOCK, precision).astype(np.int8)
    if not point.by_hand:
        return wall, as_clock if (wall % DAY).any() else precision
    dates = np.unique(wall[days])
    steps = np.diff(dates)
    if holds_bills(point) and (not len(steps) or np.median(steps) > point.spacing.length * 0.7):
        return wall, as_clock
    if point.spacing.length <= DAY or (steps < point.spacing.length * 0.9).any():
        return wall, precision
    if point.spacing == _LENGTHS[Precision.MONTH] and point.stamped != "end":
        months = (
            wall.astype("datetime64[us]")
            .astype("datetime64[M]")
            .astype("datetime64[us]")
            .astype(np.int64)
        )
        if (wall == months)[days].all() or all(
            to_datetime(d + DAY).day == 1 for d in dates.tolist()
        ):
            return np.where(days, months, wall), np.where(days, Precision.MONTH, precision).astype(
                np.int8
            )
    if point.stamped == "end" and all(to_datetime(d + DAY).day == 1 for d in dates.tolist()):
        wall = wall + DAY * (days & (precision == Precision.DAY))
    on_schedule = len(dates) > 1 or to_datetime(wall[days][0]).day == 1
    return wall, as_clock if on_schedule else precision


def _means_24_00(point: Point, stamps: WrittenTimes, options: Matching) -> Mask:
    """Some exports close each day with 00:00 under that day's own date."""
    timed = (stamps.precision == Precision.CLOCK) & ~stamps.exact
    midnight: Mask = timed & (stamps.wall % DAY == 0)
    if options.midnight or midnight.all() or not midnight.any():
        return midnight & (options.midnight == "end")
    if _in_order(stamps.wall):
        return midnight & False
    if _in_order(stamps.wall + DAY * midnight) and (midnight.sum() > 1 or len(midnight) > 3):
        return midnight
    first = int(np.argmin(stamps.wall))
    if point.stamped == "end" and midnight[first] and not midnight[np.argmax(stamps.wall)]:
        cause = msg("the rows are out of order, so 00:00 may be the start of its date or the end")
        raise BadTime(first, cause, _CHOOSE_MIDNIGHT)
    return midnight & False


def _past_midnight(stamps: WrittenTimes, options: Matching) -> Mask:
    """A shift log's date runs from 08:00 to 07:00, so its small hours are the next day's."""
    wall, never = stamps.wall, np.zeros(len(stamps.wall), dtype=bool)
    steps = np.diff(wall)
    if options.midnight or stamps.exact.any() or not 0 < (steps < 0).sum() <= len(wall) // 3:
        return never
    new_date = np.append(True, np.diff(wall // DAY) != 0)
    date_starts = np.maximum.accumulate(np.where(new_date, np.arange(len(wall)), 0))
    later = wall < wall[date_starts]
    moved = np.diff(wall + DAY * later)
    runs_on = (moved > 0).all() and np.median(moved[steps < 0]) == np.median(moved)
    return later if runs_on else never


def _in_order(wall: Instants) -> bool:
    """Rising or falling, but for the hour that a change of the clocks repeats."""
    steps = np.diff(wall)
    return steps.min(initial=0) == 0 or any(
        against.max(initial=0) < 2 * _OFFSET_STEP
        and (against > 0).sum() <= 1 + np.ptp(wall) // (300 * DAY)
        for against in (steps, -steps)
    )


def _localised(wall: Instants, exact: Mask | bool, zone: ZoneInfo, options: Matching) -> Instants:
    # Most logs are dense, and in a zone whose clocks do not change.
    days = range(wall.min() // DAY * DAY, wall.max() + 1, DAY) if len(wall) else range(0)
    shifts = {shift for day in days[: len(wall)] for shift in _day_shifts(day, zone)}
    if len(shifts) == 1 and len(days) <= len(wall):
        return np.asarray(wall + shifts.pop() * np.logical_not(exact))
    steps, index = np.unique(wall // _OFFSET_STEP * _OFFSET_STEP, return_inverse=True)
    first, second = _shifts(steps, zone)[:, index] * np.logical_not(exact)
    later = np.zeros(len(wall), dtype=bool)
    repeated = second > first
    for day in np.unique(wall[repeated] // DAY):
        places = np.flatnonzero(repeated & (wall // DAY == day))
        later[places] = _second_pass(wall, places, options)
    return np.asarray(wall + np.where(later, second, first))


def _shifts(walls: Instants, zone: ZoneInfo) -> Instants:
    """What to add to each wall time, at its first and at its second occurrence."""
    days, index = np.unique(walls // DAY * DAY, return_inverse=True)
    edges = np.array([_day_shifts(day, zone) for day in days.tolist()], np.int64)
    shifts = edges.reshape(-1, 2)[index].T
    for place in np.flatnonzero(shifts[0] != shifts[1]):
        shifts[:, place] = [_shift(int(walls[place]), fold, zone) for fold in (0, 1)]
    return shifts


@lru_cache(maxsize=20_000)
def _day_shifts(day: int, zone: ZoneInfo) -> tuple[int, int]:
    """As the day starts, and as it ends."""
    return _shift(day, 0, zone), _shift(day + DAY, 1, zone)


def _shift(wall: int, fold: int, zone: ZoneInfo) -> int:
    return to_instant(to_datetime(wall).replace(tzinfo=zone, fold=fold)) - wall


def _second_pass(wall: Instants, places: NDArray[np.intp], options: Matching) -> Mask:
    """Which stamps of a repeated clock hour belong to its second pass."""
    forwards = wall[0] <= wall[-1]
    turns = np.flatnonzero(np.diff(wall[places]) * (1 if forwards else -1) <= 0)
    if len(turns) == 1 and np.ptp(places) == len(places) - 1:
        return np.asarray((np.arange(len(places)) > turns[0]) == forwards)
    if options.repeated_hour:
        return np.full(len(places), options.repeated_hour == "second")
    cause = msg("{time} comes twice when the clocks go back", time=when(wall[places[0]], UTC))
    raise BadTime(int(places[0]), cause, _CHOOSE_REPEATED_HOUR)
