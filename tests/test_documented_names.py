"""A program written from the manual keeps working, and the manual's Python examples are true.

A release may add to what is pinned here. It may not change or remove any of it.
"""

import ast
import math
import pkgutil
import re
from datetime import datetime
from inspect import Parameter, signature

import pytest

from accounting import InputError, Period, PlanError, Reading, calculate, check_plan
from collector.files.options import ReadOptions
from collector.files.reader import read_file
from collector.files.typed import TypedEntry, read_entries
from monitoring_plans.loader import PlanText
from simulators.relocation import relocated
from simulators.simulation import Simulation
from tests.support.needs import ROOT

PAGES = {
    page.relative_to(ROOT).as_posix(): page.read_text(encoding="utf-8")
    for page in sorted([*ROOT.glob("README*.md"), *ROOT.glob("docs/**/*.md")])
}

# Parameters, as in a `def`. A default of ... may be anything; None pins the name alone.
NAMES = {
    "accounting.analyse": (
        "plan, readings, period, *, as_of, records=(), against='year', members=()"
    ),
    "accounting.calculate": "plan, readings, period, *, as_of, records=(), members=()",
    "accounting.check_plan": "text",
    "accounting.load_plan": "path",
    "accounting.Period": "start, end",
    "accounting.Period.year": "year",
    "accounting.Reading": "point, time, value, end=None, weight=None",
    "accounting.Readings": None,
    "accounting.Readings.of": "time=(), value=(), quality=0, end=0, weight=nan",
    "accounting.Exclusion": "*, point, start, end, note=''",
    "accounting.Override": "*, point, start, end, value, note=''",
    "accounting.Replacement": (
        "*, point, time, old_final, new_first, old_multiplier, new_multiplier, note=''"
    ),
    "accounting.Calibration": "*, point, time, overdue_from, passed=True, error=0.0, note=''",
    "accounting.Confirmation": "*, point, time, value=None, note=''",
    "accounting.InputError": None,
    "accounting.PlanError": None,
    "accounting.Plan": None,
    "accounting.SiteInputs": "plan, readings, records=()",
    "accounting.Statement": None,
    "accounting.history.History": "readings, records=...",
    "accounting.site.Site": None,
    "accounting.site.Site.of": "plan",
    "carbonmeter.programs.mosquitto": "",
    "carbonmeter.reports.dossier.Dossier": (
        "year, as_of, sites, history, versions, closed=None, pack_digest=''"
    ),
    "carbonmeter.reports.dossier.PlanVersion": "plan, author='', reason='', stored=None",
    "carbonmeter.reports.forms.tables": "dossier, language='zh'",
    "carbonmeter.reports.plan_document.write_plan_document": "dossier, path, language='zh'",
    "carbonmeter.reports.word_report.write_report": "dossier, path, language='zh'",
    "carbonmeter.reports.workbook.write_workbook": "dossier, path, language='zh'",
    "collector.files": None,
    "collector.files.choices.questions_in": "error",
    "collector.files.options.Matching": None,
    "collector.files.preview.preview_file": "path, plans, matching",
    "collector.files.options.ReadOptions": (
        "date_order=None, midnight=None, decimal=None, repeated_hour=None, year=None, columns=..."
    ),
    "collector.files.reader.headers_of": "path, name=''",
    "collector.files.reader.merged": "files, plans",
    "collector.files.reader.read_file": "path, plans, options, name='', tell=None",
    "collector.files.reader.read_files": "paths, plans, options=None",
    "collector.files.typed.TypedEntry": "point, time, value, end='', unit='', weight=''",
    "collector.files.typed.read_entries": "entries, plans, options=None",
    "collector.probe.probe": "plan, device_id, folder, thorough=False, wait_seconds=10",
    "simulators.history.past_readings": "plant, point_id, start, end",
    "simulators.simulation.Simulation": "plan, seed=1, faults=(), mosquitto=None",
}

