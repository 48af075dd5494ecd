"""The guided start: its questions, the site that the answers make, and what is left to do."""

from fastapi import APIRouter
from pydantic import BaseModel

from accounting.standards import STANDARDS
from carbonmeter.changes.new_sites import StartedSite, new_site_id, start_site
from carbonmeter.errors import NotFound
from carbonmeter.guided_start.answers import StartAnswers
from carbonmeter.guided_start.questions import Questionnaire, questionnaire
from carbonmeter.views.to_do import ToDoList, open_year, to_do_list
from carbonmeter.web.access import Admin, Viewer
from carbonmeter.web.context import App
from carbonmeter.web.parameters import Preview, Year
from carbonmeter.web.uploads import Signed
from monitoring_plans.errors import suggest
from monitoring_plans.messages import Language, msg, sentences

router = APIRouter(tags=["guided start"])


class Trade(BaseModel):
    trade: str
    standard: str
    title: str
    edition: str
    scope: str


class Trades(BaseModel):
    trades: list[Trade]


class NewSite(Signed, StartAnswers):
    pass


@router.get("/guided-start")
def list_trades(caller: Viewer, language: Language = "en") -> Trades:
    """What a plant may do, each with the standard that is proposed for it."""
    return Trades(
        trades=[
            Trade(
                trade=standard.guided_start.trade.of(language),
                standard=name,
                title=standard.title.of(language),
                edition=standard.edition if language == "zh" else standard.edition_in_english,
                scope=standard.guided_start.scope.of(language),
            )
            for name, standard in STANDARDS.items()
        ]
    )


@router.get("/guided-start/{standard}")
def get_questionnaire(caller: Viewer, standard: str, language: Language = "en") -> Questionnaire:
    """The provinces with their grid factors, and what can be ticked, with its questions."""
    if standard not in STANDARDS:
        unknown = msg("There is no standard {standard!r}.", standard=standard[:100])
        raise NotFound(sentences(unknown, suggest(standard[:100], STANDARDS)))
    return questionnaire(STANDARDS[standard], language)


@router.post("/guided-start")
def add_site(app: App, caller: Admin, body: NewSite, preview: Preview = False) -> StartedSite:
    """Builds a plan from the answers, and stores it as a new site's first version."""
    caller.require_all_sites()
    site = new_site_id(app.database, body)
    with body.authorship(caller) as authorship:
        return start_site(app.database, site, body, authorship, preview)


@router.get("/sites/{site}/to-do")
def get_to_do_list(
    app: App, caller: Viewer, site: str, year: Year = None, language: Language = "en"
) -> ToDoList:
    """By default for last year, if the plan covers it and it is not closed, and else this year.

    Without a year, it also has the doubts of every year that is not closed.
    """
    this = app.live_cache.results(site)
    results = app.live_cache.results(site, year or open_year(this))
    doubted = [results] if year else [*reversed(app.live_cache.unclosed(site)), this]
    with app.reading(site) as site_data:
        return to_do_list(site_data, results, doubted, language)
