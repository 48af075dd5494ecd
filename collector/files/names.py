"""What a header names: a point, a unit, or the role of a column."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from collector.files.choices import OfferedCure, point_choice
from collector.files.numbers import plain
from monitoring_plans.errors import InputError, Invalid, nearest_names, suggest
from monitoring_plans.messages import (
    Message,
    Named,
    msg,
    sentences,
)
from monitoring_plans.points import Point
from monitoring_plans.units import Unit, unit, unit_or_none

_ROLES = {
    name: role
    for role, names in {
        "point": "point pointid tag item 测点 点位 监测点 参数 项目 指标 名称 "
        "项目名称 指标名称 测点名称 品名 品种 能源品种 能源名称 燃料品种 燃料名称 "
        "物料 物料名称 货物名称",
        "value": "value 数值 值 读数 示数 数据 结果 数量 用量 消耗量 净重 表底 quantity reading",
        "date": "date day 日 日期 抄表日期 采样日期 取样日期 过磅日期 入库日期 盘点日期",
        "tested": "化验日期",
        "time": "time timestamp datetime period start from 时间 时 时刻 时段 日期时间 期间 "
        "抄表时间 采集时间 过磅时间 计费周期 起止日期 "
        "开始 开始时间 开始日期 起始日期 起始时间 startdate starttime",
        "month": "month 月份 月 年月 所属月份",
        "quarter": "quarter 季度",
        "year": "year 年 年份 年度",
        "end": "end to until 结束 结束时间 结束日期 截止日期 截止时间 截至日期 终止日期 "
        "enddate endtime",
        "unit": "unit units 单位 计量单位 计算单位 数量单位 重量单位",
        "weight": "weight 权重 批量 批次重量",
        "note": "note notes 备注 说明",
    }.items()
    for name in names.split()
}
TIME_ROLES = {"date", "tested", "time", "month", "quarter", "year"}
OTHER_MEASURE = re.compile(
    "价|金额|(?<!消)费|(?<!单)元|同期|同比|环比|折标|折算|计划|单耗|price|cost", re.IGNORECASE
)
"""Under or beside a point's name, these head something other than its quantity."""
_BRACKETED = re.compile(r"(.*?)\s*(?:\((.+)\)|\[(.+)\]|【(.+)】)", re.DOTALL)
_UNIT_NOTE = re.compile(r"(?:单位\s*(?::|均?为)|\bunits?\s*:)\s*([^。]*)", re.IGNORECASE)
_LIKE_A_UNIT = re.compile(
    r"[万千百亿十公市标]*(吨|克|斤|瓦|度|立方|加仑|桶|升|焦耳?$|卡)(?!.*(公司|厂)).{0,5}|.{0,4}(tce|kgce)"
    r"|lbs?|tons?|gal|bbl|mcf|therms?|mmbtu|[万千亿]|[×x*] ?10.{0,12}|10\^.{0,12}"
    r"|[万千亿]?([km]?w[·.]?h|k?cal|[kmg]j|k[gt]|n?m3)(/\w{1,5})?",
    re.IGNORECASE,
)
_UNIT_IN_PROSE = re.compile(
    r"(?<![\d每万千亿百十a-z])(?<!\d )(?<![^位]/)(?:百万|[万千亿])? ?"
    r"(?:[千兆]瓦时|千克|公斤|吨|标准?立方米|标方|kg|[km]w[·.]?h|nm3|(?<=万)(?:度|t))(?![/a-z标煤位])",
    re.IGNORECASE,
)
# A lone letter after a name, as in 温度T, is more often a symbol than a unit.
_BEFORE_A_UNIT = re.compile(r"[/,\s_]|(?=%)|(?<=[一-鿿])(?=[a-z].|[百万千亿吨])", re.IGNORECASE)
_IN_BRACKETS = re.compile(r"\(((?:[^()]|\([^()]*\))+)\)|\[([^\]]+)\]|【([^】]+)】")
_CUBIC_METRES = re.compile(r"(?<![Nn标准])(?<!标准立)(?<!标立)(m3(?!\()|立方米?|方)")
_LONGEST_NAME = 300


def key_of(text: str) -> str:
    return re.sub(r"[\s_-]", "", plain(text).casefold())


def split_bracket(text: str) -> tuple[str, str]:
    """A header's name, and what stands in brackets after it."""
    found = _BRACKETED.fullmatch(text) if len(text) <= _LONGEST_NAME else None
    return (found[1], next(filter(None, found.groups()[1:]))) if found else (text, "")


@lru_cache(maxsize=20_000)
def role_of(text: str) -> str:
    return _ROLES.get(key_of(split_bracket(text)[0]), "")


def unit_in(text: str) -> Unit | None:
    """The unit that a cell such as `(吨)` or `单位：吨` states, if it states one."""
    name, bracket = split_bracket(text)
    return unit_or_none(_UNIT_NOTE.sub(r"\1", text if name else bracket))


