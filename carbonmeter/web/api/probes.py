"""Trying a meter before it is saved, and putting it to use."""

from typing import Any

from fastapi import APIRouter
from pydantic import BaseModel, ConfigDict

from carbonmeter.accounts.plan_rights import Neighbourhood
from carbonmeter.changes.changeover import Changeover, change_over
from carbonmeter.changes.plan_storing import applied_in
from carbonmeter.clock import now
from carbonmeter.probes.asking import ask, running_collectors
from carbonmeter.probes.models import MeterModels, drafted_profile, meter_models
from carbonmeter.probes.report import ProbeReport
from carbonmeter.probes.request import Name, ProbeRequest, Text
from carbonmeter.site_data.snapshot import load_journal
from carbonmeter.web.access import Admin
from carbonmeter.web.context import App
from carbonmeter.web.parameters import Preview
from carbonmeter.web.sent_plans import refuse_overreach
from carbonmeter.web.uploads import Signed
from monitoring_plans.loader import parse_plan
from monitoring_plans.messages import Language

router = APIRouter(tags=["probes"])


class NewChangeover(Signed):
    to: Name
    """The meter's point."""


class ProfileText(BaseModel):
    text: Text = ""


class ProfileEdit(ProfileText):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)

    changes: dict[Name, Any]
    """A JSON merge patch."""


@router.get("/sites/{site}/meter-models")
def get_models(app: App, caller: Admin, site: str, language: Language = "en") -> MeterModels:
    """What each protocol and profile can read, and the collectors that are running."""
    collectors = running_collectors(app.database)
    with app.reading(site) as site_data:
        journal = site_data.journal
        if caller.sites is not None:
            collectors = Neighbourhood.of(site_data.session, caller).own_collectors(collectors)
    return meter_models(applied_in(journal.entry_at(now())).profiles, collectors, language)


@router.post("/profile-drafts")
def draft_profile(caller: Admin, body: ProfileEdit) -> ProfileText:
    """Writes or changes a device profile and checks it. `plan/edits` then stores the text."""
    return ProfileText(text=drafted_profile(body.text, body.changes))


@router.post("/probes")
def probe_device(app: App, caller: Admin, body: ProbeRequest) -> ProbeReport:
    """Reads one device of a plan once, and stores nothing. A device that fails is still a 200."""
    plan = parse_plan(body.written)
    caller.require_site(plan.site)
    with app.database.reading() as session:
        refuse_overreach(body.written, plan, load_journal(session, plan.site).plans, caller)
        if caller.sites is not None and body.device in plan.devices:
            Neighbourhood.of(session, caller).require_device(plan, body.device)
    found = ask(app.database, plan, body, app.data_dir)
    return ProbeReport(site=plan.site, devices={body.device: found})


@router.post("/sites/{site}/points/{point}/changeover")
def add_changeover(
    app: App, caller: Admin, site: str, point: str, body: NewChangeover, preview: Preview = False
) -> Changeover:
    """From a meter's first whole hour, sources use it in place of this point. The past stays."""
    with body.authorship(caller) as authorship:
        done = change_over(app.database, site, point, body.to, authorship, preview)
    app.live_cache.changed(site)
    return done
