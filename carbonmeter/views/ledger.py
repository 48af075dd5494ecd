"""The months of a year by the points that people enter, with what is due."""

from datetime import datetime
from math import fsum
from typing import Any, Literal
from zoneinfo import ZoneInfo

import numpy as np
from pydantic import Field

from accounting.hours.grid import Month
from accounting.statement import DoubtDetails, JsonModel
from carbonmeter.journal.naming import point_name, unit_name
from carbonmeter.live.year_results import YearResults
from carbonmeter.reports.display import frequency_text
from carbonmeter.site_data.snapshot import SiteData
from carbonmeter.views.doubts import ListedDoubt, open_doubts
from monitoring_plans.messages import Language
from monitoring_plans.points import Point
from monitoring_plans.readings import NO_END, Instants, Readings
from monitoring_plans.times import DAY, SECOND, Duration, to_datetime, to_instant

State = Literal["entered", "due", "overdue", "open", "future"]
_MONTHLY = Duration(months=1)


class LedgerCell(JsonModel):
    month: str
    state: State
    """`open` asks for nothing: the month is still running, or no entry is expected in it."""
    count: int
    value: float | None
    """As entered. Several are summed for an amount, averaged for a sample, and else the last."""
    time: str | None
    """The `time` of an entry that fills or replaces the cell. Null if no single one can."""
    first: datetime | None = None
    """The time of its first reading, from which to ask for their origins."""
    end: datetime | None = None
    weight: float | None = None
    excluded: list[float] = Field(default_factory=list)
    """The month's values that are set aside. They are not in `count` or `value`."""
    doubt: Literal["blocking", "open"] | None = None
    """Whether one of its values is in doubt, and whether that makes the year incomplete."""


class LedgerRow(JsonModel):
    point: str
    name: str
    kind: str
    unit: str
    frequency: str
    cells: list[LedgerCell]


class Ledger(JsonModel):
    year: int
    entry: int
    """The last entry of the journal, to send as `seen`."""
    closed: bool
    rows: list[LedgerRow]
    doubts: list[ListedDoubt]
    """Of these points, and not confirmed."""


def ledger(site_data: SiteData, results: YearResults, language: Language) -> Ledger:
    journal = site_data.journal
    last = min(results.grid.end - 1, results.as_of)
    during = [plan for plan in journal.plans if results.grid.start < plan.effective <= last]
    plans = [journal.plan_at(results.grid.start), *during]
    points = {name: p for plan in plans for name, p in plan.points.items() if not p.derived}
    doubts = open_doubts(journal, results.statement.findings)
    rows = [
        LedgerRow(
            point=name,
            name=point_name(journal, name),
            kind=str(point.kind),
            unit=unit_name(point.unit, language),
            frequency=frequency_text(point.spacing, language),
            cells=_cells(site_data, results, name, point, doubts),
        )
        for name, point in points.items()
        if point.by_hand and not point.device
    ]
    closed = bool(journal.closings(results.year))
    shown = [own for own in doubts if any(row.point == own.point for row in rows)]
    return Ledger(year=results.year, entry=journal.number, closed=closed, rows=rows, doubts=shown)


def _cells(
    site_data: SiteData, results: YearResults, name: str, point: Point, doubts: list[ListedDoubt]
) -> list[LedgerCell]:
    journal, readings = site_data.journal, site_data.history.readings(name)
    readings = readings[readings.good]
    excluded = journal.plain_channel(name).excluded(readings, journal.records)
    excluded |= point.is_no_value(readings.value)
    # A closing level belongs to the month that it ends, and a bill to the one with its middle.
    starts = readings.time - _closes_its_month(point)
    ends = starts + 1
    if point.kind == "amount":
        starts, ends = point.intervals(readings, results.grid.zone)
    middles, cells = (starts + ends) // 2, []
    for month in results.grid.months:
        within = (middles >= month.start) & (middles < month.end)
        own, aside = readings[within & ~excluded], readings[within & excluded]
        covered = _covered(starts[~excluded], ends[~excluded], month)
        state = _state(results, name, point, month, len(own) > 0, covered)
        cell = _cell(results, point, month, own, state, covered > 0)
        if len(own):
            first = to_datetime(own.time[0], results.grid.zone)
            cell = cell.model_copy(update={"first": first})
        cell = _with_doubt(cell, own, [listed.doubt for listed in doubts if listed.point == name])
        cells.append(_with_excluded(cell, own, aside, results.grid.zone) if aside else cell)
    return cells


