"""Connections and transactions. No error of the driver's gets past here."""

import hashlib
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Self

import psycopg
from psycopg import IsolationLevel
from psycopg.conninfo import conninfo_to_dict, make_conninfo
from psycopg_pool import ConnectionPool, PoolClosed, PoolTimeout

from carbonmeter.errors import NoAnswer, Unavailable
from carbonmeter.store.cluster import Cluster
from carbonmeter.store.driver_errors import cause_of
from carbonmeter.store.poolers import SHARED_CONNECTIONS, backend_of, check_pooler
from carbonmeter.store.schema import migrate
from carbonmeter.store.session import Session
from monitoring_plans.errors import InputError
from monitoring_plans.messages import msg

_DEFAULTS = {
    "application_name": "carbonmeter",
    "client_encoding": "UTF8",
    "connect_timeout": "5",
    "target_session_attrs": "read-write",
    "keepalives_idle": "10",
    "keepalives_interval": "5",
    "keepalives_count": "3",
    "tcp_user_timeout": "30000",
}
_UNAVAILABLE = (
    psycopg.OperationalError,
    psycopg.InterfaceError,
    psycopg.errors.InsufficientPrivilege,
    psycopg.errors.ReadOnlySqlTransaction,
    psycopg.errors.DataCorrupted,
    psycopg.errors.IndexCorrupted,
)

# The pool logs every failed try; its users log a failure once.
logging.getLogger("psycopg").setLevel(logging.CRITICAL)


class Database:
    """Use it in a `with` block. It first connects when it is first needed, and then migrates.

    `revive` is called when the server does not answer.
    """

    def __init__(self, url: str, revive: Callable[[], None] | None = None) -> None:
        try:
            self._conninfo = make_conninfo("", **(_DEFAULTS | conninfo_to_dict(url)))
        except psycopg.ProgrammingError:
            # The driver's message would repeat the password.
            raise InputError(
                msg(
                    "The database URL cannot be understood. "
                    "Write it as postgresql://USER:PASSWORD@HOST:PORT/NAME."
                )
            ) from None
        self._revive = revive
        self._migrated = False
        self._pool: ConnectionPool[Session] = ConnectionPool(
            self._conninfo,
            kwargs={"autocommit": True},
            configure=_configure,
            min_size=1,
            max_size=12,
            reconnect_timeout=3,
            open=False,
        )

    @property
    def is_private(self) -> bool:
        """Whether it is a data directory's own, which takes no connection from outside."""
        return self._revive is not None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._pool.close(timeout=1)

    def prepare(self) -> None:
        """Raises Unavailable if the server cannot be reached, or its schema is too new."""
        if not self._migrated:
            with self.own_connection() as session:
                migrate(session)
            self._pool.open()
            self._migrated = True

    @contextmanager
    def reading(self) -> Iterator[Session]:
        """One snapshot."""
        with self._connection() as session, _transaction(session, snapshot=True, read_only=True):
            yield session

    @contextmanager
    def writing(self) -> Iterator[Session]:
        with self._connection() as session, _transaction(session, snapshot=False):
            yield session

    @contextmanager
    def exclusive(self, *locks: str, keep: bool = True) -> Iterator[Session]:
        """A snapshot taken after named locks are won. Without `keep`, its writes are undone."""
        with self._connection() as session:
            query = "SELECT pg_backend_pid(), pg_advisory_lock(%s)"
            # Always in one order, so that two writers never wait for each other.
            keys = sorted(set(map(lock_key, locks)))
            try:
                for key in keys:
                    holder = session.execute(query, [key]).fetchall()[0][0]
                with _transaction(session, snapshot=True, keep=keep):
                    # A pooler's mode can be changed while it runs.
                    if holder != session.info.backend_pid and holder != backend_of(session):
                        raise Unavailable(SHARED_CONNECTIONS)
                    yield session
            finally:
                with suppress(psycopg.Error):
                    for key in keys:
                        session.execute("SELECT pg_advisory_unlock(%s)", [key])

    @contextmanager
    def own_connection(self) -> Iterator[Session]:
        """Outside the pool and outside any transaction, for a lock that is held for long."""
        with _explained():
            connect = partial(psycopg.connect, self._conninfo, autocommit=True)
            try:
                session = connect()
            except psycopg.OperationalError:
                if self._revive is None:
                    raise
                self._revive()
                session = connect()
            with session:
                if not self._migrated:
                    check_pooler(session, connect)
                _configure(session)
                yield session

    @contextmanager
    def _connection(self) -> Iterator[Session]:
        self.prepare()
        session = self._pooled()
        if session is None:
            # A plain try either works, or says why the pool has nothing.
            with self.own_connection() as own:
                yield own
            return
        try:
            with _explained():
                yield session
        finally:
            self._pool.putconn(session)

    def _pooled(self) -> Session | None:
        with suppress(PoolTimeout, PoolClosed):
            session = self._pool.getconn(timeout=0.25)
            try:
                ConnectionPool.check_connection(session)
            except psycopg.Error:
                self._pool.putconn(session)
            else:
                return session
        return None


@contextmanager
def opened(url: str | None, data_dir: Path, wait: bool = False) -> Iterator[Database]:
    """The server at a URL, or else the data directory's own. With `wait`, it may be down now."""
    with unprepared(url, data_dir) as database:
        if not (url and wait):
            database.prepare()
        yield database


@contextmanager
def as_found(url: str | None, data_dir: Path) -> Iterator[Session]:
    """A connection that neither makes a cluster nor migrates a schema."""
    if not url and not Cluster(data_dir).folder.exists():
        raise Unavailable(
            msg("There is no database in {folder}. Check --data-dir.", folder=data_dir)
        )
    with unprepared(url, data_dir) as database, database.own_connection() as session:
        yield session


@contextmanager
def unprepared(url: str | None, data_dir: Path) -> Iterator[Database]:
    if url:
        with Database(url) as database:
            yield database
    else:
        with Cluster(data_dir) as cluster, Database(cluster.url, cluster.start) as database:
            yield database


def lock_key(name: str) -> int:
    return int.from_bytes(hashlib.sha256(name.encode()).digest()[:8], signed=True)


def _configure(session: Session) -> None:
    session.execute("SET TIME ZONE 'UTC'; SET jit = off")


@contextmanager
def _transaction(
    session: Session, snapshot: bool, read_only: bool = False, keep: bool = True
) -> Iterator[None]:
    session.isolation_level = (
        IsolationLevel.REPEATABLE_READ if snapshot else IsolationLevel.READ_COMMITTED
    )
    session.read_only = read_only
    with session.transaction(force_rollback=not keep):
        yield


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except _UNAVAILABLE as error:
        raise NoAnswer(
            msg("The database cannot be used: {cause}.", cause=cause_of(error))
        ) from None
