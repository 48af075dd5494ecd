"""The third stage: a table's cells as entries, in each point's unit and with times as written."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from collector.files.body import TableBody
from collector.files.chunks import Chunk
from collector.files.dating import Dating
from collector.files.labels import RowLabels
from collector.files.layout import Layout
from collector.files.names import PointNames
from collector.files.options import MOST_ROWS, Matching
from collector.files.refusals import CellRefusals, NeedsSurvey
from collector.files.selection import CellBlock, RowSelection
from collector.files.sheets import Sheet
from collector.files.spill import ArraySpill, Spilled
from collector.files.values import TableValues
from monitoring_plans.messages import Message, Verbatim
from monitoring_plans.plan import Plan
from monitoring_plans.readings import NO_END, Floats, Instants

_CHUNK_CELLS = 200_000
# Columns of one value are views, which take no memory.
_NO_WEIGHTS = np.broadcast_to(np.nan, MOST_ROWS)
_NO_ENDS = np.broadcast_to(np.int64(NO_END), MOST_ROWS)


class PointEntries(NamedTuple):
    """One point's entries in the order of the sheet. Stamps and ends are packed."""

    rows: NDArray[np.intc]
    columns: NDArray[np.intc]
    stamps: Instants
    ends: Instants
    values: Floats
    weights: Floats

    def chosen(self, selection: NDArray[Any]) -> "PointEntries":
        rows = self.rows[selection]
        return PointEntries(rows, *(_chosen(c, selection, len(rows)) for c in self[1:]))


def _chosen(column: NDArray[Any], selection: NDArray[Any], count: int) -> NDArray[Any]:
    return (
        np.broadcast_to(column[0], count) if column.strides == (0,) and count else column[selection]
    )


def _joined(pieces: list[NDArray[Any]]) -> NDArray[Any]:
    if all(p.strides == (0,) and p[:1].tobytes() == pieces[0][:1].tobytes() for p in pieces):
        return np.broadcast_to(pieces[0][0], sum(map(len, pieces)))
    return np.concatenate(pieces)


class EntryReader:
    """Reads one table, and holds its entries by point."""

    def __init__(
        self, sheet: Sheet, layout: Layout, names: PointNames, options: Matching, plan: Plan
    ) -> None:
        self._layout, self._names, self._options = layout, names, options
        self._in_columns = sheet.large_text is not None and not layout.is_timed
        self.refusals = CellRefusals(sheet)
        self.dating = Dating(layout, options, plan.timezone, self.refusals)
        self.values = TableValues(sheet, layout, names, options, plan.atmosphere_kpa, self.refusals)
        self._body = TableBody(sheet, layout, names, self.dating, self.refusals)
        self._restart()

    def _restart(self) -> None:
        self._spill = ArraySpill(shares=4)
        self._pieces: dict[str, list[list[Spilled]]] = {}
        self.selection = RowSelection(self._layout, self._names, self._options, self.refusals)
        self.labels = RowLabels(self._layout, self._names, self._options)
        self.dating.restart()

    @property
    def points(self) -> list[str]:
        return list(self._pieces)

    @property
    def left_out(self) -> list[Message]:
        """The columns and rows that gave no entries."""
        columns = map(Verbatim, self._layout.ignored)
        return [*columns, *self.selection.left_out, *self._body.left_out]

    def entries(self, point_id: str) -> PointEntries:
        columns = zip(*self._pieces[point_id], strict=True)
        return PointEntries(*(_joined([piece() for piece in column]) for column in columns))

    def read(self) -> None:
        """Most sheets need one pass. Commas in numbers, or dates with the year last, need three."""
        try:
            self._read_all()
        except NeedsSurvey:
            self._restart()
            self.dating.survey(self.values.survey(self._chunks()))
            self._restart()
            self._read_all()
        self.dating.finish()
        self.values.finish(self._body.late_units)
        self.refusals.raise_any()

    def _chunks(self) -> Iterator[Chunk]:
        return self._body.chunks(_CHUNK_CELLS // self._layout.width + 1, self._in_columns)

    def _read_all(self) -> None:
        for chunk in self._chunks():
            self._read_chunk(chunk)

    def _read_chunk(self, chunk: Chunk) -> None:
        self.labels.note(chunk)
        blocks = self.selection.blocks(chunk)
        monthly = [self._is_monthly(block.matched.point) for block in blocks]
        times = {
            by_month: self.dating.of_rows(
                chunk,
                [
                    (b.places, b.columns)
                    for b, m in zip(blocks, monthly, strict=True)
                    if m == by_month
                ],
                by_month,
            )
            for by_month in set(monthly) or {False}
        }
        found: dict[str, list[PointEntries]] = {}
        for block, by_month in zip(blocks, monthly, strict=True):
            entries = self._entries(chunk, block, times[by_month])
            found.setdefault(block.matched.point, []).append(entries)
        for point_id, parts in found.items():
            entries = parts[0]
            if parts[1:]:
                entries = PointEntries(*map(np.concatenate, zip(*parts, strict=True)))
                entries = entries.chosen(np.argsort(entries.rows, kind="stable"))
            if len(entries.rows):
                arrays: Sequence[NDArray[Any]] = entries
                self._pieces.setdefault(point_id, []).append(list(map(self._spill.put, arrays)))

    def _entries(self, chunk: Chunk, block: CellBlock, times: dict[int, Instants]) -> PointEntries:
        matched, columns, places = block
        at = slice(None) if len(places) == len(chunk) else places
        weight, rows = self._layout.roles.get("weight"), chunk.numbers[at]
        weights = _NO_WEIGHTS[: len(rows)]
        if weight is not None:
            weights = self.values.column(chunk, places, weight, None)
        parts = []
        for column in columns:
            stamps, ends = (own[at] for own in times[column])
            ends = ends if ends.any() else _NO_ENDS[: len(rows)]
            values = self.values.column(chunk, places, column, matched)
            own_column = np.broadcast_to(np.intc(column), len(rows))
            parts.append((rows, own_column, stamps, ends, values, weights))
        if not self._layout.values[columns[0]].time:
            return PointEntries(*parts[0])
        # The entries keep the order of time: along the rows, or down columns that are days.
        axis = int("time" not in self._layout.roles)
        entries = PointEntries(*(np.stack(own, axis).ravel() for own in zip(*parts, strict=True)))
        return entries.chosen(entries.stamps != NO_END)

    def _is_monthly(self, point_id: str) -> bool:
        point, roles = self._names.points[point_id], self._layout.roles
        by_months = point.kind == "amount" and point.spacing.months > 0
        return by_months and "month" in roles and "end" not in roles
