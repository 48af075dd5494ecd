"""From a plan's text to a plan. A new plan is parsed and judged; a stored one is only parsed."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from monitoring_plans.analysis_checks import analysis_problems
from monitoring_plans.consistency import inconsistencies
from monitoring_plans.errors import PlanError, Problem
from monitoring_plans.messages import msg
from monitoring_plans.plan import Plan
from monitoring_plans.plan_parser import UNKNOWN_STANDARD, PlanParser
from monitoring_plans.problem_labels import label_of
from monitoring_plans.text_files import decode, read_bytes
from monitoring_plans.yaml_text import Document, read_yaml

__all__ = ["UNKNOWN_STANDARD", "PlanText", "accepted_plan", "located", "parse_plan"]

LARGEST_PLAN_MB = 4

Check = Callable[[Plan], Iterable[Problem]]


@dataclass(frozen=True)
class PlanText:
    """A plan as written, with the user's own device profiles that it names."""

    text: str
    file: str = "plan.yaml"
    profiles: dict[str, str] = field(default_factory=dict)

    @classmethod
    def read(cls, path: Path) -> "PlanText":
        text = _read_text(path)
        beside = sorted(path.parent.glob("profiles/*.y*ml"))
        return cls(text, str(path), {p.stem: _read_text(p) for p in beside if p.stem in text})


def _read_text(path: Path) -> str:
    return decode(read_bytes(path, LARGEST_PLAN_MB), str(path))


def parse_plan(written: PlanText, check: Check = lambda plan: ()) -> Plan:
    """A new plan, judged by every rule. Raises PlanError with all of its problems.

    Args:
        written: The plan's text and its own profiles.
        check: Adds the problems that only the methods can know.
    """
    document = _document(written, stored=False)
    parser = PlanParser(document, written.profiles, stored=False)
    plan = parser.parse()
    found = [*parser.problems, *inconsistencies(plan), *analysis_problems(plan), *check(plan)]
    if problems := [problem for problem in found if problem.about not in parser.broken]:
        raise _refusal(document, problems)
    return plan


def accepted_plan(written: PlanText) -> Plan:
    """A stored plan, whole and as it was accepted: no rule is applied to it again.

    Raises PlanError only if a part of it cannot be understood, as in a newer release's plan.

    Args:
        written: The plan's text and its own profiles.
    """
    document = _document(written, stored=True)
    parser = PlanParser(document, written.profiles, stored=True)
    plan = parser.parse()
    if parser.problems:
        raise _refusal(document, parser.problems)
    return plan


def located(written: PlanText, problems: Iterable[Problem]) -> PlanError:
    """The error for problems that another check found in a plan, each with its line and label."""
    return _refusal(_document(written, stored=True), problems)


def _document(written: PlanText, stored: bool) -> Document:
    document = read_yaml(written.text, written.file, stored)
    if not isinstance(document.data, dict):
        cause = msg("this is not a monitoring plan")
        cure = msg("A plan starts with format: 1, site: and standard:.")
        raise PlanError([Problem((), cause, cure, file=written.file, line=1)])
    return document


def _refusal(document: Document, problems: Iterable[Problem]) -> PlanError:
    distinct = dict.fromkeys(
        replace(
            problem,
            file=problem.file or document.file,
            line=problem.line or document.line_of(problem.path),
            label=problem.label or label_of(problem.path, document.data),
        )
        for problem in problems
    )
    return PlanError(sorted(distinct, key=lambda problem: problem.line))
