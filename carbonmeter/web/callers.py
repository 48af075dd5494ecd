"""Who is behind a request, without a trip to the database for every one."""

import time

from anyio import CapacityLimiter, to_thread
from starlette.requests import HTTPConnection

from carbonmeter.accounts.caller import Caller
from carbonmeter.accounts.groups import as_group_of
from carbonmeter.accounts.sessions import Credential, identify
from carbonmeter.store.database import Database

COOKIE = "carbonmeter_session"
REMEMBERED_SECONDS = 1.5
_OPEN_SECONDS = 0.2
"""Shorter, so that the first account closes the server at once."""
_MOST_REMEMBERED = 10_000


class Callers:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._known: dict[Credential, tuple[Caller, float]] = {}
        # Threads of their own, so that neither waits behind slow reports or behind the other.
        self._looking_up = CapacityLimiter(4)
        self.hashing = CapacityLimiter(2)

    async def behind(self, credential: Credential, afresh: bool) -> Caller:
        known, moment = self._known, time.monotonic()
        if not afresh and credential in known and moment < known[credential][1]:
            return known[credential][0]
        caller = await to_thread.run_sync(
            identify, self._database, credential, limiter=self._looking_up
        )
        if len(known) >= _MOST_REMEMBERED:
            known.clear()
        known[credential] = caller, moment + (REMEMBERED_SECONDS if caller.name else _OPEN_SECONDS)
        return caller

    async def as_group_of(self, caller: Caller, site: str) -> Caller:
        return await to_thread.run_sync(as_group_of, self._database, caller, site)

    def forget(self) -> None:
        """A look-up that is under way writes to the old table, where nobody reads it."""
        self._known = {}


def credential_of(request: HTTPConnection) -> Credential:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return Credential(token.strip(), is_token=True)
    return Credential(request.cookies.get(COOKIE, ""))
