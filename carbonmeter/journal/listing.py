"""Entries as people look them up."""

from datetime import datetime

from carbonmeter.journal import entries
from carbonmeter.journal.entries import Entry
from carbonmeter.journal.journal import Journal
from monitoring_plans.times import to_instant, when

_MOST_POINTS_NAMED = 4


class Listed(Entry):
    summary: str
    withdrawn_by: int | None


def listed(journal: Journal, entry: Entry) -> Listed:
    withdrawal = journal.withdrawn.get(entry.number)
    return Listed(
        **(dict(entry) | {"at": entry.at.astimezone(journal.zone)}),
        summary=_summary(journal, entry),
        withdrawn_by=withdrawal.number if withdrawal else None,
    )


def matching(
    journal: Journal,
    kind: str | None = None,
    point: str | None = None,
    start: datetime | None = None,
    end: datetime | None = None,
) -> list[Entry]:
    def bears(entry: Entry) -> bool:
        change = entry.change
        if isinstance(change, entries.EntryWithdrawn):
            change = journal.entry(change.number).change
        return any(
            point in (None, name)
            and (start is None or last >= to_instant(start, journal.zone))
            and (end is None or first < to_instant(end, journal.zone))
            for name, first, last in change.touches()
        )

    chosen = (entry for entry in journal.entries if kind in (None, entry.change.kind))
    return [entry for entry in chosen if not (point or start or end) or bears(entry)]


def _summary(journal: Journal, entry: Entry) -> str:
    def at(moment: datetime) -> str:
        return when(to_instant(moment), journal.zone)

    match change := entry.change:
        case entries.PlanApplied():
            return f"Version {change.version}"
        case entries.ReadingsAdded():
            names = [*change.points][:_MOST_POINTS_NAMED]
            more = ", …" * (len(change.points) > _MOST_POINTS_NAMED)
            return f"{change.added:,} added, {change.replaced:,} replaced: {', '.join(names)}{more}"
        case entries.ValueCorrected():
            was = "no value" if change.was is None else f"{change.was:.12g}"
            return f"{change.point} at {at(change.time)}: {change.value:.12g}, was {was}"
        case entries.StretchExcluded():
            return f"{change.point}, {at(change.start)} to {at(change.end)}"
        case entries.PeriodOverridden():
            return f"{change.point}, {at(change.start)} to {at(change.end)}: {change.value:.12g}"
        case entries.MeterReplaced():
            return (
                f"{change.point} at {at(change.time)}: ended at {change.old_final:.12g}, "
                f"began at {change.new_first:.12g} × {change.new_multiplier:.12g}"
            )
        case entries.MeterCalibrated():
            result, due = "passed" if change.passed else "failed", at(change.overdue_from)
            return f"{change.point} {result} on {at(change.time)}; overdue from {due}"
        case entries.EntryWithdrawn():
            return f"Entry {change.number}"
        case entries.YearClosed():
            return f"{change.year}, revision {change.revision}: {change.total_tco2e:,.2f} tCO2e"
        case entries.Noted():
            return " ".join([change.action, *change.details.values()])
