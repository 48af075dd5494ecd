"""Points, sources and the analysis as CSV."""

import tempfile
from contextlib import ExitStack
from typing import Annotated

from fastapi import APIRouter, Query
from fastapi.responses import StreamingResponse

from carbonmeter.accounts.groups import require_whole_months
from carbonmeter.clock import now
from carbonmeter.periods import or_this_year
from carbonmeter.views.download_names import export_title
from carbonmeter.views.exports import Export, Resolution, exported, usual_resolution
from carbonmeter.web.access import Viewer
from carbonmeter.web.context import App
from carbonmeter.web.downloads import download
from carbonmeter.web.parameters import AccountingUnit, AskedPeriod, Titled
from monitoring_plans.messages import Language

router = APIRouter(prefix="/sites/{site}", tags=["exports"])


@router.get(
    "/export", response_class=StreamingResponse, responses={200: {"content": {"text/csv": {}}}}
)
def export(
    app: App,
    caller: Viewer,
    site: str,
    period: AskedPeriod,
    point: str | None = None,
    source: str | None = None,
    analysis: bool = False,
    accounting_unit: AccountingUnit = None,
    resolution: Annotated[
        Resolution | None, Query(description="By default `hour`, or `month` for the analysis.")
    ] = None,
    language: Annotated[Language, Query(description="Of the headers and statuses.")] = "en",
    titled: Titled = False,
) -> StreamingResponse:
    """A point, a source, an accounting unit or the analysis, from today's records.

    This year by default.
    """
    with app.reading(site) as site_data, ExitStack() as on_failure:
        as_of = now()
        chosen = or_this_year(period, as_of, site_data.journal.zone)
        if analysis:
            require_whole_months(site_data, caller, chosen)
        resolution = resolution or usual_resolution(analysis)
        asked = Export(point, source, resolution, chosen, language, analysis, accounting_unit)
        file = on_failure.enter_context(tempfile.TemporaryFile())
        file.writelines(exported(site_data, asked, as_of))
        name = f"{export_title(site_data.journal, asked)}.csv" if titled else asked.file_name(site)
        on_failure.pop_all()
    return download(file, name, "text/csv; charset=utf-8")
