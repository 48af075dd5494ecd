"""A tenant sees nothing of its neighbour, whichever route it asks."""

import hashlib
import re
import socket
from datetime import timedelta

import fastapi.routing
import pytest

from carbonmeter.accounts.caller import Caller
from carbonmeter.accounts.groups import as_group_of
from carbonmeter.alerts import rounds
from carbonmeter.clock import now
from carbonmeter.live.health import Condition, DeviceReport, HealthReport
from carbonmeter.store.health import report_health
from carbonmeter.web.api import live
from monitoring_plans.messages import Verbatim
from monitoring_plans.times import to_datetime
from tests.support.api import PASSWORD, answer, refusal
from tests.support.route_walk import routes_of, text_of
from tests.support.sites import Mill, at
from tests.support.years import close

MONTHLY = "kind: amount, unit: GJ, every: 1 month"
HEAD = "format: 1\nstandard: other-industry\nmonth_end: {enabled: true, from: 2025-01-01}\n"
TENANT = f"""{HEAD}site: mill
entity: {{name: 江畔纸业}}
devices:
  meter: {{protocol: modbus-tcp, host: 127.0.0.1, port: PORT, unit_id: 1, every: 1 h, timeout: 1 s}}
  broker: {{protocol: mqtt, url: "mqtt://127.0.0.1:PORT", every: 1 h}}
points:
  bills: {{{MONTHLY}}}
  grid: {{kind: counter, unit: kWh, device: meter, read: {{address: 0, type: uint32}}}}
  flow: {{kind: rate, unit: GJ/h, device: broker, read: {{topic: park/mill/flow}}}}
sources:
  heat: {{method: heat-purchased, heat: bills, factor: 0.1 tCO2/GJ, counterparty: park}}
"""
# Everything of the neighbour's has "zebra" or 斑马 in it, and so has whatever is the park's own.
NEIGHBOUR = f"""{HEAD}site: zebra
entity: {{name: 斑马化工}}
alerts: {{send_to: ["${{CARBONMETER_SECRET_ZEBRA}}"]}}
devices:
  zebra-meter: {{protocol: modbus-tcp, host: 127.0.0.1, port: PORT, unit_id: 2, every: 1 h}}
  zebra-broker: {{protocol: mqtt, url: "mqtt://127.0.0.1:PORT", every: 1 h}}
  zebra-far: {{protocol: modbus-tcp, host: 127.0.0.1, port: PORT, collector: zebra-edge}}
points:
  zebra-bills: {{{MONTHLY}}}
  zebra-grid: {{kind: counter, unit: kWh, device: zebra-meter, read: {{address: 0, type: uint32}}}}
sources:
  zebra-heat: {{method: heat-exported, heat: zebra-bills, factor: 0.1 tCO2/GJ, counterparty: mill}}
"""
PARK = f"""{HEAD}site: park
entity: {{name: 斑马工业园}}
members: [mill, {{site: zebra, until: 2026-01-01}}]
points:
  zebra-gate: {{{MONTHLY}}}
sources:
  zebra-gate: {{method: heat-purchased, heat: zebra-gate, factor: 0.1 tCO2/GJ}}
"""
OWN, THEIRS, GATE = 100, 73_519_460, 291_837_550
"""GJ a month."""
FIGURES = [
    gj * months * factor
    for gj in (THEIRS, GATE, GATE - THEIRS, GATE - THEIRS + OWN)
    for months in (1, 12)
    for factor in (1, 0.1)
]
NAMES = re.compile(r"zebra|斑马|\\u6591\\u9a6c", re.IGNORECASE)
NUMBERS = re.compile(r"\d{1,3}(?:,\d{3})+(?:\.\d+)?|\d+(?:\.\d+)?(?:e\+?\d\d?\b)?")


def ledger(point, value):
    return (f"time,{point}\n" + "".join(f"2025-{m:02},{value}\n" for m in range(1, 13))).encode()


