"""The packs in a group's pack: each is verified as if it stood alone, and against its listing."""

from collections.abc import Callable, Iterator

from carbonmeter.evidence.archive import PackFile
from carbonmeter.evidence.contents import Contents, PackedMember
from carbonmeter.evidence.examination import MISSING, Unusable
from carbonmeter.evidence.recomputed import HeldPacks, Recomputed
from carbonmeter.evidence.verdict import MemberVerdict, Verdict
from monitoring_plans.messages import Message, msg, placed

Examine = Callable[[PackFile], tuple[Verdict, Recomputed | None]]


def examine_members(
    pack: PackFile, described: Contents, verdict: Verdict, examine: Examine
) -> HeldPacks:
    """Raises Unusable, once all have been examined, if one of them gives no figures."""
    held, unusable = HeldPacks(), []
    for listing, kept in ((described.members, held.members), (described.current, held.current)):
        for site, packed in listing.items():
            if packed.file not in pack:
                unusable.append(Unusable(packed.file, MISSING))
                continue
            with pack.inner(packed.file) as inner:
                own, recomputed = examine(inner)
            if recomputed:
                own.faults += _misfits(described, site, packed, own, recomputed)
                kept[site] = recomputed
            else:
                unusable.append(Unusable(packed.file, msg("gives no figures")))
            _take_over(verdict, own, packed.file)
            if kept is held.members:
                held.revisions[site] = packed.revision
                verdict.members += [_summary(site, described.site, packed, own), *own.members]
            else:
                verdict.note(packed.file, _divides(site))
    if unusable:
        raise unusable[0]
    return held


def _misfits(
    group: Contents, site: str, packed: PackedMember, own: Verdict, recomputed: Recomputed
) -> Iterator[Message]:
    described = recomputed.described
    if own.digest != packed.digest:
        yield msg("this is not the pack with the digest {digest}", digest=packed.digest[:64])
    if (described.site, described.year) != (site, group.year):
        yield msg("is not the pack of {site} for {year}", site=site[:100], year=group.year)
    # A closing's pack holds the journal as it was just before that closing.
    if packed.revision not in (None, len(recomputed.journal.closings(group.year)) + 1):
        yield msg("is not the pack of revision {revision}", revision=packed.revision)
    if packed.revision is None and described.as_of != group.as_of:
        yield msg("is of an open year, and not as of the same time as the group's")


def _take_over(verdict: Verdict, own: Verdict, file: str) -> None:
    verdict.files += own.files
    verdict.originals_read += own.originals_read
    verdict.readings += own.readings
    verdict.faults += (placed(file, fault) for fault in own.faults)
    verdict.notes += (placed(file, note) for note in own.notes)


def _summary(site: str, group: str, packed: PackedMember, own: Verdict) -> MemberVerdict:
    figures = own.model_dump(include={"digest", "signer", "total_tco2e", "complete"})
    return MemberVerdict(
        site=site, group=group, revision=packed.revision, passed=not own.faults, **figures
    )


def _divides(site: str) -> Message:
    return msg(
        "the group needs only a part of the closed year of {site}, and divides its frozen months "
        "as these later records do",
        site=site,
    )
