"""The carbonmeter command."""

import io
import logging
import signal
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from carbonmeter import __version__
from carbonmeter.cli import (
    accounts,
    adding,
    audit,
    devices,
    folders,
    keys,
    month_end,
    planning,
    probing,
    queries,
    records,
    reporting,
    running,
    scopes,
    sites,
    statements,
    storage,
    tracing,
    upkeep,
    verifying,
    versions,
    vouchers,
)
from carbonmeter.cli.declaring import described, option
from carbonmeter.cli.output import warn
from carbonmeter.cli.typer_language import TranslatedCommand, TranslatedGroup
from monitoring_plans.errors import InputError, Invalid, explained
from monitoring_plans.messages import Message, msg, placed
from monitoring_plans.system_errors import system_words

_PANELS: dict[Message, list[Callable[..., None] | typer.Typer]] = {
    msg("Plans"): [planning.init, planning.check, planning.schema, versions.plan, sites.site_group],
    msg("Running"): [
        *(running.demo, running.run, running.collect, running.serve),
        *(probing.probe, devices.simulate),
    ],
    msg("Data"): [
        *(adding.import_, adding.enter, records.correct, records.exclude, records.override),
        *(records.confirm, records.withdraw, records.convert, records.meter, audit.audit),
        *(tracing.trace, tracing.original),
        scopes.certificate,
        vouchers.voucher,
        *(folders.matching_group, folders.folder_group),
    ],
    msg("Figures"): [
        *(statements.calculate, statements.statement, reporting.close),
        *(reporting.report, scopes.scopes, verifying.verify, reporting.export),
        queries.query,
        month_end.month,
    ],
    msg("Upkeep"): [
        *(upkeep.doctor, upkeep.backup, upkeep.restore, storage.pack, storage.prune),
        *(accounts.user, accounts.token, keys.key_group, upkeep.database),
    ],
}
_SERVICES = ("demo", "run", "collect", "serve", "simulate")

app = typer.Typer(
    cls=TranslatedGroup, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
)
for _panel, _commands in _PANELS.items():
    for _command in _commands:
        if isinstance(_command, typer.Typer):
            app.add_typer(_command, rich_help_panel=_panel.for_command())
        else:
            _name = _command.__name__.rstrip("_")
            app.command(_name, rich_help_panel=_panel.for_command())(_command)
for _group in (app, *(one.typer_instance for one in app.registered_groups if one.typer_instance)):
    for _registered in _group.registered_commands:
        _registered.cls = TranslatedCommand


def _print_version(asked: bool) -> None:
    if asked:
        print(f"carbonmeter {__version__}")
        raise typer.Exit


@app.callback()
@described(msg("Greenhouse-gas accounting from a plant's meters, under China's standards."))
def _set_up_logging_and_signals(
    context: typer.Context,
    version: Annotated[
        bool,
        option("--version", callback=_print_version, is_eager=True, help=msg("Print the version.")),
    ] = False,
) -> None:
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%Y-%m-%d %H:%M:%S")
    logging.getLogger("carbonmeter").setLevel(logging.INFO)
    is_service = context.invoked_subcommand in _SERVICES

    def stop(number: int, frame: object) -> None:
        # A second signal must not cut short the stopping of the database and the broker.
        _on_signals(signal.SIG_IGN)
        raise SystemExit(0 if is_service else 128 + number)

    _on_signals(stop)


def _on_signals(handler: "signal._HANDLER") -> None:
    signal.signal(signal.SIGINT, handler)
    signal.signal(signal.SIGTERM, handler)
    # Windows has no hang-up, and nohup has asked to ignore it.
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        signal.signal(signal.SIGHUP, handler)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # As on standard error: a character that the terminal lacks must not end the command.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="carbonmeter")
    except (InputError, Invalid) as error:
        warn(error.message)
        sys.exit(2)
    except OSError as error:
        warn(explained(placed(error.filename, system_words(error))))
        sys.exit(2)
    except ModuleNotFoundError as error:
        if error.name not in ("fcntl", "resource"):
            raise
        warn(msg("This command does not run on Windows. verify does."))
        sys.exit(2)
