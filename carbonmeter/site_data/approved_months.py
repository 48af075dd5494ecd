"""A change to an approved month needs a reason, by whichever way it comes in."""

from collections.abc import Callable, Sequence

from carbonmeter.clock import now, year_of
from carbonmeter.errors import BadField
from carbonmeter.journal.entries import Entry
from carbonmeter.journal.journal import Journal
from carbonmeter.journal.month_records import YearRecords, first_day
from carbonmeter.journal.month_states import figures_in, last_step, steps_by_month
from monitoring_plans.messages import CommandOrPage, listed, msg, sentences

RecordsOf = Callable[[int], YearRecords]
"""Gives a year's."""

_GIVE_A_REASON = CommandOrPage(
    command=msg("Give a reason with --reason. The month must then be approved again."),
    page=msg("Give a reason. The month must then be approved again."),
)


def approvals_at_stake(before: Journal, added: Sequence[Entry]) -> dict[str, Entry]:
    """By month: the last approvals that the added entries may bear on without giving a reason."""
    unexplained = [entry for entry in added if not entry.reason]
    if not (unexplained and before.versions and before.plan_at(now()).month_end.enabled):
        return {}
    touched = (time for e in unexplained for _, *times in e.change.touches() for time in times)
    years = [year_of(time, before.zone) for time in touched]
    # A register, a stock or a gap reaches across new year.
    reached = range(min(years) - 1, max(years) + 2) if years else ()
    anywhere = any(entry.change.kind in ("plan", "withdrawal") for entry in unexplained)
    return {
        month: approval
        for month, steps in steps_by_month(before.entries).items()
        if (anywhere or first_day(month).year in reached)
        and (approval := last_step(steps, "approval"))
    }


def refuse_changed(approvals: dict[str, Entry], before: RecordsOf, after: RecordsOf) -> None:
    """A month that differed already, as by a late reading, is not laid to this change."""
    changed = [
        month
        for month, approval in sorted(approvals.items())
        if (records := after(first_day(month).year)).has_changed(month, figures_in(approval))
        and records.has_changed(month, before(records.year).figures(month))
    ]
    if changed:
        cause = msg("This changes what was approved for {months}.", months=listed(changed))
        raise BadField("reason", sentences(cause, _GIVE_A_REASON))
