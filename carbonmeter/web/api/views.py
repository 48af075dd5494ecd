"""The computed views that the pages show."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel, RootModel

from accounting.standards import STANDARDS
from carbonmeter.clock import instant_or_now, now, year_of
from carbonmeter.live.measures import Measure
from carbonmeter.periods import or_this_year
from carbonmeter.views.capture import Calendar, calendar
from carbonmeter.views.charts import Chart, chart
from carbonmeter.views.emissions import Emissions, Grouping, Question, Step, emissions, keyed_by
from carbonmeter.views.findings import Findings, findings_page
from carbonmeter.views.invoices import CrossChecks, cross_checks
from carbonmeter.views.ledger import Ledger, ledger
from carbonmeter.views.meter_events import MeterAtTime, MeterEvents, meter_at, meter_events
from carbonmeter.views.meters import MeterList, meters
from carbonmeter.views.overview import Overview, overview
from carbonmeter.views.plan_document import PlanDocument, plan_document
from carbonmeter.views.sources import SourceView, source_view
from carbonmeter.vocabulary import standard_name
from carbonmeter.web.access import Viewer
from carbonmeter.web.context import App
from carbonmeter.web.parameters import AskedPeriod, From, Moment, To, Year
from monitoring_plans.alerts import ALERT_LABELS
from monitoring_plans.messages import Language
from monitoring_plans.times import DAY, to_instant

_JSON = "application/json"

router = APIRouter(tags=["views"])


class Names(BaseModel):
    standards: dict[str, str]
    alert_kinds: dict[str, str]


@router.get("/names")
def get_names(caller: Viewer, language: Language = "en") -> Names:
    return Names(
        standards={name: standard_name(name, language) for name in STANDARDS},
        alert_kinds={kind: label.of(language) for kind, label in ALERT_LABELS.items()},
    )


@router.get("/sites/{site}/overview", response_model=Overview)
def get_overview(app: App, caller: Viewer, site: str, language: Language = "en") -> Response:
    """Today, this month and this year against last year and the budget, and what needs care."""

    def make() -> Overview:
        this = app.live_cache.results(site)
        last = app.live_cache.results(site, this.year - 1)
        unclosed = app.live_cache.unclosed(site)
        return overview(app.live_cache.snapshot(site), this, last, language, unclosed)

    return Response(app.live_cache.shared(site, ("overview", language), make), media_type=_JSON)


@router.get("/sites/{site}/emissions", response_model=Emissions)
def get_emissions(
    app: App,
    caller: Viewer,
    site: str,
    period: AskedPeriod,
    step: Step = "month",
    by: Grouping = "source",
    source: str | None = None,
    measure: Annotated[
        Measure, Query(description="Standard coal or money. It replaces `tco2e` in every key.")
    ] = "tco2e",
    compare: Annotated[bool, Query(description="Add last year, within one year.")] = False,
    language: Language = "en",
) -> Response:
    """At most 1,000 steps, 13 series and 5 calendar years. This year by default."""
    with app.reading(site) as site_data:
        journal = site_data.journal
    chosen = or_this_year(period, now(), journal.zone)
    asked = Question(chosen, step, by, source, measure, compare, language)

    def make() -> BaseModel:
        found = emissions(journal, partial(app.live_cache.measured, site, measure), asked)
        return found if measure == "tco2e" else RootModel(keyed_by(measure, found.to_dict()))

    return Response(app.live_cache.shared(site, asked, make), media_type=_JSON)


@router.get("/sites/{site}/sources/{source}")
def get_source(
    app: App, caller: Viewer, site: str, source: str, period: AskedPeriod, language: Language = "en"
) -> SourceView:
    """A source's formula and clause, with the numbers of a period. This year by default."""
    with app.reading(site) as site_data:
        chosen = or_this_year(period, now(), site_data.journal.zone)
        return source_view(site_data, source, chosen, now(), language)


@router.get("/sites/{site}/meters")
def list_meters(app: App, caller: Viewer, site: str, language: Language = "en") -> MeterList:
    """Every point that takes readings, with its calibration."""
    with app.reading(site) as site_data:
        return meters(site_data.journal, now(), language)


@router.get("/sites/{site}/points/{point}/meter-events")
def list_meter_events(app: App, caller: Viewer, site: str, point: str) -> MeterEvents:
    """All of a point's calibrations and replacements, with their figures."""
    with app.reading(site) as site_data:
        return meter_events(site_data.journal, point)


@router.get("/sites/{site}/points/{point}/meter")
def get_meter(
    app: App, caller: Viewer, site: str, point: str, time: Moment | None = None
) -> MeterAtTime:
    """What bears on a replacement or a calibration at a time, which is now by default."""
    with app.reading(site) as site_data:
        instant = instant_or_now(time, site_data.journal.zone)
        return meter_at(site_data, point, instant)


@router.get("/sites/{site}/points/{point}/chart")
def get_chart(
    app: App,
    caller: Viewer,
    site: str,
    point: str,
    start: From = None,
    end: To = None,
    language: Language = "en",
) -> Chart:
    """At most 800 steps, or a ledger's own entries. The last 24 hours by default."""
    with app.reading(site) as site_data:
        last = instant_or_now(end, site_data.journal.zone)
        first = to_instant(start, site_data.journal.zone) if start else last - DAY
        return chart(site_data, point, first, last, now(), language)


@router.get("/sites/{site}/ledger")
def get_ledger(
    app: App, caller: Viewer, site: str, year: Year = None, language: Language = "en"
) -> Ledger:
    """The months by the ledger and lab points, with what is due."""
    results = app.live_cache.results(site, year)
    with app.reading(site) as site_data:
        return ledger(site_data, results, language)


@router.get("/sites/{site}/capture")
def get_capture(
    app: App, caller: Viewer, site: str, year: Year = None, point: str | None = None
) -> Calendar:
    """Data capture day by day, of one point or of all that sources use."""
    return calendar(app.live_cache.results(site, year), point)


@router.get("/sites/{site}/findings")
def list_findings(
    app: App,
    caller: Viewer,
    site: str,
    year: Year = None,
    offset: Annotated[int, Query(ge=0, le=10**9)] = 0,
    limit: Annotated[int, Query(ge=1, le=1000)] = 100,
    language: Language = "en",
) -> Findings:
    """From today's records: first those that leave time out, then by the tonnes at stake."""
    return findings_page(app.live_cache.results(site, year), offset, limit, language)


@router.get("/sites/{site}/cross-checks")
def list_cross_checks(
    app: App, caller: Viewer, site: str, year: Year = None, language: Language = "en"
) -> CrossChecks:
    """Meter against invoice, for each point with `checked_against`."""
    with app.reading(site) as site_data:
        return cross_checks(
            site_data, year or year_of(now(), site_data.journal.zone), now(), language
        )


@router.get("/sites/{site}/plan")
def get_plan_document(
    app: App, caller: Viewer, site: str, at: Moment | None = None, language: Language = "en"
) -> PlanDocument:
    """The version in force at a time, now by default."""
    with app.reading(site) as site_data:
        instant = instant_or_now(at, site_data.journal.zone)
        return plan_document(site_data.journal, instant, language)
