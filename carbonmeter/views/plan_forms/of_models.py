"""The fields of a plan's models, from their types and declarations."""

from datetime import datetime
from typing import Any, get_args, get_origin
from zoneinfo import ZoneInfo

from carbonmeter.views.plan_forms.fields import FieldType, FormField, options_of
from monitoring_plans.budget import Budget
from monitoring_plans.fields import Model, Secret
from monitoring_plans.keys import Declared, DeclaredKey, declared_keys, types_in
from monitoring_plans.messages import Language, Words
from monitoring_plans.times import DAY, HOUR, MINUTE, SECOND, Duration
from monitoring_plans.units import Quantity, Unit

_MORE = Words("更多设置", "More settings")
_TYPES: dict[object, FieldType] = {
    bool: "boolean",
    int: "number",
    float: "number",
    Unit: "unit",
    Quantity: "quantity",
    Duration: "duration",
    datetime: "moment",
    Secret: "secret",
    Budget: "by-year",
    ZoneInfo: "text",
    str: "text",
    Any: "text",
}
_LENGTHS = {"day": DAY, "h": HOUR, "min": MINUTE, "s": SECOND}
_KINDS_OF: dict[str | None, tuple[str | None, ...]] = {"derived": (None,)}


def model_fields(model: type[Model], language: Language) -> list[FormField]:
    """Its declared keys in the order of a form, with the rare ones folded away."""
    layout, keys = model.form_layout, declared_keys(model)
    folds = {name: title for title, names in layout.folds.items() for name in names}
    fields = []
    for name in dict.fromkeys([*layout.usual, *folds, *keys]):
        if name in layout.unused or keys[name].declared.fixed:
            continue
        field = _model_field(keys[name], language)
        field.required |= name in layout.needed
        if layout.usual and name not in layout.usual and not field.required:
            own_title = keys[name].declared.label if _is_settings(keys[name]) else _MORE
            field.fold = folds.get(name, own_title).of(language)
        fields.append(field)
    return fields


def declared_field(name: str, declared: Declared, language: Language) -> FormField:
    """All that a declaration says by itself, without a type."""
    kinds = declared.kinds or _KINDS_OF.get(declared.alternative)
    return FormField(
        key=name,
        type=_declared_type(declared) or "text",
        label=declared.label.of(language),
        help=declared.help.of(language),
        options=options_of(declared.options, language),
        units=list(declared.units),
        refers_to=list(declared.refers_to),
        takes_quantity=bool(declared.refers_to and (declared.units or declared.options)),
        kinds=kinds and list(kinds),
        last_day=declared.last_day.of(language) if declared.last_day else "",
        date_only=declared.date_only,
        short=bool(declared.keys),
        fields=[declared_field(key, own, language) for key, own in declared.keys.items()],
    )


def _declared_type(declared: Declared) -> FieldType | None:
    if declared.refers_to:
        return "value"
    if declared.keys:
        return "group"
    if declared.options:
        return "choice"
    return "prose" if declared.prose else None


def _is_settings(key: DeclaredKey) -> bool:
    """Whether it is a group that is always there, and so deserves a fold of its own."""
    return isinstance(key.field.get_default(call_default_factory=True), Model)


def _model_field(key: DeclaredKey, language: Language) -> FormField:
    field = declared_field(key.name, key.declared, language)
    field.required = key.field.is_required()
    field.default = _written(key.field.get_default(call_default_factory=True))
    types = list(types_in(key.field.annotation))
    if key.nested and issubclass(key.nested, Model):
        field.type, field.fields = "group", model_fields(key.nested, language)
    elif field.type == "text" or Duration in types:
        # A type that is not listed here needs a control of its own in the pages.
        field.type = _TYPES[next(each for each in _items_in(types) if each in _TYPES)]
    for container in reversed([each for each in types if get_origin(each) in (list, dict)]):
        field = _holding(field, container)
    return field


def _holding(field: FormField, container: Any) -> FormField:
    """The list or the mapping whose items are such fields."""
    if get_origin(container) is list and type(None) in types_in(container):
        return field.model_copy(update={"type": "range"})
    item = field.model_copy(update={"key": "", "required": True, "kinds": None})
    kind = "list" if get_origin(container) is list else "map"
    return field.model_copy(
        update={"type": kind, "fields": [item], "refers_to": [], "options": [], "short": False}
    )


def _items_in(types: list[Any]) -> list[Any]:
    """Without the type of a mapping's keys."""
    mapping = next((each for each in types if get_origin(each) is dict), None)
    inside = types_in(get_args(mapping)[1]) if mapping else types
    return [each for each in inside if isinstance(each, type) or each is Any]


def _written(default: object) -> str:
    """A default as a plan would write it, or nothing for one that is not a single value."""
    if isinstance(default, Duration):
        if default.months:
            return f"{default.months} month"
        whole = (name for name, length in _LENGTHS.items() if default.fixed % length == 0)
        name = next(whole, "s") if default.fixed else "s"
        return f"{default.fixed / _LENGTHS[name]:g} {name}"
    if isinstance(default, bool):
        return str(default).lower()
    if isinstance(default, int | float):
        return f"{default:.12g}"
    return str(default) if isinstance(default, str | Quantity | ZoneInfo) else ""
