"""How a method declares itself."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, Literal

from accounting.formulas.gas_streams import GasStream
from accounting.formulas.inputs import SourceInputs
from accounting.formulas.keys import Choice, FuelChoice, Input, MethodKey, OneOf, keys_in
from accounting.formulas.terms import Hourly, Term, calculated
from monitoring_plans.messages import Language, Named, Words

CO2_PER_CARBON = 44 / 12
NAME_IN_FORMULA = re.compile(r"[a-z][a-z0-9_]+")

Carrier = Literal["electricity", "heat"]
_FORMULA_ALONE = Words("{formula}", "{formula}")


@dataclass(frozen=True)
class Burning:
    """If `key` is `word`, the site burns the deducted gas, and a fuel source counts its CO2."""

    key: Choice
    word: str
    carbon_share: float
    """Of the gas, by mass."""

    def applies_to(self, details: Mapping[str, str]) -> bool:
        return details.get(self.key.name, self.key.default) == self.word


@dataclass(frozen=True)
class Method:
    """A way to work out a source's tonnes of one gas."""

    name: str
    title: Words
    formula: str
    """Arithmetic over the names of its inputs, as pages and documents show it."""
    fields: tuple[MethodKey | OneOf, ...]
    """Its keys and its alternative inputs, in the order of a form."""
    build: Callable[[SourceInputs], Term]
    """Reads a source's `fields`, and gives the term for tonnes of the gas."""
    _: KW_ONLY
    gas: str = "CO2"
    sign: int = 1
    """-1 for a deduction."""
    explanation: Words = _FORMULA_ALONE
    """The formula with the remarks that documents put around it."""
    substance: Words | None = None
    """What it handles, unless a source's own keys say that."""
    carrier: Carrier | None = None
    """Set for energy that is bought or sold, whose emissions arise elsewhere."""
    burning: Burning | None = None
    steps: tuple[Input, ...] = ()
    """Inputs that a statement shows under another name than that of their key."""
    flare: bool = False
    streams: Callable[[SourceInputs, Term], Iterable[GasStream]] | None = None
    """Reads the gas that a source measures for a mine's balance, given its term for tonnes."""
    summed_by_the_hour: bool = False
    """Whether the standard itself defines it as a sum over hours."""

    @property
    def named(self) -> Named:
        return Named(self.name, self.title)

    @property
    def direct(self) -> bool:
        return self.carrier is None

    @cached_property
    def keys(self) -> tuple[MethodKey, ...]:
        """Each key once, as it is first declared."""
        first: dict[str, MethodKey] = {}
        for key in keys_in(self.fields):
            first.setdefault(key.name, key)
        return tuple(first.values())

    @cached_property
    def fuel(self) -> FuelChoice | None:
        return next((key for key in self.keys if isinstance(key, FuelChoice)), None)

    def key(self, name: str) -> MethodKey | None:
        return next((key for key in self.keys if key.name == name), None)

    def in_words(self, formula: str, language: Language) -> str:
        """A form of its formula, with the labels of the inputs in place of their names."""
        titles = {key.name: key.title.of(language) for key in self.keys}
        return NAME_IN_FORMULA.sub(lambda name: titles.get(name[0], name[0]), formula)


def simple_method(
    name: str,
    title: Words,
    formula: str,
    function: Callable[..., Hourly],
    *inputs: Input,
    **more: Any,
) -> Method:
    """A method whose function takes its inputs in order."""
    return Method(
        name,
        title,
        formula,
        inputs,
        lambda source: calculated(function, *map(source.take, inputs)),
        **more,
    )


def product(amount: Hourly, factor: Hourly) -> Hourly:
    return amount * factor
