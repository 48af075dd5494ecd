"""Numbered SQL migrations, applied under a lock in one transaction."""

import re
from contextlib import suppress
from pathlib import Path

import psycopg
from psycopg import sql

from carbonmeter import __version__
from carbonmeter.errors import Unavailable
from carbonmeter.store.roles import grant, granted_roles
from carbonmeter.store.session import Session
from monitoring_plans.messages import Message, msg, sentences

MIGRATIONS = sorted(Path(__file__).with_name("migrations").glob("*.sql"))
_LOCK = 0x636D_7363_6865_6D61
_OWN_DATABASE = msg("carbonmeter needs a database of its own, which it owns.")


def migrate(session: Session) -> None:
    if version_of(session) < len(MIGRATIONS):
        from carbonmeter.store.signing_keys import provide_key

        with session.transaction():
            lock_schema(session)
            apply_migrations(session, len(MIGRATIONS))
            provide_key(session)
            # The first grants knew nothing of what is new.
            for name, kind in granted_roles(session).items():
                grant(session, name, kind)
    use_timescaledb(session)


def lock_schema(session: Session) -> None:
    """Until the transaction ends."""
    session.execute("SELECT pg_advisory_xact_lock(%s)", [_LOCK])


def hold_schema(session: Session) -> None:
    """Migrations and restores wait until the connection ends."""
    session.execute("SELECT pg_advisory_lock_shared(%s)", [_LOCK])


def version_of(session: Session) -> int:
    """Raises Unavailable for a schema that a later release made."""
    # Unlike to_regclass, a query sees what was committed while this session waited for the lock.
    made = "SELECT FROM pg_tables WHERE tablename = 'migrations' AND schemaname = current_schema"
    if _no_row(session, made):
        return 0
    try:
        newest = session.execute("SELECT number, program FROM migrations ORDER BY 1 DESC")
    except psycopg.errors.UndefinedColumn:
        raise Unavailable(
            sentences(msg("The database is another program's."), _OWN_DATABASE)
        ) from None
    number, program = newest.fetchone() or (0, "")
    if number > len(MIGRATIONS):
        raise Unavailable(
            too_new(
                msg(
                    "The database has schema {number}, from carbonmeter {program}.",
                    number=number,
                    program=program,
                )
            )
        )
    return int(number)


def too_new(found: Message) -> Message:
    """`found` says which schema a database or a backup has."""
    cure = msg(
        "This is carbonmeter {program}, which knows schema {number}. Upgrade the program.",
        program=__version__,
        number=len(MIGRATIONS),
    )
    return sentences(found, cure)


def is_hypertable(session: Session) -> bool:
    return not (
        _no_row(session, "SELECT FROM pg_extension WHERE extname = 'timescaledb'")
        or _no_row(
            session,
            "SELECT FROM timescaledb_information.hypertables WHERE hypertable_name = 'readings'",
        )
    )


def apply_migrations(session: Session, up_to: int) -> None:
    """Inside a transaction that has locked the schema."""
    encoding = session.info.parameter_status("server_encoding")
    if encoding != "UTF8":
        raise Unavailable(
            msg(
                "The database's encoding is {encoding}. Create it with ENCODING UTF8.",
                encoding=encoding,
            )
        )
    done = version_of(session)
    try:
        session.execute(
            "CREATE TABLE IF NOT EXISTS migrations (number integer PRIMARY KEY, "
            "program text NOT NULL, applied timestamptz NOT NULL DEFAULT now())"
        )
        for path in MIGRATIONS[done:up_to]:
            session.execute(path.read_bytes())
            done += 1
            session.execute("INSERT INTO migrations VALUES (%s, %s)", [done, __version__])
    except psycopg.OperationalError:
        raise
    except psycopg.DatabaseError as error:
        failed = msg(
            "Migration {number} failed: {cause}. Nothing was changed.",
            number=done + 1,
            cause=error.diag.message_primary,
        )
        raise Unavailable(sentences(failed, _OWN_DATABASE)) from None


def use_timescaledb(session: Session) -> None:
    """Tried at every start, since a server may gain the extension later."""
    # The setting exists only where the library is loaded, and any role may see it.
    loaded = "SELECT WHERE current_setting('timescaledb.disable_load', true) IS NOT NULL"
    if _no_row(session, loaded) or is_hypertable(session):
        return
    with suppress(psycopg.errors.InsufficientPrivilege), session.transaction():
        lock_schema(session)
        session.execute("CREATE EXTENSION IF NOT EXISTS timescaledb")
        session.execute(
            "SELECT create_hypertable('readings', 'time', if_not_exists => true, "
            "chunk_time_interval => interval '7 days', migrate_data => true, "
            "create_default_indexes => false)"
        )


def own_tables(session: Session) -> list[str]:
    """Each after those it refers to. An administrator's own tables are not among them."""
    found = "SELECT tablename FROM pg_tables WHERE schemaname = current_schema"
    present = {name for (name,) in session.execute(found)}
    return [name for kind, name in _created() if kind == "TABLE" and name in present]


def drop_everything(session: Session) -> None:
    """What the migrations made, and nothing else: whatever depends on that raises an error."""
    created = [*reversed(_created()), ("TABLE", "migrations")]
    # Views go together, since one that was replaced may rest on a later one.
    _drop(session, "VIEW", *(name for kind, name in created if kind == "VIEW"))
    for kind in ("TABLE", "FUNCTION"):
        for name in (name for own, name in created if own == kind):
            _drop(session, kind, name)


def _drop(session: Session, kind: str, *names: str) -> None:
    listed = sql.SQL(", ").join(map(sql.Identifier, names))
    session.execute(sql.SQL("DROP {} IF EXISTS {}").format(sql.SQL(kind), listed))


def _created() -> list[tuple[str, str]]:
    text = "".join(path.read_text(encoding="utf-8") for path in MIGRATIONS)
    made = re.findall(r"^CREATE (?:UNLOGGED )?(TABLE|VIEW|FUNCTION) (\w+)", text, re.M)
    return list(dict.fromkeys(made))


def _no_row(session: Session, query: str) -> bool:
    return session.execute(query).fetchone() is None
