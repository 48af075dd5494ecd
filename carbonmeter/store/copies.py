"""Whole tables out of the database and back in, in PostgreSQL's binary form."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

import psycopg
from psycopg import sql

from carbonmeter.errors import Conflict, Unavailable
from carbonmeter.store import roles, schema
from carbonmeter.store.session import Session
from carbonmeter.store.signing_keys import provide_key
from monitoring_plans.errors import InputError
from monitoring_plans.messages import listed, msg
from monitoring_plans.text_files import MEGABYTE

# These speak of running processes. With its leases, a trial restore would take over the real
# installation's sessions at the MQTT brokers.
_PASSING = ("collectors", "leases", "past_marks", "probes")


@contextmanager
def snapshot(session: Session) -> Iterator[int]:
    """Gives the schema's number. Others go on writing."""
    schema.hold_schema(session)
    _without_time_limits(session)
    if not (number := schema.version_of(session)):
        raise Unavailable(msg("The database holds nothing of carbonmeter's. Check its address."))
    names = _listed(lasting_tables(session))
    with session.transaction():
        session.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        # Before the snapshot, which would miss the rows of a chunk that was dropped after it.
        session.execute(sql.SQL("LOCK {} IN ACCESS SHARE MODE").format(names))
        yield number


def lasting_tables(session: Session) -> dict[str, list[str]]:
    """Their columns, in an order of tables in which they can be filled."""
    query = """
    SELECT attname FROM pg_attribute WHERE attrelid = %s::regclass
        AND attnum > 0 AND NOT attisdropped AND attgenerated = '' ORDER BY attnum
    """
    tables = (name for name in schema.own_tables(session) if name not in _PASSING)
    return {name: [column for (column,) in session.execute(query, [name])] for name in tables}


def sequences(session: Session) -> dict[str, int]:
    """Those that have been used, by the table and column that they number."""
    found: dict[str, int] = {}
    for table, columns in lasting_tables(session).items():
        query = """
        SELECT name, pg_sequence_last_value(pg_get_serial_sequence(%s, name))
        FROM unnest(%s::text[]) AS name
        """
        rows = session.execute(query, [table, columns])
        found |= {f"{table}.{column}": last for column, last in rows if last is not None}
    return found


def set_sequences(session: Session, values: dict[str, int]) -> None:
    for name, last in values.items():
        query = "SELECT setval(pg_get_serial_sequence(%s, %s), %s)"
        session.execute(query, [*name.split(".", 1), last])


class TableReader:
    """A table in parts of about a megabyte. `rows` is known after the last."""

    def __init__(self, session: Session, table: str, columns: Sequence[str]) -> None:
        self._cursor = session.cursor()
        # A hypertable's rows are in its chunks, which only a query visits.
        self._command = sql.SQL("COPY (SELECT {} FROM {}) TO STDOUT (FORMAT binary)").format(
            _listed(columns), sql.Identifier(table)
        )

    def __iter__(self) -> Iterator[bytes]:
        part = bytearray()
        with self._cursor.copy(self._command) as copy:
            for row in copy:
                part += row
                if len(part) >= MEGABYTE:
                    yield bytes(part)
                    part.clear()
        yield bytes(part)

    @property
    def rows(self) -> int:
        return self._cursor.rowcount


def fill_table(session: Session, table: str, columns: Sequence[str], parts: Iterable[bytes]) -> int:
    command = sql.SQL("COPY {} ({}) FROM STDIN (FORMAT binary)")
    cursor = session.cursor()
    with cursor.copy(command.format(sql.Identifier(table), _listed(columns))) as copy:
        for part in parts:
            copy.write(part)
    return cursor.rowcount


@contextmanager
def emptied(session: Session, number: int, replace: bool) -> Iterator[None]:
    """Empty tables of an earlier schema to fill, migrated afterwards. All or nothing."""
    _without_time_limits(session)
    try:
        with session.transaction():
            schema.lock_schema(session)
            held = roles.granted_roles(session)
            if schema.version_of(session):
                _refuse_to_lose_data(session, replace)
                schema.drop_everything(session)
            schema.apply_migrations(session, number)
            schema.use_timescaledb(session)
            yield
            schema.apply_migrations(session, len(schema.MIGRATIONS))
            provide_key(session)
            for name, kind in held.items():
                roles.grant(session, name, kind)
            session.execute(sql.SQL("ANALYZE {}").format(_listed(schema.own_tables(session))))
    except psycopg.errors.DependentObjectsStillExist as error:
        cause = " ".join((error.diag.message_detail or "").split())
        raise Conflict(msg("Nothing was changed: {cause}. Drop that first.", cause=cause)) from None
    except (psycopg.DataError, psycopg.IntegrityError) as error:
        raise InputError(
            msg(
                "The database refuses the backup's rows: {cause}. Nothing was changed.",
                cause=error.diag.message_primary,
            )
        ) from None


def _refuse_to_lose_data(session: Session, replace: bool) -> None:
    if not _holds_data(session):
        # Nothing may arrive between the last look and the drop.
        session.execute(sql.SQL("LOCK {}").format(_listed(lasting_tables(session))))
        if not _holds_data(session):
            return
    if not replace:
        raise Conflict(
            msg(
                "The database already holds data, and nothing was changed. "
                "Restore into an empty one, or give --replace to erase what it holds."
            )
        )
    others = session.execute(
        "SELECT DISTINCT host(client_addr) FROM pg_stat_activity "
        "WHERE datname = current_database() AND pid <> pg_backend_pid() "
        "AND application_name = current_setting('application_name') ORDER BY 1"
    ).fetchall()
    if others:
        raise Conflict(
            msg(
                "carbonmeter is using the database, from {machines}. "
                "Stop every run, serve and collect first. Nothing was changed.",
                machines=listed(address or msg("this machine") for (address,) in others),
            )
        )


def _holds_data(session: Session) -> bool:
    """Failed logins at an empty server are not worth keeping, nor is a key that signed nothing."""
    tables = [name for name in lasting_tables(session) if name not in ("guesses", "signing_keys")]
    queries = (sql.SQL("SELECT FROM {} LIMIT 1").format(sql.Identifier(name)) for name in tables)
    return any(session.execute(query).rowcount for query in queries)


def _without_time_limits(session: Session) -> None:
    session.execute("SET statement_timeout = 0; SET idle_in_transaction_session_timeout = 0")


def _listed(names: Iterable[str]) -> sql.Composed:
    return sql.SQL(", ").join(map(sql.Identifier, names))
