"""Commands that run until they are stopped."""

import threading
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from carbonmeter.cli import options as o
from carbonmeter.cli.declaring import argument, described, option
from carbonmeter.cli.output import progress, say
from carbonmeter.cli.startup_plans import open_and_apply
from monitoring_plans.messages import (
    msg,
)
from monitoring_plans.starters import DEFAULT_STANDARD, demo_plan

if TYPE_CHECKING:
    pass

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
        database = open_and_apply(stack, plans, database_url, data_dir)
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
        database = open_and_apply(stack, plans, database_url, data_dir, wait=True)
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
        database = open_and_apply(stack, plans, database_url, data_dir)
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
            database = open_and_apply(stack, None, database_url, folder)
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


def _announce(address: str) -> None:
    say(msg("Open {address}  (Ctrl-C stops it)", address=address), "bold")
