"""What a document from today's records says of itself, and why it may still change."""

from collections.abc import Callable, Container, Sequence

from accounting.analysis.figures import Mark
from accounting.analysis.whole import Analysis
from accounting.standards import STANDARDS
from accounting.statement import Statement
from carbonmeter.reports.display import date_text
from carbonmeter.reports.entity import given
from monitoring_plans.messages import (
    Language,
    Message,
    Words,
    clauses,
    first_few,
    msg,
)
from monitoring_plans.plan import Plan
from monitoring_plans.trial_ids import is_trial

PROVISIONAL = Words("暂定", "PROVISIONAL")
_MOST_NAMED = 4


def site_name(plan: Plan) -> str:
    return " ".join((given(plan, "name") or plan.site).split())


def edition_text(statement: Statement, language: Language) -> str:
    english = STANDARDS[statement.standard].edition_in_english
    return Words(statement.edition, english).of(language)


def why_provisional(analysis: Analysis, with_cost: bool = False) -> list[Message]:
    """Empty for a period that is over, complete and free of estimates."""
    statement = analysis.statement

    def names_of(sources: Container[str]) -> list[object]:
        return [own.name for key, own in analysis.sources.items() if key in sources]

    awaited = with_cost and Mark.PROVISIONAL in analysis.total.cost.marks
    return why_not_final(
        statement, names_of, lambda names: first_few(names, _MOST_NAMED), awaited=awaited
    )


def why_not_final(
    statement: Statement,
    names_of: Callable[[Container[str]], Sequence[object]],
    some: Callable[[Sequence[object]], Message],
    unclosed: bool = False,
    awaited: bool = False,
) -> list[Message]:
    """`names_of` names some sources, and `some` lists as many names as there is room for."""
    reasons = []
    if is_trial(statement.site):
        reasons.append(msg("this is a trial on simulated meters, and no figure is real"))
    if unclosed:
        reasons.append(msg("the year is not closed"))
    if statement.as_of < statement.end:
        day = Words(date_text(statement.as_of, "zh"), date_text(statement.as_of, "en"))
        reasons.append(msg("the data end on {day}", day=day))
    if partial := statement.partial_sources:
        reasons.append(
            msg(
                "the data are incomplete ({sources}), and the totals hold only what is known",
                sources=some(names_of(partial)),
            )
        )
    if members := statement.incomplete_members:
        names = some([member.name for member in members.values()])
        reasons.append(msg("the figures of some members are incomplete ({members})", members=names))
    if statement.has_member_faults:
        reasons.append(msg("a member cannot be counted as the plan names it"))
    if doubted := statement.doubted_sources:
        names = some(names_of(doubted))
        reasons.append(msg("the totals hold figures that are in doubt ({sources})", sources=names))
    if statement.provisional or awaited:
        reasons.append(msg("data that are not yet due are estimated"))
    return reasons


def provisional_notice(reasons: Sequence[Message], language: Language) -> str:
    told = clauses(reasons)
    return msg("PROVISIONAL: {reasons}.", reasons=told).of(language) if reasons else ""
