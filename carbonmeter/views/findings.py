"""Findings in the reader's language, in the order of the tonnes at stake."""

from collections.abc import Sequence

from accounting.hourly_inputs.series import LEAVES_INCOMPLETE
from accounting.statement import OF_INCOMPLETE_MEMBERS, Finding, JsonModel
from carbonmeter.journal.journal import Journal
from carbonmeter.journal.naming import point_name, source_name
from carbonmeter.live.year_results import YearResults
from carbonmeter.vocabulary import finding_name
from monitoring_plans.messages import Language


class ShownFinding(Finding):
    name: str
    source_name: str | None
    point_name: str | None
    leaves_incomplete: bool


class Findings(JsonModel):
    count: int
    shares: dict[str, float]
    """What the year's tonnes rest on, from 0 to 1."""
    findings: list[ShownFinding]
    next: int | None
    """The `offset` of the next page."""


def findings_page(results: YearResults, offset: int, limit: int, language: Language) -> Findings:
    found = results.statement.findings
    return Findings(
        count=len(found),
        shares=results.statement.shares,
        findings=shown_findings(results.journal, found[offset : offset + limit], language),
        next=offset + limit if offset + limit < len(found) else None,
    )


def shown_findings(
    journal: Journal, findings: Sequence[Finding], language: Language
) -> list[ShownFinding]:
    return [
        ShownFinding(
            **(dict(finding) | {"message": finding.wording.of(language)}),
            name=finding_name(finding.code, language),
            source_name=finding.source and source_name(journal, finding.source),
            point_name=finding.point and point_name(journal, finding.point),
            leaves_incomplete=finding.code in (*LEAVES_INCOMPLETE, *OF_INCOMPLETE_MEMBERS)
            or finding.is_blocking_doubt,
        )
        for finding in findings
    ]
