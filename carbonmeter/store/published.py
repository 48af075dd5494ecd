"""The copies of statements that the SQL views show."""

import hashlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from accounting.analysis.figures import MonthlyFigure
from accounting.hours.grid import Grid, runs
from accounting.statement import Statement
from carbonmeter.clock import LAST_INSTANT
from carbonmeter.store.columns import TIME, Column, copy_columns, instants_in, moment, numbers_in
from carbonmeter.store.session import Session
from monitoring_plans.readings import Floats
from monitoring_plans.times import HOUR, Instant, to_instant

FigureRow = tuple[str, str, str, str, str, str, MonthlyFigure]
"""Level, subject, its name, figure, item, unit and the months."""

_BETWEEN = "FROM published_hours WHERE source_id = %s AND hour >= %s AND hour < %s"


class Published(NamedTuple):
    journal_digest: str
    as_of: Instant


def published_years(session: Session, site: str) -> dict[int, Published]:
    query = "SELECT year, journal_digest, as_of FROM published_years WHERE site = %s"
    rows = session.execute(query, [site])
    return {year: Published(digest, to_instant(as_of)) for year, digest, as_of in rows}


class YearWriter:
    """Takes one year's hours source by source, and writes those that have changed."""

    def __init__(self, session: Session, site: str, year: int) -> None:
        self._session, self._key = session, [site, year]
        query = "SELECT source, id, digests FROM published_sources WHERE site = %s AND year = %s"
        rows = session.execute(query, self._key).fetchall()
        self._ids: dict[str, int] = {source: id_ for source, id_, _ in rows}
        self._copied: dict[str, list[int]] = {source: digests for source, _, digests in rows}
        self._digests: dict[str, list[int]] = {}
        self._covered: dict[str, list[Grid]] = {}
        self.written = 0

    def add(self, source: str, grid: Grid, tco2e: Floats) -> None:
        """A source's grids come in order of time."""
        self._covered.setdefault(source, []).append(grid)
        changed = np.zeros(len(grid), dtype=bool)
        for month in grid.months:
            digest = _digest(grid.time_at(month.hours.start), tco2e[month.hours])
            self._digests.setdefault(source, []).append(digest)
            changed[month.hours] = digest not in self._copied.get(source, ())
        for run in runs(changed):
            part = Grid(grid.time_at(run.start), grid.time_at(run.stop), grid.zone)
            self._write(self._id_of(source), part, tco2e[run])

    def _write(self, source_id: int, grid: Grid, tco2e: Floats) -> None:
        bounds = [source_id, moment(grid.start), moment(grid.end)]
        query = f"SELECT array_send(array_agg(hour)), array_send(array_agg(tco2e)) {_BETWEEN}"
        hours, values = self._session.execute(query, bounds, binary=True).fetchall()[0]
        starts, old = instants_in(hours), numbers_in(values, np.float64)
        places, off_the_hour = np.divmod(starts - grid.start, HOUR)
        new = tco2e[places]
        same = ((old == new) | (np.isnan(old) & np.isnan(new))) & (off_the_hour == 0)
        if not same.all():
            self._session.execute(
                "DELETE FROM published_hours WHERE source_id = %s AND hour = ANY(%s)",
                [source_id, list(map(moment, starts[~same]))],
            )
        lacking = np.setdiff1d(np.arange(len(grid)), places[same])
        if len(lacking):
            columns: dict[str, Column] = {
                "hour": (TIME, grid.starts[lacking]),
                "tco2e": (">f8", tco2e[lacking]),
                "source_id": (">i4", np.broadcast_to(source_id, len(lacking))),
            }
            copy_columns(self._session, "published_hours", columns)
        self.written += len(lacking)

    def set_figures(self, rows: Iterable[FigureRow]) -> None:
        self._session.execute(
            "DELETE FROM published_figures WHERE site = %s AND year = %s", self._key
        )
        with self._session.cursor().copy("COPY published_figures FROM STDIN") as copy:
            for row in rows:
                months, marks = row[-1].months, row[-1].month_marks
                columns = (
                    [f"{month}-01" for month in months],
                    [own if own is None else float(own) for own in months.values()],
                    [" ".join(marks[month].names) if month in marks else "" for month in months],
                )
                copy.write_row([*self._key, *row[:-1], *columns])

    def finish(self, statement: Statement, zone: str, digest: str, signed: float | None) -> None:
        session = self._session
        described = [
            (
                s.method,
                s.category,
                s.accounting_unit,
                s.tco2e,
                s.complete,
                self._digests.get(name, []),
                self._id_of(name),
            )
            for name, s in statement.sources.items()
        ]
        session.cursor().executemany(
            "UPDATE published_sources SET method = %s, category = %s, accounting_unit = %s, "
            "tco2e = %s, complete = %s, digests = %s::bigint[] WHERE id = %s",
            described,
        )
        outside = [
            (source_id, moment(start), moment(end))
            for name, source_id in self._ids.items()
            for start, end in _outside(self._covered.get(name, []))
        ]
        session.cursor().executemany(f"DELETE {_BETWEEN}", outside)
        gone = [number for name, number in self._ids.items() if name not in statement.sources]
        session.execute("DELETE FROM published_sources WHERE id = ANY(%s::integer[])", [gone])
        session.execute("DELETE FROM published_years WHERE site = %s AND year = %s", self._key)
        totals = (statement.total_tco2e, statement.direct_tco2e)
        state = (statement.complete, statement.provisional)
        session.execute(
            "INSERT INTO published_years VALUES (%s, %s, %s, %s, %s, %s, %s, %s, %s, %s)",
            [*self._key, zone, digest, statement.as_of, *totals, *state, signed],
        )

    def _id_of(self, source: str) -> int:
        if source not in self._ids:
            query = "INSERT INTO published_sources (site, year, source) VALUES (%s, %s, %s)"
            added = self._session.execute(f"{query} RETURNING id", [*self._key, source])
            self._ids[source] = added.fetchall()[0][0]
        return self._ids[source]


def keep_years(session: Session, site: str, years: range) -> None:
    others = "WHERE site = %s AND year NOT BETWEEN %s AND %s"
    bounds = [site, years[0], years[-1]]
    session.execute(f"DELETE FROM published_years {others}", bounds)
    session.execute(f"DELETE FROM published_figures {others}", bounds)
    session.execute(
        f"WITH gone AS (DELETE FROM published_sources {others} RETURNING id) "
        "DELETE FROM published_hours WHERE source_id = ANY(ARRAY(SELECT id FROM gone))",
        bounds,
    )


def _digest(start: Instant, tco2e: Floats) -> int:
    return int.from_bytes(
        hashlib.sha256(b"%d " % start + tco2e.tobytes()).digest()[:8], signed=True
    )


def _outside(grids: Sequence[Grid]) -> list[tuple[Instant, Instant]]:
    edges = [0, *(edge for grid in grids for edge in (grid.start, grid.end)), LAST_INSTANT]
    return [(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True) if start < end]
