"""The plan that some answers describe. Its faults are told in terms of the answers."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypeVar

from accounting.formulas.keys import Input
from accounting.plans.binding import check_plan
from accounting.standards import STANDARDS
from accounting.standards.offers import Offering
from carbonmeter.errors import BadField
from carbonmeter.guided_start.answers import FigureAnswer, SourceAnswer, StartAnswers
from carbonmeter.guided_start.provinces import factors_in, provinces
from carbonmeter.guided_start.questions import asked_fields, keys_in_force
from monitoring_plans.editing import edited
from monitoring_plans.errors import KeyPath, PlanError, Problem, suggest
from monitoring_plans.ids import id_from
from monitoring_plans.loader import PlanText
from monitoring_plans.messages import Words, msg, sentences
from monitoring_plans.plan import FORMAT
from monitoring_plans.units import plain_text

Known = TypeVar("Known")

_NUMBER = re.compile(r"-?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_POINTS = {
    "bill": ("amount", Words("结算账单", "Bills")),
    "ledger": ("amount", Words("台账记录", "A ledger")),
    "meter": ("counter", Words("仪表计量", "A meter")),
    "lab": ("sample", None),
}
"""By a figure's origin: the kind of its point, and its monitoring method."""
_ORIGINS = {True: ("bill", "ledger", "meter", "shared"), False: ("lab", "fixed", "shared")}
"""By whether an input accumulates."""


def first_plan(answers: StartAnswers, site: str) -> PlanText:
    """Raises BadField or PlanError, with keys such as `sources.0.figures.purity`."""
    draft = _Draft(answers)
    plan = {
        "format": str(FORMAT),
        "site": site,
        "standard": draft.standard.name,
        "timezone": "Asia/Shanghai",
        "version": "V1.0",
        "effective_from": f"{answers.year}-01-01",
        "entity": {"name": answers.name, "region": draft.province.title.of(answers.language)},
        "points": draft.points,
        **draft.units,
        "sources": draft.sources,
    }
    written = PlanText(edited("", plan))
    with draft.blaming_answers():
        check_plan(written)
    return written


def _known(field: str, name: str, known: Mapping[str, Known]) -> Known:
    if name not in known:
        unknown = msg("{name!r} is not one of the choices.", name=name)
        raise BadField(field, sentences(unknown, suggest(name, known)))
    return known[name]


def _needed(field: str, text: str) -> str:
    if not text:
        raise BadField(field, msg("This is needed."))
    return text


def _run_together(name: str, label: str) -> str:
    """高压蒸汽 and 蒸汽质量 give 高压蒸汽质量."""
    shared = (length for length in range(len(label), 1, -1) if name.endswith(label[:length]))
    return name + label[next(shared, 0) :]


