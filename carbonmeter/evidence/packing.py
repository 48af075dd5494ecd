"""Writing a year's evidence pack, with only a part of one point's readings in memory."""

import hashlib
import json
import tempfile
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from accounting.groups.holdings import MemberFault
from accounting.groups.spans import Span
from accounting.hours.grid import Stretch, united
from accounting.statement import Statement
from carbonmeter import __version__
from carbonmeter.errors import Conflict
from carbonmeter.evidence import contents
from carbonmeter.evidence.basis import Basis, basis_of, whole_layers, within
from carbonmeter.evidence.contents import Contents, PackedMember, PackedPoint, safe_name
from carbonmeter.evidence.counted_members import CountedMembers
from carbonmeter.evidence.derived_files import plan_files, program_files
from carbonmeter.evidence.rows import HEADER, RowDigest, rows_text
from carbonmeter.evidence.signatures import SigningKey
from carbonmeter.evidence.site_records import SiteRecords
from carbonmeter.evidence.verdict import Verdict
from carbonmeter.evidence.verifying import verify_pack
from carbonmeter.journal.entries import YearClosed
from carbonmeter.journal.layers import Layers
from monitoring_plans.messages import Joined, Message, Words, listed, msg
from monitoring_plans.text_files import MEGABYTE
from monitoring_plans.times import Instant, to_datetime

_ROWS_AT_ONCE = 50_000
_LARGE = ("readings/", "originals/", "members/", "current/")
_MOST_FAULTS_NAMED = 10


@dataclass(frozen=True)
class Packed:
    digest: str
    statement: Statement
    contents: Contents
    signer: str | None


class _Writer:
    """The same content gives the same bytes: no member has the time of writing."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self.hashes: dict[str, str] = {}

    def add(self, name: str, blocks: Iterable[bytes]) -> None:
        found = hashlib.sha256()
        with self._archive.open(name, "w", force_zip64=name.startswith(_LARGE)) as member:
            for block in blocks:
                found.update(block)
                member.write(block)
        self._archive.getinfo(name).external_attr = 0o100644 << 16
        self.hashes[name] = found.hexdigest()

    def finish(self, key: SigningKey | None) -> str:
        """Gives the pack's digest."""
        if key:
            self.add(contents.SIGNER, [key.public_pem])
        manifest = contents.manifest_text(self.hashes)
        self.add(contents.MANIFEST, [manifest])
        if key:
            self.add(contents.SIGNATURE, [key.sign(manifest)])
        return contents.digest_of(manifest)


def write_pack(site_records: SiteRecords, year: int, as_of: Instant, path: Path) -> Packed:
    """The pack is read back and verified. Raises Conflict if it does not hold."""
    packed, verdict = _Packing(site_records, year, as_of, ()).write(path)
    verdict = verdict or verify_pack(path)
    if not verdict.passed:
        raise Conflict(_not_holding(verdict, year))
    return packed


def _not_holding(verdict: Verdict, year: int) -> Message:
    # Whoever closes a group's year may have no right to see a member's records.
    if failed := [member.site for member in verdict.members if not member.passed]:
        return msg(
            "The evidence of {members} for {year} does not hold together, so nothing was written. "
            "The member's own evidence pack shows why.",
            members=listed(failed[:_MOST_FAULTS_NAMED]),
            year=year,
        )
    return msg(
        "The evidence of {year} does not hold together, so nothing was written:\n"
        "  {faults}\n"
        "A file changed while it was read, or the stored records were altered: "
        "see audit check.",
        year=year,
        faults=Joined(tuple(verdict.faults[:_MOST_FAULTS_NAMED]), Words("\n  ", "\n  ")),
    )


