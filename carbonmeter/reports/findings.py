"""A statement's findings as a table."""

from collections.abc import Callable, Sequence
from datetime import timedelta
from math import fsum

from accounting.hourly_inputs.series import Code
from accounting.statement import Finding
from carbonmeter.reports.display import NOT_APPLICABLE, rounded
from carbonmeter.reports.phrases import Phrases
from carbonmeter.reports.table import Table, row
from carbonmeter.vocabulary import finding_name
from monitoring_plans.messages import Language, Words


def grouped_findings(
    findings: Sequence[Finding],
    language: Language,
    source_name: Callable[[str], str],
    point_name: Callable[[str], str],
    most: int,
) -> Table:
    """Findings that say the same of one point are one row."""
    say = Phrases(language).say

    groups: dict[tuple[str, str, str, str], list[Finding]] = {}
    for found in findings:
        key = (found.source or "", found.point or "", found.code, found.wording.of(language))
        groups.setdefault(key, []).append(found)
    rows = []
    largest = sorted(groups.items(), key=lambda group: -fsum(found.stake for found in group[1]))
    for (source, point, code, text), alike in largest[:most]:
        subjects = dict.fromkeys((source_name(source), point_name(point)))
        rows.append(
            row(
                "\n".join(filter(None, subjects)) or NOT_APPLICABLE,
                finding_name(code, language),
                _days(alike),
                str(len(alike)),
                rounded(fsum(found.hours for found in alike), 0),
                _tonnes(alike, language),
                text,
            )
        )
    header = row(
        say("排放源及监测点", "Source and point"),
        say("情况", "Finding"),
        say("起止日期", "First and last day"),
        say("次数", "Times"),
        say("小时数", "Hours"),
        say("涉及排放量\n（吨CO₂e）", "Rests on it\n(tCO₂e)"),
        say("处理方式", "Treatment"),
    )
    notes = [
        say(
            "按涉及排放量排序。标“约”的是估算值，未计入总量。",
            "In the order of the tonnes at stake. A figure with “about” is an estimate, and is "
            "not in the total.",
        )
    ]
    if (more := len(groups) - len(rows)) > 0:
        notes.append(Phrases(language).not_shown(more))
    return Table("", "", [header], rows, (14, 12, 14, 7, 8, 14, 33), notes)


def _days(findings: Sequence[Finding]) -> str:
    first = min(found.start for found in findings)
    last = max(first, *(found.end - timedelta(microseconds=1) for found in findings))
    return "\n".join(dict.fromkeys(f"{day:%Y-%m-%d}" for day in (first, last)))


def _tonnes(findings: Sequence[Finding], language: Language) -> str:
    if findings[0].code == Code.SHUTDOWN:
        # Its figure is what the time would have had, which the treatment gives in those words.
        return Words("不计排放", "none counted").of(language)
    if estimates := [f.estimated_tco2e for f in findings if f.estimated_tco2e is not None]:
        return Words("约", "about ").of(language) + rounded(fsum(estimates), 2)
    effects = [found.tco2e for found in findings if found.tco2e is not None]
    return rounded(fsum(effects), 2) if effects else NOT_APPLICABLE
