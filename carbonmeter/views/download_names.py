"""The names under which a page's downloads are saved. Commands and programs keep their own."""

from carbonmeter.evidence.contents import safe_name
from carbonmeter.journal.journal import Journal
from carbonmeter.journal.naming import point_name, source_name
from carbonmeter.reports.monthly.context import MonthContext
from carbonmeter.reports.scope_statement import ScopeStatement
from carbonmeter.reports.standards import form_of
from carbonmeter.views.exports import Export
from carbonmeter.views.scopes import period_label
from monitoring_plans.messages import Language, Words

_OFFICE = "application/vnd.openxmlformats-officedocument"
MEDIA_TYPES = {
    ".docx": f"{_OFFICE}.wordprocessingml.document",
    ".xlsx": f"{_OFFICE}.spreadsheetml.sheet",
    ".zip": "application/zip",
}
_DOCUMENTS = {
    "report": Words("排放报告", "report"),
    "workbook": Words("核算工作簿", "workbook"),
    "plan": Words("监测计划", "monitoring-plan"),
    "disclosure": Words("信息公开", "disclosure"),
    "evidence": Words("证据包", "evidence"),
    "all": Words("全部文件", "documents"),
}
_MONTHLY = {"report": Words("月报", "monthly-report"), "filing": Words("月度存证", "filing")}
_RESOLUTIONS = {
    "raw": Words("原始读数", "raw"),
    "hour": Words("逐小时", "hourly"),
    "day": Words("逐日", "daily"),
    "month": Words("逐月", "monthly"),
    "year": Words("逐年", "yearly"),
}


def document_title(
    journal: Journal, year: int, revision: int | None, document: str, language: Language
) -> str:
    """Without a suffix. `revision` is None for a draft."""
    state = Words(f"第{revision}版", f"r{revision}") if revision else Words("草稿", "draft")
    name = _DOCUMENTS[document]
    if document == "plan":
        name = Words(form_of(journal.bound_plans[-1].standard).plan_name.zh, name.en)
    return _title(journal, str(year), state.of(language), name.of(language))


def month_title(journal: Journal, context: MonthContext, document: str = "report") -> str:
    """Without a suffix."""
    state = [context.say("暂定", "provisional")] * bool(context.provisional_reasons)
    kind = _MONTHLY.get(document, _MONTHLY["report"]).of(context.language)
    return _title(journal, context.month, kind, *state)


def scope_statement_title(journal: Journal, statement: ScopeStatement) -> str:
    """Without a suffix."""
    return _title(journal, period_label(statement), statement.say("排放声明", "scope-statement"))


def export_title(journal: Journal, export: Export) -> str:
    """Without a suffix."""
    point, source, period = export.point, export.source or "", export.period
    subject = Words("分析", "analysis").of(export.language)
    if point or source:
        subject = point_name(journal, point) if point else source_name(journal, source)
    elif export.accounting_unit:
        subject = export.accounting_unit + f"-{subject}" * export.analysis
    resolution = _RESOLUTIONS[export.resolution].of(export.language)
    return _title(journal, subject, resolution, f"{period.start:%Y%m%d}-{period.end:%Y%m%d}")


def _title(journal: Journal, *parts: str) -> str:
    name = journal.plans[-1].entity_name
    return "-".join(safe_name(part).strip("_") for part in (name, *parts))
