"""Which sites a group holds and when, directly or through other groups."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from accounting.engine import Calculation
from accounting.groups.spans import Span, joined
from accounting.history import History
from accounting.plans.binding import BoundPlan, BoundSource
from accounting.plans.versions import effective_periods
from accounting.statement import FaultCode, Period, Statement
from monitoring_plans.messages import Joined, Message, Named, Words, listed, msg, sentences
from monitoring_plans.plan import BEGINNING, FOR_EVER, Plan
from monitoring_plans.times import YEARS, Instant, to_datetime

FindMember = Callable[[str, int], "GroupSite | None"]


def no_member(site: str, year: int) -> None:
    """For a site that holds no other."""


@dataclass(frozen=True, eq=False)
class GroupSite:
    """A group, or one of its members in one calendar year.

    Args:
        bound_plans: Its plan's versions in order. For a closed year, those of the closing.
        records: Gives today's versions of its plan, with its history.
        calculate: The statement of its own sources for a period, or of the one source named.
        member: Finds a member that it names, by id and year. None if there is no such site.
        frozen: For a member whose year is closed, that statement as JSON.
        revision: Of that closing.
    """

    bound_plans: Sequence[BoundPlan]
    records: Callable[[], tuple[Sequence[BoundPlan], History]]
    calculate: Callable[[Period, str | None], Statement]
    member: FindMember = no_member
    frozen: Mapping[str, Any] | None = None
    revision: int | None = None

    @classmethod
    def of(
        cls,
        bound_plans: Sequence[BoundPlan],
        history: History,
        as_of: Instant,
        member: FindMember = no_member,
        frozen: Mapping[str, Any] | None = None,
        revision: int | None = None,
    ) -> "GroupSite":
        """A site that is calculated from its history.

        Args:
            bound_plans: As for the class.
            history: Its readings and records.
            as_of: Stands for now.
            member: As for the class.
            frozen: As for the class.
            revision: As for the class.
        """

        def calculate(period: Period, source: str | None) -> Statement:
            return Calculation(bound_plans, history, period, as_of, source).statement()

        return cls(bound_plans, lambda: (bound_plans, history), calculate, member, frozen, revision)

    @property
    def latest(self) -> BoundPlan:
        return self.bound_plans[-1]

    @property
    def id(self) -> str:
        return self.latest.plan.site

    @property
    def zone(self) -> ZoneInfo:
        return self.latest.plan.timezone

    @property
    def name(self) -> str:
        return self.latest.plan.entity_name

    @property
    def named(self) -> Named:
        return Named(self.id, self.name)


class Membership(NamedTuple):
    site: str
    start: Instant
    end: Instant


def is_group(plans: Sequence[Plan]) -> bool:
    return any(plan.members for plan in plans)


def memberships(plans: Sequence[Plan]) -> list[Membership]:
    """The direct members, over a plan's versions in order. Each version speaks for its own time."""
    changes = [BEGINNING, *(plan.effective for plan in plans[1:]), FOR_EVER]
    spans: dict[str, list[Span]] = defaultdict(list)
    for plan, governed in zip(plans, pairwise(changes), strict=False):
        for member in plan.members:
            spans[member.site].append(Span(*plan.member_span(member)) & governed)
    return [Membership(site, *span) for site, own in spans.items() for span in joined(own)]


@dataclass(frozen=True, eq=False)
class Holding:
    """A site for one stretch of time. Its times are all in the zone of the outermost group."""

    site: GroupSite
    span: Span
    zone: ZoneInfo
    holder: "Holding | None" = None

    @property
    def path(self) -> tuple[str, ...]:
        """The ids from the outermost group down to this site."""
        return (*(self.holder.path if self.holder else ()), self.site.id)

    @property
    def year(self) -> int:
        return to_datetime(self.span.start, self.zone).year

    def local(self, span: Span) -> Span:
        """In the site's own zone."""
        return span.moved(self.zone, self.site.zone)

    def clipped(self, local: tuple[Instant, Instant]) -> Span:
        """The part of the holding that lies in a stretch of the site's own time."""
        span = self.local(self.span) & local
        return span and span.moved(self.site.zone, self.zone) & self.span

    def sources(self) -> Iterator[tuple[BoundPlan, BoundSource, Span]]:
        """Each source under each version, with the time for which it is held."""
        for bound, first, last in effective_periods(self.site.bound_plans):
            for source in bound.sources.values():
                if span := self.clipped(Span(first, last) & (source.start, source.until)):
                    yield bound, source, span


