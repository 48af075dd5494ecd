"""Rows that have numbers and are not entries: totals, sums carried over, and voided tickets."""

import re
from contextlib import suppress

from collector.files.cells import Cell
from collector.files.dating import Dating
from collector.files.layout import Layout
from collector.files.names import PointNames
from collector.files.numbers import looks_numeric, plain
from monitoring_plans.errors import Invalid

_SIMPLIFIED = str.maketrans("計總結轉過頁廢匯彙欄", "计总结转过页废汇汇栏")
_HINT = re.compile(r"[计均总年结栏甲页废]|total|sum|average|mean")
_BARE = r"(本?[日月季年页])?[合小总]\s*计|本[月年]累计|(sub-?)?totals?|已?作废"
_IN_A_NOTE = re.compile(_BARE, re.IGNORECASE)
_DATED = re.compile(
    rf"{_BARE}|.{{0,40}}([合小总]\s*计|本[月年]累计)(\(.*\)|:?\s*\d.{{0,8}})?\s*:?"
    r"|((q[1-4]|grand|year|annual)\s)?(sub-?)?totals?:?",
    re.IGNORECASE,
)
_SUMS = r"本?[日月季年]计|[过转]次页|承[前上]页"
_AMONG_DELIVERIES = re.compile(
    rf"{_SUMS}|.{{0,40}}([累共]\s*计|汇总|结转)(\(.*\)|:?\s*\d.{{0,8}})?:?"
)
_UNDATED = re.compile(
    rf".{{0,40}}([合小总累共]\s*计|平\s*均|汇总|结转).{{0,8}}|{_SUMS}|全年|栏次|甲|已?作废"
    r"|(\S{1,10}\s){0,2}((sub-?)?totals?|sum|average|mean)(\s.{0,12}|:)?",
    re.IGNORECASE,
)


class TotalRows:
    def __init__(
        self, layout: Layout, names: PointNames, dating: Dating, labels: list[int]
    ) -> None:
        self._layout, self._names, self._dating, self._labels = layout, names, dating, labels

    def label_of(self, cells: list[Cell]) -> str:
        """What shows that the row is no entry, if anything does."""
        texts = [cell for column in self._labels if isinstance(cell := cells[column], str)]
        if not _HINT.search("".join(texts).lower().translate(_SIMPLIFIED)):
            return ""
        dated = self._dating.is_dated(cells)
        for column in self._labels:
            text = plain(cells[column])
            if self._marks_total(text.translate(_SIMPLIFIED), column, cells, dated) and not (
                self._names.mentions(text) or text in self._layout.header_texts(column)
            ):
                return text
        return ""

    def may_be_label(self, cell: Cell) -> bool:
        """Whether the cell could make its row a total, whatever else the row holds."""
        text = plain(cell)
        forms = (_UNDATED, _DATED, _AMONG_DELIVERIES)
        simple = text.translate(_SIMPLIFIED)
        return any(form.fullmatch(simple) for form in forms) and not self._names.mentions(text)

    def _marks_total(self, text: str, column: int, cells: list[Cell], dated: bool) -> bool:
        if not dated:
            return bool(_UNDATED.fullmatch(text))
        is_note = column == self._layout.roles.get("note")
        if (_IN_A_NOTE if is_note else _DATED).fullmatch(text):
            return True
        # 累计 may as well describe a meter's reading, and 结转 a stock.
        may_be_sum = _AMONG_DELIVERIES.fullmatch(text) and not (is_note and len(text) > 4)
        return bool(may_be_sum) and self._holds_delivery(cells)

    def _holds_delivery(self, cells: list[Cell]) -> bool:
        """Deliveries may share a date, so no later check would notice a sum among them."""
        found = [matched for c, matched in self._layout.points.items() if looks_numeric(cells[c])]
        for column in self._layout.naming:
            with suppress(Invalid):
                found += filter(None, [self._names.match(plain(cells[column]))])
        points = (self._names.points[matched.point] for matched in found)
        return any(point.holds_deliveries for point in points)
