"""A stored plan loads as it was accepted, whatever rule comes later, and never in part."""

import hashlib
import json
from typing import Annotated

import pytest
from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    WrapValidator,
    field_validator,
    model_validator,
)

from monitoring_plans import consistency, fields, loader, plan_parser, yaml_text
from monitoring_plans.declarations import Shutdown
from monitoring_plans.errors import Invalid, PlanError, Problem
from monitoring_plans.fields import Text, Whole
from monitoring_plans.loader import PlanText, accepted_plan, parse_plan
from monitoring_plans.messages import Verbatim
from monitoring_plans.plan import Plan
from monitoring_plans.points import Point
from monitoring_plans.profiles import built_in
from monitoring_plans.protocols import PROTOCOLS
from monitoring_plans.protocols.modbus import ModbusRead, ModbusTcpDevice
from monitoring_plans.times import HOUR
from monitoring_plans.yaml_text import read_yaml
from tests.support.needs import ROOT

HEAD = "format: 1\nsite: mill\nstandard: other-industry\n"
TEXT = f"""{HEAD}version: V2
budget: {{2026: 9 万tCO2}}
shutdowns: [{{from: 2025/2/1, until: 2025-02-03, reason: holiday}}]
alerts: {{unusual_rate: {{factor: 2}}}}
devices:
  incomer: {{protocol: modbus-tcp, host: 127.0.0.1, unit_id: 0x10, every: 10 s, profile: own}}
  utility: {{protocol: dlt645, port: /dev/ttyUSB0, address: 161, every: 1 min}}
  plc: {{protocol: opcua, url: "opc.tcp://127.0.0.1", trusted: ["{"AB:" * 31}CD"]}}
points:
  grid: {{kind: counter, unit: kWh, multiplier: 40, name: 总表, device: incomer, read: total}}
  power: {{kind: rate, unit: kW, device: utility, read: {{identifier: 0203000a, decimals: 4}}}}
sources:
  power: {{method: electricity-purchased, energy: grid, from: 2025-01-01}}
"""
WRITTEN = PlanText(TEXT, profiles={"own": "reads: {total: {address: 0x20, type: uint32}}"})
DEMOS = sorted(ROOT.glob("monitoring_plans/starters/demos/*.yaml"))


def refuse(value=None):
    raise Invalid(Verbatim("a new rule"))


def refuse_around(value, handler):
    refuse()


class ConstrainedPoint(Point):
    multiplier: Annotated[float, Field(le=10, multiple_of=3, strict=True)] = 1.0
    name: Annotated[Text, Field(max_length=1, pattern="^[a-z]$")] | None = None


class ConfiguredPoint(Point):
    model_config = ConfigDict(str_max_length=1)


class ValidatedPoint(Point):
    name: Annotated[
        Text | None, BeforeValidator(refuse), AfterValidator(refuse), WrapValidator(refuse_around)
    ] = None

    @field_validator("unit")
    @classmethod
    def _unit(cls, value):
        refuse()


class JudgedPoint(Point):
    @model_validator(mode="before")
    @classmethod
    def _before(cls, data):
        refuse()

    @model_validator(mode="after")
    def _after(self):
        refuse()


class JudgedShutdown(Shutdown):
    @model_validator(mode="after")
    def _after(self):
        refuse()


class NestedRulePlan(Plan):
    shutdowns: list[JudgedShutdown] = Field(default_factory=list)


class HeaderRulePlan(Plan):
    site: Annotated[str, Field(min_length=10)]


class LowRead(ModbusRead):
    address: Annotated[Whole, Field(le=5)]


class LowReadDevice(ModbusTcpDevice):
    read_model = LowRead


class LowUnitDevice(ModbusTcpDevice):
    unit_id: Annotated[Whole, Field(le=5)] = 1


def a_problem(*_):
    return [Problem(("site",), Verbatim("a new rule"), Verbatim("None."))]


def contents(value):
    """Every value of a plan and which were given, whichever subclass holds them."""
    if isinstance(value, fields.Model):
        return contents(dict(value)), value.model_fields_set
    if isinstance(value, dict):
        return {key: contents(inner) for key, inner in value.items()}
    return [contents(inner) for inner in value] if isinstance(value, list) else value


@pytest.mark.parametrize(
    ("holder", "name", "rule"),
    [
        (vars(consistency), "_products", a_problem),
        (vars(consistency), "check_id", refuse),
        (vars(loader), "inconsistencies", a_problem),
        (vars(yaml_text), "MOST_VALUES", 10),
        (vars(yaml_text), "DEEPEST", 1),
        (vars(fields), "SHORTEST_INTERVAL", HOUR),
        (vars(fields), "check_year", refuse),
        (vars(plan_parser), "Point", ConstrainedPoint),
        (vars(plan_parser), "Point", ConfiguredPoint),
        (vars(plan_parser), "Point", ValidatedPoint),
        (vars(plan_parser), "Point", JudgedPoint),
        (vars(plan_parser), "Plan", HeaderRulePlan),
        (vars(plan_parser), "Plan", NestedRulePlan),
        (PROTOCOLS, "modbus-tcp", LowUnitDevice),
        (PROTOCOLS, "modbus-tcp", LowReadDevice),
    ],
    ids=lambda value: value if isinstance(value, str) else getattr(value, "__name__", ""),
)
def test_a_later_rule_refuses_a_new_plan_and_spares_a_stored_one(monkeypatch, holder, name, rule):
    accepted = contents(parse_plan(WRITTEN))
    monkeypatch.setitem(holder, name, rule)
    with pytest.raises(PlanError):
        parse_plan(WRITTEN)
    assert contents(accepted_plan(WRITTEN)) == accepted


