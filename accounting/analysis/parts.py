"""The parts of the analysis that follow from what a plan's standard or methods declare."""

from collections.abc import Callable
from typing import Any, Protocol

from accounting.analysis.mine_gas.appraisal import Appraised, measured_methane
from accounting.analysis.mine_gas.balance import gas_balances
from accounting.analysis.mine_gas.streams import MineHours
from accounting.analysis.period_books import PeriodBooks
from accounting.analysis.power.station import StationPart
from accounting.methods.mine_stations import VENTILATION
from accounting.results.result import Result


class AnalysisPart(Protocol):
    def add(self, result: Result) -> None:
        """Take what it needs of one source's hours, which are not kept."""

    def fields(self, books: PeriodBooks) -> dict[str, Any]:
        """Its fields of the `Analysis`; none if the plan has nothing for it. `findings` add up."""


class MineGasPart:
    def __init__(self) -> None:
        self._appraised: dict[str, list[Appraised]] = {}

    def add(self, result: Result) -> None:
        """Also under a version without stations, since another may have them."""
        if VENTILATION in result.source.method.keys:
            self._appraised.setdefault(result.source.id, []).append(Appraised.of(result))

    def fields(self, books: PeriodBooks) -> dict[str, Any]:
        outputs = books.outputs
        mines = MineHours(outputs.bound_plans, books.spans, outputs.reader, outputs.as_of)
        found = {
            "gas_balances": gas_balances(mines),
            "methane": measured_methane(mines, books, self._appraised),
        }
        return found | {"findings": mines.findings}


PARTS: tuple[Callable[[], AnalysisPart], ...] = (MineGasPart, StationPart)
