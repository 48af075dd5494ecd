"""A sheet's cells as numbers in their points' units."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache

import numpy as np

from collector.files.cells import Cell
from collector.files.choices import FileChoice, offer
from collector.files.chunks import Chunk, Places
from collector.files.layout import Layout
from collector.files.names import PointMatch, PointNames
from collector.files.numbers import UnknownWord, mark_shown, parse_number, plain, word_refusal
from collector.files.options import DecimalMark, Matching
from collector.files.refusals import CellRefusals, NeedsSurvey
from collector.files.sheets import Sheet
from monitoring_plans.area_rules import is_money
from monitoring_plans.errors import Invalid
from monitoring_plans.messages import NOTHING, Message, all_of, msg, sentences
from monitoring_plans.readings import Floats, Mask
from monitoring_plans.units import Unit, unit

_ENOUGH_EXAMPLES = 1000
_UNCHANGED = (1.0, 0.0)
_EXACT_POWERS = np.array([float(10**power) for power in range(23)])


class TableValues:
    def __init__(
        self,
        sheet: Sheet,
        layout: Layout,
        names: PointNames,
        options: Matching,
        atmosphere: float,
        refusals: CellRefusals,
    ) -> None:
        self._layout, self._points, self._named = layout, names.points, names.named
        self._at_reference = names.at_reference
        self._atmosphere, self._refusals = atmosphere, refusals
        weight = [layout.roles[key] for key in ("weight",) if key in layout.roles]
        # Files with semicolons come from places where a point may separate thousands.
        self._doubt_points = sheet.separator == ";"
        self._settled = options.decimal is not None
        self._marks: dict[int, DecimalMark | None] = dict.fromkeys(
            [*layout.values, *weight], options.decimal or "point"
        )
        self._no_values = {plain(w).casefold() for w, said in options.no_values.items() if said}
        self._without_unit: set[str] = set()
        self._row_units: dict[PointMatch, tuple[int, int]] = {}
        self._value_of = lru_cache(maxsize=100_000)(self._parse_cell)

    def survey(self, chunks: Iterable[Chunk]) -> Iterator[Chunk]:
        """Pass the rows on, and settle each column's decimal mark, by the others' if need be."""
        shown: dict[int, Counter[DecimalMark]] = {column: Counter() for column in self._marks}
        open_columns = [] if self._settled else list(shown)
        mark_of = lru_cache(maxsize=50_000)(mark_shown)
        for chunk in chunks:
            for column in list(open_columns):
                marks = chunk.column(column).renamed(mark_of)
                examples = shown[column].total() + np.cumsum(marks.each(bool))
                enough = (examples >= _ENOUGH_EXAMPLES) & (chunk.numbers % _ENOUGH_EXAMPLES == 0)
                read = chunk.places[: np.argmax(enough) + 1 if enough.any() else None]
                shown[column].update({m: len(at) for m, at in marks.grouped(read).items() if m})
                if enough.any():
                    open_columns.remove(column)
            yield chunk
        anywhere = {mark for counts in shown.values() for mark in counts}
        for column, counts in () if self._settled else shown.items():
            own: DecimalMark = "comma" if counts["comma"] > counts["point"] else "point"
            self._marks[column] = own if counts else min(anywhere) if len(anywhere) == 1 else None
        self._settled = True
        self._value_of.cache_clear()

    @property
    def shows_commas(self) -> bool:
        return set(self._marks.values()) == {"comma"}

    def column(
        self, chunk: Chunk, places: Places, column: int, matched: PointMatch | None
    ) -> Floats:
        """`matched` is None for weights, which are in tonnes."""
        if self._doubt_points and not self._settled:
            raise NeedsSurvey
        units = self._layout.values[column].unit_column if matched else None
        if matched and units is not None and self._layout.has_notes:
            self._row_units.setdefault(matched, (int(chunk.numbers[places[0]]), units))
        values = chunk.plain_numbers(places, column, self._marks[column])
        rest = ~np.isfinite(values)
        if not rest.all():
            try:
                scale, offset = self._conversion(matched, None, column)
            except Invalid as error:
                for number in chunk.numbers_at(places[~rest][: None if units else 1]):
                    self._refusals.add(number, units or column, error.message)
                scale, offset = _UNCHANGED
            if (scale, offset) != _UNCHANGED:
                values = np.where(
                    self._is_mark(matched, values), values, _all_rounded(values, scale, offset)
                )
        if rest.any():
            rest[rest] = chunk.filled(places[rest], column)
        if rest.any():
            cells = zip(
                chunk.numbers_at(places[rest]), chunk.cells(places[rest], column), strict=True
            )
            values[rest] = [self._value(cell, number, column, matched) for number, cell in cells]
        return values

    def _value(self, cell: Cell, row: int, column: int, matched: PointMatch | None) -> float:
        try:
            return self._value_of(cell, column, matched)
        except Invalid as error:
            is_word = isinstance(error, UnknownWord) and self._layout.has_notes
            self._refusals.add(row, column, word_refusal(plain(cell)) if is_word else error.message)
            return math.nan

    def _parse_cell(self, cell: Cell, column: int, matched: PointMatch | None) -> float:
        if not self._settled and "," in plain(cell):
            raise NeedsSurvey
        if self._no_values and plain(cell).casefold() in self._no_values:
            return math.nan
        value, carried = parse_number(cell, self._marks[column], self._doubt_points)
        if math.isnan(value):
            return value
        scale, offset = self._conversion(matched, carried, column)
        is_kept = (scale, offset) == _UNCHANGED or self._is_mark(matched, np.array([value])).any()
        return value if is_kept else _rounded(value * scale + offset)

    def _is_mark(self, matched: PointMatch | None, values: Floats) -> Mask:
        """A meter's mark for no value is the same in any unit."""
        return self._points[matched.point].is_no_value(values) if matched else np.isnan(values)

    def _conversion(
        self, matched: PointMatch | None, carried: Unit | None, column: int
    ) -> tuple[float, float]:
        if matched is None:
            stated = carried or self._layout.weight_unit
            return stated.conversion("t") if stated else _UNCHANGED
        wanted = self._points[matched.point].unit
        stated = carried or matched.unit or self._layout.values[column].unit
        if stated and not stated.fits(wanted):
            stated = self._at_reference(matched.point, stated, self._layout.header_texts(column))
        if stated is None:
            self._without_unit.add(matched.point)
            stated = self._sheet_unit(wanted)
        if stated.text == "%" and wanted.fits("tC/t"):
            stated, wanted = unit("tC/t"), Unit("", wanted.dimension, wanted.scale * 100)
        if not stated.fits(wanted):
            cause = msg(
                "{unit} does not fit point {point!r}", unit=stated, point=self._named(matched.point)
            )
            raise Invalid(cause, msg("Give it in {unit}.", unit=wanted))
        return stated.conversion(wanted, self._atmosphere)

    def _sheet_unit(self, wanted: Unit) -> Unit:
        stated = self._layout.titles.units
        fitting = {(u.scale, u.offset, u.gauge): u for u in stated if u.fits(wanted)}
        if len(fitting) > 1:
            cause = msg("the sheet states both {units}", units=all_of(fitting.values()))
            raise Invalid(cause, msg("Put each column's unit in its header."))
        return next(iter(fitting.values()), wanted)

    def finish(self, late_units: list[tuple[int, Unit]]) -> None:
        """Refuse a stated unit that was not applied, and would have mattered."""
        wanted = {point: self._points[point].unit for point in sorted(self._without_unit)}
        stated = self._layout.titles.units
        # Many a ledger names the unit of its money, whether or not the plan has a use for that.
        physical = [own for own in stated if not is_money(own)]
        if physical and not any(u.fits(own) for u in physical for own in wanted.values()):
            for point, own in ((p, own) for p, own in wanted.items() if not is_money(own)):
                if self._points[point].accumulates and not self._fits_any_column(physical):
                    fault = msg(
                        "the sheet's unit, {stated}, does not fit point {point!r}. "
                        "Give it in {unit}, and say so in its header.",
                        stated=physical[0],
                        point=self._named(point),
                        unit=own,
                    )
                    told = sentences(fault, self._offer_own_unit(point, wanted))
                    self._refusals.add(self._layout.first_row - 1, None, told)
        used = {point: next(filter(own.fits, stated), own) for point, own in wanted.items()}
        for row, late in (*self._layout.titles.mentioned, *late_units):
            for own in (own for own in used.values() if _differs(late, own)):
                cause = (
                    msg(
                        "this note says {stated}, and the table would be read in {unit}.",
                        stated=late,
                        unit=own,
                    )
                    if row
                    else msg(
                        "its name says {stated}, and the table would be read in {unit}.",
                        stated=late,
                        unit=own,
                    )
                )
                self._refusals.add(row, None, sentences(cause, msg("Put the unit in the header.")))
        # A unit that was written once, or merged down, may be meant for the rows below as well.
        for (point, given, *_), (row, column) in self._row_units.items():
            if given and point in used and _differs(given, used[point]):
                fault = msg(
                    "point {point!r} is in {unit} here, and has no unit in other rows. "
                    "Give it in every row.",
                    point=self._named(point),
                    unit=given,
                )
                self._refusals.add(row, column, fault)

    def _offer_own_unit(self, point_id: str, wanted: Mapping[str, Unit]) -> Message | None:
        layout, own = self._layout, wanted[point_id].text
        columns = [c for c, matched in layout.points.items() if matched.point == point_id]
        columns = columns or (list(layout.values) if len(wanted) == 1 else [])
        units = {layout.keys[column]: own for column in columns[:1]}
        choice = FileChoice(msg("The figures are in {unit}", unit=own), Matching(units=units))
        command = msg("If they are in that unit, say so with --unit.")
        return offer(command, NOTHING, [choice]) if units else None

    def _fits_any_column(self, stated: Sequence[Unit]) -> bool:
        own = (self._points[matched.point].unit for matched in self._layout.points.values())
        return any(u.fits(wanted) for wanted in own for u in stated)


def _differs(one: Unit, other: Unit) -> bool:
    return one.fits(other) and one.conversion(other) != _UNCHANGED


def _rounded(value: float) -> float:
    """To 15 digits, so that 712200 kg is the same reading as 712.2 t."""
    return float(f"{value:.15g}")


def _all_rounded(values: Floats, scale: float, offset: float) -> Floats:
    """`_rounded` of each converted value: its 15 digits, divided by an exact power of ten."""
    with np.errstate(all="ignore"):
        values = values * scale + offset
        places = np.nan_to_num(14 - np.floor(np.log10(np.abs(values)))).clip(0, 22)
        powers = _EXACT_POWERS[places.astype(int)]
        digits = np.rint(values * powers)
        # The product is off by at most 1/16, which matters only near a tie.
        is_sure = np.abs(values * powers - digits) < 0.4
        is_sure &= (np.abs(digits) > 1e14) & (np.abs(digits) < 1e15)
    rounded = np.where(is_sure, digits / powers, values)
    unsure = ~is_sure & np.isfinite(values) & (values != 0)
    rounded[unsure] = list(map(_rounded, values[unsure].tolist()))
    return rounded
