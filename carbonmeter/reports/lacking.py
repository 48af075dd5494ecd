"""What only the user can supply to the forms, and sampling that is rarer than the standard's."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from accounting.plans.binding import BoundPlan, BoundSource
from accounting.standards import Standard
from carbonmeter.reports import entity
from carbonmeter.reports.display import frequency_words
from carbonmeter.reports.parameters import COLUMNS, Parameter, citation_key, parameters, undescribed
from carbonmeter.reports.standards import ENTITY_LABELS, form_of
from monitoring_plans.messages import CommandOrPage, Message, Words, listed, msg
from monitoring_plans.plan import Plan


@dataclass(frozen=True)
class Lack:
    """Something that a form asks for, and that the plan does not give."""

    kind: Literal["missing", "frequency"]
    key: str
    """Such as `entity.address`. For a point, the message names each of its keys."""
    message: Message
    message_zh: str
    clause: str = ""


def lacking(plan: Plan) -> list[Lack]:
    """For a plan that has passed its checks. Nothing here stops a calculation."""
    bound = BoundPlan.accepted(plan)
    of_sources = (lack for source in bound.sources.values() for lack in _of_source(bound, source))
    found = dict.fromkeys([*_of_entity(bound), *of_sources])
    return sorted(found, key=lambda lack: lack.kind == "frequency")


def too_rare(standard: Standard, source: BoundSource, parameter: Parameter) -> Lack | None:
    point = parameter.point
    least = form_of(standard).sampling.least_frequency(source, parameter.name)
    if point is None or least is None or least.met_by(point):
        return None
    every = frequency_words(least.every)
    message = msg(
        "{point} is measured {planned}, and {clause} asks for {frequency}{aside}.",
        point=point.named(parameter.point_id),
        planned=msg("at no set interval") if point.irregular else frequency_words(point.spacing),
        clause=Words(f"标准{least.clause}", f"{standard.name} {least.clause}"),
        frequency=msg("at least {every}, or each batch", every=every)
        if least.or_each_batch
        else msg("at least {every}", every=every),
        aside=least.aside,
    )
    key = f"points.{parameter.point_id}.every"
    return Lack("frequency", key, message, message.of("zh"), least.clause)


def _missing(key: str, message: Message) -> Lack:
    return Lack("missing", key, message, message.of("zh"))


def _of_entity(bound: BoundPlan) -> Iterator[Lack]:
    plan, form = bound.plan, form_of(bound.standard)
    if plan.effective_from is None:
        yield _missing(
            "effective_from", msg("The monitoring plan asks for the date of this version.")
        )
    for key, label in ENTITY_LABELS.items():
        if key in entity.OPTIONAL or entity.given(plan, key):
            continue
        items = Words(label.zh, label.en[0].lower() + label.en[1:])
        if key in form.entity_keys:
            yield _missing(f"entity.{key}", msg("The report asks for: {items}.", items=items))
        elif key in form.plan_entity_keys:
            yield _missing(f"entity.{key}", _plan_asks_for(items))
    for key, items in form.further_blanks(bound) if form.further_blanks else ():
        yield _missing(key, msg("The report asks for: {items}.", items=items))


def _column(key: str) -> Message:
    label = COLUMNS[key]
    return CommandOrPage(command=Words(f"{label}（{key}）", key), page=Words(label, key))


def _plan_asks_for(items: Message) -> Message:
    return msg("The monitoring plan asks for: {items}.", items=items)


def _of_source(bound: BoundPlan, source: BoundSource) -> Iterator[Lack]:
    if not bound.plan.sources[source.id].name:
        yield _missing(
            f"sources.{source.id}.name",
            msg("The monitoring plan asks for the source's plant or equipment, and its place."),
        )
    for parameter in parameters(source):
        if parameter.point and (keys := undescribed(parameter.point)):
            columns = listed(_column(key) for key in keys)
            yield _missing(f"points.{parameter.point_id}", _plan_asks_for(columns))
        if parameter.lacks_citation:
            value = CommandOrPage(command=msg("this value"), page=source.title_of(parameter.name))
            yield _missing(
                citation_key(source, parameter),
                CommandOrPage(
                    command=msg(
                        "The report asks where {value} comes from. Write {{value: …, source: …}}.",
                        value=value,
                    ),
                    page=msg("The report asks where {value} comes from.", value=value),
                ),
            )
        if lack := too_rare(bound.standard, source, parameter):
            yield lack
