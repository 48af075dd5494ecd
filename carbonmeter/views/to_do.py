"""What is left to do before a site's figures and documents are whole."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Literal

from accounting.plans.binding import BoundPlan
from accounting.statement import JsonModel
from carbonmeter.journal.month_states import STATE_NAMES
from carbonmeter.journal.naming import named_point
from carbonmeter.journal.queries import unclosed_queries
from carbonmeter.live.year_results import YearResults
from carbonmeter.reports.lacking import Lack, lacking
from carbonmeter.reports.standards import ENTITY_LABELS
from carbonmeter.site_data.months import month_states
from carbonmeter.site_data.snapshot import SiteData
from carbonmeter.views.doubts import ListedDoubt, open_doubts
from carbonmeter.views.ledger import ledger
from monitoring_plans.messages import Language, Message, first_few, msg, placed
from monitoring_plans.plan import Plan

_MOST_NAMED = 3
_MOST_DOUBTS = 20
"""Of a year. The gravest come first, and the next take their place."""

Kind = Literal["data", "doubt", "meter", "form", "query", "month"]


class ToDoItem(JsonModel):
    kind: Kind
    """Figures to enter or settle, a meter to connect, a documents' field, a query or a month."""
    subject: str
    """A point's id, for a form the plan's dotted key, a query's number, or a month."""
    message: str
    year: int
    """For figures, the year of the grid that takes them."""
    doubt: ListedDoubt | None = None


class ToDoList(JsonModel):
    year: int
    items: list[ToDoItem]


def open_year(this: YearResults) -> int:
    """Last year while it is still to be reported, and then this one."""
    journal, last = this.journal, this.year - 1
    first = journal.plans[0]
    covered = first.effective_from and first.effective < first.instant(datetime(this.year, 1, 1))
    return last if covered and not journal.closings(last) else this.year


def to_do_list(
    site_data: SiteData, results: YearResults, doubted: Sequence[YearResults], language: Language
) -> ToDoList:
    """For the year of `results`, with the doubts of the years in `doubted`."""
    plan = site_data.journal.plan_at(results.as_of)
    year = results.year

    def item(kind: Kind, subject: str, message: Message, year: int = year) -> ToDoItem:
        return ToDoItem(kind=kind, subject=subject, message=message.of(language), year=year)

    items = [
        *(item("data", *found) for found in _data(site_data, results, language)),
        *(found for own in doubted for found in _doubts(own, language)),
        *(
            item("query", str(query.id), query.reminder, query.year)
            for query in unclosed_queries(site_data.journal)
        ),
        *(
            item("month", own.month, placed(own.month, STATE_NAMES[own.state]), found.year)
            for found in doubted
            for own in month_states(site_data, found.year, found.as_of, found.statement)
            if own.state != "approved"
        ),
        *(item("meter", *found) for found in _meters(site_data.journal.bound_plans[-1])),
        *(item("form", *found) for found in _forms(plan)),
    ]
    return ToDoList(year=year, items=items)


def _data(
    site_data: SiteData, results: YearResults, language: Language
) -> Iterator[tuple[str, Message, int]]:
    year, end = results.year, results.grid.end
    at_end = _used_points(site_data.journal.bound_at(end - 1))
    rows = ledger(site_data, results, language).rows
    for row in (row for row in rows if row.point in results.points):
        name, point = row.point, site_data.journal.points[row.point]
        late = sum(cell.state in ("due", "overdue") for cell in row.cells)
        times = site_data.history.readings(name).time
        if not len(times):
            yield name, msg("{point} has no figures yet", point=row.name), year
        elif late:
            yield name, msg("{point}: months still to enter: {n}", point=row.name, n=late), year
        elif point.is_level and times[-1] < end <= results.as_of and name in at_end:
            # December's use is the difference from a reading in next year's grid.
            closing = msg(
                "{point} lacks the reading at the end of {year}", point=row.name, year=year
            )
            yield name, closing, year + (point.stamped != "end")


def _doubts(results: YearResults, language: Language) -> Iterator[ToDoItem]:
    for own in open_doubts(results.journal, results.statement.findings)[:_MOST_DOUBTS]:
        message = placed(named_point(results.journal, own.point), own.told).of(language)
        yield ToDoItem(
            kind="doubt", subject=own.point, message=message, year=results.year, doubt=own
        )


def _used_points(bound: BoundPlan) -> set[str]:
    terms = [term for own in bound.sources.values() for term in own.measured]
    return {term.channel.point_id for term in (*terms, *bound.measured_for_analysis)}


def _meters(latest: BoundPlan) -> Iterator[tuple[str, Message]]:
    """A register stays in the plan, unused, once a connected meter has taken its place."""
    used = _used_points(latest)
    for name, point in latest.plan.points.items():
        if name in used and point.kind == "counter" and not (point.device or point.manual):
            yield name, msg("Connect the meter of {point}", point=point.named(name))


def _forms(plan: Plan) -> Iterator[tuple[str, Message]]:
    lacks = lacking(plan)
    of_entity = [lack.key for lack in lacks if lack.key.startswith("entity.")]
    if of_entity:
        labels = [ENTITY_LABELS[key.removeprefix("entity.")] for key in of_entity]
        items = first_few(labels, _MOST_NAMED)
        told = msg("Details of the entity ({count}): {items}", count=len(labels), items=items)
        yield of_entity[0], told
    yield from ((lack.key, _told(plan, lack)) for lack in lacks if lack.key not in of_entity)


def _told(plan: Plan, lack: Lack) -> Message:
    """Under the name of its point or source, which a lack leaves to its key."""
    section, _, rest = lack.key.partition(".")
    if section == "points" and rest in plan.points:
        return msg("Describe how {point} is measured", point=plan.named_point(rest))
    owners = [name for name in plan.sources if lack.key.startswith(f"sources.{name}.")]
    if owners:
        source = plan.named_source(max(owners, key=len))
        return msg("{source}: {lack}", source=source, lack=lack.message)
    return lack.message
