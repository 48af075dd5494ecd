"""A year's documents from the database: a closed year's frozen ones, or else drafts."""

from functools import partial
from pathlib import Path

from pydantic import BaseModel, ConfigDict

from carbonmeter.errors import NotFound
from carbonmeter.evidence.handover import (
    FILE_NAMES,
    WRITERS,
    Document,
    Handover,
    documents_of,
    dossier_of,
    file_name,
    write_drafts,
)
from carbonmeter.evidence.packing import write_pack
from carbonmeter.evidence.site_records import SiteRecords
from carbonmeter.journal.entries import Entry
from carbonmeter.progress import OnProgress, no_progress
from carbonmeter.reports import forms
from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.dossier import Dossier
from carbonmeter.reports.lacking import lacking
from carbonmeter.reports.status import draft_notice
from carbonmeter.reports.table import Row
from carbonmeter.site_data import frozen
from carbonmeter.site_data.snapshot import SiteData
from carbonmeter.store import journal as stored
from carbonmeter.store.files import file_content
from carbonmeter.store.signing_keys import signing_key
from monitoring_plans.messages import Language, msg
from monitoring_plans.times import Instant


class ShownCell(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    text: str
    columns: int
    rows: int
    """`columns` and `rows` are its spans, as in HTML."""
    value: float | None
    """The unrounded number, if it is one."""
    strong: bool


class ShownTable(BaseModel):
    number: str
    name: str
    title: str
    header: list[list[ShownCell]]
    rows: list[list[ShownCell]]
    widths: list[float]
    notes: list[str]


class FormTables(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    revision: int | None
    """Null while the year is open."""
    draft: str
    """Why the tables are a draft; empty for a closed and complete year."""
    tables: list[ShownTable]


def site_records_of(site_data: SiteData) -> SiteRecords:
    lines = stored.lines(site_data.session, site_data.journal.site)
    history, content = site_data.history, partial(file_content, site_data.session)
    return SiteRecords(
        lines,
        site_data.journal,
        history,
        history,
        history.stored_readings.walk,
        content,
        group=site_data.group_site,
        other=lambda site: site_records_of(site_data.other(site)),
        key=signing_key(site_data.session),
    )


def frozen_name(document: Document, language: Language) -> str:
    name = FILE_NAMES[document]
    return name if document == "evidence" else frozen.in_language(name, language)


def write_documents(
    site_data: SiteData,
    year: int,
    as_of: Instant,
    language: Language,
    folder: Path,
    revision: int | None = None,
    step: OnProgress = no_progress,
) -> Handover:
    """All that the standard has, into a folder."""
    closing = frozen.closing_of(site_data, year, revision)
    if closing is None:
        return write_drafts(site_records_of(site_data), year, as_of, language, folder, step)
    closed = frozen.closed_in(closing)
    then = site_data.journal.up_to(closing.number)
    documents = documents_of(then.bound_plans[-1].standard)
    return Handover(
        files={d: _copy_frozen(site_data, closing, d, language, folder).name for d in documents},
        digest=closed.pack_digest,
        signer=closed.signer,
        total_tco2e=closed.total_tco2e,
        complete=closed.complete,
        doubted=closed.doubted,
        revision=closed.revision,
        draft_reasons=[] if closed.complete else [msg("the year was closed with incomplete data")],
        lacking=lacking(then.plans[-1]),
    )


def write_document(
    site_data: SiteData,
    year: int,
    as_of: Instant,
    language: Language,
    folder: Path,
    revision: int | None,
    document: Document,
) -> Path:
    """A draft that is made alone has no pack, and so carries no digest."""
    if document not in documents_of(site_data.journal.bound_plans[-1].standard):
        raise NotFound(msg("The site's standard has no such document."))
    if closing := frozen.closing_of(site_data, year, revision):
        return _copy_frozen(site_data, closing, document, language, folder)
    site_records = site_records_of(site_data)
    dossier = dossier_of(site_records, year, as_of)
    path = folder / file_name(site_data.journal.site, year, None, document, language)
    if document == "evidence":
        write_pack(site_records, year, as_of, path)
    else:
        WRITERS[document](dossier, path, language)
    return path


def year_tables(
    site_data: SiteData, year: int, as_of: Instant, language: Language, revision: int | None = None
) -> FormTables:
    if closing := frozen.closing_of(site_data, year, revision):
        name = frozen.in_language(frozen.TABLES, language)
        return FormTables.model_validate(frozen.frozen_json(site_data, closing, name))
    return form_tables(dossier_of(site_records_of(site_data), year, as_of), language)


def form_tables(dossier: Dossier, language: Language) -> FormTables:
    return FormTables(
        revision=dossier.closed.revision if dossier.closed else None,
        draft=draft_notice(DocumentContext(dossier, language)),
        tables=[
            ShownTable(
                number=table.number,
                name=table.name,
                title=table.title,
                header=list(map(_shown, table.header)),
                rows=list(map(_shown, table.rows)),
                widths=list(table.widths),
                notes=list(table.notes),
            )
            for table in forms.tables(dossier, language)
        ],
    )


def _shown(row: Row) -> list[ShownCell]:
    return [
        ShownCell(
            text=cell.text,
            columns=cell.columns,
            rows=cell.rows,
            value=cell.figure.value if cell.figure and cell.figure.known else None,
            strong=cell.strong,
        )
        for cell in row
    ]


def _copy_frozen(
    site_data: SiteData, closing: Entry, document: Document, language: Language, folder: Path
) -> Path:
    closed = frozen.closed_in(closing)
    path = folder / file_name(closing.site, closed.year, closed.revision, document, language)
    with path.open("wb") as file:
        file.writelines(frozen.frozen_content(site_data, closing, frozen_name(document, language)))
    return path
