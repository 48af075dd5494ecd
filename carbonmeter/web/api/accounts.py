"""Logging in, accounts and tokens."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

from anyio import to_thread
from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from carbonmeter.accounts import sessions, tokens, users
from carbonmeter.accounts.caller import Caller, Forbidden
from carbonmeter.accounts.directory import AccountDirectory, changing, within_reach
from carbonmeter.accounts.login_throttle import check_password
from carbonmeter.accounts.passwords import LONGEST_PASSWORD
from carbonmeter.accounts.tokens import IssuedToken
from carbonmeter.errors import BadField, Conflict
from carbonmeter.journal.entries import Entry
from carbonmeter.site_data.snapshot import INSTALLATION, Authorship, load_journal
from carbonmeter.store.account_rows import Account, Role, Token
from carbonmeter.web.access import Admin, Viewer
from carbonmeter.web.callers import COOKIE, credential_of
from carbonmeter.web.context import App, AppContext
from carbonmeter.web.parameters import RequestBody
from monitoring_plans.messages import msg

router = APIRouter(tags=["accounts"])

Password = Annotated[
    str, Field(max_length=LONGEST_PASSWORD, json_schema_extra={"format": "password"})
]
SiteList = Annotated[list[str], Field(max_length=1000)]


class Login(RequestBody):
    name: str = Field(max_length=users.LONGEST_NAME)
    password: Password


class NewPassword(RequestBody):
    old_password: Password
    new_password: Password


class NewUser(Login):
    role: Role
    sites: SiteList | None = None
    """Null for all sites."""


class UserChange(RequestBody):
    """What is left out stays as it is."""

    role: Role | None = None
    sites: SiteList | None = None
    """Null for all sites."""
    password: Password | None = None


class NewToken(RequestBody):
    label: str
    """What it is for."""
    role: Role | None = None
    """The account's own by default."""
    days: int | None = None
    """Until it expires. Never by default."""


class Session(BaseModel):
    accounts: bool
    name: str | None
    role: Role
    sites: list[str] | None

    @classmethod
    def of(cls, caller: Caller) -> "Session":
        sites = None if caller.sites is None else sorted(caller.sites)
        return cls(accounts=bool(caller.name), name=caller.name, role=caller.role, sites=sites)


class Users(BaseModel):
    users: list[Account]


class Tokens(BaseModel):
    tokens: list[Token]


class AccountChanges(BaseModel):
    entries: list[Entry]
    next: int | None


@router.get("/session")
async def get_session(caller: Viewer) -> Session:
    """Who is calling. While there is no account, the name is null and the role is admin."""
    return Session.of(caller)


@router.post("/session")
async def log_in(app: App, request: Request, response: Response, body: Login) -> Session:
    """Sets the session's cookie. After several wrong passwords it answers 429 for a while."""
    return await to_thread.run_sync(
        _log_in, app, request, response, body.name, body.password, limiter=app.callers.hashing
    )


@router.delete("/session", status_code=204)
def log_out(app: App, caller: Viewer, request: Request, response: Response) -> None:
    sessions.log_out(app.database, credential_of(request))
    app.callers.forget()
    response.delete_cookie(COOKIE, secure=_over_tls(request), httponly=True)


@router.put("/session/password")
async def change_password(
    app: App, caller: Viewer, request: Request, response: Response, body: NewPassword
) -> Session:
    """Ends the account's other sessions."""
    name = _logged_in(caller)

    def change() -> Session:
        if check_password(app.database, name, body.old_password, _address(request)) is None:
            raise BadField("old_password", msg("This is not your present password."))
        with _changing(app, caller) as directory:
            users.set_password(directory, name, body.new_password, "new_password")
        return _log_in(app, request, response, name, body.new_password)

    return await to_thread.run_sync(change, limiter=app.callers.hashing)


@router.get("/users")
def list_users(app: App, caller: Admin) -> Users:
    """Those whose sites are all among the caller's."""
    with app.database.reading() as session:
        return Users(users=list(within_reach(session, caller).values()))


