"""What a collector keeps of the stored plans: the wirings of its own devices in each version.

Reading a plan takes much more memory than polling its devices, and Python gives little of it back.
So a collector that runs alone has its plans read by a process that then ends.
"""

import os
import pickle
import subprocess
import sys
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from carbonmeter.journal.chain import ChainLine, chained
from collector.wiring import Wiring, wirings
from monitoring_plans.messages import Message, Words
from monitoring_plans.times import Instant

if TYPE_CHECKING:
    from carbonmeter.journal.entries import Entry

_LONGEST_READING_SECONDS = 1800


@dataclass(frozen=True)
class CollectedPlan:
    key: str
    """The same for the same text and profiles."""
    site: str
    version: str
    effective: Instant
    names_collector: bool
    packed_wirings: bytes
    """Only the version in force is ever unpacked. These bytes are never stored."""

    def wirings(self) -> list[Wiring]:
        found: list[Wiring] = pickle.loads(zlib.decompress(self.packed_wirings))
        return found


@dataclass(frozen=True)
class CollectedPlans:
    collector: str
    digests: list[str] = field(default_factory=list)
    """Of the journal's lines that were read."""
    sites: list[list[CollectedPlan]] = field(default_factory=list)
    """Each site's versions, in order of effect."""
    faults: list[Message] = field(default_factory=list)
    known: dict[str, CollectedPlan] = field(default_factory=dict)
    """By key, with those that were replaced, so that no text is read twice."""

    def at(self, instant: Instant) -> list[CollectedPlan]:
        """The version of each site that is in force. The first also covers earlier times."""
        return [own[sum(plan.effective <= instant for plan in own[1:])] for own in self.sites]

    def updated(self, lines: Sequence[ChainLine]) -> "CollectedPlans":
        from carbonmeter.journal.entries import PlanApplied
        from carbonmeter.journal.journal import governing, plan_of
        from carbonmeter.upkeep.stored_plans import StoredPlans

        known = dict(self.known)

        def read(entry: "Entry") -> CollectedPlan:
            assert isinstance(entry.change, PlanApplied)
            key = chained(entry.change.text, repr(entry.change.profiles))
            if key not in known:
                plan = plan_of(entry)
                own = [w for w in wirings(plan) if w.device.collector == self.collector]
                named = any(device.collector == self.collector for device in plan.devices.values())
                packed = zlib.compress(pickle.dumps(own))
                known[key] = CollectedPlan(
                    key, plan.site, plan.version, plan.effective, named, packed
                )
            return known[key]

        stored = StoredPlans(lines, read)
        sites = [[plan for _, plan in governing(own.standing, read)] for own in stored.journals]
        # As text, since a message may hold any part of a plan.
        faults: list[Message] = [Words(f.text("zh", False), str(f)) for f in stored.faults]
        return CollectedPlans(self.collector, [line.digest for line in lines], sites, faults, known)

    def updated_in_child(self, lines: Sequence[ChainLine]) -> "CollectedPlans":
        """If the child fails, they are read here after all: collecting matters more than memory."""
        try:
            child = subprocess.run(
                [sys.executable, "-P", "-c", f"from {__name__} import _answer; _answer()"],
                input=pickle.dumps((self, lines)),
                capture_output=True,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
                timeout=_LONGEST_READING_SECONDS,
                check=True,
                start_new_session=True,
            )
            found: CollectedPlans = pickle.loads(child.stdout)
        except (OSError, subprocess.SubprocessError, pickle.UnpicklingError):
            return self.updated(lines)
        return found


def _answer() -> None:
    earlier, lines = pickle.load(sys.stdin.buffer)
    pickle.dump(earlier.updated(lines), sys.stdout.buffer)
