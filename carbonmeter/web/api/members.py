"""A group's members: their year side by side, adding one, and ending a membership."""

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field

from carbonmeter.guided_start.provinces import provinces
from carbonmeter.guided_start.questions import Selectable
from carbonmeter.parks import membership
from carbonmeter.parks.membership import MembershipChange, NewMember
from carbonmeter.parks.templates import standard_named, template_sources
from carbonmeter.views.members import GroupYear, group_year
from carbonmeter.web.access import Admin, Viewer
from carbonmeter.web.context import App
from carbonmeter.web.parameters import Moment, Preview, Year
from carbonmeter.web.uploads import Signed
from monitoring_plans.messages import Language

router = APIRouter(prefix="/sites/{site}", tags=["parks and groups"])


class TemplateSource(Selectable):
    group: str
    common: bool
    units: list[str]
    """Of the monthly amounts that it takes."""


class MemberTemplate(BaseModel):
    standard: str
    provinces: list[Selectable]
    province: str | None = Field(description="The one that the group's own address names.")
    sources: list[TemplateSource]


class SignedMember(Signed, NewMember):
    pass


class Joining(Signed):
    member: str = Field(max_length=200)
    start: Moment | None = Field(default=None, alias="from")
    """By default, all time after the group's last closed year."""


class Leaving(Signed):
    member: str = Field(max_length=200)
    until: Moment
    """Excluded. The date on which it joined removes it altogether."""


@router.get("/members", response_model=GroupYear)
def get_members(
    app: App, caller: Viewer, site: str, year: Year = None, language: Language = "en"
) -> Response:
    """Ranked by tonnes and intensity, with their months, the transfers and the gate meter."""
    opened = frozenset(filter(caller.may_see, app.live_cache.results(site, year).members))

    def make() -> GroupYear:
        results = app.live_cache.results(site, year)
        with app.reading(site) as site_data:
            return group_year(site_data, results, language, opened.__contains__)

    shared = app.live_cache.shared(site, ("members", year, language, opened), make)
    return Response(shared, media_type="application/json")


@router.get("/member-template")
def get_member_template(
    app: App, caller: Viewer, site: str, standard: str = "", language: Language = "en"
) -> MemberTemplate:
    """What a new member's plan can be made of. By default under the group's own standard."""
    with app.reading(site) as site_data:
        plan = site_data.journal.plans[-1]
    chosen, region = standard_named(standard or plan.standard), str(plan.entity.get("region", ""))
    titles = {name: province.title for name, province in provinces().items()}
    return MemberTemplate(
        standard=chosen.name,
        provinces=[Selectable(id=name, label=title.of(language)) for name, title in titles.items()],
        province=next((k for k, t in titles.items() if region.startswith((t.zh, t.en))), None),
        sources=[
            TemplateSource(
                id=box.offer,
                label=box.label,
                group=box.group,
                common=box.common,
                units=[figure.unit for figure in answer.figures.values()],
            )
            for box, answer in template_sources(chosen, language)
        ],
    )


@router.post("/members")
def add_member(
    app: App, caller: Admin, site: str, body: SignedMember, preview: Preview = False
) -> MembershipChange:
    """A new site with its plan and first account, as a member. The caller gets rights on it."""
    with body.authorship(caller) as authorship:
        added = membership.add_member(app.database, site, body, caller, authorship, preview)
    app.live_cache.changed(site)
    app.callers.forget()
    return added


@router.post("/memberships")
def begin_membership(
    app: App, caller: Admin, site: str, body: Joining, preview: Preview = False
) -> MembershipChange:
    """Makes an existing site a member. It needs rights on that site too."""
    caller.require_site(body.member)
    with body.authorship(caller) as authorship, app.writing(site, preview) as site_data:
        return membership.join(site_data, body.member, body.start, authorship, preview)


@router.post("/memberships/ending")
def end_membership(
    app: App, caller: Admin, site: str, body: Leaving, preview: Preview = False
) -> MembershipChange:
    """The member counts up to that time. Its site, data and accounts stay."""
    with body.authorship(caller) as authorship, app.writing(site, preview) as site_data:
        return membership.end_membership(site_data, body.member, body.until, authorship, preview)
