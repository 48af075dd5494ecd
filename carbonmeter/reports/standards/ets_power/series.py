"""A figure of the analysis by month, with the formulas that reproduce it, and its row."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from accounting.analysis.figures import MonthlyFigure
from accounting.analysis.power.fuels import FuelFigures
from carbonmeter.reports.display import NOT_APPLICABLE
from carbonmeter.reports.figures import Figure, checked, mean, total
from carbonmeter.reports.form_parts.own_documents import FilingDossier
from carbonmeter.reports.marked import MarkedFigure, Tabulator
from carbonmeter.reports.table import Cell, Row, Table
from monitoring_plans.plan import Plan

Formula = Callable[[str | None], Figure | None]
"""Of a month, or with None of the whole period."""


def plain(value: float) -> Figure:
    """An input, without the noise of summing hours: 90000, and not 89999.99999999997."""
    return checked(None, float(f"{value:.13g}"))


def reproduced(value: float | None, formulas: Iterable[Figure | None]) -> Figure:
    """A cell with the first formula that gives the value, or else with the value itself."""
    if value is None:
        return checked(None, math.nan)
    cells = (checked(formula, value) for formula in formulas)
    return next((own for own in cells if own.parts), None) or plain(value)


@dataclass(frozen=True)
class LiveRow:
    stated: MonthlyFigure
    figures: Mapping[str | None, Figure]

    @classmethod
    def of(
        cls, stated: MonthlyFigure, *formulas: Formula, weights: "LiveRow | None" = None
    ) -> "LiveRow":
        """The whole is the months' sum, or their mean by `weights`."""
        months = {
            month: reproduced(value, (formula(month) for formula in formulas))
            for month, value in stated.months.items()
        }
        known = [month for month, own in months.items() if own.known]
        values = [months[month] for month in known]
        over = mean(values, [weights[month] for month in known]) if weights else total(values)
        whole = reproduced(stated.value, [over])
        return cls(stated, {None: whole, **dict(months.items())})

    @classmethod
    def ratio(cls, stated: MonthlyFigure, formula: Formula) -> "LiveRow":
        """The whole has the same formula as a month."""
        values = [(None, stated.value), *stated.months.items()]
        return cls(stated, {at: reproduced(own, [formula(at)]) for at, own in values})

    def __getitem__(self, month: str | None) -> Figure:
        return self.figures.get(month) or checked(None, math.nan)


def on_cells(function: Callable[..., Any], *arguments: Figure) -> Figure:
    """One of accounting's formulas, with cells in place of its numbers."""
    result: Figure = function(*arguments)
    return result


def applied(function: Callable[..., Any], *arguments: LiveRow) -> Formula:
    return lambda month: on_cells(function, *(own[month] for own in arguments))


def summed(parts: Sequence[LiveRow]) -> Formula:
    return lambda month: total(own[month] for own in parts if own[month].known)


@dataclass(frozen=True)
class Annex(Tabulator):
    """A filing's dossier in one language, with the ways in which the annexes show a figure."""

    dossier: FilingDossier

    @property
    def plan(self) -> Plan:
        """The latest version, which has the names and descriptions."""
        return self.dossier.sites[-1].plan

    @property
    def year(self) -> int:
        return self.dossier.analysis.start.year

    @cached_property
    def months(self) -> list[str]:
        """All twelve. Those after the filing's own stay empty."""
        return [f"{self.year}-{month:02}" for month in range(1, 13)]

    @cached_property
    def begun(self) -> list[str]:
        analysis = self.dossier.analysis
        return [own for own in analysis.months if own <= f"{analysis.statement.as_of:%Y-%m}"]

    def month_name(self, month: str) -> str:
        return self.short_month(int(month[-2:]))

    @property
    def month_heads(self) -> list[str]:
        return [self.month_name(month) for month in self.months]

    @property
    def whole_head(self) -> str:
        if len(self.begun) == len(self.months):
            return self.say("全年", "Year")
        return self.say("本年累计", "So far")

    def subject(self, unit: str, source_id: str, fuel: FuelFigures, between: str = "\n") -> str:
        """A unit and its fuel. Two sources of one fuel also get their own names."""
        units = self.dossier.analysis.generating_units or {}
        twins = sum(own.fuel == fuel.fuel for own in units[unit].fuels.values()) > 1
        own = self.dossier.analysis.sources[source_id].name.of(self.language) * twins
        return unit + between + self.bracketed(fuel.name.of(self.language), own)

    def number_of(self, table: str) -> str:
        return self.say(f"附表 {table}", f"Table {table}")

    def cells(
        self, series: LiveRow, decimals: int, defaulted: Sequence[str] = (), strong: bool = False
    ) -> list[Cell]:
        """Twelve months and their whole. A month is shaded if it is marked or `defaulted`."""

        def shown(month: str | None) -> Cell:
            if month and month not in self.begun:
                return Cell("")
            marked = MarkedFigure.of(series.stated, month, series[month])
            if not (marked.figure.known or marked.marks):
                return Cell(NOT_APPLICABLE)
            own = self.number(marked, decimals, strong)
            return replace(own, shaded=bool(month and marked.marks) or month in defaulted)

        return [shown(month) for month in (*self.months, None)]

    def numbered(
        self,
        number: str,
        name: str,
        header: Sequence[Row],
        rows: Sequence[Row],
        widths: Sequence[float],
        notes: Sequence[str] = (),
    ) -> Table:
        table = self.table(name, header, rows, widths, notes)
        return replace(table, number=self.number_of(number), labelled=False)