class Park:
    """Two tenants on one gateway and one broker. Both are a port of ours that never answers."""

    def __init__(self, server, folder, port):
        self.server, self.sites = server, {}
        self.plans = [text.replace("PORT", str(port)) for text in (TENANT, NEIGHBOUR, PARK)]
        data = ("bills", OWN), ("zebra-bills", THEIRS), ("zebra-gate", GATE)
        for plan, (point, value) in zip(self.plans, data, strict=True):
            site = Mill(server.database, plan)
            (path := folder / f"{point}.csv").write_bytes(ledger(point, value))
            site.import_(path)
            self.sites[site.site] = site
        self.tenant = server.logged_in("li", "admin", ["mill"])
        self.neighbour = server.logged_in("zebra-boss", "admin", ["zebra"])
        self.group = server.logged_in("斑马园区", "admin", ["park"])

    def give_the_neighbour_more(self):
        """A token, an account for both, a query, a submitted month, an alert and a collector."""
        database, moment = self.server.database, to_datetime(now())
        answer(self.neighbour.post("/tokens", json={"label": "zebra token"}))
        verifier = self.server.logged_in("zebra-verifier", "verifier", ["mill", "zebra"])
        answer(verifier.post("/sites/zebra/queries", json={"year": 2025, "text": "zebra?"}))
        answer(
            self.neighbour.post(
                "/sites/zebra/month-end/2025-03/submission", json={"reason": "zebra"}
            )
        )
        causes = {("silent-meter", "zebra-meter"): Verbatim("zebra is silent")}
        for when in (moment - timedelta(days=1), moment):
            rounds.record(database, self.sites["zebra"].journal.plans[0], causes, when)
        assert answer(self.neighbour.get("/sites/zebra/alerts"))["alerts"]
        link = Condition(failing=True, last_error="zebra does not answer")
        device = DeviceReport(site="zebra", device="zebra-meter", link=link, points={})
        counts = dict.fromkeys(("spool_depth", "spool_fullness", "dropped", "unstorable"), 0)
        with database.writing() as session:
            for number, name in enumerate(("main", "zebra-edge")):
                told = HealthReport(
                    name=name, identity=str(number), trouble=None, devices=[device], **counts
                )
                report_health(session, told.identity, told.model_dump_json())

    @property
    def values(self):
        """What makes a sound request of the tenant's."""
        original, span = ledger("bills", OWN), {"from": "2025-03-01", "to": "2025-04-01"}
        file, account = ("bills.csv", original), {"name": "li", "password": PASSWORD}
        return {
            "site": "mill",
            "member": "mill",
            "trial": "mill~trial-000000",
            "page": "meters",
            "point": "bills",
            "source": "heat",
            "standard": "other-industry",
            "name": "wu",
            "year": 2025,
            "month": "2025-03",
            "time": "2025-03-01",
            "due": "2026-03-01",
            **span,
            "number": 2,
            "since": 1,
            "sha256": hashlib.sha256(original).hexdigest(),
            "file": file,
            "files": file,
            "reason": "why",
            "preview": True,
            "value": 101,
            "text": self.plans[0] + "version: V2\n",
            "device": "broker",
            "changes": {},
            "POST /session": account,
            "PUT /session/password": {"old_password": PASSWORD, "new_password": PASSWORD},
            "POST /users": account | {"name": "wu", "role": "viewer", "sites": ["mill"]},
            "POST /trials": {"site": "mill~trial-000000"},
            "POST /probes": {"device": "none"},
            "GET /static/{name}": {"name": "main.js"},
            "GET /sites/{site}/export": {"point": "bills"},
            "GET /sites/{site}/plans/{number}": {"number": 1},
            "GET /sites/{site}/plans/{number}/difference": {"number": 1},
            "POST /sites/{site}/members": {
                "sources": ["electricity-bought"],
                "province": "jiangsu",
            },
            "POST /sites/{site}/memberships/ending": {"until": "2026-01-01"},
            "POST /sites/{site}/archiving": {"archived": False},
            "POST /sites/{site}/certificates": {"number": "A1"},
            "POST /sites/{site}/entries": {
                "entries": [{"point": "bills", "time": "2026-01-01", "value": 1}]
            },
            "POST /sites/{site}/plan/edits": {"changes": {"entity": {"address": "x"}}},
            "POST /sites/{site}/queries": {"year": 2025, "text": "Why?"},
        }

    @property
    def guesses(self):
        """Near misses of the neighbour's names, which might be met with "Did you mean"."""
        return {
            "member": "zebrq",
            "trial": "zebrq~trial-000000",
            "name": "zebrq-boss",
            "point": "zebrq-bills",
            "source": "zebrq-heat",
            "sha256": hashlib.sha256(ledger("zebra-bills", THEIRS)).hexdigest(),
            "POST /users": {
                "name": "x",
                "password": PASSWORD,
                "role": "viewer",
                "sites": ["zebrq"],
            },
            "GET /sites/{site}/export": {"point": "zebrq-bills"},
        }


