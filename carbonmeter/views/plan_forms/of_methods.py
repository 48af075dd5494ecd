"""The fields of a method, with the defaults that its own formula takes."""

import math

from accounting import tables
from accounting.formulas.inputs import MethodContext, SourceInputs
from accounting.formulas.keys import (
    Alternative,
    Choice,
    Composition,
    Input,
    ListOf,
    MethodKey,
    OneOf,
    OnOffSignal,
)
from accounting.formulas.method import Method
from accounting.formulas.terms import Given
from accounting.standards import Standard
from carbonmeter.views.plan_forms.fields import FormField, FormOption, InputHint, options_of
from carbonmeter.views.plan_forms.of_models import declared_field
from carbonmeter.vocabulary.language import formula_text
from monitoring_plans.keys import Declared
from monitoring_plans.messages import Language, Verbatim, Words
from monitoring_plans.plan import FORMAT, Plan
from monitoring_plans.sources import Source

_USUAL_GASES = ("CH4", "C2H6", "C3H8", "C4H10", "C5H12", "C2H4", "CO", "CO2", "H2", "N2", "O2")
_THRESHOLD = Declared(
    Words("高于此值视为燃烧", "Burning above"),
    Words(
        "用于热电偶等连续量，如 500 ℃。等于或低于此值时通过的气量不计入。",
        "For a gauge such as a thermocouple: 500 °C, say. Gas that flows at or below it does not "
        "count.",
    ),
)


class MethodFields:
    """One method of a standard, in one language."""

    def __init__(self, standard: Standard, method: Method, language: Language) -> None:
        self._standard, self._method = standard, method
        self._language: Language = language

    def fields(self) -> list[FormField]:
        return [self._field(each) for each in self._method.fields]

    def hints(self, **chosen: str) -> dict[str, InputHint]:
        """What the formula makes of each input, for a source that gives only these choices."""
        method, standard = self._method, self._standard
        source = Source.model_validate({"method": method.name, **chosen})
        plan = Plan(format=FORMAT, site="site", standard=standard.name, sources={"": source})
        citation = standard.citation(method)
        context = MethodContext(
            method.named, standard.named, method.keys, method.gas, method.sign, citation
        )
        hints = {}
        for term in method.build(SourceInputs(plan, "", context, stored=False)).walk():
            if label := term.label:
                hint = hints[label.name] = InputHint(unit=label.unit)
                if isinstance(term, Given) and not math.isnan(term.value):
                    hint.default = term.value / label.scale
                    hint.source = term.source.of(self._language)
        return hints | self._proposals(*chosen.values())

    def _proposals(self, *chosen: str) -> dict[str, InputHint]:
        return {
            key.name: InputHint(
                unit=key.unit, proposal=row["value"], source=row[f"source_{self._language}"]
            )
            for key in self._method.keys
            if isinstance(key, Input) and key.proposals
            for row in tables.rows(key.proposals)
            if row["id"] in chosen
        }

    def _field(self, key: MethodKey | OneOf) -> FormField:
        if isinstance(key, OneOf):
            return self._one_of(key)
        language = self._language
        field = FormField(
            key=key.name, type="text", label=key.title.of(language), help=key.help.of(language)
        )
        if isinstance(key, Input):
            field.type, field.refers_to, field.takes_quantity = "value", ["points"], True
            field.units = [*key.units, *("%" if same == "1" else same for same in key.same_as)]
            field.required = key.required
            field.accumulates, field.takes_grid = key.accumulates, key.takes_grid
            field.default_from = key.default_from.of(language) if key.default_from else ""
        elif isinstance(key, Choice):
            field.type, field.options = "choice", [self._option(key, name) for name in key.options]
            field.required, field.default = key.required, key.default
            field.open_ended = key.open_ended
        elif isinstance(key, OnOffSignal):
            field.type, field.refers_to, field.accumulates = "signal", ["points"], False
            field.fields = [declared_field("above", _THRESHOLD, language)]
        elif isinstance(key, Composition):
            gases = {gas: Verbatim(formula_text(gas)) for gas in _USUAL_GASES}
            field.type, field.required = "map", True
            field.options = options_of(gases, language)
            field.fields = [self._field(key.component(_USUAL_GASES[0]))]
        elif isinstance(key, ListOf):
            item = field.model_copy(update={"key": "", "type": "group", "required": True})
            item.fields = [self._field(each) for each in key.fields]
            field.type, field.fields = "list", [item]
        return field

    def _option(self, key: Choice, name: str) -> FormOption:
        row = key.row(name)
        return FormOption(
            value=name,
            label=key.title_of(name).of(self._language),
            aliases=tables.names(row)[1:] if row else [],
            hints=self.hints(**{key.name: name}),
        )

    def _one_of(self, one_of: OneOf) -> FormField:
        return FormField(
            key=one_of.title.en,
            type="one-of",
            label=one_of.title.of(self._language),
            default=one_of.default.title.en,
            fields=[self._alternative(way) for way in one_of.alternatives],
        )

    def _alternative(self, way: Alternative) -> FormField:
        return FormField(
            key=way.title.en,
            type="group",
            label=way.title.of(self._language),
            chosen_by=way.marks,
            fields=[self._field(each) for each in way.fields],
        )
