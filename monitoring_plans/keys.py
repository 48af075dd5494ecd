"""What each key of a plan is called and means. Forms, messages and the schema read it here."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from monitoring_plans.errors import KeyPath
from monitoring_plans.messages import Message, Named, Verbatim, Words, msg, quoted


@dataclass(frozen=True, eq=False)
class Declared:
    """Annotates a model's field. A subclass that only changes the default inherits it.

    Args:
        label: What a form calls the key.
        help: What the key means, in whole sentences.
        options: The label of each value that can be chosen.
        kinds: The kinds of point that take the key, with None for a derived point. All by default.
        alternative: Of a point's `ALTERNATIVES`, the one that giving this key chooses.
        refers_to: The sections of the plan whose ids it takes.
        units: The units of the quantities that it takes, where they are of a fixed kind.
        keys: For a mapping, its known keys. A plain text in its place stands for the first.
        last_day: For an end that is excluded, the label under which a form asks for the last day.
        prose: Whether it takes whole paragraphs.
        fixed: Whether it cannot change once the site exists.
        date_only: For a moment, whether its time of day means nothing.
    """

    label: Words
    help: Words
    options: Mapping[str, Words] = field(default_factory=dict)
    kinds: tuple[str | None, ...] | None = None
    alternative: str | None = None
    refers_to: tuple[str, ...] = ()
    units: tuple[str, ...] = ()
    keys: "Mapping[str, Declared]" = field(default_factory=dict)
    last_day: Words | None = None
    prose: bool = False
    fixed: bool = False
    date_only: bool = False


@dataclass(frozen=True)
class FormLayout:
    """How a form arranges a model's keys.

    Args:
        usual: The keys that show at once, in order. The rest fold away, unless this is empty.
        folds: Keys that fold away under a title of their own.
        needed: Keys that a rule asks for, though their fields have defaults.
        unused: Inherited keys that mean nothing here.
    """

    usual: tuple[str, ...] = ()
    folds: Mapping[Words, tuple[str, ...]] = field(default_factory=dict)
    needed: tuple[str, ...] = ()
    unused: tuple[str, ...] = ()


@dataclass(frozen=True)
class DeclaredKey:
    """A key under the name that a plan writes, with its field's type, default and limits."""

    name: str
    declared: Declared
    field: FieldInfo

    @property
    def nested(self) -> type[BaseModel] | None:
        """The model of the keys inside it, or inside each of its entries."""
        models = (t for t in types_in(self.field.annotation) if isinstance(t, type))
        return next((model for model in models if issubclass(model, BaseModel)), None)


@cache
def declared_keys(model: type[BaseModel]) -> dict[str, DeclaredKey]:
    """A model's declared keys by name, in the order of its fields."""
    keys = {}
    for name, own in model.model_fields.items():
        inherited = (getattr(base, "model_fields", {}).get(name) for base in model.__mro__)
        notes = (note for found in inherited if found for note in found.metadata)
        if declared := next((note for note in notes if isinstance(note, Declared)), None):
            keys[own.alias or name] = DeclaredKey(own.alias or name, declared, own)
    return keys


def named_key(model: type[BaseModel], key: str) -> Named:
    """A key as a command calls it, with the label of its field for a page."""
    return Named(key, quoted(declared_keys(model)[key].declared.label))


def types_in(annotation: Any) -> Iterator[Any]:
    """An annotation, and everything inside its brackets."""
    yield annotation
    for argument in get_args(annotation):
        yield from types_in(argument)


def labels_along(model: type[BaseModel] | None, path: KeyPath) -> Iterator[Message]:
    """The label of each step of a path into a model. An undeclared key stands as it is written."""
    is_entry = False
    for step in path:
        if isinstance(step, int):
            yield msg("item {number}", number=step + 1)
        else:
            key = declared_keys(model).get(step) if model and not is_entry else None
            yield key.declared.label if key else Verbatim(step)
            # The id of an entry in a mapping is followed by the keys of that entry.
            model = key.nested if key else model if is_entry else None
            is_entry = bool(key and get_origin(key.field.annotation) is dict)
