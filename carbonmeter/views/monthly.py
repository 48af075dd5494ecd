"""A stored site's monthly report, from today's records."""

import re
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Literal

from accounting.analysis.change import Against, earlier_span
from accounting.analysis.whole import Analysis, make_analysis
from accounting.hours.grid import floor_hour
from accounting.statement import Period
from carbonmeter.errors import BadField, NotFound
from carbonmeter.evidence.contents import safe_name
from carbonmeter.reports.monthly import write_monthly_report, write_monthly_workbook
from carbonmeter.reports.monthly.context import MonthContext
from carbonmeter.reports.monthly.dossier import MonthDossier
from carbonmeter.reports.monthly.filing import write_filing
from carbonmeter.reports.standards import form_of
from carbonmeter.reports.vouchers import vouchers_of
from carbonmeter.site_data.months import month_states
from carbonmeter.site_data.snapshot import SiteData
from carbonmeter.views.analysis import site_analysis
from monitoring_plans.half_width import half_width
from monitoring_plans.messages import msg
from monitoring_plans.times import YEARS, Instant, add_months, to_datetime

MonthDocument = Literal["report", "workbook", "filing"]
MONTH_DOCUMENTS: dict[MonthDocument, tuple[str, Callable[[MonthContext, Path], None]]] = {
    "report": (".docx", write_monthly_report),
    "workbook": (".xlsx", write_monthly_workbook),
    "filing": (".xlsx", write_filing),
}
NO_FILING = msg("The site's standard asks for no monthly filing.")


def month_start(text: str) -> datetime:
    found = re.fullmatch(r"([0-9]{4})[-/.年](0?[1-9]|1[0-2])月?", half_width(text).strip())
    if not found or int(found[1]) not in YEARS:
        cause = msg("{text!r} is not a month. Write it as 2025-03.", text=text[:40])
        raise BadField("month", cause)
    return datetime(int(found[1]), int(found[2]), 1)


def month_label(text: str) -> str:
    """2025-03, however it was typed."""
    return f"{month_start(text):%Y-%m}"


def month_dossier(site_data: SiteData, first: datetime, as_of: Instant) -> MonthDossier:
    """A running month counts up to the last whole hour, so that earlier periods end alike."""
    journal, zone = site_data.journal, site_data.journal.zone
    month = Period(first, add_months(first, 1))
    year = Period(first.replace(month=1), month.end)
    start, end = month.bounds(zone)
    moment = as_of if as_of >= end else floor_hour(as_of, zone)
    if moment <= start:
        raise BadField("month", msg("The period has not begun."))

    def analysed(period: Period, against: Against | None, at: Instant = moment) -> Analysis:
        return make_analysis(
            journal.bound_plans,
            site_data.history,
            period,
            at,
            against,
            group=site_data.group_site(at),
        )

    def earlier(period: Period, against: Against) -> Analysis:
        span = earlier_span(*period.bounds(zone), min(end, moment), against, zone)
        return analysed(Period(*(to_datetime(own, zone) for own in span)), None, as_of)

    so_far = site_analysis(site_data, year, moment)
    on_previous = analysed(month, "previous").change
    assert on_previous
    states = month_states(site_data, first.year, as_of)
    return MonthDossier(
        plan=journal.plan_at(as_of),
        alone=so_far if month == year else analysed(month, "year"),
        so_far=so_far,
        last_year=earlier(year, "year"),
        previous=earlier(month, "previous"),
        on_previous=on_previous,
        sites=journal.bound_plans,
        vouchers=vouchers_of(journal),
        sign_off=next((own for own in states if own.month == f"{first:%Y-%m}"), None),
    )


def month_documents(dossier: MonthDossier) -> list[MonthDocument]:
    files = form_of(dossier.sites[-1].standard).filing
    return [own for own in MONTH_DOCUMENTS if own != "filing" or files]


def write_month_document(context: MonthContext, document: MonthDocument, folder: Path) -> Path:
    if document == "filing" and document not in month_documents(context.dossier):
        raise NotFound(NO_FILING)
    suffix, write = MONTH_DOCUMENTS[document]
    site = safe_name(context.dossier.plan.site)
    path = folder / f"{site}-{context.month}-monthly-{document}-{context.language}{suffix}"
    write(context, path)
    return path