class _Packing:
    """`above` are the groups in whose packs this one goes."""

    def __init__(
        self, site_records: SiteRecords, year: int, as_of: Instant, above: tuple[str, ...]
    ) -> None:
        self._records, self._year, self._as_of = site_records, year, as_of
        self._path = (*above, site_records.journal.site)
        if site_records.journal.site in above:
            raise Conflict(MemberFault("member-circle", self._path, Span(0, 0)).message)
        self._basis = basis_of(site_records, year, as_of)
        group = site_records.group(as_of) if site_records.group else None
        self._counted = CountedMembers(self._basis.statement, group)

    def write(self, path: Path) -> tuple[Packed, Verdict | None]:
        """With the verdict, if it had to be verified on the way.

        A closed member's own pack divides its year as the group does, unless its records have
        changed since. Only then does a pack of today's go in too.
        """
        packed = self._write(path, ())
        if not self._counted.divided:
            return packed, None
        if (verdict := verify_pack(path)).passed:
            return packed, verdict
        return self._write(path, self._counted.divided), None

    def _write(self, path: Path, current: Iterable[str]) -> Packed:
        records, as_of, statement = self._records, self._as_of, self._counted.statement
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
            writer = _Writer(archive)
            _add_records(writer, records, self._basis)
            described = Contents(
                program=__version__,
                rules_revision=records.history.rules.revision,
                site=records.journal.site,
                year=self._year,
                as_of=statement.as_of,
                journal_digest=records.journal.digest,
                entries_with_files=[entry.number for entry in self._basis.entries_with_files],
                points={
                    name: _add_readings(writer, records, name, place, stretches, as_of)
                    for place, (name, stretches) in enumerate(self._basis.stretches.items(), 1)
                },
                members=self._add_packs(writer, "members", self._counted.revisions),
                current=self._add_packs(writer, "current", dict.fromkeys(current)),
            )
            writer.add(contents.STATEMENT, [json_text(statement.to_dict())])
            writer.add(contents.CONTENTS, [json_text(described.model_dump(mode="json"))])
            digest = writer.finish(records.key)
        return Packed(
            digest, statement, described, records.key.fingerprint if records.key else None
        )

    def _add_packs(
        self, writer: _Writer, folder: str, revisions: Mapping[str, int | None]
    ) -> dict[str, PackedMember]:
        added = {}
        for place, (site, revision) in enumerate(revisions.items(), 1):
            assert self._records.other
            name, records = f"{folder}/{place:03}-{safe_name(site)}.zip", self._records.other(site)
            if revision:
                closing = records.journal.closings(self._year)[revision - 1]
                assert isinstance(closing.change, YearClosed)
                file = next(file for file in closing.files if file.name == contents.PACK_FILE)
                writer.add(name, records.content(file.sha256))
                digest = closing.change.pack_digest
            else:
                digest = self._add_draft(writer, name, records)
            added[site] = PackedMember(file=name, digest=digest, revision=revision)
        return added

    def _add_draft(self, writer: _Writer, name: str, records: SiteRecords) -> str:
        with tempfile.TemporaryDirectory(prefix="carbonmeter-") as folder:
            path = Path(folder, contents.PACK_FILE)
            packed, _ = _Packing(records, self._year, self._as_of, self._path).write(path)
            with path.open("rb") as file:
                writer.add(name, iter(lambda: file.read(MEGABYTE), b""))
        return packed.digest


def json_text(content: object) -> bytes:
    return f"{json.dumps(content, ensure_ascii=False, indent=1)}\n".encode()


def _add_records(writer: _Writer, site_records: SiteRecords, basis: Basis) -> None:
    for name, content in program_files(site_records.journal).items():
        writer.add(name, [content])
    writer.add(contents.JOURNAL, contents.journal_text(site_records.lines))
    for prefix, name, content in plan_files(site_records.journal):
        writer.add(prefix + name, [content])
    for entry in basis.entries_with_files:
        for place, file in enumerate(entry.files, 1):
            name = contents.original_prefix(entry, place) + safe_name(file.name)
            writer.add(name, site_records.content(file.sha256))


def _add_readings(
    writer: _Writer,
    site_records: SiteRecords,
    point: str,
    place: int,
    stretches: Sequence[Stretch],
    as_of: Instant,
) -> PackedPoint:
    zone, digest = site_records.journal.zone, RowDigest(as_of)

    def blocks() -> Iterator[bytes]:
        yield HEADER
        for part in _rows_of(site_records, point, stretches):
            digest.add(part)
            yield rows_text(part, zone)

    name = f"readings/{place:03}-{safe_name(point)}.csv"
    writer.add(name, blocks())
    return PackedPoint(
        file=name,
        stretches=[(to_datetime(a, zone), to_datetime(b, zone)) for a, b in stretches],
        rows=digest.rows,
        from_devices=digest.from_devices,
        digest=digest.digest,
    )


def _rows_of(
    site_records: SiteRecords, point: str, stretches: Sequence[Stretch]
) -> Iterator[Layers]:
    whole = whole_layers(site_records.journal.entries, point, stretches)
    for start, end in united([*stretches, *whole.values()]):
        for part in site_records.walk(point, start, end):
            wanted = within(part.readings.time, stretches) | np.isin(np.abs(part.layer), [*whole])
            kept = part if wanted.all() else part[wanted]
            yield from (kept[at : at + _ROWS_AT_ONCE] for at in range(0, len(kept), _ROWS_AT_ONCE))
