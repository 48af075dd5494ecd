"""What is handed in for a year: the pack, and the documents that carry its digest."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from accounting.standards import Standard
from accounting.statement import Period
from carbonmeter.evidence.contents import PACK_FILE, safe_name
from carbonmeter.evidence.packing import write_pack
from carbonmeter.evidence.site_records import AUTHOR_OF_FILES, SiteRecords
from carbonmeter.evidence.tracing import YearProvenance
from carbonmeter.journal.entries import MonthStep, ReadingsAdded
from carbonmeter.journal.journal import Journal, plan_of
from carbonmeter.journal.queries import queries_of
from carbonmeter.progress import OnProgress
from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.dossier import Closed, Dossier, PlanVersion
from carbonmeter.reports.lacking import Lack, lacking
from carbonmeter.reports.plan_document import write_plan_document
from carbonmeter.reports.public_disclosure import write_disclosure
from carbonmeter.reports.standards import form_of
from carbonmeter.reports.status import why_draft
from carbonmeter.reports.vouchers import vouchers_of
from carbonmeter.reports.word_report import write_report
from carbonmeter.reports.workbook import write_workbook
from monitoring_plans.errors import InputError
from monitoring_plans.messages import Language, Message, msg
from monitoring_plans.times import DAY, Instant

Document = Literal["report", "workbook", "plan", "disclosure", "evidence"]

FILE_NAMES: dict[Document, str] = {
    "report": "report.docx",
    "workbook": "workbook.xlsx",
    "plan": "monitoring-plan.docx",
    "disclosure": "disclosure.docx",
    "evidence": PACK_FILE,
}
WRITING: dict[Document, Message] = {
    "report": msg("Writing the report"),
    "workbook": msg("Writing the workbook"),
    "plan": msg("Writing the plan"),
    "disclosure": msg("Writing the disclosure"),
    "evidence": msg("Writing the evidence pack"),
}
WRITERS: dict[Document, Callable[[Dossier, Path, Language], None]] = {
    "report": write_report,
    "workbook": write_workbook,
    "plan": write_plan_document,
    "disclosure": write_disclosure,
}


@dataclass(frozen=True)
class Handover:
    files: dict[Document, str]
    """Their names in the folder."""
    digest: str
    signer: str | None
    """The fingerprint of the key that signed the pack."""
    total_tco2e: float
    complete: bool
    doubted: bool
    """Whether a doubt makes it incomplete."""
    revision: int | None
    """None while the year is open."""
    draft_reasons: list[Message]
    lacking: list[Lack]


def documents_of(standard: Standard) -> list[Document]:
    """Only some standards ask for a disclosure."""
    return [own for own in FILE_NAMES if own != "disclosure" or form_of(standard).disclosure]


def writers_of(standard: Standard) -> dict[Document, Callable[[Dossier, Path, Language], None]]:
    return {own: WRITERS[own] for own in documents_of(standard) if own in WRITERS}


def file_name(
    site: str, year: int, revision: int | None, document: Document, language: Language
) -> str:
    """No draft takes a closed year's name, and no set takes the pack of one in another language."""
    state = f"r{revision}" if revision else "draft"
    return f"{safe_name(site)}-{year}-{state}-{language}-{FILE_NAMES[document]}"


def dossier_of(
    site_records: SiteRecords,
    year: int,
    as_of: Instant,
    closed: Closed | None = None,
    digest: str = "",
) -> Dossier:
    journal = site_records.journal
    if as_of <= Period.year(year).bounds(journal.zone)[0]:
        raise InputError(msg("The year {year} has not begun.", year=year))
    versions = [
        PlanVersion(plan_of(entry))
        if entry.author == AUTHOR_OF_FILES
        else PlanVersion(
            plan_of(entry), entry.author, entry.reason, entry.at.astimezone(journal.zone)
        )
        for entry in journal.standing
        if entry.change.kind == "plan"
    ]
    early, history = _early_replacements(journal, year), site_records.history
    dossier = Dossier(year, as_of, journal.bound_plans, history, versions, closed, digest, early)
    dossier = replace(dossier, group=site_records.group(as_of) if site_records.group else None)
    return replace(
        dossier,
        queries=queries_of(journal, year),
        vouchers=vouchers_of(journal),
        provenance=YearProvenance(site_records, year),
        month_steps=[entry for entry in journal.entries if isinstance(entry.change, MonthStep)],
    )


def _early_replacements(journal: Journal, year: int) -> dict[int, int]:
    """A bill or a register's reading of a month next to the year may stand for some of it."""
    (start, end), margin = Period.year(year).bounds(journal.zone), 31 * DAY
    return {
        entry.number: change.replaced
        for entry in journal.standing
        if entry.format == 1 and isinstance(change := entry.change, ReadingsAdded)
        if change.replaced
        and any(a < end + margin and b >= start - margin for _, a, b in change.touches())
    }


def write_drafts(
    site_records: SiteRecords,
    year: int,
    as_of: Instant,
    language: Language,
    folder: Path,
    step: OnProgress,
) -> Handover:
    """Of an open year."""
    dossier, site = dossier_of(site_records, year, as_of), site_records.journal.site
    names = {
        document: file_name(site, year, None, document, language)
        for document in documents_of(dossier.site.standard)
    }
    step(WRITING["evidence"], 0, len(names))
    packed = write_pack(site_records, year, as_of, folder / names["evidence"])
    dossier = replace(dossier, pack_digest=packed.digest, signer=packed.signer)
    for done, (document, write) in enumerate(writers_of(dossier.site.standard).items(), 1):
        step(WRITING[document], done, len(names))
        write(dossier, folder / names[document], language)
    return Handover(
        files=names,
        digest=packed.digest,
        signer=packed.signer,
        total_tco2e=packed.statement.total_tco2e,
        complete=packed.statement.complete,
        doubted=packed.statement.doubted,
        revision=None,
        draft_reasons=why_draft(DocumentContext(dossier, "en")),
        lacking=lacking(site_records.journal.plans[-1]),
    )
