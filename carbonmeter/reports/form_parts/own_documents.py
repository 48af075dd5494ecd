"""What a standard may prescribe beyond a report's tables. All of it is data, and no file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from accounting.analysis.whole import Analysis
from accounting.plans.binding import BoundPlan
from carbonmeter.journal.entries import Entry
from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.figures import Figure
from carbonmeter.reports.table import Table
from carbonmeter.reports.vouchers import (
    DueVoucher,
    VoucherKind,
    due_vouchers,
    kinds_in,
    versions_in_month,
)
from monitoring_plans.messages import Language, Words


@dataclass(frozen=True)
class TableDocument:
    """A Word document that is a run of tables."""

    title: Words
    tables: Callable[[DocumentContext], list[Table]]


@dataclass(frozen=True)
class WorkingSheet:
    name: str
    tables: Sequence[Table]


@dataclass(frozen=True)
class FilledForm:
    """A form's tables, as formulas over the standard's own working sheets."""

    tables: Sequence[Table]
    sheets: Sequence[WorkingSheet]
    tco2e: Figure
    """The total, as a formula over the same cells."""


@dataclass(frozen=True)
class FilingDossier:
    """What a filing is made from: a year, from its start to the end of some month."""

    sites: Sequence[BoundPlan]
    analysis: Analysis
    vouchers: Sequence[Entry]

    @property
    def bound(self) -> BoundPlan:
        """The version in force at its end."""
        return versions_in_month(self.sites, self.analysis.months[-1])[-1]


@dataclass(frozen=True)
class Filing:
    """Tables that are handed in every month. Those of December are the year's."""

    title: Words
    fill: Callable[[FilingDossier, Language], FilledForm]
    vouchers: Callable[[BoundPlan], Sequence[VoucherKind]]
    """The papers that go with each month."""

    def due(self, dossier: FilingDossier) -> list[DueVoucher]:
        """Of every month of the dossier's analysis, in order."""
        found = []
        for month in dossier.analysis.months:
            kinds = kinds_in(self.vouchers, dossier.sites, month).values()
            found += due_vouchers(kinds, dossier.vouchers, dossier.analysis, month)
        return found


def filing_dossier(context: DocumentContext) -> FilingDossier:
    dossier = context.dossier
    return FilingDossier(dossier.sites, dossier.analysis, dossier.vouchers)
