"""Each invoice beside its meter, over the invoice's own dates."""

from collections.abc import Iterator
from datetime import datetime

from pydantic import Field

from accounting.hours.grid import Grid
from accounting.measurement import measure
from accounting.series import Frame
from accounting.site import Site, multipliers_set
from accounting.statement import Period, Record
from carbonmeter.books.books import Books
from carbonmeter.insights.naming import point_name, unit_name
from carbonmeter.vocabulary import Language
from monitoring_plans.times import Instant, to_datetime

MOST_BILLS = 400


class Bill(Record):
    start: datetime = Field(serialization_alias="from")
    end: datetime = Field(serialization_alias="to")
    billed: float
    metered: float
    covered: float
    """The share of the time for which the meter has data."""
    difference: float | None
    """Metered less billed, as a fraction of the billed."""
    agrees: bool


class CrossCheck(Record):
    meter: str
    meter_name: str
    invoice: str
    invoice_name: str
    unit: str
    tolerance: float
    bills: list[Bill]
    """The year's last 400."""


class CrossChecks(Record):
    checks: list[CrossCheck]


def cross_checks(books: Books, year: int, as_of: Instant, language: Language) -> CrossChecks:
    journal = books.journal
    start, end = Period.year(year).bounds(journal.zone)
    site = journal.site_at(min(end - 1, as_of))
    points, checks = site.plan.points, []
    for name, point in points.items():
        if point.checked_against:
            pair = (name, point.checked_against.point)
            meter, invoice = pair if points[pair[1]].kind == "amount" else pair[::-1]
            tolerance = point.checked_against.tolerance.to("1")
            bills = _bills(books, site, (meter, invoice), tolerance, (start, end), as_of)
            checks.append(
                CrossCheck(
                    meter=meter,
                    meter_name=point_name(journal, meter),
                    invoice=invoice,
                    invoice_name=point_name(journal, invoice),
                    unit=unit_name(points[invoice].unit, language),
                    tolerance=tolerance,
                    bills=list(bills),
                )
            )
    return CrossChecks(checks=checks)


def _bills(
    books: Books,
    site: Site,
    pair: tuple[str, str],
    tolerance: float,
    year: tuple[Instant, Instant],
    as_of: Instant,
) -> Iterator[Bill]:
    history, zone = books.history, site.plan.timezone
    meter, invoice = map(site.plain_channel, pair)
    bills = history.readings(invoice.point_id)
    bills = bills[invoice.usable(bills, history.records)]
    starts, ends = invoice.point.intervals(bills, zone)
    chosen = ((ends > year[0]) & (starts < year[1]) & (ends <= as_of)).nonzero()[0][-MOST_BILLS:]
    if not len(chosen):
        return
    grid = Grid.around(int(starts[chosen].min()), int(ends[chosen].max()), zone)
    frame = Frame(grid, as_of, (), multipliers_set(books.journal.sites, site))
    measured = measure(meter, history, frame)
    scale = meter.point.hourly_unit.conversion(invoice.point.unit)[0]
    for place in chosen:
        share = grid.share(starts[place], ends[place])
        metered = float(measured.level * measured.have @ share) * scale
        billed = float(bills.value[place]) * invoice.point.multiplier
        yield Bill(
            start=to_datetime(starts[place], zone),
            end=to_datetime(ends[place], zone),
            billed=billed,
            metered=metered,
            covered=float(measured.have @ share / share.sum()),
            difference=(metered - billed) / billed if billed else None,
            agrees=abs(metered - billed) <= tolerance * abs(billed) * (1 + 1e-9),
        )
