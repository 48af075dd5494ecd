"""Columns that are passed over must not be able to change a row's meaning."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from collector.files.cells import Cell
from collector.files.choices import offer, point_choice, role_choice
from collector.files.chunks import Chunk
from collector.files.header_times import part_of
from collector.files.layout import LabelKind, Layout
from collector.files.names import OTHER_MEASURE, PointNames, key_of
from collector.files.numbers import is_missing, is_state, looks_numeric, plain
from collector.files.options import Matching
from collector.files.qualities import may_hold_quality
from collector.files.spill import ArraySpill, Spilled
from collector.files.tables import TableFrame
from collector.files.time_columns import lacks_clock
from monitoring_plans.errors import Invalid, explained
from monitoring_plans.messages import Message, listed, msg, sentences
from monitoring_plans.points import Point
from monitoring_plans.readings import Readings
from monitoring_plans.times import HOUR

_GOODS = (
    "品名|品种|货名|货物|货品|物料|物资|材料|商品|产品|燃料|煤种|油品|能源"
    "|material|goods|product|commodity|cargo|fuel"
)
_DEVICES = (
    "设备|装置|电表|仪表|表计|表号|表名|户号|户名|用户[名编]|企业|公司|行业|车间|机组|锅炉|测点|点位|位号|标签"
    "|变量|通道|站点|回路|计量点|tag|device|(?<!para)meter|sensor|channel|variable|varname|entity"
    "|site|station|inverter|plant|building|enterprise|company|serial|source(?=key|id)"
)
_NUMBERED = re.compile(rf"(?:{_GOODS}|{_DEVICES})(?:id|no\.?|number|key|code|编?号|[编代]码)?")
_HARMLESS = re.compile(
    "班|星期|周几|时段|峰谷|车号|车牌|司机|[人员]$|供应商|供货|[发收]货|来源|产地|矿[点别名]|用途|审核|运输|客户"
    "|单号|摘要|备注|说明|天气"
    "|shift|crew|week|tariff|truck|vehicle|plate|driver|operator|supplier|ticket|remark|comment"
)
_HARMLESS_NAME = re.compile(
    r".{1,2}班|[早中晚夜白尖峰平谷]|(星期|周).|(mon|tue|wed|thu|fri|sat|sun)\w*|day|night", re.I
)
_MATERIAL = re.compile(
    r".*([煤油焦气灰渣砂沙石料]|石子|coal|coke|diesel|oil|gravel|sand|stone)", re.I
)
_PLANT_STATE = re.compile(
    r"[开启停][机炉车动运]|[冷热]?备用|待机|检修|running|stopped|standby|idle", re.I
)
_OUTWARD = re.compile(r".{0,2}(出[库厂场]|销售|外销|退货)|outbound|outgoing|sales?", re.I)
_MOST_NAMES = 5000
_MOST_WATCHED = 20
_READINGS_COMPARED = 5000
_BLANK, _TOO_MANY = 0, 1

Codes = NDArray[np.int16]


def label_kind(frame: TableFrame, column: int, times_repeat: bool = False) -> LabelKind | None:
    """What a column may tell apart. None for one of measurements, or of shifts, say."""
    header, cells = frame.headers[column], frame.cells(column)
    name, cells = key_of(header.name), [cell for cell in cells if not is_missing(cell)]
    if _HARMLESS.search(name) or (OTHER_MEASURE.search(name) and header.role != "point"):
        return None
    if may_hold_quality(frame, column):
        return "status"
    is_text = not any(map(looks_numeric, cells[:5]))
    is_code = all(cell.isdigit() for cell in cells)
    is_named = is_code and _NUMBERED.fullmatch(name) and name not in ("电表", "仪表", "meter")
    if header.role == "point" or is_named or (is_text and cells):
        if re.search(_GOODS, name) or name in ("名称", "项目", "项目名称", "item", "name"):
            return "goods"
        if header.role == "point" or re.search(_DEVICES, name):
            return "device"
    if cells and (all(map(_HARMLESS_NAME.fullmatch, cells)) or (is_text and part_of(cells[0]))):
        return None
    return "other" if cells and (is_text or (is_code and times_repeat)) else None


class _Names(dict[Cell, int]):
    """A code for each name in a column, whatever its case."""

    def __init__(self, is_status: bool) -> None:
        """As a status, 离线 is no blank."""
        super().__init__()
        self._is_status = is_status
        self.texts = ["", "…"]
        self._codes: dict[str, int] = {}

    def __missing__(self, cell: Cell) -> int:
        if len(self) >= _MOST_NAMES:
            return _TOO_MANY
        text = plain(cell)
        is_blank = not any(map(str.isalnum, text)) if self._is_status else is_missing(text)
        code = _BLANK if is_blank else self._codes.setdefault(text.casefold(), len(self.texts))
        if code == len(self.texts):
            self.texts.append(text)
        self[cell] = code
        return code


class RowLabels:
    """Notes each row's labels as the body is read, and judges them point by point."""

    def __init__(self, layout: Layout, names: PointNames, matching: Matching) -> None:
        self._layout, self._names, self._matching = layout, names, matching
        columns = sorted(layout.labels, key=lambda column: layout.labels[column] == "other")
        self._seen = {c: _Names(layout.labels[c] == "status") for c in columns[:_MOST_WATCHED]}
        self._spill = ArraySpill()
        self._pieces: list[list[Spilled]] = []
        self.held: dict[str, set[str]] = {}
        """The goods and devices of the rows that count, by the column's key."""

    def note(self, chunk: Chunk) -> None:
        codes = [chunk.column(c).each(seen.__getitem__, np.int16) for c, seen in self._seen.items()]
        if codes:
            self._pieces.append([self._spill.put(chunk.numbers), *map(self._spill.put, codes)])

    @cached_property
    def _noted(self) -> list[NDArray[Any]]:
        columns = zip(*self._pieces, strict=True)
        return [np.concatenate([piece() for piece in column]) for column in columns]

    def faults(
        self, point_id: str, rows: NDArray[np.intc], readings: Readings
    ) -> Iterator[tuple[int, int, Message]]:
        """Row, column and refusal, of the first column that tells a point's readings apart."""
        point = self._names.points[point_id]
        conditions = [column for column, _ in self._layout.conditions.get(point_id, ())]
        places = np.searchsorted(self._noted[0], rows) if self._seen else rows
        for index, (column, seen) in enumerate(self._seen.items(), 1):
            kind, codes = self._layout.labels[column], self._noted[index][places]
            if column in conditions or (kind == "other" and len(seen.texts) < 4):
                continue
            present = np.flatnonzero(np.bincount(codes)[1:]) + 1
            texts = {code: seen.texts[code] for code in present.tolist()}
            strangers = [c for c, text in texts.items() if not self._is_own(text, point_id)]
            is_mixed = len(strangers) + (len(strangers) < len(texts)) > 1
            if _identifies(kind, point, texts, self._names, self._layout.keys[column]):
                strangers = self._unexpected(column, texts, strangers, is_mixed)
            elif kind == "status" and _flags_readings(point, codes, texts):
                yield int(rows[0]), column, self._may_be_quality(column, texts)
                return
            elif not is_mixed:
                continue
            elif _lacks_hour(point, readings, codes, texts):
                yield int(rows[0]), column, explained(*lacks_clock([self._layout.keys[column]]))
                return
            elif point.repeats_times or not _is_several_series(point, readings, codes):
                continue
            for code in strangers:
                row = int(rows[codes == code].min())
                yield row, column, self._stranger(point_id, column, texts[code], texts)
            if strangers:
                return

    def _unexpected(
        self, column: int, texts: dict[int, str], strangers: list[int], is_mixed: bool
    ) -> list[int]:
        key = self._layout.keys[column]
        if column not in self._layout.naming:
            self.held.setdefault(key, set()).update(texts.values())
        if key not in self._matching.expected:
            return strangers if is_mixed else []
        expected = {text.casefold() for text in self._matching.expected[key]}
        new = [code for code in strangers if texts[code].casefold() not in expected]
        return new or (strangers if len(strangers) > 1 else [])

    def _is_own(self, text: str, point_id: str) -> bool:
        """Whether the plan or the user says that this name counts."""
        try:
            matched = self._names.match(text)
        except Invalid:
            return False
        headed = (own.point for own in self._layout.points.values())
        return matched is not None and not {point_id, *headed}.isdisjoint(matched.points)

    def _stranger(self, point_id: str, column: int, text: str, texts: dict[int, str]) -> Message:
        key, point = self._layout.keys[column], self._names.named(point_id)
        others = [own[:60] for own in texts.values() if own != text]
        others = others or list(self._matching.expected.get(key, ()))
        cause = msg(
            "{name!r} would be counted as point {point!r}, together with {others}.",
            name=text[:60],
            point=point,
            others=listed(others[:5]),
        )
        choices = [
            point_choice(text, point_id, point),
            point_choice(text, ""),
            role_choice(key, "ignored"),
        ]
        command = msg(
            "Give --column NAME=POINT for each that counts, or NAME= to leave it out; or set where "
            "for the point. If the column means nothing, give --ignore-column."
        )
        page = msg("Choose a point or “Leave out” for each name.")
        return sentences(cause, offer(command, page, choices))

    def _may_be_quality(self, column: int, texts: dict[int, str]) -> Message:
        key = self._layout.keys[column]
        cause = msg(
            "column {column!r} may say which readings are good. It holds {codes}.",
            column=key,
            codes=listed(text[:30] for text in list(texts.values())[:5]),
        )
        command = msg("Name it with --quality-column, or pass it over with --ignore-column.")
        choices = [role_choice(key, "quality"), role_choice(key, "ignored")]
        return sentences(cause, offer(command, msg("Choose whether it is a quality."), choices))