def test_values_get_their_meaning_without_the_rules():
    plan = accepted_plan(WRITTEN)
    assert plan == parse_plan(WRITTEN)
    assert (plan.devices["incomer"].unit_id, plan.points["grid"].read.address) == (16, 32)
    assert plan.devices["utility"].address == "000000000161"
    assert plan.points["power"].read.identifier == "0203000A"
    assert plan.devices["plc"].trusted == ["ab" * 31 + "cd"]
    assert plan.budget_tco2e(2026) == 90_000


@pytest.mark.parametrize("path", DEMOS, ids=lambda path: path.stem)
def test_the_demos_load_alike_either_way(path):
    stored, new = (load(PlanText.read(path)) for load in (accepted_plan, parse_plan))
    assert (stored, contents(stored)) == (new, contents(new))


@pytest.mark.parametrize(
    ("right", "wrong", "key"),
    [
        ("format: 1", "format: 2", "format"),
        ("site: mill", "", "site"),
        ("version: V2", "timezone: Mars/Olympus", "timezone"),
        ("version: V2", "vehicles: [a]", "vehicles"),
        ("version: V2", "site: other", "site"),
        ("factor: 2", "ratio: 2", "alerts.unusual_rate.ratio"),
        ("multiplier: 40", "pulses: daily", "points.grid.pulses"),
        ("multiplier: 40", "multiplier: forty", "points.grid.multiplier"),
        ("kind: counter", "kind: pulse", "points.grid.kind"),
        ("read: total", "read: other", "points.grid.read"),
        ("decimals: 4", "decimals: four", "points.power.read.decimals"),
        ("protocol: opcua", "protocol: bacnet", "devices.plc.protocol"),
        ("profile: own", "profile: lost", "devices.incomer.profile"),
    ],
)
def test_what_cannot_be_understood_is_never_left_out(right, wrong, key):
    with pytest.raises(PlanError) as refused:
        accepted_plan(PlanText(TEXT.replace(right, wrong), profiles=WRITTEN.profiles))
    assert key in [problem.key for problem in refused.value.problems]


def test_stored_text_cannot_expand_without_end():
    with pytest.raises(PlanError, match="nested more than 20 deep"):
        accepted_plan(PlanText(f"{HEAD}entity: &self {{name: *self}}"))


RELEASED_PROFILES = {
    "abb-b23": "772ffe76426e",
    "accuenergy-acuvim-ii": "f9e978287f07",
    "accuenergy-acuvim-l": "4ee476ef6a4d",
    "acrel-acr10r": "4f8fdc33f570",
    "acrel-adl400": "48aa49469f85",
    "acrel-adw300": "a4e9cdca4978",
    "acrel-dtsd1352": "1bee4fc171fe",
    "autec-aory5000": "b25e84cc03e1",
    "autec-totalizer": "68ff1d7d94e3",
    "autec-totalizer-old": "8f95a69e9460",
    "carlo-gavazzi-em340": "97ab8ecb0e15",
    "chint-ddsu666": "afae3d7de259",
    "chint-dtsu666": "71a1830ce113",
    "chint-dtsu666-401e": "730f13e29dac",
    "eastron-sdm120": "b3a88c9c3ee7",
    "eastron-sdm630": "ff020d8e40e8",
    "eastron-x96": "bbdda1910e06",
    "endress-promass-100": "8c0bec9f2487",
    "fox-ft2a": "4b51af25fc0c",
    "fox-ft3": "b256d257c603",
    "fuxin-gas": "ed50db2ec1ff",
    "janitza-umg96rm-e": "7d429488886a",
    "l-mag": "412ef9f334f7",
    "schneider-pm5000": "268093c85261",
    "siemens-pac": "252381268418",
    "siemens-pac, all tariffs": "52ce88d08126",
    "socomec-countis": "bbf7a116b328",
    "tuf-2000": "c934b2df83b3",
    "tuf-2000-heat": "70725d4b025e",
    "vaisala-gmp251": "32b44a2431fc",
    "vaisala-mgp260": "7576f0a85cd8",
}


def test_a_released_profile_never_changes():
    """Stored plans name these. A correction is a new profile, with a new line above."""
    reads = {name: read_yaml(text, name).data["reads"] for name, text in built_in().items()}
    later = [name for name in reads["siemens-pac"] if name.endswith("_all_tariffs")]
    reads["siemens-pac, all tariffs"] = {name: reads["siemens-pac"].pop(name) for name in later}
    assert {
        name: hashlib.sha256(json.dumps(own, sort_keys=True).encode()).hexdigest()[:12]
        for name, own in reads.items()
    } == RELEASED_PROFILES
