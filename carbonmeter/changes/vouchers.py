"""Keeping a voucher for a month. It is evidence, and changes no figure."""

from collections.abc import Sequence
from datetime import date

from carbonmeter.clock import now
from carbonmeter.errors import BadField
from carbonmeter.journal.entries import StoredFile, VoucherAttached
from carbonmeter.reports.vouchers import kept_for, kinds_in, vouchers_of
from carbonmeter.site_data.snapshot import Authorship, SiteData
from carbonmeter.views.vouchers import Voucher, begun_month, filing_of, shown_voucher
from monitoring_plans.errors import suggest
from monitoring_plans.half_width import half_width
from monitoring_plans.messages import msg, sentences
from monitoring_plans.times import to_datetime

LONGEST_NUMBER = 60


def attach_voucher(
    site_data: SiteData,
    month: str,
    items: Sequence[str],
    number: str,
    dated: date | None,
    authorship: Authorship,
) -> Voucher:
    """The authorship's attachment is the paper, which may serve several of the month's items."""
    journal, number = site_data.journal, " ".join(half_width(number).split())
    first = begun_month(journal, month, now())
    month = f"{first:%Y-%m}"
    kinds = kinds_in(filing_of(journal).vouchers, journal.bound_plans, month)
    if not items:
        raise BadField("items", msg("Say what the paper vouches for."))
    for item in items:
        if item not in kinds:
            unknown = msg("{name!r} is not one of the choices.", name=item[:100])
            raise BadField("items", sentences(unknown, suggest(item[:100], kinds)))
    if len(number) > LONGEST_NUMBER or not number.isprintable():
        cause = msg("Use at most {most} characters of valid text.", most=LONGEST_NUMBER)
        raise BadField("number", cause)
    if dated and dated > to_datetime(now(), journal.zone).date():
        raise BadField("dated", msg("This day is still to come."))
    if dated and dated < first.date() and not all(kinds[item].lasting for item in items):
        raise BadField("dated", msg("This day is before the month that the paper is for."))
    file = StoredFile.of(*authorship.attachment) if authorship.attachment else None
    if not (file and file.size):
        raise BadField("attachment", msg("Attach the paper, as a file that is not empty."))
    for item in items:
        for entry in kept_for(vouchers_of(journal), item, month):
            if entry.files[0].sha256 == file.sha256:
                cause = msg(
                    "Entry {entry} already holds this file for {item} in {month}. To change it, "
                    "withdraw that entry first.",
                    entry=entry.number,
                    item=kinds[item].title,
                    month=month,
                )
                raise BadField("attachment", cause)
    change = VoucherAttached(
        month=month,
        items=list(dict.fromkeys(items)),
        number=number,
        dated=dated,
        lasting=any(kinds[item].lasting for item in items),
    )
    return shown_voucher(site_data.append(change, authorship))
