"""The plan files that a service is started with."""

from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from carbonmeter.cli import options as o
from carbonmeter.cli.output import warn
from monitoring_plans.errors import PlanError
from monitoring_plans.messages import (
    lines,
    msg,
    sentences,
)

if TYPE_CHECKING:
    from carbonmeter.store.database import Database
    from monitoring_plans.loader import PlanText


def open_and_apply(
    stack: ExitStack, plans: list[Path] | None, url: str | None, data_dir: Path, wait: bool = False
) -> "Database":
    """Opens the database and applies the plans. With `wait`, it may be down for now."""
    from carbonmeter.store.database import opened

    if not plans:
        return stack.enter_context(opened(url, data_dir, wait))

    from carbonmeter.changes.plans import apply_plan
    from carbonmeter.errors import Unavailable
    from carbonmeter.store.journal import archived_names
    from monitoring_plans.loader import PlanText

    texts = [PlanText.read(path) for path in plans]
    texts = [written for written in texts if _is_to_apply(written, url, data_dir, wait)]
    database = stack.enter_context(opened(url, data_dir, wait))
    for written in _members_first(texts):
        # The reason is stored, so it does not follow the locale.
        authorship = o.authorship("", f"Applied at the start, from {Path(written.file).name}")
        try:
            applied = apply_plan(database, written, authorship, at_start=True)
        except Unavailable as error:
            if not wait:
                raise
            warn(sentences(msg("{file} was not applied.", file=written.file), error.message))
        else:
            with database.reading() as session:
                if applied.site in archived_names(session):
                    told = msg(
                        "{site} is archived. Bring it back with site unarchive.", site=applied.site
                    )
                    warn(told)
            if applied.replaces:
                warn(
                    msg(
                        "{file} replaces plan {version} for all of its time.",
                        file=written.file,
                        version=applied.replaces,
                    )
                )
    return database


def _members_first(texts: list["PlanText"]) -> list["PlanText"]:
    """A group's plan is refused while a member is unknown. Those of a circle keep their order."""
    from accounting.plans.binding import check_plan

    waiting, ordered = [(written, check_plan(written)) for written in texts], []
    while waiting:
        sites = {plan.site for _, plan in waiting}
        held_up = {plan.site for _, plan in waiting if sites & {own.site for own in plan.members}}
        held_up = set() if held_up == sites else held_up
        ordered += [written for written, plan in waiting if plan.site not in held_up]
        waiting = [own for own in waiting if own[1].site in held_up]
    return ordered


def _is_to_apply(written: "PlanText", url: str | None, data_dir: Path, wait: bool) -> bool:
    """A service starts from the same file for years. A later rule must not keep it down."""
    from accounting.plans.binding import check_plan
    from carbonmeter.errors import NoAnswer, Unavailable
    from carbonmeter.store.database import as_found
    from carbonmeter.store.journal import plan_lines
    from carbonmeter.store.schema import version_of
    from carbonmeter.upkeep.stored_plans import StoredPlans

    try:
        check_plan(written)
    except PlanError as refusal:
        try:
            with as_found(url, data_dir) as session:
                goes_on = version_of(session) and StoredPlans(plan_lines(session)).holds(written)
        except Unavailable as error:
            goes_on = wait and isinstance(error, NoAnswer)
        if not goes_on:
            raise refusal from None
        effect = msg(
            "{file} breaks a rule for new plans. The stored plans stay in force.", file=written.file
        )
        warn(lines([effect, refusal.message]))
        return False
    return True
