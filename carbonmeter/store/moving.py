"""Copying points' readings and hours from one site to another."""

from collections.abc import Collection, Mapping

from carbonmeter.store.columns import moment
from carbonmeter.store.packed_rows import COLUMN_TYPES
from carbonmeter.store.session import Session
from monitoring_plans.times import Instant

_COLUMNS = {
    "readings": "time, value, quality, until, weight",
    "packed_readings": ", ".join(["hour", "offsets", *COLUMN_TYPES]),
}


def copy_readings(session: Session, old_id: int, new_id: int, entries: Mapping[int, int]) -> int:
    """`entries` has the new number of each journal entry. Returns how many were copied."""
    layers = {sign * old: sign * new for old, new in entries.items() for sign in (1, -1)} | {0: 0}
    count = 0
    for table, columns in _COLUMNS.items():
        size = "1" if table == "readings" else "coalesce(count, cardinality(offsets))"
        query = f"""
        WITH copied AS (
            INSERT INTO {table} (point_id, layer, {columns})
            SELECT %s, renumbered.new, {columns} FROM {table}
            JOIN unnest(%s::integer[], %s::integer[]) AS renumbered (old, new) ON layer = old
            WHERE point_id = %s RETURNING {size} AS size
        ) SELECT coalesce(sum(size), 0) FROM copied
        """
        values = [new_id, list(layers), list(layers.values()), old_id]
        count += session.execute(query, values).fetchall()[0][0]
    return count


def copy_hours(session: Session, old_site: str, new_site: str, channels: Collection[int]) -> None:
    query = """
    WITH made AS (
        INSERT INTO channels (site, key)
        SELECT %(new)s, key FROM channels WHERE id = ANY(%(ids)s::integer[]) RETURNING id, key
    )
    INSERT INTO hour_blocks (channel_id, block, content)
    SELECT made.id, block, content FROM made
    JOIN channels old ON old.site = %(old)s AND old.key = made.key
    JOIN hour_blocks ON channel_id = old.id
    """
    session.execute(query, {"old": old_site, "new": new_site, "ids": list(channels)})


def copy_polled(session: Session, old_id: int, new_id: int, start: Instant, end: Instant) -> int:
    """What devices gave in a stretch, where the other point lacks it. Returns how many."""
    query = """
    INSERT INTO readings (time, value, point_id, quality)
    SELECT time, value, %s, quality FROM readings_between(%s, %s) WHERE point_id = %s AND layer = 0
    ON CONFLICT DO NOTHING
    """
    return session.execute(query, [new_id, moment(start), moment(end), old_id]).rowcount
