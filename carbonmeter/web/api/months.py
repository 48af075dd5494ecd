"""The monthly report, and its mail."""

import tempfile
from datetime import datetime
from pathlib import Path
from typing import Annotated, Literal

from fastapi import APIRouter
from fastapi import Path as InAddress
from fastapi.responses import StreamingResponse

from carbonmeter.alerts.delivery import SendFailure, send
from carbonmeter.alerts.monthly_mail import monthly_mail
from carbonmeter.clock import now
from carbonmeter.errors import Conflict
from carbonmeter.reports.monthly.context import MonthContext
from carbonmeter.store.monthly_mails import latest_mails
from carbonmeter.views.download_names import MEDIA_TYPES, month_title
from carbonmeter.views.monthly import (
    MonthDocument,
    month_dossier,
    month_start,
    write_month_document,
)
from carbonmeter.web.access import Admin, Viewer
from carbonmeter.web.api.alerts import Deliveries, Delivery, Described
from carbonmeter.web.context import App
from carbonmeter.web.downloads import download
from carbonmeter.web.parameters import Titled
from monitoring_plans.messages import Language, msg

router = APIRouter(prefix="/sites/{site}", tags=["analysis"])

MonthLabel = Annotated[str, InAddress(examples=["2025-03"])]
_MOST_MAILS = 24


class SentReport(Delivery):
    month: str
    provisional: bool
    state: Literal["waiting", "sent", "given-up"]
    """One that is waiting and has an `error` is being tried again."""
    ended: datetime | None


class Mailing(Described):
    day: int
    destinations: list[str]
    mails: list[SentReport]
    """Newest first. Those sent by hand are not among them."""


@router.get(
    "/months/{month}/documents/{document}",
    response_class=StreamingResponse,
    responses={200: {"content": {MEDIA_TYPES[suffix]: {} for suffix in (".docx", ".xlsx")}}},
)
def get_month_document(
    app: App,
    caller: Viewer,
    site: str,
    month: MonthLabel,
    document: MonthDocument,
    language: Language = "zh",
    titled: Titled = False,
) -> StreamingResponse:
    """The monthly report in Word or as a workbook, or the `filing` that some standards ask for."""
    with app.reading(site) as site_data:
        context = MonthContext(language, month_dossier(site_data, month_start(month), now()))
    with tempfile.TemporaryDirectory(prefix="carbonmeter-") as folder:
        path = write_month_document(context, document, Path(folder))
        name = (
            month_title(site_data.journal, context, document) + path.suffix if titled else path.name
        )
        return download(path.open("rb"), name, MEDIA_TYPES[path.suffix])


@router.get("/monthly-mail")
def get_mailing(app: App, caller: Viewer, site: str) -> Mailing:
    """When and where the report is sent, and what became of the latest ones."""
    with app.reading(site) as site_data:
        plan = site_data.journal.plan_at(now())
        rows = latest_mails(site_data.session, site, _MOST_MAILS)
    mails = [
        SentReport(
            **dict(
                Delivery.of(row.destination, SendFailure.read(row.error) if row.error else None)
            ),
            month=row.month,
            provisional=row.provisional,
            state="waiting" if row.ended is None else "given-up" if row.error else "sent",
            ended=row.ended and row.ended.astimezone(plan.timezone),
        )
        for row in rows
    ]
    settings = plan.monthly_report
    return Mailing(day=settings.day, destinations=settings.destinations, mails=mails)


@router.post("/months/{month}/mail")
def send_month(app: App, caller: Admin, site: str, month: MonthLabel) -> Deliveries:
    """Sends a month's report now, as to try the mail or after a correction. It is not retried."""
    with app.reading(site) as site_data:
        if not (destinations := site_data.journal.plan_at(now()).monthly_report.destinations):
            raise Conflict(msg("The plan sends the monthly report nowhere. Set up its mail first."))
        mail = monthly_mail(site_data, month_start(month), now())
    sent = ((one, send(one, mail.title, mail.body, mail.files)) for one in destinations)
    return Deliveries(deliveries=[Delivery.of(*outcome) for outcome in sent])
