"""The kinds of value that routes take."""

import re
from datetime import datetime
from typing import Annotated

from fastapi import Depends, Query
from pydantic import BaseModel, BeforeValidator, ConfigDict, PlainValidator, WithJsonSchema

from accounting.statement import Period
from carbonmeter.periods import chosen_period
from monitoring_plans.errors import Invalid
from monitoring_plans.half_width import half_width
from monitoring_plans.messages import msg
from monitoring_plans.ratios import nameplates
from monitoring_plans.times import YEARS, parse_moment


def _moment(text: object) -> datetime:
    if isinstance(text, datetime):
        return text
    if not isinstance(text, str):
        raise Invalid(
            msg("a date or time is needed"), msg("Write it as 2025-03-01 or 2025-03-01T08:00.")
        )
    # The + of an offset that was not escaped arrives as a space.
    return parse_moment(re.sub(r"(:\d\d(?:\.\d+)?) (\d\d:\d\d)$", r"\1+\2", text[:100]))


def _number(value: object) -> object:
    if isinstance(value, bool):
        raise Invalid(msg("a number is needed, not true or false"))
    return half_width(value) if isinstance(value, str) else value


Number = Annotated[float, BeforeValidator(_number)]
Ratio = Annotated[
    Number,
    BeforeValidator(nameplates),
    WithJsonSchema({"type": ["number", "string"], "examples": [40, "200/5"]}),
]
Moment = Annotated[
    datetime,
    PlainValidator(_moment),
    WithJsonSchema(
        {
            "type": "string",
            "description": "An ISO date or time; without an offset, in the plan's zone.",
            "examples": ["2025-03-01", "2025-03-01T08:00+08:00"],
        }
    ),
]
From = Annotated[Moment | None, Query(alias="from")]
To = Annotated[Moment | None, Query(alias="to", description="Excluded.")]
Year = Annotated[int | None, Query(ge=YEARS[0], le=YEARS[-1])]
Preview = Annotated[bool, Query(description="Show the effect, and store nothing.")]
AccountingUnit = Annotated[
    str | None, Query(max_length=500, description="Only the sources of this accounting unit.")
]
Titled = Annotated[
    bool, Query(description="Name files as the pages do: by names and not ids, in `language`.")
]


async def _period(year: Year = None, start: From = None, end: To = None) -> Period | None:
    return chosen_period(year, start, end)


AskedPeriod = Annotated[Period | None, Depends(_period)]
"""None stands for this year."""


class RequestBody(BaseModel):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)
