"""Readings into the database, and out of it as columns."""

from collections.abc import Collection, Iterable
from datetime import timedelta
from itertools import product

import numpy as np

from carbonmeter.clock import LAST_INSTANT
from carbonmeter.journal.layers import Layers
from carbonmeter.store.columns import TIME, Column, copy_columns, instants_in, moment, numbers_in
from carbonmeter.store.session import Session
from monitoring_plans.readings import NO_END, Readings
from monitoring_plans.times import HOUR, Instant, to_instant

_BETWEEN = """
SELECT point_id, array_send(array_agg(time)), array_send(array_agg(value)),
    array_send(array_agg(quality)), array_send(array_agg(coalesce(until, 'epoch'))),
    array_send(array_agg(coalesce(weight, 'NaN'))), array_send(array_agg(layer)),
    array_send(array_agg(packed))
FROM readings_between(%s, %s) WHERE point_id = ANY(%s::integer[]) GROUP BY point_id
"""


def point_ids(session: Session, site: str) -> dict[str, int]:
    return dict(session.execute("SELECT name, id FROM points WHERE site = %s", [site]).fetchall())


def register_points(session: Session, site: str, names: Iterable[str]) -> dict[str, int]:
    """The ids of all the site's points, these among them."""
    known = point_ids(session, site)
    if new := sorted(set(names) - known.keys()):
        session.execute(
            "INSERT INTO points (site, name) SELECT %s, unnest(%s::text[]) ON CONFLICT DO NOTHING",
            [site, new],
        )
        return point_ids(session, site)
    return known


def add_layer(session: Session, point_id: int, layer: int, readings: Readings) -> None:
    timed, weighed = readings.end != NO_END, ~np.isnan(readings.weight)
    for with_end, with_weight in product((False, True), repeat=2):
        chosen = (timed == with_end) & (weighed == with_weight)
        if chosen.any():
            part = readings if chosen.all() else readings[chosen]
            columns: dict[str, Column] = {
                "time": (TIME, part.time),
                "value": (">f8", part.value),
                "point_id": (">i4", np.broadcast_to(point_id, len(part))),
                "layer": (">i4", np.broadcast_to(layer, len(part))),
                "quality": (">i2", part.quality),
            }
            if with_end:
                columns["until"] = (TIME, part.end)
            if with_weight:
                columns["weight"] = (">f8", part.weight)
            copy_columns(session, "readings", columns)


def layers_between(
    session: Session, ids: Collection[int], start: Instant, end: Instant
) -> dict[int, Layers]:
    """Everything stored from `start` up to `end`, for the points that have any."""
    rows = session.execute(_BETWEEN, [moment(start), moment(end), list(ids)], binary=True)
    found = {}
    for point_id, time, value, quality, until, weight, layer, packed in rows:
        readings = Readings(
            instants_in(time),
            numbers_in(value, np.float64),
            numbers_in(quality, np.int16),
            instants_in(until),
            numbers_in(weight, np.float64),
        )
        # A reading that is sent again after its hour was packed is the same reading.
        first_stored = np.argsort(~numbers_in(packed, np.bool_), kind="stable")
        found[point_id] = Layers.of(
            readings[first_stored], numbers_in(layer, np.int32)[first_stored]
        )
    return found


def long_amounts(session: Session, point_id: int, length: int) -> list[tuple[Instant, Instant]]:
    """The start and end of each reading that stands for more than that length of time."""
    query = "SELECT time, until FROM readings WHERE point_id = %s AND until - time > %s"
    rows = session.execute(query, [point_id, timedelta(microseconds=length)])
    return [(to_instant(start), to_instant(end)) for start, end in rows]


def time_before(session: Session, point_id: int, instant: Instant) -> Instant | None:
    """The last stored time before an instant, to within an hour later where it is packed."""
    query = """
    SELECT (SELECT max(time) FROM readings WHERE point_id = %(id)s AND time < %(at)s),
        (SELECT max(hour) FROM packed_readings WHERE point_id = %(id)s AND hour < %(at)s)
    """
    plain, packed = session.execute(query, {"id": point_id, "at": moment(instant)}).fetchall()[0]
    found = [plain and to_instant(plain), packed and min(to_instant(packed) + HOUR, instant) - 1]
    return max((time for time in found if time is not None), default=None)


def time_from(
    session: Session, point_id: int, instant: Instant, likely_end: Instant
) -> Instant | None:
    """The first stored time from an instant on, to within an hour earlier where it is packed."""
    query = """
    SELECT (SELECT min(time) FROM readings
            WHERE point_id = %(id)s AND time >= %(at)s AND time < %(end)s),
        (SELECT min(hour) FROM packed_readings
         WHERE point_id = %(id)s AND hour > %(at)s - interval '1 hour' AND hour < %(end)s)
    """
    # A prepared plan opens every chunk of a hypertable, which pays only if the end is open.
    for end, prepare in ((likely_end, False), (LAST_INSTANT, None)):
        bounds = {"id": point_id, "at": moment(instant), "end": moment(end)}
        found = session.execute(query, bounds, prepare=prepare).fetchall()[0]
        if any(found):
            return min(max(to_instant(time), instant) for time in found if time)
    return None


def delete_polled(session: Session, point_id: int, start: Instant, end: Instant) -> int:
    """Delete what devices gave in whole UTC hours, and return how many readings that was."""
    query = """
    WITH loose AS (
        DELETE FROM readings
        WHERE point_id = %(id)s AND layer = 0 AND time >= %(start)s AND time < %(end)s RETURNING 1
    ), packed AS (
        DELETE FROM packed_readings
        WHERE point_id = %(id)s AND layer = 0 AND hour >= %(start)s AND hour < %(end)s
        RETURNING coalesce(count, cardinality(offsets)) AS count
    )
    SELECT (SELECT count(*) FROM loose) + (SELECT coalesce(sum(count), 0) FROM packed)
    """
    bounds = {"id": point_id, "start": moment(start), "end": moment(end)}
    return int(session.execute(query, bounds).fetchall()[0][0])
