"""The description of the forms, held against the plan's schema, which is made apart from it."""

import pytest

from accounting.formulas.keys import ListOf, keys_in
from accounting.plans.schema import plan_schema
from accounting.standards import STANDARDS
from carbonmeter.views.plan_forms import plan_forms, walk
from monitoring_plans.plan import Plan
from monitoring_plans.protocols import PROTOCOLS

SCHEMA = plan_schema()
OF_POWER_UNITS = ("generating_units", "analysis.carbon_price")
FIXED = {"format", "site"}
SERIAL = {"baudrate", "parity", "stopbits"}
MEANINGLESS = {"modbus-tcp": SERIAL, "modbus-rtu-tcp": SERIAL, "modbus-rtu": {"host"}}


def schema_keys(schema):
    """Dotted, without the ids of entries. A device's and a read's keys are their protocol's."""
    if name := schema.get("$ref", "").removeprefix("#/$defs/"):
        return schema_keys(SCHEMA["$defs"][name])
    keys = set()
    for key, inner in schema.get("properties", {}).items():
        keys |= {key, *(f"{key}.{own}" for own in schema_keys(inner) if key != "read")}
    for inner in (
        *schema.get("anyOf", ()),
        schema.get("items"),
        schema.get("additionalProperties"),
    ):
        keys |= schema_keys(inner) if isinstance(inner, dict) else set()
    return keys


def form_keys(fields):
    keys = set()
    for field in fields:
        if field.type == "one-of":
            keys |= {key for way in field.fields for key in form_keys(way.fields)}
        else:
            inner = field.fields[0].fields if field.type in ("list", "map") else field.fields
            keys |= {field.key, *(f"{field.key}.{own}" for own in form_keys(inner))}
    return keys


@pytest.mark.parametrize("standard", STANDARDS.values(), ids=STANDARDS)
def test_every_key_of_a_plan_has_a_form(standard):
    forms, wanted = plan_forms(standard, "zh"), schema_keys(SCHEMA)
    assert {"shutdowns.until", "points.conditions.pressure", "alerts.unlit_flare.above"} <= wanted
    assert wanted >= set(Plan.model_fields)
    if not standard.benchmark_table:
        wanted = {key for key in wanted if not key.startswith(OF_POWER_UNITS)}
    assert wanted - form_keys(forms.plan) == FIXED
    for name, use in standard.uses.items():
        keys = {key.name for key in use.method.keys}
        thresholds = {"running.above"} if "running" in keys else set()
        lists = (key for key in use.method.keys if isinstance(key, ListOf))
        items = {f"{key.name}.{own.name}" for key in lists for own in keys_in(key.fields)}
        assert form_keys(forms.methods[name].fields) == keys | thresholds | items
    for name, device in PROTOCOLS.items():
        own, read = (SCHEMA["$defs"][model.__name__] for model in (device, device.read_model))
        protocol = forms.protocols[name]
        assert schema_keys(own) - form_keys(protocol.fields) == MEANINGLESS.get(name, set())
        assert schema_keys(read) == form_keys(protocol.read)


@pytest.mark.parametrize("standard", STANDARDS.values(), ids=STANDARDS)
def test_every_field_has_a_label_and_help_and_every_default_shows(standard):
    forms = plan_forms(standard, "zh")
    fields = [
        *forms.plan,
        *(field for method in forms.methods.values() for field in method.fields),
        *(field for own in forms.protocols.values() for field in (*own.fields, *own.read)),
    ]
    ways = [way for field in walk(fields) if field.type == "one-of" for way in field.fields]
    for field in walk(fields):
        assert not field.label.isascii(), field.key
        assert field.help or field.type == "one-of" or field in ways, field.key
    for name, use in standard.uses.items():
        for key in use.method.keys:
            if getattr(key, "default", None) not in (None, "") and hasattr(key, "unit"):
                assert forms.methods[name].hints[key.name].default == pytest.approx(key.default)


@pytest.mark.parametrize(
    ("protocol", "links"),
    [("modbus-tcp", ["TCP"]), ("modbus-rtu", ["serial"]), ("dlt645", ["TCP", "serial"])],
)
def test_the_help_speaks_only_of_the_links_that_a_protocol_has(protocol, links):
    fields = plan_forms(STANDARDS["other-industry"], "en").protocols[protocol].fields
    told = " ".join(field.help for field in fields if field.key in ("host", "port"))
    assert [link for link in ("TCP", "serial") if link in told] == links


def test_a_fuel_brings_the_defaults_of_its_own_standard():
    fuel = plan_forms(STANDARDS["other-industry"], "en").methods["fuel-combustion"].fields[0]
    hints = {option.value: option.hints for option in fuel.options}
    gas = hints["natural-gas"]
    assert (gas["ncv"].default, gas["ncv"].unit) == (389.31, "GJ/万Nm3")
    assert gas["oxidation"].default == pytest.approx(99)
    assert "density" not in gas
    density = hints["diesel"]["density"]
    assert (density.proposal, density.default) == ("0.86 kg/L", None)
