"""The plan's versions, and the plans to start from."""

from typing import Annotated, Any

from fastapi import APIRouter
from pydantic import BaseModel, Field

from accounting.plans.binding import check_plan
from accounting.standards import STANDARDS
from carbonmeter.changes import withdrawing
from carbonmeter.changes.plan_edits import PlanEdit, edit_plan
from carbonmeter.changes.plan_outcome import AppliedPlan, difference, keys_changed
from carbonmeter.changes.plan_storing import applied_in
from carbonmeter.changes.plans import Version, apply_plan, versions_of
from carbonmeter.changes.recording import Recorded
from carbonmeter.clock import now
from carbonmeter.site_data.snapshot import load_journal
from carbonmeter.views.plan_changes import ShownChange
from carbonmeter.web.access import Admin, Viewer
from carbonmeter.web.context import App
from carbonmeter.web.parameters import Moment, Preview
from carbonmeter.web.sent_plans import refuse_overreach
from carbonmeter.web.uploads import Signed
from monitoring_plans.loader import LARGEST_PLAN_MB, PlanText
from monitoring_plans.plan import Plan
from monitoring_plans.plan_data import data_of
from monitoring_plans.profiles import read_names
from monitoring_plans.starters import starter
from monitoring_plans.text_files import MEGABYTE

router = APIRouter(tags=["plans"])


# With a limit, pydantic also refuses the half characters that JSON can carry.
Text = Annotated[str, Field(max_length=LARGEST_PLAN_MB * MEGABYTE)]


class WrittenPlan(BaseModel):
    text: Text
    profiles: dict[Text, Text] = Field(default={}, max_length=200)
    """The user's own device profiles by name. No file on the server is ever read."""


class NewPlan(Signed, WrittenPlan):
    pass


class NewEdit(Signed):
    changes: dict[Text, Any]
    """A JSON merge patch of the plan. An `effective_from` in it moves the version."""
    effective_from: Moment | None = None
    """From when the change holds. Without it, the change mends a version."""
    mends: int | None = None
    """An entry of the version to mend, if not the one in force."""
    always: bool = False
    """It was always wrong: the mend also reaches earlier versions that have the same values."""
    profiles: dict[Text, Text | None] = Field(default={}, max_length=200)
    """The user's own device profiles to add or change, by name. Null removes one."""


class PlanData(WrittenPlan):
    entry: int
    """The last entry of the journal, to send as `seen`."""
    version_entry: int
    data: dict[str, Any]
    """Every scalar is text, as it was written."""
    profile_reads: dict[str, list[str]]
    """What a point may read by name from each of the site's own profiles."""


class Versions(BaseModel):
    versions: list[Version]


class Difference(BaseModel):
    difference: str
    keys: list[ShownChange]


class StandardSummary(BaseModel):
    standard: str
    edition: str
    starter: str


class Standards(BaseModel):
    standards: list[StandardSummary]


@router.get("/standards")
def list_standards(caller: Viewer) -> Standards:
    return Standards(
        standards=[
            StandardSummary(standard=name, edition=standard.edition, starter=starter(name))
            for name, standard in STANDARDS.items()
        ]
    )


@router.post("/plans")
def add_plan(app: App, caller: Admin, body: NewPlan, preview: Preview = False) -> AppliedPlan:
    """Stores a version of the plan of the site that it names, which may be a new one."""
    written = PlanText(
        body.text.removeprefix("\ufeff").replace("\r\n", "\n"), profiles=body.profiles
    )
    plan = check_plan(written)
    caller.require_site(plan.site)
    with app.database.reading() as session:
        refuse_overreach(written, plan, load_journal(session, plan.site).plans, caller)
    with body.authorship(caller) as authorship:
        application = apply_plan(app.database, written, authorship, preview)
    app.live_cache.changed(application.site)
    return application


@router.get("/sites/{site}/plan/data")
def get_plan_data(app: App, caller: Viewer, site: str, version: int | None = None) -> PlanData:
    """The version in force as plain data, or that of the entry `version`."""
    with app.reading(site) as site_data:
        journal = site_data.journal
    entry = journal.entry_at(now()) if version is None else journal.entry(version)
    applied = applied_in(entry)
    return PlanData(
        entry=journal.number,
        version_entry=entry.number,
        data=data_of(applied.text),
        text=applied.text,
        profiles=applied.profiles,
        profile_reads={name: read_names(text) for name, text in applied.profiles.items()},
    )


@router.post("/sites/{site}/plan/edits")
def add_edit(
    app: App, caller: Admin, site: str, body: NewEdit, preview: Preview = False
) -> AppliedPlan:
    """Changes some keys. The change reaches later versions, unless they set the same key."""
    with app.reading(site) as site_data:
        in_force = site_data.journal.plans

    def vetting(written: PlanText, plan: Plan) -> None:
        refuse_overreach(written, plan, in_force, caller)

    edit = PlanEdit(body.changes, body.effective_from, body.mends, body.always, body.profiles)
    with body.authorship(caller) as authorship:
        applied = edit_plan(app.database, site, edit, authorship, preview, vetting)
    app.live_cache.changed(site)
    return applied


@router.get("/sites/{site}/plans")
def list_versions(app: App, caller: Viewer, site: str) -> Versions:
    with app.reading(site) as site_data:
        return Versions(versions=versions_of(site_data.journal))


@router.get("/sites/{site}/plans/{number}")
def get_version(app: App, caller: Viewer, site: str, number: int) -> WrittenPlan:
    with app.reading(site) as site_data:
        applied = applied_in(site_data.journal.entry(number))
    return WrittenPlan(text=applied.text, profiles=applied.profiles)


@router.get("/sites/{site}/plans/{number}/difference")
def get_difference(app: App, caller: Viewer, site: str, number: int, since: int) -> Difference:
    with app.reading(site) as site_data:
        entry = site_data.journal.entry
        old, new = entry(since), entry(number)
        return Difference(difference=difference(old, new), keys=keys_changed(old, new))


@router.post("/sites/{site}/plans/{number}/withdrawal")
def withdraw_version(
    app: App, caller: Admin, site: str, number: int, body: Signed, preview: Preview = False
) -> Recorded:
    with body.authorship(caller) as authorship, app.writing(site, preview) as site_data:
        applied_in(site_data.journal.entry(number))
        return withdrawing.withdraw(site_data, number, authorship)
