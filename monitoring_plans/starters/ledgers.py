"""Empty sheets for the points that no device serves, laid out as the file readers expect."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import count, pairwise

from monitoring_plans.plan import Plan
from monitoring_plans.points import Point
from monitoring_plans.times import DAY, Duration, to_datetime, to_instant

_SPACING_NAMES = {
    Duration(DAY): "daily",
    Duration(7 * DAY): "weekly",
    Duration(months=1): "monthly",
    Duration(months=3): "quarterly",
    Duration(months=12): "yearly",
}


@dataclass(frozen=True)
class _Sheet:
    name: str
    time_headers: tuple[str, ...]
    times: tuple[tuple[str, ...], ...] = ()
    last_headers: tuple[str, ...] = ("备注",)


def blank_ledgers(plan: Plan, year: int) -> dict[str, str]:
    """By file name, CSV text with a column for each point and the year's dates filled in.

    Excel shows the Chinese headers only if the file is saved with a byte order mark (utf-8-sig).
    """
    columns: dict[_Sheet, list[str]] = {}
    for point_id, header in _headers(plan).items():
        point = plan.points[point_id]
        if not (point.derived or point.device):
            columns.setdefault(_sheet(point, year), []).append(header)
    return {f"{sheet.name}.csv": _text(sheet, headers) for sheet, headers in columns.items()}


def _sheet(point: Point, year: int) -> _Sheet:
    if point.kind == "sample" and point.spacing == Duration(DAY):
        days = tuple((f"{edge:%Y-%m-%d}",) for edge in _edges(point.spacing, year))
        return _Sheet("daily-tests", ("日期",), days[:-1])
    if point.kind == "sample":
        return _Sheet("lab-sheet", ("日期",), last_headers=("批次重量", "备注"))
    if point.irregular:
        return _Sheet("deliveries" if point.kind == "amount" else "readings", ("日期",))
    if not point.by_hand:
        return _Sheet("log", ("时间",))
    spacing, edges = point.spacing, list(_edges(point.spacing, year))
    often = _SPACING_NAMES.get(spacing) or (
        f"{spacing.months}-month" if spacing.months else f"{spacing.fixed / DAY:g}-day"
    )
    if not spacing.follows_calendar:
        return _Sheet("log", ("时间",))
    if point.kind != "amount":
        return _Sheet(f"{often}-readings", ("日期",), tuple((f"{e:%Y-%m-%d}",) for e in edges))
    if spacing == Duration(months=1):
        # A spreadsheet would turn 2025-01 into Jan-25.
        months = tuple((f"{edge.year}年{edge.month}月",) for edge in edges[:-1])
        return _Sheet("monthly-ledger", ("月份",), months)
    if spacing == Duration(DAY):
        return _Sheet("daily-ledger", ("日期",), tuple((f"{e:%Y-%m-%d}",) for e in edges[:-1]))
    included = point.end_day == "included"
    spans = tuple(
        (f"{start:%Y-%m-%d}", f"{end - timedelta(days=included):%Y-%m-%d}")
        for start, end in pairwise(edges)
    )
    return _Sheet(f"{often}-{'ledger' if included else 'bills'}", ("开始日期", "结束日期"), spans)


def _edges(spacing: Duration, year: int) -> Iterator[datetime]:
    """From New Year to the first date that closes the year."""
    for step in count():
        edge = to_datetime(spacing.after(to_instant(datetime(year, 1, 1)), UTC, step))
        yield edge
        if edge.year > year:
            return


def _headers(plan: Plan) -> dict[str, str]:
    """A point's column, or else its name if no other point answers to that, or else its id."""
    claims = Counter(
        spelling
        for point_id, point in plan.points.items()
        for spelling in {_loosely(text) for text in (point_id, point.column, point.name) if text}
    )
    headers = {}
    for point_id, point in plan.points.items():
        name = point.name if point.name and claims[_loosely(point.name)] == 1 else None
        label = point.column or name or point_id
        bare = point.unit.text == "1" or re.search(r"[(\[【]", _loosely(label))
        header = label if bare else f"{label} ({point.unit})"
        # The space keeps a spreadsheet from taking the header for a formula.
        headers[point_id] = f" {header}" if header.lstrip()[:1] in tuple("=+-@") else header
    return headers


def _loosely(text: str) -> str:
    return re.sub(r"[\s_-]", "", unicodedata.normalize("NFKC", text).casefold())


def _text(sheet: _Sheet, headers: list[str]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*sheet.time_headers, *headers, *sheet.last_headers])
    empty = [""] * (len(headers) + len(sheet.last_headers))
    writer.writerows([*times, *empty] for times in sheet.times)
    return text.getvalue()
