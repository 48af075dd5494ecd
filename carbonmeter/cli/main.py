"""The carbonmeter command."""

import atexit
import gc
import io
import logging
import signal
import sys
from typing import Annotated

import typer

from carbonmeter import __version__
from carbonmeter.cli.commands import AllCommands
from carbonmeter.cli.declaring import described, option
from carbonmeter.cli.output import warn
from monitoring_plans.errors import InputError, Invalid, explained
from monitoring_plans.messages import msg, placed
from monitoring_plans.system_errors import system_words

_SERVICES = ("demo", "run", "collect", "serve", "simulate")
_OBJECTS_BETWEEN_COLLECTIONS = 20_000

app = typer.Typer(
    cls=AllCommands, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
)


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
    # Loading makes many objects that all stay, and at the end the system frees them all at once.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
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
