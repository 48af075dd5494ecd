"""What is unresolved in a year, for whoever is about to close it."""

from collections.abc import Iterable, Iterator
from math import fsum

from pydantic import BaseModel, ConfigDict

from accounting.series import LEAVES_INCOMPLETE, Code
from accounting.statement import Finding, Statement
from carbonmeter.reports.display import rounded
from carbonmeter.reports.lacking import lacking
from carbonmeter.vocabulary import finding_name
from monitoring_plans.plan import Plan

INCOMPLETE = "incomplete"

_MOST_NAMED = 8
# Someone has put these on record with a reason, or they lose nothing.
_SETTLED = (
    *(Code.CORRECTED, Code.EXCLUDED, Code.OVERRIDDEN, Code.METER_REPLACED),
    Code.COUNTER_ROLLOVER,
)


class Item(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    code: str
    """not-ended, no-sources, provisional, incomplete, form-lacking, or the code of findings."""
    blocking: bool
    """Of the blocking items, only incomplete can be accepted."""
    message: str
    message_zh: str


def checklist(statement: Statement, plan: Plan) -> list[Item]:
    """The blocking items first."""
    return [*_obstacles(statement), *_doubts(statement), *_blanks(plan)]


def _obstacles(statement: Statement) -> Iterator[Item]:
    year, sources = statement.start.year, statement.sources
    if statement.as_of < statement.end:
        yield Item(
            code="not-ended",
            blocking=True,
            message=f"{year} has not ended.",
            message_zh=f"{year}年度尚未结束。",
        )
    if not sources:
        yield Item(
            code="no-sources",
            blocking=True,
            message=f"The plan names no source for {year}, so its total says nothing.",
            message_zh=f"监测计划未列出{year}年度的任何排放源，总量没有意义。",
        )
    if statement.provisional:
        names = _named(name for name, source in sources.items() if source.provisional)
        yield Item(
            code="provisional",
            blocking=True,
            message=f"Data that are not yet due are estimated, for {names}. Enter them, or wait.",
            message_zh=f"以下排放源含尚未到期数据的暂估值：{names}。请录入数据，或待其到期。",
        )
    if not statement.complete:
        names = _named(name for name, source in sources.items() if not source.complete)
        points = _named(f.point for f in statement.findings if f.code in LEAVES_INCOMPLETE)
        yield Item(
            code=INCOMPLETE,
            blocking=True,
            message=f"The total is partial: time is left out for {names}."
            + f" Data are missing at {points}." * bool(points),
            message_zh=f"总量不完整：以下排放源有时段未计入：{names}。"
            + f"缺少数据的监测点：{points}。" * bool(points),
        )


def _doubts(statement: Statement) -> Iterator[Item]:
    grouped: dict[str, list[Finding]] = {}
    for found in statement.findings:
        if found.code not in (*_SETTLED, *LEAVES_INCOMPLETE, Code.NOT_YET_DUE):
            grouped.setdefault(found.code, []).append(found)
    for code, findings in grouped.items():
        count, names = len(findings), _named(f.point or f.source for f in findings)
        at_stake = fsum(abs(found.tco2e or 0) for found in findings)
        tonnes = rounded(at_stake, 2)
        yield Item(
            code=code,
            blocking=False,
            message=f"{finding_name(code, 'en')}: {count:,} finding{'s' * (count > 1)}"
            + f" at {names}" * bool(names)
            + f", bearing on {tonnes} tCO2e" * bool(at_stake)
            + ".",
            message_zh=f"{finding_name(code, 'zh')}：{count:,}处"
            + f"（{names}）" * bool(names)
            + f"，涉及{tonnes} tCO₂e" * bool(at_stake)
            + "。",
        )


def _blanks(plan: Plan) -> Iterator[Item]:
    if keys := [lack.key for lack in lacking(plan)]:
        yield Item(
            code="form-lacking",
            blocking=False,
            message=f"The forms ask for more than the plan gives: {_named(keys)}. "
            "Closing freezes the documents as they are.",
            message_zh=f"监测计划尚未满足表格要求：{_named(keys)}。关账后文档将按现状冻结。",
        )


def _named(names: Iterable[str | None]) -> str:
    distinct = list(dict.fromkeys(filter(None, names)))
    more = len(distinct) - _MOST_NAMED
    return ", ".join(distinct[:_MOST_NAMED]) + f" (+{more:,})" * (more > 0)
