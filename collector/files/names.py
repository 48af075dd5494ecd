"""What a header names: a point, a unit, or the role of a column."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from collector.files.numbers import plain
from monitoring_plans.errors import InputError, Invalid, suggest
from monitoring_plans.points import Point
from monitoring_plans.units import Unit, unit

_ROLES = {
    name: role
    for role, names in {
        "point": "point pointid tag 测点 点位 监测点 参数 项目 指标",
        "value": "value 数值 值 读数 示数 数据 结果",
        "date": "date day 日期 抄表日期 采样日期 化验日期",
        "time": "time timestamp datetime period start from 时间 时刻 日期时间 "
        "开始 开始时间 开始日期 起始日期",
        "month": "month 月份 月 年月",
        "year": "year 年 年份 年度",
        "end": "end to until 结束 结束时间 结束日期 截止日期",
        "unit": "unit units 单位 计量单位",
        "weight": "weight 权重 批量 批次重量",
        "note": "note notes 备注 说明",
    }.items()
    for name in names.split()
}
_BRACKETED = re.compile(r"(.*?)\s*(?:\((.+)\)|\[(.+)\]|【(.+)】)", re.DOTALL)
UNIT_NOTE = re.compile(r"(?:单位|units?)\s*:\s*(\S+)", re.IGNORECASE)
_LONGEST_NAME = 300


def key_of(text: str) -> str:
    return re.sub(r"[\s_-]", "", plain(text).casefold())


def split_bracket(text: str) -> tuple[str, str]:
    """A header's name, and what stands in brackets after it."""
    found = _BRACKETED.fullmatch(text) if len(text) <= _LONGEST_NAME else None
    return (found[1], next(filter(None, found.groups()[1:]))) if found else (text, "")


def role_of(text: str) -> str:
    return _ROLES.get(key_of(split_bracket(text)[0]), "")


def unit_in(text: str) -> Unit | None:
    """The unit that a cell such as `(吨)` or `单位：吨` states, if it states one."""
    name, bracket = split_bracket(text)
    try:
        return unit(UNIT_NOTE.sub(r"\1", text if name else bracket))
    except Invalid:
        return None


@dataclass(frozen=True)
class Named:
    """The point that a header names, and the unit that it states."""

    point: str
    unit: Unit | None = None


class PointNames:
    def __init__(self, points: Mapping[str, Point], columns: Mapping[str, str]) -> None:
        self.points = points
        self._chosen = {plain(header): point_id for header, point_id in columns.items()}
        for header, point_id in self._chosen.items():
            if point_id and point_id not in points:
                cause = f"column {header!r}: there is no measured point {point_id!r}"
                raise InputError(f"{cause}. {suggest(point_id, points)}")
        self._exact = {
            plain(name): point_id
            for point_id, point in points.items()
            for name in filter(None, (point_id, point.column))
        }
        spelled: dict[str, set[str]] = {}
        for point_id, point in points.items():
            for name in filter(None, (point_id, point.column, point.name)):
                spelled.setdefault(key_of(name), set()).add(point_id)
        self._loose = {key: ids.pop() for key, ids in spelled.items() if len(ids) == 1}
        self.match = lru_cache(maxsize=20_000)(self._match)

    def is_chosen(self, text: str) -> bool:
        """Whether the user said what this header means, which may be nothing."""
        return text in self._chosen

    def _find(self, text: str) -> str | None:
        return self._exact.get(text) or self._loose.get(key_of(text))

    def _match(self, text: str) -> Named | None:
        """Raises Invalid if the header names a point, and something that is not a unit."""
        if self.is_chosen(text):
            return self._as_chosen(text)
        name, bracket = split_bracket(text)
        if point := self._find(text):
            own = unit_in(bracket)
            return Named(point, own if own and own.fits(self.points[point].unit) else None)
        if bracket and (point := self._find(name)):
            return Named(point, unit(UNIT_NOTE.sub(r"\1", bracket)))
        for name, own in _with_units_cut_off(text):
            if point := self._find(name):
                return Named(point, own)
        return None

    def _as_chosen(self, text: str) -> Named | None:
        if not (point := self._chosen[text]):
            return None
        own = unit_in(split_bracket(text)[1]) or next(
            (own for _, own in _with_units_cut_off(text)), None
        )
        # A lone letter or digit that does not fit is a label, as in "Meter A".
        is_label = (
            own and re.fullmatch("[A-Z1]", own.text) and not own.fits(self.points[point].unit)
        )
        return Named(point, None if is_label else own)

    def mentions(self, text: str) -> bool:
        try:
            return self.match(text) is not None
        except Invalid:
            return True

    def nearest(self, text: str) -> str:
        return suggest(text, self._exact)


def _with_units_cut_off(text: str) -> list[tuple[str, Unit]]:
    """Each way to read a header such as `coal/kg` or `Usage_kWh` as a name and a unit."""
    cuts = re.finditer(r"[/,\s_]", text[:_LONGEST_NAME])
    found = ((text[: cut.start()], unit_in(text[cut.end() :])) for cut in cuts)
    return [(name, own) for name, own in found if own and own.text != "1"]