def _identifies(
    kind: LabelKind, point: Point, texts: dict[int, str], names: PointNames, key: str
) -> bool:
    """Deliveries come by many trucks and scales, and each sample has a name of its own."""
    if kind == "goods":
        return point.kind != "sample" or re.search(_GOODS, key_of(key)) is not None
    if not point.holds_deliveries:
        return kind == "device" and point.kind != "sample"
    return kind == "other" and any(
        names.mentions(text) or _MATERIAL.fullmatch(text) or _OUTWARD.fullmatch(text)
        for text in texts.values()
    )


def _flags_readings(point: Point, codes: Codes, texts: dict[int, str]) -> bool:
    """Whether a log's status varies. Many leave it empty while all is well."""
    varies = len(texts) + bool((codes == _BLANK).any()) > 1
    states = (is_state(text) or _PLANT_STATE.fullmatch(text) for text in texts.values())
    return varies and not point.by_hand and not all(states)


def _lacks_hour(point: Point, readings: Readings, codes: Codes, texts: dict[int, str]) -> bool:
    """Whether a log's rows share their dates, and differ in what may be the hour."""
    times = np.unique(readings.time)
    same = np.diff(readings.time) == 0
    is_daily = not point.by_hand and (np.diff(times) >= 23 * HOUR).all()
    are_hours = all(text.isdigit() and int(text) <= 2400 for text in texts.values())
    return bool(is_daily and are_hours and (np.diff(codes)[same] != 0).any())


def _is_several_series(point: Point, readings: Readings, codes: Codes) -> bool:
    """Whether the names share their times, or take turns as no shift or tariff does."""
    changes, steps = np.diff(codes) != 0, np.diff(readings.time)
    if (changes & (steps == 0) & (np.diff(readings.value) != 0)).any():
        return True
    first = slice(_READINGS_COMPARED)
    time, value, codes = readings.time[first], readings.value[first], codes[first]
    changes, steps = np.diff(codes) != 0, np.diff(time)
    runs = np.diff(np.flatnonzero(np.concatenate([[True], changes, [True]])))
    order = np.argsort(codes, kind="stable")
    within = np.diff(codes[order]) == 0
    if (runs == 1).mean() < 0.4 or not changes.any() or within.mean() < 0.5:
        return False
    own_step, every = np.median(np.diff(time[order])[within]), point.spacing.length
    if 0 < np.median(steps) <= 0.75 * every and own_step >= 0.9 * every:
        return True
    own_change = np.abs(np.diff(value[order])[within]).mean()
    jumps = np.abs(np.diff(value)[changes]).mean() > 3 * own_change
    return bool(jumps and (point.kind == "counter" or np.median(steps) < 4 * HOUR))
