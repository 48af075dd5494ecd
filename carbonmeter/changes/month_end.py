"""The steps of month-end: submitting a month, and approving or returning it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

from carbonmeter.changes.month_review import OpenMonth
from carbonmeter.errors import BadField, Conflict
from carbonmeter.journal.entries import MonthStep
from carbonmeter.journal.month_states import MonthState, last_step
from carbonmeter.site_data.months import month_states
from carbonmeter.site_data.snapshot import LARGEST_ATTACHMENT_MB, Authorship, NamedFile, SiteData
from monitoring_plans.half_width import half_width
from monitoring_plans.messages import msg
from monitoring_plans.text_files import open_file

MOST_ATTACHMENTS = 20


@dataclass(frozen=True)
class Signer:
    """Who takes a step. The authorship's reason is the comment."""

    authorship: Authorship
    shown: str | None = None
    """The review's own `shown`, from when the signer looked at it."""
    logged_in: bool = False
    for_group: bool = False


class StepTaken(MonthState):
    entry: int


def submit_month(
    site_data: SiteData, label: str, signer: Signer, attachments: Sequence[NamedFile] = ()
) -> StepTaken:
    """A month that waits already may be submitted again, to add a comment or a file."""
    if len(attachments) > MOST_ATTACHMENTS:
        raise BadField("attachments", msg("Attach at most {most} files.", most=MOST_ATTACHMENTS))
    for path, _ in attachments:
        open_file(path, LARGEST_ATTACHMENT_MB).close()
    month, authorship = OpenMonth(site_data, label), signer.authorship
    _refuse_if_approved(month)
    _refuse_unseen(month, signer)
    has_comment = bool(authorship.reason.strip())
    adds_something = has_comment or attachments or authorship.attachment
    if month.state.state == "submitted" and not adds_something:
        raise Conflict(msg("{month} is submitted already, and awaits approval.", month=label))
    if month.needs_comment and not has_comment:
        raise BadField(
            "reason",
            msg("{month} was approved before. Say why it is submitted again.", month=label)
            if last_step(month.steps, "approval")
            else msg(
                "{month} is incomplete or holds estimates. Supply what is missing and settle what "
                "is in doubt, or say why it is submitted as it is.",
                month=label,
            ),
        )
    step = MonthStep(
        kind="submission",
        month=label,
        figures=month.figures,
        checklist=month.checklist(),
        logged_in=signer.logged_in,
    )
    return _take(month, step, signer, attachments)


def approve_month(site_data: SiteData, label: str, signer: Signer) -> StepTaken:
    """Records the month's figures."""
    month = OpenMonth(site_data, label)
    _refuse_if_approved(month)
    _refuse_unless_submitted(month)
    _refuse_unseen(month, signer)
    waiting = takewhile(lambda entry: entry.change.kind == "submission", reversed(month.steps))
    if _person(signer.authorship.author) in {_person(entry.author) for entry in waiting}:
        raise Conflict(
            msg(
                "{author} submitted {month}, so someone else must approve it.",
                author=signer.authorship.author,
                month=label,
            )
        )
    step = MonthStep(
        kind="approval", month=label, figures=month.figures, logged_in=signer.logged_in
    )
    return _take(month, step, signer)


def return_month(site_data: SiteData, label: str, signer: Signer) -> StepTaken:
    """Also takes back a submission of one's own, or an approval."""
    month = OpenMonth(site_data, label)
    if not month.steps or month.state.state == "returned":
        _refuse_unless_submitted(month)
    _refuse_unseen(month, signer)
    if not signer.authorship.reason.strip():
        raise BadField("reason", msg("Say what is to be mended."))
    return _take(month, MonthStep(kind="return", month=label, logged_in=signer.logged_in), signer)


def _take(
    month: OpenMonth, step: MonthStep, signer: Signer, files: Sequence[NamedFile] = ()
) -> StepTaken:
    site_data, records = month.site_data, month.records
    step = step.model_copy(update={"for_group": signer.for_group})
    entry = site_data.append(step, signer.authorship, files)
    states = month_states(site_data, records.year, records.as_of, records.statement)
    state = next(state for state in states if state.month == month.label)
    return StepTaken(**dict(state), entry=entry.number)


def _refuse_if_approved(month: OpenMonth) -> None:
    if approved := month.state.approved:
        raise Conflict(
            msg(
                "{author} has approved {month} already (entry {entry}).",
                author=approved.author,
                month=month.label,
                entry=approved.entry,
            )
        )


def _refuse_unless_submitted(month: OpenMonth) -> None:
    if month.state.state == "changed":
        raise Conflict(
            msg("{month} has changed since it was submitted. Submit it again.", month=month.label)
        )
    if month.state.state != "submitted":
        raise Conflict(msg("{month} is not waiting for approval.", month=month.label))


def _refuse_unseen(month: OpenMonth, signer: Signer) -> None:
    if signer.shown is not None and signer.shown != month.shown:
        raise Conflict(
            msg("{month} has changed since it was shown. Look at it again.", month=month.label)
        )


def _person(name: str) -> str:
    """A typed name may differ in case, width and spaces."""
    return "".join(half_width(name).casefold().split())
