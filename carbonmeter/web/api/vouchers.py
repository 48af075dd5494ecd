"""The vouchers that go with a month's filing."""

from datetime import date

from fastapi import APIRouter
from pydantic import Field

from carbonmeter.changes.vouchers import attach_voucher
from carbonmeter.clock import now
from carbonmeter.views.vouchers import MonthVouchers, Voucher, begun_month, due_in, shown_vouchers
from carbonmeter.web.access import Editor, Viewer
from carbonmeter.web.api.months import MonthLabel
from carbonmeter.web.context import App
from carbonmeter.web.parameters import Preview
from carbonmeter.web.uploads import Signed
from monitoring_plans.messages import Language

router = APIRouter(prefix="/sites/{site}", tags=["analysis"])


class NewVoucher(Signed):
    """Its `attachment` is the paper itself, and is needed."""

    items: list[str] = Field(max_length=200)
    """The ids of what it vouches for, from the month's list."""
    number: str = ""
    """Of a laboratory's report."""
    dated: date | None = None
    """The day of the test."""


@router.get("/months/{month}/vouchers")
def list_vouchers(
    app: App, caller: Viewer, site: str, month: MonthLabel, language: Language = "en"
) -> MonthVouchers:
    """What the standard asks for in a month, each with the papers that are on file."""
    with app.reading(site) as site_data:
        first = begun_month(site_data.journal, month, now())
        return shown_vouchers(first, due_in(site_data, first, now()), language)


@router.post("/months/{month}/vouchers")
def add_voucher(
    app: App,
    caller: Editor,
    site: str,
    month: MonthLabel,
    body: NewVoucher,
    preview: Preview = False,
) -> Voucher:
    """Keeps a paper. It changes no figure, and the journal serves and withdraws it."""
    with body.authorship(caller) as authorship, app.writing(site, preview) as site_data:
        return attach_voucher(site_data, month, body.items, body.number, body.dated, authorship)
