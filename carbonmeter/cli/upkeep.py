"""Backups, the doctor, and roles in the database."""

import sys
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from carbonmeter.cli import options as o
from carbonmeter.cli.declaring import argument, described, group, option
from carbonmeter.cli.output import columns, print_json, print_table, progress, say
from monitoring_plans.errors import InputError
from monitoring_plans.messages import (
    Message,
    Words,
    listed,
    msg,
    placed,
)

if TYPE_CHECKING:
    from carbonmeter.store.database import Database
    from carbonmeter.upkeep.backups import Manifest

database = group("database", msg("Roles for edge collectors and for Grafana."))

BackupFile = Annotated[Path, argument("FILE", msg("The backup."))]
RoleName = Annotated[str, argument("NAME", msg("The role's name in PostgreSQL."))]
_VERDICTS = {
    "ok": (msg("ok"), "green"),
    "warning": (msg("warning"), "yellow"),
    "fault": (msg("fault"), "bold red"),
}
_SUBJECTS = {
    "database": Words("数据库", "database"),
    "disk": Words("磁盘", "disk"),
    "clock": Words("时钟", "clock"),
    "spool": Words("采集缓存", "spool"),
    "collectors": Words("采集器", "collectors"),
    "devices": Words("设备", "devices"),
}


@described(msg("Copy the whole database to one file, while it runs."))
def backup(
    file: BackupFile,
    replace: Annotated[
        bool, option("--replace", help=msg("Write over FILE if it exists."))
    ] = False,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.store.database import as_found
    from carbonmeter.upkeep.backups import back_up

    with progress(msg("Opening the database")) as step, as_found(database_url, data_dir) as session:
        manifest = back_up(session, file, replace, step)
    _show_manifest(msg("Wrote {path}", path=file), manifest, as_json)


@described(msg("Check a backup, and then load it into an empty database."))
def restore(
    file: BackupFile,
    replace: Annotated[
        bool, option("--replace", help=msg("Erase what the database holds."))
    ] = False,
    check: Annotated[bool, option("--check", help=msg("Only check the file."))] = False,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.store.database import unprepared
    from carbonmeter.store.signing_keys import known_keys
    from carbonmeter.upkeep.backups import checked_backup

    with progress(msg("Checking the backup")) as step, checked_backup(file, step) as checked:
        if not check:
            with unprepared(database_url, data_dir) as target, target.own_connection() as session:
                checked.restore(session, replace)
                key = known_keys(session)[0].fingerprint
    done = msg("{file} is sound", file=file) if check else msg("Restored {file}", file=file)
    _show_manifest(done, checked.manifest, as_json)
    if not (check or as_json):
        say(msg("Evidence packs are now signed by the key {key}.", key=key))


def _show_manifest(done: Message, manifest: "Manifest", as_json: bool) -> None:
    if as_json:
        print_json(manifest)
        return
    rows = sum(table.rows for table in manifest.tables.values())
    sites = listed(manifest.sites) if manifest.sites else msg("no site")
    contents = msg(
        "{sites}, {rows:,} rows, as of {time:%Y-%m-%d %H:%M:%S} UTC.",
        sites=sites,
        rows=rows,
        time=manifest.made,
    )
    say(placed(done, contents))


@described(msg("Check the database, disk, clock, spool and devices, and say what to do."))
def doctor(
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.upkeep.doctor import examine

    checks = examine(database_url, data_dir)
    if as_json:
        print_json({"checks": [check.model_dump() for check in checks]})
    for check in () if as_json else checks:
        verdict, style = _VERDICTS[check.verdict]
        say(columns((verdict, 8), (_SUBJECTS[check.subject], 11), (check.found, 0)), style)
        if check.cure:
            say(check.cure, indent=21)
    if any(check.verdict == "fault" for check in checks):
        raise typer.Exit(1)


@database.command("add-role")
@described(msg("Make a role that can do one thing only."))
def add_role(
    name: RoleName,
    kind: Annotated[
        Literal["collector", "reader"],
        option(help=msg("A collector adds readings and reports health. A reader sees the views.")),
    ],
    password_stdin: Annotated[
        bool, option("--password-stdin", help=msg("Create the role, or change its password."))
    ] = False,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.store import roles

    password = None
    if password_stdin:
        password = sys.stdin.buffer.readline().decode("utf-8-sig", "surrogateescape").rstrip("\r\n")
    with _server(database_url) as server, server.writing() as session:
        roles.add_role(session, name, kind, password)
    say(msg("The role {name} is a {kind}.", name=name, kind=roles.ROLE_KINDS[kind]))


@database.command("remove-role")
@described(msg("Take a role's privileges away, and drop it."))
def remove_role(name: RoleName, database_url: o.DatabaseUrl = None) -> None:
    from carbonmeter.store import roles

    with _server(database_url) as server, server.writing() as session:
        dropped = roles.remove_role(session, name)
    if dropped:
        say(msg("The role {name} is gone.", name=name))
    else:
        say(msg("The role {name} remains, with no privileges here.", name=name))


@database.command("roles")
@described(msg("List the collectors' and readers' roles."))
def list_roles(as_json: o.Json = False, database_url: o.DatabaseUrl = None) -> None:
    from carbonmeter.store.roles import ROLE_KINDS, granted_roles

    with _server(database_url) as server, server.reading() as session:
        found = granted_roles(session)
    if as_json:
        print_json({"roles": [{"name": name, "kind": kind} for name, kind in found.items()]})
    else:
        print_table(
            [msg("Role"), msg("Kind")], ((name, ROLE_KINDS[kind]) for name, kind in found.items())
        )


def _server(url: str | None) -> "AbstractContextManager[Database]":
    if not url:
        raise InputError(
            msg("Give --database-url. The private database takes no other connections.")
        )
    return o.database_at(url, o.DEFAULT_DATA_DIR)