# Of the `objects` below, whose classes may move. The examples pin the fields that they use.
METHODS = {
    "plan.instant": "moment",
    "simulation.inject": "**fault",
    "simulation.plant.true_total": "point_id, start, end, while_on=''",
    "statement.to_dict": "",
}
FIELDS = {
    "ReadOptions": "columns",
    "Matching": "columns",
    "file": "ignored matching",
    "finding": "code tco2e",
    "input": "value unit origin source",
    "period": "start end",
    "plan_error": "problems",
    "refusal": "entry field",
    "source": "tco2e months tonnes gas clause inputs",
    "statement": (
        "site standard edition plan_versions start end as_of complete provisional total_tco2e "
        "direct_tco2e categories accounting_units sources shares points findings"
    ),
}

# What has dots and is not Python: a file's name, a key of the plan, or a path in JSON.
NOT_PYTHON = re.compile(
    r".*\.(csv|docx|env|js|json|jsonl|pem|py|reserve|sha256|sig|sql|sqlite|txt|xlsx|yaml|zip)"
    r"|(checked_against|conditions|simulate)\..*"
    r"|(benchmarks|boiler|heat_supplies)\..*"
    r"|(analysis|closed|cost|energy)\..*"
    r"|(DEVICE|ENERGY|fields|params|tags|values)\..*"
)

HEADING = "format: 1\nsite: works\nstandard: other-industry\n"
PLAN = f"""{HEADING}
points:
  coal: {{kind: amount, unit: t, every: 1 month}}
sources:
  boiler: {{method: fuel-combustion, fuel: bituminous-coal, consumption: coal}}
"""


def blocks(text, language):
    return re.findall(rf"(?s)```{language}\n(.*?)```", text)


def declared(parameters):
    return eval(f"lambda {parameters}: None", {"nan": math.nan})


def broken_calls(pinned, function):
    """Why some call that fits the pinned parameters would now fail, or mean something else."""
    old, new = signature(declared(pinned)).parameters, signature(function).parameters
    by_place = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
    by_name = (Parameter.POSITIONAL_OR_KEYWORD, Parameter.KEYWORD_ONLY)
    places = [name for name, now in new.items() if now.kind in by_place]
    for place, (name, was) in enumerate(old.items()):
        now = new.get(name)
        if was.kind not in by_place + by_name:
            if was.kind not in {parameter.kind for parameter in new.values()}:
                yield f"{was} is gone"
        elif now is None:
            yield f"{name} is gone"
        elif was.kind in by_place and places[place : place + 1] != [name]:
            yield f"{name} has lost its place"
        elif was.kind in by_name and now.kind not in by_name:
            yield f"{name} cannot be given by name"
        elif not keeps_default(was.default, now.default):
            yield f"{name} has lost its default"
    for name, now in new.items():
        if name not in old and now.kind in by_place + by_name and now.default is Parameter.empty:
            yield f"{name} is new and required"


def keeps_default(old, new):
    if old is ...:
        return new is not Parameter.empty
    # NaN does not equal itself.
    return old is Parameter.empty or old == new or repr(old) == repr(new)


