"""The audit log: its entries and their files, checking it, and withdrawing from it."""

from typing import Annotated

from fastapi import APIRouter, Query
from fastapi.responses import StreamingResponse
from pydantic import BaseModel, computed_field

from carbonmeter.accounts.groups import require_members_of_year
from carbonmeter.changes import withdrawing
from carbonmeter.changes.recording import Recorded
from carbonmeter.errors import Conflict, NotFound
from carbonmeter.evidence.contents import PACK_FILE
from carbonmeter.journal.entries import YearClosed
from carbonmeter.journal.listing import Listed, listed, matching
from carbonmeter.views.audit import Audit, audit
from carbonmeter.web.access import Editor, Viewer
from carbonmeter.web.context import App
from carbonmeter.web.downloads import stored_download
from carbonmeter.web.parameters import From, Preview, To
from carbonmeter.web.uploads import Signed
from monitoring_plans.messages import msg

router = APIRouter(prefix="/sites/{site}", tags=["journal"])


class JournalPage(BaseModel):
    entries: list[Listed]
    next: int | None
    """The `before` of the next page."""


class ShownAudit(Audit):
    @computed_field  # type: ignore[prop-decorator]
    @property
    def faults_zh(self) -> list[str]:
        return [fault.of("zh") for fault in self.faults]


@router.get("/journal")
def list_entries(
    app: App,
    caller: Viewer,
    site: str,
    kind: str | None = None,
    point: str | None = None,
    start: From = None,
    end: To = None,
    before: int | None = None,
    limit: Annotated[int, Query(ge=1, le=1000)] = 100,
) -> JournalPage:
    """Newest first. `point`, `from` and `to` choose by what an entry bears on."""
    with app.reading(site) as site_data:
        journal = site_data.journal
    found = matching(journal, kind, point, start, end)[::-1]
    found = [entry for entry in found if before is None or entry.number < before]
    following = found[limit - 1].number if len(found) > limit else None
    return JournalPage(entries=[listed(journal, e) for e in found[:limit]], next=following)


@router.get("/audit")
def check_journal(app: App, caller: Viewer, site: str) -> ShownAudit:
    """Checks the hash chain, and the files and readings that its entries vouch for."""
    with app.reading(site) as site_data:
        return ShownAudit(**dict(audit(site_data.session, site)))


@router.get("/journal/{number}")
def get_entry(app: App, caller: Viewer, site: str, number: int) -> Listed:
    with app.reading(site) as site_data:
        return listed(site_data.journal, site_data.journal.entry(number))


@router.get(
    "/journal/{number}/files/{sha256}",
    response_class=StreamingResponse,
    responses={200: {"content": {"application/octet-stream": {}}}},
)
def get_file(app: App, caller: Viewer, site: str, number: int, sha256: str) -> StreamingResponse:
    with app.reading(site) as site_data:
        entry = site_data.journal.entry(number)
        files = {file.sha256: file for file in entry.files}
        packs = {own.sha256 for own in entry.files if own.name == PACK_FILE}
        if isinstance(entry.change, YearClosed) and sha256 in packs:
            require_members_of_year(site_data, caller, entry.change.year)
    if sha256 not in files:
        raise NotFound(msg("Entry {number} has no such file.", number=number))
    return stored_download(app, files[sha256])


@router.post("/journal/{number}/withdrawal")
def withdraw(
    app: App, caller: Editor, site: str, number: int, body: Signed, preview: Preview = False
) -> Recorded:
    with body.authorship(caller) as authorship, app.writing(site, preview) as site_data:
        if site_data.journal.entry(number).change.kind == "plan":
            raise Conflict(
                msg("Entry {number} is a plan. An admin withdraws it under plans.", number=number)
            )
        return withdrawing.withdraw(site_data, number, authorship)
