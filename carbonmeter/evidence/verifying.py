"""Checking a pack: its format, its hashes, and then its content."""

import json
from collections.abc import Iterator
from pathlib import Path

from accounting.rules import CURRENT_RULES
from carbonmeter import __version__
from carbonmeter.evidence import contents
from carbonmeter.evidence.archive import PackFile, opened_pack
from carbonmeter.evidence.contents import CONTENTS, JOURNAL, MANIFEST, Contents
from carbonmeter.evidence.examination import UNREADABLE, Examination, Unusable
from carbonmeter.evidence.verdict import Verdict
from monitoring_plans.errors import Invalid
from monitoring_plans.messages import Message, msg, placed


def verify_pack(path: Path, digest: str = "") -> Verdict:
    """`digest` is the one expected. Raises InputError for a file that cannot be read as a pack."""
    with opened_pack(path) as pack:
        manifest = pack.read(MANIFEST)
        verdict = Verdict(digest=contents.digest_of(manifest), files=len(pack.names))
        try:
            Examination(pack, _contents(pack), verdict).run()
        except Unusable as fault:
            verdict.faults.append(fault.message)
        except OverflowError:
            verdict.faults.append(placed(JOURNAL, msg("holds a time that is out of range")))
        verdict.faults[:0] = _hash_faults(pack, manifest)
    if digest and digest != verdict.digest:
        verdict.faults.insert(
            0, msg("this is not the pack with the digest {digest}", digest=digest)
        )
    if verdict.program not in (None, __version__):
        note = msg(
            "carbonmeter {then} wrote the pack, and this is {now}",
            then=verdict.program,
            now=__version__,
        )
        if verdict.faults:
            note = msg(
                "{note}. A figure that differs may come from that: verify it with the same version",
                note=note,
            )
        verdict.notes.insert(0, note)
    verdict.passed = not verdict.faults
    return verdict


def _contents(pack: PackFile) -> Contents:
    try:
        written = json.loads(pack.read(CONTENTS))
        if written["format"] > contents.FORMAT:
            raise pack.refusal(
                msg(
                    "is in format {format}, and this carbonmeter reads up to format {known}. "
                    "Upgrade it",
                    format=written["format"],
                    known=contents.FORMAT,
                )
            )
        described = Contents.model_validate(written)
    except (ValueError, KeyError, TypeError, RecursionError):
        raise Unusable(CONTENTS, UNREADABLE) from None
    if described.rules_revision > CURRENT_RULES.revision:
        raise pack.refusal(
            msg(
                "follows revision {revision} of the accounting rules, and this carbonmeter "
                "knows them up to revision {known}. Upgrade it",
                revision=described.rules_revision,
                known=CURRENT_RULES.revision,
            )
        )
    return described


def _hash_faults(pack: PackFile, manifest: bytes) -> Iterator[Message]:
    try:
        hashes = contents.parse_manifest(manifest)
    except Invalid as error:
        yield placed(MANIFEST, error.cause)
        return
    for name, sha256 in hashes.items():
        if name not in pack:
            yield placed(name, msg("is in the manifest, and not in the pack"))
        elif pack.sha256(name) != sha256:
            yield placed(name, msg("does not match its hash in the manifest"))
    for name in sorted({*pack.names} - {*hashes, MANIFEST}):
        yield placed(name, msg("is not in the manifest"))
