"""A verifier's queries, and the plant's answers."""

from contextlib import AbstractContextManager

from fastapi import APIRouter
from pydantic import BaseModel, Field

from carbonmeter.changes import queries
from carbonmeter.journal.queries import Query, QueryState, queries_of
from carbonmeter.site_data.snapshot import LONGEST_REASON, Authorship
from carbonmeter.web.access import Caller, Editor, Verifier, Viewer
from carbonmeter.web.context import App
from carbonmeter.web.parameters import Moment, RequestBody, Year
from carbonmeter.web.uploads import Attachment, Signed

router = APIRouter(prefix="/sites/{site}/queries", tags=["queries"])


class Queries(BaseModel):
    entry: int
    """The last entry of the journal, to send as `seen`."""
    queries: list[Query]


class Comment(RequestBody):
    text: str = Field(default="", max_length=LONGEST_REASON)
    author: str = ""
    """Only while there are no accounts."""
    attachment: Attachment | None = None
    seen: int | None = None
    """The last journal entry that the author saw. Closing a query that has moved on is refused."""

    def authorship(self, caller: Caller) -> AbstractContextManager[Authorship]:
        signed = Signed.model_construct(
            reason=self.text, author=self.author, attachment=self.attachment, seen=self.seen
        )
        return signed.authorship(caller)


class NewQuery(Comment):
    """With nothing but a year or a period, it is about the site's total."""

    year: int | None = None
    """That of `from` by default."""
    source: str | None = None
    point: str | None = None
    """With `from` alone, its reading of that time."""
    start: Moment | None = Field(default=None, alias="from")
    end: Moment | None = Field(default=None, alias="to")
    finding: str | None = None
    """A finding's code."""
    entry: int | None = None
    file: str | None = None
    """The name of one of the entry's files."""


class NewAnswer(Comment):
    correction: int | None = None
    """The journal entry that mended the figure."""


@router.get("")
def list_queries(
    app: App, caller: Viewer, site: str, year: Year = None, state: QueryState | None = None
) -> Queries:
    """Oldest first. The journal serves their files."""
    with app.reading(site) as site_data:
        journal = site_data.journal
    found = [own for own in queries_of(journal, year) if state in (None, own.state)]
    return Queries(entry=journal.number, queries=found)


@router.post("")
def raise_query(app: App, caller: Verifier, site: str, body: NewQuery) -> Query:
    """On a figure, a finding or a file. The figure is recorded as it stands now."""
    about = queries.About(**{key: own for key, own in body if key not in Comment.model_fields})
    with body.authorship(caller) as authorship, app.writing(site) as site_data:
        return queries.raise_query(site_data, about, authorship)


@router.post("/{id}/answers")
def answer_query(app: App, caller: Editor, site: str, id: int, body: NewAnswer) -> Query:
    """With text, an attachment or a correction. Answer again to add more."""
    with body.authorship(caller) as authorship, app.writing(site) as site_data:
        return queries.answer_query(site_data, id, body.correction, authorship)


@router.post("/{id}/questions")
def ask_again(app: App, caller: Verifier, site: str, id: int, body: Comment) -> Query:
    """The query then awaits an answer again, even if it was closed."""
    with body.authorship(caller) as authorship, app.writing(site) as site_data:
        return queries.ask_again(site_data, id, authorship)


@router.post("/{id}/closing")
def close_query(app: App, caller: Verifier, site: str, id: int, body: Comment) -> Query:
    """One that has no answer needs a text."""
    with body.authorship(caller) as authorship, app.writing(site) as site_data:
        return queries.close_query(site_data, id, authorship)
