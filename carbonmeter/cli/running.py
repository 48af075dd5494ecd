"""Commands that run until they are stopped."""

import threading
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from carbonmeter.cli import options as o
from carbonmeter.cli.declaring import argument, described, option
from carbonmeter.cli.output import progress, say, warn
from monitoring_plans.errors import PlanError
from monitoring_plans.messages import (
    lines,
    msg,
    sentences,
)
from monitoring_plans.starters import DEFAULT_STANDARD, demo_plan

if TYPE_CHECKING:
    from carbonmeter.store.database import Database
    from monitoring_plans.loader import PlanText

DEFAULT_COLLECTOR = "main"
DEFAULT_SPOOL_MB = 10_000

Plans = Annotated[list[Path] | None, argument("[PLAN]...", msg("Applied first, if new."))]
CollectorName = Annotated[
    str,
    option(envvar="CARBONMETER_COLLECTOR", help=msg("Poll the devices that name this collector.")),
]
SpoolLimit = Annotated[
    float,
    option(envvar="CARBONMETER_SPOOL_LIMIT", min=0.01, metavar="MB", help=msg("The spool's size.")),
]
TrustClock = Annotated[
    bool,
    option(
        "--trust-clock",
        envvar="CARBONMETER_TRUST_CLOCK",
        help=msg("The clock is right, although it was set back."),
    ),
]


@described(msg("Apply the plans, then collect and serve."))
def run(
    plans: Plans = None,
    host: o.Host = o.DEFAULT_HOST,
    port: o.Port = o.DEFAULT_PORT,
    collector: CollectorName = DEFAULT_COLLECTOR,
    spool_limit: SpoolLimit = DEFAULT_SPOOL_MB,
    trust_clock: TrustClock = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.services import serving
    from carbonmeter.services.collecting import collecting

    with serving.listening(host, port) as listener, ExitStack() as stack:
        database = _open_and_apply(stack, plans, database_url, data_dir)
        stack.enter_context(collecting(database, data_dir, collector, spool_limit, trust_clock))
        serving.serve(database, listener, data_dir, _announce)


@described(msg("Poll the stored plans' devices into the database."))
def collect(
    plans: Plans = None,
    collector: CollectorName = DEFAULT_COLLECTOR,
    spool_limit: SpoolLimit = DEFAULT_SPOOL_MB,
    trust_clock: TrustClock = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.services.collecting import collecting
    from carbonmeter.services.memory import give_freed_memory_back

    give_freed_memory_back()
    with ExitStack() as stack:
        database = _open_and_apply(stack, plans, database_url, data_dir, wait=True)
        stack.enter_context(
            collecting(database, data_dir, collector, spool_limit, trust_clock, alone=not plans)
        )
        threading.Event().wait()


@described(msg("Serve the pages and the API, and run the hourly work."))
def serve(
    plans: Plans = None,
    host: o.Host = o.DEFAULT_HOST,
    port: o.Port = o.DEFAULT_PORT,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.services import serving

    with serving.listening(host, port) as listener, ExitStack() as stack:
        database = _open_and_apply(stack, plans, database_url, data_dir)
        serving.serve(database, listener, data_dir, _announce)


@described(msg("Run a simulated site, with its history, meters and pages."))
def demo(
    standard: o.StandardName = DEFAULT_STANDARD,
    seed: Annotated[int, option(min=0, help=msg("Of the simulated plant."))] = 1,
    host: o.Host = o.DEFAULT_HOST,
    port: o.Port = o.DEFAULT_PORT,
    data_dir: Annotated[
        Path | None,
        option(envvar="CARBONMETER_DATA_DIR", help=msg("By default, one of the demo's own.")),
    ] = None,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.services import serving
    from carbonmeter.services.collecting import collecting
    from carbonmeter.services.demo import demo_site

    demo_plan(standard)  # Refuses an unknown name before it becomes a folder.
    folder = data_dir or o.DEFAULT_DATA_DIR / "demos" / standard
    with serving.listening(host, port) as listener, ExitStack() as stack:
        with progress(msg("Starting the database")) as step:
            database = _open_and_apply(stack, None, database_url, folder)
            plan = stack.enter_context(demo_site(database, folder, standard, seed, step))
            stack.enter_context(collecting(database, folder, DEFAULT_COLLECTOR, DEFAULT_SPOOL_MB))
        say(
            msg(
                "Simulating {site}. Other commands reach it with --data-dir {folder}",
                site=plan.site,
                folder=folder,
            )
        )
        serving.serve(database, listener, folder, _announce)


def _open_and_apply(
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


def _announce(address: str) -> None:
    say(msg("Open {address}  (Ctrl-C stops it)", address=address), "bold")
