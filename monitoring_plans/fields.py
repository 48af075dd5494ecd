"""The kinds of value that a plan's keys take. The YAML reader hands every scalar over as text."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Any
from urllib.parse import urlsplit

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    WithJsonSchema,
)

from monitoring_plans.errors import Invalid
from monitoring_plans.times import SECOND, Duration, parse_moment
from monitoring_plans.units import Quantity, Unit, unit

SCALAR_SCHEMA = WithJsonSchema({"type": ["string", "number"]})
SHORTEST_INTERVAL = SECOND // 10


def _without_parsed_defaults(schema: dict[str, Any]) -> None:
    """An editor would offer a duration's inner fields as the text to type."""
    for key in schema.get("properties", {}).values():
        if isinstance(key.get("default"), dict):
            del key["default"]


class Model(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        json_schema_extra=_without_parsed_defaults,
    )


def parsed_by(parse: Callable[[str], Any]) -> PlainValidator:
    def validate(value: object) -> Any:
        if not isinstance(value, str):
            raise Invalid("a single value is needed here", "Write it without [ ] or { }.")
        return parse(value)

    return PlainValidator(validate)


def check_id(text: str) -> str:
    if not re.fullmatch(r"[^\x00-\x1f\x7f/]{1,100}", text) or text.strip(" .") != text:
        raise Invalid(
            f"{text[:100]!r} cannot be an id",
            "Use up to 100 characters of any script, with no / and no space or dot at either end.",
        )
    return text


def parse_interval(text: str) -> Duration:
    duration = Duration.parse(text)
    if duration.length < SHORTEST_INTERVAL:
        raise Invalid(f"{text!r} is too short", "Use 100 ms or more.")
    return duration


def _hexadecimal(value: object) -> object:
    is_hex = isinstance(value, str) and re.fullmatch(r"0[xX][0-9a-fA-F]{1,8}", value)
    return int(str(value), 16) if is_hex else value


@dataclass(frozen=True)
class Secret:
    """The name of the variable that holds a password. The value is read only to connect."""

    variable: str

    @classmethod
    def parse(cls, text: str) -> "Secret":
        if match := re.fullmatch(r"\$\{(CARBONMETER_SECRET_\w+)\}", text, re.ASCII):
            return cls(match[1])
        raise Invalid(
            "a password may not stand in the plan",
            'Write "${CARBONMETER_SECRET_NAME}", and set that variable for the collector.',
        )

    def reveal(self) -> str:
        if self.variable not in os.environ:
            raise Invalid(f"{self.variable} is not set", "Set it, and start the collector again.")
        return os.environ[self.variable]


def url_with_scheme(*schemes: str) -> AfterValidator:
    def check(text: str) -> str:
        if "@" in text:
            raise Invalid("a URL may not hold a user or password", "Use username and password.")
        try:
            parts = urlsplit(text)
            usable = parts.scheme in schemes and parts.hostname and parts.port != 0
        except ValueError:
            usable = False
        if not usable:
            raise Invalid(f"{text!r} is not a usable URL", f"Write it as {schemes[0]}://HOST:PORT.")
        return text

    return AfterValidator(check)


Text = Annotated[str, SCALAR_SCHEMA]
Id = Annotated[str, AfterValidator(check_id), SCALAR_SCHEMA]
Whole = Annotated[int, BeforeValidator(_hexadecimal)]
Positive = Annotated[float, Field(gt=0)]
UnitField = Annotated[Unit, parsed_by(unit), SCALAR_SCHEMA]
QuantityField = Annotated[Quantity, parsed_by(Quantity.parse), SCALAR_SCHEMA]
DurationField = Annotated[Duration, parsed_by(Duration.parse), SCALAR_SCHEMA]
Interval = Annotated[Duration, parsed_by(parse_interval), SCALAR_SCHEMA]
Moment = Annotated[datetime, parsed_by(parse_moment), SCALAR_SCHEMA]
Password = Annotated[Secret, parsed_by(Secret.parse), SCALAR_SCHEMA]
