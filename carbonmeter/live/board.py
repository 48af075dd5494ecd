"""Every site's live figures, kept for as long as someone looks."""

from functools import partial

from carbonmeter.books.books import reading
from carbonmeter.live.figures import Snapshot
from carbonmeter.live.refreshed import Refreshed
from carbonmeter.live.year import YearSoFar
from carbonmeter.store.database import Database


class Board:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._years: dict[str, Refreshed[YearSoFar]] = {}
        self._snapshots: dict[str, Refreshed[Snapshot]] = {}

    def ready(self, site: str) -> Snapshot | None:
        """A recent snapshot, if there is one. Never blocks."""
        return self._snapshots[site].ready() if site in self._snapshots else None

    def snapshot(self, site: str) -> Snapshot:
        if site not in self._snapshots:
            # Opening the books refuses an unknown site, which must not take up memory.
            with reading(self._database, site):
                self._years.setdefault(site, Refreshed(partial(self._year, site), 2, 0.15))
                self._snapshots.setdefault(site, Refreshed(partial(self._now, site), 0.5, 0.3))
        return self._snapshots[site].get()

    def changed(self, site: str) -> None:
        """After a change, its author must not be shown the figures from before it."""
        if site in self._snapshots:
            self._snapshots[site].expire()

    def _year(self, site: str) -> YearSoFar:
        with reading(self._database, site) as books:
            return YearSoFar.of(books)

    def _now(self, site: str) -> Snapshot:
        with reading(self._database, site) as books:
            number = books.journal.number
        year = self._years[site].get(lambda year: year.journal.number >= number)
        with reading(self._database, site) as books:
            return Snapshot.of(books, year)
