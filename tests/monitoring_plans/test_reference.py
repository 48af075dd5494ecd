"""The published schema and the manual keep up with the plan's format."""

import json
import re
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator
from ruamel.yaml import YAML

from accounting import check_plan
from accounting.plans.schema import plan_schema
from monitoring_plans.declarations import ConfirmedFigure, Shutdown
from monitoring_plans.plan import Plan
from monitoring_plans.point_groups import Conditions, CrossCheck, SimulationHint
from monitoring_plans.points import Point
from monitoring_plans.sources import Source
from monitoring_plans.validation import keys_of
from tests.support.needs import ROOT

SCHEMA = json.loads((ROOT / "docs/plan.schema.json").read_text("utf-8"))
MANUAL = (ROOT / "docs/plan.md").read_text("utf-8")
EXAMPLE = Path(__file__).with_name("example.yaml")
WHOLE_PLANS = [EXAMPLE, *sorted(ROOT.glob("monitoring_plans/starters/demos/*.yaml"))]


def faults(text):
    """As an editor sees the plan: numbers are numbers, and dates are text."""
    data = json.loads(json.dumps(YAML(typ="safe").load(text), default=str))
    return [error.message for error in Draft202012Validator(SCHEMA).iter_errors(data)]


def test_the_published_schema_is_current():
    assert plan_schema() == SCHEMA, "Run: carbonmeter schema > docs/plan.schema.json"


@pytest.mark.parametrize("path", WHOLE_PLANS, ids=lambda path: path.stem)
def test_the_schema_accepts_the_examples(path):
    assert faults(path.read_text("utf-8")) == []


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("format: 1", "format: 2"),
        ("site:", "sight:"),
        ("standard: other-industry", "standard: steel"),
        ("protocol: opcua", "protocol: opc"),
        ("unit_id: 1", "unit: 1"),
        ("kind: counter", "kind: meter"),
        ("multiplier: 4000", "multiplier: 0"),
        ("table: input", "table: inputs"),
        ("method: methane-flared", "method: flare"),
        ("efficiency: 98 %", "eficiency: 98 %"),
    ],
)
def test_the_schema_rejects_a_slip(right, wrong):
    assert faults(EXAMPLE.read_text("utf-8").replace(right, wrong))


@pytest.mark.parametrize(
    ("section", "models"),
    [
        ("The site", [Plan]),
        ("Points", [Point, Conditions, CrossCheck, SimulationHint]),
        ("Sources", [Source]),
        ("Shutdowns", [Shutdown]),
        ("Confirmed figures", [ConfirmedFigure]),
    ],
)
def test_the_manual_leaves_out_no_key(section, models):
    text = MANUAL.split(f"\n## {section}\n")[1].split("\n## ")[0]
    first_cells = " ".join(re.findall(r"^\|(.*?)\|", text, re.MULTILINE))
    documented = set(re.findall(r"`(?:\w+\.)?(\w+)`", first_cells))
    assert {key for model in models for key in keys_of(model)} <= documented


def test_the_manuals_example_is_a_sound_plan():
    example = MANUAL.split("```yaml\n")[1].split("```")[0]
    assert check_plan(example).budget_tco2e(2026) == 90_000
    assert faults(example) == []
