"""Year-end: a year's state, closing it, and revising it."""

import tempfile
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from pydantic import BaseModel, ConfigDict, Field

from accounting.statement import Period
from carbonmeter import __version__
from carbonmeter.changes.checklist import (
    INCOMPLETE,
    ChecklistItem,
    checklist,
    lacking_vouchers,
    members_unapproved_months,
    unapproved_months,
)
from carbonmeter.changes.revisions import YearDifference, difference_since
from carbonmeter.clock import now, year_of
from carbonmeter.errors import Conflict
from carbonmeter.evidence.contents import PACK_FILE
from carbonmeter.evidence.handover import Document, documents_of, dossier_of, writers_of
from carbonmeter.evidence.packing import json_text, write_pack
from carbonmeter.journal.entries import Entry, MemberCounted, YearClosed
from carbonmeter.progress import OnProgress, no_progress
from carbonmeter.reports.dossier import Closed, Revised, SourceRevised
from carbonmeter.reports.standards import form_of
from carbonmeter.site_data import frozen
from carbonmeter.site_data.months import members_month_states, month_states
from carbonmeter.site_data.snapshot import Authorship, SiteData
from carbonmeter.views.documents import form_tables, frozen_name, site_records_of
from monitoring_plans.messages import LANGUAGES, CommandOrPage, Language, msg, sentences
from monitoring_plans.times import YEARS, Instant, to_instant

_REVISE = CommandOrPage(
    command=msg("To adopt today's records, confirm with --revise and --reason."),
    page=msg("To adopt today's records, revise it and give a reason."),
)
_ACCEPT = CommandOrPage(
    command=msg(
        "Supply what is missing and settle what is in doubt, or close it as it is with "
        "--accept-incomplete and --reason."
    ),
    page=msg(
        "Supply what is missing and settle what is in doubt, or choose to close it anyway and "
        "give a reason."
    ),
)


