"""Everything that a year's documents are made from."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from accounting.engine import make_statement
from accounting.history import History
from accounting.site import Site
from accounting.statement import Period, Statement
from monitoring_plans.plan import Plan
from monitoring_plans.times import Instant


@dataclass(frozen=True)
class PlanVersion:
    plan: Plan
    author: str = ""
    reason: str = ""
    stored: datetime | None = None


@dataclass(frozen=True)
class Closed:
    """The closing of a year. Revisions count from 1."""

    revision: int
    author: str
    reason: str
    at: datetime


@dataclass(frozen=True)
class Dossier:
    """For a closed year, `as_of`, `sites` and `history` are those that were frozen."""

    year: int
    as_of: Instant
    sites: Sequence[Site]
    """The plan's versions in force, in order."""
    history: History
    versions: Sequence[PlanVersion]
    closed: Closed | None = None
    """None while the year is open."""
    pack_digest: str = ""

    @cached_property
    def statement(self) -> Statement:
        return make_statement(self.sites, self.history, Period.year(self.year), self.as_of)