@pytest.fixture
def park(server, tmp_path, monkeypatch):
    monkeypatch.setattr(live, "STREAM_SECONDS", 0.05)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        yield Park(server, tmp_path, unanswered.getsockname()[1])


@pytest.fixture
def handled(monkeypatch):
    """Grows by one whenever a request gets as far as its route's own function."""
    calls, run = [], fastapi.routing.run_endpoint_function

    async def counted(**arguments):
        calls.append(arguments["dependant"].call)
        return await run(**arguments)

    monkeypatch.setattr(fastapi.routing, "run_endpoint_function", counted)
    return calls


def leaks_in(response):
    assert response.status_code < 500, response.text
    text = f"{response.headers}\n{text_of(response.content)}"
    numbers = {float(found.replace(",", "")) for found in NUMBERS.findall(text)}
    near = (number for number in numbers if any(abs(number - own) < 1 for own in FIGURES))
    return {*NAMES.findall(text), *near}


def walk(client, routes, values):
    for route in routes:
        for request in route.requests(values):
            yield route, client.request(**request)


def leaking(client, routes, values):
    return {route.name for route, response in walk(client, routes, values) if leaks_in(response)}


def test_no_route_gives_a_tenant_a_name_or_figure_of_its_neighbour_or_its_park(park, handled):
    park.give_the_neighbour_more()
    routes, values = routes_of(park.server.app), park.values
    of_a_site = [route for route in routes if "{site}" in route.path]
    for site in ("zebra", "park"):
        replies = (walk(park.tenant, of_a_site, values | {"site": s}) for s in (site, "no-such"))
        for (route, theirs), (_, unknown) in zip(*replies, strict=True):
            assert theirs.status_code == 403, route.name
            assert theirs.text == unknown.text.replace("no-such", site), route.name

    guessed = [r for r in routes if [*r.requests(values)] != [*r.requests(values | park.guesses)]]
    assert leaking(park.tenant, guessed, values | park.guesses) == set()

    verifier, unreached, done = park.server.logged_in("zhao", "verifier", ["mill"]), [], 0
    for route in routes:
        client = verifier if route.operation.get("x-role") == "verifier" else park.tenant
        handled.clear()
        for _, response in walk(client, [route], values):
            assert leaks_in(response) == set(), route.name
        done += response.is_success
        if not handled and route.name != "GET /openapi.json":
            unreached.append((route.name, response.text))
    assert unreached == [], "Give Park.values what these routes need."
    assert done > 0.7 * len(routes) > 70


