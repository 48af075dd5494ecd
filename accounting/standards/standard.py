"""How a standard declares itself."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from accounting import tables
from accounting.formulas.method import Method
from accounting.standards.offers import Guide, Offering
from monitoring_plans.messages import Named, Words

OTHER_SOURCES = "other"
"""The category of the sources for which a standard has no formula of its own."""
ENERGY_CATEGORIES = {
    "electricity-purchased": Words("购入电力", "Electricity purchased"),
    "heat-purchased": Words("购入热力", "Heat purchased"),
    "electricity-exported": Words("输出电力", "Electricity exported"),
    "heat-exported": Words("输出热力", "Heat exported"),
}
"""For a standard that does not net what is exported against what is purchased."""


@dataclass(frozen=True)
class Use:
    """A method that a standard admits, under one clause and in one category of its total."""

    method: Method
    category: str
    clause: Words
    instead_of: tuple[str, ...] = ()
    """Other standards' methods for the same thing."""


@dataclass(frozen=True, kw_only=True)
class Standard:
    name: str
    title: Words
    """Whom it is for."""
    edition: str
    """Its full title and its number, as printed."""
    edition_in_english: str
    cited_as: str
    """Its short Chinese title, which stands before a clause. English uses `name`."""
    warming_table: str
    categories: Mapping[str, Words]
    """The terms of its formula for the total, in their order."""
    methods: tuple[Use, ...]
    guide: Guide | None = None
    benchmark_table: str = ""
    """The benchmarks of its allowances. Only a standard that has them takes generating units."""

    @property
    def named(self) -> Named:
        return Named(self.name, self.title)

    @cached_property
    def uses(self) -> dict[str, Use]:
        """By the method's name."""
        return {use.method.name: use for use in self.methods}

    @cached_property
    def guided_start(self) -> Guide:
        """Without a `guide`, there is a tick box for each method, under its category."""
        offers = tuple(
            Offering(name, self.categories[use.category], use.method.title, name)
            for name, use in self.uses.items()
        )
        edition = Words(self.edition, self.edition_in_english)
        return self.guide or Guide(trade=self.title, scope=edition, offers=offers)

    @property
    def warming_potentials(self) -> dict[str, float]:
        return {row["id"]: float(row["gwp"]) for row in tables.rows(self.warming_table)}

    @property
    def fuel_table(self) -> str:
        """Empty if none of its methods burns a fuel."""
        return next((use.method.fuel.table for use in self.methods if use.method.fuel), "")

    def citation(self, method: Method) -> Words:
        clause = self.uses[method.name].clause
        return Words(self.cited_as + clause.zh, f"{self.name} {clause.en}")