class _Draft:
    def __init__(self, answers: StartAnswers) -> None:
        _needed("name", answers.name)
        self.standard = _known("standard", answers.standard, STANDARDS)
        self.province = _known("province", answers.province, provinces())
        self.points: dict[str, dict[str, str]] = {}
        self.sources: dict[str, dict[str, Any]] = {}
        self.units: dict[str, dict[str, dict[str, Any]]] = {}
        """By the plan's section, and then by name."""
        self._answers = answers
        self._language = answers.language
        self._answered_by: dict[KeyPath, KeyPath] = {}
        self._shareable: dict[tuple[int, str], str] = {}
        offers = {offer.id: offer for offer in self.standard.guided_start.offers}
        for index, answer in enumerate(answers.sources):
            offer = _known(f"sources.{index}.offer", answer.offer, offers)
            (self._add_unit if offer.section else self._add_source)(index, answer, offer)
        if not self.sources:
            raise BadField("sources", msg("Tick at least one source of emissions, such as a fuel."))

    @contextmanager
    def blaming_answers(self) -> Iterator[None]:
        try:
            yield
        except PlanError as error:
            raise PlanError(map(self._as_answered, error.problems)) from None

    def _as_answered(self, problem: Problem) -> Problem:
        prefixes = (problem.path[:length] for length in range(len(problem.path), 0, -1))
        path = next(filter(None, map(self._answered_by.get, prefixes)), problem.path)
        return replace(problem, path=path, file="", line=0)

    def _add_unit(self, index: int, answer: SourceAnswer, offer: Offering) -> None:
        name = answer.name or offer.title.of(self._language)
        units = self.units.setdefault(offer.section, {})
        if name in units:
            raise BadField(f"sources.{index}.name", msg("Another unit has this name already."))
        units[name] = dict(offer.fixed)
        self._fill(units[name], (offer.section, name), index, answer, offer)

    def _add_source(self, index: int, answer: SourceAnswer, offer: Offering) -> None:
        name = answer.name or offer.title.of(self._language)
        if any(other["name"] == name for other in self.sources.values()):
            raise BadField(f"sources.{index}.name", msg("Another source has this name already."))
        source_id = id_from(name, self.sources)
        source: dict[str, Any] = {"name": name, "method": offer.method, **offer.fixed}
        self.sources[source_id] = source
        if answer.accounting_unit:
            source["accounting_unit"] = answer.accounting_unit
        self._fill(source, ("sources", source_id), index, answer, offer)
        for declared in self.standard.uses[offer.method].method.keys:
            if isinstance(declared, Input) and declared.takes_grid:
                source[declared.name] = self._grid_factor()
                self._answered_by["sources", source_id, declared.name] = ("grid_factor",)

    def _fill(
        self, entry: dict[str, Any], at: KeyPath, index: int, answer: SourceAnswer, offer: Offering
    ) -> None:
        """Writes the answers into a source or a unit, which the plan has `at` that path."""
        name = answer.name or offer.title.of(self._language)
        fields, answered = asked_fields(self.standard, offer), {*answer.figures, *answer.choices}
        asked = {key.name: key for key in keys_in_force(fields, answered)}
        inputs = {name: key for name, key in asked.items() if isinstance(key, Input)}
        words = {name: key for name, key in asked.items() if name not in inputs}
        self._answered_by[at] = ("sources", index)
        self._answered_by[*at, "accounting_unit"] = ("sources", index, "accounting_unit")
        for key in asked:
            part = "figures" if key in inputs else "choices"
            self._answered_by[*at, *key.split(".")] = ("sources", index, part, key)
        for key, text in answer.choices.items():
            _known(f"sources.{index}.choices.{key}", key, words)
            entry[key] = text
        for key, figure in answer.figures.items():
            wanted = _known(f"sources.{index}.figures.{key}", key, inputs)
            if key in offer.constants:
                _known(f"sources.{index}.figures.{key}.origin", figure.origin, {"fixed": None})
            written = self._input(index, figure, wanted, self._point_name(name, offer, wanted))
            if offer.section and isinstance(written, dict):
                # A unit's quantities have no place for their origin.
                written = written["value"]
            # A component of a composition is written one level down.
            group, _, last = key.rpartition(".")
            (entry.setdefault(group, {}) if group else entry)[last] = written

    def _grid_factor(self) -> dict[str, str]:
        if given := self._answers.grid_factor:
            return {k: text if k == "source" else plain_text(text) for k, text in given.items()}
        level = self.standard.guided_start.grid_level or "regional"
        proposed = factors_in(self.province, level, self._language)[0]
        return {"grid": proposed.grid, "year": proposed.year}

    def _point_name(self, source_name: str, offer: Offering, wanted: Input) -> Words:
        if wanted.name in offer.point_names and source_name == offer.title.of(self._language):
            return offer.point_names[wanted.name]
        return Words(
            _run_together(source_name, wanted.title.zh), f"{source_name}: {wanted.phrase.en}"
        )

    def _input(self, index: int, figure: FigureAnswer, wanted: Input, name: Words) -> Any:
        """What the source writes for a figure. Its point, if it has one, is added."""
        path = ("sources", index, "figures", wanted.name)
        field = ".".join(map(str, path))
        _known(f"{field}.origin", figure.origin, dict.fromkeys(_ORIGINS[wanted.accumulates]))
        if figure.origin == "shared":
            if (figure.shared_with, wanted.name) not in self._shareable:
                raise BadField(f"{field}.origin", msg("No earlier source has this figure."))
            return self._shareable[figure.shared_with, wanted.name]
        unit = _needed(f"{field}.unit", figure.unit)
        if figure.origin == "fixed":
            number = plain_text(figure.value).removesuffix(unit).strip()
            if not _NUMBER.fullmatch(number):
                raise BadField(f"{field}.value", msg("Give the number alone, such as 92.5."))
            value = number if unit == "1" else f"{number} {unit}"
            return {"value": value, "source": figure.source} if figure.source else value
        kind, method = _POINTS[figure.origin]
        point = {"name": name.of(self._language), "kind": kind, "unit": unit, "every": figure.every}
        if method:
            point["method"] = method.of(self._language)
        if figure.origin == "meter":
            # Neither its column of the grid nor a file's header may be taken for a month's use.
            point["name"] += Words("（表底）", " (register)").of(self._language)
            point["multiplier"] = plain_text(_needed(f"{field}.multiplier", figure.multiplier))
        point_id = id_from(point["name"], self.points)
        self.points[point_id] = point
        self._shareable[index, wanted.name] = point_id
        self._answered_by["points", point_id] = path
        for key in ("unit", "every", "multiplier"):
            self._answered_by["points", point_id, key] = (*path, key)
        return point_id
