"""Where a collector's spool drains to."""

import numpy as np
import psycopg
from numpy.typing import NDArray

from carbonmeter.clock import LAST_INSTANT
from carbonmeter.store import marks
from carbonmeter.store.columns import TIME, Column, copy_columns
from carbonmeter.store.database import Database
from carbonmeter.store.readings import register_points
from carbonmeter.store.session import Session
from collector.drain import Unstorable
from collector.spool import SpoolBatch
from monitoring_plans.messages import Verbatim, msg


class DatabaseSink:
    """Stores a batch and marks its hours in one transaction. A stored reading is never changed."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._names: dict[int, tuple[str, str]] = {}
        self._ids = np.zeros(0, np.int32)
        """By the spool's number for a point. No id is 0."""
        self._sites: dict[str, NDArray[np.int32]] = {}

    def __call__(self, batch: SpoolBatch) -> None:
        records = batch.records
        if ((records["time"] < 0) | (records["time"] >= LAST_INSTANT)).any():
            raise Unstorable(msg("its time is out of range"))
        try:
            self._store(batch)
        except psycopg.DataError as error:
            raise Unstorable(Verbatim(str(error))) from None
        except BaseException:
            # The server that answers next may be one that never saw these ids.
            self._names = {}
            raise

    def _store(self, batch: SpoolBatch) -> None:
        records = batch.records
        if batch.names is not self._names and batch.names != self._names:
            self._learn_ids(batch.names)
        numbers = records["point"]
        if ((numbers < 0) | (numbers >= len(self._ids))).any() or not self._ids[numbers].all():
            raise Unstorable(msg("its point has no name"))
        # In the order of the index, each of its pages is visited once.
        records = records[np.lexsort((records["time"], self._ids[numbers]))]
        ids, times = self._ids[records["point"]], records["time"]
        columns: dict[str, Column] = {
            "time": (TIME, times),
            "value": (">f8", records["value"]),
            "point_id": (">i4", ids),
            "quality": (">i2", records["quality"]),
        }
        stretches = marks.stretches_of(ids, times, times)
        with self._database.writing() as session:
            _add_missing(session, columns)
            for site, own in self._sites.items():
                is_own = np.isin(stretches["point"], own, kind="table")
                marks.mark(session, site, [stretches[is_own]])

    def _learn_ids(self, names: dict[int, tuple[str, str]]) -> None:
        self._ids, self._sites = np.zeros(max(names, default=0) + 1, np.int32), {}
        with self._database.writing() as session:
            for site in {site for site, _ in names.values()}:
                own = {number: name for number, (owner, name) in names.items() if owner == site}
                ids = register_points(session, site, own.values())
                self._ids[list(own)] = [ids[name] for name in own.values()]
                self._sites[site] = self._ids[list(own)]
        self._names = names


def _add_missing(session: Session, columns: dict[str, Column]) -> None:
    """A repeat is rare, and a plain COPY is over twice as fast as one that allows for it."""
    try:
        with session.transaction():
            copy_columns(session, "readings", columns)
    except psycopg.errors.UniqueViolation:
        session.execute(
            "CREATE TEMPORARY TABLE IF NOT EXISTS arriving (time timestamptz, "
            "value double precision, point_id integer, quality smallint) ON COMMIT DELETE ROWS"
        )
        copy_columns(session, "arriving", columns)
        session.execute(
            "INSERT INTO readings (time, value, point_id, quality) "
            "SELECT * FROM arriving ON CONFLICT DO NOTHING"
        )
