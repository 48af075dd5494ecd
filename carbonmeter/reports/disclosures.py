"""What a verifier must be told and no finding says: a revision's changes, and other mended data."""

from collections.abc import Iterator
from datetime import datetime

from accounting.hourly_inputs.series import Code
from accounting.records import Correction, Exclusion, Override, PointRecord
from carbonmeter.reports.display import rounded
from carbonmeter.reports.dossier import Dossier, SourceRevised
from monitoring_plans.messages import Message, Named, Verbatim, Words, lines, listed, msg
from monitoring_plans.times import Instant, to_instant

_MOST_SOURCES = 20
_MENDED = (Code.CORRECTED, Code.EXCLUDED, Code.OVERRIDDEN)


def revision_told(dossier: Dossier) -> Message | None:
    """The earlier total and the sources that differ. None unless the year was revised."""
    if dossier.closed is None or (revised := dossier.closed.revised) is None:
        return None
    before, after = revised.before_tco2e, dossier.statement.total_tco2e
    total = msg(
        "Revision {revision} gave {before} tCO₂e, and this one gives {after}: {change}.",
        revision=dossier.closed.revision - 1,
        before=rounded(before, 2),
        after=rounded(after, 2),
        change=_signed(after - before),
    )
    sources = dossier.statement.sources
    removed = [own for own in revised.sources if own.id not in sources]
    others = sorted(
        (own for own in revised.sources if own.id in sources),
        key=lambda own: -abs((sources[own.id].tco2e or 0) - (own.before_tco2e or 0)),
    )
    told = [_source_told(dossier, own) for own in (*removed, *others[:_MOST_SOURCES])]
    if (more := len(others) - _MOST_SOURCES) > 0:
        told.append(msg("{count:,} more sources differ by less.", count=more))
    return lines([total, *told, *(_member_told(dossier, own) for own in revised.members)])


def unlisted_changes(dossier: Dossier) -> Iterator[Message]:
    """Corrections of the year for which the statement has no finding."""
    for entry, count in dossier.early_replacements.items():
        yield msg(
            "Entry {entry} of the audit log replaced stored values ({count:,} in all), and some "
            "may be of this year. The first release did not record which. The earlier values are "
            "among the readings of the evidence pack.",
            entry=entry,
            count=count,
        )
    statement = dossier.statement
    told = {found.point for found in statement.findings if found.code in _MENDED}
    records = (own for own in dossier.history.records.all if own.point not in told)
    mended = (own.point for own in records if _mends(own, statement.start, statement.end))
    if points := dict.fromkeys(mended):
        plan = dossier.sites[-1].plan
        yield msg(
            "Data on which no tonnes rest were corrected or excluded at {points}: see the audit "
            "log.",
            points=listed(plan.named_point(p) if p in plan.points else p for p in points),
        )


def _mends(record: PointRecord, start: datetime, end: datetime) -> bool:
    times: tuple[Instant, Instant]
    if isinstance(record, Correction):
        times = record.time, (record.last or record.time) + 1
    elif isinstance(record, Exclusion | Override):
        times = record.start, record.end
    else:
        return False
    return times[0] < to_instant(end) and times[1] > to_instant(start)


def _source_told(dossier: Dossier, own: SourceRevised) -> Message:
    plans = (version.plan for version in reversed(dossier.versions))
    names = (plan.sources[own.id].name for plan in plans if own.id in plan.sources)
    source, before = Named(own.id, next(filter(None, names), None)), _tonnes(own.before_tco2e)
    if own.id not in dossier.statement.sources:
        return msg("{source} was deleted; it had {before}.", source=source, before=before)
    after = _tonnes(dossier.statement.sources[own.id].tco2e)
    if after == before:
        return msg(
            "{source} has {after} as before, with other details.", source=source, after=after
        )
    return msg("{source} had {before}, and has {after}.", source=source, before=before, after=after)


def _member_told(dossier: Dossier, own: SourceRevised) -> Message:
    member = (dossier.statement.members or {}).get(own.id)
    return msg(
        "{source} had {before}, and has {after}.",
        source=Named(own.id, member.name if member else None),
        before=_tonnes(own.before_tco2e),
        after=_tonnes(member.tco2e if member else None),
    )


def _tonnes(tco2e: float | None) -> Message:
    if tco2e is None:
        return Words("空", "no figure")
    return Verbatim(f"{rounded(tco2e, 2)} tCO₂e")


def _signed(tco2e: float) -> str:
    return "+" * (tco2e >= 0.005) + rounded(tco2e, 2)
