"""Which members a group's statement counts, and so which packs its pack must hold."""

from dataclasses import replace
from functools import partial

from accounting.groups import GroupSite, group_statement
from accounting.groups.holdings import FindMember
from accounting.statement import Period, Statement


class CountedMembers:
    """Makes the group's statement, and notes what that asks for."""

    def __init__(self, own: Statement, group: GroupSite | None) -> None:
        self.revisions: dict[str, int | None] = {}
        """Of each direct member's closing; None while its year is open."""
        self.divided: dict[str, None] = {}
        """The sites, at any depth, of whose frozen year only a part is needed."""
        self.statement = own
        if group:
            find = partial(self._find, group.member, True, False)
            self.statement = group_statement(own, replace(group, member=find))

    def _find(
        self, find: FindMember, direct: bool, frozen: bool, name: str, year: int
    ) -> GroupSite | None:
        if (site := find(name, year)) is None:
            return None
        if direct:
            self.revisions[name] = site.revision
        frozen, calculate = frozen or site.frozen is not None, site.calculate

        def noted(period: Period, source: str | None) -> Statement:
            if frozen:
                self.divided[name] = None
            return calculate(period, source)

        member = partial(self._find, site.member, False, frozen)
        return replace(site, calculate=noted, member=member)
