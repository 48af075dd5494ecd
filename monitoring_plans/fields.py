"""The kinds of value that a plan's keys take. The YAML reader hands every scalar over as text.

A parser only says what a text means. What is then allowed is a rule, which a stored plan is spared.
"""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Any, ClassVar
from urllib.parse import urlsplit

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    WithJsonSchema,
    WrapValidator,
)

from monitoring_plans.errors import Invalid
from monitoring_plans.half_width import half_width
from monitoring_plans.keys import Declared, FormLayout, declared_keys
from monitoring_plans.messages import Words, msg
from monitoring_plans.ratios import nameplates
from monitoring_plans.times import SECOND, Duration, check_duration, check_year, moment_of
from monitoring_plans.units import Quantity, Unit, unit
from monitoring_plans.without_rules import parsing

SCALAR_SCHEMA = WithJsonSchema({"type": ["string", "number"]})
SHORTEST_INTERVAL = SECOND // 10
NOT_A_SINGLE_VALUE = (msg("a single value is needed here"), msg("Write it without [ ] or {{ }}."))


NAME = Declared(
    Words("名称", "Name"),
    Words("页面和报告中显示的名称。", "The name shown on pages and in reports."),
)
NOTE = Declared(
    Words("备注", "Note"), Words("其他需要说明的事项。", "Anything else worth recording.")
)


def _for_editors(schema: dict[str, Any], model: type[BaseModel]) -> None:
    for name, key in declared_keys(model).items():
        described = schema["properties"][name]
        described["description"] = key.declared.help.en
        # An editor would offer a duration's inner fields as the text to type.
        if isinstance(described.get("default"), dict):
            del described["default"]


class Model(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        json_schema_extra=_for_editors,
    )
    form_layout: ClassVar[FormLayout] = FormLayout()


def parsed_by(parse: Callable[[str], Any]) -> PlainValidator:
    def validate(value: object) -> Any:
        if not isinstance(value, str):
            raise Invalid(*NOT_A_SINGLE_VALUE)
        return parse(value)

    return PlainValidator(validate)


def judged_by(rule: Callable[[Any, str], None]) -> WrapValidator:
    """A rule that is given the parsed value, and its text to quote."""

    def validate(text: str, parse: Callable[[str], Any]) -> Any:
        value = parse(text)
        rule(value, text)
        return value

    return WrapValidator(validate)


def text_as_key(key: str, written_as: Any) -> BeforeValidator:
    """Lets a plain text stand for a mapping with this one key. `written_as` is for the schema."""

    @parsing
    def spelled_out(written: object) -> object:
        return {key: written} if isinstance(written, str) else written

    return BeforeValidator(spelled_out, json_schema_input_type=written_as)


def check_id(text: str) -> str:
    if not re.fullmatch(r"[^\x00-\x1f\x7f/]{1,100}", text) or text.strip(" .") != text:
        raise Invalid(
            msg("{text!r} cannot be an id", text=text[:100]),
            msg(
                "Use up to 100 characters of any script, "
                "with no / and no space or dot at either end."
            ),
        )
    return text


def check_interval(duration: Duration, text: str) -> None:
    check_duration(duration, text)
    if duration.length < SHORTEST_INTERVAL:
        raise Invalid(msg("{text!r} is too short", text=text), msg("Use 100 ms or more."))


@parsing
def _half_width(value: object) -> object:
    return half_width(value) if isinstance(value, str) else value


HALF_WIDTH = BeforeValidator(_half_width)
"""For text that a machine reads, such as an address. Names and notes stay as they were typed."""


@parsing
def _hexadecimal(value: object) -> object:
    value = _half_width(value)
    is_hex = isinstance(value, str) and re.fullmatch(r"0[xX][0-9a-fA-F]{1,8}", value)
    return int(str(value), 16) if is_hex else value


@parsing
def _nameplates(value: object) -> object:
    return nameplates(value)


def _not_zero(multiplier: float) -> float:
    if multiplier == 0:
        raise Invalid(msg("a multiplier cannot be zero"), msg("Give 1 if there is no ratio."))
    return multiplier


class SecretNotSet(Invalid):
    """The variable that should hold a password does not exist."""


@dataclass(frozen=True)
class Secret:
    """The name of the variable that holds a password. The value is read only to connect."""

    variable: str

    @classmethod
    def parse(cls, text: str) -> "Secret":
        if match := re.fullmatch(r"\$\{(CARBONMETER_SECRET_\w+)\}", text, re.ASCII):
            return cls(match[1])
        raise Invalid(
            msg("a password may not stand in the plan"),
            msg('Write "${{CARBONMETER_SECRET_NAME}}", and set that variable for the collector.'),
        )

    def reveal(self) -> str:
        if self.variable not in os.environ:
            raise SecretNotSet(
                msg("{variable} is not set", variable=self.variable),
                msg("Set it, and start the collector again."),
            )
        return os.environ[self.variable]


def url_with_scheme(*schemes: str) -> AfterValidator:
    def check(text: str) -> str:
        if "@" in text:
            raise Invalid(
                msg("a URL may not hold a user or password"), msg("Use username and password.")
            )
        try:
            parts = urlsplit(text)
            usable = parts.scheme in schemes and parts.hostname and parts.port != 0
        except ValueError:
            usable = False
        if not usable:
            raise Invalid(
                msg("{text!r} is not a usable URL", text=text),
                msg("Write it as {scheme}://HOST:PORT.", scheme=schemes[0]),
            )
        return text

    return AfterValidator(check)


Text = Annotated[str, SCALAR_SCHEMA]
Id = Annotated[str, AfterValidator(check_id), SCALAR_SCHEMA]
Whole = Annotated[int, BeforeValidator(_hexadecimal)]
Positive = Annotated[float, Field(gt=0)]
Multiplier = Annotated[
    float,
    BeforeValidator(_nameplates),
    AfterValidator(_not_zero),
    WithJsonSchema({"type": ["string", "number"], "not": {"const": 0}}),
]
UnitField = Annotated[Unit, parsed_by(unit), SCALAR_SCHEMA]
QuantityField = Annotated[Quantity, parsed_by(Quantity.parse), SCALAR_SCHEMA]
DurationField = Annotated[
    Duration, parsed_by(Duration.parse), judged_by(check_duration), SCALAR_SCHEMA
]
Interval = Annotated[Duration, parsed_by(Duration.parse), judged_by(check_interval), SCALAR_SCHEMA]
Moment = Annotated[
    datetime,
    parsed_by(moment_of),
    judged_by(lambda moment, _: check_year(moment.year)),
    SCALAR_SCHEMA,
]
Password = Annotated[Secret, parsed_by(Secret.parse), SCALAR_SCHEMA]
