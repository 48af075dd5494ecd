"""Deleting old device readings. Nothing does this unless it is asked to."""

from collections.abc import Iterator
from datetime import datetime

from pydantic import BaseModel

from accounting.hours.grid import Stretch, united
from accounting.statement import Period
from carbonmeter.changes.storing import mark_changed
from carbonmeter.clock import LAST_INSTANT, now, year_of
from carbonmeter.errors import BadField, Conflict
from carbonmeter.evidence.basis import basis_of
from carbonmeter.journal.entries import Noted, ValueCorrected, YearClosed
from carbonmeter.site_data.snapshot import Authorship, SiteData
from carbonmeter.store.readings import delete_polled
from carbonmeter.views.documents import site_records_of
from carbonmeter.views.statements import tonnes_differ
from monitoring_plans.messages import msg
from monitoring_plans.readings import Readings
from monitoring_plans.times import HOUR, YEARS, Instant, to_datetime, to_instant

FEWEST_YEARS = 5


class Pruned(BaseModel):
    before: datetime
    deleted: dict[str, int]
    """Readings, by point."""
    spared_years: list[int]
    """The closed years before that date."""


def prune(site_data: SiteData, keep_years: int, authorship: Authorship) -> Pruned:
    """Keeps this year and `keep_years` before it, and all that those or a closed year rest on."""
    authorship.require_reason()
    journal, as_of = site_data.journal, now()
    if keep_years < FEWEST_YEARS:
        cause = msg("The standards ask for {count} years or more.", count=FEWEST_YEARS)
        raise BadField("keep-years", cause)
    first_kept = max(year_of(as_of, journal.zone) - keep_years, YEARS[0])
    cutoff = Period.year(first_kept).bounds(journal.zone)[0]
    changes = [entry.change for entry in journal.entries]
    closed = sorted({change.year for change in changes if isinstance(change, YearClosed)})
    bases = {
        year: basis_of(site_records_of(site_data), year, as_of) for year in {*closed, first_kept}
    }
    deleted = {}
    for name in journal.points:
        spared = [stretch for basis in bases.values() for stretch in basis.stretches[name]]
        corrected = (c.time for c in changes if isinstance(c, ValueCorrected) and c.point == name)
        spared += ((time, time + 1) for time in map(to_instant, corrected))
        if count := sum(_delete(site_data, name, *gap) for gap in _gaps(spared, cutoff)):
            deleted[name] = count
    if deleted:
        details = {"before": str(first_kept), "readings": str(sum(deleted.values()))}
        site_data.append(Noted(action="prune", details=details), authorship)
        for year, basis in bases.items():
            if tonnes_differ(
                basis.statement.to_dict(), site_data.own_statement(Period.year(year), as_of)
            ):
                raise Conflict(
                    msg("This would change the figures of {year}. Nothing was deleted.", year=year)
                )
    return Pruned(
        before=to_datetime(cutoff, journal.zone),
        deleted=deleted,
        spared_years=[year for year in closed if year < first_kept],
    )


def _gaps(spared: list[Stretch], cutoff: Instant) -> Iterator[Stretch]:
    """The whole UTC hours before the cutoff that nothing spares."""
    start = 0
    for first, last in united([*spared, (cutoff, LAST_INSTANT)]):
        if start < first // HOUR * HOUR:
            yield start, first // HOUR * HOUR
        start = -(-last // HOUR) * HOUR


def _delete(site_data: SiteData, name: str, start: Instant, end: Instant) -> int:
    stored_readings = site_data.readings
    first = stored_readings.time_from(name, start)
    count = delete_polled(site_data.session, stored_readings.ids[name], start, end)
    if count:
        mark_changed(site_data, name, Readings.of([first or start], [0.0], end=[end]))
    return count
