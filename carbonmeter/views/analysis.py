"""The analysis of any period of a stored site, for commands, routes, pages and documents."""

from collections.abc import Callable

from pydantic import Field

from accounting.analysis.areas import AnalysisFinding
from accounting.analysis.change import Against
from accounting.analysis.load import Load, load_of
from accounting.analysis.whole import Analysis, make_analysis
from accounting.groups import GroupSite
from accounting.results.result import Result
from accounting.statement import Period
from carbonmeter.clock import now, year_of
from carbonmeter.site_data import frozen
from carbonmeter.site_data.snapshot import SiteData
from carbonmeter.views.statements import ClosedAs, closed_as, closing_of_period
from monitoring_plans.analysis import Potentials
from monitoring_plans.messages import msg
from monitoring_plans.times import Instant


class SiteAnalysis(Analysis):
    closed: ClosedAs | None = Field(default=None, exclude_if=lambda closed: closed is None)
    """Present only if the period is a closed year, or lies within one."""


def stored_analysis(
    site_data: SiteData,
    period: Period,
    as_of: Instant,
    against: Against | None = None,
    gwp: Potentials | None = None,
    group: GroupSite | None = None,
    on_result: Callable[[Result], None] | None = None,
) -> Analysis:
    """`make_analysis` of a stored site."""
    journal, history = site_data.journal, site_data.history
    history.prefetch_recent(journal.dense_channels.values())
    return make_analysis(
        journal.bound_plans, history, period, as_of, against, gwp, on_result, group
    )


def site_analysis(
    site_data: SiteData,
    period: Period,
    as_of: Instant,
    against: Against | None = "year",
    gwp: Potentials | None = None,
) -> SiteAnalysis:
    """From today's records, since closing a year freezes no prices or sub-meters.

    If they no longer give a closed year's frozen tonnes, `closed` and a finding say so.
    """
    journal = site_data.journal
    analysis = stored_analysis(site_data, period, as_of, against, gwp, site_data.group_site(as_of))
    start, end = period.bounds(journal.zone)
    year, fields = year_of(start, journal.zone), dict(analysis)
    closing = frozen.closing_of(site_data, year)
    if closing is None or year_of(end - 1, journal.zone) != year:
        return SiteAnalysis(**fields)
    today = analysis.statement
    if not closing_of_period(site_data, period) or as_of < end:
        today = site_data.statement(Period.year(year), now())
    stated = frozen.frozen_json(site_data, closing, frozen.STATEMENT)
    closed = closed_as(site_data, closing, stated, today)
    if closed.differs:
        message = msg(
            "{year} was closed at {frozen:,.2f} tCO2e, and its records have changed since. This "
            "analysis is from today's, which give {current:,.2f}.",
            year=year,
            frozen=stated["total_tco2e"],
            current=today.total_tco2e,
        )
        fields["findings"] = [
            AnalysisFinding(code="closed-differs", message=message),
            *analysis.findings,
        ]
    return SiteAnalysis(**fields, closed=closed)


def site_load(site_data: SiteData, point: str, period: Period, as_of: Instant) -> Load:
    return load_of(site_data.journal.bound_plans, site_data.history, point, period, as_of)
