"""Who is calling, and what they may do."""

import getpass
import ipaddress
from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends

from carbonmeter.store.database import Database
from monitoring_plans.errors import InputError


@dataclass(frozen=True)
class Caller:
    def may_see(self, site: str) -> bool:
        return True

    def require_site(self, site: str) -> None:
        """For a route whose site is in its body, not in its address."""

    def author(self, claimed: str) -> str:
        """The name under which a change is recorded."""
        return claimed or getpass.getuser()


def refuse_open_access(database: Database, host: str) -> None:
    if not ipaddress.ip_address(host).is_loopback:
        raise InputError("With no account, the server listens on loopback only.")


async def _caller() -> Caller:
    return Caller()


Viewer = Annotated[Caller, Depends(_caller)]
Editor = Annotated[Caller, Depends(_caller)]
Admin = Annotated[Caller, Depends(_caller)]
