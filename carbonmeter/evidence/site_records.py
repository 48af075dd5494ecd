"""All that is on record of a site, whether a database keeps it or the user's files do."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from accounting.groups import GroupSite
from accounting.history import History
from accounting.hours.rework import Archive
from accounting.rules import CURRENT_RULES
from carbonmeter.evidence.originals import how_read
from carbonmeter.evidence.plain_readings import PlainHistory
from carbonmeter.evidence.signatures import SigningKey
from carbonmeter.journal.chain import ChainLine
from carbonmeter.journal.entries import (
    FORMAT,
    AnyChange,
    Entry,
    Extent,
    PlanApplied,
    ReadingsAdded,
    StoredFile,
)
from carbonmeter.journal.journal import Journal
from carbonmeter.journal.layers import Layers
from collector.files.reader import DataFile
from monitoring_plans.loader import PlanText
from monitoring_plans.plan import Plan
from monitoring_plans.readings import Readings
from monitoring_plans.text_files import MEGABYTE
from monitoring_plans.times import Instant, to_datetime

AUTHOR_OF_FILES = "carbonmeter calculate"


@dataclass(frozen=True)
class SiteRecords:
    lines: Sequence[ChainLine]
    journal: Journal
    history: History
    archive: Archive
    walk: Callable[[str, Instant, Instant], Iterable[Layers]]
    """A point's stored readings from one time up to another, in parts."""
    content: Callable[[str], Iterable[bytes]]
    """An original or attachment, by its hash."""
    group: Callable[[Instant], GroupSite] | None = field(default=None, kw_only=True)
    """The site with its members, as of an instant."""
    other: Callable[[str], "SiteRecords"] | None = field(default=None, kw_only=True)
    """Those of another site, in the same snapshot."""
    key: SigningKey | None = field(default=None, kw_only=True)
    """The installation's. Files alone have none, and give a pack that is not signed."""


def site_records_of_files(
    plans: Sequence[tuple[PlanText, Plan]],
    readings: Mapping[str, Readings],
    files: Sequence[DataFile | Path],
    as_of: Instant,
) -> SiteRecords:
    """As if the plans had been applied, and then the files imported together, at `as_of`.

    Of a file that is given by its path alone, the journal cannot say how it was read.
    """
    site = plans[0][1].site
    lines: list[ChainLine] = []

    def append(change: AnyChange, files: Sequence[StoredFile] = ()) -> None:
        entry = Entry(
            site=site,
            number=len(lines) + 1,
            at=to_datetime(as_of),
            author=AUTHOR_OF_FILES,
            reason="",
            change=change,
            files=list(files),
            format=FORMAT,
        )
        lines.append(ChainLine.after(lines[-1].digest if lines else "", entry))

    for written, plan in plans:
        append(PlanApplied(version=plan.version, text=written.text, profiles=written.profiles))
    planned = Journal(site).extended(lines)
    history, extents = PlainHistory(planned, CURRENT_RULES), {}
    for name in readings:
        if len(layers := Layers.of(readings[name], len(lines) + 1)):
            history.add(name, layers)
            first, last = (to_datetime(t, planned.zone) for t in layers.readings.time[[0, -1]])
            extents[name] = Extent(
                first=first, last=last, count=len(layers), digest=layers.digest()
            )
    paths = [file.path if isinstance(file, DataFile) else file for file in files]
    originals = [StoredFile.of(path) for path in paths]
    if originals:
        added = sum(extent.count for extent in extents.values())
        read = [replace(f, name=f.path.name) for f in files if isinstance(f, DataFile)]
        matchings = list(map(how_read, read)) if len(read) == len(files) else []
        append(
            ReadingsAdded(kind="import", points=extents, added=added, matchings=matchings),
            originals,
        )
    by_hash = {file.sha256: path for path, file in zip(paths, originals, strict=True)}

    def content(sha256: str) -> Iterator[bytes]:
        with by_hash[sha256].open("rb") as file:
            yield from iter(lambda: file.read(MEGABYTE), b"")

    return SiteRecords(
        lines, Journal(site).extended(lines), history, history, history.walk, content
    )


def group_records_of_files(sites: Sequence[SiteRecords]) -> SiteRecords:
    """The first site's records, with the others as the members that it may hold."""
    by_id = {own.journal.site: own for own in sites}

    def group_site(own: SiteRecords, as_of: Instant) -> GroupSite:
        def find(site: str, year: int) -> GroupSite | None:
            return group_site(by_id[site], as_of) if site in by_id else None

        return GroupSite.of(own.journal.bound_plans, own.history, as_of, find)

    def with_others(site: str) -> SiteRecords:
        return replace(by_id[site], group=partial(group_site, by_id[site]), other=with_others)

    return with_others(sites[0].journal.site)