def mentioned(text):
    """The dotted names in a page's code spans, and what its examples import from the project."""
    prose = re.sub(r"(?s)```.*?```", "", text)
    dotted = re.findall(r"(?a)`([A-Za-z_]\w*(?:\.[A-Za-z_]\w*)+)(?:[(\[][^`]*)?`", prose)
    imported = []
    for node in ast.walk(ast.parse("\n".join(blocks(text, "python")))):
        if isinstance(node, ast.ImportFrom):
            imported += [f"{node.module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Import):
            imported += [alias.name for alias in node.names]
    own = {name for name in imported if (ROOT / name.split(".")[0] / "__init__.py").exists()}
    return own | {name for name in dotted if not NOT_PYTHON.fullmatch(name)}


def unpinned(text):
    """A page may leave out the start of a name, as in `reader.merged`."""
    fields = [f"{owner}.{field}" for owner, names in FIELDS.items() for field in names.split()]
    pinned = [f".{name}" for name in (*NAMES, *METHODS, *fields)]
    return {name for name in mentioned(text) if not any(p.endswith(f".{name}") for p in pinned)}


@pytest.fixture(scope="module")
def objects(tmp_path_factory):
    """What the documented calls return or raise."""
    plan, period = check_plan(PLAN), Period.year(2025)
    readings = [Reading("coal", datetime(2025, 1, 1), 100)]
    statement = calculate(plan, readings, period, as_of=datetime(2026, 3, 1))
    ledger = tmp_path_factory.mktemp("files") / "ledger.csv"
    ledger.write_text("point,time,value\ncoal,2025-01,100\n")
    with pytest.raises(PlanError) as bad_plan:
        check_plan("format: 1")
    with pytest.raises(InputError) as bad_entry:
        read_entries([TypedEntry("coal", "2025-01", "plenty")], [plan])
    return {
        "ReadOptions": ReadOptions(),
        "Matching": ReadOptions(),
        "file": read_file(ledger, [plan], ReadOptions()),
        "finding": statement.findings[0],
        "input": statement.sources["boiler"].inputs["oxidation"],
        "period": period,
        "plan": plan,
        "plan_error": bad_plan.value,
        "refusal": bad_entry.value.refusals[0],
        "simulation": Simulation(plan),
        "source": statement.sources["boiler"],
        "statement": statement,
    }


@pytest.mark.parametrize("name", NAMES)
def test_a_name_is_where_it_was_and_takes_the_same_calls(name):
    found = pkgutil.resolve_name(name)
    assert NAMES[name] is None or list(broken_calls(NAMES[name], found)) == []


@pytest.mark.parametrize("name", METHODS)
def test_a_method_takes_the_same_calls(objects, name):
    owner, *path = name.split(".")
    found = objects[owner]
    for step in path:
        found = getattr(found, step)
    assert list(broken_calls(METHODS[name], found)) == []


@pytest.mark.parametrize("owner", FIELDS)
def test_an_object_keeps_its_fields(objects, owner):
    assert [name for name in FIELDS[owner].split() if not hasattr(objects[owner], name)] == []


def test_a_plan_error_is_an_input_error():
    assert issubclass(PlanError, InputError)


@pytest.mark.parametrize(
    ("parameters", "faults"),
    [
        ("a, b=1, *, c, **more", []),
        ("a=0, b=1, new=2, c=3, *, other=4, **rest", []),
        ("x, b=1, *, c, **more", ["a is gone", "x is new and required"]),
        ("a, new=2, b=1, *, c, **more", ["b has lost its place"]),
        ("a, *, b=1, c, **more", ["b has lost its place"]),
        ("a, /, b=1, *, c, **more", ["a cannot be given by name"]),
        ("a, b=2, *, c, **more", ["b has lost its default"]),
        ("a, b, *, c, **more", ["b has lost its default"]),
        ("a, b=1, *, c", ["**more is gone"]),
    ],
)
def test_only_additions_pass_as_the_same_calls(parameters, faults):
    assert list(broken_calls("a, b=1, *, c, **more", declared(parameters))) == faults


def test_every_name_in_the_manual_is_pinned():
    loose = {page: names for page, text in PAGES.items() if (names := unpinned(text))}
    assert loose == {}, "Pin each of these, or add it to NOT_PYTHON"


def test_a_name_that_is_not_pinned_is_noticed():
    page = (
        "`reader.merged`, `reader.split(path)`, `plan.zone` and `plan.yaml`\n"
        "```python\nimport os.path\nfrom accounting import Period, Year\n```"
    )
    assert unpinned(page) == {"reader.split", "plan.zone", "accounting.Year"}


@pytest.mark.parametrize("page", [page for page, text in PAGES.items() if "```python" in text])
def test_a_pages_examples_do_what_they_say(page, tmp_path, monkeypatch, capsys):
    """They run as one program. Each `print` has its output in a comment, and each test is run."""
    monkeypatch.chdir(tmp_path)
    write_simulated_plan(tmp_path)
    code, defined = "\n".join(blocks(PAGES[page], "python")), {}
    exec(compile(code, page, "exec"), defined)
    tests = [test for name, test in defined.items() if name.startswith("test_")]
    for test in tests:
        test(tmp_path)
    said = re.findall(r"(?m)^ *print\(.*\)  # (.*)$", code)
    assert said or tests, "The examples state no result"
    assert capsys.readouterr().out.splitlines() == said


def write_simulated_plan(folder):
    """What `simulate` leaves beside the manual's first plan with devices."""
    real = PlanText(HEADING + blocks(PAGES["docs/devices.md"], "yaml")[0])
    copy = relocated(real, check_plan(real), folder, "works-simulated")
    (folder / "plan.simulated.yaml").write_text(copy.text, encoding="utf-8")
