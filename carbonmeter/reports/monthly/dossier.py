"""Everything that a month's report is made from."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime

from accounting.analysis.change import ChangeAnalysis
from accounting.analysis.whole import Analysis
from accounting.plans.binding import BoundPlan
from carbonmeter.journal.entries import Entry
from carbonmeter.journal.month_states import MonthState
from monitoring_plans.plan import Plan


@dataclass(frozen=True)
class MonthDossier:
    """In a month that is still running, every earlier period ends at the same point of its own."""

    plan: Plan
    """The version in force today, which has the names and the budget."""
    alone: Analysis
    """The month by itself, against a year earlier."""
    so_far: Analysis
    """From the start of the year to the end of the month, against a year earlier."""
    last_year: Analysis
    """The same time as `so_far`, a year earlier."""
    previous: Analysis
    """The month before."""
    on_previous: ChangeAnalysis
    sites: Sequence[BoundPlan] = field(default=(), kw_only=True)
    vouchers: Sequence[Entry] = field(default=(), kw_only=True)
    sign_off: MonthState | None = None
    """None where month-end does not cover the month."""

    @property
    def start(self) -> datetime:
        return self.alone.start

    @property
    def until(self) -> datetime:
        return min(self.alone.end, self.alone.statement.as_of)

    @property
    def running(self) -> bool:
        return self.until < self.alone.end

    @property
    def month(self) -> str:
        return f"{self.start:%Y-%m}"
