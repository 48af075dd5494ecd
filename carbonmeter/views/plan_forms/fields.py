"""What a page is told of one field of a form."""

from collections.abc import Mapping
from typing import Literal

from pydantic import BaseModel, Field

from monitoring_plans.messages import Language, Message

FieldType = Literal[
    "text", "prose", "number", "boolean", "choice", "unit", "quantity", "duration", "moment",
    "secret", "range", "value", "read", "group", "list", "map", "by-year", "entries", "one-of",
    "signal",
]  # fmt: skip
"""A `value` is an option, an entry of the plan or a quantity; a source's inputs are such.
A `signal` is a gauge, with the threshold above which it is on unless it is 1 or 0."""


class InputHint(BaseModel):
    """What follows for one of a method's inputs, before the plan gives it."""

    unit: str
    default: float | None = None
    proposal: str | None = None
    """A quantity to start from, where the standard has no default."""
    source: str = ""


class FormOption(BaseModel):
    value: str
    label: str
    aliases: list[str] = Field(default_factory=list)
    group: str = ""
    """The heading under which a long list shows it."""
    hints: dict[str, InputHint] = Field(default_factory=dict)
    """By input, once this option is chosen."""


class FormField(BaseModel):
    key: str
    type: FieldType
    label: str
    help: str = ""
    required: bool = False
    default: str = ""
    """As a plan writes it. Of a `one-of`, the key of its default alternative."""
    default_from: str = ""
    fold: str = ""
    """The title under which it folds away."""
    options: list[FormOption] = Field(default_factory=list)
    open_ended: bool = False
    """Whether something outside its options may be typed."""
    units: list[str] = Field(default_factory=list)
    refers_to: list[str] = Field(default_factory=list)
    kinds: list[str | None] | None = None
    """The kinds of point that take it."""
    takes_quantity: bool = False
    takes_grid: bool = False
    accumulates: bool | None = None
    """Set for a source's input, which may also say where its figure comes from."""
    last_day: str = ""
    """For an end that is excluded, the label under which to ask for the last day."""
    date_only: bool = False
    """Whether a moment is asked for without a time of day."""
    short: bool = False
    """Whether a plain text may stand for the first of its `fields`."""
    keyed_by: str = ""
    """Of a map, the section whose ids are its keys."""
    chosen_by: list[str] = Field(default_factory=list)
    """Of an alternative, the keys that choose it."""
    fields: "list[FormField]" = Field(default_factory=list)
    """Its keys or its alternatives; of a list or a map, the one field of each item."""


def options_of(labels: Mapping[str, Message], language: Language) -> list[FormOption]:
    return [FormOption(value=value, label=label.of(language)) for value, label in labels.items()]
