"""Checking an evidence pack and its documents. It must run on Windows, and with no database."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from carbonmeter.cli import options as o
from carbonmeter.cli.declaring import argument, described, option
from carbonmeter.cli.output import RightAligned, print_json, print_table, progress, say, tonnes
from carbonmeter.cli.showing import total
from carbonmeter.cli.showing_years import show_signer
from monitoring_plans.errors import Invalid
from monitoring_plans.messages import NOTHING, Message, Words, msg

if TYPE_CHECKING:
    from carbonmeter.evidence.verdict import MemberVerdict, Verdict

MOST_LINES = 40


@described(msg("Check an evidence pack and recompute its year, with no database."))
def verify(
    pack: Annotated[Path, argument("PACK", msg("The evidence pack, a .zip file."))],
    documents: Annotated[
        list[Path] | None,
        argument("[DOCUMENT]...", msg("Its report and workbook, to check against it.")),
    ] = None,
    digest: Annotated[str, option(help=msg("The digest in the report, to compare."))] = "",
    key: Annotated[
        str | None,
        option(metavar="FINGERPRINT", help=msg("Fail unless this key signed the pack.")),
    ] = None,
    as_json: o.Json = False,
) -> None:
    from carbonmeter.evidence.verifying import pack_and_documents, verify_pack

    digest, key = _hash(digest or None, "--digest"), _hash(key, "--key")
    (path, name), others = pack_and_documents([(p, str(p)) for p in (pack, *(documents or ()))])
    with progress(msg("Verifying")):
        verdict = verify_pack(path, digest, key, others, name)
    if as_json:
        print_json(verdict)
    else:
        show_verdict(verdict, digest, key)
    if not verdict.passed:
        raise typer.Exit(1)


def _hash(typed: str | None, flag: str) -> str:
    """An empty key, as from a variable that is not set, must not pass for none."""
    from carbonmeter.evidence.contents import typed_hash

    try:
        return "" if typed is None else typed_hash(typed)
    except Invalid as error:
        raise o.bad_value(error.message, flag) from None


def show_verdict(verdict: "Verdict", digest: str = "", key: str = "") -> None:
    if verdict.site:
        say(
            msg(
                "{site}, {year}: {files:,} files, {readings:,} readings",
                site=verdict.site,
                year=verdict.year,
                files=verdict.files,
                readings=verdict.readings,
            ),
            "bold",
        )
    say(msg("Digest: {digest}", digest=verdict.digest))
    if verdict.signed or verdict.passed:
        show_signer(verdict.signer)
    if verdict.originals_read:
        say(msg("Originals read again: {count:,}", count=verdict.originals_read))
    if verdict.members:
        _show_members(verdict.members)
    if verdict.total_tco2e is not None:
        recomputed = tonnes(verdict.total_tco2e)
        if verdict.doubted:
            say(msg("Recomputed total IN DOUBT: {tonnes} tCO2e", tonnes=recomputed))
        elif verdict.complete:
            say(msg("Recomputed total: {tonnes} tCO2e", tonnes=recomputed))
        else:
            say(msg("Recomputed PARTIAL total: {tonnes} tCO2e", tonnes=recomputed))
    if today := verdict.under_current_rules:
        say(
            msg(
                "That is under the pack's own tables and rules (revision {then}). "
                "Under today's (revision {now}): {total}",
                then=verdict.rules_revision,
                now=today.rules_revision,
                total=total(today.total_tco2e, today.complete, today.doubted),
            )
        )
    _first_lines([msg("Note: {note}", note=note) for note in verdict.notes], "yellow")
    if not verdict.passed:
        say(msg("NOT VERIFIED:"), "bold red")
        _first_lines(verdict.faults, "red", indent=2)
        return
    say(
        msg("Verified: the statement follows from the pack's readings, records and plans."), "green"
    )
    for line in verdict.assurances(digest, key):
        say(line)


def _show_members(members: "Sequence[MemberVerdict]") -> None:
    headers = [Words("成员", "Member"), Words("所属", "Of"), Words("关账版次", "Revision")]
    print_table(
        [*headers, RightAligned(Words("全年 tCO2e", "Whole year, tCO2e")), NOTHING],
        (
            (
                own.site,
                own.group,
                own.revision or Words("未关账", "open"),
                tonnes(own.total_tco2e),
                _result(own),
            )
            for own in members
        ),
    )


def _result(member: "MemberVerdict") -> Words:
    if not member.passed:
        return Words("未通过", "FAILED")
    return (
        Words("通过", "passed") if member.complete else Words("通过，但不完整", "passed, PARTIAL")
    )


def _first_lines(lines: Sequence[Message], style: str, indent: int = 0) -> None:
    for line in lines[:MOST_LINES]:
        say(line, style, indent)
    if len(lines) > MOST_LINES:
        say(msg("And {count:,} more: see --json.", count=len(lines) - MOST_LINES), style)
