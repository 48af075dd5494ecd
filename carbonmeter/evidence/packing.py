"""Writing a year's evidence pack, with only a part of one point's readings in memory."""

import hashlib
import json
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from accounting.hours.grid import Stretch, united
from accounting.statement import Statement
from carbonmeter import __version__
from carbonmeter.errors import Conflict
from carbonmeter.evidence import contents
from carbonmeter.evidence.basis import Basis, basis_of, whole_layers, within
from carbonmeter.evidence.contents import Contents, PackedPoint, safe_name
from carbonmeter.evidence.derived_files import plan_files, program_files
from carbonmeter.evidence.rows import HEADER, RowDigest, rows_text
from carbonmeter.evidence.signatures import SigningKey
from carbonmeter.evidence.site_records import SiteRecords
from carbonmeter.evidence.verifying import verify_pack
from carbonmeter.journal.layers import Layers
from monitoring_plans.messages import Joined, Words, msg
from monitoring_plans.times import Instant, to_datetime

_ROWS_AT_ONCE = 50_000
_LARGE = ("readings/", "originals/")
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

    def finish(self, key: SigningKey | None) -> None:
        if key:
            self.add(contents.SIGNER, [key.public_pem])
        manifest = contents.manifest_text(self.hashes)
        self.add(contents.MANIFEST, [manifest])
        if key:
            self.add(contents.SIGNATURE, [key.sign(manifest)])


def write_pack(site_records: SiteRecords, year: int, as_of: Instant, path: Path) -> Packed:
    """The pack is read back and verified. Raises Conflict if it does not hold."""
    basis = basis_of(site_records, year, as_of)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        writer = _Writer(archive)
        _add_records(writer, site_records, basis)
        described = Contents(
            program=__version__,
            rules_revision=site_records.history.rules.revision,
            site=site_records.journal.site,
            year=year,
            as_of=basis.statement.as_of,
            journal_digest=site_records.journal.digest,
            entries_with_files=[entry.number for entry in basis.entries_with_files],
            points={
                name: _add_readings(writer, site_records, name, place, stretches, as_of)
                for place, (name, stretches) in enumerate(basis.stretches.items(), 1)
            },
        )
        writer.add(contents.STATEMENT, [json_text(basis.statement.to_dict())])
        writer.add(contents.CONTENTS, [json_text(described.model_dump(mode="json"))])
        writer.finish(site_records.key)
    verdict = verify_pack(path)
    if not verdict.passed:
        raise Conflict(
            msg(
                "The evidence of {year} does not hold together, so nothing was written:\n"
                "  {faults}\n"
                "A file changed while it was read, or the stored records were altered: "
                "see audit check.",
                year=year,
                faults=Joined(tuple(verdict.faults[:_MOST_FAULTS_NAMED]), Words("\n  ", "\n  ")),
            )
        )
    return Packed(verdict.digest, basis.statement, described, verdict.signer)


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