class Closing(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    revision: int
    entry: int
    at: datetime
    author: str
    reason: str
    program: str
    total_tco2e: float
    complete: bool
    pack_digest: str
    members: dict[str, MemberCounted] = Field(default={}, exclude_if=lambda members: not members)
    """For a group: how each site that it held stood."""
    signer: str | None
    """The fingerprint of the key that signed its pack; null if none did."""
    adopted: YearDifference | None
    """What it changed in the revision before it; null for the first."""


class YearSummary(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    year: int
    ended: bool
    closed: bool
    revision: int | None
    total_tco2e: float | None
    """The frozen total; null while the year is open."""


class YearState(YearSummary):
    as_of: datetime
    current_total_tco2e: float
    complete: bool
    """By today's records, as is the checklist."""
    checklist: list[ChecklistItem]
    closings: list[Closing]
    """Oldest first."""
    difference: YearDifference | None
    """Of today's records from the last closing; null while the year is open."""
    documents: list[Document]
    """Those that the site's standard has."""
    plan_name: dict[Language, str]
    """What the standard calls its monitoring plan."""
    files_monthly: bool
    """Whether the standard asks for a filing each month, with its vouchers."""


@dataclass(frozen=True)
class Consent:
    revise: bool = False
    accept_incomplete: bool = False


def years_of(site_data: SiteData) -> list[YearSummary]:
    """Newest first, from the year of the first reading up to this one."""
    journal, today = site_data.journal, now()
    firsts = filter(None, map(site_data.history.first_reading, journal.points))
    known = [year_of(time, journal.zone) for time in (today, *firsts)]
    known += (e.change.year for e in journal.entries if isinstance(e.change, YearClosed))
    years = range(known[0], max(min(known), YEARS[0]) - 1, -1)
    return [_summary(site_data, year, today) for year in years]


def year_state(site_data: SiteData, year: int) -> YearState:
    as_of, closings = now(), site_data.journal.closings(year)
    today = site_data.statement(Period.year(year), as_of)
    standard = site_data.journal.bound_plans[-1].standard
    return YearState(
        **dict(_summary(site_data, year, as_of)),
        as_of=today.as_of,
        current_total_tco2e=today.total_tco2e,
        complete=today.complete,
        checklist=[
            *checklist(today, site_data.journal),
            *lacking_vouchers(site_data, today),
            *unapproved_months(month_states(site_data, year, as_of, today)),
            *members_unapproved_months(members_month_states(site_data, year, as_of)),
        ],
        closings=[_closing(site_data, entry) for entry in closings],
        difference=difference_since(site_data, closings[-1], today) if closings else None,
        documents=documents_of(standard),
        plan_name={own: form_of(standard).plan_name.of(own) for own in LANGUAGES},
        files_monthly=form_of(standard).filing is not None,
    )


def check_closing(state: YearState, consent: Consent) -> None:
    """Raises Conflict where `close_year` would. A preview needs no reason yet."""
    year, revision = state.year, state.revision
    if state.difference and not consent.revise:
        cause = msg(
            "The year {year} is closed, as revision {revision}.", year=year, revision=revision
        )
        raise Conflict(sentences(cause, _REVISE))
    if consent.revise and not state.difference:
        raise Conflict(
            msg("The year {year} is not closed, so there is nothing to revise.", year=year)
        )
    if state.difference and not (state.difference.adoptable or state.difference.query_steps):
        raise Conflict(
            msg(
                "Nothing that bears on {year} has changed since revision {revision}.",
                year=year,
                revision=revision,
            )
        )
    blocking = [item for item in state.checklist if item.blocking]
    if firm := [item.told for item in blocking if item.code != INCOMPLETE]:
        raise Conflict(sentences(msg("The year cannot be closed yet."), *firm))
    if blocking and not consent.accept_incomplete:
        raise Conflict(sentences(msg("The year {year} is incomplete.", year=year), _ACCEPT))


def close_year(
    site_data: SiteData,
    state: YearState,
    authorship: Authorship,
    consent: Consent,
    step: OnProgress = no_progress,
) -> YearState:
    """The snapshot must be open for writing, and `state` be from it. Returns the state after."""
    check_closing(state, consent)
    if consent.revise or not state.complete:
        authorship.require_reason()
    _refuse_unseen(site_data, authorship)
    revision = len(state.closings) + 1
    author, reason = authorship.author.strip(), authorship.reason.strip()
    closed = Closed(revision, author, reason, state.as_of, _revised(state.difference))
    with tempfile.TemporaryDirectory(prefix="carbonmeter-") as name:
        folder = Path(name)
        change = _freeze(site_data, state, closed, folder, step)
        step(msg("Storing them"))
        site_data.append(
            change, authorship, [(path, path.name) for path in sorted(folder.iterdir())]
        )
    return year_state(site_data, state.year)


def _revised(difference: YearDifference | None) -> Revised | None:
    if difference is None:
        return None
    sources, members = (
        [SourceRevised(name, own.before_tco2e) for name, own in effects.items()]
        for effects in (difference.sources, difference.members)
    )
    return Revised(difference.before_tco2e, sources, members)


def _refuse_unseen(site_data: SiteData, authorship: Authorship) -> None:
    """Whoever closes a year signs for all of it."""
    if authorship.seen is not None:
        for later in site_data.journal.entries[max(authorship.seen, 0) :]:
            if later.change.kind not in ("note", "query"):
                raise Conflict(
                    msg(
                        "{author} changed the records in the meantime (entry {number}). "
                        "Look at the year again, and then close it.",
                        author=later.author,
                        number=later.number,
                    )
                )


def _freeze(
    site_data: SiteData, state: YearState, closed: Closed, folder: Path, step: OnProgress
) -> YearClosed:
    site_records, year, as_of = site_records_of(site_data), state.year, to_instant(state.as_of)
    step(msg("Writing the evidence pack"))
    packed = write_pack(site_records, year, as_of, folder / PACK_FILE)
    dossier = dossier_of(site_records, year, as_of, closed, packed.digest)
    dossier = replace(dossier, signer=packed.signer)
    kept: dict[str, BaseModel] = {
        frozen.STATEMENT: packed.statement,
        frozen.CONTENTS: packed.contents,
    }
    if state.difference:
        kept[frozen.DIFFERENCE] = state.difference
    for language in LANGUAGES:
        kept[frozen.in_language(frozen.TABLES, language)] = form_tables(dossier, language)
        for document, write in writers_of(dossier.site.standard).items():
            step(msg("Writing {name}", name=frozen_name(document, language)))
            write(dossier, folder / frozen_name(document, language), language)
    for name, content in kept.items():
        (folder / name).write_bytes(json_text(content.model_dump(mode="json")))
    return YearClosed(
        year=year,
        revision=closed.revision,
        program=__version__,
        total_tco2e=packed.statement.total_tco2e,
        complete=packed.statement.complete,
        doubted=packed.statement.doubted,
        pack_digest=packed.digest,
        signer=packed.signer,
        rules_revision=packed.contents.rules_revision,
        members=site_data.members(as_of).counted_in(site_data.journal, year),
    )


def _summary(site_data: SiteData, year: int, as_of: Instant) -> YearSummary:
    last = frozen.closing_of(site_data, year)
    return YearSummary(
        year=year,
        ended=year < year_of(as_of, site_data.journal.zone),
        closed=last is not None,
        revision=frozen.closed_in(last).revision if last else None,
        total_tco2e=frozen.closed_in(last).total_tco2e if last else None,
    )


def _closing(site_data: SiteData, entry: Entry) -> Closing:
    closed = frozen.closed_in(entry)
    adopted = (
        frozen.frozen_json(site_data, entry, frozen.DIFFERENCE) if closed.revision > 1 else None
    )
    return Closing(
        **closed.model_dump(exclude={"kind", "year"}),
        entry=entry.number,
        at=entry.at.astimezone(site_data.journal.zone),
        author=entry.author,
        reason=entry.reason,
        adopted=adopted,
    )
