"""The worked cases, whose results were computed apart from the code."""

import json
from pathlib import Path

import pytest

from accounting import InputError, Period, analyse, calculate, load_plan
from collector.files.options import Matching
from collector.files.reader import read_files
from tests.support.needs import shared_path
from tests.support.statements import LATER, at, codes

CASES = sorted(path.parent for path in Path(__file__).parents[1].glob("cases/*/expected.json"))


def run(case, expected):
    paths = [case / name for name in expected["files"]]
    valued = [word for word in expected["arguments"] if word != "--analysis"]
    flags = dict(zip(valued[::2], valued[1::2], strict=True))
    plans = [load_plan(path) for path in paths if path.suffix == ".yaml"]
    matching = Matching(roles={flags["--time-column"]: "time"} if "--time-column" in flags else {})
    readings = read_files([path for path in paths if path.suffix != ".yaml"], plans, matching)
    if "--year" in flags:
        period = Period.year(int(flags["--year"]))
    else:
        period = Period(at(flags["--from"]), at(flags["--to"]))
    as_of = at(flags.get("--as-of", LATER))
    result = calculate(plans, readings, period, as_of=as_of)
    analysis = analyse(plans, readings, period, as_of=as_of)
    assert analysis.statement == result
    return result, analysis


def assert_holds(expected, actual):
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_holds(value, actual[key])
    elif type(expected) in (int, float):
        assert actual == pytest.approx(expected, rel=1e-6, abs=1e-9)
    else:
        assert actual == expected


def check(case):
    expected = json.loads((case / "expected.json").read_text(encoding="utf-8"))
    if expected["exit"] == 2:
        with pytest.raises(InputError) as refusal:
            run(case, expected)
        assert all(word in str(refusal.value) for word in expected["message"])
        return None
    result, analysis = run(case, expected)
    assert result.complete == (expected["exit"] == 0)
    assert codes(result) >= set(expected["findings"])
    assert_holds(expected["statement"], result.to_dict() | {"analysis": analysis.to_dict()})
    scopes = analysis.scopes
    steps = sum(item.tco2e.value for item in scopes.reconciliation)
    assert result.total_tco2e + steps == pytest.approx(scopes.total_location_tco2e.value or 0)
    return result


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_worked_case(case):
    check(case)


def test_each_standard_has_a_case():
    assert len({load_plan(c / "plan.yaml").standard for c in CASES if "gas-" not in c.name}) == 5


def test_a_real_steel_plant():
    shared_path("data/steel-plant-2018.csv")
    result = check(shared_path("cases/steel-2018"))
    assert [found for found in result.findings if found.doubt or found.proposal] == []
