"""A closed year's files, which its journal entry holds. Their names are a stored format."""

import hashlib
import json
from collections.abc import Iterator
from typing import Any, Protocol

from carbonmeter.errors import Conflict, NotFound
from carbonmeter.journal.entries import Entry, YearClosed
from carbonmeter.journal.journal import Journal
from carbonmeter.store.files import file_content
from carbonmeter.store.session import Session
from monitoring_plans.messages import msg, sentences

STATEMENT = "statement.json"
CONTENTS = "pack.json"
DIFFERENCE = "difference.json"
TABLES = "tables.json"


class Snapshot(Protocol):
    session: Session
    journal: Journal


def in_language(name: str, language: str) -> str:
    return f"{language}-{name}"


def closing_of(site_data: Snapshot, year: int, revision: int | None = None) -> Entry | None:
    """The latest by default, which is None for an open year."""
    closings = site_data.journal.closings(year)
    if revision is None:
        return closings[-1] if closings else None
    if not 1 <= revision <= len(closings):
        absent = msg("The year {year} has no revision {revision}.", year=year, revision=revision)
        last = msg("The last is {last}.", last=len(closings))
        raise NotFound(sentences(absent, last if closings else msg("It is not closed.")))
    return closings[revision - 1]


def closed_in(entry: Entry) -> YearClosed:
    assert isinstance(entry.change, YearClosed)
    return entry.change


def frozen_content(site_data: Snapshot, closing: Entry, name: str) -> Iterator[bytes]:
    """Raises Conflict at the end if it is not what was frozen."""
    file, found = next(file for file in closing.files if file.name == name), hashlib.sha256()
    for part in file_content(site_data.session, file.sha256):
        found.update(part)
        yield part
    if found.hexdigest() != file.sha256:
        raise Conflict(
            msg(
                "The file {file} of entry {entry} does not match its hash. "
                "Restore the database from a backup.",
                file=name,
                entry=closing.number,
            )
        )


def frozen_json(site_data: Snapshot, closing: Entry, name: str) -> Any:
    return json.loads(b"".join(frozen_content(site_data, closing, name)))
