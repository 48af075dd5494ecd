"""A plan's emission budget: one figure for every year, or a figure for each year named."""

from dataclasses import dataclass, field
from typing import Annotated

from pydantic import PlainValidator, WithJsonSchema

from monitoring_plans.errors import Invalid
from monitoring_plans.times import check_year
from monitoring_plans.units import Quantity

_CURE = "Write budget: 90000 tCO2, or by year as budget: {2026: 90000 tCO2}."


@dataclass(frozen=True)
class Budget:
    """In tonnes of CO2 equivalent."""

    every_year: float | None = None
    by_year: dict[int, float] = field(default_factory=dict)

    @classmethod
    def parse(cls, written: object) -> "Budget":
        if isinstance(written, dict):
            return cls(by_year={_year(year): _tonnes(text) for year, text in written.items()})
        return cls(_tonnes(written))


def _year(text: str) -> int:
    if not (len(text) == 4 and text.isdecimal()):
        raise Invalid(f"{text[:40]!r} is not a year", _CURE)
    check_year(int(text))
    return int(text)


def _tonnes(text: object) -> float:
    if not isinstance(text, str):
        raise Invalid("a quantity is needed here", _CURE)
    quantity = Quantity.parse(text)
    if not quantity.unit.fits("tCO2") or quantity.value <= 0:
        raise Invalid(f"{quantity} is not a positive amount of CO2", _CURE)
    return quantity.to("tCO2")


BudgetField = Annotated[
    Budget,
    PlainValidator(Budget.parse),
    WithJsonSchema({"type": ["string", "object"], "additionalProperties": {"type": "string"}}),
]
