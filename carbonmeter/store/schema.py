"""Numbered SQL migrations, applied under a lock in one transaction."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import psycopg

from carbonmeter import __version__
from carbonmeter.errors import Unavailable

if TYPE_CHECKING:
    from carbonmeter.store.database import Session

MIGRATIONS = sorted(Path(__file__).with_name("migrations").glob("*.sql"))
_LOCK = 0x636D_7363_6865_6D61


def migrate(session: "Session") -> None:
    if version_of(session) < len(MIGRATIONS):
        with session.transaction():
            session.execute("SELECT pg_advisory_xact_lock(%s)", [_LOCK])
            _apply_missing(session)
    _use_timescaledb(session)


def version_of(session: "Session") -> int:
    """Raises Unavailable for a schema that a later release made."""
    if _no_row(session, "SELECT FROM pg_tables WHERE tablename = 'migrations'"):
        return 0
    newest = session.execute("SELECT number, program FROM migrations ORDER BY 1 DESC").fetchone()
    number, program = newest or (0, "")
    if number > len(MIGRATIONS):
        raise Unavailable(
            f"The database has schema {number}, from carbonmeter {program}. This is carbonmeter "
            f"{__version__}, which knows schema {len(MIGRATIONS)}. Upgrade the program."
        )
    return int(number)


def is_hypertable(session: "Session") -> bool:
    return not (
        _no_row(session, "SELECT FROM pg_extension WHERE extname = 'timescaledb'")
        or _no_row(
            session,
            "SELECT FROM timescaledb_information.hypertables WHERE hypertable_name = 'readings'",
        )
    )


def _apply_missing(session: "Session") -> None:
    session.execute(
        "CREATE TABLE IF NOT EXISTS migrations (number integer PRIMARY KEY, "
        "program text NOT NULL, applied timestamptz NOT NULL DEFAULT now())"
    )
    done = version_of(session)
    for number, path in enumerate(MIGRATIONS[done:], done + 1):
        try:
            session.execute(path.read_bytes())
        except psycopg.ProgrammingError as error:
            cure = "Nothing was changed. carbonmeter needs a database of its own, which it owns."
            raise Unavailable(f"Migration {path.name} failed: {error}. {cure}") from None
        session.execute("INSERT INTO migrations VALUES (%s, %s)", [number, __version__])


def _use_timescaledb(session: "Session") -> None:
    """Tried at every start, since a server may gain the extension later."""
    # The setting exists only where the library is loaded, and any role may see it.
    loaded = "SELECT WHERE current_setting('timescaledb.disable_load', true) IS NOT NULL"
    if _no_row(session, loaded) or is_hypertable(session):
        return
    with suppress(psycopg.errors.InsufficientPrivilege), session.transaction():
        session.execute("SELECT pg_advisory_xact_lock(%s)", [_LOCK])
        session.execute("CREATE EXTENSION IF NOT EXISTS timescaledb")
        session.execute(
            "SELECT create_hypertable('readings', 'time', if_not_exists => true, "
            "chunk_time_interval => interval '7 days', migrate_data => true, "
            "create_default_indexes => false)"
        )


def _no_row(session: "Session", query: str) -> bool:
    return session.execute(query).fetchone() is None
