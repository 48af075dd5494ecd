"""Energy, cost, areas, scopes and the causes of change."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.responses import JSONResponse

from accounting.analysis.change import Against
from accounting.analysis.load import Load
from carbonmeter.accounts.groups import require_whole_months
from carbonmeter.clock import instant_or_now, now
from carbonmeter.periods import or_this_year
from carbonmeter.views.analysis import SiteAnalysis, site_analysis, site_load
from carbonmeter.views.analysis_page import AnalysisPage, analysis_page
from carbonmeter.web.access import Viewer
from carbonmeter.web.context import App
from carbonmeter.web.parameters import AskedPeriod, Moment
from monitoring_plans.analysis import Potentials
from monitoring_plans.messages import Language

router = APIRouter(prefix="/sites", tags=["analysis"])

TextLanguage = Annotated[
    Language | None, Query(description="For texts with names. By default, English with ids.")
]


@router.get("/{site}/analysis", response_model=SiteAnalysis)
def get_analysis(
    app: App,
    caller: Viewer,
    site: str,
    period: AskedPeriod,
    as_of: Moment | None = None,
    against: Annotated[Against, Query(description="A year earlier, or just before.")] = "year",
    detail: Annotated[bool, Query(description="Each figure with its months and marks.")] = False,
    language: TextLanguage = None,
) -> JSONResponse:
    """Of a year, or of the time from `from` up to `to`. This year by default."""
    with app.reading(site) as site_data:
        zone = site_data.journal.zone
        instant = instant_or_now(as_of, zone)
        chosen = or_this_year(period, instant, zone)
        require_whole_months(site_data, caller, chosen, as_of)
        found = site_analysis(site_data, chosen, instant, against)
    return JSONResponse(found.to_dict(detail, language))


@router.get("/{site}/analysis/page", response_model=AnalysisPage, tags=["views"])
def get_analysis_page(
    app: App,
    caller: Viewer,
    site: str,
    period: AskedPeriod,
    against: Against = "year",
    language: Language = "en",
    gwp: Annotated[Potentials | None, Query(description="In place of the plan's.")] = None,
) -> Response:
    """For the pages. It is made once for all viewers, and new readings may take minutes to show."""
    with app.reading(site) as site_data:
        chosen = or_this_year(period, now(), site_data.journal.zone)
        require_whole_months(site_data, caller, chosen)

    def make() -> AnalysisPage:
        with app.reading(site) as site_data:
            return analysis_page(site_data, chosen, now(), against, language, gwp)

    found = app.live_cache.shared(site, (chosen, against, language, gwp), make, costly=True)
    return Response(found, media_type="application/json")


@router.get("/{site}/points/{point}/load", response_model=Load)
def get_load(
    app: App,
    caller: Viewer,
    site: str,
    point: str,
    period: AskedPeriod,
    language: TextLanguage = None,
) -> JSONResponse:
    """A meter's hourly load, its highest demand in each month, and its draw with nothing made."""
    with app.reading(site) as site_data:
        chosen = or_this_year(period, now(), site_data.journal.zone)
        found = site_load(site_data, point, chosen, now())
    return JSONResponse(found.model_dump(mode="json", context={"language": language}))