def test_the_walk_finds_what_a_broken_check_lets_through(park, monkeypatch):
    park.give_the_neighbour_more()
    lists = {"/metrics", "/api/v1/sites", "/api/v1/users", "/api/v1/tokens"}
    routes = [r for r in routes_of(park.server.app) if r.method == "GET" and r.path in lists]
    monkeypatch.setattr(Caller, "may_see", lambda *_: True)
    monkeypatch.setattr(Caller, "manages", lambda *_: True)
    assert leaking(park.tenant, routes, park.values) == {f"GET {path}" for path in lists}
    workbook = park.tenant.get("/sites/zebra/years/2025/documents/workbook")
    assert {"斑马", THEIRS * 12 * 0.1} <= leaks_in(workbook)
    assert leaks_in(park.tenant.get("/sites/park/statement?year=2025")) & {*FIGURES}


def test_a_group_sees_months_by_source_and_none_of_its_members_records(park):
    routes = [r for r in routes_of(park.server.app) if "{site}" in r.path]
    opened = {
        route.name
        for route, response in walk(park.group, routes, park.values)
        if response.status_code != 403
    }
    assert opened == {
        r.name for r in routes if "or of a group" in r.operation.get("description", "")
    }
    assert opened and all("/month-end" in name for name in opened)
    months = (f"/sites/zebra/month-end/{month}" for month in ("2025-12", "2026-01"))
    assert [park.group.get(month).status_code for month in months] == [200, 403]
    own = park.values | {"site": "park", "member": "zebra", "point": "zebra-bills"}
    reading = [route for route in routes_of(park.server.app) if route.method == "GET"]
    for route, response in walk(
        park.group, reading, own | {"GET /sites/{site}/export": {"point": "zebra-bills"}}
    ):
        records = re.findall("zebra-(?:bills|grid|meter|boss)", text_of(response.content))
        assert response.is_error or not records, route.name
    members = answer(park.group.get("/sites/park/statement?year=2025"))["members"]
    assert members["mill"]["sources"]["heat"]["months"]["2025-03"] == pytest.approx(10)


def test_a_group_sees_no_members_source_for_less_than_a_month(park):
    wholly = park.server.logged_in("wholly", "viewer", ["park", "mill", "zebra"])
    partly = park.server.logged_in("partly", "viewer", ["park", "mill"])
    hour, month = "from=2025-03-01&to=2025-03-01T01:00", "from=2025-03-01&to=2025-04-01"
    routes = "statement?", "analysis?", "analysis/page?", "scope-statement?", "export?analysis=1&"
    finer = [route + hour for route in routes]
    finer += (f"{route}{month}&as_of=2025-03-01T01:00" for route in routes[:2])
    for address in (f"/sites/park/{asked}" for asked in finer):
        assert wholly.get(address).status_code == 200
        for client in (park.group, partly):
            assert "whole months" in refusal(client.get(address), 403)["message"]
    for asked in (*(route + month for route in routes), f"emissions?step=hour&{hour}"):
        assert park.group.get(f"/sites/park/{asked}").status_code == 200
    answer(park.tenant.get(f"/sites/mill/statement?{hour}"))


def test_a_group_holds_a_member_through_other_groups_and_only_for_its_time(park, database):
    Mill(database, HEAD + "site: city\nmembers: [{site: park, from: 2025-07-01}]\n")
    caller = as_group_of(database, Caller("mayor", "admin", frozenset(["city"])), "zebra")
    days = "2025-06-30", "2025-07-01", "2025-12-31", "2026-01-01"
    seen = [caller.may_see_period("zebra", at(day), at(day) + 1) for day in days]
    assert seen == [False, True, True, False]
    assert as_group_of(database, Caller("li", "admin", frozenset(["mill"])), "park").held == ()


