"""A pack's originals, read again under the journal's record and held against its readings."""

import zipfile
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

import numpy as np

from carbonmeter import __version__
from carbonmeter.evidence.archive import PackFile
from carbonmeter.evidence.contents import JOURNAL
from carbonmeter.evidence.originals import OriginalReader, ReadAgain, how_read, own_rows
from carbonmeter.evidence.verdict import Verdict
from carbonmeter.journal.departures import import_departures
from carbonmeter.journal.entries import Entry, ReadingsAdded
from carbonmeter.journal.file_records import FileRecord
from carbonmeter.journal.journal import Journal
from carbonmeter.journal.layers import Layers
from collector.files.cells import place_in
from collector.files.options import READER_REVISION
from collector.files.origins import PointCells
from collector.files.spill import ArraySpill, Spilled
from monitoring_plans.errors import InputError
from monitoring_plans.messages import Message, first_few, listed, msg, placed
from monitoring_plans.readings import Readings
from monitoring_plans.times import when

_MOST_NAMED = 5
_ORIGINALS = "originals"


class _PastTheLimit(Exception):
    """It refuses the pack, where any other trouble with an original is a fault."""


class Rereading:
    def __init__(self, pack: PackFile, journal: Journal, verdict: Verdict) -> None:
        self._pack, self._journal, self._verdict = pack, journal, verdict
        self._reader, self._spill = OriginalReader(journal), ArraySpill()
        self._stored: dict[int, dict[str, list[Spilled]]] = {}
        self._imports, self._left = set(journal.imports), pack.left

    def keep(self, number: int, point: str, layers: Layers) -> None:
        """All of an entry's readings of a point. They wait on disk until its files are read."""
        if number in self._imports:
            columns = own_rows(layers, number).readings.columns()
            self._stored.setdefault(number, {})[point] = list(map(self._spill.put, columns))

    def run(self, originals: Mapping[int, list[str | None]]) -> None:
        """`originals` has the names in the pack of each entry's files; None for a missing one."""
        entries = [self._journal.entry(number) for number in originals if number in self._imports]
        unrecorded = []
        for entry in entries:
            change = entry.change
            assert isinstance(change, ReadingsAdded)
            records = [own.record for own in change.matchings if own.record]
            names = [name for name in originals[entry.number] if name]
            if not records or len(records) < len(change.matchings):
                unrecorded.append(entry.number)
            elif len(records) > len(entry.files):
                cause = msg("entry {entry} tells of a file that it lacks", entry=entry.number)
                self._verdict.fault(JOURNAL, cause)
            elif len(names) == len(entry.files):
                self._examine(entry, records, names)
        for told in import_departures(self._journal, entries):
            self._verdict.note(_ORIGINALS, told)
        if unrecorded:
            cause = msg(
                "the imports of entries {entries} have no record of how they were read, as in the "
                "first release. Their files were checked by their hashes, and not read again",
                entries=_some(unrecorded),
            )
            self._verdict.note(_ORIGINALS, cause)
        if bare := [number for number in self._stored if not self._journal.entry(number).files]:
            cause = msg(
                "the imports of entries {entries} have no original, as when their unit came from "
                "a park that keeps the files",
                entries=_some(sorted(bare)),
            )
            self._verdict.note(_ORIGINALS, cause)

    def _examine(self, entry: Entry, records: list[FileRecord], names: list[str]) -> None:
        try:
            read = self._reader.read(entry, lambda n: self._pack.blocks(names[n]), self._admit)
        except _PastTheLimit:
            cause = msg("holds workbooks that would unpack past its own limit")
            raise self._pack.refusal(cause) from None
        except InputError as error:
            cause = msg("cannot be read as entry {entry} read it", entry=entry.number)
            found = [placed(names[0], cause, error.message)]
        else:
            found = [
                *_misreported(entry, records, read, names),
                *self._differences(entry, read, names),
            ]
            self._verdict.originals_read += len(records)
        if found and any(map(self._is_of_other_reader, records)):
            cause = msg(
                "another release read the files of entry {entry}, which may explain what follows",
                entry=entry.number,
            )
            self._verdict.notes += [placed(names[0], cause), *found]
        else:
            self._verdict.faults += found

    def _is_of_other_reader(self, record: FileRecord) -> bool:
        if record.reader > READER_REVISION:
            return self._verdict.program != __version__
        return 1 <= record.reader < READER_REVISION

    def _admit(self, path: Path) -> None:
        """What a workbook unpacks to counts towards the limit of the pack that holds it."""
        with (
            suppress(zipfile.BadZipFile, NotImplementedError, ValueError),
            zipfile.ZipFile(path) as book,
        ):
            self._left.room -= sum(part.file_size for part in book.infolist())
        if self._left.room < 0:
            raise _PastTheLimit

    def _differences(self, entry: Entry, read: ReadAgain, names: list[str]) -> Iterator[Message]:
        change = entry.change
        assert isinstance(change, ReadingsAdded)
        kept, zone = self._stored.pop(entry.number, {}), self._journal.zone
        # A point whose readings lie wholly in other years is not in the pack.
        for point in [*kept, *(name for name in read.points if name not in change.points)]:
            stored = Readings(*(own() for own in kept[point])) if point in kept else Readings.of()
            cells, places = read.paired(point, stored)
            strays, spare = stored[places < 0], np.setdiff1d(np.arange(len(cells)), places)
            for index in spare[:_MOST_NAMED].tolist():
                cause = msg(
                    "gives {value:.15g} for point {point!r} at {time}, and entry {entry} did not "
                    "store that",
                    value=cells.readings.value[index],
                    point=point,
                    time=when(cells.readings.time[index], zone),
                    entry=entry.number,
                )
                yield placed(_place(cells, index, names), cause)
            for time, value in zip(strays.time[:_MOST_NAMED], strays.value, strict=False):
                cause = msg(
                    "entry {entry} stored {value:.15g} for point {point!r} at {time}, and no cell "
                    "gives that",
                    entry=entry.number,
                    value=value,
                    point=point,
                    time=when(time, zone),
                )
                yield placed(listed(names[: len(read.files)]), cause)
            if (count := max(len(strays), len(spare))) > _MOST_NAMED:
                cause = msg("{count:,} figures of point {point!r} differ", count=count, point=point)
                yield placed(names[0], cause)


def _misreported(
    entry: Entry, records: list[FileRecord], read: ReadAgain, names: list[str]
) -> Iterator[Message]:
    """The notes and the report are made from the record, so it must hold too."""
    for record, file, name in zip(records, read.files, names, strict=False):
        again = how_read(file).record
        if not again or (record.tables, record.by_hand, record.named_unread) != (
            again.tables,
            again.by_hand,
            again.named_unread,
        ):
            cause = msg("its columns are not read as entry {entry} says", entry=entry.number)
            yield placed(name, cause)


def _some(numbers: list[int]) -> Message:
    return first_few(numbers, 20)


def _place(cells: PointCells, index: int, names: list[str]) -> Message:
    file, sheet, row, column = cells.cell(index)
    return place_in(names[file], sheet, row, column)
