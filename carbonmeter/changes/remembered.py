"""The matchings that a site remembers under a name, for the next file of the same kind."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import count

from carbonmeter.errors import BadField, Conflict, NotFound
from carbonmeter.evidence.originals import how_read
from carbonmeter.journal.entries import FileMatching, MatchingChanged
from carbonmeter.journal.journal import Journal
from carbonmeter.site_data.snapshot import Authorship, NamedFile, SiteData
from collector.files.options import Matching
from collector.files.reader import DataFile
from collector.files.recognising import header_keys, is_same_kind, name_without_dates
from collector.files.sheets import Sheet, sheets_of
from monitoring_plans.errors import InputError, Invalid, suggest
from monitoring_plans.fields import check_id
from monitoring_plans.messages import msg, sentences

_MOST_TRIED = 50
_LONGEST_SUGGESTION = 60


def checked_name(name: str, field: str) -> str:
    try:
        return check_id(name.encode(errors="replace").decode().strip())
    except Invalid as error:
        raise BadField(field, error.message) from None


def remembered(journal: Journal, name: str, field: str = "") -> FileMatching:
    """`field` is the part of a request that names it, if that is not the address."""
    if name not in journal.matchings:
        cause = msg("No matching is remembered as {name!r}.", name=name[:100])
        message = sentences(cause, suggest(name[:100], journal.matchings))
        raise BadField(field, message) if field else NotFound(message)
    return journal.matchings[name][1]


def matching_of(journal: Journal, kept: FileMatching) -> Matching:
    """For the next file: without the year, and without points that the plan no longer has."""
    matching = Matching.from_json(json.dumps(kept.matching), kept.name)
    columns = {key: p for key, p in matching.columns.items() if not p or p in journal.points}
    point = matching.point if matching.point in journal.points else None
    return replace(matching, year=None, columns=columns, point=point)


def under_remembered(journal: Journal, name: str | None, said: Matching) -> Matching:
    """What is said now goes before what is remembered."""
    return matching_of(journal, remembered(journal, name, "remembered")) | said if name else said


def described(file: DataFile, options: Matching, name: str = "") -> FileMatching:
    """How a file was read, for the journal. With a name, also what the next is known by."""
    kept = how_read(file)
    if not name:
        return kept
    known_by = {
        "name": checked_name(name, "remember"),
        "headers": header_keys(sheets_of(file.path, file.name, options.encoding), options),
        "points": sorted({batch.point for batch in file.batches}),
        "left_out": file.ignored,
    }
    return kept.model_copy(update=known_by)


def is_news(journal: Journal, kept: FileMatching) -> bool:
    _, before = journal.matchings.get(kept.name, (None, None))
    if before is None:
        return bool(kept.name)
    same = matching_of(journal, before) == matching_of(journal, kept)
    return not (same and before.headers == kept.headers and before.points == kept.points)


def fitting(journal: Journal, file: NamedFile, *only: str) -> Iterator[FileMatching]:
    """The remembered matchings for a file's headers: those of its name first, then the newest."""
    path, name = file

    @cache
    def sheets(encoding: str | None) -> list[Sheet]:
        return sheets_of(path, name, encoding)

    newest = [kept for _, kept in journal.matchings.values() if not only or kept.name in only][::-1]
    for kept in sorted(newest, key=lambda kept: not _is_of_series(kept, name))[:_MOST_TRIED]:
        matching = matching_of(journal, kept)
        # Without headers, only its name tells a file from any other of the same width.
        if only or _is_of_series(kept, name) or not all(h.startswith("@") for h in kept.headers):
            with suppress(InputError):
                headers = header_keys(sheets(matching.encoding), matching)
                if is_same_kind(kept.headers, matching, headers):
                    yield kept


def _is_of_series(kept: FileMatching, file_name: str) -> bool:
    return name_without_dates(kept.file) == name_without_dates(file_name)


def name_to_suggest(journal: Journal, file_name: str, matching: Matching, recalled: str) -> str:
    """A gas meter's file may have the headers of a power meter's, and must not take its name."""
    if recalled in journal.matchings:
        kept = remembered(journal, recalled)
        before = matching_of(journal, kept)
        moved = any(matching.columns.get(key) != p for key, p in before.columns.items() if p)
        if _is_of_series(kept, file_name) or not (moved or matching.point != before.point):
            return recalled
    stem = name_without_dates(file_name) or file_name
    stem = "".join(filter(str.isprintable, stem))[:_LONGEST_SUGGESTION].strip(" .") or "1"
    names = (stem if number == 1 else f"{stem} {number}" for number in count(1))
    return next(name for name in names if name not in journal.matchings)


def forget(site_data: SiteData, name: str, authorship: Authorship) -> int:
    """The number of the entry. The files that were read with it stay as they are."""
    remembered(site_data.journal, name)
    for folder in site_data.journal.folders.values():
        if folder.remembered == name:
            raise Conflict(
                msg(
                    "The watched folder {folder!r} uses this matching. Change or remove it first.",
                    folder=folder.name,
                )
            )
    return site_data.append(MatchingChanged(name=name, kept=None), authorship).number
