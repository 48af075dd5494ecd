"""Roles in the database, for edge collectors and for readers of SQL."""

import sys
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Annotated, Literal

from carbonmeter.cli import options as o
from carbonmeter.cli.declaring import argument, described, group, option
from carbonmeter.cli.output import print_json, print_table, say
from monitoring_plans.errors import InputError
from monitoring_plans.messages import (
    msg,
)

if TYPE_CHECKING:
    from carbonmeter.store.database import Database

database = group("database", msg("Roles for edge collectors and for Grafana."))
RoleName = Annotated[str, argument("NAME", msg("The role's name in PostgreSQL."))]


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
