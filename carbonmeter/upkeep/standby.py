"""Several collectors of one name: which is active, and what each may poll meanwhile.

Silence is judged by a rising number and this process's monotonic clock, never by a time of day.
"""

import hashlib
import json
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

from carbonmeter.live.health import Role
from carbonmeter.store import leases
from carbonmeter.store.database import Database
from collector.spool import Spool, SpoolFull
from collector.wiring import Wiring
from monitoring_plans.protocols.base import Device

COVER_AFTER_SECONDS = 5.0
TAKE_OVER_AFTER_ROUNDS = 10
_NOTE = "lease"


@dataclass(frozen=True)
class Duty:
    role: Role
    broker_session: str
    alone: bool = True
    """False when another collector may be polling the same devices."""

    def share_of(self, wirings: Iterable[Wiring]) -> list[Wiring]:
        """Of its collector's devices and points, those that are to be read now."""
        shares = (self._share_of(wiring) for wiring in wirings if self._may_ask(wiring.device))
        return [share for share in shares if share.points]

    def _share_of(self, wiring: Wiring) -> Wiring:
        device = self._with_session(wiring.device, f"{wiring.site}/{wiring.device_id}")
        points = wiring.points
        if device.polled and not self.alone:
            # Two readings of a register or a rate say the same thing; two of an amount add up.
            points = {name: point for name, point in points.items() if point.kind != "amount"}
        return replace(wiring, device=device, points=points)

    def _may_ask(self, device: Device) -> bool:
        covered = self.role == "covering" and device.serves_two_collectors
        return covered or self.role == "active"

    def _with_session(self, device: Device, name: str) -> Device:
        """A broker keeps one queue for all these collectors, and gives it to the one connected."""
        digest = hashlib.sha256(f"{self.broker_session}/{name}".encode()).hexdigest()
        return device.with_session(f"cm{digest[:20]}")


class LeaseHolder:
    """One collector's place among those of its name. It outlasts a restart without the database."""

    def __init__(self, database: Database, spool: Spool, name: str) -> None:
        self._database, self._spool, self._name = database, spool, name
        self._key = f"{_NOTE}/{name}"
        self._noted = spool.note(self._key)
        mine, session, watched = json.loads(self._noted or "null") or (True, spool.identity, False)
        self._lease = leases.Lease(mine, -1, session, watched)
        self._last_sign_of_life = float("-inf")
        self._silent_rounds = 0

    def renew(self) -> None:
        """Once a round. Only rounds in which the database answered count against the holder."""
        old, rounds, self._silent_rounds = self._lease, self._silent_rounds, 0
        dead = old.beat if rounds >= TAKE_OVER_AFTER_ROUNDS else -1
        asked = time.monotonic()
        with self._database.writing() as session:
            new = leases.claim(session, self._name, self._spool.identity, old.broker_session, dead)
        if new.mine or new.beat != old.beat:
            self._last_sign_of_life = asked
        else:
            self._silent_rounds = rounds + 1
        self._lease = new
        if (note := json.dumps([new.mine, new.broker_session, new.watched])) != self._noted:
            with suppress(SpoolFull):
                self._spool.set_notes({self._key: note})
                self._noted = note

    def leave(self) -> None:
        """A standby then takes over at once."""
        with self._database.writing() as session:
            leases.release(session, self._name, self._spool.identity)

    @property
    def duty(self) -> Duty:
        lease = self._lease
        in_doubt = time.monotonic() - self._last_sign_of_life > COVER_AFTER_SECONDS
        if lease.mine:
            return Duty("active", lease.broker_session, alone=not (in_doubt and lease.watched))
        return Duty("covering" if in_doubt else "standby", lease.broker_session, alone=False)
