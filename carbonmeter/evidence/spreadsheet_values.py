"""A workbook's cells: the results that are saved in it, and those that its formulas give.

A spreadsheet program recalculates what it opens, so the saved results alone prove nothing.
"""

import ast
import math
import operator
from collections.abc import Callable
from functools import cached_property
from io import BytesIO
from typing import Any, TypeGuard

import openpyxl
from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError
from openpyxl.utils import range_boundaries

MOST_CELLS = 10_000_000
"""Of those that are read, and those that formulas refer to, together."""

Place = tuple[int, int]
"""A row and a column, from 1."""

_OPERATIONS: dict[type[ast.operator], Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_NO_RESULT = (ArithmeticError, LookupError, RecursionError, SyntaxError, TypeError, ValueError)


class TooManyCells(Exception):
    pass


class ForeignFormula(Exception):
    """It rests on a formula that carbonmeter does not write, or that has no result."""


class SpreadsheetValues:
    """A sheet is read when it is first needed."""

    def __init__(self, content: bytes) -> None:
        self._content = content
        self._sheets: dict[tuple[str, bool], dict[Place, Any]] = {}
        self._results: dict[tuple[str, Place], object] = {}
        self._left = MOST_CELLS

    @cached_property
    def _books(self) -> dict[bool, openpyxl.Workbook]:
        return {
            saved: openpyxl.load_workbook(BytesIO(self._content), read_only=True, data_only=saved)
            for saved in (False, True)
        }

    @property
    def names(self) -> list[str]:
        return [sheet.title for sheet in self._books[True].worksheets]

    def cells(self, name: str, saved: bool = True) -> dict[Place, Any]:
        """Those that are not empty: with their saved results, or else with their formulas."""
        if (name, saved) not in self._sheets:
            sheet: Any = self._books[saved][name]
            sheet.reset_dimensions()
            found = {}
            for row, values in enumerate(sheet.iter_rows(values_only=True), 1):
                self._spend(len(values) + 1)
                found.update({(row, c): v for c, v in enumerate(values, 1) if v is not None})
            self._sheets[name, saved] = found
        return self._sheets[name, saved]

    def result(self, sheet: str, place: Place) -> object:
        """Raises ForeignFormula."""
        try:
            return self._result(sheet, place)
        except (*_NO_RESULT, TokenizerError):
            raise ForeignFormula from None

    def _result(self, sheet: str, place: Place) -> object:
        if (sheet, place) not in self._results:
            held = self.cells(sheet, saved=False).get(place)
            if isinstance(held, str) and held.startswith("="):
                references: list[list[object]] = []
                text = "".join(self._python(t, sheet, references) for t in Tokenizer(held).items)
                held = _number(ast.parse(text, mode="eval").body, references)
            elif not isinstance(held, str | int | float | None):
                raise ForeignFormula
            self._results[sheet, place] = held
        return self._results[sheet, place]

    def _python(self, token: Token, sheet: str, references: list[list[object]]) -> str:
        """Sums and products are written alike in both. A reference becomes `_` and its number."""
        if token.type != Token.OPERAND:
            return str(token.value).strip()
        if token.subtype != Token.RANGE:
            return repr(float(token.value))
        other, _, corners = token.value.rpartition("!")
        left, top, right, bottom = range_boundaries(corners)
        if not (left and top and right and bottom):
            raise ForeignFormula
        rows, columns = range(top, bottom + 1), range(left, right + 1)
        self._spend(len(rows) * len(columns))
        name = other.strip("'") or sheet
        references.append([self._result(name, (r, c)) for r in rows for c in columns])
        return f"_{len(references) - 1}"

    def _spend(self, cells: int) -> None:
        self._left -= cells
        if self._left < 0:
            raise TooManyCells


def _number(node: ast.expr, references: list[list[object]]) -> float:
    def numbers(argument: ast.expr) -> list[float]:
        """As in a spreadsheet, a sum passes over text."""
        if not isinstance(argument, ast.Name):
            return [_number(argument, references)]
        held = references[int(argument.id[1:])]
        return [value if is_number(value) else 0.0 for value in held]

    match node:
        case ast.Constant(float(value)):
            return value
        case ast.Name(name):
            (held,) = references[int(name[1:])]
            if held is None or is_number(held):
                return numbers(node)[0]
        case ast.UnaryOp(ast.USub(), operand):
            return -_number(operand, references)
        case ast.BinOp(left, operation, right):
            return _OPERATIONS[type(operation)](
                _number(left, references), _number(right, references)
            )
        case ast.Call(ast.Name("SUM"), arguments, []):
            return math.fsum(value for argument in arguments for value in numbers(argument))
        case ast.Call(ast.Name("SUMPRODUCT"), arguments, []):
            return math.fsum(map(math.prod, zip(*map(numbers, arguments), strict=True)))
    raise ForeignFormula


def is_number(value: object) -> TypeGuard[float]:
    return type(value) in (int, float)
