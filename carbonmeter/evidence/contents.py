"""What a pack says about itself. This is a stored format: add to it, and never rename."""

import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime

from pydantic import AwareDatetime, Field

from carbonmeter.journal.chain import ChainLine
from carbonmeter.journal.entries import Entry, Part
from monitoring_plans.errors import Invalid
from monitoring_plans.half_width import half_width
from monitoring_plans.messages import msg
from monitoring_plans.times import YEARS, Instant, to_instant

FORMAT = 3
PACK_FILE = "evidence.zip"
"""Its name among the files of a closing."""
MANIFEST = "manifest.sha256"
CONTENTS = "pack.json"
STATEMENT = "statement.json"
JOURNAL = "journal.jsonl"
SIGNER = "signer.pem"
"""The public key. It is in the manifest, so the digest of a pack also settles who signed it."""
SIGNATURE = "manifest.sig"
OWN_FILES = (MANIFEST, CONTENTS, STATEMENT, JOURNAL, SIGNER, SIGNATURE)

_LONGEST_NAME = 60


class PackedPoint(Part):
    file: str
    stretches: list[tuple[AwareDatetime, AwareDatetime]]
    """The file has every stored reading of these times, with each end excluded."""
    rows: int
    from_devices: int
    """How many rows of the stretches a device sent for a time before `as_of`."""
    digest: str
    """Of the rows as numbers, which shows that their text reads back to the bit."""

    @property
    def instants(self) -> list[tuple[Instant, Instant]]:
        return [(to_instant(start), to_instant(end)) for start, end in self.stretches]


class PackedMember(Part):
    file: str
    digest: str
    revision: int | None = None
    """Of the closing that froze it; None for a pack that was written with the group's."""


class Contents(Part):
    format: int = FORMAT
    program: str
    rules_revision: int = Field(default=1, ge=1)
    """Of the accounting rules that gave the statement. Format 1 has none, and is of the first."""
    site: str
    year: int = Field(ge=YEARS[0], le=YEARS[-1])
    as_of: AwareDatetime = Field(lt=datetime(YEARS[-1] + 1, 1, 1, tzinfo=UTC))
    journal_digest: str
    entries_with_files: list[int]
    """The journal entries whose originals and attachments are in the pack."""
    points: dict[str, PackedPoint]
    members: dict[str, PackedMember] = Field(default={}, exclude_if=lambda packs: not packs)
    """A group's direct members, by site."""
    current: dict[str, PackedMember] = Field(default={}, exclude_if=lambda packs: not packs)
    """Later records of closed sites, where the group divides their frozen months by those."""


def manifest_text(hashes: Mapping[str, str]) -> bytes:
    """In the form that `sha256sum --check` reads."""
    return "".join(f"{hashes[name]}  {name}\n" for name in sorted(hashes)).encode()


def parse_manifest(content: bytes) -> dict[str, str]:
    """Raises Invalid."""
    hashes = {}
    for number, line in enumerate(
        content.decode(errors="replace").removesuffix("\n").split("\n"), 1
    ):
        found = re.fullmatch(r"([0-9a-f]{64}) [ *](.+)", line)
        if not found or found[2] in hashes:
            raise Invalid(msg("line {line} is not the hash of a further file", line=number))
        hashes[found[2]] = found[1]
    return hashes


def digest_of(manifest: bytes) -> str:
    return hashlib.sha256(manifest).hexdigest()


def typed_hash(text: str) -> str:
    """A digest or a fingerprint, as someone copied it. Raises Invalid."""
    plain = re.sub(r"[\s:-]", "", half_width(text)).lower()
    if not re.fullmatch("[0-9a-f]{64}", plain):
        raise Invalid(msg("It has 64 characters, 0 to 9 and a to f."))
    return plain


def journal_text(lines: Sequence[ChainLine]) -> Iterator[bytes]:
    """An entry keeps its exact bytes, which the chain's digests are of."""
    return (f'{{"digest":"{line.digest}","entry":{line.content}}}\n'.encode() for line in lines)


def parse_journal(content: bytes) -> list[ChainLine]:
    """Raises Invalid."""
    lines = []
    for number, text in enumerate(
        content.decode(errors="replace").removesuffix("\n").split("\n"), 1
    ):
        found = re.fullmatch(r'\{"digest":"([0-9a-f]{64})","entry":(.*)\}', text)
        if not found:
            raise Invalid(msg("line {line} is not an entry", line=number))
        lines.append(ChainLine(found[2], found[1]))
    return lines


def plan_prefix(entry: Entry, place: int) -> str:
    """Place 0 is the plan, and its device profiles follow."""
    return f"plans/{entry.number:04}-{place}-"


def original_prefix(entry: Entry, place: int) -> str:
    return f"originals/{entry.number:04}-{place}-"


def safe_name(text: str) -> str:
    """A user's words as part of a file name on any system. Its end is kept, for the suffix."""
    plain = re.sub(r"[^\w.-]+", "_", text)[-_LONGEST_NAME:]
    return plain.strip(".-") or "_"
