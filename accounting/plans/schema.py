"""The plan's JSON Schema, for editors. `check` knows more: units, references and alternatives."""

from typing import Any

from pydantic.json_schema import models_json_schema

from accounting.formulas.keys import Choice, Input, ListOf, MethodKey, OneOf, keys_in
from accounting.formulas.method import Method
from accounting.standards import STANDARDS
from monitoring_plans.fields import Model
from monitoring_plans.messages import Words
from monitoring_plans.plan import FORMAT, Plan
from monitoring_plans.protocols import PROTOCOLS

Schema = dict[str, Any]


def plan_schema() -> Schema:
    devices = list(PROTOCOLS.values())
    reads = list(dict.fromkeys(device.read_model for device in devices))
    models: list[type[Model]] = [Plan, *devices, *reads]
    generated = models_json_schema([(model, "validation") for model in models])
    definitions = _without_titles(generated[1]["$defs"])
    plan = definitions.pop("Plan")
    plan["properties"]["format"] = {"const": FORMAT}
    plan["properties"]["standard"] = {
        "anyOf": _options({name: standard.title for name, standard in STANDARDS.items()})
    }
    definitions["Device"] = _by_key(
        "protocol", {name: _reference(model.__name__) for name, model in PROTOCOLS.items()}
    )
    definitions["Point"]["properties"]["read"] = {
        "anyOf": [{"type": "string"}, *(_reference(model.__name__) for model in reads)]
    }
    methods: dict[str, list[Method]] = {}
    for standard in STANDARDS.values():
        for name, use in standard.uses.items():
            methods.setdefault(name, []).append(use.method)
    common = definitions["Source"]["properties"]
    definitions["Source"] = {"properties": common} | _by_key(
        "method", {name: _source(variants, common) for name, variants in methods.items()}
    )
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "carbonmeter monitoring plan",
        **plan,
        "$defs": definitions,
    }


def _reference(name: str) -> Schema:
    return {"$ref": f"#/$defs/{name}"}


def _by_key(key: str, choices: dict[str, Schema]) -> Schema:
    return {
        "type": "object",
        "required": [key],
        "allOf": [
            {"properties": {key: {"enum": list(choices)}}},
            *(
                {"if": {"properties": {key: {"const": name}}}, "then": schema}
                for name, schema in choices.items()
            ),
        ],
    }


def _source(variants: list[Method], common: Schema) -> Schema:
    """`variants` are one method under each standard that has it. The first describes a key."""
    method, keys = variants[0], dict[str, Schema]()
    for key in (key for variant in variants for key in variant.keys):
        keys.setdefault(key.name, _key(key, variants))
    return _labelled(method.title) | {
        "properties": dict.fromkeys(common, True) | keys,
        "additionalProperties": False,
        "x-fields": _fields(method.fields),
    }


def _key(key: MethodKey, variants: list[Method]) -> Schema:
    schema = _labelled(key.title, key.help)
    if isinstance(key, Input):
        schema["x-units"] = key.units
        if key.default is not None:
            schema["x-default"] = key.default
    elif isinstance(key, ListOf):
        keys = {own.name: _key(own, []) for own in keys_in(key.fields)}
        schema["items"] = {"properties": keys, "additionalProperties": False}
    elif isinstance(key, Choice):
        options: dict[str, Words] = {}
        for own in (variant.key(key.name) for variant in variants):
            if isinstance(own, Choice):
                options |= {name: t for name, t in own.options.items() if name not in options}
        # A row of a table also answers to its Chinese name and its aliases.
        schema["anyOf"] = [
            *_options(options),
            {"type": ["string", "null"] if key.table else "null"},
        ]
    return schema


def _fields(fields: tuple[MethodKey | OneOf, ...]) -> list[str | Schema]:
    """The keys in the order of a form, with the alternatives among them."""
    return [_one_of(each) if isinstance(each, OneOf) else each.name for each in fields]


def _one_of(one_of: OneOf) -> Schema:
    ways = [_labelled(way.title) | {"fields": _fields(way.fields)} for way in one_of.alternatives]
    return _labelled(one_of.title) | {"alternatives": ways}


def _options(options: dict[str, Words]) -> list[Schema]:
    return [{"const": name} | _labelled(title) for name, title in options.items()]


def _labelled(title: Words, help: Words | None = None) -> Schema:
    schema = {"title": title.en, "x-title-zh": title.zh}
    return schema | {"description": help.en, "x-description-zh": help.zh} if help else schema


def _without_titles(schema: Any) -> Any:
    if isinstance(schema, dict):
        return {key: _without_titles(value) for key, value in schema.items() if key != "title"}
    return schema
