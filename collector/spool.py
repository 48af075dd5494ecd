"""The disk spool. A reading is acknowledged once it is here, and leaves once it is stored."""

import fcntl
import os
import sqlite3
import sys
import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from monitoring_plans.errors import InputError, message_of
from monitoring_plans.messages import (
    Message,
    msg,
)
from monitoring_plans.text_files import MEGABYTE

FORMAT = 1
RECORD = np.dtype([("point", "<i4"), ("time", "<i8"), ("value", "<f8"), ("quality", "<i2")])
DEFAULT_LIMIT_MB = 10_000

Records = NDArray[np.void]

_RESERVE_MB = 8
_SPARE_PAGES = 4096

_SCHEMA = f"""
CREATE TABLE notes (key TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE points (
    id INTEGER PRIMARY KEY, site TEXT NOT NULL, name TEXT NOT NULL, UNIQUE (site, name)
);
CREATE TABLE batches (id INTEGER PRIMARY KEY AUTOINCREMENT, records BLOB NOT NULL);
CREATE TABLE unstorable (records BLOB NOT NULL, reason TEXT NOT NULL);
PRAGMA user_version = {FORMAT};
"""
_SQLITE_REASONS = {
    sqlite3.SQLITE_FULL: msg("database or disk is full"),
    sqlite3.SQLITE_IOERR: msg("disk I/O error"),
    sqlite3.SQLITE_CORRUPT: msg("database disk image is malformed"),
    sqlite3.SQLITE_NOTADB: msg("file is not a database"),
    sqlite3.SQLITE_READONLY: msg("attempt to write a readonly database"),
    sqlite3.SQLITE_CANTOPEN: msg("unable to open database file"),
    sqlite3.SQLITE_BUSY: msg("database is locked"),
}


def _reason(error: Exception) -> Message:
    # The low byte of an extended code is its primary code.
    return _SQLITE_REASONS.get(getattr(error, "sqlite_errorcode", 0) & 0xFF) or message_of(error)


class SpoolFull(InputError):
    """The disk or the spool's own limit has no room."""


@dataclass(frozen=True)
class SpoolBatch:
    records: Records
    names: dict[int, tuple[str, str]]
    """The site and point that each record's number stands for."""
    last_id: int = 0