def unit_meant(text: str) -> Unit | None:
    """As `unit_in`, but raises Invalid for what is plainly a unit, and not a known one.

    Standard coal is refused too, since it would pass for the tonnes of a fuel.
    """
    if (stated := unit_in(text)) is None and _LIKE_A_UNIT.fullmatch(text.strip("()[]")):
        cause = msg("{text!r} is not a known unit", text=text)
        raise Invalid(cause, msg("Give the figures in the point's unit."))
    if stated and stated.fits("tce"):
        cause = msg("{text!r} is standard coal, and not what was measured", text=text)
        raise Invalid(cause, msg("Give the figures in the point's unit."))
    return stated


def units_noted(text: str) -> list[Unit]:
    """The units of a note such as `单位：吨、万kWh`. The same word also means an organisation."""
    found = []
    for note in _UNIT_NOTE.finditer(text[:2000]):
        for word in re.findall(r"[^\s、,;]+", note[1]):
            word = word if "(" in word else word.rstrip(").")
            if stated := unit_meant(word.rpartition(":")[2]):
                found.append(stated)
    return [stated for stated in found if not is_label(stated)]


def units_mentioned(text: str) -> list[Unit]:
    """Those that a remark names without a number, as in 电量以万千瓦时计."""
    found = (unit_or_none(word[0].strip()) for word in _UNIT_IN_PROSE.finditer(text[:2000]))
    return list(filter(None, found))


def may_speak_of_units(text: str) -> bool:
    """Whether a row with this cell might have `units_noted` or `units_mentioned`."""
    # The 万 of a unit may end the cell before.
    found = re.search("单位|unit", text, re.IGNORECASE) or _UNIT_IN_PROSE.search(f"万 {text}")
    return found is not None


def unit_inside(text: str) -> Unit | None:
    """The one unit that stands anywhere in a header, as in 用电量(万度)合计 or Energy_kWh_total."""
    text = re.sub(r"\b([kKM]) (?=Wh\b)", r"\1", text[:_LONGEST_NAME])
    bracketed = (unit_in(found[0]) for found in _IN_BRACKETS.finditer(text))
    cut_off = (own for _, own in _with_units_cut_off(text) if len(own.text) > 1 or "/" in text)
    words = (unit_or_none(word) for word in re.split(r"[\s_]", text) if len(word) > 1)
    for found in (bracketed, islice(cut_off, 1), words, units_mentioned(text)):
        stated = [own for own in found if own and not is_label(own) and not own.fits("h")]
        if stated:
            return stated[0] if len({own.text for own in stated}) == 1 else None
    return None


def is_label(stated: Unit) -> bool:
    """Whether it may as well be a name, as in "Meter A"."""
    return re.fullmatch("[AJKV1]", stated.text) is not None


class PointMatch(NamedTuple):
    """The point that a header names, and the unit that it states."""

    point: str
    unit: Unit | None = None
    name: str = ""
    """The text that named it."""
    others: tuple[str, ...] = ()
    """The points that share its column."""
    by_where: bool = False
    """Whether the name is a column's that `where` or `part` divides among points."""

    @property
    def points(self) -> tuple[str, ...]:
        return self.point, *self.others

    @property
    def is_own_name(self) -> bool:
        """Whether a matching can say, by the name alone, what was matched."""
        return bool(self.name) and not self.by_where


