"""The statement that a site stands by: a closed year's frozen one, or else today's."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from accounting.statement import JsonModel, Period, Statement
from carbonmeter.clock import now, year_of
from carbonmeter.evidence.comparison import mismatches
from carbonmeter.journal.entries import Entry
from carbonmeter.site_data import frozen
from carbonmeter.site_data.snapshot import SiteData
from monitoring_plans.messages import Message, Verbatim
from monitoring_plans.times import Instant


class ClosedAs(JsonModel):
    revision: int
    at: datetime
    author: str
    reason: str
    differs: bool
    """Whether today's records give other tonnes, for any source or month."""
    current_total_tco2e: float


class OfficialStatement(Statement):
    accounting_unit: str | None = None
    """Only where the statement is limited to one."""
    closed: ClosedAs | None = None
    """Only for a closed year, whose figures are then the frozen ones."""


def official_statement(
    site_data: SiteData, period: Period, as_of: Instant, current: bool = False
) -> dict[str, Any]:
    """As JSON. With `current`, from today's records even for a closed year."""
    return official_with_wordings(site_data, period, as_of, current)[0]


def official_with_wordings(
    site_data: SiteData,
    period: Period,
    as_of: Instant,
    current: bool = False,
    calculated: Statement | None = None,
) -> tuple[dict[str, Any], list[Message]]:
    """The official statement, and each of its findings as a message.

    `calculated` is the period's statement from today's records, if the caller has it already.
    """
    closing = None if current else closing_of_period(site_data, period)
    if closing is None:
        statement = calculated or site_data.statement(period, as_of)
        return statement.to_dict(), [found.wording for found in statement.findings]
    stated: dict[str, Any] = frozen.frozen_json(site_data, closing, frozen.STATEMENT)
    today = site_data.statement(period, now())
    closed = closed_as(site_data, closing, stated, today)
    # A frozen finding is English text. One that still arises today can be told in Chinese too.
    known = {found.message: found.wording for found in today.findings}
    texts = (found["message"] for found in stated["findings"])
    return stated | {"closed": closed.to_dict()}, [known.get(t) or Verbatim(t) for t in texts]


def closed_as(
    site_data: SiteData, closing: Entry, stated: Mapping[str, Any], today: Statement
) -> ClosedAs:
    return ClosedAs(
        revision=frozen.closed_in(closing).revision,
        at=closing.at.astimezone(site_data.journal.zone),
        author=closing.author,
        reason=closing.reason,
        differs=tonnes_differ(stated, today),
        current_total_tco2e=today.total_tco2e,
    )


def tonnes_differ(stated: Mapping[str, Any], today: Statement) -> bool:
    return any(mismatch.of_tonnes for mismatch in mismatches(stated, today.to_dict()))


def closing_of_period(site_data: SiteData, period: Period) -> Entry | None:
    zone = site_data.journal.zone
    year = year_of(period.bounds(zone)[0], zone)
    closing = frozen.closing_of(site_data, year)
    return closing if closing and period.bounds(zone) == Period.year(year).bounds(zone) else None
