"""Numbers that remember how they were worked out, so that a workbook can show the formula.

Accounting's own functions are called with these in place of arrays. The workbook therefore holds
no second copy of any formula.
"""

import math
import operator
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

Operation = Literal["number", "cell", "sum", "+", "-", "*", "/"]
_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


@dataclass(frozen=True, eq=False, slots=True)
class Figure:
    """NaN is an unknown value. As in a spreadsheet, it counts as zero in arithmetic."""

    operation: Operation
    value: float
    parts: tuple["Figure", ...] = ()

    @property
    def known(self) -> bool:
        return math.isfinite(self.value)

    @property
    def or_zero(self) -> float:
        return self.value if self.known else 0.0

    def is_number(self, value: float) -> bool:
        return self.operation == "number" and self.value == value

    def __add__(self, other: "Figure | float") -> "Figure":
        return _combine("+", self, other)

    def __radd__(self, other: float) -> "Figure":
        return _combine("+", other, self)

    def __sub__(self, other: "Figure | float") -> "Figure":
        return _combine("-", self, other)

    def __rsub__(self, other: float) -> "Figure":
        return _combine("-", other, self)

    def __mul__(self, other: "Figure | float") -> "Figure":
        return _combine("*", self, other)

    def __rmul__(self, other: float) -> "Figure":
        return _combine("*", other, self)

    def __truediv__(self, other: "Figure | float") -> "Figure":
        return _combine("/", self, other)

    def __rtruediv__(self, other: float) -> "Figure":
        return _combine("/", other, self)


def number(value: float) -> Figure:
    """A constant inside a formula."""
    return Figure("number", float(value))


def cell(content: Figure | float) -> Figure:
    """A value or a formula that may have a place of its own in a workbook."""
    if isinstance(content, Figure):
        return Figure("cell", content.value, (content,))
    return Figure("cell", float(content))


def total(parts: Iterable[Figure]) -> Figure:
    """Unknown only if every part is."""
    terms = tuple(parts)
    known = [part.value for part in terms if part.known]
    return Figure("sum", math.fsum(known) if known else math.nan, terms) if terms else number(0)


def mean(values: Sequence[Figure], weights: Sequence[Figure] = ()) -> Figure:
    """Weighted, or else the plain mean of what is known."""
    if (whole := total(weights)).or_zero:
        return total(v * w for v, w in zip(values, weights, strict=True)) / whole
    known = [value for value in values if value.known]
    return total(known) / len(known) if known else cell(math.nan)


def checked(formula: Figure | None, value: float) -> Figure:
    """A cell with the formula if that gives the value, and else with the value itself."""
    agrees = formula and math.isclose(formula.value, value, rel_tol=1e-10, abs_tol=1e-12)
    return Figure("cell", float(value), (formula,) if formula and agrees else ())


def slope(formula: Figure, of: Figure) -> Figure:
    """What a formula that is linear in a cell multiplies it by."""
    if formula.operation not in _ARITHMETIC:
        return number(formula is of)
    left, right = formula.parts
    if formula.operation == "*":
        return slope(left, of) * right + left * slope(right, of)
    if formula.operation == "/":
        return slope(left, of) / right
    return _combine(formula.operation, slope(left, of), slope(right, of))


def factors(formula: Figure) -> Iterator[Figure]:
    if formula.operation == "*":
        for part in formula.parts:
            yield from factors(part)
    else:
        yield formula


def without_constants(formula: Figure) -> Figure:
    """A weight, without the multipliers that would cancel in a mean."""
    if formula.operation == "number":
        return number(formula.value != 0)
    if formula.operation in ("*", "/"):
        return _combine(formula.operation, *map(without_constants, formula.parts))
    return formula


def cells_behind(figure: Figure) -> Iterator[Figure]:
    """The cells without a formula on which a figure rests."""
    if figure.operation == "cell" and not figure.parts:
        yield figure
    for part in figure.parts:
        yield from cells_behind(part)


def _combine(operation: Operation, first: Figure | float, second: Figure | float) -> Figure:
    left = first if isinstance(first, Figure) else number(first)
    right = second if isinstance(second, Figure) else number(second)
    if operation in "*/":
        if right.is_number(1) or left.is_number(0):
            return left
        if operation == "*" and (left.is_number(1) or right.is_number(0)):
            return right
    elif right.is_number(0):
        return left
    elif left.is_number(0):
        return right if operation == "+" else -1 * right
    elif operation == "+" and right.operation == "*" and right.parts[0].is_number(-1):
        return left - right.parts[1]
    undefined = not (left.known or right.known) or (operation == "/" and not right.or_zero)
    value = math.nan if undefined else _ARITHMETIC[operation](left.or_zero, right.or_zero)
    if left.operation == right.operation == "number":
        return number(value)
    if "number" in (left.operation, right.operation) and not (left.known and right.known):
        value = math.nan
    return Figure(operation, value, (left, right))
