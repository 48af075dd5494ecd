"""Statements and exports that are limited to one accounting unit."""

import csv

from pytest import approx

from carbonmeter.changes.plan_edits import PlanEdit, edit_plan
from tests.support import tenants_park as hand
from tests.support.api import answer, refusal
from tests.support.command import as_json
from tests.support.sites import SIGNED, moment
from tests.support.years import close

NEIGHBOUR = ("禾丰", "cannery", "food-power", "cans")


def stated(server, unit, **more):
    query = {"year": 2025, "accounting_unit": unit, **more}
    return server.visitor().get("/sites/estate/statement", params=query)


def exported(server, unit, **more):
    query = {"year": 2025, "accounting_unit": unit, "resolution": "month", **more}
    return server.visitor().get("/sites/estate/export", params=query)


def test_a_unit_has_its_own_figures_and_nothing_of_a_neighbour(park, server, database_url):
    park.enter(("food-power", "2025-03", 80_000), on_conflict="replace")
    assert not park.statement().complete
    reply = stated(server, "青石水泥")
    own = answer(reply)
    assert (own["accounting_unit"], own["complete"]) == ("青石水泥", True)
    assert own["total_tco2e"] == approx(hand.CEMENT)
    assert own["direct_tco2e"] == approx(hand.KILN + hand.CALCINATION)
    assert not answer(stated(server, "禾丰食品"))["complete"]
    months, analysis = exported(server, "青石水泥"), exported(server, "青石水泥", analysis=True)
    rows = list(csv.DictReader(months.content.decode("utf-8-sig").splitlines()))
    assert (len(rows), sum(float(row["tco2e"]) for row in rows)) == (36, approx(hand.CEMENT))
    assert "2025-01,accounting_unit,青石水泥,emissions,,1070," in analysis.text
    assert [w for w in NEIGHBOUR if w in reply.text + months.text + analysis.text] == []
    command = ("statement", "estate", "--year", 2025, "--accounting-unit", "青石水泥")
    assert as_json(*command, "--database-url", database_url)["total_tco2e"] == approx(hand.CEMENT)
    assert "青石水泥" in refusal(stated(server, "青石水坭"))["message"]
    assert "either" in refusal(exported(server, "青石水泥", source="cannery"))["message"]


def test_a_doubt_is_weighed_against_the_whole_park(park, server):
    park.enter(("clinker", "2025-03", 1_000_000), on_conflict="replace")
    park.enter(("food-power", "2025-03", 2000), on_conflict="replace")
    whole, own = park.statement(), answer(stated(server, "禾丰食品"))
    assert own["sources"]["cannery"] == whole.to_dict()["sources"]["cannery"]
    assert [found["doubt"]["blocking"] for found in own["findings"] if found["doubt"]] == [False]


def test_a_source_counts_for_the_time_that_it_is_the_units(park, server):
    change = {"sources": {"calcination": {"accounting_unit": "禾丰食品"}}}
    edit_plan(park.database, "estate", PlanEdit(change, moment("2025-10-01")), SIGNED)
    assert answer(stated(server, "禾丰食品"))["total_tco2e"] == approx(hand.FOOD + 1500)
    assert answer(stated(server, "青石水泥"))["total_tco2e"] == approx(hand.CEMENT - 1500)


def test_a_closed_year_gives_its_frozen_figures(park, server):
    close(park)
    park.enter(("food-power", "2025-03", 90), on_conflict="replace")
    food, cement = (answer(stated(server, unit)) for unit in ("禾丰食品", "青石水泥"))
    assert (food["total_tco2e"], food["closed"]["differs"]) == (approx(hand.FOOD), True)
    assert food["closed"]["current_total_tco2e"] == approx(hand.FOOD + 5)
    assert (cement["direct_tco2e"], cement["closed"]["differs"]) == (approx(8376), False)
    assert answer(stated(server, "禾丰食品", current=True))["total_tco2e"] == approx(hand.FOOD + 5)