class PointNames:
    def __init__(self, points: Mapping[str, Point], columns: Mapping[str, str]) -> None:
        self.points = points
        self._chosen = {plain(header): point_id for header, point_id in columns.items()}
        for header, point_id in self._chosen.items():
            if point_id and point_id not in points:
                cause = msg(
                    "column {header!r}: there is no measured point {point!r}.",
                    header=header,
                    point=point_id,
                )
                raise InputError(sentences(cause, suggest(point_id, points)))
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
        self._shared: dict[str, list[str]] = {}
        for point in points.values():
            if point.column and (point.where or point.part):
                key = key_of(point.column)
                same = (i for i, own in points.items() if key in map(key_of, (i, own.column or i)))
                self._shared[key] = self._shared.get(key) or list(same)
        self._answers = {text for text in self._chosen if not self._repeats_plan(text)}
        self.match = lru_cache(maxsize=20_000)(self._match)

    def named(self, point_id: str) -> Named:
        """A point for a message."""
        return self.points[point_id].named(point_id)

    def is_chosen(self, text: str) -> bool:
        """Whether the user said what this header means, which may be nothing."""
        return text in self._chosen

    def is_left_out(self, text: str) -> bool:
        return self._chosen.get(text) == ""

    def is_answer(self, text: str) -> bool:
        """Whether the user said of it what the plan does not."""
        return text in self._answers

    @property
    def has_answers(self) -> bool:
        return bool(self._answers)

    def _repeats_plan(self, text: str) -> bool:
        try:
            own = self._in_plan(text)
        except Invalid:
            return False
        fits = own and (own.unit is None or own.unit.fits(self.points[own.point].unit))
        return bool(own and fits and own.point == self._chosen[text] and not own.by_where)

    def match_id(self, point_id: str, stated: Unit | None = None) -> PointMatch:
        """A point that the user gave, with the other direction of its column."""
        if point_id not in self.points:
            cause = msg("there is no measured point {point!r}.", point=point_id)
            raise InputError(sentences(cause, suggest(point_id, self.points)))
        point = self.points[point_id]
        shared = self._shared.get(key_of(point.column or point_id), ())
        others = (i for i in shared if i != point_id and self.points[i].where == point.where)
        return PointMatch(point_id, stated, others=tuple(others))

    def answer_to(self, text: str) -> PointMatch | None:
        """The point that the user chose for a header, whatever else the header says."""
        point_id = self._chosen.get(text)
        return self.match_id(point_id)._replace(name=text) if point_id else None

    def _find(self, text: str) -> PointMatch | None:
        if shared := self._shared.get(key_of(text)):
            return PointMatch(shared[0], others=tuple(shared[1:]), by_where=True)
        point = self._exact.get(text) or self._loose.get(key_of(text))
        point = point or self._loose.get(key_of(text).rstrip(".。"))
        return PointMatch(point) if point else None

    def _match(self, text: str) -> PointMatch | None:
        """Raises Invalid if the header names a point, and something that is not a unit."""
        if not self.is_answer(text):
            found = self._in_plan(text)
        elif point := self._chosen[text]:
            found = self.match_id(point, self._stated_unit(point, text))
        else:
            return None
        return found and found._replace(name=text)

    def _in_plan(self, text: str) -> PointMatch | None:
        name, bracket = split_bracket(text)
        if found := self._find(text):
            is_id = text == found.point and not bracket
            return found._replace(unit=None if is_id else self._stated_unit(found.point, text))
        cuts = _with_units_cut_off(text)
        if bracket and (found := self._find(name)):
            cuts = [(name, unit(_UNIT_NOTE.sub(r"\1", bracket)))]
        for inside in _IN_BRACKETS.finditer(text[:_LONGEST_NAME]):
            if own := unit_in(inside[0]):
                cuts.append((text[: inside.start()] + text[inside.end() :], own))
        for name, own in cuts:
            if found := self._find(name):
                return found._replace(unit=self.at_reference(found.point, own, [text]))
        return None

    def _stated_unit(self, point: str, text: str) -> Unit | None:
        """The user said that this very header is the point, so m3 in it is the point's Nm3."""
        wanted, bracket = self.points[point].unit, split_bracket(text)[1]
        own = unit_meant(bracket)
        if own is None and (bracket or self.is_chosen(text)):
            own = next((own for _, own in _with_units_cut_off(text)), None)
        is_certain = own is not None
        own = self.at_reference(point, own or unit_inside(text), [text])
        if own is None or own.fits(wanted):
            return own
        if is_label(own) or (own.text == "度" and wanted.fits("degC")):
            return None
        standard = unit_or_none(_CUBIC_METRES.sub("Nm3", own.text, count=1))
        if standard and standard.fits(wanted) and "工况" not in text:
            return standard
        return own if is_certain or _IN_BRACKETS.search(text) else None

    def at_reference(self, point: str, stated: Unit | None, labels: Iterable[str]) -> Unit | None:
        """Under 标况, m3 is at the point's own reference conditions."""
        if stated is None or not re.search("标况|标态|标准状[态况]", " ".join(labels)):
            return stated
        wanted = self.points[point].unit
        basis = "m3(20degC)" if "(20" in wanted.text else "Nm3"
        own = unit_or_none(_CUBIC_METRES.sub(basis, plain(stated.text), count=1))
        return own if own and own.fits(wanted) and not stated.fits(wanted) else stated

    def mentions(self, text: str) -> bool:
        try:
            return self.match(text) is not None
        except Invalid:
            return True

    def unit_beside(self, point_id: str, labels: Iterable[str]) -> Unit | None:
        """The first that fits, at the end of a label such as `数量(kg)` or `消耗量/kg`."""
        for label in (label for label in labels if not self.mentions(label)):
            cut_off = (own for _, own in _with_units_cut_off(label))
            own = unit_in(split_bracket(label)[1]) or next(cut_off, None) or unit_inside(label)
            own = self.at_reference(point_id, own, [label])
            if own and own.fits(self.points[point_id].unit) and not is_label(own):
                return own
        return None

    def nearest(self, text: str) -> Message:
        return suggest(text[:100], self._exact)

    def points_like(self, text: str) -> list[str]:
        return list(dict.fromkeys(self._exact[n] for n in nearest_names(text[:100], self._exact)))

    def offer_points(self, text: str) -> OfferedCure:
        """The cure for a name that is no point's: one that it may be meant for, or none."""
        choices = [point_choice(text, point, self.named(point)) for point in self.points_like(text)]
        return OfferedCure(self.nearest(text), (*choices, point_choice(text, "")))


def _with_units_cut_off(text: str) -> list[tuple[str, Unit]]:
    """Each way to read a header such as `coal/kg` or `用电量万kWh` as a name and a unit."""
    cuts = _BEFORE_A_UNIT.finditer(text[:_LONGEST_NAME])
    found = ((text[: cut.start()], unit_in(text[cut.end() :])) for cut in cuts)
    return [(name, own) for name, own in found if own and own.text != "1"]
