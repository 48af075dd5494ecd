"""Names by id, read from the declarations. One that is not declared comes back as it was given."""

from collections.abc import Iterable, Iterator

from accounting.formulas.keys import Composition, Input, keys_in
from accounting.formulas.method import Method
from accounting.formulas.points_as_terms import CONDITION_TITLES, condition_title
from accounting.standards import STANDARDS
from carbonmeter.vocabulary.language import look_up
from monitoring_plans.messages import Language, Words
from monitoring_plans.point_kinds import WEIGHTINGS, kind_label

ORIGINS = {
    "measured": Words("实测值", "Measured"),
    "calculated": Words("计算值", "Calculated"),
    "default": Words("缺省值", "Default"),
    "given": Words("给定值", "Given"),
}
BASES = {
    "measured": Words("实测", "Measured"),
    "default": Words("缺省值", "Default"),
    "substituted": Words("替代值", "Substituted"),
    "estimated": Words("暂估值", "Estimated"),
}


def standard_name(standard: str, language: Language) -> str:
    return STANDARDS[standard].title.of(language) if standard in STANDARDS else standard


def method_name(method: str, language: Language) -> str:
    return _first((found.title for found in _methods(method)), method, language)


def category_name(category: str, language: Language, standard: str = "") -> str:
    """Without a standard, the name that the first one gives it."""
    asked = (own for name, own in STANDARDS.items() if standard in ("", name))
    return _first(
        (s.categories[category] for s in asked if category in s.categories), category, language
    )


def input_name(name: str, language: Language, method: str = "") -> str:
    """Also for `composition.CH4` and `<point>.pressure`. Without a method, the first one's name."""
    return _first(_input_titles(name, method), name, language)


def computed_input_name(name: str, title: str, language: Language) -> str:
    """Beside a value as the formula takes it: a pressure is then absolute, whatever was given."""
    if name.rpartition(".")[2] != "pressure":
        return title
    return Words(f"绝对{title}", f"{title}, absolute").of(language)


def origin_name(origin: str, language: Language) -> str:
    return look_up(ORIGINS, origin, language)


def basis_name(basis: str, language: Language) -> str:
    """A key of the statement's `shares`."""
    return look_up(BASES, basis, language)


def kind_name(kind: str | None, language: Language) -> str:
    """A point without a kind is derived."""
    return kind_label(kind).of(language)


def weighting_name(weighting: str, language: Language) -> str:
    return look_up(WEIGHTINGS, weighting, language)


def _methods(name: str) -> Iterator[Method]:
    """A method under each standard that has it. For an empty name, every method."""
    methods = (use.method for standard in STANDARDS.values() for use in standard.methods)
    return (method for method in methods if name in ("", method.name))


def _input_titles(name: str, method: str) -> Iterator[Words]:
    owner, _, part = name.rpartition(".")
    for found in _methods(method):
        for key in keys_in((*found.fields, *found.steps)):
            if name == (key.label.name if isinstance(key, Input) else key.name):
                yield key.title
            elif owner == key.name and isinstance(key, Composition):
                yield key.component(part).title
    if owner and part in CONDITION_TITLES:
        yield condition_title(owner, part)


def _first(titles: Iterable[Words], name: str, language: Language) -> str:
    return next((title.of(language) for title in titles), name)
