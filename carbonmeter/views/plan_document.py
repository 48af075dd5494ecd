"""A version of the plan, as people read it."""

from datetime import datetime

from pydantic import Field

from accounting.formulas.terms import Given
from accounting.plans.binding import BoundPlan, BoundSource
from accounting.statement import InputValue, JsonModel
from carbonmeter.journal.journal import Journal
from carbonmeter.journal.naming import point_name, source_name, unit_name
from carbonmeter.reports.display import frequency_text
from carbonmeter.reports.entity import as_text
from carbonmeter.reports.parameters import described
from carbonmeter.reports.standards import ENTITY_LABELS
from carbonmeter.views.sources import ShownInput, details_of, points_by_input, shown_input
from carbonmeter.vocabulary import kind_name
from carbonmeter.vocabulary.language import look_up
from monitoring_plans.messages import Language
from monitoring_plans.times import Instant, to_datetime


class Particular(JsonModel):
    label: str
    text: str


class PlannedSource(JsonModel):
    id: str
    name: str
    method_name: str
    accounting_unit: str | None
    details: dict[str, str]
    clause: str
    formula: str
    deduction: bool
    inputs: list[ShownInput]
    """Only a constant has a value here."""


class PlannedPoint(JsonModel):
    id: str
    name: str
    kind_name: str
    unit: str
    frequency: str
    device: str | None
    derivation: str
    """Empty for a point that takes readings."""
    instrument: str
    place: str
    accuracy: str
    calibration: str
    owner: str


class PlannedDevice(JsonModel):
    id: str
    name: str
    protocol: str
    place: str


class PlannedShutdown(JsonModel):
    start: datetime = Field(serialization_alias="from")
    until: datetime
    reason: str
    sources: list[str]


class PlanDocument(JsonModel):
    entry: int
    """The journal's entry that holds this version."""
    last_entry: int
    """The last entry of the journal, to send as `seen`."""
    version: str
    standard_name: str
    edition: str
    timezone: str
    entity: list[Particular]
    sources: list[PlannedSource]
    points: list[PlannedPoint]
    devices: list[PlannedDevice]
    shutdowns: list[PlannedShutdown]


def plan_document(journal: Journal, at: Instant, language: Language) -> PlanDocument:
    bound = journal.bound_at(at)
    plan = bound.plan
    return PlanDocument(
        entry=journal.entry_at(at).number,
        last_entry=journal.number,
        version=plan.version,
        standard_name=bound.standard.title.of(language),
        edition=bound.standard.edition,
        timezone=plan.timezone.key,
        entity=[
            Particular(label=look_up(ENTITY_LABELS, key, language), text=as_text(value))
            for key, value in plan.entity.items()
        ],
        sources=[_source(journal, bound, source, language) for source in bound.sources.values()],
        points=[_point(journal, bound, name, language) for name in plan.points],
        devices=[
            PlannedDevice(
                id=name,
                name=d.name or name,
                protocol=d.protocol,
                place=d.place_in_words.of(language),
            )
            for name, d in plan.devices.items()
        ],
        shutdowns=[
            PlannedShutdown(
                start=to_datetime(plan.instant(shutdown.start), plan.timezone),
                until=to_datetime(plan.instant(shutdown.until), plan.timezone),
                reason=shutdown.reason,
                sources=[source_name(journal, name) for name in shutdown.sources],
            )
            for shutdown in plan.shutdowns
        ],
    )


def _source(
    journal: Journal, bound: BoundPlan, source: BoundSource, language: Language
) -> PlannedSource:
    method, points, inputs = source.method, points_by_input(source), {}
    for term in source.tonnes.walk():
        if label := term.label:
            # A fixed activity is an amount for some length of time, and is in the plan's text.
            value = None
            if isinstance(term, Given) and not (term.accumulates and term.value):
                value = term.value / label.scale
            found = InputValue(
                value=value,
                unit=label.unit,
                origin=term.origin,
                source=str(term.source),
                citation=term.source,
            )
            own = points.get(label.name, [])
            inputs[label.name] = shown_input(journal, source, label.name, found, own, language)
    return PlannedSource(
        id=source.id,
        name=source_name(journal, source.id),
        method_name=method.title.of(language),
        accounting_unit=bound.plan.sources[source.id].accounting_unit,
        details=details_of(source, language),
        clause=bound.standard.uses[method.name].clause.of(language),
        formula=method.in_words(method.formula, language),
        deduction=method.sign < 0,
        inputs=list(inputs.values()),
    )


def _point(journal: Journal, bound: BoundPlan, name: str, language: Language) -> PlannedPoint:
    point = bound.plan.points[name]
    added = " + ".join(point_name(journal, part) for part in point.add)
    return PlannedPoint(
        id=name,
        name=point_name(journal, name),
        kind_name=kind_name(point.kind, language),
        unit=unit_name(point.unit, language),
        frequency="" if point.derived else frequency_text(point.spacing, language),
        device=point.device and (bound.plan.devices[point.device].name or point.device),
        derivation=" − ".join([added, *(point_name(journal, part) for part in point.subtract)]),
        **{
            key: described(point, key)
            for key in ("instrument", "place", "accuracy", "calibration", "owner")
        },
    )