@router.post("/users")
def add_user(
    app: App, caller: Admin, request: Request, response: Response, body: NewUser
) -> Account:
    """The first account closes the server to everyone else, and its maker is logged in with it."""
    first = caller.name is None
    if first and (body.role != "admin" or body.sites is not None):
        field = "sites" if body.role == "admin" else "role"
        raise BadField(field, msg("Make the first account an admin of all sites."))
    with _changing(app, caller, users.checked_name(body.name)) as directory:
        account = users.add_user(directory, body.name, body.password, body.role, body.sites)
    if first:
        _log_in(app, request, response, body.name, body.password)
    return account


@router.patch("/users/{name}")
def change_user(app: App, caller: Admin, name: str, body: UserChange) -> Account:
    with _changing(app, caller) as directory:
        before = directory.account(name)
        if body.password is not None:
            if before.name == caller.name:
                raise BadField(
                    "password", msg("To change your own password, give the present one too.")
                )
            users.set_password(directory, name, body.password)
        sites = body.sites if "sites" in body.model_fields_set else before.sites
        return users.set_rights(directory, name, body.role or before.role, sites)


@router.delete("/users/{name}", status_code=204)
def remove_user(app: App, caller: Admin, name: str) -> None:
    with _changing(app, caller) as directory:
        users.remove_user(directory, name)


@router.get("/tokens")
def list_tokens(app: App, caller: Viewer) -> Tokens:
    """The caller's own; for an admin, also those of the accounts that it manages."""
    with app.database.reading() as session:
        return Tokens(tokens=tokens.tokens_in_reach(session, caller))


@router.post("/tokens")
def add_token(app: App, caller: Viewer, body: NewToken) -> IssuedToken:
    with _changing(app, caller) as directory:
        return tokens.issue_token(directory, _logged_in(caller), body.label, body.role, body.days)


@router.delete("/tokens/{id}", status_code=204)
def revoke_token(app: App, caller: Viewer, id: int) -> None:
    with _changing(app, caller) as directory:
        tokens.revoke_token(directory, id)


@router.get("/journal")
def list_account_changes(
    app: App,
    caller: Admin,
    before: int | None = None,
    limit: Annotated[int, Query(ge=1, le=1000)] = 100,
) -> AccountChanges:
    """The installation's own audit log, newest first, for an admin of all sites."""
    caller.require_all_sites()
    with app.database.reading() as session:
        entries = load_journal(session, INSTALLATION).entries[::-1]
    found = [entry for entry in entries if before is None or entry.number < before]
    following = found[limit - 1].number if len(found) > limit else None
    return AccountChanges(entries=found[:limit], next=following)


@contextmanager
def _changing(app: AppContext, caller: Caller, maker: str = "") -> Iterator[AccountDirectory]:
    """The first account is signed by its `maker`, whose own it is."""
    with changing(app.database, caller, Authorship(caller.author(maker))) as directory:
        yield directory
    app.callers.forget()


def _log_in(
    app: AppContext, request: Request, response: Response, name: str, password: str
) -> Session:
    credential = sessions.log_in(app.database, name, password, _address(request))
    seconds = int(sessions.LONGEST_SESSION.total_seconds())
    response.set_cookie(
        COOKIE, credential.secret, seconds, secure=_over_tls(request), httponly=True
    )
    return Session.of(sessions.identify(app.database, credential))


def _logged_in(caller: Caller) -> str:
    """A token that could make tokens would outlive its own revoking."""
    if caller.name is None:
        raise Conflict(msg("There is no account yet. Make one first."))
    if caller.by_token:
        raise Forbidden(msg("A token may not do this. Log in with the account's password."))
    return caller.name


def _address(request: Request) -> str:
    return request.client.host if request.client else ""


def _over_tls(request: Request) -> bool:
    """The browser's own word serves behind a proxy that was not declared."""
    return request.scope["scheme"] == "https" or request.headers.get("origin", "")[:6] == "https:"
