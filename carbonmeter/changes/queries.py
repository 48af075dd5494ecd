"""Raising, answering and closing a verifier's query. No step changes a figure."""

from dataclasses import dataclass
from datetime import datetime

from accounting.statement import Period
from carbonmeter.clock import now, year_of
from carbonmeter.errors import BadField, Conflict, NotFound
from carbonmeter.journal.entries import QueryAction, QueryStep, QuerySubject
from carbonmeter.journal.journal import Journal
from carbonmeter.journal.queries import Query, queries_of
from carbonmeter.site_data.snapshot import Authorship, SiteData, changed_meanwhile
from carbonmeter.views.readings import readings_page
from carbonmeter.views.statements import official_statement
from carbonmeter.vocabulary.findings import FINDING_NAMES
from monitoring_plans.errors import suggest
from monitoring_plans.messages import Message, msg, sentences
from monitoring_plans.times import YEARS, to_datetime, to_instant


@dataclass(frozen=True)
class About:
    """What a query is to be about. With nothing but a time, it is the site's total."""

    year: int | None = None
    source: str | None = None
    point: str | None = None
    start: datetime | None = None
    end: datetime | None = None
    finding: str | None = None
    entry: int | None = None
    file: str | None = None


def raise_query(site_data: SiteData, about: About, authorship: Authorship) -> Query:
    """The authorship's reason is the question. The figure is recorded as it stands now."""
    _require_text(authorship, msg("Write the question."))
    journal = site_data.journal
    _check_names(journal, about)
    year, start, end = _times(journal, about)
    subject = QuerySubject.model_validate(vars(about) | {"start": start, "end": end})
    if not (subject.finding or subject.entry):
        value, unit = _figure(site_data, year, subject)
        subject = subject.model_copy(update={"value": value, "unit": unit})
    step = QueryStep(action="raised", query=journal.number + 1, year=year, subject=subject)
    site_data.append(step, authorship)
    return query_of(site_data.journal, step.query)


def answer_query(
    site_data: SiteData, number: int, correction: int | None, authorship: Authorship
) -> Query:
    """`correction` is the entry that mended the figure."""
    query = _unclosed(site_data.journal, number)
    if correction is not None:
        _check_correction(site_data.journal, correction)
    elif not authorship.attachment:
        _require_text(authorship, msg("Write the answer, attach a file, or name a correction."))
    return _add_step(site_data, query, "answered", authorship, correction)


def ask_again(site_data: SiteData, number: int, authorship: Authorship) -> Query:
    """It also opens a closed query again."""
    query = query_of(site_data.journal, number)
    _require_text(authorship, msg("Write the question."))
    return _add_step(site_data, query, "asked", authorship)


def close_query(site_data: SiteData, number: int, authorship: Authorship) -> Query:
    query = _unclosed(site_data.journal, number)
    last = query.steps[-1].entry
    if authorship.seen is not None and authorship.seen < last:
        raise Conflict(changed_meanwhile(site_data.journal.entry(last)))
    if query.state == "open":
        _require_text(authorship, msg("Say why it is closed without an answer."))
    return _add_step(site_data, query, "closed", authorship)


def query_of(journal: Journal, number: int) -> Query:
    for query in queries_of(journal):
        if query.id == number:
            return query
    raise NotFound(msg("There is no query {id}.", id=number))


def _unclosed(journal: Journal, number: int) -> Query:
    query = query_of(journal, number)
    if query.state == "closed":
        raise Conflict(msg("Query {id} is closed. Only the verifier can open it again.", id=number))
    return query


def _add_step(
    site_data: SiteData,
    query: Query,
    action: QueryAction,
    authorship: Authorship,
    correction: int | None = None,
) -> Query:
    step = QueryStep(action=action, query=query.id, year=query.year, correction=correction)
    site_data.append(step, authorship)
    return query_of(site_data.journal, query.id)


def _require_text(authorship: Authorship, cure: Message) -> None:
    if not authorship.reason.strip():
        raise BadField("text", cure)


def _check_correction(journal: Journal, number: int) -> None:
    change = journal.entry(number).change if 0 < number <= journal.number else None
    if not (change and (change.kind in ("plan", "withdrawal") or any(change.touches()))):
        cause = msg("Entry {entry} is no change of a figure or of the plan.", entry=number)
        raise BadField("correction", sentences(cause, msg("Make the correction first.")))
    if by := journal.withdrawn.get(number):
        told = msg("Entry {number} was withdrawn by entry {later}.", number=number, later=by.number)
        raise BadField("correction", told)


def _check_names(journal: Journal, about: About) -> None:
    files = []
    if about.entry is not None:
        files = [file.name for file in journal.entry(about.entry).files]
    elif about.file is not None:
        raise BadField("entry", msg("Give the entry that holds the file."))
    if about.point is not None and not any(about.point in plan.points for plan in journal.plans):
        journal.point(about.point, "point")
    for field, name, known in (
        ("source", about.source, [name for plan in journal.plans for name in plan.sources]),
        ("finding", about.finding, list(FINDING_NAMES)),
        ("file", about.file, files),
    ):
        if name is not None and name not in known:
            cause = msg("There is no {name!r} to ask about.", name=name[:100])
            raise BadField(field, sentences(cause, suggest(name[:100], known)))


def _times(journal: Journal, about: About) -> tuple[int, datetime | None, datetime | None]:
    zone = journal.zone
    start, end = (
        own and to_datetime(to_instant(own, zone), zone) for own in (about.start, about.end)
    )
    if end and not (start and start <= end):
        raise BadField("to", msg("The end is not after the start."))
    last, year = year_of(now(), zone), about.year
    if year is None and start:
        year = start.year
    if year is None or not YEARS[0] <= year <= last:
        cure = msg("Give a year from {first} to {last}.", first=YEARS[0], last=last)
        raise BadField("year", cure)
    if (start, end) == tuple(to_datetime(edge, zone) for edge in Period.year(year).bounds(zone)):
        return year, None, None
    return year, start, None if end == start else end


def _figure(site_data: SiteData, year: int, subject: QuerySubject) -> tuple[float | None, str]:
    start, end = subject.start, subject.end
    if subject.point:
        if end or not start:
            return None, ""
        time = to_instant(start)
        found = readings_page(site_data, subject.point, time, time + 1, 1).readings
        unit = site_data.journal.point(subject.point).unit.text
        return found[0].value if found else None, "" if unit == "1" else unit
    if start and not end:
        raise BadField("to", msg("Give either a year, or both from and to."))
    period = Period(start, end) if start and end else Period.year(year)
    stated = official_statement(site_data, period, now())
    if subject.source:
        return stated["sources"].get(subject.source, {}).get("tco2e"), "tCO2e"
    return stated["total_tco2e"], "tCO2e"
