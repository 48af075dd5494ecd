"""Which cells of a table's rows go to which point."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeVar

from collector.files.cells import Cell, Row
from collector.files.layout import Layout, ValueColumn
from collector.files.names import OTHER_MEASURE, PointMatch, PointNames, role_of, unit_in
from collector.files.numbers import is_missing, looks_numeric, plain
from collector.files.options import Matching
from collector.files.qualities import is_good, unknown_code
from collector.files.refusals import CellRefusals
from monitoring_plans.errors import Invalid
from monitoring_plans.messages import Message, Verbatim, listed, msg, sentences

_MOST_ROWS_NAMED = 200

Places = Sequence[int]
"""Rows, by their place in a chunk."""
Key = TypeVar("Key", bound=Hashable)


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

    def blocks(self, chunk: list[Row]) -> list[CellBlock]:
        """Cells of bad quality are emptied."""
        found, kept = [], self._by_labels(chunk)
        own_rows = kept.pop("", ())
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

    def _by_labels(self, chunk: list[Row]) -> dict[str, Places]:
        """The rows that count, by the point that the user gave their goods, if that is another."""
        verdicts: dict[int, str | None] = {}
        for column in self._layout.labels:
            names_points = self._headed and (
                self._layout.labels[column] == "goods"
                or any(role_of(text) == "point" for text in self._layout.header_texts(column))
            )
            if column not in self._layout.naming and (names_points or self._names.has_answers):
                for cell, places in _grouped(range(len(chunk)), chunk, column).items():
                    text = plain(cell)
                    if names_points or self._names.is_answer(text):
                        said = self._said_of(text, [chunk[p][0] for p in places], column)
                        left = (p for p in places if verdicts.get(p, "") is not None)
                        verdicts |= dict.fromkeys(left if said != "" else (), said)
        if not verdicts:
            return {"": range(len(chunk))}
        found = _places(range(len(chunk)), lambda place: verdicts.get(place, ""))
        return {point_id: places for point_id, places in found.items() if point_id is not None}

    def _said_of(self, text: str, numbers: list[int], column: int) -> str | None:
        """None leaves the rows out, and an id gives them to another point than the header's."""
        try:
            matched = self._names.match(text)
        except Invalid as error:
            self._refusals.add(numbers[0], column, error.message)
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
        for number in numbers:
            self._refusals.add(number, column, fault)
        return ""

    def _by_words(self, chunk: list[Row], places: Places) -> dict[tuple[str, ...], list[int]]:
        """The rows by the labels that may name their point."""
        naming = self._layout.naming
        if len(naming) == 1:
            found: dict[tuple[str, ...], list[int]] = {}
            for cell, own in _grouped(places, chunk, naming[0]).items():
                words = (plain(cell),)
                found[words] = sorted(found[words] + own) if words in found else own
            return found

        def words_at(place: int) -> tuple[str, ...]:
            cells = tuple(chunk[place][1][column] for column in naming)
            words, self._heading = self._words_of(cells, self._heading)
            return words

        return _places(places, words_at)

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
        self, chunk: list[Row], by_words: dict[tuple[str, ...], list[int]], own: ValueColumn
    ) -> Iterator[tuple[PointMatch, Places]]:
        for words, places in by_words.items():
            try:
                if matched := self._point_of(words, own.measure, own.is_plain):
                    yield matched, places
            except Invalid as error:
                for place in places:
                    self._refusals.add(chunk[place][0], self._layout.naming[0], error.message)

    def _note_unnamed(self, chunk: list[Row], by_words: dict[tuple[str, ...], list[int]]) -> None:
        for words, places in by_words.items():
            try:
                if any(self._point_of(words, *group[1:3]) for group in self._groups):
                    continue
            except Invalid:
                continue
            name = " ".join(words)
            is_chosen = any(map(self._names.is_chosen, (name, *words)))
            if is_chosen or not self._layout.is_strict:
                row = msg("row {row}", row=chunk[places[0]][0])
                self._pass_over(Verbatim(name) or row, is_chosen)
                continue
            cause = msg("there is no measured point {name!r}.", name=name[:100])
            fault = sentences(cause, self._names.offer_points(name))
            for place in places:
                self._refusals.add(chunk[place][0], self._layout.naming[0], fault)

    def _meeting(self, chunk: list[Row], places: Places, point_id: str, needed: bool) -> Places:
        """The rows that meet the point's `where`. A row that gives its id needs no such column."""
        where = self._names.points[point_id].where
        if places and where and needed and point_id not in self._layout.conditions:
            fault = msg(
                "point {point!r} takes its rows by {columns}, and the table has no such column. "
                "Add it, or name the point by its id.",
                point=self._names.named(point_id),
                columns=listed(where),
            )
            self._refusals.add(chunk[places[0]][0], None, fault)
        for column, wanted in self._layout.conditions.get(point_id, ()):
            found = _grouped(places, chunk, column)
            for place in found.get("", ()):
                number, cells = chunk[place]
                if not all(is_missing(cells[own]) for own in self._layout.values):
                    fault = msg("the cell is empty, so the row's point is not known. Fill it in.")
                    self._refusals.add(number, column, fault)
            places = sorted(p for cell, at in found.items() if _is_same(cell, wanted) for p in at)
        return places

    def _note_unmet(self, chunk: list[Row], blocks: list[CellBlock]) -> None:
        columns = {column for own in self._layout.conditions.values() for column, _ in own}
        if columns:
            rest = sorted(set(range(len(chunk))).difference(*(block.places for block in blocks)))
            for cells in dict.fromkeys(
                tuple(chunk[p][1][c] for c in sorted(columns)) for p in rest
            ):
                self._pass_over(Verbatim(" ".join(map(plain, cells))))

    def _by_unit(
        self, chunk: list[Row], places: Places, matched: PointMatch, point_id: str, of: ValueColumn
    ) -> Iterator[tuple[PointMatch, Places]]:
        column = of.unit_column
        found = {"": places} if column is None or not places else _grouped(places, chunk, column)
        for cell, own in found.items():
            stated = matched.unit if is_missing(cell) else unit_in(plain(cell))
            if stated is None and not is_missing(cell):
                fault = msg("{text!r} is not a known unit.", text=plain(cell))
                for place in own:
                    self._refusals.add(chunk[place][0], column, fault)
            if own:
                stated = self._names.at_reference(point_id, stated, [matched.name])
                yield PointMatch(point_id, stated), own

    def _empty_bad_cells(self, chunk: list[Row], block: CellBlock) -> None:
        for column in block.columns:
            for own in self._layout.values[column].qualities:
                key = self._layout.keys[own]
                for cell, places in _grouped(block.places, chunk, own).items():
                    code = plain(cell)
                    if good := is_good(code, key, self._answers):
                        continue
                    rows = [chunk[p] for p in places if not is_missing(chunk[p][1][column])]
                    if good is None and rows and code not in self._asked:
                        self._asked.add(code)
                        self._refusals.add(rows[0][0], own, unknown_code(code, key))
                    self._bad_cells += len(rows)
                    for _, cells in rows:
                        cells[column] = ""


def _is_same(cell: Cell, wanted: str) -> bool:
    """A spreadsheet drops the zeros of 007."""
    text = plain(cell)
    are_digits = text.isdecimal() and wanted.isdecimal()
    return (
        text.lstrip("0") == wanted.lstrip("0")
        if are_digits
        else text.casefold() == wanted.casefold()
    )


def _grouped(places: Places, chunk: list[Row], column: int) -> dict[Cell, list[int]]:
    return _places(places, lambda place: chunk[place][1][column])


def _places(places: Places, key: Callable[[int], Key]) -> dict[Key, list[int]]:
    found: dict[Key, list[int]] = {}
    for place in places:
        found.setdefault(key(place), []).append(place)
    return found
