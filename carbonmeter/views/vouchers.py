"""A stored site's vouchers for a month: those that its standard asks for, and those on file."""

from datetime import date, datetime

from pydantic import BaseModel, ConfigDict

from accounting.statement import Period
from carbonmeter.errors import BadField, NotFound
from carbonmeter.journal.entries import Entry, StoredFile
from carbonmeter.journal.journal import Journal
from carbonmeter.reports.form_parts.own_documents import Filing, FilingDossier
from carbonmeter.reports.standards import form_of
from carbonmeter.reports.vouchers import DueVoucher, voucher_in, vouchers_of
from carbonmeter.site_data.snapshot import SiteData
from carbonmeter.views.analysis import site_analysis
from carbonmeter.views.monthly import NO_FILING, month_start
from monitoring_plans.messages import Language, msg
from monitoring_plans.times import Instant, add_months, to_instant


class Voucher(BaseModel):
    entry: int
    month: str
    items: list[str]
    number: str
    dated: date | None
    file: StoredFile


class VoucherItem(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    id: str
    clause: str
    title: str
    wanted: str
    """Which papers serve."""
    kept: list[Voucher]
    """Empty while it is lacking."""


class MonthVouchers(BaseModel):
    month: str
    items: list[VoucherItem]


def filing_of(journal: Journal) -> Filing:
    if filing := form_of(journal.bound_plans[-1].standard).filing:
        return filing
    raise NotFound(NO_FILING)


def begun_month(journal: Journal, text: str, as_of: Instant) -> datetime:
    first = month_start(text)
    if as_of <= to_instant(first, journal.zone):
        raise BadField("month", msg("The period has not begun."))
    return first


def shown_voucher(entry: Entry) -> Voucher:
    told = voucher_in(entry).model_dump(exclude={"kind", "lasting"})
    return Voucher(entry=entry.number, file=entry.files[0], **told)


def due_in(
    site_data: SiteData, first: datetime, as_of: Instant, months: int = 1
) -> list[DueVoucher]:
    journal = site_data.journal
    filing, period = filing_of(journal), Period(first, add_months(first, months))
    analysis = site_analysis(site_data, period, as_of, None)
    return filing.due(FilingDossier(journal.bound_plans, analysis, vouchers_of(journal)))


def shown_vouchers(first: datetime, due: list[DueVoucher], language: Language) -> MonthVouchers:
    items = [
        VoucherItem(
            id=own.kind.id,
            clause=own.kind.clause,
            title=own.kind.title.of(language),
            wanted=own.kind.wanted.of(language),
            kept=list(map(shown_voucher, own.kept)),
        )
        for own in due
    ]
    return MonthVouchers(month=f"{first:%Y-%m}", items=items)
