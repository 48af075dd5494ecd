"""Old readings into one row for each point and hour, with nothing lost."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import psycopg
from psycopg import sql

from carbonmeter.journal.layers import Layers
from carbonmeter.store.columns import moment
from carbonmeter.store.packed_rows import COLUMN_TYPES, packed_row
from carbonmeter.store.readings import layers_between
from carbonmeter.store.schema import is_hypertable
from carbonmeter.store.session import Session
from monitoring_plans.readings import NO_END
from monitoring_plans.times import HOUR, Instant, to_instant

_PACKABLE = "point_id = %s AND time >= %s AND time < %s AND until IS NULL AND weight IS NULL"
_COPY = f"""COPY packed_readings (hour, point_id, layer, {", ".join(COLUMN_TYPES)})
FROM STDIN (FORMAT binary)"""
_BYTES_OF_A_LOOSE_ROW = 250
_SMALLEST_WORTH_REWRITING = 1024 * 1024


def loose_times(
    session: Session, point_id: int, before: Instant, longest: int
) -> tuple[Instant, Instant] | None:
    """The oldest whole hours, `longest` at most, that hold readings which could be packed."""
    first = f"SELECT time FROM readings WHERE {_PACKABLE} ORDER BY time LIMIT 1"
    last = f"SELECT time FROM readings WHERE {_PACKABLE} ORDER BY time DESC LIMIT 1"
    found = session.execute(first, [point_id, moment(0), moment(before // HOUR * HOUR)]).fetchone()
    if found is None:
        return None
    start = to_instant(found[0]) // HOUR * HOUR
    end = min(start + longest, before) // HOUR * HOUR
    latest = session.execute(last, [point_id, moment(start), moment(end)]).fetchall()[0][0]
    return start, to_instant(latest) // HOUR * HOUR + HOUR


def pack(session: Session, point_id: int, start: Instant, end: Instant) -> int:
    """Pack whole UTC hours, with what was packed of them before. The session must be a snapshot."""
    layers = layers_between(session, [point_id], start, end)[point_id]
    layers = layers[(layers.readings.end == NO_END) & np.isnan(layers.readings.weight)]
    bounds = [point_id, moment(start), moment(end)]
    moved = session.execute(f"DELETE FROM readings WHERE {_PACKABLE}", bounds).rowcount
    session.execute(
        "DELETE FROM packed_readings WHERE point_id = %s AND hour >= %s AND hour < %s", bounds
    )
    with session.cursor().copy(_COPY) as copy:
        copy.set_types(["timestamptz", "int4", "int4", *COLUMN_TYPES.values()])
        for hour, layer, part in _by_hour(layers):
            copy.write_row((moment(hour), point_id, layer, *packed_row(part.readings, hour)))
    return moved


def reclaim_chunks(session: Session, before: Instant) -> None:
    """A plain table uses its freed space again; an old chunk of a hypertable never would."""
    if not is_hypertable(session):
        return
    session.execute("SET lock_timeout = '1s'")
    chunks = session.execute(
        "SELECT chunk_schema, chunk_name FROM timescaledb_information.chunks "
        "WHERE hypertable_name = 'readings' AND range_end <= %s",
        [moment(before)],
    )
    for names in chunks.fetchall():
        # A chunk that is in use keeps its space until the next time.
        with suppress(psycopg.errors.LockNotAvailable, psycopg.errors.DeadlockDetected):
            _reclaim(session, sql.Identifier(*names))


def _reclaim(session: Session, chunk: sql.Identifier) -> None:
    name = [chunk.as_string(session)]
    count = sql.SQL("SELECT count(*), pg_total_relation_size(%s) FROM {}").format(chunk)
    rows, size = session.execute(count, name).fetchall()[0]
    if rows == 0 or size > rows * _BYTES_OF_A_LOOSE_ROW + _SMALLEST_WORTH_REWRITING:
        session.execute(sql.SQL("VACUUM FULL {}").format(chunk))
    if rows == 0:
        with session.transaction():
            session.execute(sql.SQL("LOCK {}").format(chunk))
            # Only a file with no page at all holds nothing that an older snapshot still sees.
            if session.execute("SELECT pg_relation_size(%s)", name).fetchall()[0][0] == 0:
                session.execute(sql.SQL("DROP TABLE {}").format(chunk))


def _by_hour(layers: Layers) -> Iterator[tuple[Instant, int, Layers]]:
    for layer in np.unique(layers.layer).tolist():
        own = layers[layers.layer == layer]
        for hour in (np.unique(own.readings.time // HOUR) * HOUR).tolist():
            yield hour, layer, own.between(hour, hour + HOUR)
