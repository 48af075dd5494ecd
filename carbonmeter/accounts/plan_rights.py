"""What an account for some sites may not put in a plan: a way to another site's figures."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from accounting.groups.holdings import memberships
from accounting.groups.spans import Span
from carbonmeter.accounts.caller import Caller, Forbidden
from carbonmeter.journal.journal import Journal
from carbonmeter.site_data.every_site import load_sites
from carbonmeter.store.journal import site_names
from carbonmeter.store.session import Session
from monitoring_plans.messages import Named, msg
from monitoring_plans.plan import Plan
from monitoring_plans.protocols.base import DEFAULT_COLLECTOR, Device, LineDevice

_METER_KEYS = ("unit_id", "address", "username", "client_id")
"""Those that tell devices on one line apart. A protocol with none of them has one device a line."""


@dataclass(frozen=True)
class PlanRights:
    """Vets each entry of one request, since a withdrawal or an edit changes plans too."""

    caller: Caller
    _made: set[str] = field(default_factory=set)
    """The sites that this request has added."""

    def __call__(self, session: Session, before: Journal, after: Journal) -> None:
        if not before.entries:
            self._made.add(after.site)
        if self.caller.sites is None or after.plans == before.plans:
            return
        held = memberships(before.plans)
        for site, start, end in memberships(after.plans):
            known = (Span(own.start, own.end) for own in held if own.site == site)
            if site not in self._made and Span(start, end).without(known):
                self.caller.require_site(site)
        changed = [plan for plan in after.plans if plan not in before.plans]
        if any(plan.devices for plan in changed):
            neighbourhood = Neighbourhood.of(session, self.caller)
            for plan in changed:
                neighbourhood.check_plan(plan)


@dataclass(frozen=True)
class _Uses:
    """What some plans read, from coarse to fine."""

    lines: set[tuple[str, str]]
    devices: set[str]
    reads: set[tuple[str, str]]

    @classmethod
    def of(cls, plans: Sequence[Plan]) -> "_Uses":
        devices = [(plan, name, own) for plan in plans for name, own in plan.devices.items()]
        return cls(
            lines={_line(device) for _, _, device in devices},
            devices={_address(device) for _, _, device in devices},
            reads={read for plan, name, _ in devices for read in _reads(plan, name)},
        )


@dataclass(frozen=True)
class Neighbourhood:
    """The devices of an account's own sites, and of all others."""

    own: _Uses
    others: _Uses
    in_park: bool
    """Whether a group joins one of its sites to one that is not its own."""

    @classmethod
    def of(cls, session: Session, caller: Caller) -> "Neighbourhood":
        loaded = load_sites(session, site_names(session)).values()
        plans = [plan for own in loaded if isinstance(own, Journal) for plan in own.plans]
        groups = ([plan.site, *(member.site for member in plan.members)] for plan in plans)
        return cls(
            own=_Uses.of([plan for plan in plans if caller.may_see(plan.site)]),
            others=_Uses.of([plan for plan in plans if not caller.may_see(plan.site)]),
            in_park=any(len(set(map(caller.may_see, sites))) > 1 for sites in groups),
        )

    def check_plan(self, plan: Plan) -> None:
        """What its sites read already may stay, even from a device that they share."""
        for name, device in plan.devices.items():
            stays = _address(device) in self.own.devices and _reads(plan, name) <= self.own.reads
            if not stays:
                self.require_device(plan, name)

    def require_device(self, plan: Plan, name: str) -> None:
        """Raises Forbidden unless all that the device could give is the account's to see."""
        device = plan.devices[name]
        if _line(device) in self.others.lines:
            # A meter has its own address on a gateway. A broker or server gives everyone's values.
            alone = self.own.devices - self.others.devices
            allowed = isinstance(device, LineDevice) and _address(device) in alone
        else:
            # A neighbour's host has many names, so in a park any new one may be a neighbour's.
            allowed = _line(device) in self.own.lines or not self.in_park
        if not allowed:
            raise Forbidden(
                msg(
                    "{device} could give the readings of other sites too. Ask an admin of all "
                    "sites to add it, to try it, or to change what is read from it.",
                    device=Named(name, device.name),
                )
            )

    def own_collectors(self, names: Iterable[str]) -> list[str]:
        """Without those that serve other sites alone, whose names may be theirs."""
        foreign = {name for name, _ in self.others.lines} - {name for name, _ in self.own.lines}
        return [name for name in names if name == DEFAULT_COLLECTOR or name not in foreign]


def _line(device: Device) -> tuple[str, str]:
    """Two collectors may each have a port or a private address of one name."""
    return device.collector, device.line.casefold()


def _address(device: Device) -> str:
    settings = [getattr(device, key, None) for key in _METER_KEYS]
    return repr((_line(device), settings))


def _reads(plan: Plan, name: str) -> set[tuple[str, str]]:
    points = plan.points_by_device.get(name, {}).values()
    return {(_address(plan.devices[name]), repr(point.read)) for point in points}
