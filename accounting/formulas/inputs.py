"""One source's keys, read on behalf of its method. Faults are collected, not raised."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from accounting import tables
from accounting.formulas.constant_checks import failed_by_constants
from accounting.formulas.keys import (
    NOT_NEGATIVE,
    Alternative,
    Choice,
    FreeText,
    Input,
    Limits,
    ListOf,
    MethodKey,
    OneOf,
    OnOffSignal,
    keys_in,
)
from accounting.formulas.points_as_terms import AlreadyReported, Demand, channel_of, point_term
from accounting.formulas.terms import UNLIMITED, Given, Origin, Term
from accounting.formulas.written_values import (
    amount_and_period,
    matching_unit,
    point_unit,
    text_and_citation,
)
from accounting.hours.channel import Channel
from accounting.tables.grid_factors import all_grid_factors, grid_factor, later_grid_factors
from monitoring_plans.consistency import unknown_point
from monitoring_plans.errors import Invalid, KeyPath, Problem, nearest_names, suggest
from monitoring_plans.half_width import half_width
from monitoring_plans.messages import (
    NOTHING,
    CommandOrPage,
    Message,
    Named,
    any_of,
    listed,
    msg,
    placed,
    quoted,
)
from monitoring_plans.plan import Plan
from monitoring_plans.units import Quantity, Unit, looks_like_quantity, unit

_GATE_KEYS = ("point", "above")
_KEYS_OF_ANY_SOURCE = ("accounting_unit", "from", "until")


@dataclass(frozen=True)
class MethodContext:
    """What reading a source needs to know of its method and its standard."""

    method: Named
    standard: Named
    keys: Sequence[MethodKey]
    gas: str
    sign: int
    citation: Message
    """The method's clause, for the defaults that the method itself declares."""


@dataclass(frozen=True)
class PlanEntry:
    """A part of the plan whose keys are inputs, as a source's are."""

    path: KeyPath
    named: Message
    written: Mapping[str, Any]


@dataclass(frozen=True)
class _Item:
    """One item of a source's list, whose faults are that source's."""

    owner: "SourceInputs"
    key: ListOf
    index: int
    written: dict[str, Any]


