"""The analysis's figures in tables: each with its marks, and with notes that say why."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from accounting.analysis.figures import NO_MARK, Mark, MonthlyFigure
from carbonmeter.reports.display import NOT_APPLICABLE, decimals_for, rounded
from carbonmeter.reports.figures import Figure, cell
from carbonmeter.reports.phrases import Phrases
from carbonmeter.reports.table import PARTIAL_MARK, Cell, Row, Table
from monitoring_plans.messages import Language, Message, Words

ESTIMATE_MARK = "*"
_INCOMPLETE = Mark.PARTIAL | Mark.DOUBTED
_ESTIMATE = Mark.PROVISIONAL | Mark.ESTIMATED
_MOST_REASONS = 8
_LEGEND = {
    PARTIAL_MARK: Words(
        "不完整：仅含已知部分，或含存疑数值。",
        "Incomplete: it holds only what is known, or a figure in doubt.",
    ),
    ESTIMATE_MARK: Words("含暂估或估算的数值。", "It holds an estimate."),
}


@dataclass(frozen=True)
class MarkedFigure:
    figure: Figure
    marks: Mark = NO_MARK
    reasons: tuple[Message, ...] = ()
    applies: bool = True
    """False where no figure is due, as for the energy of a refrigerant."""

    @classmethod
    def of(
        cls, stated: MonthlyFigure, month: str | None = None, figure: Figure | None = None
    ) -> "MarkedFigure":
        """Of one month, or of them all. `figure` is the same value, with its formula."""
        value = stated.months.get(month) if month else stated.value
        marks = stated.month_marks.get(month, NO_MARK) if month else stated.marks
        applies = month in stated.months if month else bool(stated.months)
        is_told = value is None or marks & _INCOMPLETE
        shown = figure or cell(math.nan if value is None else value)
        return cls(shown, marks, stated.reasons if is_told else (), applies)

    @property
    def complete(self) -> bool:
        return self.figure.known and not self.marks & _INCOMPLETE

    def scaled(self, divisor: float) -> "MarkedFigure":
        return replace(self, figure=self.figure / divisor)

    def minus(self, other: "MarkedFigure") -> "MarkedFigure":
        return self._compared(other, lambda own, base: own - base)

    def percent_on(self, other: "MarkedFigure") -> "MarkedFigure":
        """The rise over another figure, as a percentage. That of a deduction would mislead."""
        if other.figure.or_zero <= 0:
            return ABSENT
        return self._compared(other, lambda own, base: (own / base - 1) * 100)

    def percent_of(self, whole: "MarkedFigure") -> "MarkedFigure":
        if whole.figure.or_zero <= 0:
            return ABSENT
        return self._compared(whole, lambda own, base: own / base * 100)

    def _compared(
        self, other: "MarkedFigure", formula: Callable[[Figure, Figure], Figure]
    ) -> "MarkedFigure":
        if not (self.complete and other.complete):
            return ABSENT
        return MarkedFigure(formula(self.figure, other.figure), self.marks | other.marks)


ABSENT = MarkedFigure(cell(math.nan), applies=False)


@dataclass(frozen=True)
class _NotedCell(Cell):
    mark: str = ""
    reasons: tuple[Message, ...] = ()


@dataclass(frozen=True)
class Tabulator(Phrases):
    language: Language

    def in_unit(self, label: str, unit: str, between: str = " ") -> str:
        shown = self.unit(unit)
        return self.say(f"{label}{between.strip(' ')}（{shown}）", f"{label}{between}({shown})")

    def number(self, marked: MarkedFigure, decimals: int | None = 1, strong: bool = False) -> Cell:
        """With no `decimals`, as many as keep three or four digits."""
        return self._cell(marked, decimals, strong=strong)

    def change(
        self, marked: MarkedFigure, after: str = "", strong: bool = False, decimals: int = 1
    ) -> Cell:
        return self._cell(marked, decimals, after, strong, signed=True)

    def percent(self, marked: MarkedFigure, strong: bool = False) -> Cell:
        return self._cell(marked, 1, "%", strong)

    def table(
        self,
        name: str,
        header: Sequence[Row],
        rows: Sequence[Row],
        widths: Sequence[float],
        notes: Sequence[str] = (),
    ) -> Table:
        """Its first notes explain its marks, and why any figure is missing."""
        noted = [own for cells in rows for own in cells if isinstance(own, _NotedCell)]
        marks = {own.mark for own in noted}
        legend = [
            f"{mark} {own.of(self.language)}" for mark, own in _LEGEND.items() if mark in marks
        ]
        told = dict.fromkeys(why.of(self.language) for own in noted for why in own.reasons)
        reasons = [why for why in told if why]
        if len(reasons) > _MOST_REASONS:
            reasons[_MOST_REASONS:] = [
                self.say("其余见“缺失与存疑”。", "See also Missing or in doubt.")
            ]
        lines = ("  ".join(legend), self.say("", " ").join(reasons), *notes)
        return Table("", name, header, rows, widths, [own for own in lines if own], labelled=True)

    def _cell(
        self,
        marked: MarkedFigure,
        decimals: int | None,
        after: str = "",
        strong: bool = False,
        signed: bool = False,
    ) -> Cell:
        figure = marked.figure
        if not figure.known:
            text = self.say("缺数据", "no data") if marked.applies else NOT_APPLICABLE
            return _NotedCell(text, reasons=marked.reasons)
        if decimals is None:
            decimals = digits_for(figure.value)
        mark = ESTIMATE_MARK if marked.marks & _ESTIMATE else ""
        mark = PARTIAL_MARK if marked.marks & _INCOMPLETE else mark
        digits = rounded(figure.value, decimals)
        plus = "+" * (signed and figure.value > 0 and digits != rounded(0, decimals))
        return _NotedCell(
            plus + digits + after + mark,
            figure=figure,
            decimals=decimals,
            strong=strong,
            signed=signed,
            mark=mark,
            reasons=marked.reasons,
        )


def digits_for(value: float) -> int:
    """The decimals of an output, an intensity or a price."""
    size = abs(value)
    return 1 if size >= 100 else 2 if size >= 1 or not size else max(decimals_for(size, "t"), 4)
