"""Backups, the doctor, and roles in the database."""

import sys
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer
from typer import Argument, Option

from carbonmeter.cli import options as o
from carbonmeter.cli.output import print_json, print_table, progress, say
from monitoring_plans.errors import InputError

if TYPE_CHECKING:
    from carbonmeter.store.database import Database
    from carbonmeter.upkeep.backups import Manifest

database = typer.Typer(
    name="database", help="Roles for edge collectors and for Grafana.", no_args_is_help=True
)

BackupFile = Annotated[Path, Argument(metavar="FILE", help="The backup.")]
RoleName = Annotated[str, Argument(metavar="NAME", help="The role's name in PostgreSQL.")]
_STYLES = {"ok": "green", "warning": "yellow", "fault": "bold red"}


def backup(
    file: BackupFile,
    replace: Annotated[bool, Option("--replace", help="Write over FILE if it exists.")] = False,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    """Copy the whole database to one file, while it runs."""
    from carbonmeter.store.database import as_found
    from carbonmeter.upkeep.backups import back_up

    with progress("Opening the database") as step, as_found(database_url, data_dir) as session:
        manifest = back_up(session, file, replace, step)
    _tell(f"Wrote {file}", manifest, as_json)


def restore(
    file: BackupFile,
    replace: Annotated[bool, Option("--replace", help="Erase what the database holds.")] = False,
    check: Annotated[bool, Option("--check", help="Only check the file.")] = False,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    """Check a backup, and then load it into an empty database."""
    from carbonmeter.store.database import unprepared
    from carbonmeter.upkeep.backups import checked_backup

    with progress("Checking the backup") as step, checked_backup(file, step) as checked:
        if not check:
            with unprepared(database_url, data_dir) as target, target.own_connection() as session:
                checked.restore(session, replace)
    _tell(f"{file} is sound" if check else f"Restored {file}", checked.manifest, as_json)


def _tell(done: str, manifest: "Manifest", as_json: bool) -> None:
    if as_json:
        print_json(manifest)
        return
    rows = sum(table.rows for table in manifest.tables.values())
    sites = ", ".join(manifest.sites) or "no site"
    say(f"{done}: {sites}, {rows:,} rows, as of {manifest.made:%Y-%m-%d %H:%M:%S} UTC.")


def doctor(
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    """Check the database, disk, clock, spool and devices, and say what to do."""
    from carbonmeter.upkeep.doctor import examine

    checks = examine(database_url, data_dir)
    if as_json:
        print_json({"checks": [check.model_dump() for check in checks]})
    for check in () if as_json else checks:
        say(f"{check.verdict:8} {check.subject:11} {check.found}", _STYLES[check.verdict])
        if check.cure:
            say(f"{'':20} {check.cure}")
    if any(check.verdict == "fault" for check in checks):
        raise typer.Exit(1)


@database.command("add-role")
def add_role(
    name: RoleName,
    kind: Annotated[
        Literal["collector", "reader"],
        Option(help="A collector adds readings and reports health. A reader sees the views."),
    ],
    password_stdin: Annotated[
        bool, Option("--password-stdin", help="Create the role, or change its password.")
    ] = False,
    database_url: o.DatabaseUrl = None,
) -> None:
    """Make a role that can do one thing only."""
    from carbonmeter.store import roles

    password = None
    if password_stdin:
        password = sys.stdin.buffer.readline().decode("utf-8-sig", "surrogateescape").rstrip("\r\n")
    with _server(database_url) as server, server.writing() as session:
        roles.add_role(session, name, kind, password)
    say(f"The role {name} is a {kind}.")


@database.command("remove-role")
def remove_role(name: RoleName, database_url: o.DatabaseUrl = None) -> None:
    """Take a role's privileges away, and drop it."""
    from carbonmeter.store import roles

    with _server(database_url) as server, server.writing() as session:
        dropped = roles.remove_role(session, name)
    say(f"The role {name} {'is gone' if dropped else 'remains, with no privileges here'}.")


@database.command("roles")
def list_roles(as_json: o.Json = False, database_url: o.DatabaseUrl = None) -> None:
    """List the collectors' and readers' roles."""
    from carbonmeter.store.roles import granted_roles

    with _server(database_url) as server, server.reading() as session:
        found = granted_roles(session)
    if as_json:
        print_json({"roles": [{"name": name, "kind": kind} for name, kind in found.items()]})
    else:
        print_table(["Role", "Kind"], found.items())


def _server(url: str | None) -> "AbstractContextManager[Database]":
    if not url:
        raise InputError("Give --database-url. The private database takes no other connections.")
    return o.database_at(url, o.DEFAULT_DATA_DIR)
