"""Entries as people look them up."""

from datetime import datetime, timedelta

from carbonmeter.journal import entries
from carbonmeter.journal.entries import Entry
from carbonmeter.journal.journal import Journal
from carbonmeter.journal.naming import named_point
from monitoring_plans import messages
from monitoring_plans.messages import Joined, Message, Words, msg, placed
from monitoring_plans.times import to_instant, when

_MOST_POINTS_NAMED = 4
_ACTIONS = {"prune": Words("清理旧读数", "prune")}
QUERY_ACTIONS: dict[entries.QueryAction, Message] = {
    "raised": Words("提出", "raised"),
    "answered": Words("答复", "answered"),
    "asked": Words("追问", "asked again"),
    "closed": Words("关闭", "closed"),
}
_METERS = {"old": Words("旧表", "Old meter"), "new": Words("新表", "New meter")}


class Listed(Entry):
    summary: Message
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


def _summary(journal: Journal, entry: Entry) -> Message:
    """Its English is in every evidence pack's audit-log.csv."""

    def at(moment: datetime) -> str:
        return when(to_instant(moment), journal.zone)

    match change := entry.change:
        case entries.PlanApplied():
            return msg("Version {version}", version=change.version)
        case entries.ReadingsAdded():
            names = (
                named_point(journal, name) for name in [*change.points][: _MOST_POINTS_NAMED + 1]
            )
            return msg(
                "{added:,} added, {replaced:,} replaced: {points}",
                added=change.added,
                replaced=change.replaced,
                points=messages.first_few(names, _MOST_POINTS_NAMED),
            )
        case entries.ValueCorrected():
            return msg(
                "{point} at {time}: {value:.12g}, was {was}",
                point=named_point(journal, change.point),
                time=at(change.time),
                value=change.value,
                was=msg("no value") if change.was is None else f"{change.was:.12g}",
            )
        case entries.StretchExcluded() if change.end - change.start < timedelta(seconds=1):
            point = named_point(journal, change.point)
            return msg("{point} at {time}", point=point, time=at(change.start))
        case entries.DoubtConfirmed():
            point = named_point(journal, change.point)
            place = msg("{point} at {time}", point=point, time=at(change.time))
            return placed(place, f"{change.value:.12g}")
        case entries.RecordsConverted():
            numbers = messages.listed(record.entry for record in change.converted)
            point = named_point(journal, change.point)
            return msg("{point}: entries {entries}", point=point, entries=numbers)
        case entries.StretchExcluded() | entries.PeriodOverridden():
            stretch = msg(
                "{point}, {start} to {end}",
                point=named_point(journal, change.point),
                start=at(change.start),
                end=at(change.end),
            )
            return placed(stretch, f"{change.value:.12g}" if change.kind == "override" else None)
        case entries.MeterReplaced():
            return msg(
                "{point} at {time}: ended at {old:.12g}, began at {new:.12g} × {multiplier:.12g}",
                point=named_point(journal, change.point),
                time=at(change.time),
                old=change.old_final,
                new=change.new_first,
                multiplier=change.new_multiplier,
            )
        case entries.MeterCalibrated():
            point, time = named_point(journal, change.point), at(change.time)
            due = at(change.overdue_from)
            told = (
                msg("{point} passed on {time}; overdue from {due}", point=point, time=time, due=due)
                if change.passed
                else msg(
                    "{point} failed on {time}; overdue from {due}", point=point, time=time, due=due
                )
            )
            return placed(_METERS[change.meter], told) if change.meter else told
        case entries.EntryWithdrawn():
            return msg("Entry {entry}", entry=change.number)
        case entries.YearClosed():
            return msg(
                "{year}, revision {revision}: {tonnes:,.2f} tCO2e",
                year=change.year,
                revision=change.revision,
                tonnes=change.total_tco2e,
            )
        case entries.MonthStep():
            figures = change.figures
            return placed(change.month, f"{figures.total_tco2e:,.2f} tCO2e" if figures else None)
        case entries.SiteArchived():
            return (
                msg("The site was archived")
                if change.archived
                else msg("The site was brought back")
            )
        case entries.CertificateAttached():
            return msg(
                "{number}: {mwh:,.12g} MWh in {year}",
                number=change.number,
                mwh=change.mwh,
                year=change.year,
            )
        case entries.VoucherAttached():
            return msg("A voucher for {month}", month=change.month)
        case entries.MatchingChanged():
            return (
                msg("The matching {name!r} was remembered", name=change.name)
                if change.kept
                else msg("The matching {name!r} was forgotten", name=change.name)
            )
        case entries.FolderChanged():
            return (
                msg("The folder {name!r} is watched", name=change.name)
                if change.folder
                else msg("The folder {name!r} is no longer watched", name=change.name)
            )
        case entries.FileSkipped():
            return placed(change.folder, change.file)
        case entries.QueryStep():
            return placed(msg("Query {id}", id=change.query), QUERY_ACTIONS[change.action])
        case entries.UnitMoved():
            return msg(
                "The accounting unit {unit} of {group} became the member {member}",
                unit=change.unit,
                group=change.group,
                member=change.member,
            )
        case entries.Noted():
            action = _ACTIONS.get(change.action, change.action)
            return Joined((action, *change.details.values()), Words(" ", " "))
