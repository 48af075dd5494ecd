"""The kinds of key that a method declares. Checks, forms, the schema and the docs read these."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

import numpy as np

from accounting import tables
from accounting.formulas.chemistry import formula_text
from accounting.formulas.terms import UNLIMITED, Label
from accounting.tables.fuels import find_fuel
from monitoring_plans.messages import Message, Named, Words
from monitoring_plans.point_kinds import Weighting

Limits = tuple[float, float]
NOT_NEGATIVE: Limits = (0.0, np.inf)


@dataclass(frozen=True)
class MethodKey:
    """A key of a source in the plan, with its label and the help that a form shows under it."""

    name: str
    title: Words
    help: Words
    meaning: str = field(default="", kw_only=True)
    """What an English sentence calls it, after "the". By default, its title."""

    @property
    def named(self) -> Named:
        return Named(self.name, self.title)

    @property
    def phrase(self) -> Words:
        """What a sentence calls it."""
        return Words(self.title.zh, self.meaning or self.title.en[0].lower() + self.title.en[1:])


@dataclass(frozen=True)
class OtherUnit:
    """A unit of another kind that an input may have, such as a gas volume in place of a mass."""

    unit: str
    limits: Limits = NOT_NEGATIVE
    reading_limits: Limits | None = None


@dataclass(frozen=True)
class Input(MethodKey):
    """A number that a formula takes. Default and limits are in `unit`; `%` arrives as 0 to 1."""

    unit: str
    _: KW_ONLY
    accumulates: bool = False
    default: float | None = None
    default_from: Words | None = None
    """Where a default that depends on other keys comes from."""
    lowers: bool = False
    """Whether more of it means fewer tonnes of the gas."""
    limits: Limits = NOT_NEGATIVE
    """A new plan is refused if it gives a value outside."""
    reading_limits: Limits | None = None
    """A reading outside is set aside. By default, the `limits` with which it is declared.

    These decide tonnes. When you tighten `limits` after a release, keep the old ones here.
    """
    usual: Limits = UNLIMITED
    """Anything outside is unlikely."""
    published: tuple[float, ...] = ()
    """The values with which a given one is compared, where there are more than its default."""
    weighting: Weighting = "mean"
    same_as: tuple[str, ...] = ()
    """Units of another dimension in which the number is the same."""
    other_units: tuple[OtherUnit, ...] = ()
    takes_grid: bool = False
    """Whether it may be written as `{grid: …, year: …}`."""
    proposals: str = ""
    """A table of values that a form proposes, by the id of what the source handles.

    They are no defaults: the plan holds the value and its source, once the user has taken them.
    """
    prescribed: bool = False
    """Whether the standard expects a listed value here, and not a measurement."""
    shown_as: str = ""
    """Its name in the statement, where that is not the key."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "reading_limits", self.reading_limits or self.limits)

    @property
    def label(self) -> Label:
        scale = 0.01 if self.unit == "%" else 1.0
        name = self.shown_as or self.name
        return Label(name, self.title, self.unit, scale, self.usual, self.prescribed)

    @property
    def required(self) -> bool:
        return self.default is None and self.default_from is None

    @property
    def units(self) -> list[str]:
        return [self.unit, *(other.unit for other in self.other_units)]

    def in_unit(self, unit: str) -> "Input":
        """The input in one of its `units`, with the limits of that unit."""
        if unit == self.unit:
            return self
        (other,) = (other for other in self.other_units if other.unit == unit)
        return self.but(same_as=(), other_units=(), **vars(other))

    def but(self, **changes: Any) -> "Input":
        return replace(self, **changes)


def activity(name: str, title: Words, help: Words, unit: str, **more: Any) -> Input:
    """An input that adds up over time."""
    return Input(name, title, help, unit, accumulates=True, **more)


def fraction(name: str, title: Words, help: Words, least_usual: float = 0.0, **more: Any) -> Input:
    """An input from 0 to 100 %."""
    return Input(name, title, help, "%", limits=(0.0, 100.0), usual=(least_usual, 100.0), **more)


@dataclass(frozen=True)
class Choice(MethodKey):
    """A key that takes one of some fixed `words`, or else names a row of a `table`."""

    _: KW_ONLY
    words: Mapping[str, Words] = field(default_factory=dict)
    table: str = ""
    open_ended: bool = False
    """Whether a name outside the table is allowed, given the keys that its help names."""
    required: bool = False
    default: str = ""
    cure: Message | None = None
    """For leaving out a required one, where a list of the options would be too long."""
    names_substance: bool = True
    """Whether documents give it as part of what the source handles."""

    @property
    def options(self) -> dict[str, Words]:
        """The label of each option, by the id that the plan holds."""
        if self.table:
            return {row["id"]: tables.title(row) for row in tables.rows(self.table)}
        return dict(self.words)

    def row(self, name: str) -> tables.Row | None:
        return tables.find(self.table, name) if self.table else None

    def title_of(self, name: str) -> Words:
        """An option's label. Any other name comes back as it was given."""
        row = self.row(name)
        return tables.title(row) if row else self.words.get(name, Words(name, name))


@dataclass(frozen=True)
class FuelChoice(Choice):
    """The fuel that a method burns. Reports list such sources in their tables of fuels."""

    def row(self, name: str) -> tables.Row | None:
        return find_fuel(self.table, name)


@dataclass(frozen=True)
class FreeText(MethodKey):
    """An optional key that takes the user's own words."""


@dataclass(frozen=True)
class OnOffSignal(MethodKey):
    """An optional key that names a gauge which is 1 or 0, or is `{point: …, above: …}`.

    Without it, the signal is always on.
    """


@dataclass(frozen=True)
class Composition(MethodKey):
    """A key that maps the chemical formulas of gases to their fractions by volume."""

    def component(self, formula: str) -> Input:
        gas = formula_text(formula)
        title = Words(f"{gas}体积浓度", f"{gas} fraction by volume")
        return fraction(
            f"{self.name}.{formula}", title, self.help, meaning=f"fraction of {formula}"
        )


@dataclass(frozen=True, eq=False)
class Alternative:
    """One way to give something, with the keys that belong to it."""

    title: Words
    fields: "tuple[MethodKey | OneOf, ...]"
    chosen_by: tuple[MethodKey, ...] | None = None
    """A source takes this way if it has any of these keys. By default, the first of `fields`."""
    activity_unit: str = ""
    """The unit in which the activity must come out, if this way works with only one."""

    @property
    def marks(self) -> list[str]:
        keys = [next(keys_in(self.fields))] if self.chosen_by is None else self.chosen_by
        return [key.name for key in keys]


@dataclass(frozen=True, eq=False)
class OneOf:
    """Alternative inputs. A source takes the first way that its keys choose, or else `default`."""

    title: Words
    alternatives: tuple[Alternative, ...]
    default: Alternative


@dataclass(frozen=True, eq=False)
class ListOf(MethodKey):
    """An optional key that holds a list, of which each item has the same keys."""

    fields: tuple[MethodKey | OneOf, ...]


def keys_in(fields: Iterable[MethodKey | OneOf]) -> Iterator[MethodKey]:
    """Every key, through all the alternatives. One that several of them have comes each time."""
    for each in fields:
        if isinstance(each, OneOf):
            for alternative in each.alternatives:
                yield from keys_in(alternative.fields)
        else:
            yield each
