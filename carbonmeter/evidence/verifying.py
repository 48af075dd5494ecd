"""Checking a pack: its format, hashes and signature, its content, and then its documents."""

import json
from collections.abc import Iterator, Sequence
from functools import cache, partial
from pathlib import Path, PureWindowsPath

from accounting import tables
from accounting.rules import CURRENT_RULES
from carbonmeter import __version__
from carbonmeter.evidence import contents
from carbonmeter.evidence.archive import PackFile, opened_pack
from carbonmeter.evidence.contents import CONTENTS, JOURNAL, MANIFEST, SIGNATURE, Contents
from carbonmeter.evidence.document_checks import ExpectedFigures, check_document
from carbonmeter.evidence.examination import UNREADABLE, Examination, Unusable
from carbonmeter.evidence.given_documents import GivenDocument, open_document
from carbonmeter.evidence.member_packs import examine_members
from carbonmeter.evidence.recomputed import Recomputed
from carbonmeter.evidence.signatures import check_signature
from carbonmeter.evidence.verdict import Verdict
from carbonmeter.reports.dossier import Dossier, PlanVersion
from collector.files.spill import ArraySpill
from monitoring_plans.errors import InputError, Invalid, explained
from monitoring_plans.messages import Message, listed, msg, placed
from monitoring_plans.times import to_instant

NamedPath = tuple[Path, str]

_OF_DOCUMENTS = (".docx", ".xlsx")


def verify_pack(
    path: Path,
    digest: str = "",
    key: str = "",
    documents: Sequence[NamedPath] = (),
    name: str = "",
) -> Verdict:
    """Raises InputError for a file that cannot be read as a pack, or as a document.

    Args:
        path: The pack.
        digest: The one that it must have.
        key: The fingerprint of the key that must have signed it.
        documents: Reports and workbooks that must be its own, each with its name.
        name: What an error calls the pack, if not by its path.
    """
    with opened_pack(path, name) as pack:
        given = [(called, open_document(file, called)) for file, called in documents]
        verdict, recomputed = _examined(ArraySpill(), pack)
    verdict.faults[:0] = _unexpected(verdict, digest, key)
    if given:
        _check_documents(given, recomputed, verdict)
    _note_other_version(verdict)
    verdict.passed = not verdict.faults
    return verdict


def pack_and_documents(files: Sequence[NamedPath]) -> tuple[NamedPath, list[NamedPath]]:
    """In whatever order they were given. Raises InputError unless one of them is a pack."""
    # A wildcard also finds the lock file of a document that is open in Word or Excel.
    files = [file for file in files if not PureWindowsPath(file[1]).name.startswith("~$")]
    documents = [file for file in files if file[1].lower().endswith(_OF_DOCUMENTS)]
    packs = [file for file in files if file not in documents]
    if len(packs) != 1:
        cause = msg(
            "Give one evidence pack (.zip), and with it only its report (.docx) or its "
            "workbook (.xlsx). These were given: {files}",
            files=listed(name[:200] for _, name in files),
        )
        raise InputError(explained(cause))
    return packs[0], documents


def _examined(spill: ArraySpill, pack: PackFile) -> tuple[Verdict, Recomputed | None]:
    manifest, recomputed = pack.read(MANIFEST), None
    verdict = Verdict(digest=contents.digest_of(manifest), files=len(pack.names))
    check_signature(pack, manifest, verdict)
    try:
        described = _contents(pack)
        verdict.site, verdict.year = described.site, described.year
        verdict.program, verdict.rules_revision = described.program, described.rules_revision
        held = examine_members(pack, described, verdict, partial(_examined, spill))
        recomputed = Examination(pack, described, verdict, held, spill).run()
    except Unusable as fault:
        verdict.faults.append(fault.message)
    except OverflowError:
        verdict.fault(JOURNAL, msg("holds a time that is out of range"))
    verdict.faults[:0] = _hash_faults(pack, manifest)
    return verdict, recomputed


def _unexpected(verdict: Verdict, digest: str, key: str) -> Iterator[Message]:
    if digest and digest != verdict.digest:
        yield msg("this is not the pack with the digest {digest}", digest=digest)
    if key and verdict.signer is None:
        yield msg("the pack has no valid signature, and one by {key} was demanded", key=key)
    elif key and key != verdict.signer:
        yield msg(
            "the pack was signed by {signer}, and not by {key}", signer=verdict.signer, key=key
        )


def _check_documents(
    given: Sequence[tuple[str, GivenDocument]], recomputed: Recomputed | None, verdict: Verdict
) -> None:
    if recomputed is None:
        for name, _ in given:
            verdict.fault(name, msg("was not checked, since the pack gives no figures"))
        return
    described, plans = recomputed.described, recomputed.journal.bound_plans
    versions = [PlanVersion(bound.plan) for bound in plans]
    dossier = Dossier(
        described.year,
        to_instant(described.as_of),
        plans,
        recomputed.history,
        versions,
        group=recomputed.as_site(),
    )
    due_in = cache(partial(ExpectedFigures, dossier))
    with tables.replaced_by(recomputed.own_tables):
        for name, document in given:
            check_document(name, document, due_in, recomputed.is_ours, verdict)


def _note_other_version(verdict: Verdict) -> None:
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
    for name in sorted({*pack.names} - {*hashes, MANIFEST, SIGNATURE}):
        yield placed(name, msg("is not in the manifest"))
