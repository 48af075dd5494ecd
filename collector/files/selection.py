"""Which cells of a table's rows go to which point."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from collector.files.cells import Cell
from collector.files.chunks import NOWHERE, Chunk, Coded, Places, coded
from collector.files.layout import Layout, ValueColumn
from collector.files.names import OTHER_MEASURE, PointMatch, PointNames, role_of, unit_in
from collector.files.numbers import is_missing, looks_numeric, plain
from collector.files.options import Matching
from collector.files.qualities import is_good, unknown_code
from collector.files.refusals import CellRefusals
from monitoring_plans.errors import Invalid
from monitoring_plans.messages import Message, Verbatim, listed, msg, sentences

_MOST_ROWS_NAMED = 200


class CellBlock(NamedTuple):
    """The cells of some rows and columns, which are one point's and in one unit."""

    matched: PointMatch
    columns: list[int]
    places: Places


class RowSelection:
    """Chunks must come in the order of the sheet, since a merged label stands in its first row."""

    def __init__(
        self, layout: Layout, names: PointNames, matching: Matching, refusals: CellRefusals
    ) -> None:
        self._layout, self._names, self._refusals = layout, names, refusals
        self._groups: dict[tuple[PointMatch | None, str, bool, int | None], list[int]] = {}
        for column, own in layout.values.items():
            alike = (own.point, own.measure, own.is_plain, own.unit_column)
            self._groups.setdefault(alike, []).append(column)
        self._headed = {point for matched in layout.points.values() for point in matched.points}
        self._answers = {plain(code).casefold(): good for code, good in matching.qualities.items()}
        self._heading = ""
        self._asked: set[str] = set()
        self._bad_cells = 0
        self._passed: dict[Message, None] = {}
        self._point_of = lru_cache(maxsize=20_000)(self._find_point)
        self._words_of = lru_cache(maxsize=20_000)(self._find_words)
        self.named: dict[str, str] = {}
        """The point of each name that was found."""
        self.goods: dict[str, str] = {}
        """The point of each label beside a column that names its own."""
        self.chosen_out: dict[str, None] = {}
        """The names of the rows that the matching left out."""
        self.has_strangers = False
        """Whether rows were passed over that nobody chose to leave out."""

    @property
    def left_out(self) -> list[Message]:
        bad = [msg("{count:,} values of bad quality", count=self._bad_cells)]
        return [*self._passed, *(bad if self._bad_cells else ())]

    def blocks(self, chunk: Chunk) -> list[CellBlock]:
        """Cells of bad quality are emptied."""
        found, kept = [], self._by_labels(chunk)
        own_rows = kept.pop("", NOWHERE)
        by_words = self._by_words(chunk, own_rows) if self._layout.naming else {}
        for (headed, *_), columns in self._groups.items():
            own = self._layout.values[columns[0]]
            if headed:
                moved = [(self._names.match_id(p, headed.unit), at) for p, at in kept.items()]
                named = [(headed, own_rows), *moved]
            else:
                named = list(self._by_point(chunk, by_words, own))
            for matched, places in named:
                if matched.is_own_name:
                    self.named[matched.name] = matched.point
                for point_id in matched.points:
                    meeting = self._meeting(chunk, places, point_id, matched.by_where)
                    for stated, at in self._by_unit(chunk, meeting, matched, point_id, own):
                        found.append(CellBlock(stated, columns, at))
        self._note_unnamed(chunk, by_words)
        self._note_unmet(chunk, found)
        for block in found:
            self._empty_bad_cells(chunk, block)
        return found

    def _pass_over(self, what: Message, is_chosen: bool = False) -> None:
        self.has_strangers |= not is_chosen
        if is_chosen:
            self.chosen_out[str(what)] = None
        if len(self._passed) < _MOST_ROWS_NAMED:
            self._passed[what] = None

    def _by_labels(self, chunk: Chunk) -> dict[str, Places]:
        """The rows that count, by the point that the user gave their goods, if that is another."""
        # A row's verdict is a place in this list.
        said: list[str | None] = ["", None]
        verdicts = np.zeros(len(chunk), np.intp)
        for column in self._layout.labels:
            names_points = self._headed and (
                self._layout.labels[column] == "goods"
                or any(role_of(text) == "point" for text in self._layout.header_texts(column))
            )
            if column not in self._layout.naming and (names_points or self._names.has_answers):
                for cell, places in chunk.column(column).grouped(chunk.places).items():
                    text = plain(cell)
                    if names_points or self._names.is_answer(text):
                        verdict = self._said_of(text, chunk.numbers[places], column)
                        said += [verdict] * (verdict not in said)
                        if verdict != "":
                            verdicts[places[verdicts[places] != 1]] = said.index(verdict)
        found = Coded(verdicts, said).grouped(chunk.places)
        return {point_id: places for point_id, places in found.items() if point_id is not None}

    def _said_of(self, text: str, numbers: NDArray[np.intc], column: int) -> str | None:
        """None leaves the rows out, and an id gives them to another point than the header's."""
        try:
            matched = self._names.match(text)
        except Invalid as error:
            self._refusals.add(int(numbers[0]), column, error.message)
            return ""
        if matched is None and self._names.is_chosen(text):
            self._pass_over(Verbatim(text), is_chosen=True)
            return None
        if matched:
            self.goods[text] = matched.point
        if matched is None or not self._headed or self._headed.intersection(matched.points):
            return ""
        if len(self._groups) == 1 and self._names.is_answer(text):
            return matched.point
        fault = msg(
            "the row is for point {point!r}, and the headers name other points. "
            "Head this column point, and the column of numbers value.",
            point=self._names.named(matched.point),
        )
        for number in numbers.tolist():
            self._refusals.add(number, column, fault)
        return ""

    def _by_words(self, chunk: Chunk, places: Places) -> dict[tuple[str, ...], Places]:
        """The rows by the labels that may name their point."""
        naming = self._layout.naming
        if len(naming) == 1:
            return chunk.column(naming[0]).renamed(_one_word).grouped(places)
        labels = chunk.columns(naming)
        # Unless a heading could change some row's words, each distinct row is judged once.
        if all(self._words_of(own, "") == self._words_of(own, "?") for own in labels.keys):
            for code in labels.codes[places[-1:]].tolist():
                self._heading = self._words_of(labels.keys[code], "")[1]
            return labels.renamed(lambda own: self._words_of(own, "")[0]).grouped(places)

        def words_of(code: int) -> tuple[str, ...]:
            words, self._heading = self._words_of(labels.keys[code], self._heading)
            return words

        found = coded(map(words_of, labels.codes[places].tolist()))
        return {words: places[at] for words, at in found.grouped(np.arange(len(places))).items()}

    def _find_words(self, cells: tuple[Cell, ...], heading: str) -> tuple[tuple[str, ...], str]:
        """A row's labels, and the heading that it leaves for the rows below."""
        labels = [
            text
            for text in map(plain, cells)
            if not looks_numeric(text) or (len(text) > 2 and self._names.mentions(text))
        ]
        words = list(filter(None, labels))
        names = words[:-1] if words[1:] and unit_in(words[-1]) else words
        if names[1:]:
            return tuple(words), names[-2]
        if names and heading and not labels[0]:
            return (heading, *words), heading
        return tuple(words), ""

    def _find_point(self, labels: tuple[str, ...], measure: str, alone: bool) -> PointMatch | None:
        """A row's labels name its point as a column's headers do: together, or else alone."""
        words, names = list(labels), self._names
        stated = unit_in(words.pop()) if words[1:] and unit_in(words[-1]) else None
        spellings = [" ".join(words[-2:]), *words[::-1]]
        joined = [f"{text} {measure}" for text in spellings if measure]
        answers = list(filter(names.is_answer, [*joined, *spellings * alone]))
        if words and OTHER_MEASURE.search(words[-1]):
            del spellings[2:]
        matched = next(filter(None, map(names.match, answers or joined + spellings * alone)), None)
        if matched is None:
            return None
        stated = matched.unit or stated or names.unit_beside(matched.point, words[::-1])
        return matched._replace(unit=names.at_reference(matched.point, stated, words))

    def _by_point(
        self, chunk: Chunk, by_words: dict[tuple[str, ...], Places], own: ValueColumn
    ) -> Iterator[tuple[PointMatch, Places]]:
        for words, places in by_words.items():
            try:
                if matched := self._point_of(words, own.measure, own.is_plain):
                    yield matched, places
            except Invalid as error:
                for number in chunk.numbers_at(places):
                    self._refusals.add(number, self._layout.naming[0], error.message)

    def _note_unnamed(self, chunk: Chunk, by_words: dict[tuple[str, ...], Places]) -> None:
        for words, places in by_words.items():
            try:
                if any(self._point_of(words, *group[1:3]) for group in self._groups):
                    continue
            except Invalid:
                continue
            name = " ".join(words)
            is_chosen = any(map(self._names.is_chosen, (name, *words)))
            if is_chosen or not self._layout.is_strict:
                row = msg("row {row}", row=int(chunk.numbers[places[0]]))
                self._pass_over(Verbatim(name) or row, is_chosen)
                continue
            cause = msg("there is no measured point {name!r}.", name=name[:100])
            fault = sentences(cause, self._names.offer_points(name))
            for number in chunk.numbers_at(places):
                self._refusals.add(number, self._layout.naming[0], fault)

    def _meeting(self, chunk: Chunk, places: Places, point_id: str, needed: bool) -> Places:
        """The rows that meet the point's `where`. A row that gives its id needs no such column."""
        where = self._names.points[point_id].where
        if len(places) and where and needed and point_id not in self._layout.conditions:
            fault = msg(
                "point {point!r} takes its rows by {columns}, and the table has no such column. "
                "Add it, or name the point by its id.",
                point=self._names.named(point_id),
                columns=listed(where),
            )
            self._refusals.add(int(chunk.numbers[places[0]]), None, fault)
        for column, wanted in self._layout.conditions.get(point_id, ()):
            found = chunk.column(column).grouped(places)
            for number, cells in chunk.rows(found[""]) if "" in found else ():
                if not all(is_missing(cells[own]) for own in self._layout.values):
                    fault = msg("the cell is empty, so the row's point is not known. Fill it in.")
                    self._refusals.add(number, column, fault)
            same = [at for cell, at in found.items() if _is_same(cell, wanted)]
            places = np.sort(np.concatenate([NOWHERE, *same]))
        return places

    def _note_unmet(self, chunk: Chunk, blocks: list[CellBlock]) -> None:
        columns = {column for own in self._layout.conditions.values() for column, _ in own}
        if columns:
            is_unmet = np.ones(len(chunk), bool)
            for block in blocks:
                is_unmet[block.places] = False
            for cells in chunk.columns(sorted(columns)).grouped(chunk.places[is_unmet]):
                self._pass_over(Verbatim(" ".join(map(plain, cells))))

    def _by_unit(
        self, chunk: Chunk, places: Places, matched: PointMatch, point_id: str, of: ValueColumn
    ) -> Iterator[tuple[PointMatch, Places]]:
        column = of.unit_column
        found: dict[Cell, Places] = (
            {"": places} if column is None else chunk.column(column).grouped(places)
        )
        for cell, own in found.items():
            stated = matched.unit if is_missing(cell) else unit_in(plain(cell))
            if stated is None and not is_missing(cell):
                fault = msg("{text!r} is not a known unit.", text=plain(cell))
                for number in chunk.numbers_at(own):
                    self._refusals.add(number, column, fault)
            if len(own):
                stated = self._names.at_reference(point_id, stated, [matched.name])
                yield PointMatch(point_id, stated), own

    def _empty_bad_cells(self, chunk: Chunk, block: CellBlock) -> None:
        for column in block.columns:
            for own in self._layout.values[column].qualities:
                key = self._layout.keys[own]
                for cell, places in chunk.column(own).grouped(block.places).items():
                    code = plain(cell)
                    if good := is_good(code, key, self._answers):
                        continue
                    bad = places[~coded(chunk.cells(places, column)).each(is_missing)]
                    if good is None and len(bad) and code not in self._asked:
                        self._asked.add(code)
                        self._refusals.add(int(chunk.numbers[bad[0]]), own, unknown_code(code, key))
                    self._bad_cells += len(bad)
                    chunk.empty(bad, column)


def _one_word(cell: Cell) -> tuple[str, ...]:
    return (plain(cell),)


def _is_same(cell: Cell, wanted: str) -> bool:
    """A spreadsheet drops the zeros of 007."""
    text = plain(cell)
    are_digits = text.isdecimal() and wanted.isdecimal()
    return (
        text.lstrip("0") == wanted.lstrip("0")
        if are_digits
        else text.casefold() == wanted.casefold()
    )
