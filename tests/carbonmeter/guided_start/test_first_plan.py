"""The guided start's questions, the plans that answers make, and what is left to do."""

import pytest

from accounting import tables
from accounting.plans.binding import check_plan
from accounting.standards import STANDARDS
from carbonmeter.clock import now, year_of
from carbonmeter.guided_start.answers import StartAnswers
from carbonmeter.guided_start.first_plan import first_plan
from carbonmeter.guided_start.provinces import factors_in, provinces
from carbonmeter.guided_start.questions import questionnaire
from tests.carbonmeter.test_toy_standard import TOY
from tests.support.api import answer, marked_fields, refusal
from tests.support.sites import ZONE

COAL = {"offer": "bituminous-coal", "figures": {"consumption": {"origin": "ledger", "unit": "t"}}}
METER = {"origin": "meter", "unit": "kWh", "multiplier": "４０００"}
POWER = {"offer": "electricity-bought", "figures": {"energy": METER}}
YEAR = year_of(now(), ZONE) - 1
MILL = {
    "standard": "other-industry",
    "name": "江畔纸业（一厂）",
    "year": YEAR,
    "province": "jiangsu",
    "sources": [COAL, POWER],
}
SITE = "/sites/江畔纸业-一厂"


def paths_through(questions):
    """Lists of questions that between them take every way."""
    paths = [[]]
    for question in questions:
        own = [p for way in question.ways for p in paths_through(way.questions)] or [[question]]
        count = max(len(paths), len(own))
        paths = [paths[n % len(paths)] + own[n % len(own)] for n in range(count)]
    return paths


def answered(offer, path, turn):
    source = {"offer": offer, "figures": {}, "choices": {}}
    for question in path:
        option = question.options[turn % len(question.options)].id if question.options else "自定"
        if question.type in ("choice", "text"):
            source["choices"][question.key] = option
        else:
            origin = ("bill", "ledger", "meter")[turn % 3] if question.type == "amount" else "lab"
            figure = {"origin": origin, "unit": option, "multiplier": "1"}
            fixed = {"origin": "fixed", "value": "99"} if question.constant else {}
            source["figures"][question.key] = figure | fixed
    return source


@pytest.mark.parametrize("name", [*STANDARDS, TOY.name])
def test_every_tick_box_way_and_unit_gives_a_sound_plan(name, monkeypatch):
    monkeypatch.setitem(STANDARDS, TOY.name, TOY)
    standard = STANDARDS[name]
    offers = [own for own in questionnaire(standard, "zh").offers if own.common]
    sources = [
        answered(own.offer, path, turn) | {"name": f"{own.label}{number}-{turn}"}
        for own in offers
        for number, path in enumerate(paths_through(own.questions))
        for turn in range(max(len(q.options) for q in path if q.type in ("amount", "value")))
    ]
    of_units = {own.offer for own in offers if own.is_unit}
    units = [own for own in sources if own["offer"] in of_units]
    sources = [own for own in sources if own not in units]
    for source in sources if units else ():
        source["accounting_unit"] = units[-1]["name"]
    answers = StartAnswers(**MILL | {"standard": name, "sources": units + sources})
    plan = check_plan(first_plan(answers, "works"))
    assert (len(plan.sources), len(plan.generating_units)) == (len(sources), len(units))
    assert {source.method for source in plan.sources.values()} == standard.uses.keys()


@pytest.mark.parametrize(
    ("province", "grid", "value"),
    [
        ("jiangsu", "east-china", "0.5500"),
        ("shandong", "north-china", "0.6361"),
        ("inner-mongolia-east", "northeast-china", "0.5122"),
        ("sichuan", "southwest-china", "0.2472"),
        ("tibet", "china", "0.5306"),
    ],
)
def test_a_province_proposes_its_regions_latest_factor(province, grid, value):
    proposed = factors_in(provinces()[province], "regional", "zh")[0]
    assert (proposed.grid, proposed.year, proposed.tco2_per_mwh) == (grid, "2023", value)
    assert "2025年第47号" in proposed.publication


def test_diesel_in_litres_is_proposed_a_density_with_its_source():
    offers = questionnaire(STANDARDS["other-industry"], "zh").offers
    (diesel,) = (own for own in offers if own.offer == "diesel")
    volume, density = diesel.questions[0].ways[1].questions
    assert "升" in [unit.label for unit in volume.options]
    assert (density.proposed["value"], density.proposed["unit"]) == ("0.86", "kg/L")
    assert "轻柴油" in density.proposed["source"]


def test_every_published_grid_belongs_to_a_province():
    grids = {grid for province in provinces().values() for grid in province.grids if grid}
    assert grids == {r["grid"] for r in tables.rows("grid-factors") if r["level"] != "national"}


