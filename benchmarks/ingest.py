"""From the spool into the database, beside a bare binary COPY into the same table."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks import report
from benchmarks.stock import add_site, polled, scratch_database, seconds_for
from carbonmeter.clock import now
from carbonmeter.store.database import Database
from carbonmeter.store.sink import DatabaseSink
from collector.drain import READINGS_AT_ONCE, drain_once
from collector.spool import Records, Spool
from monitoring_plans.times import SECOND

POINTS, POLLS, RUNS = 2000, 500, 3
_ROW = ">i2,>i4,>i8,>i4,>f8,>i4,>i4,>i4,>i2"
_YEAR_2000 = 946_684_800 * SECOND


def copy_bytes(records: Records) -> bytes:
    rows = np.zeros(len(records), _ROW)
    fields = (4, 8, records["time"] - _YEAR_2000, 8, records["value"], 4, records["point"], 2, 0)
    for place, values in enumerate(fields):
        rows[f"f{place}"] = values
    return b"PGCOPY\n\xff\r\n\0" + bytes(8) + rows.tobytes() + b"\xff\xff"


def bare(database: Database, records: Records) -> float:
    """The bytes are made beforehand, and go in batches of the drain's size."""
    batches = [copy_bytes(part) for part in np.split(records, len(records) // READINGS_AT_ONCE)]

    def copy_all() -> None:
        with database.own_connection() as session:
            for content in batches:
                command = (
                    "COPY readings (time, value, point_id, quality) FROM STDIN (FORMAT binary)"
                )
                with session.cursor().copy(command) as copy:
                    copy.write(content)

    return seconds_for(copy_all)


def drained(database: Database, records: Records) -> float:
    with tempfile.TemporaryDirectory() as folder, Spool(Path(folder, "spool.sqlite")) as spool:
        numbers = spool.numbers("mill", [f"p{n}" for n in range(POINTS)])
        own = records.copy()
        own["point"] = np.array(list(numbers.values()))[records["point"]]
        for poll in np.split(own, POLLS):
            spool.append(poll)
        sink = DatabaseSink(database)

        def drain() -> None:
            while drain_once(spool, sink):
                pass

        return seconds_for(drain)


def emptied(database: Database, expected: int) -> None:
    with database.own_connection() as session:
        assert session.execute("SELECT count(*) FROM readings").fetchall() == [(expected,)]
        session.execute("TRUNCATE readings, marks")
        session.execute("CHECKPOINT")


def main() -> None:
    records = polled(POINTS, now() - 10 * SECOND * np.arange(POLLS, 0, -1))
    baseline, ours = [], []
    with scratch_database() as database:
        add_site(database, "mill", POINTS, "10 s")
        for _ in range(RUNS):
            baseline.append(bare(database, records))
            emptied(database, len(records))
            ours.append(drained(database, records))
            again = drained(database, records) if len(ours) == RUNS else 0
            emptied(database, len(records))
    report.figure("Bare binary COPY", len(records) / min(baseline), "readings/s")
    report.figure("Spool to database, hours marked", len(records) / min(ours), "readings/s")
    report.figure("The same readings once more", len(records) / again, "readings/s")
    report.at_least("Spool to database, of bare COPY", min(baseline) / min(ours), 0.5)


if __name__ == "__main__":
    main()
