"""A figure of the analysis: its months, its marks, and why any of it is unknown."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntFlag, auto
from math import fsum, isclose
from typing import Annotated, Any

from pydantic import PlainSerializer, SerializationInfo
from pydantic_core import core_schema

from monitoring_plans.messages import Message, sentences

MOST_REASONS = 6


class Mark(IntFlag):
    PARTIAL = auto()
    """Some time or some source is left out."""
    DOUBTED = auto()
    """It rests on a figure whose doubt makes the statement incomplete."""
    PROVISIONAL = auto()
    """Something that is not yet due was estimated."""
    SUBSTITUTED = auto()
    """A gap was filled by rule, or a value overridden."""
    ESTIMATED = auto()
    """A rule of the analysis itself stands in, as for a tariff on a monthly ledger."""

    @property
    def names(self) -> list[str]:
        return [str(mark.name).lower() for mark in self]


NO_MARK = Mark(0)


def _worded(message: Message, info: SerializationInfo) -> str:
    language = (info.context or {}).get("language")
    return message.of(language) if language else str(message)


Wording = Annotated[Message, PlainSerializer(_worded)]
"""In JSON, a page's text in the language asked for, or else a command's English."""


@dataclass(frozen=True)
class MonthlyFigure:
    """In JSON it is its `value`, or in detail an object with all of this.

    Args:
        value: For the whole period. None if it cannot be worked out.
        months: By label, such as `2025-03`. None is unknown. One that is to come is absent.
        month_marks: Of the months that have any.
        reasons: Why it is unknown, partial or estimated.
    """

    value: float | None = None
    months: Mapping[str, float | None] = field(default_factory=dict)
    month_marks: Mapping[str, Mark] = field(default_factory=dict)
    reasons: tuple[Message, ...] = ()

    @classmethod
    def of(
        cls,
        months: Mapping[str, float | None],
        month_marks: Mapping[str, Mark] | None = None,
        reasons: Iterable[Message] = (),
    ) -> "MonthlyFigure":
        """The sum of the months that are known. Beside unknown ones, zeros are no figure."""
        known = [value for value in months.values() if value is not None]
        marks = dict(month_marks or {})
        for month in months if len(known) < len(months) else ():
            if months[month] is None:
                marks[month] = marks.get(month, NO_MARK) | Mark.PARTIAL
        has_figure = any(known) or (known and len(known) == len(months))
        told = tuple(dict.fromkeys(reasons))[:MOST_REASONS]
        return cls(fsum(known) + 0.0 if has_figure else None, months, marks, told)

    @classmethod
    def unknown(cls, months: Iterable[str], reason: Message) -> "MonthlyFigure":
        return cls.of(dict.fromkeys(months), reasons=[reason])

    @property
    def marks(self) -> Mark:
        found = NO_MARK
        for mark in set(self.month_marks.values()):
            found |= mark
        return found

    @property
    def complete(self) -> bool:
        return self.value is not None and not self.marks & (Mark.PARTIAL | Mark.DOUBTED)

    @property
    def reason(self) -> Message | None:
        return sentences(*self.reasons) if self.reasons else None

    def times(self, factor: float) -> "MonthlyFigure":
        months = {m: None if own is None else own * factor + 0.0 for m, own in self.months.items()}
        value = None if self.value is None else self.value * factor + 0.0
        return MonthlyFigure(value, months, self.month_marks, self.reasons)

    def marked(self, mark: Mark, months: Iterable[str], *reasons: Message) -> "MonthlyFigure":
        added = {month: mark for month in months if month in self.months}
        if not added:
            return self
        told = tuple(dict.fromkeys((*self.reasons, *reasons)))
        return replace(self, month_marks=_united([self.month_marks, added]), reasons=told)

    def shared(self, share: "MonthlyFigure") -> "MonthlyFigure":
        """Each month times its share. Any share of nothing is nothing."""
        if not self.months:
            return self
        months = {
            month: own and (None if (part := share.months[month]) is None else own * part + 0.0)
            for month, own in self.months.items()
        }
        of_share = {m: mark for m, mark in share.month_marks.items() if self.months.get(m) != 0}
        reasons = (*self.reasons, *(share.reasons if of_share else ()))
        return MonthlyFigure.of(months, _united([self.month_marks, of_share]), reasons)

    def per(self, other: "MonthlyFigure", if_zero: Message) -> "MonthlyFigure":
        """A ratio. A part over a whole would mislead, so it is unknown where either is partial."""
        marks = _united([self.month_marks, other.month_marks])

        def ratio(top: float | None, bottom: float | None, mark: Mark) -> float | None:
            if top is None or bottom is None or bottom <= 0 or Mark.PARTIAL in mark:
                return None
            return top / bottom

        months = {
            month: ratio(own, other.months.get(month), marks.get(month, NO_MARK))
            for month, own in self.months.items()
        }
        is_zero = other.value is not None and other.value <= 0
        told = dict.fromkeys((*self.reasons, *other.reasons, *[if_zero] * is_zero))
        value = ratio(self.value, other.value, self.marks | other.marks)
        return MonthlyFigure(value, months, marks, tuple(told))

    def _json(self, info: SerializationInfo) -> Any:
        if not (info.context or {}).get("detail"):
            return self.value
        return {
            "value": self.value,
            "marks": self.marks.names,
            "reason": self.reason and _worded(self.reason, info),
            "months": dict(self.months),
            "month_marks": {month: mark.names for month, mark in self.month_marks.items()},
        }

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: object) -> core_schema.CoreSchema:
        number = core_schema.nullable_schema(core_schema.float_schema())
        return core_schema.json_or_python_schema(
            number,
            core_schema.is_instance_schema(cls),
            serialization=core_schema.plain_serializer_function_ser_schema(
                cls._json, info_arg=True
            ),
        )


NOT_APPLICABLE = MonthlyFigure()
"""Such as the energy of a refrigerant. It is null, and leaves no total partial."""


def total(figures: Iterable[MonthlyFigure]) -> MonthlyFigure:
    """The sum of what is known, marked partial in each month in which something is not."""
    parts = [figure for figure in figures if figure.months]
    if len(parts) == 1:
        return parts[0]
    by_month: dict[str, list[float | None]] = {}
    for part in parts:
        for month, value in part.months.items():
            by_month.setdefault(month, []).append(value)
    months = {month: _sum(by_month[month]) for month in sorted(by_month)}
    reasons = (reason for part in parts for reason in part.reasons)
    return MonthlyFigure.of(months, _united([part.month_marks for part in parts]), reasons)


def less(whole: MonthlyFigure, parts: Sequence[MonthlyFigure]) -> MonthlyFigure:
    """What the parts leave of a whole. It holds whatever of them is unknown."""
    if not parts or not whole.months:
        return whole
    taken = total(parts)
    months = {
        m: None if own is None else _difference(own, taken.months.get(m) or 0)
        for m, own in whole.months.items()
    }
    marks = _united([whole.month_marks, taken.month_marks])
    return MonthlyFigure.of(months, marks, (*whole.reasons, *taken.reasons))


def derived(function: Callable[..., float], *figures: MonthlyFigure) -> MonthlyFigure:
    """A formula over whole figures, for each month and for the period.

    It is unknown where any of them is unknown or partial, and where it would divide by zero.
    """
    if not all(figure.months for figure in figures):
        return NOT_APPLICABLE
    marks = _united([figure.month_marks for figure in figures])

    def result(values: list[float | None], partial: bool) -> float | None:
        try:
            return None if partial or None in values else function(*values)
        except ZeroDivisionError:
            return None

    months = {
        month: result(
            [figure.months.get(month) for figure in figures],
            Mark.PARTIAL in marks.get(month, NO_MARK),
        )
        for month in figures[0].months
    }
    is_partial = any(Mark.PARTIAL in mark for mark in marks.values())
    reasons = dict.fromkeys(reason for figure in figures for reason in figure.reasons)
    value = result([figure.value for figure in figures], is_partial)
    return MonthlyFigure(value, months, marks, tuple(reasons))


def _difference(whole: float, part: float) -> float:
    """Without the noise of sums, which would show as a remainder."""
    return 0.0 if isclose(whole, part, rel_tol=1e-12) else whole - part


def _sum(values: list[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fsum(known) if any(known) or len(known) == len(values) else None


def _united(marks: Sequence[Mapping[str, Mark]]) -> dict[str, Mark]:
    found: dict[str, Mark] = {}
    for own in marks:
        for month, mark in own.items():
            found[month] = found[month] | mark if month in found else mark
    return found
