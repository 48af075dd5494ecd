"""A new member's first plan, from a few ticks and the guided start's usual answers."""

from collections.abc import Iterator, Sequence

from accounting.standards import STANDARDS, Standard
from carbonmeter.errors import BadField
from carbonmeter.guided_start.answers import FigureAnswer, SourceAnswer
from carbonmeter.guided_start.questions import StartQuestion, TickBox, questionnaire
from monitoring_plans.errors import suggest
from monitoring_plans.messages import Language, msg, sentences


def standard_named(name: str) -> Standard:
    if name not in STANDARDS:
        unknown = msg("There is no standard {standard!r}.", standard=name[:100])
        raise BadField("standard", sentences(unknown, suggest(name[:100], STANDARDS)))
    standard: Standard = STANDARDS[name]
    return standard


def template_sources(standard: Standard, language: Language) -> list[tuple[TickBox, SourceAnswer]]:
    """Those that need nothing but monthly amounts, each in its usual unit."""
    found = []
    for box in questionnaire(standard, language).offers:
        needed = [own for own in _usual_way(box.questions) if own.required]
        if needed and all(own.type == "amount" for own in needed):
            figures = {q.key: FigureAnswer(origin="ledger", unit=q.options[0].id) for q in needed}
            found.append((box, SourceAnswer(offer=box.offer, figures=figures)))
    return found


def _usual_way(questions: Sequence[StartQuestion]) -> Iterator[StartQuestion]:
    for question in questions:
        yield from _usual_way(question.ways[0].questions) if question.ways else [question]
