"""Where each month stands in month-end, by its steps in the journal and today's records."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, tzinfo
from typing import Literal

from accounting.statement import JsonModel
from carbonmeter.journal.entries import Entry, MonthStep
from carbonmeter.journal.month_figures import MonthFigures
from carbonmeter.journal.month_records import YearRecords, first_day
from monitoring_plans.messages import Words
from monitoring_plans.times import add_months, to_datetime

State = Literal["open", "submitted", "returned", "approved", "changed"]
STATE_NAMES: dict[State, Words] = {
    "open": Words("未提交", "not submitted"),
    "submitted": Words("待审核", "awaiting approval"),
    "returned": Words("已退回", "returned"),
    "approved": Words("已审核", "approved"),
    "changed": Words("有变动，须重新提交", "changed, to submit again"),
}
_STATE_AFTER: dict[str, State] = {
    "submission": "submitted",
    "approval": "approved",
    "return": "returned",
}


class Signature(JsonModel):
    author: str
    at: datetime
    entry: int
    logged_in: bool
    """False if the name was only typed, with no account behind it."""
    for_group: bool

    @classmethod
    def of(cls, entry: Entry, zone: tzinfo) -> "Signature":
        step = step_in(entry)
        return cls(
            author=entry.author,
            at=entry.at.astimezone(zone),
            entry=entry.number,
            logged_in=step.logged_in,
            for_group=step.for_group,
        )


class MonthState(JsonModel):
    month: str
    state: State
    """`changed`: its figures are no longer those that were submitted or approved."""
    due: date | None
    """The last day for its next step. Null if it is approved or changed."""
    late: bool
    prepared: Signature | None
    approved: Signature | None
    """Each is null unless it stands for today's figures."""
    approved_tco2e: float | None
    """The total of its last approval, even if that no longer stands."""


def step_in(entry: Entry) -> MonthStep:
    assert isinstance(entry.change, MonthStep)
    return entry.change


def figures_in(entry: Entry) -> MonthFigures:
    """Of a submission or an approval."""
    figures = step_in(entry).figures
    assert figures
    return figures


def steps_by_month(entries: Iterable[Entry]) -> dict[str, list[Entry]]:
    found: dict[str, list[Entry]] = {}
    for entry in entries:
        if isinstance(entry.change, MonthStep):
            found.setdefault(entry.change.month, []).append(entry)
    return found


def last_step(steps: Sequence[Entry], kind: str) -> Entry | None:
    return next((entry for entry in reversed(steps) if entry.change.kind == kind), None)


def covered_months(records: YearRecords, steps: Iterable[str]) -> list[str]:
    """Those that have ended, from the plan's first month on, and any earlier one with steps."""
    plan = records.bound_at(records.as_of).plan
    if not (plan.month_end.enabled and plan.month_end.start):
        return []
    first, begun = plan.instant(plan.month_end.start), set(steps)
    return [
        label
        for label, month in records.months.items()
        if month.end <= records.as_of and (month.end > first or label in begun)
    ]


def states_of(records: YearRecords, entries: Iterable[Entry]) -> list[MonthState]:
    """January first. Empty where month-end is off."""
    steps = steps_by_month(entries)
    return [state_of(records, own, steps.get(own, [])) for own in covered_months(records, steps)]


def state_of(records: YearRecords, month: str, steps: Sequence[Entry]) -> MonthState:
    state = _STATE_AFTER[steps[-1].change.kind] if steps else "open"
    if state in ("submitted", "approved") and records.has_changed(month, figures_in(steps[-1])):
        state = "changed"
    settings, zone = records.bound_at(records.as_of).plan.month_end, records.zone
    days = dict.fromkeys(("open", "returned"), settings.submit_by)
    day = (days | {"submitted": settings.approve_by}).get(state)
    due = add_months(first_day(month), 1).date().replace(day=day) if day else None
    submission, approval = last_step(steps, "submission"), last_step(steps, "approval")
    stands = state in ("submitted", "approved")
    return MonthState(
        month=month,
        state=state,
        due=due,
        late=due is not None and due < to_datetime(records.as_of, zone).date(),
        prepared=Signature.of(submission, zone) if submission and stands else None,
        approved=Signature.of(approval, zone) if approval and state == "approved" else None,
        approved_tco2e=figures_in(approval).total_tco2e if approval else None,
    )