@dataclass(frozen=True)
class MemberFault:
    """A member that is named and cannot be counted."""

    code: FaultCode
    path: tuple[str, ...]
    span: Span
    first_path: tuple[str, ...] = ()
    """For a site that is held twice, the way in which it is counted."""

    @property
    def message(self) -> Message:
        group, site = self.path[-2:]
        if self.code == "unknown-member":
            return msg(
                "{group!r} names the member {site!r}, and there is no such site. Check its id, "
                "or give that site's plan first.",
                group=group,
                site=site,
            )
        if self.code == "member-circle":
            return msg(
                "A group cannot hold itself, as it would in {circle}. Remove one of these members.",
                circle=_chain(self.path[self.path.index(site) :]),
            )
        return sentences(
            msg(
                "The site {site!r} would count twice: {ways}.",
                site=site,
                ways=listed(map(_chain, (self.first_path, self.path))),
            ),
            msg("Remove one of them, or give them dates that do not overlap."),
        )


@dataclass
class Holdings:
    """The group itself and everything that it holds, each holder before its members."""

    held: list[Holding] = field(default_factory=list)
    faults: list[MemberFault] = field(default_factory=list)
    by_site: dict[str, list[Holding]] = field(default_factory=lambda: defaultdict(list))

    @classmethod
    def of(cls, group: GroupSite, spans: Iterable[Span]) -> "Holdings":
        """Members are found for the year in which each span begins."""
        holdings = cls()
        for span in spans:
            waiting = deque([holdings._add(Holding(group, span, group.zone))])
            while waiting:
                waiting.extend(holdings._members_of(waiting.popleft()))
        return holdings

    def at(self, site: str, span: Span) -> Holding | None:
        return next((own for own in self.by_site.get(site, ()) if own.span.covers(span)), None)

    def _add(self, holding: Holding) -> Holding:
        self.held.append(holding)
        self.by_site[holding.site.id].append(holding)
        return holding

    def _members_of(self, holder: Holding) -> Iterator[Holding]:
        for name, start, end in memberships([bound.plan for bound in holder.site.bound_plans]):
            span, path = holder.clipped((start, end)), (*holder.path, name)
            if not span:
                continue
            if name in holder.path:
                self.faults.append(MemberFault("member-circle", path, span))
            elif (site := holder.site.member(name, holder.year)) is None:
                self.faults.append(MemberFault("unknown-member", path, span))
            else:
                earlier = [own for own in self.by_site[name] if own.span & span]
                self.faults += (
                    MemberFault("member-twice", path, o.span & span, o.path) for o in earlier
                )
                for free in span.without(own.span for own in earlier):
                    yield self._add(Holding(site, free, holder.zone, holder))


def member_faults(group: str, plans: Mapping[str, Sequence[BoundPlan]]) -> list[MemberFault]:
    """Those of any time, from the plans alone. `plans` has the versions of every site, by id."""

    def find(site: str, year: int) -> GroupSite | None:
        return GroupSite.of(plans[site], History({}), 0, find) if site in plans else None

    if (site := find(group, 0)) is None:
        return []
    start, end = (Period.year(year).bounds(site.zone) for year in (YEARS[0], YEARS[-1]))
    return Holdings.of(site, [Span(start[0], end[1])]).faults


def _chain(path: Sequence[str]) -> Message:
    return Joined(tuple(path), Words(" → ", " → "))
