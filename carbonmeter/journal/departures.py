"""Where imports departed from the plan's own names, as `verify` and the documents tell it."""

from collections.abc import Iterable, Iterator

from carbonmeter.journal.entries import Entry, ReadingsAdded
from carbonmeter.journal.journal import Journal
from carbonmeter.journal.naming import named_point
from monitoring_plans.messages import Message, listed, msg

_MOST_FILES_NAMED = 3
_MOST_TOLD = 200


def import_departures(journal: Journal, entries: Iterable[Entry]) -> Iterator[Message]:
    """One sentence for each name and point, however many files of a series have it."""
    found: dict[tuple[bool, str, str], list[Message]] = {}
    for entry in entries:
        change = entry.change
        if not isinstance(change, ReadingsAdded) or entry.number in journal.withdrawn:
            continue
        for kept in change.matchings:
            if record := kept.record:
                for by_hand, parts in ((True, record.by_hand), (False, record.named_unread)):
                    for part in parts:
                        place = _place(kept.file, part.sheet, entry.number)
                        found.setdefault((by_hand, part.name, part.point), []).append(place)
    for (by_hand, name, point), places in list(found.items())[:_MOST_TOLD]:
        files = listed(places[:_MOST_FILES_NAMED])
        if (more := len(places) - _MOST_FILES_NAMED) > 0:
            files = msg("{key} and {count:,} more", key=files, count=more)
        named = named_point(journal, point)
        yield (
            msg(
                "{name!r} was matched by hand to point {point!r}, in {files}.",
                name=name,
                point=named,
                files=files,
            )
            if by_hand
            else msg(
                "{name!r} was passed over in {files}, although the plan names it as point "
                "{point!r}.",
                name=name,
                point=named,
                files=files,
            )
        )
    if (more := len(found) - _MOST_TOLD) > 0:
        yield msg("The audit log has {count:,} more such names.", count=more)


def _place(file: str, sheet: str, entry: int) -> Message:
    if sheet:
        return msg("{file} (sheet {sheet}, entry {entry})", file=file, sheet=sheet, entry=entry)
    return msg("{file} (entry {entry})", file=file, entry=entry)
