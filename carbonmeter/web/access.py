"""The roles that routes ask for, and the caller that the guard found."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request

from carbonmeter.accounts.caller import Caller
from carbonmeter.store.account_rows import Role
from carbonmeter.store.accounts import any_account
from carbonmeter.store.database import Database
from carbonmeter.web.hosts import is_loopback
from monitoring_plans.errors import InputError
from monitoring_plans.messages import msg

__all__ = [
    "ADD_ACCOUNT",
    "Admin",
    "Caller",
    "Editor",
    "GroupEditor",
    "GroupViewer",
    "Needs",
    "Verifier",
    "Viewer",
    "refuse_open_access",
]

ADD_ACCOUNT = "carbonmeter user add NAME --role admin"


@dataclass(frozen=True)
class Needs:
    """The guard finds this among a route's dependencies, and refuses before any body is read."""

    role: Role
    or_group: bool = False
    """An account of a group that holds the site will do. The route then checks the period."""

    async def __call__(self, request: Request) -> Caller:
        caller: Caller = request.scope["caller"]
        caller.require_role(self.role)
        return caller


Viewer = Annotated[Caller, Depends(Needs("viewer"))]
Verifier = Annotated[Caller, Depends(Needs("verifier"))]
Editor = Annotated[Caller, Depends(Needs("editor"))]
Admin = Annotated[Caller, Depends(Needs("admin"))]
GroupViewer = Annotated[Caller, Depends(Needs("viewer", or_group=True))]
GroupEditor = Annotated[Caller, Depends(Needs("editor", or_group=True))]


def refuse_open_access(database: Database, host: str) -> None:
    if not is_loopback(host):
        with database.reading() as session:
            if not any_account(session):
                raise InputError(
                    msg(
                        "With no account, anyone who reached {host} could change the records, so "
                        "the server listens on loopback only. Make an account first: {command}",
                        host=host,
                        command=ADD_ACCOUNT,
                    )
                )