def test_the_plan_holds_what_was_chosen_and_nothing_else(server):
    client = server.visitor()
    previewed = answer(client.post("/guided-start?preview=true", json=MILL))
    assert answer(client.get("/sites"))["sites"] == []
    assert answer(client.post("/guided-start", json=MILL)) == previewed | {"entry": 1}
    assert answer(client.get(f"{SITE}/plan/data"))["data"] == {
        "format": "1",
        "site": "江畔纸业-一厂",
        "standard": "other-industry",
        "timezone": "Asia/Shanghai",
        "version": "V1.0",
        "effective_from": f"{YEAR}-01-01",
        "entity": {"name": "江畔纸业（一厂）", "region": "江苏"},
        "points": {
            "烟煤消耗量": {"name": "烟煤消耗量", "kind": "amount", "unit": "t"}
            | {"every": "1 month", "method": "台账记录"},
            "购入电量-表底": {"name": "购入电量（表底）", "kind": "counter", "unit": "kWh"}
            | {"every": "1 month", "method": "仪表计量", "multiplier": "4000"},
        },
        "sources": {
            "烟煤": {"name": "烟煤", "method": "fuel-combustion", "fuel": "bituminous-coal"}
            | {"consumption": "烟煤消耗量"},
            "购入电力": {"name": "购入电力", "method": "electricity-purchased"}
            | {"energy": "购入电量-表底", "factor": {"grid": "east-china", "year": "2023"}},
        },
    }


def with_figure(source, key, **figure):
    return {"sources": [source | {"figures": source["figures"] | {key: figure}}]}


def test_a_faulty_answer_is_named_and_nothing_is_stored(server):
    client, at = server.visitor(), "sources.0.figures"
    for changes, field in [
        ({"name": " "}, "name"),
        ({"province": "江南"}, "province"),
        ({"standard": "steel"}, "standard"),
        ({"sources": []}, "sources"),
        ({"sources": [{"offer": "underground"}]}, "sources.0.offer"),
        ({"sources": [COAL, COAL]}, "sources.1.name"),
        ({"sources": [{"offer": "diesel"}]}, f"{at}.consumption"),
        ({"sources": [COAL | {"choices": {"method": "x"}}]}, "sources.0.choices.method"),
        ({"grid_factor": {"value": "550 tCO2/MWh"}}, "grid_factor"),
        (with_figure(COAL, "consumption", origin="bill"), f"{at}.consumption.unit"),
        (with_figure(COAL, "consumption", origin="bill", unit="桶"), f"{at}.consumption.unit"),
        (with_figure(COAL, "consumption", origin="lab", unit="t"), f"{at}.consumption.origin"),
        (with_figure(COAL, "consumption", origin="shared"), f"{at}.consumption.origin"),
        (with_figure(COAL, "oxidation", origin="fixed", value=930, unit="%"), f"{at}.oxidation"),
        (with_figure(COAL, "ncv", origin="fixed", value="高", unit="GJ/t"), f"{at}.ncv.value"),
        (with_figure(POWER, "energy", origin="meter", unit="kWh"), f"{at}.energy.multiplier"),
        (with_figure(POWER, "energy", **METER | {"multiplier": "四"}), f"{at}.energy.multiplier"),
    ]:
        assert marked_fields(client.post("/guided-start", json=MILL | changes)) == [field]
    assert answer(client.get("/sites?archived=true"))["sites"] == []


def test_it_never_replaces_a_site_and_an_archived_name_is_free_again(server):
    client = server.visitor()
    answer(client.post("/guided-start", json=MILL))
    assert "已有同名的站点" in refusal(client.post("/guided-start", json=MILL))["message_zh"]
    answer(client.post(f"{SITE}/archiving", json={}))
    assert marked_fields(client.post("/guided-start", json=MILL | {"site": SITE[7:]})) == ["site"]
    assert answer(client.post("/guided-start", json=MILL))["site"] == "江畔纸业-一厂-2"


def test_an_admin_of_one_site_adds_no_other(server):
    answer(server.visitor().post("/guided-start", json=MILL | {"site": "mine"}))
    server.add_user("root", "admin")
    answer(server.logged_in("li", "admin", ["mine"]).post("/guided-start", json=MILL), 403)


def test_the_list_of_what_is_left_shrinks_as_it_is_done(server):
    client = server.visitor()
    answer(client.post("/guided-start", json=MILL))

    def left():
        listed = answer(client.get(f"{SITE}/to-do?language=zh"))
        assert listed["year"] == YEAR
        return {(item["kind"], item["subject"]): item["message"] for item in listed["items"]}

    def enter(months, point="烟煤消耗量", day=""):
        entries = [{"point": point, "time": f"{YEAR}-{m:02}{day}", "value": f"{m}"} for m in months]
        answer(client.post(f"{SITE}/entries", json={"entries": entries}))

    assert left()["data", "烟煤消耗量"] == "烟煤消耗量还没有数据"
    assert {
        ("meter", "购入电量-表底"),
        ("form", "entity.nature"),
        ("form", "points.购入电量-表底"),
    } < {*left()}
    enter(range(1, 10))
    assert left()["data", "烟煤消耗量"] == "烟煤消耗量还差 3 个月"
    enter(range(10, 13))
    enter(range(1, 13), "购入电量-表底", "-01")
    assert left()["data", "购入电量-表底"] == f"购入电量（表底）还缺{YEAR}年底的读数"
    change = {"changes": {"entity": {"nature": "民营"}}, "reason": "补充"}
    answer(client.post(f"{SITE}/plan/edits", json=change))
    assert not {("data", "烟煤消耗量"), ("form", "entity.nature")} & {*left()}
    bills = {"kind": "amount", "unit": "kWh", "every": "1 month"}
    moved = {"points": {"电费单": bills}, "sources": {"购入电力": {"energy": "电费单"}}}
    answer(client.post(f"{SITE}/plan/edits", json={"changes": moved, "reason": "改用账单"}))
    assert [item for item in left() if item[0] != "form"] == [("data", "电费单")]