def _covered(starts: Instants, ends: Instants, month: Month) -> float:
    shared = np.minimum(ends, month.end) - np.maximum(starts, month.start)
    return float(np.maximum(shared, 0).sum()) / (month.end - month.start)


def _state(
    results: YearResults, name: str, point: Point, month: Month, entered: bool, covered: float
) -> State:
    if month.start > results.as_of:
        return "entered" if entered else "future"
    late = month.end + point.grace_length <= results.as_of
    each_month = not point.irregular and point.spacing.length <= _MONTHLY.length
    if uses := results.points.get(name):
        # The calculation knows of shutdowns, of sources' dates and of each point's own schedule.
        lacking = any(month.label in use.months_lacking for use in uses)
        overdue = lacking and (point.kind == "amount" if entered else late)
        awaited = lacking or (each_month and any(month.label in use.months_awaited for use in uses))
    else:
        awaited = each_month
        overdue = awaited and late and not entered
    if overdue:
        return "overdue"
    if entered or covered >= 1:
        return "entered"
    return "due" if awaited and not late and month.end <= results.as_of else "open"


def _cell(
    results: YearResults, point: Point, month: Month, own: Readings, state: State, overlapped: bool
) -> LedgerCell:
    values, zone = own.value.tolist(), results.grid.zone
    if len(own) == 1:
        place = _place_of(own, zone)
        return LedgerCell(month=month.label, state=state, count=1, value=values[0], **place)
    value = time = None
    if values:
        several = {"amount": fsum(values), "sample": fsum(values) / len(values)}
        value = several.get(str(point.kind), values[-1])
    elif state != "future" and not overlapped:
        time = month.label + _day_for(point, month, zone)
    return LedgerCell(month=month.label, state=state, count=len(own), value=value, time=time)


def _with_doubt(cell: LedgerCell, own: Readings, doubts: list[DoubtDetails]) -> LedgerCell:
    blocking = [d.blocking for d in doubts if d.reading and to_instant(d.time) in own.time]
    if not blocking:
        return cell
    return cell.model_copy(update={"doubt": "blocking" if any(blocking) else "open"})


def _with_excluded(cell: LedgerCell, own: Readings, aside: Readings, zone: ZoneInfo) -> LedgerCell:
    """A value typed into an empty cell takes the place of its one excluded value."""
    changed: dict[str, object] = {"excluded": aside.value.tolist()}
    if not own and len(aside) == 1:
        changed |= _place_of(aside, zone)
    elif np.isin(own.time // SECOND, aside.time // SECOND).any():
        changed["time"] = None
    return cell.model_copy(update=changed)


def _place_of(reading: Readings, zone: ZoneInfo) -> dict[str, Any]:
    return {
        "time": to_datetime(reading.time[0], zone).isoformat(),
        "end": None if reading.end[0] == NO_END else to_datetime(reading.end[0], zone),
        "weight": None if np.isnan(reading.weight[0]) else float(reading.weight[0]),
    }


def _day_for(point: Point, month: Month, zone: ZoneInfo) -> str:
    """A register or a stock is read on the first; a sample of no known day is put in the middle."""
    if point.bare_date_offset == DAY:
        return f"-{to_datetime(month.end - 1, zone).day}"
    if point.kind == "amount" or _closes_its_month(point):
        return ""
    return "-15" if point.kind == "sample" else "-01"


def _closes_its_month(point: Point) -> bool:
    return point.is_level and (point.stamped == "end" or point.bare_date_offset == DAY)
