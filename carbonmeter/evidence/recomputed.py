"""A pack's year as `verify` has read it, and a group that is made of such years."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from accounting import tables
from accounting.engine import Calculation
from accounting.groups import GroupSite
from accounting.groups.holdings import FindMember
from accounting.rules import CURRENT_RULES
from accounting.statement import Period, Statement
from carbonmeter.evidence.contents import Contents
from carbonmeter.evidence.plain_readings import PlainHistory
from carbonmeter.journal.journal import Journal
from monitoring_plans.times import to_instant


@dataclass(frozen=True)
class Recomputed:
    """To be calculated with inside `tables.replaced_by(own_tables)`."""

    described: Contents
    journal: Journal
    history: PlainHistory
    own_tables: Mapping[str, bytes]
    is_ours: bool
    """Whether this very program would have written the pack."""
    held: "HeldPacks"
    own: Statement
    """Of its own sources."""
    stated: Mapping[str, Any]
    """The pack's statement if that is sound, or else the one that its readings give."""

    def calculate(self, today: bool, period: Period, source: str | None) -> Statement:
        """`today` takes this program's rules and tables in place of the pack's."""
        journal, history = self.journal, self.history
        year = Period.year(self.described.year)
        if today:
            # A new journal binds its plans again, now to the program's tables.
            journal, history = Journal(journal.site, journal.entries), history.under(CURRENT_RULES)
        elif source is None and period.bounds(journal.zone) == year.bounds(journal.zone):
            return self.own
        with tables.replaced_by({} if today else self.own_tables):
            as_of = to_instant(self.described.as_of)
            return Calculation(journal.bound_plans, history, period, as_of, source).statement()

    def as_site(self, today: bool = False) -> GroupSite:
        as_of, find = to_instant(self.described.as_of), self.held.finder(today)
        site = GroupSite.of(self.journal.bound_plans, self.history, as_of, find)
        return replace(site, calculate=partial(self.calculate, today))


@dataclass(frozen=True)
class HeldPacks:
    """The packs in a group's pack, by site."""

    members: dict[str, Recomputed] = field(default_factory=dict)
    revisions: dict[str, int | None] = field(default_factory=dict)
    current: dict[str, Recomputed] = field(default_factory=dict)
    """Later records of closed sites, by which the group divides their frozen months."""

    def finder(self, today: bool = False) -> FindMember:
        return partial(self._find, self.current, today)

    def _find(
        self, current: Mapping[str, Recomputed], today: bool, site: str, year: int
    ) -> GroupSite | None:
        if site not in self.members:
            return None
        member, revision = self.members[site], self.revisions[site]
        return replace(
            member.as_site(),
            calculate=partial(current.get(site, member).calculate, today),
            member=partial(member.held._find, current, today),
            frozen=member.stated if revision else None,
            revision=revision,
        )
