"""An accounting unit's past, copied from the park's journal into a new member's."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from carbonmeter.evidence.originals import OriginalReader
from carbonmeter.journal import entries
from carbonmeter.journal.chain import ChainLine
from carbonmeter.journal.entries import AnyChange, Entry, PlanApplied, ReadingsAdded, StoredFile
from carbonmeter.site_data.snapshot import SiteData
from carbonmeter.store import journal as stored
from carbonmeter.store import marks
from carbonmeter.store.files import file_content
from carbonmeter.store.moving import copy_hours, copy_readings
from carbonmeter.store.readings import register_points
from monitoring_plans.errors import InputError


@dataclass
class CopiedHistory:
    member: SiteData
    numbers: dict[int, int] = field(default_factory=dict)
    """By an entry's number in the park, its number in the member."""
    withheld: dict[int, list[StoredFile]] = field(default_factory=dict)
    """By an entry's number in the park, its files that stay there."""
    readings: int = 0


def copy_history(
    park: SiteData, member: SiteData, points: set[str], plan_for: Callable[[Entry], PlanApplied]
) -> CopiedHistory:
    """Entries keep their order, time and author, so that they add up as they did."""
    copied, lines = CopiedHistory(member), list[ChainLine]()
    session, site = park.session, member.journal.site
    for entry in park.journal.entries:
        own = _own_entry(park, entry, points, copied.numbers, plan_for)
        if own is None:
            continue
        number = copied.numbers[entry.number] = len(lines) + 1
        if entry.files and not own.files:
            copied.withheld[entry.number] = entry.files
        own = own.model_copy(update={"site": site, "number": number})
        lines.append(ChainLine.after(lines[-1].digest if lines else "", own))
        stored.append(session, site, number, own.change.kind, lines[-1])
    copied.member = SiteData(session, member.journal.extended(lines))
    old, new = park.readings.ids, register_points(session, site, points)
    marked = marks.pending(session, park.journal.site)
    for name in new.keys() & old.keys():
        copied.readings += copy_readings(session, old[name], new[name], copied.numbers)
        if times := marked.get(old[name]):
            marks.mark(session, site, [marks.stretches_of(new[name], *np.transpose(times))])
    made = park.history.channel_ids
    wanted = made.keys() & copied.member.journal.dense_channels.keys()
    copy_hours(session, park.journal.site, site, [made[key] for key in wanted])
    return copied


def _own_entry(
    park: SiteData,
    entry: Entry,
    points: set[str],
    numbers: dict[int, int],
    plan_for: Callable[[Entry], PlanApplied],
) -> Entry | None:
    """Where an entry is also about others, its reason and its files may be too, and stay."""
    change, whole = entry.change, True
    own: AnyChange = change
    if isinstance(change, PlanApplied):
        own, whole = plan_for(entry), False
    elif isinstance(change, entries.EntryWithdrawn):
        if change.number not in numbers:
            return None
        own = change.model_copy(update={"number": numbers[change.number]})
        whole = _is_only_about(park.journal.entry(change.number).change, points)
    elif not any(point in points for point, _, _ in change.touches()):
        return None
    elif isinstance(change, ReadingsAdded):
        whole = _is_only_about(change, points) and not _files_hold_more(park, entry, points)
        own = _own_readings(change, points, whole)
    elif isinstance(change, entries.MeterCalibrated):
        own = change.model_copy(update={"replaces": [numbers[n] for n in change.replaces]})
    elif isinstance(change, entries.RecordsConverted):
        converted = [c.model_copy(update={"entry": numbers[c.entry]}) for c in change.converted]
        own = change.model_copy(update={"converted": converted})
    if whole:
        return entry.model_copy(update={"change": own})
    values = [value for value in entry.values_changed if value.point in points]
    limited = {"reason": "", "files": [], "values_changed": values, "count_changed": len(values)}
    return entry.model_copy(update={"change": own, **limited})


def _is_only_about(change: AnyChange, points: set[str]) -> bool:
    touched = {point for point, _, _ in change.touches()}
    return bool(touched) and touched <= points


def _files_hold_more(park: SiteData, entry: Entry, points: set[str]) -> bool:
    """Columns, rows or sheets that were passed over may be a neighbour's."""
    if entry.change.kind != "import":
        return False
    try:
        read = OriginalReader(park.journal).read(
            entry, lambda place: file_content(park.session, entry.files[place].sha256)
        )
    except InputError:
        return True
    return any(file.left_out for file in read.files) or not points.issuperset(read.points)


def _own_readings(change: ReadingsAdded, points: set[str], whole: bool) -> ReadingsAdded:
    if whole:
        # A remembered matching belongs to the park's own folders and clerks.
        unnamed = [own.model_copy(update={"name": ""}) for own in change.matchings]
        return change.model_copy(update={"matchings": unnamed})
    extents = {name: extent for name, extent in change.points.items() if name in points}
    corrects = [own for own in change.corrects if own.point in points]
    # The first release counted what an entry replaced, and did not say of which point.
    replaced = len(corrects) if change.corrects else change.replaced
    count = sum(extent.count for extent in extents.values())
    return ReadingsAdded(
        kind=change.kind,
        points=extents,
        added=min(change.added, max(count - replaced, 0)),
        replaced=min(replaced, count),
        values=[own for own in change.values if own.point in points],
        corrects=corrects,
        displaces=[own for own in change.displaces if own.point in points],
    )
