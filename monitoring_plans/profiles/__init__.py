"""Profiles name a known device's registers. A user's own, beside the plan, come first.

A stored plan holds only the name of a built-in profile, so a released profile's reads never change.
A correction is a read or a profile with a new name.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeVar

from monitoring_plans.errors import Invalid, KeyPath, PlanError, Problem, suggest
from monitoring_plans.fields import Model, Text
from monitoring_plans.keys import labels_along
from monitoring_plans.messages import Message, Words, msg, placed, sentences
from monitoring_plans.validation import validate

if TYPE_CHECKING:
    from monitoring_plans.yaml_text import Document

Read = TypeVar("Read", bound=Model)

Measures = Literal["electricity", "gas", "liquid", "heat", "concentration"]
GROUPS: dict[Measures, Words] = {
    "electricity": Words("电能表", "Electricity meters"),
    "gas": Words("气体、蒸汽流量计和积算仪", "Gas and steam flowmeters, and flow computers"),
    "liquid": Words("液体流量计", "Liquid flowmeters"),
    "heat": Words("热量表", "Heat meters"),
    "concentration": Words("气体分析仪", "Gas analyzers"),
}


class _Profile(Model):
    title: Text = ""
    title_zh: Text = ""
    measures: Measures = "electricity"
    """Where the list of models shows a built-in profile."""
    primary_side: bool = False
    """Whether the meter applies its transformers' ratios to every value."""
    reads: dict[str, Any]

    def each_read(self) -> dict[str, Any]:
        shared = {"primary_side": "true"} if self.primary_side else {}
        return {k: shared | own if isinstance(own, dict) else own for k, own in self.reads.items()}


class ListedModel(NamedTuple):
    name: str
    title: Words
    measures: Measures


@cache
def built_in() -> Mapping[str, str]:
    paths = sorted(Path(__file__).parent.glob("*.yaml"))
    return {path.stem: path.read_text(encoding="utf-8") for path in paths}


@cache
def listed_models() -> tuple[ListedModel, ...]:
    """The built-in profiles, in the order of `GROUPS` and then by name."""
    models = []
    for name, text in built_in().items():
        own = _Profile.model_validate(_document(text, name).data)
        models.append(ListedModel(name, Words(own.title_zh, own.title), own.measures))
    return tuple(sorted(models, key=lambda own: (list(GROUPS).index(own.measures), own.name)))


def read_names(text: str) -> list[str]:
    """The names in a stored profile. One that no device uses may be faulty, and has none."""
    with suppress(PlanError):
        data = _document(text, "profile", stored=True).data
        if profile := validate(_Profile, data, (), [], stored=True):
            return list(profile.reads)
    return []


_BUILT_IN_READS: dict[str, dict[str, Any]] = {}
"""Parsed once, since every form lists them all."""


class Profiles:
    def __init__(self, own: Mapping[str, str], stored: bool = False) -> None:
        self._own, self._stored = own, stored
        self._loaded: dict[str, dict[str, Any]] = {}

    def reads(self, name: str, model: type[Read]) -> dict[str, Read]:
        loaded = self._loaded if name in self._own else _BUILT_IN_READS
        if name not in loaded:
            loaded[name] = self._load(name, model)
        return loaded[name]

    def _load(self, name: str, model: type[Read]) -> dict[str, Any]:
        texts = {**built_in(), **self._own}
        if name not in texts:
            own = msg("Your own goes in profiles/{name}.yaml, beside the plan.", name=name)
            cause = msg("there is no profile {name!r}", name=name)
            raise Invalid(cause, sentences(suggest(name, texts), own))
        document = _document(texts[name], f"profiles/{name}.yaml", self._stored)
        problems: list[Problem] = document.problems
        profile = validate(_Profile, document.data, (), problems, self._stored)
        written = profile.each_read() if profile else {}
        reads = {
            key: validate(model, read, ("reads", key), problems, self._stored)
            for key, read in written.items()
        }
        if problems:
            raise PlanError(
                replace(
                    found,
                    file=document.file,
                    line=found.line or document.line_of(found.path),
                    label=_label(found.path, model),
                )
                for found in problems
            )
        return reads


def _label(path: KeyPath, model: type[Model]) -> Message:
    """The read's name and the key's label, for a path such as reads.total.address."""
    return placed(*(path[1:2] or path), *labels_along(model, path[2:]))


def _document(text: str, file: str, stored: bool = False) -> "Document":
    # A collector holds devices and reads, but no YAML parser.
    from monitoring_plans.yaml_text import read_yaml

    return read_yaml(text, file, stored)
