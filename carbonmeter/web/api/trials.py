"""Trials: starting one, switching its faults, and throwing it away."""

from datetime import datetime
from typing import Literal

from fastapi import APIRouter
from pydantic import BaseModel, ConfigDict, Field

from accounting.plans.binding import check_plan
from carbonmeter.changes.plan_storing import applied_in
from carbonmeter.clock import now
from carbonmeter.errors import BadField
from carbonmeter.trials.registry import device_ports
from carbonmeter.trials.switches import FaultSubject, FaultSwitch, fault_subjects, set_switch
from carbonmeter.trials.trial import Trial
from carbonmeter.web.access import Admin, Caller, Viewer
from carbonmeter.web.api.plans import Text
from carbonmeter.web.context import App, AppContext
from carbonmeter.web.parameters import RequestBody
from monitoring_plans.loader import PlanText
from monitoring_plans.messages import Language, msg
from monitoring_plans.times import to_datetime
from monitoring_plans.trial_ids import real_site

router = APIRouter(prefix="/trials", tags=["trials"])


class NewTrial(RequestBody):
    site: Text | None = None
    """The site whose plan in force is copied."""
    text: Text | None = None
    """In place of `site`, a plan that need not be stored."""
    profiles: dict[Text, Text] = Field(default={}, max_length=200)
    """The device profiles that `text` names."""
    author: str = ""
    """Only while there are no accounts."""


class TrialState(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    site: str
    """Once it is running, the routes of a site take this id."""
    trial_of: str
    state: Literal["starting", "running", "failed"]
    message: str | None
    """What a start is doing, or why it failed."""
    message_zh: str | None
    ends: datetime
    """When it is thrown away, at the latest."""
    subjects: list[FaultSubject]
    """The devices and points, each with the faults that it can show and whether they are on."""

    @classmethod
    def of(cls, trial: Trial) -> "TrialState":
        running, told = trial.is_running, trial.error or trial.doing
        return cls(
            site=trial.plan.site,
            trial_of=real_site(trial.plan.site),
            state="running" if running else "failed" if trial.error else "starting",
            message=told.of("en") if told else None,
            message_zh=told.of("zh") if told else None,
            ends=to_datetime(trial.ends, trial.plan.timezone),
            subjects=fault_subjects(trial.parts.simulation) if running else [],
        )


class TrialStates(BaseModel):
    trials: list[TrialState]


@router.get("")
def list_trials(app: App, caller: Viewer) -> TrialStates:
    seen = (trial for trial in app.trials.all() if caller.may_see(trial.plan.site))
    return TrialStates(trials=list(map(TrialState.of, seen)))


@router.post("", status_code=202)
def start_trial(app: App, caller: Admin, body: NewTrial, language: Language = "en") -> TrialState:
    """Answers at once. Ask for the trial until it is no longer starting."""
    written, ports = _plan_to_try(app, caller, body), device_ports(app.database)
    return TrialState.of(app.trials.start(written, caller.author(body.author), language, ports))


def _plan_to_try(app: AppContext, caller: Caller, body: NewTrial) -> PlanText:
    if body.text is not None and body.site is None:
        written = PlanText(body.text.removeprefix("\ufeff"), profiles=body.profiles)
        caller.require_site(check_plan(written).site)
        return written
    if body.site is None or body.text is not None:
        raise BadField("site", msg("Give either a site or a plan's text."))
    caller.require_site(body.site)
    with app.reading(body.site) as site_data:
        applied = applied_in(site_data.journal.entry_at(now()))
    return PlanText(applied.text, profiles=applied.profiles)


def _trial(app: AppContext, caller: Caller, site: str) -> Trial:
    caller.require_site(site)
    return app.trials.named(site)


@router.get("/{trial}")
def get_trial(app: App, caller: Viewer, trial: str) -> TrialState:
    return TrialState.of(_trial(app, caller, trial))


@router.post("/{trial}/faults")
def switch_fault(app: App, caller: Admin, trial: str, body: FaultSwitch) -> TrialState:
    own = _trial(app, caller, trial)
    set_switch(own.parts.simulation, body)
    return TrialState.of(own)


@router.delete("/{trial}", status_code=204)
def throw_away_trial(app: App, caller: Admin, trial: str) -> None:
    """With its database and all that was entered in it."""
    _trial(app, caller, trial).throw_away()