class SourceInputs:
    """What a method's `build` reads a source through.

    `fail` and `require` state rules for new plans. They do not change the formula, and a stored
    plan is bound in spite of them. What cannot be read at all gets a `placeholder`.
    """

    def __init__(
        self,
        plan: Plan,
        entry: str | PlanEntry,
        context: MethodContext,
        stored: bool,
        item: _Item | None = None,
    ) -> None:
        """`entry` is a source's id, or another part of the plan."""
        self.generating_unit: str | None = None
        if isinstance(entry, str):
            source = plan.sources[entry]
            self.generating_unit = plan.generating_unit_of(source)
            entry = PlanEntry(("sources", entry), plan.named_source(entry), source.inputs)
        self.plan = plan
        self.standard = context.standard
        self.gas = context.gas
        self.problems: list[Problem] = []
        self.details: dict[str, str] = {}
        self.sound = True
        self.signals_known = True
        self._context = context
        self._stored = stored
        self._entry = entry
        self._item = item
        self._written = item.written if item else entry.written
        self._keys = {key.name: key for key in context.keys}
        self._used: set[str] = set()
        self._misspelt: set[str] = set()
        for name in (name for name in self._written if name not in self._keys):
            self._misspelt.update(nearest_names(name, self._keys))
            self._used.add(name)
            cure = suggest(name, [*self._keys, *(() if item else _KEYS_OF_ANY_SOURCE)])
            cause = msg("{method} has no such input", method=context.method)
            self._report(Problem(self._path(name), cause, cure), name)

    @property
    def named(self) -> Message:
        return self._entry.named

    def has(self, key: MethodKey) -> bool:
        return self._value(key) is not None

    def chosen(self, one_of: OneOf) -> Alternative:
        """The way that this source takes, of some alternative inputs."""
        ways = (way for way in one_of.alternatives if self._written.keys() & way.marks)
        return next(ways, one_of.default)

    def items(self, key: ListOf) -> list["SourceInputs"]:
        """A reader for each item. A list of one may be written without its brackets."""
        written = self.raw(key) or []
        items = written if isinstance(written, list) else [written]
        keys = list(keys_in(key.fields))
        if not all(isinstance(item, dict) for item in items):
            cure = msg("Give each its own keys: {keys}.", keys=listed(own.named for own in keys))
            self.fail(key, msg("an item of this list is empty, or is a single value"), cure)
            return []
        reading = self.plan, self._entry, replace(self._context, keys=keys), self._stored
        given = ({k: own for k, own in item.items() if own is not None} for item in items)
        return [SourceInputs(*reading, _Item(self, key, *item)) for item in enumerate(given)]

    def fail(self, key: MethodKey | None, cause: Message, cure: Message) -> None:
        """Refuse a new plan for one key, or without one for the source as a whole."""
        name, title = (key.name, key.title) if key else ("", None)
        self._report(Problem(self._path(name), cause, cure), title)

    def require(self, key: MethodKey, cure: Message) -> None:
        self.sound = False
        if key.name not in self._misspelt:
            self.fail(key, msg("this input is required"), cure)

    def report_unused(self) -> None:
        """A key that has no effect must not look as if it had one."""
        if self.sound:
            used = listed(self._keys[name].named for name in self._written if name in self._used)
            cause = msg("it has no effect beside {keys}", keys=used)
            for name in (name for name in self._written if name not in self._used):
                self.fail(self._keys[name], cause, msg("Give one of the alternatives."))

    def judge(self, formula: Term) -> None:
        """The rules for a new plan that need the whole formula."""
        self.report_unused()
        if self.sound:
            for check in failed_by_constants(formula):
                general = msg("its fixed values are impossible together"), check.message
                self.fail(None, *(check.refusal or general))

    def raw(self, key: MethodKey) -> Any:
        self._used.add(key.name)
        return self._value(key)

    def text(self, key: Choice | FreeText) -> str:
        """What is written, unchecked against any options."""
        value = self.raw(key)
        if value is None and isinstance(key, Choice):
            if key.required:
                cure = msg("Add {key}: {options}.", key=key.name, options=any_of(key.options))
                self.require(key, key.cure or cure)
            return key.default
        if isinstance(value, str):
            if value:
                self.details[key.name] = value
            return value
        if value is not None:
            cure = msg("Write it without [ ] or {{ }}.")
            self.fail(key, msg("a single value is needed here"), cure)
        return ""

    def word(self, key: Choice) -> str:
        """The fixed word that is chosen, or an empty text."""
        word = self.text(key)
        if word and word not in key.words:
            cause = msg("{value!r} is not a choice here", value=word)
            self.fail(key, cause, suggest(word, (Named(w, key.title_of(w)) for w in key.words)))
        return word if word in key.words or self._stored else ""

    def row(self, key: Choice) -> tables.Row | None:
        """The row of its table that a choice names."""
        name = self.text(key)
        if row := key.row(name):
            self.details[key.name] = row["id"]
        elif name and not key.open_ended:
            cause = msg("{name!r} is not in the standard's table", name=name)
            self.fail(key, cause, tables.nearest(key.table, name))
        return row

    def listed(self, wanted: Input, row: tables.Row, column: str) -> Term:
        return self.constant(wanted, float(row[column]), tables.citation(row))

    def has_conditions(self, key: Input) -> bool:
        point = self.plan.points.get(str(self._value(key)))
        return bool(point and point.conditions)

    def hourly_unit(self, key: Input) -> Unit | None:
        """The unit in which an activity was given, if that can be told."""
        written = self._value(key)
        text = written.get("value") if isinstance(written, dict) else written
        if not isinstance(text, str):
            return None
        if text in self.plan.points:
            return self.plan.points[text].hourly_unit
        try:
            return amount_and_period(text)[0].unit
        except Invalid:
            return None

    def constant(
        self, wanted: Input, value: float, source: Message, origin: Origin = "default"
    ) -> Given:
        label = wanted.label
        return Given(
            accumulates=wanted.accumulates,
            origin=origin,
            source=source,
            label=label,
            value=value * label.scale,
        )

    def placeholder(self, wanted: Input) -> Term:
        """Stands for what cannot be read, so that the other keys are still checked."""
        return self.constant(wanted, np.nan, NOTHING)

    def gate(self, key: OnOffSignal) -> Channel | None:
        """The channel of an on/off point, or of a gauge with a threshold, if the key names one."""
        written, above = self.raw(key), None
        if isinstance(written, dict):
            for other in written.keys() - _GATE_KEYS:
                self.fail(key, msg("unknown key {key!r}", key=other), suggest(other, _GATE_KEYS))
            if not isinstance(written.get("point"), str):
                self.signals_known = False
                self.fail(
                    key, msg("it names no point"), msg("Name the gauge that shows the flame.")
                )
                return None
            written, above = written["point"], written.get("above")
        name = str(written)
        point = self.plan.points.get(name)
        if point is None:
            if written is not None and name.lower() not in ("on", "true", "1"):
                self.signals_known = False
                self._report(unknown_point(self.plan, name, self._path(key.name)), key.title)
            return None
        self.details[key.name] = name
        if point.kind == "gauge" and above is not None:
            return self._threshold(key, name, str(above))
        if point.kind == "gauge" and point.unit.fits("1") and point.unit.scale == point.multiplier:
            return channel_of(self.plan, name, Demand(unit("1"), -1, (0.0, 1.0)))
        self.signals_known = False
        cause = msg("point {point!r} is not an on/off signal", point=point.named(name))
        cure = CommandOrPage(
            command=msg(
                'Use kind: gauge and unit: "1", or give a gauge its threshold: '
                "{{point: …, above: 500 degC}}."
            ),
            page=msg("Choose a gauge that is 1 or 0, or give a gauge its threshold."),
        )
        self.fail(key, cause, cure)
        return None

    def _threshold(self, key: OnOffSignal, name: str, above: str) -> Channel | None:
        point = self.plan.points[name]
        try:
            quantity = Quantity.parse(above)
            if not quantity.unit.fits(point.unit):
                raise Invalid(
                    msg(
                        "{value} is no threshold for point {point!r}",
                        value=above,
                        point=point.named(name),
                    ),
                    msg("Use {unit}, or another unit of the same kind.", unit=point.unit),
                )
        except Invalid as error:
            self.signals_known = False
            self.fail(key, error.cause, error.cure)
            return None
        channel = channel_of(self.plan, name, Demand(point.unit, -1, UNLIMITED))
        return replace(channel, threshold=quantity.to(point.unit, self.plan.atmosphere_kpa))

    def take(
        self,
        wanted: Input,
        default: Term | None = None,
        gate: Channel | None = None,
        written: Any = None,
    ) -> Term:
        """The term for an input, or after a fault a placeholder."""
        written = self.raw(wanted) if written is None else written
        if default is None and wanted.default is not None:
            default = self.constant(wanted, wanted.default, self._context.citation)
        try:
            if written is not None:
                return replace(self._term(wanted, written, default, gate), label=wanted.label)
            if default:
                return default
            cure = msg("Add {key}: the {meaning}.", key=wanted.name, meaning=wanted.phrase)
            self.require(wanted, cure)
        except Invalid as error:
            self.fail(wanted, error.cause, error.cure)
        except AlreadyReported:
            self.sound = False
        return self.placeholder(wanted)

    def _value(self, key: MethodKey) -> Any:
        assert key.name in self._keys, f"{self._context.method} does not declare {key.name}"
        return self._written.get(key.name)

    def _path(self, name: str) -> KeyPath:
        within = (self._item.key.name, self._item.index) if self._item else ()
        return (*self._entry.path, *within, *(name.split(".") if name else ()))

    def _report(self, problem: Problem, title: Message | str | None) -> None:
        self.sound = False
        if item := self._item:
            place = msg("{list}, no. {number}", list=item.key.title, number=item.index + 1)
            item.owner._report(problem, placed(place, title))
        label = placed(self.named, title)
        self.problems.append(replace(problem, label=label))

    def _refuse(self, cause: Message, cure: Message) -> None:
        """Stop reading an input that breaks a rule, unless the plan is a stored one."""
        if not self._stored:
            raise Invalid(cause, cure)

    def _term(
        self, wanted: Input, written: Any, default: Term | None, gate: Channel | None
    ) -> Term:
        if isinstance(written, dict) and wanted.takes_grid and written.keys() == {"grid", "year"}:
            grid, year = str(written["grid"]), half_width(str(written["year"]))
            listed_factor = self.constant(wanted, *grid_factor(grid, year))
            return replace(listed_factor, successors=later_grid_factors(grid, int(year)))
        text, citation = text_and_citation(wanted, written)
        if text in self.plan.points:
            return self._point(wanted, text, default, gate)
        if not looks_like_quantity(text):
            self._report(unknown_point(self.plan, text, self._path(wanted.name)), wanted.title)
            raise AlreadyReported
        if gate:
            cause = msg("a fixed quantity cannot be gated by running")
            raise Invalid(cause, msg("Name the meter's point."))
        return replace(
            self._quantity(wanted, text, citation), published=_published(wanted, default)
        )

    def _quantity(self, wanted: Input, text: str, citation: Message) -> Given:
        quantity, per = (
            amount_and_period(text) if wanted.accumulates else (Quantity.parse(text), None)
        )
        target = matching_unit(wanted, quantity.unit, quoted(text))
        value = quantity.to(target, self.plan.atmosphere_kpa)
        if not wanted.limits[0] <= value <= wanted.limits[1] * (1 + 1e-12):
            limits = describe_limits(wanted.limits, wanted.unit)
            self._refuse(
                msg("{value} is impossible for the {meaning}", value=text, meaning=wanted.phrase),
                msg("It must be {limits}. Check the unit.", limits=limits),
            )
        if wanted.accumulates and per is None and value != 0:
            raise Invalid(
                msg("{value} does not say what time it is for", value=text),
                msg("Name a point, or write it as {value}/year or {value}/month.", value=text),
            )
        return replace(self.constant(wanted, value, citation, "given"), per=per)

    def _point(self, wanted: Input, name: str, default: Term | None, gate: Channel | None) -> Term:
        point = self.plan.points[name]
        if point.derived == bool(point.kind):
            raise AlreadyReported
        if point.kind == "stock" and wanted.accumulates:
            self._refuse(
                msg(
                    "point {point!r} is a stock, which is not an activity by itself",
                    point=point.named(name),
                ),
                msg("Derive a point: add: [purchased], subtract: [stock]."),
            )
        demand = Demand(
            unit=point_unit(wanted, name, point),
            direction=self._context.sign * (-1 if wanted.lowers else 1),
            limits=wanted.reading_limits or NOT_NEGATIVE,
            scale=wanted.label.scale,
            weighting=wanted.weighting,
            gate=gate,
            default=None if wanted.accumulates else default,
            stored=self._stored,
        )
        return point_term(self.plan, name, demand)


def _published(wanted: Input, default: Term | None) -> tuple[float, ...]:
    if wanted.takes_grid:
        return all_grid_factors()
    if not wanted.published and isinstance(default, Given) and default.value > 0:
        return (default.value / wanted.label.scale,)
    return wanted.published


def describe_limits(limits: Limits, unit_text: str) -> Message:
    low, high = limits
    suffix = "" if unit_text == "1" else f" {unit_text}"
    if low == -np.inf and high < np.inf:
        most = f"{high + 0.0:.4g}{suffix}"
        return msg("{most} or less", most=most)
    if high == np.inf:
        least = f"{low:.4g}{suffix}"
        return msg("{least} or more", least=least)
    least, most = f"{low:.6g}", f"{high:.6g}{suffix}"
    return msg("from {least} to {most}", least=least, most=most)
