"""Year-end: each year's state, closing and revising it, and its documents."""

import tempfile
import zipfile
from pathlib import Path
from typing import Annotated, Literal

from fastapi import APIRouter, Query
from fastapi import Path as InAddress
from fastapi.responses import StreamingResponse
from pydantic import BaseModel

from carbonmeter.accounts.groups import require_members_of_year
from carbonmeter.changes import closing
from carbonmeter.changes.closing import Consent, YearState, YearSummary
from carbonmeter.clock import now
from carbonmeter.evidence.contents import safe_name
from carbonmeter.site_data.frozen import closed_in, closing_of
from carbonmeter.views import documents
from carbonmeter.views.download_names import MEDIA_TYPES, document_title
from carbonmeter.web.access import Editor, Viewer
from carbonmeter.web.context import App
from carbonmeter.web.downloads import download
from carbonmeter.web.parameters import Preview, Titled
from carbonmeter.web.uploads import Signed
from monitoring_plans.messages import Language
from monitoring_plans.times import YEARS

router = APIRouter(prefix="/sites/{site}/years", tags=["years"])

Year = Annotated[int, InAddress(ge=YEARS[0], le=YEARS[-1])]
Revision = Annotated[int | None, Query(description="Of a closed year. The latest by default.")]


class Years(BaseModel):
    years: list[YearSummary]


class NewClosing(Signed):
    revise: bool = False
    """Adopt today's records as the next revision of a closed year. It needs a reason."""
    accept_incomplete: bool = False
    """Close the year although it is incomplete. It needs a reason."""


@router.get("")
def list_years(app: App, caller: Viewer, site: str) -> Years:
    """Newest first, from the year of the first reading up to this one."""
    with app.reading(site) as site_data:
        return Years(years=closing.years_of(site_data))


@router.get("/{year}")
def get_year(app: App, caller: Viewer, site: str, year: Year) -> YearState:
    """What is unresolved, the closings so far, and how today's records differ from the last."""
    with app.reading(site) as site_data:
        return closing.year_state(site_data, year)


@router.post("/{year}/closing")
def close_year(
    app: App, caller: Editor, site: str, year: Year, body: NewClosing, preview: Preview = False
) -> YearState:
    """Freezes the statement, the evidence pack and the documents."""
    consent = Consent(body.revise, body.accept_incomplete)
    with body.authorship(caller) as authorship, app.writing(site, preview) as site_data:
        state = closing.year_state(site_data, year)
        if preview:
            closing.check_closing(state, consent)
            return state
        return closing.close_year(site_data, state, authorship, consent)


@router.get("/{year}/tables")
def get_tables(
    app: App,
    caller: Viewer,
    site: str,
    year: Year,
    language: Language = "zh",
    revision: Revision = None,
) -> documents.FormTables:
    """The filled tables of the standard's report form."""
    with app.reading(site) as site_data:
        return documents.year_tables(site_data, year, now(), language, revision)


@router.get(
    "/{year}/documents/{document}",
    response_class=StreamingResponse,
    responses={200: {"content": {kind: {} for kind in MEDIA_TYPES.values()}}},
)
def get_document(
    app: App,
    caller: Viewer,
    site: str,
    year: Year,
    document: Literal["report", "workbook", "plan", "disclosure", "evidence", "all"],
    language: Language = "zh",
    revision: Revision = None,
    titled: Titled = False,
) -> StreamingResponse:
    """`all` is a zip of them all. Only there do an open year's drafts carry the pack's digest."""
    with app.reading(site) as site_data, tempfile.TemporaryDirectory(prefix="carbonmeter-") as name:
        if document in ("evidence", "all"):
            require_members_of_year(site_data, caller, year)
        folder, closed = Path(name), closing_of(site_data, year, revision)
        number = closed_in(closed).revision if closed else None

        def saved_as(kind: str, path: Path) -> str:
            title = document_title(site_data.journal, year, number, kind, language)
            return title + path.suffix if titled else path.name

        if document == "all":
            handover = documents.write_documents(site_data, year, now(), language, folder, revision)
            path = folder / f"{safe_name(site)}-{year}-{language}.zip"
            with zipfile.ZipFile(path, "w") as bundle:
                for kind, own in handover.files.items():
                    bundle.write(folder / own, saved_as(kind, folder / own))
        else:
            path = documents.write_document(
                site_data, year, now(), language, folder, revision, document
            )
        return download(path.open("rb"), saved_as(document, path), MEDIA_TYPES[path.suffix])
