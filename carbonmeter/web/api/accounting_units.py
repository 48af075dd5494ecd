"""A site's accounting units."""

from fastapi import APIRouter
from pydantic import BaseModel

from accounting.plans.accounting_units import accounting_units
from accounting.plans.versions import effective_periods
from accounting.statement import Period
from carbonmeter.clock import now
from carbonmeter.parks.moving import MovedUnit, UnitMove, move_unit
from carbonmeter.periods import or_this_year
from carbonmeter.web.access import Admin, Viewer
from carbonmeter.web.context import App
from carbonmeter.web.parameters import Preview, Year
from carbonmeter.web.uploads import Signed

router = APIRouter(prefix="/sites/{site}", tags=["parks and groups"])


class AccountingUnits(BaseModel):
    accounting_units: list[str]


@router.get("/accounting-units")
def list_accounting_units(
    app: App, caller: Viewer, site: str, year: Year = None
) -> AccountingUnits:
    """Of this year by default. Sources that name none are in the unit of the site's id."""
    with app.reading(site) as site_data:
        journal = site_data.journal
    period = or_this_year(Period.year(year) if year else None, now(), journal.zone)
    start, end = period.bounds(journal.zone)
    versions = effective_periods(journal.bound_plans)
    governing = [bound for bound, first, last in versions if first < end and start < last]
    return AccountingUnits(accounting_units=accounting_units(governing))


class UnitMoving(Signed, UnitMove):
    pass


@router.post("/accounting-units/moves")
def move_accounting_unit(
    app: App, caller: Admin, site: str, body: UnitMoving, preview: Preview = False
) -> MovedUnit:
    """Makes a new member of a unit, with its history. The total and closed years stay."""
    with body.authorship(caller) as authorship:
        moved = move_unit(app.database, site, body, caller, authorship, preview)
    app.live_cache.changed(site)
    app.callers.forget()
    return moved
