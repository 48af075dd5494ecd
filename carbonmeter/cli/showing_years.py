"""A year's state and its documents, for a reader at a terminal."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from carbonmeter.cli.output import RightAligned, print_json, print_table, say, tonnes
from carbonmeter.cli.showing import ENTRY_KINDS, short_time, show_change, total
from monitoring_plans.messages import (
    NOTHING,
    Message,
    Verbatim,
    Words,
    clauses,
    msg,
    placed,
)

if TYPE_CHECKING:
    from carbonmeter.changes.closing import YearState
    from carbonmeter.changes.revisions import YearDifference
    from carbonmeter.evidence.handover import Handover

_BLOCKS = Words("须解决", "blocks")
_TO_CHECK = Words("请核对", "check")


def show_handover(handover: "Handover", out: Path, as_json: bool) -> None:
    paths = {document: str(out / name) for document, name in handover.files.items()}
    if as_json:
        reasons_in_english = [reason.of("en") for reason in handover.draft_reasons]
        print_json(asdict(handover) | {"files": paths, "draft_reasons": reasons_in_english})
        return
    if handover.lacking:
        print_table(
            [msg("Still to settle in the plan"), NOTHING],
            ((lack.key, lack.message) for lack in handover.lacking),
        )
    for path in paths.values():
        say(msg("Wrote {path}", path=path))
    stated = total(handover.total_tco2e, handover.complete, handover.doubted)
    if handover.revision:
        stated = msg(
            "{total}, closed as revision {revision}", total=stated, revision=handover.revision
        )
    say(stated, "bold")
    say(msg("Evidence pack digest: {digest}", digest=handover.digest))
    show_signer(handover.signer)
    if handover.draft_reasons:
        reasons = clauses(handover.draft_reasons)
        say(msg("The documents are drafts: {reasons}.", reasons=reasons), "yellow")


def show_written(
    files: Mapping[str, Path], complete: bool, reasons: Sequence[Message], as_json: bool
) -> None:
    """Documents from today's records, and why they are provisional."""
    if as_json:
        paths = {document: str(path) for document, path in files.items()}
        told = [reason.of("en") for reason in reasons]
        print_json({"files": paths, "complete": complete, "provisional_reasons": told})
        return
    for path in files.values():
        say(msg("Wrote {path}", path=path))
    if reasons:
        joined = clauses(reasons)
        say(msg("PROVISIONAL: {reasons}.", reasons=joined), "yellow")


def show_signer(fingerprint: str | None) -> None:
    if fingerprint:
        say(msg("Signed by the key: {key}", key=fingerprint))
    else:
        say(msg("The pack is UNSIGNED."), "yellow")


def show_year(state: "YearState") -> None:
    if state.checklist:
        print_table(
            [NOTHING, msg("Unresolved in {year}", year=state.year)],
            ((_BLOCKS if item.blocking else _TO_CHECK, item.told) for item in state.checklist),
        )
    else:
        say(msg("Nothing is unresolved in {year}.", year=state.year))
    for closing in state.closings:
        closed = msg(
            "Revision {revision}, {tonnes} tCO2e, closed by {author} on {time}",
            revision=closing.revision,
            tonnes=tonnes(closing.total_tco2e),
            author=closing.author,
            time=short_time(closing.at.isoformat()),
        )
        say(placed(closed, closing.reason))
    if state.difference:
        _difference(state.difference)
    today = tonnes(state.current_total_tco2e)
    if state.complete:
        say(msg("Today's total: {tonnes} tCO2e", tonnes=today))
    else:
        say(msg("Today's PARTIAL total: {tonnes} tCO2e", tonnes=today))


def _difference(difference: "YearDifference") -> None:
    if difference.differs:
        frozen = msg("Revision {revision}", revision=difference.revision)
        show_change(difference, Verbatim("tCO2e"), frozen, Words("当前", "Today"))
    else:
        say(msg("Today's records give the same tonnes."))
    if difference.entries:
        print_table(
            [RightAligned(msg("Entry since")), msg("Who"), msg("Kind"), msg("What"), msg("Why")],
            (
                (e.number, e.author, ENTRY_KINDS[e.change.kind], e.summary, e.reason)
                for e in difference.entries
            ),
        )
    for point, count in difference.late_readings.items():
        if count == 1:
            say(msg("Point {point} has 1 late reading from its device.", point=point))
        else:
            say(
                msg(
                    "Point {point} has {count:,} late readings from its device.",
                    point=point,
                    count=count,
                )
            )
    if difference.program_before != difference.program_after:
        say(
            msg(
                "carbonmeter was {before}, and is now {after}.",
                before=difference.program_before,
                after=difference.program_after,
            )
        )
    elif difference.differs and not (difference.entries or difference.late_readings):
        say(
            msg("No record of the year has changed. Data of a later time bear on a gap at its end.")
        )
