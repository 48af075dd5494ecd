"""Commands for a plan's file: init, check and schema."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from carbonmeter.cli.declaring import argument, described, option
from carbonmeter.cli.options import Json, PlanFile, StandardName
from carbonmeter.cli.output import print_json, say
from monitoring_plans.errors import MOST_NAMES_LISTED, InputError, PlanError
from monitoring_plans.messages import (
    Message,
    Verbatim,
    first_few,
    listed,
    msg,
    placed,
)
from monitoring_plans.starters import starter


@described(msg("Write a commented starter plan and its blank ledgers."))
def init(
    standard: StandardName,
    folder: Annotated[Path, argument("[DIR]")] = Path(),
    year: Annotated[int | None, option(min=1990, max=2100, help=msg("Of the ledgers."))] = None,
) -> None:
    from accounting.plans.binding import check_plan
    from monitoring_plans.starters.ledgers import blank_ledgers

    text, year = starter(standard), year or date.today().year
    ledgers = blank_ledgers(check_plan(text), year)
    # Excel shows Chinese headers only after a byte order mark.
    contents = {"plan.yaml": text} | {name: f"\ufeff{rows}" for name, rows in ledgers.items()}
    for name in contents:
        if (folder / name).exists():
            raise InputError(
                msg(
                    "{path} exists, and nothing was written. Name another folder.",
                    path=folder / name,
                )
            )
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in contents.items():
        (folder / name).write_bytes(content.encode())
        say(msg("Wrote {path}", path=folder / name))
    say(msg("Edit the plan, fill in the ledgers, and run in {folder}:", folder=folder.resolve()))
    say(Verbatim(f"carbonmeter calculate plan.yaml {' '.join(ledgers)} --year {year}"), indent=2)


@described(msg("Validate a plan. Every error is given with its line, cause and cure."))
def check(
    plan_file: PlanFile,
    form: Annotated[
        bool, option("--form", help=msg("List what the official forms still lack."))
    ] = False,
    as_json: Json = False,
) -> None:
    from accounting.plans.binding import BoundPlan, load_plan
    from accounting.plans.similar_names import similar_accounting_units
    from monitoring_plans.cautions import cautions

    try:
        plan = load_plan(plan_file)
    except PlanError as error:
        if as_json:
            errors = [
                {
                    "file": p.file,
                    "line": p.line,
                    "key": p.key,
                    "cause": str(p.cause),
                    "cure": str(p.cure),
                }
                for p in error.problems
            ]
            print_json({"valid": False, "errors": errors})
            raise typer.Exit(2) from None
        raise
    lacks = []
    if form:
        from carbonmeter.reports.lacking import lacking

        lacks = lacking(plan)
    counts = {key: len(getattr(plan, key)) for key in ("devices", "points", "sources")}
    unused, similar = BoundPlan.of(plan).unused_points, similar_accounting_units(plan)
    if as_json:
        missing = [{"key": lack.key, "message": str(lack.message)} for lack in lacks]
        hints = {"unused_points": unused, "similar_accounting_units": similar, "lacking": missing}
        hints["warnings"] = list(map(str, cautions(plan)))
        print_json({"valid": True, "errors": [], "site": plan.site, **counts, **hints})
        return
    members = [msg("members: {count}", count=len(plan.members))] if plan.members else []
    parts = listed([plan.site, plan.standard, *_counted(**counts), *members])
    say(msg("{file} is valid: {contents}.", file=plan_file, contents=parts))
    if unused:
        names = first_few(unused, MOST_NAMES_LISTED)
        say(
            msg("No source uses these points, so they add no tonnes: {names}", names=names),
            "yellow",
        )
    for one, other in similar[:MOST_NAMES_LISTED]:
        hint = msg(
            "The accounting units {one!r} and {other!r} are summed apart. If they are one, "
            "spell them alike.",
            one=one,
            other=other,
        )
        say(hint, "yellow")
    for caution in cautions(plan):
        say(caution, "yellow")
    for lack in lacks:
        say(placed(lack.key, lack.message), indent=2)


def _counted(devices: int, points: int, sources: int) -> list[Message]:
    return [
        msg("1 device") if devices == 1 else msg("{count} devices", count=devices),
        msg("1 point") if points == 1 else msg("{count} points", count=points),
        msg("1 source") if sources == 1 else msg("{count} sources", count=sources),
    ]


@described(msg("Print the plan's JSON Schema, for editors."))
def schema() -> None:
    from accounting.plans.schema import plan_schema

    print_json(plan_schema())
