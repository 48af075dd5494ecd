"""The carbonmeter command."""

import logging
import signal
import sys
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from typing import Annotated

import typer

from carbonmeter import __version__
from carbonmeter.cli import adding, audit, planning, records, running, statements, versions
from carbonmeter.cli.output import warn
from monitoring_plans.errors import InputError, Invalid

_COMMANDS: dict[str, list[Callable[..., None]]] = {
    "Start": [running.demo, planning.init, planning.check, planning.schema],
    "Run": [running.run, running.collect, running.serve],
    "Data": [
        adding.import_,
        adding.enter,
        records.correct,
        records.exclude,
        records.override,
        records.withdraw,
    ],
    "Figures": [statements.calculate, statements.statement],
}
_GROUPS = {
    "Data": {"meter": records.meter, "plan": versions.plan, "audit": audit.audit},
}
for _module, _names in {
    "devices": "probe simulate",
    "reporting": "report verify export close",
    "accounts": "user token",
    "storage": "pack prune",
    "upkeep": "backup restore doctor database",
}.items():
    if find_spec(f"carbonmeter.cli.{_module}"):
        for _name in _names.split():
            _found = getattr(import_module(f"carbonmeter.cli.{_module}"), _name, None)
            if isinstance(_found, typer.Typer):
                _GROUPS["Data"][_name] = _found
            elif _found:
                _COMMANDS["Run"].append(_found)
_SERVICES = ("demo", "run", "collect", "serve", "simulate")

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for _panel, _commands in _COMMANDS.items():
    for _command in _commands:
        app.command(_command.__name__.rstrip("_"), rich_help_panel=_panel)(_command)
for _panel, _groups in _GROUPS.items():
    for _name, _group in _groups.items():
        app.add_typer(_group, name=_name, rich_help_panel=_panel)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"carbonmeter {__version__}")
        raise typer.Exit


@app.callback()
def _begin(
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Greenhouse-gas accounting from a plant's meters, under China's standards."""
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%Y-%m-%d %H:%M:%S")
    logging.getLogger("carbonmeter").setLevel(logging.INFO)
    is_service = context.invoked_subcommand in _SERVICES

    def stop(number: int, frame: object) -> None:
        # A second signal must not cut short the stopping of the database and the broker.
        _on_signals(signal.SIG_IGN)
        raise SystemExit(0 if is_service else 128 + number)

    _on_signals(stop)


def _on_signals(handler: "signal._HANDLER") -> None:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, handler)


def main() -> None:
    try:
        app(prog_name="carbonmeter")
    except (InputError, Invalid) as error:
        warn(str(error))
        sys.exit(2)
    except OSError as error:
        warn(": ".join(map(str, filter(None, (error.filename, error.strerror or error)))) + ".")
        sys.exit(2)
