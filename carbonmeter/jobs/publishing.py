"""Tonnes and their analysis for readers of SQL, copied from the one calculation."""

from math import fsum

from accounting.statement import Period
from carbonmeter.clock import now, year_of
from carbonmeter.journal.entries import YearClosed
from carbonmeter.site_data.frozen import STATEMENT, closed_in, closing_of, frozen_json
from carbonmeter.site_data.snapshot import SiteData, load_journal
from carbonmeter.store import marks
from carbonmeter.store.database import Database
from carbonmeter.store.published import Published, YearWriter, keep_years, published_years
from carbonmeter.views.analysis import stored_analysis
from carbonmeter.views.analysis_rows import analysis_rows
from monitoring_plans.times import DAY, HOUR, MINUTE, YEARS, Instant

# Of this year, the last, and any before. The last still moves as its estimates fall due.
_OLDEST_COPY = (5 * MINUTE, HOUR, DAY)


def publish(database: Database, site: str) -> int:
    """Bring the years that are due up to date. Returns how many hours were written.

    Call it often, and before `roll_up_hours`, which clears the marks that tell of late readings.
    """
    lock, written = f"published/{site}", 0
    with database.exclusive(lock) as session:
        began, known = now(), published_years(session, site)
        due = _due_years(SiteData(session, load_journal(session, site)), known, began)
    for year in due:
        with database.exclusive(lock) as session:
            # Another server may have done it in the meantime.
            if published_years(session, site).get(year) == known.get(year):
                written += _publish_year(SiteData(session, load_journal(session, site)), year)
    return written


def _due_years(site_data: SiteData, known: dict[int, Published], instant: Instant) -> list[int]:
    """The newest first."""
    journal = site_data.journal
    this_year = year_of(instant, journal.zone)
    pending = marks.pending(site_data.session, journal.site).values()
    earliest = min((stretches[0][0] for stretches in pending), default=instant)
    late = range(year_of(earliest, journal.zone), this_year)

    def is_due(year: int) -> bool:
        copy, oldest = known.get(year), _OLDEST_COPY[min(this_year - year, 2)]
        if copy is None or copy.journal_digest != journal.digest or year in late:
            return True
        return not 0 <= instant - copy.as_of < oldest

    if not any(map(is_due, {this_year, *late, *(year for year in known if year < this_year)})):
        return []
    firsts = filter(None, map(site_data.history.first_reading, journal.points))
    first_year = year_of(min([instant, *firsts]), journal.zone)
    years = range(min(max(first_year, YEARS[0]), this_year), this_year + 1)
    keep_years(site_data.session, journal.site, years)
    return [year for year in reversed(years) if is_due(year)]


def _publish_year(site_data: SiteData, year: int) -> int:
    journal = site_data.journal
    writer = YearWriter(site_data.session, journal.site, year)
    analysis = stored_analysis(
        site_data,
        Period.year(year),
        now(),
        on_result=lambda result: writer.add(result.source.id, result.grid, result.tco2e),
    )
    writer.set_figures(
        (
            row.level,
            row.subject.id,
            row.subject.name.of("zh"),
            row.figure,
            row.item.id,
            row.unit,
            row.values,
        )
        for row in analysis_rows(analysis)
    )
    closings = (entry.change for entry in reversed(journal.closings(year)))
    signed = next((c.total_tco2e for c in closings if isinstance(c, YearClosed)), None)
    if (closing := closing_of(site_data, year)) and closed_in(closing).members:
        # Members are sites of their own here, so that a sum over all sites counts none twice.
        stated = frozen_json(site_data, closing, STATEMENT)["sources"].values()
        signed = fsum(source["tco2e"] or 0.0 for source in stated)
    writer.finish(analysis.statement, journal.zone.key, journal.digest, signed)
    return writer.written
