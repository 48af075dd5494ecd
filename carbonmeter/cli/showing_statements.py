"""A statement for a reader at a terminal."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import TYPE_CHECKING, Any

import typer

from carbonmeter.cli.output import RightAligned, print_json, print_table, say, tonnes
from carbonmeter.cli.showing import MOST_FINDINGS, TCO2E, short_time, total
from monitoring_plans.messages import (
    NOTHING,
    Language,
    Message,
    Words,
    listed,
    msg,
    placed,
)

if TYPE_CHECKING:
    pass

_SETTLE = msg(
    "The statement is incomplete while a large figure is in doubt. Correct or exclude it. If it is "
    "right, use the command confirm, or for calculate the plan's key confirmed."
)


def show_statement(statement: dict[str, Any], wordings: Sequence[Message], as_json: bool) -> None:
    """`wordings` are the findings' messages, in order. Exits with status 1 if it is incomplete."""
    if as_json:
        print_json(statement)
    else:
        _heading(statement)
        if statement["sources"] or not statement.get("members"):
            _sources(statement)
        if statement.get("members"):
            _members(statement)
        _findings(statement["findings"], wordings)
        _totals(statement)
    if not statement["complete"]:
        raise typer.Exit(1)


def _term(code: str, name_of: Callable[[str, Language], str]) -> Message:
    """A code is plain enough in English. A Chinese reader gets its name."""
    return Words(name_of(code, "zh"), code)


def _heading(statement: dict[str, Any]) -> None:
    from carbonmeter.vocabulary import standard_name

    start, end, as_of = (short_time(statement[key]) for key in ("from", "to", "as_of"))
    site = placed(statement["site"], statement.get("accounting_unit"))
    say(msg("{site}, {start} to {end}", site=site, start=start, end=end), "bold")
    standard, versions = (
        _term(statement["standard"], standard_name),
        listed(statement["plan_versions"]),
    )
    say(
        msg(
            "{standard}, plan {versions}, as of {time}",
            standard=standard,
            versions=versions,
            time=as_of,
        )
    )


def _sources(statement: dict[str, Any]) -> None:
    from carbonmeter.vocabulary import method_name

    doubted = _doubted_sources(statement)
    print_table(
        [msg("Source"), msg("Method"), msg("Gas"), RightAligned(msg("Tonnes")), TCO2E, NOTHING],
        (
            (
                name,
                _term(s["method"], method_name),
                s["gas"],
                tonnes(s["tonnes"]),
                tonnes(s["tco2e"]),
                _state(s, name in doubted),
            )
            for name, s in statement["sources"].items()
        ),
    )
    if len(units := statement["accounting_units"]) > 1:
        print_table(
            [msg("Accounting unit"), TCO2E], ((name, tonnes(units[name])) for name in units)
        )


def _members(statement: dict[str, Any]) -> None:
    from carbonmeter.vocabulary import standard_name
    from carbonmeter.vocabulary.groups import CARRIER_NAMES, TRANSFER_STATES, TRANSFERS

    def state(member: dict[str, Any]) -> Message:
        closed = member["revision"] and msg("closed, revision {number}", number=member["revision"])
        return listed(filter(None, (_state(member, doubted=False), closed)))

    def amount(value: float | None, unit: str) -> str:
        return "" if value is None else f"{value:,.2f} {unit}"

    rows: list[tuple[Message | str, ...]] = [
        (name, _term(own["standard"], standard_name), tonnes(own["tco2e"]), state(own))
        for name, own in statement["members"].items()
    ]
    rows.append((TRANSFERS, "", tonnes(statement["transfers_tco2e"]), ""))
    print_table([Words("成员", "Member"), Words("核算标准", "Standard"), TCO2E, NOTHING], rows)
    if statement["transfers"]:
        sides = (Words("供方记录", "Sold"), Words("购方记录", "Bought"))
        print_table(
            [Words("内部交易", "Transfer"), NOTHING, *map(RightAligned, sides), TCO2E, NOTHING],
            (
                (
                    f"{own['seller']} → {own['buyer']}",
                    CARRIER_NAMES[own["carrier"]],
                    amount(own["sold"], own["unit"]),
                    amount(own["bought"], own["unit"]),
                    tonnes(own["tco2e"]),
                    TRANSFER_STATES[own["state"]],
                )
                for own in statement["transfers"]
            ),
        )


