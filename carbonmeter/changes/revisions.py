"""How today's records differ from a closed year, and what has happened to them since."""

from collections.abc import Iterator

from pydantic import BaseModel, ConfigDict, Field

from accounting.statement import Statement
from carbonmeter import __version__
from carbonmeter.changes.effects import SourceEffect
from carbonmeter.evidence.comparison import mismatches
from carbonmeter.evidence.contents import Contents
from carbonmeter.evidence.rows import sent_by_devices
from carbonmeter.journal.entries import (
    CertificateAttached,
    Entry,
    EntryWithdrawn,
    MeterEvent,
    MonthStep,
    PlanApplied,
    QueryStep,
    VoucherAttached,
)
from carbonmeter.journal.journal import Journal
from carbonmeter.journal.listing import Listed, listed
from carbonmeter.site_data import frozen
from carbonmeter.site_data.snapshot import SiteData
from monitoring_plans.times import to_instant


class YearDifference(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    revision: int
    """The one that is compared with today's records."""
    differs: bool
    """Whether the tonnes do, for any source or month."""
    before_tco2e: float
    after_tco2e: float
    complete_before: bool
    complete_after: bool
    sources: dict[str, SourceEffect]
    """Those that differ, if only between their months."""
    deleted: list[str] = []
    """Those of them that the year no longer has."""
    members: dict[str, SourceEffect] = Field(default={}, exclude_if=lambda members: not members)
    """For a group: the members whose tonnes differ."""
    entries: list[Listed]
    """The journal entries since then that may bear on the year."""
    late_readings: dict[str, int]
    """By point of those sources: readings of the closed time that a device has sent since."""
    program_before: str
    program_after: str
    adoptable: bool
    """Whether a revision would change anything: a new address or a finding is enough."""
    query_steps: int = 0
    """Since then. They change no record, but a revision takes them into the documents."""


def difference_since(site_data: SiteData, closing: Entry, today: Statement) -> YearDifference:
    stated = frozen.frozen_json(site_data, closing, frozen.STATEMENT)
    described = Contents.model_validate(frozen.frozen_json(site_data, closing, frozen.CONTENTS))
    found = [m for m in mismatches(stated, today.to_dict()) if m.name != ("as_of",)]
    names = [mismatch.name for mismatch in found if mismatch.of_tonnes]
    sources = {
        source: SourceEffect(
            before_tco2e=stated["sources"].get(source, {}).get("tco2e"),
            after_tco2e=today.sources[source].tco2e if source in today.sources else None,
        )
        for source in (name[1] for name in names if name[0] == "sources")
    }
    held = today.members or {}
    members = {
        member: SourceEffect(
            before_tco2e=stated.get("members", {}).get(member, {}).get("tco2e"),
            after_tco2e=held[member].tco2e if member in held else None,
        )
        for member in (name[1] for name in names if name[0] == "members")
    }
    journal = site_data.journal
    since, changed = journal.entries[closing.number :], _points_of(journal, sources)
    bearing = [entry for entry in since if _may_bear(journal, entry, today, changed, described)]
    closed = frozen.closed_in(closing)
    return YearDifference(
        revision=closed.revision,
        differs=bool(names),
        before_tco2e=stated["total_tco2e"],
        after_tco2e=today.total_tco2e,
        complete_before=stated["complete"],
        complete_after=today.complete,
        sources=sources,
        deleted=[source for source in sources if source not in today.sources],
        members=members,
        entries=[listed(journal, entry) for entry in bearing],
        late_readings=dict(_late_readings(site_data, described, changed)),
        program_before=closed.program,
        program_after=__version__,
        query_steps=sum(
            isinstance(entry.change, QueryStep) and entry.change.year == closed.year
            for entry in since
        ),
        adoptable=bool(found or bearing)
        or (closed.program, closed.rules_revision)
        != (__version__, site_data.history.rules.revision),
    )


def _points_of(journal: Journal, sources: dict[str, SourceEffect]) -> set[str]:
    named = (s for bound in journal.bound_plans for s in bound.sources.values() if s.id in sources)
    return {part.point_id for s in named for term in s.measured for part in term.channel.parts}


def _may_bear(
    journal: Journal, entry: Entry, today: Statement, changed: set[str], described: Contents
) -> bool:
    """What touches the year itself does. What lies beyond it does if its source has changed."""
    if isinstance(entry.change, EntryWithdrawn):
        entry = journal.entry(entry.change.number)
    change, start, end = entry.change, to_instant(today.start), to_instant(today.end)
    if isinstance(change, PlanApplied):
        # The documents take the entity's details from the latest version, whatever its date.
        return True
    if isinstance(change, CertificateAttached):
        return change.year == described.year
    if isinstance(change, VoucherAttached):
        return change.bears_on(described.year)
    if isinstance(change, MonthStep):
        return change.month.startswith(f"{described.year}-")
    for point, first, last in change.touches():
        if first < end and (last >= start or isinstance(change, MeterEvent)):
            return True
        packed = described.points[point].instants if point in described.points else [(first, end)]
        if point in changed and any(first < b and last >= a for a, b in packed):
            return True
    return False


def _late_readings(
    site_data: SiteData, described: Contents, points: set[str]
) -> Iterator[tuple[str, int]]:
    walk, as_of = site_data.readings.walk, to_instant(described.as_of)
    for name, packed in described.points.items():
        if name in points:
            parts = (part for start, end in packed.instants for part in walk(name, start, end))
            late = sum(sent_by_devices(part, as_of) for part in parts) - packed.from_devices
            if late > 0:
                yield name, late
