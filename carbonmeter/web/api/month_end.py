"""Month-end: each month's state, its review, and its submission, approval and return."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from io import BytesIO
from typing import Annotated

from fastapi import APIRouter, Query
from fastapi.responses import StreamingResponse
from pydantic import BaseModel, ConfigDict, Field

from accounting.statement import Period
from carbonmeter.changes import month_end
from carbonmeter.changes.month_end import MOST_ATTACHMENTS, Signer, StepTaken
from carbonmeter.changes.month_review import MonthReview, OpenMonth
from carbonmeter.clock import now
from carbonmeter.errors import BadField, NotFound
from carbonmeter.journal.month_records import first_day
from carbonmeter.journal.month_states import MonthState, steps_by_month
from carbonmeter.site_data.months import last_months_year, members_submissions, month_states
from carbonmeter.site_data.snapshot import SiteData
from carbonmeter.views.monthly import month_label
from carbonmeter.web.access import Caller, Editor, GroupEditor, GroupViewer
from carbonmeter.web.api.months import MonthLabel
from carbonmeter.web.context import App
from carbonmeter.web.downloads import stored_download
from carbonmeter.web.uploads import Attachment, Signed, on_disk
from monitoring_plans.messages import Language, msg
from monitoring_plans.times import YEARS, Instant, add_months

router = APIRouter(prefix="/sites/{site}/month-end", tags=["month-end"])


class WaitingMonth(BaseModel):
    site: str
    name: str
    month: str
    author: str
    at: datetime


class MonthEndYear(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    enabled: bool
    year: int
    months: list[MonthState]
    """Those that have ended, from the plan's first month on."""
    waiting: list[WaitingMonth]
    """Of a group: the months that its members have submitted, of any year."""


class NewStep(Signed):
    """Its `reason` is the comment."""

    shown: str | None = None
    """From the month's review. The step is refused if the month has changed since."""


class NewSubmission(NewStep):
    attachments: list[Attachment] = Field(default=[], max_length=MOST_ATTACHMENTS)


class NewApproval(NewStep):
    shown: str
    """From the month's review. The approval is refused if the month has changed since."""


@router.get("")
def list_months(
    app: App,
    caller: GroupViewer,
    site: str,
    year: Annotated[
        int | None, Query(ge=YEARS[0], le=YEARS[-1], description="That of last month by default.")
    ] = None,
) -> MonthEndYear:
    with app.reading(site) as site_data:
        as_of, zone = now(), site_data.journal.zone
        settings = site_data.journal.plan_at(as_of).month_end
        year = year or last_months_year(site_data, as_of)
        months = month_states(site_data, year, as_of)
        waiting = members_submissions(site_data, as_of) if caller.may_see(site) else []
        return MonthEndYear(
            enabled=settings.enabled,
            year=year,
            months=[m for m in months if caller.may_see_period(site, *_span(site_data, m.month))],
            waiting=[
                WaitingMonth(
                    site=member, name=name, month=month, author=e.author, at=e.at.astimezone(zone)
                )
                for member, name, month, e in waiting
            ],
        )


@router.get("/{month}")
def review_month(
    app: App, caller: GroupViewer, site: str, month: MonthLabel, language: Language = "en"
) -> MonthReview:
    """The checklist, the figures beside last month's and last year's, and the steps so far."""
    with app.reading(site) as site_data:
        label = _admitted(site_data, caller, month)
        review = OpenMonth(site_data, label).review(caller.may_see(site), language)
        hidden = {
            key: None
            for key, back in (("previous", 1), ("last_year", 12))
            if not caller.may_see_period(site, *_span(site_data, label, back))
        }
        return review.model_copy(update=hidden)


@router.get(
    "/{month}/files/{sha256}",
    response_class=StreamingResponse,
    responses={200: {"content": {"application/octet-stream": {}}}},
)
def get_month_attachment(
    app: App, caller: GroupViewer, site: str, month: MonthLabel, sha256: str
) -> StreamingResponse:
    """A file that was attached to one of the month's steps."""
    with app.reading(site) as site_data:
        label = _admitted(site_data, caller, month)
        steps = steps_by_month(site_data.journal.entries).get(label, [])
    for file in (file for entry in steps for file in entry.files if file.sha256 == sha256):
        return stored_download(app, file)
    raise NotFound(msg("{month} has no such attachment.", month=label))


@router.post("/{month}/submission")
def submit_month(
    app: App, caller: Editor, site: str, month: MonthLabel, body: NewSubmission
) -> StepTaken:
    """It needs a comment if the month is incomplete, holds estimates, or was approved before."""
    with (
        _signer(caller, site, body) as signer,
        on_disk([(BytesIO(own.content), own.name) for own in body.attachments]) as files,
        app.writing(site) as site_data,
    ):
        return month_end.submit_month(site_data, _admitted(site_data, caller, month), signer, files)


@router.post("/{month}/approval")
def approve_month(
    app: App, caller: GroupEditor, site: str, month: MonthLabel, body: NewApproval
) -> StepTaken:
    """Records the month's figures. Whoever submitted the month cannot approve it."""
    with _signer(caller, site, body) as signer, app.writing(site) as site_data:
        return month_end.approve_month(site_data, _admitted(site_data, caller, month), signer)


@router.post("/{month}/return")
def return_month(
    app: App, caller: GroupEditor, site: str, month: MonthLabel, body: NewStep
) -> StepTaken:
    """Sends a submitted or an approved month back. It needs a comment."""
    with _signer(caller, site, body) as signer, app.writing(site) as site_data:
        return month_end.return_month(site_data, _admitted(site_data, caller, month), signer)


@contextmanager
def _signer(caller: Caller, site: str, body: NewStep) -> Iterator[Signer]:
    if not (caller.name or body.author.strip()):
        # The server's own login would pass for a second person.
        raise BadField("author", msg("Say who makes the change."))
    with body.authorship(caller) as authorship:
        yield Signer(authorship, body.shown, caller.name is not None, not caller.may_see(site))


def _admitted(site_data: SiteData, caller: Caller, month: str) -> str:
    """The month's label, if it is one that the caller may see."""
    label = month_label(month)
    caller.require_period(site_data.journal.site, *_span(site_data, label))
    return label


def _span(site_data: SiteData, label: str, back: int = 0) -> tuple[Instant, Instant]:
    first = add_months(first_day(label), -back)
    return Period(first, add_months(first, 1)).bounds(site_data.journal.zone)