def _doubted_sources(statement: dict[str, Any]) -> set[str]:
    """A statement that the first release froze knows no doubts."""
    return {f["source"] for f in statement["findings"] if f.get("doubt") and f["doubt"]["blocking"]}


def _state(source: dict[str, Any], doubted: bool) -> Message:
    if doubted:
        return msg("in doubt")
    if not source["complete"]:
        return msg("no figure") if source["tco2e"] is None else msg("partial")
    return msg("provisional") if source["provisional"] else NOTHING


def _findings(findings: list[dict[str, Any]], wordings: Sequence[Message]) -> None:
    from accounting.statement import tonnes_at_stake
    from carbonmeter.vocabulary import finding_name

    def stake(found: dict[str, Any]) -> float:
        return tonnes_at_stake(found["code"], found["tco2e"], found.get("estimated_tco2e"))

    if findings:
        # A year that the first release closed has its findings in order of time.
        ranked = sorted(zip(findings, wordings, strict=True), key=lambda pair: -stake(pair[0]))
        print_table(
            [
                msg("Finding"),
                msg("Point"),
                Words("开始时间", "From"),
                RightAligned(msg("Hours")),
                TCO2E,
                NOTHING,
            ],
            (
                (
                    _term(found["code"], finding_name),
                    found["point"] or found["source"] or found.get("member"),
                    short_time(found["from"]),
                    f"{found['hours']:,.0f}",
                    tonnes(found["tco2e"])
                    if found.get("estimated_tco2e") is None
                    else f"≈{tonnes(found['estimated_tco2e'])}",
                    wording,
                )
                for found, wording in ranked[:MOST_FINDINGS]
            ),
        )
    if (more := len(findings) - MOST_FINDINGS) > 0:
        say(msg("And {count:,} smaller findings: see --json.", count=more))
        say(NOTHING)


def _totals(statement: dict[str, Any]) -> None:
    from accounting.hourly_inputs.series import LEAVES_INCOMPLETE
    from carbonmeter.vocabulary import basis_name

    doubted = bool(_doubted_sources(statement))
    say(total(statement["total_tco2e"], statement["complete"], doubted), "bold")
    say(
        msg(
            "Without electricity and heat: {tonnes} tCO2e", tonnes=tonnes(statement["direct_tco2e"])
        )
    )
    shares = [
        msg("{share:.1%} {basis}", share=share, basis=_term(basis, basis_name))
        for basis, share in statement["shares"].items()
        if share
    ]
    if shares:
        say(msg("It rests on data that is {shares}.", shares=listed(shares)))
    if not (statement["sources"] or statement.get("members")):
        say(msg("The plan names no source for this period."), "yellow")
    elif datetime.fromisoformat(statement["as_of"]) <= datetime.fromisoformat(statement["from"]):
        say(msg("The period has not begun."), "yellow")
    if doubted:
        say(_SETTLE, "red")
    left_out = any(found["code"] in LEAVES_INCOMPLETE for found in statement["findings"])
    if not statement["complete"] and (left_out or not doubted):
        say(msg("The statement is incomplete: see the findings on what is left out."), "red")
    if statement["provisional"]:
        say(msg("It is provisional: what is not yet due was estimated."), "yellow")
    if closed := statement.get("closed"):
        say(
            msg(
                "Closed by {author} on {time}, revision {revision}.",
                author=closed["author"],
                time=short_time(closed["at"]),
                revision=closed["revision"],
            )
        )
        if closed["differs"]:
            today = tonnes(closed["current_total_tco2e"])
            say(
                msg(
                    "Today's records give {tonnes} tCO2e: see --current, and close --revise.",
                    tonnes=today,
                ),
                "yellow",
            )