class Spool:
    """One process has it at a time. Any thread may call it."""

    def __init__(self, path: Path, limit_mb: float = DEFAULT_LIMIT_MB) -> None:
        self.path = path
        self.limit_bytes = round(limit_mb * MEGABYTE)
        self.arrived = threading.Event()
        self._lock = threading.RLock()
        self._reserve = path.with_suffix(".reserve")
        # The kernel drops this lock with the process, so it can never be stale.
        self._claim = path.with_suffix(".lock").open("w")
        try:
            fcntl.flock(self._claim, fcntl.LOCK_EX | fcntl.LOCK_NB)
            self._db = sqlite3.connect(path, check_same_thread=False)
            self._open()
        except BlockingIOError:
            self._claim.close()
            raise InputError(
                msg(
                    "Another collector is running on {folder}. "
                    "Stop it, or give this one its own --data-dir.",
                    folder=path.parent,
                )
            ) from None
        except (sqlite3.Error, InputError) as error:
            self._claim.close()
            raise InputError(
                msg(
                    "{path}: the spool cannot be opened: {reason}.",
                    path=path,
                    reason=_reason(error),
                )
            ) from None

    def _open(self) -> None:
        version = self._db.execute("PRAGMA user_version").fetchone()[0]
        if version > FORMAT:
            raise InputError(
                msg("its format {number} is newer than this program's", number=version)
            )
        self._db.executescript(
            "PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL;"
            "PRAGMA synchronous = FULL; PRAGMA secure_delete = OFF;"
            # A queue reads each page once, so a large cache would only take memory.
            "PRAGMA cache_size = -256;"
        )
        if version == 0:
            self._db.executescript(f"BEGIN; {_SCHEMA} COMMIT;")
        rows = self._db.execute("SELECT id, site, name FROM points")
        self._names = {number: (sys.intern(site), name) for number, site, name in rows}
        self._numbers = {name: number for number, name in self._names.items()}
        self.depth = self._count("batches")
        self.unstorable = self._count("unstorable")
        self.identity = self.note("identity") or uuid.uuid4().hex[:12]
        if not self.note("identity"):
            self.set_notes({"identity": self.identity})
        self._set_room_aside()

    def _set_room_aside(self) -> None:
        """SQLite needs room even to delete, so a spool that had filled its disk could not drain."""
        try:
            with suppress(FileExistsError), self._reserve.open("xb") as file:
                file.writelines(os.urandom(MEGABYTE // 100) for _ in range(100 * _RESERVE_MB))
        except OSError:
            self._reserve.unlink(missing_ok=True)

    def _count(self, table: str) -> int:
        size = self._db.execute(f"SELECT total(length(records)) FROM {table}").fetchone()[0]
        return int(size) // RECORD.itemsize

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._db.close()
        self._claim.close()

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        try:
            with self._lock, self._db:
                yield self._db
        except sqlite3.DatabaseError as error:
            raise SpoolFull(
                msg("the spool cannot be written: {reason}", reason=_reason(error))
            ) from None

    @property
    def fullness(self) -> float:
        return self.depth * RECORD.itemsize / self.limit_bytes

    def note(self, key: str) -> str | None:
        with self._lock:
            row = self._db.execute("SELECT value FROM notes WHERE key = ?", [key]).fetchone()
        return row[0] if row else None

    def set_notes(self, notes: dict[str, str]) -> None:
        with self._transaction() as db:
            db.executemany("INSERT OR REPLACE INTO notes VALUES (?, ?)", notes.items())

    def numbers(self, site: str, points: list[str]) -> dict[str, int]:
        """The numbers by which records name these points."""
        if new := [(site, point) for point in points if (site, point) not in self._numbers]:
            with self._transaction() as db:
                insert = "INSERT INTO points (site, name) VALUES (?, ?)"
                added = {db.execute(insert, name).lastrowid or 0: name for name in new}
            self._names = self._names | added
            self._numbers |= {name: number for number, name in added.items()}
        return {point: self._numbers[site, point] for point in points}

    def append(self, records: Records) -> None:
        """Returns once the records are on the disk."""
        if (self.depth + len(records)) * RECORD.itemsize > self.limit_bytes:
            raise SpoolFull(
                msg("the spool is at its limit of {limit:g} MB", limit=self.limit_bytes / MEGABYTE)
            )
        with self._transaction() as db:
            db.execute("INSERT INTO batches (records) VALUES (?)", [records.tobytes()])
            db.commit()
            self.depth += len(records)
        self.arrived.set()

    def oldest(self, about: int) -> SpoolBatch | None:
        """The oldest appends, whole, until they hold about this many readings."""
        blobs, last_id, size = [], 0, 0
        with self._lock:
            cursor = self._db.execute("SELECT id, records FROM batches ORDER BY id")
            while size < about * RECORD.itemsize and (row := cursor.fetchone()):
                last_id, size = row[0], size + len(row[1])
                blobs.append(row[1])
            cursor.close()
        return (
            SpoolBatch(np.frombuffer(b"".join(blobs), RECORD), self._names, last_id)
            if blobs
            else None
        )

    def remove(self, batch: SpoolBatch, unstorable: list[tuple[Records, str]]) -> None:
        """Drop a stored batch, and keep aside what the database would not take."""
        with self._lock:
            try:
                self._delete(batch, unstorable)
            except SpoolFull:
                self._reserve.unlink(missing_ok=True)
                self._delete(batch, unstorable)
            if self._free_pages() > _SPARE_PAGES or not self._reserve.exists():
                self._give_room_back()

    def _free_pages(self) -> int:
        return int(self._db.execute("PRAGMA freelist_count").fetchone()[0])

    def _give_room_back(self) -> None:
        """A step at a time, since the intake waits meanwhile."""
        with suppress(sqlite3.OperationalError):
            self._db.executescript(
                f"PRAGMA incremental_vacuum({_SPARE_PAGES}); PRAGMA wal_checkpoint(TRUNCATE);"
            )
        self._set_room_aside()

    def _delete(self, batch: SpoolBatch, unstorable: list[tuple[Records, str]]) -> None:
        with self._transaction() as db:
            aside = [(records.tobytes(), reason) for records, reason in unstorable]
            db.executemany("INSERT INTO unstorable VALUES (?, ?)", aside)
            db.execute("DELETE FROM batches WHERE id <= ?", [batch.last_id])
            db.commit()
            self.depth -= len(batch.records)
            self.unstorable += sum(len(records) for records, _ in unstorable)
