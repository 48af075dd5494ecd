"""Accounts and API tokens."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from carbonmeter.accounts.caller import ROLE_NAMES, Caller
from carbonmeter.cli import options as o
from carbonmeter.cli.declaring import argument, described, group, option
from carbonmeter.cli.output import RightAligned, print_json, print_table, say, warn
from carbonmeter.store.account_rows import Account, Role
from monitoring_plans.errors import InputError
from monitoring_plans.messages import (
    Message,
    Verbatim,
    Words,
    listed,
    msg,
)

if TYPE_CHECKING:
    from carbonmeter.accounts.directory import AccountDirectory

user = group("user", msg("Accounts. Once one exists, everyone must log in."))
token = group("token", msg("Tokens, with which programs use the API."))

Name = Annotated[str, argument("NAME", msg("The account's name."))]
Sites = Annotated[
    list[str] | None, option("--site", help=msg("Only this site. May be given several times."))
]
PasswordStdin = Annotated[
    bool, option("--password-stdin", help=msg("Read the password from standard input."))
]


@user.command("add")
@described(msg("Make an account, for all sites unless some are named."))
def add_user(
    name: Name,
    role: Annotated[Role, option(help=msg("A verifier reads, and raises queries."))],
    sites: Sites = None,
    password_stdin: PasswordStdin = False,
    author: o.Author = "",
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.accounts import users
    from carbonmeter.store.accounts import accounts

    password = read_password(password_stdin)
    with _changing(database_url, data_dir, author) as directory:
        account = users.add_user(directory, name, password, role, sites or None)
        has_admin = any(one.runs_everything for one in accounts(directory.session).values())
    say(msg("Added {name}: {rights}.", name=account.name, rights=_rights(account)))
    if not has_admin:
        warn(msg("No account is an admin of all sites yet. Add one with --role admin."))


@user.command("list")
@described(msg("List the accounts."))
def list_users(
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.store.accounts import accounts

    with o.database_at(database_url, data_dir) as database, database.reading() as session:
        found = accounts(session).values()
    if as_json:
        print_json({"users": [account.model_dump(mode="json") for account in found]})
    elif found:
        rows = ((a.name, ROLE_NAMES[a.role], _sites(a.sites), _day(a.created)) for a in found)
        print_table(
            [Words("账户名", "Name"), msg("Role"), msg("Sites"), Words("创建日期", "Added")], rows
        )
    else:
        say(msg("There is no account, so the server answers on loopback only."))


@user.command("change")
@described(msg("Change an account's role or sites."))
def change_user(
    name: Name,
    role: Annotated[Role | None, option(help=msg("The new role."))] = None,
    sites: Sites = None,
    all_sites: Annotated[bool, option("--all-sites", help=msg("Lift the limit to sites."))] = False,
    author: o.Author = "",
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.accounts.users import set_rights

    if (sites and all_sites) or not (role or sites or all_sites):
        raise InputError(msg("Give --role, or one of --site and --all-sites, or both."))
    with _changing(database_url, data_dir, author) as directory:
        before = directory.account(name)
        allowed = None if all_sites else sites or before.sites
        account = set_rights(directory, name, role or before.role, allowed)
    say(msg("{name} is now {rights}.", name=account.name, rights=_rights(account)))


@user.command("password")
@described(msg("Set a new password, and end the account's sessions."))
def change_password(
    name: Name,
    password_stdin: PasswordStdin = False,
    author: o.Author = "",
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.accounts.users import set_password

    password = read_password(password_stdin)
    with _changing(database_url, data_dir, author) as directory:
        set_password(directory, name, password)
    say(msg("Changed the password of {name}.", name=name))


@user.command("remove")
@described(msg("Remove an account, with its sessions and tokens."))
def remove_user(
    name: Name,
    force: Annotated[bool, option("--force", help=msg("Even the last admin."))] = False,
    author: o.Author = "",
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.accounts import users
    from carbonmeter.store.accounts import any_account

    with _changing(database_url, data_dir, author) as directory:
        users.remove_user(directory, name, force)
        any_left = any_account(directory.session)
    say(msg("Removed {name}.", name=name))
    if not any_left:
        warn(
            msg(
                "No account is left. A server on loopback now needs no login; "
                "any other refuses all."
            )
        )


@token.command("add")
@described(msg("Make a token for an account, and print it this once."))
def add_token(
    name: Name,
    label: Annotated[str, option(help=msg("What it is for."))],
    role: Annotated[Role | None, option(help=msg("The account's own by default."))] = None,
    days: Annotated[int | None, option(help=msg("Until it expires. Never by default."))] = None,
    as_json: o.Json = False,
    author: o.Author = "",
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.accounts.tokens import issue_token

    with _changing(database_url, data_dir, author) as directory:
        issued = issue_token(directory, name, label, role, days)
    if as_json:
        print_json(issued)
    else:
        warn(
            msg(
                "Token {id} of {name}, as {role}. It cannot be shown again.",
                id=issued.id,
                name=issued.user,
                role=ROLE_NAMES[issued.role],
            )
        )
        say(Verbatim(issued.token))


@token.command("list")
@described(msg("List the tokens."))
def list_tokens(
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.store.accounts import tokens

    with o.database_at(database_url, data_dir) as database, database.reading() as session:
        found = tokens(session)
    if as_json:
        print_json({"tokens": [one.model_dump(mode="json") for one in found]})
    else:
        print_table(
            [
                RightAligned(msg("Id")),
                msg("Account"),
                Words("用途", "For"),
                msg("Role"),
                msg("Expires"),
                msg("Last used"),
            ],
            (
                (
                    t.id,
                    t.user,
                    t.label,
                    ROLE_NAMES[t.role],
                    _day(t.expires) or Words("永久有效", "never"),
                    _day(t.last_used) or Words("从未使用", "never"),
                )
                for t in found
            ),
        )


@token.command("revoke")
@described(msg("Make a token useless."))
def revoke_token(
    token_id: Annotated[int, argument("ID", msg("From token list."))],
    author: o.Author = "",
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.accounts import tokens

    with _changing(database_url, data_dir, author) as directory:
        tokens.revoke_token(directory, token_id)
    say(msg("Revoked token {id}.", id=token_id))


@contextmanager
def _changing(url: str | None, data_dir: Path, author: str) -> Iterator["AccountDirectory"]:
    from carbonmeter.accounts.directory import changing

    with (
        o.database_at(url, data_dir) as database,
        changing(database, Caller(), o.authorship(author, "")) as directory,
    ):
        yield directory


def read_password(from_stdin: bool) -> str:
    if from_stdin:
        try:
            return sys.stdin.buffer.readline(10_000).decode("utf-8-sig").rstrip("\r\n")
        except UnicodeError:
            raise InputError(msg("The password on standard input is not UTF-8 text.")) from None
    if not sys.stdin.isatty():
        raise InputError(msg("There is no terminal to ask for a password. Use --password-stdin."))
    # Typer's own confirmation complains in English only.
    while (password := _ask(msg("Password"))) != _ask(msg("Repeat for confirmation")):
        say(msg("Error: The two entered values do not match."))
    return password


def _ask(prompt: Message) -> str:
    return str(typer.prompt(prompt.for_command(), hide_input=True))


def _rights(account: Account) -> Message:
    return msg("{role} of {sites}", role=ROLE_NAMES[account.role], sites=_sites(account.sites))


def _sites(sites: list[str] | None) -> Message:
    return msg("all sites") if sites is None else listed(sites)


def _day(moment: datetime | None) -> str:
    return f"{moment.astimezone():%Y-%m-%d}" if moment else ""
