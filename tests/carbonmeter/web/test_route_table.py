"""Every route that the application has, asked by everyone who should and should not get in."""

import re

import pytest
from fastapi.routing import iter_route_contexts

from carbonmeter.web.api import live
from tests.support.api import MARKUP, Server, answer
from tests.support.sites import PLAN, Mill

ROOT = "http://localhost"
MAY = {
    "nobody": {"nobody"},
    "viewer": {"nobody", "viewer"},
    "verifier": {"nobody", "viewer", "verifier"},
    "editor": {"nobody", "viewer", "editor"},
    "admin": {"nobody", "viewer", "editor", "admin"},
}
VALUES = {"site": "mill", "point": "bills", "source": "heat", "name": "index.html", "year": "2025"}
NOT_BY_METHOD = {
    "nobody": ("GET /healthz", "GET /login", "GET /static/{name}", "POST /session"),
    "viewer": (
        "DELETE /session",
        "PUT /session/password",
        "POST /tokens",
        "POST /verifications",
        "DELETE /tokens/{id}",
    ),
    "verifier": (
        *("POST /sites/{site}/queries", "POST /sites/{site}/queries/{id}/questions"),
        "POST /sites/{site}/queries/{id}/closing",
    ),
    "editor": ("GET /sites/{site}/folders/{name}/files/{number}",),
    "admin": (
        *("POST /sites/{site}/folders", "POST /sites/{site}/folders/{name}/removal"),
        *("GET /users", "POST /users", "PATCH /users/{name}", "DELETE /users/{name}"),
        *("GET /journal", "POST /plans", "POST /sites/{site}/plans/{number}/withdrawal"),
        *("POST /sites/{site}/alerts/test", "POST /sites/{site}/months/{month}/mail"),
        "POST /sites/{site}/plan/edits",
        *("POST /probes", "POST /sites/{site}/points/{point}/changeover"),
        *("POST /profile-drafts", "GET /sites/{site}/meter-models"),
        *("POST /trials", "POST /trials/{trial}/faults", "DELETE /trials/{trial}"),
        "POST /signing-keys",
        *("POST /sites/{site}/members", "POST /sites/{site}/accounting-units/moves"),
        *("POST /sites/{site}/memberships", "POST /sites/{site}/memberships/ending"),
        *("POST /guided-start", "POST /sites/{site}/archiving"),
    ),
}
"""Any other route is a viewer's if it reads, and an editor's if it writes."""


@pytest.fixture
def server(database, monkeypatch):
    monkeypatch.setattr(live, "STREAM_SECONDS", 0)
    Mill(database, PLAN + f'entity: {{name: "江畔 {MARKUP[:28]}"}}').enter(("bills", "2025-01", 9))
    Mill(database, PLAN.replace("site: mill", "site: mine"))
    return Server(database)


def routes(app):
    """Each one's name, method and an address. Logging out comes last."""
    found = []
    for route in iter_route_contexts(app.routes):
        path = re.sub(r"\{(\w+)\}", lambda name: VALUES.get(name[1], "1"), route.path_format)
        for method in (route.methods or {"GET"}) - {"HEAD"}:
            name = f"{method} {route.path_format.removeprefix('/api/v1')}"
            found.append((name, method, ROOT + path))
    assert len(found) > 60
    return sorted(found, key=lambda route: route[0] == "DELETE /session")


def needs(name):
    listed = (role for role, names in NOT_BY_METHOD.items() if name in names)
    return next(listed, "viewer" if name.startswith("GET") else "editor")


def is_refused(response):
    assert response.status_code < 500, response.text
    to_login = response.headers.get("location", "").startswith("/login")
    return response.status_code in (401, 403) or to_login


def test_while_there_is_no_account_every_route_is_open(server):
    client = server.visitor()
    assert [n for n, *asked in routes(server.app) if is_refused(client.request(*asked))] == []


@pytest.mark.parametrize("role", MAY)
def test_each_role_gets_in_where_it_should_and_nowhere_else(server, role):
    server.add_user("root", "admin")
    client = server.visitor() if role == "nobody" else server.logged_in("li", role)
    table = routes(server.app)
    refused = [n for n, *ask in table if is_refused(client.request(*ask, follow_redirects=False))]
    assert refused == [n for n, *_ in table if needs(n) not in MAY[role]]


def test_another_sites_admin_learns_nothing_of_this_one(server):
    server.add_user("江畔", "viewer", ["mill"])
    client = server.logged_in("li", "admin", ["mine"])
    for name, method, address in routes(server.app):
        response = client.request(method, address)
        if "{site}" in name:
            unknown = client.request(method, address.replace("/mill", "/milk"))
            assert response.status_code == 403, name
            assert response.text == unknown.text.replace("milk", "mill")
        else:
            not_theirs = ("GET /journal", "GET /trials/{trial}", "DELETE /trials/{trial}")
            assert is_refused(response) == (name in not_theirs), name
            assert not re.search(r'江畔|"mill"', response.text), name


def test_users_text_never_reaches_a_browser_as_a_page(server):
    client, quoting = server.visitor(), 0
    for name, method, address in routes(server.app):
        for asked in (address, address.replace("/mill", "/<img src=x>")):
            response = client.request(method, asked)
            if "<img src=x" in response.text:
                quoting += 1
                assert response.headers["content-type"] == "application/json", name
                assert response.headers["x-content-type-options"] == "nosniff"
    assert quoting > 30


def test_the_description_has_every_operation_with_its_role_and_type(server):
    described = {}
    for path, operations in answer(server.visitor().get(f"{ROOT}/openapi.json"))["paths"].items():
        for method, operation in operations.items():
            name = f"{method.upper()} {path.removeprefix('/api/v1')}"
            described[name] = operation.get("x-role", "nobody")
            content = operation["responses"].get("200", {}).get("content", {})
            assert content.get("application/json", {"schema": "a file"})["schema"], name
            assert "422" not in operation["responses"], name
    assert described == {name: needs(name) for name in described}
    assert {n for n, _, address in routes(server.app) if "/api/" in address} <= described.keys()