def test_a_groups_pack_needs_rights_on_every_member(park):
    documents = "/sites/park/years/2025/documents"
    partly = park.server.logged_in("partly", "verifier", ["park", "mill"])
    wholly = park.server.logged_in("wholly", "verifier", ["park", "mill", "zebra"])
    assert "zebra" in refusal(partly.get(f"{documents}/evidence"), 403)["message"]
    close(park.sites["park"], accept_incomplete=True)
    closing = park.sites["park"].journal.entries[-1]
    [pack] = (file.sha256 for file in closing.files if file.name == "evidence.zip")
    frozen = f"/sites/park/journal/{closing.number}/files/{pack}"
    for address in (f"{documents}/evidence", f"{documents}/all", frozen):
        assert [client.get(address).status_code for client in (partly, wholly)] == [403, 200]
    assert partly.get(f"{documents}/workbook").status_code == 200


def edit(client, site, changes, **query):
    body = {"changes": changes, "reason": "why"}
    return client.post(f"/sites/{site}/plan/edits", json=body, params=query)


def test_a_plan_tells_a_tenant_nothing_of_the_sites_that_it_names(park):
    for changes, status in (
        (lambda site: {"members": [site]}, 403),
        (lambda site: {"sources": {"heat": {"counterparty": site}}}, 200),
    ):
        known, unknown = (
            edit(park.tenant, "mill", changes(site), preview=True) for site in ("zebra", "zebrq")
        )
        assert known.status_code == status
        assert known.text == unknown.text.replace("zebrq", "zebra")
    taken = {"name": "zebra-boss", "password": PASSWORD, "role": "viewer", "sites": ["mill"]}
    assert not leaks_in(park.tenant.post("/users", json=taken))


def test_a_tenant_cannot_find_its_neighbours_by_the_ids_that_are_taken(park):
    member = {"name": "x", "province": "jiangsu", "sources": ["electricity-bought"]}
    for route, body in (("members", member), ("accounting-units/moves", {"accounting_unit": "x"})):
        for key in ("site", "name"):
            known, unknown = (
                park.tenant.post(f"/sites/mill/{route}?preview=true", json=body | {key: site})
                for site in ("zebra", "zebrq")
            )
            assert refusal(known, 403) == refusal(unknown, 403)


def test_a_group_may_shorten_a_membership_but_not_lengthen_it(park, database):
    refusal(edit(park.group, "park", {"members": ["mill", "zebra"]}), 403)
    ended = answer(edit(park.group, "park", {"members": ["mill"]}))["entry"]
    refusal(park.group.post(f"/sites/park/plans/{ended}/withdrawal", json={"reason": "x"}), 403)
    both = park.server.logged_in("both", "admin", ["park", "zebra"])
    answer(edit(both, "park", {"members": ["mill", "zebra"]}))


def test_a_tenant_cannot_point_its_plan_or_a_probe_at_a_neighbours_meter(park):
    root = park.server.logged_in("root", "admin")
    for old, new, changes in (
        ("unit_id: 1", "unit_id: 2", {"devices": {"meter": {"unit_id": 2}}}),
        ("host: 127.0.0.1", "host: localhost", {"devices": {"meter": {"host": "localhost"}}}),
        ("mill/flow", "+/flow", {"points": {"flow": {"read": {"topic": "park/+/flow"}}}}),
    ):
        text, device = (
            park.plans[0].replace(old, new),
            "meter" if "devices" in changes else "broker",
        )
        for response in (
            edit(park.tenant, "mill", changes),
            park.tenant.post("/plans", json={"text": text, "reason": "why"}),
            park.tenant.post("/probes", json={"text": text, "device": device}),
        ):
            assert "an admin of all sites" in refusal(response, 403)["message"]
        answer(edit(root, "mill", changes, preview=True))
    # A probe of a broker lists its other topics.
    refusal(park.tenant.post("/probes", json={"text": park.plans[0], "device": "broker"}), 403)
    answer(park.tenant.post("/probes", json={"text": park.plans[0], "device": "meter"}))
    own = {"grid": {"read": {"address": 8}}, "flow": {"name": "蒸汽"}}
    answer(edit(park.tenant, "mill", {"points": own, "devices": {"broker": {"every": "30 min"}}}))
