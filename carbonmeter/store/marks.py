"""The stretches of time whose stored hours are out of date."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from carbonmeter.store.columns import numbers_in
from carbonmeter.store.session import Session
from monitoring_plans.readings import Instants
from monitoring_plans.times import HOUR, Instant

STRETCH = np.dtype([("point", "<i4"), ("first", "<i8"), ("last", "<i8")])
Stretches = NDArray[np.void]
Marked = dict[int, list[tuple[Instant, Instant]]]
"""By point id, in order of time."""

ROUNDS_KEPT = 3
"""For so many roll-ups, a mark can still be seen by those who follow a site."""
_JOINED_WITHIN = 2 * HOUR
_ROWS_AT_ONCE = 500
# Wider than any stored instant, so that one number orders stretches by point and then by time.
_POINT_STRIDE = 2**23


def stretches_of(points: NDArray[np.int32] | int, first: Instants, last: Instants) -> Stretches:
    """As few stretches as cover these, with no long empty time inside one."""
    owners = np.broadcast_to(points, first.shape)
    if not len(first):
        return np.empty(0, STRETCH)
    order = np.lexsort((first, owners))
    owners, first, last = owners[order], first[order], last[order]
    lane = owners.astype(np.int64) * _POINT_STRIDE
    reach = np.maximum.accumulate(lane + (last + _JOINED_WITHIN) // HOUR)
    starts = np.flatnonzero(np.append(True, (lane + first // HOUR)[1:] > reach[:-1]))
    joined = np.empty(len(starts), STRETCH)
    joined["point"], joined["first"] = owners[starts], first[starts]
    joined["last"] = np.maximum.reduceat(last, starts)
    return joined


def mark(session: Session, site: str, stretches: Iterable[Stretches]) -> None:
    if content := b"".join(part.tobytes() for part in stretches):
        session.execute("INSERT INTO marks (site, stretches) VALUES (%s, %b)", [site, content])


def pending(session: Session, site: str) -> Marked:
    query = "SELECT id, stretches FROM marks WHERE site = %s AND id > %s ORDER BY id LIMIT %s"
    found, last_id = np.empty(0, STRETCH), 0
    while rows := session.execute(query, [site, last_id, _ROWS_AT_ONCE], binary=True).fetchall():
        last_id, found = rows[-1][0], _joined(found, (row[1] for row in rows))
    return _by_point(found)


def clear(session: Session, site: str) -> None:
    """Only the marks that the session's snapshot can see. Only under the lock on the hours."""
    query = """
    WITH cleared AS (DELETE FROM marks WHERE site = %(site)s RETURNING id, stretches)
    INSERT INTO past_marks (site, id, round, stretches)
    SELECT %(site)s, id, (SELECT coalesce(max(round), 0) + 1 FROM past_marks WHERE site = %(site)s),
        stretches
    FROM cleared
    """
    session.execute(query, {"site": site})
    query = """
    DELETE FROM past_marks WHERE site = %(site)s
        AND round <= (SELECT max(round) FROM past_marks WHERE site = %(site)s) - %(kept)s
    """
    session.execute(query, {"site": site, "kept": ROUNDS_KEPT})


@dataclass(frozen=True)
class Seen:
    """The marks of a site that one snapshot could see. Ids do not come in the order of commits."""

    site: str
    origin: str
    """Differs after a restore, a restart or a failover, any of which may have lost readings."""
    round: int
    ids: frozenset[int]

    @classmethod
    def of(cls, session: Session, site: str) -> "Seen":
        query = """
        SELECT pg_postmaster_start_time() || ' ' || 'past_marks'::regclass::oid,
            coalesce(max(round), 0), array_send(array_agg(id))
        FROM (
            SELECT id, round FROM past_marks WHERE site = %(site)s
            UNION ALL SELECT id, 0 FROM marks WHERE site = %(site)s
        ) AS visible
        """
        origin, round_, ids = session.execute(query, {"site": site}, binary=True).fetchall()[0]
        return cls(site, origin, round_, frozenset(numbers_in(ids, np.int64).tolist()))

    def since(self, session: Session, earlier: "Seen") -> Marked | None:
        """What was marked after an earlier snapshot; None if that can no longer be told."""
        if not self._can_follow(earlier):
            return None
        query = """
        SELECT stretches FROM past_marks WHERE site = %(site)s AND id = ANY(%(ids)s::bigint[])
        UNION ALL SELECT stretches FROM marks WHERE id = ANY(%(ids)s::bigint[])
        """
        found, new = np.empty(0, STRETCH), sorted(self.ids - earlier.ids)
        for first in range(0, len(new), _ROWS_AT_ONCE):
            chosen = {"site": self.site, "ids": new[first : first + _ROWS_AT_ONCE]}
            found = _joined(found, (row[0] for row in session.execute(query, chosen, binary=True)))
        return _by_point(found)

    def _can_follow(self, earlier: "Seen") -> bool:
        return self.origin == earlier.origin and 0 <= self.round - earlier.round <= ROUNDS_KEPT


def _joined(known: Stretches, contents: Iterable[bytes]) -> Stretches:
    found = np.concatenate([known, np.frombuffer(b"".join(contents), STRETCH)])
    return stretches_of(found["point"], found["first"], found["last"])


def _by_point(stretches: Stretches) -> Marked:
    by_point: Marked = {}
    for point_id, first, last in stretches.tolist():
        by_point.setdefault(point_id, []).append((first, last))
    return by_point
