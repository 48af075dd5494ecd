"""Profiles name a known device's registers. A user's own, beside the plan, come first."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from monitoring_plans.errors import Invalid, PlanError, Problem, suggest
from monitoring_plans.fields import Model, Text
from monitoring_plans.validation import validate
from monitoring_plans.yaml_text import read_yaml

Read = TypeVar("Read", bound=Model)


class _Profile(Model):
    title: Text = ""
    reads: dict[str, Any]


def built_in() -> dict[str, str]:
    paths = sorted(Path(__file__).parent.glob("*.yaml"))
    return {path.stem: path.read_text(encoding="utf-8") for path in paths}


class Profiles:
    def __init__(self, own: Mapping[str, str]) -> None:
        self._own = own
        self._loaded: dict[str, dict[str, Any]] = {}

    def reads(self, name: str, model: type[Read]) -> dict[str, Read]:
        if name not in self._loaded:
            self._loaded[name] = self._load(name, model)
        return self._loaded[name]

    def _load(self, name: str, model: type[Read]) -> dict[str, Any]:
        texts = built_in() | dict(self._own)
        if name not in texts:
            cure = f"{suggest(name, texts)} Your own goes in profiles/{name}.yaml, beside the plan."
            raise Invalid(f"there is no profile {name!r}", cure)
        document = read_yaml(texts[name], f"profiles/{name}.yaml")
        problems: list[Problem] = document.problems
        profile = validate(_Profile, document.data, (), problems)
        written = profile.reads if profile else {}
        reads = {
            key: validate(model, read, ("reads", key), problems) for key, read in written.items()
        }
        if problems:
            raise PlanError(
                replace(found, file=document.file, line=found.line or document.line_of(found.path))
                for found in problems
            )
        return reads
