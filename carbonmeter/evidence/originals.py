"""An import's originals: the record of how they were read, and reading them again under it."""

import json
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from carbonmeter.journal.entries import Entry, FileMatching, ReadingsAdded
from carbonmeter.journal.file_records import FileRecord
from carbonmeter.journal.journal import Journal
from carbonmeter.journal.layers import Layers
from collector.files.options import READER_REVISION, Matching
from collector.files.origins import Places, PointCells
from collector.files.reader import DataFile, read_file
from monitoring_plans.errors import InputError
from monitoring_plans.messages import LANGUAGES, msg
from monitoring_plans.plan import Plan
from monitoring_plans.readings import Quality, Readings

_MOST_LEFT_OUT = 200


def how_read(file: DataFile) -> FileMatching:
    """For the journal."""
    record = {
        "reader": READER_REVISION,
        "given": file.given.to_dict(),
        "tables": list(map(asdict, file.tables)),
        "by_hand": [part._asdict() for part in file.by_hand],
        "named_unread": [part._asdict() for part in file.named_unread],
        "left_out": [
            {language: part.of(language) for language in LANGUAGES}
            for part in file.left_out[:_MOST_LEFT_OUT]
        ],
    }
    return FileMatching(
        file=file.name.rsplit("/", 1)[-1].encode(errors="replace").decode(),
        matching=replace(file.matching, year=file.given.year).to_dict(),
        record=FileRecord.model_validate(record),
    )


def own_rows(layers: Layers, number: int) -> Layers:
    """What an entry's files gave: with rows that it passed over, and without its markers."""
    is_marker = layers.readings.quality == Quality.SUPERSEDED
    return layers[(layers.layer == -number) | ((layers.layer == number) & ~is_marker)]


@contextmanager
def on_disk(content: Iterable[bytes]) -> Iterator[Path]:
    """The reader goes by a file's content, so its name need not be valid on this system."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, "original")
        with path.open("wb") as file:
            file.writelines(content)
        yield path


@dataclass(frozen=True)
class ReadAgain:
    """An import's files, read with the plan that it was made under."""

    files: list[DataFile]
    plans: list[Plan]
    separate: bool

    @property
    def points(self) -> list[str]:
        return list(dict.fromkeys(batch.point for file in self.files for batch in file.batches))

    def paired(self, name: str, stored: Readings) -> tuple[PointCells, Places]:
        """A point's cells, and for each of the import's stored readings its own, or -1."""
        if name not in self.points:
            return PointCells.of([], name), np.full(len(stored), -1)
        known = (plan.points[name] for plan in self.plans[::-1] if name in plan.points)
        point = next(point for point in known if not point.derived)
        cells = PointCells.of(self.files, name, self.separate and point.repeats_times)
        return cells, cells.find(stored, point, self.plans[-1].timezone)


@dataclass(frozen=True)
class OriginalReader:
    journal: Journal

    @cached_property
    def _about_plans(self) -> list[Entry]:
        return [e for e in self.journal.entries if e.change.kind in ("plan", "withdrawal")]

    def plans_before(self, number: int) -> list[Plan]:
        """The versions as they stood when that entry was made."""
        earlier = tuple(entry for entry in self._about_plans if entry.number < number)
        return Journal(self.journal.site, earlier).plans

    def read(
        self,
        entry: Entry,
        content: Callable[[int], Iterable[bytes]],
        admit: Callable[[Path], None] | None = None,
    ) -> ReadAgain:
        """Raises InputError. An import with no record is read as far as its entry tells.

        Args:
            entry: An import.
            content: Gives the file at a place among the entry's, from 0.
            admit: Sees each file before it is read, and may refuse it.
        """
        change = entry.change
        assert isinstance(change, ReadingsAdded)
        said = [own.record.given if own.record else own.matching for own in change.matchings]
        plans, files = self.plans_before(entry.number), []
        if not plans:
            raise InputError(msg("it holds no plan"))
        known = {name for plan in plans for name in plan.points}
        for place, given in enumerate(said or [{}] * len(entry.files)):
            name = entry.files[place].name
            with on_disk(content(place)) as path:
                if admit:
                    admit(path)
                options = Matching.from_json(json.dumps(given), name)
                # A unit that left its park keeps matchings which may name the park's other points.
                columns = {key: p for key, p in options.columns.items() if not p or p in known}
                files.append(read_file(path, plans, replace(options, columns=columns), name))
        return ReadAgain(files, plans, change.separate)
