"""Adding members, ending a membership, and the group's year side by side."""

import pytest
from pytest import approx

from accounting.standards import STANDARDS
from carbonmeter.accounts.caller import Caller
from carbonmeter.parks.membership import NewMember, add_member
from carbonmeter.parks.templates import template_sources
from carbonmeter.store.journal import site_names
from tests.support import park as hand
from tests.support.api import MARKUP, PASSWORD, answer, marked_fields, refusal
from tests.support.command import as_json, carbonmeter
from tests.support.sites import PLAN, SIGNED, Mill
from tests.support.years import close

S = "/sites/park"
NEW = {
    "name": MARKUP,
    "site": "shop",
    "province": "jiangsu",
    "year": 2025,
    "sources": ["electricity-bought", "natural-gas"],
    "power_from": "park",
    "output_value": True,
    "account": {"name": "wu", "password": PASSWORD},
}


@pytest.fixture
def sites(database, tmp_path):
    return hand.stored_park(database, tmp_path)


@pytest.fixture
def admin(server):
    server.add_user("root", "admin")
    return lambda *sites: server.logged_in(f"li{len(sites)}", "admin", ["park", *sites])


def stored(database):
    with database.reading() as session:
        return site_names(session)


def year(client, number=2025):
    return answer(client.get(f"{S}/members", params={"year": number}))


def test_one_request_makes_the_site_its_plan_and_its_account(sites, server, admin, database):
    client, before = admin(), stored(database)
    assert answer(client.post(f"{S}/members?preview=true", json=NEW))["entry"] is None
    for field, spoilt in {
        "account.name": {"account": {"name": "root", "password": PASSWORD}},
        "sources": {"sources": []},
        "name": {"name": "江畔纸业"},
        "site": {"site": "paper"},
        "power_from": {"power_from": "nobody"},
        "heat_from": {"heat_from": "station"},
        "province": {"province": "mars"},
    }.items():
        assert marked_fields(client.post(f"{S}/members", json=NEW | spoilt)) == [field]
    assert (stored(database), sites["park"].journal.number) == (before, 2)

    answer(client.post(f"{S}/members", json=NEW))

    shop = year(client)["members"][-1]
    assert (shop["name"], shop["tco2e"], shop["complete"], shop["may_open"]) == (
        *(MARKUP, None, False, True),
    )
    assert len(shop["lacking"]) == 2
    tenant = server.logged_in("wu")
    assert [own["site"] for own in answer(tenant.get("/sites"))["sites"]] == ["shop"]
    power = answer(tenant.get("/sites/shop/plan"))["points"][0]["id"]
    entry = {"point": power, "time": "2025-03", "value": 50_000}
    answer(tenant.post("/sites/shop/entries", json={"entries": [entry]}))
    assert year(client)["members"][-1]["intensities"][0]["product"] == "工业总产值"
    # Its 50 MWh were counted at the gate already.
    after = year(client)
    assert after["total_tco2e"] == approx(hand.TOTAL)
    assert (after["gates"][0]["passed_on"], after["gates"][0]["rest"]) == (approx(9650), None)


def test_a_new_member_takes_the_groups_month_end(sites, server):
    sites["park"].apply(
        hand.PLANS["park"] + "month_end: {enabled: true, from: 2026-01-01, submit_by: 5}\n"
    )
    answer(server.visitor().post(f"{S}/members", json=NEW | {"account": None}))
    shop = year(server.visitor())["members"][-1]
    assert (shop["late"], shop["months"][0]["due"]) == (True, "2025-02-05")


def test_a_tenants_account_is_never_the_first(sites, server):
    assert marked_fields(server.visitor().post(f"{S}/members", json=NEW)) == ["account.name"]


@pytest.mark.parametrize("standard", sorted(STANDARDS.keys() - {"ets-power"}))
def test_every_source_of_a_template_makes_a_sound_plan(database, standard):
    Mill(database, "format: 1\nsite: park\nstandard: industrial-park\n")
    offers = [box.offer for box, _ in template_sources(STANDARDS[standard], "zh")]
    asked = NewMember(name="新厂", standard=standard, province="jiangsu", sources=offers)
    assert add_member(database, "park", asked, Caller(), SIGNED).site == "新厂"


def test_an_existing_site_joins_only_with_rights_on_it(sites, admin, database):
    mill = Mill(database, PLAN.split("  boiler")[0].replace("  power:", "  #"))
    mill.enter(*(("bills", f"2025-{month:02}", 100) for month in range(1, 13)))
    body, without = {"member": "mill", "from": "2025-07-01"}, admin()
    known, unknown = (
        refusal(without.post(f"{S}/memberships", json={"member": site}), 403)["message"]
        for site in ("mill", "none")
    )
    assert known == unknown.replace("none", "mill")
    client = admin("mill")
    answer(client.post(f"{S}/memberships", json=body))
    assert year(client)["total_tco2e"] == approx(hand.TOTAL + 60)
    assert "already" in refusal(client.post(f"{S}/memberships", json=body), 409)["message"]
    refusal(client.post(f"{S}/memberships", json={"member": "park"}))

    def end(client, until):
        ending = {"member": "mill", "until": until, "reason": "迁出"}
        return client.post(f"{S}/memberships/ending", json=ending)

    assert marked_fields(end(without, "2025-06-01")) == ["until"]
    answer(end(without, "2025-10-01"))
    assert year(client)["total_tco2e"] == approx(hand.TOTAL + 30)
    refusal(end(without, "2025-12-01"), 403)
    answer(end(without, "2025-07-01"))
    assert "mill" not in [own["site"] for own in year(client)["memberships"]]


def test_a_site_that_joins_leaves_a_closed_year_alone(sites, database, database_url):
    close(sites["park"])
    Mill(database)
    where = ("--database-url", database_url)
    carbonmeter("member", "join", "park", "mill", *where)
    listed = as_json("member", "list", "park", "--year", 2025, *where)
    assert listed["total_tco2e"] == listed["closed_tco2e"] == approx(hand.TOTAL)
    assert listed["memberships"][-1]["from"] == "2026-01-01T00:00:00+08:00"


def test_the_list_tells_of_a_one_sided_transfer(sites, database_url):
    sites["dye"].apply(hand.PLANS["dye"].replace(", counterparty: station", ""))
    said = carbonmeter("member", "list", "park", "--year", 2025, "--database-url", database_url)
    assert "The group's total does not leave this transfer out." in said.stdout


def test_late_months_are_those_of_the_membership(sites, server):
    sites["dye"].apply(hand.PLANS["dye"] + "month_end: {enabled: true, from: 2025-01-01}\n")
    ending = {"member": "dye", "until": "2025-03-01", "reason": "迁出"}
    answer(server.visitor().post(f"{S}/memberships/ending", json=ending))
    late = {own["site"]: own["months"] for own in year(server.visitor())["members"] if own["late"]}
    assert {site: [m["month"] for m in months] for site, months in late.items()} == {
        "dye": ["2025-01", "2025-02"]
    }
