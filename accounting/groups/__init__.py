"""A group of sites: members' statements in, the group's statement out. See docs/groups.md."""

from accounting.groups.holdings import GroupSite
from accounting.groups.summing import group_statement

__all__ = ["GroupSite", "group_statement"]
