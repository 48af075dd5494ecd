"""The parts of the analysis that follow from what a plan's standard or methods declare."""

from collections.abc import Callable
from typing import Any, Protocol

from accounting.analysis.mine_gas.appraisal import measured_methane
from accounting.analysis.mine_gas.balance import gas_balances
from accounting.analysis.mine_gas.streams import MineHours
from accounting.analysis.period_books import PeriodBooks
from accounting.analysis.power.station import StationPart
from accounting.results.result import Result


class AnalysisPart(Protocol):
    def add(self, result: Result) -> None:
        """Take what it needs of one source's hours, which are not kept."""

    def fields(self, books: PeriodBooks) -> dict[str, Any]:
        """Its fields of the `Analysis`; none if the plan has nothing for it. `findings` add up."""


class MineGasPart:
    def add(self, result: Result) -> None:
        """Its stations are read apart from the sources."""

    def fields(self, books: PeriodBooks) -> dict[str, Any]:
        outputs = books.outputs
        mines = MineHours(outputs.bound_plans, books.spans, outputs.reader, outputs.as_of)
        found = {"gas_balances": gas_balances(mines), "methane": measured_methane(mines, books)}
        return found | {"findings": mines.findings}


PARTS: tuple[Callable[[], AnalysisPart], ...] = (MineGasPart, StationPart)
