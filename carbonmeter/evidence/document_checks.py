"""Whether a report or a workbook belongs to a pack, and shows the figures that the pack gives."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from math import fsum

from carbonmeter.evidence.given_documents import (
    ComparedFigure,
    DueTotals,
    GivenDocument,
    GivenWorkbook,
    damage_explained,
)
from carbonmeter.evidence.verdict import CheckedDocument, DocumentKind, Verdict
from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.dossier import Dossier
from carbonmeter.reports.form_parts.common import units_table
from carbonmeter.reports.form_parts.general import categories_table
from carbonmeter.reports.form_parts.own_documents import filing_dossier
from carbonmeter.reports.group import tables as group
from carbonmeter.reports.standards import form_of
from carbonmeter.reports.status import DIGEST_LABEL, SIGNER_LABEL
from carbonmeter.reports.table import Table
from monitoring_plans.messages import LANGUAGES, Language, Message, Words, msg, placed

Record = Callable[[str, Message], None]

_SOURCES, _ALL_SOURCES = Words("排放源", "Sources"), Words("汇总明细", "All sources")


class ExpectedFigures:
    """What a pack's documents must show, in one language."""

    def __init__(self, dossier: Dossier, language: Language) -> None:
        self._context, self._language = DocumentContext(dossier, language), language
        self._form, self._is_group = form_of(self._context.standard), bool(dossier.books)
        self.has_total = self._context.has_total
        self._filing = None if self._is_group else self._form.filing

    def kind_of(self, document: GivenDocument) -> DocumentKind:
        """A Word file is known by the title that its reader sees."""
        if isinstance(document, GivenWorkbook):
            return "workbook"
        title, disclosure = "".join(document.paragraphs[:1]), self._form.disclosure
        if title == self._form.plan_title.of(self._language):
            return "plan"
        if disclosure and title.startswith(disclosure.title.of(self._language)):
            return "disclosure"
        return "report"

    @property
    def totals(self) -> DueTotals:
        statement = self._context.dossier.statement
        parts = [statement.months or {}]
        if not self._is_group:
            parts = [source.months for source in statement.sources.values()]
        labels = (f"{statement.start.year}-{month:02}" for month in range(1, 13))
        months = [fsum(part.get(label, 0.0) for part in parts) for label in labels]
        return DueTotals(statement.total_tco2e, statement.direct_tco2e, months)

    @property
    def sheet_of_months(self) -> str | None:
        sheet = _ALL_SOURCES if self._is_group else _SOURCES
        return None if self._filing else sheet.of(self._language)

    def tables(self, kind: DocumentKind) -> Sequence[Table]:
        context, form = self._context, self._form
        if kind == "plan":
            return []
        if kind == "disclosure" and form.disclosure:
            return form.disclosure.tables(context)
        if kind == "workbook" and self._filing:
            return self._filing.fill(filing_dossier(context), self._language).tables
        summaries = []
        if self._is_group:
            summaries = [group.members_table(context), group.transfers_table(context)]
        if kind == "report":
            summaries.append(
                (group.categories_table if self._is_group else categories_table)(context)
            )
            tabulated = form.tabulates_units and not self._is_group
            if len(context.dossier.statement.accounting_units) > 1 and not tabulated:
                summaries.append(units_table(context))
        return [*summaries, *form.filled(context)]


def check_document(
    name: str,
    document: GivenDocument,
    due_in: Callable[[Language], ExpectedFigures],
    is_ours: bool,
    verdict: Verdict,
) -> None:
    """Another release may lay its tables out otherwise: then only the totals can fail it."""
    is_workbook, faults = isinstance(document, GivenWorkbook), len(verdict.faults)
    checked = CheckedDocument(name=name, kind="workbook" if is_workbook else "report")
    verdict.documents.append(checked)
    with damage_explained(name):
        language = _language_if_it_belongs(name, document, verdict)
    if language is None:
        return
    due, doubt = due_in(language), verdict.fault if is_ours else verdict.note
    checked.kind = due.kind_of(document)
    totals, tables, titles = due.totals, due.tables(checked.kind), Counter[str]()

    def tell(found: Iterable[ComparedFigure], record: Record) -> None:
        for place, figure, shown in found:
            checked.figures += 1
            if shown is not None:
                cause = msg("shows {shown}, and the pack gives {due}", shown=shown, due=figure)
                record(name, placed(place, cause))

    with damage_explained(name):
        if checked.kind in ("report", "workbook"):
            # Where no source has a figure, words stand for the totals, and no number may.
            stated = document.totals(totals, language)
            tell((own for own in stated if due.has_total or _is_figure(own.shown)), verdict.fault)
        if isinstance(document, GivenWorkbook) and due.sheet_of_months:
            tell(document.months(due.sheet_of_months, totals, language), doubt)
        for table in tables:
            if any(cell.figure for row in table.rows for cell in row):
                title = table.title or table.header[0][0].text
                if (found := document.table(table, titles[table.title])) is None:
                    doubt(name, msg("lacks the table {table!r}", table=title))
                tell(found or (), doubt)
            titles[table.title] += 1
    checked.passed = len(verdict.faults) == faults


def _is_figure(shown: Message | str | None) -> bool:
    return isinstance(shown, str) and any(map(str.isdigit, shown))


def _language_if_it_belongs(
    name: str, document: GivenDocument, verdict: Verdict
) -> Language | None:
    for language in LANGUAGES:
        digests = _hashes_beside(document, DIGEST_LABEL.of(language))
        if digests == {verdict.digest}:
            signers = _hashes_beside(document, SIGNER_LABEL.of(language))
            if signers == ({verdict.signer} if verdict.signer else set()):
                return language
            verdict.fault(name, msg("does not name the key that signed this pack"))
            return None
        if others := sorted(digests - {verdict.digest}):
            cause = msg("belongs to another pack, with the digest {digest}", digest=others[0])
            verdict.fault(name, cause)
            return None
    cause = msg(
        "names no evidence pack. Of an open year, only documents that were written together "
        "with the pack do"
    )
    verdict.fault(name, cause)
    return None


def _hashes_beside(document: GivenDocument, label: str) -> set[str]:
    return set(re.findall("[0-9a-f]{64}", " ".join(document.beside(label))))
