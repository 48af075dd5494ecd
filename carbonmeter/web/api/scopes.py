"""The scope statement for a customer, and the certificates of green power."""

import tempfile
from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Query
from fastapi.responses import StreamingResponse

from carbonmeter.accounts.groups import require_whole_months
from carbonmeter.changes.certificates import attach_certificate
from carbonmeter.clock import now
from carbonmeter.periods import or_this_year
from carbonmeter.views import scopes
from carbonmeter.views.download_names import MEDIA_TYPES, scope_statement_title
from carbonmeter.web.access import Editor, Viewer
from carbonmeter.web.context import App
from carbonmeter.web.downloads import download
from carbonmeter.web.parameters import AskedPeriod, Number, Preview, Titled, Year
from carbonmeter.web.uploads import Signed
from monitoring_plans.analysis import Potentials
from monitoring_plans.messages import Language

router = APIRouter(prefix="/sites/{site}", tags=["analysis"])


class NewCertificate(Signed):
    """Its `attachment` is the certificate itself, and is needed."""

    year: int
    """In which the power was used."""
    number: str
    mwh: Number


@router.get(
    "/scope-statement",
    response_class=StreamingResponse,
    responses={200: {"content": {MEDIA_TYPES[".docx"]: {}}}},
)
def get_scope_statement(
    app: App,
    caller: Viewer,
    site: str,
    period: AskedPeriod,
    gwp: Annotated[Potentials | None, Query(description="The plan's choice by default.")] = None,
    language: Language = "zh",
    titled: Titled = False,
) -> StreamingResponse:
    """One page in Word, of a year or of the time from `from` up to `to`."""
    with app.reading(site) as site_data:
        journal = site_data.journal
        chosen = or_this_year(period, now(), journal.zone)
        require_whole_months(site_data, caller, chosen)
        statement = scopes.scope_statement(site_data, chosen, now(), gwp, language)
    with tempfile.TemporaryDirectory(prefix="carbonmeter-") as folder:
        path = scopes.write_scope_statement(statement, Path(folder))
        name = scope_statement_title(journal, statement) + path.suffix if titled else path.name
        return download(path.open("rb"), name, MEDIA_TYPES[path.suffix])


@router.get("/certificates")
def list_certificates(
    app: App, caller: Viewer, site: str, year: Year = None
) -> scopes.Certificates:
    """Those that stand. Each is an entry of the journal, which serves and withdraws it."""
    with app.reading(site) as site_data:
        return scopes.Certificates(certificates=scopes.certificates_of(site_data.journal, year))


@router.post("/certificates")
def add_certificate(
    app: App, caller: Editor, site: str, body: NewCertificate, preview: Preview = False
) -> scopes.Certificate:
    """Keeps a certificate as evidence of a year's green power. It changes no figure."""
    with body.authorship(caller) as authorship, app.writing(site, preview) as site_data:
        return attach_certificate(site_data, body.year, body.number, body.mwh, authorship)
