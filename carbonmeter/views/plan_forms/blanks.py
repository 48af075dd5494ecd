"""What the report and the monitoring plan still ask for, as the fields that would supply it."""

from collections.abc import Iterator

from accounting.plans.binding import BoundPlan
from accounting.statement import JsonModel
from carbonmeter.journal.journal import Journal
from carbonmeter.journal.naming import point_name, source_name
from carbonmeter.reports.lacking import Lack, lacking
from carbonmeter.reports.parameters import undescribed
from carbonmeter.reports.standards import ENTITY_LABELS
from monitoring_plans.keys import declared_keys, labels_along
from monitoring_plans.messages import Language, Message, Verbatim, Words, msg
from monitoring_plans.plan import Plan
from monitoring_plans.points import Point
from monitoring_plans.sources import Source
from monitoring_plans.times import Instant


class Blank(JsonModel):
    key: str
    """The dotted key of the field."""
    subject: str
    """The entry or the part of the plan that it belongs to."""
    label: str


class Blanks(JsonModel):
    blanks: list[Blank]


def blanks(journal: Journal, at: Instant, language: Language) -> Blanks:
    bound = journal.bound_at(at)
    found = {
        key: Blank(key=key, subject=subject.of(language), label=label.of(language))
        for lack in lacking(bound.plan)
        for key, subject, label in _fields(journal, bound, lack)
    }
    return Blanks(blanks=list(found.values()))


def _fields(
    journal: Journal, bound: BoundPlan, lack: Lack
) -> Iterator[tuple[str, Message, Message]]:
    section, _, rest = lack.key.partition(".")
    part = declared_keys(Plan)[section].declared.label
    if section == "entity":
        yield lack.key, part, ENTITY_LABELS[rest]
    elif section == "points" and lack.kind == "frequency":
        name = Verbatim(point_name(journal, rest.removesuffix(".every")))
        yield lack.key, name, msg("An interval that meets the standard")
    elif section == "points" and rest in bound.plan.points:
        for key in undescribed(bound.plan.points[rest]):
            outer, _, inner = key.partition(".")
            declared = declared_keys(Point)[outer].declared
            label = declared.keys[inner].label if inner else declared.label
            yield f"{lack.key}.{key}", Verbatim(point_name(journal, rest)), label
    elif section == "sources":
        source_id = max((own for own in bound.sources if rest.startswith(f"{own}.")), key=len)
        key = rest.removeprefix(f"{source_id}.")
        title = bound.sources[source_id].title_of(key.removesuffix(".source"))
        told = (
            declared_keys(Source)[key].declared.label
            if key == "name"
            else msg("{input}: where it comes from", input=title)
        )
        yield lack.key, Verbatim(source_name(journal, source_id)), told
    elif rest:
        entry, _, key = rest.rpartition(".")
        *_, last = labels_along(Plan, (section, key))
        yield lack.key, Verbatim(point_name(journal, entry) if section == "points" else entry), last
    else:
        yield lack.key, Words("基本设置", "General settings"), part
