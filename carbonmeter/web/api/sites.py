"""Sites, their statements and their readings."""

from typing import Annotated

from fastapi import APIRouter, Query
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field, computed_field

from accounting.groups.holdings import memberships
from carbonmeter.accounts.groups import require_whole_months
from carbonmeter.changes.archiving import ArchiveState, set_archived
from carbonmeter.clock import instant_or_now, now
from carbonmeter.journal.journal import Journal
from carbonmeter.periods import instants_between, or_this_year
from carbonmeter.site_data.every_site import load_sites
from carbonmeter.store.journal import archived_names, site_names
from carbonmeter.views.readings import ReadingsPage, readings_page
from carbonmeter.views.statements import OfficialStatement, official_statement
from carbonmeter.views.unit_statements import unit_statement
from carbonmeter.web.access import Admin, Viewer
from carbonmeter.web.context import App
from carbonmeter.web.parameters import AccountingUnit, AskedPeriod, From, Moment, To
from carbonmeter.web.uploads import Signed
from monitoring_plans.messages import Message
from monitoring_plans.trial_ids import is_trial, real_site

MOST_READINGS = 50_000

router = APIRouter(prefix="/sites", tags=["sites"])


class SiteSummary(BaseModel):
    site: str
    name: str
    standard: str
    timezone: str
    version: str
    trial_of: str | None = Field(
        default=None, description="For a trial on simulated meters, the site that it is a copy of."
    )
    members: list[str] = Field(default=[], description="The sites that it holds at present.")
    archived: bool = False
    error: Message | None = Field(
        default=None, description="Why the site cannot be loaded, if it cannot."
    )

    @computed_field  # type: ignore[prop-decorator]
    @property
    def error_zh(self) -> str | None:
        return self.error.of("zh") if self.error else None


class Sites(BaseModel):
    sites: list[SiteSummary]


@router.get("")
def list_sites(
    app: App,
    caller: Viewer,
    archived: Annotated[bool, Query(description="Also the archived ones.")] = False,
) -> Sites:
    with app.database.reading() as session:
        aside = archived_names(session)
        names = (site for site in site_names(session) if archived or site not in aside)
        loaded = load_sites(session, filter(caller.may_see, names))
    for trial in app.trials.all():
        if trial.is_running and caller.may_see(trial.plan.site):
            loaded[trial.plan.site] = trial.parts.journal
    summaries = (_summary(site, journal) for site, journal in loaded.items())
    return Sites(
        sites=[own.model_copy(update={"archived": own.site in aside}) for own in summaries]
    )


class Archiving(Signed):
    archived: bool = True
    """False brings the site back."""


@router.post("/{site}/archiving")
def archive_site(app: App, caller: Admin, site: str, body: Archiving) -> ArchiveState:
    """An archived site is not polled, alerted on or listed. Nothing is deleted."""
    with body.authorship(caller) as authorship, app.writing(site) as site_data:
        return set_archived(site_data, body.archived, authorship)


def _summary(site: str, loaded: Journal | Message) -> SiteSummary:
    if isinstance(loaded, Message):
        return SiteSummary(site=site, name=site, standard="", timezone="", version="", error=loaded)
    plan = loaded.plan_at(now())
    return SiteSummary(
        site=plan.site,
        name=plan.entity_name,
        standard=plan.standard,
        timezone=plan.timezone.key,
        version=plan.version,
        members=[own.site for own in memberships(loaded.plans) if own.start <= now() < own.end],
        trial_of=real_site(site) if is_trial(site) else None,
    )


@router.get("/{site}/statement", response_model=OfficialStatement)
def get_statement(
    app: App,
    caller: Viewer,
    site: str,
    period: AskedPeriod,
    as_of: Moment | None = None,
    current: Annotated[bool, Query(description="From today's records, even if closed.")] = False,
    accounting_unit: AccountingUnit = None,
) -> JSONResponse:
    """Of a year, or of the time from `from` up to `to`. This year by default."""
    with app.reading(site) as site_data:
        zone = site_data.journal.zone
        instant = instant_or_now(as_of, zone)
        chosen = or_this_year(period, instant, zone)
        if accounting_unit is not None:
            stated, _ = unit_statement(site_data, accounting_unit, chosen, instant, current)
            return JSONResponse(stated)
        require_whole_months(site_data, caller, chosen, as_of)
        return JSONResponse(official_statement(site_data, chosen, instant, current))


@router.get("/{site}/points/{point}/readings")
def list_readings(
    app: App,
    caller: Viewer,
    site: str,
    point: str,
    start: From = None,
    end: To = None,
    limit: Annotated[int, Query(ge=1, le=MOST_READINGS)] = 1000,
    raw: Annotated[bool, Query(description="Also those replaced or withdrawn.")] = False,
) -> ReadingsPage:
    """Oldest first."""
    with app.reading(site) as site_data:
        first, last = instants_between(start, end, site_data.journal.zone)
        return readings_page(site_data, point, first, last, limit, raw)
