"""What a method declares is all that a form needs, and is what its formula reads."""

import re
from itertools import product

import pytest

from accounting import PlanError
from accounting.formulas.keys import (
    Choice,
    Composition,
    FreeText,
    Input,
    ListOf,
    OneOf,
    OnOffSignal,
    keys_in,
)
from accounting.methods.power_combustion import RECEIVED
from accounting.plans.binding import BoundPlan
from accounting.standards import STANDARDS
from tests.support.statements import plan

CHINESE = re.compile("[\u4e00-\u9fff]")
USES = [(name, use) for name, standard in STANDARDS.items() for use in standard.methods]
EACH_USE = pytest.mark.parametrize(
    ("standard", "use"), USES, ids=[f"{name}:{use.method.name}" for name, use in USES]
)


def forms(fields):
    """The keys on a form, for every way of choosing among its alternatives."""
    ways = (
        [keys for way in each.alternatives for keys in forms(way.fields)]
        if isinstance(each, OneOf)
        else [[each]]
        for each in fields
    )
    return [[key for keys in chosen for key in keys] for chosen in product(*ways)]


def labels(fields):
    for each in fields:
        yield each.title
        if isinstance(each, OneOf):
            assert each.default in each.alternatives
            for way in each.alternatives:
                yield way.title
                yield from labels(way.fields)
        else:
            yield each.help
            yield from labels(each.fields) if isinstance(each, ListOf) else ()
            yield from each.options.values() if isinstance(each, Choice) else ()


def filled(keys, by_volume):
    """A source's keys and its points, from nothing but the declarations."""
    written, points = {}, {}
    for key in keys:
        written[key.name] = key.name
        if key is RECEIVED:
            del written[key.name]  # It is only for coal that is tested by the batch.
        elif isinstance(key, Input):
            unit = next((u for u in key.units if by_volume and "Nm3" in u), key.unit)
            kind = "amount" if key.accumulates else "sample"
            points[key.name] = f'{{kind: {kind}, unit: "{unit}", every: 1 month}}'
        elif isinstance(key, OnOffSignal):
            points[key.name] = '{kind: gauge, unit: "1", every: 1 min}'
        elif isinstance(key, Choice):
            written[key.name] = list(key.options)[-1 if by_volume else 0]
        elif isinstance(key, ListOf):
            del written[key.name]  # No tonne rests on it.
        elif isinstance(key, Composition):
            written[key.name] = "{CH4: 90 %}"
        else:
            assert isinstance(key, FreeText)
    return written, "\n".join(f"{name}: {point}" for name, point in points.items())


@EACH_USE
def test_every_form_that_is_declared_gives_a_sound_source_that_uses_all_its_keys(standard, use):
    for keys in forms(use.method.fields):
        by_volume = any(isinstance(key, Composition) for key in keys)
        if by_volume and not any("万Nm3" in getattr(key, "units", ()) for key in keys):
            continue  # A liquid has no gas composition.
        written, points = filled(keys, by_volume)
        inputs = ", ".join(f"{key}: {value}" for key, value in written.items())
        checked = plan(f"s: {{method: {use.method.name}, {inputs}}}", points, standard)
        source = BoundPlan.of(checked).sources["s"]
        used = {part.point_id for term in source.measured for part in term.channel.parts}
        assert used == checked.points.keys()


@EACH_USE
def test_everything_on_a_form_is_in_both_languages(standard, use):
    words = [
        use.method.title,
        STANDARDS[standard].categories[use.category],
        *labels(use.method.fields),
    ]
    assert [w for w in words if not CHINESE.search(w.zh) or CHINESE.search(w.en) or not w.en] == []


def test_a_problem_has_its_key_for_a_command_and_its_labels_for_a_page():
    source = (
        "boiler: {name: 燃煤锅炉, method: fuel-combustion, fuel: 烟煤, consumption: 5 kWh/year}"
    )
    with pytest.raises(PlanError) as refused:
        plan(source)
    (problem,) = refused.value.problems
    assert "sources.boiler.consumption: '5 kWh/year' does not fit the fuel burned" in str(problem)
    assert "燃煤锅炉：消耗量：“5 kWh/year”不适用于消耗量" in problem.message.of("zh")


def test_the_limits_that_set_readings_aside_are_those_that_were_released():
    """They decide tonnes. To refuse more new plans, tighten `limits` and keep `reading_limits`."""
    found = {}
    for key in (key for _, use in USES for key in keys_in(use.method.fields)):
        for unit in key.units if isinstance(key, Input) else ():
            if (limits := key.in_unit(unit).reading_limits) != (0, float("inf")):
                found.setdefault(unit, set()).add(limits)
    assert found == {
        "%": {(0, 100)},
        "1": {(0, 1)},
        "GJ/t": {(0, 125)},
        "GJ/万Nm3": {(0, 2000)},
        "MPa": {(0.001, 100)},
        "degC": {(0, 374), (0, 800)},
        "kJ/kg": {(84, 4200)},
        "kg/m3": {(0, 1000)},
        "kgCH4/kgCOD": {(0, 1)},
        "mg/L": {(0, 1e6)},
        "mg/kg": {(0, 1e6)},
        "t/m3": {(0.3, 2)},
        "tC/GJ": {(0, 0.2)},
        "tC/t": {(0, 1)},
        "tC/万Nm3": {(0, 45)},
        "tCO2/GJ": {(0, 3)},
        "tCO2/MWh": {(0, 10)},
        "tCO2/t": {(0, 0.75), (0, 44 / 12)},
    }
