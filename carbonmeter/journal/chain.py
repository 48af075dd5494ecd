"""The hash chain: each line's digest covers its content and the digest before it."""

import hashlib
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from pydantic import ValidationError

from monitoring_plans.messages import Message, msg

if TYPE_CHECKING:
    from carbonmeter.journal.entries import Entry


class ChainLine(NamedTuple):
    content: str
    digest: str

    @classmethod
    def after(cls, previous_digest: str, entry: "Entry") -> "ChainLine":
        content = entry.model_dump_json()
        return cls(content, chained(previous_digest, content))


def chained(previous_digest: str, content: str) -> str:
    return hashlib.sha256(f"{previous_digest}\n{content}".encode()).hexdigest()


def breaks(lines: Sequence[ChainLine]) -> Iterator[Message]:
    """Each place where a whole journal is not as it was written."""
    from carbonmeter.journal.entries import Entry

    previous, expected = "", 1
    for line in lines:
        try:
            number = Entry.model_validate_json(line.content).number
        except ValidationError:
            number = expected
            yield msg("entry {entry} cannot be read", entry=number)
        if number != expected:
            yield msg("entry {entry} is missing", entry=expected)
        elif line.digest != chained(previous, line.content):
            yield msg("entry {entry} does not match its digest", entry=number)
        previous, expected = line.digest, number + 1
