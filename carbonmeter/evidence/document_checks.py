"""Whether a report or a workbook belongs to a pack, and shows the figures that the pack gives."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from accounting.statement import Statement
from carbonmeter.evidence.given_documents import (
    Compared,
    GivenDocument,
    GivenWordFile,
    GivenWorkbook,
    Totals,
    damage_explained,
)
from carbonmeter.evidence.verdict import CheckedDocument, Verdict
from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.dossier import Dossier
from carbonmeter.reports.form_parts.common import units_table
from carbonmeter.reports.form_parts.general import categories_table
from carbonmeter.reports.standards import form_of
from carbonmeter.reports.status import DIGEST_LABEL, SIGNER_LABEL
from carbonmeter.reports.table import Table
from monitoring_plans.messages import LANGUAGES, Language, Message, msg, placed


class Due(NamedTuple):
    """What a pack's documents must show, in one language."""

    totals: Totals | None
    """None for a year in which no source has a figure."""
    tables: Sequence[Table]
    """Those of the standard's form, which both documents have."""
    report_tables: Sequence[Table]
    plan_title: str
    lists_sources: bool
    """Whether the workbook has the sheet of sources. One with a filing has months in its tables."""
    disclosure_title: str
    disclosed: Sequence[Table]


def due_of(dossier: Dossier, language: Language) -> Due:
    context, statement = DocumentContext(dossier, language), dossier.statement
    form, in_report = form_of(context.standard), [categories_table(context)]
    if len(statement.accounting_units) > 1 and not form.tabulates_units:
        in_report.append(units_table(context))
    totals = _totals(statement) if context.has_total else None
    return Due(
        totals,
        form.tables(context),
        in_report,
        form.plan_title.of(language),
        lists_sources=form.filing is None,
        disclosure_title=form.disclosure.title.of(language) if form.disclosure else "",
        disclosed=form.disclosure.tables(context) if form.disclosure else (),
    )


def _totals(statement: Statement) -> Totals:
    months = [f"{statement.start.year}-{month:02}" for month in range(1, 13)]
    by_month = [sum(s.months.get(m) or 0.0 for s in statement.sources.values()) for m in months]
    return Totals(statement.total_tco2e, statement.direct_tco2e, by_month)


def check_document(
    name: str,
    document: GivenDocument,
    due_in: Callable[[Language], Due],
    is_ours: bool,
    verdict: Verdict,
) -> None:
    """Another release may lay its tables out otherwise: then only the totals can fail it."""
    kind = "workbook" if isinstance(document, GivenWorkbook) else "report"
    checked, faults = CheckedDocument(name=name, kind=kind), len(verdict.faults)
    verdict.documents.append(checked)
    with damage_explained(name):
        language = _language_if_it_belongs(name, document, verdict)
    if language is None:
        return
    due, doubt = due_in(language), verdict.fault if is_ours else verdict.note

    def tell(found: Iterable[Compared], record: Callable[[str, Message], None]) -> None:
        for place, figure, shown in found:
            checked.figures += 1
            if shown is not None:
                cause = msg("shows {shown}, and the pack gives {due}", shown=shown, due=figure)
                record(name, placed(place, cause))

    opening = document.paragraphs[:1] if isinstance(document, GivenWordFile) else []
    if opening == [due.plan_title]:
        checked.kind = "plan"
    else:
        tables = [*(due.report_tables if kind == "report" else ()), *due.tables]
        if due.disclosed and opening == [due.disclosure_title]:
            checked.kind, tables = "disclosure", [*due.disclosed]
        titles: Counter[str] = Counter()
        with damage_explained(name):
            if due.totals and checked.kind != "disclosure":
                tell(document.totals(due.totals, language), verdict.fault)
                if isinstance(document, GivenWorkbook) and due.lists_sources:
                    tell(document.months(due.totals, language), doubt)
            for table in tables:
                title = table.title or table.header[0][0].text
                found = document.table(table, titles[title])
                titles[title] += 1
                if found is None:
                    doubt(name, msg("lacks the table {table!r}", table=title))
                tell(found or (), doubt)
    checked.passed = len(verdict.faults) == faults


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
