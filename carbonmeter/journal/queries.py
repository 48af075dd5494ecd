"""A verifier's queries, each put together from its steps in the journal."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict

from carbonmeter.journal.entries import (
    Entry,
    QueryAction,
    QueryStep,
    QuerySubject,
    StoredFile,
)
from carbonmeter.journal.journal import Journal
from carbonmeter.journal.listing import listed
from carbonmeter.journal.naming import named_point, named_source
from carbonmeter.vocabulary.both_languages import Told
from carbonmeter.vocabulary.findings import FINDING_NAMES
from monitoring_plans.messages import Joined, Message, Words, msg, placed
from monitoring_plans.times import to_instant, when

QueryState = Literal["open", "answered", "closed"]

STATE_NAMES: dict[QueryState, Message] = {
    "open": Words("待答复", "awaits an answer"),
    "answered": Words("已答复，待关闭", "answered"),
    "closed": Words("已关闭", "closed"),
}
_STATE_AFTER: dict[QueryAction, QueryState] = {
    "raised": "open",
    "asked": "open",
    "answered": "answered",
    "closed": "closed",
}


class CitedCorrection(Told):
    """Its message says what the entry changed."""

    entry: int
    withdrawn: bool


class Step(BaseModel):
    entry: int
    action: QueryAction
    at: datetime
    author: str
    text: str
    files: list[StoredFile]
    correction: CitedCorrection | None

    @property
    def correction_in_words(self) -> Message | None:
        if (cited := self.correction) is None:
            return None
        told = placed(msg("Entry {entry}", entry=cited.entry), cited.told)
        return msg("{correction} (since withdrawn)", correction=told) if cited.withdrawn else told


class Query(Told):
    """Its message says what it is about."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    id: int
    """The number of the entry that raised it."""
    year: int
    state: QueryState
    subject: QuerySubject
    steps: list[Step]
    """Oldest first."""

    @property
    def reminder(self) -> Message:
        """For a list of what is unresolved."""
        told = (
            msg("Query {id} awaits an answer", id=self.id)
            if self.state == "open"
            else msg("Query {id} is answered, and the verifier has yet to close it", id=self.id)
        )
        return placed(told, self.told)


def queries_of(journal: Journal, year: int | None = None) -> list[Query]:
    """Oldest first."""
    found: dict[int, Query] = {}
    for entry in journal.entries:
        change = entry.change
        if not isinstance(change, QueryStep) or year not in (None, change.year):
            continue
        if change.subject:
            found[entry.number] = Query(
                id=entry.number,
                year=change.year,
                state="open",
                subject=change.subject,
                steps=[],
                told=_subject_in_words(journal, change.year, change.subject),
            )
        if query := found.get(change.query):
            query.steps.append(_step(journal, entry, change))
            query.state = _STATE_AFTER[change.action]
    return list(found.values())


def unclosed_queries(journal: Journal, year: int | None = None) -> list[Query]:
    return [query for query in queries_of(journal, year) if query.state != "closed"]


def _step(journal: Journal, entry: Entry, change: QueryStep) -> Step:
    cited = None
    if number := change.correction:
        summary = listed(journal, journal.entry(number)).summary
        cited = CitedCorrection(entry=number, withdrawn=number in journal.withdrawn, told=summary)
    return Step(
        entry=entry.number,
        action=change.action,
        at=entry.at.astimezone(journal.zone),
        author=entry.author,
        text=entry.reason,
        files=entry.files,
        correction=cited,
    )


def _subject_in_words(journal: Journal, year: int, subject: QuerySubject) -> Message:
    parts: list[Message | str | None] = [
        FINDING_NAMES.get(subject.finding, subject.finding) if subject.finding else None,
        named_source(journal, subject.source) if subject.source else None,
        named_point(journal, subject.point) if subject.point else None,
        msg("Entry {entry}", entry=subject.entry) if subject.entry else None,
        subject.file,
    ]
    parts = [*filter(None, parts)] or [msg("Total")]
    parts.append(_time_in_words(journal, year, subject))
    if subject.value is not None:
        digits = ",.2f" if subject.point is None else ",.12g"
        parts.append(f"{subject.value:{digits}} {subject.unit}".strip())
    return Joined(tuple(filter(None, parts)), Words(" · ", " · "))


def _time_in_words(journal: Journal, year: int, subject: QuerySubject) -> str:
    def at(moment: datetime) -> str:
        return when(to_instant(moment), journal.zone)

    if subject.start is None:
        return str(year)
    if subject.end is None:
        return at(subject.start)
    return f"{at(subject.start)} → {at(subject.end)}"
